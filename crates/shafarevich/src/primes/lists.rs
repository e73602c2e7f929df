//! Lists of conductors, and of primes with their traces, as users write them.

use super::{Conductor, Prime, PrimeSet};
use crate::error::{Error, Result};
use crate::field::Field;
use crate::input::{Entries, entries, limits, prime_and_trace, quoted};
use itertools::Itertools;

impl Field {
    /// Reads a list of ideals, each as [`Field::conductor`] reads it, with commas between them.
    ///
    /// ```
    /// let field: shafarevich::Field = "x^2 - x - 1".parse()?;
    /// assert_eq!(field.conductors("31.1, 2^3, (31, x - 13)")?.len(), 3);
    /// # Ok::<(), shafarevich::Error>(())
    /// ```
    pub fn conductors(&self, text: &str) -> Result<Vec<Conductor>> {
        let in_context = |error: Error| error.within(format!("conductors {}", quoted(text)));
        let Entries { texts, as_one_entry } = entries(text).map_err(in_context)?;
        limits::check_conductors(texts.len())?;
        let list: Result<Vec<Conductor>> = texts.iter().map(|entry| self.conductor(entry)).collect();
        match (list, as_one_entry.and_then(|whole| self.conductor(&whole).ok())) {
            // Nobody lists a number twice, as the LMFDB's [31, 31, 5*w-2] would.
            (Ok(_), Some(one)) if texts.len() == 3 && !texts.iter().all_unique() => Ok(vec![one]),
            (Ok(list), Some(one)) if list.iter().any(|conductor| *conductor != one) => {
                Err(in_context(Error::input(format!(
                    "it is ambiguous, and may be a list or the one ideal {one}; write {{...}} for a list, or [[...]] for one ideal"
                ))))
            }
            (Err(_), Some(one)) => Ok(vec![one]),
            (list, _) => list,
        }
    }

    /// Reads prime ideals with a trace of Frobenius for each: `2:-2, 3:-3` over Q, or `5.1:-2, (31, x - 13):4`.
    ///
    /// ```
    /// let field: shafarevich::Field = "x^2 - x - 1".parse()?;
    /// let traces = field.traces("5.1:-2, 9.1:2")?;
    /// assert_eq!((traces[1].0.norm().as_str(), traces[1].1), ("9", 2));
    /// assert!(field.traces("11:4").is_err());
    /// # Ok::<(), shafarevich::Error>(())
    /// ```
    pub fn traces(&self, text: &str) -> Result<Vec<(Prime, i64)>> {
        let read = || {
            let texts = entries(text)?.texts;
            limits::check_given_traces(texts.len())?;
            let pair = |entry: &String| {
                let (prime, trace) = prime_and_trace(entry)?;
                Ok((self.one_prime(prime)?, trace))
            };
            texts.iter().map(pair).collect::<Result<_>>()
        };
        read().map_err(|error| error.within(format!("traces {}", quoted(text))))
    }

    fn one_prime(&self, text: &str) -> Result<Prime> {
        match self.primes(text)?.as_slice() {
            [prime] => Ok(prime.clone()),
            [] => Err(Error::input(format!("{} is no prime ideal", quoted(text)))),
            primes => {
                let labels: Vec<String> = primes.iter().map(Prime::label).collect::<Result<_>>()?;
                Err(Error::input(format!(
                    "{} stands for {} prime ideals, and a trace is at one; name it by its label: {}",
                    quoted(text),
                    primes.len(),
                    labels.iter().sorted_by_key(|label| (label.len(), *label)).join(", ")
                )))
            }
        }
    }

    /// The primes that divide any of `conductors`.
    pub fn primes_dividing(&self, conductors: &[Conductor]) -> Result<PrimeSet> {
        conductors.iter().try_for_each(|conductor| self.require_same(conductor.primes().field()))?;
        Ok(PrimeSet::union(self, conductors.iter().map(Conductor::primes)))
    }
}
