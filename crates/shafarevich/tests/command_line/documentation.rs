//! The `console` examples of the README and the manual print what they show.

use super::*;

/// Whether `printed` has the lines of `shown`, where `...` stands for any lines, or within a line for any text.
fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((&"...", rest)) => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        Some((line, rest)) => {
            printed.first().is_some_and(|first| fits(line, first)) && matches(rest, &printed[1..])
        }
    }
}

fn fits(shown: &str, printed: &str) -> bool {
    match shown.split_once("...") {
        Some((start, end)) => printed.strip_prefix(start).is_some_and(|rest| rest.ends_with(end)),
        None => shown == printed,
    }
}

#[test]
fn console_examples() {
    let pages = std::fs::read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let (mut count, mut wrong) = (0, Vec::new());
    for page in pages.filter(|page| page.is_file()).chain([repository().join("README.md")]) {
        let (directory, source) = (tempfile::tempdir().unwrap(), std::fs::read_to_string(&page).unwrap());
        for block in source.split("```console").skip(1).map(|rest| rest.split_once("```").unwrap().0) {
            for example in block.split("\n$ ").skip(1) {
                let (script, shown) = example.split_once('\n').unwrap_or((example, ""));
                let printed = text(&shell(&format!("({script}\n) 2>&1"), directory.path()).stdout);
                if !matches(&shown.lines().collect::<Vec<_>>(), &printed.lines().collect::<Vec<_>>()) {
                    wrong.push(format!(
                        "{}: {script}\n{}",
                        page.display(),
                        printed.chars().take(1500).collect::<String>()
                    ));
                }
                count += 1;
            }
        }
    }
    assert!(count >= 10 && wrong.is_empty(), "{}", wrong.join("\n"));
}
