//! Finds small elements whose norms factor over some primes. Their divisors are exact; which ones it finds is guesswork.

use super::order::{Coordinates, Fibre, Order};
use crate::lattice::{dot, reducing_steps};

/// A search gives up after this many shells, each with about twice the elements of the one before.
const MOST_SHELLS: i32 = 14;
const LARGEST_COORDINATE: i64 = 1 << 30;
/// Beyond the number that was asked for, elements are taken until each column has this many.
const ELEMENTS_PER_COLUMN: usize = 2;

/// An integral element, of which no integer is a factor outside the primes of the search.
pub(super) struct Smooth {
    pub coordinates: Coordinates,
    pub norm: i64,
    /// On the columns of the fibres.
    pub divisor: Vec<i64>,
    /// See [`Order::logarithms`].
    pub logarithms: [f64; 2],
}

pub(super) struct SmoothSearch<'a> {
    order: &'a Order,
    fibres: &'a [Fibre],
    /// The elements of the ring that have not been tried.
    untried: Box<dyn Iterator<Item = Coordinates> + 'a>,
}

impl<'a> SmoothSearch<'a> {
    pub fn new(order: &'a Order, fibres: &'a [Fibre]) -> Self {
        // The integral basis is reduced, and begins with 1.
        let untried =
            Box::new(by_size(order, [[1, 0, 0], [0, 1, 0], [0, 0, 1]]).filter(|a| a[1..] != [0, 0]));
        Self { order, fibres, untried }
    }

    /// Makes `elements` at least `count` long.
    pub fn extend(&mut self, elements: &mut Vec<Smooth>, count: usize) -> Option<()> {
        let columns: usize = self.fibres.iter().map(Fibre::columns).sum();
        let is_rare = |elements: &[Smooth], column: usize| {
            elements.iter().filter(|element| element.divisor[column] != 0).count() < ELEMENTS_PER_COLUMN
        };
        while elements.len() < count || (0..columns).any(|column| is_rare(elements, column)) {
            let element = loop {
                let candidate = self.untried.next()?;
                if let Some(element) = self.factored(candidate, 1) {
                    break element;
                }
            };
            if elements.len() < count || (0..columns).any(|k| element.divisor[k] != 0 && is_rare(elements, k))
            {
                elements.push(element);
            }
        }
        Some(())
    }

    /// An element that the prime with this position in `fibre` divides once, and that is otherwise smooth. Its divisor
    /// leaves that prime out.
    pub fn in_prime(&self, fibre: &Fibre, position: usize) -> Option<Smooth> {
        let basis = &fibre.basis_of(position)[..self.order.degree];
        let mut reduced = [[0; 3]; 3];
        let steps = reducing_steps(&Vec::from_iter(basis.iter().map(|vector| self.order.embedded(vector))))?;
        for (vector, step) in reduced.iter_mut().zip(&steps) {
            *vector = combination(basis, step)?;
        }
        let p = u64::from(fibre.p);
        let is_once = |element: &Smooth| element.norm.unsigned_abs() / p % p != 0;
        by_size(self.order, reduced).filter_map(|candidate| self.factored(candidate, p)).find(is_once)
    }

    /// The element with its divisor, if its norm over `known` factors over the fibres.
    fn factored(&self, coordinates: Coordinates, known: u64) -> Option<Smooth> {
        let norm = self.order.norm(&coordinates).filter(|&norm| norm != 0)?;
        let (mut rest, mut valuations) = (norm.unsigned_abs() / known, [0; 64]);
        for (fibre, valuation) in self.fibres.iter().zip(&mut valuations) {
            while rest % u64::from(fibre.p) == 0 {
                (rest, *valuation) = (rest / u64::from(fibre.p), *valuation + 1);
            }
        }
        if rest != 1 {
            return None;
        }
        let mut divisor = Vec::new();
        for (fibre, &valuation) in self.fibres.iter().zip(&valuations) {
            if valuation > 0 && coordinates.iter().all(|x| x % i64::from(fibre.p) == 0) {
                return None;
            }
            fibre.push_divisor(&coordinates, valuation, &mut divisor)?;
        }
        Some(Smooth {
            coordinates,
            norm,
            divisor,
            logarithms: self.order.logarithms(&coordinates, norm.unsigned_abs())?,
        })
    }
}

fn combination(basis: &[Coordinates], coefficients: &[i64]) -> Option<Coordinates> {
    let entry = |k: usize| {
        basis.iter().zip(coefficients).map(|(vector, &c)| i128::from(vector[k]) * i128::from(c)).sum::<i128>()
    };
    let sum = [0, 1, 2].map(entry);
    sum.iter()
        .all(|entry| entry.abs() < i128::from(LARGEST_COORDINATE))
        .then(|| sum.map(|entry| entry as i64))
}

/// One of each two opposite vectors of the lattice with a reduced basis, in boxes that grow.
fn by_size(order: &Order, basis: [Coordinates; 3]) -> impl Iterator<Item = Coordinates> + use<> {
    let degree = order.degree;
    let lengths = basis.map(|vector| {
        let embedded = order.embedded(&vector);
        dot(&embedded, &embedded).sqrt()
    });
    let sides = move |shell: i32| {
        let radius = lengths[degree - 1] * (f64::from(shell) / degree as f64).exp2() * 0.6;
        [0, 1, 2].map(|k| if k < degree && shell >= 0 { (radius / lengths[k]) as i64 } else { 0 })
    };
    (0..MOST_SHELLS).flat_map(move |shell| {
        let (inner, outer) = (sides(shell - 1), sides(shell));
        let points = itertools::iproduct!(0..=outer[2], -outer[1]..=outer[1], -outer[0]..=outer[0]);
        let is_new = move |&(z, y, x): &(i64, i64, i64)| {
            (z, y, x) > (0, 0, 0) && (z > inner[2] || y.abs() > inner[1] || x.abs() > inner[0])
        };
        points.filter(is_new).filter_map(move |(z, y, x)| combination(&basis, &[x, y, z]))
    })
}
