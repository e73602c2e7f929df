//! Limits on memory, as `ulimit -v` sets them. Stacks are only reserved, but reservations count towards such a limit.

use crate::limits::Limit;
use nix::sys::mman::{MapFlags, ProtFlags, mmap_anonymous, munmap};
use std::cell::Cell;
use std::num::NonZeroUsize;

/// A thread without a share of its own may take this fraction of the limit for PARI's stack.
const USUAL_DIVISOR: usize = 16;

thread_local! {
    static SHARE: Cell<Option<usize>> = const { Cell::new(None) };
}

/// The limit on this process, in bytes, if there is one.
pub fn limit() -> Option<usize> {
    Limit::MEMORY.iter().filter_map(|limit| usize::try_from(limit.value()?).ok()).min()
}

/// Sets how far PARI's stack may grow on this thread, if that has not called PARI yet.
pub fn set_stack_share(bytes: usize) {
    SHARE.set(Some(bytes));
}

pub(crate) fn stack_share() -> usize {
    SHARE.get().or_else(|| Some(limit()? / USUAL_DIVISOR)).unwrap_or(usize::MAX)
}

/// Whether the limit leaves room for `bytes` more just now.
pub(crate) fn has_room(bytes: usize) -> bool {
    let (Some(_), Some(length)) = (limit(), NonZeroUsize::new(bytes)) else { return true };
    let access = ProtFlags::PROT_READ | ProtFlags::PROT_WRITE;
    // SAFETY: the system chooses an unused address, and nothing refers to the mapping before it is removed.
    unsafe {
        mmap_anonymous(None, length, access, MapFlags::MAP_PRIVATE)
            .and_then(|start| munmap(start, bytes))
            .is_ok()
    }
}
