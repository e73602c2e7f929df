//! The lines of a certificate that follow its claim. docs/certificate-format.md gives their format.

mod lines;

pub(crate) use lines::{Line, field_line, prime_of_base};

use crate::error::{Error, Result};
use parking_lot::{Mutex, MutexGuard};
use serde_json::json;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

const FORMAT_VERSION: u32 = 1;

/// Collects the lines on disk, since they can outgrow the memory. This is for the command line, and not a stable API.
#[doc(hidden)]
#[derive(Clone)]
pub struct Certificate(Arc<Mutex<Spool>>);

struct Spool {
    file: File,
    /// Where the line of each task lies in the file.
    lines: BTreeMap<String, Range<u64>>,
    completing_primes: Vec<Line>,
}

impl Certificate {
    /// Uses a nameless file in `directory`.
    pub fn spooled_in(directory: &Path) -> io::Result<Self> {
        let file = tempfile::tempfile_in(directory)?;
        Ok(Self(Arc::new(Mutex::new(Spool { file, lines: BTreeMap::new(), completing_primes: Vec::new() }))))
    }

    fn spool(&self) -> MutexGuard<'_, Spool> {
        self.0.lock()
    }

    pub(crate) fn set_completing_primes(&self, primes: Vec<Line>) {
        self.spool().completing_primes = primes;
    }

    pub(crate) fn add(&self, key: &str, mut line: Line) -> Result<()> {
        line["task"] = key.into();
        let (text, mut spool) = (format!("{line}\n"), self.spool());
        let failure = |error| Error::storage("write the certificate", &error);
        let start = spool.file.seek(SeekFrom::End(0)).map_err(failure)?;
        spool.file.write_all(text.as_bytes()).map_err(failure)?;
        spool.lines.insert(key.to_owned(), start..start + text.len() as u64);
        Ok(())
    }

    /// Writes the header, and the lines in the order of their tasks' keys.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Spool { file, lines, completing_primes } = &mut *self.spool();
        // Closing a second descriptor makes NFS report any write that failed, before the lines are read back.
        nix::unistd::close(file.try_clone()?)?;
        let header = json!({
            "certificate_version": FORMAT_VERSION,
            "completing_primes": completing_primes,
            "lines": lines.len(),
        });
        writeln!(out, "{header}")?;
        for line in lines.values() {
            file.seek(SeekFrom::Start(line.start))?;
            io::copy(&mut Read::take(&*file, line.end - line.start), out)?;
        }
        Ok(())
    }
}
