//! What standard error shows while a computation runs.

use crate::say;
use indicatif::{ProgressBar, ProgressStyle};
use shafarevich::{EquationReport, Event, Observer, Stage};
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// From this many equations on, or from this rank, the size of a job is worth a line.
const LARGE_RANK: usize = 12;
const LARGE_JOB: u64 = 5000;
/// From about this many digits on, class groups are slow.
const LARGE_DISCRIMINANT: u32 = 35;
/// A step whose size cannot be told beforehand gets a line once it has taken this long.
const LONG_STEP: Duration = Duration::from_secs(2);
const TEMPLATE: &str = "{msg} [{wide_bar}] {human_pos}/{human_len}, {elapsed} so far, about {eta} left";

pub struct Progress {
    /// Hidden unless standard error is a terminal.
    bar: ProgressBar,
    verbose: bool,
    quiet: bool,
}

impl Progress {
    pub fn new(verbose: bool, quiet: bool) -> Arc<Self> {
        let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::new(1) };
        bar.set_style(
            ProgressStyle::with_template(TEMPLATE).expect("a valid template").progress_chars("=> "),
        );
        Arc::new(Self { bar, verbose, quiet })
    }

    pub fn observer(self: &Arc<Self>) -> Observer {
        let progress = Arc::clone(self);
        Arc::new(move |event| progress.show(event))
    }

    pub fn note(&self, message: impl std::fmt::Display) {
        if !self.quiet {
            self.bar.suspend(|| say(message));
        }
    }

    /// Runs `work`, and shows `message` if that is slow.
    pub fn note_if_slow<T>(&self, message: &str, work: impl FnOnce() -> T) -> T {
        let (running, ended) = channel::<()>();
        std::thread::scope(|scope| {
            // Without a thread, only the note is lost.
            let _ = std::thread::Builder::new().spawn_scoped(scope, move || {
                if ended.recv_timeout(LONG_STEP) == Err(RecvTimeoutError::Timeout) {
                    self.note(message);
                }
            });
            let _running = running;
            work()
        })
    }

    pub fn start(&self, stage: &'static str, tasks: u64, done: u64) {
        self.bar.set_message(stage);
        self.bar.set_length(tasks);
        self.bar.set_position(done);
        self.bar.reset_eta();
        if !self.bar.is_hidden() {
            self.bar.enable_steady_tick(Duration::from_millis(200));
        }
    }

    pub fn finish(&self) {
        self.bar.finish_and_clear();
    }

    fn show(&self, event: &Event) {
        match event {
            Event::Planned { equations, .. } if *equations >= LARGE_JOB || self.verbose => {
                self.note(format_args!("note: this job has roughly {equations} unit equations"));
            }
            Event::Sized { rank, .. } if *rank >= LARGE_RANK || self.verbose => {
                self.note(format_args!(
                    "note: this job has rank {rank}; each unit of rank about triples the work"
                ));
            }
            Event::Discriminants { digits, .. } if *digits >= LARGE_DISCRIMINANT => {
                self.note(format_args!(
                    "note: this job needs class groups for discriminants of about {digits} digits, which may take very long"
                ));
            }
            Event::Started { stage, tasks, stored, .. } => {
                let name = match stage {
                    Stage::Preparation => "class group and units",
                    Stage::Fields => "finding fields",
                    _ => "solving equations",
                };
                self.start(name, *tasks, *stored);
            }
            Event::Finished { key, report, .. } => {
                self.bar.inc(1);
                report.iter().filter(|_| self.verbose).for_each(|report| self.note(describe(key, report)));
            }
            Event::Damaged { key, .. } => {
                self.note(format_args!("note: the record of {key} is damaged; solving it again"))
            }
            _ => {}
        }
    }
}

fn describe(key: &str, report: &EquationReport) -> String {
    let EquationReport { field, rank, first_bound, reduced_bound, cells, points, solutions, .. } = report;
    let first_bound = match first_bound.len() {
        ..7 => first_bound.clone(),
        digits => format!("{}.{}e{}", &first_bound[..1], &first_bound[1..2], digits - 1),
    };
    format!(
        "{key}: field {field}, rank {rank}, first bound {first_bound}, reduced bound {reduced_bound}, \
         cells {cells}, points {points}, solutions {solutions}"
    )
}
