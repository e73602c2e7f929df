//! Bases of small heights, which make every bound smaller.

use crate::Result;
use crate::lattice::reduce_large;
use shafarevich_backend::matrix::{Rows, identity};
use shafarevich_backend::{Ball, Error};

pub(crate) struct Improvement {
    /// The new basis, on the old one.
    pub rows: Rows,
    /// LLL also keeps its steps small, so it stops short if they come near the scale of the logarithms.
    pub is_reduced: bool,
}

/// Reduces independent vectors, which `embedding` gives to any accuracy.
pub(crate) fn improving_steps(embedding: impl Fn(u32) -> Result<Vec<Vec<Ball>>>) -> Result<Improvement> {
    let mut vectors = embedding(64)?;
    let size = vectors.iter().flatten().map(|value| value.abs().upper()).fold(1.0, f64::max).log2() as u32;
    if size > 16 {
        vectors = embedding(32 + 2 * size)?;
    }
    let mut rows = identity(vectors.len());
    for (row, vector) in rows.iter_mut().zip(&vectors) {
        for value in vector {
            let scaled = value.shifted((20 + size).into()).round();
            row.push(scaled.ok_or(Error::Check("a logarithm is too inexact"))?);
        }
    }
    let shifts = vec![0; rows[0].len()];
    reduce_large(&mut rows, &shifts);
    for row in &mut rows {
        row.truncate(vectors.len());
    }
    let is_reduced = rows.iter().flatten().all(|step| step.significant_bits() < 12 + size);
    Ok(Improvement { rows, is_reduced })
}
