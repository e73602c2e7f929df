//! The sieve against brute force.

use super::*;
use crate::equation::Equation;
use crate::{Coset, Depths, PairEquation, RelativeEquation, bounds};
use rug::{Integer, Rational};
use shafarevich_backend::{ClassGroup, Element, Extension, NumberField, PrimeIdeal, SUnits, matrix};
use std::collections::BTreeSet;

fn s_units(polynomial: &[i32], rational_primes: &[u32]) -> SUnits {
    let (field, _) = NumberField::new(&polynomial.iter().map(|&c| c.into()).collect::<Vec<_>>()).unwrap();
    let primes: Vec<PrimeIdeal> =
        rational_primes.iter().flat_map(|&p| field.primes_above(&p.into()).unwrap()).collect();
    ClassGroup::new(&field).unwrap().s_units(&primes).unwrap()
}

fn pair(units: &SUnits) -> (Equation, Filter) {
    let size = units.generators.len();
    let whole = Coset { representative: vec![Integer::new(); size], generators: matrix::identity(size) };
    let equation =
        PairEquation { units, lambda: whole.clone(), mu: whole, deepest_only: false }.equation().unwrap();
    let filter = Filter::for_partner(&equation, units.field(), &units.generators).unwrap();
    (equation, filter)
}

fn relative(base_units: &SUnits, polynomial: &[i64]) -> (Equation, Filter) {
    let polynomial: Vec<Element> = polynomial.iter().map(|&c| c.into()).collect();
    let extension =
        Extension::new(base_units.field(), &polynomial, &[2, 3, 5, 7, 11, 23, 37].map(Integer::from))
            .unwrap();
    let primes: Vec<_> = base_units.primes.iter().map(Depths::any).collect();
    let class_group = ClassGroup::new(extension.top()).unwrap();
    let equation =
        RelativeEquation { extension: &extension, class_group: &class_group, base_units, primes: &primes }
            .equation()
            .unwrap();
    let filter = match equation.shape {
        Shape::NormOne => Filter::for_partner(&equation, base_units.field(), &base_units.generators),
        _ => Filter::for_trace(&equation),
    };
    (equation, filter.unwrap())
}

fn tables(equation: &Equation) -> Tables {
    Tables::new(equation, bounds::prove(equation, &Control::default()).unwrap()).unwrap()
}

/// The vectors in a box that pass the filter and are not torsion.
fn brute_force(equation: &Equation, filter: &Filter, radius: i64) -> BTreeSet<Vec<i64>> {
    let (rank, side) = (equation.rank() as u32, 2 * radius + 1);
    let vector = |k: i64| {
        (0..rank).map(|i| k / side.pow(i) % side - radius).chain([k / side.pow(rank)]).collect::<Vec<_>>()
    };
    let all = (0..side.pow(rank) * i64::from(equation.torsion_order)).map(vector);
    all.filter(|x| x[..rank as usize].iter().any(|&e| e != 0) && filter.admits(x)).collect()
}

#[test]
fn however_finely_cells_are_split_no_solution_is_lost() {
    let (rationals, gaussian) = (s_units(&[0, 1], &[2, 3, 5]), s_units(&[1, 0, 1], &[2, 3]));
    let equations = [
        pair(&rationals),
        pair(&s_units(&[1, 0, 1], &[2, 5])),
        pair(&s_units(&[-2, 0, 0, 1], &[2, 3])),
        pair(&s_units(&[1, 1, 1, 1, 1], &[2, 5])),
        relative(&s_units(&[0, 1], &[2, 3, 5, 7]), &[-15, 0, 1]),
        relative(&s_units(&[0, 1], &[2, 3, 5, 7]), &[5, 0, 1]),
        relative(&gaussian, &[-3, 0, 1]),
        relative(&rationals, &[-2, 0, 0, 1]),
        relative(&s_units(&[0, 1], &[2, 5, 23]), &[-1, -1, 0, 1]),
        relative(&s_units(&[0, 1], &[2, 5, 37]), &[-2, -4, 0, 1]),
        relative(&gaussian, &[-3, 0, 0, 1]),
        relative(&s_units(&[-1, -1, 1], &[2, 3]), &[-2, 0, 0, 1]),
    ];
    for (index, (equation, filter)) in equations.iter().enumerate() {
        let (tables, expected) =
            (tables(equation), brute_force(equation, filter, [0, 60, 30, 14, 8, 5][equation.rank()]));
        assert!(!expected.is_empty(), "equation {index}");
        for (sieve, nodes) in [(Sieve::MultiPlace, 1.01), (Sieve::MultiPlace, 20.0), (Sieve::OnePlace, 20.0)]
        {
            let found = run(&tables, filter, &Control { sieve, ..Control::default() }, nodes)
                .unwrap()
                .into_candidates()
                .collect();
            assert!(
                expected.is_subset(&found),
                "equation {index}, {sieve:?}: {:?}",
                expected.difference(&found)
            );
        }
    }
}

#[test]
fn a_cell_holds_exactly_the_solutions_with_its_finite_levels() {
    let units = s_units(&[0, 1], &[2, 3, 5]);
    let (equation, filter) = pair(&units);
    let (tables, generators) =
        (tables(&equation), equation.generators.expand(&equation.field, &equation.primes).unwrap());
    let levels = |x: &Vec<i64>| {
        let mu: Rational = 1 - equation.field.power_product(&generators, x).unwrap().as_rational().unwrap();
        [2, 3, 5].map(|p| mu.numer().clone().remove_factor(&p.into()).1)
    };
    let solutions = brute_force(&equation, &filter, 10);
    assert_eq!(solutions.len(), 98);
    for lows in (0..6 * 4 * 3).map(|k| [k / 12, k / 3 % 4, k % 3]) {
        let (mut cell, mut found) = (Cell::whole(&tables).unwrap().unwrap(), BTreeSet::new());
        let is_open = (0..3).all(|place| lows[place] == 0 || cell.raise(place, 0, lows[place]).unwrap());
        if let Some(enumeration) = is_open.then(|| cell.reduce().unwrap()).flatten() {
            let visit = |point: &[f64]| {
                let x: Vec<i64> = point[..4].iter().map(|&e| e as i64).collect();
                found.extend(solutions.get(&x).cloned());
                Ok::<_, Error>(())
            };
            enumeration.run(&cell.coset, visit).unwrap();
        }
        let is_inside = |x: &&Vec<i64>| levels(x).iter().zip(lows).all(|(&level, low)| level >= low);
        // The logarithm cannot tell 1 from -1 modulo 4, so at 2 the cell also holds level 1.
        let may_be_inside = |x: &Vec<i64>| {
            levels(x).iter().zip(lows).enumerate().all(|(i, (&level, low))| i == 0 || level >= low)
        };
        assert!(solutions.iter().filter(is_inside).all(|x| found.contains(x)), "{lows:?}");
        assert!(found.iter().all(may_be_inside), "{lows:?}");
    }
}
