//! Reads what users type. Their text goes through these parsers and reaches no evaluator.

mod expression;
mod field;
mod ideals;
pub(crate) mod limits;
mod polynomial;
mod tokens;

pub(crate) use field::{FieldSpelling, field};
pub(crate) use ideals::{IdealSpelling, ideal_list, ideal_product};
pub(crate) use polynomial::{Fraction, Polynomial};

use crate::error::Result;
use expression::Parser;

/// The names that may stand for the field's generator.
pub(crate) type Names<'a> = &'a [String];

/// A rational function of the generator.
pub(crate) fn element(text: &str, names: Names) -> Result<Fraction> {
    let mut parser = Parser::new(text, Some(names))?;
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
