//! The `shafarevich` command: a thin layer over the library.

#![forbid(unsafe_code)]

mod arguments;
mod commands;
mod interrupt;
mod output;
mod progress;
mod terminal;
mod words;

use arguments::Arguments;
use clap::Parser;
use shafarevich::ErrorKind;
use std::env;
use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::process::Command;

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
    let _ = writeln!(
        io::stderr(),
        "{}",
        terminal::paragraph(&message.to_string(), terminal::width(io::stderr()))
    );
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

fn main() {
    restart_with_small_arenas();
    // A panic has already printed its message.
    let run = || commands::run(Arguments::parse_from(words::with_signs_kept(env::args_os())));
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
