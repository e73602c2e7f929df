//! The unit equations of a quadratic or cubic extension A/K, in the paper's smaller group.
//!
//! Both are equations in Gamma = { theta in A* : outside S, the ideal (theta) comes from K } / K*.
//! Write nu = theta^n / N(theta), for n = \[A : K\]; it depends only on the class of theta.
//!
//! - n = 2: by Hilbert's Theorem 90, nu runs through the S-units of norm 1. The equation says that
//!   1 - nu is an S-unit, that is, u = Tr(nu) - 2 is one.
//! - n = 3: the equation is Tr(theta) = 0. If theta has the characteristic polynomial X^3 + pX + q,
//!   then Tr(nu) = 3 and Tr(1/nu) = p^3/q^2 + 3.
//!
//! Gamma can exceed the image of the S-units of A, by classes of K that become principal in A. Those
//! have order n. So let T be primes that generate the n-part of the class group with S; then each
//! class in Gamma has a representative that is a unit outside S and T.

use super::relative_places::{Depths, finite_place, infinite_places};
use super::units::{UnitTest, used_generators};
use crate::equation::{Equation, Shape};
use crate::filter::Filter;
use crate::{Control, Result, Solved, candidates};
use rug::Integer;
use shafarevich_backend::matrix::{self, Rows};
use shafarevich_backend::{ClassGroup, Element, Error, Extension, Factored, PrimeIdeal, SUnits, check};

pub struct RelativeEquation<'a> {
    /// A/K, of degree 2 or 3 and unramified at the finite primes outside S.
    pub extension: &'a Extension,
    /// That of A.
    pub class_group: &'a ClassGroup,
    /// The units of K outside S and T.
    pub base_units: &'a SUnits,
    /// S.
    pub primes: &'a [Depths],
}

impl RelativeEquation<'_> {
    /// The distinct values of u for degree 2, or of p^3/q^2 for degree 3, over all solutions within
    /// the known bounds. Values from solutions beyond those bounds may be among them.
    pub fn solve(&self, control: &Control) -> Result<Solved<Element>> {
        let equation = self.equation()?;
        let base = self.extension.base();
        let filter = match equation.shape {
            Shape::NormOne => Filter::for_partner(&equation, base, &self.base_units.generators)?,
            _ => Filter::for_trace(&equation)?,
        };
        let (candidates, report) = candidates(&equation, &filter, control)?;

        let generators = used_generators(&equation.generators, &candidates, |used| {
            self.norm_one_elements(&equation, used)
        })?;
        let primes: Vec<PrimeIdeal> = self.primes.iter().map(|depths| depths.prime.clone()).collect();
        let is_unit = UnitTest::new(base, &primes)?;
        let (mut solutions, mut seen) = (Vec::new(), std::collections::HashSet::new());
        for exponents in &candidates {
            let nu = equation.field.power_product(&generators, exponents)?;
            let trace = self.extension.trace(&nu)?;
            let value = if equation.shape == Shape::NormOne {
                let u = base.sub(&trace, &2.into())?;
                is_unit.holds(&u)?.then_some(u)
            } else if trace == 3.into() {
                // Conversely, Tr(nu) = 3 makes the conjugates of theta, times cube roots of unity,
                // add up to zero. That is a solution too, with the same nu.
                Some(base.sub(&self.extension.trace(&equation.field.pow(&nu, -1)?)?, &trace)?)
            } else {
                None
            };
            solutions.extend(value.filter(|value| seen.insert(value.clone())));
        }
        Ok(Solved { solutions, report })
    }

    pub(crate) fn equation(&self) -> Result<Equation> {
        let above = self.base_units.primes.iter().map(|prime| self.extension.primes_above(prime));
        let above: Vec<Vec<PrimeIdeal>> = above.collect::<Result<_, _>>()?;
        let units = self.class_group.s_units(&above.concat())?;

        let (mut places, mut equalities, mut start) = (Vec::new(), Vec::new(), 0);
        for (prime, above) in self.base_units.primes.iter().zip(&above) {
            let positions = start..start + above.len();
            start = positions.end;
            match self.primes.iter().find(|depths| depths.prime == *prime) {
                Some(depths) => places.extend(finite_place(self.extension, depths, &units.primes, positions)),
                // At a prime of T the ideal must come from K.
                None => equalities.extend(positions.skip(1).map(|position| (position - 1, position))),
            }
        }
        let (infinite, is_galois) = (infinite_places(self.extension)?, self.is_galois()?);
        places.extend(infinite);

        let (basis, torsion_order) = self.gamma(&units, &equalities)?;
        let mut equation = Equation {
            shape: if self.extension.degree() == 2 { Shape::NormOne } else { Shape::TraceZero { is_galois } },
            field: self.extension.top().clone(),
            extension: Some(self.extension.clone()),
            generators: units.generators.combinations(&basis),
            torsion_order,
            valuations: basis
                .iter()
                .map(|row| matrix::combine(row, &units.valuations, units.primes.len()))
                .collect(),
            primes: units.primes,
            places,
            known_logarithms: Default::default(),
        };
        equation.reduce_basis()?;
        self.shrink_representatives(&mut equation)?;
        equation.expand_small_generators()?;
        Ok(equation)
    }

    /// Divides each generator by the unit of K that is nearest to the n-th root of its norm. That
    /// changes nothing in Gamma, and leaves the generator about as small as its class allows.
    fn shrink_representatives(&self, equation: &mut Equation) -> Result<()> {
        let (extension, degree) = (self.extension, self.extension.degree() as u32);
        let norms = self.base_units.exponents_of(&extension.norm_factored(&equation.generators)?)?;
        let inverse_root =
            |row: Vec<Integer>| row.into_iter().map(|e| -e.div_rem_round(degree.into()).0).collect();
        let factors =
            self.base_units.generators.combinations(&norms.into_iter().map(inverse_root).collect::<Rows>());
        let factors = extension.include_factored(&factors)?;
        for (row, added) in
            equation.valuations.iter_mut().zip(factors.valuations(&equation.field, &equation.primes)?)
        {
            row.iter_mut().zip(added).for_each(|(valuation, added)| *valuation += added);
        }
        equation.generators = equation.generators.times(&factors);
        equation.known_logarithms.take();
        Ok(())
    }

    /// Generators of Gamma on those of `units`, the last for its torsion, and the order of that.
    fn gamma(&self, units: &SUnits, equalities: &[(usize, usize)]) -> Result<(Rows, u32)> {
        let differences =
            |row: &Vec<Integer>| equalities.iter().map(|&(i, j)| row[i].clone() - &row[j]).collect();
        let subgroup = matrix::relations(&units.valuations.iter().map(differences).collect::<Rows>())?;

        let mut relations =
            units.exponents_of(&self.extension.include_factored(&self.base_units.generators)?)?;
        relations.push(units.torsion_relation());
        if !equalities.is_empty() {
            for relation in &mut relations {
                let inside = matrix::solve(&subgroup, relation, 0)?;
                *relation = inside.ok_or(Error::Check("a unit of the base field is not in Gamma"))?;
            }
        }
        // The torsion is cyclic: a quotient of two conjugates embeds it in the roots of unity.
        let (free, torsion): (Vec<_>, Vec<_>) =
            matrix::quotient(subgroup.len(), &relations)?.into_iter().partition(|f| f.order == 0);
        let has_right_shape =
            torsion.len() <= 1 && free.len() + equalities.len() + self.base_units.rank() == units.rank();
        check(has_right_shape, "Gamma has the wrong structure")?;
        let order = torsion.first().map_or(Some(1), |factor| factor.order.to_u32());
        let width = units.generators.len();
        let mut basis: Rows =
            free.iter().chain(&torsion).map(|f| matrix::combine(&f.generator, &subgroup, width)).collect();
        basis.resize(free.len() + 1, vec![Integer::new(); width]);
        Ok((basis, order.ok_or(Error::Check("Gamma has too much torsion"))?))
    }

    /// Whether the cubic is cyclic: whether the discriminant of its root is a square.
    fn is_galois(&self) -> Result<bool> {
        let (base, top) = (self.extension.base(), self.extension.top());
        if self.extension.degree() == 2 {
            return Ok(true);
        }
        let trace = self.extension.include(&self.extension.trace(self.extension.root())?)?;
        let centred = top.sub(&top.mul(self.extension.root(), &3.into())?, &trace)?;
        // With power sums s_k of an element of trace 0, the discriminant is s_2^3 / 2 - 3 s_3^2.
        let power_sum = |k| self.extension.trace(&top.pow(&centred, k)?);
        let first = base.div(&base.pow(&power_sum(2)?, 3)?, &2.into())?;
        let discriminant = base.sub(&first, &base.mul(&base.pow(&power_sum(3)?, 2)?, &3.into())?)?;
        Ok(base.nth_root(&discriminant, 2)?.is_some())
    }

    /// nu for each of `thetas`.
    fn norm_one_elements(&self, equation: &Equation, thetas: &Factored) -> Result<Vec<Element>> {
        let (extension, count) = (self.extension, thetas.len());
        let scaled = |scale: i64| -> Rows {
            matrix::identity(count)
                .into_iter()
                .map(|row| row.into_iter().map(|e| e * scale).collect())
                .collect()
        };
        let inverse_norms =
            extension.include_factored(&extension.norm_factored(thetas)?)?.combinations(&scaled(-1));
        let nus = thetas.combinations(&scaled(extension.degree() as i64)).times(&inverse_norms);
        Ok(nus.expand(&equation.field, &equation.primes)?)
    }
}
