//! Reads SMT-LIB text.
//!
//! A [`Reader`] is fed bytes and hands out one S-expression a command. This crate does no I/O.

mod diagnostic;
mod framing;
mod lexer;
mod reader;
mod sexpr;
mod suggest;

pub use diagnostic::{Diagnostic, Position};
pub use reader::{Form, Reader};
pub use sexpr::{AtomKind, SExpr};
pub use suggest::nearest;
