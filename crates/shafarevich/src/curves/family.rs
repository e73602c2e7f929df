//! Which twists of one curve have the reduction that is wanted, and how many.
//!
//! Good reduction at a prime of T needs a discriminant whose valuation is a multiple of 12, a linear
//! condition. Away from 6 that is enough; above 2 and 3, Tate's algorithm decides.

use super::twists::{Twist, Twister};
use crate::error::Result;
use crate::extensions::Group;
use rug::Integer;
use shafarevich_backend::elliptic::{Reduction, ShortCurve};
use shafarevich_backend::{Element as Number, matrix};
use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

/// A coset of twists: `offset` plus each step taken fewer times than its radix.
struct Coset {
    offset: Twist,
    steps: Vec<(Twist, u32)>,
}

/// The twists of one curve.
pub(super) struct Family {
    pub twister: Arc<Twister>,
    pub n: u32,
    /// (c4, c6) of the curve whose twist is 1.
    pub invariants: [Number; 2],
    /// At each prime of T, the valuations of that curve's discriminant, and the order of the pole of j.
    discriminant_valuations: Vec<i64>,
    poles: Vec<i64>,
    /// The twists whose discriminant could be that of good reduction outside S.
    candidates: Coset,
    /// By the position of the prime and the local class of the twist.
    reductions: Mutex<HashMap<(usize, u128), Reduction>>,
}

impl Family {
    /// `None` if valuations alone show that there is no curve.
    pub fn new(twister: &Arc<Twister>, j: &Number) -> Result<Option<Self>> {
        let (field, primes) = (twister.field(), &twister.units.primes);
        // The special families are y^2 = x^3 + t and y^2 = x^3 - t x.
        let (n, invariants) = match j {
            _ if j.is_zero() => (6, Some([0.into(), (-864).into()])),
            _ if *j == 1728.into() => (4, Some([48.into(), 0.into()])),
            _ => (2, twister.base_curve(j)?),
        };
        let Some(invariants) = invariants else { return Ok(None) };
        let difference = field.sub(&field.pow(&invariants[0], 3)?, &field.pow(&invariants[1], 2)?)?;
        let discriminant_valuations = field.valuations(&field.div(&difference, &1728.into())?, primes)?;
        let poles = if n == 6 {
            vec![0; primes.len()]
        } else {
            field.valuations(j, primes)?.iter().map(|v| (-v).max(0)).collect()
        };
        let (twister, reductions) = (Arc::clone(twister), Mutex::default());
        let candidates = Coset { offset: Vec::new(), steps: Vec::new() };
        let family = Self { twister, n, invariants, discriminant_valuations, poles, candidates, reductions };
        Ok(family.coset(1)?.map(|candidates| Self { candidates, ..family }))
    }

    /// The candidates that are `power`-th powers, for a divisor `power` of n.
    fn coset(&self, power: u32) -> Result<Option<Coset>> {
        let (twister, n) = (&self.twister, i64::from(self.n));
        let rank = twister.units.rank();
        let (mut rows, mut target) = (vec![Vec::new(); rank], Vec::new());
        for index in (0..twister.required.len()).filter(|&index| twister.required[index] == Some(0)) {
            let valuation = self.discriminant_valuations[index];
            if self.poles[index] > 0 || valuation % (12 / n) != 0 {
                return Ok(None);
            }
            target.push(Integer::from(-valuation / (12 / n)));
            rows.iter_mut()
                .zip(&twister.valuations)
                .for_each(|(row, valuations)| row.push(valuations[index].into()));
        }
        for generator in (0..rank).filter(|_| power > 1) {
            target.push(Integer::new());
            rows.iter_mut()
                .enumerate()
                .for_each(|(i, row)| row.push((u32::from(i == generator) * self.n / power).into()));
        }
        let Some(offset) = matrix::solve(&rows, &target, self.n)? else { return Ok(None) };

        let twist =
            |row: &Vec<Integer>| row.iter().map(|e| e.mod_u(self.n).into()).chain([0]).collect::<Twist>();
        let kernel = matrix::relations_modulo(&rows, self.n)?;
        let mut steps: Vec<(Twist, u32)> = kernel
            .iter()
            .enumerate()
            .map(|(i, row)| (twist(row), self.n / row[i].to_u32_wrapping()))
            .collect();
        let (torsion, mut step) = (self.torsion_classes(self.n), vec![0; rank]);
        step.push(self.torsion_classes(power).into());
        steps.push((step, torsion / self.torsion_classes(power)));
        steps.retain(|(_, radix)| *radix > 1);
        Ok(Some(Coset { offset: twist(&offset), steps }))
    }

    /// The number of roots of unity modulo `power`-th powers.
    fn torsion_classes(&self, power: u32) -> u32 {
        Integer::from(power).gcd_u(self.twister.units.torsion_order).to_u32_wrapping()
    }

    pub fn candidate_count(&self) -> u128 {
        self.candidates.steps.iter().map(|(_, radix)| u128::from(*radix)).product()
    }

    pub fn candidate(&self, mut index: u128) -> Twist {
        let mut twist = self.candidates.offset.clone();
        for (step, radix) in &self.candidates.steps {
            self.advance(&mut twist, step, (index % u128::from(*radix)) as i64);
            index /= u128::from(*radix);
        }
        twist
    }

    fn advance(&self, twist: &mut Twist, step: &Twist, times: i64) {
        twist
            .iter_mut()
            .zip(step)
            .for_each(|(exponent, step)| *exponent = (*exponent + times * step) % i64::from(self.n));
    }

    /// The invariants of the twist by `t`.
    pub fn twisted(&self, t: &Number) -> Result<[Number; 2]> {
        let (field, [c4, c6]) = (self.twister.field(), &self.invariants);
        Ok(match self.n {
            6 => [0.into(), field.mul(c6, t)?],
            4 => [field.mul(c4, t)?, 0.into()],
            _ => {
                let square = field.mul(t, t)?;
                [field.mul(c4, &square)?, field.mul(c6, &field.mul(&square, t)?)?]
            }
        })
    }

    /// The valuation at prime `index` of the discriminant of [`Family::twisted`].
    pub fn discriminant_valuation(&self, twist: &Twist, index: usize) -> i64 {
        let valuation: i64 =
            twist.iter().zip(&self.twister.valuations).map(|(e, valuations)| e * valuations[index]).sum();
        self.discriminant_valuations[index] + valuation * i64::from(12 / self.n)
    }

    fn reduction(&self, twist: &Twist, index: usize) -> Result<Reduction> {
        let (twister, pole) = (&self.twister, self.poles[index]);
        let prime = &twister.units.primes[index];
        if *prime.p() > 3 {
            // The reduction is good or multiplicative just when the discriminant is as small as j allows.
            let excess = (self.discriminant_valuation(twist, index) - pole).rem_euclid(12);
            let conductor_exponent = if excess > 0 { 2 } else { u32::from(pole > 0) };
            return Ok(Reduction { conductor_exponent, discriminant_valuation: pole + excess });
        }
        let key = (index, twister.local(self.n)?[index].class(twist));
        let known = || self.reductions.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&reduction) = known().get(&key) {
            return Ok(reduction);
        }
        let [c4, c6] = self.twisted(&twister.field().power_product(twister.generators()?, twist)?)?;
        let reduction = ShortCurve::from_invariants(twister.field(), &c4, &c6)?.reduction(prime)?;
        known().insert(key, reduction);
        Ok(reduction)
    }

    /// Whether a candidate has the conductor exponent that is required at each of these primes.
    fn is_wanted(&self, twist: &Twist, constrained: &[usize]) -> Result<bool> {
        for &index in constrained {
            if Some(self.reduction(twist, index)?.conductor_exponent) != self.twister.required[index] {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The reduction of a candidate at each prime of T; `None` if it is not wanted.
    pub fn reductions(&self, twist: &Twist) -> Result<Option<Vec<Reduction>>> {
        let mut reductions = Vec::with_capacity(self.poles.len());
        for (index, required) in self.twister.required.iter().enumerate() {
            reductions.push(self.reduction(twist, index)?);
            if required.is_some_and(|exponent| exponent != reductions[index].conductor_exponent) {
                return Ok(None);
            }
        }
        Ok(Some(reductions))
    }

    /// For j = 0 or 1728, where it depends on the twist, the Galois group of the 2-division field.
    pub fn special_group(&self, twist: &Twist) -> Option<Group> {
        let is_power = |power: u32| {
            let Some((torsion, free)) = twist.split_last() else { return true };
            torsion % i64::from(self.torsion_classes(power)) == 0
                && free.iter().all(|e| e % i64::from(power) == 0)
        };
        (self.n > 2).then(|| self.special_groups()[usize::from(!is_power(self.n / 2))])
    }

    /// The groups when the twist is, and is not, a power with exponent n / 2.
    fn special_groups(&self) -> [Group; 2] {
        match (self.n, self.twister.minus_three_is_square) {
            (6, false) => [Group::C2, Group::S3],
            (6, true) => [Group::Trivial, Group::C3],
            _ => [Group::Trivial, Group::C2],
        }
    }

    /// The number of curves; for j = 0 or 1728, only of those with one of `groups` if that is given.
    pub fn count(&self, groups: Option<&[Group]>) -> Result<u128> {
        let wanted = self
            .special_groups()
            .map(|group| self.n == 2 || groups.is_none_or(|groups| groups.contains(&group)));
        let powers = || self.coset(self.n / 2)?.map_or(Ok(0), |coset| self.count_in(&coset));
        Ok(match wanted {
            [true, true] => self.count_in(&self.candidates)?,
            [true, false] => powers()?,
            [false, true] => self.count_in(&self.candidates)? - powers()?,
            [false, false] => 0,
        })
    }

    /// Counts without listing: twists with the same local classes are wanted together or not at all.
    fn count_in(&self, coset: &Coset) -> Result<u128> {
        let (twister, local) = (&self.twister, self.twister.local(self.n)?);
        let constrained: Vec<usize> =
            (0..twister.required.len()).filter(|&i| twister.required[i].is_some()).collect();
        let key =
            |twist: &Twist| constrained.iter().map(|&index| local[index].class(twist)).collect::<Vec<u128>>();
        let mut tally = HashMap::from([(key(&coset.offset), (coset.offset.clone(), 1u128))]);
        for (step, radix) in &coset.steps {
            for (mut twist, count) in std::mem::take(&mut tally).into_values() {
                for _ in 0..*radix {
                    tally.entry(key(&twist)).or_insert_with(|| (twist.clone(), 0)).1 += count;
                    self.advance(&mut twist, step, 1);
                }
            }
        }
        let wanted = |(twist, count): &(Twist, u128)| {
            Ok(if self.is_wanted(twist, &constrained)? { *count } else { 0 })
        };
        tally.values().map(wanted).sum()
    }
}
