//! Tables by conductor, against single conductors and against themselves.

use super::*;
use shafarevich::{IsogenyClass, TableQuery};
use std::ops::RangeInclusive;

fn table_with(
    field: &Field,
    norms: RangeInclusive<u64>,
    adjust: impl FnOnce(&mut TableQuery),
) -> Vec<IsogenyClass> {
    let mut query = TableQuery::up_to(*norms.end());
    query.min_norm = *norms.start();
    adjust(&mut query);
    let table = shafarevich::table(field, &query, &Options::default()).unwrap().complete().unwrap().value;
    table.classes().collect::<Result<_, _>>().unwrap()
}

fn table(field: &Field, norms: RangeInclusive<u64>) -> Vec<IsogenyClass> {
    table_with(field, norms, |_| {})
}

/// Each curve by its label and its model.
fn rows(classes: &[IsogenyClass]) -> BTreeSet<String> {
    let of_class = |class: &IsogenyClass| {
        let curves = class.curve_labels.iter().zip(&class.curves);
        curves.map(|(label, curve)| format!("{label} {:?}", curve.ainvs())).collect::<Vec<_>>()
    };
    classes.iter().flat_map(of_class).collect()
}

#[test]
fn a_table_is_its_conductors_one_at_a_time() {
    let mut random = fastrand::Rng::with_seed(1);
    // 2 and 3 are split, inert and ramified; the class numbers are 1, 1, 2, 3, 1, 2 and 1.
    let fields = [
        ("Q", 400),
        ("x^2 + 7", 60),
        ("x^2 + 5", 40),
        ("x^2 - x + 6", 30),
        ("x^2 + x + 1", 260),
        ("x^2 + 6", 80),
        ("x^3 - 2", 30),
    ];
    for (polynomial, most) in fields {
        let (field, least) = (polynomial.parse::<Field>().unwrap(), random.u64(most / 4..most / 2));
        let (norms, mut expected) = (least..=least + 20, Vec::new());
        for norm in norms.clone() {
            for conductor in (1..).map_while(|index| field.conductor(&format!("{norm}.{index}")).ok()) {
                let list = search(conductor.primes(), |query, _| query.conductor = Some(conductor.clone()));
                expected.extend(list.isogeny_classes().unwrap());
            }
        }
        assert!(!expected.is_empty(), "{polynomial} {norms:?}");
        assert_eq!(rows(&table(&field, norms.clone())), rows(&expected), "{polynomial} {norms:?}");
    }
}

#[test]
fn a_table_is_the_union_of_its_ranges_and_needs_no_shortcut() {
    let mut random = fastrand::Rng::with_seed(2);
    for (polynomial, most) in [("Q", 200), ("x^2 - 2", 60), ("x^2 + 2", 60), ("x^3 - 3*x - 1", 72)] {
        let field: Field = polynomial.parse().unwrap();
        let (whole, cut) = (table(&field, 1..=most), random.u64(most / 2..most));
        assert_eq!([table(&field, 1..=cut), table(&field, cut + 1..=most)].concat(), whole, "{polynomial}");
        assert_eq!(table_with(&field, 1..=most, |query| query.shortcuts = false), whole, "{polynomial}");
    }
}

#[test]
fn over_a_galois_field_a_table_is_closed_under_conjugation() {
    for (polynomial, conjugate, most) in
        [("x^2 - x + 2", "(1 - x)", 60), ("x^3 - x^2 - 2*x + 1", "(2 - x^2)", 100)]
    {
        let field: Field = polynomial.parse().unwrap();
        // With shortcuts, the conjugates would be put in and not found.
        let classes = table_with(&field, 1..=most, |query| query.shortcuts = false);
        let curves: Vec<Curve> = classes.into_iter().flat_map(|class| class.curves).collect();
        let listed = |variable: &str| {
            let j = |curve: &Curve| {
                field.element(&curve.j_invariant().in_variable(variable).to_string()).unwrap()
            };
            let mut rows: Vec<String> =
                curves.iter().map(|curve| format!("{} {}", curve.conductor_norm(), j(curve))).collect();
            rows.sort();
            rows
        };
        assert!(curves.iter().any(|curve| curve.j_invariant().to_string().contains('x')));
        assert_eq!(listed(conjugate), listed("x"), "{polynomial}");
    }
}

/// The values are those of Cremona's tables.
#[test]
fn a_class_has_its_matrix_and_its_invariants() {
    let classes = table_with(&"Q".parse().unwrap(), 27..=27, |query| {
        (query.details.traces, query.details.isogeny_matrix, query.details.invariants) = (6, true, true)
    });
    let [class] = &classes[..] else { panic!("{classes:?}") };
    assert_eq!(class.traces, [0, 0, 0, -1, 0, 5]);
    assert_eq!(class.matrix, [[1, 27, 3, 9], [27, 1, 9, 3], [3, 9, 1, 3], [9, 3, 3, 1]]);
    let each = |index: usize| &class.invariants[index];
    assert_eq!([0, 1, 2, 3].map(|index| each(index).cm_discriminant), [-27, -27, -3, -3]);
    assert_eq!([0, 1, 2, 3].map(|index| each(index).kodaira_symbols.join("")), ["II*", "IV", "IV*", "II"]);
    assert_eq!([0, 1, 2, 3].map(|index| each(index).torsion.iter().product::<u64>()), [1, 3, 3, 3]);
}

#[test]
fn the_classes_that_a_run_directory_keeps_are_those_that_were_listed() {
    // A high range; curves without a global minimal model; the conductor 1; and a polynomial that is not monic.
    for (polynomial, norms) in
        [("Q", 1600..=1610), ("x^2 - 10", 1..=12), ("x^2 - 6", 1..=4), ("2*x^2 + x + 1", 1..=50)]
    {
        let (field, directory) = (polynomial.parse::<Field>().unwrap(), tempfile::tempdir().unwrap());
        let (mut query, mut options) = (TableQuery::up_to(*norms.end()), Options::default());
        query.min_norm = *norms.start();
        (query.details.traces, query.details.isogeny_matrix, query.details.invariants) = (4, true, true);
        let expected = table_with(&field, norms, |plain| plain.details = query.details.clone());
        let has_curve =
            |wanted: fn(&Curve) -> bool| expected.iter().flat_map(|class| &class.curves).any(wanted);
        assert!(has_curve(match polynomial {
            "x^2 - 10" => |curve| curve.non_minimal_prime().is_some(),
            "x^2 - 6" => |curve| curve.conductor_norm() == "1",
            _ => |_| true,
        }));

        options.run_dir = Some(directory.path().into());
        let table = shafarevich::table(&field, &query, &options).unwrap().complete().unwrap().value;
        for blocks_done in [0, 1] {
            assert_eq!(shafarevich::status(directory.path()).unwrap().listing.unwrap().done, blocks_done);
            assert_eq!(table.classes().collect::<Result<Vec<_>, _>>().unwrap(), expected, "{polynomial}");
        }
    }
}
