//! Which equations to solve, and in which shard.
//!
//! The discriminant of a curve with good reduction outside S lies in K(S, 12). So its square class d
//! lies in K(S, 2), with even valuation also at the primes above 2 outside S.

use crate::error::Result;
use crate::extensions::square_classes::{Class, LinearMap};
use crate::extensions::tower::Tower;
use crate::run::Shard;
use shafarevich_backend::PrimeIdeal;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Rough sizes of the equations, from how the places split. They depend on nothing but K and S.
pub(super) struct Estimates {
    /// For each place of S, above 2 or real: the map to its square classes, and the class of -3.
    local: Vec<(LinearMap, u128)>,
    complex_places: u32,
    /// The degrees of the primes above 3 that may not ramify.
    conditions_at_three: u32,
}

impl Estimates {
    pub fn new(tower: &Tower, primes: &[PrimeIdeal]) -> Result<Self> {
        let field = tower.base.arithmetic();
        let above_three: u32 =
            primes.iter().filter(|prime| *prime.p() == 3).map(PrimeIdeal::local_degree).sum();
        Ok(Self {
            local: tower.classes.local_classes(primes, -3)?,
            complex_places: (field.infinite_places() - field.real_places()) as u32,
            conditions_at_three: field.degree() as u32 - above_three,
        })
    }

    /// The number of places that split in K(sqrt d): the rank of its equation.
    pub fn rank(&self, d: Class) -> u32 {
        self.local.iter().filter(|(map, _)| map.at(d) == 0).count() as u32 + self.complex_places
    }

    /// About how many cubic fields have the resolvent K(sqrt d), from the places that split in its mirror.
    pub fn cubic_fields(&self, d: Class) -> u64 {
        let split = self.local.iter().filter(|(map, minus_three)| map.at(d) == *minus_three).count() as u32;
        3u64.pow((split + self.complex_places).saturating_sub(self.conditions_at_three).min(30)).div_ceil(2)
    }

    /// The work for one equation with this d, on an arbitrary scale.
    pub fn cost(&self, d: Class) -> u64 {
        4 + (1 << self.rank(d).min(12))
    }
}

/// Nontrivial classes, among which every isogeny class with a point of order 2 has a discriminant,
/// unless it holds j = 0 or 1728.
///
/// Some curve of the class has just one point of order 2; let d1 be its discriminant. If its
/// 2-isogenous curve has d2 nontrivial, the Hilbert symbol (d1, d2) is trivial. Otherwise that curve has
/// three neighbours, with d1 d2 d3 = -1 and pairwise trivial symbols; so d1 has a nontrivial partner, or
/// d1 = -1. Hence a vertex cover of the graph of trivial symbols suffices, once -1 is added.
pub(super) fn hilbert_cover(
    tower: &Tower,
    primes: &[PrimeIdeal],
    estimates: &Estimates,
) -> Result<Vec<Class>> {
    let (symbols, minus_one) = (tower.classes.hilbert_symbols(primes)?, tower.classes.class_of(-1)?);
    let mut classes: Vec<Class> = (1..tower.classes.count()).collect();
    classes.sort_by_cached_key(|&d| Reverse(estimates.rank(d)));
    // Leave out a maximal independent set, the hardest equations first.
    let mut left_out: Vec<Class> = Vec::new();
    classes.retain(|&d| {
        let with_d = LinearMap(symbols.iter().map(|map| map.at(d)).collect());
        let is_needed =
            Some(d) == minus_one || left_out.iter().chain([&d]).any(|&other| with_d.at(other) == 0);
        left_out.extend((!is_needed).then_some(d));
        is_needed
    });
    Ok(classes)
}

/// The equations whose numbers are `residue` modulo `modulus`, of those that share one set-up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slice {
    pub residue: u64,
    pub modulus: u64,
}

/// A shard holds about this many slices, so that errors in the estimates average out.
const SLICES_PER_SHARD: u64 = 8;

/// Shares out groups of equations, given as (number, cost of each), and returns the slices of `shard`
/// with the positions of their groups, the costliest first. Only a large group is cut, so that few
/// shards repeat its set-up.
pub(super) fn share(groups: &[(u64, u64)], shard: Option<Shard>) -> Vec<(usize, Slice)> {
    let Shard { index, count } = shard.unwrap_or(Shard { index: 0, count: 1 });
    let cost = |&(number, each): &(u64, u64)| u128::from(number) * u128::from(each);
    let target =
        (groups.iter().map(cost).sum::<u128>() / u128::from(u64::from(count) * SLICES_PER_SHARD)).max(1);
    let mut slices = Vec::new();
    for (position, group) in groups.iter().enumerate() {
        let modulus = cost(group).div_ceil(target).min(group.0.min(count.into()).into()).max(1) as u64;
        slices.extend(
            (0..modulus)
                .map(|residue| (cost(group) / u128::from(modulus), position, Slice { residue, modulus })),
        );
    }
    // Each slice, from the costliest down, goes to the shard with the least work so far.
    slices.sort_by_key(|&(cost, ..)| Reverse(cost));
    let mut loads: BinaryHeap<Reverse<(u128, u32)>> = (0..count).map(|shard| Reverse((0, shard))).collect();
    slices.retain(|(cost, ..)| {
        loads.peek_mut().is_some_and(|mut least| {
            least.0.0 += cost;
            least.0.1 == index
        })
    });
    slices.into_iter().map(|(_, position, slice)| (position, slice)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_partition_the_equations_and_are_balanced() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut groups: Vec<(u64, u64)> = (0..200).map(|_| (random.u64(1..10), random.u64(1..20))).collect();
        groups.push((3000, 10));
        for count in [1, 2, 7, 40] {
            let (mut times_solved, mut loads) = (std::collections::HashMap::new(), Vec::new());
            for index in 0..count {
                loads.push(0);
                for (position, slice) in share(&groups, Some(Shard { index, count })) {
                    for equation in (slice.residue..groups[position].0).step_by(slice.modulus as usize) {
                        *times_solved.entry((position, equation)).or_insert(0) += 1;
                        loads[index as usize] += groups[position].1;
                    }
                }
            }
            assert_eq!(times_solved.len() as u64, groups.iter().map(|group| group.0).sum::<u64>());
            assert!(times_solved.values().all(|&times| times == 1));
            assert!(loads.iter().max().unwrap() * 10 < loads.iter().min().unwrap() * 11, "{loads:?}");
        }
    }
}
