//! The file of `--certificate`: the claim, which is copied from the rows as they are printed, and then the library's lines.

use super::json::{self, Json};
use super::rows::Row;
use super::{Document, Verdict};
use crate::Failure;
use shafarevich::{Certificate, Error};
use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::iter::Fuse;
use std::path::Path;
use std::rc::Rc;

type RowStream = Box<dyn Iterator<Item = Result<Box<dyn Row>, Error>>>;

pub struct CertificateFile {
    pub lines: Certificate,
}

/// The rows of one list, which are written to a nameless file as they are taken.
struct CopiedList {
    name: &'static str,
    rows: Fuse<RowStream>,
    copy: io::Result<BufWriter<File>>,
    separator: &'static str,
    /// It is repeated, since a closed pipe can hide it from the first reader.
    failure: Option<Error>,
}

impl CopiedList {
    fn next(&mut self) -> Option<Result<Box<dyn Row>, Error>> {
        if let Some(error) = &self.failure {
            return Some(Err(error.clone()));
        }
        let row = self.rows.next()?;
        self.failure = row.as_ref().err().cloned();
        if let (Ok(row), Ok(copy)) = (&row, &mut self.copy) {
            let separator = std::mem::replace(&mut self.separator, ", ");
            if let Err(error) = write!(copy, "{separator}{}", Json(&row.record())) {
                self.copy = Err(error);
            }
        }
        Some(row)
    }

    fn write(self, out: &mut dyn Write) -> io::Result<()> {
        let mut copy = self.copy?.into_inner()?;
        // Closing a second descriptor makes NFS report any write that failed.
        nix::unistd::close(copy.try_clone()?)?;
        copy.rewind()?;
        write!(out, "\"{}\": [", self.name)?;
        io::copy(&mut copy, out)?;
        write!(out, "], ")
    }
}

/// The claim of a document that is being printed.
pub struct Claim {
    question: Vec<String>,
    lists: Vec<Rc<RefCell<CopiedList>>>,
}

impl CertificateFile {
    /// Fails at once if the file could not be written in the end.
    pub fn new(path: &Path) -> Result<Self, Failure> {
        Ok(Self { lines: Certificate::for_file(path)? })
    }

    pub fn follow(&self, document: &mut Document) -> Claim {
        let mut lists = Vec::new();
        for section in &mut document.sections {
            let list = Rc::new(RefCell::new(CopiedList {
                name: section.name,
                rows: std::mem::replace(&mut section.rows, Box::new(std::iter::empty())).fuse(),
                copy: tempfile::tempfile_in(self.lines.directory()).map(BufWriter::new),
                separator: "",
                failure: None,
            }));
            lists.push(Rc::clone(&list));
            section.rows = Box::new(std::iter::from_fn(move || list.borrow_mut().next()));
        }
        Claim { question: [json::question(document), vec![json::counts(document)]].concat(), lists }
    }

    /// Takes the rows that were not printed. Then it writes the file in one step, if the result is complete.
    pub fn finish(&self, claim: Claim, verdict: &mut Verdict) -> Result<(), Failure> {
        for list in &claim.lists {
            while verdict.is_complete() {
                match list.borrow_mut().next() {
                    Some(Ok(_)) => {}
                    Some(Err(error)) => verdict.cut_short(error)?,
                    None => break,
                }
            }
        }
        if !verdict.is_complete() {
            Self::say_that_none_was_written();
            return Ok(());
        }
        Ok(self.write(claim, verdict).map_err(|cause| self.lines.failure(cause))?)
    }

    pub fn say_that_none_was_written() {
        crate::say("note: no certificate was written, since the run was stopped");
    }

    fn write(&self, claim: Claim, verdict: &Verdict) -> io::Result<()> {
        let mut out = self.lines.draft()?;
        write!(out, "{{{}, ", claim.question.join(", "))?;
        for list in claim.lists {
            Rc::into_inner(list).expect("the document is gone").into_inner().write(&mut out)?;
        }
        writeln!(out, "{}}}", json::members(&verdict.values()).join(", "))?;
        self.lines.write(&mut out)?;
        self.lines.keep(out)
    }
}
