//! The `shafarevich` command: a thin layer over the library.

#![forbid(unsafe_code)]

mod arguments;
mod commands;
mod interrupt;
mod output;
mod progress;
mod words;

use arguments::Arguments;
use clap::Parser;
use shafarevich::ErrorKind;
use std::io::{self, Write};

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
    #[error("cannot write the result: {0}")]
    Output(#[from] io::Error),
    #[error("cannot write the certificate {}: {cause}", path.display())]
    Certificate { path: std::path::PathBuf, cause: io::Error },
}

/// Writes a line to standard error. There is nowhere to report a failure of that.
fn say(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

/// Small equations allocate millions of small numbers. This replaces `malloc` for GMP and FLINT too.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() {
    // A panic has already printed its message.
    let run = || commands::run(Arguments::parse_from(words::with_signs_kept(std::env::args_os())));
    let result = std::panic::catch_unwind(run).unwrap_or(Ok(Exit::Failure));
    let exit = result.unwrap_or_else(|failure| {
        say(format_args!("error: {failure}"));
        match failure {
            Failure::Usage(_) => Exit::BadInput,
            Failure::Library(error) if error.kind() == ErrorKind::Input => Exit::BadInput,
            Failure::Library(error) if error.kind() == ErrorKind::Stopped => Exit::Stopped,
            _ => Exit::Failure,
        }
    });
    interrupt::exit(exit)
}
