//! Arithmetic on rational functions in one variable, within the limits on size and work.

use super::limits;
use crate::error::{Error, Result};
use rug::{Integer, Rational};

/// Integer coefficients, constant term first, with no zero at the end.
pub(crate) type Polynomial = Vec<Integer>;

/// A quotient of polynomials, not in lowest terms. The denominator is not the zero polynomial.
#[derive(Clone, Debug)]
pub(crate) struct Fraction {
    pub numerator: Polynomial,
    pub denominator: Polynomial,
}

impl Fraction {
    pub(super) fn from_polynomial(mut numerator: Polynomial) -> Self {
        trim(&mut numerator);
        Self { numerator, denominator: vec![1.into()] }
    }

    pub(super) fn negated(mut self) -> Self {
        self.numerator.iter_mut().for_each(rug::ops::NegAssign::neg_assign);
        self
    }

    pub(super) fn inverted(self) -> Result<Self> {
        match self.numerator.is_empty() {
            true => Err(Error::input("division by zero")),
            false => Ok(Self { numerator: self.denominator, denominator: self.numerator }),
        }
    }

    /// The coefficients, if the denominator is a constant.
    pub fn coefficients(&self) -> Option<Vec<Rational>> {
        let [denominator] = &self.denominator[..] else { return None };
        Some(self.numerator.iter().map(|c| Rational::from((c, denominator))).collect())
    }

    pub fn constant(&self) -> Option<Rational> {
        (self.numerator.len() <= 1).then(|| self.coefficients())?.map(|mut c| c.pop().unwrap_or_default())
    }

    pub fn integer(&self) -> Option<Integer> {
        self.constant().filter(|value| *value.denom() == 1).map(|value| value.into_numer_denom().0)
    }

    /// The bits in the largest coefficient.
    pub fn bits(&self) -> u32 {
        bits(&self.numerator).max(bits(&self.denominator))
    }
}

/// Drops leading coefficients that are zero.
pub(super) fn trim<T: PartialEq<i32>>(polynomial: &mut Vec<T>) {
    polynomial.truncate(polynomial.iter().rposition(|c| *c != 0).map_or(0, |last| last + 1));
}

fn bits(polynomial: &Polynomial) -> u32 {
    polynomial.iter().map(Integer::significant_bits).max().unwrap_or(0)
}

/// Does the arithmetic of one expression, and refuses before any step that would pass a limit.
#[derive(Default)]
pub(super) struct Calculator {
    work: u64,
}

impl Calculator {
    fn spend(&mut self, work: u64) -> Result<()> {
        self.work += work;
        if self.work > limits::WORK {
            return Err(Error::input("the expression takes more work to expand than the limit allows"));
        }
        Ok(())
    }

    fn product(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        if a.len() + b.len() > limits::DEGREE + 2 {
            return Err(Error::input(format!("a degree is above the limit of {}", limits::DEGREE)));
        } else if bits(a) + bits(b) > limits::bits(limits::DIGITS) + 2 {
            return Err(Error::input(format!(
                "a number has more than the limit of {} digits",
                limits::DIGITS
            )));
        }
        let words = |p: &Polynomial| u64::from(bits(p) / 64 + 1);
        let terms = |p: &Polynomial| p.iter().filter(|c| **c != 0).count() as u64;
        let each = 8 + words(a).max(words(b)) * words(a).min(words(b)).isqrt();
        self.spend(4 * (a.len() + b.len()) as u64 + terms(a) * b.len() as u64 * each)?;
        let mut product = vec![Integer::new(); a.len() + b.len()];
        for (i, a) in a.iter().enumerate().filter(|(_, a)| **a != 0) {
            product[i..].iter_mut().zip(b).for_each(|(sum, b)| *sum += a * b);
        }
        trim(&mut product);
        Ok(product)
    }

    pub fn mul(&mut self, a: &Fraction, b: &Fraction) -> Result<Fraction> {
        let numerator = self.product(&a.numerator, &b.numerator)?;
        Ok(Fraction { numerator, denominator: self.product(&a.denominator, &b.denominator)? })
    }

    pub fn add(&mut self, a: &Fraction, b: &Fraction) -> Result<Fraction> {
        // Cancelling between constant denominators keeps a long sum of fractions small.
        let (mut left, mut right) = (a.denominator.clone(), b.denominator.clone());
        if let ([left], [right]) = (&mut left[..], &mut right[..]) {
            let words = u64::from(left.significant_bits().max(right.significant_bits()) / 64);
            self.spend(16 * words * words.isqrt())?;
            let common = left.clone().gcd(right);
            *left /= &common;
            *right /= &common;
        }
        let (mut numerator, other) =
            (self.product(&a.numerator, &right)?, self.product(&b.numerator, &left)?);
        numerator.resize(numerator.len().max(other.len()), Integer::new());
        numerator.iter_mut().zip(other).for_each(|(sum, term)| *sum += term);
        trim(&mut numerator);
        Ok(Fraction { numerator, denominator: self.product(&a.denominator, &right)? })
    }

    pub fn pow(&mut self, base: Fraction, exponent: i32) -> Result<Fraction> {
        let base = if exponent < 0 { base.inverted()? } else { base };
        let (mut power, exponent) = (Fraction::from_polynomial(vec![1.into()]), exponent.unsigned_abs());
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            power = self.mul(&power, &power)?;
            if exponent >> bit & 1 == 1 {
                power = self.mul(&power, &base)?;
            }
        }
        Ok(power)
    }
}
