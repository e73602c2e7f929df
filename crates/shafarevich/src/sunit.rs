//! The equation a x + b y = 1, in S-units or in two finitely generated groups.
//!
//! The three terms a x, b y and -1 add up to zero. At the deepest place one of them is the small one,
//! and the solver is much faster when it is told which. So there are three equations, one for each
//! term; when a and b are S-units they are the same equation.

use crate::base::{Base, Trust};
use crate::element::{Coefficients, Element};
use crate::error::{Error, Result};
use crate::field::Field;
use crate::primes::PrimeSet;
use crate::run::{EquationReport, Event, Options, Outcome, Record, Session, Stage, Task};
use rayon::prelude::*;
use rug::Integer;
use shafarevich_backend::matrix::{self, Rows};
use shafarevich_backend::{Element as Number, Factored, NumberField, PrimeIdeal, SUnits};
use shafarevich_unit_equation::{Control, Coset, PairEquation};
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
        Session::start(options, "sunit", primes, parameters)?,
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
        Session::start(options, "subgroups", &field.primes("none")?, parameters)?,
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

enum Domain {
    SUnits(Vec<PrimeIdeal>),
    Subgroups([Vec<Number>; 2]),
}

fn solve(
    mut session: Session,
    field: &Field,
    [a, b]: [&Element; 2],
    domain: Domain,
) -> Result<Outcome<Solutions>> {
    let coefficients = [nonzero(field, a, "a coefficient")?, nonzero(field, b, "a coefficient")?];
    let problem =
        session.prepare(field, move |base| Problem::new(base, coefficients, domain).map(Arc::new))?;
    let mut found = Vec::new();
    if let Some(problem) = problem.clone() {
        session.notify(Event::Sized { rank: problem.units.rank() });
        let (cases, solve) = (problem.cases(), move |case: &Case, control: &_| problem.solve(*case, control));
        session.run_all(Stage::Equations, cases, solve, |_, pairs: Vec<[Coefficients; 2]>| {
            found.extend(pairs)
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

/// A part of the solutions.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Case {
    /// All of them, from those where b y is small and the symmetry between the three terms.
    Symmetric,
    /// Those where, at the deepest place, the small term is a x, b y or -1.
    Small(Term),
    /// All of them, with the lattice on one side, for groups that differ.
    Whole,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Term {
    X,
    Y,
    One,
}

impl Task for Case {
    fn key(&self) -> String {
        match self {
            Self::Symmetric | Self::Whole => "all",
            Self::Small(Term::X) => "small-x",
            Self::Small(Term::Y) => "small-y",
            Self::Small(Term::One) => "small-1",
        }
        .into()
    }
}

struct Problem {
    base: Base,
    coefficients: [Number; 2],
    /// The units outside all the primes that occur.
    units: SUnits,
    /// Where a x and b y lie.
    cosets: [Coset; 2],
    /// For S-units, the primes that occur and are not in S.
    outside: Option<Vec<PrimeIdeal>>,
}

impl Problem {
    fn new(base: Base, coefficients: [Number; 2], domain: Domain) -> Result<Self> {
        let field = base.arithmetic();
        let (mut primes, given) = match &domain {
            Domain::SUnits(primes) => (primes.clone(), Vec::new()),
            Domain::Subgroups(groups) => (Vec::new(), groups.concat()),
        };
        let inside = primes.len();
        for number in coefficients.iter().chain(&given) {
            let new: Vec<PrimeIdeal> =
                field.support(number)?.into_iter().filter(|prime| !primes.contains(prime)).collect();
            primes.extend(new);
        }
        let units = base.class_group.s_units(&primes)?.reduced()?;
        let exponents = |numbers: &[Number]| units.exponents_of(&Factored::from_elements(field, numbers)?);
        let (groups, outside) = match &domain {
            Domain::Subgroups([first, second]) => ([exponents(first)?, exponents(second)?], None),
            Domain::SUnits(_) => {
                let valuations: Rows =
                    units.valuations[..units.rank()].iter().map(|row| row[inside..].to_vec()).collect();
                let free = matrix::hermite_basis(&matrix::relations(&valuations)?)?;
                let mut group = Rows::from_iter(matrix::identity(units.rank() + 1).pop());
                group.extend(free.into_iter().map(|row| [row, vec![Integer::new()]].concat()));
                ([group.clone(), group], Some(primes[inside..].to_vec()))
            }
        };
        let mut representatives = exponents(&coefficients)?.into_iter();
        let cosets = groups.map(|generators| Coset {
            representative: representatives.next().unwrap_or_default(),
            generators,
        });
        Ok(Self { base, coefficients, units, cosets, outside })
    }

    fn field(&self) -> &NumberField {
        self.base.arithmetic()
    }

    fn cases(&self) -> Vec<Case> {
        match self.outside.as_deref() {
            None => vec![Case::Whole],
            Some([]) => vec![Case::Symmetric],
            Some(_) => [Term::X, Term::Y, Term::One].map(Case::Small).to_vec(),
        }
    }

    /// The exponents of x (side 0) or y (side 1) on its generators, if it lies in its group.
    fn exponents(&self, side: usize, value: &Number) -> Result<Option<Vec<Integer>>> {
        let own =
            self.units.exponents_of(&Factored::from_elements(self.field(), std::slice::from_ref(value))?)?;
        let mut rows = self.cosets[side].generators.clone();
        rows.push(self.units.torsion_relation());
        let mut exponents = matrix::solve(&rows, &own[0], 0)?;
        if let Some(exponents) = &mut exponents {
            exponents.pop();
            if self.outside.is_some() {
                exponents[0] = exponents[0].mod_u(self.units.torsion_order).into();
            }
        }
        Ok(exponents)
    }

    fn contains(&self, side: usize, value: &Number) -> Result<bool> {
        Ok(match &self.outside {
            Some(outside) => self.field().valuations(value, outside)?.iter().all(|&valuation| valuation == 0),
            None => self.exponents(side, value)?.is_some(),
        })
    }

    fn solve(&self, case: Case, control: &Control) -> Result<Record<Vec<[Coefficients; 2]>>> {
        let (field, [first, second]) = (self.field(), self.cosets.clone());
        let small = match case {
            Case::Small(term) => term,
            Case::Whole if first.generators.len() > second.generators.len() => Term::X,
            _ => Term::Y,
        };
        // The solver's mu = 1 - lambda is the small term. For -1, divide the equation by a x.
        let (lambda, mu) = match small {
            Term::Y => (first, second),
            Term::X => (second, first),
            Term::One => {
                let inverse: Vec<Integer> = first.representative.iter().map(|e| -e.clone()).collect();
                let representative =
                    second.representative.iter().zip(&inverse).map(|(b, a)| b.clone() + a).collect();
                (Coset { representative, ..second }, Coset { representative: inverse, ..first })
            }
        };
        let solved = PairEquation { units: &self.units, lambda, mu, deepest_only: case != Case::Whole }
            .solve(control)?;

        let complement = |value: &Number| field.sub(&1.into(), value);
        let pairs = |lambda: &Number| {
            control.proceed()?;
            let mu = complement(lambda)?;
            let terms = match (case, small) {
                (Case::Symmetric, _) => {
                    let (over_lambda, over_mu) = (field.pow(lambda, -1)?, field.pow(&mu, -1)?);
                    vec![
                        complement(&over_lambda)?,
                        complement(&over_mu)?,
                        over_lambda,
                        over_mu,
                        lambda.clone(),
                        mu,
                    ]
                }
                (_, Term::Y) => vec![lambda.clone()],
                (_, Term::X) => vec![mu],
                (_, Term::One) => vec![field.pow(&mu, -1)?],
            };
            terms.iter().filter_map(|term| self.pair(term).transpose()).collect::<Result<Vec<_>>>()
        };
        let pairs: Vec<Vec<_>> = solved.solutions.par_iter().map(pairs).collect::<Result<_>>()?;
        let mut pairs: Vec<_> = pairs.into_iter().flatten().collect();
        pairs.par_sort();
        pairs.dedup();
        Ok(Record {
            report: Some(EquationReport::new(field, &solved)),
            ..Record::new(pairs, Trust::default())
        })
    }

    /// The solution with a x = `term`, if x and y lie in their groups.
    fn pair(&self, term: &Number) -> Result<Option<[Coefficients; 2]>> {
        let (field, [a, b]) = (self.field(), &self.coefficients);
        let (x, y) = (field.div(term, a)?, field.div(&field.sub(&1.into(), term)?, b)?);
        if !(self.contains(0, &x)? && self.contains(1, &y)?) {
            return Ok(None);
        }
        Ok(Some([self.base.field.coefficients(&x)?, self.base.field.coefficients(&y)?]))
    }
}
