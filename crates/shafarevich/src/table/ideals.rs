//! The ideals of bounded norm, in a small form that is the same on every machine.

use crate::curves::search::Constraint;
use crate::curves::twists::Wanted;
use crate::error::{Error, Result};
use crate::field::Field;
use crate::labels::in_order_above;
use serde::{Deserialize, Serialize};
use shafarevich_backend::PrimeIdeal;
use std::ops::RangeInclusive;
use std::sync::OnceLock;

/// A prime ideal, by its position among those above p in the standard order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) struct PrimeLabel {
    pub p: u32,
    pub position: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) struct Power {
    #[serde(flatten)]
    pub prime: PrimeLabel,
    pub exponent: u32,
}

/// A product of powers with positive exponents, in the order of their primes.
pub(super) type Ideal = Vec<Power>;

pub(super) fn exponent_in(ideal: &[Power], prime: PrimeLabel) -> u32 {
    ideal.iter().find(|power| power.prime == prime).map_or(0, |power| power.exponent)
}

fn product(first: &[Power], mut second: Ideal) -> Ideal {
    for power in first {
        match second.binary_search_by_key(&power.prime, |other| other.prime) {
            Ok(index) => second[index].exponent += power.exponent,
            Err(index) => second.insert(index, *power),
        }
    }
    second
}

/// Each way to take one item from each of `choices`.
pub(super) fn combinations<T: Clone>(choices: impl IntoIterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    let mut all = vec![Vec::new()];
    for options in choices {
        if let [only] = &options[..] {
            all.iter_mut().for_each(|chosen| chosen.push(only.clone()));
        } else {
            let extended = |chosen: &Vec<T>, option: &T| [chosen, std::slice::from_ref(option)].concat();
            all =
                all.iter().flat_map(|chosen| options.iter().map(|option| extended(chosen, option))).collect();
        }
    }
    all
}

pub(super) struct Ideals {
    field: Field,
    /// For each number up to the bound, the position of its least prime factor in `rational_primes`.
    least_factors: Vec<u32>,
    rational_primes: Vec<u32>,
    above: Vec<OnceLock<Result<Vec<PrimeIdeal>>>>,
}

impl Ideals {
    /// For norms up to `bound`; and the primes above 2 and 3 are always known.
    pub fn new(field: &Field, bound: u32) -> Self {
        let (mut least_factors, mut rational_primes) =
            (vec![u32::MAX; bound.max(3) as usize + 1], Vec::new());
        for n in 2..least_factors.len() {
            if least_factors[n] == u32::MAX {
                for least in least_factors[n..].iter_mut().step_by(n) {
                    *least = (rational_primes.len() as u32).min(*least);
                }
                rational_primes.push(n as u32);
            }
        }
        let above = rational_primes.iter().map(|_| OnceLock::new()).collect();
        Self { field: field.clone(), least_factors, rational_primes, above }
    }

    fn above(&self, p: u32) -> Result<&[PrimeIdeal]> {
        let known = &self.above[self.least_factors[p as usize] as usize];
        known.get_or_init(|| in_order_above(&self.field, &p.into())).as_deref().map_err(Clone::clone)
    }

    pub fn keys_above(&self, p: u32) -> Result<Vec<PrimeLabel>> {
        Ok((0..self.above(p)?.len() as u8).map(|position| PrimeLabel { p, position }).collect())
    }

    pub fn prime(&self, key: PrimeLabel) -> Result<&PrimeIdeal> {
        self.above(key.p)?.get(usize::from(key.position)).ok_or_else(|| Error::internal("a prime is unknown"))
    }

    pub fn primes(&self, keys: impl IntoIterator<Item = PrimeLabel>) -> Result<Vec<PrimeIdeal>> {
        keys.into_iter().map(|key| self.prime(key).cloned()).collect()
    }

    pub fn constraint(&self, Power { prime, exponent }: Power) -> Result<Constraint> {
        Ok(Constraint { prime: self.prime(prime)?.clone(), wanted: Wanted::Exactly(exponent) })
    }

    /// The norm, or the largest `u64` if it is larger.
    pub fn norm(&self, ideal: &[Power]) -> Result<u64> {
        let mut norm = 1u64;
        for power in ideal {
            let degree = self.prime(power.prime)?.residue_degree() * power.exponent;
            norm = norm.saturating_mul(u64::from(power.prime.p).saturating_pow(degree));
        }
        Ok(norm)
    }

    pub fn of_norm(&self, mut norm: u32) -> Result<Vec<Ideal>> {
        let mut ideals = vec![Ideal::new()];
        while norm > 1 {
            let (p, mut degree) = (self.rational_primes[self.least_factors[norm as usize] as usize], 0);
            while norm % p == 0 {
                (norm, degree) = (norm / p, degree + 1);
            }
            ideals = self.times_parts(ideals, p, degree)?;
        }
        Ok(ideals)
    }

    /// The products of `ideals` with those of norm p^`degree`.
    fn times_parts(&self, ideals: Vec<Ideal>, p: u32, degree: u32) -> Result<Vec<Ideal>> {
        let mut open: Vec<(Ideal, u32)> = ideals.into_iter().map(|ideal| (ideal, degree)).collect();
        let mut done = Vec::new();
        for (position, prime) in (0..).zip(self.above(p)?) {
            for index in 0..open.len() {
                let (step, left) = (prime.residue_degree(), open[index].1);
                for exponent in 1..=left / step {
                    let larger =
                        [&open[index].0[..], &[Power { prime: PrimeLabel { p, position }, exponent }]]
                            .concat();
                    match left - exponent * step {
                        0 => done.push(larger),
                        left => open.push((larger, left)),
                    }
                }
            }
        }
        Ok(done)
    }

    /// The multiples of `divisor` with a norm in the range, whose exponents some curve can have.
    pub fn conductors(&self, divisor: &[Power], norms: &RangeInclusive<u32>) -> Result<Vec<Ideal>> {
        let Ok(step) = u32::try_from(self.norm(divisor)?) else { return Ok(Vec::new()) };
        let mut conductors = Vec::new();
        for norm in norms.start().div_ceil(step)..=norms.end() / step {
            'ideals: for cofactor in self.of_norm(norm)? {
                let ideal = product(divisor, cofactor);
                for &power in ideal.iter().filter(|power| power.exponent > 2) {
                    if !self.constraint(power)?.is_attainable() {
                        continue 'ideals;
                    }
                }
                conductors.push(ideal);
            }
        }
        Ok(conductors)
    }
}
