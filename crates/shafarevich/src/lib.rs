//! Elliptic curves with good reduction outside S.

#![forbid(unsafe_code)]
