//! Splits text into tokens, and maps the spellings of Python, LaTeX and Unicode to plain ones.

use super::limits;
use crate::error::{Error, Result};
use rug::Integer;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Number(Integer),
    Name(String),
    /// One of `+ - * / ^ , = ( ) [ ] { }`.
    Symbol(char),
}

impl std::fmt::Display for Token {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(value) => f.write_str(&super::quoted(&value.to_string())),
            Self::Name(name) => f.write_str(&super::quoted(name)),
            Self::Symbol(symbol) => write!(f, "'{symbol}'"),
        }
    }
}

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";

fn digit_in(digits: &str, c: char) -> Option<char> {
    char::from_digit(digits.chars().position(|digit| digit == c)? as u32, 10)
}

fn is_letter(c: char) -> bool {
    c.is_ascii_alphabetic() || ('Α'..='ω').contains(&c) && c.is_alphabetic() || c == 'ϕ'
}

pub(super) fn tokens(text: &str) -> Result<Vec<Token>> {
    if text.len() > limits::LENGTH {
        return Err(Error::input(format!("the text is longer than the limit of {} bytes", limits::LENGTH)));
    }
    let (mut tokens, mut rest) = (Vec::new(), text.chars().peekable());
    while let Some(c) = rest.next() {
        let mut run = |first: char, next: &dyn Fn(char) -> Option<char>| {
            let more = std::iter::from_fn(|| next(rest.next_if(|&c| next(c).is_some())?));
            std::iter::once(first).chain(more).collect::<String>()
        };
        let number = |digits: String| Token::Number(digits.parse().expect("ASCII digits"));
        match c {
            '0'..='9' => tokens.push(number(run(c, &|c| c.is_ascii_digit().then_some(c)))),
            _ if SUPERSCRIPTS.contains(c) => {
                if !tokens.ends_with(&[Token::Symbol('^'), Token::Symbol('-')]) {
                    tokens.push(Token::Symbol('^'));
                }
                let first = digit_in(SUPERSCRIPTS, c).unwrap_or('0');
                tokens.push(number(run(first, &|c| digit_in(SUPERSCRIPTS, c))));
            }
            '⁻' => tokens.extend([Token::Symbol('^'), Token::Symbol('-')]),
            _ if is_letter(c) => {
                let continues = |c: char| (is_letter(c) || c.is_ascii_digit() || c == '_').then_some(c);
                tokens.push(Token::Name(run(c, &|c| continues(c).or_else(|| digit_in(SUBSCRIPTS, c)))));
            }
            // A LaTeX command is read as the name that follows, and its spacing commands as nothing.
            '\\' => drop(rest.next_if(|c| ",;:! ()".contains(*c))),
            '*' if rest.next_if_eq(&'*').is_some() => tokens.push(Token::Symbol('^')),
            '+' | '-' | '*' | '/' | '^' | ',' | '=' | '(' | ')' | '[' | ']' | '{' | '}' => {
                tokens.push(Token::Symbol(c))
            }
            '−' | '–' | '‐' | '‑' => tokens.push(Token::Symbol('-')),
            '·' | '×' | '⋅' | '∗' => tokens.push(Token::Symbol('*')),
            ';' => tokens.push(Token::Symbol(',')),
            '√' => tokens.push(Token::Name("sqrt".into())),
            'ℚ' => tokens.push(Token::Name("Q".into())),
            '∅' => tokens.push(Token::Name("none".into())),
            '$' | '\u{feff}' | '\u{200b}' => {}
            _ if c.is_whitespace() => {}
            '.' => return Err(Error::input("a decimal point is not exact; write a fraction such as 1/2")),
            _ => return Err(Error::input(format!("unexpected character {c:?}"))),
        }
    }
    Ok(tokens.into_iter().filter_map(without_latex).collect())
}

fn without_latex(token: Token) -> Option<Token> {
    let Token::Name(name) = &token else { return Some(token) };
    match name.as_str() {
        "left" | "right" | "mathbb" | "mathbf" | "Bbb" => None,
        "cdot" | "times" => Some(Token::Symbol('*')),
        "dfrac" | "tfrac" => Some(Token::Name("frac".into())),
        "emptyset" | "varnothing" => Some(Token::Name("none".into())),
        _ => Some(token),
    }
}
