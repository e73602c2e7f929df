//! Elements as users see them: polynomials in the root of their own polynomial.

use crate::Field;
use rug::Rational;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::cmp::Ordering;
use std::fmt::{self, Display};

/// The coefficients of a polynomial, constant term first. Those of an element depend on nothing but
/// the user's polynomial, so they are what is sorted, printed and stored.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Coefficients(pub Vec<Rational>);

impl Ord for Coefficients {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.iter().rev().cmp(other.0.iter().rev())
    }
}

impl PartialOrd for Coefficients {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Serialize for Coefficients {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(Rational::to_string))
    }
}

impl<'de> Deserialize<'de> for Coefficients {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let parse = |text: String| text.parse().map_err(serde::de::Error::custom);
        Vec::<String>::deserialize(deserializer)?.into_iter().map(parse).collect::<Result<_, _>>().map(Self)
    }
}

impl Coefficients {
    /// The polynomial as gp prints it.
    pub fn display<'a>(&'a self, variable: &'a str) -> impl Display + 'a {
        Polynomial { coefficients: &self.0, variable }
    }
}

struct Polynomial<'a> {
    coefficients: &'a [Rational],
    variable: &'a str,
}

impl Display for Polynomial<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut is_first = true;
        for (degree, coefficient) in self.coefficients.iter().enumerate().rev().filter(|(_, c)| **c != 0) {
            let signs = if std::mem::take(&mut is_first) { ["", "-"] } else { [" + ", " - "] };
            f.write_str(signs[usize::from(*coefficient < 0)])?;
            let size = coefficient.as_abs();
            match (degree, *size == 1) {
                (0, _) => write!(f, "{}", *size)?,
                (_, true) => f.write_str(self.variable)?,
                (_, false) => write!(f, "{}*{}", *size, self.variable)?,
            }
            if degree > 1 {
                write!(f, "^{degree}")?;
            }
        }
        if is_first { f.write_str("0") } else { Ok(()) }
    }
}

/// An element of a [`Field`]. It displays as an expanded polynomial in the field's variable.
#[derive(Clone, PartialEq, Eq)]
pub struct Element {
    pub(crate) field: Field,
    /// As many as the degree of the field.
    pub(crate) coefficients: Coefficients,
}

impl Element {
    /// The field of the element.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The coefficients of 1, x, x^2, ..., one for each degree below the field's, as in `-3/2`.
    pub fn coefficients(&self) -> Vec<String> {
        self.coefficients.0.iter().map(Rational::to_string).collect()
    }

    /// Displays the element with another name for the variable.
    pub fn in_variable<'a>(&'a self, variable: &'a str) -> impl Display + 'a {
        self.coefficients.display(variable)
    }
}

impl std::hash::Hash for Element {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.coefficients.hash(state);
    }
}

impl Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.in_variable(self.field.variable()).fmt(f)
    }
}

impl fmt::Debug for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
