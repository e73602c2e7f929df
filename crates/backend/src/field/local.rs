//! Questions about an element in the completion at one place.

use super::residue::{Reduction, character};
use super::{Element, Factored, NumberField, PrimeIdeal};
use crate::matrix::{Rows, combine};
use crate::pari::{self, Gen, gp};
use crate::{ComplexBall, Result, check};
use rug::Integer;

/// Classes in a product of cyclic groups.
pub struct UnitClasses {
    /// The orders of the factors, each above 1.
    pub orders: Vec<u32>,
    /// For each element, its coordinates, reduced modulo the orders.
    pub classes: Rows,
}

impl NumberField {
    /// The classes in (O / prime^`exponent`)* modulo `n`-th powers of the unit parts of `elements`,
    /// for a prime power n. The unit part divides by a power of one fixed uniformizer, so this is a
    /// homomorphism. The same arguments give the same generators of the factors.
    pub fn unit_classes(
        &self,
        elements: &Factored,
        prime: &PrimeIdeal,
        exponent: u32,
        n: u32,
    ) -> Result<UnitClasses> {
        let inverse_uniformizer = prime.inverse_uniformizer()?;
        let unit_part = |base: &Element| match self.valuation(base, prime)? {
            0 => Ok(base.clone()),
            valuation => self.mul(base, &self.pow(&inverse_uniformizer, valuation)?),
        };
        let units: Vec<Element> = elements.bases().iter().map(unit_part).collect::<Result<_>>()?;
        let (orders, of_bases) = match Integer::from(n).is_divisible(prime.p()) {
            true => self.wild_classes(&units, prime, exponent, n)?,
            false => self.tame_classes(&units, prime, n)?,
        };
        let reduced = |row: &Vec<Integer>| {
            combine(row, &of_bases, orders.len())
                .iter()
                .zip(&orders)
                .map(|(c, &order)| c.mod_u(order).into())
                .collect()
        };
        Ok(UnitClasses { classes: elements.exponents().iter().map(reduced).collect(), orders })
    }

    /// By the power residue symbol, which needs no discrete logarithm in a large field.
    fn tame_classes(&self, units: &[Element], prime: &PrimeIdeal, n: u32) -> Result<(Vec<u32>, Rows)> {
        let order = (prime.norm() - 1u32).gcd_u(n);
        if order == 1 {
            return Ok((Vec::new(), vec![Vec::new(); units.len()]));
        }
        let reduction = Reduction::new(self, prime)?;
        let residue = |unit: &Element| reduction.residue(unit);
        let residues: Vec<Gen> = units.iter().map(residue).collect::<Result<_>>()?;
        let values = character(&residue(&1.into())?, &prime.norm(), &residues, &order)?;
        Ok((vec![order.to_u32_wrapping()], values.into_iter().map(|value| vec![value]).collect()))
    }

    fn wild_classes(
        &self,
        units: &[Element],
        prime: &PrimeIdeal,
        exponent: u32,
        n: u32,
    ) -> Result<(Vec<u32>, Rows)> {
        // PARI 2.15.2 can work modulo n-th powers itself, but its `ideallog` then fails.
        pari::seed(1)?;
        let structure =
            gp!("idealstar", self.nf(), Self::factorization(std::slice::from_ref(prime), &[exponent]))?;
        let orders =
            gp!("_.cyc", &structure)?.integers()?.into_iter().map(|order| order.gcd_u(n).to_u32_wrapping());
        let class = |unit: &Element| gp!("ideallog", self.nf(), &unit.0, &structure)?.integers();
        Ok((orders.take_while(|&order| order > 1).collect(), units.iter().map(class).collect::<Result<_>>()?))
    }

    /// Whether the Hilbert symbol (a, b) at `prime` is 1.
    pub fn hilbert_symbol_is_trivial(&self, a: &Element, b: &Element, prime: &PrimeIdeal) -> Result<bool> {
        pari::seed(1)?;
        Ok(gp!("nfhilbert", self.nf(), &a.0, &b.0, &prime.data)?.small()? == 1)
    }

    /// For each real place, whether a nonzero element is negative there.
    pub fn negative_places(&self, a: &Element) -> Result<Vec<bool>> {
        let logarithms = Factored::from_elements(self, std::slice::from_ref(a))?.logarithms(self, 8)?;
        let is_negative = |logarithm: &ComplexBall| {
            let value = logarithm.exp().re;
            check(!value.contains_zero(), "a sign is undecided")?;
            Ok(value.is_negative())
        };
        logarithms[0][..self.real_places()].iter().map(is_negative).collect()
    }

    /// The minimal polynomial over F_p of the residue of an element that is integral at `prime`,
    /// constant term first, with coefficients from 0 to p - 1.
    pub fn residue_polynomial(&self, a: &Element, prime: &PrimeIdeal) -> Result<Vec<Integer>> {
        let residue = Reduction::new(self, prime)?.residue(a)?;
        gp!("Vecrev", gp!("lift", gp!("minpoly", residue)?)?)?.integers()
    }
}
