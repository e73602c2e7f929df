//! Goes through the 2-division fields of a range, each once.
//!
//! An odd prime where the discriminant class d has odd valuation divides the conductor. So does the square of one
//! that is totally ramified in the cubic field. Each field therefore serves the multiples of one ideal.

use super::batches::FieldRange;
use super::class;
use super::filed::Filed;
use super::from_forms::FieldsByClass;
use super::ideals::Ideal;
use super::search::TableSearch;
use super::setting::Setting;
use crate::base::Trust;
use crate::error::Result;
use crate::extensions::resolvent::CubicFinder;
use crate::run::Record;
use itertools::Itertools;
use shafarevich_unit_equation::Control;
use std::sync::Arc;

pub(super) struct Walker {
    setting: Arc<Setting>,
    finder: CubicFinder,
}

/// The odd primes where the classes of some fields have odd valuation.
struct Support {
    /// Their norm.
    size: u32,
    primes: Ideal,
}

impl Walker {
    pub fn new(setting: Arc<Setting>) -> Self {
        Self { finder: CubicFinder::new(setting.base()), setting }
    }

    /// The j-invariants of these fields, sorted and without repeats.
    pub fn solve(&self, range: &FieldRange, control: &Control) -> Result<Record<Vec<Filed>>> {
        let setting @ Setting { ideals, norms, conjugates, has_shortcuts, .. } = &*self.setting;
        let mut search =
            TableSearch { setting, part: range.part, control, found: Vec::new(), trust: Trust::default() };
        let (supports, mut from_forms) = (self.supports(range)?, None);
        if *has_shortcuts && setting.base().field.degree() == 1 {
            from_forms = FieldsByClass::new(
                ideals,
                &supports.iter().map(|support| support.size).collect_vec(),
                norms,
            )?;
        }
        for Support { primes, .. } in &supports {
            let mut conductors = ideals.conductors(primes, norms, range.cofactors)?;
            if *has_shortcuts {
                conjugates.retain_first_of_orbits(ideals, &mut conductors)?;
            }
            if conductors.is_empty() {
                continue;
            }
            for class in class::with_support(setting, primes)? {
                control.proceed()?;
                let conductors = class.with_right_parities(&conductors)?;
                class.equations_with_two_torsion(&mut search, &conductors)?;
                match &from_forms {
                    Some(fields) => fields.cubic_equations(&class, &mut search, &conductors)?,
                    None => class.cubic_equations(&mut search, &conductors, &self.finder)?,
                }
            }
        }
        let TableSearch { mut found, trust, .. } = search;
        found.sort_unstable();
        found.dedup();
        Ok(Record::new(found, trust))
    }

    fn supports(&self, range: &FieldRange) -> Result<Vec<Support>> {
        let (norms, mut supports) = (&self.setting.norms, Vec::new());
        // A size that divides no norm of the table serves no conductor.
        for size in
            range.sizes.clone().filter(|size| size % 2 == 1 && norms.end() / size * size >= *norms.start())
        {
            let squarefree = self
                .setting
                .ideals
                .of_norm(size)?
                .into_iter()
                .filter(|ideal| ideal.iter().all(|power| power.exponent == 1));
            supports.extend(squarefree.map(|primes| Support { size, primes }));
        }
        Ok(supports)
    }
}
