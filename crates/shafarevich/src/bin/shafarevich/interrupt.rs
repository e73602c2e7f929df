//! Ends the process promptly on Ctrl-C, SIGTERM or the time limit, whatever it is doing.

use crate::{Exit, say};
use signal_hook::consts::{SIGABRT, SIGINT, SIGTERM, SIGXFSZ};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

const POLLING_INTERVAL: Duration = Duration::from_millis(100);
/// How long a stopped run may take to print what it found.
const PATIENCE: Duration = Duration::from_secs(10);

pub struct Interrupt {
    pub stop: Arc<AtomicBool>,
    deadline: Option<Instant>,
    /// Whether the library is watching `stop`. Until then there is nothing to wait for.
    is_watched: Arc<AtomicBool>,
}

impl Interrupt {
    pub fn install(time_limit: Option<Duration>) -> std::io::Result<Self> {
        let (stop, is_watched) = (Arc::<AtomicBool>::default(), Arc::<AtomicBool>::default());
        let deadline = time_limit.and_then(|limit| Instant::now().checked_add(limit));
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, Arc::clone(&stop))?;
        }
        // When memory runs out, Rust, GMP and FLINT each say so and abort. That is exit status 1.
        signal_hook::flag::register_conditional_shutdown(
            SIGABRT,
            Exit::Failure as i32,
            Arc::new(true.into()),
        )?;
        // Passing a limit on file sizes should be an error from the write, as a full disk is.
        signal_hook::flag::register(SIGXFSZ, Arc::default())?;

        let interrupt = Self { stop: Arc::clone(&stop), deadline, is_watched: Arc::clone(&is_watched) };
        std::thread::Builder::new().name("watchdog".into()).spawn(move || {
            while !stop.load(Ordering::Relaxed) && deadline.is_none_or(|deadline| Instant::now() < deadline) {
                std::thread::sleep(POLLING_INTERVAL);
            }
            std::thread::sleep(5 * POLLING_INTERVAL);
            if is_watched.load(Ordering::Relaxed) {
                std::thread::sleep(PATIENCE);
            }
            say("INCOMPLETE: stopped before the result was written");
            exit(Exit::Stopped)
        })?;
        Ok(interrupt)
    }

    /// Hands the watch to the library, and returns the time that is left.
    pub fn hand_over(&self) -> Option<Duration> {
        self.is_watched.store(true, Ordering::Relaxed);
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }
}

/// Exits at once. Workers may still be inside the C libraries, so their exit handlers must not run.
pub fn exit(status: Exit) -> ! {
    signal_hook::low_level::exit(status as i32)
}
