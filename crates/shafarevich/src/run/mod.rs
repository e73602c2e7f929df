//! Runs independent tasks: on threads, from and into a run directory, and until told to stop.
//!
//! A [`Session`] counts every task that it was given and did not finish. Only when there is none, and
//! the job was not a shard, does it call a result complete.

mod batches;
mod job;
mod options;
mod outcome;
mod shares;
mod status;
mod store;
mod workers;

pub(crate) use batches::Batches;
pub(crate) use job::Parameters;
pub use options::{EquationReport, Event, Observer, Options, Shard, Sieve, Stage};
pub use outcome::{Complete, Incomplete, Outcome, StopReason};
pub(crate) use shares::{Slice, Workload, share};
pub use status::{Status, status};
pub(crate) use workers::Workers;

use crate::base::{Base, Trust, Used};
use crate::certificate::{Certificate, Line};
use crate::error::{Error, ErrorKind, Result};
use crate::field::Field;
use crate::primes::PrimeSet;
use job::Request;
use parking_lot::Mutex;
use rug::Integer;
use serde::Serialize;
use serde::de::DeserializeOwned;
use shafarevich_backend::PrimeIdeal;
use shafarevich_unit_equation::Control;
use std::collections::HashSet;
use std::f64::consts::LOG10_2;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use store::{Lookup, Store};

/// The most unsolved tasks that are listed by name.
const MOST_NAMED: usize = 1000;

pub(crate) trait Task: Send + 'static {
    /// A name that is the same on every machine, and that is fit to be a file's.
    fn key(&self) -> String;

    /// Whether the result needs all the ideal classes of some extension, and not only its S-units.
    fn rests_on_ideal_classes(&self) -> bool {
        false
    }
}

/// The result of one task.
pub(crate) struct Record<T> {
    pub value: T,
    pub trust: Trust,
    /// The number of tasks that this one leads to, named by its key and `-0`, `-1`, ...
    pub follow_ups: u64,
    pub report: Option<EquationReport>,
    /// Its line of the certificate, if one is being written and needs it.
    pub line: Option<Line>,
}

impl<T> Record<T> {
    pub fn new(value: T, trust: Trust) -> Self {
        Self { value, trust, follow_ups: 0, report: None, line: None }
    }
}

pub(crate) struct Session {
    pub workers: Workers,
    pub shard: Option<Shard>,
    pub certificate: Option<Certificate>,
    certify_limit: Option<u64>,
    /// Version 1 certified class groups by PARI alone, which over Q is a proof and otherwise is not.
    distrusts_version_1: bool,
    observer: Option<Observer>,
    store: Option<Arc<Store>>,
    trust: Trust,
    unsolved: Vec<String>,
    unsolved_count: u64,
}

impl Session {
    /// `command`, `primes` and `parameters` say which records of a run directory apply.
    pub fn start(
        options: &Options,
        command: &str,
        primes: &PrimeSet,
        parameters: Parameters,
    ) -> Result<Self> {
        if options.shard.is_some() && options.run_dir.is_none() {
            return Err(Error::input("a shard needs a run directory to keep its work in"));
        }
        let certify_limit = options.certify.then_some(options.certify_limit);
        let store = match &options.run_dir {
            Some(directory) => {
                Some(Store::create(directory, &Request::new(command, primes, parameters, certify_limit)?)?)
            }
            None => None,
        };
        if options.certificate.is_some() && store.as_ref().is_some_and(|store| store.format_version == 1) {
            return Err(Error::input(
                "a certificate needs a new run directory; this one has format version 1",
            ));
        }
        Ok(Self {
            certificate: options.certificate.clone(),
            workers: Workers::new(options)?,
            shard: options.shard,
            certify_limit,
            distrusts_version_1: options.certify && primes.field().degree() > 1,
            observer: options.observer.clone(),
            store: store.map(Arc::new),
            trust: Trust::default(),
            unsolved: Vec::new(),
            unsolved_count: 0,
        })
    }

    /// Whether the run directory was begun with the plan of version 1, which must then be kept to.
    pub fn keeps_plan_of_version_1(&self) -> bool {
        self.store.as_ref().is_some_and(|store| store.format_version == 1)
    }

    pub fn notify(&self, event: Event) {
        self.observer.iter().for_each(|observer| observer(&event));
    }

    /// Says how large the discriminants get in extensions of this degree that ramify only at `primes`.
    /// It counts all ramification as tame.
    pub fn announce_discriminants(&self, field: &Field, primes: &[PrimeIdeal], degree: u32) {
        let bits = |n: &Integer| n.significant_bits().saturating_sub(1);
        let ramified: u32 = primes.iter().map(|prime| bits(&prime.norm())).sum();
        let total = degree * bits(field.arithmetic().discriminant()) + (degree - 1) * ramified;
        self.notify(Event::Discriminants { digits: (f64::from(total) * LOG10_2) as u32 + 1 });
    }

    /// Computes the base field's class group, and then runs `work`. `None` if stopped.
    pub fn prepare<T: Send + 'static>(
        &mut self,
        field: &Field,
        work: impl FnOnce(Base) -> Result<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.notify(Event::Started { stage: Stage::Preparation, tasks: 1, stored: 0 });
        let (field, certify_limit) = (field.clone(), self.certify_limit);
        let prepared = self.step("preparation", move || {
            let base = Base::new(&field, certify_limit)?;
            Ok((base.trust(&base.class_group, Used::Classes)?, work(base)?))
        })?;
        Ok(prepared.map(|(trust, value)| {
            self.trust.include(&trust);
            value
        }))
    }

    /// Runs work that is not stored. `None` if stopped, and then `name` counts as unsolved.
    pub fn step<T: Send + 'static>(
        &mut self,
        name: &str,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<Option<T>> {
        match self.workers.offload(|_| work()) {
            Err(error) if error.kind() == ErrorKind::Stopped => {
                self.leave_unsolved(1, std::iter::once(name.to_owned()));
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    /// Notes the first tasks of the whole job in the run directory.
    pub fn save_plan(&self, keys: impl Iterator<Item = String>) -> Result<()> {
        self.store.as_ref().map_or(Ok(()), |store| store.save_plan(keys.collect()))
    }

    /// Runs this shard's share of a job that is just `tasks`, which cost about the same.
    pub fn run_all<K: Task + Clone, T: Serialize + DeserializeOwned + Send + 'static>(
        &mut self,
        stage: Stage,
        tasks: Vec<K>,
        solve: impl Fn(&K, &Control) -> Result<Record<T>> + Send + Sync + 'static,
        mut collect: impl FnMut(K, T),
    ) -> Result<()> {
        self.save_plan(tasks.iter().map(Task::key))?;
        let Shard { index, count } = self.shard.unwrap_or(Shard { index: 0, count: 1 });
        let share = tasks.into_iter().skip(index as usize).step_by(count as usize);
        self.run(stage, share.len() as u64, share, solve, |task, value, _| collect(task, value))
    }

    /// Gives `collect` the value and the number of follow-ups of each of the `count` tasks, in no
    /// particular order. Those that a stop leaves undone are noted.
    pub fn run<K: Task, T: Serialize + DeserializeOwned + Send + 'static>(
        &mut self,
        stage: Stage,
        count: u64,
        tasks: impl Iterator<Item = K> + Clone + Send + 'static,
        solve: impl Fn(&K, &Control) -> Result<Record<T>> + Send + Sync + 'static,
        mut collect: impl FnMut(K, T, u64),
    ) -> Result<()> {
        let mut done = self.load_stored(tasks.clone(), &mut collect)?;
        self.notify(Event::Started { stage, tasks: count, stored: done.len() as u64 });
        let stored = done.clone();
        let results = self.dispatch(tasks.clone().filter(move |task| !stored.contains(&task.key())), solve);

        let mut first_failure = None;
        while let Ok(Some((task, result))) = self.workers.receive_one_of_many(&results, done.len()) {
            let key = task.key();
            match result {
                Ok(Record { value, trust, follow_ups, report, line }) => {
                    self.add_to_certificate(&key, line).inspect_err(|_| self.workers.abandon())?;
                    self.trust.include(&trust);
                    collect(task, value, follow_ups);
                    done.insert(key.clone());
                    self.notify(Event::Finished { key, report });
                }
                Err(error) if error.kind() == ErrorKind::Stopped => {}
                Err(error) => {
                    // While finished work can be kept, one bad task should not waste the others.
                    let is_fatal = self.store.is_none() || error.kind() != ErrorKind::Internal;
                    first_failure.get_or_insert(error.within(format!("task {key}")));
                    if is_fatal {
                        self.workers.abandon();
                        break;
                    }
                }
            }
        }
        let left = count - done.len() as u64;
        self.leave_unsolved(left, tasks.map(|task| task.key()).filter(|key| !done.contains(key)));
        first_failure.map_or(Ok(()), Err)
    }

    /// A shard leaves its lines in the run directory.
    fn add_to_certificate(&self, key: &str, line: Option<Line>) -> Result<()> {
        match (&self.certificate, line, self.shard) {
            (Some(certificate), Some(line), None) => certificate.add(key, line),
            _ => Ok(()),
        }
    }

    fn leave_unsolved(&mut self, count: u64, keys: impl Iterator<Item = String>) {
        self.unsolved_count += count;
        self.unsolved.extend(keys.take((MOST_NAMED - self.unsolved.len()).min(count as usize)));
    }

    /// Collects the tasks that have a sound record, and returns their keys.
    fn load_stored<K: Task, T: DeserializeOwned>(
        &mut self,
        tasks: impl Iterator<Item = K>,
        collect: &mut impl FnMut(K, T, u64),
    ) -> Result<HashSet<String>> {
        let mut done = HashSet::new();
        let Some(store) = self.store.clone() else { return Ok(done) };
        let keys = store.keys()?;
        for (key, task) in tasks.map(|task| (task.key(), task)).filter(|(key, _)| keys.contains(key)) {
            match store.load(&key)? {
                Lookup::Found(stored)
                    if stored.format_version.is_none()
                        && self.distrusts_version_1
                        && task.rests_on_ideal_classes() => {}
                Lookup::Found(stored) if self.certificate.is_some() && stored.certificate.is_none() => {}
                Lookup::Found(stored) => {
                    self.add_to_certificate(&key, stored.certificate.and_then(|mut lines| lines.pop()))?;
                    self.trust.include(&stored.trust);
                    collect(task, stored.value, stored.follow_ups);
                    done.insert(key);
                }
                Lookup::Damaged => self.notify(Event::Damaged { key }),
                Lookup::Missing => {}
            }
        }
        Ok(done)
    }

    /// Each thread takes whole tasks while there are any. Then it returns to the pool, where it helps
    /// with the cells of the equations that are still running.
    fn dispatch<K: Task, T: Serialize + Send + 'static>(
        &self,
        tasks: impl Iterator<Item = K> + Send + 'static,
        solve: impl Fn(&K, &Control) -> Result<Record<T>> + Send + Sync + 'static,
    ) -> Receiver<(K, Result<Record<T>>)> {
        let ((sender, receiver), queue) = (channel(), Mutex::new(tasks));
        let (control, store) = (self.workers.control.clone(), self.store.clone());
        self.workers.pool.spawn_broadcast(move |_| {
            let next = || control.proceed().ok().and_then(|()| queue.lock().next());
            while let Some(task) = next() {
                let result = workers::guarded(|| {
                    let record = solve(&task, &control)?;
                    store
                        .iter()
                        .try_for_each(|store| store.save(&task.key(), &record, control.keeps_advice))?;
                    Ok(record)
                });
                // Nobody listens after a stop, and then the next round ends the loop.
                let _ = sender.send((task, result));
            }
        });
        receiver
    }

    /// Whether the result will be called complete.
    pub fn is_complete(&self) -> bool {
        self.unsolved_count == 0 && self.shard.is_none()
    }

    pub fn finish<T>(self, value: T) -> Result<Outcome<T>> {
        if self.is_complete() {
            let Trust { assumes_grh, uncertified } = self.trust;
            return Ok(Outcome::Complete(Complete {
                value,
                assumes_grh,
                uncertified: uncertified.into_iter().collect(),
            }));
        }
        let reason =
            if self.unsolved_count == 0 { Some(StopReason::ShardDone) } else { self.workers.stop_reason() };
        let reason = reason.ok_or_else(|| Error::internal("a task was lost"))?;
        Ok(Outcome::Incomplete(Incomplete {
            found: value,
            reason,
            unsolved: self.unsolved,
            unsolved_count: self.unsolved_count,
        }))
    }
}
