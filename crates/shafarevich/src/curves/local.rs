//! The part of a twist that the reduction at one prime depends on.
//!
//! An unramified extension changes neither the conductor nor the minimal discriminant. So only the
//! valuation of the twist counts, and, at a prime above a divisor p of n, its unit part modulo powers
//! with exponent the p-part of n.

use super::twists::{Twist, Twister};
use crate::error::Result;

pub(super) struct LocalTwists {
    /// Homomorphisms from the twists to cyclic groups: the order, and the value at each generator.
    characters: Vec<(i64, Vec<i64>)>,
}

impl LocalTwists {
    pub fn new(twister: &Twister, index: usize, n: u32) -> Result<Self> {
        let prime = &twister.units.primes[index];
        let mut characters = vec![(n.into(), twister.valuations.iter().map(|row| row[index]).collect())];
        if let Some(p) = prime.p().to_u32().filter(|&p| n % p == 0) {
            // Units that are 1 modulo this power of the prime are powers with exponent p^k.
            let (k, e) = (if n == 4 { 2 } else { 1 }, prime.ramification());
            let units = twister.field().unit_classes(
                &twister.units.generators,
                prime,
                1 + k * e + e / (p - 1),
                p.pow(k),
            )?;
            for (factor, order) in units.orders.into_iter().enumerate() {
                characters.push((
                    order.into(),
                    units.classes.iter().map(|class| class[factor].to_i64_wrapping()).collect(),
                ));
            }
        }
        Ok(Self { characters })
    }

    /// The values of the characters, packed in one number. The limit on the degree keeps it in range.
    pub fn class(&self, twist: &Twist) -> u128 {
        self.characters.iter().fold(0, |packed, (order, values)| {
            let value: i64 = values.iter().zip(twist).map(|(value, exponent)| value * exponent).sum();
            packed * *order as u128 + value.rem_euclid(*order) as u128
        })
    }
}
