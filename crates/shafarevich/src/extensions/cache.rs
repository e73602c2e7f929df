//! Values that are costly to compute and that several threads may want at once.

use crate::error::Result;
use parking_lot::Mutex;
use std::collections::{HashMap, VecDeque};
use std::hash::Hash;
use std::sync::{Arc, OnceLock};

/// Beyond this many, the oldest are dropped and would be computed again. That bounds the memory.
const CAPACITY: usize = 4096;

type Slot<T> = Arc<OnceLock<Result<Arc<T>>>>;

struct Slots<K, T> {
    by_key: HashMap<K, Slot<T>>,
    oldest_first: VecDeque<K>,
}

pub(crate) struct Cache<K, T>(Mutex<Slots<K, T>>);

impl<K, T> Default for Cache<K, T> {
    fn default() -> Self {
        Self(Mutex::new(Slots { by_key: HashMap::new(), oldest_first: VecDeque::new() }))
    }
}

impl<K: Clone + Eq + Hash, T> Cache<K, T> {
    /// The value for `key`. One thread computes it while any others wait.
    pub fn get(&self, key: K, compute: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
        let slot = {
            let Slots { by_key, oldest_first } = &mut *self.0.lock();
            if !by_key.contains_key(&key) {
                oldest_first.push_back(key.clone());
                if oldest_first.len() > CAPACITY {
                    oldest_first.pop_front().map(|oldest| by_key.remove(&oldest));
                }
            }
            Arc::clone(by_key.entry(key).or_default())
        };
        slot.get_or_init(|| compute().map(Arc::new)).clone()
    }
}
