//! What the twists of all curves share: the group that they come from.
//!
//! Let T hold S, the primes above 6 and generators of the class group. If some twist has good reduction
//! outside T, then one has a discriminant that is a T-unit, and the others are its twists by T-units. So a
//! twist is a vector of exponents modulo n.

use super::context::TwistContext;
use super::local::{LocalClass, LocalGroup};
use crate::error::{Error, Result};
use rug::Integer;
use shafarevich_backend::elliptic::Invariants;
use shafarevich_backend::matrix::{self, Rows};
use shafarevich_backend::{Element as Number, NumberField, PrimeIdeal, SUnits, check};
use std::sync::{Arc, OnceLock};

/// The conductor exponent that a curve must have at one prime.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    Any,
    Exactly(u32),
}

impl Wanted {
    /// For each of `count` primes, of which the first `in_s` are S and have the exponents `conductor`, if given.
    pub fn at_each(count: usize, in_s: usize, conductor: Option<&[u32]>) -> Vec<Self> {
        let mut wanted = match conductor {
            Some(exponents) => exponents.iter().map(|&exponent| Self::Exactly(exponent)).collect(),
            None => vec![Self::Any; in_s],
        };
        wanted.resize(count, Self::Exactly(0));
        wanted
    }
}

/// The local group at a prime above a divisor of n, with the classes of the T-units in it.
pub(super) struct LocalTwists {
    pub group: Arc<LocalGroup>,
    pub generators: Vec<LocalClass>,
}

/// The curve of a family whose twist is 1.
pub(crate) struct FirstCurve {
    /// Its twists are by elements modulo n-th powers.
    pub n: u32,
    pub invariants: Invariants,
    /// At each prime of T.
    pub discriminant_valuations: Vec<i64>,
    /// The order of the pole of j at each prime of T, or 0.
    pub poles: Vec<i64>,
}

pub(crate) struct Twister {
    pub(super) context: Arc<TwistContext>,
    /// The T-units. T begins with S.
    pub(super) units: SUnits,
    pub(super) valuations: Vec<Vec<i64>>,
    /// For each prime of T.
    pub(super) wanted: Vec<Wanted>,
    /// Whether to run Tate's algorithm on every local class, and not to solve for the wanted ones.
    pub searches: bool,
    /// The classes of the primes of T, and then the relations of the class group.
    classes: Rows,
    generators: OnceLock<Result<Vec<Number>>>,
    /// For each prime of T, modulo squares, cubes and fourth powers.
    local: Vec<[OnceLock<Result<LocalTwists>>; 3]>,
    /// The number of curves for a j other than 0 and 1728 that has, at each odd prime outside S, a twist with
    /// good reduction; if that is the same for all of them. It is when S holds the primes above 2 and the
    /// S-class number is odd, for then the local twists always come from a global one.
    pub unobstructed_count: Option<u128>,
}

pub(super) fn small(row: &[Integer]) -> Result<Vec<i64>> {
    let entries: Option<Vec<i64>> = row.iter().map(|entry| entry.to_i32().map(i64::from)).collect();
    Ok(entries.ok_or(shafarevich_backend::Error::TooLarge("a valuation"))?)
}

impl Twister {
    /// `conductor` gives the exponents at `primes`, if only curves with those are wanted.
    pub fn new(context: Arc<TwistContext>, primes: &[PrimeIdeal], conductor: Option<&[u32]>) -> Result<Self> {
        let (base, group) = (&context.base, &context.base.class_group);
        let mut all = primes.to_vec();
        all.extend(context.small_primes().filter(|prime| !primes.contains(prime)).cloned());
        all.extend(group.completing_primes(&all, 0)?);
        let units = group.s_units(&all)?.reduced()?;
        let mut classes: Rows =
            all.iter().map(|prime| group.class_of_prime(prime)).collect::<Result<_, _>>()?;
        classes.extend(group.relations());
        let is_unobstructed = conductor.is_none()
            && all[primes.len()..].iter().all(|prime| *prime.p() != 2)
            && group.completing_primes(primes, 2)?.is_empty();
        Ok(Self {
            valuations: units.valuations.iter().map(|row| small(row)).collect::<Result<_>>()?,
            wanted: Wanted::at_each(all.len(), primes.len(), conductor),
            searches: false,
            unobstructed_count: is_unobstructed
                .then(|| 1 << (primes.len() + base.arithmetic().infinite_places())),
            units,
            classes,
            context,
            generators: OnceLock::new(),
            local: all.iter().map(|_| Default::default()).collect(),
        })
    }

    pub fn field(&self) -> &NumberField {
        self.context.base.arithmetic()
    }

    pub(super) fn generators(&self) -> Result<&[Number]> {
        let expand = || Ok(self.units.generators.expand(self.field(), &self.units.primes)?);
        self.generators.get_or_init(expand).as_deref().map_err(Clone::clone)
    }

    /// The orders of the generators modulo `n`-th powers. The last is that of the roots of unity.
    pub(super) fn orders(&self, n: u32) -> Vec<i64> {
        let mut orders = vec![n.into(); self.units.rank()];
        orders.push(Integer::from(n).gcd_u(self.units.torsion_order).to_i64_wrapping());
        orders
    }

    /// The group modulo the p-part of `n`, at the prime of T with this position, whose p must divide `n`.
    pub(super) fn local(&self, n: u32, index: usize) -> Result<&LocalTwists> {
        let prime = &self.units.primes[index];
        let exponent = match n {
            6 => prime.p().to_u32_wrapping(),
            _ => n,
        };
        let find = || {
            let group = self.context.local_group(prime, exponent)?;
            Ok(LocalTwists { generators: group.classes_of_factored(&self.units.generators)?, group })
        };
        self.local[index][exponent as usize - 2].get_or_init(find).as_ref().map_err(Clone::clone)
    }

    /// A curve with this j whose discriminant is a T-unit, if there is one. For 0 and 1728, the twist by t
    /// is y^2 = x^3 + t and y^2 = x^3 - tx.
    pub(super) fn first_curve(&self, j: &Number) -> Result<Option<FirstCurve>> {
        let (field, primes) = (self.field(), &self.units.primes);
        let (n, invariants) = if j.is_zero() {
            (6, Invariants { c4: 0.into(), c6: (-864).into() })
        } else if *j == 1728.into() {
            (4, Invariants { c4: 48.into(), c6: 0.into() })
        } else if let Some(t) = self.excess_outside(j)? {
            (2, Invariants::with_j(field, j)?.quadratic_twist(field, &field.pow(&t, -1)?)?)
        } else {
            return Ok(None);
        };
        let mut poles = vec![0; primes.len()];
        if n == 2 {
            poles = field.valuations(j, primes)?.iter().map(|valuation| (-valuation).max(0)).collect();
        }
        let discriminant_valuations = field.valuations(&invariants.discriminant(field)?, primes)?;
        Ok(Some(FirstCurve { n, invariants, discriminant_valuations, poles }))
    }

    /// An element t for which w / t^6 is a T-unit, where w = j^2 (j - 1728)^3 is the discriminant of
    /// [`Invariants::with_j`]; `None` if no twist of that curve has good reduction outside T.
    fn excess_outside(&self, j: &Number) -> Result<Option<Number>> {
        let (field, primes) = (self.field(), &self.units.primes);
        // Outside T, (j) must be an integral cube A^3 and (j - 1728) a square B^2; then (w) = (AB)^6.
        let mut root = field.principal_ideal(&1.into())?;
        for (value, n) in [(j, 3), (&field.sub(j, &1728.into())?, 2)] {
            let inside: Vec<i64> = field.valuations(value, primes)?.iter().map(|v| -v).collect();
            let outside = field
                .ideal_product(&field.principal_ideal(value)?, &field.prime_product(primes, &inside)?)?;
            if !field.ideal_basis(&outside).iter().all(Number::is_integral) {
                return Ok(None);
            }
            let Some(part) = field.ideal_root(&outside, n)? else { return Ok(None) };
            root = field.ideal_product(&root, &part)?;
        }
        // T generates the class group, so AB has a generator outside T.
        let group = &self.context.base.class_group;
        let inverse_class: Vec<Integer> = group.class_of(&root)?.into_iter().map(|c| -c).collect();
        let exponents = matrix::solve(&self.classes, &inverse_class, 0)?
            .ok_or_else(|| Error::internal("T misses a class"))?;
        let principal =
            field.ideal_product(&root, &field.prime_product(primes, &small(&exponents[..primes.len()])?)?)?;
        let t = group
            .generator_of(&principal)?
            .ok_or_else(|| Error::internal("a principal ideal has no generator"))?;
        let t = t.expand(field, primes)?.swap_remove(0);
        check(field.principal_ideal(&t)? == principal, "a generator of an ideal is wrong")?;
        Ok(Some(t))
    }
}
