//! The linear conditions that "the ratio is 1 to level t" puts on the exponents.
//!
//! Let rho be the ratio of a finite branch, in a local field with ramification e over Q_p. If
//! ord(rho - 1) >= t >= 1, then rho is a unit, its residue is 1, and
//! ord(log rho) >= min over k of (p^k t - k e). Each is linear in the exponents. We use nothing else,
//! so the conditions are necessary whatever roots of unity the local field has.

use super::elements::LocalElements;
use super::residues::Residues;
use crate::Result;
use rug::Integer;
use rug::ops::Pow;

/// One coordinate of the logarithm, as a form in the exponents.
pub(crate) struct Column {
    pub values: Vec<Integer>,
    /// This is a coordinate on pi^`offset`.
    offset: i64,
    /// The values are a unit times p^`shift` times that coordinate.
    shift: i64,
}

impl Column {
    /// Takes out the power of p that divides all values. `None` if they are all 0.
    pub(super) fn new(values: Vec<Integer>, p: &Integer, offset: i64, shift: i64) -> Option<Self> {
        let valuation = |value: &Integer| value.clone().remove_factor(p).1;
        let common = values.iter().filter(|value| **value != 0).map(valuation).min()?;
        let divisor = p.clone().pow(common);
        let values = values.into_iter().map(|value| value.div_exact(&divisor)).collect();
        Some(Self { values, offset, shift: shift - i64::from(common) })
    }
}

/// How near to 1 a number is at the level t: its order there is at least `per_level` t + `at_zero`, in a local
/// field with this ramification.
#[derive(Clone, Copy)]
pub(crate) struct Nearness {
    pub ramification: i64,
    pub per_level: i64,
    pub at_zero: i64,
}

impl Nearness {
    /// A lower bound for the order of its logarithm, at a positive level.
    fn of_logarithm(&self, p: &Integer, level: u32) -> i64 {
        let (e, p) = (self.ramification, p.to_i64().unwrap_or(i64::MAX));
        let mut order = self.per_level * i64::from(level) + self.at_zero;
        assert!(order > 0, "a positive level is not near 1");
        // The terms p^k t - k e are convex in k, so follow them while they fall.
        let mut power = order;
        while power.saturating_mul(p - 1) < e {
            order += power * (p - 1) - e;
            power *= p;
        }
        order
    }
}

/// What the columns are coordinates of.
#[derive(Clone)]
pub(super) enum Subject {
    OneRatio(Nearness),
    /// They mix the logarithms of several numbers, so only whole powers of p count.
    Several(Vec<Nearness>),
}

pub(crate) struct Logarithms {
    pub p: Integer,
    pub(super) subject: Subject,
    /// The columns are precise enough for all levels up to this.
    pub level: u32,
    pub columns: Vec<Column>,
    /// For one ratio: for each generator, the residue of the unit part of its ratio.
    pub residues: Residues,
}

impl Logarithms {
    /// For the one ratio whose generators are `ratios`. That at the position `torsion` is a root of unity.
    pub fn of_ratios(
        ratios: &LocalElements,
        torsion: usize,
        residue_order: Integer,
        level: u32,
    ) -> Result<Self> {
        let (p, ramification) = (ratios.prime.p(), ratios.prime.ramification());
        let expansion = ratios.expand(level.div_ceil(ramification), torsion..torsion + 1, residue_order)?;
        let column = |index: u32| {
            let values = expansion.logarithms.iter().map(|row| row[index as usize].clone()).collect();
            Column::new(values, p, (index / ratios.prime.residue_degree()).into(), expansion.shift.into())
        };
        Ok(Self {
            p: p.clone(),
            subject: Subject::OneRatio(Nearness {
                ramification: ramification.into(),
                per_level: 1,
                at_zero: 0,
            }),
            level,
            columns: (0..ratios.prime.local_degree()).filter_map(column).collect(),
            residues: expansion.residues,
        })
    }

    /// The same conditions on other generators. `change` takes a form to those.
    pub fn with_forms(&self, change: impl Fn(&[Integer]) -> Vec<Integer>) -> Self {
        Self {
            p: self.p.clone(),
            subject: self.subject.clone(),
            level: self.level,
            columns: self
                .columns
                .iter()
                .map(|column| Column { values: change(&column.values), ..*column })
                .collect(),
            residues: Residues::default(),
        }
    }

    /// The power of p that divides the form `column` wherever the level is at least `level`.
    pub fn digits(&self, column: &Column, level: u32) -> u32 {
        assert!(level <= self.level, "the logarithms are not precise enough");
        if level == 0 {
            return 0;
        }
        let order = |near: &Nearness| near.of_logarithm(&self.p, level);
        let digits = match &self.subject {
            Subject::OneRatio(near) => {
                (order(near) - column.offset + near.ramification - 1).div_euclid(near.ramification)
            }
            Subject::Several(all) => {
                all.iter().map(|near| order(near).div_euclid(near.ramification)).min().unwrap_or(0)
            }
        };
        (digits + column.shift).max(0) as u32
    }
}
