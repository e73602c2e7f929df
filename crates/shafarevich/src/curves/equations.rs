//! The unit equation of each 2-division field, and the j-invariants of its solutions.
//!
//! Let S' be S with the primes above 2. For a curve y^2 = f(x) with good reduction outside S, the
//! differences of the roots of f have equal valuations at each prime outside S'. That gives:
//!
//! - f splits: lambda + mu = 1 in S'-units of K, and j = 256 (1 - lambda mu)^3 / (lambda mu)^2;
//! - f has one root: lambda has norm 1 in K(sqrt d), and j = 256 (u + 1)^3 / u for u = Tr(lambda) - 2;
//! - f is irreducible, with a root e: theta = 1/f'(e) has trace 0, and j = -256 p^3 / q^2.
//!
//! At a prime with depth t > 0, v(j) = 8 v(2) - 2t. So t <= 4 v(2) at a prime above 2 outside S.
//! Conversely, inertia at an odd prime outside S fixes the 2-torsion, so some twist is good there.

use super::twists::Twister;
use super::two_isogeny::{SPECIAL_POINTS, closure, j_invariant};
use crate::base::{Base, Trust, Used};
use crate::element::Coefficients;
use crate::error::{Error, Result};
use crate::extensions::Group;
use crate::extensions::square_classes::Class;
use crate::extensions::tower::Tower;
use crate::run::{EquationReport, Record, Task};
use serde::{Deserialize, Serialize};
use shafarevich_backend::{ClassGroup, Element as Number, Extension, PrimeIdeal, SUnits, matrix};
use shafarevich_unit_equation::{Control, Coset, PairEquation, RelativeEquation, Solved};
use std::collections::HashMap;
use std::sync::Arc;

/// Finding the cubic fields with the discriminant class `.0`.
#[derive(Clone, Copy)]
pub(super) struct ResolventTask(pub Class);

impl Task for ResolventTask {
    fn key(&self) -> String {
        format!("cubic-{}", self.0)
    }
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

impl Task for Equation {
    fn key(&self) -> String {
        match *self {
            Self::Split => "split".into(),
            Self::Quadratic { d, closed: true } => format!("quadratic-{d}"),
            Self::Quadratic { d, closed: false } => format!("quadratic-only-{d}"),
            Self::Cubic { d, index } => format!("{}-{index}", ResolventTask(d).key()),
        }
    }
}

/// A j-invariant that has curves.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Entry {
    pub j: Coefficients,
    /// The group of the 2-division field; `None` for 0 and 1728, where it depends on the twist.
    #[serde(with = "group_name")]
    pub group: Option<Group>,
    pub curves: u128,
}

mod group_name {
    use crate::extensions::Group;
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

    pub fn serialize<S: Serializer>(group: &Option<Group>, serializer: S) -> Result<S::Ok, S::Error> {
        group.map(|group| group.to_string()).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Group>, D::Error> {
        Option::<String>::deserialize(deserializer)?
            .map(|name| name.parse().map_err(de::Error::custom))
            .transpose()
    }
}

pub(super) fn is_special(j: &Number) -> bool {
    j.is_zero() || *j == 1728.into()
}

/// What all the equations of one (K, S) share.
pub(super) struct Equations {
    pub tower: Tower,
    pub twister: Arc<Twister>,
    /// S', each prime with any bound on its depth.
    primes: Vec<(PrimeIdeal, Option<u32>)>,
    /// The units outside S' and outside primes that complete the class group modulo sixth powers.
    units: SUnits,
    /// The primes where the reduction must be multiplicative.
    multiplicative: Vec<PrimeIdeal>,
    /// 0, 1728 and what is 2-isogenous to them. No equation is needed to find these.
    pub special: HashMap<Number, Group>,
}

impl Equations {
    pub fn new(base: Base, primes: &[PrimeIdeal], conductor: Option<&[u32]>) -> Result<Self> {
        let with_two = base.with_primes_above(primes, &[2])?;
        let exponent =
            |index: usize| if index < primes.len() { conductor.map(|c| c[index]) } else { Some(0) };
        let multiplicative: Vec<PrimeIdeal> =
            (0..primes.len()).filter(|&i| exponent(i) == Some(1)).map(|i| primes[i].clone()).collect();
        // A Tate curve has a point of order 2, so its cubic is not totally ramified.
        let can_ramify = |prime: &&PrimeIdeal| *prime.p() == 3 || !multiplicative.contains(prime);
        let tower = Tower::new(base.clone(), primes, with_two.iter().filter(can_ramify).cloned().collect())?;

        // At an odd prime, a pole of j allows a conductor exponent of at most 2.
        let cap = |(index, prime): (usize, &PrimeIdeal)| match (*prime.p() == 2, exponent(index)) {
            (true, Some(0)) => (prime.clone(), Some(4 * prime.ramification())),
            (false, Some(3..)) => (prime.clone(), Some(0)),
            _ => (prime.clone(), None),
        };
        let group = &base.class_group;
        Ok(Self {
            tower,
            primes: with_two.iter().enumerate().map(cap).collect(),
            units: group
                .s_units(&[with_two.clone(), group.completing_primes(&with_two, 6)?].concat())?
                .reduced()?,
            multiplicative,
            special: closure(base.arithmetic(), SPECIAL_POINTS.map(Number::from).to_vec())?,
            twister: Arc::new(Twister::new(base, primes, conductor)?),
        })
    }

    /// S'.
    pub fn primes(&self) -> Vec<PrimeIdeal> {
        self.primes.iter().map(|(prime, _)| prime.clone()).collect()
    }

    pub fn find_cubic_fields(&self, d: Class) -> Result<Record<()>> {
        let resolvent = self.tower.resolvent(d)?;
        Ok(Record { follow_ups: resolvent.count(), ..Record::new((), resolvent.trust.clone()) })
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
        let entries = self.entries(solved.solutions.iter().map(j).collect::<Result<_>>()?, Twister::count)?;
        Ok(Record {
            report: Some(EquationReport::new(field, &solved)),
            ..Record::new(entries, Trust::default())
        })
    }

    fn solve_quadratic(&self, d: Class, closed: bool, control: &Control) -> Result<Record<Vec<Entry>>> {
        let (field, quadratic) = (self.tower.base.arithmetic(), self.tower.quadratic(d)?);
        let solved = self.solve_relative(&quadratic.extension, &quadratic.class_group, control)?;
        let points: Vec<Number> =
            solved.solutions.iter().map(|u| field.mul(u, &16.into())).collect::<Result<_, _>>()?;
        let entries = if closed {
            let mut found = closure(field, points)?;
            found.retain(|j, _| !self.special.contains_key(j));
            self.entries(found, Twister::count_unobstructed)?
        } else {
            let found = points.iter().map(|h| Ok((j_invariant(field, h)?, Group::C2)));
            self.entries(found.collect::<Result<_>>()?, Twister::count)?
        };
        let report = Some(EquationReport::new(quadratic.extension.top(), &solved));
        Ok(Record { report, ..Record::new(entries, quadratic.trust(&self.tower.base)?) })
    }

    fn solve_cubic(&self, d: Class, index: u64, control: &Control) -> Result<Record<Vec<Entry>>> {
        let (base, resolvent) = (&self.tower.base, self.tower.resolvent(d)?);
        let fields = resolvent.fields.as_ref().filter(|fields| index < fields.count());
        let extension = self
            .tower
            .cubic(&fields.ok_or_else(|| Error::internal("a cubic field is missing"))?.polynomial(index)?)?;
        for prime in &self.multiplicative {
            if extension.primes_above(prime)?.len() == 1 {
                return Ok(Record::new(Vec::new(), Trust::default()));
            }
        }
        let class_group = ClassGroup::new(extension.top())?;
        let solved = self.solve_relative(&extension, &class_group, control)?;
        let group = if d == 0 { Group::C3 } else { Group::S3 };
        let found =
            solved.solutions.iter().map(|ratio| Ok((base.arithmetic().mul(ratio, &(-256).into())?, group)));
        let entries = self.entries(found.collect::<Result<_>>()?, Twister::count_unobstructed)?;
        Ok(Record {
            report: Some(EquationReport::new(extension.top(), &solved)),
            ..Record::new(entries, base.trust(&class_group, Used::Units)?)
        })
    }

    fn solve_relative(
        &self,
        extension: &Extension,
        class_group: &ClassGroup,
        control: &Control,
    ) -> Result<Solved<Number>> {
        Ok(RelativeEquation { extension, class_group, base_units: &self.units, primes: &self.primes }
            .solve(control)?)
    }

    /// Those of `found`, other than 0 and 1728, that have curves; in a fixed order.
    pub fn entries(
        &self,
        found: HashMap<Number, Group>,
        count: fn(&Arc<Twister>, &Number) -> Result<u128>,
    ) -> Result<Vec<Entry>> {
        let mut entries = Vec::new();
        for (j, group) in found.into_iter().filter(|(j, _)| !is_special(j)) {
            let curves = count(&self.twister, &j)?;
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
