//! What has been proved about all the fields together.

use super::part::{Answer, NoList};
use crate::Exit;
use crate::output::{MOST_NAMED, Value, counted};
use itertools::Itertools;
use shafarevich::ListedField;
use std::collections::BTreeSet;

#[derive(Default)]
pub struct Totals {
    fields: usize,
    /// The fields whose list is complete, by whether it is empty.
    nonempty: usize,
    empty: usize,
    assumes_grh: bool,
    /// Each of these has the numbers of lines.
    incomplete: Vec<usize>,
    uncertified: Vec<usize>,
    /// The first of each kind, with its line.
    failure: Option<String>,
    refusal: Option<String>,
    noun: String,
    /// Two are enough to know that the fields have none in common.
    conditions: BTreeSet<String>,
}

fn lines(numbers: &[usize]) -> String {
    let more = numbers.len().saturating_sub(MOST_NAMED);
    let more = if more > 0 { format!(" and {more} more") } else { String::new() };
    let noun = if numbers.len() == 1 { "line" } else { "lines" };
    format!("{noun} {}{more}", numbers.iter().take(MOST_NAMED).join(", "))
}

impl Totals {
    pub fn add<Text>(&mut self, listed: &ListedField, answer: &Answer<Text>) {
        let line = listed.line();
        self.fields += 1;
        match answer {
            Ok((report, _)) if report.is_complete => {
                if report.counts.iter().all(|(_, count)| count == "0") {
                    self.empty += 1;
                } else {
                    self.nonempty += 1;
                }
                self.assumes_grh |= report.assumes_grh;
                self.uncertified.extend((!report.is_as_asked).then_some(line));
                self.noun.clone_from(&report.noun);
                self.conditions.extend((self.conditions.len() < 2).then(|| report.condition.clone()));
                return;
            }
            Err(NoList::Failed(message)) => {
                self.failure.get_or_insert(format!("line {line} failed: {message}"));
            }
            Err(NoList::Refused(message)) => {
                self.refusal.get_or_insert(format!("line {line} was refused: {message}"));
            }
            _ => {}
        }
        self.incomplete.push(line);
    }

    pub fn exit(&self) -> Exit {
        if self.failure.is_some() {
            Exit::Failure
        } else if self.refusal.is_some() {
            Exit::BadInput
        } else if self.incomplete.is_empty() && self.uncertified.is_empty() {
            Exit::Complete
        } else {
            Exit::Stopped
        }
    }

    pub fn verdict(&self) -> String {
        if !self.incomplete.is_empty() {
            let fields = counted(self.incomplete.len() as u128, "field");
            let cause = self.failure.as_ref().or(self.refusal.as_ref()).map(|cause| format!("; {cause}"));
            format!("INCOMPLETE for {fields}, on {}{}", lines(&self.incomplete), cause.unwrap_or_default())
        } else if !self.uncertified.is_empty() {
            format!("proved complete only assuming GRH; NOT CERTIFIED: {}", lines(&self.uncertified))
        } else if self.assumes_grh {
            "proved complete, assuming GRH".into()
        } else {
            "proved complete, without GRH".into()
        }
    }

    pub(super) fn summary(&self) -> String {
        let fields = counted(self.fields as u128, "field");
        if self.nonempty + self.empty == 0 {
            return format!("No list over {fields} is complete: {}.", self.verdict());
        }
        let condition =
            self.conditions.iter().exactly_one().map(|text| format!(" {text}")).unwrap_or_default();
        let having = |count: usize| match count {
            // Those that were stopped may have some.
            0 if self.incomplete.is_empty() => "none has".into(),
            0 => "none is known to have".into(),
            1 => "1 has".into(),
            _ => format!("{count} have"),
        };
        let mut found = format!("{} {}{condition}", having(self.nonempty), self.noun);
        if self.empty > 0 && (self.nonempty > 0 || !self.incomplete.is_empty()) {
            found += &format!(", and {} none", having(self.empty));
        }
        format!("Of {fields}, {found}: {}.", self.verdict())
    }

    pub(super) fn counts(&self) -> Value {
        let counts = [
            ("fields", self.fields),
            ("nonempty", self.nonempty),
            ("empty", self.empty),
            ("incomplete", self.incomplete.len()),
        ];
        Value::Record(counts.map(|(name, count)| (name, Value::number(count))).into())
    }

    /// The verdict in named values. `complete` is the last.
    pub(super) fn values(&self) -> [(&'static str, Value); 2] {
        let is_complete = self.incomplete.is_empty();
        [
            ("assumes_grh", Value::Flag(self.assumes_grh || !is_complete)),
            ("complete", Value::Flag(is_complete)),
        ]
    }
}
