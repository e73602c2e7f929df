//! The rings and the polynomial that earlier statements have named.

use super::{Definition, FieldSpelling};
use crate::input::parser::Parser;
use rug::Rational;

/// What the statements so far have said.
#[derive(Default)]
pub(super) struct Declarations {
    /// The names of polynomial rings over Q.
    pub rings: Vec<String>,
    pub polynomial: Option<NamedPolynomial>,
    pub is_magma: bool,
}

pub(super) struct NamedPolynomial {
    pub name: String,
    pub variable: String,
    pub coefficients: Vec<Rational>,
}

impl Declarations {
    /// The polynomial that was assigned to the name that comes next.
    pub fn take_polynomial(&self, parser: &mut Parser) -> Option<FieldSpelling> {
        let known = self.polynomial.as_ref()?;
        if parser.name()? != known.name || !parser.symbol_at(0, ",)>") {
            return None;
        }
        let spelling = FieldSpelling::in_x(Definition::Polynomial(known.coefficients.clone()));
        Some(spelling.in_variable(Some(known.variable.clone())))
    }

    fn take_ring(&self, parser: &mut Parser) -> Option<()> {
        let name = parser.name()?;
        (name == "R" || self.rings.contains(&name)).then_some(())
    }

    /// The `R!` of Magma's `R![-1, -1, 1]`.
    pub fn take_coercion(&self, parser: &mut Parser) -> Option<()> {
        self.take_ring(parser).filter(|()| parser.accept('!'))
    }

    /// The `R(` of Sage's `R([-1, -1, 1])`.
    pub fn take_ring_call(&self, parser: &mut Parser) -> Option<()> {
        self.take_ring(parser).filter(|()| parser.accept('(') && parser.symbol_at(0, "["))
    }
}
