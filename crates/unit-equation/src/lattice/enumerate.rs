//! The points of a coset in an ellipsoid (Fincke and Pohst).
//!
//! The form is a [`Triangular::lower_bound`], so every point of the ellipsoid is reached, along with
//! perhaps a few just outside it.

use super::triangular::SLACK;
use super::words::LARGEST;
use super::{AffineLattice, Overflow, Triangular, add_multiple, nearest};

/// What is left to choose: the coefficients of the first `centres.len()` basis vectors.
pub(crate) struct Enumeration {
    form: Triangular,
    /// Minus the centre of each coefficient, given the choices made so far.
    centres: Vec<f64>,
    room: f64,
}

/// The integers z with `pivot * (z + shift)^2 <= room`, as the two ends of a range. It fails if they may
/// exceed `limit`, or if an operand is not a number, which would otherwise look like an empty range.
#[inline(always)]
fn range(shift: f64, room: f64, pivot: f64, limit: f64) -> Result<(f64, f64), Overflow> {
    let half_width = (room / pivot).sqrt();
    let fits = shift.abs() + half_width + 1.0 <= limit;
    if !fits {
        return Err(Overflow);
    }
    let (low, high) = (-shift - half_width, -shift + half_width);
    let (first, last) = (nearest(low), nearest(high));
    Ok((first + f64::from(first < low), last - f64::from(last > high)))
}

impl Enumeration {
    /// Starts on the points of `coset` where its form, `form`, is at most `bound`. Basis vectors
    /// whose coefficient is forced are moved into the offset. `None` if there is no point.
    pub fn new(coset: &mut AffineLattice, form: Triangular, bound: f64) -> Result<Option<Self>, Overflow> {
        let mut centres = form.mu_row(coset.rank()).to_vec();
        let mut room = bound * SLACK - form.diagonal[coset.rank()];
        while let Some(&shift) = centres.last().filter(|_| room >= 0.0) {
            let level = centres.len() - 1;
            let (first, last) = range(shift, room, form.diagonal[level], LARGEST / 2.0)?;
            if first > last {
                return Ok(None);
            } else if first < last {
                break;
            }
            coset.fix_last(first)?;
            room -= form.diagonal[level] * (first + shift).powi(2);
            centres.pop();
            add_multiple(&mut centres, first, form.mu_row(level));
        }
        if room.is_nan() {
            return Err(Overflow);
        }
        Ok((room >= 0.0).then_some(Self { form, centres, room }))
    }

    /// The expected number of nodes in the search tree.
    pub fn cost(&self) -> f64 {
        let (mut nodes, mut product, mut volumes) = (1.0, 1.0, (1.0, 2.0));
        for (index, pivot) in self.form.diagonal[..self.centres.len()].iter().rev().enumerate() {
            product *= (self.room / pivot).sqrt();
            nodes += volumes.1 * product;
            // The volumes of the unit balls of dimensions k and k + 2 are in the ratio 2 pi / (k + 2).
            volumes = (volumes.1, volumes.0 * std::f64::consts::TAU / (index + 2) as f64);
        }
        nodes
    }

    /// Calls `visit` with each point of `coset`, which must be the one that [`Self::new`] left.
    pub fn run<E: From<Overflow>>(
        &self,
        coset: &AffineLattice,
        visit: impl FnMut(&[f64]) -> Result<(), E>,
    ) -> Result<(), E> {
        let rank = self.centres.len();
        let limit = |level| LARGEST / ((rank + 1) as f64 * coset.rows.largest_in(level));
        let mut search = Descent {
            form: &self.form,
            coset,
            limits: (0..=rank).map(limit).collect(),
            coefficients: vec![1.0; rank + 1],
            point: vec![0.0; coset.rows.width()],
            visit,
        };
        if search.limits[rank] < 1.0 {
            return Err(Overflow.into());
        } else if rank == 0 {
            return (search.visit)(coset.rows.row(0));
        }
        let mut centres = self.centres.clone();
        centres.resize(rank * (rank + 1) / 2, 0.0);
        search.descend(rank - 1, self.room, &mut centres)
    }
}

struct Descent<'a, Visit> {
    form: &'a Triangular,
    coset: &'a AffineLattice,
    /// Coefficients up to these keep every point exact.
    limits: Vec<f64>,
    coefficients: Vec<f64>,
    point: Vec<f64>,
    visit: Visit,
}

impl<E: From<Overflow>, Visit: FnMut(&[f64]) -> Result<(), E>> Descent<'_, Visit> {
    /// `centres` starts with those of levels 0 to `level`; the rest is room for the levels below.
    fn descend(&mut self, level: usize, room: f64, centres: &mut [f64]) -> Result<(), E> {
        let (own, below) = centres.split_at_mut(level + 1);
        let (shift, pivot) = (own[level], self.form.diagonal[level]);
        let (mut z, last) = range(shift, room, pivot, self.limits[level])?;
        if level == 0 {
            return if z <= last { self.visit_line(z, last) } else { Ok(()) };
        }
        while z <= last {
            for ((next, centre), mu) in below.iter_mut().zip(&own[..level]).zip(self.form.mu_row(level)) {
                *next = centre + z * mu;
            }
            self.coefficients[level] = z;
            self.descend(level - 1, (room - pivot * (z + shift).powi(2)).max(0.0), below)?;
            z += 1.0;
        }
        Ok(())
    }

    fn visit_line(&mut self, first: f64, last: f64) -> Result<(), E> {
        self.coefficients[0] = first;
        self.point.fill(0.0);
        for (&coefficient, row) in self.coefficients.iter().zip(self.coset.rows.rows()) {
            add_multiple(&mut self.point, coefficient, row);
        }
        for _ in 0..=(last - first) as u64 {
            (self.visit)(&self.point)?;
            add_multiple(&mut self.point, 1.0, self.coset.rows.row(0));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Vectors, dot};
    use super::*;

    #[test]
    fn what_is_not_a_number_is_not_taken_for_empty() {
        let vectors =
            Vectors { length: 2, entries: vec![1.0, 0.0, 0.0, 1.0, 0.1, 0.1], errors: vec![0.0; 3] };
        let form = Triangular::lower_bound(&vectors, true).unwrap();
        let mut coset = AffineLattice::new(3, 0..2, 2);
        assert!(Enumeration::new(&mut coset, form.clone(), f64::NAN).is_err());

        let mut enumeration = Enumeration::new(&mut coset, form, 100.0).unwrap().unwrap();
        enumeration.centres[0] = f64::NAN;
        assert_eq!(enumeration.run(&coset, |_| Ok(())), Err(Overflow));
    }

    #[test]
    fn every_point_of_an_ellipsoid_is_visited_once() {
        let mut random = fastrand::Rng::with_seed(6);
        for _ in 0..200 {
            // The first three forms bound each coordinate by 10; integers put points on the boundary.
            let mut forms = vec![[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0]];
            forms.extend([(); 2].map(|()| [(); 4].map(|()| f64::from(random.i8(-20..20)))));
            let value = |x: &[f64]| forms.iter().map(|form| dot(form, x).powi(2)).sum::<f64>();
            let vectors = |coset: &AffineLattice| {
                let entries =
                    coset.rows.rows().flat_map(|row| forms.iter().map(|form| dot(form, row))).collect();
                Vectors { length: 5, entries, errors: vec![0.0; 4] }
            };
            let mut coset = AffineLattice::new(4, 0..3, 3);
            Triangular::regularised(&vectors(&coset), true).unwrap().reduce(&mut coset.rows, 3).unwrap();
            let form = Triangular::lower_bound(&vectors(&coset), true).unwrap();
            let mut found = Vec::new();
            if let Some(enumeration) = Enumeration::new(&mut coset, form, 100.0).unwrap() {
                let record = |x: &[f64]| {
                    found.push(x.to_vec());
                    Ok::<_, Overflow>(())
                };
                enumeration.run(&coset, record).unwrap();
            }
            found.sort_by(|a, b| a.partial_cmp(b).unwrap());
            let grid = (0..21 * 21 * 21)
                .map(|k| [k / 441 - 10, k / 21 % 21 - 10, k % 21 - 10, 1].map(f64::from).to_vec());
            assert_eq!(found, grid.filter(|x| value(x) <= 100.0).collect::<Vec<_>>(), "{forms:?}");
        }
    }
}
