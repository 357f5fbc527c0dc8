//! Bough, an SMT solver for data structures, as a library.
//!
//! A [`Solver`] makes [`Sort`]s and [`Term`]s, and answers questions about them. Operators go by their
//! names in SMT-LIB, and anything can also be given as SMT-LIB text.
//!
//! ```
//! use bough_smt::{Answer, Datatype, Solver, Sort, Value};
//!
//! let mut solver = Solver::new();
//! let list = Datatype::new("List")
//!     .constructor("nil", &[])
//!     .constructor("cons", &[("head", Some(Sort::INT)), ("tail", None)]);
//! let list = solver.declare_datatype(&list)?;
//! solver.declare("(define-fun-rec length ((l List)) Int (ite (= l nil) 0 (+ 1 (length (tail l)))))")?;
//!
//! let l = solver.declare_const("l", list)?;
//! let (length, zero) = (solver.apply("length", &[l])?, solver.int(0));
//! let negative = solver.apply("<", &[length, zero])?;
//! assert_eq!(solver.check(&[negative])?, Answer::Unsat);
//!
//! let positive = solver.apply(">", &[length, zero])?;
//! assert_eq!(solver.check(&[positive])?, Answer::Sat);
//! assert!(matches!(solver.value(l)?, Value::Constructor { name, .. } if name == "cons"));
//! # Ok::<(), bough_smt::Error>(())
//! ```
//!
//! The module [`plugin`] adds theories. The default feature `cli` gives the `bough` command and
//! `command_line`; a program that only embeds the solver can turn it off.
//!
//! What is documented here keeps working in later versions. They may add items, variants and fields. Which
//! model, core or interpolant is found, and the text of an error, may change.

mod api;
#[cfg(feature = "cli")]
mod cli;
pub mod plugin;
mod theories;
mod watchdog;

pub use api::{
    Answer, Canceller, Datatype, Error, Number, Proof, Reason, Solver, Sort, Term, Value,
};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::check_command_line;
#[cfg(feature = "cli")]
pub use cli::command_line;
pub use theories::Theories;
/// For the fuzzers; no part of the supported interface.
#[doc(hidden)]
pub use theories::{plugins, setup};

#[cfg(doctest)]
#[doc = include_str!("../../../docs/guide/library.md")]
struct Manual;
