//! Closing a set of j-invariants under 2-isogeny, on the modular curve X_0(2).
//!
//! A point h of X_0(2) is a curve with a point of order 2, and j = (h + 16)^3 / h. The isogeny takes h
//! to 4096 / h. The other points with the same j are the roots of X^2 + (h + 48) X - 4096 / h, whose
//! discriminant is (h + 16)^2 (h + 64) / h.

use crate::error::Result;
use crate::extensions::Group;
use shafarevich_backend::{Element as Number, NumberField};
use std::collections::{HashMap, HashSet};

/// One point above each of j = 0 and j = 1728.
pub(crate) const SPECIAL_POINTS: [i64; 2] = [-16, 8];

pub(crate) fn j_invariant(field: &NumberField, h: &Number) -> Result<Number> {
    Ok(field.div(&field.pow(&field.add(h, &16.into())?, 3)?, h)?)
}

/// The j-invariants that chains of rational 2-isogenies reach from `points`, theirs included, each
/// with the group of its 2-division field. For 0 and 1728, that is the group of some twist.
pub(crate) fn closure(field: &NumberField, mut points: Vec<Number>) -> Result<HashMap<Number, Group>> {
    let (mut reached, mut seen) = (HashMap::new(), HashSet::new());
    while let Some(h) = points.pop() {
        if !seen.insert(h.clone()) {
            continue;
        }
        let isogenous = field.div(&4096.into(), &h)?;
        if let std::collections::hash_map::Entry::Vacant(entry) = reached.entry(j_invariant(field, &h)?) {
            let root = field.nth_root(&field.div(&field.add(&h, &64.into())?, &h)?, 2)?;
            if let Some(root) = &root {
                let (sum, difference) =
                    (field.add(&h, &48.into())?, field.mul(&field.add(&h, &16.into())?, root)?);
                for twice in [field.add(&sum, &difference)?, field.sub(&sum, &difference)?] {
                    points.push(field.div(&twice, &(-2).into())?);
                }
            }
            entry.insert(if root.is_some() { Group::Trivial } else { Group::C2 });
        }
        points.push(isogenous);
    }
    Ok(reached)
}
