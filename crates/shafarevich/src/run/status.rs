//! What a run directory holds, and what it still lacks.

use super::store::{Lookup, Store};
use crate::error::Result;
use serde::de::IgnoredAny;
use std::path::Path;

/// The state of a run directory, for the latest command that used it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status {
    /// The command that the directory belongs to.
    pub command: String,
    /// The field's polynomial.
    pub field: String,
    /// The set of primes.
    pub primes: String,
    /// The conductor or the coefficients; empty if there are none.
    pub parameters: String,
    /// Whether GRH is assumed or class groups are certified.
    pub proof: String,
    /// Whether a run has come far enough to list its tasks. If not, the counts below are 0.
    pub is_planned: bool,
    /// The number of tasks with a sound record.
    pub done: u64,
    /// The number of tasks known to be left. Those that find fields lead to more.
    pub left: u64,
    /// The names of the tasks left, or of the first thousand.
    pub unsolved: Vec<String>,
    /// The tasks whose record is damaged. They count as left.
    pub damaged: Vec<String>,
}

/// Reads a run directory, and verifies each record in it. Nothing is written.
pub fn status(directory: &Path) -> Result<Status> {
    let store = Store::open(directory)?;
    let (job, plan, keys) = (store.job.clone(), store.plan(), store.keys()?);
    let mut status = Status {
        command: job.command,
        field: job.field,
        primes: job.primes,
        parameters: job.parameters,
        proof: job.proof,
        is_planned: plan.is_some(),
        done: 0,
        left: 0,
        unsolved: Vec::new(),
        damaged: Vec::new(),
    };
    // Returns the number of tasks that this one leads to.
    let mut visit = |key: &str| -> Result<u64> {
        match if keys.contains(key) { store.load::<IgnoredAny>(key)? } else { Lookup::Missing } {
            Lookup::Found(stored) => {
                status.done += 1;
                return Ok(stored.follow_ups);
            }
            Lookup::Damaged => status.damaged.push(key.to_owned()),
            Lookup::Missing => {}
        }
        status.left += 1;
        status.unsolved.extend((status.unsolved.len() < super::MOST_NAMED).then(|| key.to_owned()));
        Ok(0)
    };
    for key in plan.unwrap_or_default() {
        for index in 0..visit(&key)? {
            visit(&format!("{key}-{index}"))?;
        }
    }
    Ok(status)
}
