//! Isogeny classes.

use super::*;
use shafarevich::IsogenyClass;

fn degrees(class: &IsogenyClass) -> Vec<u32> {
    let mut degrees: Vec<u32> = class.isogenies.iter().map(|isogeny| isogeny.degree).collect();
    degrees.sort();
    degrees
}

/// The classes that hold a curve with the j-invariant of this model.
fn classes_with(list: &CurveList, ainvs: [&str; 5]) -> Vec<IsogenyClass> {
    let j = list.primes().field().element(&invariants(&ainvs).1).unwrap();
    let mut classes = list.isogeny_classes().unwrap();
    classes.retain(|class| class.curves.iter().any(|curve| *curve.j_invariant() == j));
    classes
}

#[test]
fn the_classes_of_conductors_11_and_121() {
    let classes = curves("Q", "11").isogeny_classes().unwrap();
    let mut shapes: Vec<Vec<u32>> = classes.iter().map(degrees).collect();
    shapes.sort();
    assert_eq!(shapes, [vec![5, 5], vec![5, 5], vec![11], vec![11], vec![11]]);
}

#[test]
fn an_isogeny_of_degree_163() {
    let classes = classes_with(&curves("Q", "163"), ["0", "0", "1", "-2174420", "1234136692"]);
    assert_eq!(classes.iter().map(degrees).collect::<Vec<_>>(), [[163]]);
}

#[test]
fn an_isogeny_of_degree_23_over_a_quadratic_field() {
    let list = curves("x^2 - x + 3", "(3, x), (23, x + 4)");
    let classes = classes_with(&list, ["1", "x - 1", "x + 1", "2510*x - 4889", "87171*x - 107201"]);
    assert!(!classes.is_empty() && classes.iter().all(|class| degrees(class) == [23]));
}

#[test]
fn a_class_with_complex_multiplication_gains_curves_over_a_larger_field() {
    let classes = classes_with(&curves("x^2 - x - 1", "3, 5"), ["0", "0", "1", "0", "1"]);
    let is_ours = |curve: &Curve| format!("{:?}", curve.ainvs()) == "[0, 0, 1, 0, 1]";
    let class = classes.iter().find(|class| class.curves.iter().any(is_ours)).unwrap();
    assert_eq!(class.curves.len(), 6);
}

#[test]
fn twists_by_the_field_of_complex_multiplication_share_a_class() {
    let classes = curves("Q", "2").isogeny_classes().unwrap();
    let sizes: Vec<usize> = classes.iter().map(|class| class.curves.len()).collect();
    assert_eq!(sizes, [4, 4, 2, 2, 2, 2, 2, 2, 2, 2]);
}

fn classes_of(field: &str, conductor: &str) -> Vec<IsogenyClass> {
    let conductor = field.parse::<Field>().unwrap().conductor(conductor).unwrap();
    let mut details = shafarevich::Details::default();
    (details.isogeny_matrix, details.invariants) = (true, true);
    let list = search(&conductor.primes().clone(), |query, _| query.conductor = Some(conductor));
    list.isogeny_classes_with(&details).unwrap()
}

#[test]
fn the_classes_of_a_conductor_are_those_of_the_table_in_the_same_order() {
    for (field, norm) in [("Q", 210), ("2.2.13.1", 4), ("2.0.31.1", 14), ("2.0.3.1", 49), ("2.0.4.1", 256)] {
        let mut query = shafarevich::TableQuery::up_to(norm);
        (query.min_norm, query.details.isogeny_matrix, query.details.invariants) = (norm, true, true);
        let table = shafarevich::table(&field.parse().unwrap(), &query, &Options::default()).unwrap();
        let tabled: Vec<IsogenyClass> =
            table.complete().unwrap().value.classes().map(Result::unwrap).collect();
        assert!(!tabled.is_empty(), "{field}");
        for expected in tabled.chunk_by(|a, b| a.curves[0].conductor() == b.curves[0].conductor()) {
            let found = classes_of(field, &expected[0].curves[0].conductor().to_string());
            let shown = |class: &IsogenyClass| {
                format!("{:?}", (&class.curve_labels, &class.matrix, &class.invariants))
            };
            assert_eq!(Vec::from_iter(found.iter().map(shown)), Vec::from_iter(expected.iter().map(shown)));
        }
    }
}

/// The values are the LMFDB's.
#[test]
fn a_matrix_is_in_the_order_of_the_labels() {
    let class = &classes_of("2.2.13.1", "4.1")[0];
    assert_eq!((class.curve_labels[1].as_str(), &class.matrix[1][..]), ("4.1-a2", &[9, 1, 5, 45, 3, 15][..]));
}

/// The labels are the LMFDB's.
#[test]
fn two_curves_with_one_j_are_numbered_as_the_lmfdb_numbers_them() {
    for (field, conductor, label, model) in [
        ("2.0.24.1", "32.1", "32.1-a1", "[0, 0, 0, -1, 0]"),
        ("2.0.88.1", "32.1", "32.1-a1", "[0, 0, 0, -4, 0]"),
        ("2.0.24.1", "36.1", "36.1-a2", "[0, 0, 0, 0, 1]"),
        ("2.0.56.1", "49.1", "49.1-a1", "[1, -1, 0, -2, -1]"),
    ] {
        let classes = classes_of(field, conductor);
        let mut labelled = classes.iter().flat_map(|class| class.curve_labels.iter().zip(&class.curves));
        assert_eq!(format!("{:?}", labelled.find(|(own, _)| *own == label).unwrap().1.ainvs()), model);
    }
}

/// Between two curves with the discriminant -15, the degrees are the values of 2x^2 + xy + 2y^2; with -60, those of
/// 3x^2 + 5y^2. From -15 to -60 they are even, and from -3 to -27 they are multiples of 3.
#[test]
fn least_degrees_with_complex_multiplication_are_the_minima_of_forms() {
    let mut details = shafarevich::Details::default();
    (details.isogeny_matrix, details.invariants) = (true, true);
    let classes = curves("x^4 - x^3 + 2*x^2 + x + 1", "3").isogeny_classes_with(&details).unwrap();
    let mut seen = BTreeSet::new();
    for class in &classes {
        let discriminants = || class.invariants.iter().map(|invariants| invariants.cm_discriminant);
        for (row, from) in class.matrix.iter().zip(discriminants()) {
            seen.extend(
                discriminants()
                    .zip(row)
                    .filter(|(_, degree)| **degree > 1)
                    .map(|(to, &degree)| (from, to, degree)),
            );
        }
    }
    let between = |from, to| {
        Vec::from_iter(seen.iter().filter(|found| (found.0, found.1) == (from, to)).map(|found| found.2))
    };
    assert_eq!([between(-15, -15), between(-60, -60), between(-3, -27)], [[2], [3], [3]]);
    assert_eq!(between(-15, -60), [2, 4]);
}
