//! The `shafarevich` command: a thin layer over the library.

#![forbid(unsafe_code)]

mod arguments;
mod commands;
mod interrupt;
mod many_fields;
mod numbers;
mod output;
mod progress;
mod streams;
mod terminal;
mod words;

use arguments::Arguments;
use clap::Parser;
use shafarevich::ErrorKind;
use shafarevich_backend::limits::{Limit, Named, explained};
use signal_hook::consts::SIGXFSZ;
use std::env;
use std::io;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use streams::say;

/// The stack that the main thread usually has. Deeply nested input needs a good part of it.
const USUAL_STACK: usize = 8 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    Complete = 0,
    Failure = 1,
    BadInput = 2,
    Stopped = 3,
}

#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error(transparent)]
    Library(#[from] shafarevich::Error),
    #[error("{0}")]
    Usage(String),
    #[error("cannot start a thread, for lack of memory or of processes: {}{}", .0, Named(Limit::THREADS))]
    Threads(String),
    #[error("cannot write the result: {}", explained(.0))]
    Output(#[from] io::Error),
    #[error("cannot use a temporary file, in the run directory or else in TMPDIR: {}", explained(.0))]
    Scratch(io::Error),
    #[error("cannot start the process for a field: {}", explained(.0))]
    Worker(io::Error),
    /// It ends a command that was run only to have its arguments read.
    #[error("the arguments are sound")]
    Checked,
    #[error("INCOMPLETE, stopped before the result was written; nothing is reading the output")]
    Unread,
}

/// Small equations allocate millions of small numbers. This replaces `malloc` for GMP and FLINT too.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// mimalloc reserves a gigabyte of addresses before `main`, which under a limit can leave none for the threads. Only
/// its environment can tell it not to, so the program starts again with that. If it cannot, it goes on as it is.
fn restart_with_small_arenas() {
    const VARIABLE: &str = "MIMALLOC_ARENA_RESERVE";
    if shafarevich_backend::memory::limit().is_none() || env::var_os(VARIABLE).is_some() {
        return;
    }
    if let (Ok(program), Some(name)) = (env::current_exe(), env::args_os().next()) {
        let _ = Command::new(program).arg0(name).args(env::args_os().skip(1)).env(VARIABLE, "32MiB").exec();
    }
}

fn run() -> Result<Exit, Failure> {
    // Passing a limit on file sizes should be an error from the write, as a full disk is.
    signal_hook::flag::register(SIGXFSZ, Arc::<AtomicBool>::default())?;
    let run = || commands::run(Arguments::parse_from(words::with_signs_kept(env::args_os())));
    // A panic has already printed its message.
    std::panic::catch_unwind(run).unwrap_or(Ok(Exit::Failure))
}

/// Under a small `ulimit -s` the work moves to another thread, whose stack that does not limit.
fn run_on_a_large_stack() -> Result<Exit, Failure> {
    if Limit::Stack.value().is_none_or(|bytes| bytes >= USUAL_STACK as u64) {
        return run();
    }
    let thread = std::thread::Builder::new().stack_size(USUAL_STACK).spawn(run);
    thread.map_err(|error| Failure::Threads(error.to_string()))?.join().unwrap_or(Ok(Exit::Failure))
}

fn main() {
    shafarevich_backend::fatal::report_fatal_signals();
    restart_with_small_arenas();
    let exit = run_on_a_large_stack().unwrap_or_else(|failure| {
        say(format_args!("error: {failure}"));
        match failure {
            Failure::Usage(_) => Exit::BadInput,
            Failure::Unread => Exit::Stopped,
            Failure::Library(error) if error.kind() == ErrorKind::Input => Exit::BadInput,
            Failure::Library(error) if error.kind() == ErrorKind::Stopped => Exit::Stopped,
            _ => Exit::Failure,
        }
    });
    interrupt::exit(exit)
}
