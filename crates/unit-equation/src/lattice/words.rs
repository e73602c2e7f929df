//! Integer matrices in machine words.

use super::add_multiple;

/// Floats hold every integer up to twice this, which leaves room for rounding in the bounds.
pub(super) const LARGEST: f64 = (1u64 << 51) as f64;

/// An entry would no longer fit a machine word. The matrix is left as it was before that step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Overflow;

/// Rows of integers, held exactly in floats because those have the fastest vector arithmetic.
#[derive(Clone, Debug)]
pub(crate) struct WordMatrix {
    width: usize,
    entries: Vec<f64>,
    /// No entry of row i exceeds `bounds[i]` in absolute value.
    bounds: Vec<f64>,
}

impl WordMatrix {
    pub fn new(width: usize) -> Self {
        Self { width, entries: Vec::new(), bounds: Vec::new() }
    }

    pub fn identity(size: usize) -> Self {
        let mut matrix = Self::new(size);
        (0..size).for_each(|column| matrix.push_unit_vector(Some(column)));
        matrix
    }

    pub fn len(&self) -> usize {
        self.bounds.len()
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn row(&self, index: usize) -> &[f64] {
        &self.entries[index * self.width..][..self.width]
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.entries.chunks_exact(self.width)
    }

    /// The largest absolute value in a row.
    pub fn largest_in(&self, index: usize) -> f64 {
        self.row(index)
            .iter()
            .fold(0.0, |largest, entry| if entry.abs() > largest { entry.abs() } else { largest })
    }

    /// Appends a row with 1 in `column`, or a row of zeros.
    pub fn push_unit_vector(&mut self, column: Option<usize>) {
        self.entries.extend((0..self.width).map(|index| f64::from(Some(index) == column)));
        self.bounds.push(1.0);
    }

    pub fn remove(&mut self, index: usize) {
        self.entries.drain(index * self.width..(index + 1) * self.width);
        self.bounds.remove(index);
    }

    fn two_rows(&mut self, first: usize, second: usize) -> (&mut [f64], &mut [f64]) {
        let (before, from) = self.entries.split_at_mut(first.max(second) * self.width);
        let earlier = &mut before[first.min(second) * self.width..][..self.width];
        let later = &mut from[..self.width];
        if first < second { (earlier, later) } else { (later, earlier) }
    }

    pub fn swap(&mut self, first: usize, second: usize) {
        self.bounds.swap(first, second);
        let (first, second) = self.two_rows(first, second);
        first.swap_with_slice(second);
    }

    /// Adds the integer `factor` times row `source` to row `target`.
    pub fn add_row(&mut self, target: usize, factor: f64, source: usize) -> Result<(), Overflow> {
        let bound = |matrix: &Self| matrix.bounds[target] + factor.abs() * matrix.bounds[source];
        let fits = |matrix: &Self| bound(matrix) < LARGEST;
        if !fits(self) {
            // The running bounds ignore cancellation, so look at the entries before giving up.
            self.bounds[target] = self.largest_in(target);
            self.bounds[source] = self.largest_in(source);
            if !fits(self) {
                return Err(Overflow);
            }
        }
        self.bounds[target] = bound(self);
        let (target, source) = self.two_rows(target, source);
        add_multiple(target, factor, source);
        Ok(())
    }
}
