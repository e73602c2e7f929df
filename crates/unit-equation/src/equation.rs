//! A unit equation as the engine sees it: a finitely generated group, and its places.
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

use crate::Result;
use crate::lattice::reduce_large;
use crate::local::Completions;
use rug::Integer;
use shafarevich_backend::matrix::{Rows, combine, identity};
use shafarevich_backend::{Ball, ComplexBall, Error, Extension, Factored, NumberField, PrimeIdeal};
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

/// Generators with smaller logarithms are cheaper multiplied out than factored.
const SMALL_LOGARITHM: f64 = 1500.0;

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

/// An embedding of the generators' field.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Embedding {
    pub place: usize,
    pub conjugated: bool,
}

/// Where the ratio of an infinite branch lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Locus {
    RealLine,
    UnitCircle,
    Plane,
}

/// Up to sign the ratio is `term / conjugate`, or `term` alone.
#[derive(Clone, Debug)]
pub(crate) struct InfiniteBranch {
    pub term: Embedding,
    pub conjugate: Option<Embedding>,
    /// The small term, if the group knows it: in the cubic shape.
    pub small: Option<Embedding>,
    pub locus: Locus,
}

/// As [`InfiniteBranch`], with positions in [`Equation::primes`]. The ratio lies in the completion at
/// `prime`, and `conjugate` is `prime` again if that completion holds both conjugates.
#[derive(Clone, Debug)]
pub(crate) struct FiniteBranch {
    pub prime: usize,
    pub conjugate: Option<usize>,
    pub small: Option<usize>,
    /// The prime of the base field.
    pub below: PrimeIdeal,
}

#[derive(Clone, Debug)]
pub(crate) enum Branches {
    Finite(Vec<FiniteBranch>),
    Infinite(Vec<InfiniteBranch>),
}

/// A place of the base field that has a branch.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub branches: Branches,
    pub local_degree: u32,
    /// One level is a factor of the `root`-th root of `radix`.
    radix: Integer,
    root: u32,
    step: Ball,
    /// Only the solutions with a level from `floor` to `cap` are wanted.
    pub floor: u32,
    pub cap: Option<u32>,
    /// The valuation of the ratio, if all solutions share it.
    pub known_valuation: Option<i64>,
}

fn step(radix: &Integer, root: u32, local_degree: u32, bits: u32) -> Ball {
    Ball::from(radix).with_bits(bits).log() * i64::from(local_degree) / i64::from(root)
}

impl Place {
    pub fn finite(branches: Vec<FiniteBranch>, primes: &[PrimeIdeal], cap: Option<u32>) -> Self {
        let (local_degree, prime) = (branches[0].below.local_degree(), &primes[branches[0].prime]);
        let (radix, root) = (prime.p().clone(), prime.ramification());
        Self {
            branches: Branches::Finite(branches),
            local_degree,
            step: step(&radix, root, local_degree, 64),
            radix,
            root,
            floor: 0,
            cap,
            known_valuation: None,
        }
    }

    pub fn infinite(branches: Vec<InfiniteBranch>, is_complex: bool) -> Self {
        let (branches, local_degree) = (Branches::Infinite(branches), 1 + u32::from(is_complex));
        let step = step(&2.into(), 2, local_degree, 64);
        Self {
            branches,
            local_degree,
            step,
            radix: 2.into(),
            root: 2,
            floor: 0,
            cap: None,
            known_valuation: None,
        }
    }

    /// The depth of one level, as a logarithm, times the local degree.
    pub fn step(&self) -> &Ball {
        &self.step
    }

    fn step_with(&self, bits: u32) -> Ball {
        if bits <= 64 { self.step.clone() } else { step(&self.radix, self.root, self.local_degree, bits) }
    }

    pub fn is_finite(&self) -> bool {
        matches!(self.branches, Branches::Finite(_))
    }

    pub fn branch_count(&self) -> usize {
        match &self.branches {
            Branches::Finite(branches) => branches.len(),
            Branches::Infinite(branches) => branches.len(),
        }
    }
}

/// For each generator, a logarithm at each infinite place of its field.
pub(crate) struct ComplexLogarithms(Vec<Vec<ComplexBall>>);

impl ComplexLogarithms {
    pub fn at(&self, generator: usize, embedding: Embedding) -> ComplexBall {
        let logarithm = &self.0[generator][embedding.place];
        if embedding.conjugated { logarithm.conjugate() } else { logarithm.clone() }
    }

    /// For each generator, a logarithm of its ratio, without the sign.
    pub fn ratios(&self, branch: &InfiniteBranch) -> Vec<ComplexBall> {
        let ratio = |i| match branch.conjugate {
            Some(conjugate) => &self.at(i, branch.term) - &self.at(i, conjugate),
            None => self.at(i, branch.term),
        };
        (0..self.0.len()).map(ratio).collect()
    }

    /// For each generator, the mean log-modulus of the two large terms minus that of the small one.
    pub fn depths(&self, branch: &InfiniteBranch) -> Option<Vec<Ball>> {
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
    /// A basis modulo torsion, and then a generator of the torsion, which is cyclic.
    pub generators: Factored,
    pub torsion_order: u32,
    /// The generators are units outside these.
    pub primes: Vec<PrimeIdeal>,
    /// For each generator, its valuation at each of `primes`.
    pub valuations: Rows,
    pub places: Vec<Place>,
    pub completions: Arc<Completions>,
    /// The most accurate logarithms computed so far, with their accuracy.
    pub known_logarithms: RefCell<Option<(u32, Rc<ComplexLogarithms>)>>,
}

impl Equation {
    pub fn rank(&self) -> usize {
        self.generators.len() - 1
    }

    pub fn base_degree(&self) -> usize {
        self.extension.as_ref().map_or(&self.field, Extension::base).degree()
    }

    /// The degree over Q of the field that the ratios generate.
    pub fn ratio_degree(&self) -> usize {
        self.field.degree() * if self.shape == (Shape::TraceZero { is_galois: false }) { 2 } else { 1 }
    }

    /// Whether the ratio is minus the quotient of two conjugates.
    pub fn ratio_has_sign(&self) -> bool {
        matches!(self.shape, Shape::TraceZero { .. })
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
    pub fn ratio_valuations(&self, branch: &FiniteBranch) -> Vec<Integer> {
        let valuation = |row: &Vec<Integer>| match branch.conjugate {
            Some(conjugate) => row[branch.prime].clone() - &row[conjugate],
            None => row[branch.prime].clone(),
        };
        self.valuations.iter().map(valuation).collect()
    }

    /// In the cubic shape, the linear form that is the level on this branch.
    pub fn level_form(&self, branch: &FiniteBranch) -> Option<Vec<Integer>> {
        let small = branch.small?;
        let scale = self.primes[branch.prime].ramification() / self.primes[small].ramification();
        Some(self.valuations.iter().map(|row| row[small].clone() * scale - &row[branch.prime]).collect())
    }

    /// Linear forms in the exponents, for one place. In the pair shapes the form is log |lambda|. In
    /// the cubic shape their values have a Euclidean norm of at most max(depth, log 2), whatever the
    /// branch. All are multiplied by the local degree.
    pub fn coordinates(&self, place: &Place, bits: u32) -> Result<Vec<Vec<Ball>>> {
        let (across, along): (Vec<Ball>, Option<Vec<Ball>>) = match &place.branches {
            Branches::Finite(branches) => {
                let (step, valuations) = (place.step_with(bits), self.ratio_valuations(&branches[0]));
                let across: Vec<Ball> = valuations.iter().map(|v| &step * v).collect();
                let centred = |(level, across): (&Integer, &Ball)| &step * level + across.shifted(-1);
                let along =
                    self.level_form(&branches[0]).map(|form| form.iter().zip(&across).map(centred).collect());
                (across, along)
            }
            Branches::Infinite(branches) => {
                let (weight, logarithms) = (i64::from(place.local_degree), self.logarithms(bits)?);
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

    /// For each free generator, its [`Equation::coordinates`] at all places. The rows are independent.
    pub fn log_embedding(&self, accuracy: u32) -> Result<Vec<Vec<Ball>>> {
        let mut forms = Vec::new();
        for place in &self.places {
            forms.extend(self.coordinates(place, accuracy)?);
        }
        Ok((0..self.rank()).map(|i| forms.iter().map(|form| form[i].clone()).collect()).collect())
    }

    /// Multiplies out the generators that are small, since each later step pays for every factor.
    pub fn expand_small_generators(&mut self) -> Result<()> {
        let logarithms = self.generators.logarithms(&self.field, 64)?;
        let is_small = |i: &usize| {
            let finite = self.valuations[*i]
                .iter()
                .zip(&self.primes)
                .map(|(v, prime)| v.to_f64().abs() * prime.p().to_f64().ln());
            logarithms[*i].iter().map(|z| z.re.abs().upper()).fold(0.0, f64::max) + finite.sum::<f64>()
                < SMALL_LOGARITHM
        };
        let small: Vec<usize> = (0..self.generators.len()).filter(is_small).collect();
        let mut products: Vec<_> = (0..self.generators.len()).map(|i| self.generators.product(i)).collect();
        for (&i, element) in
            small.iter().zip(self.generators.selection(&small).expand(&self.field, &self.primes)?)
        {
            products[i] = vec![(element, 1.into())];
        }
        self.generators = Factored::from_products(&self.field, products)?;
        self.known_logarithms.take();
        Ok(())
    }

    /// Changes to a basis of small heights, which makes every bound smaller.
    pub fn reduce_basis(&mut self) -> Result<()> {
        while self.rank() > 1 && !self.improve_basis()? {}
        Ok(())
    }

    /// Returns whether the basis is now reduced. LLL also keeps its steps small, so it stops short
    /// if they come near the scale of the logarithms.
    fn improve_basis(&mut self) -> Result<bool> {
        let mut embedding = self.log_embedding(64)?;
        let size =
            embedding.iter().flatten().map(|value| value.abs().upper()).fold(1.0, f64::max).log2() as u32;
        if size > 16 {
            embedding = self.log_embedding(32 + 2 * size)?;
        }
        let mut rows = identity(self.rank());
        for (row, vector) in rows.iter_mut().zip(&embedding) {
            for value in vector {
                let scaled = value.shifted((20 + size).into()).round();
                row.push(scaled.ok_or(Error::Check("a logarithm is too inexact"))?);
            }
        }
        let shifts = vec![0; rows[0].len()];
        reduce_large(&mut rows, &shifts);
        for row in &mut rows {
            row.truncate(self.rank());
        }
        let is_reduced = rows.iter().flatten().all(|step| step.significant_bits() < 12 + size);
        rows.extend(identity(self.rank() + 1).pop());
        self.generators = self.generators.combinations(&rows);
        self.valuations = rows.iter().map(|row| combine(row, &self.valuations, self.primes.len())).collect();
        self.known_logarithms.take();
        Ok(is_reduced)
    }
}
