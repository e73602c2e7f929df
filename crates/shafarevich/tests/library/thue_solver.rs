//! Thue and Thue-Mahler equations against a search, other coordinates, other methods and other commands.

use fastrand::Rng;
use shafarevich::{ErrorKind, Field, Options, ThueQuery, ThueSolution, s_unit_solutions, thue_solutions};
use std::collections::BTreeSet;

fn query(field: &str, form: &str, rhs: &str, primes: Option<&str>) -> ThueQuery {
    let field: Field = field.parse().unwrap();
    let mut query = ThueQuery::new(field.binary_form(form).unwrap());
    query.rhs = field.element(rhs).unwrap();
    query.primes = primes.map(|primes| field.primes(primes).unwrap());
    query
}

fn solved(query: &ThueQuery) -> Vec<ThueSolution> {
    let outcome =
        thue_solutions(query, &Options::default()).unwrap_or_else(|error| panic!("{query:?}: {error}"));
    outcome.complete().unwrap().value
}

fn pairs(query: &ThueQuery) -> BTreeSet<[i128; 2]> {
    solved(query).iter().map(|s| [&s.x, &s.y].map(|c| c.to_string().parse().unwrap())).collect()
}

fn value(form: &[i128], [x, y]: [i128; 2]) -> i128 {
    (0..).zip(form).fold(0, |sum, (k, c)| sum * x + c * y.pow(k))
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

fn product(first: &[i128], second: &[i128]) -> Vec<i128> {
    let term = |k: usize| (0..=k).filter_map(|i| Some(first.get(i)? * second.get(k - i)?)).sum();
    (0..first.len() + second.len() - 1).map(term).collect()
}

/// Sometimes with a content, with more factors, with a repeated one, or with a root at infinity.
fn random_form(random: &mut Rng, degree: usize) -> Vec<i128> {
    let mut any = |degree: usize| (0..=degree).map(|_| random.i128(-4..=4)).collect::<Vec<_>>();
    let (whole, linear, quadratic, rest) = (any(degree), any(1), any(2), any(degree - 2));
    match random.u8(..6) {
        0 => product(&quadratic, &rest),
        1 => product(&product(&linear, &linear), &product(&quadratic, &rest[1..])),
        2 => product(&[6], &whole),
        _ => whole,
    }
}

/// A random equation with a small solution, and with at least three roots.
fn random_equation(random: &mut Rng, degree: usize) -> (Vec<i128>, i128, Vec<i128>) {
    loop {
        let form = random_form(random, degree);
        let rhs = value(&form, [random.i128(-6..=6), random.i128(-6..=6)]);
        let primes: Vec<i128> = [2, 3, 5, 7, 11].into_iter().filter(|_| random.u8(..5) < 2).collect();
        if rhs != 0 && distinct_roots_modulo_a_prime(&form) >= 3 {
            return (form, rhs, primes);
        }
    }
}

/// The degree minus that of the common factor with the derivative, modulo a large prime.
fn distinct_roots_modulo_a_prime(form: &[i128]) -> usize {
    const P: i128 = 1_000_000_007;
    let trimmed = |list: Vec<i128>| {
        list.into_iter().map(|c| c.rem_euclid(P)).skip_while(|&c| c == 0).collect::<Vec<_>>()
    };
    let mut a = trimmed(form.to_vec());
    let (degree, at_infinity) = (a.len() - 1, usize::from(a.len() < form.len()));
    let mut b = trimmed((0..degree).map(|k| a[k] * (degree - k) as i128).collect());
    while !b.is_empty() {
        while a.len() >= b.len() {
            a = trimmed((0..a.len()).map(|k| a[k] * b[0] - a[0] * b.get(k).unwrap_or(&0)).collect());
        }
        (a, b) = (b, a);
    }
    degree + 1 - a.len() + at_infinity
}

fn over_q(form: &[i128], rhs: i128, primes: Option<&[i128]>) -> ThueQuery {
    let primes = primes.map(|primes| if primes.is_empty() { "none".into() } else { format!("{primes:?}") });
    query("Q", &format!("{form:?}"), &rhs.to_string(), primes.as_deref())
}

fn compare_with_a_search(seed: u64) {
    let mut random = Rng::with_seed(seed);
    let (form, mut rhs, primes) = random_equation(&mut random, 3 + seed as usize % 4);
    let square = || (-60..=60).flat_map(|x| (-60..=60).map(move |y| [x, y]));
    let assert_agrees = |mut query: ThueQuery, expected: BTreeSet<[i128; 2]>| {
        let mut found = pairs(&query);
        query.shortcuts = false;
        assert_eq!(pairs(&query), found, "seed {seed}: {query:?}");
        found.retain(|pair| pair.iter().all(|c| c.abs() <= 60));
        assert_eq!(found, expected, "seed {seed}: {query:?}");
    };
    assert_agrees(over_q(&form, rhs, None), square().filter(|&pair| value(&form, pair) == rhs).collect());

    if random.bool() {
        rhs = gcd(rhs, 12);
    }
    let is_solution = |&[x, y]: &[i128; 2]| {
        let mut rest = value(&form, [x, y]);
        if gcd(x, y) != 1 || y < 0 || [x, y] == [-1, 0] || rest == 0 || rest % rhs != 0 {
            return false;
        }
        rest /= rhs;
        for p in &primes {
            while rest % p == 0 {
                rest /= p;
            }
        }
        rest.abs() == 1
    };
    assert_agrees(over_q(&form, rhs, Some(&primes)), square().filter(is_solution).collect());
}

#[test]
fn random_equations_agree_with_a_search_and_with_no_shortcuts() {
    (0..24).for_each(compare_with_a_search);
}

#[test]
#[ignore = "it takes some minutes"]
fn many_more_equations_agree_with_a_search() {
    (24..1500).for_each(compare_with_a_search);
}

#[test]
fn a_change_of_variables_only_moves_the_solutions() {
    for seed in 0..12 {
        let mut random = Rng::with_seed(100 + seed);
        let (form, rhs, primes) = random_equation(&mut random, 3 + seed as usize % 3);
        let [mut a, mut b, mut c, mut d] = [1, 0, 0, 1];
        for _ in 0..5 {
            let k = random.i128(-9..=9);
            [a, b, c, d] = [b, a + k * b, d, c + k * d];
        }
        let mut changed = vec![0; form.len()];
        for (k, &coefficient) in form.iter().enumerate() {
            let factors = (1..form.len()).map(|position| if position <= k { [c, d] } else { [a, b] });
            let term = factors.fold(vec![coefficient], |term, factor| product(&term, &factor));
            changed.iter_mut().zip(term).for_each(|(sum, term)| *sum += term);
        }
        for (rhs, primes) in [(rhs, None), (1, Some(&primes[..]))] {
            let moved = |[u, v]: [i128; 2]| {
                let [x, y] = [a * u + b * v, c * u + d * v];
                if primes.is_some() && [y, x] < [0, 0] { [-x, -y] } else { [x, y] }
            };
            let found: BTreeSet<_> = pairs(&over_q(&changed, rhs, primes)).into_iter().map(moved).collect();
            assert_eq!(found, pairs(&over_q(&form, rhs, primes)), "seed {seed}");
        }
    }
}

/// xy(x + y) is an S-unit just when x/(x + y) and y/(x + y) are.
#[test]
fn three_linear_factors_give_the_unit_equation() {
    for (field, primes) in
        [("Q", "2,3,5,7"), ("a^2 + 5", "2,3"), ("a^2 - 10", "2,3"), ("a^3 - a - 1", "none")]
    {
        let query = query(field, "x*y*(x + y)", "1", Some(primes));
        let (primes, one) = (query.primes.as_ref().unwrap(), &query.rhs);
        let units =
            s_unit_solutions(primes, [one, one], &Options::default()).unwrap().complete().unwrap().value;
        let expected: BTreeSet<String> = units.as_slice().iter().map(|s| s.x.to_string()).collect();
        let share =
            |s: &ThueSolution| one.field().element(&format!("({0})/(({0}) + ({1}))", s.x, s.y)).unwrap();
        let found: Vec<String> = solved(&query).iter().map(|s| share(s).to_string()).collect();
        assert!(found.len() == expected.len() && BTreeSet::from_iter(found) == expected, "{field}");
    }
}

/// Tzanakis and de Weger, Compositio Math. 84 (1992).
#[test]
fn the_cubic_of_tzanakis_and_de_weger_has_72_solutions() {
    let found = pairs(&query("Q", "x^3 - 23x^2y + 5xy^2 + 24y^3", "1", Some("2,3,5,7")));
    assert!(found.len() == 72 && found.contains(&[-48632, 3729]));
}

#[test]
fn exact_solutions_over_a_field_include_the_rational_ones_and_their_multiples() {
    let over_q = solved(&query("Q", "x^4 - 2y^4", "-16", None));
    let gaussian = solved(&query("a^2 + 1", "x^4 - 2y^4", "-16", None));
    let shown: BTreeSet<String> = gaussian.iter().map(|s| format!("{} {}", s.x, s.y)).collect();
    assert!(over_q.len() == 4 && over_q.iter().all(|s| shown.contains(&format!("{} {}", s.x, s.y))));
    assert!(
        shown.contains("2*a -2")
            && shown.len() % 16 == 0
            && gaussian.iter().all(|s| s.value.to_string() == "-16")
    );
}

#[test]
fn forms_with_few_roots_are_solved_where_that_is_finite() {
    let count = |field, form, rhs, primes| {
        let mut query = query(field, form, rhs, primes);
        let count = solved(&query).len();
        query.shortcuts = false;
        assert_eq!(solved(&query).len(), count, "{query:?}");
        count
    };
    assert_eq!(count("Q", "x^2 + y^2", "5^3 * 13", None), 4 * 4 * 2);
    assert_eq!(count("Q", "x^2 + y^2", "10^20", None), 4 * 21);
    assert_eq!(count("Q", "x^2 - y^2", "15", None), 8);
    assert_eq!(count("Q", "x^2 * y", "12", None), 4);
    assert_eq!(count("Q", "x^2 + y^2", "1", Some("2,3")), 4);
    assert_eq!(count("Q", "x^3 + 0*y^3", "2", None), 0);
    assert_eq!(count("a^2 + 1", "x*y", "2", None), 12);
    // Sums of two squares in Z[(1 + sqrt 5)/2]: 2 = 1 + 1 up to signs, and nothing else.
    assert_eq!(count("a^2 - a - 1", "x^2 + y^2", "2", None), 4);
    for (form, primes, reason) in [
        ("x^2 - 2y^2", None, "Pell"),
        ("x^2 + y^2", Some("5"), "two distinct roots"),
        ("(x - y)^3", None, "one distinct root"),
    ] {
        let error = thue_solutions(&query("Q", form, "1", primes), &Options::default()).err().unwrap();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(reason), "{error}");
    }
}

#[test]
fn fractions_are_cleared_and_a_zero_right_side_is_refused() {
    assert_eq!(pairs(&query("Q", "x^3/2 - y^3", "1/2", None)), [[-1, -1], [1, 0]].into());
    assert!(pairs(&query("Q", "x^3 - 2y^3", "1/2", None)).is_empty());
    assert!(pairs(&query("Q", "x^3 - 2y^3", "1/5", Some("3"))).is_empty());
    let error = thue_solutions(&query("Q", "x^3 - 2y^3", "0", None), &Options::default()).err().unwrap();
    assert!(error.kind() == ErrorKind::Input && error.to_string().contains("zero"));
}
