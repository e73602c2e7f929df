//! Fields as Sage, gp, Magma and Oscar construct them.

use super::declarations::Declarations;
use super::defining::{self, quoted_name};
use super::{Approximation, FieldSpelling, accept_rationals, quadratic_polynomial};
use crate::error::{Error, Result};
use crate::input::parser::{Parser, keyword};
use crate::input::tokens::Token;
use crate::input::{Expression, limits};
use rug::Integer;
use shafarevich_backend::integers::prime_divisors;

type Constructor = fn(&mut Parser, &Declarations) -> Result<FieldSpelling>;

/// A call such as `QuadraticField(-7, 'a')` or `bnfinit(y^2 - 5, 1)`, if one comes next.
pub(super) fn constructor(parser: &mut Parser, declared: &Declarations) -> Result<Option<FieldSpelling>> {
    if parser.accept_phrase("ext <") {
        if !accept_rationals(parser) {
            return Err(relative());
        }
        parser.expect('|')?;
        return parser.within('<', |parser| defining::polynomial(parser, declared)).map(Some);
    }
    let constructor = parser.attempt(|parser| {
        let constructor: Constructor = match keyword(&parser.name()?).as_str() {
            "numberfield" => number_field,
            "quadraticfield" => quadratic_field,
            "cyclotomicfield" => cyclotomic_field,
            "nfinit" | "bnfinit" => nfinit,
            "quadgen" => quadgen,
            _ => return None,
        };
        parser.accept('(').then_some(constructor)
    });
    constructor.map(|constructor| parser.within('(', |parser| constructor(parser, declared))).transpose()
}

pub(super) fn relative() -> Error {
    Error::input(
        "a relative field or a tower is not read; give its polynomial over Q, or write for instance Q(sqrt2, sqrt3)",
    )
}

/// Whether the text builds a field on another than Q. No other fault of such a text is worth naming.
pub(super) fn is_relative(parser: &Parser) -> bool {
    let makers = ["numberfield", "quadraticfield", "cyclotomicfield", "extension", "ext"];
    let is_maker = |token: &&Token| makers.contains(&keyword(&token.text()).as_str());
    let extends_another = parser.rest().windows(3).any(|three| match [0, 1, 2].map(|k| &three[k].token) {
        [Token::Name(base), Token::Symbol('.'), method] => {
            method.is_name("extension") && base != "Q" && base != "QQ"
        }
        _ => false,
    });
    let has_two_generators = parser.rest().windows(4).any(|four| {
        matches!(
            [0, 1, 2, 3].map(|k| &four[k].token),
            [Token::Symbol('<'), Token::Name(_), Token::Symbol(','), Token::Name(_)]
        )
    });
    parser.upcoming().filter(is_maker).count() > 1
        || extends_another
        || has_two_generators
        || parser.has_any(&["relative", "relativefield", "rnfinit", "rnfequation", "numberfieldtower"])
}

pub(super) fn number_field(parser: &mut Parser, declared: &Declarations) -> Result<FieldSpelling> {
    let spelling = defining::polynomial(parser, declared)?;
    with_options(parser, spelling)
}

fn quadratic_field(parser: &mut Parser, declared: &Declarations) -> Result<FieldSpelling> {
    let mut radicand = parser.expression()?;
    let value = parser.rational(&radicand, "a quadratic field is given by a rational number")?;
    if declared.is_magma && value != 0 {
        // Magma's generator is the root of the squarefree part.
        radicand = Expression::Number(squarefree_part(value.numer().clone() * value.denom())?);
    }
    let mut spelling = with_options(parser, FieldSpelling::adjoined(&[radicand.root(2)])?)?;
    if spelling.names.len() == 1 && !declared.is_magma {
        // Sage's name for it, unless another is given.
        spelling.names.push("a".into());
    }
    Ok(spelling)
}

fn squarefree_part(n: Integer) -> Result<Integer> {
    if n.significant_bits() > limits::bits(limits::PRIME_DIGITS) {
        return Err(Error::input("the number is too large to factor; give the field's polynomial"));
    }
    Ok(prime_divisors(&n)?.into_iter().fold(n, |n, p| n.remove_factor(&p.square()).0))
}

fn cyclotomic_field(parser: &mut Parser, _: &Declarations) -> Result<FieldSpelling> {
    let spelling = FieldSpelling::adjoined(&[Expression::root_of_unity(&parser.integer()?)?])?;
    with_options(parser, spelling)
}

fn nfinit(parser: &mut Parser, declared: &Declarations) -> Result<FieldSpelling> {
    let spelling = match constructor(parser, declared)? {
        Some(inner) => inner,
        None => defining::polynomial(parser, declared)?,
    };
    if parser.accept(',') && parser.integer()? > 1 {
        return Err(Error::input("this flag changes the polynomial; give the one that gp returns"));
    }
    Ok(spelling)
}

fn quadgen(parser: &mut Parser, _: &Declarations) -> Result<FieldSpelling> {
    let spelling = quadratic_polynomial(&parser.integer()?)?;
    with_options(parser, spelling)
}

/// Sage's further arguments: the name of the generator, and where it lies.
fn with_options(parser: &mut Parser, mut spelling: FieldSpelling) -> Result<FieldSpelling> {
    while parser.accept(',') {
        if parser.accept_phrase("embedding =") {
            if !parser.accept_one_of(&["true", "false", "none"]) {
                spelling.root = Some(approximation(parser)?);
            }
        } else if parser.accept_one_of(&["names = (", "names = ["]) {
            spelling = spelling.named(Some(quoted_name(parser)?));
            parser.accept(',');
            parser.accept_any(")]").ok_or_else(|| parser.unexpected("one name"))?;
        } else if parser.accept_one_of(&["names =", "name ="]) || !parser.symbol_at(1, "=") {
            spelling = spelling.named(Some(quoted_name(parser)?));
        } else if !parser.accept_one_of(&["check = true", "check = false"]) {
            return Err(parser.unexpected("the name of the generator, or its embedding,"));
        }
    }
    Ok(spelling)
}

/// A complex number as Sage prints one, such as `-0.50000? + 0.8660254?*I` or `1.7?e-3`.
pub(super) fn approximation(parser: &mut Parser) -> Result<Approximation> {
    let mut terms = vec![String::new()];
    while let Some(token) =
        parser.attempt(|parser| parser.next().filter(|t| !matches!(t, Token::Symbol(',' | ';' | ')'))))
    {
        let is_in_exponent = terms.last().is_some_and(|term| term.ends_with('e'));
        if matches!(token, Token::Symbol('+' | '-')) && !is_in_exponent {
            terms.push(String::new());
        }
        if let (Some(term), false) = (terms.last_mut(), matches!(token, Token::Symbol('?' | '*'))) {
            *term += &token.text();
        }
    }
    let number = |text: &str| {
        let value =
            if text.chars().all(|c| "+-".contains(c)) { format!("{text}1").parse() } else { text.parse() };
        let value = value.ok().filter(|value: &f64| value.is_finite());
        value.ok_or_else(|| Error::input("an embedding must be a decimal number, such as 0.5 + 0.866*I"))
    };
    let mut root = Approximation::default();
    for term in terms.iter().filter(|term| !term.is_empty()) {
        match term.strip_suffix(['I', 'i']) {
            Some(size) => root.im += number(size)?,
            None => root.re += number(term)?,
        }
    }
    Ok(root)
}
