//! Polynomials over Q, as they are sorted, printed and stored.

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
        InVariable { coefficients: &self.0, variable }
    }
}

struct InVariable<'a> {
    coefficients: &'a [Rational],
    variable: &'a str,
}

/// Most are small integers, which print several times as fast as words.
fn write_rational(f: &mut fmt::Formatter<'_>, value: &Rational) -> fmt::Result {
    match value.numer().to_i64().filter(|_| *value.denom() == 1) {
        Some(word) => write!(f, "{word}"),
        None => write!(f, "{value}"),
    }
}

impl Display for InVariable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut is_first = true;
        for (degree, coefficient) in self.coefficients.iter().enumerate().rev().filter(|(_, c)| **c != 0) {
            let signs = if std::mem::take(&mut is_first) { ["", "-"] } else { [" + ", " - "] };
            f.write_str(signs[usize::from(*coefficient < 0)])?;
            let size = coefficient.as_abs();
            match (degree, *size == 1) {
                (0, _) => write_rational(f, &size)?,
                (_, true) => f.write_str(self.variable)?,
                (_, false) => {
                    write_rational(f, &size)?;
                    write!(f, "*{}", self.variable)?
                }
            }
            if degree > 1 {
                write!(f, "^{degree}")?;
            }
        }
        if is_first { f.write_str("0") } else { Ok(()) }
    }
}
