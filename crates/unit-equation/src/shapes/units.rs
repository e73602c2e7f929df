//! Exact arithmetic for confirming candidates.

use crate::Result;
use rug::Integer;
use shafarevich_backend::{Element, NumberField, PrimeIdeal};
use std::collections::BTreeSet;

/// Decides whether elements are units outside a set of primes, without factoring.
pub(super) struct UnitTest<'a> {
    field: &'a NumberField,
    rational_primes: BTreeSet<&'a Integer>,
    /// The primes above those that are not in the set.
    excluded: Vec<PrimeIdeal>,
}

impl<'a> UnitTest<'a> {
    pub fn new(field: &'a NumberField, primes: &'a [PrimeIdeal]) -> Result<Self> {
        let rational_primes: BTreeSet<&Integer> = primes.iter().map(PrimeIdeal::p).collect();
        let mut excluded = Vec::new();
        for p in &rational_primes {
            excluded.extend(field.primes_above(p)?.into_iter().filter(|prime| !primes.contains(prime)));
        }
        Ok(Self { field, rational_primes, excluded })
    }

    pub fn holds(&self, a: &Element) -> Result<bool> {
        let is_smooth =
            |n: Integer| self.rational_primes.iter().fold(n.abs(), |n, p| n.remove_factor(p).0) == 1;
        Ok(!a.is_zero()
            && is_smooth(a.denominator()?)
            && is_smooth(self.field.norm(a)?.into_numer_denom().0)
            && self.field.valuations(a, &self.excluded)?.iter().all(|&valuation| valuation == 0))
    }
}

/// The generators that some candidate uses, multiplied out; 1 stands for the others, which may be
/// too large for that. `expand` multiplies out the generators at the given positions.
pub(super) fn used_generators(
    candidates: &BTreeSet<Vec<i64>>,
    expand: impl FnOnce(&[usize]) -> Result<Vec<Element>>,
) -> Result<Vec<Element>> {
    let count = candidates.first().map_or(0, Vec::len);
    let used: Vec<usize> =
        (0..count).filter(|&i| candidates.iter().any(|exponents| exponents[i] != 0)).collect();
    let mut generators = vec![Element::from(1); count];
    if !used.is_empty() {
        used.iter().zip(expand(&used)?).for_each(|(&i, element)| generators[i] = element);
    }
    Ok(generators)
}
