//! What each format shows of a point of a curve.

use super::Value;
use super::rows::{ListLayout, Row};
use shafarevich::Point;
use std::borrow::Cow;

/// `headings` name x and y in a table.
pub fn layout(headings: [&'static str; 2]) -> ListLayout {
    ListLayout {
        columns: Cow::Borrowed(&["x", "y"]),
        headings: headings.to_vec().into(),
        side_lists: Vec::new(),
    }
}

impl Row for Point {
    fn record(&self) -> Value {
        Value::Record(vec![("x", Value::Element(self.x.clone())), ("y", Value::Element(self.y.clone()))])
    }
}
