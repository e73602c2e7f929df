//! Splits text into tokens, and maps the spellings of Python, LaTeX and Unicode to plain ones.

use super::{limits, quoted};
use crate::error::{Error, Result};
use rug::Integer;
use std::iter::Peekable;
use std::str::Chars;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Number(Integer),
    Name(String),
    /// Digits with points among them: a label such as `2.2.5.1` or `11.a`, or a decimal.
    Dotted(String),
    /// Punctuation. Any quote is `'`, any ellipsis is `…`, and Magma's `:=` is `≔`.
    Symbol(char),
}

impl Token {
    pub fn text(&self) -> String {
        match self {
            Self::Number(value) => value.to_string(),
            Self::Name(text) | Self::Dotted(text) => text.clone(),
            Self::Symbol('…') => "..".into(),
            Self::Symbol('≔') => ":=".into(),
            Self::Symbol(symbol) => symbol.to_string(),
        }
    }
}

impl std::fmt::Display for Token {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&quoted(&self.text()))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Lexeme {
    pub token: Token,
    pub follows_space: bool,
}

/// What Magma prints for a variable that was given no name.
const UNNAMED_VARIABLE: &str = "$.1";

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";
const FONTS: [&str; 9] =
    ["mathbb", "mathbf", "mathrm", "mathit", "mathcal", "mathfrak", "Bbb", "Bold", "operatorname"];

fn digit_in(digits: &str, c: char) -> Option<char> {
    char::from_digit(digits.chars().position(|digit| digit == c)? as u32, 10)
}

fn is_letter(c: char) -> bool {
    c.is_ascii_alphabetic() || ('Α'..='ω').contains(&c) && c.is_alphabetic() || c == 'ϕ'
}

pub(super) fn lexemes(text: &str) -> Result<Vec<Lexeme>> {
    if text.len() > limits::LENGTH {
        return Err(Error::past_a_limit(format!(
            "the text is longer than the limit of {} bytes",
            limits::LENGTH
        )));
    }
    let mut lexer = Lexer { rest: text.chars().peekable(), lexemes: Vec::new(), follows_space: false };
    while let Some(c) = lexer.rest.next() {
        lexer.read(c)?;
    }
    Ok(without_fonts(lexer.lexemes))
}

struct Lexer<'a> {
    rest: Peekable<Chars<'a>>,
    lexemes: Vec<Lexeme>,
    follows_space: bool,
}

impl Lexer<'_> {
    fn push(&mut self, token: Token) {
        self.lexemes.push(Lexeme { token, follows_space: std::mem::take(&mut self.follows_space) });
    }

    fn symbols(&mut self, symbols: &str) {
        symbols.chars().for_each(|symbol| self.push(Token::Symbol(symbol)));
    }

    fn accept(&mut self, text: &str) -> bool {
        let mut ahead = self.rest.clone();
        let is_next = text.chars().all(|c| ahead.next() == Some(c));
        if is_next {
            self.rest = ahead;
        }
        is_next
    }

    /// The characters that come next, for as long as `translate` takes them.
    fn run(&mut self, translate: impl Fn(char) -> Option<char>) -> String {
        std::iter::from_fn(|| translate(self.rest.next_if(|&c| translate(c).is_some())?)).collect()
    }

    fn digits(&mut self) -> String {
        self.run(|c| c.is_ascii_digit().then_some(c))
    }

    fn point_follows(&self, before: impl Fn(&char) -> bool) -> bool {
        let mut ahead = self.rest.clone();
        ahead.next() == Some('.') && ahead.next().as_ref().is_some_and(before)
    }

    fn read(&mut self, c: char) -> Result<()> {
        match c {
            '0'..='9' => self.number(c),
            _ if SUPERSCRIPTS.contains(c) => self.superscript(c),
            _ if is_letter(c) => self.word(c),
            // A LaTeX command is read as the name that follows, and its spacing commands as nothing.
            '\\' => drop(self.rest.next_if(|c| ",;:! ()".contains(*c))),
            '*' if self.accept("*") => self.symbols("^"),
            ':' if self.accept("=") => self.symbols("≔"),
            '.' if self.accept("..") || self.accept(".") => self.symbols("…"),
            '$' if self.accept(".1") => self.push(Token::Name(UNNAMED_VARIABLE.into())),
            _ if "+-*/^,;=()[]{}<>.:?!|'…".contains(c) => self.push(Token::Symbol(c)),
            '≤' => self.symbols("<="),
            '≥' => self.symbols(">="),
            '⁻' => self.symbols("^-"),
            '⁺' => self.symbols("^+"),
            '−' | '–' | '‐' | '‑' => self.symbols("-"),
            '·' | '×' | '⋅' | '∗' => self.symbols("*"),
            '"' | '‘' | '’' | '“' | '”' => self.symbols("'"),
            '⟨' | '〈' => self.symbols("<"),
            '⟩' | '〉' => self.symbols(">"),
            '√' => self.push(Token::Name("sqrt".into())),
            '∛' => self.push(Token::Name("cbrt".into())),
            '∜' => {
                self.push(Token::Name("sqrt".into()));
                self.symbols("[");
                self.push(Token::Number(4.into()));
                self.symbols("]");
            }
            'ℚ' | '𝐐' => self.push(Token::Name("Q".into())),
            '∅' => self.push(Token::Name("none".into())),
            '$' | '\u{feff}' | '\u{200b}' => {}
            _ if c.is_whitespace() => self.follows_space = true,
            _ => return Err(Error::input(format!("unexpected character {c:?}"))),
        }
        Ok(())
    }

    fn number(&mut self, first: char) {
        let mut text = format!("{first}{}", self.digits());
        while self.point_follows(char::is_ascii_alphanumeric) && self.accept(".") {
            text.push('.');
            text += &self.run(|c| c.is_ascii_alphanumeric().then_some(c));
        }
        self.push(text.parse().map_or(Token::Dotted(text), Token::Number));
    }

    fn superscript(&mut self, first: char) {
        let last_two = self.lexemes.iter().rev().take(2).map(|lexeme| &lexeme.token);
        if !last_two.eq(&[Token::Symbol('-'), Token::Symbol('^')]) {
            self.symbols("^");
        }
        let first = digit_in(SUPERSCRIPTS, first).unwrap_or('0');
        let digits = format!("{first}{}", self.run(|c| digit_in(SUPERSCRIPTS, c)));
        self.push(Token::Number(digits.parse().expect("ASCII digits")));
    }

    fn word(&mut self, first: char) {
        let mut word = format!("{first}{}", self.run(|c| is_letter(c).then_some(c)));
        match word.as_str() {
            "cdot" | "times" => return self.symbols("*"),
            "dots" | "ldots" | "cdots" => return self.symbols("…"),
            "langle" => return self.symbols("<"),
            "rangle" => return self.symbols(">"),
            _ => {}
        }
        let continues = |c: char| (is_letter(c) || c.is_ascii_digit() || c == '_').then_some(c);
        word += &self.run(|c| continues(c).or_else(|| digit_in(SUBSCRIPTS, c)));
        if word.ends_with('_') {
            word += &self.braced_subscript();
        }
        // Magma's name for the generator of K.
        if word == "K" && self.point_follows(char::is_ascii_digit) && self.accept(".") {
            word = format!("K.{}", self.digits());
        }
        match word.as_str() {
            "left" | "right" => {}
            "dfrac" | "tfrac" => self.push(Token::Name("frac".into())),
            "emptyset" | "varnothing" => self.push(Token::Name("none".into())),
            _ => self.push(Token::Name(word)),
        }
    }

    /// The 7 of `\zeta_{7}`; nothing, unless the braces hold only letters and digits.
    fn braced_subscript(&mut self) -> String {
        let start = self.rest.clone();
        if self.accept("{") {
            let subscript = self.run(|c| c.is_ascii_alphanumeric().then_some(c));
            if self.accept("}") {
                return subscript;
            }
        }
        self.rest = start;
        String::new()
    }
}

/// Reads `\mathbb{Q}`, `\mathbb Q` and `{Q}` as Q.
fn without_fonts(lexemes: Vec<Lexeme>) -> Vec<Lexeme> {
    let is_font = |token: &Token| matches!(token, Token::Name(name) if FONTS.contains(&name.as_str()));
    let (mut plain, mut position) = (Vec::new(), 0);
    while let Some(first) = lexemes.get(position) {
        let ahead: Vec<&Token> = lexemes[position..].iter().take(4).map(|lexeme| &lexeme.token).collect();
        let (token, length) = match ahead[..] {
            [font, Token::Symbol('{'), name @ Token::Name(_), Token::Symbol('}')] if is_font(font) => {
                (name, 4)
            }
            [font, next, ..] if is_font(font) => (next, 2),
            [Token::Symbol('{'), q, Token::Symbol('}'), ..] if q.text() == "Q" => (q, 3),
            _ => (&first.token, 1),
        };
        plain.push(Lexeme { token: token.clone(), follows_space: first.follows_space });
        position += length;
    }
    plain
}
