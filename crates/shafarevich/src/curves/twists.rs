//! From a j-invariant to all its curves with good reduction outside S (Cremona and Lingham).
//!
//! The curves with one j are the twists of any one of them by K*/K*^n, with n = 6 for j = 0, n = 4 for
//! j = 1728 and n = 2 otherwise. Let T hold S, the primes above 6 and generators of the class group.
//! If some twist has good reduction outside T, then one has a discriminant that is a T-unit, and the
//! others are its twists by T-units. So a twist is a vector of exponents modulo n.

use super::family::Family;
use super::local::LocalTwists;
use crate::base::Base;
use crate::error::{Error, Result};
use rug::Integer;
use shafarevich_backend::matrix::{self, Rows};
use shafarevich_backend::{Element as Number, NumberField, PrimeIdeal, SUnits};
use std::sync::{Arc, OnceLock};

/// The exponents of a T-unit on the generators.
pub(super) type Twist = Vec<i64>;

pub(super) struct Twister {
    pub base: Base,
    /// The T-units. T begins with S.
    pub units: SUnits,
    pub valuations: Vec<Vec<i64>>,
    /// For each prime of T, the conductor exponent that a curve must have, if that is prescribed.
    pub required: Vec<Option<u32>>,
    /// The classes of the primes of T, and then the relations of the class group.
    classes: Rows,
    generators: OnceLock<Result<Vec<Number>>>,
    /// For n = 2, 4 and 6.
    local: [OnceLock<Result<Vec<LocalTwists>>>; 3],
    pub minus_three_is_square: bool,
    /// See [`Twister::count_unobstructed`].
    unobstructed_count: Option<u128>,
}

pub(super) fn small(row: &[Integer]) -> Result<Vec<i64>> {
    let entries: Option<Vec<i64>> = row.iter().map(|entry| entry.to_i32().map(i64::from)).collect();
    Ok(entries.ok_or(shafarevich_backend::Error::TooLarge("a valuation"))?)
}

impl Twister {
    /// `conductor` gives the exponents at `primes`, if only curves with those are wanted.
    pub fn new(base: Base, primes: &[PrimeIdeal], conductor: Option<&[u32]>) -> Result<Self> {
        let group = &base.class_group;
        let mut all = base.with_primes_above(primes, &[2, 3])?;
        all.extend(group.completing_primes(&all, 0)?);
        let units = group.s_units(&all)?.reduced()?;
        let required =
            (0..all.len()).map(|i| if i < primes.len() { conductor.map(|c| c[i]) } else { Some(0) });
        let mut classes: Rows =
            all.iter().map(|prime| group.class_of_prime(prime)).collect::<Result<_, _>>()?;
        classes.extend(group.relations());
        let is_unobstructed = conductor.is_none()
            && all[primes.len()..].iter().all(|prime| *prime.p() != 2)
            && group.completing_primes(primes, 2)?.is_empty();
        Ok(Self {
            valuations: units.valuations.iter().map(|row| small(row)).collect::<Result<_>>()?,
            required: required.collect(),
            minus_three_is_square: units.torsion_order % 3 == 0,
            unobstructed_count: is_unobstructed
                .then(|| 1 << (primes.len() + base.arithmetic().infinite_places())),
            units,
            classes,
            base,
            generators: OnceLock::new(),
            local: Default::default(),
        })
    }

    pub fn field(&self) -> &NumberField {
        self.base.arithmetic()
    }

    pub fn generators(&self) -> Result<&[Number]> {
        let expand = || Ok(self.units.generators.expand(self.field(), &self.units.primes)?);
        self.generators.get_or_init(expand).as_deref().map_err(Clone::clone)
    }

    pub fn local(&self, n: u32) -> Result<&[LocalTwists]> {
        let find = || (0..self.units.primes.len()).map(|index| LocalTwists::new(self, index, n)).collect();
        self.local[n as usize / 2 - 1].get_or_init(find).as_deref().map_err(Clone::clone)
    }

    /// The number of curves for a j other than 0 and 1728 that is known to have, at each odd prime
    /// outside S, a twist with good reduction. If S holds the primes above 2 and the S-class number is
    /// odd, those local twists always come from a global one, and the count is the size of K(S, 2).
    pub fn count_unobstructed(self: &Arc<Self>, j: &Number) -> Result<u128> {
        self.unobstructed_count.map_or_else(|| self.count(j), Ok)
    }

    pub fn count(self: &Arc<Self>, j: &Number) -> Result<u128> {
        Family::new(self, j)?.map_or(Ok(0), |family| family.count(None))
    }

    /// Invariants (c4, c6) with this j and a discriminant that is a T-unit, if there are any.
    pub fn base_curve(&self, j: &Number) -> Result<Option<[Number; 2]>> {
        let (field, primes) = (self.field(), &self.units.primes);
        let shifted = field.sub(j, &1728.into())?;
        // The curve (j (j - 1728), j (j - 1728)^2) has the discriminant w = j^2 (j - 1728)^3. Outside T,
        // (j) must be an integral cube A^3 and (j - 1728) a square B^2; then (w) = (AB)^6.
        let mut root = field.principal_ideal(&1.into())?;
        for (value, n) in [(j, 3), (&shifted, 2)] {
            let inside: Vec<i64> = field.valuations(value, primes)?.iter().map(|v| -v).collect();
            let outside = field
                .ideal_product(&field.principal_ideal(value)?, &field.prime_product(primes, &inside)?)?;
            let is_integral = field.ideal_basis(&outside).iter().all(Number::is_integral);
            match is_integral.then(|| field.ideal_root(&outside, n)).transpose()?.flatten() {
                Some(part) => root = field.ideal_product(&root, &part)?,
                None => return Ok(None),
            }
        }
        // T generates the class group, so AB has a generator t outside T. Twist by 1/t.
        let group = &self.base.class_group;
        let inverse_class: Vec<Integer> = group.class_of(&root)?.into_iter().map(|c| -c).collect();
        let exponents = matrix::solve(&self.classes, &inverse_class, 0)?
            .ok_or_else(|| Error::internal("T misses a class"))?;
        let principal =
            field.ideal_product(&root, &field.prime_product(primes, &small(&exponents[..primes.len()])?)?)?;
        let t = group
            .generator_of(&principal)?
            .ok_or_else(|| Error::internal("a principal ideal has no generator"))?;
        let t = t.expand(field, primes)?.swap_remove(0);
        shafarevich_backend::check(
            field.principal_ideal(&t)? == principal,
            "a generator of an ideal is wrong",
        )?;
        let quotient = field.div(&shifted, &t)?;
        let c4 = field.mul(&field.div(j, &t)?, &quotient)?;
        Ok(Some([c4.clone(), field.mul(&c4, &quotient)?]))
    }
}
