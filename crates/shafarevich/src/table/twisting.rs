//! The curves of one conductor, from the j-invariants that may have one.

use super::ideals::Power;
use super::setting::Setting;
use crate::curves::Curve;
use crate::curves::maker::Maker;
use crate::curves::query::TWO_DIVISION_GROUPS;
use crate::curves::twists::Twister;
use crate::element::Coefficients;
use crate::error::Result;
use crate::extensions::Group;
use crate::primes::Conductor;
use std::sync::Arc;

/// The curves are sorted. Each of `candidates` has its 2-division group, unless it is 0 or 1728.
pub(super) fn curves_with_conductor(
    setting: &Setting,
    ideal: &[Power],
    candidates: &[(Coefficients, Option<Group>)],
) -> Result<Vec<Curve>> {
    let mut curves = Vec::new();
    if candidates.is_empty() {
        return Ok(curves);
    }
    let primes = setting.ideals.primes(ideal.iter().map(|power| power.prime))?;
    let exponents: Vec<u32> = ideal.iter().map(|power| power.exponent).collect();
    let conductor = Conductor::from_ideals(&setting.base().field, &primes, &exponents)?;
    let mut twister =
        Twister::new(Arc::clone(&setting.twists), &conductor.primes().ideals(), Some(conductor.exponents()))?;
    twister.searches = !setting.has_shortcuts;
    let maker = Maker::new(Arc::new(conductor.primes().clone()), Arc::new(twister));
    for (j, group) in candidates {
        if let Some(source) = maker.source(j, *group)? {
            curves.extend(maker.curves(&source, source.candidates(), &TWO_DIVISION_GROUPS)?);
        }
    }
    curves.sort();
    Ok(curves)
}
