//! Real balls.

use gmp_mpfr_sys::gmp::mpz_t;
use rug::{Integer, Rational};
use std::ffi::{c_int, c_long};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Arb's `arb_struct`, whose size the shim asserts. It may be moved, and all zero words mean 0.
#[repr(C)]
#[derive(Default)]
pub(super) struct Raw([c_long; 6]);

impl Drop for Raw {
    fn drop(&mut self) {
        // SAFETY: the ball is initialised and is not used again.
        unsafe { arb_clear(self) }
    }
}

// SAFETY: each of these functions is defined for all initialised balls and precisions, giving an
// infinite ball where no better one exists. References guarantee initialised, distinct outputs.
unsafe extern "C" {
    fn arb_clear(x: *mut Raw);
    safe fn arb_set(z: &mut Raw, x: &Raw);
    safe fn arb_set_si(z: &mut Raw, x: c_long);
    safe fn arb_set_d(z: &mut Raw, x: f64);
    safe fn arb_neg(z: &mut Raw, x: &Raw);
    safe fn arb_abs(z: &mut Raw, x: &Raw);
    safe fn arb_add(z: &mut Raw, x: &Raw, y: &Raw, bits: c_long);
    safe fn arb_sub(z: &mut Raw, x: &Raw, y: &Raw, bits: c_long);
    safe fn arb_mul(z: &mut Raw, x: &Raw, y: &Raw, bits: c_long);
    safe fn arb_div(z: &mut Raw, x: &Raw, y: &Raw, bits: c_long);
    safe fn arb_max(z: &mut Raw, x: &Raw, y: &Raw, bits: c_long);
    safe fn arb_addmul(z: &mut Raw, x: &Raw, y: &Raw, bits: c_long);
    safe fn arb_mul_2exp_si(z: &mut Raw, x: &Raw, exponent: c_long);
    safe fn arb_pow_ui(z: &mut Raw, x: &Raw, exponent: u64, bits: c_long);
    safe fn arb_sqrt(z: &mut Raw, x: &Raw, bits: c_long);
    safe fn arb_log(z: &mut Raw, x: &Raw, bits: c_long);
    safe fn arb_exp(z: &mut Raw, x: &Raw, bits: c_long);
    safe fn arb_const_pi(z: &mut Raw, bits: c_long);
    safe fn arb_contains_zero(x: &Raw) -> c_int;
    safe fn arb_is_zero(x: &Raw) -> c_int;
    safe fn arb_is_positive(x: &Raw) -> c_int;
    safe fn arb_is_negative(x: &Raw) -> c_int;
    safe fn shim_arb_is_within(x: &Raw, bits: c_long) -> c_int;
    safe fn shim_arb_end(x: &Raw, upper: c_int) -> f64;
    fn shim_arb_set_mpz(z: &mut Raw, x: *const mpz_t);
    fn shim_arb_floor_of_upper(value: *mut mpz_t, x: &Raw) -> c_int;
    fn shim_arb_round(value: *mut mpz_t, x: &Raw) -> c_int;
}

/// The least precision of any operation.
const LEAST_BITS: u32 = 64;

/// An interval that contains a real number. Operations use the larger precision of their operands.
#[derive(Default)]
pub struct Ball {
    pub(super) raw: Raw,
    pub(super) bits: u32,
}

impl Ball {
    fn computed(bits: u32, operation: impl FnOnce(&mut Raw, c_long)) -> Self {
        let (mut raw, bits) = (Raw::default(), bits.max(LEAST_BITS));
        operation(&mut raw, bits.into());
        Self { raw, bits }
    }

    /// The same ball, to be computed with at `bits` of precision.
    pub fn with_bits(mut self, bits: u32) -> Self {
        self.bits = bits;
        self
    }

    /// The precision that operations on this ball use.
    pub fn bits(&self) -> u32 {
        self.bits
    }

    pub fn pi(bits: u32) -> Self {
        Self::computed(bits, |z, bits| arb_const_pi(z, bits))
    }

    pub fn from_rational(value: &Rational, bits: u32) -> Self {
        Self::from(value.numer()).with_bits(bits) / Self::from(value.denom())
    }

    pub fn abs(&self) -> Self {
        Self::computed(self.bits, |z, _| arb_abs(z, &self.raw))
    }

    pub fn sqrt(&self) -> Self {
        Self::computed(self.bits, |z, bits| arb_sqrt(z, &self.raw, bits))
    }

    pub fn log(&self) -> Self {
        Self::computed(self.bits, |z, bits| arb_log(z, &self.raw, bits))
    }

    pub fn exp(&self) -> Self {
        Self::computed(self.bits, |z, bits| arb_exp(z, &self.raw, bits))
    }

    pub fn pow(&self, exponent: u64) -> Self {
        Self::computed(self.bits, |z, bits| arb_pow_ui(z, &self.raw, exponent, bits))
    }

    pub fn max(&self, other: &Self) -> Self {
        let bits = self.bits.max(other.bits);
        Self::computed(bits, |z, bits| arb_max(z, &self.raw, &other.raw, bits))
    }

    /// The exact product with 2^`exponent`.
    pub fn shifted(&self, exponent: i64) -> Self {
        Self::computed(self.bits, |z, _| arb_mul_2exp_si(z, &self.raw, exponent))
    }

    /// Adds `x * y`.
    pub fn add_product(&mut self, x: &Self, y: &Self) {
        self.bits = self.bits.max(x.bits).max(y.bits).max(LEAST_BITS);
        arb_addmul(&mut self.raw, &x.raw, &y.raw, self.bits.into());
    }

    pub fn contains_zero(&self) -> bool {
        arb_contains_zero(&self.raw) != 0
    }

    pub fn is_exactly_zero(&self) -> bool {
        arb_is_zero(&self.raw) != 0
    }

    /// Whether every point of the ball is positive.
    pub fn is_positive(&self) -> bool {
        arb_is_positive(&self.raw) != 0
    }

    /// Whether every point of the ball is negative.
    pub fn is_negative(&self) -> bool {
        arb_is_negative(&self.raw) != 0
    }

    /// A float, possibly infinite, that no point of the ball exceeds.
    pub fn upper(&self) -> f64 {
        shim_arb_end(&self.raw, 1)
    }

    /// A float, possibly infinite, that no point of the ball is below.
    pub fn lower(&self) -> f64 {
        shim_arb_end(&self.raw, 0)
    }

    /// Whether the radius is below 2^-`bits`.
    pub fn is_within(&self, bits: u32) -> bool {
        shim_arb_is_within(&self.raw, bits.into()) != 0
    }

    /// An integer that no integer of the ball exceeds, or `None` if the ball is unbounded.
    pub fn floor_of_upper(&self) -> Option<Integer> {
        let mut value = Integer::new();
        // SAFETY: `value` is an initialised GMP integer.
        (unsafe { shim_arb_floor_of_upper(value.as_raw_mut(), &self.raw) } != 0).then_some(value)
    }

    /// An integer within 3/4 of every point of the ball, or `None` if the ball is too wide.
    /// If the ball is known to contain an integer, this is it.
    pub fn round(&self) -> Option<Integer> {
        let mut value = Integer::new();
        // SAFETY: `value` is an initialised GMP integer.
        (unsafe { shim_arb_round(value.as_raw_mut(), &self.raw) } != 0).then_some(value)
    }
}

impl Clone for Ball {
    fn clone(&self) -> Self {
        Self::computed(self.bits, |z, _| arb_set(z, &self.raw))
    }
}

impl From<i64> for Ball {
    fn from(value: i64) -> Self {
        Self::computed(0, |z, _| arb_set_si(z, value))
    }
}

impl From<f64> for Ball {
    fn from(value: f64) -> Self {
        Self::computed(0, |z, _| arb_set_d(z, value))
    }
}

impl From<&Integer> for Ball {
    fn from(value: &Integer) -> Self {
        // SAFETY: `value` is an initialised GMP integer.
        Self::computed(0, |z, _| unsafe { shim_arb_set_mpz(z, value.as_raw()) })
    }
}

impl Neg for &Ball {
    type Output = Ball;
    fn neg(self) -> Ball {
        Ball::computed(self.bits, |z, _| arb_neg(z, &self.raw))
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $function:ident) => {
        impl $trait<&Ball> for &Ball {
            type Output = Ball;
            fn $method(self, other: &Ball) -> Ball {
                let bits = self.bits.max(other.bits);
                Ball::computed(bits, |z, bits| $function(z, &self.raw, &other.raw, bits))
            }
        }
        impl $trait<&Ball> for Ball {
            type Output = Ball;
            fn $method(self, other: &Ball) -> Ball {
                (&self).$method(other)
            }
        }
        impl<T: Into<Ball>> $trait<T> for &Ball {
            type Output = Ball;
            fn $method(self, other: T) -> Ball {
                self.$method(&other.into())
            }
        }
        impl<T: Into<Ball>> $trait<T> for Ball {
            type Output = Ball;
            fn $method(self, other: T) -> Ball {
                (&self).$method(&other.into())
            }
        }
    };
}

operator!(Add, add, arb_add);
operator!(Sub, sub, arb_sub);
operator!(Mul, mul, arb_mul);
operator!(Div, div, arb_div);

impl std::iter::Sum for Ball {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), |sum, term| sum + term)
    }
}

impl std::fmt::Debug for Ball {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "[{:e}, {:e}]", self.lower(), self.upper())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ball_contains_the_exact_result() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let [a, b, c] = [(); 3].map(|()| Rational::from((random.i64(..), random.i64(1..))));
            let [x, y, z] = [&a, &b, &c].map(|value| Ball::from_rational(value, 64));
            let (ball, exact) = ((x * &y - &z) / y, (a.clone() * &b - &c) / &b);
            assert!(ball.lower() <= exact && exact <= ball.upper(), "{a} {b} {c}");
        }
    }

    #[test]
    fn a_wide_ball_is_not_rounded() {
        let third = Ball::from(1) / 3;
        assert_eq!((&third * 300).round(), Some(100.into()));
        assert_eq!(third.shifted(200).round(), None);
        assert_eq!(Ball::from(0).log().round(), None);
    }
}
