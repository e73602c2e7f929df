//! Diophantine equations that end in a unit equation.

mod form;
mod points;
mod sunit;
mod terms;
mod thue;

pub use form::{BinaryForm, WrittenEquation};
pub use points::{Point, PointQuery, WeierstrassModel, integral_points};
pub use sunit::{
    Orbits, Solution, Solutions, s_unit_orbits, s_unit_solutions, subgroup_orbits, subgroup_solutions,
};
pub use thue::{ThueQuery, ThueSolution, thue_solutions};
