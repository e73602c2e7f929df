//! The statements around a field, as they are pasted from another system:
//! `R.<x> = QQ[]; f = x^2 - 5; K.<a> = NumberField(f)`. Nothing is run; each has a fixed form.

use super::declarations::{Declarations, NamedPolynomial};
use super::{Definition, FieldSpelling, prose};
use crate::error::{Error, Result};
use crate::input::limits;
use crate::input::parser::Parser;
use crate::input::tokens::Token;

/// The left side of an assignment.
#[derive(Default)]
struct Target {
    name: String,
    generator: Option<String>,
    is_magma: bool,
}

pub(super) fn read(parser: &mut Parser) -> Result<FieldSpelling> {
    let mut declared = Declarations::default();
    for _ in 0..limits::STATEMENTS {
        parser.accept_one_of(&["sage :", "magma :", "gp :", "gp >", "oscar :", "julia >", "?", ">"]);
        prose::take_leading_words(parser);
        let target = parser.attempt(target).unwrap_or_default();
        declared.is_magma = target.is_magma;
        if parser.attempt(polynomial_ring).is_some() {
            declared.rings.push(target.name);
            parser.accept(';');
            continue;
        }
        let spelling = super::value(parser, &declared)?;
        prose::take_base(parser)?;
        let is_ended = parser.accept(';');
        // A session often ends by showing what it made.
        parser.attempt(|parser| {
            parser.name().filter(|name| is_ended && *name == target.name && parser.peek().is_none())
        });
        match spelling.definition {
            Definition::Polynomial(coefficients) if is_ended && parser.peek().is_some() => {
                // Were it left unused, the text would name two fields.
                if declared.polynomial.is_some()
                    || !parser.upcoming().any(|token| token.text() == target.name)
                {
                    break;
                }
                let variable = spelling.names[0].clone();
                declared.polynomial = Some(NamedPolynomial { name: target.name, variable, coefficients });
            }
            _ => {
                parser.finish()?;
                return Ok(spelling.named(target.generator));
            }
        }
    }
    Err(Error::input("there are too many statements; give only the one that defines the field"))
}

/// `K =`, `K.<a> =`, `K<a> :=`, `K, a =` or `f(x) =`.
fn target(parser: &mut Parser) -> Option<Target> {
    let (name, mut generator) = (parser.name()?, None);
    let mut is_plain = false;
    if parser.accept_one_of(&[". <", "<"]) {
        generator = Some(parser.name().filter(|_| parser.accept('>'))?);
    } else if parser.accept(',') {
        generator = Some(parser.name()?);
    } else if parser.accept('(') {
        parser.name().filter(|_| name != "Q" && parser.accept(')'))?;
    } else {
        is_plain = true;
    }
    let is_magma = parser.accept_any("=≔")? == '≔';
    if is_plain && !is_magma && is_equation(parser, &name) {
        return None;
    }
    Some(Target { name, generator, is_magma })
}

/// Whether the right side makes `name = ...` an equation in `name`, as in `x = x^2 - 1` and `x = 5`.
fn is_equation(parser: &Parser, name: &str) -> bool {
    let mut right = parser.upcoming().take_while(|token| **token != Token::Symbol(';'));
    let is_constant =
        !right.clone().any(|token| matches!(token, Token::Name(_) | Token::Dotted(_) | Token::Symbol('[')));
    let is_declaration =
        !right.clone().any(|token| matches!(token, Token::Symbol('^' | '*' | '+' | '-' | '/')));
    is_constant || !is_declaration && right.any(|token| token.text() == name)
}

/// A ring of polynomials over Q or Z, or its variable.
fn polynomial_ring(parser: &mut Parser) -> Option<()> {
    let take_base = |parser: &mut Parser| {
        super::accept_rationals(parser) || parser.accept_one_of(&["zz", "integers ( )", "integerring ( )"])
    };
    let take_variable = |parser: &mut Parser| super::defining::quoted_name(parser).is_ok();
    let is_ring = if parser.accept_one_of(&["polynomialring (", "polygen ("]) {
        take_base(parser) && (!parser.accept(',') || take_variable(parser)) && parser.accept(')')
    } else if parser.accept_phrase("var (") {
        take_variable(parser) && parser.accept(')')
    } else if parser.symbol_at(0, "'") {
        take_variable(parser) && parser.symbol_at(0, ";")
    } else {
        take_base(parser)
            && parser.accept('[')
            && (!parser.symbol_at(0, "'") || take_variable(parser))
            && parser.accept(']')
    };
    is_ring.then_some(())
}
