//! The spellings of sets of primes and of conductors.

use super::expression::Parser;
use super::tokens::Token;
use super::{Fraction, Names, limits};
use crate::error::{Error, Result};

pub(crate) enum IdealSpelling {
    /// Written without brackets. In a set of primes, it stands for all primes above it.
    Bare(Fraction),
    Generated(Vec<Fraction>),
}

/// Whether the bracket that comes next holds a list rather than the start of an expression.
fn is_whole_ideal(parser: &Parser) -> bool {
    let mut depth = 0;
    let mut tokens = parser.upcoming();
    for token in tokens.by_ref() {
        depth += i32::from(*token == Token::Symbol('(')) - i32::from(*token == Token::Symbol(')'));
        if depth == 0 {
            break;
        }
    }
    parser.peek() == Some(&Token::Symbol('('))
        && !matches!(tokens.next(), Some(Token::Symbol('+' | '-' | '/')))
}

fn too_many() -> Error {
    Error::input(format!("there are more than the limit of {} entries", limits::ENTRIES))
}

/// `2,3`, `2 3`, `{2, 3}`, `[2, (31, x-13)]`, `none` or `{}`.
pub(crate) fn ideal_list(text: &str, names: Names) -> Result<Vec<IdealSpelling>> {
    let mut parser = Parser::new(text, Some(names))?;
    if parser.peek().is_none() {
        return Err(Error::input("no primes are given; for the empty set, write none"));
    }
    let closing = [('{', '}'), ('[', ']')].into_iter().find(|(opening, _)| parser.accept(*opening));
    let mut ideals = Vec::new();
    let is_empty = parser.accept_name(&["none", "None", "NONE"]);
    while !is_empty && !matches!(parser.peek(), None | Some(Token::Symbol('}' | ']'))) {
        // In `2 (5, x+2)` the bracket starts a new entry; it is no product.
        let ends_here = matches!(parser.upcoming().nth(1), Some(Token::Symbol('(')));
        ideals.push(match parser.peek().cloned() {
            Some(Token::Number(value)) if ends_here => {
                parser.next();
                IdealSpelling::Bare(Fraction::from_polynomial(vec![value]))
            }
            _ if is_whole_ideal(&parser) && parser.accept('(') => IdealSpelling::Generated(parser.list(')')?),
            _ => IdealSpelling::Bare(parser.expression()?),
        });
        parser.accept(',');
        if ideals.len() > limits::ENTRIES {
            return Err(too_many());
        }
    }
    closing.map(|(_, closing)| parser.expect(closing)).transpose()?;
    parser.finish()?;
    Ok(ideals)
}

/// `11`, `2^5*3`, `5*x-2` or `(2)^3*(31, x-13)`: ideals, each by its generators, with exponents.
pub(crate) fn ideal_product(text: &str, names: Names) -> Result<Vec<(Vec<Fraction>, i32)>> {
    if !text.contains(',') {
        return Ok(vec![(vec![super::element(text, names)?], 1)]);
    }
    let (mut parser, mut factors) = (Parser::new(text, Some(names))?, Vec::new());
    while factors.is_empty() || parser.accept('*') || parser.peek() == Some(&Token::Symbol('(')) {
        factors.push(match parser.accept('(') {
            true => (parser.list(')')?, parser.exponent()?.unwrap_or(1)),
            false => (vec![parser.factor()?], 1),
        });
        if factors.len() > limits::ENTRIES {
            return Err(too_many());
        }
    }
    parser.finish()?;
    Ok(factors)
}
