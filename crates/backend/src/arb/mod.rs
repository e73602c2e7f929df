//! FLINT and Arb: ball arithmetic, certified roots and LLL.
//!
//! The invariant is Arb's: the result of an operation contains the exact result for every choice of
//! points in the operands. Precision decides how narrow a ball is, never whether it is right.

mod complex;
mod lll;
mod real;

pub use complex::ComplexBall;
pub(crate) use complex::{complex_roots, refined_roots};
pub use lll::lll;
pub use real::Ball;
