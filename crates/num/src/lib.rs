//! Exact integers and rationals.
