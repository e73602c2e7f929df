//! Traces of Frobenius, by going through a residue field.
//!
//! Over a small field that is quicker than PARI's method. Over a field that is not prime it is also safer: before
//! version 2.16.1, `ellap` can loop there.

use super::binary_field::BinaryField;
use super::{NumberField, PrimeIdeal};
use crate::{Error, Result};
use rug::Integer;
use smallvec::{SmallVec, smallvec};

/// From this size on, PARI is quicker in a prime field.
const LARGEST_PRIME_FIELD: u32 = 400;
const LARGEST_BINARY_FIELD: u32 = 256;
const LARGEST_FIELD: u32 = 1 << 26;

/// The coefficients of a polynomial modulo p, constant term first.
type Residue = SmallVec<[u32; 4]>;

/// The residue field at one prime, as F_p\[x\] modulo an irreducible polynomial.
pub struct PointCounter {
    p: u32,
    /// x^degree, on the lower powers.
    top_power: Residue,
    /// The images of the integral basis.
    basis: Vec<Residue>,
    /// The quadratic character of each element, at the number whose digits are its coefficients.
    character: Vec<i8>,
    /// In its place, above 2.
    binary: Option<BinaryField>,
}

impl PointCounter {
    /// `None` for a prime where PARI should count.
    pub fn new(field: &NumberField, prime: &PrimeIdeal) -> Result<Option<Self>> {
        if (*prime.p() == 2 && prime.norm() > LARGEST_BINARY_FIELD)
            || (prime.residue_degree() == 1 && *prime.p() > LARGEST_PRIME_FIELD)
        {
            return Ok(None);
        }
        let size = prime.norm().to_u32().filter(|&size| size <= LARGEST_FIELD);
        let size = size.ok_or(Error::TooLarge("a residue field to count points over"))?;
        let (p, degree) = (prime.p().to_u32_wrapping(), prime.residue_degree() as usize);
        let digits = |row: &[Integer]| row[..degree].iter().map(|c| c.mod_u(p)).collect::<Residue>();
        let mut counter = Self {
            p,
            top_power: digits(&field.residue_field(prime)?.polynomial).iter().map(|c| (p - c) % p).collect(),
            basis: field.residues_of_basis(prime)?.iter().map(|row| digits(row)).collect(),
            character: Vec::new(),
            binary: None,
        };
        if p == 2 {
            counter.binary = Some(BinaryField::new(size | bits(&counter.top_power)));
            return Ok(Some(counter));
        }
        let (mut character, zero) = (vec![-1; size as usize], counter.constant(0));
        counter.for_each_value([&zero, &zero, &counter.constant(1), &zero], |square| character[square] = 1);
        character[0] = 0;
        counter.character = character;
        Ok(Some(counter))
    }

    /// The trace of a curve, given the coordinates of a1, a2, a3, a4 and a6. For a minimal model with bad reduction
    /// that is 1, -1 or 0, as it should be.
    pub fn trace(&self, coefficients: &[Vec<Integer>; 5]) -> i64 {
        if let Some(binary) = &self.binary {
            return binary.trace(coefficients.each_ref().map(|a| bits(&self.residue(a))));
        } else if self.top_power.len() == 1 {
            return self.trace_in_prime_field(coefficients);
        }
        // The curve is y^2 = 4x^3 + b2 x^2 + 2 b4 x + b6.
        let [a1, a2, a3, a4, a6] = coefficients.each_ref().map(|a| self.residue(a));
        let times = |a: &Residue, factor: u32| a.iter().map(|digit| digit * factor % self.p).collect();
        let (b2, b6) =
            (self.horner_step(&a1, &a1, &times(&a2, 4)), self.horner_step(&a3, &a3, &times(&a6, 4)));
        let (linear, mut sum) = (self.horner_step(&a1, &times(&a3, 2), &times(&a4, 4)), 0);
        self.for_each_value([&b6, &linear, &b2, &self.constant(4)], |value| {
            sum -= i64::from(self.character[value])
        });
        sum
    }

    fn trace_in_prime_field(&self, coefficients: &[Vec<Integer>; 5]) -> i64 {
        let p = self.p;
        let residue =
            |a: &Vec<Integer>| a.iter().zip(&self.basis).map(|(c, w)| c.mod_u(p) * w[0]).sum::<u32>() % p;
        let [a1, a2, a3, a4, a6] = coefficients.each_ref().map(residue);
        let (b2, linear) = (a1 * a1 + 4 * a2, 2 * a1 * a3 + 4 * a4);
        // The value of the cubic at 0, and its three differences.
        let mut row = [a3 * a3 + 4 * a6, 4 + b2 + linear, 24 + 2 * b2, 24].map(|entry| entry % p);
        let mut sum = 0;
        for _ in 0..p {
            sum -= i64::from(self.character[row[0] as usize]);
            row = advanced(row, p);
        }
        sum
    }

    fn constant(&self, value: u32) -> Residue {
        let mut residue: Residue = smallvec![0; self.top_power.len()];
        residue[0] = value % self.p;
        residue
    }

    fn residue(&self, coordinates: &[Integer]) -> Residue {
        let mut sum = self.constant(0);
        for (coordinate, image) in coordinates.iter().zip(&self.basis) {
            let coordinate = coordinate.mod_u(self.p);
            sum.iter_mut().zip(image).for_each(|(sum, digit)| *sum = (*sum + coordinate * digit) % self.p);
        }
        sum
    }

    fn add(&self, a: &Residue, b: &Residue) -> Residue {
        a.iter().zip(b).map(|(a, b)| (a + b) % self.p).collect()
    }

    /// a x + c.
    fn horner_step(&self, a: &Residue, x: &Residue, c: &Residue) -> Residue {
        let mut product = self.constant(0);
        for digit in x.iter().rev() {
            product.rotate_right(1);
            let carry = std::mem::take(&mut product[0]);
            for ((entry, top), term) in product.iter_mut().zip(&self.top_power).zip(a) {
                *entry = (*entry + carry * top + digit * term) % self.p;
            }
        }
        self.add(&product, c)
    }

    /// Visits the number of the value of a cubic, constant term first, at each element. Along a line x + F_p, its
    /// values follow from four of them by differences.
    fn for_each_value(&self, cubic: [&Residue; 4], mut visit: impl FnMut(usize)) {
        let (p, degree) = (self.p, self.top_power.len());
        let wrapped = |value: u32| if value >= p { value - p } else { value };
        for line in 0..p.pow(degree as u32 - 1) {
            let mut x: Residue = (0..degree as u32).map(|k| line * p / p.pow(k) % p).collect();
            // For each coefficient, the value and its three differences.
            let mut differences: SmallVec<[[u32; 4]; 4]> = smallvec![[0; 4]; degree];
            for step in 0..4 {
                x[0] = step as u32 % p;
                let value =
                    cubic[..3].iter().rev().fold(cubic[3].clone(), |sum, c| self.horner_step(&sum, &x, c));
                differences.iter_mut().zip(value).for_each(|(row, digit)| row[step] = digit);
            }
            for row in &mut differences {
                for k in [3, 2, 1, 3, 2, 3] {
                    row[k] = wrapped(row[k] + p - row[k - 1]);
                }
            }
            for _ in 0..p {
                visit(differences.iter().rev().fold(0, |number, row| number * p + row[0]) as usize);
                for row in &mut differences {
                    *row = advanced(*row, p);
                }
            }
        }
    }
}

/// A value and its differences modulo p, one step on.
fn advanced(row: [u32; 4], p: u32) -> [u32; 4] {
    let sum = |a: u32, b: u32| (a + b).min((a + b).wrapping_sub(p));
    [sum(row[0], row[1]), sum(row[1], row[2]), sum(row[2], row[3]), row[3]]
}

fn bits(residue: &Residue) -> u32 {
    residue.iter().rev().fold(0, |bits, digit| 2 * bits + digit)
}
