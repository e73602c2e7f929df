//! Bad input gets one line that names the cause, and exit status 2.

use super::*;

fn assert_refused(words: &str, more: &[&str], cause: &str) {
    let output = run(words, more);
    let message = text(&output.stderr);
    assert_eq!(
        (output.status.code(), output.stdout.len(), message.lines().count()),
        (Some(2), 0, 1),
        "{words}: {message}"
    );
    assert!(message.contains(cause) && message.len() < 400, "{message}");
}

#[test]
fn fields() {
    let (brackets, signs) =
        (format!("{}x{}", "(".repeat(10_000), ")".repeat(10_000)), format!("{}x", "-".repeat(10_000)));
    let (long, laborious) = ("x+".repeat(60_000), format!("{}x", "(x+1)^900-".repeat(5000)));
    let cases = [
        ("x^2 - 1", "reducible"),
        ("(x^2 + 1)^2", "reducible"),
        ("Q(sqrt(4))", "reducible"),
        ("5", "constant"),
        ("x - x", "constant"),
        ("", "the text ends"),
        ("x^2 + y", "two variables"),
        ("x^2 + 0.5", "decimal point"),
        ("1/x", "not a polynomial"),
        ("x^2 + 1/0", "division by zero"),
        ("x^(1/2)", "exponent must be an integer"),
        ("3.1.23.1", "give the field's polynomial"),
        ("2.2.20.1", "no quadratic field"),
        ("system(\"date\")", "unexpected character"),
        ("x^41 - 2", "limit of 40"),
        ("Q(zeta1000000007)", "limit of 40"),
        ("x^1000000000", "exponent is above the limit"),
        ("x^99999", "degree is above the limit"),
        ("x - 9^9^9", "exponent is above the limit"),
        ("x - (9^99999)^99999", "digits"),
        ("x^2 - 10^200", "100 digits"),
        (&brackets, "nesting"),
        (&signs, "nesting"),
        (&long, "longer than the limit"),
        (&laborious, "more work"),
    ];
    for (field, cause) in cases {
        assert_refused("curves --primes 2", &[&format!("--field={field}")], cause);
    }
}

#[test]
fn primes() {
    let many = (2..400).filter(|n| (2..*n).all(|d| n % d != 0)).map(|p| p.to_string()).collect::<Vec<_>>();
    let cases = [
        ("Q", "6", "write 2,3"),
        ("Q", "1", "1 is not a prime"),
        ("Q", "-2", "-2 is not a prime"),
        ("Q", "1/2", "fraction"),
        ("Q", "", "write none"),
        ("Q", "(2,3)", "unit ideal"),
        ("Q", "(0)", "zero"),
        ("Q", "10^40 + 121", "30 digits"),
        ("Q", &many.join(","), "limit of 64"),
        ("Q", &many[..30].join(","), "limit of 2^20"),
        ("x^2 + 1", "(5)", "factors as (5, x - 2) * (5, x + 2)"),
        ("x^2 + 1", "(2)", "factors as (2, x + 1)^2"),
        ("x^2 + 1", "(5, x + 1)", "unit ideal"),
        ("x^2 + 1", "(5, y + 2)", "not the field's variable"),
        ("x^2 + 1", "(5, x + 2", "expected"),
    ];
    for (field, primes, cause) in cases {
        assert_refused("curves --field", &[field, &format!("--primes={primes}")], cause);
    }
}

#[test]
fn other_options() {
    let cases = [
        ("sunit --primes 2 --coefficients=0,1", "zero"),
        ("sunit --primes 2 --coefficients=1", "two elements"),
        ("from-j --primes 2 --j=x", "not a number"),
        ("from-j --field x^2+1 --primes 2 --j=1/(x^2+1)", "division by zero"),
        ("fields --primes 2 --group D9", "not an odd prime"),
        ("curves --primes 2 --two-division D5", "never D5"),
        ("curves --primes 2 --conductor 11", "not in S"),
        ("curves --conductor 1/11", "not integral"),
        ("curves --primes 2 --two-division C2 --isogeny-classes", "both or neither"),
        ("curves --primes 2 --run-dir unused --shard 7/7", "I from 0"),
        ("status .", "not a run directory"),
    ];
    cases.into_iter().for_each(|(words, cause)| assert_refused(words, &[], cause));
}
