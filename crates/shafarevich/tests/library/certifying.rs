//! With `certify`, a job is solved first. A stop while it certifies leaves the list complete under GRH, and it resumes.

use shafarevich::*;
use std::path::Path;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};

/// Its Minkowski bound is 1273, so it waits to be certified.
const FIELD: &str = "x^2 - x + 1000001";

/// What a run gave.
struct Run {
    rows: Vec<String>,
    assumes_grh: bool,
    uncertified: Vec<String>,
}

type Job = fn(&Options) -> Option<Run>;

fn run<T>(outcome: Result<Outcome<T>, Error>, rows: impl FnOnce(T) -> Vec<String>) -> Option<Run> {
    let Complete { value, assumes_grh, uncertified, .. } = outcome.unwrap().complete()?;
    Some(Run { rows: rows(value), assumes_grh, uncertified })
}

fn models(list: CurveList) -> Vec<String> {
    list.curves().map(|curve| format!("{:?}", curve.unwrap().ainvs())).collect()
}

fn field(text: &str) -> Field {
    text.parse().unwrap()
}

fn of_a_conductor(options: &Options) -> Option<Run> {
    let (conductor, mut query) = (field("Q").conductor("3402071389").unwrap(), CurveQuery::default());
    query.conductor = Some(conductor.clone());
    run(curves(conductor.primes(), &query, options), models)
}

fn of_one_j(options: &Options) -> Option<Run> {
    let field = field(FIELD);
    run(curves_from_j(&field.primes("2").unwrap(), &field.element("1728").unwrap(), options), models)
}

fn of_a_table(options: &Options) -> Option<Run> {
    run(table(&field("x^2 - x - 84"), &TableQuery::up_to(4), options), |table| {
        table.classes().flat_map(|class| class.unwrap().curve_labels).collect()
    })
}

fn of_extensions(options: &Options) -> Option<Run> {
    run(extensions(&field("Q").primes("2,3,1000003").unwrap(), &[Group::S3], options), |fields| {
        fields.iter().map(|field| format!("{field:?}")).collect()
    })
}

fn of_units(options: &Options) -> Option<Run> {
    let field = field(FIELD);
    let one = field.element("1").unwrap();
    run(s_unit_solutions(&field.primes("2").unwrap(), [&one, &one], options), |solutions| {
        solutions.as_slice().iter().map(|pair| format!("{pair:?}")).collect()
    })
}

/// Options that certify, and the keys of the tasks that are then done. With `stops`, the run stops as it begins to certify.
fn certifying(directory: Option<&Path>, stops: bool) -> (Options, Arc<Mutex<Vec<String>>>) {
    let mut options = Options::default();
    (options.certify, options.run_dir) = (true, directory.map(Into::into));
    options.threads = Some(1.try_into().unwrap());
    let (stop, done) = (Arc::clone(&options.stop), Arc::new(Mutex::new(Vec::new())));
    let keys = Arc::clone(&done);
    options.observer = Some(Arc::new(move |event| match event {
        Event::Started { stage: Stage::Certifying, .. } => stop.store(stops, Ordering::Relaxed),
        Event::Finished { key, .. } => keys.lock().unwrap().push(key.clone()),
        _ => {}
    }));
    (options, done)
}

#[test]
fn a_stop_while_certifying_gives_the_whole_list_under_grh() {
    for job in [of_a_conductor as Job, of_one_j, of_a_table, of_extensions, of_units] {
        let (whole, stopped) =
            (job(&certifying(None, false).0).unwrap(), job(&certifying(None, true).0).unwrap());
        assert!(!whole.rows.is_empty() && !whole.assumes_grh && whole.uncertified.is_empty());
        assert!(
            stopped.assumes_grh && stopped.uncertified[0].contains(": interrupted, at the Minkowski bound")
        );
        assert_eq!(stopped.rows, whole.rows);
    }
}

#[test]
fn certifying_resumes_and_solves_nothing_again() {
    for job in [of_a_conductor as Job, of_a_table, of_units] {
        let directory = tempfile::tempdir().unwrap();
        let stopped = job(&certifying(Some(directory.path()), true).0).unwrap();
        assert!(stopped.assumes_grh);
        let mut left = status(directory.path()).unwrap().unsolved;
        assert_eq!(left.len(), stopped.uncertified.len());

        for _ in 0..2 {
            let (options, done) = certifying(Some(directory.path()), false);
            let resumed = job(&options).unwrap();
            assert!(!resumed.assumes_grh && resumed.rows == stopped.rows);
            let mut done = done.lock().unwrap().clone();
            done.sort();
            left.sort();
            assert_eq!(done, std::mem::take(&mut left));
        }
        assert_eq!(status(directory.path()).unwrap().left, 0);
    }
}

#[test]
fn shards_certify_their_own_fields_and_are_unfinished_until_then() {
    for job in [of_a_conductor as Job, of_a_table] {
        let directory = tempfile::tempdir().unwrap();
        for shard in ["0/2", "1/2"] {
            let mut options = certifying(Some(directory.path()), false).0;
            options.shard = Some(shard.parse().unwrap());
            assert!(job(&options).is_none());
        }
        let (options, done) = certifying(Some(directory.path()), false);
        assert!(!job(&options).unwrap().assumes_grh && done.lock().unwrap().is_empty());
    }

    let directory = tempfile::tempdir().unwrap();
    let mut options = certifying(Some(directory.path()), true).0;
    options.shard = Some("0/1".parse().unwrap());
    let outcome = extensions(&field(FIELD).primes("none").unwrap(), &[Group::C2], &options).unwrap();
    let Outcome::Incomplete(stopped) = outcome else { panic!("a shard is never complete") };
    assert!(stopped.reason == StopReason::Requested && stopped.unsolved[0].starts_with("certify-"));
}
