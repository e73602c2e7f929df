//! Completeness without tables: a random curve must be among those with its bad primes.

use super::*;
use shafarevich::{Element, Event, Outcome, StopReason};
use std::time::Duration;

const DEGREES: [usize; 10] = [1, 2, 3, 4, 1, 2, 3, 2, 1, 2];

/// Coefficients up to `size`; in higher degree many are zero, or norms would be large.
fn random_vector(random: &mut fastrand::Rng, length: usize, size: i64) -> Vec<i64> {
    (0..length).map(|_| if length > 2 && random.bool() { 0 } else { random.i64(-size..=size) }).collect()
}

fn spelled(coefficients: &[i64]) -> String {
    coefficients
        .iter()
        .enumerate()
        .map(|(k, c)| if k == 0 { c.to_string() } else { format!("({c})*x^{k}") })
        .collect::<Vec<_>>()
        .join(" + ")
}

/// The bad primes and the j-invariant of a random curve, unless its job would be long.
fn random_curve(random: &mut fastrand::Rng, field: &Field) -> Option<(PrimeSet, Element)> {
    let (degree, shape) = (field.degree(), random.usize(0..4));
    let size = [random.i64(2..300), random.i64(1..4), 1, 1][degree - 1];
    let mut ainvs = [1, 1, 1, size, size].map(|size| spelled(&random_vector(random, degree, size)));
    // Curves with a point of order 2 or 3 are rare, so make some.
    for index in [&[][..], &[], &[2, 4], &[1, 3, 4]][shape] {
        ainvs[*index] = "0".into();
    }
    let (discriminant, j) = invariants(&ainvs);
    let primes = field.conductor(&discriminant).ok()?.primes().clone();
    let digits: usize = primes.as_slice().iter().map(|prime| prime.norm().len()).sum();
    if primes.as_slice().len() > [4, 3, 2, 2][degree - 1] || digits > [11, 6, 5, 4][degree - 1] {
        return None;
    }
    // No equation is needed to find these two.
    Some((primes, field.element(&j).unwrap()))
        .filter(|(_, j)| !["0", "1728"].contains(&j.to_string().as_str()))
}

/// The complete list, unless the job turns out to have too many equations.
fn curves_if_few(primes: &PrimeSet, case: &str) -> Option<CurveList> {
    let (mut options, most) = (Options::default(), [60, 40, 34, 34][primes.field().degree() - 1]);
    options.threads = Some(std::num::NonZeroUsize::MIN);
    // Only so that a hang names its case.
    options.time_limit = Some(Duration::from_secs(1200));
    let stop = options.stop.clone();
    options.observer = Some(std::sync::Arc::new(move |event| {
        if matches!(event, Event::Planned { equations, .. } if *equations > most) {
            stop.store(true, std::sync::atomic::Ordering::Relaxed);
        }
    }));
    match shafarevich::curves(primes, &CurveQuery::default(), &options) {
        Ok(Outcome::Complete(complete)) => Some(complete.value),
        Ok(Outcome::Incomplete(stopped)) if stopped.reason == StopReason::Requested => None,
        other => panic!("{case}: {other:?}"),
    }
}

fn find_again(seed: u64, degree: usize) {
    let mut random = fastrand::Rng::with_seed(seed);
    loop {
        let polynomial = [random_vector(&mut random, degree, [1, 40, 4, 2][degree - 1]), vec![1]].concat();
        let Ok(field) = spelled(&polynomial).parse::<Field>() else { continue };
        let Some((primes, j)) = (0..20).find_map(|_| random_curve(&mut random, &field)) else { continue };
        let case = format!("seed {seed}: field {field}, primes {primes}, j = {j}");
        if let Some(list) = curves_if_few(&primes, &case) {
            println!("{case}");
            assert!(list.j_invariants().any(|found| found == j), "lost in {case}");
            // Listing checks each model, and the count.
            assert!(
                !models(&if list.count() < 300 { list } else { from_j(&primes, &j.to_string()) }).is_empty()
            );
            return;
        }
    }
}

#[test]
fn random_curves_are_found_again() {
    (0..20).for_each(|seed| find_again(seed, DEGREES[seed as usize % DEGREES.len()]));
}

/// A random curve must be in the table of its conductor's norm, be that narrow or wide.
#[test]
fn random_curves_are_found_again_in_tables() {
    for seed in 0..36 {
        let mut random = fastrand::Rng::with_seed(seed);
        let degree = [1, 2, 1, 3][seed as usize % 4];
        let (field, j, norm) = loop {
            let polynomial = [random_vector(&mut random, degree, [1, 12, 2][degree - 1]), vec![1]].concat();
            let Ok(field) = spelled(&polynomial).parse::<Field>() else { continue };
            let Some((primes, j)) = (0..20).find_map(|_| random_curve(&mut random, &field)) else { continue };
            let twists = models(&from_j(&primes, &j.to_string()));
            let norm: u128 =
                twists[random.usize(..twists.len())].conductor_norm().parse().unwrap_or(u128::MAX);
            if norm < [200_000, 5000, 2000][degree - 1] {
                break (field, j, norm as u64);
            }
        };
        let mut query = shafarevich::TableQuery::up_to(norm);
        query.min_norm = norm.saturating_sub(if degree == 1 { random.u64(..40) } else { 0 });
        let table =
            shafarevich::table(&field, &query, &Options::default()).unwrap().complete().unwrap().value;
        let is_planted =
            |curve: &Curve| *curve.j_invariant() == j && curve.conductor_norm() == norm.to_string();
        assert!(
            table.classes().any(|class| class.unwrap().curves.iter().any(is_planted)),
            "seed {seed}: {field}, j = {j}, norm {norm}"
        );
    }
}

/// `SOAK=FIRST..END` chooses the seeds.
#[test]
#[ignore = "takes many minutes"]
fn soak() {
    let seeds = std::env::var("SOAK").unwrap_or("1000..3600".into());
    let (first, end) = seeds.split_once("..").unwrap();
    let fails = |&seed: &u64| {
        std::panic::catch_unwind(|| find_again(seed, DEGREES[seed as usize % DEGREES.len()])).is_err()
    };
    let failed: Vec<u64> = (first.parse().unwrap()..end.parse().unwrap()).filter(fails).collect();
    assert_eq!(failed, [0; 0]);
}
