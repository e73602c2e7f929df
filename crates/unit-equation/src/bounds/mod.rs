//! From no bound at all to levels that the sieve can start from.
//!
//! Bounds on the levels bound the exponents ([`exponents`]), and bounds on the exponents bound the
//! levels: logarithmically by linear forms in logarithms ([`baker`]), and far better by lattice
//! reduction ([`reduction`]). What is proved here holds for every solution that is not torsion.

mod baker;
mod exponents;
mod reduction;

use crate::equation::Equation;
use crate::local::Logarithms;
use crate::{Control, Result};
use exponents::ExponentBounds;
use reduction::Reducer;
use rug::Integer;
use shafarevich_backend::Ball;

pub(crate) struct Bounds {
    /// The bound on all exponents from linear forms in logarithms.
    pub first: Integer,
    /// For each place, a bound on its level.
    pub levels: Vec<u32>,
    /// For each free generator, a bound on its exponent.
    pub exponents: Vec<Integer>,
    /// For each branch of each place, any p-adic logarithms computed on the way.
    pub logarithms: Vec<Vec<Option<Logarithms>>>,
}

/// Bounds the solutions of an equation of positive rank.
pub(crate) fn prove(equation: &Equation, control: &Control) -> Result<Bounds> {
    let embedding = equation.log_embedding(64)?;
    let exponents =
        ExponentBounds::on_basis(equation, &shafarevich_backend::matrix::identity(equation.rank()))?;
    let first_length = baker::length_bound(equation, &embedding, &exponents);
    let first = exponents.at(&first_length)?.into_iter().max().unwrap_or_default();

    let mut reducers = Vec::new();
    for place in &equation.places {
        reducers.push(Reducer::for_each_branch(equation, place, &exponents)?);
    }
    let (mut length, mut levels) = (first_length, vec![u32::MAX; equation.places.len()]);
    loop {
        for ((level, place), branches) in levels.iter_mut().zip(&equation.places).zip(&mut reducers) {
            let known = (*level).min(place.cap.unwrap_or(u32::MAX));
            *level = 0;
            for reducer in branches {
                *level = reducer.level_bound(&length, known, control)?.max(*level);
            }
        }
        length = exponents::length(equation, &levels);
        // The sieve takes over once another round would gain little.
        let mut hoped = Vec::new();
        for (level, branches) in levels.iter().zip(&reducers) {
            let guesses: Result<Vec<u32>> = branches.iter().map(|reducer| reducer.guess(&length)).collect();
            hoped.push(guesses?.into_iter().max().unwrap_or(0).min(*level));
        }
        let gain: Ball = &length / exponents::length(equation, &hoped);
        let has_stalled = reducers.iter().flatten().any(|reducer| reducer.rounds > 3);
        if gain.lower() < 3.0 || has_stalled {
            break;
        }
    }
    let logarithms =
        reducers.into_iter().map(|branches| branches.into_iter().map(Reducer::into_logarithms).collect());
    Ok(Bounds { first, exponents: exponents.at(&length)?, levels, logarithms: logarithms.collect() })
}
