//! Thousands separators. A comma or a space also separates the entries of a list, so where it stands decides.

use super::paste::pattern;
use crate::error::Error;
use regex_lite::Regex;
use std::sync::LazyLock;

/// Which commas and spaces between groups of three digits are thousands separators.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grouping {
    /// None: the text is a list.
    Never,
    /// Those that no list would have, as in `5,077`: the text is one value, but its author may have meant several.
    BeforeZeros,
    /// All: the text is one number.
    Always,
}

fn runs(separator: &str) -> Regex {
    pattern(&format!("[0-9]+(?:(?:{separator})[0-9]+)+"))
}

/// These never separate entries.
static MARKED: LazyLock<Regex> = LazyLock::new(|| runs(r"_|'|’|\{,\}"));
static THINLY_SPACED: LazyLock<Regex> = LazyLock::new(|| runs("\\\\,|\u{2009}|\u{202f}"));
static WITH_COMMAS: LazyLock<Regex> = LazyLock::new(|| runs(","));
static SPACED: LazyLock<Regex> = LazyLock::new(|| runs(" |\u{a0}"));

const EXPONENT_MARKS: &str = "^⁰¹²³⁴⁵⁶⁷⁸⁹";

/// The groups of a run such as `1,234,567`, if they have the lengths of one number's.
fn groups(run: &str) -> Option<Vec<&str>> {
    let groups: Vec<&str> =
        run.split(|c: char| !c.is_ascii_digit()).filter(|group| !group.is_empty()).collect();
    let is_number =
        groups[0].len() <= 3 && !run.starts_with('0') && groups[1..].iter().all(|group| group.len() == 3);
    is_number.then_some(groups)
}

/// A run of digits that has the shape of one number.
struct Grouped {
    has_leading_zero: bool,
    is_in_brackets: bool,
    is_whole_text: bool,
}

fn join(text: &str, runs: &Regex, is_one_number: impl Fn(Grouped) -> bool) -> String {
    let (mut joined, mut position, mut depth) = (String::new(), 0, 0);
    for run in runs.find_iter(text) {
        let (between, after) = (&text[position..run.start()], &text[run.end()..]);
        depth += between.matches(['(', '[', '<']).count() as isize;
        depth -= between.matches([')', ']', '>']).count() as isize;
        joined += between;
        position = run.end();
        // Otherwise its first digits end a name or a label, or its first or last are part of a power.
        let stands_alone = !joined.ends_with(|c: char| c.is_alphabetic() || "_.".contains(c))
            && !joined.trim_end().ends_with('^')
            && !joined.trim_end().ends_with("**")
            && !after.starts_with(|c| EXPONENT_MARKS.contains(c));
        let describe = |groups: &[&str]| Grouped {
            has_leading_zero: groups.iter().any(|group| group.starts_with('0')),
            is_in_brackets: depth > 0,
            is_whole_text: after.is_empty() && ["", "-", "−"].contains(&joined.as_str()),
        };
        match groups(run.as_str()) {
            Some(groups) if stands_alone && is_one_number(describe(&groups)) => joined += &groups.concat(),
            _ => joined += run.as_str(),
        }
    }
    joined + &text[position..]
}

/// The text without its thousands separators.
pub(super) fn joined(text: &str, grouping: Grouping) -> String {
    // Among powers, a space is a product.
    let has_powers = text.contains(|c| EXPONENT_MARKS.contains(c));
    let text = join(text, &MARKED, |_| true);
    let text = join(&text, &THINLY_SPACED, |run| run.has_leading_zero || !has_powers);
    if grouping == Grouping::Never {
        return text;
    }
    let always = grouping == Grouping::Always;
    let text = join(&text, &WITH_COMMAS, |run| !run.is_in_brackets && (run.has_leading_zero || always));
    join(&text, &SPACED, |run| !run.is_in_brackets && (run.has_leading_zero || always && run.is_whole_text))
}

/// Adds advice to the refusal of a text in which a number may have been taken for a list.
pub(crate) fn with_separator_hint(text: &str, error: Error) -> Error {
    let has_groups = |runs: &Regex| runs.find_iter(text).any(|run| groups(run.as_str()).is_some());
    if error.is_nonsense()
        && !error.to_string().contains("thousands")
        && (has_groups(&WITH_COMMAS) || has_groups(&SPACED))
    {
        return Error::input(format!("{error}; for one number, leave out the thousands separators"));
    }
    error
}
