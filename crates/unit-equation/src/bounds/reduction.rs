//! De Weger's reduction of the level of one branch.
//!
//! The exponent vectors whose ratio is near a root of unity form a lattice, exactly at a finite place
//! and up to a small last coordinate at an infinite one. If no nonzero vector of it lies in the box of
//! the exponents, then only torsion solutions reach that level. The level to try is a guess; the
//! bound is returned only once that is proved.

use super::exponents::ExponentBounds;
use super::narrowing::{ExponentBox, SmallForm};
use crate::equation::{Branches, Equation, FiniteBranch, InfiniteBranch, Locus, Place};
use crate::lattice::misses_box;
use crate::local::Logarithms;
use crate::{Control, Result};
use rug::Integer;
use rug::ops::{Pow, RemRoundingAssign};
use shafarevich_backend::matrix::{self, Rows};
use shafarevich_backend::{Ball, ComplexBall, Error};

/// Giving up here is reported as a failure.
const HIGHEST_LEVEL: u32 = 1 << 22;

enum Kind<'a> {
    Finite { branch: &'a FiniteBranch, logarithms: Option<Logarithms> },
    Infinite(&'a InfiniteBranch),
}

pub(super) struct Reducer<'a> {
    equation: &'a Equation,
    kind: Kind<'a>,
    /// A basis of the exponent vectors; at a finite place, of those whose ratio is a unit.
    basis: Rows,
    /// For the coordinates on that.
    exponents: ExponentBounds,
}

impl<'a> Reducer<'a> {
    pub fn for_each_branch(
        equation: &'a Equation,
        place: &'a Place,
        embedding: &[Vec<Ball>],
        exponents: &ExponentBounds,
    ) -> Result<Vec<Self>> {
        let on_generators = |kind| Self {
            equation,
            kind,
            basis: matrix::identity(equation.rank()),
            exponents: exponents.clone(),
        };
        let finite = |branch| {
            let kind = Kind::Finite { branch, logarithms: None };
            let valuations = &equation.ratio_valuations(branch)[..equation.rank()];
            if valuations.iter().all(|valuation| *valuation == 0) {
                return Ok(on_generators(kind));
            }
            let basis = matrix::relations(&valuations.iter().map(|v| vec![v.clone()]).collect::<Rows>())?;
            Ok(Self {
                equation,
                kind,
                exponents: ExponentBounds::on_basis(equation, embedding, &basis)?,
                basis,
            })
        };
        match &place.branches {
            Branches::Finite(branches) => branches.iter().map(finite).collect(),
            Branches::Infinite(branches) => {
                Ok(branches.iter().map(|b| on_generators(Kind::Infinite(b))).collect())
            }
        }
    }

    pub fn into_logarithms(self) -> Option<Logarithms> {
        match self.kind {
            Kind::Finite { logarithms, .. } => logarithms,
            Kind::Infinite(_) => None,
        }
    }

    pub fn guess_at(&self, length: &Ball) -> Result<u32> {
        Ok(self.guess(&self.exponents.at(length)?))
    }

    /// The level from which the lattice is likely to miss the box with these bounds.
    fn guess(&self, bounds: &[Integer]) -> u32 {
        let sides: Vec<f64> =
            bounds.iter().filter(|b| **b != 0).map(|b| b.significant_bits().into()).collect();
        let rank = sides.len() as f64;
        let index_bits = sides.iter().sum::<f64>() + rank * (0.5 * (rank + 1.0).log2() + 0.04 * rank) + 4.0;
        let level = match &self.kind {
            Kind::Finite { branch, .. } => {
                let prime = &self.equation.primes[branch.prime];
                let conditions = rank.clamp(1.0, branch.below.local_degree().into());
                let digits = index_bits / (conditions * prime.p().to_f64().log2());
                (digits + 1.0) * f64::from(prime.ramification())
            }
            Kind::Infinite(branch) => {
                let conditions = if branch.locus == Locus::Plane && rank > 1.0 { 2.0 } else { 1.0 };
                2.0 * (index_bits / conditions + 6.0 + f64::from(self.equation.torsion_order).log2())
            }
        };
        level.ceil() as u32
    }

    /// A bound on this branch's level, given bounds for the length, for some forms and for the level.
    pub fn level_bound(
        &mut self,
        length: &Ball,
        small: &[SmallForm],
        known: u32,
        control: &Control,
    ) -> Result<u32> {
        let mut exponents = ExponentBox { basis: self.basis.clone(), bounds: self.exponents.at(length)? };
        exponents.narrow(small);
        let exponents = exponents.without_zeros();
        if exponents.basis.is_empty() {
            return Ok(0);
        }
        let (mut level, mut growth) = (self.guess(&exponents.bounds), 0.05);
        while level <= known {
            control.proceed()?;
            if level > HIGHEST_LEVEL {
                return Err(Error::TooLarge("the precision that the reduction needs").into());
            } else if self.excludes(level, &exponents)? {
                return Ok(level - 1);
            }
            level += 2 + (f64::from(level) * growth) as u32;
            growth = f64::min(4.0 * growth, 0.5);
        }
        Ok(known)
    }

    /// Whether it is proved that no nonzero vector of the box reaches `level`.
    pub fn excludes(&mut self, level: u32, exponents: &ExponentBox) -> Result<bool> {
        let mut bounds = exponents.bounds.clone();
        let lattice = match &mut self.kind {
            Kind::Finite { branch, logarithms } => {
                let logarithms = match logarithms {
                    Some(known) if known.level >= level => known,
                    _ => logarithms.insert(Logarithms::new(self.equation, branch, level + level / 32 + 2)?),
                };
                congruence_lattice(logarithms, level, &exponents.basis)
            }
            Kind::Infinite(branch) => {
                approximation_lattice(self.equation, branch, level, &exponents.basis, &mut bounds)?
            }
        };
        Ok(misses_box(lattice, &bounds))
    }
}

/// A basis of the combinations of `units` whose logarithm vanishes to `level`.
fn congruence_lattice(logarithms: &Logarithms, level: u32, units: &[Vec<Integer>]) -> Rows {
    // Scale the congruences to one modulus.
    let (p, columns) = (&logarithms.p, &logarithms.columns);
    let digits = columns.iter().map(|column| logarithms.digits(column, level)).max().unwrap_or(0);
    let modulus = p.clone().pow(digits);
    let scales: Vec<Integer> =
        columns.iter().map(|column| p.clone().pow(digits - logarithms.digits(column, level))).collect();
    let values_at = |unit: &[Integer]| -> Vec<Integer> {
        let value = |column: &crate::local::Column| {
            unit.iter().zip(&column.values).map(|(x, c)| x * c).sum::<Integer>()
        };
        columns.iter().zip(&scales).map(|(column, scale)| value(column) * scale % &modulus).collect()
    };
    let values: Rows = units.iter().map(|unit| values_at(unit)).collect();
    let rank = values.len();
    let mut open: Rows =
        matrix::identity(rank).into_iter().zip(values).map(|(row, values)| [row, values].concat()).collect();

    // Eliminate with the entry of least valuation. Its row then needs only a power of p to satisfy
    // every congruence, and the basis is triangular with the right index.
    let mut basis = Vec::new();
    loop {
        let entries = (0..open.len()).flat_map(|i| (rank..rank + columns.len()).map(move |j| (i, j)));
        let valuation = |&(i, j): &(usize, usize)| open[i][j].clone().remove_factor(p).1;
        // Of equals take the last, whose bound is the largest.
        let Some((i, j)) = entries.rev().filter(|&(i, j)| open[i][j] != 0).min_by_key(valuation) else {
            basis.extend(open.into_iter().map(|row| row[..rank].to_vec()));
            return basis;
        };
        let pivot = open.remove(i);
        let content = p.clone().pow(pivot[j].clone().remove_factor(p).1);
        let order = modulus.clone() / &content;
        let inverse = (pivot[j].clone() / &content).invert(&order).expect("a unit modulo a power of p");
        for row in &mut open {
            let factor = row[j].clone() / &content * &inverse % &order;
            for (entry, term) in row.iter_mut().zip(&pivot) {
                *entry -= &factor * term;
                entry.rem_euc_assign(&modulus);
            }
        }
        // The diagonal entry is `order`, which may be the modulus itself.
        let reduced =
            |entry: &Integer| if *entry == 1 { order.clone() } else { entry.clone() * &order % &modulus };
        basis.push(pivot[..rank].iter().map(reduced).collect());
    }
}

/// The lattice of the (x, 2^b log |rho|, 2^b W arg(rho) / 2 pi modulo 2^b), rounded, where W kills
/// the torsion and the sign. It adds to `bounds` what the new columns obey from `level` on.
fn approximation_lattice(
    equation: &Equation,
    branch: &InfiniteBranch,
    level: u32,
    basis: &[Vec<Integer>],
    bounds: &mut Vec<Integer>,
) -> Result<Rows> {
    // From level 2 on, |Log rho| <= 2^(1 - level/2). So before rounding, both columns are at most
    // 2^(b + 1 - level/2) W, and rounding adds at most the sum of the exponents.
    let turns = 2 * i64::from(equation.torsion_order);
    let sum: Integer = bounds.iter().sum();
    let scale = i64::from(level / 2 + sum.significant_bits()) - 2 - i64::from(turns.ilog2());
    let bound = (Integer::from(1) << sum.significant_bits()) + sum;

    let basis_bits = basis.iter().flatten().map(Integer::significant_bits).max().unwrap_or(0);
    let accuracy = scale as u32 + turns.ilog2() + basis_bits + equation.rank().ilog2() + 8;
    let of_generators = equation.logarithms(accuracy.next_multiple_of(64))?.ratios(branch);
    let of_vector = |vector: &Vec<Integer>| {
        let mut sum = ComplexBall::default();
        for (exponent, ratio) in vector.iter().zip(&of_generators).filter(|(exponent, _)| **exponent != 0) {
            sum.add_scaled(ratio, &exponent.into());
        }
        sum
    };
    let ratios: Vec<ComplexBall> = basis.iter().map(of_vector).collect();
    let mut rows = matrix::identity(basis.len());
    let mut add_column = |value: &dyn Fn(&ComplexBall) -> Ball| -> Result<()> {
        for (row, ratio) in rows.iter_mut().zip(&ratios) {
            row.push(value(ratio).shifted(scale).round().ok_or(Error::Check("a logarithm is too inexact"))?);
        }
        bounds.push(bound.clone());
        Ok(())
    };
    if branch.locus != Locus::UnitCircle {
        add_column(&|ratio| ratio.re.clone())?;
    }
    if branch.locus != Locus::RealLine {
        let pi = Ball::pi(ratios.iter().map(|z| z.im.bits()).max().unwrap_or(0));
        add_column(&|ratio| &ratio.im * (turns / 2) / &pi)?;
        let period = Integer::from(1) << scale as u32;
        rows.iter_mut().filter_map(|row| row.last_mut()).for_each(|entry| *entry %= &period);
        let mut row = vec![Integer::new(); bounds.len() - 1];
        row.push(period);
        rows.push(row);
    }
    Ok(rows)
}
