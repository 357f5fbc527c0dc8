//! Recursive functions.
