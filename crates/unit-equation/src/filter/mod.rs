//! Rejects most candidates by table look-ups modulo small primes.
//!
//! Each test is a congruence that every solution satisfies, so a rejection is exact. What passes is
//! confirmed in the number field.

mod kernel;
mod plane;
mod probe;

pub(crate) use plane::{PlaneProbes, ProbedRoot};
pub(crate) use probe::Probed;

use crate::Result;
use kernel::ProbeBank;
use probe::{Probe, Prober, base_coordinates};
use shafarevich_backend::{Factored, NumberField};

/// Each lets less than one candidate in a hundred through.
const TRACE_PROBES: usize = 4;
const FIRST_TRACE_PRIME: u32 = 100;
/// The order of the characters for a partner, an odd prime.
const ORDER: u32 = 13;
/// Each lets one candidate in `ORDER` through.
const CHECKS: usize = 8;

/// The vector kernel takes up to this many probes.
const MOST_BANKED: usize = 48;

pub(crate) enum Filter {
    /// Two terms over a third, at primes where all three are residues: with 1 they add up to 0.
    Trace(Vec<[Probe; 2]>),
    /// The partner of lambda lies in a known group, so its power residue symbols at more primes than
    /// that group has generators satisfy linear relations.
    Partner {
        probes: Vec<Probe>,
        bank: ProbeBank,
        /// Whether the partner is -(1 - lambda)^2 / lambda rather than 1 - lambda.
        is_symmetrised: bool,
        /// Each as its (probe, coefficient) pairs.
        checks: Vec<Vec<(usize, u32)>>,
    },
}

impl Filter {
    pub fn for_trace(group: Probed) -> Result<Self> {
        let mut prober = Prober::new(group, FIRST_TRACE_PRIME, 2)?;
        let mut tests = Vec::new();
        while tests.len() < TRACE_PROBES {
            if let [first, second, third] = &prober.next_prime(3)?.probes[..] {
                tests.push([first.over(third), second.over(third)]);
            }
        }
        Ok(Self::Trace(tests))
    }

    /// `partners`, elements of the base field `base`, generate a group that holds the partner.
    pub fn for_partner(group: Probed, base: &NumberField, partners: &Factored) -> Result<Self> {
        let is_symmetrised = group.extension.is_some();
        let mut prober = Prober::new(group, 0, ORDER)?;
        let (mut probes, mut symbols, coordinates) =
            (Vec::new(), Vec::new(), base_coordinates(base, partners)?);
        while probes.len() < partners.len() + CHECKS {
            let mut prime = prober.next_prime(1 + usize::from(is_symmetrised))?;
            if let Some(partner) = prime.probe_below(partners, &coordinates) {
                symbols.push(partner.logarithms.iter().map(|value| value % ORDER).collect());
                let first = prime.probes.swap_remove(0);
                probes.push(prime.probes.first().map_or(first.clone(), |conjugate| first.over(conjugate)));
            }
        }
        Ok(Self::Partner {
            bank: ProbeBank::new(&probes.iter().collect::<Vec<_>>()),
            probes,
            is_symmetrised,
            checks: relations(&symbols),
        })
    }

    /// False only if these exponents are not those of a solution.
    pub fn admits(&self, exponents: &[i64]) -> bool {
        match self {
            Self::Trace(tests) => tests.iter().all(|[first, second]| {
                let table = &first.table;
                let sum = 1 + table.powers[first.at(exponents)] + table.powers[second.at(exponents)];
                sum == table.prime
            }),
            Self::Partner { probes, bank, is_symmetrised, checks } => {
                let mut banked = [0; MOST_BANKED];
                let is_banked = bank.evaluate(exponents, &mut banked);
                checks.iter().all(|terms| {
                    let mut sum = 0;
                    for &(probe, coefficient) in terms {
                        let logarithm =
                            if is_banked { banked[probe] } else { probes[probe].at(exponents) as u32 };
                        // The partner is a unit at every probe, so lambda is not 1 there.
                        if logarithm == 0 {
                            return false;
                        }
                        let symbol = probes[probe].table.one_minus[logarithm as usize] % ORDER;
                        sum += coefficient
                            * if *is_symmetrised { 2 * symbol + ORDER - logarithm % ORDER } else { symbol };
                    }
                    sum % ORDER == 0
                })
            }
        }
    }
}

/// A basis of the linear relations modulo `ORDER` between `rows`, each as its (row, coefficient) pairs. Each
/// uses one row and the independent ones before it, so the first are short.
fn relations(rows: &[Vec<u32>]) -> Vec<Vec<(usize, u32)>> {
    let (mut pivots, mut relations) = (Vec::<(usize, Vec<u32>)>::new(), Vec::new());
    for (index, values) in rows.iter().enumerate() {
        // After its values, a row records which combination it is.
        let mut row = values.clone();
        row.extend((0..rows.len()).map(|other| u32::from(other == index)));
        for (column, pivot) in &pivots {
            let (scale, multiple) = (pivot[*column], ORDER - row[*column]);
            row.iter_mut()
                .zip(pivot)
                .for_each(|(entry, term)| *entry = (scale * *entry + multiple * term) % ORDER);
        }
        match row[..values.len()].iter().position(|&entry| entry != 0) {
            Some(column) => pivots.push((column, row)),
            None => {
                let terms = row[values.len()..].iter().copied().enumerate();
                relations.push(terms.filter(|&(_, coefficient)| coefficient != 0).collect());
            }
        }
    }
    relations
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_relations_hold_and_none_is_missing() {
        let mut random = fastrand::Rng::with_seed(1);
        let rows: Vec<Vec<u32>> = (0..12).map(|_| (0..4).map(|_| random.u32(..ORDER)).collect()).collect();
        let relations = relations(&rows);
        assert_eq!(relations.len(), 8);
        for terms in relations {
            let sum =
                |column: usize| terms.iter().map(|&(row, c)| c * rows[row][column]).sum::<u32>() % ORDER;
            assert!(!terms.is_empty() && (0..4).all(|column| sum(column) == 0));
        }
    }
}
