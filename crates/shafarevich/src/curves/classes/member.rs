//! A curve with the traces of Frobenius that have been computed for it.

use crate::curves::curve::Curve;
use crate::error::Result;
use crate::field::Field;
use crate::labels::PrimesInOrder;
use shafarevich_backend::{Element as Number, NumberField, PrimeIdeal, WeierstrassCurve, is_cm_invariant};

/// A curve without complex multiplication nearly always shows it at this many ordinary primes.
const ORDINARY_PRIMES: usize = 3;

pub(super) struct Member<'a> {
    pub curve: &'a Curve,
    pub j: Number,
    pub model: WeierstrassCurve,
    /// At the first primes in the standard order.
    pub traces: Vec<i64>,
    primes: Vec<PrimeIdeal>,
}

impl<'a> Member<'a> {
    pub fn new(field: &Field, curve: &'a Curve) -> Result<Self> {
        let model = WeierstrassCurve::new(field.arithmetic(), &curve.coefficients)?;
        Ok(Self {
            curve,
            j: field.import(curve.j_invariant())?,
            model,
            traces: Vec::new(),
            primes: Vec::new(),
        })
    }

    /// Makes sure of the first `count` traces.
    pub fn extend_traces(&mut self, primes: &PrimesInOrder, count: usize) -> Result<()> {
        for position in self.traces.len()..count {
            let prime = primes.get(position)?;
            self.traces.push(self.model.trace(&prime)?);
            self.primes.push(prime);
        }
        Ok(())
    }

    pub fn is_good_at(&self, prime: &PrimeIdeal) -> bool {
        let mut factors = self.curve.primes.as_slice().iter().zip(self.curve.conductor_exponents());
        !factors.any(|(bad, &exponent)| exponent > 0 && bad.ideal == *prime)
    }

    pub fn good_traces(&self) -> impl Iterator<Item = (&PrimeIdeal, i64)> {
        self.primes.iter().zip(self.traces.iter().copied()).filter(|(prime, _)| self.is_good_at(prime))
    }

    /// The discriminant of the endomorphisms over the algebraic closure, if they are more than the integers.
    /// Their field is then that of the Frobenius at every ordinary prime.
    pub fn cm_discriminant(&self, field: &NumberField, primes: &PrimesInOrder) -> Result<Option<i64>> {
        if !self.j.is_integral() {
            return Ok(None);
        }
        let (mut radicands, mut position) = (Vec::new(), 0);
        while radicands.len() < ORDINARY_PRIMES {
            let prime = primes.get(position)?;
            let trace = self.model.trace(&prime)?;
            if self.is_good_at(&prime) && trace % prime.p().to_i64_wrapping() != 0 {
                radicands.push(trace * trace - 4 * prime.norm().to_i64_wrapping());
            }
            position += 1;
        }
        if radicands.iter().any(|&other| !(rug::Integer::from(other) * radicands[0]).is_perfect_square()) {
            return Ok(None);
        }
        Ok(is_cm_invariant(field, &self.j, radicands[0])?)
    }
}
