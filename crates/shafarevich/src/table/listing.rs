//! From the j-invariants to the isogeny classes, conductor by conductor.
//!
//! A conductor has the curves of the j-invariants whose least conductor it is, or from which twisting can reach it.

use super::cofactors::Cofactors;
use super::filed::Filed;
use super::ideals::{Power, combinations};
use super::setting::Setting;
use super::twisting::curves_with_conductor;
use crate::curves::IsogenyClass;
use crate::curves::classes::Classifier;
use crate::curves::twists::arises_by_twisting;
use crate::element::Coefficients;
use crate::error::Result;
use crate::extensions::Group;
use shafarevich_unit_equation::Control;
use std::sync::Arc;

pub(super) struct Listing {
    pub setting: Arc<Setting>,
    /// Sorted, without repeats.
    found: Vec<Filed>,
    classifier: Classifier,
}

impl Listing {
    /// `found` holds a conjugate of each j-invariant.
    pub fn new(setting: Arc<Setting>, mut found: Vec<Filed>, classifier: Classifier) -> Result<Self> {
        setting.conjugates.close(&setting.ideals, &mut found)?;
        found.sort_unstable();
        found.dedup();
        Ok(Self { setting, found, classifier })
    }

    /// The classes whose conductor has this norm, in the order of their labels.
    pub fn of_norm(&self, norm: u32, control: &Control) -> Result<Vec<IsogenyClass>> {
        let mut by_label = Vec::new();
        for ideal in self.setting.ideals.conductors(&[], &(norm..=norm), Cofactors::ALL)? {
            control.proceed()?;
            let curves = curves_with_conductor(&self.setting, &ideal, &self.candidates(&ideal)?)?;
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
                if arises_by_twisting(&self.setting.ideals.prime(prime)?, exponent) { 0 } else { exponent };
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
}
