//! Refuses to run with other libraries than those whose headers were compiled.
//!
//! The build checks that too, but a shared library can be replaced afterwards.

use crate::{Error, Result};
use std::ffi::{CStr, c_char, c_int};

unsafe extern "C" {
    fn shim_describe_mismatch(text: *mut c_char, size: usize) -> c_int;
}

pub(crate) fn require_matching() -> Result<()> {
    let mut text = [0; 200];
    // SAFETY: it reads only constants, and writes at most the given size.
    if unsafe { shim_describe_mismatch(text.as_mut_ptr(), text.len()) } == 0 {
        return Ok(());
    }
    // SAFETY: snprintf ends what it writes with a zero.
    Err(Error::WrongLibrary(unsafe { CStr::from_ptr(text.as_ptr()) }.to_string_lossy().into_owned()))
}
