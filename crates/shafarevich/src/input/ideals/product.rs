//! The spellings of a conductor.

use super::{IdealSpelling, finish, has_bounds, is_like_a_range, start};
use crate::error::{Error, Result};
use crate::input::parser::{Parser, keyword};
use crate::input::tokens::Token;
use crate::input::{Expression, limits};

pub(crate) struct Factor {
    pub ideal: IdealSpelling,
    pub exponent: i32,
}

fn not_one_ideal(what: &str) -> Error {
    Error::input(format!(
        "a conductor is one ideal, not {what}; the command table lists all curves up to a conductor"
    ))
}

/// `11`, `2^5*3`, `5*x-2`, `(2)^3*(31, x-13)` or `[31, 31, 5*w-2]`. Over Q, `11a` is a label.
pub(crate) fn conductor(text: &str, is_over_q: bool) -> Result<Vec<Factor>> {
    let mut parser = start(text)?;
    if is_cremona_label(&parser, is_over_q) {
        return Err(super::label_refusal(text));
    } else if has_bounds(&parser) || parser.upcoming().any(|token| *token == Token::Symbol('…')) {
        return Err(not_one_ideal("a range"));
    }
    let mut factors = Vec::new();
    if !has_ideal_notation(&parser) {
        factors.push(Factor { ideal: IdealSpelling::generated_by(vec![parser.expression()?]), exponent: 1 });
    }
    while factors.is_empty() || parser.accept('*') || parser.symbol_at(0, "(<[") {
        factors.push(factor(&mut parser)?);
        limits::check_entries(factors.len())?;
    }
    if parser.symbol_at(0, ",") || parser.number().is_some() {
        return Err(not_one_ideal("a list"));
    }
    finish(&mut parser)?;
    for Factor { ideal, .. } in &factors {
        if let [only] = &ideal.generators[..] {
            if is_like_a_range(&mut parser, only)? {
                return Err(not_one_ideal("a range"));
            }
        } else if ideal.norm.is_none() && ideal.label.is_none() && is_list_of_integers(&ideal.generators) {
            return Err(not_one_ideal("a list or a range"));
        }
    }
    Ok(factors)
}

/// Whether generators such as `(11, 14)` are integers of which none would do alone.
fn is_list_of_integers(generators: &[Expression]) -> bool {
    let mut integers = Vec::new();
    for generator in generators {
        let Expression::Number(integer) = generator else { return false };
        integers.push(integer);
    }
    !integers.iter().any(|divisor| integers.iter().all(|integer| integer.is_divisible(divisor)))
}

fn factor(parser: &mut Parser) -> Result<Factor> {
    let is_square = parser.symbol_at(0, "[");
    let is_pair_of_numbers = |ideal: &IdealSpelling| {
        ideal.norm.is_none()
            && ideal.generators.len() == 2
            && ideal.generators.iter().all(Expression::is_rational)
    };
    let ideal = match parser.ideal()? {
        Some(ideal) if is_square && is_pair_of_numbers(&ideal) => {
            return Err(not_one_ideal("a list or a range"));
        }
        Some(ideal) => ideal,
        None if parser.accept('(') => IdealSpelling::generated_by(parser.list('(')?),
        None if parser.symbol_at(0, "{") => return Err(not_one_ideal("a set")),
        None => IdealSpelling::generated_by(vec![parser.factor()?]),
    };
    Ok(Factor { ideal, exponent: parser.integer_exponent()? })
}

/// Without any, the whole text is one element.
fn has_ideal_notation(parser: &Parser) -> bool {
    let previous = std::iter::once(None).chain(parser.upcoming().map(Some));
    parser.upcoming().zip(previous).any(|pair| match pair {
        (Token::Symbol('['), Some(Token::Name(_))) => false,
        (Token::Symbol(symbol), _) => ",<[".contains(*symbol),
        (Token::Dotted(_), _) => true,
        (Token::Name(name), _) => keyword(name).contains("ideal"),
        _ => false,
    })
}

/// `11a1`, or `11a` where a cannot be the field's generator.
fn is_cremona_label(parser: &Parser, is_over_q: bool) -> bool {
    let [number, class] = parser.rest() else { return false };
    let (Token::Number(_), Token::Name(name)) = (&number.token, &class.token) else { return false };
    let letters = name.trim_end_matches(|c: char| c.is_ascii_digit());
    !class.follows_space && letters.len() <= 3 && letters.is_ascii() && is_over_q && letters != "x"
}
