//! Run directories, whose format is given in docs/run-directory.md.
//!
//! Every file appears by one rename, and every record ends with its own checksum. So a reader sees a
//! whole record or none, whatever was killed and however many processes share the directory.

use super::job::{Job, Request, sha256};
use crate::base::Trust;
use crate::certificate::Line;
use crate::error::{Error, Result};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

const FORMAT_VERSION: u32 = 2;
const MANIFEST: &str = "run.json";
const PLAN: &str = "plan.json";
const RECORDS: &str = "records";
/// Holds the work of a job that the records of version 1 around it may not be for.
const SEQUEL: &str = "version-2";

#[derive(Serialize, Deserialize)]
struct Manifest {
    format_version: u32,
    #[serde(flatten)]
    job: Job,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Stored<T> {
    /// Absent in version 1.
    pub format_version: Option<u32>,
    job: String,
    key: String,
    #[serde(flatten)]
    pub trust: Trust,
    /// The task leads to this many more, with the keys `key-0`, `key-1`, ...
    pub follow_ups: u64,
    pub value: T,
    /// Its lines of a certificate, of which there is at most one. Absent if no certificate was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certificate: Option<Vec<Line>>,
}

pub(super) enum Lookup<T> {
    Found(Stored<T>),
    Missing,
    Damaged,
}

pub(super) struct Store {
    directory: PathBuf,
    pub format_version: u32,
    pub job: Job,
    digest: String,
}

fn failure(action: &str, path: &Path, error: &io::Error) -> Error {
    Error::storage(format_args!("{action} {}", path.display()), error)
}

impl Store {
    /// Opens the directory for a job, and makes it if need be.
    pub fn create(directory: &Path, request: &Request) -> Result<Self> {
        if directory.exists() && !directory.is_dir() {
            return Err(Error::input(format!(
                "the run directory {} is not a directory",
                directory.display()
            )));
        }
        let records = directory.join(RECORDS);
        fs::create_dir_all(&records).map_err(|error| failure("create", &records, &error))?;
        let path = directory.join(MANIFEST);
        if !path.exists() {
            let manifest = Manifest { format_version: FORMAT_VERSION, job: request.job.clone() };
            write_atomically(&path, &format!("{:#}\n", serde_json::json!(manifest)), false)?;
        }
        let store = Self::open_exactly(directory)?;
        let is_version_1 = store.format_version == 1;
        let job = if is_version_1 { &request.in_version_1 } else { &request.job };
        match job.difference(&store.job) {
            None if is_version_1 && request.is_ambiguous_in_version_1 => {
                Self::create(&directory.join(SEQUEL), request)
            }
            None => Ok(store),
            Some((what, there, here)) => Err(Error::input(format!(
                "the run directory {} was made for another {what}: {there} there, {here} here",
                directory.display()
            ))),
        }
    }

    /// Opens the directory that the latest command worked in.
    pub fn open(directory: &Path) -> Result<Self> {
        let sequel = directory.join(SEQUEL);
        Self::open_exactly(if sequel.join(MANIFEST).exists() { &sequel } else { directory })
    }

    fn open_exactly(directory: &Path) -> Result<Self> {
        let path = directory.join(MANIFEST);
        let bytes = fs::read(&path).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => {
                Error::input(format!("{} is not a run directory: it has no {MANIFEST}", directory.display()))
            }
            _ => failure("read", &path, &error),
        })?;
        let damaged = |_| {
            Error::input(format!("{} is damaged; delete it and repeat the original command", path.display()))
        };
        let manifest: serde_json::Value = serde_json::from_slice(&bytes).map_err(damaged)?;
        if let Some(version) =
            manifest["format_version"].as_u64().filter(|&version| version > u64::from(FORMAT_VERSION))
        {
            return Err(Error::input(format!(
                "{} has format version {version}, which needs a newer shafarevich",
                path.display()
            )));
        }
        let Manifest { format_version, job } = serde_json::from_value(manifest).map_err(damaged)?;
        Ok(Self { directory: directory.to_owned(), format_version, digest: job.digest(), job })
    }

    fn path(&self, key: &str) -> PathBuf {
        self.directory.join(RECORDS).join(key)
    }

    /// The keys that have a file, sound or not.
    pub fn keys(&self) -> Result<HashSet<String>> {
        let records = self.directory.join(RECORDS);
        let name = |entry: io::Result<fs::DirEntry>| Ok(entry?.file_name().to_string_lossy().into_owned());
        match fs::read_dir(&records).and_then(|entries| entries.map(name).collect()) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(HashSet::new()),
            keys => keys.map_err(|error| failure("list", &records, &error)),
        }
    }

    pub fn load<T: DeserializeOwned>(&self, key: &str) -> Result<Lookup<T>> {
        let bytes = match fs::read(self.path(key)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Lookup::Missing),
            bytes => bytes.map_err(|error| failure("read", &self.path(key), &error))?,
        };
        let verified = || {
            let (body, checksum) = std::str::from_utf8(&bytes).ok()?.split_once('\n')?;
            let stored: Stored<T> =
                (checksum.strip_suffix('\n')? == sha256(body)).then(|| serde_json::from_str(body))?.ok()?;
            (stored.job == self.digest && stored.key == key).then_some(stored)
        };
        Ok(verified().map_or(Lookup::Damaged, Lookup::Found))
    }

    pub fn save<T: Serialize>(
        &self,
        key: &str,
        record: &super::Record<T>,
        for_certificate: bool,
    ) -> Result<()> {
        let (job, trust) = (self.digest.clone(), record.trust.clone());
        let stored = Stored {
            format_version: Some(FORMAT_VERSION),
            job,
            key: key.to_owned(),
            trust,
            follow_ups: record.follow_ups,
            value: &record.value,
            certificate: for_certificate.then(|| record.line.iter().cloned().collect()),
        };
        let body = serde_json::to_string(&stored)
            .map_err(|_| Error::internal("a record cannot be written as JSON"))?;
        write_atomically(&self.path(key), &format!("{body}\n{}\n", sha256(&body)), true)
    }

    /// Notes the first tasks of the latest command. Only the status report reads them.
    pub fn save_plan(&self, keys: Vec<String>) -> Result<()> {
        if self.plan().as_ref() == Some(&keys) {
            return Ok(());
        }
        write_atomically(&self.directory.join(PLAN), &format!("{}\n", serde_json::json!(keys)), true)
    }

    pub fn plan(&self) -> Option<Vec<String>> {
        serde_json::from_slice(&fs::read(self.directory.join(PLAN)).ok()?).ok()
    }
}

/// Without `replace`, a file that another process has just made is left alone.
fn write_atomically(path: &Path, text: &str, replace: bool) -> Result<()> {
    let write = || {
        let mut builder = tempfile::Builder::new();
        // Others may share the directory, so leave the permissions to the umask.
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let (mut file, temporary) = builder.tempfile_in(path.parent().unwrap_or(path))?.into_parts();
        file.write_all(text.as_bytes())?;
        // A record that a power cut tears fails its checksum, so it need not be synced.
        if !replace {
            file.sync_all()?;
        }
        // NFS reports a full disk or quota only now, and dropping the file would lose that report.
        nix::unistd::close(file)?;
        if replace {
            return temporary.persist(path).map_err(|error| error.error);
        }
        match temporary.persist_noclobber(path) {
            Err(error) if error.error.kind() != io::ErrorKind::AlreadyExists => Err(error.error),
            _ => Ok(()),
        }
    };
    write().map_err(|error| failure("write", path, &error))
}
