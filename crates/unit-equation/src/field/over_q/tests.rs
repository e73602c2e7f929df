//! Gamma without a class group, against Gamma from PARI's.

use super::*;
use crate::field::{Depths, by_class_group};
use shafarevich_backend::integers::{discriminant, prime_divisors};
use shafarevich_backend::matrix::{Rows, hermite_basis};
use shafarevich_backend::{ClassGroup, NumberField, SUnits};

fn extension(polynomial: &[i64], more: &[u32]) -> Option<(Extension, Vec<PrimeIdeal>)> {
    let (rationals, _) = NumberField::new(&[0.into(), 1.into()]).unwrap();
    NumberField::is_irreducible(&Vec::from_iter(polynomial.iter().map(|&c| c.into())))
        .unwrap()
        .then_some(())?;
    let product = discriminant(&Vec::from_iter(polynomial.iter().map(|&c| c.into()))).unwrap()
        * more.iter().product::<u32>();
    let ramified = prime_divisors(&product).unwrap();
    let extension =
        Extension::new(&rationals, &Vec::from_iter(polynomial.iter().map(|&c| c.into())), &ramified).unwrap();
    Some((extension, ramified.iter().flat_map(|p| rationals.primes_above(p).unwrap()).collect()))
}

#[test]
fn gamma_is_the_group_that_the_class_group_gives() {
    let (mut random, mut compared) = (fastrand::Rng::with_seed(1), 0);
    for round in 0..300 {
        let polynomial = match round % 2 {
            _ if round < 4 => vec![1, round % 2, 1],
            0 => vec![random.i64(-9000..9000), random.i64(0..2), 1],
            _ => vec![random.i64(-200..200), random.i64(-60..60), random.i64(-1..2), 1],
        };
        let more = [2, random.choice([3, 5, 7, 101, 9973]).unwrap(), random.choice([1, 11, 13, 59]).unwrap()];
        let Some((extension, primes)) = extension(&polynomial, &more) else { continue };
        let Some(ours) =
            SmoothGroup::new(&extension, &primes).unwrap().and_then(|group| group.gamma(&primes).unwrap())
        else {
            continue;
        };
        let (class_group, base_units) = (
            ClassGroup::new(extension.top()).unwrap(),
            SUnits::of_rationals(extension.base(), &primes).unwrap(),
        );
        let theirs = by_class_group::gamma(
            &extension,
            &class_group,
            &base_units,
            &Vec::from_iter(primes.iter().map(Depths::any)),
        )
        .unwrap();
        // With the rational S-units, both must generate all the S-units.
        let units = class_group.s_units(&extension.primes_above_all(&primes).unwrap()).unwrap();
        let mut rows: Rows = units.exponents_of(&ours.generators).unwrap();
        rows.extend(units.exponents_of(&base_units.generators).unwrap());
        rows.push(units.torsion_relation());
        assert_eq!(
            hermite_basis(&rows).unwrap(),
            shafarevich_backend::matrix::identity(units.generators.len()),
            "{polynomial:?}"
        );
        assert_eq!(
            (ours.generators.len(), ours.torsion_order),
            (theirs.generators.len(), theirs.torsion_order),
            "{polynomial:?}"
        );
        compared += 1;
    }
    assert!(compared > 270, "{compared}");
}

#[test]
fn a_subgroup_of_prime_index_is_not_taken_for_the_whole_group() {
    for polynomial in [
        &[-94, 0, 1][..],
        &[6, 1, 1],
        &[-7, 1, 0, 1],
        &[-2, -4, 0, 1],
        &[-8, -2, -1, 1],
        &[2, -20, 0, 1],
        &[-1, -2, 1, 1],
    ] {
        let (extension, primes) = extension(polynomial, &[2]).unwrap();
        let SmoothGroup { order, fibres, elements, basis, .. } =
            SmoothGroup::new(&extension, &primes).unwrap().unwrap();
        for (position, l) in itertools::iproduct!(0..basis.len(), [2, 3, 5, 7, 31]) {
            let mut smaller = basis.clone();
            smaller[position] = Product::combined(&basis[position..], &[l]).unwrap();
            let verdict = saturation::is_whole_group(extension.top(), &order, &fibres, &elements, &smaller);
            assert_eq!(verdict, Ok(false), "{polynomial:?}: generator {position} to the power {l}");
        }
    }
}

#[test]
fn the_logarithm_has_its_stated_accuracy() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..2000 {
        let x = (1.0 + random.f64()) * 2f64.powi(random.i32(-200..200));
        assert!(
            (shafarevich_backend::Ball::from(x).log() - order::logarithm(x)).abs().upper() < 2f64.powi(-40),
            "{x}"
        );
    }
}
