//! The command `points`.

use super::{Context, plain_options};
use crate::output::point_rows::layout;
use crate::output::{self, Document, Section, Value, counted};
use crate::{Exit, Failure, arguments, words};
use shafarevich::{Event, Observer, PointQuery};
use std::path::Path;
use std::sync::Arc;

/// From this many equations on, a job is worth a word before it starts.
const MANY_EQUATIONS: u64 = 64;

pub fn refuse_certificate(command: &str, certificate: Option<&Path>) -> Result<(), Failure> {
    match certificate {
        None => Ok(()),
        Some(_) => Err(Failure::Usage(format!(
            "`{command}` writes no certificate, since the checker does not know its equations; --certify still removes GRH"
        ))),
    }
}

impl Context {
    pub fn points(&self, arguments: &arguments::Points) -> Result<Exit, Failure> {
        refuse_certificate("points", arguments.certificate.as_deref())?;
        let field = self.field(&arguments.base)?;
        let primes = field.primes(&words::as_list(&arguments.primes))?;
        // A label is a computation of its own, within the same time limit.
        let mut reading = plain_options(&arguments.run)?;
        (reading.stop, reading.time_limit) = (Arc::clone(&self.interrupt.stop), self.interrupt.hand_over());
        let curve = field.weierstrass_model(&arguments.curve, &reading)?;
        let mut options = self.options(&arguments.run)?;
        options.observer = Some(self.announcing_equations());

        let mut query = PointQuery::new(curve.clone());
        query.primes = Some(primes.clone());
        query.shortcuts = !arguments.no_shortcuts;
        self.conclude(shafarevich::integral_points(&query, &options)?, |points, _| {
            let count = points.len() as u128;
            let condition = match primes.as_slice() {
                [] => "with integer coordinates".into(),
                _ => format!("with coordinates integral outside {}", output::braced(&primes)),
            };
            let ainvs = curve.ainvs().iter().cloned().map(Value::Element).collect();
            let listed = Section::new("points", layout(curve.variables()), points.into_iter().map(Ok));
            Ok(Document {
                command: "points",
                primes,
                parameters: vec![("curve", Value::Curve(ainvs))],
                counts: vec![("points".into(), count)],
                subject: format!("{} of {curve}", counted(count, "point")),
                condition,
                sections: vec![listed],
                tally: None,
            })
        })
    }

    fn announcing_equations(&self) -> Observer {
        let (progress, show) = (Arc::clone(&self.progress), self.progress.observer());
        Arc::new(move |event| {
            match event {
            Event::Planned { equations, .. } if *equations >= MANY_EQUATIONS => progress.note(format_args!(
                "note: this curve has {equations} equations; --run-dir keeps those that are solved, and --shard splits them"
            )),
            _ => show(event),
        }
        })
    }
}
