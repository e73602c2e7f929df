//! What a checker needs to follow the proof for one equation without searching.

use crate::equation::{Branches, Equation};
use serde::{Deserialize, Serialize};
use shafarevich_backend::{Factored, PrimeIdeal};
use std::ops::Range;

/// A place of the generators' field that names a branch: that of the small term if the group knows it.
#[derive(Clone)]
pub enum BranchName {
    Finite(PrimeIdeal),
    Infinite(usize),
}

/// A bound on the level at one place, which is below all that came before.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub place: usize,
    pub level: u32,
}

/// The levels from `level` on at `place` are cut off a cell, as the cells with the numbers `parts`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fork {
    pub place: usize,
    pub level: u32,
    pub parts: Range<usize>,
}

#[derive(Clone)]
pub struct Advice {
    /// A basis modulo torsion, and then a generator of the torsion.
    pub generators: Factored,
    pub torsion_order: u32,
    /// For each place, its branches.
    pub places: Vec<Vec<BranchName>>,
    pub steps: Vec<Step>,
    /// For each cell of the sieve, its splits in order. The first cell is number 0.
    pub cells: Vec<Vec<Fork>>,
}

/// For each place of an equation, its branches.
pub(crate) fn branch_names(equation: &Equation) -> Vec<Vec<BranchName>> {
    let names = |branches: &Branches| match branches {
        Branches::Finite(branches) => branches
            .iter()
            .map(|branch| BranchName::Finite(equation.primes[branch.small.unwrap_or(branch.prime)].clone()))
            .collect(),
        Branches::Infinite(branches) => branches
            .iter()
            .map(|branch| BranchName::Infinite(branch.small.unwrap_or(branch.term).place))
            .collect(),
    };
    equation.places.iter().map(|place| names(&place.branches)).collect()
}

impl Advice {
    /// For an equation that has needed neither a bound nor a split so far.
    pub(crate) fn new(equation: &Equation) -> Self {
        Self {
            generators: equation.generators.clone(),
            torsion_order: equation.torsion_order,
            places: branch_names(equation),
            steps: Vec::new(),
            cells: vec![Vec::new()],
        }
    }
}
