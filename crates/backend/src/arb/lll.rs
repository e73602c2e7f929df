//! FLINT's LLL, for lattices with entries of any size.

use gmp_mpfr_sys::gmp::mpz_t;
use rug::Integer;
use std::ffi::c_long;

unsafe extern "C" {
    fn shim_lll(entries: *mut mpz_t, rows: c_long, columns: c_long);
}

/// An LLL-reduced basis of the lattice spanned by `rows`, which must be linearly independent.
///
/// # Panics
/// If the rows differ in length.
pub fn lll(rows: Vec<Vec<Integer>>) -> Vec<Vec<Integer>> {
    let (count, width) = (rows.len(), rows.first().map_or(0, Vec::len));
    assert!(rows.iter().all(|row| row.len() == width), "a ragged matrix");
    if count < 2 || width == 0 {
        return rows;
    }
    let mut entries: Vec<Integer> = rows.into_iter().flatten().collect();
    // SAFETY: `Integer` is a transparent `mpz_t`, and there are `count * width` of them.
    unsafe { shim_lll(entries.as_mut_ptr().cast(), count as c_long, width as c_long) };
    entries.chunks(width).map(<[Integer]>::to_vec).collect()
}
