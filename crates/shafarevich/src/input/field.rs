//! The spellings of a number field.

use super::expression::Parser;
use super::limits;
use super::polynomial::trim;
use super::tokens::Token;
use crate::error::{Error, Result};
use rug::{Integer, Rational};
use shafarevich_backend::integers::{cyclotomic, prime_divisors};

/// A polynomial of positive degree, not yet known to be irreducible.
pub(crate) struct FieldSpelling {
    /// Constant term first.
    pub polynomial: Vec<Rational>,
    /// The variable, and then any other names for it that go with this spelling.
    pub names: Vec<String>,
}

impl FieldSpelling {
    fn in_x<T: Into<Rational>>(polynomial: impl IntoIterator<Item = T>, aliases: &[&str]) -> Self {
        let names = std::iter::once(&"x").chain(aliases).map(|&name| name.to_owned()).collect();
        Self { polynomial: polynomial.into_iter().map(T::into).collect(), names }
    }

    fn rationals() -> Self {
        Self::in_x([0, 1], &[])
    }
}

pub(crate) fn field(text: &str) -> Result<FieldSpelling> {
    let parts: Vec<&str> = text.trim().splitn(5, '.').collect();
    let is_number = |part: &&str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
    let mut spelling = match parts[..] {
        [degree, real, discriminant, index] if parts.iter().all(is_number) => {
            label(degree, real, discriminant, index)?
        }
        _ => expression(text)?,
    };
    trim(&mut spelling.polynomial);
    let denominator = spelling.polynomial.iter().fold(Integer::from(1), |lcm, c| lcm.lcm(c.denom()));
    let is_large = |c: &Rational| {
        (c.clone() * &denominator).numer().significant_bits() > limits::bits(limits::FIELD_DIGITS)
    };
    if spelling.polynomial.len() < 2 {
        Err(Error::input("the polynomial is constant; for the rationals, write Q"))
    } else if spelling.polynomial.len() > limits::FIELD_DEGREE + 1 {
        Err(too_high_a_degree())
    } else if denominator.significant_bits() > limits::bits(limits::FIELD_DIGITS)
        || spelling.polynomial.iter().any(is_large)
    {
        Err(Error::input(format!("a coefficient has more than the limit of {} digits", limits::FIELD_DIGITS)))
    } else {
        Ok(spelling)
    }
}

fn too_high_a_degree() -> Error {
    Error::input(format!("the degree is above the limit of {}", limits::FIELD_DEGREE))
}

fn expression(text: &str) -> Result<FieldSpelling> {
    let mut parser = Parser::new(text, None)?;
    let is_named = matches!(parser.upcoming().nth(1), None | Some(Token::Symbol('(' | '[' | '}')));
    let is_braced = parser.peek() == Some(&Token::Symbol('{'))
        && parser.upcoming().nth(1) == Some(&Token::Name("Q".into()));
    let spelling = if is_braced && parser.accept('{') && parser.accept_name(&["Q"]) {
        parser.expect('}')?;
        adjunction(&mut parser)?
    } else if is_named && parser.accept_name(&["Q", "QQ"]) {
        adjunction(&mut parser)?
    } else if parser.accept('[') {
        let coefficients: Option<Vec<Rational>> =
            parser.list(']')?.iter().map(|entry| entry.constant()).collect();
        FieldSpelling::in_x(
            coefficients.ok_or_else(|| Error::input("a coefficient list holds only numbers"))?,
            &["a"],
        )
    } else {
        let value = parser.equation()?;
        if value.numerator.len() > limits::FIELD_DEGREE + 1 {
            return Err(too_high_a_degree());
        }
        let polynomial = value.coefficients().ok_or_else(|| Error::input("this is not a polynomial"))?;
        FieldSpelling { polynomial, names: parser.variable.iter().cloned().collect() }
    };
    parser.finish()?;
    Ok(spelling)
}

/// What follows Q: nothing, or i, a square root or a root of unity in brackets.
fn adjunction(parser: &mut Parser) -> Result<FieldSpelling> {
    let closing = match parser.peek() {
        None => return Ok(FieldSpelling::rationals()),
        Some(Token::Symbol('[')) => ']',
        Some(_) => ')',
    };
    parser.expect(if closing == ']' { '[' } else { '(' })?;
    let unknown =
        || Error::input("only i, sqrt(d) and zetaN can be adjoined by name; give the polynomial instead");
    let Some(Token::Name(name)) = parser.next() else { return Err(unknown()) };
    // The number may be part of the name, as in zeta7, or follow it, as in zeta_{7}.
    let word = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let mut argument = || match name[word.len()..].parse::<Integer>() {
        Ok(attached) => Ok(attached.into()),
        Err(_) => parser.factor()?.constant().ok_or_else(unknown),
    };
    let spelling = match word.trim_end_matches('_') {
        "i" | "I" if word == name => FieldSpelling::in_x([1, 0, 1], &["i", "I"]),
        "sqrt" => FieldSpelling::in_x([-argument()?, 0.into(), 1.into()], &[]),
        "zeta" | "ζ" => {
            let order =
                Some(argument()?).filter(|order| *order.denom() == 1 && *order > 0).ok_or_else(unknown)?;
            // The degree exceeds the square root of half the order.
            let order =
                order.numer().to_u32().filter(|&order| order as usize <= 2 * limits::FIELD_DEGREE.pow(2));
            FieldSpelling::in_x(cyclotomic(order.ok_or_else(too_high_a_degree)?)?, &[&name, "zeta", "ζ"])
        }
        _ => return Err(unknown()),
    };
    parser.expect(closing)?;
    Ok(spelling)
}

/// An LMFDB label. That of a quadratic field determines its polynomial; others need the database.
fn label(degree: &str, real: &str, discriminant: &str, index: &str) -> Result<FieldSpelling> {
    if (degree, real, discriminant, index) == ("1", "1", "1", "1") {
        return Ok(FieldSpelling::rationals());
    } else if degree != "2" {
        return Err(Error::input(
            "only quadratic LMFDB labels are understood; give the field's polynomial instead",
        ));
    } else if discriminant.len() > limits::PRIME_DIGITS as usize {
        return Err(Error::input(format!(
            "the discriminant has more than the limit of {} digits",
            limits::PRIME_DIGITS
        )));
    }
    let discriminant = discriminant.parse::<Integer>().unwrap_or_default() * if real == "0" { -1 } else { 1 };
    if index != "1" || !["0", "2"].contains(&real) || !is_fundamental(&discriminant)? {
        return Err(Error::input("no quadratic field has this label"));
    }
    let trace = Integer::from(discriminant.mod_u(4));
    Ok(FieldSpelling::in_x([(trace.clone() - discriminant) / 4, -trace, Integer::from(1)], &["a"]))
}

fn is_fundamental(discriminant: &Integer) -> Result<bool> {
    if *discriminant == 1 || discriminant.mod_u(4) != 1 && ![8, 12].contains(&discriminant.mod_u(16)) {
        return Ok(false);
    }
    Ok(prime_divisors(discriminant)?.into_iter().all(|p| p == 2 || !discriminant.is_divisible(&p.square())))
}
