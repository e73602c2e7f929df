//! Gives each thread that calls PARI a context of its own.
//!
//! A context can only be made on a thread that PARI already knows. One owner thread therefore
//! starts the library, and then does nothing but hand out contexts.

use crate::{Error, Result, memory};
use std::cell::OnceCell;
use std::ffi::{c_int, c_void};
use std::sync::LazyLock;
use std::sync::mpsc::{Sender, channel};

unsafe extern "C" {
    fn shim_pari_start();
    fn shim_pari_context_new(share: usize) -> *mut c_void;
    fn shim_pari_context_enter(context: *mut c_void, lowest_address: *mut c_void);
    fn shim_pari_context_leave(context: *mut c_void);
    fn flint_cleanup();
    fn shim_lowest_stack_address(address: *mut *mut c_void) -> c_int;
}

/// Room left on the C stack for raising the error about deep recursion.
const STACK_MARGIN: usize = 128 << 10;

/// More than PARI allocates to start. Until it has started, it cannot report a failed allocation, and crashes.
const ROOM_TO_START: usize = 8 << 20;

/// A context that no thread has entered.
struct Fresh(*mut c_void);

// SAFETY: PARI's contexts are made on one thread to be entered on another.
unsafe impl Send for Fresh {}

struct Entered(*mut c_void);

impl Drop for Entered {
    fn drop(&mut self) {
        // SAFETY: this thread entered the context, and is ending, so makes no more calls.
        unsafe { shim_pari_context_leave(self.0) };
        // SAFETY: this frees only the thread's own caches, which would leak; live values stay valid.
        unsafe { flint_cleanup() };
    }
}

struct ContextRequest {
    stack_share: usize,
    reply: Sender<Fresh>,
}

static OWNER: LazyLock<Result<Sender<ContextRequest>>> = LazyLock::new(|| {
    let (sender, requests) = channel::<ContextRequest>();
    let serve = || {
        // On this return the channel closes, and each request fails.
        if !memory::has_room(ROOM_TO_START) {
            return;
        }
        // SAFETY: this runs once, before any other call to PARI.
        unsafe { shim_pari_start() };
        for ContextRequest { stack_share, reply } in requests {
            // SAFETY: this is the thread that started PARI.
            let _ = reply.send(Fresh(unsafe { shim_pari_context_new(stack_share) }));
        }
    };
    std::thread::Builder::new().name("pari".into()).spawn(serve).map_err(|_| Error::NoThread)?;
    Ok(sender)
});

thread_local! {
    static CONTEXT: OnceCell<Entered> = const { OnceCell::new() };
}

/// Makes sure that this thread may call PARI.
pub(super) fn enter() -> Result<()> {
    CONTEXT.with(|context| {
        if context.get().is_none() {
            let _ = context.set(request()?);
        }
        Ok(())
    })
}

fn request() -> Result<Entered> {
    crate::versions::require_matching()?;
    let (reply, received) = channel();
    let owner = OWNER.as_ref().map_err(Error::clone)?;
    owner
        .send(ContextRequest { stack_share: memory::stack_share(), reply })
        .map_err(|_| Error::OutOfMemory)?;
    let Fresh(context) = received.recv().map_err(|_| Error::OutOfMemory)?;
    if context.is_null() {
        return Err(Error::OutOfMemory);
    }
    let mut lowest = std::ptr::null_mut();
    // SAFETY: the context is fresh and this thread has none. A null limit only turns the check off.
    unsafe {
        if shim_lowest_stack_address(&mut lowest) != 0 {
            lowest = lowest.wrapping_byte_add(STACK_MARGIN);
        }
        shim_pari_context_enter(context, lowest);
    }
    Ok(Entered(context))
}
