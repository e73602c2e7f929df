//! Turns the ways in which a process dies for want of memory into a message and exit status 1.
//!
//! Rust, GMP, FLINT and the C library abort when an allocation fails, and some C code uses the null pointer instead.

use crate::limits::{Limit, Named};
use crate::memory;
use nix::libc;
use nix::sys::signal::{SaFlags, SigAction, SigHandler, SigSet, Signal, sigaction};
use std::io::{Cursor, Write};

/// For a program, and not for a library: it replaces the process's handlers. It allocates nothing.
pub fn report_fatal_signals() {
    let action = SigAction::new(SigHandler::Handler(report), SaFlags::SA_ONSTACK, SigSet::empty());
    // Without a limit, a bad address is a fault of the program, and should leave a core dump.
    let signals: &[Signal] = match memory::limit() {
        Some(_) => &[Signal::SIGABRT, Signal::SIGSEGV, Signal::SIGBUS],
        None => &[Signal::SIGABRT],
    };
    for &signal in signals {
        // SAFETY: the handler only formats into its own stack and makes system calls; it takes no lock.
        let _ = unsafe { sigaction(signal, &action) };
    }
}

extern "C" fn report(_: libc::c_int) {
    let cause = match memory::limit() {
        Some(_) => "most likely out of memory",
        None => "for lack of memory or by an internal fault",
    };
    let mut line = Cursor::new([0u8; 256]);
    let _ = writeln!(line, "error: the program cannot go on, {cause}{}", Named(Limit::MEMORY));
    // SAFETY: the cursor's position is within its buffer, and both calls are allowed in a signal handler.
    unsafe {
        libc::write(libc::STDERR_FILENO, line.get_ref().as_ptr().cast(), line.position() as usize);
        libc::_exit(1)
    }
}
