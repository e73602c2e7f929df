//! Goes through the 2-division fields of a batch, each once.
//!
//! An odd prime where the discriminant class d has odd valuation divides the conductor. So does the square of one
//! that is totally ramified in the cubic field. Each field therefore serves the multiples of one ideal.

use super::batches::FieldRange;
use super::ideals::{Ideal, Power, PrimeLabel, combinations, exponent_in};
use super::questions::Ramification;
use super::search::Search;
use super::setting::Setting;
use crate::error::Result;
use crate::extensions::cache::Cache;
use crate::extensions::kummer::Cubes;
use crate::extensions::tower::QuadraticField;
use crate::extensions::{Group, Selmer, kernel};
use rug::Integer;
use shafarevich_backend::{Element as Number, Extension, PrimeIdeal, check, matrix};
use std::cell::OnceCell;
use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

/// K(S, 3), for the primes above 2 and these odd ones.
pub(super) type CubesCache = Cache<Vec<PrimeLabel>, Cubes>;

pub(super) struct Walker {
    setting: std::sync::Arc<Setting>,
    cubes: CubesCache,
}

impl Walker {
    pub fn new(setting: std::sync::Arc<Setting>) -> Self {
        Self { setting, cubes: CubesCache::default() }
    }

    /// The j-invariants of these fields, sorted and without repeats.
    pub fn solve(
        &self,
        range: &FieldRange,
        control: &shafarevich_unit_equation::Control,
    ) -> Result<crate::run::Record<Vec<super::filed::Filed>>> {
        let (setting, part) = (&*self.setting, range.part);
        let mut search = Search { setting, part, control, found: Vec::new(), trust: Default::default() };
        walk(&mut search, range, &self.cubes)?;
        let Search { mut found, trust, .. } = search;
        found.sort_unstable();
        found.dedup();
        Ok(crate::run::Record::new(found, trust))
    }
}

fn walk(search: &mut Search, batch: &FieldRange, cubes: &CubesCache) -> Result<()> {
    let Setting { ideals, norms, conjugates, .. } = search.setting;
    // A size that divides no norm of the table serves no conductor.
    for size in
        batch.sizes.clone().filter(|size| size % 2 == 1 && norms.end() / size * size >= *norms.start())
    {
        for support in
            ideals.of_norm(size)?.iter().filter(|ideal| ideal.iter().all(|power| power.exponent == 1))
        {
            let mut conductors = ideals.conductors(support, norms, batch.cofactors)?;
            if batch.has_shortcuts {
                conjugates.retain_first_of_orbits(ideals, &mut conductors)?;
            }
            if conductors.is_empty() {
                continue;
            }
            let classes = classes_with_support(search.setting, support)?;
            for class in &classes {
                search.control.proceed()?;
                let conductors = class.with_right_parities(&conductors)?;
                class.quadratic_equations(search, &conductors, batch.has_shortcuts)?;
                class.cubic_equations(search, &conductors, &classes, cubes)?;
                if let Some(Ok(quadratic)) = class.quadratic.get() {
                    search.trust.include(&quadratic.trust(search.setting.base())?);
                }
            }
        }
    }
    Ok(())
}

/// A square class d.
struct Class<'a> {
    setting: &'a Setting,
    /// A small integral element of the class.
    radicand: Number,
    is_trivial: bool,
    odd_valuation: Vec<PrimeLabel>,
    quadratic: OnceCell<Result<Rc<QuadraticField>>>,
}

/// The classes whose odd valuations away from 2 are at just these primes.
fn classes_with_support<'a>(setting: &'a Setting, support: &[Power]) -> Result<Vec<Class<'a>>> {
    let keys: Vec<PrimeLabel> =
        support.iter().map(|power| power.prime).chain(setting.dyadic.iter().copied()).collect();
    let (base, primes) = (setting.base(), setting.ideals.primes(keys.iter().copied())?);
    let selmer = Selmer::new(&base.class_group, &primes, 2)?;
    let valuations = selmer.basis()?.valuations(base.arithmetic(), &primes[..support.len()])?;
    let Some(first) = matrix::solve(&valuations, &vec![Integer::from(1); support.len()], 2)? else {
        return Ok(Vec::new());
    };
    let steps = kernel(&valuations, 2)?;

    let mut classes = Vec::new();
    for choice in combinations(steps.iter().map(|_| vec![Integer::new(), Integer::from(1)])) {
        let mut coefficients = matrix::combine(&choice, &steps, selmer.rank());
        coefficients.iter_mut().zip(&first).for_each(|(coefficient, offset)| *coefficient += offset);
        let radicand = selmer.element(&coefficients)?;
        let parities = keys.iter().zip(base.arithmetic().valuations(&radicand, &primes)?);
        classes.push(Class {
            setting,
            is_trivial: coefficients.iter().all(Integer::is_even),
            odd_valuation: parities
                .filter(|(_, valuation)| valuation % 2 != 0)
                .map(|(key, _)| *key)
                .collect(),
            radicand,
            quadratic: OnceCell::new(),
        });
    }
    Ok(classes)
}

impl Class<'_> {
    fn primes(&self) -> Result<Vec<PrimeIdeal>> {
        self.setting.ideals.primes(self.odd_valuation.iter().copied())
    }

    fn quadratic(&self) -> Result<&Rc<QuadraticField>> {
        let find = || QuadraticField::new(self.setting.base(), &self.radicand, &self.primes()?).map(Rc::new);
        self.quadratic.get_or_init(find).as_ref().map_err(Clone::clone)
    }

    /// K(sqrt -3d), unless that is K. It is the field of one of the `siblings`, the classes with this support, if
    /// 3 is the square of an ideal.
    fn mirror(&self, siblings: &[Class]) -> Result<Option<Rc<QuadraticField>>> {
        let (base, field) = (self.setting.base(), self.setting.base().arithmetic());
        let radicand = field.mul(&self.radicand, &(-3).into())?;
        if field.nth_root(&radicand, 2)?.is_some() {
            return Ok(None);
        }
        if field.primes_above(&3.into())?.iter().all(|prime| prime.ramification() % 2 == 0) {
            for sibling in siblings {
                if field.nth_root(&field.mul(&radicand, &sibling.radicand)?, 2)?.is_some() {
                    return Ok(Some(Rc::clone(sibling.quadratic()?)));
                }
            }
        }
        Ok(Some(Rc::new(QuadraticField::new(base, &radicand, &self.primes()?)?)))
    }

    /// Those of the `conductors` whose exponents above 2 allow the parities of the discriminant there.
    fn with_right_parities<'c>(&self, conductors: &'c [Ideal]) -> Result<Vec<&'c Ideal>> {
        let mut fitting: Vec<&Ideal> = conductors.iter().collect();
        for &prime in self.odd_valuation.iter().filter(|prime| prime.p == 2) {
            let exponents: BTreeSet<u32> = fitting.iter().map(|ideal| exponent_in(ideal, prime)).collect();
            for exponent in exponents {
                let constraint = self.setting.ideals.constraint(Power { prime, exponent })?;
                if constraint.has_odd_discriminant() == Some(false) {
                    fitting.retain(|ideal| exponent_in(ideal, prime) != exponent);
                }
            }
        }
        Ok(fitting)
    }

    fn quadratic_equations(
        &self,
        search: &mut Search,
        conductors: &[&Ideal],
        is_anchored: bool,
    ) -> Result<()> {
        if self.is_trivial {
            return Ok(());
        }
        let ramification = Ramification { odd_valuation: self.odd_valuation.clone(), total: Ideal::new() };
        let extension = || Ok(self.quadratic()?.extension.clone());
        let mut questions = search.questions(&ramification, &extension);
        if is_anchored {
            questions.anchored = Some(&self.radicand);
        }
        for question in questions.for_all(conductors, search.part)? {
            let quadratic = self.quadratic()?;
            search.quadratic_equation(&quadratic.extension, &quadratic.class_group, &question)?;
        }
        Ok(())
    }

    /// The sets of odd primes that can be the totally ramified ones of a field, each with the conductors that allow it.
    fn total_ramifications<'c>(
        &self,
        conductors: &[&'c Ideal],
    ) -> Result<BTreeMap<Vec<PrimeLabel>, Vec<&'c Ideal>>> {
        let (field, ideals) = (self.setting.base().arithmetic(), &self.setting.ideals);
        let mirror = field.mul(&self.radicand, &(-3).into())?;
        let (mut sets, mut may_be_tame) = (BTreeMap::<_, Vec<_>>::new(), HashMap::new());
        for &conductor in conductors {
            let mut options = Vec::new();
            for &Power { prime, exponent } in conductor.iter().filter(|power| power.prime.p != 2) {
                if exponent > 2 {
                    options.push(vec![Some(prime)]);
                } else if exponent == 2 && prime.p > 3 {
                    // A tame cubic is that of X^3 - pi, whose discriminant is -3 times a square.
                    if let Entry::Vacant(entry) = may_be_tame.entry(prime) {
                        entry.insert(field.is_local_square(&mirror, &ideals.prime(prime)?)?);
                    }
                    if may_be_tame[&prime] {
                        options.push(vec![None, Some(prime)]);
                    }
                }
            }
            for set in combinations(options) {
                sets.entry(set.into_iter().flatten().collect()).or_default().push(conductor);
            }
        }
        Ok(sets)
    }

    fn with_dyadic(&self, odd: &[PrimeLabel]) -> Result<Vec<PrimeIdeal>> {
        self.setting.ideals.primes(odd.iter().chain(&self.setting.dyadic).copied())
    }

    /// The dimension of the space of cubic fields that are totally ramified only at `odd` and above 2.
    fn rank(&self, odd: &[PrimeLabel], known: &mut HashMap<Vec<PrimeLabel>, usize>) -> Result<usize> {
        if let Some(&rank) = known.get(odd) {
            return Ok(rank);
        }
        let (base, primes) = (self.setting.base(), self.with_dyadic(odd)?);
        let rank = if self.is_trivial {
            base.class_group.ray_class_rank(&primes, &[], 3)?
        } else {
            self.quadratic()?.dihedral_rank(base, &primes, &[], 3)?
        };
        known.insert(odd.to_vec(), rank);
        Ok(rank)
    }

    fn cubic_equations(
        &self,
        search: &mut Search,
        conductors: &[&Ideal],
        siblings: &[Class],
        cubes: &CubesCache,
    ) -> Result<()> {
        let base = self.setting.base();
        let (mirror, mut ranks) = (OnceCell::new(), HashMap::new());
        'sets: for (total, conductors) in self.total_ramifications(conductors)? {
            let rank = self.rank(&total, &mut ranks)?;
            for left_out in 0..total.len() {
                if rank == self.rank(&[&total[..left_out], &total[left_out + 1..]].concat(), &mut ranks)? {
                    continue 'sets;
                }
            }
            if rank == 0 {
                continue;
            }
            let mirror =
                mirror.get_or_init(|| self.mirror(siblings)).as_ref().map_err(Clone::clone)?.as_ref();
            let primes = self.with_dyadic(&total)?;
            let cubes = cubes.get(total.clone(), || Cubes::new(base, &primes))?;
            let fields = cubes.fields(mirror.map(|mirror| (&mirror.extension, &mirror.class_group)))?;
            check(fields.rank() == rank, "Kummer theory and class field theory disagree")?;
            if let Some(mirror) = mirror {
                search.trust.include(&mirror.trust(base)?);
            }
            for index in 0..fields.count() {
                let extension =
                    base.extend(&fields.polynomial(index)?, &[&primes[..], &self.primes()?].concat(), &[2])?;
                // A field with fewer totally ramified primes comes with that smaller set.
                if let Some(total) = self.forced_exponents(&extension, &total)? {
                    let group = if self.is_trivial { Group::C3 } else { Group::S3 };
                    let ramification = Ramification { odd_valuation: self.odd_valuation.clone(), total };
                    search.cubic_field(&extension, group, &ramification, &conductors)?;
                }
            }
        }
        Ok(())
    }

    /// The conductor exponents at `primes`, if they are all totally ramified: the valuations of the discriminant.
    fn forced_exponents(&self, extension: &Extension, primes: &[PrimeLabel]) -> Result<Option<Ideal>> {
        let mut powers = Ideal::new();
        for &prime in primes {
            match extension.total_ramification(&self.setting.ideals.prime(prime)?)? {
                Some(exponent) => powers.push(Power { prime, exponent }),
                None => return Ok(None),
            }
        }
        Ok(Some(powers))
    }
}
