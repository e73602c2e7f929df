//! Asking for part of the list gives just that part, with less work.

use super::*;
use shafarevich::{Event, Group};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

fn count_equations(options: &mut Options) -> Arc<AtomicUsize> {
    let count = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&count);
    options.observer = Some(Arc::new(move |event| {
        counter.fetch_add(matches!(event, Event::Finished { report: Some(_), .. }).into(), Ordering::Relaxed);
    }));
    count
}

#[test]
fn two_division_groups_partition_the_curves() {
    for (field, set) in [("Q", "2, 3"), ("x^2 + 1", "2"), ("x^2 - x + 1", "3"), ("x^2 - x + 1", "2, 3")] {
        let all = models(&curves(field, set));
        for group in [Group::Trivial, Group::C2, Group::C3, Group::S3] {
            for shortcuts in [true, false] {
                let part = search(&primes(field, set), |query, _| {
                    (query.two_division, query.shortcuts) = (vec![group], shortcuts)
                });
                let expected: Vec<&Curve> =
                    all.iter().filter(|curve| curve.two_division() == group).collect();
                assert_eq!(models(&part).iter().collect::<Vec<_>>(), expected, "{field}; {set}; {group}");
            }
        }
    }
}

#[test]
fn only_the_equations_that_are_needed_are_solved() {
    let mut count = Arc::default();
    search(&primes("Q", "2, 3"), |query, options| {
        (query.two_division, count) = (vec![Group::C3], count_equations(options))
    });
    assert_eq!(count.load(Ordering::Relaxed), 1);
}

#[test]
fn a_conductor_selects_its_curves() {
    for (field, set) in [("Q", "2, 3"), ("Q", "3, 5"), ("Q", "2, 11"), ("x^2 + 1", "2, (5, x + 2)")] {
        let all = models(&curves(field, set));
        let conductors: BTreeSet<String> = all.iter().map(|curve| curve.conductor().to_string()).collect();
        for text in conductors.iter().step_by(1 + conductors.len() / 12) {
            let primes = primes(field, set);
            let conductor = primes.field().conductor(text).unwrap();
            let found = models(&search(&primes, |query, _| query.conductor = Some(conductor.clone())));
            let sorted_j = |curves: Vec<&Curve>| {
                curves.iter().map(|curve| curve.j_invariant().to_string()).collect::<Vec<_>>()
            };
            assert!(found.iter().all(|curve| curve.conductor() == conductor));
            let expected = all.iter().filter(|curve| curve.conductor() == conductor).collect();
            assert_eq!(sorted_j(found.iter().collect()), sorted_j(expected), "{field}; {text}");
        }
    }
}

#[test]
fn a_squarefree_conductor_needs_fewer_equations() {
    let (set, mut whole, mut cut) = (primes("Q", "2, 5, 7"), Arc::default(), Arc::default());
    search(&set, |_, options| whole = count_equations(options));
    let list = search(&set, |query, options| {
        (query.conductor, cut) = (set.field().conductor("70").ok(), count_equations(options))
    });
    assert_eq!(list.count(), 4);
    assert!(cut.load(Ordering::Relaxed) < whole.load(Ordering::Relaxed));
}

#[test]
fn one_j_invariant_gives_its_curves() {
    for (field, set) in [("Q", "2, 3"), ("x^2 - x + 1", "3"), ("x^2 - 10", "2")] {
        let list = curves(field, set);
        let one_by_one: Vec<Curve> =
            list.j_invariants().flat_map(|j| models(&from_j(list.primes(), &j.to_string()))).collect();
        assert_eq!(one_by_one, models(&list));
    }
    for j in ["1/11", "5", "0"] {
        assert_eq!(counts(&from_j(&primes("Q", "2"), j)), (0, 0));
    }
}

#[test]
fn certification_removes_grh_or_names_the_field() {
    let run = |certify, limit| {
        let mut options = Options::default();
        (options.certify, options.certify_limit) = (certify, limit);
        let result = shafarevich::curves(&primes("x^2 - x - 1", "31"), &CurveQuery::default(), &options)
            .unwrap()
            .complete()
            .unwrap();
        (result.value.count(), result.assumes_grh, result.uncertified)
    };
    assert_eq!(run(false, 1_000_000), (104, true, vec![]));
    assert_eq!(run(true, 1_000_000), (104, false, vec![]));
    let (count, assumes_grh, uncertified) = run(true, 5);
    assert!(count == 104 && assumes_grh && uncertified[0].contains("Minkowski bound"), "{uncertified:?}");
}
