//! The unit equations of a quadratic or cubic extension A/K, in the paper's smaller group.
//!
//! Both are equations in Gamma = { theta in A* : outside S, the ideal (theta) comes from K } / K*.
//! Let n = \[A : K\].
//!
//! - n = 2: by Hilbert's Theorem 90, lambda = theta^2 / N(theta) runs through the S-units of norm 1. The
//!   equation says that 1 - lambda is an S-unit, that is, u = Tr(lambda) - 2 is one.
//! - n = 3: the equation is Tr(theta) = 0. If theta has the characteristic polynomial X^3 + pX + q,
//!   then p^3/q^2 depends only on its class.
//!
//! Gamma can exceed the image of the S-units of A, by classes of K that become principal in A. Those
//! have order n. So let T be primes that generate the n-part of the class group with S; then each
//! class in Gamma has a representative that is a unit outside S and T.

use super::relative_places::{Depths, finite_place, infinite_places};
use super::units::{ProjectivePowers, UnitTest, used_generators};
use crate::equation::{Equation, Shape};
use crate::filter::Filter;
use crate::{Control, Result, Solved, candidates};
use rug::Integer;
use shafarevich_backend::matrix::{self, Rows};
use shafarevich_backend::{ClassGroup, Element, Error, Extension, Factored, PrimeIdeal, SUnits, check};

const LOGARITHM_WORTH_SHRINKING: f64 = 60.0;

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

/// Primes of A at which every class of Gamma has a representative that is a unit.
struct Spared {
    primes: Vec<PrimeIdeal>,
    /// A basis of the base units that are units there.
    base_generators: Factored,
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
        let Solved { solutions: candidates, report, advice } = candidates(&equation, &filter, control)?;

        let field = &equation.field;
        let expand = |used: &Factored| Ok(used.expand(field, &equation.primes)?);
        let generators = used_generators(&equation.generators, &candidates, expand)?;
        let mut powers = ProjectivePowers::new(field, &generators)?;
        let primes: Vec<PrimeIdeal> = self.primes.iter().map(|depths| depths.prime.clone()).collect();
        let is_unit = UnitTest::new(base, &primes)?;
        let (mut solutions, mut seen) = (Vec::new(), std::collections::HashSet::new());
        for exponents in &candidates {
            let theta = powers.product(exponents)?;
            let value = match equation.shape {
                Shape::NormOne => self.quadratic_value(&theta, &is_unit)?,
                _ => self.cubic_value(&theta)?,
            };
            solutions.extend(value.filter(|value| seen.insert(value.clone())));
        }
        Ok(Solved { solutions, report, advice })
    }

    /// u, if `theta` is a solution.
    fn quadratic_value(&self, theta: &Element, is_unit: &UnitTest) -> Result<Option<Element>> {
        let (base, trace) = (self.extension.base(), self.extension.trace(theta)?);
        let u = base.sub(&base.div(&base.mul(&trace, &trace)?, &self.extension.norm(theta)?)?, &4.into())?;
        Ok(is_unit.holds(&u)?.then_some(u))
    }

    /// p^3/q^2, if `theta` is a solution.
    fn cubic_value(&self, theta: &Element) -> Result<Option<Element>> {
        let (extension, base, top) = (self.extension, self.extension.base(), self.extension.top());
        if !extension.trace(theta)?.is_zero() {
            return Ok(None);
        }
        // The traces of the square and of the cube are -2p and -3q.
        let square = top.mul(theta, theta)?;
        let (second, third) = (extension.trace(&square)?, extension.trace(&top.mul(&square, theta)?)?);
        let numerator = base.mul(&base.pow(&second, 3)?, &(-9).into())?;
        Ok(Some(base.div(&numerator, &base.mul(&base.mul(&third, &third)?, &8.into())?)?))
    }

    pub(crate) fn equation(&self) -> Result<Equation> {
        let above = self.base_units.primes.iter().map(|prime| self.extension.primes_above(prime));
        let above: Vec<Vec<PrimeIdeal>> = above.collect::<Result<_, _>>()?;
        let Spared { primes: spared, base_generators } = self.spared(&above);
        let all_above = above.concat();
        let needed: Vec<PrimeIdeal> =
            all_above.iter().filter(|prime| !spared.contains(prime)).cloned().collect();
        let units = self.class_group.s_units_with_plain_units(&needed)?;
        let valuations = units.generators.valuations(self.extension.top(), &all_above)?;

        let (mut places, mut equalities, mut start) = (Vec::new(), Vec::new(), 0);
        for (prime, above) in self.base_units.primes.iter().zip(&above) {
            let positions = start..start + above.len();
            start = positions.end;
            match self.primes.iter().find(|depths| depths.prime == *prime) {
                Some(depths) => places.extend(finite_place(self.extension, depths, &all_above, positions)),
                // At a prime of T the ideal must come from K.
                None => equalities.extend(positions.skip(1).map(|position| (position - 1, position))),
            }
        }
        let (infinite, is_galois) = (infinite_places(self.extension)?, self.is_galois()?);
        places.extend(infinite);

        let (basis, torsion_order) = self.gamma(&units, &valuations, &base_generators, &equalities)?;
        let mut equation = Equation {
            shape: if self.extension.degree() == 2 { Shape::NormOne } else { Shape::TraceZero { is_galois } },
            field: self.extension.top().clone(),
            extension: Some(self.extension.clone()),
            generators: units.generators.combinations(&basis),
            torsion_order,
            valuations: basis.iter().map(|row| matrix::combine(row, &valuations, all_above.len())).collect(),
            primes: all_above,
            places,
            known_logarithms: Default::default(),
        };
        equation.reduce_basis()?;
        if equation.generators.largest_logarithm(&equation.field)? > LOGARITHM_WORTH_SHRINKING {
            self.shrink_representatives(&mut equation)?;
        }
        equation.expand_small_generators()?;
        Ok(equation)
    }

    /// Suppose that one generator of the base units is a uniformizer at a prime of S and a unit at all others,
    /// and that the other generators are units there. Its powers clear any valuation at an unramified prime
    /// above, so Gamma needs no generator for that prime.
    fn spared(&self, above: &[Vec<PrimeIdeal>]) -> Spared {
        let SUnits { primes, valuations, generators, .. } = self.base_units;
        let (mut spared, mut kept) = (Vec::new(), Vec::new());
        for (position, row) in valuations.iter().enumerate() {
            let support: Vec<usize> = (0..row.len()).filter(|&index| row[index] != 0).collect();
            let mut unramified = None;
            if let [index] = support[..] {
                let is_alone = valuations.iter().filter(|other| other[index] != 0).count() == 1;
                let is_in_s = self.primes.iter().any(|depths| depths.prime == primes[index]);
                if *row[index].as_abs() == 1 && is_alone && is_in_s {
                    unramified = above[index]
                        .iter()
                        .rfind(|prime| prime.ramification() == primes[index].ramification());
                }
            }
            match unramified {
                Some(prime) => spared.push(prime.clone()),
                None => kept.push(position),
            }
        }
        Spared { primes: spared, base_generators: generators.selection(&kept) }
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
    fn gamma(
        &self,
        units: &SUnits,
        valuations: &Rows,
        base: &Factored,
        equalities: &[(usize, usize)],
    ) -> Result<(Rows, u32)> {
        let differences =
            |row: &Vec<Integer>| equalities.iter().map(|&(i, j)| row[i].clone() - &row[j]).collect();
        let subgroup = matrix::relations(&valuations.iter().map(differences).collect::<Rows>())?;

        let mut relations = units.exponents_of(&self.extension.include_factored(base)?)?;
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
            torsion.len() <= 1 && free.len() + equalities.len() + base.len() == units.generators.len();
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
}
