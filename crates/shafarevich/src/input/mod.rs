//! Reads what users type. Their text goes through these parsers and reaches no evaluator.
//!
//! A text is understood as its author meant it, or refused with the cause. It is never guessed at.

mod expression;
mod field;
mod ideal_label;
mod ideals;
pub(crate) mod limits;
pub(crate) mod names;
mod parser;
mod polynomial;
mod tokens;

pub(crate) use expression::Expression;
pub(crate) use field::{Approximation, Definition, FieldSpelling, check_size, field};
pub(crate) use ideal_label::IdealLabel;
pub(crate) use ideals::{Factor, IdealSpelling, ListEntry, PrimeList, conductor, prime_list};
pub(crate) use polynomial::{Calculator, Fraction, Leaf, Polynomial};

use crate::error::Result;
use parser::Parser;

pub(crate) fn element(text: &str) -> Result<Expression> {
    let mut parser = Parser::new(text)?;
    let value = parser.expression()?;
    parser.finish()?;
    Ok(value)
}

/// The user's text, cut short and on one line, to quote in a message.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown: String =
        text.trim().chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("'{shown}{}'", if text.trim().chars().nth(LONGEST).is_some() { "..." } else { "" })
}
