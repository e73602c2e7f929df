//! Lattice reduction and enumeration.
//!
//! Bases are exact integer matrices, changed only by unimodular steps, so floating point can make
//! a basis worse but never wrong. Floats decide through [`Triangular::lower_bound`], which has a proved
//! margin: in the enumeration, and in [`misses_box`].

mod coset;
mod enumerate;
mod large;
mod lll;
mod triangular;
mod words;

pub(crate) use coset::AffineLattice;
pub(crate) use enumerate::Enumeration;
pub(crate) use large::{line_through_box, misses_box, reduce_large};
pub(crate) use lll::reducing_steps;
pub(crate) use triangular::{Triangular, Vectors};
pub(crate) use words::{Overflow, WordMatrix};

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Independent partial sums let the compiler use vector instructions.
    let (a_chunks, b_chunks) = (a.chunks_exact(4), b[..a.len()].chunks_exact(4));
    let (a_rest, b_rest) = (a_chunks.remainder(), b_chunks.remainder());
    let mut sums = [0.0; 4];
    for (a, b) in a_chunks.zip(b_chunks) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + rest
}

/// Adds `factor * source` to `target`.
pub(crate) fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += factor * source;
    }
}

/// An integer nearest to `x`, for |x| < 2^51. Unlike `f64::round` it needs no library call.
pub(crate) fn nearest(x: f64) -> f64 {
    const SHIFT: f64 = 1.5 * (1u64 << 52) as f64;
    (x + SHIFT) - SHIFT
}
