//! Rejects most candidates by table look-ups modulo small primes.
//!
//! Each test is a congruence that every solution satisfies, so a rejection is exact. What passes is
//! confirmed in the number field.

mod kernel;
mod probe;

use crate::Result;
use crate::equation::Equation;
use kernel::ProbeBank;
use probe::{Probe, Prober};
use rug::Integer;
use shafarevich_backend::matrix::{Rows, relations_modulo};
use shafarevich_backend::{Factored, NumberField};

/// Each lets about one candidate in a thousand through.
const TRACE_PROBES: usize = 3;
const FIRST_TRACE_PRIME: u32 = 1000;
/// The order of the characters in the pair shapes, an odd prime.
const ORDER: u32 = 13;
/// Each lets one candidate in `ORDER` through.
const CHECKS: usize = 8;

/// The vector kernel takes up to this many probes.
const MOST_BANKED: usize = 48;

pub(crate) enum Filter {
    /// The two quotients of conjugates, at primes that split completely: with 1 they add up to 0.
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
    pub fn for_trace(equation: &Equation) -> Result<Self> {
        let mut prober = Prober::new(equation, FIRST_TRACE_PRIME, 2)?;
        let mut tests = Vec::new();
        while tests.len() < TRACE_PROBES {
            if let [first, second, third] = &prober.next_prime(3)?.probes[..] {
                tests.push([first.over(third), second.over(third)]);
            }
        }
        Ok(Self::Trace(tests))
    }

    /// `partners`, elements of the base field `base`, generate a group that holds the partner.
    pub fn for_partner(equation: &Equation, base: &NumberField, partners: &Factored) -> Result<Self> {
        let is_symmetrised = equation.extension.is_some();
        let mut prober = Prober::new(equation, 0, ORDER)?;
        let (mut probes, mut symbols) = (Vec::new(), Rows::new());
        while probes.len() < partners.len() + CHECKS {
            let mut prime = prober.next_prime(1 + usize::from(is_symmetrised))?;
            if let Some(partner) = prime.probe_below(base, partners)? {
                symbols.push(partner.logarithms.iter().map(|&value| Integer::from(value % ORDER)).collect());
                let first = prime.probes.swap_remove(0);
                probes.push(prime.probes.first().map_or(first.clone(), |conjugate| first.over(conjugate)));
            }
        }
        let terms = |relation: &Vec<Integer>| {
            let coefficients = relation.iter().map(|coefficient| coefficient.mod_u(ORDER)).enumerate();
            coefficients.filter(|&(_, coefficient)| coefficient != 0).collect::<Vec<_>>()
        };
        let checks =
            relations_modulo(&symbols, ORDER)?.iter().map(terms).filter(|terms| !terms.is_empty()).collect();
        Ok(Self::Partner {
            bank: ProbeBank::new(&probes.iter().collect::<Vec<_>>()),
            probes,
            is_symmetrised,
            checks,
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
