//! lambda + mu = 1, with lambda and mu in cosets of two finitely generated groups.
//!
//! The lattice holds the group that lambda's coset generates, with all roots of unity. Only the
//! branch where mu is small gives it conditions. That is enough: by the product formula for mu, the
//! depths on that branch add up to at least the height of lambda.

use super::units::{UnitTest, used_generators};
use crate::equation::{Embedding, Equation, FiniteBranch, InfiniteBranch, Locus, Place, Shape};
use crate::filter::Filter;
use crate::{Control, Result, Solved, candidates};
use rayon::prelude::*;
use rug::Integer;
use shafarevich_backend::matrix::{self, Rows};
use shafarevich_backend::{Element, Error, Factored, SUnits};

/// A coset of a subgroup of the S-units, as exponents on their generators.
#[derive(Clone, Debug)]
pub struct Coset {
    pub representative: Vec<Integer>,
    pub generators: Rows,
}

impl Coset {
    /// The valuation at prime `index` of `units`, if the whole coset shares it.
    fn known_valuation(&self, units: &SUnits, index: usize) -> Result<Option<i64>> {
        let valuation = |row: &Vec<Integer>| {
            row.iter().zip(&units.valuations).map(|(e, v)| e * &v[index]).sum::<Integer>()
        };
        if self.generators.iter().any(|row| valuation(row) != 0) {
            return Ok(None);
        }
        let small = valuation(&self.representative).to_i32().ok_or(Error::TooLarge("a valuation"))?;
        Ok(Some(small.into()))
    }

    /// A basis of the group that the coset and the roots of unity generate, with those last.
    fn hull(&self, units: &SUnits) -> Result<Rows> {
        let all = self.generators.iter().chain([&self.representative]);
        let mut basis =
            matrix::hermite_basis(&all.map(|row| row[..units.rank()].to_vec()).collect::<Rows>())?;
        basis.extend(matrix::identity(units.rank() + 1).pop());
        Ok(basis)
    }
}

pub struct PairEquation<'a> {
    /// A group that holds both cosets.
    pub units: &'a SUnits,
    pub lambda: Coset,
    pub mu: Coset,
    /// Asks only for the solutions in which mu is the small term at the deepest place: the place
    /// where the local degree times the logarithm of the largest term over the smallest is greatest.
    /// Every solution is one of those once its three terms are suitably ordered.
    pub deepest_only: bool,
}

impl PairEquation<'_> {
    /// S-units lambda for which 1 - lambda is an S-unit too. They include all that were asked for,
    /// and may include some from outside the cosets.
    pub fn solve(&self, control: &Control) -> Result<Solved<Element>> {
        let (field, equation) = (self.units.field(), self.equation()?);
        let partners = self.units.generators.combinations(&self.mu.hull(self.units)?);
        let Solved { solutions: candidates, report, advice } =
            candidates(&equation, &Filter::for_partner(&equation, field, &partners)?, control)?;

        let expand = |used: &Factored| Ok(used.expand(field, &equation.primes)?);
        let generators = used_generators(&equation.generators, &candidates, expand)?;
        let is_unit = UnitTest::new(field, &self.units.primes)?;
        let confirmed = |exponents: Vec<i64>| {
            control.proceed()?;
            let lambda = field.power_product(&generators, &exponents)?;
            Ok(is_unit.holds(&field.sub(&1.into(), &lambda)?)?.then_some(lambda))
        };
        let solutions =
            candidates.into_par_iter().map(confirmed).filter_map(Result::transpose).collect::<Result<_>>()?;
        Ok(Solved { solutions, report, advice })
    }

    pub(crate) fn equation(&self) -> Result<Equation> {
        let (units, field) = (self.units, self.units.field());
        let mut places = Vec::new();
        for (index, prime) in units.primes.iter().enumerate() {
            let branch = FiniteBranch { prime: index, conjugate: None, small: None, below: prime.clone() };
            let cap = self.mu.known_valuation(units, index)?.map(|valuation| valuation.max(0) as u32);
            let mut place = Place::finite(vec![branch], &units.primes, cap);
            place.known_valuation = self.lambda.known_valuation(units, index)?;
            places.push(place);
        }
        for place in 0..field.infinite_places() {
            let is_complex = place >= field.real_places();
            let locus = if is_complex { Locus::Plane } else { Locus::RealLine };
            let branch = InfiniteBranch {
                term: Embedding { place, conjugated: false },
                conjugate: None,
                small: None,
                locus,
            };
            places.push(Place::infinite(vec![branch], is_complex));
        }
        let basis = self.lambda.hull(units)?;
        let mut equation = Equation {
            shape: Shape::Pair { deepest_only: self.deepest_only },
            field: field.clone(),
            extension: None,
            generators: units.generators.combinations(&basis),
            torsion_order: units.torsion_order,
            primes: units.primes.clone(),
            valuations: basis
                .iter()
                .map(|row| matrix::combine(row, &units.valuations, units.primes.len()))
                .collect(),
            places,
            completions: Default::default(),
            known_logarithms: Default::default(),
        };
        equation.reduce_basis()?;
        equation.expand_small_generators()?;
        Ok(equation)
    }
}
