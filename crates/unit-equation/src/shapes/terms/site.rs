//! The places of an equation in three terms, with the embeddings and primes behind each branch.

use crate::problem::{Locus, Scale};
use shafarevich_backend::PrimeIdeal;

/// An embedding of a field in the complex numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Embedding {
    pub place: usize,
    pub conjugated: bool,
}

/// Up to sign the ratio is `term / conjugate`, or `term` alone.
#[derive(Clone, Debug)]
pub(crate) struct InfiniteTerms {
    pub term: Embedding,
    pub conjugate: Option<Embedding>,
    /// The small term, if the group knows it: in the cubic shape.
    pub small: Option<Embedding>,
    pub locus: Locus,
}

/// As [`InfiniteTerms`], with positions in the primes of the equation. The ratio lies in the completion at
/// `prime`, and `conjugate` is `prime` again if that completion holds both conjugates.
#[derive(Clone, Debug)]
pub(crate) struct FiniteTerms {
    pub prime: usize,
    pub conjugate: Option<usize>,
    pub small: Option<usize>,
    /// The prime of the base field.
    pub below: PrimeIdeal,
}

/// One entry for each branch.
#[derive(Clone, Debug)]
pub(crate) enum Terms {
    Finite(Vec<FiniteTerms>),
    Infinite(Vec<InfiniteTerms>),
}

/// A place of the base field that has a branch.
#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub branches: Terms,
    pub scale: Scale,
    /// Only the solutions with a level from `floor` to `cap` are wanted.
    pub floor: u32,
    pub cap: Option<u32>,
    /// The valuation of the ratio, if all solutions share it.
    pub known_valuation: Option<i64>,
}

impl Site {
    pub fn finite(branches: Vec<FiniteTerms>, primes: &[PrimeIdeal], cap: Option<u32>) -> Self {
        let scale = Scale::finite(&primes[branches[0].prime], branches[0].below.local_degree());
        Self { branches: Terms::Finite(branches), scale, floor: 0, cap, known_valuation: None }
    }

    pub fn infinite(branches: Vec<InfiniteTerms>, is_complex: bool) -> Self {
        let scale = Scale::infinite(is_complex);
        Self { branches: Terms::Infinite(branches), scale, floor: 0, cap: None, known_valuation: None }
    }

    pub fn branch_count(&self) -> usize {
        match &self.branches {
            Terms::Finite(branches) => branches.len(),
            Terms::Infinite(branches) => branches.len(),
        }
    }
}
