//! Failures of the libraries underneath.

/// Why a computation gave no result. None of these is the caller's input's fault.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// PARI raised an error; `kind` is its name in the PARI manual, such as `e_INV`.
    #[error("PARI's {function} failed with {kind}")]
    Pari { function: &'static str, kind: String },
    /// The memory, or the largest PARI stack, was exhausted.
    #[error("out of memory")]
    OutOfMemory,
    /// The thread that PARI needs could not be started.
    #[error("cannot start a thread, for lack of memory or of processes")]
    NoThread,
    /// A result failed the check that we make on it.
    #[error("a consistency check failed: {0}")]
    Check(&'static str),
    /// A number is too large for the representation that it needs.
    #[error("too large to compute with: {0}")]
    TooLarge(&'static str),
    /// A library is not the one that the program was compiled for.
    #[error("this program was built for other libraries, and must be built again: {0}")]
    WrongLibrary(String),
}

pub type Result<T> = std::result::Result<T, Error>;

/// Fails with [`Error::Check`] unless `holds`.
pub fn check(holds: bool, what: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Check(what)) }
}
