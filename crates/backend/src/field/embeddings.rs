//! The embeddings of a number field in the complex numbers, as balls.

use super::{Element, NumberField};
use crate::arb::complex_roots;
use crate::{Ball, ComplexBall, Error, Result};
use std::sync::{Arc, PoisonError};

/// One embedding for each infinite place, real ones first. A place keeps its index, and a complex
/// place its embedding, at every precision.
pub struct Embeddings {
    bits: u32,
    roots: Vec<ComplexBall>,
    /// For each place, the images of the integral basis.
    basis: Vec<Vec<ComplexBall>>,
}

impl Embeddings {
    /// The images of the integral basis at a place.
    pub fn basis(&self, place: usize) -> &[ComplexBall] {
        &self.basis[place]
    }
}

impl NumberField {
    /// The embeddings, computed with at least `bits` of precision.
    pub fn embeddings(&self, bits: u32) -> Result<Arc<Embeddings>> {
        let mut cached = self.0.embeddings.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = cached.as_ref().filter(|known| known.bits >= bits) {
            return Ok(Arc::clone(known));
        }
        let bits = bits.max(256);
        let coordinates: Result<Vec<_>> =
            self.integral_basis().iter().map(|w| self.power_coordinates(w)).collect();
        let coordinates = coordinates?;
        // Evaluating the basis cancels about as many bits as its coefficients have.
        let guard = coordinates.iter().flatten().map(|c| c.numer().significant_bits()).max();
        let working = bits + guard.unwrap_or(0) + 4 * self.degree() as u32;
        let roots = self.ordered_roots(working, cached.as_ref().map(|known| &known.roots[..]))?;
        let images = |root: &ComplexBall| {
            let horner = |polynomial: &Vec<rug::Rational>| {
                let step = |sum: ComplexBall, c| &(&sum * root) + &Ball::from_rational(c, working).into();
                polynomial.iter().rev().fold(ComplexBall::default(), step)
            };
            coordinates.iter().map(horner).collect()
        };
        let basis = roots.iter().map(images).collect();
        Ok(Arc::clone(cached.insert(Arc::new(Embeddings { bits, roots, basis }))))
    }

    /// One root for each place, in the order of `earlier` if that is given.
    fn ordered_roots(&self, bits: u32, earlier: Option<&[ComplexBall]>) -> Result<Vec<ComplexBall>> {
        let mut roots = complex_roots(self.polynomial(), bits);
        roots.retain(|root| root.im.is_exactly_zero() || root.im.is_positive());
        roots.sort_by_key(|root| !root.im.is_exactly_zero());
        let real = roots.iter().filter(|root| root.im.is_exactly_zero()).count();
        let fits = (real, roots.len()) == (self.real_places(), self.infinite_places());
        crate::check(fits, "Arb and PARI disagree on a signature")?;
        let Some(earlier) = earlier else {
            return Ok(roots);
        };
        let refined = |old: &ComplexBall| {
            let mut near = roots.iter().filter(|root| root.overlaps(old));
            match (near.next(), near.next()) {
                (Some(root), None) => Ok(root.clone()),
                _ => Err(Error::Check("a root could not be followed to higher precision")),
            }
        };
        earlier.iter().map(refined).collect()
    }

    /// The images of `a` at each infinite place, computed with `bits` of precision.
    pub fn embed(&self, a: &Element, bits: u32) -> Result<Vec<ComplexBall>> {
        let embeddings = self.embeddings(bits)?;
        let coordinates: Vec<Ball> =
            self.coordinates(a)?.iter().map(|c| Ball::from_rational(c, bits)).collect();
        let image = |basis: &Vec<ComplexBall>| {
            let mut sum = ComplexBall::default();
            for (value, coordinate) in basis.iter().zip(&coordinates) {
                sum.add_scaled(value, coordinate);
            }
            let (re, im) = (sum.re.with_bits(bits), sum.im.with_bits(bits));
            ComplexBall { re, im }
        };
        Ok(embeddings.basis.iter().map(image).collect())
    }
}
