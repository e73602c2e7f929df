//! Values that are costly to compute and that several threads may want at once.

use crate::error::Result;
use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// Beyond this many, the oldest are dropped and would be computed again. That bounds the memory.
const CAPACITY: usize = 4096;

type Slot<T> = Arc<OnceLock<Result<Arc<T>>>>;

/// The slots by key, and the keys from the oldest on.
type Slots<T> = (HashMap<u32, Slot<T>>, VecDeque<u32>);

pub(crate) struct Cache<T>(Mutex<Slots<T>>);

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Cache<T> {
    /// The value for `key`. One thread computes it while any others wait.
    pub fn get(&self, key: u32, compute: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
        let slot = {
            let (slots, order) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
            if !slots.contains_key(&key) {
                order.push_back(key);
                if order.len() > CAPACITY {
                    order.pop_front().map(|oldest| slots.remove(&oldest));
                }
            }
            Arc::clone(slots.entry(key).or_default())
        };
        slot.get_or_init(|| compute().map(Arc::new)).clone()
    }
}
