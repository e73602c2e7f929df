//! Linear forms in the exponents, in machine words. Each is exact or carries an error bound.

use crate::Result;
use crate::lattice::{Overflow, dot};
use rug::Integer;
use rug::ops::RemRounding;
use shafarevich_backend::{Ball, Error};

/// Bounds the relative rounding error of a dot product of up to 500 terms.
const DOT_ERROR: f64 = 1.0 / (1u64 << 44) as f64;

/// A real form that is needed only to about the precision of a float.
pub(super) struct RealForm {
    pub values: Vec<f64>,
    /// [`RealForm::at`] errs by at most the sum of the |x_j| `errors[j]`.
    pub errors: Vec<f64>,
}

impl RealForm {
    pub fn new(coefficients: &[Ball]) -> Self {
        let values: Vec<f64> = coefficients.iter().map(Ball::upper).collect();
        let error = |(ball, value): (&Ball, &f64)| 2.0 * (value - ball.lower()) + DOT_ERROR * value.abs();
        Self { errors: coefficients.iter().zip(&values).map(error).collect(), values }
    }

    pub fn is_zero(&self) -> bool {
        self.values.iter().chain(&self.errors).all(|&value| value == 0.0)
    }

    pub fn at(&self, row: &[f64]) -> f64 {
        dot(&self.values, row)
    }
}

const LIMB_BITS: u32 = 60;

/// A real form whose values are tiny through cancellation: fixed point, in limbs.
pub(super) struct PreciseForm {
    width: usize,
    /// The integer parts, and then successive limbs of the fractions. Cut off after any limb, each
    /// coefficient is within two units of that limb.
    limbs: Vec<i64>,
}

impl PreciseForm {
    /// The accuracy that the coefficients need for values as small as 2^-`bits`.
    pub fn accuracy(bits: u32) -> u32 {
        (bits + 48).next_multiple_of(LIMB_BITS) + 4
    }

    pub fn new(coefficients: &[Ball], accuracy: u32) -> Result<Self> {
        let (width, count) = (coefficients.len(), accuracy / LIMB_BITS);
        let mut limbs = vec![0; width * (count as usize + 1)];
        for (column, coefficient) in coefficients.iter().enumerate() {
            let rounded = coefficient.shifted((count * LIMB_BITS).into()).round();
            let mut rest = rounded.ok_or(Error::Check("a logarithm is too inexact"))?;
            for limb in (1..=count as usize).rev() {
                limbs[limb * width + column] = rest.to_i64_wrapping() & ((1 << LIMB_BITS) - 1);
                rest >>= LIMB_BITS;
            }
            limbs[column] = rest.to_i64().filter(|part| part.abs() < 1 << LIMB_BITS).ok_or(Overflow)?;
        }
        Ok(Self { width, limbs })
    }

    /// The value at `row` and a bound on its error. `norm` is the 1-norm of the row.
    pub fn at(&self, row: &[i64], norm: f64) -> (f64, f64) {
        let (mut sum, mut unit) = (0, (1u64 << LIMB_BITS) as f64);
        for limb in self.limbs.chunks_exact(self.width) {
            sum = (sum << LIMB_BITS) + wide_dot(limb, row);
            unit /= (1u64 << LIMB_BITS) as f64;
            if sum.abs() >= 1 << 65 {
                break;
            }
        }
        let value = sum as f64 * unit;
        (value, 2.0 * norm * unit + DOT_ERROR * value.abs())
    }
}

/// Exact for up to 2^10 terms, since rows are below 2^51 and coefficients below 2^63.
fn wide_dot(coefficients: &[i64], row: &[i64]) -> i128 {
    coefficients.iter().zip(row).map(|(&c, &x)| i128::from(c) * i128::from(x)).sum()
}

/// A homomorphism to Z/`modulus`, or to Z if `modulus` is 0.
pub(super) struct IntegerForm {
    values: Vec<i64>,
    pub modulus: i64,
}

impl IntegerForm {
    pub fn new(coefficients: &[Integer], modulus: i64) -> Result<Self> {
        let word = |c: &Integer| if modulus == 0 { c.to_i64() } else { c.clone().rem_euc(modulus).to_i64() };
        Ok(Self { values: coefficients.iter().map(word).collect::<Option<_>>().ok_or(Overflow)?, modulus })
    }

    pub fn at(&self, row: &[i64]) -> Result<i64> {
        let value = wide_dot(&self.values, row);
        let value = if self.modulus == 0 { value } else { value % i128::from(self.modulus) };
        if value.abs() < 1 << 60 { Ok(value as i64) } else { Err(Overflow.into()) }
    }
}

/// A form with p-adic coefficients, in limbs of several digits.
pub(super) struct DigitForm {
    pub p: i64,
    digits_per_limb: u32,
    width: usize,
    limbs: Vec<i64>,
}

impl DigitForm {
    /// Keeps `digits` digits of nonnegative coefficients; p must be below 2^56.
    pub fn new(coefficients: &[Integer], p: i64, digits: u32) -> Self {
        let digits_per_limb = (1i64 << 56).ilog(p);
        let base = Integer::from(p.pow(digits_per_limb));
        let (mut rests, mut limbs) = (coefficients.to_vec(), Vec::new());
        for _ in 0..digits.div_ceil(digits_per_limb) {
            for rest in &mut rests {
                let mut limb = base.clone();
                rest.div_rem_mut(&mut limb);
                limbs.push(limb.to_i64_wrapping());
            }
        }
        Self { p, digits_per_limb, width: coefficients.len(), limbs }
    }

    /// How many digits from position `start` can be read at once: they lie in one limb, and their
    /// modulus is at most 2^24 or is p.
    pub fn readable(&self, start: u32) -> u32 {
        (self.digits_per_limb - start % self.digits_per_limb).min((1i64 << 24).ilog(self.p).max(1))
    }

    /// The value at `row` over p^`start`, modulo p^`count`. The lower digits must vanish, and are checked.
    pub fn at(&self, row: &[i64], start: u32, count: u32) -> Result<i64> {
        let (mut value, mut left) = (0, start);
        for limb in self.limbs.chunks_exact(self.width) {
            let skipped = left.min(self.digits_per_limb);
            let divisor = i128::from(self.p.pow(skipped));
            let sum = value + wide_dot(limb, row);
            value = sum / divisor;
            if value * divisor != sum {
                break;
            } else if skipped < self.digits_per_limb {
                return Ok((value % i128::from(self.p.pow(count))) as i64);
            }
            left -= skipped;
        }
        Err(Error::Check("a lattice has left its congruences").into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rug::Rational;
    use rug::ops::Pow;

    #[test]
    fn a_precise_form_keeps_its_error_bound_through_cancellation() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..300 {
            let row = [random.i64(-1 << 30..1 << 30), random.i64(-1 << 30..1 << 30), 1];
            let [a, b] = [(); 2].map(|()| Rational::from((random.i32(..), random.i32(1 << 20..))));
            let tiny = Rational::from((random.i8(..), 3)) >> random.u32(0..150);
            let c = tiny.clone() - a.clone() * row[0] - b.clone() * row[1];
            let balls = [a, b, c].map(|value| Ball::from_rational(&value, 400));
            let form = PreciseForm::new(&balls, PreciseForm::accuracy(150)).unwrap();
            let (value, error) = form.at(&row, 2f64.powi(31));
            assert!((Rational::from_f64(value).unwrap() - &tiny).abs() <= error, "{row:?} {tiny}");
            assert!(error < 1e-9 * value.abs() + 2f64.powi(-160));
        }
    }

    #[test]
    fn digits_are_read_across_limbs() {
        let power = |k| Integer::from(3).pow(k);
        for start in [0, 1, 34, 35, 36, 70, 80] {
            let first: Integer = power(90) - 12345;
            let form = DigitForm::new(&[first.clone(), first * 7 + power(start) * 2], 3, 100);
            assert_eq!(form.at(&[-7, 1], start, 1).map(|digit| digit.rem_euclid(3)), Ok(2));
            assert!(form.at(&[-7, 1], start + 1, 1).is_err());
        }
    }
}
