//! The branches of the places of K, for a quadratic or cubic extension A/K.

use crate::Result;
use crate::problem::Locus;
use crate::shapes::terms::{Embedding, FiniteTerms, InfiniteTerms, Site};
use shafarevich_backend::{ComplexBall, Error, Extension, PrimeIdeal};
use std::ops::Range;

/// The depths that are wanted at one prime of K: by how much, in its valuation, the smallest of the three
/// terms is smaller than the others. A depth can be half an integer, so the bounds are on twice the depth.
#[derive(Clone, Debug)]
pub struct Depths {
    pub prime: PrimeIdeal,
    pub twice_least: u32,
    pub twice_most: Option<u32>,
}

impl Depths {
    pub fn any(prime: &PrimeIdeal) -> Self {
        Self { prime: prime.clone(), twice_least: 0, twice_most: None }
    }

    /// False only if no solution in `extension` has such a depth. This needs no class group.
    pub fn are_possible_in(&self, extension: &Extension) -> Result<bool> {
        if self.twice_least == 0 {
            return Ok(true);
        }
        let above = extension.primes_above(&self.prime)?;
        let place = finite_place(extension, self, &above, 0..above.len());
        Ok(place.is_some_and(|place| place.cap.is_none_or(|cap| place.floor <= cap)))
    }
}

/// The place at a prime, if it has a branch. The primes above it are `primes[above]`.
///
/// In the cubic shape, a small conjugate is fixed by the local Galois group, so it is a prime of
/// local degree 1.
pub(crate) fn finite_place(
    extension: &Extension,
    depths: &Depths,
    primes: &[PrimeIdeal],
    above: Range<usize>,
) -> Option<Site> {
    let below = &depths.prime;
    // If the prime splits in a quadratic extension, the small term need not be that of the one branch.
    let has_every_branch = extension.degree() == 3 || above.len() == 1;
    let branch = |others: Vec<usize>, small| FiniteTerms {
        prime: others[0],
        conjugate: others.last().copied(),
        small,
        below: below.clone(),
    };
    let branches: Vec<FiniteTerms> = if extension.degree() == 2 {
        vec![branch(above.collect(), None)]
    } else {
        let small = above.clone().filter(|&i| primes[i].local_degree() == below.local_degree());
        small.map(|small| branch(above.clone().filter(|&i| i != small).collect(), Some(small))).collect()
    };
    let levels_per_unit = primes[branches.first()?.prime].ramification() / below.ramification();
    let mut place = Site::finite(branches, primes, depths.twice_most.map(|most| most * levels_per_unit / 2));
    if has_every_branch {
        place.floor = (depths.twice_least * levels_per_unit).div_ceil(2);
    }
    Some(place)
}

pub(super) fn infinite_places(extension: &Extension) -> Result<Vec<Site>> {
    let is_real = |embedding: &Embedding| embedding.place < extension.top().real_places();
    let branch = |others: &[Embedding], small| {
        let locus = match others[0].place == others[1].place {
            true => Locus::UnitCircle,
            false if is_real(&others[0]) => Locus::RealLine,
            false => Locus::Plane,
        };
        InfiniteTerms { term: others[0], conjugate: Some(others[1]), small, locus }
    };
    let place = |(index, above): (usize, Vec<Embedding>)| {
        let is_complex = index >= extension.base().real_places();
        let branches = if extension.degree() == 2 {
            vec![branch(&above, None)]
        } else {
            // Two complex conjugates have the same size, so neither is the small term.
            let small = (0..3).filter(|&i| is_complex || is_real(&above[i]));
            small.map(|i| branch(&[above[(i + 1) % 3], above[(i + 2) % 3]], Some(above[i]))).collect()
        };
        Site::infinite(branches, is_complex)
    };
    Ok(embeddings_above(extension)?.into_iter().enumerate().map(place).collect())
}

/// For each infinite place of K, the embeddings of A that extend its embedding.
pub(crate) fn embeddings_above(extension: &Extension) -> Result<Vec<Vec<Embedding>>> {
    let (base, top) = (extension.base(), extension.top());
    let generator = base.generator()?;
    for bits in (7..20).map(|exponent| 1 << exponent) {
        let mut images = Vec::new();
        for (place, image) in top.embed(&extension.include(&generator)?, bits)?.into_iter().enumerate() {
            if place >= top.real_places() {
                images.push((Embedding { place, conjugated: true }, image.conjugate()));
            }
            images.push((Embedding { place, conjugated: false }, image));
        }
        // The true extensions always overlap, so the right count proves that no others do.
        let near = |root: &ComplexBall| {
            images.iter().filter(|(_, image)| image.overlaps(root)).map(|(e, _)| *e).collect()
        };
        let above: Vec<Vec<Embedding>> = base.embed(&generator, bits)?.iter().map(near).collect();
        if above.iter().all(|embeddings| embeddings.len() == extension.degree()) {
            return Ok(above);
        }
    }
    Err(Error::Check("the places of an extension could not be matched").into())
}
