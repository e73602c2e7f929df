//! Gets PARI's `bnfinit` to finish.
//!
//! It looks for elements that factor over a few small primes. If those primes all come from subfields, so do nearly
//! all the elements that it finds, and it can wait for thousands of rounds for the last unit. Whether it does is a
//! matter of luck for any choice of primes. So a search that takes too many rounds is begun again, with more primes and
//! more patience. Rounds are counted, not timed, so the result is the same in every run.
//!
//! The proof is not touched: whatever primes it starts from, PARI checks that they generate all those up to its bound
//! under GRH.

use super::NumberField;
use crate::integers::is_small_prime;
use crate::pari::{self, Gen, gp};
use crate::{Error, Result};
use rug::Rational;

/// The search is random, and an unlucky seed can end in an error.
const MOST_ERRORS: u32 = 3;
/// The first search may take this many rounds, and the square of one for each `SIZE_PER_ROUND` of log^2 |discriminant|.
/// About one in a hundred takes more.
const LEAST_ROUNDS: i64 = 20;
const SIZE_PER_ROUND: i64 = 50;
/// The second search takes the primes up to at least this norm.
const LEAST_NORM: i64 = 120;

/// PARI's `bnf` of a field, with its units.
pub(super) fn class_group_data(field: &NumberField) -> Result<Gen> {
    // About log^2 |discriminant|, in which PARI measures the norms of its primes.
    let size = (i64::from(field.discriminant().significant_bits()).pow(2) / 2).max(1);
    let has_no_subfield = field.degree() == 1 || is_small_prime(field.degree() as u32);
    let mut rounds = if has_no_subfield { i64::MAX } else { LEAST_ROUNDS + (size / SIZE_PER_ROUND).pow(2) };
    let (mut largest_norm, mut errors) = (None, 0);
    for seed in 1.. {
        pari::seed(seed)?;
        let search = || match largest_norm {
            None => gp!("bnfinit", field.nf(), 1),
            Some(norm) => {
                let ratio = Rational::from((norm, size)).min(4.into());
                gp!("bnfinit", field.nf(), 1, Gen::vector([&ratio, &ratio]))
            }
        };
        match pari::within_rounds(rounds, search) {
            Ok(Some(bnf)) => return Ok(bnf),
            Ok(None) => {
                rounds = rounds.saturating_mul(2);
                largest_norm =
                    Some(largest_norm.map_or(LEAST_NORM.max(size / 3), |norm: i64| norm + norm / 2));
            }
            Err(Error::Pari { .. }) if errors < MOST_ERRORS => errors += 1,
            Err(error) => return Err(error),
        }
    }
    Err(Error::TooLarge("the search for relations"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ClassGroup;

    /// The 2-division field of a curve over Q(sqrt 197), where PARI's own search takes thousands of rounds.
    #[test]
    fn a_search_that_is_begun_again_finds_a_group_that_can_be_certified() {
        let (field, _) = NumberField::new(&[225, -345, 98, 57, -26, -1, 1].map(Into::into)).unwrap();
        assert!(pari::within_rounds(0, || gp!("bnfinit", field.nf(), 1)).unwrap().is_none());
        let group = ClassGroup::new(&field).unwrap();
        assert!(group.orders().is_empty() && group.certify_units().is_ok());
        assert!(class_group_data(&field) == class_group_data(&field));
    }
}
