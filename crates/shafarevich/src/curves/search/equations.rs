//! The unit equation of each 2-division field, and the j-invariants of its solutions.
//!
//! Let S' be S with the primes above 2. For a curve y^2 = f(x) with good reduction outside S, the
//! differences of the roots of f have equal valuations at each prime outside S'. That gives:
//!
//! - f splits: lambda + mu = 1 in S'-units of K, and j = 256 (1 - lambda mu)^3 / (lambda mu)^2;
//! - f has one root: lambda has norm 1 in K(sqrt d), and j = 256 (u + 1)^3 / u for u = Tr(lambda) - 2;
//! - f is irreducible, with a root e: theta = 1/f'(e) has trace 0, and j = -256 p^3 / q^2.
//!
//! Conversely, inertia at an odd prime outside S fixes the 2-torsion, so some twist is good there.

use super::constraints::{Constraint, cubic_conditions};
use super::entry::Entry;
use super::symmetry::Symmetries;
use super::two_isogeny::{SPECIAL_POINTS, closure, j_invariant};
use crate::base::{Base, Trust, Used};
use crate::certificate::{Line, field_line, prime_of_base};
use crate::curves::twists::{Family, TwistContext, Twister, Wanted};
use crate::error::{Error, Result};
use crate::extensions::Group;
use crate::extensions::square_classes::Class;
use crate::extensions::tower::Tower;
use crate::run::{EquationReport, Record};
use shafarevich_backend::{ClassGroup, Element as Number, Extension, PrimeIdeal, SUnits, matrix};
use shafarevich_unit_equation::{Advice, Control, Coset, Depths, PairEquation, RelativeEquation};
use std::collections::HashMap;
use std::sync::Arc;

/// How much work is saved. The result is the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shortcuts {
    None,
    /// Those that need no equation beyond the plan of a run directory of version 1.
    OfVersion1,
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Equation {
    /// Full 2-torsion, which only a run without shortcuts solves.
    Split,
    /// With `closed`, the j-invariants are closed under 2-isogeny.
    Quadratic {
        d: Class,
        closed: bool,
    },
    Cubic {
        d: Class,
        index: u64,
    },
}

/// What is known of some j-invariants.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Known {
    Nothing,
    /// At each odd prime outside S, some twist has good reduction.
    LocallyGood,
}

pub(crate) fn is_special(j: &Number) -> bool {
    j.is_zero() || *j == 1728.into()
}

fn no_curves() -> Record<Vec<Entry>> {
    Record::new(Vec::new(), Trust::default())
}

/// What all the equations of one (K, S) share.
pub(super) struct Equations {
    pub tower: Tower,
    pub twister: Arc<Twister>,
    pub shortcuts: Shortcuts,
    /// For each prime of S'.
    pub constraints: Vec<Constraint>,
    pub symmetries: Symmetries,
    /// The units outside S' and outside primes that complete the class group modulo sixth powers.
    units: SUnits,
    /// 0, 1728 and what is 2-isogenous to them. No equation is needed to find these.
    special: HashMap<Number, Group>,
}

impl Equations {
    pub fn new(
        base: Base,
        primes: &[PrimeIdeal],
        conductor: Option<&[u32]>,
        shortcuts: Shortcuts,
    ) -> Result<Self> {
        let with_two = base.with_primes_above(primes, &[2])?;
        let wanted = Wanted::at_each(with_two.len(), primes.len(), conductor);
        let constraints: Vec<Constraint> = with_two
            .iter()
            .cloned()
            .zip(wanted)
            .map(|(prime, wanted)| Constraint { prime, wanted })
            .collect();
        let mut tower =
            Tower::new(base.clone(), primes, cubic_conditions(&constraints, shortcuts == Shortcuts::All))?;
        tower.always_construct = shortcuts == Shortcuts::None;
        let mut symmetries = Symmetries::default();
        if shortcuts == Shortcuts::All {
            symmetries = Symmetries::new(&tower, &constraints)?;
        }
        let units = base.units_for_equations(&with_two)?;
        let special = closure(base.arithmetic(), SPECIAL_POINTS.map(Number::from).to_vec())?;
        let mut twister = Twister::new(TwistContext::new(base)?, primes, conductor)?;
        twister.searches = shortcuts == Shortcuts::None;
        Ok(Self { tower, twister: Arc::new(twister), shortcuts, constraints, symmetries, units, special })
    }

    /// S'.
    pub fn primes(&self) -> Vec<PrimeIdeal> {
        self.constraints.iter().map(|constraint| constraint.prime.clone()).collect()
    }

    /// Whether the cubic fields are fewer than those of the same job without shortcuts, or may be passed over
    /// for a conjugate.
    pub fn chooses_cubic_fields(&self) -> bool {
        let is_constrained = self.constraints.iter().any(|constraint| constraint.wanted != Wanted::Any);
        self.shortcuts == Shortcuts::All && (is_constrained || !self.symmetries.are_trivial())
    }

    pub fn find_cubic_fields(&self, d: Class) -> Result<Record<()>> {
        let resolvent = self.tower.resolvent(d)?;
        Ok(Record { follow_ups: resolvent.count(), ..Record::new((), resolvent.trust.clone()) })
    }

    /// The entries that need no equation: 0 and 1728, and with shortcuts what is 2-isogenous to them.
    pub fn special_entries(&self, groups: &[Group]) -> Result<Vec<Entry>> {
        let mut entries = Vec::new();
        if self.shortcuts != Shortcuts::None {
            entries = self.entries(self.special.clone(), Known::Nothing)?;
        }
        for j in [0, 1728].map(Number::from) {
            let Some(family) = Family::new(&self.twister, &j)? else { continue };
            let curves = family.count_with_groups(groups)?;
            if curves > 0 {
                entries.push(Entry { j: self.tower.base.field.coefficients(&j)?, group: None, curves });
            }
        }
        Ok(entries)
    }

    pub fn solve(&self, equation: &Equation, control: &Control) -> Result<Record<Vec<Entry>>> {
        match *equation {
            Equation::Split => self.solve_split(control),
            Equation::Quadratic { d, closed } => self.solve_quadratic(d, closed, control),
            Equation::Cubic { d, index } => self.solve_cubic(d, index, control),
        }
    }

    fn solve_split(&self, control: &Control) -> Result<Record<Vec<Entry>>> {
        let (base, field) = (&self.tower.base, self.tower.base.arithmetic());
        let units = base.class_group.s_units(&self.primes())?;
        let whole = Coset {
            representative: vec![0.into(); units.generators.len()],
            generators: matrix::identity(units.generators.len()),
        };
        let solved = PairEquation { units: &units, lambda: whole.clone(), mu: whole, deepest_only: true }
            .solve(control)?;
        let j = |lambda: &Number| {
            let u = field.div(&field.pow(&field.sub(&1.into(), lambda)?, 2)?, lambda)?;
            Ok((j_invariant(field, &field.mul(&u, &16.into())?)?, Group::Trivial))
        };
        let entries = self.entries(solved.solutions.iter().map(j).collect::<Result<_>>()?, Known::Nothing)?;
        Ok(Record {
            report: Some(EquationReport::new(field, &solved)),
            ..Record::new(entries, Trust::default())
        })
    }

    fn solve_quadratic(&self, d: Class, closed: bool, control: &Control) -> Result<Record<Vec<Entry>>> {
        let (field, quadratic) = (self.tower.base.arithmetic(), self.tower.quadratic(d)?);
        let (extension, class_group) = (&quadratic.extension, &quadratic.class_group);
        let Some(primes) = &self.depths_in(extension)? else { return self.ruled_out(extension, control) };
        let solved =
            RelativeEquation { extension, class_group, base_units: &self.units, primes }.solve(control)?;
        let points: Vec<Number> =
            solved.solutions.iter().map(|u| field.mul(u, &16.into())).collect::<Result<_, _>>()?;
        let entries = if closed {
            let mut found = closure(field, points)?;
            found.retain(|j, _| !self.special.contains_key(j));
            self.entries(found, Known::LocallyGood)?
        } else {
            let found = points.iter().map(|h| Ok((j_invariant(field, h)?, Group::C2)));
            self.entries(found.collect::<Result<_>>()?, Known::Nothing)?
        };
        let report = Some(EquationReport::new(extension.top(), &solved));
        let line = self.line(extension, solved.advice.as_ref(), control)?;
        Ok(Record { report, line, ..Record::new(entries, quadratic.trust(&self.tower.base)?) })
    }

    fn solve_cubic(&self, d: Class, index: u64, control: &Control) -> Result<Record<Vec<Entry>>> {
        let (base, resolvent) = (&self.tower.base, self.tower.resolvent(d)?);
        let fields = resolvent.fields.as_ref().filter(|fields| index < fields.count());
        let fields = fields.ok_or_else(|| Error::internal("a cubic field is missing"))?;
        let cubic = fields.polynomial(index)?;
        if !self.symmetries.is_first_field(base.arithmetic(), d, &cubic)? {
            return Ok(no_curves());
        }
        let extension = &self.tower.cubic(&cubic)?;
        let Some(primes) = &self.depths_in(extension)? else { return self.ruled_out(extension, control) };
        let class_group = &ClassGroup::new(extension.top())?;
        let solved =
            RelativeEquation { extension, class_group, base_units: &self.units, primes }.solve(control)?;
        let group = if d == 0 { Group::C3 } else { Group::S3 };
        let found =
            solved.solutions.iter().map(|ratio| Ok((base.arithmetic().mul(ratio, &(-256).into())?, group)));
        let entries = self.entries(found.collect::<Result<_>>()?, Known::LocallyGood)?;
        Ok(Record {
            report: Some(EquationReport::new(extension.top(), &solved)),
            line: self.line(extension, solved.advice.as_ref(), control)?,
            ..Record::new(entries, base.trust(class_group, Used::Units)?)
        })
    }

    /// The record of a field that no wanted curve has.
    fn ruled_out(&self, extension: &Extension, control: &Control) -> Result<Record<Vec<Entry>>> {
        Ok(Record { line: self.line(extension, None, control)?, ..no_curves() })
    }

    fn line(
        &self,
        extension: &Extension,
        advice: Option<&Advice>,
        control: &Control,
    ) -> Result<Option<Line>> {
        control.keeps_advice.then(|| field_line(&self.tower.base.field, Some(extension), advice)).transpose()
    }

    /// The primes outside S' at which the generators need not be units, as a certificate gives them.
    pub fn completing_primes(&self) -> Result<Vec<Line>> {
        let completing = &self.units.primes[self.constraints.len()..];
        completing.iter().map(|prime| prime_of_base(&self.tower.base.field, prime)).collect()
    }

    /// The depths to solve for at each prime of S'; `None` if no wanted curve has this field.
    fn depths_in(&self, extension: &Extension) -> Result<Option<Vec<Depths>>> {
        let shortcuts = self.shortcuts != Shortcuts::None;
        self.constraints.iter().map(|constraint| constraint.depths_in(extension, shortcuts)).collect()
    }

    /// Those of `found`, other than 0 and 1728, that have curves; in a fixed order.
    fn entries(&self, found: HashMap<Number, Group>, known: Known) -> Result<Vec<Entry>> {
        let mut entries = Vec::new();
        for (j, group) in found.into_iter().filter(|(j, _)| !is_special(j)) {
            let curves = match self.twister.unobstructed_count {
                Some(count) if known == Known::LocallyGood => count,
                _ => Family::new(&self.twister, &j)?.map_or(Ok(0), |family| family.count())?,
            };
            if curves > 0 {
                entries.push(Entry {
                    j: self.tower.base.field.coefficients(&j)?,
                    group: Some(group),
                    curves,
                });
            }
        }
        entries.sort_by(|a, b| a.j.cmp(&b.j));
        Ok(entries)
    }
}
