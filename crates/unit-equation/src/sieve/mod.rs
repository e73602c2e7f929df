//! The sieve: from bounds on the levels to a short list of candidates.
//!
//! A cell that is too full to enumerate is split at one place, into the levels below some value and,
//! for each branch, those from it on. Every solution of the cell lies in one of the parts, so however
//! the splits are chosen, every solution is enumerated. The choice affects only the time.

mod cell;
mod ellipsoid;
mod forms;
mod tables;
#[cfg(test)]
mod tests;

pub(crate) use tables::Tables;

use crate::equation::Shape;
use crate::filter::Filter;
use crate::{Control, Error, Fork, Result, Sieve};
use cell::{Cell, Interval};
use parking_lot::Mutex;
use std::collections::HashSet;
use std::ops::Range;

/// A cell is enumerated if that takes fewer nodes than this, which is about what reducing its parts costs.
pub(crate) const NODES_PER_CELL: f64 = 600.0;
/// The upper parts of a cell are offered to other threads if it has many nodes and few raised places.
const MOST_RAISED_WHEN_SHARED: usize = 3;
const NODES_WORTH_SHARING: f64 = 1e5;
/// At an infinite place, lower levels give slabs too wide to help.
const LEAST_INFINITE_LEVEL: u32 = 2;

/// The exponent vectors that passed the filter, and the work that it took.
#[derive(Default)]
pub(crate) struct Harvest {
    /// One set for each task. Merging them here would keep the other threads waiting.
    sets: Vec<HashSet<Vec<i64>>>,
    pub cells: u64,
    pub points: u64,
    /// The splits of each numbered cell, if advice is kept.
    pub forks: Vec<Vec<Fork>>,
    failure: Option<Error>,
}

impl Harvest {
    /// The candidates, some of them more than once.
    pub fn into_candidates(self) -> impl Iterator<Item = Vec<i64>> {
        self.sets.into_iter().flatten()
    }
}

/// What one task has found.
#[derive(Default)]
struct Finds {
    candidates: HashSet<Vec<i64>>,
    cells: u64,
    points: u64,
}

struct Search<'a> {
    tables: &'a Tables,
    filter: &'a Filter,
    control: &'a Control,
    nodes_per_cell: f64,
    harvest: Mutex<Harvest>,
}

/// The levels from `level` on at `place`, as against those below.
#[derive(Clone, Copy)]
struct Split {
    place: usize,
    level: u32,
}

/// Lists exponent vectors that include those of all solutions within the tables' bounds. For a
/// Galois cubic, it may list only one of three conjugate solutions.
pub(crate) fn run(
    tables: &Tables,
    filter: &Filter,
    control: &Control,
    nodes_per_cell: f64,
) -> Result<Harvest> {
    let harvest = Mutex::new(Harvest { forks: vec![Vec::new()], ..Harvest::default() });
    let search = Search { tables, filter, control, nodes_per_cell, harvest };
    if let Some(cell) = Cell::whole(tables)? {
        rayon::in_place_scope(|scope| search.task(cell, 0, scope));
    }
    let mut harvest = search.harvest.into_inner();
    harvest.failure.take().map_or(Ok(harvest), Err)
}

impl<'a> Search<'a> {
    fn task<'scope>(&'scope self, cell: Cell<'a>, number: usize, scope: &rayon::Scope<'scope>) {
        let mut own = Finds::default();
        let outcome = self.explore(cell, number, &mut own, scope);
        let mut harvest = self.harvest.lock();
        harvest.sets.extend(Some(own.candidates).filter(|set| !set.is_empty()));
        harvest.cells += own.cells;
        harvest.points += own.points;
        harvest.failure = harvest.failure.take().or(outcome.err());
    }

    fn explore<'scope>(
        &'scope self,
        mut cell: Cell<'a>,
        number: usize,
        finds: &mut Finds,
        scope: &rayon::Scope<'scope>,
    ) -> Result<()> {
        if let Some(split @ Split { place, level }) = self.unmet_floor(&cell.intervals) {
            if level > cell.intervals[place].high {
                return Ok(());
            }
            for (branch, part) in self.fork(&cell, number, split) {
                let mut upper = cell.clone();
                if upper.raise(place, branch, level)? {
                    self.explore(upper, part, finds, scope)?;
                }
            }
            return Ok(());
        }
        loop {
            self.control.proceed()?;
            finds.cells += 1;
            let Some(enumeration) = cell.reduce()? else { return Ok(()) };
            let cost = enumeration.cost();
            let Some(split @ Split { place, level }) = self.choose_split(&cell.intervals, cost) else {
                let mut exponents = vec![0; self.tables.layout.one()];
                return enumeration.run(&cell.coset, |point| self.test(point, &mut exponents, finds));
            };
            let raised = cell.intervals.iter().filter(|interval| interval.is_raised()).count();
            for (branch, part) in self.fork(&cell, number, split) {
                let mut upper = cell.clone();
                if !upper.raise(place, branch, level)? {
                    finds.cells += 1;
                } else if cost > NODES_WORTH_SHARING && raised < MOST_RAISED_WHEN_SHARED {
                    scope.spawn(move |scope| self.task(upper, part, scope));
                } else {
                    self.explore(upper, part, finds, scope)?;
                }
            }
            if !cell.lower(place, level - 1)? {
                return Ok(());
            }
        }
    }

    fn test(&self, point: &[f64], exponents: &mut [i64], finds: &mut Finds) -> Result<()> {
        finds.points += 1;
        if finds.points % (1 << 20) == 0 {
            self.control.proceed()?;
        }
        exponents.iter_mut().zip(point).for_each(|(exponent, &x)| *exponent = x as i64);
        if self.filter.admits(exponents) {
            if let Some(torsion) = exponents.last_mut() {
                *torsion = torsion.rem_euclid(self.tables.torsion_order.into());
            }
            // Ellipsoids overlap, so most candidates have been seen before.
            if !finds.candidates.contains(exponents) {
                finds.candidates.insert(exponents.to_vec());
            }
        }
        Ok(())
    }

    /// The branches of the upper parts of the cell `number`, each with a number for that part.
    fn fork(&self, cell: &Cell, number: usize, split: Split) -> std::iter::Zip<Range<usize>, Range<usize>> {
        let branches = self.branches(&cell.intervals, split.place);
        let mut parts = 0..branches.len();
        if self.control.keeps_advice {
            let forks = &mut self.harvest.lock().forks;
            parts = forks.len()..forks.len() + branches.len();
            forks.resize(parts.end, Vec::new());
            forks[number].push(Fork { place: split.place, level: split.level, parts: parts.clone() });
        }
        branches.zip(parts)
    }

    fn branches(&self, intervals: &[Interval], place: usize) -> Range<usize> {
        let interval = intervals[place];
        // The Galois group of a cyclic cubic keeps the levels and permutes the branches of each place
        // transitively, so the first choice of a branch is free.
        let is_symmetric = self.tables.shape == (Shape::TraceZero { is_galois: true })
            && !intervals.iter().any(Interval::is_raised);
        match interval.is_raised() || is_symmetric {
            true => interval.branch..interval.branch + 1,
            false => 0..self.tables.places[place].branches.len(),
        }
    }

    /// A split whose lower part holds no wanted solution.
    fn unmet_floor(&self, intervals: &[Interval]) -> Option<Split> {
        let places = &self.tables.places;
        let place = (0..places.len()).find(|&place| intervals[place].low < places[place].lowest_level)?;
        Some(Split { place, level: places[place].lowest_level })
    }

    /// Where to split a cell that would take `cost` nodes; `None` to enumerate it.
    fn choose_split(&self, intervals: &[Interval], cost: f64) -> Option<Split> {
        let is_shell = self.control.sieve == Sieve::OnePlace && intervals.iter().any(Interval::is_raised);
        if cost <= self.nodes_per_cell || is_shell {
            return None;
        }
        let places = &self.tables.places;
        let least = |place: usize| {
            (intervals[place].low + 1).max(if places[place].is_finite { 1 } else { LEAST_INFINITE_LEVEL })
        };
        let levels = |place: usize| f64::from(intervals[place].high - intervals[place].low + 1);
        let width = |place: usize| levels(place) * places[place].step;
        let splittable = (0..places.len()).filter(|&place| least(place) <= intervals[place].high);
        let place = splittable.max_by(|&a, &b| width(a).total_cmp(&width(b)))?;

        // Each level divides the upper part by about exp(step). Raise it just far enough to be
        // enumerated, if that is not too far.
        let enough = (cost / self.nodes_per_cell).ln() / places[place].step;
        let furthest = match self.control.sieve {
            Sieve::MultiPlace => 0.5 * levels(place),
            Sieve::OnePlace => 0.9 * levels(place),
        };
        let level = intervals[place].low + enough.min(furthest).ceil() as u32;
        Some(Split { place, level: level.clamp(least(place), intervals[place].high) })
    }
}
