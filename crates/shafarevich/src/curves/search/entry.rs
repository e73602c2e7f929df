//! A j-invariant that has curves, as it is stored and listed.

use crate::element::Coefficients;
use crate::extensions::Group;
use serde::{Deserialize, Serialize};

/// Entries are ordered by j, which determines the rest.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub j: Coefficients,
    /// The group of the 2-division field; `None` for 0 and 1728, where it depends on the twist.
    #[serde(with = "group_name")]
    pub group: Option<Group>,
    pub curves: u128,
}

mod group_name {
    use crate::extensions::Group;
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

    pub fn serialize<S: Serializer>(group: &Option<Group>, serializer: S) -> Result<S::Ok, S::Error> {
        group.map(|group| group.to_string()).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Group>, D::Error> {
        Option::<String>::deserialize(deserializer)?
            .map(|name| name.parse().map_err(de::Error::custom))
            .transpose()
    }
}
