//! The search for j-invariants: plan the equations, find the cubic fields, solve, and merge.

use super::CurveQuery;
use super::equations::{Entry, Equation, Equations, ResolventTask};
use super::family::Family;
use super::plan::{Estimates, Slice, hilbert_cover, share};
use super::twists::Twister;
use crate::error::Result;
use crate::extensions::Group;
use crate::extensions::square_classes::{Class, check_size};
use crate::primes::PrimeSet;
use crate::run::{Event, Session, Stage, Task};
use shafarevich_backend::Element as Number;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// Equations that share a set-up.
#[derive(Clone, Copy)]
enum Unit {
    Single(Equation),
    /// The cubic fields with this discriminant class.
    Cubics(Class),
}

impl Unit {
    fn key(&self) -> String {
        match *self {
            Self::Single(equation) => equation.key(),
            Self::Cubics(d) => ResolventTask(d).key(),
        }
    }
}

/// The units of the whole job, each with estimates of its number of equations and of their cost.
fn plan(equations: &Equations, query: &CurveQuery) -> Result<Vec<(Unit, (u64, u64))>> {
    let (tower, primes) = (&equations.tower, equations.primes());
    let (estimates, wants) = (Estimates::new(tower, &primes)?, |group| query.two_division.contains(&group));
    let quadratic = match (query.shortcuts, wants(Group::Trivial), wants(Group::C2)) {
        (true, true, _) | (true, _, true) => hilbert_cover(tower, &primes, &estimates)?,
        (false, _, true) => (1..tower.classes.count()).collect(),
        _ => Vec::new(),
    };
    let single = |equation, d| (Unit::Single(equation), (1, estimates.cost(d)));
    let mut units =
        Vec::from_iter((!query.shortcuts && wants(Group::Trivial)).then(|| single(Equation::Split, 0)));
    units
        .extend(quadratic.into_iter().map(|d| single(Equation::Quadratic { d, closed: query.shortcuts }, d)));
    let cubic = (0..tower.classes.count()).filter(|&d| wants(if d == 0 { Group::C3 } else { Group::S3 }));
    units.extend(cubic.map(|d| (Unit::Cubics(d), (estimates.cubic_fields(d), 4 * estimates.cost(d)))));
    Ok(units)
}

/// The entries that need no equation: 0 and 1728, and with shortcuts what is 2-isogenous to them.
fn special_entries(equations: &Equations, query: &CurveQuery) -> Result<Vec<Entry>> {
    let isogenous = if query.shortcuts { equations.special.clone() } else { Default::default() };
    let mut entries = equations.entries(isogenous, Twister::count)?;
    for j in [0, 1728].map(Number::from) {
        let curves = Family::new(&equations.twister, &j)?
            .map_or(Ok(0), |family| family.count(Some(&query.two_division)))?;
        if curves > 0 {
            entries.push(Entry { j: equations.tower.base.field.coefficients(&j)?, group: None, curves });
        }
    }
    Ok(entries)
}

/// The wanted j-invariants that this session finds, in order, and the means to twist them.
pub(super) fn run(
    session: &mut Session,
    primes: &PrimeSet,
    query: &CurveQuery,
) -> Result<(Vec<Entry>, Option<Arc<Twister>>)> {
    let (ideals, own_query, is_shard) = (primes.ideals(), query.clone(), session.shard.is_some());
    let rank = ideals.len() + primes.field().arithmetic().infinite_places();
    check_size(rank)?;
    session.notify(Event::Sized { rank });
    let has_cubics = query.two_division.iter().any(|group| [Group::C3, Group::S3].contains(group));
    session.announce_discriminants(primes.field(), &ideals, if has_cubics { 3 } else { 2 });
    let prepared = session.prepare(primes.field(), move |base| {
        let mut equations =
            Equations::new(base, &ideals, own_query.conductor.as_ref().map(|c| c.exponents()))?;
        equations.tower.always_construct = !own_query.shortcuts;
        let special = if is_shard { Vec::new() } else { special_entries(&equations, &own_query)? };
        Ok((plan(&equations, &own_query)?, special, Arc::new(equations)))
    })?;
    let Some((units, special, equations)) = prepared else { return Ok((Vec::new(), None)) };
    session.save_plan(units.iter().map(|(unit, _)| unit.key()))?;
    session.notify(Event::Planned {
        equations: units.iter().map(|(_, (number, _))| number).fold(0, |a, &b| a.saturating_add(b)),
    });
    let slices = share(&units.iter().map(|(_, size)| *size).collect::<Vec<_>>(), session.shard);
    let slices: Vec<(Unit, Slice)> =
        slices.into_iter().map(|(position, slice)| (units[position].0, slice)).collect();

    let counts = count_cubic_fields(session, &equations, &slices)?;
    let numbered = |(unit, slice): (Unit, Slice)| {
        let count = if let Unit::Cubics(d) = unit { counts.get(&d).copied().unwrap_or(0) } else { 1 };
        (unit, slice.residue..count, slice.modulus)
    };
    let ranges: Vec<_> = slices.into_iter().map(numbered).collect();
    let total = ranges
        .iter()
        .map(|(_, range, modulus)| range.end.saturating_sub(range.start).div_ceil(*modulus))
        .sum();
    let tasks = ranges.into_iter().flat_map(|(unit, range, modulus)| {
        range.step_by(modulus as usize).map(move |index| match unit {
            Unit::Single(equation) => equation,
            Unit::Cubics(d) => Equation::Cubic { d, index },
        })
    });

    // A map keeps the entries sorted as they come, so a stop has nothing left to do.
    let mut found = BTreeMap::new();
    let mut keep = |entries: Vec<Entry>| {
        let is_wanted =
            |entry: &Entry| !is_shard && entry.group.is_none_or(|group| query.two_division.contains(&group));
        found.extend(
            entries.into_iter().filter(is_wanted).map(|entry| (entry.j, (entry.group, entry.curves))),
        );
    };
    keep(special);
    let twister = Arc::clone(&equations.twister);
    session.run(
        Stage::Equations,
        total,
        tasks,
        move |equation, control| equations.solve(equation, control),
        |_, entries, _| keep(entries),
    )?;
    Ok((found.into_iter().map(|(j, (group, curves))| Entry { j, group, curves }).collect(), Some(twister)))
}

/// The number of cubic fields for each discriminant class among `slices`, unless a stop came first.
fn count_cubic_fields(
    session: &mut Session,
    equations: &Arc<Equations>,
    slices: &[(Unit, Slice)],
) -> Result<BTreeMap<Class, u64>> {
    let classes: BTreeSet<Class> = slices
        .iter()
        .filter_map(|(unit, _)| if let Unit::Cubics(d) = unit { Some(*d) } else { None })
        .collect();
    let tasks: Vec<ResolventTask> = classes.into_iter().map(ResolventTask).collect();
    let (equations, mut counts) = (Arc::clone(equations), BTreeMap::new());
    let find = move |task: &ResolventTask, _: &_| equations.find_cubic_fields(task.0);
    session.run(Stage::Fields, tasks.len() as u64, tasks.into_iter(), find, |task, (), count| {
        counts.extend([(task.0, count)])
    })?;
    Ok(counts)
}
