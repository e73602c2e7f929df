//! A list of curves, held as its j-invariants. The models are made as they are asked for.

use super::search::Entry;
use super::twists::{Family, Modeller, Sizes, Twister};
use crate::element::Element;
use crate::error::{Error, Result};
use crate::extensions::Group;
use crate::primes::{Conductor, Prime, PrimeSet};
use crate::run::{Pending, Workers};
use rayon::prelude::*;
use rug::Integer;
use rug::ops::Pow;
use shafarevich_backend::elliptic::Invariants;
use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

/// The twists that one thread models at a time, and how many such pieces make a batch.
const PIECE: u128 = 256;
const PIECES_PER_BATCH: usize = 32;

/// One K-isomorphism class of elliptic curves, by an integral model.
///
/// The model is globally minimal if the curve has such a model, and otherwise minimal except at one
/// prime. It is reduced: on an integral basis, a1 and a3 have coordinates 0 or 1, and a2 has -1, 0 or 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Curve {
    ainvs: [Element; 5],
    j: Arc<Element>,
    two_division: Group,
    primes: Arc<PrimeSet>,
    conductor_exponents: Vec<u32>,
    pub(super) conductor_norm: Integer,
    discriminant_norm: Integer,
    non_minimal_prime: Option<Box<Prime>>,
    pub(super) invariants: Invariants,
}

impl Curve {
    /// The coefficients a1, a2, a3, a4, a6.
    pub fn ainvs(&self) -> &[Element; 5] {
        &self.ainvs
    }

    /// The j-invariant.
    pub fn j_invariant(&self) -> &Element {
        &self.j
    }

    /// The Galois group of the 2-division field.
    pub fn two_division(&self) -> Group {
        self.two_division
    }

    /// The conductor.
    pub fn conductor(&self) -> Conductor {
        Conductor::new(&self.primes, &self.conductor_exponents)
    }

    /// The exponent of the conductor at each prime of S.
    pub fn conductor_exponents(&self) -> &[u32] {
        &self.conductor_exponents
    }

    /// The norm of the conductor, in decimal.
    pub fn conductor_norm(&self) -> String {
        self.conductor_norm.to_string()
    }

    /// The absolute value of the norm of the model's discriminant, in decimal.
    pub fn discriminant_norm(&self) -> String {
        self.discriminant_norm.to_string()
    }

    /// The one prime where the model is not minimal, if the curve has no global minimal model.
    pub fn non_minimal_prime(&self) -> Option<&Prime> {
        self.non_minimal_prime.as_deref()
    }

    fn order(&self) -> impl Ord {
        (&self.conductor_norm, &self.conductor_exponents, self.ainvs.each_ref().map(|a| &a.coefficients))
    }
}

/// Curves are ordered by the norm of the conductor, then by the conductor, then by the model.
impl Ord for Curve {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.order().cmp(&other.order())
    }
}

impl PartialOrd for Curve {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

/// Elliptic curves, one for each K-isomorphism class. Cloning is cheap.
#[derive(Clone)]
pub struct CurveList {
    pub(super) primes: Arc<PrimeSet>,
    pub(super) entries: Arc<[Entry]>,
    /// `None` only if there are no entries.
    pub(super) twister: Option<Arc<Twister>>,
    /// The 2-division groups that were asked for.
    pub(super) groups: Arc<[Group]>,
    pub(super) workers: Workers,
}

impl CurveList {
    /// The set S.
    pub fn primes(&self) -> &PrimeSet {
        &self.primes
    }

    /// The distinct j-invariants, ordered by their coefficients from the highest power down.
    pub fn j_invariants(&self) -> impl ExactSizeIterator<Item = Element> + use<> {
        let (field, entries) = (self.primes.field().clone(), Arc::clone(&self.entries));
        (0..entries.len()).map(move |index| field.wrap(entries[index].j.clone()))
    }

    /// The number of curves. It is known without listing them.
    pub fn count(&self) -> u128 {
        self.entries.iter().map(|entry| entry.curves).sum()
    }

    /// The curves, in the order of their j-invariants, made in bounded memory. The stop flag and the
    /// time limit still apply, and end the sequence with an error.
    pub fn curves(&self) -> impl Iterator<Item = Result<Curve>> + use<> {
        let producer =
            Producer { list: self.clone(), modeller: None, next_entry: 0, pieces: VecDeque::new(), made: 0 };
        let pending = self.twister.is_some().then(|| producer.begin());
        Curves { workers: self.workers.clone(), ready: Vec::new().into_iter(), pending }
    }
}

impl std::fmt::Debug for CurveList {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "CurveList({} j-invariants, {} curves)", self.entries.len(), self.count())
    }
}

/// A batch of curves, and the producer again unless that was the last.
type Batch = (Vec<Curve>, Option<Producer>);

struct Curves {
    workers: Workers,
    ready: std::vec::IntoIter<Curve>,
    /// The next batch, which the workers make while this one is read.
    pending: Option<Pending<Batch>>,
}

impl Iterator for Curves {
    type Item = Result<Curve>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(curve) = self.ready.next() {
                return Some(Ok(curve));
            }
            match self.workers.wait(self.pending.take()?) {
                Ok((curves, producer)) => {
                    (self.ready, self.pending) = (curves.into_iter(), producer.map(Producer::begin))
                }
                Err(error) => return Some(Err(error)),
            }
        }
    }
}

/// A family with what its curves share.
struct Source {
    family: Family,
    sizes: Sizes,
    j: Arc<Element>,
    group: Option<Group>,
}

struct Piece {
    source: Arc<Source>,
    candidates: Range<u128>,
}

struct Producer {
    list: CurveList,
    modeller: Option<Modeller>,
    next_entry: usize,
    /// The candidates still to try, of the families that are already set up.
    pieces: VecDeque<Piece>,
    made: u128,
}

impl Producer {
    fn begin(self) -> Pending<Batch> {
        self.list.workers.clone().begin(move |_| self.batch())
    }

    fn batch(mut self) -> Result<Batch> {
        let twister = self.list.twister.clone().ok_or_else(|| Error::internal("a list has no twists"))?;
        let modeller = self.modeller.take().map_or_else(|| Modeller::new(&twister), Ok)?;
        if self.pieces.len() < PIECES_PER_BATCH {
            let entries = &self.list.entries[self.next_entry..];
            let entries = &entries[..entries.len().min(PIECES_PER_BATCH)];
            let sources: Vec<Source> = entries
                .par_iter()
                .map(|entry| self.source(&twister, &modeller, entry))
                .collect::<Result<_>>()?;
            self.next_entry += sources.len();
            for source in sources {
                let candidates = 0..source.family.candidate_count();
                self.pieces.push_back(Piece { source: Arc::new(source), candidates });
            }
        }
        let mut pieces = Vec::new();
        while pieces.len() < PIECES_PER_BATCH {
            let Some(Piece { source, candidates }) = self.pieces.pop_front() else { break };
            let end = candidates.end.min(candidates.start + PIECE);
            if end < candidates.end {
                self.pieces
                    .push_front(Piece { source: Arc::clone(&source), candidates: end..candidates.end });
            }
            pieces.push(Piece { source, candidates: candidates.start..end });
        }
        let made: Vec<Vec<Curve>> = pieces
            .into_par_iter()
            .map(|piece| self.curves(&modeller, &piece.source, piece.candidates))
            .collect::<Result<_>>()?;
        let curves: Vec<Curve> = made.into_iter().flatten().collect();
        self.made += curves.len() as u128;

        if self.pieces.is_empty() && self.next_entry == self.list.entries.len() {
            shafarevich_backend::check(
                self.made == self.list.count(),
                "the curves disagree with their count",
            )?;
            return Ok((curves, None));
        }
        self.modeller = Some(modeller);
        Ok((curves, Some(self)))
    }

    fn source(&self, twister: &Arc<Twister>, modeller: &Modeller, entry: &Entry) -> Result<Source> {
        let field = self.list.primes.field();
        let family = Family::new(twister, &field.number(&entry.j)?)?
            .ok_or_else(|| Error::internal("a j-invariant has no curve"))?;
        Ok(Source {
            sizes: modeller.family_sizes(&family)?,
            family,
            j: Arc::new(field.wrap(entry.j.clone())),
            group: entry.group,
        })
    }

    fn curves(&self, modeller: &Modeller, source: &Source, candidates: Range<u128>) -> Result<Vec<Curve>> {
        let (primes, family) = (&self.list.primes, &source.family);
        let (field, norms) =
            (primes.field(), primes.ideals().iter().map(|prime| prime.norm()).collect::<Vec<_>>());
        let norm = |exponents: &mut dyn Iterator<Item = u32>| {
            norms.iter().zip(exponents).map(|(n, e)| n.clone().pow(e)).product::<Integer>()
        };
        let mut curves = Vec::new();
        for twist in candidates.map(|index| family.candidate(index)) {
            let group = source.group.or(family.special_group(&twist));
            let Some(two_division) = group.filter(|group| self.list.groups.contains(group)) else { continue };
            let Some(reductions) = family.reductions(&twist)? else { continue };
            let model = modeller.model(family, &source.sizes, &twist, &reductions)?;
            let conductor_exponents: Vec<u32> =
                reductions[..norms.len()].iter().map(|r| r.conductor_exponent).collect();
            let excess = model.non_minimal_prime.as_ref().map_or(1.into(), |prime| prime.norm().pow(12));
            let [a1, a2, a3, a4, a6] = model.coefficients.each_ref().map(|a| field.export(a));
            curves.push(Curve {
                ainvs: [a1?, a2?, a3?, a4?, a6?],
                j: Arc::clone(&source.j),
                two_division,
                primes: Arc::clone(primes),
                conductor_norm: norm(&mut conductor_exponents.iter().copied()),
                conductor_exponents,
                discriminant_norm: norm(&mut reductions.iter().map(|r| r.discriminant_valuation as u32))
                    * excess,
                non_minimal_prime: model
                    .non_minimal_prime
                    .map(|prime| field.prime(&prime).map(Box::new))
                    .transpose()?,
                invariants: model.invariants,
            });
        }
        Ok(curves)
    }
}
