//! The quadratic fields K(sqrt d) and the cubic fields with resolvent K(sqrt d), for d in K(S, 2).
//!
//! Class field theory counts the cubic fields, and Kummer theory constructs them. Either one alone
//! would prove the list complete, so their agreement is a strong check.

use super::cache::Cache;
use super::kummer::{Cubes, CubicFields};
use super::square_classes::{Class, LocalClasses, SquareClasses};
use crate::base::{Base, Trust, Used};
use crate::error::{Error, Result};
use shafarevich_backend::{ClassGroup, Element as Number, Extension, PrimeIdeal, check};
use std::sync::{Arc, OnceLock};

pub(crate) struct QuadraticField {
    pub extension: Extension,
    pub class_group: ClassGroup,
    trust: OnceLock<Result<Trust>>,
}

impl QuadraticField {
    /// K(sqrt d), for a nonsquare integral d whose valuations are even outside `primes` and 6.
    pub fn new(base: &Base, d: &Number, primes: &[PrimeIdeal]) -> Result<Self> {
        let polynomial = [base.arithmetic().neg(d)?, 0.into(), 1.into()];
        let extension = base.extend(&polynomial, primes, &[2, 3])?;
        Ok(Self { class_group: ClassGroup::new(extension.top())?, extension, trust: OnceLock::new() })
    }

    /// The ray class group modulo l-th powers is that of K, plus a part that conjugation inverts. Returns
    /// the dimension of that part. Its hyperplanes are the dihedral fields that are unramified over this
    /// one outside `primes`, and in which the primes above `split` split completely.
    pub fn dihedral_rank(
        &self,
        base: &Base,
        primes: &[PrimeIdeal],
        split: &[PrimeIdeal],
        l: u32,
    ) -> Result<usize> {
        let above = |primes| self.extension.primes_above_all(primes);
        let whole = self.class_group.ray_class_rank(&above(primes)?, &above(split)?, l)?;
        if whole == 0 {
            return Ok(0);
        }
        let fixed = base.class_group.ray_class_rank(primes, split, l)?;
        whole.checked_sub(fixed).ok_or_else(|| Error::internal("a ray class group is too small"))
    }

    pub fn trust(&self, base: &Base) -> Result<Trust> {
        self.trust.get_or_init(|| base.trust(&self.class_group, Used::Classes)).clone()
    }
}

/// The cubic fields with one resolvent, and what the completeness of that list rests on.
pub(crate) struct Resolvent {
    pub fields: Option<CubicFields>,
    pub trust: Trust,
}

impl Resolvent {
    pub fn count(&self) -> u64 {
        self.fields.as_ref().map_or(0, CubicFields::count)
    }
}

/// How the primes of K must behave in the cubic fields that are sought.
#[derive(Default)]
pub(crate) struct CubicConditions {
    /// Only these primes may be totally ramified.
    pub ramified: Vec<PrimeIdeal>,
    /// At these, which are not among `ramified`, the cubic must have a local root.
    pub rooted: Vec<PrimeIdeal>,
    /// At these primes above 2 it must have a local root or be totally ramified.
    pub not_inert: Vec<PrimeIdeal>,
}

pub(crate) struct Tower {
    pub base: Base,
    pub classes: SquareClasses,
    /// The primes where d may have odd valuation.
    primes: Vec<PrimeIdeal>,
    conditions: CubicConditions,
    /// The local square classes at each prime of `conditions.not_inert`.
    not_inert_classes: Vec<LocalClasses>,
    /// Whether to run Kummer theory also where class field theory promises no field.
    pub always_construct: bool,
    pub minus_three: Option<Class>,
    quadratic: Cache<Class, QuadraticField>,
    resolvents: Cache<Class, Resolvent>,
    cubes: OnceLock<Result<Cubes>>,
}

impl Tower {
    pub fn new(base: Base, primes: &[PrimeIdeal], conditions: CubicConditions) -> Result<Self> {
        let classes = SquareClasses::new(&base, primes)?;
        Ok(Self {
            base,
            minus_three: classes.class_of(-3)?,
            not_inert_classes: classes.at_primes(&conditions.not_inert)?,
            classes,
            primes: primes.to_vec(),
            conditions,
            always_construct: false,
            quadratic: Cache::default(),
            resolvents: Cache::default(),
            cubes: OnceLock::new(),
        })
    }

    /// K(sqrt d) for a nontrivial class.
    pub fn quadratic(&self, d: Class) -> Result<Arc<QuadraticField>> {
        self.quadratic.get(d, || QuadraticField::new(&self.base, &self.classes.element(d)?, &self.primes))
    }

    /// The cubic fields whose discriminant is in the class d: the cyclic ones if that is trivial.
    pub fn resolvent(&self, d: Class) -> Result<Arc<Resolvent>> {
        self.resolvents.get(d, || self.find_resolvent(d))
    }

    /// The cubic field with this polynomial.
    pub fn cubic(&self, polynomial: &[Number]) -> Result<Extension> {
        self.base.extend(polynomial, &self.bad_primes(), &[2])
    }

    fn bad_primes(&self) -> Vec<PrimeIdeal> {
        [&self.primes[..], &self.conditions.ramified].concat()
    }

    fn cubes(&self) -> Result<&Cubes> {
        let find = || Cubes::new(&self.base, &self.conditions.ramified);
        self.cubes.get_or_init(find).as_ref().map_err(Clone::clone)
    }

    /// The primes where a cubic with the discriminant class `d` must have a local root. Above 2 a totally
    /// ramified one is tame, so it is that of X^3 - pi, whose discriminant is -3 times a square.
    fn rooted_primes(&self, d: Class) -> Vec<PrimeIdeal> {
        let mut rooted = self.conditions.rooted.clone();
        for (prime, classes) in self.conditions.not_inert.iter().zip(&self.not_inert_classes) {
            if !classes.is_minus_three(d) {
                rooted.push(prime.clone());
            }
        }
        rooted
    }

    fn find_resolvent(&self, d: Class) -> Result<Resolvent> {
        // The cubic has a local root just when the primes above split completely in its closure over K(sqrt d).
        let (base, rooted) = (&self.base, self.rooted_primes(d));
        let mut ramified = self.conditions.ramified.clone();
        ramified.retain(|prime| !rooted.contains(prime));
        let rank_with = |rooted: &[PrimeIdeal]| match d {
            0 => Ok(base.class_group.ray_class_rank(&ramified, rooted, 3)?),
            _ => self.quadratic(d)?.dihedral_rank(base, &ramified, rooted, 3),
        };
        let rank = rank_with(&rooted)?;
        // A rank that only the local roots bring to 0 rests on discrete logarithms, so Kummer theory checks it.
        if rank == 0 && !self.always_construct && (rooted.is_empty() || rank_with(&[])? == 0) {
            let trust = if d == 0 { Trust::default() } else { self.quadratic(d)?.trust(&self.base)? };
            return Ok(Resolvent { fields: None, trust });
        }

        let mirror = match self.minus_three.map(|minus_three| d ^ minus_three) {
            Some(0) => None,
            Some(class) => Some(self.quadratic(class)?),
            None => {
                let radicand = self.base.arithmetic().mul(&self.classes.element(d)?, &(-3).into())?;
                Some(Arc::new(QuadraticField::new(&self.base, &radicand, &self.primes)?))
            }
        };
        let mut fields =
            self.cubes()?.fields(mirror.as_deref().map(|mirror| (&mirror.extension, &mirror.class_group)))?;
        fields.require_local_roots(&rooted)?;
        check(fields.rank() == rank, "Kummer theory and class field theory disagree")?;
        fields.number_canonically(&self.base, &self.bad_primes())?;
        let trust = mirror.map(|mirror| mirror.trust(&self.base)).transpose()?.unwrap_or_default();
        Ok(Resolvent { fields: Some(fields), trust })
    }
}
