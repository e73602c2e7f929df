//! The command `thue`.

use super::Context;
use super::points::refuse_certificate;
use crate::output::thue_rows::layout;
use crate::output::{self, Document, Section, Value, counted};
use crate::{Exit, Failure, arguments, words};
use shafarevich::{Field, ThueQuery};

/// What the text of the form and an option say of one thing. They must not contradict each other.
fn agreed<T: PartialEq>(written: Option<T>, given: Option<T>, option: &str) -> Result<Option<T>, Failure> {
    match (written, given) {
        (Some(written), Some(given)) if written != given => Err(Failure::Usage(format!(
            "the equation in --form says something other than {option}; give only one"
        ))),
        (written, given) => Ok(written.or(given)),
    }
}

fn query(field: &Field, arguments: &arguments::Thue) -> Result<ThueQuery, Failure> {
    let written = field.thue_equation(&arguments.form)?;
    let rhs = arguments.rhs.as_deref().map(|text| field.element(text)).transpose()?;
    let primes = (!arguments.primes.is_empty()).then(|| field.primes(&words::as_list(&arguments.primes)));
    // A bare ± names no primes, and so agrees with any.
    let written_primes = written.primes.filter(|set| primes.is_none() || !set.as_slice().is_empty());

    let mut query = ThueQuery::new(written.form);
    query.rhs = agreed(written.rhs, rhs, "--rhs")?.unwrap_or(query.rhs);
    query.primes = agreed(written_primes, primes.transpose()?, "--primes")?;
    query.shortcuts = !arguments.no_shortcuts;
    Ok(query)
}

/// The summary's words before "over the field", and those after.
fn description(query: &ThueQuery, count: u128) -> (String, String) {
    let ThueQuery { form, rhs, .. } = query;
    let (solutions, [x, y]) = (counted(count, "solution"), form.variables());
    let remark = if form.is_homogenised() { " (the polynomial was homogenised)" } else { "" };
    let Some(primes) = &query.primes else {
        return (format!("{solutions} of {form} = {rhs}{remark}"), "in integers".into());
    };
    let powers = match primes.as_slice() {
        [] => String::new(),
        _ => format!(" times powers of {}", output::braced(primes)),
    };
    if form.field().degree() == 1 {
        let size = rhs.to_string().replace('-', "");
        let subject = format!("{solutions} of {form} = ±{size}{powers}{remark}");
        (subject, format!("in coprime integers, one of ±({x}, {y})"))
    } else {
        let subject =
            format!("{solutions} of ({form}) = ({x}, {y})^{} ({rhs}){powers}{remark}", form.degree());
        (subject, format!("as ideals, one pair for each point ({x} : {y})"))
    }
}

impl Context {
    pub fn thue(&self, arguments: &arguments::Thue) -> Result<Exit, Failure> {
        refuse_certificate("thue", arguments.certificate.as_deref())?;
        let field = self.field(&arguments.base)?;
        let query = query(&field, arguments)?;
        let outcome = shafarevich::thue_solutions(&query, &self.options(&arguments.run)?)?;
        self.conclude(outcome, |solutions, _| {
            let count = solutions.len() as u128;
            let (subject, condition) = description(&query, count);
            let parameters = vec![
                ("equation", Value::text(if query.primes.is_some() { "Thue-Mahler" } else { "Thue" })),
                ("form", Value::text(&query.form)),
                ("coefficients", Value::elements(query.form.coefficients())),
                ("homogenised", Value::Flag(query.form.is_homogenised())),
                ("rhs", Value::Element(query.rhs.clone())),
            ];
            let listed =
                Section::new("solutions", layout(query.form.variables()), solutions.into_iter().map(Ok));
            Ok(Document {
                command: "thue",
                primes: query.primes.clone().map_or_else(|| field.primes("none"), Ok)?,
                parameters,
                counts: vec![("solutions".into(), count)],
                subject,
                condition,
                sections: vec![listed],
                tally: None,
            })
        })
    }
}
