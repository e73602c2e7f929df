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

/// The symbol of a nonzero integer at p: the index of its unit part to the least primitive root, modulo gcd(n, p - 1).
fn symbol(value: &rug::Integer, p: u32, n: u32) -> u32 {
    let powers = |root: u32| {
        Vec::from_iter(std::iter::successors(Some(1), |power| Some(power * root % p)).take(p as usize - 1))
    };
    let primitive = (2..p).map(powers).find(|powers| !powers[1..].contains(&1)).unwrap();
    let unit = value.clone().remove_factor(&p.into()).0.mod_u(p);
    primitive.iter().position(|&power| power == unit).unwrap() as u32
        % rug::Integer::from(p - 1).gcd_u(n).to_u32().unwrap()
}

#[test]
fn the_curves_with_one_j_are_in_the_order_of_their_symbols() {
    let all = models(&curves("Q", "2, 3, 7"));
    for twists in all.chunk_by(|a, b| a.j_invariant() == b.j_invariant()) {
        let symbols = |curve: &Curve| {
            let [a1, a2, a3, a4, a6] =
                curve.ainvs().each_ref().map(|a| a.to_string().parse::<rug::Integer>().unwrap());
            let (b2, b4, b6) =
                (a1.clone().square() + a2 * 4u32, a1 * &a3 + a4 * 2u32, a3.square() + a6 * 4u32);
            let (c4, c6) = (
                b2.clone().square() - b4.clone() * 24u32,
                (b4 * 36u32 - b2.clone().square()) * b2 - b6 * 216u32,
            );
            let (element, n) = match (c4 == 0, c6 == 0) {
                (true, _) => (c6, 6),
                (_, true) => (c4, 4),
                _ => (c4 * c6, 2),
            };
            [5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 43, 61].map(|p| symbol(&element, p, n))
        };
        assert!(twists.len() >= 16 && twists.is_sorted_by_key(symbols), "{}", twists[0].j_invariant());
    }
    let without_shortcuts = search(&primes("x^2 + 5", "2"), |query, _| query.shortcuts = false);
    assert_eq!(models(&without_shortcuts), models(&curves("x^2 + 5", "2")));
}
