//! The linear conditions that "the ratio is 1 to level t" puts on the exponents.
//!
//! Let rho be the ratio of a finite branch, in a local field with ramification e over Q_p. If
//! ord(rho - 1) >= t >= 1, then rho is a unit, its residue is 1, and
//! ord(log rho) >= min over k of (p^k t - k e). Each is linear in the exponents. We use nothing else,
//! so the conditions are necessary whatever roots of unity the local field has.

use super::completion::Completion;
use super::ring::{Local, LocalRing};
use super::series::Series;
use crate::Result;
use crate::equation::{Equation, FiniteBranch};
use rug::Integer;
use rug::ops::{Pow, RemRounding};
use shafarevich_backend::matrix::{Rows, combine};
use shafarevich_backend::{Error, PrimeIdeal, check};

/// One coordinate of the logarithm, as a linear form in the exponents of the free generators.
pub(crate) struct Column {
    pub values: Vec<Integer>,
    /// This is a coordinate on pi^`offset`.
    offset: i64,
    /// The values are a unit times p^`shift` times that coordinate.
    shift: i64,
}

pub(crate) struct Logarithms {
    pub p: Integer,
    ramification: i64,
    /// The columns are precise enough for all levels up to this.
    pub level: u32,
    pub columns: Vec<Column>,
    pub residue_polynomial: Vec<Integer>,
    /// For each generator, the residue of the unit part of its ratio.
    pub residues: Rows,
}

impl Logarithms {
    pub fn new(equation: &Equation, branch: &FiniteBranch, level: u32) -> Result<Self> {
        let prime = &equation.primes[branch.prime];
        let digits = level.div_ceil(prime.ramification());
        let series = Series::new(prime.p(), prime.ramification(), digits);
        let mut guard = if *prime.p() < 16 { 8 } else { 4 };
        let (ring, units) = loop {
            match unit_parts(equation, branch, digits + series.shift, guard)? {
                Some(found) => break found,
                None => guard *= 4,
            }
        };

        let logarithms = series.apply(&ring, &units[..equation.rank()], residue_order(branch, prime))?;
        let logarithms: Rows =
            logarithms.iter().map(|logarithm| ring.adapted_coordinates(logarithm)).collect();
        let modulus = ring.p.clone().pow(digits + series.shift);
        let column = |index: usize| {
            let values: Vec<Integer> =
                logarithms.iter().map(|row| row[index].clone().rem_euc(&modulus)).collect();
            let valuation = |value: &Integer| value.clone().remove_factor(&ring.p).1;
            let common = values.iter().filter(|value| **value != 0).map(valuation).min()?;
            let divisor = ring.p.clone().pow(common);
            Some(Column {
                values: values.into_iter().map(|value| value.div_exact(&divisor)).collect(),
                offset: (index / ring.residue_degree()) as i64,
                shift: i64::from(series.shift) - i64::from(common),
            })
        };
        let residue = |unit| {
            ring.adapted_coordinates(unit)
                .drain(..ring.residue_degree())
                .map(|c| c.rem_euc(&ring.p))
                .collect()
        };
        Ok(Self {
            columns: (0..ring.degree()).filter_map(column).collect(),
            residues: units.iter().map(residue).collect(),
            ramification: prime.ramification().into(),
            level,
            p: ring.p,
            residue_polynomial: ring.residue_polynomial,
        })
    }

    /// The power of p that divides the form `column` wherever the level is at least `level`.
    pub fn digits(&self, column: &Column, level: u32) -> u32 {
        assert!(level <= self.level, "the logarithms are not precise enough");
        if level == 0 {
            return 0;
        }
        let (e, p) = (self.ramification, self.p.to_i64().unwrap_or(i64::MAX));
        let (mut order, mut power) = (i64::from(level), i64::from(level));
        // The terms p^k t - k e are convex in k, so follow them while they fall.
        while power.saturating_mul(p - 1) < e {
            order += power * (p - 1) - e;
            power *= p;
        }
        ((order - column.offset + e - 1).div_euclid(e) + column.shift).max(0) as u32
    }
}

/// A multiple of the order of the residue of each unit part of a ratio. If both conjugates lie in one completion, the
/// ratio has the norm 1 to that of the base field.
fn residue_order(branch: &FiniteBranch, prime: &PrimeIdeal) -> Integer {
    if branch.conjugate != Some(branch.prime) {
        prime.norm() - 1
    } else if prime.residue_degree() > branch.below.residue_degree() {
        branch.below.norm() + 1
    } else {
        (prime.norm() - 1u32).gcd_u(2)
    }
}

/// For each generator, its ratio divided by a power of a fixed uniformizer, modulo p^`digits`.
/// `None` if removing the uniformizer from some base takes more than `guard` digits.
fn unit_parts(
    equation: &Equation,
    branch: &FiniteBranch,
    digits: u32,
    guard: u32,
) -> Result<Option<(LocalRing, Vec<Local>)>> {
    let (field, prime) = (&equation.field, &equation.primes[branch.prime]);
    let completion = equation.completions.at(field, prime, digits + guard)?;
    let conjugate = conjugate_images(equation, branch, &completion, digits + guard)?;
    let (mut ring, images) = (completion.ring.truncated(digits + guard), &completion.images);
    let stripper = Stripper::new(&ring, guard)?;

    // The unit parts of the two images of each base; the second is 1 if there is no conjugate.
    let mut parts = Vec::new();
    for base in equation.generators.bases() {
        let coordinates = field.integer_coordinates(base)?;
        let part =
            |images: &Rows| stripper.strip(&ring, ring.element(combine(&coordinates, images, ring.degree())));
        match (part(images), conjugate.as_ref().map_or_else(|| Some(ring.one()), part)) {
            (Some(above), Some(below)) => parts.push([above, below]),
            _ => return Ok(None),
        }
    }

    ring.modulus = ring.p.clone().pow(digits);
    let side = |exponents: &Vec<Integer>, side: usize| {
        let mut powers = Vec::new();
        for (pair, exponent) in parts.iter().zip(exponents).filter(|(_, exponent)| **exponent != 0) {
            powers.push((&pair[if *exponent > 0 { side } else { 1 - side }], exponent.clone().abs()));
        }
        ring.power_product(&powers)
    };
    let exponents = equation.generators.exponents();
    let denominators: Vec<Local> = exponents.iter().map(|row| side(row, 1)).collect();
    let inverses = ring.inverses(&denominators).ok_or(Error::Check("a unit part is not a unit"))?;
    let units =
        exponents.iter().zip(&inverses).map(|(row, inverse)| ring.mul(&side(row, 0), inverse)).collect();
    Ok(Some((ring, units)))
}

/// The images of the integral basis under the conjugate embedding. If e is the idempotent of the conjugate
/// prime, Tr(e w) is the sum of the images of w in that completion: the one that is wanted, and our own
/// too if the two primes are the same.
fn conjugate_images(
    equation: &Equation,
    branch: &FiniteBranch,
    completion: &Completion,
    digits: u32,
) -> Result<Option<Rows>> {
    let (Some(extension), Some(conjugate)) = (&equation.extension, branch.conjugate) else { return Ok(None) };
    let (field, ring) = (extension.top(), &completion.ring);
    let idempotent = &equation.completions.at(field, &equation.primes[conjugate], digits)?.idempotent;
    let mut images = Rows::new();
    for (basis_element, own_image) in field.integral_basis().iter().zip(&completion.images) {
        let trace = extension.include(&extension.trace(&field.mul(idempotent, basis_element)?)?)?;
        let mut image = combine(&field.integer_coordinates(&trace)?, &completion.images, ring.degree());
        if conjugate == branch.prime {
            image.iter_mut().zip(own_image).for_each(|(sum, own)| *sum -= own);
        }
        images.push(image);
    }
    Ok(Some(images))
}

/// Divides elements by the power of pi that they contain, at a loss of at most `guard` digits.
struct Stripper {
    guard: usize,
    /// pi and the unit p / pi^e, if e > 1. Otherwise pi is p.
    ramified: Option<(Local, Local)>,
}

impl Stripper {
    fn new(ring: &LocalRing, guard: u32) -> Result<Self> {
        let mut ramified = None;
        if ring.ramification() > 1 {
            let pi = ring.element(ring.residue_polynomial.clone());
            let power = ring.pow(&pi, ring.ramification().into());
            check(ring.valuation(&power) == Some(ring.ramification()), "a uniformizer is not one")?;
            let unit = ring.inverse(&power.into_iter().map(|entry| entry / &ring.p).collect());
            ramified = Some((pi, unit.ok_or(Error::Check("a uniformizer is not one"))?));
        }
        Ok(Self { guard: guard as usize, ramified })
    }

    fn strip(&self, ring: &LocalRing, mut a: Local) -> Option<Local> {
        let valuation = ring.valuation(&a)?;
        let lost = valuation.div_ceil(ring.ramification());
        if lost == 0 || lost >= self.guard {
            return (lost == 0).then_some(a);
        }
        // a / pi^v = a pi^(e lost - v) (p / pi^e)^lost / p^lost.
        if let Some((pi, unit)) = &self.ramified {
            let padding = lost * ring.ramification() - valuation;
            a = ring.power_product(&[(&a, 1.into()), (pi, padding.into()), (unit, lost.into())]);
        }
        let divisor = ring.p.clone().pow(lost as u32);
        Some(a.into_iter().map(|entry| entry.div_exact(&divisor)).collect())
    }
}
