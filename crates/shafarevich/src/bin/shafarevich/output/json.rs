//! `json`: one object. `jsonl`: one object for each row, and a last one with everything else.

use super::rows::Row;
use super::value::{Value, separated};
use super::{Document, Verdict, program};
use crate::Failure;
use std::fmt::{self, Display};
use std::io::Write;

pub const FORMAT_VERSION: u32 = 1;

pub struct Json<'a>(pub &'a Value);

impl Display for Json<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Value::Missing => f.write_str("null"),
            Value::Flag(_) | Value::Number(_) | Value::Position(_) => self.0.fmt(f),
            Value::Text(text) if text.bytes().all(needs_no_escape) => write!(f, "\"{text}\""),
            Value::Text(text) => f.write_str(&serde_json::to_string(text).map_err(|_| fmt::Error)?),
            // A variable is made of letters and digits, so these need no escapes.
            Value::Element(_) | Value::Prime(_) | Value::Polynomial(_) => write!(f, "\"{}\"", self.0),
            Value::Curve(items) | Value::List(items) => {
                separated(f, ["[", "]"], items, |f, item| Json(item).fmt(f))
            }
            Value::Record(fields) => {
                separated(f, ["{", "}"], fields, |f, (name, item)| write!(f, "\"{name}\": {}", Json(item)))
            }
        }
    }
}

fn needs_no_escape(byte: u8) -> bool {
    byte >= b' ' && byte != b'"' && byte != b'\\'
}

pub(super) fn members(values: &[(&str, Value)]) -> Vec<String> {
    values.iter().map(|(name, value)| format!("\"{name}\": {}", Json(value))).collect()
}

/// The members that state the question.
pub(super) fn question(document: &Document) -> Vec<String> {
    let mut values = vec![
        ("format_version", Value::number(FORMAT_VERSION)),
        ("command", Value::text(document.command)),
        ("field", Value::text(document.field())),
    ];
    values.extend(document.prime_list().map(|primes| ("primes", primes)));
    [members(&values), members(&document.parameters)].concat()
}

pub(super) fn counts(document: &Document) -> String {
    let counts: Vec<String> =
        document.counts().iter().map(|(name, count)| format!("\"{name}\": {count}")).collect();
    format!("\"counts\": {{{}}}", counts.join(", "))
}

/// The members that end a result. A certificate's claim names no program, since it is checked for what it says.
fn conclusion(verdict: &Verdict) -> Vec<String> {
    [members(&[program::member()]), members(&verdict.values())].concat()
}

pub fn write(out: &mut dyn Write, document: &mut Document, verdict: &mut Verdict) -> Result<(), Failure> {
    writeln!(out, "{{\n  {},", question(document).join(",\n  "))?;
    if document.tally.is_none() {
        writeln!(out, "  {},", counts(document))?;
    }
    for section in std::mem::take(&mut document.sections) {
        write!(out, "  \"{}\": [", section.name)?;
        let mut separator = "";
        section.each(
            verdict,
            |row| Json(&row.record()).to_string(),
            |row| write!(out, "{}\n    {row}", std::mem::replace(&mut separator, ",")),
        )?;
        writeln!(out, "{}],", if separator.is_empty() { "" } else { "\n  " })?;
    }
    if document.tally.is_some() {
        writeln!(out, "  {},", counts(document))?;
    }
    Ok(writeln!(out, "  {}\n}}", conclusion(verdict).join(",\n  "))?)
}

pub fn write_lines(
    out: &mut dyn Write,
    document: &mut Document,
    verdict: &mut Verdict,
) -> Result<(), Failure> {
    if let Some(section) = document.main_section() {
        let only_column = section.layout.columns[0];
        let render = |row: &dyn Row| match row.record() {
            record @ Value::Record(_) => Json(&record).to_string(),
            value => Json(&Value::Record(vec![(only_column, value)])).to_string(),
        };
        section.each(verdict, render, |line| writeln!(out, "{line}"))?;
    }
    Ok(writeln!(
        out,
        "{{{}}}",
        [question(document), vec![counts(document)], conclusion(verdict)].concat().join(", ")
    )?)
}
