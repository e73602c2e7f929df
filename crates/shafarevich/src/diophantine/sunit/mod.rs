//! The equation a x + b y = 1, in S-units or in two finitely generated groups.

mod problem;

use crate::element::{Coefficients, Element};
use crate::error::{Error, Result};
use crate::field::Field;
use crate::primes::PrimeSet;
use crate::run::{Event, Options, Outcome, Parameters, Session, Stage};
use problem::{Case, Domain, Problem};
use rug::Integer;
use shafarevich_backend::Element as Number;
use shafarevich_backend::matrix::Rows;
use std::sync::Arc;

/// An ordered pair with a x + b y = 1.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Solution {
    /// The value of x.
    pub x: Element,
    /// The value of y.
    pub y: Element,
}

/// The solutions of one equation.
#[derive(Clone)]
pub struct Solutions {
    field: Field,
    pairs: Vec<Solution>,
    /// `None` only if the work stopped before there were any.
    problem: Option<Arc<Problem>>,
}

impl Solutions {
    /// The solutions, ordered by the coefficients of x from the highest power down.
    pub fn as_slice(&self) -> &[Solution] {
        &self.pairs
    }

    /// The generators for x and for y that [`Solutions::exponents`] refers to: those that were given,
    /// or for S-units a generator of the roots of unity and then a basis.
    pub fn generators(&self) -> Result<[Vec<Element>; 2]> {
        let Some(problem) = &self.problem else { return Ok(Default::default()) };
        let expand = |group: &Rows| -> Result<Vec<Element>> {
            let numbers = problem
                .units
                .generators
                .combinations(group)
                .expand(problem.field(), &problem.units.primes)?;
            numbers.iter().map(|number| self.field.export(number)).collect()
        };
        Ok([expand(&problem.cosets[0].generators)?, expand(&problem.cosets[1].generators)?])
    }

    /// Exponent vectors for x and for y. If the generators are dependent, they are one choice of many.
    pub fn exponents(&self, solution: &Solution) -> Result<[Vec<i64>; 2]> {
        let stranger = || Error::input("this is not a solution of this equation");
        let problem = self.problem.as_ref().ok_or_else(stranger)?;
        let vector = |side: usize, element: &Element| {
            let exponents = problem.exponents(side, &self.field.import(element)?)?.ok_or_else(stranger)?;
            let small: Option<Vec<i64>> = exponents.iter().map(Integer::to_i64).collect();
            Ok::<_, Error>(small.ok_or(shafarevich_backend::Error::TooLarge("an exponent"))?)
        };
        Ok([vector(0, &solution.x)?, vector(1, &solution.y)?])
    }
}

impl std::fmt::Debug for Solutions {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.pairs.fmt(f)
    }
}

/// Solves a x + b y = 1 in units outside `primes`, for any nonzero a and b.
///
/// ```
/// use shafarevich::{Field, Options, s_unit_solutions};
/// let field: Field = "Q".parse()?;
/// let one = field.element("1")?;
/// let found = s_unit_solutions(&field.primes("2, 3")?, [&one, &one], &Options::default())?;
/// assert_eq!(found.complete().unwrap().value.as_slice().len(), 21);
/// # Ok::<(), shafarevich::Error>(())
/// ```
pub fn s_unit_solutions(
    primes: &PrimeSet,
    coefficients: [&Element; 2],
    options: &Options,
) -> Result<Outcome<Solutions>> {
    let parameters = format!("coefficients {}", list(coefficients));
    solve(
        Session::start(options, "sunit", primes, Parameters::Text(parameters))?,
        primes.field(),
        coefficients,
        Domain::SUnits(primes.ideals()),
    )
}

/// Solves a x + b y = 1 with x in the group that `generators[0]` generate, and y in that of
/// `generators[1]`. The generators need not be independent.
///
/// ```
/// use shafarevich::{Field, Options, subgroup_solutions};
/// let field: Field = "Q".parse()?;
/// let [one, minus_one, two, three] = ["1", "-1", "2", "3"].map(|text| field.element(text).unwrap());
/// // 3^m - 2^n = 1 holds for (m, n) = (1, 1) and (2, 3) only.
/// let found = subgroup_solutions([&one, &minus_one], [&[three], &[two]], &Options::default())?;
/// let solutions = found.complete().unwrap().value;
/// assert_eq!(solutions.exponents(&solutions.as_slice()[1])?, [[2], [3]]);
/// # Ok::<(), shafarevich::Error>(())
/// ```
pub fn subgroup_solutions(
    coefficients: [&Element; 2],
    generators: [&[Element]; 2],
    options: &Options,
) -> Result<Outcome<Solutions>> {
    let field = coefficients[0].field();
    let import = |group: &[Element]| {
        group.iter().map(|generator| nonzero(field, generator, "a generator")).collect::<Result<Vec<_>>>()
    };
    let domain = Domain::Subgroups([import(generators[0])?, import(generators[1])?]);
    let parameters = format!(
        "coefficients {}; x in <{}>; y in <{}>",
        list(coefficients),
        list(generators[0]),
        list(generators[1])
    );
    solve(
        Session::start(options, "subgroups", &field.primes("none")?, Parameters::Text(parameters))?,
        field,
        coefficients,
        domain,
    )
}

fn list<'a>(elements: impl IntoIterator<Item = &'a Element>) -> String {
    elements.into_iter().map(|element| element.in_variable("x").to_string()).collect::<Vec<_>>().join(", ")
}

fn nonzero(field: &Field, element: &Element, role: &str) -> Result<Number> {
    Some(field.import(element)?)
        .filter(|number| !number.is_zero())
        .ok_or_else(|| Error::input(format!("{role} is zero")))
}

fn solve(
    mut session: Session,
    field: &Field,
    [a, b]: [&Element; 2],
    domain: Domain,
) -> Result<Outcome<Solutions>> {
    let coefficients = [nonzero(field, a, "a coefficient")?, nonzero(field, b, "a coefficient")?];
    session.announce_discriminants(field, &[], 1);
    let problem =
        session.prepare(field, move |base| Problem::new(base, coefficients, domain).map(Arc::new))?;
    let mut found = Vec::new();
    if let Some(problem) = problem.clone() {
        session.notify(Event::Sized { rank: problem.units.rank() });
        let (cases, solve) = (problem.cases(), move |case: &Case, control: &_| problem.solve(*case, control));
        session.run_all(Stage::Equations, cases, solve, |_, pairs: Vec<[Coefficients; 2]>| {
            if found.is_empty() { found = pairs } else { found.extend(pairs) }
        })?;
    }
    // Each case is sorted already, so this only merges.
    if problem.as_ref().is_some_and(|problem| problem.cases().len() > 1) {
        found.sort();
        found.dedup();
    }
    let pairs = found.into_iter().map(|[x, y]| Solution { x: field.wrap(x), y: field.wrap(y) }).collect();
    session.finish(Solutions { field: field.clone(), pairs, problem })
}
