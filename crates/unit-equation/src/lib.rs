//! Solves unit equations in number fields, with proof.
