//! Stopping and resuming, at moments that the test chooses.

use super::*;
use shafarevich::{ErrorKind, Event, Outcome, StopReason};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Options that request a stop once `tasks` tasks have finished.
fn stopping_after(tasks: usize) -> Options {
    let (mut options, finished) = (Options::default(), AtomicUsize::new(0));
    let stop = Arc::clone(&options.stop);
    options.observer = Some(Arc::new(move |event| {
        if matches!(event, Event::Finished { .. }) && finished.fetch_add(1, Ordering::Relaxed) + 1 == tasks {
            stop.store(true, Ordering::Relaxed);
        }
    }));
    options
}

#[test]
fn a_stopped_run_is_incomplete_and_names_what_is_left() {
    let whole = j_invariants(&curves("Q", "2, 3"));
    // There are 8 tasks that find fields, and then 12 equations.
    for tasks in [1, 8, 12, 19] {
        let outcome =
            shafarevich::curves(&primes("Q", "2, 3"), &CurveQuery::default(), &stopping_after(tasks));
        let Outcome::Incomplete(stopped) = outcome.unwrap() else { panic!("complete after {tasks} tasks") };
        assert_eq!(stopped.reason, StopReason::Requested);
        assert!(stopped.unsolved_count > 0 && stopped.unsolved.len() as u64 == stopped.unsolved_count);
        assert!(j_invariants(&stopped.found).is_subset(&whole));
    }
}

#[test]
fn a_stop_while_listing_ends_the_curves_with_an_error() {
    let options = Options::default();
    let list = shafarevich::curves(&primes("Q", "2, 3"), &CurveQuery::default(), &options)
        .unwrap()
        .complete()
        .unwrap()
        .value;
    let mut listed = list.curves();
    assert!(listed.next().unwrap().is_ok());
    options.stop.store(true, Ordering::Relaxed);
    assert_eq!(listed.last().unwrap().unwrap_err().kind(), ErrorKind::Stopped);
}

#[test]
fn a_shard_is_never_complete() {
    let (directory, mut options) = (tempfile::tempdir().unwrap(), Options::default());
    (options.run_dir, options.shard) = (Some(directory.path().into()), "0/1".parse().ok());
    let outcome = shafarevich::curves(&primes("Q", "2"), &CurveQuery::default(), &options).unwrap();
    assert!(matches!(outcome, Outcome::Incomplete(stopped) if stopped.reason == StopReason::ShardDone));
    assert_eq!(shafarevich::status(directory.path()).unwrap().left, 0);
}
