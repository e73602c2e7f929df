//! The search for j-invariants. This file names the tasks and runs them, the others choose them, and `two_division` solves them.
//!
//! ```text
//! conductor -> constraints -> plan -> cubic fields -> equations -> j-invariants -> conjugates
//! ```

mod cover;
mod entry;
mod equations;
mod estimates;
mod plan;
mod symmetry;

pub(super) use entry::Entry;
pub(crate) use entry::group_name;

use super::query::CurveQuery;
use super::twists::Twister;
use crate::error::Result;
use crate::extensions::Group;
use crate::extensions::square_classes::{Class, check_size};
use crate::primes::PrimeSet;
use crate::run::{Event, Session, Slice, Stage, Task, Workload, share};
use entry::SortedEntries;
use equations::{Equations, Posed, Shortcuts};
use plan::{Batch, Planned, plan};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// What a search has found.
#[derive(Default)]
pub(super) struct Found {
    /// In order.
    pub entries: Vec<Entry>,
    /// `None` if the search stopped before it began.
    pub twister: Option<Arc<Twister>>,
}

/// Names the tasks. A key never changes its meaning, so chosen cubic fields have keys of their own.
#[derive(Clone, Copy)]
struct Keys {
    /// See [`Equations::chooses_cubic_fields`].
    chooses_cubic_fields: bool,
}

impl Keys {
    fn of(self, batch: Batch) -> String {
        let cubic = if self.chooses_cubic_fields { "chosen-cubic" } else { "cubic" };
        match batch {
            Batch::Cubics(d) => format!("{cubic}-{d}"),
            Batch::Single(Posed::Cubic { d, index }) => format!("{cubic}-{d}-{index}"),
            Batch::Single(Posed::Quadratic { d, closed: true }) => format!("quadratic-{d}"),
            Batch::Single(Posed::Quadratic { d, closed: false }) => format!("quadratic-only-{d}"),
            Batch::Single(Posed::Split) => "split".into(),
        }
    }
}

/// Finding the cubic fields with the discriminant class `d`.
#[derive(Clone, Copy)]
struct ResolventTask {
    d: Class,
    keys: Keys,
}

impl Task for ResolventTask {
    fn key(&self) -> String {
        self.keys.of(Batch::Cubics(self.d))
    }

    fn rests_on_ideal_classes(&self) -> bool {
        true
    }
}

struct EquationTask {
    equation: Posed,
    keys: Keys,
}

impl Task for EquationTask {
    fn key(&self) -> String {
        self.keys.of(Batch::Single(self.equation))
    }
}

struct Prepared {
    equations: Arc<Equations>,
    planned: Vec<Planned>,
    special: Vec<Entry>,
}

/// The wanted j-invariants that this session finds, and the means to twist them.
pub(super) fn run(session: &mut Session, primes: &PrimeSet, query: &CurveQuery) -> Result<Found> {
    let Some(Prepared { equations, planned, special }) = prepare(session, primes, query)? else {
        return Ok(Found::default());
    };
    if let Some(certificate) = &session.certificate {
        certificate.set_completing_primes(equations.completing_primes()?);
    }
    let keys = Keys { chooses_cubic_fields: equations.chooses_cubic_fields() };
    session.save_plan(planned.iter().map(|planned| keys.of(planned.batch)))?;
    let workloads: Vec<Workload> = planned.iter().map(|planned| planned.workload).collect();
    let estimate = workloads.iter().fold(0, |sum: u64, workload| sum.saturating_add(workload.tasks));
    session.notify(Event::Planned { equations: estimate });

    let slices = share(&workloads, session.shard);
    let batches: Vec<Batch> = planned.iter().map(|planned| planned.batch).collect();
    let counts =
        count_cubic_fields(session, &equations, keys, slices.iter().map(|slice| batches[slice.group]))?;
    let size = move |batch: Batch| match batch {
        Batch::Single(_) => 1,
        Batch::Cubics(d) => counts.get(&d).copied().unwrap_or(0),
    };
    let total = slices.iter().map(|slice| slice.len(size(batches[slice.group]))).sum();
    let tasks = slices.into_iter().flat_map(move |slice: Slice| {
        let batch = batches[slice.group];
        slice.numbers(size(batch)).map(move |index| match batch {
            Batch::Single(equation) => EquationTask { equation, keys },
            Batch::Cubics(d) => EquationTask { equation: Posed::Cubic { d, index }, keys },
        })
    });

    let (mut found, is_shard) = (SortedEntries::default(), session.shard.is_some());
    let mut keep = |entries: Vec<Entry>| {
        for entry in entries {
            if !is_shard && entry.group.is_none_or(|group| query.two_division.contains(&group)) {
                for j in equations.symmetries.conjugates(&entry.j) {
                    found.insert(Entry { j, ..entry });
                }
                found.insert(entry);
            }
        }
    };
    keep(special);
    let solver = Arc::clone(&equations);
    let solve = move |task: &EquationTask, control: &_| solver.solve(&task.equation, control);
    session.run(Stage::Equations, total, tasks, solve, |_, entries, _| keep(entries))?;
    Ok(Found { entries: found.into_vec(), twister: Some(Arc::clone(&equations.twister)) })
}

/// `None` if stopped.
fn prepare(session: &mut Session, primes: &PrimeSet, query: &CurveQuery) -> Result<Option<Prepared>> {
    let (ideals, query, is_shard) = (primes.ideals(), query.clone(), session.shard.is_some());
    let rank = ideals.len() + primes.field().arithmetic().infinite_places();
    check_size(rank)?;
    session.notify(Event::Sized { rank });
    let has_cubics = query.two_division.iter().any(|group| [Group::C3, Group::S3].contains(group));
    session.announce_discriminants(primes.field(), &ideals, if has_cubics { 3 } else { 2 });
    let shortcuts = Shortcuts {
        by_local_rules: query.shortcuts,
        by_fewer_fields: query.shortcuts && !session.keeps_plan_of_version_1(),
    };
    session.prepare(primes.field(), move |base| {
        let conductor = query.conductor.as_ref().map(|conductor| conductor.exponents());
        let equations = Equations::new(base, &ideals, conductor, shortcuts)?;
        let special = if is_shard { Vec::new() } else { equations.special_entries(&query.two_division)? };
        Ok(Prepared {
            planned: plan(&equations, &query.two_division)?,
            special,
            equations: Arc::new(equations),
        })
    })
}

/// The number of cubic fields for each discriminant class among `batches`, unless a stop came first.
fn count_cubic_fields(
    session: &mut Session,
    equations: &Arc<Equations>,
    keys: Keys,
    batches: impl Iterator<Item = Batch>,
) -> Result<BTreeMap<Class, u64>> {
    let mut classes = BTreeSet::new();
    for batch in batches {
        if let Batch::Cubics(d) = batch {
            classes.insert(d);
        }
    }
    let tasks: Vec<ResolventTask> = classes.into_iter().map(|d| ResolventTask { d, keys }).collect();
    let (equations, mut counts) = (Arc::clone(equations), BTreeMap::new());
    let find = move |task: &ResolventTask, _: &_| equations.find_cubic_fields(task.d);
    session.run(Stage::Fields, tasks.len() as u64, tasks.into_iter(), find, |task, (), count| {
        counts.insert(task.d, count);
    })?;
    Ok(counts)
}
