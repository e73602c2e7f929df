//! All elliptic curves whose conductor has a norm in a range.
//!
//! ```text
//! batches -> 2-division fields -> an equation for each set of poles -> j by least conductor -> twists -> classes
//! ```
//!
//! docs/tables.md says why that loses nothing.

mod batches;
mod cofactors;
mod conjugates;
mod filed;
mod ideals;
mod listing;
mod questions;
mod search;
mod setting;
mod twisting;
mod walk;

use crate::curves::classes::Classifier;
use crate::curves::{Details, IsogenyClass};
use crate::error::{Error, Result};
use crate::field::Field;
use crate::input::limits;
use crate::run::{Batches, Event, Options, Outcome, Parameters, Session, Stage, Workers};
use batches::{FieldRange, batches, shuffled};
use filed::Filed;
use listing::Listing;
use rayon::prelude::*;
use setting::Setting;
use shafarevich_unit_equation::Control;
use std::ops::RangeInclusive;
use std::sync::Arc;
use walk::Walker;

/// The norms whose curves are made at a time.
const NORMS_PER_BATCH: usize = 256;
/// About how many unit equations a table over Q has for each norm. Each further infinite place doubles that.
const EQUATIONS_PER_NORM: u64 = 4;

/// Which table is wanted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TableQuery {
    /// The least norm of a conductor; 1 by default.
    pub min_norm: u64,
    /// The largest.
    pub max_norm: u64,
    /// What to compute for each class.
    pub details: Details,
    /// Whether to solve fewer quadratic equations, and one conductor of each set of conjugates. The result is the same.
    pub shortcuts: bool,
}

impl TableQuery {
    /// The table of the conductors with a norm up to `max_norm`.
    pub fn up_to(max_norm: u64) -> Self {
        Self { min_norm: 1, max_norm, details: Details::default(), shortcuts: true }
    }

    fn norms(&self) -> Result<RangeInclusive<u32>> {
        let (least, most) = (self.min_norm.max(1), self.max_norm);
        if most < least {
            Err(Error::input(format!("the range of norms from {least} to {most} is empty")))
        } else if most > limits::TABLE_NORM {
            Err(Error::past_a_limit(format!("the norm {most} is above the limit of {}", limits::TABLE_NORM)))
        } else if most - least >= limits::TABLE_WIDTH {
            Err(Error::past_a_limit(format!(
                "the range has more than the limit of {} norms; make the table in several ranges",
                limits::TABLE_WIDTH
            )))
        } else {
            Ok(least as u32..=most as u32)
        }
    }
}

/// The curves of a range of conductors, held as their j-invariants. Cloning is cheap.
#[derive(Clone)]
pub struct Table {
    /// `None` unless the search is complete, since a label depends on all the classes before it.
    listing: Option<Arc<Listing>>,
    workers: Workers,
}

impl Table {
    /// The isogeny classes in the order of their labels, and the curves of each likewise, made in bounded memory.
    /// The stop flag and the time limit still apply, and end the sequence with an error. An incomplete table has none.
    pub fn classes(&self) -> impl Iterator<Item = Result<IsogenyClass>> + use<> {
        let Some(listing) = self.listing.clone() else { return Batches::none(&self.workers) };
        let mut norms = listing.setting.norms.clone();
        Batches::new(&self.workers, move |control| {
            let batch: Vec<u32> = norms.by_ref().take(NORMS_PER_BATCH).collect();
            if batch.is_empty() {
                return Ok(None);
            }
            let classes: Vec<Vec<IsogenyClass>> =
                batch.into_par_iter().map(|norm| listing.of_norm(norm, control)).collect::<Result<_>>()?;
            Ok(Some(classes.into_iter().flatten().collect()))
        })
    }
}

impl std::fmt::Debug for Table {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Table({:?})", self.listing.as_ref().map(|listing| &listing.setting.norms))
    }
}

/// Lists the elliptic curves over `field` whose conductor has a norm in a range.
///
/// ```
/// use shafarevich::{Options, TableQuery, table};
/// let found = table(&"Q".parse()?, &TableQuery::up_to(14), &Options::default())?.complete().unwrap();
/// let classes = found.value.classes().collect::<Result<Vec<_>, _>>()?;
/// assert_eq!(classes[0].curve_labels, ["11.a1", "11.a2", "11.a3"]);
/// assert_eq!((classes.len(), classes[1].curves.len()), (2, 6));
/// # Ok::<(), shafarevich::Error>(())
/// ```
pub fn table(field: &Field, query: &TableQuery, options: &Options) -> Result<Outcome<Table>> {
    let (norms, classifier) = (query.norms()?, Classifier::new(field, &query.details)?);
    let parameters = Parameters::Text(format!("conductor norms from {} to {}", norms.start(), norms.end()));
    let mut session = Session::start(options, "table", &field.primes("none")?, parameters)?;
    let width = u64::from(norms.end() - norms.start() + 1);
    session.notify(Event::Planned {
        equations: (EQUATIONS_PER_NORM * width) << (field.arithmetic().infinite_places() - 1),
    });
    session.announce_discriminants(field, &[], 3);

    let has_shortcuts = query.shortcuts;
    let tasks = shuffled(batches(&norms, has_shortcuts));
    let prepared = session.prepare(field, move |base| {
        let setting = Setting::new(base, norms, has_shortcuts)?;
        Ok((setting.special()?, Arc::new(setting)))
    })?;
    let mut listing = None;
    if let Some((mut found, setting)) = prepared {
        let (walker, is_shard) = (Walker::new(Arc::clone(&setting)), session.shard.is_some());
        let solve = move |range: &FieldRange, control: &Control| walker.solve(range, control);
        session.run_all(Stage::Equations, tasks, solve, |_, more: Vec<Filed>| {
            if !is_shard {
                // A copy has no spare capacity, which would be much of a large table's memory.
                found.extend_from_slice(&more);
            }
        })?;
        if session.is_complete() {
            let gather = move || Listing::new(setting, found, classifier);
            listing = session.step("conjugates", gather)?.map(Arc::new);
        }
    }
    let workers = session.workers.clone();
    session.finish(Table { listing, workers })
}
