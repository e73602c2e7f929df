//! The quadratic fields K(sqrt d) and the cubic fields with resolvent K(sqrt d), for d in K(S, 2).
//!
//! Class field theory counts the cubic fields, and Kummer theory constructs them. Either one alone
//! would prove the list complete, so their agreement is a strong check.

use super::cache::Cache;
use super::kummer::CubicFields;
use super::selmer::Selmer;
use super::square_classes::{Class, SquareClasses};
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
    fn new(base: &Base, d: &Number, primes: &[PrimeIdeal]) -> Result<Self> {
        let polynomial = [base.arithmetic().neg(d)?, 0.into(), 1.into()];
        let extension = base.extend(&polynomial, primes, &[2, 3])?;
        Ok(Self { class_group: ClassGroup::new(extension.top())?, extension, trust: OnceLock::new() })
    }

    /// The ray class group modulo l-th powers is that of K, of dimension `base_rank`, plus a part that
    /// conjugation inverts. Returns the dimension of that part; its hyperplanes are the dihedral fields.
    pub fn dihedral_rank(&self, primes: &[PrimeIdeal], l: u32, base_rank: usize) -> Result<usize> {
        let whole = self.class_group.ray_class_rank(&self.extension.primes_above_all(primes)?, l)?;
        whole.checked_sub(base_rank).ok_or_else(|| Error::internal("a ray class group is too small"))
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

pub(crate) struct Tower {
    pub base: Base,
    pub classes: SquareClasses,
    /// The primes where d may have odd valuation.
    primes: Vec<PrimeIdeal>,
    /// The primes that may be totally ramified in a cubic field.
    cubic_primes: Vec<PrimeIdeal>,
    /// Whether to run Kummer theory also where class field theory promises no field.
    pub always_construct: bool,
    minus_three: Option<Class>,
    quadratic: Cache<QuadraticField>,
    resolvents: Cache<Resolvent>,
    /// K(`cubic_primes`, 3) with primes whose cubic characters separate it, and the 3-rank of the ray class group.
    cubes: OnceLock<Result<(Selmer, Vec<PrimeIdeal>, usize)>>,
}

impl Tower {
    pub fn new(base: Base, primes: &[PrimeIdeal], cubic_primes: Vec<PrimeIdeal>) -> Result<Self> {
        let classes = SquareClasses::new(&base, primes)?;
        let (minus_three, primes) = (classes.class_of(-3)?, primes.to_vec());
        let (quadratic, resolvents, cubes) = Default::default();
        Ok(Self {
            base,
            classes,
            primes,
            cubic_primes,
            always_construct: false,
            minus_three,
            quadratic,
            resolvents,
            cubes,
        })
    }

    /// K(sqrt d) for a nontrivial class.
    pub fn quadratic(&self, d: Class) -> Result<Arc<QuadraticField>> {
        self.quadratic.get(d, || QuadraticField::new(&self.base, &self.classes.element(d)?, &self.primes))
    }

    /// The cubic fields whose discriminant is in the class d: the cyclic ones if that is trivial.
    /// At a prime above 3 that may not ramify, K(sqrt d) is unramified as it should be.
    pub fn resolvent(&self, d: Class) -> Result<Arc<Resolvent>> {
        self.resolvents.get(d, || self.find_resolvent(d))
    }

    /// The cubic field with this polynomial.
    pub fn cubic(&self, polynomial: &[Number]) -> Result<Extension> {
        self.base.extend(polynomial, &[&self.primes[..], &self.cubic_primes].concat(), &[2])
    }

    fn cubes(&self) -> Result<&(Selmer, Vec<PrimeIdeal>, usize)> {
        let find = || {
            let (group, primes) = (&self.base.class_group, &self.cubic_primes);
            let (mut selmer, mut canonical) =
                (Selmer::new(group, primes, 3)?, self.base.canonical_primes(primes)?);
            let probes = selmer.dualize(|| {
                loop {
                    let prime = canonical.next()?;
                    if prime.p().mod_u(3) == 1 {
                        return Ok(prime);
                    }
                }
            })?;
            Ok((selmer, probes, group.ray_class_rank(primes, 3)?))
        };
        self.cubes.get_or_init(find).as_ref().map_err(Clone::clone)
    }

    fn find_resolvent(&self, d: Class) -> Result<Resolvent> {
        let (cubes, probes, base_rank) = self.cubes()?;
        let rank = if d == 0 {
            *base_rank
        } else {
            self.quadratic(d)?.dihedral_rank(&self.cubic_primes, 3, *base_rank)?
        };
        if rank == 0 && !self.always_construct {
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
        let mut fields = match &mirror {
            Some(mirror) => CubicFields::over_mirror(mirror, cubes, probes)?,
            None => CubicFields::pure(cubes)?,
        };
        check(fields.rank() == rank, "Kummer theory and class field theory disagree")?;
        fields.number_canonically(&self.base, &[&self.primes[..], &self.cubic_primes].concat())?;
        let trust = mirror.map(|mirror| mirror.trust(&self.base)).transpose()?.unwrap_or_default();
        Ok(Resolvent { fields: Some(fields), trust })
    }
}
