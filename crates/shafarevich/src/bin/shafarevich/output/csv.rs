//! `csv`, as in RFC 4180. Each row also carries the field and the primes, and the last one the program and the verdict.

use super::{Document, Value, Verdict, program};
use crate::Failure;
use std::io::{self, Write};

/// A spreadsheet takes a cell that starts with a sign for a formula, unless it is an integer. In brackets it is
/// text to the spreadsheet, and the same element to everything else.
fn cell(value: &Value) -> String {
    let text = value.to_string();
    let is_formula = match text.strip_prefix('-') {
        Some(rest) => !rest.bytes().all(|byte| byte.is_ascii_digit()),
        None => text.starts_with(['+', '=', '@']),
    };
    let text = if is_formula { format!("({text})") } else { text };
    if text.contains([',', '"', '\n']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

pub fn line(cells: impl IntoIterator<Item = Value>) -> String {
    cells.into_iter().map(|value| cell(&value)).collect::<Vec<_>>().join(",")
}

pub fn write_row(out: &mut dyn Write, cells: impl IntoIterator<Item = Value>) -> io::Result<()> {
    writeln!(out, "{}", line(cells))
}

pub fn write(out: &mut dyn Write, document: &mut Document, verdict: &mut Verdict) -> Result<(), Failure> {
    let Some(section) = document.main_section() else { return Ok(()) };
    let (field, width) = (document.field().to_string(), section.layout.columns.len());
    let (name, question) = match document.tally {
        Some(_) => ("range", document.condition.clone()),
        None => ("primes", document.primes.to_string()),
    };
    let context = |program: &str, status: &str| [program, &field, &question, status].map(Value::text);
    let headings = ["program", "field", name, "status"];
    write_row(out, section.layout.columns.iter().chain(&headings).map(Value::text))?;
    let ending = line(context("", if verdict.is_complete() { "" } else { "INCOMPLETE" }));
    // A row is ended only when the next one comes, since the last one carries the verdict.
    let mut has_rows = false;
    section.each(
        verdict,
        |row| line(row.cells()),
        |cells| {
            if has_rows {
                writeln!(out, "{ending}")?;
            }
            has_rows = true;
            write!(out, "{cells},")
        },
    )?;
    let status = match verdict {
        Verdict::Complete { assumes_grh: true, .. } => "complete under GRH",
        Verdict::Complete { .. } => "complete",
        Verdict::Incomplete { .. } => "INCOMPLETE",
    };
    if has_rows {
        write_row(out, context(&program::in_words(), status))?;
    }
    if !verdict.is_complete() {
        write_row(
            out,
            (0..width).map(|_| Value::Missing).chain(context(&program::in_words(), &verdict.to_string())),
        )?;
    }
    Ok(())
}
