//! The dihedral extensions of degree 2l with a given quadratic subfield M, for any odd prime l.
//!
//! They are the class fields of the subgroups of index l in the ray class group of M that hold the
//! ideals of K: conjugation inverts the quotient just then, since a times its conjugate comes from K.

use super::kummer::{line, line_count};
use super::selmer::kernel;
use super::tower::QuadraticField;
use crate::base::Base;
use crate::error::{Error, Result};
use shafarevich_backend::matrix::{self, Rows};
use shafarevich_backend::{Element as Number, PrimeIdeal, RayClassGroup};

/// For each such extension unramified over M outside `primes`, a monic integral polynomial of degree l
/// over K that it splits.
pub(super) fn polynomials(
    base: &Base,
    quadratic: &QuadraticField,
    primes: &[PrimeIdeal],
    l: u32,
) -> Result<Vec<Vec<Number>>> {
    let (extension, base_rank) =
        (&quadratic.extension, RayClassGroup::new(&base.class_group, primes, l)?.rank());
    let group = RayClassGroup::new(&quadratic.class_group, &quadratic.primes_above(primes)?, l)?;
    if group.rank() == base_rank {
        return Ok(Vec::new());
    }

    // As l is odd, the ray class group of K embeds. Collect ideals until they span its image.
    let (mut canonical, mut classes) = (base.canonical_primes(primes)?, Rows::new());
    while classes.len() < base_rank {
        let prime = canonical.next()?;
        let above = extension.primes_above(&prime)?;
        let exponents: Vec<i64> = above.iter().map(|above| above.ramification().into()).collect();
        let class = group.class_of(&extension.top().prime_product(&above, &exponents)?)?;
        if matrix::solve(&classes, &class, l)?.is_none() {
            classes.push(class);
        }
    }
    let forms = kernel(
        &(0..group.rank()).map(|i| classes.iter().map(|c| c[i].clone()).collect()).collect::<Rows>(),
        l,
    )?;
    let form = |index| matrix::combine(&line(l, forms.len(), index), &forms, group.rank());
    let lines: Rows = (0..line_count(l, forms.len())?).map(form).collect();

    // A root of g plus a root of its conjugate is fixed by a reflection. Unless it lies in K, it
    // generates a subfield of degree l.
    let descend = |polynomial: &Vec<Number>| {
        let factor = base.arithmetic().factor_of_degree(&extension.sum_resolvent(polynomial)?, l as usize)?;
        factor.ok_or_else(|| Error::internal("a class field is not dihedral"))
    };
    group.class_fields(&lines)?.iter().map(descend).collect()
}
