//! The generators of a multiplicative group.

use super::digits::Grouping;
use super::parser::Parser;
use super::{Expression, limits, paste, powers};
use crate::error::{Error, Result};

/// `-1,2`, or the same in brackets of any kind, as in `<-1, 2>`.
pub(crate) fn generators(text: &str) -> Result<Vec<Expression>> {
    let mut parser = powers::with_products(&Parser::new(&paste::cleaned(text, Grouping::Never)?)?);
    if parser.peek().is_none() {
        return Err(Error::input("give generators with commas between, as in -1,2; the trivial group is 1"));
    }
    let bracketed = parser.attempt(|parser| {
        let opening = parser.accept_any("([{<")?;
        parser.list(opening).ok().filter(|_| parser.peek().is_none())
    });
    if let Some(entries) = bracketed {
        return Ok(entries);
    }
    let mut entries = vec![parser.expression()?];
    while parser.accept(',') {
        entries.push(parser.expression()?);
        limits::check_entries(entries.len())?;
    }
    parser.finish()?;
    Ok(entries)
}
