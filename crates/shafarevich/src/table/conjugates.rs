//! The automorphisms of K permute the conductors, and their curves with them. So the search takes one conductor
//! of each orbit, and its j-invariants are conjugated afterwards.

use super::filed::Filed;
use super::ideals::{Ideal, Ideals, Power, PrimeLabel};
use crate::error::Result;
use crate::extensions::cache::Cache;
use crate::field::Field;
use shafarevich_backend::Automorphism;
use std::sync::Arc;

pub(super) struct Conjugates {
    field: Field,
    /// Without the identity.
    automorphisms: Vec<Automorphism>,
    /// The image of a prime under each of them.
    images: Cache<PrimeLabel, Vec<PrimeLabel>>,
}

impl Conjugates {
    pub fn new(field: &Field) -> Result<Self> {
        let automorphisms = field.arithmetic().automorphisms()?;
        Ok(Self { field: field.clone(), automorphisms, images: Cache::default() })
    }

    fn of_prime(&self, ideals: &Ideals, label: PrimeLabel) -> Result<Arc<Vec<PrimeLabel>>> {
        self.images.get(label, || {
            let prime = ideals.prime(label)?;
            let image = |automorphism: &Automorphism| {
                ideals.label(&automorphism.apply_to_prime(self.field.arithmetic(), &prime)?)
            };
            self.automorphisms.iter().map(image).collect()
        })
    }

    /// The image of `ideal` under each automorphism.
    fn of_ideal(&self, ideals: &Ideals, ideal: &[Power]) -> Result<Vec<Ideal>> {
        let mut all = vec![Ideal::new(); self.automorphisms.len()];
        for &Power { prime, exponent } in ideal {
            for (ideal, &prime) in all.iter_mut().zip(self.of_prime(ideals, prime)?.iter()) {
                ideal.push(Power { prime, exponent });
            }
        }
        all.iter_mut().for_each(|ideal| ideal.sort());
        Ok(all)
    }

    /// Ideals compare from their largest prime, so that those which share it mostly stay or go together, and with them
    /// their fields.
    pub fn retain_first_of_orbits(&self, ideals: &Ideals, conductors: &mut Vec<Ideal>) -> Result<()> {
        if self.automorphisms.is_empty() {
            return Ok(());
        }
        for conductor in std::mem::take(conductors) {
            let images = self.of_ideal(ideals, &conductor)?;
            if images.iter().all(|image| conductor.iter().rev().le(image.iter().rev())) {
                conductors.push(conductor);
            }
        }
        Ok(())
    }

    /// Adds the conjugates of all that was found.
    pub fn close(&self, ideals: &Ideals, found: &mut Vec<Filed>) -> Result<()> {
        if self.automorphisms.is_empty() {
            return Ok(());
        }
        for index in 0..found.len() {
            let Filed { least_conductor, j, group } = found[index].clone();
            let j = self.field.number(&j)?;
            for (automorphism, least_conductor) in
                self.automorphisms.iter().zip(self.of_ideal(ideals, &least_conductor)?)
            {
                found.push(Filed {
                    least_conductor,
                    j: self.field.coefficients(&automorphism.apply(&j)?)?,
                    group,
                });
            }
        }
        Ok(())
    }
}
