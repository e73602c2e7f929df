//! `table`: aligned columns for reading, and a sentence that says what was proved.

use super::rows::{Row, SortKey};
use super::{Document, Value, Verdict};
use crate::Failure;
use std::io::{self, Write};

/// A table with more rows is written as it comes, unsorted, so that memory stays bounded.
pub const MOST_SORTED: usize = 1_000_000;
/// A wider cell pushes the rest of its own row to the right, and not the whole column.
const WIDEST_COLUMN: usize = 64;
const SEPARATOR: &str = "\t";

struct Line {
    key: SortKey,
    row: String,
    is_numeric: Vec<bool>,
}

impl Line {
    fn new(row: &dyn Row) -> Self {
        let cells = row.line();
        Self {
            key: row.sort_key(),
            row: cells.iter().map(Value::to_string).collect::<Vec<_>>().join(SEPARATOR),
            is_numeric: cells.iter().map(|cell| matches!(cell, Value::Number(_))).collect(),
        }
    }
}

#[derive(Default)]
struct Table {
    headings: String,
    /// The cells of each row, joined by `SEPARATOR`.
    rows: Vec<(SortKey, String)>,
    widths: Vec<usize>,
    is_numeric: Vec<bool>,
    is_streaming: bool,
}

impl Table {
    fn measure(&mut self, row: &str) {
        for (width, cell) in self.widths.iter_mut().zip(row.split(SEPARATOR)) {
            *width = cell.chars().count().min(WIDEST_COLUMN).max(*width);
        }
    }

    fn add(&mut self, out: &mut dyn Write, line: Line) -> io::Result<()> {
        let Line { key, row, is_numeric } = line;
        if self.is_streaming {
            return self.write_row(out, &row);
        } else if self.rows.is_empty() {
            self.widths = vec![0; is_numeric.len()];
            self.is_numeric = is_numeric;
            self.measure(&self.headings.clone());
        }
        self.measure(&row);
        self.rows.push((key, row));
        self.is_streaming = self.rows.len() > MOST_SORTED;
        if self.is_streaming { self.flush(out) } else { Ok(()) }
    }

    fn flush(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if !self.rows.is_empty() {
            self.write_row(out, &self.headings)?;
        }
        std::mem::take(&mut self.rows).into_iter().try_for_each(|(_, row)| self.write_row(out, &row))
    }

    fn write_row(&self, out: &mut dyn Write, row: &str) -> io::Result<()> {
        let mut line = String::new();
        for ((cell, &width), &is_numeric) in row.split(SEPARATOR).zip(&self.widths).zip(&self.is_numeric) {
            line += &if is_numeric { format!("{cell:>width$}  ") } else { format!("{cell:<width$}  ") };
        }
        writeln!(out, "{}", line.trim_end())
    }
}

pub fn write(out: &mut dyn Write, mut document: Document, verdict: &mut Verdict) -> Result<(), Failure> {
    if let Some(section) = document.main_section() {
        let mut table = Table { headings: section.layout.headings.join(SEPARATOR), ..Table::default() };
        section.each(verdict, Line::new, |line| table.add(out, line))?;
        table.rows.sort_by(|a, b| a.0.cmp(&b.0));
        table.flush(out)?;
        if !table.widths.is_empty() {
            writeln!(out)?;
        }
    }
    if let Some(warning) = document.label_warning() {
        writeln!(out, "{warning}")?;
    }
    Ok(writeln!(out, "{}", document.summary(verdict))?)
}
