//! The ring of integers as a factor, as in `(5a-2)O_K`, `3\mathbb{Z}[i]` or Magma's `2*OK`. It changes no ideal.

use crate::error::{Error, Result};
use crate::input::limits;
use crate::input::parser::Parser;
use crate::input::tokens::{Lexeme, Token};

/// Without their underscores.
const RINGS: [&str; 12] = ["O", "OK", "Ok", "OF", "OL", "OOK", "cOK", "Z", "ZZ", "ZK", "ZF", "ZL"];

fn take_ring(parser: &mut Parser, variable: &str) -> Option<()> {
    parser.name().filter(|name| name != variable && RINGS.contains(&name.replace('_', "").as_str()))?;
    // What is adjoined in `Z[sqrt(-5)]` is no further factor.
    if parser.accept('[') {
        parser.within('[', Parser::expression).ok()?;
    }
    // `OK.ideal(2)` is a call of its method.
    (!parser.symbol_at(0, ".")).then_some(())
}

/// Whether the entry that ends these tokens is a sum outside brackets.
fn ends_in_sum(lexemes: &[Lexeme]) -> bool {
    let mut depth = 0;
    for pair in lexemes.windows(2).rev() {
        depth += pair[1].token.depth_change();
        match pair[1].token {
            _ if depth > 0 => break,
            Token::Symbol(',' | ';') if depth == 0 => break,
            Token::Symbol('+' | '-') if depth == 0 && pair[0].token.ends_value() => return true,
            _ => {}
        }
    }
    false
}

/// Whether the entry that goes on here has another term outside brackets.
fn starts_with_sum(parser: &Parser) -> bool {
    let mut depth = 0;
    for token in parser.upcoming() {
        depth += token.depth_change();
        match token {
            _ if depth < 0 => break,
            Token::Symbol(',' | ';') if depth == 0 => break,
            Token::Symbol('+' | '-') if depth == 0 => return true,
            _ => {}
        }
    }
    false
}

/// The same text without the rings. The field's `variable` is never one.
pub(super) fn without_rings(mut parser: Parser, variable: &str) -> Result<Parser> {
    let (mut kept, mut rings) = (Vec::<Lexeme>::new(), 0);
    while let Some(lexeme) = parser.rest().first().cloned() {
        // `ideal<OK | 2>` and `Decomposition(OK, 2)` take it as an argument.
        let is_argument = kept.last().is_some_and(|last| matches!(last.token, Token::Symbol('(' | '<')))
            && parser.symbol_at(1, ",|");
        if is_argument || parser.attempt(|parser| take_ring(parser, variable)).is_none() {
            parser.next();
            kept.push(lexeme);
            continue;
        }
        rings += 1;
        limits::check_entries(rings)?;
        // As elements, the terms of `2 O_K + (a + 1) O_K` would add up to another ideal.
        if ends_in_sum(&kept) || starts_with_sum(&parser) {
            return Err(Error::input(
                "a sum of ideals is not read; give the generators in brackets, as in (2, x + 1)",
            ));
        }
        if kept.last().is_some_and(|last| last.token == Token::Symbol('*')) {
            kept.pop();
        }
        let follows_factor = kept.last().is_some_and(|last| last.token.ends_value());
        if !follows_factor && !parser.accept('*') {
            kept.push(Lexeme { token: Token::Number(1.into()), ..lexeme });
        } else if parser.symbol_at(0, "^") {
            return Err(Error::input("put an ideal in brackets before its exponent, as in (2 O_K)^3"));
        }
    }
    Ok(Parser::of(kept))
}
