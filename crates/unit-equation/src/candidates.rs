//! Exponent vectors by the million: one flat list of half words.

use crate::Result;
use rayon::slice::ParallelSliceMut;
use shafarevich_backend::Error;

/// Exponent vectors on the generators of an equation, the torsion's after the free ones. In a coset each ends with a 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Candidates {
    width: usize,
    entries: Vec<i32>,
}

impl Candidates {
    pub(crate) fn new(width: usize) -> Self {
        Self { width, entries: Vec::new() }
    }

    /// Fails at an exponent that is too large to be multiplied out in any case.
    pub(crate) fn push(&mut self, exponents: &[i64]) -> Result<()> {
        if exponents.iter().any(|&exponent| i32::try_from(exponent).is_err()) {
            return Err(Error::TooLarge("the exponent of a candidate").into());
        }
        self.entries.extend(exponents.iter().map(|&exponent| exponent as i32));
        Ok(())
    }

    pub(crate) fn append(&mut self, mut other: Self) {
        self.entries.append(&mut other.entries);
    }

    /// In lexicographic order, each once.
    pub(crate) fn sorted(self) -> Self {
        let mut rows: Vec<&[i32]> = self.entries.chunks_exact(self.width).collect();
        rows.par_sort_unstable();
        rows.dedup();
        Self { width: self.width, entries: rows.concat() }
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub fn len(&self) -> usize {
        self.entries.len() / self.width
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn get(&self, position: usize) -> Vec<i64> {
        self.entries[position * self.width..][..self.width].iter().map(|&exponent| exponent.into()).collect()
    }

    pub fn iter(&self) -> impl Iterator<Item = Vec<i64>> {
        (0..self.len()).map(|position| self.get(position))
    }

    /// Whether any of them has a nonzero exponent on this generator.
    pub fn uses(&self, generator: usize) -> bool {
        self.entries.chunks_exact(self.width).any(|row| row[generator] != 0)
    }
}
