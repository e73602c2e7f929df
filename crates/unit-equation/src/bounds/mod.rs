//! From no bound at all to levels that the sieve can start from.
//!
//! Bounds on the levels bound the exponents ([`exponents`]), and bounds on the exponents bound the
//! levels: logarithmically by linear forms in logarithms ([`baker`]), and far better by lattice
//! reduction ([`reduction`]). What is proved here holds for every solution that is not torsion.

mod baker;
mod exponents;
mod narrowing;
mod reduction;
#[cfg(test)]
mod tests;

use crate::equation::{Branches, Equation, Place};
use crate::local::Logarithms;
use crate::{Control, Result, Step};
use exponents::ExponentBounds;
use narrowing::SmallForm;
use reduction::Reducer;
use rug::Integer;
use shafarevich_backend::Ball;

/// The sieve takes over once another round would gain less than this, or after so many.
const LEAST_GAIN: f64 = 3.0;
const MOST_FURTHER_ROUNDS: u32 = 3;

pub(crate) struct Bounds {
    /// The bound on all exponents from linear forms in logarithms.
    pub first: Integer,
    /// For each place, a bound on its level.
    pub levels: Vec<u32>,
    /// How they were reached.
    pub steps: Vec<Step>,
    /// For each free generator, a bound on its exponent.
    pub exponents: Vec<Integer>,
    /// For each branch of each place, any p-adic logarithms computed on the way.
    pub logarithms: Vec<Vec<Option<Logarithms>>>,
}

/// Bounds the solutions of an equation of positive rank.
pub(crate) fn prove(equation: &Equation, control: &Control) -> Result<Bounds> {
    let embedding = equation.log_embedding(exponents::FIRST_ACCURACY)?;
    let exponents = ExponentBounds::on_basis(
        equation,
        &embedding,
        &shafarevich_backend::matrix::identity(equation.rank()),
    )?;
    let first_length = baker::length_bound(equation, &embedding, &exponents);
    let first = exponents.at(&first_length)?.into_iter().max().unwrap_or_default();

    let mut reducers = Vec::new();
    for place in &equation.places {
        reducers.push(Reducer::for_each_branch(equation, place, &embedding, &exponents)?);
    }
    let mut levels: Vec<u32> = equation.places.iter().map(|place| place.cap.unwrap_or(u32::MAX)).collect();
    let mut steps = reduce_first(equation, &mut reducers, &mut levels, &first_length, control)?;
    let mut length = exponents::length(equation, &levels);
    for _ in 0..MOST_FURTHER_ROUNDS {
        let is_empty = equation.places.iter().zip(&levels).any(|(place, &level)| level < place.floor);
        if is_empty || hoped_gain(equation, &reducers, &levels, &length)? < LEAST_GAIN {
            break;
        }
        for (place, branches) in reducers.iter_mut().enumerate() {
            let level = reduce_place(branches, &length, &[], levels[place], control)?;
            lower(&mut levels, &mut steps, Step { place, level });
        }
        length = exponents::length(equation, &levels);
    }
    let logarithms =
        reducers.into_iter().map(|branches| branches.into_iter().map(Reducer::into_logarithms).collect());
    Ok(Bounds { first, exponents: exponents.at(&length)?, levels, steps, logarithms: logarithms.collect() })
}

fn lower(levels: &mut [u32], steps: &mut Vec<Step>, step: Step) {
    if step.level < levels[step.place] {
        levels[step.place] = step.level;
        steps.push(step);
    }
}

/// The first round, which costs the most. Each place narrows the box of those after it, so the cheap ones go first.
fn reduce_first(
    equation: &Equation,
    reducers: &mut [Vec<Reducer>],
    levels: &mut [u32],
    length: &Ball,
    control: &Control,
) -> Result<Vec<Step>> {
    let cost = |place: &Place| match &place.branches {
        _ if place.cap.is_some() => 0,
        Branches::Finite(branches) => {
            // Reducing modulo a power of 2 is free.
            let prime = &equation.primes[branches[0].prime];
            prime.local_degree() * if *prime.p() == 2 { 1 } else { 3 }
        }
        Branches::Infinite(_) => u32::MAX,
    };
    let mut order: Vec<usize> = (0..levels.len()).collect();
    order.sort_by_key(|&index| cost(&equation.places[index]));
    let (mut small, mut steps) = (Vec::new(), Vec::new());
    for index in order {
        let level = reduce_place(&mut reducers[index], length, &small, levels[index], control)?;
        lower(levels, &mut steps, Step { place: index, level });
        let Branches::Finite(branches) = &equation.places[index].branches else { continue };
        if let Some(form) = equation.level_form(&branches[0]) {
            for values in [form, equation.ratio_valuations(&branches[0])] {
                small.push(SmallForm { values, bound: levels[index] });
            }
        }
    }
    Ok(steps)
}

fn reduce_place(
    branches: &mut [Reducer],
    length: &Ball,
    small: &[SmallForm],
    known: u32,
    control: &Control,
) -> Result<u32> {
    let mut level = 0;
    for reducer in branches {
        level = level.max(reducer.level_bound(length, small, known, control)?);
    }
    Ok(level)
}

/// The factor by which another round is likely to divide the length.
fn hoped_gain(equation: &Equation, reducers: &[Vec<Reducer>], levels: &[u32], length: &Ball) -> Result<f64> {
    let mut hoped = Vec::new();
    for (&level, branches) in levels.iter().zip(reducers) {
        let guesses: Result<Vec<u32>> = branches.iter().map(|reducer| reducer.guess_at(length)).collect();
        hoped.push(guesses?.into_iter().max().unwrap_or(0).min(level));
    }
    Ok((length / exponents::length(equation, &hoped)).lower())
}
