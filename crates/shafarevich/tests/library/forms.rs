//! Binary forms and Thue equations, as people write them.

use shafarevich::{BinaryForm, ErrorKind, Field};

fn field(text: &str) -> Field {
    text.parse().unwrap()
}

fn refusal(field_text: &str, text: &str) -> String {
    let error = field(field_text).thue_equation(text).expect_err(text);
    assert_eq!(error.kind(), ErrorKind::Input, "{text}: {error}");
    error.to_string()
}

#[test]
fn one_form_has_many_spellings() {
    let rationals = field("Q");
    let form = rationals.binary_form("x^3 - 23*x^2*y + 5*x*y^2 + 24*y^3").unwrap();
    assert_eq!(form.to_string(), "x^3 - 23*x^2*y + 5*x*y^2 + 24*y^3");
    for text in [
        "x^3 - 23x^2y + 5xy^2 + 24y^3",
        "x³ − 23x²y + 5xy² + 24y³",
        "$X^{3} - 23 X^{2} Y + 5 X Y^{2} + 24 Y^{3}$",
        "24v^3 + 5uv^2 - 23u^2v + u**3",
        "m^3 - 23m^2n + 5mn^2 + 24n^3",
        "a^3 - 23a^2b + 5ab^2 + 24b^3",
        "x^3 + 24y^3 - xy(23x - 5y)",
        "F(x, y) = x^3 - 23x^2y + 5xy^2 + 24y^3",
        "F := x^3 - 23*x^2*y + 5*x*y^2 + 24*y^3;",
        "[1, -23, 5, 24]",
        "(1,-23,5,24)",
        "1, -23, 5, 24",
        "clist:=[1,-23,5,24];",
        "t^3 - 23t^2 + 5t + 24",
    ] {
        let read = rationals.binary_form(text).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(read, form, "{text}");
        assert_eq!(read.is_homogenised(), text.starts_with('t'), "{text}");
    }
    assert_eq!(BinaryForm::new(form.coefficients()).unwrap(), form);
}

#[test]
fn a_form_is_displayed_as_it_is_read() {
    for (field_text, text, shown) in [
        ("Q", "xy(x + y)", "x^2*y + x*y^2"),
        ("Q", "[0, -1, 1/2, 0]", "-x^2*y + 1/2*x*y^2"),
        ("Q", "u^4 - 2", "u^4 - 2*v^4"),
        ("Q", "y^3 - 2", "x^3 - 2*y^3"),
        ("x - 1", "x^3 - 2y^3", "x^3 - 2*y^3"),
        ("a^2 - 2", "x^3 - axy^2 + (a + 1)y^3", "x^3 - a*x*y^2 + (a + 1)*y^3"),
        ("a^2 - 2", "x^3 - a", "x^3 - a*y^3"),
        ("x^2 + 1", "X^3 - x*Y^3", "X^3 - x*Y^3"),
        ("x^2 + 1", "[1, 0, 0, x]", "X^3 + x*Y^3"),
        ("Q(i)", "x^3 - iy^3", "X^3 - x*Y^3"),
        ("2.2.5.1", "x^3 - a*y^3", "X^3 - x*Y^3"),
        ("K.<a> = NumberField(x^2 + 1)", "x^3 - a*y^3", "x^3 - a*y^3"),
        ("Q(sqrt6)", "u^3 - sqrt(6)v^3", "u^3 - x*v^3"),
    ] {
        let field = field(field_text);
        let form = field.binary_form(text).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(form.to_string(), shown, "{text} over {field_text}");
        assert_eq!(field.binary_form(shown).unwrap(), form);
    }
}

#[test]
fn an_equation_gives_its_right_side_and_primes() {
    for (text, rhs, primes) in [
        ("x^3 - 2y^3 = 10^3", "1000", None),
        ("x^3 == 2*y^3 - 1", "-1", None),
        ("x^3 - 2y^3 - 5 = 0", "5", None),
        ("F(x,y) = x^3 - 2y^3 = 2^3 5", "40", None),
        ("x^3 - 2y^3 = ±1", "1", Some("none")),
        ("|x^3 - 2y^3| = 1", "1", Some("none")),
        ("x^3 - 2y^3 = ±2^a 3^b", "1", Some("2, 3")),
        ("x^3 - 2y^3 = \\pm 11 \\cdot 2^{z_1} 3^{z_2}5^{z_3}", "11", Some("2, 3, 5")),
        ("x^3 - 2y^3 = +-7^2*3^z1*2^z2", "49", Some("2, 3")),
        ("x^3 - 2y^3 = 5^n 7", "7", Some("5")),
    ] {
        let equation = field("Q").thue_equation(text).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(equation.form.to_string(), "x^3 - 2*y^3", "{text}");
        assert_eq!(equation.rhs.unwrap().to_string(), rhs, "{text}");
        assert_eq!(equation.primes.map(|primes| primes.to_string()).as_deref(), primes, "{text}");
    }
    assert!(field("Q").binary_form("x^3 - 2y^3 = 1").unwrap_err().to_string().contains("equation"));
}

#[test]
fn a_refusal_names_its_cause() {
    for (field_text, text, cause) in [
        ("Q", "0", "is zero"),
        ("Q", "xy - yx", "is zero"),
        ("Q", "[0, 0, 0, 0]", "is zero"),
        ("Q", "7", "constant"),
        ("Q", "x^3 - 2y^3 - 1", "not homogeneous"),
        ("Q", "y^2 = x^3 + 1", "not homogeneous"),
        ("Q", "x^3 + y^3 + z^3", "more than two variables"),
        ("Q", "x3 - 2y3", "write x^3"),
        ("Q", "x^2 + kxy^2", "no variable"),
        ("Q", "x^3/y + y^2", "denominator"),
        ("Q", "x^3 - 2 = 5", "two unknowns"),
        ("Q", "x^65 + y^65", "limit of 64"),
        ("Q", "(x + y + 1)^64 - (x + y + 2)^64 + (x + y + 3)^64", "more work"),
        ("Q", "x^3 + 10^2000 y^3", "limit of 1000 digits"),
        ("Q", "x^3 - 2y^3 = ±8", "each sign"),
        ("Q", "x^4 - 2y^4 = 7^n", "write ±"),
        ("Q", "x^3 - 2y^3 = 4^n", "not prime"),
        ("Q", "x^3 - 2y^3 = 2^n 3^n", "twice"),
        ("Q", "x^3 - 2y^3 = 2^x", "exponent"),
        ("Q", "x^3 - 2y^3 = 2^n + 1", "product"),
        ("Q", "x^3 - 2y^3 + 1 = 2^n", "left side"),
        ("Q", "x^3 - 2y^3 = 1/2^n", "exponent"),
        ("Q", "x^3 - 2y^3 = 1 = 2", "one '='"),
        ("a^2 + 1", "x^3 - 2y^3 = ±2^n", "only over Q"),
        ("x^2 + 1", "x^3 - 2y^3", "'x' is the field's variable"),
        ("x^2 + 1", "x^3 - 2", "'x' is the field's variable"),
        ("y^2 + 1", "x^3 - 2y^3 = 1", "'y' is the field's variable"),
        ("a^2 + 1", "a^3 - 2b^3", "'a' is the field's variable"),
        ("Q(i)", "x^3 - 2z^3", "'x' is the field's variable"),
    ] {
        let message = refusal(field_text, text);
        assert!(message.contains(cause), "{text}: {message}");
    }
}
