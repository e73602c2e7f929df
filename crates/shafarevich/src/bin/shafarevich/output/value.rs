//! The values that results are made of, apart from how each format spells them.

use shafarevich::{Element, Prime};
use std::fmt::{self, Display};

pub enum Value {
    Missing,
    Flag(bool),
    /// An integer, in decimal.
    Number(String),
    /// A position in another list, from 0. Languages that count from 1 add 1.
    Position(usize),
    Text(String),
    Element(Element),
    Prime(Prime),
    /// A monic polynomial over the field, constant term first.
    Polynomial(Vec<Element>),
    /// The coefficients of a Weierstrass model.
    Curve(Vec<Value>),
    List(Vec<Value>),
    Record(Vec<(&'static str, Value)>),
}

impl Value {
    pub fn text(value: impl ToString) -> Self {
        Self::Text(value.to_string())
    }

    pub fn number(value: impl Display) -> Self {
        Self::Number(value.to_string())
    }

    pub fn elements(elements: &[Element]) -> Self {
        Self::List(elements.iter().cloned().map(Self::Element).collect())
    }

    pub fn numbers<T: Display>(values: &[T]) -> Self {
        Self::List(values.iter().map(Self::number).collect())
    }
}

/// Writes `items` with `write`, between `open` and `close` and with commas between them.
pub fn separated<T>(
    f: &mut fmt::Formatter<'_>,
    [open, close]: [&str; 2],
    items: &[T],
    write: impl Fn(&mut fmt::Formatter<'_>, &T) -> fmt::Result,
) -> fmt::Result {
    f.write_str(open)?;
    for (position, item) in items.iter().enumerate() {
        f.write_str(if position == 0 { "" } else { ", " })?;
        write(f, item)?;
    }
    f.write_str(close)
}

/// A polynomial in `unknown`, with its coefficients in `variable`.
pub fn polynomial(coefficients: &[Element], unknown: &str, variable: &str) -> String {
    let mut text = String::new();
    for (degree, coefficient) in coefficients.iter().enumerate().rev() {
        let coefficient = coefficient.in_variable(variable).to_string();
        let (sign, size) = match coefficient.strip_prefix('-') {
            _ if coefficient == "0" => continue,
            _ if coefficient.contains(' ') => (" + ", format!("({coefficient})")),
            Some(size) => (" - ", size.to_owned()),
            None => (" + ", coefficient),
        };
        let power = if degree == 1 { unknown.to_owned() } else { format!("{unknown}^{degree}") };
        text += if text.is_empty() { "" } else { sign };
        text += &match (degree, size.as_str()) {
            (0, _) => size,
            (_, "1") => power,
            _ => format!("{size}*{power}"),
        };
    }
    text
}

/// As people read it, in the user's variable.
impl Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing => Ok(()),
            Self::Flag(flag) => flag.fmt(f),
            Self::Number(text) | Self::Text(text) => f.write_str(text),
            Self::Position(position) => position.fmt(f),
            Self::Element(element) => element.fmt(f),
            Self::Prime(prime) => prime.fmt(f),
            Self::Polynomial(coefficients) => {
                let variable = coefficients[0].field().variable();
                f.write_str(&polynomial(coefficients, if variable == "X" { "Y" } else { "X" }, variable))
            }
            Self::Curve(items) | Self::List(items) => separated(f, ["[", "]"], items, |f, item| item.fmt(f)),
            Self::Record(fields) => separated(f, ["[", "]"], fields, |f, (_, item)| item.fmt(f)),
        }
    }
}
