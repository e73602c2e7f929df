//! The standard labels of primes, ideals, classes and curves.

use super::*;

#[test]
fn primes_sort_by_their_factors_constant_term_first() {
    let field: Field = "x^2 + 1".parse().unwrap();
    for (label, prime) in
        [("2.1", "2"), ("5.1", "(5, x + 2)"), ("5.2", "(5, x + 3)"), ("9.1", "3"), ("13.1", "(13, x + 5)")]
    {
        let set = field.primes(label).unwrap();
        assert_eq!((&set, set.as_slice()[0].label().unwrap()), (&field.primes(prime).unwrap(), label.into()));
    }
}

#[test]
fn ideals_sort_by_the_sum_of_their_exponents_and_then_downwards() {
    let field: Field = "x^2 + 1".parse().unwrap();
    let products = [
        ("25.1", "5.1^2"),
        ("25.2", "5"),
        ("25.3", "5.2^2"),
        ("65.1", "5.1 * 13.1"),
        ("65.2", "5.1 * 13.2"),
        ("1.1", "1"),
    ];
    for (label, product) in products {
        assert_eq!(field.conductor(product).unwrap().label().unwrap(), label);
    }
    // Above 5 there is a prime of degree 1 and one of degree 2.
    let cubic: Field = "x^3 - x^2 + 1".parse().unwrap();
    assert_eq!(cubic.conductor("5.1^2").unwrap().label().unwrap(), "25.2");
}

#[test]
fn a_label_gives_back_its_ideal() {
    let mut random = fastrand::Rng::with_seed(1);
    // In each, 2 divides the polynomial's index or its leading coefficient.
    for polynomial in ["x^3 - x^2 - 2*x - 8", "x^2 - 17", "4*x^2 + 7", "x^4 - 10*x^2 + 1"] {
        let field: Field = polynomial.parse().unwrap();
        let labels: Vec<String> =
            field.primes("2, 3, 5, 23").unwrap().as_slice().iter().map(|p| p.label().unwrap()).collect();
        assert_eq!(BTreeSet::from_iter(&labels).len(), labels.len());
        for _ in 0..20 {
            let powers: Vec<String> =
                labels.iter().map(|label| format!("{label}^{}", random.u32(0..3))).collect();
            let ideal = field.conductor(&powers.join(" * ")).unwrap();
            assert_eq!(field.conductor(&ideal.label().unwrap()).unwrap(), ideal, "{polynomial}");
        }
    }
}

#[test]
fn classes_with_complex_multiplication_by_the_field_are_named_apart() {
    let set = primes("x^2 + 1", "2, 5");
    let labels = |conductor| {
        let list = search(&set, |query, _| query.conductor = set.field().conductor(conductor).ok());
        let classes = list.isogeny_classes().unwrap();
        classes.into_iter().flat_map(|class| class.curve_labels).collect::<BTreeSet<String>>()
    };
    assert_eq!(labels("64.1"), ["64.1-CMa1", "64.1-CMa2"].map(String::from).into());
    assert!(labels("200.2").contains("200.2-a1"));
}
