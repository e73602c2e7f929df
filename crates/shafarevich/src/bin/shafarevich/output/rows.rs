//! What each format shows of each kind of result.

use super::Value;
use shafarevich::{Curve, Element, GaloisExtension, Isogeny, Prime, PrimeSet, Solutions};
use std::borrow::Cow;
use std::ops::Range;

pub struct Layout {
    /// For `csv`. Empty if the rows only refer to those of another section.
    pub columns: Cow<'static, [&'static str]>,
    /// For `table`.
    pub headings: Cow<'static, [&'static str]>,
}

impl Layout {
    const fn new(columns: &'static [&'static str], headings: &'static [&'static str]) -> Self {
        Self { columns: Cow::Borrowed(columns), headings: Cow::Borrowed(headings) }
    }
}

/// Rows of a table are sorted by this: a conductor's norm, by its length and digits, and its exponents.
pub type SortKey = (usize, String, Vec<u32>);

pub trait Row: Sync {
    /// For `json` and `jsonl`.
    fn record(&self) -> Value;

    /// For `gp`, `sage` and `magma`.
    fn object(&self) -> Value {
        self.record()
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

    fn sort_key(&self) -> SortKey {
        SortKey::default()
    }
}

pub const J_INVARIANT: Layout = Layout::new(&["j"], &["j-invariant"]);

impl Row for Element {
    fn record(&self) -> Value {
        Value::Element(self.clone())
    }
}

pub struct CurveRow {
    pub curve: Curve,
    pub class: Option<usize>,
}

pub fn curve_layout(primes: &PrimeSet, with_classes: bool) -> Layout {
    let mut columns =
        vec!["a1", "a2", "a3", "a4", "a6", "j", "conductor_norm", "conductor_exponents", "discriminant_norm"];
    columns.extend(["two_division", "globally_minimal", "non_minimal_prime"]);
    columns.extend(with_classes.then_some("isogeny_class"));
    let mut headings =
        if primes.field().degree() == 1 { vec!["conductor", "factored"] } else { vec!["norm", "conductor"] };
    headings.extend(with_classes.then_some("class"));
    headings.extend(["[a1, a2, a3, a4, a6]", "j-invariant", ""]);
    Layout { columns: columns.into(), headings: headings.into() }
}

impl CurveRow {
    fn ainvs(&self) -> Vec<Value> {
        self.curve.ainvs().iter().cloned().map(Value::Element).collect()
    }

    fn details(&self) -> impl Iterator<Item = (&'static str, Value)> {
        let (curve, non_minimal) = (&self.curve, self.curve.non_minimal_prime());
        let details = [
            ("j", Value::Element(curve.j_invariant().clone())),
            ("conductor_norm", Value::Text(curve.conductor_norm())),
            ("conductor_exponents", Value::numbers(curve.conductor_exponents())),
            ("discriminant_norm", Value::Text(curve.discriminant_norm())),
            ("two_division", Value::text(curve.two_division())),
            ("globally_minimal", Value::Flag(non_minimal.is_none())),
            ("non_minimal_prime", non_minimal.cloned().map_or(Value::Missing, Value::Prime)),
        ];
        details.into_iter().chain(self.class.map(|class| ("isogeny_class", Value::Position(class))))
    }
}

impl Row for CurveRow {
    fn record(&self) -> Value {
        Value::Record(std::iter::once(("ainvs", self.object())).chain(self.details()).collect())
    }

    fn object(&self) -> Value {
        Value::Curve(self.ainvs())
    }

    fn cells(&self) -> Vec<Value> {
        self.ainvs().into_iter().chain(self.details().map(|(_, value)| value)).collect()
    }

    fn line(&self) -> Vec<Value> {
        let curve = &self.curve;
        let remark = curve
            .non_minimal_prime()
            .map(|prime| format!("no global minimal model; minimal except at {prime}"));
        let mut line = vec![Value::Number(curve.conductor_norm()), Value::text(curve.conductor())];
        line.extend(self.class.map(Value::number));
        line.extend([
            self.object(),
            Value::Element(curve.j_invariant().clone()),
            Value::Text(remark.unwrap_or_default()),
        ]);
        line
    }

    fn sort_key(&self) -> SortKey {
        let norm = self.curve.conductor_norm();
        (norm.len(), norm, self.curve.conductor_exponents().to_vec())
    }
}

pub const CLASS: Layout = Layout::new(&[], &[]);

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

pub struct SolutionRow {
    pub solutions: &'static Solutions,
    pub position: usize,
    pub exponents: Option<[Vec<i64>; 2]>,
}

pub fn solution_layout(with_exponents: bool, [x, y]: [&'static str; 2]) -> Layout {
    let count = if with_exponents { 4 } else { 2 };
    let headings = [x, y, "exponents of the first", "of the second"][..count].to_vec().into();
    Layout { columns: Cow::Borrowed(&["x", "y", "x_exponents", "y_exponents"][..count]), headings }
}

impl Row for SolutionRow {
    fn record(&self) -> Value {
        let solution = self.solutions.as_slice()[self.position].clone();
        let mut fields = vec![("x", Value::Element(solution.x)), ("y", Value::Element(solution.y))];
        if let Some([x, y]) = &self.exponents {
            fields.extend([("x_exponents", Value::numbers(x)), ("y_exponents", Value::numbers(y))]);
        }
        Value::Record(fields)
    }
}

pub const EXTENSION: Layout = Layout::new(&["group", "polynomial"], &["group", "polynomial"]);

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

pub const PRIME: Layout =
    Layout::new(&["prime", "norm", "ramification_index", "residue_degree"], &["prime", "norm", "e", "f"]);

impl Row for Prime {
    fn record(&self) -> Value {
        Value::Record(vec![
            ("prime", self.object()),
            ("norm", Value::Text(self.norm())),
            ("ramification_index", Value::number(self.ramification_index())),
            ("residue_degree", Value::number(self.residue_degree())),
        ])
    }

    fn object(&self) -> Value {
        Value::Prime(self.clone())
    }
}
