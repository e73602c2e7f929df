//! The state of a run directory, in every format.

use super::code::Language;
use super::json::{FORMAT_VERSION, Json};
use super::{MOST_NAMED, Value, counted, csv, program};
use crate::arguments::Format;
use shafarevich::{ListingStatus, Status};
use std::io::{self, Write};

pub fn write_status(out: &mut dyn Write, format: Format, status: &Status) -> io::Result<()> {
    let texts = |names: &[String]| Value::List(names.iter().map(Value::text).collect());
    let mut values = vec![
        ("format_version", Value::number(FORMAT_VERSION)),
        ("command", Value::text(&status.command)),
        ("field", Value::text(&status.field)),
        ("primes", Value::text(&status.primes)),
        ("parameters", Value::text(&status.parameters)),
        ("proof", Value::text(&status.proof)),
        ("done", Value::number(status.done)),
        ("left", Value::number(status.left)),
        ("unsolved", texts(&status.unsolved)),
        ("damaged", texts(&status.damaged)),
        ("finished", Value::Flag(status.is_planned && status.left == 0)),
    ];
    if let Some(listing) = &status.listing {
        values.extend([
            ("sorted", Value::Flag(listing.is_sorted)),
            ("blocks_done", Value::number(listing.done)),
            ("blocks_left", Value::number(listing.left)),
            ("blocks_damaged", texts(&listing.damaged)),
        ]);
    }
    match (format, Language::of(format)) {
        (_, Some(language)) => {
            values.iter().try_for_each(|(name, value)| language.assign(out, &format!("run_{name}"), value))
        }
        (Format::Json | Format::Jsonl, _) => {
            values.push(program::member());
            writeln!(out, "{}", Json(&Value::Record(values)))
        }
        (Format::Csv, _) => {
            csv::write_row(out, values.iter().map(|(name, _)| Value::text(name)))?;
            csv::write_row(out, values.into_iter().map(|(_, value)| value))
        }
        _ => write_prose(out, status),
    }
}

fn write_prose(out: &mut dyn Write, status: &Status) -> io::Result<()> {
    let Status { command, field, primes, parameters, proof, done, left, .. } = status;
    let parameters = if parameters.is_empty() { String::new() } else { format!(", {parameters}") };
    writeln!(out, "job:     {command}, field {field}, primes {primes}{parameters}; {proof}")?;
    if !status.is_planned {
        return writeln!(out, "No run has listed the tasks yet.");
    }
    let some = |names: &[String], count: u64| match names.len().min(MOST_NAMED) {
        0 => "0".into(),
        shown => format!(
            "{count} ({}{})",
            names[..shown].join(", "),
            if count > shown as u64 { ", ..." } else { "" }
        ),
    };
    writeln!(out, "done:    {done}\nleft:    {}", some(&status.unsolved, *left))?;
    writeln!(out, "damaged: {}", some(&status.damaged, status.damaged.len() as u64))?;
    if let Some(ListingStatus { is_sorted, done, left, damaged, .. }) = &status.listing {
        writeln!(out, "sorted:  {}", if *is_sorted { "yes" } else { "no" })?;
        write!(out, "listed:  {done} of {}", counted((done + left).into(), "block"))?;
        if !damaged.is_empty() {
            write!(out, "; damaged: {}", some(damaged, damaged.len() as u64))?;
        }
        writeln!(out)?;
    }
    if *left > 0 {
        return Ok(());
    }
    writeln!(out, "All tasks are done. The same command without --shard prints the result.")?;
    if status.listing.as_ref().is_some_and(|listing| listing.left > 0) {
        writeln!(out, "It lists the blocks that are left; with --shard it lists a share of them.")?;
    }
    Ok(())
}
