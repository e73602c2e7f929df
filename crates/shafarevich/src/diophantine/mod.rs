//! Diophantine equations that end in a unit equation.

mod form;
mod sunit;
mod terms;

pub use form::{BinaryForm, WrittenEquation};
pub use sunit::{Solution, Solutions, s_unit_solutions, subgroup_solutions};
