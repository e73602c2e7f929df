//! Discrete logarithms of the generators at small primes of degree one.

use crate::Result;
use parking_lot::Mutex;
use rug::Integer;
use shafarevich_backend::integers::{is_small_prime, primitive_root};
use shafarevich_backend::matrix::Rows;
use shafarevich_backend::{Error, Extension, Factored, NumberField};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Tables are made only for primes below this. Far smaller ones suffice, by Chebotarev's theorem.
pub(super) const LARGEST_PRIME: u32 = 1 << 22;

/// Powers and logarithms to a primitive root g.
pub(crate) struct PrimeTable {
    pub prime: u32,
    pub powers: Vec<u32>,
    pub logarithms: Vec<u32>,
    /// The logarithm of 1 - g^k, for k > 0.
    pub one_minus: Vec<u32>,
}

impl PrimeTable {
    pub fn shared(prime: u32) -> Result<Arc<Self>> {
        static TABLES: Mutex<BTreeMap<u32, Arc<PrimeTable>>> = Mutex::new(BTreeMap::new());
        let mut tables = TABLES.lock();
        if let Some(table) = tables.get(&prime) {
            return Ok(Arc::clone(table));
        }
        let root = primitive_root(prime.into())?;
        let next = |&power: &u32| Some((u64::from(power) * root % u64::from(prime)) as u32);
        let powers: Vec<u32> = std::iter::successors(Some(1), next).take(prime as usize - 1).collect();
        let mut logarithms = vec![0; prime as usize];
        (0..).zip(&powers).for_each(|(exponent, &power)| logarithms[power as usize] = exponent);
        let one_minus =
            powers.iter().map(|&power| logarithms[((prime + 1 - power) % prime) as usize]).collect();
        let table = Arc::new(Self { prime, powers, logarithms, one_minus });
        Ok(Arc::clone(tables.entry(prime).or_insert(table)))
    }
}

/// The logarithms of a list of elements at one prime.
#[derive(Clone)]
pub(crate) struct Probe {
    pub table: Arc<PrimeTable>,
    pub logarithms: Vec<u32>,
}

impl Probe {
    /// `None` if one of the bases, given by `coordinates`, vanishes under the residue map.
    pub(super) fn new(
        table: &Arc<PrimeTable>,
        map: &[u32],
        elements: &Factored,
        coordinates: &Rows,
    ) -> Option<Self> {
        let logarithm = |base: &Vec<Integer>| match residue(table.prime, map, base) {
            0 => None,
            residue => Some(u64::from(table.logarithms[residue as usize])),
        };
        let of_bases: Vec<u64> = coordinates.iter().map(logarithm).collect::<Option<_>>()?;
        let order = table.prime - 1;
        let of_element = |row: &Vec<Integer>| {
            let terms = row
                .iter()
                .zip(&of_bases)
                .map(|(e, base)| u64::from(e.mod_u(order)) * base % u64::from(order));
            (terms.sum::<u64>() % u64::from(order)) as u32
        };
        Some(Self {
            table: Arc::clone(table),
            logarithms: elements.exponents().iter().map(of_element).collect(),
        })
    }

    /// The probe of the quotients of the residues, for a probe at the same rational prime.
    pub fn over(&self, other: &Self) -> Self {
        let order = self.table.prime - 1;
        let differences = self.logarithms.iter().zip(&other.logarithms).map(|(a, b)| (a + order - b) % order);
        Self { table: Arc::clone(&self.table), logarithms: differences.collect() }
    }

    /// The logarithm of the product with these exponents.
    #[inline]
    pub fn at(&self, exponents: &[i64]) -> usize {
        let order = self.table.prime - 1;
        let terms = || exponents.iter().zip(&self.logarithms);
        let sum: i128 = terms().map(|(&x, &logarithm)| i128::from(x) * i128::from(logarithm)).sum();
        match i32::try_from(sum) {
            Ok(small) => small.rem_euclid(order as i32) as usize,
            Err(_) => sum.rem_euclid(order.into()) as usize,
        }
    }
}

pub(super) fn residue(prime: u32, map: &[u32], coordinates: &[Integer]) -> u32 {
    let terms = coordinates.iter().zip(map).map(|(c, &image)| u64::from(c.mod_u(prime)) * u64::from(image));
    (terms.sum::<u64>() % u64::from(prime)) as u32
}

/// A prime of the base field that splits completely, with a probe at each prime above it.
pub(super) struct SplitPrime {
    pub probes: Vec<Probe>,
    /// The residues of the base field's integral basis.
    map_below: Vec<u32>,
}

impl SplitPrime {
    /// The probe of elements of the base field, if their bases, which have these `coordinates`, are units here.
    pub fn probe_below(&self, elements: &Factored, coordinates: &Rows) -> Option<Probe> {
        Probe::new(&self.probes[0].table, &self.map_below, elements, coordinates)
    }
}

pub(super) fn base_coordinates(field: &NumberField, elements: &Factored) -> Result<Rows> {
    Ok(elements.bases().iter().map(|base| field.integer_coordinates(base)).collect::<Result<_, _>>()?)
}

/// The generators of a group, and their field.
#[derive(Clone, Copy)]
pub(crate) struct Probed<'a> {
    pub field: &'a NumberField,
    /// That field over the base field, unless the two are the same.
    pub extension: Option<&'a Extension>,
    pub generators: &'a Factored,
}

impl Probed<'_> {
    /// The integral basis of the base field, in that of the generators' field.
    pub(super) fn inclusion(&self) -> Result<Rows> {
        let basis = match self.extension {
            Some(extension) => extension
                .base()
                .integral_basis()
                .iter()
                .map(|w| extension.include(w))
                .collect::<Result<_, _>>()?,
            None => self.field.integral_basis(),
        };
        Ok(basis.iter().map(|w| self.field.integer_coordinates(w)).collect::<Result<_, _>>()?)
    }
}

/// Goes through the split primes at which the bases of the generators are units.
pub(super) struct Prober<'a> {
    group: Probed<'a>,
    coordinates: Rows,
    /// The integral basis of the base field, in that of the generators' field.
    inclusion: Rows,
    prime: u32,
    modulus: u32,
    /// The residue maps at `prime` that are still unused, grouped by their restriction to the base.
    pending: BTreeMap<Vec<u32>, Vec<Vec<u32>>>,
}

impl<'a> Prober<'a> {
    /// Takes the primes above `start` that are 1 modulo `modulus`.
    pub fn new(group: Probed<'a>, start: u32, modulus: u32) -> Result<Self> {
        let (inclusion, coordinates) = (group.inclusion()?, base_coordinates(group.field, group.generators)?);
        Ok(Self { group, coordinates, inclusion, prime: start, modulus, pending: BTreeMap::new() })
    }

    /// The next prime with `degree` primes above it.
    pub fn next_prime(&mut self, degree: usize) -> Result<SplitPrime> {
        while self.prime < LARGEST_PRIME {
            while let Some((map_below, maps)) = self.pending.pop_first() {
                if maps.len() == degree {
                    let table = PrimeTable::shared(self.prime)?;
                    let probe =
                        |map: &Vec<u32>| Probe::new(&table, map, self.group.generators, &self.coordinates);
                    if let Some(probes) = maps.iter().map(probe).collect() {
                        // Conjugate primes would repeat the test on elements of a subfield.
                        self.pending.clear();
                        return Ok(SplitPrime { probes, map_below });
                    }
                }
            }
            self.prime = self.prime.max(2).next_multiple_of(self.modulus) + 1;
            if is_small_prime(self.prime) {
                for map in self.group.field.residue_maps(self.prime)?.unwrap_or_default().iter() {
                    let below = self.inclusion.iter().map(|w| residue(self.prime, map, w)).collect();
                    self.pending.entry(below).or_default().push(map.clone());
                }
            }
        }
        Err(Error::TooLarge("the primes that the filter needs").into())
    }
}
