//! Commands whose sorts have been checked.

use bough_term::{Bridge, TermId};

use crate::SExpr;

/// A term and how the user wrote it, for replies that repeat it.
#[derive(Clone, Copy, Debug)]
pub struct Written<'a> {
    /// The term.
    pub term: TermId,
    /// Its text.
    pub expr: SExpr<'a>,
}

/// A node of the tree that `get-interpolants` asks about. The nodes come in post-order.
#[derive(Clone, Debug)]
pub struct Part<'a> {
    /// The names of its assertions.
    pub names: Vec<&'a str>,
    /// The position of the first node of its subtree.
    pub first: usize,
}

/// What is left for the interpreter to do. Keywords come without their colon.
#[derive(Clone, Debug)]
pub enum Command<'a> {
    /// A declaration or definition, which has already taken effect.
    Declared,
    /// `define-bridge`, which has taken effect, but whose laws are still to be proved.
    Bridge(Bridge),
    /// `set-logic` or another `set-info`, which have no effect beyond the checker.
    Noted,
    /// `set-info :status`, with the answer that the script expects of the next check.
    Status(&'a str),
    /// `assert`, with the name given to the whole formula.
    Assert(Written<'a>, Option<&'a str>),
    /// `check-sat` or `check-sat-assuming`, with the assumptions.
    Check(Vec<Written<'a>>),
    /// z3's `check-sat-using`, of whose tactic only the time limit and the parameters are kept.
    CheckUsing {
        /// That of a `try-for` around the whole tactic.
        milliseconds: Option<u64>,
        /// Each keyword in the tactic that is followed by a word, with that word.
        parameters: Vec<(&'a str, &'a str)>,
    },
    /// z3's `eval`.
    Eval(TermId),
    /// `push`.
    Push(u64),
    /// `pop`.
    Pop(u64),
    /// `reset`.
    Reset,
    /// `reset-assertions`.
    ResetAssertions,
    /// `exit`.
    Exit,
    /// `echo`, with the string literal.
    Echo(SExpr<'a>),
    /// `set-option`, with the value if there is one.
    SetOption(&'a str, Option<SExpr<'a>>),
    /// `get-option`.
    GetOption(&'a str),
    /// `get-info`.
    GetInfo(&'a str),
    /// `get-value`.
    GetValue(Vec<Written<'a>>),
    /// `get-model`.
    GetModel,
    /// `get-assignment`.
    GetAssignment,
    /// `get-assertions`.
    GetAssertions,
    /// `get-unsat-core`.
    GetUnsatCore,
    /// `get-unsat-assumptions`.
    GetUnsatAssumptions,
    /// `get-interpolants`, with at least two parts.
    GetInterpolants(Vec<Part<'a>>),
    /// z3's `get-interpolant`, on a sequence of at least two formulas.
    GetInterpolant(Vec<TermId>),
    /// cvc5's `get-interpolant`, with a name for the result, and a goal.
    GetInterpolantFor(&'a str, TermId),
    /// `get-proof`.
    GetProof,
}
