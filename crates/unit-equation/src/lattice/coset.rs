//! Cosets of integer lattices, cut down by congruences and equations. All of it is exact.

use super::{Overflow, WordMatrix};

/// The set offset + (integer span of the basis).
#[derive(Clone, Debug)]
pub(crate) struct AffineLattice {
    /// The basis, and then the offset.
    pub rows: WordMatrix,
}

impl AffineLattice {
    /// The vectors with 1 in column `one`, any integers in the columns `free`, and 0 elsewhere.
    /// The column of ones lets a linear form have a constant term.
    pub fn new(width: usize, free: impl IntoIterator<Item = usize>, one: usize) -> Self {
        let mut rows = WordMatrix::new(width);
        free.into_iter().chain([one]).for_each(|column| rows.push_unit_vector(Some(column)));
        Self { rows }
    }

    pub fn rank(&self) -> usize {
        self.rows.len() - 1
    }

    /// Lets `column`, which was 0, take any integer value.
    pub fn release(&mut self, column: usize) {
        self.push_basis_vector(Some(column));
    }

    fn push_basis_vector(&mut self, column: Option<usize>) {
        self.rows.push_unit_vector(column);
        self.rows.swap(self.rank() - 1, self.rank());
    }

    /// Keeps the vectors whose coefficient on the last basis vector is `coefficient`.
    pub fn fix_last(&mut self, coefficient: f64) -> Result<(), Overflow> {
        let last = self.rank() - 1;
        self.rows.add_row(last + 1, coefficient, last)?;
        self.rows.remove(last);
        Ok(())
    }

    /// Keeps the vectors at which a homomorphism to Z/`modulus` vanishes; to Z if `modulus` is 0.
    /// `values` are its values at the rows. Returns false if no vector is left.
    pub fn impose(&mut self, mut values: Vec<i64>, modulus: i64) -> Result<bool, Overflow> {
        let mut offset = values.pop().expect("a value for the offset");
        if values.iter().all(|&value| value == 0) {
            return Ok(offset == 0);
        }
        if modulus != 0 {
            values.push(modulus);
            self.push_basis_vector(None);
        }
        // Brun's algorithm: reducing the largest value by the next largest keeps the steps small,
        // so the basis stays nearly reduced. It ends with one row that carries the gcd.
        let rank = values.len();
        loop {
            let (largest, next) = two_largest(&values);
            let factor = nearest_quotient(offset, values[largest]);
            if factor != 0 {
                offset -= factor * values[largest];
                self.rows.add_row(rank, -factor as f64, largest)?;
            }
            let Some(next) = next else {
                self.rows.remove(largest);
                return Ok(offset == 0);
            };
            let factor = nearest_quotient(values[largest], values[next]);
            values[largest] -= factor * values[next];
            self.rows.add_row(largest, -factor as f64, next)?;
        }
    }
}

/// The positions of the two largest nonzero absolute values. There must be at least one.
fn two_largest(values: &[i64]) -> (usize, Option<usize>) {
    let (mut first, mut second) = ((0, 0), (0, 0));
    for (index, value) in values.iter().enumerate() {
        let entry = (value.unsigned_abs(), index);
        if entry.0 > first.0 {
            (first, second) = (entry, first);
        } else if entry.0 > second.0 {
            second = entry;
        }
    }
    (first.1, (second.0 > 0).then_some(second.1))
}

fn nearest_quotient(a: i64, b: i64) -> i64 {
    (a + a.signum() * (b.abs() / 2)) / b
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn imposing_keeps_exactly_the_solutions() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..300 {
            let modulus = random.i64(1..30);
            let form = [(); 3].map(|()| random.i64(0..modulus));
            let holds =
                |x: &[f64]| x.iter().zip(form).map(|(x, c)| *x as i64 * c).sum::<i64>() % modulus == 0;
            let grid = (0..modulus * modulus).map(|k| [(k / modulus) as f64, (k % modulus) as f64, 1.0]);
            let solutions = grid.filter(|x| holds(x)).count() as f64;

            let mut coset = AffineLattice::new(3, [0, 1], 2);
            assert_eq!(coset.impose(form.to_vec(), modulus), Ok(solutions > 0.0), "{form:?} {modulus}");
            if solutions > 0.0 {
                let (a, b) = (coset.rows.row(0), coset.rows.row(1));
                assert!(coset.rows.rows().all(holds));
                assert_eq!((a[0] * b[1] - a[1] * b[0]).abs() * solutions, (modulus * modulus) as f64);
            }
        }
    }
}
