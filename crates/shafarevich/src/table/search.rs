//! Solves the equations of one 2-division field, and files each j under its least conductor.
//!
//! The least conductor of j has, at each prime, the least exponent of any local twist. It divides the conductor
//! of every curve with that j.

use super::batches::Part;
use super::conjugates::Conjugates;
use super::ideals::{Ideal, Ideals, Key, Power};
use super::questions::{Question, Questions, Ramification};
use crate::base::{Base, Trust, Used};
use crate::curves::search::two_isogeny::{SPECIAL_POINTS, closure};
use crate::curves::search::{group_name, is_special};
use crate::curves::twists::{TwistContext, least_exponent};
use crate::element::Coefficients;
use crate::error::Result;
use crate::extensions::Group;
use serde::{Deserialize, Serialize};
use shafarevich_backend::{ClassGroup, Element as Number, Extension, PrimeIdeal};
use shafarevich_unit_equation::{Control, RelativeEquation};
use std::ops::RangeInclusive;
use std::sync::Arc;

/// A j-invariant other than 0 and 1728.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Found {
    pub least_conductor: Ideal,
    pub j: Coefficients,
    #[serde(with = "group_name")]
    pub group: Option<Group>,
}

/// What all the tasks of a table share.
pub(super) struct Setting {
    pub norms: RangeInclusive<u32>,
    pub ideals: Ideals,
    pub twists: Arc<TwistContext>,
    /// The primes above 2.
    pub dyadic: Vec<Key>,
    pub conjugates: Conjugates,
}

impl Setting {
    pub fn new(base: Base, norms: RangeInclusive<u32>) -> Result<Self> {
        let ideals = Ideals::new(&base.field, *norms.end());
        let conjugates = Conjugates::new(&base.field)?;
        Ok(Self {
            norms,
            dyadic: ideals.keys_above(2)?,
            ideals,
            conjugates,
            twists: TwistContext::new(base)?,
        })
    }

    pub fn base(&self) -> &Base {
        &self.twists.base
    }

    /// What is 2-isogenous to 0 or 1728. No equation is needed to find these.
    pub fn special(&self) -> Result<Vec<Found>> {
        let (mut found, above_three) = (Vec::new(), self.ideals.keys_above(3)?);
        for (j, group) in closure(self.base().arithmetic(), SPECIAL_POINTS.map(Number::from).to_vec())? {
            found.extend(self.filed(&j, group, &above_three)?);
        }
        Ok(found)
    }

    /// A j that has a good twist at each odd prime but `odd_primes`; `None` if no conductor of the table can be its.
    fn filed(&self, j: &Number, group: Group, odd_primes: &[Key]) -> Result<Option<Found>> {
        if is_special(j) {
            return Ok(None);
        }
        let (mut least_conductor, mut room) = (Ideal::new(), u64::from(*self.norms.end()));
        for &prime in odd_primes.iter().chain(&self.dyadic) {
            let norm = self.ideals.norm(&[Power { prime, exponent: 1 }])?;
            let Some(exponent) = least_exponent(&self.twists, self.ideals.prime(prime)?, j, room.ilog(norm))?
            else {
                return Ok(None);
            };
            if exponent > 0 {
                least_conductor.push(Power { prime, exponent });
                room /= norm.pow(exponent);
            }
        }
        if room * self.ideals.norm(&least_conductor)? < u64::from(*self.norms.start()) {
            return Ok(None);
        }
        least_conductor.sort();
        Ok(Some(Found { least_conductor, j: self.base().field.coefficients(j)?, group: Some(group) }))
    }
}

/// The work of one task.
pub(super) struct Search<'a> {
    pub setting: &'a Setting,
    pub part: Part,
    pub control: &'a Control,
    pub found: Vec<Found>,
    pub trust: Trust,
}

impl<'a> Search<'a> {
    pub fn questions<'b>(
        &self,
        ramification: &'b Ramification,
        extension: &'b dyn Fn() -> Result<Extension>,
    ) -> Questions<'b>
    where
        'a: 'b,
    {
        let Setting { ideals, dyadic, .. } = self.setting;
        Questions::new(ideals, self.setting.base().arithmetic(), dyadic, ramification, extension)
    }

    /// Solves the equations of a cubic field, for the `conductors` that it may serve.
    pub fn cubic_field(
        &mut self,
        extension: &Extension,
        group: Group,
        ramification: &Ramification,
        conductors: &[&Ideal],
    ) -> Result<()> {
        let questions =
            self.questions(ramification, &|| Ok(extension.clone())).for_all(conductors, self.part)?;
        if questions.is_empty() {
            return Ok(());
        }
        let base = self.setting.base();
        let class_group = ClassGroup::new(extension.top())?;
        self.trust.include(&base.trust(&class_group, Used::Units)?);
        for question in &questions {
            for ratio in self.solve(extension, &class_group, question)? {
                let j = base.arithmetic().mul(&ratio, &(-256).into())?;
                self.found.extend(self.setting.filed(&j, group, &question.odd_primes)?);
            }
        }
        Ok(())
    }

    /// Solves one equation of a quadratic field, and closes its j-invariants under 2-isogeny.
    pub fn quadratic_equation(
        &mut self,
        extension: &Extension,
        class_group: &ClassGroup,
        question: &Question,
    ) -> Result<()> {
        let field = self.setting.base().arithmetic();
        let solutions = self.solve(extension, class_group, question)?;
        let points = solutions.iter().map(|u| field.mul(u, &16.into())).collect::<Result<_, _>>()?;
        for (j, group) in closure(field, points)? {
            self.found.extend(self.setting.filed(&j, group, &question.odd_primes)?);
        }
        Ok(())
    }

    fn solve(
        &self,
        extension: &Extension,
        class_group: &ClassGroup,
        question: &Question,
    ) -> Result<Vec<Number>> {
        self.control.proceed()?;
        let primes: Vec<PrimeIdeal> = question.depths.iter().map(|depths| depths.prime.clone()).collect();
        let base_units = &self.setting.base().units_for_equations(&primes)?;
        let equation = RelativeEquation { extension, class_group, base_units, primes: &question.depths };
        Ok(equation.solve(self.control)?.solutions)
    }
}
