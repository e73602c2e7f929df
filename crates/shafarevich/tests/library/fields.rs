//! Extensions unramified outside S. The counts were computed from ray class groups in gp.

use super::*;
use shafarevich::{GaloisExtension, Group};

fn extensions(field: &str, set: &str, groups: &[Group]) -> Vec<GaloisExtension> {
    shafarevich::extensions(&primes(field, set), groups, &Options::default())
        .unwrap()
        .complete()
        .unwrap()
        .value
}

#[test]
fn quadratic_and_cubic_fields() {
    let cases = [
        ("Q", "none", [0, 0, 0]),
        ("Q", "23", [1, 0, 1]),
        ("Q", "2, 3, 23", [15, 1, 37]),
        ("Q", "3, 7, 13", [7, 13, 19]),
        ("x^2 - x + 1", "2, 3", [7, 13, 10]),
        ("x^2 - x + 6", "none", [0, 1, 0]),
        ("x^2 - 10", "3", [3, 1, 17]),
    ];
    for (field, set, expected) in cases {
        let groups = [Group::C2, Group::C3, Group::S3];
        let found = extensions(field, set, &groups);
        assert_eq!(
            groups.map(|group| found.iter().filter(|f| f.group == group).count()),
            expected,
            "{field}; {set}"
        );
    }
}

#[test]
fn dihedral_fields_for_every_odd_prime() {
    for (field, set, p, expected) in [
        ("Q", "47", 5, 1),
        ("Q", "2, 5, 11", 5, 19),
        ("Q", "2, 7", 7, 4),
        ("Q", "167", 11, 1),
        ("Q(i)", "2, 7", 7, 7),
    ] {
        let found = extensions(field, set, &[Group::Dihedral(p)]);
        assert_eq!(found.len(), expected, "{field}; {set}; D{p}");
        assert!(found.iter().all(|field| field.polynomial.len() == p as usize + 1));
    }
}

#[test]
fn a_polynomial_defines_the_right_field() {
    // In the subfield of degree 5 of the Hilbert class field of Q(sqrt -47), 47 is P Q^2 R^2.
    let polynomial = format!("{:?}", extensions("Q", "47", &[Group::Dihedral(5)])[0].polynomial);
    let indices: Vec<u32> =
        primes(&polynomial, "47").as_slice().iter().map(|prime| prime.ramification_index()).collect();
    assert_eq!((indices.len(), indices.iter().product()), (3, 4));
}

#[test]
fn groups_are_checked() {
    for name in ["D4", "D2", "D101", "A4", ""] {
        assert!(name.parse::<Group>().is_err(), "{name}");
    }
    assert_eq!("d3".parse(), Ok(Group::S3));
    assert!(shafarevich::extensions(&primes("Q", "2"), &[Group::Dihedral(9)], &Options::default()).is_err());
}
