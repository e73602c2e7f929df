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
