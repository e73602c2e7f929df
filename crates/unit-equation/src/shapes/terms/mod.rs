//! A unit equation in three terms, whose unknown lies in one field: its group or coset, and its places.
//!
//! The equation says that three terms sum to zero. At a place of the base field, one term may be
//! much smaller than the others. Which one is the **branch**; at an infinite place, two branches can both
//! have a small positive level. The **ratio** rho of a branch is minus
//! the quotient of the other two terms, and the **level** measures how near rho is to 1:
//!
//! - at a finite place it is ord(rho - 1), in the local field of rho;
//! - at an infinite place, |rho - 1| / max(1, |rho|) <= 2^(-level/2) for the largest such level.
//!
//! The level is 0 where no branch has a positive one. It is the depth, counted in whole steps.

mod posing;
mod site;

pub(crate) use site::{Embedding, FiniteTerms, InfiniteTerms, Site, Terms};

use super::units::with_small_ones_expanded;
use crate::Result;
use crate::local::Completions;
use crate::problem::improving_steps;
use rug::Integer;
use shafarevich_backend::matrix::{Rows, combine, identity};
use shafarevich_backend::{Ball, ComplexBall, Extension, Factored, NumberField, PrimeIdeal};
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// Tr(theta) = 0 in a cubic extension. The terms are the conjugates of theta.
    TraceZero { is_galois: bool },
    /// lambda = theta / conjugate(theta) in a quadratic extension, with 1 - lambda a unit.
    NormOne,
    /// lambda in a group, with 1 - lambda in another. With `deepest_only`, only those solutions are
    /// wanted whose deepest place, over all three terms, is one where 1 - lambda is the small term.
    Pair { deepest_only: bool },
}

/// For each generator, a logarithm at each infinite place of its field.
pub(crate) struct ComplexLogarithms(Vec<Vec<ComplexBall>>);

impl ComplexLogarithms {
    pub fn at(&self, generator: usize, embedding: Embedding) -> ComplexBall {
        let logarithm = &self.0[generator][embedding.place];
        if embedding.conjugated { logarithm.conjugate() } else { logarithm.clone() }
    }

    /// For each generator, a logarithm of its ratio, without the sign.
    pub fn ratios(&self, branch: &InfiniteTerms) -> Vec<ComplexBall> {
        let ratio = |i| match branch.conjugate {
            Some(conjugate) => &self.at(i, branch.term) - &self.at(i, conjugate),
            None => self.at(i, branch.term),
        };
        (0..self.0.len()).map(ratio).collect()
    }

    /// For each generator, the mean log-modulus of the two large terms minus that of the small one.
    pub fn depths(&self, branch: &InfiniteTerms) -> Option<Vec<Ball>> {
        let (conjugate, small) = (branch.conjugate?, branch.small?);
        let depth = |row: &Vec<ComplexBall>| {
            (&row[branch.term.place].re + &row[conjugate.place].re).shifted(-1) - &row[small.place].re
        };
        Some(self.0.iter().map(depth).collect())
    }
}

pub(crate) struct Equation {
    pub shape: Shape,
    /// The field of the generators.
    pub field: NumberField,
    /// That field over the base field, unless the two are the same.
    pub extension: Option<Extension>,
    /// A basis modulo torsion, and then a generator of the torsion, which is cyclic. For a coset, its
    /// representative comes last.
    pub generators: Factored,
    pub is_coset: bool,
    pub torsion_order: u32,
    /// The generators are units outside these.
    pub primes: Vec<PrimeIdeal>,
    /// For each generator, its valuation at each of `primes`.
    pub valuations: Rows,
    pub places: Vec<Site>,
    pub completions: Arc<Completions>,
    /// The most accurate logarithms computed so far, with their accuracy.
    pub known_logarithms: RefCell<Option<(u32, Rc<ComplexLogarithms>)>>,
}

impl Equation {
    pub fn rank(&self) -> usize {
        self.generators.len() - 1 - usize::from(self.is_coset)
    }

    /// The logarithms of the generators, to within 2^-`accuracy`.
    pub fn logarithms(&self, accuracy: u32) -> Result<Rc<ComplexLogarithms>> {
        let mut known = self.known_logarithms.borrow_mut();
        if let Some((_, logarithms)) = known.as_ref().filter(|(known, _)| *known >= accuracy) {
            return Ok(Rc::clone(logarithms));
        }
        let logarithms = Rc::new(ComplexLogarithms(self.generators.logarithms(&self.field, accuracy)?));
        *known = Some((accuracy, Rc::clone(&logarithms)));
        Ok(logarithms)
    }

    /// For each generator, the valuation of its ratio.
    pub fn ratio_valuations(&self, branch: &FiniteTerms) -> Vec<Integer> {
        let valuation = |row: &Vec<Integer>| match branch.conjugate {
            Some(conjugate) => row[branch.prime].clone() - &row[conjugate],
            None => row[branch.prime].clone(),
        };
        self.valuations.iter().map(valuation).collect()
    }

    /// In the cubic shape, the linear form that is the level on this branch.
    pub fn level_form(&self, branch: &FiniteTerms) -> Option<Vec<Integer>> {
        let small = branch.small?;
        let scale = self.primes[branch.prime].ramification() / self.primes[small].ramification();
        Some(self.valuations.iter().map(|row| row[small].clone() * scale - &row[branch.prime]).collect())
    }

    /// Linear forms in the exponents, for one place. In the pair shapes the form is log |lambda|. In
    /// the cubic shape their values have a Euclidean norm of at most max(depth, log 2), whatever the
    /// branch. All are multiplied by the local degree.
    fn coordinates_at(&self, place: &Site, bits: u32) -> Result<Vec<Vec<Ball>>> {
        let (across, along): (Vec<Ball>, Option<Vec<Ball>>) = match &place.branches {
            Terms::Finite(branches) => {
                let (step, valuations) = (place.scale.step_with(bits), self.ratio_valuations(&branches[0]));
                let across: Vec<Ball> = valuations.iter().map(|v| &step * v).collect();
                let centred = |(level, across): (&Integer, &Ball)| &step * level + across.shifted(-1);
                let along =
                    self.level_form(&branches[0]).map(|form| form.iter().zip(&across).map(centred).collect());
                (across, along)
            }
            Terms::Infinite(branches) => {
                let (weight, logarithms) = (i64::from(place.scale.local_degree), self.logarithms(bits)?);
                let across = logarithms.ratios(&branches[0]).iter().map(|z| &z.re * weight).collect();
                (
                    across,
                    logarithms.depths(&branches[0]).map(|form| form.iter().map(|d| d * weight).collect()),
                )
            }
        };
        Ok(match along {
            None => vec![across],
            Some(along) if place.branch_count() == 1 => vec![along],
            Some(along) => {
                let scale = Ball::from(3).with_bits(bits).sqrt().shifted(-1);
                vec![along, across.iter().map(|value| value * &scale).collect()]
            }
        })
    }

    /// For each free generator, its coordinates at all places. The rows are independent.
    fn log_embedding(&self, accuracy: u32) -> Result<Vec<Vec<Ball>>> {
        let mut forms = Vec::new();
        for place in &self.places {
            forms.extend(self.coordinates_at(place, accuracy)?);
        }
        Ok((0..self.rank()).map(|i| forms.iter().map(|form| form[i].clone()).collect()).collect())
    }

    /// Multiplies out the generators that are small, since each later step pays for every factor.
    pub fn expand_small_generators(&mut self) -> Result<()> {
        self.generators =
            with_small_ones_expanded(&self.field, &self.generators, &self.primes, &self.valuations)?;
        self.known_logarithms.take();
        Ok(())
    }

    /// Changes to a basis of small heights, which makes every bound smaller.
    pub fn reduce_basis(&mut self) -> Result<()> {
        let mut is_reduced = self.rank() <= 1;
        while !is_reduced {
            let improvement = improving_steps(|accuracy| self.log_embedding(accuracy))?;
            let mut rows = improvement.rows;
            rows.extend(identity(self.generators.len()).drain(self.rank()..));
            self.generators = self.generators.combinations(&rows);
            self.valuations =
                rows.iter().map(|row| combine(row, &self.valuations, self.primes.len())).collect();
            self.known_logarithms.take();
            is_reduced = improvement.is_reduced;
        }
        Ok(())
    }
}
