//! LLL in machine words, on a triangular form. It only steers: the form that it leaves behind is
//! approximate, and the basis is changed by exact unimodular steps.

use super::{Overflow, Triangular, Vectors, WordMatrix, add_multiple, nearest};

/// Lovasz's constant, for a basis that is to be used and for one that is only on the way.
const THOROUGH: f64 = 0.9;
const ROUGH: f64 = 0.6;
/// Rounding could make LLL cycle. Stopping early only leaves a worse basis.
const MOST_SWAPS: usize = 1 << 20;

/// A unimodular matrix that reduces some independent vectors, or nearly so.
pub(crate) fn reducing_steps(vectors: &[Vec<f64>]) -> Option<Vec<Vec<i64>>> {
    const MOST_PASSES: usize = 4;
    let (count, length) = (vectors.len(), vectors.first()?.len());
    let mut steps = WordMatrix::identity(count);
    for _ in 0..MOST_PASSES {
        let mut entries = vec![0.0; count * length];
        for (sum, factors) in entries.chunks_exact_mut(length).zip(steps.rows()) {
            let terms = factors.iter().zip(vectors).filter(|(factor, _)| **factor != 0.0);
            terms.for_each(|(&factor, vector)| add_multiple(sum, factor, vector));
        }
        let mut form = Triangular::by_projection(Vectors { length, entries, errors: vec![0.0; count] })?;
        if !form.reduce(&mut steps, count).ok()? || form.skew < 1e12 {
            break;
        }
    }
    Some(steps.rows().map(|row| row.iter().map(|&entry| entry as i64).collect()).collect())
}

impl Triangular {
    /// Reduces the first `rank` rows of `basis`, whose form this is, and size-reduces the others
    /// against them. Returns whether anything changed.
    pub fn reduce(&mut self, basis: &mut WordMatrix, rank: usize) -> Result<bool, Overflow> {
        self.reduce_with(basis, rank, THOROUGH)
    }

    pub fn reduce_roughly(&mut self, basis: &mut WordMatrix, rank: usize) -> Result<bool, Overflow> {
        self.reduce_with(basis, rank, ROUGH)
    }

    fn reduce_with(&mut self, basis: &mut WordMatrix, rank: usize, lovasz: f64) -> Result<bool, Overflow> {
        let (mut changed, mut swaps, mut k) = (false, 0, 1);
        while k < rank && swaps < MOST_SWAPS {
            changed |= self.size_reduce(basis, k, k - 1)?;
            let mu = self.mu_row(k)[k - 1];
            let swapped_pivot = self.diagonal[k] + mu * mu * self.diagonal[k - 1];
            if swapped_pivot < lovasz * self.diagonal[k - 1] {
                self.swap(k, swapped_pivot);
                basis.swap(k - 1, k);
                (changed, swaps, k) = (true, swaps + 1, (k - 1).max(1));
            } else {
                for j in (0..k - 1).rev() {
                    changed |= self.size_reduce(basis, k, j)?;
                }
                k += 1;
            }
        }
        for k in rank..self.size() {
            for j in (0..rank).rev() {
                changed |= self.size_reduce(basis, k, j)?;
            }
        }
        Ok(changed)
    }

    #[inline(always)]
    fn size_reduce(&mut self, basis: &mut WordMatrix, k: usize, j: usize) -> Result<bool, Overflow> {
        let size = self.size();
        let mu = self.mu[k * size + j];
        if mu.abs() <= 0.51 {
            return Ok(false);
        }
        // If mu is too large for `nearest`, then `add_row` refuses it.
        let factor = -nearest(mu);
        basis.add_row(k, factor, j)?;
        let (earlier, row) = self.mu.split_at_mut(k * size);
        add_multiple(&mut row[..j], factor, &earlier[j * size..]);
        row[j] += factor;
        Ok(true)
    }

    /// Exchanges vectors k - 1 and k (Cohen, A Course in Computational Algebraic Number Theory, 2.6.3).
    fn swap(&mut self, k: usize, swapped_pivot: f64) {
        let size = self.size();
        let old_mu = self.mu[k * size + k - 1];
        let ratio = self.diagonal[k - 1] / swapped_pivot;
        let new_mu = old_mu * ratio;
        self.diagonal[k] *= ratio;
        self.diagonal[k - 1] = swapped_pivot;
        let (earlier, rest) = self.mu.split_at_mut(k * size);
        let (row, later) = rest.split_at_mut(size);
        earlier[(k - 1) * size..][..k - 1].swap_with_slice(&mut row[..k - 1]);
        row[k - 1] = new_mu;
        for row in later.chunks_exact_mut(size) {
            let along_k = row[k];
            row[k] = row[k - 1] - old_mu * along_k;
            row[k - 1] = along_k + new_mu * row[k];
        }
    }
}
