//! Each test here fails if one easily missed step of the method is left out.

use super::*;
use shafarevich::{Event, Group, Stage};
use std::sync::{Arc, Mutex};

fn cubic_j_count(field: &str, set: &str) -> usize {
    let list = search(&primes(field, set), |query, _| query.two_division = vec![Group::C3, Group::S3]);
    list.j_invariants().len()
}

#[test]
fn the_figures_that_the_paper_has_wrong() {
    assert_eq!(counts(&curves("Q", "2, 3, 23")), (312, 5520));
    assert_eq!(counts(&curves("Q(i)", "2")), (13, 64));
    let with_torsion = |set| {
        search(&primes("x^2 - x - 1", set), |query, _| query.two_division = vec![Group::Trivial, Group::C2])
    };
    assert_eq!(counts(&with_torsion("31")), (12, 48));
    assert_eq!(counts(&with_torsion("(31, x - 13)")), (6, 12));
    assert_eq!(counts(&curves("x^2 - x - 1", "31")), (26, 104));
}

#[test]
fn selmer_groups_hold_the_torsion_of_the_class_group() {
    // The S-class group has order 2, so the S-units give only 3 of the quadratic extensions.
    let found = shafarevich::extensions(&primes("x^2 + 14", "2"), &[Group::C2], &Options::default()).unwrap();
    assert_eq!(found.complete().unwrap().value.len(), 7);
    assert_eq!(counts(&curves("x^2 + 65", "none")), (2, 8));
}

#[test]
fn cubic_fields_that_ramify_above_three_are_dropped() {
    assert_eq!(counts(&curves("Q", "11")), (6, 12));
}

#[test]
fn the_discriminant_has_even_valuation_above_two() {
    let tasks = Arc::new(Mutex::new(Vec::new()));
    let seen = Arc::clone(&tasks);
    let observer = move |event: &Event| {
        if let Event::Started { stage: Stage::Fields, tasks, .. } = event {
            seen.lock().unwrap().push(*tasks);
        }
    };
    search(&primes("Q", "11"), |_, options| options.observer = Some(Arc::new(observer)));
    assert_eq!(*tasks.lock().unwrap(), [4]);
}

#[test]
fn gamma_has_torsion() {
    // j = 0 is counted too.
    assert_eq!(cubic_j_count("Q", "2, 3"), 55);
}

#[test]
fn gamma_holds_classes_that_become_principal() {
    assert_eq!(curves("x^2 - x + 15", "2").j_invariants().len(), 28);
}

#[test]
fn the_cover_holds_minus_one() {
    assert!(j_invariants(&curves("x^2 - x + 2", "2")).contains("-3375"));
}

#[test]
fn isogenies_are_followed_from_0_and_1728() {
    let found = j_invariants(&curves("Q", "2, 3"));
    assert!(found.contains("54000") && found.contains("287496"));
}

#[test]
fn a_good_prime_above_two_allows_a_depth_of_four() {
    // These curves are ordinary at 2, so j is odd and the depth is as large as it can be.
    assert!(j_invariants(&curves("Q", "7")).contains("-3375"));
    assert_eq!(counts(&curves("Q", "3, 5")), (29, 148));
}

#[test]
fn large_primes_need_no_factoring_and_no_full_discrete_logarithms() {
    assert!(j_invariants(&curves("Q", "2, 19047851")).contains("-54526169088/19047851"));
    assert!(j_invariants(&curves("Q", "6756532597")).contains("18100296585216/6756532597"));
}

#[test]
fn one_prime_of_a_split_pair() {
    assert_eq!(counts(&curves("x^2 + 1", "2, (5, x + 2)")), (51, 464));
}

#[test]
fn a_twist_can_have_j_0_and_good_reduction_above_three() {
    // y^2 = x (x + 1) (x + w), for a sixth root of unity w, has 16 times a unit as its discriminant.
    // Matschke's table for this field lacks it, though it has the 2-isogenous j = 54000.
    let list = curves("x^2 - x + 1", "2");
    let (discriminant, j) = invariants(&["0", "x + 1", "0", "x", "0"]);
    let field = list.primes().field();
    assert_eq!(field.conductor(&discriminant).unwrap().to_string(), "2^4");
    assert!(list.j_invariants().any(|found| found == field.element(&j).unwrap()));
    assert_eq!(counts(&list), (11, 48));
}

#[test]
fn s_units_are_balanced_before_they_are_multiplied_out() {
    // PARI's generators here hold powers of the unit with millions of digits.
    assert_eq!(from_j(&primes("x^2 - 12936642", "none"), "1728").count(), 0);
    assert!(models(&from_j(&primes("x^2 - 12936642", "2"), "8000")).len() >= 8);
}
