//! From the j-invariants to the isogeny classes, conductor by conductor.
//!
//! A conductor has the curves of the j-invariants whose least conductor it is, or from which twisting can reach it.

use super::ideals::{Ideal, Power, combinations};
use super::search::{Found, Setting};
use crate::curves::classes::Classifier;
use crate::curves::maker::Maker;
use crate::curves::query::TWO_DIVISION_GROUPS;
use crate::curves::twists::{Twister, arises_by_twisting};
use crate::curves::{Curve, IsogenyClass};
use crate::element::Coefficients;
use crate::error::Result;
use crate::extensions::Group;
use crate::primes::Conductor;
use shafarevich_unit_equation::Control;
use std::sync::Arc;

pub(super) struct Listing {
    pub setting: Arc<Setting>,
    /// Sorted, without repeats.
    found: Vec<Found>,
    classifier: Classifier,
}

impl Listing {
    /// `found` holds a conjugate of each j-invariant.
    pub fn new(setting: Arc<Setting>, mut found: Vec<Found>, classifier: Classifier) -> Result<Self> {
        setting.conjugates.close(&setting.ideals, &mut found)?;
        found.sort_unstable();
        found.dedup();
        Ok(Self { setting, found, classifier })
    }

    /// The classes whose conductor has this norm, in the order of their labels.
    pub fn of_norm(&self, norm: u32, control: &Control) -> Result<Vec<IsogenyClass>> {
        let mut by_label = Vec::new();
        for ideal in self.setting.ideals.conductors(&[], &(norm..=norm))? {
            control.proceed()?;
            let curves = self.curves(&ideal)?;
            if let Some(curve) = curves.first() {
                by_label.push((curve.conductor().ideal_label()?, self.classifier.classes(&curves, control)?));
            }
        }
        by_label.sort_by(|(first, _), (second, _)| first.cmp(second));
        Ok(by_label.into_iter().flat_map(|(_, classes)| classes).collect())
    }

    /// The j-invariants that may have a curve with this conductor, each with its group unless it is 0 or 1728.
    fn candidates(&self, conductor: &[Power]) -> Result<Vec<(Coefficients, Option<Group>)>> {
        let mut options = Vec::new();
        for &Power { prime, exponent } in conductor {
            let lowest =
                if arises_by_twisting(self.setting.ideals.prime(prime)?, exponent) { 0 } else { exponent };
            options.push((lowest..=exponent).map(|exponent| Power { prime, exponent }).collect());
        }
        let mut candidates = Vec::new();
        for mut least in combinations(options) {
            least.retain(|power| power.exponent > 0);
            let first = self.found.partition_point(|found| found.least_conductor < least);
            let filed = self.found[first..].iter().take_while(|found| found.least_conductor == least);
            candidates.extend(filed.map(|found| (found.j.clone(), found.group)));
        }
        if conductor.iter().all(|power| power.exponent > 1) {
            for j in [0, 1728] {
                candidates.push((self.setting.base().field.coefficients(&j.into())?, None));
            }
        }
        Ok(candidates)
    }

    fn curves(&self, ideal: &Ideal) -> Result<Vec<Curve>> {
        let (candidates, mut curves) = (self.candidates(ideal)?, Vec::new());
        if candidates.is_empty() {
            return Ok(curves);
        }
        let primes = self.setting.ideals.primes(ideal.iter().map(|power| power.prime))?;
        let exponents: Vec<u32> = ideal.iter().map(|power| power.exponent).collect();
        let conductor = Conductor::from_ideals(&self.setting.base().field, &primes, &exponents)?;
        let twister = Twister::new(
            Arc::clone(&self.setting.twists),
            &conductor.primes().ideals(),
            Some(conductor.exponents()),
        )?;
        let maker = Maker::new(Arc::new(conductor.primes().clone()), Arc::new(twister));
        for (j, group) in &candidates {
            if let Some(source) = maker.source(j, *group)? {
                curves.extend(maker.curves(&source, source.candidates(), &TWO_DIVISION_GROUPS)?);
            }
        }
        curves.sort();
        Ok(curves)
    }
}
