//! The command `sunit`.

use super::{Context, joined};
use crate::output::solution_rows::{SolutionRow, solution_layout};
use crate::output::{self, Document, Section, Value, counted};
use crate::{Exit, Failure, arguments};
use shafarevich::Element;

impl Context {
    pub fn sunit(&self, arguments: &arguments::Sunit) -> Result<Exit, Failure> {
        let primes = self.prime_set(&arguments.setting)?;
        let [a, b] = primes.field().pair_of_elements(&arguments.coefficients)?;
        let outcome = shafarevich::s_unit_solutions(&primes, [&a, &b], &self.options(&arguments.run)?)?;
        self.conclude(outcome, |solutions, _| {
            let (count, with_exponents) = (solutions.as_slice().len(), arguments.exponents);
            let factor = |c: &Element| if c.to_string() == "1" { String::new() } else { format!("({c})*") };
            let unknowns = if primes.field().degree() > 1 && ["x", "y"].contains(&primes.field().variable()) {
                ["X", "Y"]
            } else {
                ["x", "y"]
            };
            let subject = format!(
                "{} of {}{} + {}{} = 1",
                counted(count as u128, "solution"),
                factor(&a),
                unknowns[0],
                factor(&b),
                unknowns[1]
            );
            let mut condition = format!("in units outside {}", output::braced(&primes));
            let mut parameters = vec![("coefficients", Value::elements(&[a, b]))];
            if with_exponents {
                let [generators, _] = solutions.generators()?;
                condition += &format!(", which have the generators {}", joined(&generators, ", "));
                parameters.push(("generators", Value::elements(&generators)));
            }
            // Freeing a million numbers just before the process ends would only take time.
            let solutions = &*Box::leak(Box::new(solutions));
            let listed = solutions.as_slice().iter().enumerate().map(move |(position, solution)| {
                let exponents = with_exponents.then(|| solutions.exponents(solution)).transpose()?;
                Ok(SolutionRow { solutions, position, exponents })
            });
            let sections = vec![Section::new("solutions", solution_layout(with_exponents, unknowns), listed)];
            Ok(Document {
                command: "sunit",
                primes,
                parameters,
                counts: vec![("solutions".into(), count as u128)],
                subject,
                condition,
                sections,
                tally: None,
            })
        })
    }
}
