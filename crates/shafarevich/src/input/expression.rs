//! Arithmetic expressions in one variable, by recursive descent.
//!
//! ```text
//! expression = term { ("+" | "-") term }
//! term       = factor { ("*" | "/") factor | factor that starts with a name or a bracket }
//! factor     = ("+" | "-") factor | atom [ "^" factor ]
//! atom       = number | name | "(" expression ")" | "{" expression "}" | "frac" atom atom
//! ```

use super::polynomial::{Calculator, Fraction};
use super::tokens::{Token, tokens};
use super::{Names, limits, quoted};
use crate::error::{Error, Result};

pub(super) struct Parser<'a> {
    /// The tokens still to read, last first.
    rest: Vec<Token>,
    /// `None` if the first name that occurs is to be the variable.
    names: Option<Names<'a>>,
    pub variable: Option<String>,
    depth: usize,
    calculator: Calculator,
}

impl<'a> Parser<'a> {
    pub fn new(text: &str, names: Option<Names<'a>>) -> Result<Self> {
        let mut rest = tokens(text)?;
        rest.reverse();
        Ok(Self { rest, names, variable: None, depth: 0, calculator: Calculator::default() })
    }

    pub fn peek(&self) -> Option<&Token> {
        self.rest.last()
    }

    /// The tokens still to read.
    pub fn upcoming(&self) -> impl Iterator<Item = &Token> {
        self.rest.iter().rev()
    }

    pub fn next(&mut self) -> Option<Token> {
        self.rest.pop()
    }

    pub fn accept(&mut self, symbol: char) -> bool {
        self.rest.last() == Some(&Token::Symbol(symbol)) && self.rest.pop().is_some()
    }

    pub fn accept_name(&mut self, names: &[&str]) -> bool {
        matches!(self.rest.last(), Some(Token::Name(name)) if names.contains(&name.as_str()))
            && self.rest.pop().is_some()
    }

    pub fn unexpected(&self, wanted: &str) -> Error {
        Error::input(match self.peek() {
            Some(token) => format!("expected {wanted} but found {token}"),
            None => format!("expected {wanted} but the text ends"),
        })
    }

    pub fn expect(&mut self, symbol: char) -> Result<()> {
        if self.accept(symbol) { Ok(()) } else { Err(self.unexpected(&format!("'{symbol}'"))) }
    }

    pub fn finish(&self) -> Result<()> {
        if self.peek().is_none() { Ok(()) } else { Err(self.unexpected("an operator or the end")) }
    }

    /// An expression, or an equation, which is read as the difference of its sides.
    pub fn equation(&mut self) -> Result<Fraction> {
        let left = self.expression()?;
        if !self.accept('=') {
            return Ok(left);
        }
        let right = self.expression()?;
        self.calculator.add(&left, &right.negated())
    }

    pub fn expression(&mut self) -> Result<Fraction> {
        let mut sum = self.term()?;
        while matches!(self.peek(), Some(Token::Symbol('+' | '-'))) {
            let term = self.term()?;
            sum = self.calculator.add(&sum, &term)?;
        }
        Ok(sum)
    }

    /// Expressions between commas, up to the closing bracket.
    pub fn list(&mut self, closing: char) -> Result<Vec<Fraction>> {
        let mut entries = vec![self.expression()?];
        while self.accept(',') {
            if entries.len() >= limits::ENTRIES {
                return Err(Error::input(format!(
                    "a list has more than the limit of {} entries",
                    limits::ENTRIES
                )));
            }
            entries.push(self.expression()?);
        }
        self.expect(closing)?;
        Ok(entries)
    }

    fn term(&mut self) -> Result<Fraction> {
        let mut product = self.factor()?;
        loop {
            let factor = if self.accept('/') {
                self.factor()?.inverted()?
            } else if self.accept('*')
                || matches!(self.peek(), Some(Token::Name(_) | Token::Symbol('(' | '{')))
            {
                self.factor()?
            } else {
                return Ok(product);
            };
            product = self.calculator.mul(&product, &factor)?;
        }
    }

    /// Runs `read` one level deeper. All recursion goes through here.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth >= limits::NESTING {
            return Err(Error::input(format!("the nesting is deeper than the limit of {}", limits::NESTING)));
        }
        self.depth += 1;
        let value = read(self);
        self.depth -= 1;
        value
    }

    pub fn factor(&mut self) -> Result<Fraction> {
        if self.accept('-') {
            return Ok(self.nested(Self::factor)?.negated());
        } else if self.accept('+') {
            return self.nested(Self::factor);
        }
        let base = self.atom()?;
        match self.exponent()? {
            Some(exponent) => self.calculator.pow(base, exponent),
            None => Ok(base),
        }
    }

    /// The exponent, if one comes next.
    pub fn exponent(&mut self) -> Result<Option<i32>> {
        if !self.accept('^') {
            return Ok(None);
        }
        let exponent = self
            .nested(Self::factor)?
            .integer()
            .ok_or_else(|| Error::input("an exponent must be an integer"))?;
        let small = exponent.to_i32().filter(|exponent| exponent.unsigned_abs() <= limits::EXPONENT);
        small
            .map(Some)
            .ok_or_else(|| Error::input(format!("an exponent is above the limit of {}", limits::EXPONENT)))
    }

    fn atom(&mut self) -> Result<Fraction> {
        if matches!(
            self.peek(),
            None | Some(Token::Symbol(')' | '}' | '[' | ']' | ',' | '=' | '*' | '/' | '^' | '+' | '-'))
        ) {
            return Err(self.unexpected("a number, a variable or a bracket"));
        }
        match self.next() {
            Some(Token::Number(value)) => Ok(Fraction::from_polynomial(vec![value])),
            Some(Token::Name(name)) if name == "frac" => {
                let (numerator, denominator) = (self.nested(Self::atom)?, self.nested(Self::atom)?);
                self.calculator.mul(&numerator, &denominator.inverted()?)
            }
            Some(Token::Name(name)) => self.generator(name),
            bracket => {
                let inside = self.nested(Self::expression)?;
                self.expect(if bracket == Some(Token::Symbol('(')) { ')' } else { '}' })?;
                Ok(inside)
            }
        }
    }

    fn generator(&mut self, name: String) -> Result<Fraction> {
        let shown = quoted(&name);
        match (self.names, self.variable.get_or_insert_with(|| name.clone())) {
            _ if name == "sqrt" => {
                Err(Error::input("a square root is not allowed here; use the field's variable"))
            }
            (Some([]), _) => Err(Error::input(format!("{shown} is not a number, and the field is Q"))),
            (Some(names), _) if !names.contains(&name) => Err(Error::input(format!(
                "{shown} is not the field's variable, which is {}",
                quoted(&names[0])
            ))),
            (None, first) if *first != name => {
                Err(Error::input(format!("there are two variables, {} and {shown}", quoted(first))))
            }
            _ => Ok(Fraction::from_polynomial(vec![0.into(), 1.into()])),
        }
    }
}
