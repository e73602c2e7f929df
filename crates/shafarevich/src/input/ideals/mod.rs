//! The spellings of one ideal, of which sets of primes and conductors are made.

mod list;
mod product;

pub(crate) use list::{ListEntry, PrimeList, prime_list};
pub(crate) use product::{Factor, conductor};

use super::parser::Parser;
use super::tokens::Token;
use super::{Expression, IdealLabel, quoted};
use crate::error::{Error, Result};
use rug::Integer;

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct IdealSpelling {
    pub generators: Vec<Expression>,
    /// The norm that the text claims, which only the LMFDB's `[N, n, a]` does.
    pub norm: Option<Integer>,
    /// A standard label, which stands in place of generators.
    pub label: Option<IdealLabel>,
}

impl IdealSpelling {
    fn generated_by(generators: Vec<Expression>) -> Self {
        Self { generators, norm: None, label: None }
    }

    /// The LMFDB's `[N, n, a]`, for the ideal (n, a) of norm N, or our own `[p, a]` for gp.
    fn in_square_brackets(mut entries: Vec<Expression>) -> Result<Self> {
        match &entries[..] {
            [Expression::Number(norm), Expression::Number(_), _] => {
                let norm = Some(norm.clone());
                Ok(Self { generators: entries.split_off(1), norm, label: None })
            }
            [_] | [_, _] => Ok(Self::generated_by(entries)),
            _ => Err(Error::input("an ideal in square brackets is [norm, least integer, generator]")),
        }
    }
}

/// Starts on a text of ideals, past any `S =`, once it is known to be of no kind that we cannot read.
fn start(text: &str) -> Result<Parser> {
    if text.contains('~') {
        return Err(Error::input("gp's coordinates depend on its basis; give the ideal by its generators"));
    }
    let mut parser = Parser::new(text)?;
    for token in parser.upcoming() {
        if let (Token::Dotted(text), None) = (token, ideal_label(token)) {
            return Err(label_refusal(text));
        }
    }
    let has = |symbol| parser.upcoming().any(|token| *token == Token::Symbol(symbol));
    if has('[') && has(',') && parser.upcoming().skip_while(|token| **token != Token::Symbol(';')).count() > 1
    {
        return Err(Error::input("a matrix is not read; give each ideal by its generators"));
    }
    parser.accept_one_of(&["s =", "s :=", "n =", "n :="]);
    Ok(parser)
}

fn finish(parser: &mut Parser) -> Result<()> {
    parser.accept(';');
    parser.finish()
}

/// `norm.index`, where neither starts with a 0.
fn ideal_label(token: &Token) -> Option<IdealLabel> {
    let Token::Dotted(text) = token else { return None };
    let number = |digits: &str| {
        let is_plain = !digits.starts_with('0') && digits.bytes().all(|b| b.is_ascii_digit());
        if is_plain { digits.parse().ok() } else { None }
    };
    let (norm, index) = text.split_once('.')?;
    Some(IdealLabel { norm: number(norm)?, index: number(index)? })
}

fn label_refusal(label: &str) -> Error {
    let shown = quoted(label);
    Error::input(match label.split_once('.') {
        Some((_, index)) if index.bytes().all(|b| b.is_ascii_digit()) => {
            format!("{shown} has a decimal point, and is not the label of an ideal, such as 31.1")
        }
        _ => format!(
            "{shown} is the label of a curve, a class or a field; give the ideal itself, such as 11 or 31.1"
        ),
    })
}

impl Parser {
    /// An ideal that its own notation marks as one, if that comes next.
    fn ideal(&mut self) -> Result<Option<IdealSpelling>> {
        if let Some(label) = self.peek().and_then(ideal_label) {
            self.next();
            return Ok(Some(IdealSpelling { generators: Vec::new(), norm: None, label: Some(label) }));
        }
        let generators = if self.attempt(Self::take_ideal_word).is_some() {
            self.arguments_of_ideal()?
        } else if self.accept('[') {
            return IdealSpelling::in_square_brackets(self.list('[')?).map(Some);
        } else if let Some(opening) = self.accept_any("<") {
            self.list(opening)?
        } else if self.is_at_bracketed_ideal() && self.accept('(') {
            return self.within('(', Self::ideal);
        } else {
            return Ok(None);
        };
        Ok(Some(IdealSpelling::generated_by(generators)))
    }

    /// `Fractional ideal`, `K.ideal`, `ideal` or `idealhnf`.
    fn take_ideal_word(&mut self) -> Option<()> {
        self.take_receiver();
        let words = ["fractional ideal", "principal ideal", "fractionalideal", "ideal", "idealhnf"];
        self.accept_one_of(&words).then_some(())
    }

    /// The `K.` before one of Sage's methods.
    fn take_receiver(&mut self) {
        self.attempt(|parser| parser.name().filter(|_| parser.accept('.')));
    }

    /// The `K,` that gp's and Magma's functions take first.
    fn take_field_argument(&mut self) {
        let is_field = |name: &String| ["K", "nf", "bnf", "O", "OK", "ZK", "O_K"].contains(&name.as_str());
        self.attempt(|parser| parser.name().filter(is_field).and_then(|_| parser.accept_any(",|")));
    }

    fn arguments_of_ideal(&mut self) -> Result<Vec<Expression>> {
        let opening = self.accept_any("(<").ok_or_else(|| self.unexpected("the generators in brackets"))?;
        self.attempt(|parser| parser.name().filter(|_| parser.accept('|')));
        self.take_field_argument();
        let generators = if self.accept('[') {
            self.within(opening, |parser| parser.list('['))?
        } else {
            self.list(opening)?
        };
        self.accept_one_of(&["of integer ring", "of rational field"]);
        Ok(generators)
    }

    /// Whether `(Fractional ideal (2))` comes next, as in Sage's factorisations.
    fn is_at_bracketed_ideal(&mut self) -> bool {
        self.look_ahead(|parser| parser.accept('(') && parser.take_ideal_word().is_some())
    }
}

/// Whether an expression is more like the range `1-100` than like arithmetic.
fn is_like_a_range(parser: &mut Parser, expression: &Expression) -> Result<bool> {
    let Expression::Sum(terms) = expression else { return Ok(false) };
    let is_subtracted_number = |term: &Expression| match term {
        Expression::Negative(size) => matches!(**size, Expression::Number(_)),
        _ => false,
    };
    if matches!(terms[0], Expression::Number(_)) && terms[1..].iter().all(is_subtracted_number) {
        return Ok(true);
    }
    Ok(expression.is_rational() && parser.rational(expression, "an end of a range is a number")? < 0)
}

/// Whether the text is a range such as `1:100`, `1 to 100` or `<= 100`.
fn has_bounds(parser: &Parser) -> bool {
    let count = |text: &str| parser.upcoming().filter(|token| token.text() == text).count();
    count(":") + count("to") + count("le") + count("leq") > 0 || count("<") != count(">")
}
