//! Arithmetic on rational functions in one variable, within the limits on size and work.

use super::{Expression, limits};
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
    fn from_polynomial(mut numerator: Polynomial) -> Self {
        trim(&mut numerator);
        Self { numerator, denominator: vec![1.into()] }
    }

    pub fn from_coefficients(coefficients: &[Rational]) -> Self {
        let denominator = coefficients.iter().fold(Integer::from(1), |lcm, c| lcm.lcm(c.denom()));
        let scaled = coefficients.iter().map(|c| (c.clone() * &denominator).into_numer_denom().0);
        Self { numerator: Self::from_polynomial(scaled.collect()).numerator, denominator: vec![denominator] }
    }

    fn variable() -> Self {
        Self::from_polynomial(vec![0.into(), 1.into()])
    }

    fn negated(mut self) -> Self {
        self.numerator.iter_mut().for_each(rug::ops::NegAssign::neg_assign);
        self
    }

    fn inverted(self) -> Result<Self> {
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

/// The parts of an expression that are no arithmetic.
pub(crate) enum Leaf {
    Generator,
    RootOfUnity(u32),
    Root { radicand: Fraction, index: u32 },
    Residue { value: Fraction, modulus: Fraction },
}

/// Does the arithmetic of one text, and refuses before any step that would pass a limit.
#[derive(Default)]
pub(crate) struct Calculator {
    work: u64,
}

impl Calculator {
    /// An expression without names or roots, as a function of its generator.
    pub fn expand(&mut self, expression: &Expression) -> Result<Fraction> {
        self.expand_with(expression, &mut |leaf| match leaf {
            Leaf::Generator => Ok(Fraction::variable()),
            Leaf::Residue { .. } => Err(Error::input("Mod makes an element; give the polynomial alone")),
            _ => Err(Error::input("in a polynomial an exponent must be an integer, and there are no roots")),
        })
    }

    /// An expression without names, with the given `value` for each leaf.
    pub fn expand_with(
        &mut self,
        expression: &Expression,
        value: &mut impl FnMut(Leaf) -> Result<Fraction>,
    ) -> Result<Fraction> {
        match expression {
            Expression::Number(number) => Ok(Fraction::from_polynomial(vec![number.clone()])),
            Expression::Name(_) => Err(Error::internal("a name was given no meaning")),
            Expression::Generator => value(Leaf::Generator),
            Expression::RootOfUnity(order) => value(Leaf::RootOfUnity(*order)),
            Expression::Root(radicand, index) => {
                let radicand = self.expand_with(radicand, value)?;
                value(Leaf::Root { radicand, index: *index })
            }
            Expression::Residue(parts) => {
                let (lift, modulus) =
                    (self.expand_with(&parts[0], value)?, self.expand_with(&parts[1], value)?);
                value(Leaf::Residue { value: lift, modulus })
            }
            Expression::Negative(part) => Ok(self.expand_with(part, value)?.negated()),
            Expression::Power(base, -1) => self.expand_with(base, value)?.inverted(),
            Expression::Power(base, exponent) => {
                let base = self.expand_with(base, value)?;
                self.pow(base, *exponent)
            }
            Expression::Sum(parts) | Expression::Product(parts) => {
                let combine = if matches!(expression, Expression::Sum(_)) { Self::add } else { Self::mul };
                let mut total = self.expand_with(&parts[0], value)?;
                for part in &parts[1..] {
                    let part = self.expand_with(part, value)?;
                    total = combine(self, &total, &part)?;
                }
                Ok(total)
            }
        }
    }

    fn spend(&mut self, work: u64) -> Result<()> {
        self.work += work;
        if self.work > limits::WORK {
            return Err(Error::past_a_limit(
                "the expression takes more work to expand than the limit allows",
            ));
        }
        Ok(())
    }

    fn product(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        if a.len() + b.len() > limits::DEGREE + 2 {
            return Err(Error::past_a_limit(format!("a degree is above the limit of {}", limits::DEGREE)));
        } else if bits(a) + bits(b) > limits::bits(limits::DIGITS) + 2 {
            return Err(Error::past_a_limit(format!(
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

    fn mul(&mut self, a: &Fraction, b: &Fraction) -> Result<Fraction> {
        let numerator = self.product(&a.numerator, &b.numerator)?;
        Ok(Fraction { numerator, denominator: self.product(&a.denominator, &b.denominator)? })
    }

    fn add(&mut self, a: &Fraction, b: &Fraction) -> Result<Fraction> {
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

    fn pow(&mut self, base: Fraction, exponent: i32) -> Result<Fraction> {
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
