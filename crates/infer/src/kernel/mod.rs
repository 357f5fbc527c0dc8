//! The induction kernel: well-founded induction, through which every inductive proof goes.
//!
//! A [`Step`] has new constants that stand for a least counterexample, and a list of points that are
//! strictly smaller if their guards hold. Only this module makes steps, and [`Step::instance`] is the
//! only source of hypotheses: each is at such a point, under its guard, and has no free variable.
//!
//! A [`Scheme`] has all its steps from the start. An [`Attempt`] has one, which grows as a proof search
//! splits cases. Either concludes only when an inner solver has refuted the counterexample.

mod attempt;
mod cases;
mod houdini;
mod oracle;
mod record;
mod scheme;

use bough_recursion::{GuardedCall, constants_for, group_of, guarded_calls, terminates};
use bough_term::{FunctionId, Substitution, TermId, Terms};
use bough_theory::{Context, Descent};

pub use attempt::{Attempt, Conjecture, Lemma, Library, Order};
pub use cases::Case;
pub use houdini::{Effort, Tactic};
pub use oracle::Oracle;
pub use scheme::{Container, Scheme};

/// A formula over the variables of a scheme, said to hold for all their values.
#[derive(Clone, Copy, Debug)]
pub struct Claim {
    /// What the induction is on: a variable, or a function's call on its own parameters.
    pub subject: TermId,
    /// The formula.
    pub formula: TermId,
}

/// A point that is below the counterexample if the guard holds.
struct Smaller {
    /// The subject of the claims that may be assumed there.
    subject: TermId,
    guard: TermId,
    /// A value for each variable that the order depends on. The others are free.
    arguments: Vec<Option<TermId>>,
}

/// One case of an induction.
pub struct Step {
    subject: TermId,
    variables: Vec<TermId>,
    /// The counterexample: a closed term for each variable.
    values: Vec<TermId>,
    /// The new constants that the subject's value is built from, and what is known of them.
    leaves: Vec<TermId>,
    condition: TermId,
    smaller: Vec<Smaller>,
    /// What the induction is on, and what each leaf is as a term over the subject. Only proofs read these.
    descent: Descent,
    parts: Vec<(TermId, TermId)>,
    /// All the constants that were made for this step.
    constants: Vec<TermId>,
}

impl Step {
    /// A step on arbitrary values, with nothing below them yet.
    fn new(terms: &mut Terms, subject: TermId, variables: &[TermId]) -> Self {
        let (values, variables) = (constants_for(terms, variables), variables.to_vec());
        let (leaves, smaller, constants) = (Vec::new(), Vec::new(), values.clone());
        let (condition, descent, parts) = (TermId::TRUE, Descent::Subterms(subject), Vec::new());
        Self { subject, variables, values, leaves, condition, smaller, descent, parts, constants }
    }

    /// The subject of the claims that this step is for.
    pub fn subject(&self) -> TermId {
        self.subject
    }

    /// The new constants that the subject's value is built from.
    pub fn leaves(&self) -> &[TermId] {
        &self.leaves
    }

    /// A term over the variables, at the counterexample.
    pub fn at(&self, terms: &mut Terms, term: TermId) -> TermId {
        terms.instantiate(term, &self.variables, &self.values)
    }

    /// Notes a smaller point, at which these variables have these values.
    fn descend(&mut self, subject: TermId, guard: TermId, variables: &[TermId], values: &[TermId]) {
        let value = |variable| Some(values[variables.iter().position(|other| other == variable)?]);
        let arguments = self.variables.iter().map(value).collect();
        self.smaller.push(Smaller { subject, guard, arguments });
    }

    /// The hypothesis at a smaller point, whose free variables are taken from `free`.
    fn instance(
        &self,
        terms: &mut Terms,
        formula: TermId,
        smaller: &Smaller,
        free: &[TermId],
    ) -> Option<TermId> {
        let instance = terms.instantiate(formula, &self.variables, &smaller.values(free));
        let hypothesis = terms.implies(smaller.guard, instance);
        // A free variable would mean that some term was taken from under its binder.
        if terms.has_variable(hypothesis) { None } else { Some(hypothesis) }
    }

    /// The smaller points of a subject that agree with one of these choices of values, each with the values of its
    /// free variables. One that the choice does not fix keeps the value that it has in the counterexample.
    fn points(&self, subject: TermId, choices: &[Substitution]) -> Vec<(&Smaller, Vec<TermId>)> {
        let mut points = Vec::new();
        for choice in choices {
            let chosen = || self.variables.iter().map(|variable| choice.get(variable).copied());
            let free: Vec<TermId> =
                chosen().zip(&self.values).map(|(new, &old)| new.unwrap_or(old)).collect();
            for smaller in self.smaller.iter().filter(|smaller| smaller.subject == subject) {
                let mut pairs = chosen().zip(&smaller.arguments);
                if pairs.all(|(new, &fixed)| new.is_none() || fixed.is_none() || new == fixed) {
                    points.push((smaller, free.clone()));
                }
            }
        }
        points
    }

    /// The hypotheses at the smaller points that agree with one of these choices of values.
    pub fn hypotheses(&self, terms: &mut Terms, claim: Claim, choices: &[Substitution]) -> TermId {
        let mut hypotheses = Vec::new();
        for (smaller, free) in self.points(claim.subject, choices) {
            hypotheses.extend(self.instance(terms, claim.formula, smaller, &free));
        }
        hypotheses.sort_unstable();
        hypotheses.dedup();
        terms.and(&hypotheses)
    }
}

impl Smaller {
    /// A value for each variable, where those that the point does not fix are taken from `free`.
    fn values(&self, free: &[TermId]) -> Vec<TermId> {
        self.arguments.iter().zip(free).map(|(fixed, &free)| fixed.unwrap_or(free)).collect()
    }
}

/// Functions that are shown to terminate, so that the calls among them are a well-founded order.
#[derive(Clone)]
pub struct Termination(Vec<FunctionId>);

impl Termination {
    /// Shows that a function terminates, along with those that it calls and is called by.
    pub fn of(cx: &mut Context, function: FunctionId) -> Option<Self> {
        match group_of(cx.terms, function) {
            group if group.is_empty() => Some(Self(vec![function])),
            group => terminates(cx, &group).then_some(Self(group)),
        }
    }

    /// The functions.
    pub fn group(&self) -> &[FunctionId] {
        &self.0
    }

    /// The calls within the group that a call of a member makes, with the very guards under which
    /// termination was shown.
    fn calls_below(&self, terms: &mut Terms, call: TermId) -> Option<Vec<GuardedCall>> {
        terms.callee(call).filter(|function| self.0.contains(function))?;
        calls_made(terms, call, &self.0)
    }
}

/// The calls to these functions that a call makes, with their guards.
fn calls_made(terms: &mut Terms, call: TermId, group: &[FunctionId]) -> Option<Vec<GuardedCall>> {
    let definition = terms.definition(terms.callee(call)?)?.clone();
    let mut calls = guarded_calls(terms, definition.body, group)?;
    for part in calls.iter_mut().flat_map(|made| [&mut made.call, &mut made.guard]) {
        *part = terms.instantiate(*part, &definition.parameters, &terms.arg_list(call));
    }
    Some(calls)
}
