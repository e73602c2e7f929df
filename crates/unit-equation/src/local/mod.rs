//! p-adic logarithms: the lattice conditions at a finite place. All of it is exact modulo a power of p.

mod completion;
mod logarithms;
mod ring;
mod series;
#[cfg(test)]
mod tests;

pub(crate) use completion::Completions;
pub(crate) use logarithms::{Column, Logarithms};
