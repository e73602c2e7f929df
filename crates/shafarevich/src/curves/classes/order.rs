//! The standard order of the curves in a class.
//!
//! Over Q it is that of the reduced minimal models. Otherwise it is that of the coefficients of j, constant
//! term first; after the size of the discriminant, if the curves have complex multiplication over K.

use super::member::Member;
use crate::error::{Error, Result};
use crate::labels::PrimesInOrder;
use rug::Rational;
use shafarevich_backend::NumberField;

/// Two quadratic twists differ at half of all primes, so this many is a failure and not bad luck.
const MOST_PRIMES: usize = 10_000;

/// The position of each member in the standard order, from 0. `sizes` are those of the discriminants, or 0.
pub(super) fn positions(
    field: &NumberField,
    primes: &PrimesInOrder,
    members: &[Member],
    sizes: &[u64],
) -> Result<Vec<usize>> {
    let key = |index: usize| -> (u64, Vec<&Rational>) {
        let curve = members[index].curve;
        match field.degree() {
            1 => (0, curve.ainvs().iter().map(|a| &a.coefficients.0[0]).collect()),
            _ => (sizes[index], curve.j_invariant().coefficients.0.iter().collect()),
        }
    };
    let mut order: Vec<usize> = (0..members.len()).collect();
    order.sort_by_cached_key(|&index| key(index));
    // Two isogenous curves with one j are twists by the field of their complex multiplication, so ties are pairs.
    for next in 1..order.len() {
        let (first, second) = (order[next - 1], order[next]);
        if key(first) == key(second) && !comes_first(field, primes, &members[first], &members[second])? {
            order.swap(next - 1, next);
        }
    }
    let mut positions = vec![0; members.len()];
    for (position, index) in order.into_iter().enumerate() {
        positions[index] = position;
    }
    Ok(positions)
}

/// Take the first good prime of degree one, not above 2 or 3, at which c6 is a local square for just one of the
/// two; or c4, if j is 1728. That one comes first.
fn comes_first(field: &NumberField, primes: &PrimesInOrder, first: &Member, second: &Member) -> Result<bool> {
    for position in 0..MOST_PRIMES {
        let prime = primes.get(position)?;
        if prime.residue_degree() > 1 || *prime.p() <= 3 || !first.is_good_at(&prime) {
            continue;
        }
        let is_square = |member: &Member| {
            let invariants = &member.curve.invariants;
            field.is_local_square(
                if invariants.c6.is_zero() { &invariants.c4 } else { &invariants.c6 },
                &prime,
            )
        };
        if is_square(first)? != is_square(second)? {
            return Ok(is_square(first)?);
        }
    }
    Err(Error::internal("two curves of a class could not be ordered"))
}
