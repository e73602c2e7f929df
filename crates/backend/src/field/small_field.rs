//! Discrete logarithms in a finite field so small that listing its units is the quickest way.

use crate::{Error, Result};
use rug::Integer;

const MOST_ELEMENTS: u32 = 1 << 10;

/// F_p\[x\] modulo a monic irreducible polynomial. An element is its coefficients, constant term first.
pub(super) struct SmallField {
    p: u32,
    /// x^degree, on the lower powers.
    top_power: Vec<u32>,
    size: u32,
}

impl SmallField {
    /// `None` if the field is too large.
    pub fn new(p: &Integer, polynomial: &[Integer]) -> Option<Self> {
        let (p, degree) = (p.to_u32()?, polynomial.len() - 1);
        let size = p.checked_pow(degree as u32).filter(|&size| size <= MOST_ELEMENTS)?;
        Some(Self { p, top_power: polynomial[..degree].iter().map(|c| c.as_neg().mod_u(p)).collect(), size })
    }

    fn number(&self, element: &[u32]) -> usize {
        element.iter().rev().fold(0, |number, digit| number * self.p + digit) as usize
    }

    fn multiply(&self, a: &[u32], b: &[u32], product: &mut [u32]) {
        product.fill(0);
        for digit in b.iter().rev() {
            product.rotate_right(1);
            let carry = std::mem::take(&mut product[0]);
            for ((entry, top), term) in product.iter_mut().zip(&self.top_power).zip(a) {
                *entry = (*entry + carry * top + digit * term) % self.p;
            }
        }
    }

    /// The logarithm of each element to `base`, by its number; `None` unless `base` generates the units.
    fn table(&self, base: &[u32]) -> Option<Vec<Option<u32>>> {
        let (mut table, mut power, mut next) = (vec![None; self.size as usize], base.to_vec(), base.to_vec());
        for exponent in 1..self.size {
            if table[self.number(&power)].replace(exponent).is_some() {
                return None;
            }
            self.multiply(&power, base, &mut next);
            std::mem::swap(&mut power, &mut next);
        }
        Some(table)
    }

    /// The logarithm of each element to some generator, by its number.
    pub fn table_of_logarithms(&self) -> Result<Vec<Option<u32>>> {
        let element = |number: u32| {
            (0..self.top_power.len() as u32).map(|k| number / self.p.pow(k) % self.p).collect::<Vec<_>>()
        };
        let table = (1..self.size).rev().find_map(|number| self.table(&element(number)));
        table.ok_or(Error::Check("a residue field has no generator"))
    }

    /// As [`super::residue_logarithms`].
    pub fn logarithms(&self, units: &[Vec<Integer>], order: &Integer) -> Result<Vec<Integer>> {
        let table = self.table_of_logarithms()?;
        let logarithm = |unit: &Vec<Integer>| {
            let digits: Vec<u32> = unit.iter().map(|c| c.mod_u(self.p)).collect();
            let logarithm = table.get(self.number(&digits)).copied().flatten();
            Ok(Integer::from(logarithm.ok_or(Error::Check("a residue is no unit"))?) % order)
        };
        units.iter().map(logarithm).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_logarithms_are_those_of_a_character() {
        // In F_49 = F_7(i): i has order 4, -1 has order 2, and (1 + i)^2 = 2i.
        let field = SmallField::new(&7.into(), &[1, 0, 1].map(Integer::from)).unwrap();
        let units = [[0, 1], [-1, 0], [1, 1], [2, 0]].map(|unit| unit.map(Integer::from).to_vec());
        let [i, minus_one, one_plus_i, two] = &field.logarithms(&units, &48.into()).unwrap()[..] else {
            panic!()
        };
        assert_eq!((i.clone().gcd_u(48), minus_one.clone()), (12.into(), 24.into()));
        assert!((one_plus_i.clone() * 2u32 - two - i).is_divisible_u(48));
        assert!(field.logarithms(&[vec![7.into(), 0.into()]], &48.into()).is_err());
    }
}
