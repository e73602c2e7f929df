//! Solves the equations of one 2-division field, and files each j under its least conductor.

use super::batches::Part;
use super::filed::Filed;
use super::ideals::Ideal;
use super::questions::{Question, Questions, Ramification};
use super::setting::Setting;
use crate::base::{Trust, Used};
use crate::curves::search::two_isogeny::closure;
use crate::error::Result;
use crate::extensions::Group;
use shafarevich_backend::{ClassGroup, Element as Number, Extension, PrimeIdeal};
use shafarevich_unit_equation::{Control, RelativeEquation};

/// The work of one task.
pub(super) struct Search<'a> {
    pub setting: &'a Setting,
    pub part: Part,
    pub control: &'a Control,
    pub found: Vec<Filed>,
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
