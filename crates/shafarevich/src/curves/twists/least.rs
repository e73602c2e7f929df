//! The quadratic twist with the least conductor exponent at a prime above 2.
//!
//! Twisting by a character of conductor c takes an exponent a to max(a, 2c), unless a = 2c. So a twist is
//! least if its exponent is not twice the conductor of a quadratic character. That proves the result,
//! however the twist was found. It is found by a formula: the value, or the second derivative, of the
//! curve's cubic at the point of K that is nearest to the roots of the 3-division polynomial. Some twist is
//! tame just when that point is as near to them as they are to one another, and then it is that by the value.

use super::local::{LocalGroup, arises_by_twisting, level_of_conductor};
use crate::error::Result;
use shafarevich_backend::elliptic::Invariants;
use shafarevich_backend::{Element as Number, NumberField, PrimeIdeal, check};

/// A quadratic twist of a given curve.
#[derive(Clone, Debug)]
pub(super) struct LocalTwist {
    pub by: Number,
    /// That of its conductor, at one prime.
    pub exponent: u32,
}

/// A curve whose j-invariant has positive valuation at a prime above 2, as y^2 = f(x).
pub(super) struct Supersingular<'a> {
    /// Modulo squares.
    group: &'a LocalGroup,
    curve: &'a Invariants,
    /// The nearest x, and f(x).
    nearest: Nearest,
    value: Number,
}

impl<'a> Supersingular<'a> {
    pub fn new(group: &'a LocalGroup, curve: &'a Invariants) -> Result<Self> {
        let (field, prime) = (&group.field, &group.prime);
        // For f = x^3 + ax + b, a third of the 3-division polynomial is x^4 + 2ax^2 + 4bx - a^2/3.
        let (a, b) = (field.mul(&curve.c4, &(-27).into())?, field.mul(&curve.c6, &(-54).into())?);
        let constant = field.div(&field.mul(&a, &a)?, &(-3).into())?;
        let quartic = [constant, field.mul(&b, &4.into())?, field.mul(&a, &2.into())?, 0.into(), 1.into()];
        // Its roots differ from one another by the sixth root of the discriminant, which is the curve's times 6^12.
        let discriminant =
            field.valuation(&curve.discriminant(field)?, prime)? + 12 * i64::from(prime.ramification());
        let nearest = nearest_to_roots(field, prime, &quartic, (4 * discriminant + 5).div_euclid(6))?;
        let value = field.evaluate(&[b, a, 0.into(), 1.into()], &nearest.point)?;
        Ok(Self { group, curve, nearest, value })
    }

    /// What to twist by for a conductor exponent of at most 2, if anything.
    pub fn tame_twist(&self) -> Option<Number> {
        self.nearest.is_near_enough.then(|| self.value.clone())
    }

    pub fn least_twist(&self) -> Result<LocalTwist> {
        self.descend(self.by_formula()?)
    }

    pub fn by_formula(&self) -> Result<LocalTwist> {
        let second_derivative = self.group.field.mul(&self.nearest.point, &3.into())?;
        let mut candidates = [self.value.clone(), second_derivative].into_iter().filter(|by| !by.is_zero());
        let first = self.twist(candidates.next().unwrap_or(1.into()))?;
        match candidates.next() {
            Some(by) if arises_by_twisting(&self.group.prime, first.exponent) => {
                Ok(std::cmp::min_by_key(first, self.twist(by)?, |twist| twist.exponent))
            }
            _ => Ok(first),
        }
    }

    fn twist(&self, by: Number) -> Result<LocalTwist> {
        let (field, prime) = (&self.group.field, &self.group.prime);
        let exponent = self.curve.quadratic_twist(field, &by)?.reduction(field, prime)?.conductor_exponent;
        Ok(LocalTwist { by, exponent })
    }

    /// Lowers the exponent 2c while a character of conductor c does so. After the formula, this is left with
    /// c = 2e + 1, where there is one character to try.
    fn descend(&self, mut least: LocalTwist) -> Result<LocalTwist> {
        let (field, prime) = (&self.group.field, &self.group.prime);
        'descent: while arises_by_twisting(prime, least.exponent) {
            let level = level_of_conductor(prime, least.exponent / 2);
            let mut layer = self.group.generators(level)?;
            layer.truncate(if level == 0 { 1 } else { prime.residue_degree() as usize });
            for character in &self.group.square_classes_generated_by(&layer)?[1..] {
                let trial = self.twist(field.mul(&least.by, character)?)?;
                if trial.exponent < least.exponent {
                    least = trial;
                    continue 'descent;
                }
            }
            break;
        }
        Ok(least)
    }
}

pub(super) struct Nearest {
    pub point: Number,
    is_near_enough: bool,
}

/// An element that is as near as any to the roots of a monic polynomial of degree 2 or 4, at a prime above 2,
/// or at which the polynomial has the valuation `enough`. Until then, the roots must be nearer to one another
/// than to any element.
pub(super) fn nearest_to_roots(
    field: &NumberField,
    prime: &PrimeIdeal,
    polynomial: &[Number],
    enough: i64,
) -> Result<Nearest> {
    let (degree, uniformizer) = (polynomial.len() as i64 - 1, prime.uniformizer()?);
    let (mut point, mut value) = (Number::from(0), polynomial[0].clone());
    while !value.is_zero() {
        let valuation = field.valuation(&value, prime)?;
        if valuation >= enough {
            break;
        } else if valuation % degree != 0 {
            return Ok(Nearest { point, is_near_enough: false });
        }
        // Seen from here, the polynomial is a power of one linear factor. Its constant term gives that.
        let unit = field.mul(&value, &field.pow(&uniformizer, -valuation)?)?;
        let digit = field.frobenius_root(&unit, prime, degree.ilog2())?;
        point = field.add(&point, &field.mul(&digit, &field.pow(&uniformizer, valuation / degree)?)?)?;
        value = field.evaluate(polynomial, &point)?;
        check(
            value.is_zero() || field.valuation(&value, prime)? > valuation,
            "a digit brings a point no nearer",
        )?;
    }
    Ok(Nearest { point, is_near_enough: true })
}
