//! The proofs of absence, against ray class groups.

use super::*;
use crate::Field;
use crate::extensions::field::ExtensionField;

/// Counts the classes with a field, those without, and those that are proved to have none.
fn compare(polynomial: &str, certify_limit: Option<u64>, rounds: usize) -> [usize; 3] {
    let certifier = certify_limit.map(|limit| crate::base::Certifier::new(limit, 0));
    let base = Base::new(&polynomial.parse::<Field>().unwrap(), certifier).unwrap();
    let (field, absence, mut random) = (base.arithmetic(), Absence::new(&base), fastrand::Rng::with_seed(1));
    let (small, [mut present, mut absent, mut proved]) =
        (base.with_primes_above(&[], &[2, 5, 7]).unwrap(), [0; 3]);
    for _ in 0..rounds {
        let reach = [0, 3000, 40, 10, 4][field.degree()];
        let coordinates: Vec<_> = (0..field.degree()).map(|_| random.i32(-reach..=reach).into()).collect();
        let d = Number::from_integer_coordinates(&coordinates);
        if d.is_zero() || field.nth_root(&d, 2).unwrap().is_some() {
            continue;
        }
        let [mut ramified, mut rooted, mut needed] = [(); 3].map(|()| Vec::new());
        for prime in small.iter().filter(|prime| prime.norm() < 100) {
            match random.u8(0..8) {
                0..3 => ramified.push(prime.clone()),
                3 => rooted.push(prime.clone()),
                _ => {}
            }
        }
        let quadratic = ExtensionField::quadratic(&base, &d, &field.support(&d).unwrap()).unwrap();
        let rank = |ramified: &[PrimeIdeal]| quadratic.dihedral_rank(ramified, &rooted, 3).unwrap();
        let mut exists = rank(&ramified) > 0;
        if !ramified.is_empty() && random.bool() {
            needed.push(ramified[0].clone());
            exists = rank(&ramified) > rank(&ramified[1..]);
        }
        let is_proved = absence.prove(&d, &ramified, &rooted, &needed).unwrap().is_some();
        assert!(!(exists && is_proved), "{polynomial}: {d:?} {ramified:?} {rooted:?} {needed:?}");
        present += usize::from(exists);
        absent += usize::from(!exists);
        proved += usize::from(is_proved);
    }
    [present, absent, proved]
}

#[test]
fn no_field_is_proved_absent_and_most_absent_ones_are() {
    // The prime 2 is split, inert and ramified in these, and two have a class number above 1.
    for polynomial in
        ["x", "x^2 - x - 1", "x^2 - x + 6", "x^2 + 5", "x^2 + x + 1", "x^3 - x - 1", "x^3 - 2", "x^4 + 1"]
    {
        let [present, absent, proved] = compare(polynomial, None, 150);
        assert!(present >= 5 && 10 * proved >= 7 * absent, "{polynomial}: {present} {absent} {proved}");
    }
    for polynomial in ["x", "x^2 - x - 1"] {
        let [_, absent, proved] = compare(polynomial, Some(u64::MAX), 100);
        assert!(2 * proved >= absent, "{polynomial}: {absent} {proved}");
    }
}
