//! Diophantine equations that end in a unit equation.

mod sunit;

pub use sunit::{Solution, Solutions, s_unit_solutions, subgroup_solutions};
