//! `csv`, as in RFC 4180. Each row also carries the field and the primes, and the last one the verdict.

use super::{Document, Value, Verdict};
use crate::Failure;
use std::io::{self, Write};

/// A spreadsheet takes a cell that starts with a sign for a formula. In brackets it is text to the
/// spreadsheet, and the same element to everything else.
fn cell(value: &Value) -> String {
    let text = value.to_string();
    let text = if text.starts_with(['-', '+', '=', '@']) { format!("({text})") } else { text };
    if text.contains([',', '"', '\n']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

fn line(cells: impl IntoIterator<Item = Value>) -> String {
    cells.into_iter().map(|value| cell(&value)).collect::<Vec<_>>().join(",")
}

pub fn write_row(out: &mut dyn Write, cells: impl IntoIterator<Item = Value>) -> io::Result<()> {
    writeln!(out, "{}", line(cells))
}

pub fn write(out: &mut dyn Write, mut document: Document, verdict: &mut Verdict) -> Result<(), Failure> {
    let Some(section) = document.main_section() else { return Ok(()) };
    let (field, width) = (document.field().to_string(), section.layout.columns.len());
    let (name, question) = match document.tally {
        Some(_) => ("range", document.condition.clone()),
        None => ("primes", document.primes.to_string()),
    };
    let context = |status: &str| [&field, &question, status].map(Value::text);
    write_row(out, section.layout.columns.iter().chain(&["field", name, "status"]).map(Value::text))?;
    let so_far = if verdict.is_complete() { "" } else { "INCOMPLETE" };
    // A row is ended only when the next one comes, since the last one carries the verdict.
    let mut has_rows = false;
    section.each(
        verdict,
        |row| line(row.cells().into_iter().chain(context(""))),
        |line| match std::mem::replace(&mut has_rows, true) {
            true => write!(out, "{so_far}\n{line}"),
            false => write!(out, "{line}"),
        },
    )?;
    let status = match verdict {
        Verdict::Complete { assumes_grh: true, .. } => "complete under GRH",
        Verdict::Complete { .. } => "complete",
        Verdict::Incomplete { .. } => "INCOMPLETE",
    };
    if has_rows {
        writeln!(out, "{status}")?;
    }
    if !verdict.is_complete() {
        write_row(out, (0..width).map(|_| Value::Missing).chain(context(&verdict.to_string())))?;
    }
    Ok(())
}
