//! The multiplicative group of a completion above 2 or 3, modulo squares, cubes or fourth powers.
//!
//! Its subgroups are given by the characters that vanish on them, which become congruences on twists.

use super::coset::{Congruence, TwistCoset};
use crate::error::Result;
use parking_lot::Mutex;
use shafarevich_backend::{Element as Number, Factored, LocalUnits, NumberField, PrimeIdeal};
use std::collections::HashMap;
use std::sync::Arc;

/// The valuation of an element, and then the coordinates of its unit part.
pub(super) type LocalClass = Vec<i64>;

/// A homomorphism from the classes to the integers modulo the exponent, by its values on the coordinates.
pub(super) type Character = Vec<i64>;

pub(super) struct LocalGroup {
    pub field: NumberField,
    pub prime: PrimeIdeal,
    /// 2, 3 or 4: a power of the prime below.
    pub exponent: i64,
    /// Units that are 1 modulo this power of the prime are trivial.
    trivial_level: u32,
    units: LocalUnits,
    /// Of the coordinates.
    orders: Vec<i64>,
    /// The characters that vanish on the units of each level.
    by_level: Mutex<HashMap<u32, Arc<[Character]>>>,
}

/// The level of the units that, with the squares, give the quadratic characters of conductor at most
/// `conductor` at a prime above 2. Level 0 stands for all elements.
pub(super) fn level_of_conductor(prime: &PrimeIdeal, conductor: u32) -> u32 {
    let twice_e = 2 * prime.ramification();
    (twice_e + 1).saturating_sub(conductor).min(twice_e)
}

/// Whether `exponent` is twice the conductor of a ramified quadratic character at `prime`. Only such a
/// conductor exponent can exceed that of a twist.
pub(crate) fn arises_by_twisting(prime: &PrimeIdeal, exponent: u32) -> bool {
    if exponent % 2 != 0 {
        return false;
    }
    let conductor = exponent / 2;
    if *prime.p() != 2 {
        return conductor == 1;
    }
    let twice_e = 2 * prime.ramification();
    conductor == twice_e + 1 || (conductor % 2 == 0 && (2..=twice_e).contains(&conductor))
}

impl LocalGroup {
    pub fn new(field: &NumberField, prime: &PrimeIdeal, exponent: u32) -> Result<Self> {
        let e = prime.ramification();
        let trivial_level = 1 + match exponent {
            2 => 2 * e,
            3 => 3 * e / 2,
            _ => 3 * e,
        };
        let units = LocalUnits::new(field, prime, trivial_level, exponent)?;
        Ok(Self {
            field: field.clone(),
            prime: prime.clone(),
            exponent: exponent.into(),
            trivial_level,
            orders: [&[exponent], units.orders()].concat().into_iter().map(i64::from).collect(),
            units,
            by_level: Mutex::default(),
        })
    }

    pub fn classes_of_factored(&self, elements: &Factored) -> Result<Vec<LocalClass>> {
        let valuations = elements.valuations(&self.field, std::slice::from_ref(&self.prime))?;
        let mut classes = Vec::new();
        for (valuation, unit) in valuations.iter().zip(self.units.classes(elements)?) {
            let coordinates = valuation.iter().chain(&unit).zip(&self.orders);
            classes.push(coordinates.map(|(value, &order)| value.mod_u(order as u32).into()).collect());
        }
        Ok(classes)
    }

    pub fn classes(&self, elements: &[Number]) -> Result<Vec<LocalClass>> {
        self.classes_of_factored(&Factored::from_elements(&self.field, elements)?)
    }

    pub fn class(&self, element: &Number) -> Result<LocalClass> {
        Ok(self.classes(std::slice::from_ref(element))?.swap_remove(0))
    }

    pub fn trivial_class(&self) -> LocalClass {
        vec![0; self.orders.len()]
    }

    /// The class of the product of `classes[i]^exponents[i]`, packed in one number. The limit on the degree
    /// keeps it in range.
    pub fn packed_product(&self, classes: &[LocalClass], exponents: &[i64]) -> u128 {
        let mut packed = 0;
        for (coordinate, &order) in self.orders.iter().enumerate() {
            let value: i64 = classes.iter().zip(exponents).map(|(class, e)| class[coordinate] * e).sum();
            packed = packed * order as u128 + value.rem_euclid(order) as u128;
        }
        packed
    }

    /// Generators of the units that are 1 modulo the `level`-th power of the prime; of everything for 0.
    pub fn generators(&self, level: u32) -> Result<Vec<Number>> {
        let (field, uniformizer) = (&self.field, self.prime.uniformizer()?);
        let residue = field.residue_field(&self.prime)?.generator;
        let mut generators = Vec::new();
        if level == 0 {
            generators.push(uniformizer.clone());
        }
        for power in level.max(1)..self.trivial_level {
            let mut term = field.pow(&uniformizer, power.into())?;
            for _ in 0..self.prime.residue_degree() {
                generators.push(field.add(&term, &1.into())?);
                term = field.mul(&term, &residue)?;
            }
        }
        Ok(generators)
    }

    /// One element from each class modulo squares that `generators` generate, the first being 1.
    pub fn square_classes_generated_by(&self, generators: &[Number]) -> Result<Vec<Number>> {
        let (mut elements, mut spanned) = (vec![Number::from(1)], vec![self.trivial_class()]);
        for (generator, class) in generators.iter().zip(self.classes(generators)?) {
            let times = |other: &LocalClass| other.iter().zip(&class).map(|(a, b)| (a + b) % 2).collect();
            if !spanned.contains(&times(&self.trivial_class())) {
                for index in 0..elements.len() {
                    elements.push(self.field.mul(&elements[index], generator)?);
                    spanned.push(times(&spanned[index]));
                }
            }
        }
        Ok(elements)
    }

    /// Generators of the characters that vanish on `classes`.
    pub fn characters_trivial_on(&self, classes: &[LocalClass]) -> Vec<Character> {
        let scaled = |coordinates: &Vec<i64>| -> Vec<i64> {
            coordinates.iter().zip(&self.orders).map(|(value, order)| value * self.exponent / order).collect()
        };
        let vanishes = |class| Congruence { values: scaled(class), modulus: self.exponent, target: 0 };
        let congruences: Vec<Congruence> = classes.iter().map(vanishes).collect();
        let dual = TwistCoset::whole(self.orders.clone()).restricted(&congruences);
        dual.iter().flat_map(|dual| &dual.steps).map(|step| scaled(&step.element)).collect()
    }

    /// Generators of the characters that vanish on [`LocalGroup::generators`].
    pub fn characters_of_level(&self, level: u32) -> Result<Arc<[Character]>> {
        let mut known = self.by_level.lock();
        if let Some(characters) = known.get(&level) {
            return Ok(Arc::clone(characters));
        }
        let characters = self.characters_trivial_on(&self.classes(&self.generators(level)?)?);
        Ok(Arc::clone(known.entry(level).or_insert(characters.into())))
    }

    /// The congruences on the exponents of `generators` which say that their product agrees with `target`
    /// on all the `characters`.
    pub fn congruences(
        &self,
        characters: &[Character],
        generators: &[LocalClass],
        target: &LocalClass,
    ) -> Vec<Congruence> {
        let congruence = |character: &Character| {
            let at = |class: &LocalClass| character.iter().zip(class).map(|(a, b)| a * b).sum();
            Congruence {
                values: generators.iter().map(at).collect(),
                modulus: self.exponent,
                target: at(target),
            }
        };
        characters.iter().map(congruence).collect()
    }
}
