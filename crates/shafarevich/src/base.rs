//! The base field with its class group, and the account of what rests on GRH.

use crate::element::Coefficients;
use crate::error::Result;
use crate::field::Field;
use rug::Integer;
use serde::{Deserialize, Serialize};
use shafarevich_backend::integers::{discriminant, next_prime};
use shafarevich_backend::{
    ClassGroup, Element as Number, Error as BackendError, Extension, NumberField, PrimeIdeal, SUnits,
};
use std::collections::BTreeSet;

/// What a result rests on.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Trust {
    pub assumes_grh: bool,
    /// The fields whose certification was asked for and not achieved.
    pub uncertified: BTreeSet<String>,
}

impl Trust {
    fn lacking(field: &NumberField, reason: impl std::fmt::Display) -> Self {
        Self { assumes_grh: true, uncertified: [format!("{}: {reason}", describe(field))].into() }
    }

    /// A certification that could not be carried out leaves the result as it was. One that failed a check is an error.
    fn after_certifying(field: &NumberField, outcome: Result<(), BackendError>) -> Result<Self> {
        match outcome {
            Ok(()) => Ok(Self::default()),
            Err(BackendError::OutOfMemory) => {
                Ok(Self::lacking(field, "out of memory; certifying multiplies its units out"))
            }
            Err(error @ (BackendError::Pari { .. } | BackendError::TooLarge(_))) => {
                Ok(Self::lacking(field, error))
            }
            Err(error) => Err(error.into()),
        }
    }

    /// Whether it admits to all that `other` rests on.
    pub fn covers(&self, other: &Self) -> bool {
        (self.assumes_grh || !other.assumes_grh) && self.uncertified.is_superset(&other.uncertified)
    }

    pub fn include(&mut self, other: &Self) {
        self.assumes_grh |= other.assumes_grh;
        self.uncertified.extend(other.uncertified.iter().cloned());
    }
}

/// How much of a [`ClassGroup`] a result needs to be right.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Used {
    /// The units and S-units.
    Units,
    /// Those, and that no ideal class is missing.
    Classes,
}

#[derive(Clone)]
pub(crate) struct Base {
    pub field: Field,
    pub class_group: ClassGroup,
    /// Whether quicker ways to the fields and their units may be taken. The result is the same.
    pub has_shortcuts: bool,
    /// The largest Minkowski bound to certify at, if certification is asked for.
    certify_limit: Option<u64>,
}

impl Base {
    pub fn new(field: &Field, certify_limit: Option<u64>) -> Result<Self> {
        Ok(Self {
            field: field.clone(),
            class_group: ClassGroup::new(field.arithmetic())?,
            has_shortcuts: true,
            certify_limit,
        })
    }

    pub fn certifies(&self) -> bool {
        self.certify_limit.is_some()
    }

    pub fn arithmetic(&self) -> &NumberField {
        self.field.arithmetic()
    }

    /// What a result that uses this much of `group` rests on, after certifying it if that is asked for.
    pub fn trust(&self, group: &ClassGroup, used: Used) -> Result<Trust> {
        let field = group.field();
        let Some(limit) = self.certify_limit.filter(|_| field.degree() > 1) else {
            return Ok(Trust { assumes_grh: field.degree() > 1, ..Trust::default() });
        };
        let certify = || {
            group.certify_units()?;
            if used == Used::Classes {
                group.certify_classes()?;
            }
            Ok(())
        };
        let bound = field.minkowski_bound();
        if bound > limit as f64 {
            return Ok(Trust::lacking(field, format!("its Minkowski bound {bound:.1e} is above the limit")));
        }
        Trust::after_certifying(field, certify())
    }

    /// The units outside `primes` and outside others that complete the class group modulo sixth powers.
    pub fn units_for_equations(&self, primes: &[PrimeIdeal]) -> Result<SUnits> {
        if self.field.degree() == 1 {
            return Ok(SUnits::of_rationals(self.arithmetic(), primes)?);
        }
        let completing = self.class_group.completing_primes(primes, 6)?;
        Ok(self.class_group.s_units(&[primes, &completing].concat())?.reduced()?)
    }

    /// `primes`, and after them the other primes above each of `rational`.
    pub fn with_primes_above(&self, primes: &[PrimeIdeal], rational: &[u32]) -> Result<Vec<PrimeIdeal>> {
        let mut all = primes.to_vec();
        for &p in rational {
            all.extend(
                self.arithmetic()
                    .primes_above(&p.into())?
                    .into_iter()
                    .filter(|prime| !primes.contains(prime)),
            );
        }
        Ok(all)
    }

    /// Adjoins a root of a monic integral polynomial whose field is unramified outside `primes` and
    /// the primes above `rational`.
    pub fn extend(
        &self,
        polynomial: &[Number],
        primes: &[PrimeIdeal],
        rational: &[u32],
    ) -> Result<Extension> {
        let mut ramified: BTreeSet<Integer> = self.arithmetic().ramified_primes()?.iter().cloned().collect();
        ramified
            .extend(primes.iter().map(|prime| prime.p().clone()).chain(rational.iter().map(|&p| p.into())));
        Ok(Extension::new(self.arithmetic(), polynomial, &Vec::from_iter(ramified))?)
    }

    /// The primes of degree one above the rational primes from 5 on that lie below none of `avoided`
    /// and where the user's polynomial stays squarefree. Their order depends only on that polynomial,
    /// which lets them name things alike on every machine.
    pub fn canonical_primes<'a>(&'a self, avoided: &'a [PrimeIdeal]) -> Result<CanonicalPrimes<'a>> {
        let polynomial = self.field.primitive_polynomial();
        let excluded = discriminant(&polynomial)? * &polynomial[self.field.degree()];
        Ok(CanonicalPrimes { field: &self.field, avoided, excluded, p: 3, pending: Vec::new() })
    }
}

pub(crate) struct CanonicalPrimes<'a> {
    field: &'a Field,
    avoided: &'a [PrimeIdeal],
    excluded: Integer,
    p: u64,
    pending: Vec<(Vec<Integer>, PrimeIdeal)>,
}

impl CanonicalPrimes<'_> {
    pub fn next(&mut self) -> Result<PrimeIdeal> {
        // Callers stop once they have seen enough Frobenius classes, which Chebotarev's theorem promises.
        while self.p < 1 << 26 {
            if let Some((_, prime)) = self.pending.pop() {
                return Ok(prime);
            }
            self.p = next_prime(self.p)?;
            let (p, field) = (Integer::from(self.p), self.field.arithmetic());
            if !self.excluded.is_divisible(&p) && self.avoided.iter().all(|prime| *prime.p() != p) {
                for prime in field.primes_above(&p)?.into_iter().filter(|prime| prime.residue_degree() == 1) {
                    self.pending.push((field.residue_polynomial(self.field.root(), &prime)?, prime));
                }
                self.pending.sort_by(|a, b| b.0.cmp(&a.0));
            }
        }
        Err(BackendError::TooLarge("the primes that tell the fields apart").into())
    }
}

/// A field, by its polynomial over Q.
pub(crate) fn describe(field: &NumberField) -> String {
    Coefficients(field.polynomial().iter().map(Into::into).collect()).display("x").to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_that_exhausts_the_memory_is_named_as_uncertified() {
        let field: Field = "x^2 - x - 1".parse().unwrap();
        let trust = Trust::after_certifying(field.arithmetic(), Err(BackendError::OutOfMemory)).unwrap();
        assert!(
            trust.assumes_grh && trust.uncertified.first().unwrap().starts_with("x^2 - x - 1: out of memory")
        );
        assert!(Trust::after_certifying(field.arithmetic(), Err(BackendError::Check("false"))).is_err());
    }
}
