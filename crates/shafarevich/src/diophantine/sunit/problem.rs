//! From a x + b y = 1 to the solver's lambda + mu = 1, and back.
//!
//! The three terms a x, b y and -1 add up to zero. At the deepest place one of them is the small one,
//! and the solver is much faster when it is told which. So there are three equations, one for each
//! term; when a and b are S-units they are the same equation.

use crate::base::{Base, Trust};
use crate::certificate::field_line;
use crate::element::Coefficients;
use crate::error::Result;
use crate::run::{EquationReport, Record, Task};
use parking_lot::Mutex;
use rayon::prelude::*;
use rug::Integer;
use shafarevich_backend::matrix::{self, Rows};
use shafarevich_backend::{Element as Number, Factored, NumberField, PrimeIdeal, SUnits};
use shafarevich_unit_equation::{Control, Coset, PairEquation};
use std::collections::HashSet;

pub(super) enum Domain {
    SUnits(Vec<PrimeIdeal>),
    Subgroups([Vec<Number>; 2]),
}

/// A part of the solutions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Case {
    /// All of them, from those where b y is small and the symmetry between the three terms.
    Symmetric,
    /// Those where, at the deepest place, the small term is a x, b y or -1.
    Small(Term),
    /// All of them, with the lattice on one side, for groups that differ.
    Whole,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Term {
    X,
    Y,
    One,
}

impl Term {
    fn name(self) -> &'static str {
        match self {
            Self::X => "x",
            Self::Y => "y",
            Self::One => "1",
        }
    }
}

impl Task for Case {
    fn key(&self) -> String {
        match self {
            Self::Symmetric | Self::Whole => "all".into(),
            Self::Small(term) => format!("small-{}", term.name()),
        }
    }
}

pub(super) struct Problem {
    base: Base,
    coefficients: [Number; 2],
    /// The units outside all the primes that occur.
    pub units: SUnits,
    /// Where a x and b y lie.
    pub cosets: [Coset; 2],
    /// For S-units, the primes that occur and are not in S.
    outside: Option<Vec<PrimeIdeal>>,
}

impl Problem {
    pub fn new(base: Base, coefficients: [Number; 2], domain: Domain) -> Result<Self> {
        let field = base.arithmetic();
        let (mut primes, given) = match &domain {
            Domain::SUnits(primes) => (primes.clone(), Vec::new()),
            Domain::Subgroups(groups) => (Vec::new(), groups.concat()),
        };
        let inside = primes.len();
        for number in coefficients.iter().chain(&given) {
            let new: Vec<PrimeIdeal> =
                field.support(number)?.into_iter().filter(|prime| !primes.contains(prime)).collect();
            primes.extend(new);
        }
        let units = base.class_group.s_units(&primes)?.reduced()?;
        let exponents = |numbers: &[Number]| units.exponents_of(&Factored::from_elements(field, numbers)?);
        let (groups, outside) = match &domain {
            Domain::Subgroups([first, second]) => ([exponents(first)?, exponents(second)?], None),
            Domain::SUnits(_) => {
                let valuations: Rows =
                    units.valuations[..units.rank()].iter().map(|row| row[inside..].to_vec()).collect();
                let free = matrix::hermite_basis(&matrix::relations(&valuations)?)?;
                let mut group = Rows::from_iter(matrix::identity(units.rank() + 1).pop());
                group.extend(free.into_iter().map(|row| [row, vec![Integer::new()]].concat()));
                ([group.clone(), group], Some(primes[inside..].to_vec()))
            }
        };
        let mut representatives = exponents(&coefficients)?.into_iter();
        let cosets = groups.map(|generators| Coset {
            representative: representatives.next().unwrap_or_default(),
            generators,
        });
        Ok(Self { base, coefficients, units, cosets, outside })
    }

    pub fn field(&self) -> &NumberField {
        self.base.arithmetic()
    }

    pub fn cases(&self) -> Vec<Case> {
        match self.outside.as_deref() {
            None => vec![Case::Whole],
            Some([]) => vec![Case::Symmetric],
            Some(_) => [Term::X, Term::Y, Term::One].map(Case::Small).to_vec(),
        }
    }

    /// The exponents of x (side 0) or y (side 1) on its generators, if it lies in its group.
    pub fn exponents(&self, side: usize, value: &Number) -> Result<Option<Vec<Integer>>> {
        let own =
            self.units.exponents_of(&Factored::from_elements(self.field(), std::slice::from_ref(value))?)?;
        let mut rows = self.cosets[side].generators.clone();
        rows.push(self.units.torsion_relation());
        let mut exponents = matrix::solve(&rows, &own[0], 0)?;
        if let Some(exponents) = &mut exponents {
            exponents.pop();
            if self.outside.is_some() {
                exponents[0] = exponents[0].mod_u(self.units.torsion_order).into();
            }
        }
        Ok(exponents)
    }

    fn contains(&self, side: usize, value: &Number) -> Result<bool> {
        Ok(match &self.outside {
            Some(outside) => self.field().valuations(value, outside)?.iter().all(|&valuation| valuation == 0),
            None => self.exponents(side, value)?.is_some(),
        })
    }

    pub fn solve(&self, case: Case, control: &Control) -> Result<Record<Vec<[Coefficients; 2]>>> {
        let (field, [first, second]) = (self.field(), self.cosets.clone());
        let small = match case {
            Case::Small(term) => term,
            Case::Whole if first.generators.len() > second.generators.len() => Term::X,
            _ => Term::Y,
        };
        // The solver's mu = 1 - lambda is the small term. For -1, divide the equation by a x.
        let (lambda, mu) = match small {
            Term::Y => (first, second),
            Term::X => (second, first),
            Term::One => {
                let inverse: Vec<Integer> = first.representative.iter().map(|e| -e.clone()).collect();
                let representative =
                    second.representative.iter().zip(&inverse).map(|(b, a)| b.clone() + a).collect();
                (Coset { representative, ..second }, Coset { representative: inverse, ..first })
            }
        };
        let solved = PairEquation { units: &self.units, lambda, mu, deepest_only: case != Case::Whole }
            .solve(control)?;

        let orbits = Orbits::default();
        let pairs = |lambda: Number| {
            control.proceed()?;
            let mu = field.sub(&1.into(), &lambda)?;
            let terms = match (case, small) {
                (Case::Symmetric, _) => orbits.expand(field, lambda, mu)?,
                (_, Term::Y) => vec![lambda],
                (_, Term::X) => vec![mu],
                (_, Term::One) => vec![field.pow(&mu, -1)?],
            };
            terms.iter().filter_map(|term| self.pair(term).transpose()).collect::<Result<Vec<_>>>()
        };
        let mut report = EquationReport::new(field, &solved);
        let found: Vec<Vec<_>> = solved.solutions.into_par_iter().map(pairs).collect::<Result<_>>()?;
        let mut pairs = Vec::with_capacity(found.iter().map(Vec::len).sum());
        pairs.extend(found.into_iter().flatten());
        pairs.par_sort_unstable();
        pairs.dedup();
        report.solutions = pairs.len();
        let mut line = None;
        if let Some(advice) = &solved.advice {
            line.insert(field_line(&self.base.field, None, Some(advice))?)["small"] = small.name().into();
        }
        Ok(Record { report: Some(report), line, ..Record::new(pairs, Trust::default()) })
    }

    /// The solution with a x = `term`, if x and y lie in their groups.
    fn pair(&self, term: &Number) -> Result<Option<[Coefficients; 2]>> {
        let (field, [a, b]) = (self.field(), &self.coefficients);
        let (x, y) = (field.div(term, a)?, field.div(&field.sub(&1.into(), term)?, b)?);
        if !(self.contains(0, &x)? && self.contains(1, &y)?) {
            return Ok(None);
        }
        Ok(Some([self.base.field.coefficients(&x)?, self.base.field.coefficients(&y)?]))
    }
}

/// The orbits of solutions, under permuting the three terms, that have been met.
#[derive(Default)]
struct Orbits(Mutex<HashSet<Number>>);

impl Orbits {
    /// The six values of lambda in the orbit of lambda + mu = 1, or none if that orbit was met before.
    fn expand(&self, field: &NumberField, lambda: Number, mu: Number) -> Result<Vec<Number>> {
        let complement = |value: &Number| field.sub(&1.into(), value);
        // Permuting the terms keeps (1 - lambda mu)^3 / (lambda mu)^2, and nothing else does.
        let product = field.mul(&lambda, &mu)?;
        let invariant = field.div(&field.pow(&complement(&product)?, 3)?, &field.pow(&product, 2)?)?;
        if !self.0.lock().insert(invariant) {
            return Ok(Vec::new());
        }
        let (over_lambda, over_mu) = (field.pow(&lambda, -1)?, field.pow(&mu, -1)?);
        Ok(vec![complement(&over_lambda)?, complement(&over_mu)?, over_lambda, over_mu, lambda, mu])
    }
}
