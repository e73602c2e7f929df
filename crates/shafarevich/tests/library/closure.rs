//! Completeness without tables: other routes give the same list, and the list has its symmetries.

use super::*;
use shafarevich::Sieve;

const CASES: [(&str, &str); 7] = [
    ("Q", "2, 3"),
    ("Q", "3, 5"),
    ("Q", "2, 17"),
    ("x^2 - x + 2", "2"),
    ("x^2 - 10", "2"),
    ("x^2 - x - 1", "(11, x + 3), 2"),
    ("x^3 - x^2 + 1", "2"),
];

#[test]
fn shortcuts_change_nothing() {
    for (field, set) in CASES {
        let plain = search(&primes(field, set), |query, _| query.shortcuts = false);
        assert_eq!(models(&plain), models(&curves(field, set)), "{field}; {set}");
    }
}

#[test]
fn the_two_sieves_agree() {
    for (field, set) in CASES {
        let papers = search(&primes(field, set), |_, options| options.sieve = Sieve::OnePlace);
        assert_eq!(j_invariants(&papers), j_invariants(&curves(field, set)), "{field}; {set}");
    }
}

#[test]
fn the_list_is_closed_under_conjugation() {
    let cases =
        [("x^2 - x - 1", "2", "(1 - x)"), ("x^2 + 23", "2", "(-x)"), ("x^3 - 3*x - 1", "3", "(2 - x^2)")];
    for (field, set, conjugate) in cases {
        // With shortcuts, the conjugates would be put in and not found.
        let list = search(&primes(field, set), |query, _| query.shortcuts = false);
        let conjugated =
            |j: &String| list.primes().field().element(&j.replace('x', conjugate)).unwrap().to_string();
        let found = j_invariants(&list);
        assert!(found.iter().any(|j| j.contains('x')));
        assert_eq!(found.iter().map(conjugated).collect::<BTreeSet<_>>(), found, "{field}");
    }
}

#[test]
fn the_list_is_closed_under_twists() {
    // With 2 in S, the eight twists by -1, 2 and 5 are all good outside S.
    let mut twists = std::collections::BTreeMap::new();
    for curve in models(&curves("Q", "2, 5")) {
        *twists.entry(curve.j_invariant().to_string()).or_insert(0) += 1;
    }
    assert_eq!(twists.remove("1728"), Some(32));
    assert_eq!(twists.into_values().collect::<Vec<_>>(), [8; 31]);
}

#[test]
fn the_list_is_closed_under_isogenies_of_degree_3() {
    // X_0(3): the curves with j = (h + 27)(h + 3)^3 / h for h and for 729 / h are 3-isogenous.
    let list = curves("Q", "2, 3, 5");
    let (field, found) = (list.primes().field(), j_invariants(&list));
    let is_listed = |h: String| {
        field.element(&format!("({h} + 27)({h} + 3)^3/{h}")).is_ok_and(|j| found.contains(&j.to_string()))
    };
    let mut pairs = 0;
    for h in (-60..60).flat_map(|n| (1..33).map(move |d| format!("({n}/{d})"))) {
        assert_eq!(is_listed(h.clone()), is_listed(format!("(729/{h})")), "{h}");
        pairs += u32::from(is_listed(h));
    }
    assert!(pairs > 50);
}

#[test]
fn a_smaller_set_gives_the_curves_that_are_good_at_the_other_primes() {
    let good_at_two = |curve: &Curve| curve.conductor_exponents()[0] == 0;
    let ainvs = |curves: Vec<Curve>| {
        curves.iter().map(|curve| format!("{:?}", curve.ainvs())).collect::<BTreeSet<_>>()
    };
    let restricted = models(&curves("Q", "2, 3, 5")).into_iter().filter(good_at_two).collect();
    assert_eq!(ainvs(restricted), ainvs(models(&curves("Q", "3, 5"))));
}

#[test]
fn rational_curves_are_in_the_list_of_a_larger_field() {
    assert!(j_invariants(&curves("Q", "2, 3")).is_subset(&j_invariants(&curves("Q(i)", "2, 3"))));
}
