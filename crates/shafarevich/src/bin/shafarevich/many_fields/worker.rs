//! Runs the worker of one field to its end.

use super::protocol::{self, Assignment};
use crate::Exit;
use crate::output::{NoList, Report};
use std::env;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

const POLLING_INTERVAL: Duration = Duration::from_millis(50);
/// How long a stopped worker may take to write what it found. This process needs the rest of its own ten seconds.
const PATIENCE: Duration = Duration::from_secs(4);

/// On Linux, this very program even if its file has been replaced since it started.
fn program() -> io::Result<PathBuf> {
    let running = Path::new("/proc/self/exe");
    if running.exists() { Ok(running.into()) } else { env::current_exe() }
}

/// The worker writes its part of the result to `output`. `note` gets its other lines.
pub fn run(
    assignment: &Assignment,
    output: &File,
    must_stop: impl Fn() -> bool,
    note: impl Fn(&str),
) -> io::Result<Result<Report, NoList>> {
    let mut words = env::args_os();
    let mut command = Command::new(program()?);
    command.arg0(words.next().unwrap_or_default()).args(words).env(protocol::VARIABLE, "1");
    let mut child =
        command.stdin(Stdio::piped()).stdout(output.try_clone()?).stderr(Stdio::piped()).spawn()?;
    let (mut report, mut error) = (None, None);
    let followed = follow(&mut child, assignment, &must_stop, |line| {
        if let Some(sent) = protocol::report_in(line) {
            report = Some(sent);
        } else if let Some(message) = line.strip_prefix("error: ") {
            error = Some(message.to_owned());
        } else if !line.starts_with("INCOMPLETE") {
            note(line);
        }
    });
    if followed.is_err() {
        child.kill()?;
    }
    let status = child.wait()?;
    followed?;
    let is = |exit: Exit| status.code() == Some(exit as i32);
    Ok(match (report, error) {
        (Some(report), None) if is(Exit::Complete) || is(Exit::Stopped) => Ok(report),
        (_, Some(message)) if is(Exit::BadInput) => Err(NoList::Refused(message)),
        (_, Some(message)) if !is(Exit::Stopped) => Err(NoList::Failed(message)),
        _ if must_stop() => Err(NoList::Stopped("interrupted".into())),
        _ if is(Exit::Stopped) => Err(NoList::Stopped("its time ran out before any result".into())),
        _ => Err(NoList::Failed(format!("its process ended with {status}"))),
    })
}

/// Gives `read` each line of the worker's standard error, until that is closed.
fn follow(
    child: &mut Child,
    assignment: &Assignment,
    must_stop: impl Fn() -> bool,
    mut read: impl FnMut(&str),
) -> io::Result<()> {
    let (mut input, errors) = (child.stdin.take(), child.stderr.take().expect("it is piped"));
    if let Some(input) = &mut input {
        // If the worker is gone already, its exit status says why.
        let _ = input.write_all(format!("{}\n", serde_json::json!(assignment)).as_bytes());
    }
    let (sender, lines) = channel();
    std::thread::Builder::new().spawn(move || {
        BufReader::new(errors).split(b'\n').map_while(Result::ok).try_for_each(|line| sender.send(line))
    })?;
    let mut stopped_at = None;
    loop {
        match lines.recv_timeout(POLLING_INTERVAL) {
            Ok(line) => read(&String::from_utf8_lossy(&line)),
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
            Err(RecvTimeoutError::Timeout) => {}
        }
        if must_stop() {
            drop(input.take());
            if stopped_at.get_or_insert_with(Instant::now).elapsed() >= PATIENCE {
                child.kill()?;
            }
        }
    }
}
