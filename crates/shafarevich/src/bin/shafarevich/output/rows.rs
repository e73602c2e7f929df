//! What each format shows of each kind of result.

use super::Value;
use shafarevich::{Element, GaloisExtension, Isogeny, Prime};
use std::borrow::Cow;
use std::ops::Range;

pub struct ListLayout {
    /// For `csv`. Empty if the rows only refer to those of another section.
    pub columns: Cow<'static, [&'static str]>,
    /// For `table`.
    pub headings: Cow<'static, [&'static str]>,
    /// For `gp`, `sage` and `magma`: further lists, with an entry for each row.
    pub side_lists: Vec<String>,
}

impl ListLayout {
    pub const fn new(columns: &'static [&'static str], headings: &'static [&'static str]) -> Self {
        Self { columns: Cow::Borrowed(columns), headings: Cow::Borrowed(headings), side_lists: Vec::new() }
    }
}

/// Rows of a table are sorted by this: a conductor's norm, by its length and digits, and its exponents.
pub type SortKey = (usize, String, Vec<u32>);

/// A curve, with the later ones of its class that it is joined to.
pub struct Drawing {
    pub name: String,
    pub description: String,
    /// Each with the degree.
    pub neighbours: Vec<(String, u64)>,
}

pub trait Row: Sync {
    /// For `json` and `jsonl`.
    fn record(&self) -> Value;

    /// For `gp`, `sage` and `magma`.
    fn object(&self) -> Value {
        self.record()
    }

    /// Its entry in each of the [`ListLayout::side_lists`].
    fn side_entries(&self) -> Vec<Value> {
        Vec::new()
    }

    /// For `csv`.
    fn cells(&self) -> Vec<Value> {
        match self.record() {
            Value::Record(fields) => fields.into_iter().map(|(_, value)| value).collect(),
            value => vec![value],
        }
    }

    /// For `table`.
    fn line(&self) -> Vec<Value> {
        self.cells()
    }

    /// For `dot`.
    fn drawing(&self) -> Option<Drawing> {
        None
    }

    fn sort_key(&self) -> SortKey {
        SortKey::default()
    }
}

pub const J_INVARIANT: ListLayout = ListLayout::new(&["j"], &["j-invariant"]);

impl Row for Element {
    fn record(&self) -> Value {
        Value::Element(self.clone())
    }
}

pub const CLASS: ListLayout = ListLayout::new(&[], &[]);

pub struct ClassRow {
    /// Positions in the list of curves.
    pub curves: Range<usize>,
    pub isogenies: Vec<Isogeny>,
}

impl Row for ClassRow {
    fn record(&self) -> Value {
        let position = |index| Value::Position(self.curves.start + index);
        let isogeny = |isogeny: &Isogeny| {
            Value::Record(vec![
                ("from", position(isogeny.from)),
                ("to", position(isogeny.to)),
                ("degree", Value::number(isogeny.degree)),
            ])
        };
        Value::Record(vec![
            ("curves", self.object()),
            ("isogenies", Value::List(self.isogenies.iter().map(isogeny).collect())),
        ])
    }

    fn object(&self) -> Value {
        Value::List(self.curves.clone().map(Value::Position).collect())
    }
}

pub const EXTENSION: ListLayout = ListLayout::new(&["group", "polynomial"], &["group", "polynomial"]);

impl Row for GaloisExtension {
    fn record(&self) -> Value {
        let fields = ["group", "polynomial", "coefficients"].into_iter();
        Value::Record(
            fields.zip(self.cells().into_iter().chain([Value::elements(&self.polynomial)])).collect(),
        )
    }

    fn object(&self) -> Value {
        Value::Record(["group", "polynomial"].into_iter().zip(self.cells()).collect())
    }

    fn cells(&self) -> Vec<Value> {
        vec![Value::text(self.group), Value::Polynomial(self.polynomial.clone())]
    }
}

pub const PRIME: ListLayout = ListLayout::new(
    &["prime", "norm", "ramification_index", "residue_degree", "label"],
    &["prime", "norm", "e", "f", "label"],
);

pub struct PrimeRow {
    pub prime: Prime,
    pub label: String,
}

impl Row for PrimeRow {
    fn record(&self) -> Value {
        Value::Record(vec![
            ("prime", self.object()),
            ("norm", Value::Text(self.prime.norm())),
            ("ramification_index", Value::number(self.prime.ramification_index())),
            ("residue_degree", Value::number(self.prime.residue_degree())),
            ("label", Value::text(&self.label)),
        ])
    }

    fn object(&self) -> Value {
        Value::Prime(self.prime.clone())
    }
}
