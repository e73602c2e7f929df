//! Turns the twists of a j-invariant into curves.

use super::curve::Curve;
use super::twists::{Family, Model, Modeller, RationalTwister, Sizes, Symbols, TwistContext, Twister};
use crate::element::{Coefficients, Element};
use crate::error::Result;
use crate::extensions::Group;
use crate::primes::PrimeSet;
use rug::Integer;
use rug::ops::Pow;
use shafarevich_backend::elliptic::Reduction;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// A family with what its curves share.
pub(crate) struct Source {
    family: Family,
    sizes: Sizes,
    j: Arc<Element>,
    /// `None` for 0 and 1728.
    group: Option<Group>,
}

impl Source {
    pub fn candidates(&self) -> Range<u128> {
        0..self.family.candidate_count()
    }
}

pub(crate) struct Maker {
    /// The S of the twister.
    primes: Arc<PrimeSet>,
    twister: Arc<Twister>,
    modeller: OnceLock<Result<Modeller>>,
    symbols: Symbols,
}

impl Maker {
    pub fn new(primes: Arc<PrimeSet>, twister: Arc<Twister>) -> Self {
        Self { primes, twister, modeller: OnceLock::new(), symbols: Symbols::default() }
    }

    fn modeller(&self) -> Result<&Modeller> {
        self.modeller.get_or_init(|| Modeller::new(&self.twister)).as_ref().map_err(Clone::clone)
    }

    /// `None` only if the j-invariant has no curve.
    pub fn source(&self, j: &Coefficients, group: Option<Group>) -> Result<Option<Source>> {
        let field = self.primes.field();
        let Some(family) = Family::new(&self.twister, &field.number(j)?)? else { return Ok(None) };
        let sizes = self.modeller()?.family_sizes(&family)?;
        Ok(Some(Source { sizes, family, j: Arc::new(field.wrap(j.clone())), group }))
    }

    /// The same source, with its candidates numbered in the documented order.
    pub fn in_order(&self, mut source: Source) -> Result<Source> {
        let characters = self.symbols.of(&self.twister, &source.family.curve)?;
        source.family.order_by(&characters)?;
        Ok(source)
    }

    /// The wanted ones of some `candidates`, whose 2-division field has one of `groups`.
    pub fn curves(&self, source: &Source, candidates: Range<u128>, groups: &[Group]) -> Result<Vec<Curve>> {
        let (family, mut curves) = (&source.family, Vec::new());
        for twist in candidates.map(|index| family.candidate(index)) {
            let group = source.group.or_else(|| family.special_group(&twist));
            let Some(two_division) = group.filter(|group| groups.contains(group)) else { continue };
            let Some(reductions) = family.reductions(&twist)? else { continue };
            let model = self.modeller()?.model(family, &source.sizes, &twist, &reductions)?;
            curves.push(assemble(&self.primes, &source.j, two_division, model, &reductions)?);
        }
        Ok(curves)
    }
}

/// The curves over Q with these primes and conductor exponents, and a j other than 0 and 1728.
pub(crate) fn rational_curves(
    context: &TwistContext,
    primes: &Arc<PrimeSet>,
    conductor: &[u32],
    j: &Coefficients,
    group: Group,
) -> Result<Vec<Curve>> {
    let ideals = primes.ideals();
    let models = RationalTwister::new(context, &ideals, conductor).models(&j.0[0])?;
    let j = Arc::new(primes.field().wrap(j.clone()));
    models.into_iter().map(|(model, reductions)| assemble(primes, &j, group, model, &reductions)).collect()
}

/// `reductions` begin with those at `primes`.
fn assemble(
    primes: &Arc<PrimeSet>,
    j: &Arc<Element>,
    two_division: Group,
    model: Model,
    reductions: &[Reduction],
) -> Result<Curve> {
    let (field, reductions) = (primes.field(), &reductions[..primes.as_slice().len()]);
    let (mut conductor_norm, mut discriminant_norm) = (Integer::from(1), Integer::from(1));
    for (prime, reduction) in primes.as_slice().iter().zip(reductions) {
        let power = |exponent: u32| Integer::from(prime.ideal.p().pow(prime.residue_degree() * exponent));
        conductor_norm *= power(reduction.conductor_exponent);
        discriminant_norm *= power(reduction.discriminant_valuation as u32);
    }
    let mut non_minimal_prime = None;
    if let Some(prime) = &model.non_minimal_prime {
        discriminant_norm *= prime.norm().pow(12);
        non_minimal_prime = Some(Box::new(field.prime(prime)?));
    }
    let [a1, a2, a3, a4, a6] = model.coefficients.each_ref().map(|a| field.export(a));
    Ok(Curve {
        ainvs: [a1?, a2?, a3?, a4?, a6?],
        j: Arc::clone(j),
        two_division,
        primes: Arc::clone(primes),
        conductor_exponents: reductions.iter().map(|reduction| reduction.conductor_exponent).collect(),
        conductor_norm,
        discriminant_norm,
        non_minimal_prime,
        coefficients: model.coefficients,
        invariants: model.invariants,
    })
}
