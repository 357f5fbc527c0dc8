//! What can go wrong in a call of the library.

use bough_syntax::Diagnostic;

use super::Reason;

/// Why a call failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// SMT-LIB text is ill-formed or ill-sorted.
    #[error("{line}:{column}: {cause}")]
    #[non_exhaustive]
    Syntax {
        /// The line in the text, from 1.
        line: u64,
        /// The column, from 1.
        column: u64,
        /// What is wrong there.
        cause: String,
    },
    /// A name is unknown or taken, or an operator or a definition does not fit what it was given.
    #[error("{cause}")]
    #[non_exhaustive]
    IllFormed {
        /// What is wrong, in words.
        cause: String,
    },
    /// A term has another sort than its place needs.
    #[error("expected a term of sort {expected}, not {found}")]
    #[non_exhaustive]
    WrongSort {
        /// The sort that is needed, in SMT-LIB syntax.
        expected: String,
        /// The term's sort.
        found: String,
    },
    /// A term or sort belongs to another solver.
    #[error("the term or sort belongs to another solver")]
    Foreign,
    /// A term or sort was made in a scope that has been popped, or in a call that failed.
    #[error("the term or sort was freed with its scope")]
    Expired,
    /// A scope or a query was asked for while a recursive function still lacks its body.
    #[error("a recursive function is still being defined")]
    InDefinition,
    /// There is no scope to pop.
    #[error("no scope is open")]
    NoScope,
    /// A value was asked for, and the present assertions were not last found [`Sat`](crate::Answer::Sat).
    #[error("there is no model: the last check did not answer sat, or the assertions have changed")]
    NoModel,
    /// A core was asked for, and the present assertions were not last found [`Unsat`](crate::Answer::Unsat).
    #[error(
        "there is no core: the last check did not answer unsat, or the assertions have changed"
    )]
    NoCore,
    /// A proof was asked for, and the present assertions were not last found [`Unsat`](crate::Answer::Unsat) with
    /// proofs on.
    #[error(
        "there is no proof: the last check did not answer unsat with proofs on, or the assertions have changed"
    )]
    NoProof,
    /// Interpolants were asked for, and the formulas have a model.
    #[error("there is no interpolant: the formulas are satisfiable")]
    Satisfiable,
    /// The solver cannot do this.
    #[error("unsupported: {cause}")]
    #[non_exhaustive]
    Unsupported {
        /// What, in words.
        cause: String,
    },
    /// The solver tried, and found no result that it can vouch for.
    #[error("gave up: {0}")]
    GaveUp(Reason),
}

pub(super) fn located(diagnostic: Diagnostic) -> Error {
    let Diagnostic { position, cause, .. } = diagnostic;
    Error::Syntax { line: position.line, column: position.column, cause }
}

pub(crate) fn ill_formed(cause: impl Into<String>) -> Error {
    Error::IllFormed { cause: cause.into() }
}
