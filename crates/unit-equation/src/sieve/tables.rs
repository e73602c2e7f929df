//! An equation in machine words: all that the sieve needs, with no number field left.
//!
//! A row has a column for each generator, a column of ones, and a column for each infinite place
//! that counts whole turns of the argument there.

use super::forms::{DigitForm, IntegerForm, PreciseForm, RealForm};
use crate::Result;
use crate::bounds::Bounds;
use crate::equation::{Branches, Equation, FiniteBranch, InfiniteBranch, Locus, Place, Shape};
use crate::local::Logarithms;
use rug::Integer;
use rug::ops::Pow;
use shafarevich_backend::integers::smooth_part;
use shafarevich_backend::{Ball, Error, check, residue_logarithms};

/// Slabs stop narrowing at this level, beyond which their widths would leave the range of floats.
pub(super) const THINNEST_LEVEL: u32 = 1200;
/// Discrete logarithms are taken only in the part of a residue field whose order has smaller primes.
const SMOOTHNESS: u32 = 1 << 18;
/// No congruence is imposed modulo more than this. Leaving one out only lets more candidates through.
const LARGEST_MODULUS: i64 = 1 << 36;

pub(super) struct FiniteTable {
    pub valuation: IntegerForm,
    /// In the cubic shape, the level: for equations and for intervals.
    pub level: Option<(IntegerForm, RealForm)>,
    /// These vanish from level 1 on.
    pub residues: Vec<IntegerForm>,
    /// Each with the number of its digits that vanish at each level.
    pub logarithms: Vec<(DigitForm, Vec<u32>)>,
}

pub(super) struct InfiniteTable {
    pub locus: Locus,
    pub depth: Option<RealForm>,
    pub modulus: Option<PreciseForm>,
    /// In turns, with the column that counts whole ones.
    pub argument: Option<(PreciseForm, usize)>,
    pub sign: Option<IntegerForm>,
}

pub(super) enum BranchTable {
    Finite(FiniteTable),
    Infinite(InfiniteTable),
}

pub(super) struct PlaceTable {
    pub branches: Vec<BranchTable>,
    pub is_finite: bool,
    pub step: f64,
    pub lowest_level: u32,
    pub highest_level: u32,
    pub known_valuation: Option<i64>,
    /// See [`Equation::coordinates`].
    pub coordinates: Vec<RealForm>,
}

pub(crate) struct Tables {
    pub(super) shape: Shape,
    pub(super) layout: Layout,
    pub(super) torsion: RealForm,
    pub(super) torsion_order: u32,
    pub(super) places: Vec<PlaceTable>,
}

pub(super) struct Layout {
    /// For each generator, whether its exponent can be nonzero.
    pub active: Vec<bool>,
    pub width: usize,
}

impl Layout {
    /// The column of ones.
    pub fn one(&self) -> usize {
        self.active.len()
    }

    /// A form on whole rows, from its values at the generators and its constant term.
    fn row<T: Default>(&self, values: Vec<T>, constant: T) -> Vec<T> {
        let kept = |(value, &active): (T, &bool)| if active { value } else { T::default() };
        let mut row: Vec<T> = values.into_iter().zip(&self.active).map(kept).collect();
        row.resize_with(self.one(), T::default);
        row.push(constant);
        row.resize_with(self.width, T::default);
        row
    }

    fn real_form(&self, values: Vec<Ball>) -> RealForm {
        RealForm::new(&self.row(values, Ball::default()))
    }
}

impl Tables {
    pub fn new(equation: &Equation, bounds: Bounds) -> Result<Self> {
        let mut active: Vec<bool> = bounds.exponents.iter().map(|bound| *bound != 0).collect();
        active.push(equation.torsion_order > 1);
        let infinite = equation.places.iter().filter(|place| !place.is_finite()).count();
        let layout = Layout { width: active.len() + 1 + infinite, active };
        check(layout.width <= 500, "the rank is beyond the sieve's error bounds")?;

        let (mut places, mut turn_column) = (Vec::new(), layout.one());
        for ((place, level), logarithms) in equation.places.iter().zip(bounds.levels).zip(bounds.logarithms) {
            turn_column += usize::from(!place.is_finite());
            let builder = Builder { equation, layout: &layout, level, turn_column };
            places.push(builder.place(place, logarithms)?);
        }
        let torsion = (0..=equation.rank()).map(|i| i64::from(i == equation.rank()).into()).collect();
        let torsion = layout.real_form(torsion);
        Ok(Self { shape: equation.shape, torsion, torsion_order: equation.torsion_order, layout, places })
    }
}

struct Builder<'a> {
    equation: &'a Equation,
    layout: &'a Layout,
    level: u32,
    turn_column: usize,
}

impl Builder<'_> {
    fn place(&self, place: &Place, logarithms: Vec<Option<Logarithms>>) -> Result<PlaceTable> {
        let branches: Result<Vec<BranchTable>> = match &place.branches {
            Branches::Finite(branches) => {
                branches.iter().zip(logarithms).map(|(b, known)| self.finite(b, known)).collect()
            }
            Branches::Infinite(branches) => branches.iter().map(|branch| self.infinite(branch)).collect(),
        };
        let coordinates = self.equation.coordinates(place, 64)?;
        Ok(PlaceTable {
            branches: branches?,
            is_finite: place.is_finite(),
            step: place.step().upper(),
            lowest_level: place.floor,
            highest_level: self.level,
            known_valuation: place.known_valuation,
            coordinates: coordinates.into_iter().map(|form| self.layout.real_form(form)).collect(),
        })
    }

    fn finite(&self, branch: &FiniteBranch, known: Option<Logarithms>) -> Result<BranchTable> {
        let exact = |values| IntegerForm::new(&self.layout.row(values, Integer::new()), 0);
        let level = |form: Vec<Integer>| -> Result<_> {
            let real = self.layout.real_form(form.iter().map(Ball::from).collect());
            Ok((exact(form)?, real))
        };
        let mut table = FiniteTable {
            valuation: exact(self.equation.ratio_valuations(branch))?,
            level: self.equation.level_form(branch).map(level).transpose()?,
            residues: Vec::new(),
            logarithms: Vec::new(),
        };
        if self.level > 0 {
            let logarithms = match known.filter(|known| known.level >= self.level) {
                Some(known) => known,
                None => Logarithms::new(self.equation, branch, self.level)?,
            };
            table.residues = self.residue_forms(&logarithms)?;
            if let Some(p) = logarithms.p.to_i64().filter(|&p| p <= LARGEST_MODULUS) {
                for column in &logarithms.columns {
                    let digits: Vec<u32> =
                        (0..=self.level).map(|level| logarithms.digits(column, level)).collect();
                    let row = self.layout.row(column.values.clone(), Integer::new());
                    table.logarithms.push((DigitForm::new(&row, p, digits[self.level as usize]), digits));
                }
            }
        }
        Ok(BranchTable::Finite(table))
    }

    fn residue_forms(&self, logarithms: &Logarithms) -> Result<Vec<IntegerForm>> {
        let (p, polynomial) = (&logarithms.p, &logarithms.residue_polynomial);
        let units: Integer = p.clone().pow(polynomial.len() as u32 - 1) - 1;
        // Coprime moduli, each as large as one step allows.
        let mut moduli: Vec<i64> = Vec::new();
        for (prime, exponent) in smooth_part(&units, SMOOTHNESS)? {
            let power = i64::from(prime).pow(exponent.min(LARGEST_MODULUS.ilog(prime.into())));
            match moduli.last_mut() {
                Some(last) if last.saturating_mul(power) <= 1 << 24 => *last *= power,
                _ => moduli.push(power),
            }
        }
        if moduli.is_empty() {
            return Ok(Vec::new());
        }
        let mut residues = logarithms.residues.clone();
        residues.push(vec![if self.equation.ratio_has_sign() { -1 } else { 1 }.into()]);
        let mut values = residue_logarithms(p, polynomial, &residues, &moduli.iter().product())?;
        let constant = values.pop().unwrap_or_default();
        let row = self.layout.row(values, constant);
        moduli.into_iter().map(|modulus| IntegerForm::new(&row, modulus)).collect()
    }

    fn infinite(&self, branch: &InfiniteBranch) -> Result<BranchTable> {
        let accuracy = PreciseForm::accuracy(self.level.min(THINNEST_LEVEL) / 2);
        let logarithms = self.equation.logarithms(accuracy)?;
        let ratios = logarithms.ratios(branch);
        let half_turns: Vec<Ball> =
            ratios.iter().map(|z| &z.im / Ball::pi(z.im.bits().max(accuracy + 64))).collect();
        let half_turns = self.layout.row(half_turns, i64::from(self.equation.ratio_has_sign()).into());

        let depth = logarithms.depths(branch).map(|form| self.layout.real_form(form));
        let mut table =
            InfiniteTable { locus: branch.locus, depth, modulus: None, argument: None, sign: None };
        if branch.locus != Locus::UnitCircle {
            let row = self.layout.row(ratios.into_iter().map(|z| z.re).collect(), Ball::default());
            table.modulus = Some(PreciseForm::new(&row, accuracy)?);
        }
        let inexact = || Error::Check("an argument is too inexact");
        if branch.locus == Locus::RealLine {
            let row: Option<Vec<Integer>> = half_turns.iter().map(Ball::round).collect();
            table.sign = Some(IntegerForm::new(&row.ok_or_else(inexact)?, 2)?);
        } else {
            let fraction = |turns: Ball| Some(&turns - &turns.round()?);
            let row: Option<Vec<Ball>> = half_turns.iter().map(|value| fraction(value.shifted(-1))).collect();
            let mut row = row.ok_or_else(inexact)?;
            row[self.turn_column] = 1.into();
            table.argument = Some((PreciseForm::new(&row, accuracy)?, self.turn_column));
        }
        Ok(BranchTable::Infinite(table))
    }
}
