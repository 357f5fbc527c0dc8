//! What a plugin's procedure can see and do.
//!
//! Calls only record what the procedure wants. The adapter checks each step and passes it on afterwards.

use std::fmt;

use bough_syntax::Checker;
use bough_term::{Op, SortId, TermId, Terms};

use super::view::View;
use super::{Literal, Term};
use crate::api::ill_formed;
use crate::{Error, Number, Value};

/// Something that a procedure has asked of the search.
pub(super) enum Step {
    /// The premises imply the conclusion, or else contradict each other.
    Infer {
        premises: Vec<Literal>,
        conclusion: Option<Literal>,
    },
    Lemma(TermId),
    Split(TermId),
    GiveUp(String),
}

/// A procedure's view of the search, for the length of one call.
///
/// What it asks for takes effect when the call returns. A step that breaks its stated conditions is dropped,
/// and is the reason given if the answer is then `unknown`.
pub struct Context<'a> {
    pub(super) view: &'a mut dyn View,
    pub(super) steps: Vec<Step>,
}

impl Context<'_> {
    /// The name of the operator at the head of a term, if it is the theory's own or `=`.
    pub fn operator(&self, term: Term) -> Option<&'static str> {
        self.view.operator(term.0).or((self.view.terms().op(term.0) == Op::Eq).then_some("="))
    }

    /// The arguments of a term that has an [operator](Context::operator). Any other term is a variable or
    /// a [constant](Context::constant) to the theory, and has none.
    pub fn arguments(&self, term: Term) -> Vec<Term> {
        let args = if self.operator(term).is_some() { self.view.terms().args(term.0) } else { &[] };
        args.iter().map(|&arg| Term(arg)).collect()
    }

    /// The value that a term is, if it is one, such as `3` or `(_ Name 5)`.
    pub fn constant(&self, term: Term) -> Option<Value> {
        self.view.unpack(term.0)
    }

    /// The sort of a term, in SMT-LIB syntax.
    pub fn sort(&self, term: Term) -> String {
        self.view.terms().sort_text(self.view.terms().sort(term.0))
    }

    /// A term in SMT-LIB syntax, for debugging.
    pub fn to_smtlib(&self, term: Term) -> String {
        self.view.terms().text(term.0)
    }

    /// Whether a formula is true, if the search knows it and has assigned it. This may be ahead of the facts.
    pub fn truth(&self, formula: Term) -> Option<bool> {
        self.view.truth(formula.0)
    }

    /// During [`Theory::value`](super::Theory::value), the value that arithmetic has chosen for a number
    /// that is an argument or result of one of the theory's operators.
    pub fn number(&self, term: Term) -> Option<Number> {
        let value = self.view.early_value(term.0).unwrap_or(term.0);
        self.view.terms().as_number(value).cloned().map(Number)
    }

    /// The term for a value of the sort with this name.
    pub fn literal(&mut self, value: &Value, sort: &str) -> Result<Term, Error> {
        let term = self.view.pack(value, sort).map(Term);
        term.ok_or_else(|| ill_formed(format!("{value:?} is no value of {sort}")))
    }

    /// Applies an operator of any theory by its name in SMT-LIB, as for a lemma about integers.
    pub fn apply(&mut self, name: &str, arguments: &[Term]) -> Result<Term, Error> {
        let mut args: Vec<TermId> = arguments.iter().map(|term| term.0).collect();
        Checker::default()
            .apply(self.view.terms_mut(), (name, &[]), None, &mut args)
            .map(Term)
            .map_err(ill_formed)
    }

    /// Reports that these literals, which are all true now, cannot hold together.
    pub fn conflict(&mut self, premises: &[Literal]) {
        self.steps.push(Step::Infer { premises: premises.into(), conclusion: None });
    }

    /// Makes a literal true, with the explanation that it follows from these, which are all true now.
    /// Its formula may be new. If it is false, that is a conflict.
    pub fn imply(&mut self, conclusion: Literal, premises: &[Literal]) {
        self.steps.push(Step::Infer { premises: premises.into(), conclusion: Some(conclusion) });
    }

    /// Adds a formula that is true in every model. It may have new terms, and stays through backtracking.
    /// One that was added before is ignored.
    pub fn lemma(&mut self, formula: Term) {
        self.steps.push(Step::Lemma(formula.0));
    }

    /// Has the search decide a formula, as true first.
    pub fn split(&mut self, formula: Term) {
        self.steps.push(Step::Split(formula.0));
    }

    /// In a final check, says that the facts are beyond the procedure. Unless a model is found all the same,
    /// the answer is `unknown` for this reason.
    pub fn give_up(&mut self, reason: &str) {
        self.steps.push(Step::GiveUp(reason.into()));
    }

    /// Counts work, in units of about one memory access, and says whether the call should return at once
    /// because a limit has been reached. A loop that can run long should ask.
    pub fn should_stop(&mut self, work: u64) -> bool {
        self.view.terms().meter().spend(work).is_err()
    }
}

impl fmt::Debug for Context<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").finish_non_exhaustive()
    }
}

impl Step {
    /// Whether all that should be formulas are.
    pub(super) fn is_well_sorted(&self, terms: &Terms) -> bool {
        let is_formula = |term: TermId| terms.sort(term) == SortId::BOOL;
        match self {
            Step::Infer { premises, conclusion } => {
                premises.iter().chain(conclusion).all(|literal| is_formula(literal.atom.0))
            }
            Step::Lemma(formula) | Step::Split(formula) => is_formula(*formula),
            Step::GiveUp(_) => true,
        }
    }
}
