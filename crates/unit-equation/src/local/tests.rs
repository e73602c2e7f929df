//! The p-adic logarithms against exact arithmetic.

use super::Logarithms;
use crate::shapes::terms::{Equation, FiniteTerms, Terms};
use crate::testing::{Exact, Sample, pair, relative, s_units};
use rug::Integer;
use rug::ops::Pow;

const PRECISION: u32 = 60;

/// The highest level whose congruences hold at `exponents`.
fn level_by_logarithms(logarithms: &Logarithms, exponents: &[i64]) -> u32 {
    let holds = |level: &u32| {
        logarithms.columns.iter().all(|column| {
            let value: Integer =
                column.values.iter().zip(exponents).map(|(value, &e)| value.clone() * e).sum();
            value.is_divisible(&logarithms.p.clone().pow(logarithms.digits(column, *level)))
        })
    };
    (0..=PRECISION).take_while(holds).last().unwrap()
}

fn finite_branches(equation: &Equation) -> impl Iterator<Item = &FiniteTerms> {
    equation.places.iter().flat_map(|place| match &place.branches {
        Terms::Finite(branches) => &branches[..],
        Terms::Infinite(_) => &[],
    })
}

/// A random exponent vector whose ratio is a unit, raised to a power that brings it near to 1.
fn near_one(random: &mut fastrand::Rng, equation: &Equation, branch: &FiniteTerms) -> Vec<i64> {
    let (prime, valuations) = (&equation.primes[branch.prime], equation.ratio_valuations(branch));
    let power = (prime.norm() - 1u32) * prime.p().clone().pow(random.u32(0..3));
    loop {
        let exponents: Vec<i64> = (0..equation.rank()).map(|_| random.i64(-3..=3)).collect();
        let valuation: Integer = valuations.iter().zip(&exponents).map(|(v, &e)| v.clone() * e).sum();
        if valuation == 0 && exponents.iter().any(|&e| e != 0) {
            return exponents.iter().map(|e| e * power.to_i64().unwrap()).collect();
        }
    }
}

/// The congruences hold up to the exact level. Where the logarithm keeps valuations, they fail just beyond it.
fn assert_level(
    logarithms: &Logarithms,
    equation: &Equation,
    branch: &FiniteTerms,
    exponents: &[i64],
    exact: u32,
) {
    let (prime, found) = (&equation.primes[branch.prime], level_by_logarithms(logarithms, exponents));
    let context = format!("{:?} at {prime:?}: {exponents:?}", equation.field);
    assert!(found >= exact.min(PRECISION), "{context}");
    if (prime.p().clone() - 1) * exact > prime.ramification() {
        assert_eq!(found, exact.min(PRECISION), "{context}");
    }
}

#[test]
fn the_logarithms_give_the_exact_level() {
    // The primes are split, inert, tamely and wildly ramified.
    let samples = [
        pair(&s_units(&[0, 1], &[2, 3, 5]), false),
        pair(&s_units(&[1, 0, 1], &[2, 3, 5]), false),
        pair(&s_units(&[-2, 0, 0, 1], &[2, 3, 5]), false),
        pair(&s_units(&[1, 0, 0, 0, 1], &[2, 3]), false),
        relative(&s_units(&[0, 1], &[2, 3, 5, 7]), &[-15, 0, 1]),
        relative(&s_units(&[1, 0, 1], &[2, 3]), &[-3, 0, 1]),
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for Sample { equation, .. } in &samples {
        let exact = Exact::new(equation);
        for branch in finite_branches(equation) {
            let logarithms = equation.p_adic_logarithms_of(branch, PRECISION).unwrap();
            for _ in 0..8 {
                let exponents = near_one(&mut random, equation, branch);
                assert_level(
                    &logarithms,
                    equation,
                    branch,
                    &exponents,
                    exact.level(&exponents, branch.prime) as u32,
                );
            }
        }
    }
}

#[test]
fn the_logarithms_give_the_exact_level_of_two_cubic_conjugates() {
    let samples = [
        relative(&s_units(&[0, 1], &[2, 3, 5]), &[-2, 0, 0, 1]),
        relative(&s_units(&[0, 1], &[2, 5, 7, 23]), &[-1, -1, 0, 1]),
        relative(&s_units(&[0, 1], &[2, 3, 17]), &[1, -3, 0, 1]),
    ];
    let mut random = fastrand::Rng::with_seed(2);
    for Sample { equation, .. } in &samples {
        let (exact, field, extension) =
            (Exact::new(equation), &equation.field, equation.extension.as_ref().unwrap());
        for branch in finite_branches(equation) {
            let logarithms = equation.p_adic_logarithms_of(branch, PRECISION).unwrap();
            let (small, prime) = (&equation.primes[branch.small.unwrap()], &equation.primes[branch.prime]);
            for _ in 0..4 {
                // With t the first conjugate, the other two have the sum Tr - t and the product N / t.
                // So (their difference)^2 / (their product) is an element of the field, read at the small prime.
                let exponents = near_one(&mut random, equation, branch);
                let theta = exact.product(&exponents);
                let sum = field.sub(&extension.trace(&theta).unwrap(), &theta).unwrap();
                let quotient =
                    field.power_product(&[sum, theta.clone(), extension.norm(&theta).unwrap()], &[2, 1, -1]);
                let twice =
                    field.valuation(&field.sub(&quotient.unwrap(), &4.into()).unwrap(), small).unwrap();
                assert_level(
                    &logarithms,
                    equation,
                    branch,
                    &exponents,
                    twice as u32 * prime.ramification() / 2,
                );
            }
        }
    }
}
