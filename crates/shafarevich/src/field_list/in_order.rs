//! Work that is done side by side, and whose results are taken in order.

use crate::error::Error;
use shafarevich_backend::limits::Limit;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::channel;

/// Deeply nested input needs a good part of this.
const STACK_SIZE: usize = 8 << 20;

/// Does `work` on each item, on up to `threads` threads. `collect` runs on this one; after its first error, no more work begins.
pub(super) fn in_order<'a, I: Sync, T: Send, E: From<Error>>(
    items: &'a [I],
    threads: usize,
    work: impl Fn(&I) -> T + Sync,
    mut collect: impl FnMut(&'a I, T) -> Result<(), E>,
) -> Result<(), E> {
    let (next, work) = (&AtomicUsize::new(0), &work);
    std::thread::scope(|scope| {
        let (sender, receiver) = channel();
        for _ in 0..threads.min(items.len()) {
            let sender = sender.clone();
            let take_items = move || {
                loop {
                    let position = next.fetch_add(1, Ordering::Relaxed);
                    let Some(item) = items.get(position) else { break };
                    if sender.send((position, work(item))).is_err() {
                        break;
                    }
                }
            };
            std::thread::Builder::new()
                .stack_size(STACK_SIZE)
                .spawn_scoped(scope, take_items)
                .map_err(|error| Error::lacking(Limit::THREADS, format!("cannot start a thread: {error}")))?;
        }
        drop(sender);
        let (mut waiting, mut taken) = (BTreeMap::new(), 0);
        for (position, result) in receiver {
            waiting.insert(position, result);
            while let Some(result) = waiting.remove(&taken) {
                collect(&items[taken], result)?;
                taken += 1;
            }
        }
        Ok(())
    })
}
