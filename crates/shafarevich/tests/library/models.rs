//! Models are integral, minimal where they can be, and reduced.

use super::*;

/// The curves with the j-invariant of a model and good reduction where it has.
fn twists_of(field: &str, ainvs: [&str; 5]) -> Vec<Curve> {
    let (field, (discriminant, j)) = (field.parse::<Field>().unwrap(), invariants(&ainvs));
    models(&from_j(field.conductor(&discriminant).unwrap().primes(), &j))
}

#[test]
fn models_over_q_are_cremonas() {
    let mut list = models(&curves("Q", "11"));
    list.sort();
    let ainvs: Vec<String> = list[..3].iter().map(|curve| format!("{:?}", curve.ainvs())).collect();
    assert_eq!(ainvs, ["[0, -1, 1, -7820, -263580]", "[0, -1, 1, -10, -20]", "[0, -1, 1, 0, 0]"]);
}

#[test]
fn a_global_minimal_model_is_found_despite_the_class_group() {
    let twists = twists_of("x^2 - 10", ["0", "0", "0", "-186408*x - 589491", "78055704*x + 246833838"]);
    let least = twists.iter().min_by_key(|curve| curve.discriminant_norm().parse::<u128>().unwrap()).unwrap();
    assert_eq!((least.discriminant_norm().as_str(), least.non_minimal_prime()), ("3456", None));
}

#[test]
fn a_curve_without_a_global_minimal_model_says_so() {
    // The minimal discriminant has norm 2^7 3^7. The unramified twist does have a minimal model.
    let mut twists = twists_of("x^2 - 10", ["x", "x", "0", "3*x + 8", "4*x + 3"]);
    twists.retain(|curve| curve.conductor_norm() == "6");
    let describe =
        |curve: &Curve| (curve.discriminant_norm(), curve.non_minimal_prime().map(ToString::to_string));
    let expected = [(6u64.pow(7).to_string(), None), ((6u64.pow(7) << 12).to_string(), Some("2".into()))];
    assert_eq!(twists.iter().map(describe).collect::<BTreeSet<_>>(), expected.into());
}

#[test]
fn each_model_has_its_j_invariant_and_its_discriminant() {
    for (field, set) in
        [("x^2 + 14", "2"), ("x^2 - 6", "none"), ("x^2 + 65", "none"), ("4*x^2 + 1", "2"), ("x^3 - 2", "3")]
    {
        let list = curves(field, set);
        let field = list.primes().field();
        assert!(list.count() > 0);
        for curve in models(&list) {
            let (discriminant, j) = invariants(curve.ainvs());
            assert_eq!(&field.element(&j).unwrap(), curve.j_invariant());
            let ideal = field.conductor(&discriminant).unwrap();
            let powers = ideal.primes().as_slice().iter().zip(ideal.exponents());
            let norm: rug::Integer = powers
                .map(|(prime, &e)| {
                    rug::Integer::from(rug::Integer::u_pow_u(prime.norm().parse().unwrap(), e))
                })
                .product();
            assert_eq!(norm.to_string(), curve.discriminant_norm());
        }
    }
}
