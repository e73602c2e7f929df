//! Orbits, valuations and subgroups, each against the plain list of solutions.

use super::*;
use fastrand::Rng;
use shafarevich::{Element, ErrorKind, Solution, Solutions};

const FIELDS: [&str; 6] = ["Q", "x^2 + x + 1", "x^2 + 1", "2x^2 - 7", "x^3 - 3x - 1", "x^2 + 5"];

fn element(field: &Field, text: String) -> Element {
    field.element(&text).unwrap()
}

fn plain(primes: &PrimeSet, coefficients: [&Element; 2]) -> Solutions {
    shafarevich::s_unit_solutions(primes, coefficients, &Options::default())
        .unwrap()
        .complete()
        .unwrap()
        .value
}

/// The primes above 2, and a few others at random.
fn random_primes(field: &str, random: &mut Rng) -> PrimeSet {
    let others = primes(field, "3, 5, 7");
    let chosen = random.choose_multiple(others.as_slice(), 2).into_iter().map(|prime| format!(", {prime}"));
    primes(field, &format!("2{}", chosen.collect::<String>()))
}

fn product(field: &Field, generators: &[Element], exponents: &[i64]) -> Element {
    let powers = generators
        .iter()
        .zip(exponents)
        .map(|(generator, exponent)| format!(" * ({generator})^({exponent})"));
    element(field, format!("1{}", powers.collect::<String>()))
}

#[test]
fn orbits_are_the_first_of_each_in_the_plain_list() {
    let mut random = Rng::with_seed(1);
    for name in FIELDS {
        let primes = random_primes(name, &mut random);
        let (field, one) = (primes.field(), primes.field().element("1").unwrap());
        let [units, _] = plain(&primes, [&one, &one]).generators().unwrap();
        let unit = product(field, &units, &units.iter().map(|_| random.i64(-1..=1)).collect::<Vec<_>>());
        for [a, b] in [[&one, &one], [&unit, &units[1]]] {
            let all = plain(&primes, [a, b]);
            let (mut seen, mut expected) = (BTreeSet::new(), Vec::new());
            for solution in all.iter() {
                if !seen.contains(&solution.x.to_string()) {
                    let l = format!("(({a}) * ({}))", solution.x);
                    let images = ["L", "1 - L", "1/L", "1 - 1/L", "1/(1 - L)", "L/(L - 1)"];
                    seen.extend(images.map(|image| {
                        element(field, format!("({})/({a})", image.replace('L', &l))).to_string()
                    }));
                    expected.push(solution);
                }
            }
            let orbits = shafarevich::s_unit_orbits(&primes, [a, b], &Options::default())
                .unwrap()
                .complete()
                .unwrap()
                .value;
            assert_eq!(orbits.representatives.as_slice(), expected, "{name}; {primes}; {a}");
            assert_eq!([orbits.solutions as usize, seen.len()], [all.len(); 2], "{name}; {primes}; {a}");
        }
    }
}

#[test]
fn valuations_give_the_ideals_back() {
    let mut random = Rng::with_seed(2);
    for name in FIELDS {
        let primes = random_primes(name, &mut random);
        let (field, [a, b]) =
            (primes.field(), ["1", "-11"].map(|text| primes.field().element(text).unwrap()));
        let all = plain(&primes, [&a, &b]);
        assert!(!all.is_empty() && *all.primes() == primes);
        for solution in random.choose_multiple(all.iter(), 8) {
            for (value, valuations) in
                [&solution.x, &solution.y].into_iter().zip(all.valuations(&solution).unwrap())
            {
                // This multiple is integral, so it is a conductor.
                let shift = 1 + valuations.iter().map(|v| v.abs()).max().unwrap();
                let ideal = field
                    .conductor(&format!("({})", element(field, format!("({value}) * 210^{shift}"))))
                    .unwrap();
                for (prime, valuation) in primes.as_slice().iter().zip(valuations) {
                    let position = ideal.primes().as_slice().iter().position(|other| other == prime).unwrap();
                    let expected = i64::from(ideal.exponents()[position])
                        - shift * i64::from(prime.ramification_index());
                    assert_eq!(valuation, expected, "{name}: {value} at {prime}");
                }
            }
        }
    }
}

#[test]
fn random_subgroups_select_from_the_plain_list() {
    let mut random = Rng::with_seed(3);
    for name in FIELDS {
        let primes = random_primes(name, &mut random);
        let (field, one) = (primes.field(), primes.field().element("1").unwrap());
        let all = plain(&primes, [&one, &one]);
        let [units, _] = all.generators().unwrap();
        let exponents: Vec<[Vec<i64>; 2]> =
            all.iter().map(|solution| all.exponents(&solution).unwrap()).collect();
        for is_symmetric in [false, true] {
            // Each group asks that each exponent be a multiple of its step. The symmetric one has -1 and no other root of unity.
            let mut steps = [(); 2]
                .map(|()| units.iter().map(|_| [1, 1, 1, 2, 0][random.usize(..5)]).collect::<Vec<i64>>());
            if is_symmetric {
                steps[0][0] = (1..).find(|&k| product(field, &units[..1], &[k]).to_string() == "-1").unwrap();
                steps[1] = steps[0].clone();
            }
            let groups = steps.each_ref().map(|steps| {
                units
                    .iter()
                    .zip(steps)
                    .map(|(unit, step)| element(field, format!("({unit})^{step}")))
                    .collect::<Vec<_>>()
            });
            let is_inside = |exponents: &[Vec<i64>; 2]| {
                let mut pairs = exponents.iter().flatten().zip(steps.iter().flatten());
                pairs.all(|(&exponent, &step)| exponent.checked_rem(step).unwrap_or(exponent) == 0)
            };
            let expected: Vec<Solution> = all
                .iter()
                .zip(&exponents)
                .filter(|(_, exponents)| is_inside(exponents))
                .map(|(solution, _)| solution)
                .collect();
            let (groups, options) = ([&groups[0][..], &groups[1]], Options::default());
            let found = shafarevich::subgroup_solutions([&one, &one], groups, &options)
                .unwrap()
                .complete()
                .unwrap()
                .value;
            assert_eq!(found.as_slice(), expected, "{name}: {groups:?}");
            for solution in expected.iter().take(5) {
                let [x, y] = found.exponents(solution).unwrap();
                assert_eq!(
                    [product(field, groups[0], &x), product(field, groups[1], &y)],
                    [solution.x.clone(), solution.y.clone()]
                );
            }
            if is_symmetric {
                let orbits = shafarevich::subgroup_orbits([&one, &one], groups, &options)
                    .unwrap()
                    .complete()
                    .unwrap()
                    .value;
                assert_eq!(orbits.solutions as usize, expected.len(), "{name}: {groups:?}");
            }
        }
    }
}

#[test]
fn orbits_are_refused_where_the_six_maps_do_not_act() {
    let field: Field = "Q".parse().unwrap();
    let cases =
        [("2,3", "2,3", "1,1"), ("-1,2", "-1,3", "1,1"), ("-1,4", "-1,2", "1,1"), ("-1,4", "-1,4", "1,2")];
    for (first, second, coefficients) in cases {
        let [first, second] = [first, second].map(|text| field.generators(text).unwrap());
        let coefficients = field.pair_of_elements(coefficients).unwrap();
        let outcome =
            shafarevich::subgroup_orbits(coefficients.each_ref(), [&first, &second], &Options::default());
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Input, "{first:?} {second:?}");
    }
}
