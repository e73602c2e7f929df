//! What the wanted conductor exponents say about the 2-division field and the depths.
//!
//! Let S' be S with the primes above 2. At a prime of S' with depth t > 0, v(j) = 8 v(2) - 2t; with depth 0,
//! v(j) is at least 8 v(2). docs/conductors.md proves each rule below.

use crate::curves::twists::{Wanted, arises_by_twisting};
use crate::error::Result;
use crate::extensions::resolvent::CubicConditions;
use shafarevich_backend::{Extension, NumberField, PrimeIdeal};
use shafarevich_unit_equation::Depths;

/// A prime of S' with what is wanted there.
#[derive(Clone)]
pub(crate) struct Constraint {
    pub prime: PrimeIdeal,
    pub wanted: Wanted,
}

impl Constraint {
    fn is_dyadic(&self) -> bool {
        *self.prime.p() == 2
    }

    /// Whether any curve has the wanted exponent, by the bound of Lockhart, Rosen and Silverman.
    pub fn is_attainable(&self) -> bool {
        let (Wanted::Exactly(exponent), e) = (self.wanted, self.prime.ramification()) else { return true };
        match self.prime.p().to_u32() {
            Some(2) => exponent <= 2 + 6 * e,
            Some(3) => exponent <= 2 + 3 * e,
            _ => exponent <= 2,
        }
    }

    /// Above 3, an exponent above 2. It is the valuation of the discriminant of the cubic field.
    pub fn wild_exponent(&self) -> Option<u32> {
        match self.wanted {
            Wanted::Exactly(exponent @ 3..) if *self.prime.p() == 3 => Some(exponent),
            _ => None,
        }
    }

    /// Whether the discriminant has odd valuation, if that is known.
    pub fn has_odd_discriminant(&self) -> Option<bool> {
        if self.is_dyadic() && matches!(self.wanted, Wanted::Exactly(0 | 2)) {
            return Some(false);
        }
        self.wild_exponent().map(|exponent| exponent % 2 == 1)
    }

    /// Whether the reduction is good at a prime above 2 whose ramification index is prime to 3. Then the
    /// depth is positive unless the cubic is totally ramified.
    fn is_good_and_not_inert(&self) -> bool {
        self.wanted == Wanted::Exactly(0) && self.is_dyadic() && self.prime.ramification() % 3 != 0
    }

    pub fn is_multiplicative(&self) -> bool {
        self.wanted == Wanted::Exactly(1)
    }

    /// Whether every curve with a point of order 2 has a canonical one here, and dividing by that must end.
    /// `dyadic_primes` is the number of primes of `field` above 2.
    pub fn is_anchoring(&self, field: &NumberField, dyadic_primes: usize) -> bool {
        // A curve with good ordinary reduction at 2 could multiply by a field in K where 2 splits.
        let may_hold_such_a_field = field.real_places() == 0 && dyadic_primes > 1;
        let is_ordinary = self.is_good_and_not_inert() && self.prime.ramification() == 1;
        self.is_multiplicative() || (is_ordinary && !may_hold_such_a_field)
    }

    /// Bounds on the depth, in any field where the prime is not totally ramified.
    pub fn depths(&self, shortcuts: bool) -> Depths {
        let mut depths = Depths::any(&self.prime);
        let Wanted::Exactly(exponent) = self.wanted else { return depths };
        // Twice the depth at which j is a unit.
        let unit = if self.is_dyadic() { 8 * self.prime.ramification() } else { 0 };
        if exponent == 0 || (exponent > 2 && !self.is_dyadic()) {
            depths.twice_most = Some(unit);
        }
        if !shortcuts {
            return depths;
        }
        if exponent == 1 {
            depths.twice_least = unit + 1;
        } else if self.is_good_and_not_inert() {
            // With a positive depth, v(j) is a multiple of 12.
            depths.twice_least = unit % 12;
        } else if exponent > 1 && self.is_dyadic() && !arises_by_twisting(&self.prime, exponent) {
            depths.twice_most = Some(unit - 1);
        }
        depths
    }

    /// The bounds on the depth in one field; `None` if no wanted curve has that 2-division field.
    pub fn depths_in(&self, extension: &Extension, shortcuts: bool) -> Result<Option<Depths>> {
        let depths = self.depths(shortcuts);
        if !shortcuts || self.wanted == Wanted::Any {
            return Ok(Some(depths));
        }
        if let Some(exponent) = self.wild_exponent() {
            return Ok((extension.total_ramification(&self.prime)? == Some(exponent)).then_some(depths));
        }
        if self.is_good_and_not_inert()
            && extension.degree() == 3
            && extension.total_ramification(&self.prime)?.is_some()
        {
            return Ok(Some(Depths::any(&self.prime)));
        }
        Ok(depths.are_possible_in(extension)?.then_some(depths))
    }
}

/// The cubic fields that wanted curves can have. Without `cut`, they are those that the keys `cubic-D-I` of
/// a run directory number.
pub(crate) fn cubic_conditions(constraints: &[Constraint], cut: bool) -> CubicConditions {
    let mut conditions = CubicConditions::default();
    for constraint in constraints {
        let (prime, wanted) = (constraint.prime.clone(), constraint.wanted);
        // A Tate curve has a point of order 2.
        let is_multiplicative = constraint.is_multiplicative();
        let may_be_totally_ramified = if *prime.p() == 3 {
            !cut || wanted == Wanted::Any || constraint.wild_exponent().is_some()
        } else {
            !is_multiplicative
        };
        if may_be_totally_ramified {
            conditions.ramified.push(prime.clone());
        }
        if cut && is_multiplicative {
            conditions.rooted.push(prime);
        } else if cut && constraint.is_good_and_not_inert() {
            conditions.not_inert.push(prime);
        }
    }
    conditions
}
