//! Elements as users see them: polynomials in the root of their own polynomial.

use crate::Field;
pub(crate) use crate::coefficients::Coefficients;
use rug::Rational;
use std::fmt::{self, Display};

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
