//! What each format shows of a solution of a Thue equation.

use super::Value;
use super::rows::{ListLayout, Row};
use shafarevich::ThueSolution;
use std::borrow::Cow;

/// A table has the form's own names for x and y.
pub fn layout(variables: [&str; 2]) -> ListLayout {
    // Headings last as long as the process, which prints one such table.
    let [x, y] = variables.map(|name| &*String::leak(name.into()));
    ListLayout {
        columns: Cow::Borrowed(&["x", "y", "value"]),
        headings: vec![x, y, "value"].into(),
        side_lists: Vec::new(),
    }
}

impl Row for ThueSolution {
    fn record(&self) -> Value {
        let members = [("x", &self.x), ("y", &self.y), ("value", &self.value)];
        Value::Record(members.map(|(name, element)| (name, Value::Element(element.clone()))).into())
    }
}
