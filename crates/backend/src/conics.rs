//! Rational points on plane conics, and what else a descent over Q asks of PARI.

use crate::matrix::Rows;
use crate::pari::{self, Gen, Kind, gp};
use crate::{Result, check};
use rug::Integer;

fn matrix(rows: &[Vec<Integer>]) -> Result<Gen> {
    gp!("mattranspose", Gen::matrix(rows.iter().map(Gen::column)))
}

/// Three quadratic forms in (u, v), each by its coefficients of u^2, uv and v^2, that are meant to run through the zeros
/// of the nondegenerate ternary form with this Gram matrix. `None` if PARI finds no zero. Neither answer is checked here.
pub fn parametrisation(gram: &[Vec<Integer>]) -> Result<Option<Rows>> {
    check(gram.len() == 3, "a conic has three coordinates")?;
    let gram = matrix(gram)?;
    pari::seed(1)?;
    let zero = gp!("qfsolve", &gram)?;
    if zero.kind() == Kind::Integer {
        return Ok(None);
    }
    let forms = gp!("mattranspose", gp!("qfparam", &gram, zero)?)?;
    let forms = gp!("_/_", &forms, gp!("content", &forms)?)?;
    forms.entries().map(|form| form.integers()).collect::<Result<_>>().map(Some)
}

/// The determinant of a square matrix.
pub fn determinant(rows: &[Vec<Integer>]) -> Result<Integer> {
    gp!("matdet", matrix(rows)?)?.integer()
}

/// The distinct roots modulo a prime, in increasing order, of a polynomial that does not vanish there. Its leading
/// coefficient comes first.
pub fn roots_modulo(polynomial: &[Integer], p: &Integer) -> Result<Vec<Integer>> {
    pari::seed(1)?;
    let mut roots = gp!("lift", gp!("polrootsmod", gp!("Pol", Gen::vector(polynomial))?, p)?)?.integers()?;
    roots.sort();
    Ok(roots)
}
