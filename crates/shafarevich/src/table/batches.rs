//! Cuts a table into tasks of about equal size. They depend only on the range of norms.

use super::cofactors::Cofactors;
use crate::run::Task;
use std::ops::RangeInclusive;

/// The least work for a batch, in units of one conductor that one field may serve.
const LEAST_WORK: u64 = 200;
/// A wide table has about this many conductors for each unit of work in a batch.
const CONDUCTORS_PER_UNIT: u64 = 200;
/// The work of finding the fields of one size.
const WORK_PER_SIZE: u64 = 2;
/// Each part of a size goes through all its conductors, so there must not be too many.
const MOST_PARTS: u64 = 32;

/// One of `count` shares of the equations of each field.
#[derive(Clone, Copy, Debug)]
pub(super) struct Part {
    pub index: u64,
    pub count: u64,
}

/// The fields whose discriminant class has a size in a range: the norm of the odd primes where its valuation is odd.
#[derive(Clone, Debug)]
pub(super) struct FieldRange {
    /// Whether to take one conductor of each orbit, and only the quadratic equations that an anchoring prime calls for.
    pub has_shortcuts: bool,
    pub sizes: RangeInclusive<u32>,
    /// Its share of the conductors of those fields.
    pub cofactors: Cofactors,
    pub part: Part,
}

impl Task for FieldRange {
    fn key(&self) -> String {
        let kind = if self.has_shortcuts { "classes" } else { "plain-classes" };
        format!(
            "{kind}-{}-to-{}-part-{}-of-{}",
            self.sizes.start(),
            self.sizes.end(),
            self.part.index,
            self.part.count
        )
    }
}

/// A field of size n serves about one in n of the conductors.
pub(super) fn batches(norms: &RangeInclusive<u32>, has_shortcuts: bool) -> Vec<FieldRange> {
    let (last, width) = (*norms.end(), norms.end() - norms.start() + 1);
    let target = LEAST_WORK.max(u64::from(width) / CONDUCTORS_PER_UNIT);
    // In a narrow table most sizes divide no conductor, and cost nothing. Work is counted in 1/`last` of a unit.
    let (width, scale) = (u64::from(width), u64::from(last));
    let work = |size: u32| {
        width * scale / u64::from(size)
            + (WORK_PER_SIZE * width * scale / u64::from(size)).min(WORK_PER_SIZE * scale)
    };
    let (mut batches, mut first, mut total) = (Vec::new(), 1, 0);
    for size in 1..=last {
        total += work(size);
        if total >= target * scale || size == last {
            let count = (total / (target * scale)).clamp(1, MOST_PARTS);
            batches.extend((0..count).map(|index| FieldRange {
                has_shortcuts,
                sizes: first..=size,
                cofactors: Cofactors::ALL,
                part: Part { index, count },
            }));
            (first, total) = (size + 1, 0);
        }
    }
    batches
}

/// The batches in an order of which each beginning is a fair sample, so that the pace so far foretells the rest.
pub(super) fn shuffled(batches: Vec<FieldRange>) -> Vec<FieldRange> {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    let mut numbered: Vec<(u64, FieldRange)> = (0..).zip(batches).collect();
    numbered.sort_by_key(|(number, _)| number.wrapping_mul(GOLDEN_RATIO));
    numbered.into_iter().map(|(_, batch)| batch).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_batches_hold_each_size_once_and_are_not_too_many() {
        for (last, width) in [(1, 1), (300, 300), (500_000, 1000), (1_000_000, 1_000_000)] {
            let (batches, mut next) = (batches(&(last + 1 - width..=last), true), 1);
            for parts in batches.chunk_by(|a, b| a.sizes == b.sizes) {
                assert_eq!(*parts[0].sizes.start(), next);
                assert!(parts.iter().map(|batch| batch.part.index).eq(0..parts[0].part.count));
                next = parts[0].sizes.end() + 1;
            }
            assert!(next == last + 1 && batches.len() < 5000);
        }
    }
}
