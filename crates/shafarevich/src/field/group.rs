//! Reads the generators of a multiplicative group.

use super::Field;
use crate::element::Element;
use crate::error::Result;
use crate::input;

impl Field {
    /// Reads `-1,2` or `<-1, 2>`. This is for the command line, and not a stable API.
    #[doc(hidden)]
    pub fn generators(&self, text: &str) -> Result<Vec<Element>> {
        input::generators(text)
            .and_then(|entries| entries.iter().map(|entry| self.value_of(entry)).collect())
            .map_err(|error| {
                input::with_separator_hint(text, error).within(format!("group {}", input::quoted(text)))
            })
    }
}
