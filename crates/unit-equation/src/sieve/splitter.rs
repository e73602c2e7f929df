//! Where a cell is split, and into how many parts.

use super::cell::Interval;
use super::tables::Tables;
use crate::Sieve;
use crate::equation::Shape;
use std::ops::Range;

/// At an infinite place, lower levels give slabs too wide to help.
const LEAST_INFINITE_LEVEL: u32 = 2;

/// The levels from `level` on at `place`, as against those below.
#[derive(Clone, Copy)]
pub(super) struct Split {
    pub place: usize,
    pub level: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Splitter<'a> {
    pub tables: &'a Tables,
    pub sieve: Sieve,
    /// A cell is enumerated if that takes fewer nodes than this.
    pub nodes_per_cell: f64,
}

impl Splitter<'_> {
    /// The branches of the upper parts of a split at `place`.
    pub(super) fn branches(&self, intervals: &[Interval], place: usize) -> Range<usize> {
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
    pub(super) fn unmet_floor(&self, intervals: &[Interval]) -> Option<Split> {
        let places = &self.tables.places;
        let place = (0..places.len()).find(|&place| intervals[place].low < places[place].lowest_level)?;
        Some(Split { place, level: places[place].lowest_level })
    }

    /// Where to split a cell that would take `cost` nodes; `None` to enumerate it.
    pub(super) fn choose_split(&self, intervals: &[Interval], cost: f64) -> Option<Split> {
        let is_shell = self.sieve == Sieve::OnePlace && intervals.iter().any(Interval::is_raised);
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
        let furthest = match self.sieve {
            Sieve::MultiPlace => 0.5 * levels(place),
            Sieve::OnePlace => 0.9 * levels(place),
        };
        let level = intervals[place].low + enough.min(furthest).ceil() as u32;
        Some(Split { place, level: level.clamp(least(place), intervals[place].high) })
    }
}
