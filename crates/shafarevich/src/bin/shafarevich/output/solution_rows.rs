//! What each format shows of a solution of a unit equation.

use super::Value;
use super::rows::{ListLayout, Row};
use shafarevich::Solutions;
use std::borrow::Cow;

pub struct SolutionRow {
    pub solutions: &'static Solutions,
    pub position: usize,
    pub exponents: Option<[Vec<i64>; 2]>,
}

pub fn solution_layout(with_exponents: bool, [x, y]: [&'static str; 2]) -> ListLayout {
    let count = if with_exponents { 4 } else { 2 };
    let headings = [x, y, "exponents of the first", "of the second"][..count].to_vec().into();
    ListLayout {
        columns: Cow::Borrowed(&["x", "y", "x_exponents", "y_exponents"][..count]),
        headings,
        side_lists: Vec::new(),
    }
}

impl Row for SolutionRow {
    fn record(&self) -> Value {
        let solution = self.solutions.as_slice()[self.position].clone();
        let mut fields = vec![("x", Value::Element(solution.x)), ("y", Value::Element(solution.y))];
        if let Some([x, y]) = &self.exponents {
            fields.extend([("x_exponents", Value::numbers(x)), ("y_exponents", Value::numbers(y))]);
        }
        Value::Record(fields)
    }
}
