//! Isogeny classes, with a proof in both directions.
//!
//! Curves with different conductors, or different traces of Frobenius at some prime, are not
//! isogenous. Curves are put in one class only when a chain of isogenies joins them, each verified as a
//! map of curves. More traces and higher degrees are tried in turn until the two agree, which
//! Faltings's theorem guarantees.

use super::list::{Curve, CurveList};
use crate::error::{Error, Result};
use crate::extensions::Group;
use crate::field::Field;
use rayon::prelude::*;
use rug::Integer;
use shafarevich_backend::elliptic::{Invariants, ShortCurve};
use shafarevich_backend::integers::next_prime;
use shafarevich_backend::{Element as Number, NumberField, PrimeIdeal};
use shafarevich_unit_equation::Control;
use std::collections::BTreeMap;

/// Classes are found in memory, so the list must not be longer than this.
const MOST_CURVES: u128 = 1_000_000;
/// Round k uses `TRACES` (k + 1)^2 traces, and isogenies of degree up to `DEGREE` 2^k. After the last
/// round the search fails; it never guesses.
const ROUNDS: u32 = 8;
const TRACES: usize = 16;
const DEGREE: u32 = 8;

/// An isogeny of prime degree between two curves of a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Isogeny {
    /// The position of its domain in [`IsogenyClass::curves`].
    pub from: usize,
    /// The position of its codomain.
    pub to: usize,
    /// The degree.
    pub degree: u32,
}

/// All curves that are isogenous to one another over the base field.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct IsogenyClass {
    /// The curves, in order.
    pub curves: Vec<Curve>,
    /// Isogenies that join all the curves: a spanning tree of the isogeny graph.
    pub isogenies: Vec<Isogeny>,
}

impl CurveList {
    /// Sorts the curves into isogeny classes, ordered by their first curves.
    ///
    /// The list must be closed under isogeny: a complete one from [`crate::curves()`], with both
    /// or neither of the 2-division groups trivial and C2.
    pub fn isogeny_classes(&self) -> Result<Vec<IsogenyClass>> {
        if self.groups.contains(&Group::Trivial) != self.groups.contains(&Group::C2) {
            return Err(Error::input(
                "isogenies join the 2-division groups trivial and C2, so classes need both or neither",
            ));
        } else if self.count() > MOST_CURVES {
            return Err(Error::input(format!(
                "there are {} curves; isogeny classes are limited to {MOST_CURVES}",
                self.count()
            )));
        }
        let mut curves: Vec<Curve> = self.curves().collect::<Result<_>>()?;
        curves.sort();
        let (field, bad) = (self.primes.field().clone(), self.primes.ideals());
        self.workers.offload(move |control| {
            let classifier =
                Classifier { field: &field, primes: good_primes(field.arithmetic(), &bad)?, control };
            let conductors = curves.par_chunk_by(|a, b| a.conductor_exponents() == b.conductor_exponents());
            let classes: Vec<Vec<IsogenyClass>> =
                conductors.map(|curves| classifier.classes(curves)).collect::<Result<_>>()?;
            Ok(classes.concat())
        })
    }
}

fn trace_count(round: u32) -> usize {
    TRACES * (round as usize + 1).pow(2)
}

/// Primes of degree one and good reduction, enough for every round.
fn good_primes(field: &NumberField, bad: &[PrimeIdeal]) -> Result<Vec<PrimeIdeal>> {
    let (mut primes, mut p) = (Vec::new(), 3);
    while primes.len() < trace_count(ROUNDS) {
        p = next_prime(p)?;
        let is_usable = |prime: &PrimeIdeal| prime.residue_degree() == 1 && !bad.contains(prime);
        primes.extend(field.primes_above(&p.into())?.into_iter().filter(is_usable));
    }
    Ok(primes)
}

struct Classifier<'a> {
    field: &'a Field,
    primes: Vec<PrimeIdeal>,
    control: &'a Control,
}

struct Member<'a> {
    curve: &'a Curve,
    model: ShortCurve,
    j: Number,
    traces: Vec<i64>,
}

impl Classifier<'_> {
    /// The classes among curves with one conductor.
    fn classes<'a>(&self, curves: &'a [Curve]) -> Result<Vec<IsogenyClass>> {
        let member = |curve: &'a Curve| -> Result<Member<'a>> {
            let model = ShortCurve::new(self.field.arithmetic(), &curve.invariants)?;
            Ok(Member { curve, model, j: self.field.import(curve.j_invariant())?, traces: Vec::new() })
        };
        let mut classes = Vec::new();
        self.separate(curves.iter().map(member).collect::<Result<_>>()?, 0, &mut classes)?;
        classes.sort_by(|a, b| a.curves[0].cmp(&b.curves[0]));
        Ok(classes)
    }

    fn separate(&self, members: Vec<Member>, round: u32, classes: &mut Vec<IsogenyClass>) -> Result<()> {
        if round > ROUNDS {
            return Err(Error::internal("curves with equal traces could not be joined by isogenies"));
        }
        let mut by_traces: BTreeMap<Vec<i64>, Vec<Member>> = BTreeMap::new();
        for mut member in members {
            for prime in &self.primes[member.traces.len()..trace_count(round)] {
                member.traces.push(member.model.trace(prime)?);
            }
            by_traces.entry(member.traces.clone()).or_default().push(member);
        }
        for members in by_traces.into_values() {
            match self.spanning_tree(&members, round)? {
                Some(isogenies) => classes.push(IsogenyClass {
                    curves: members.iter().map(|m| m.curve.clone()).collect(),
                    isogenies,
                }),
                None => self.separate(members, round + 1, classes)?,
            }
        }
        Ok(())
    }

    fn spanning_tree(&self, members: &[Member], round: u32) -> Result<Option<Vec<Isogeny>>> {
        let (mut component, mut tree): (Vec<usize>, _) = ((0..members.len()).collect(), Vec::new());
        let is_prime = |l: &u32| (2..*l).all(|divisor| l % divisor != 0);
        for degree in
            (2..=DEGREE << round).filter(is_prime).filter(|&l| self.may_have_isogeny(&members[0], l))
        {
            for (from, member) in members.iter().enumerate() {
                self.control.proceed()?;
                let others = members.iter().zip(&component).filter(|(_, c)| **c != component[from]);
                let targets: Vec<Number> = others.map(|(other, _)| other.j.clone()).collect();
                if targets.is_empty() {
                    break;
                }
                for codomain in member.model.isogenous(degree, &targets, round / 3)? {
                    for to in 0..members.len() {
                        let (old, new) = (component[to], component[from]);
                        if old != new && self.are_isomorphic(&codomain, &members[to].curve.invariants)? {
                            component.iter_mut().filter(|c| **c == old).for_each(|c| *c = new);
                            tree.push(Isogeny { from, to, degree });
                        }
                    }
                }
            }
        }
        tree.sort();
        Ok((tree.len() + 1 == members.len()).then_some(tree))
    }

    /// With an isogeny of degree l, each Frobenius has an eigenvalue modulo l.
    fn may_have_isogeny(&self, member: &Member, l: u32) -> bool {
        member.traces.iter().zip(&self.primes).filter(|(_, prime)| *prime.p() != l).all(|(&trace, prime)| {
            match l {
                2 => trace % 2 == 0,
                _ => (Integer::from(trace * trace) - prime.norm() * 4u32).legendre(&l.into()) >= 0,
            }
        })
    }

    /// Whether (c4, c6) = (u^4 c4', u^6 c6') for some u.
    fn are_isomorphic(&self, first: &Invariants, second: &Invariants) -> Result<bool> {
        let (Invariants { c4, c6 }, Invariants { c4: d4, c6: d6 }) = (first, second);
        let field = self.field.arithmetic();
        let cross = |a: &Number, b: &Number| field.mul(&field.pow(a, 3)?, &field.pow(b, 2)?);
        if cross(c4, d6)? != cross(d4, c6)? {
            return Ok(false);
        }
        let (power, n) = match (c4.is_zero(), c6.is_zero()) {
            (true, _) => (field.div(c6, d6)?, 6),
            (_, true) => (field.div(c4, d4)?, 4),
            _ => (field.div(&field.mul(c6, d4)?, &field.mul(c4, d6)?)?, 2),
        };
        Ok(field.nth_root(&power, n)?.is_some())
    }
}
