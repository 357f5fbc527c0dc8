//! Symbolic evaluation: unfolds calls on constructors outside the search, for an inner solver.
//!
//! Each unfolding is an instance of a definition, so the result equals the term whatever is asserted.

use bough_recursion::{CallAbstraction, Shape, calls_in};
use bough_term::{FunctionId, Op, Substitution, TermId, Terms};
use bough_theory::{Context, InnerSolver};
use rustc_hash::FxHashMap;

const MAX_ROUNDS: usize = 12;
const MAX_CALLS: usize = 300;

/// Unfolds terms, and hides the calls that remain. It must not outlive its scope.
pub struct Unfolder {
    /// Has no assertions, so its rewrites hold whatever the user asserts.
    rewriter: Box<dyn InnerSolver>,
    shapes: FxHashMap<FunctionId, Shape>,
    expanded: Substitution,
    abstraction: CallAbstraction,
}

impl Unfolder {
    /// An unfolder with a rewriter of its own.
    pub fn new(cx: &mut Context) -> Self {
        let (shapes, expanded, abstraction) = Default::default();
        Self { rewriter: cx.inner_solver(), shapes, expanded, abstraction }
    }

    /// An equal term in which the folds of constructor applications, and the functions that do not
    /// recurse, are unfolded, as far as the limits allow.
    pub fn expand(&mut self, terms: &mut Terms, term: TermId) -> TermId {
        let mut done = Substitution::default();
        for call in calls_in(terms, &[term]) {
            let known = self.expanded.get(&call).copied();
            done.insert(call, known.unwrap_or_else(|| self.expand_call(terms, call)));
            self.expanded.insert(call, done[&call]);
        }
        let term = terms.replace(term, done);
        self.rewriter.simplify(terms, term)
    }

    /// The term with an uninterpreted function in place of each recursive one.
    pub fn hide(&mut self, terms: &mut Terms, term: TermId) -> TermId {
        self.abstraction.hide(terms, term)
    }

    fn expand_call(&mut self, terms: &mut Terms, mut term: TermId) -> TermId {
        for _ in 0..MAX_ROUNDS {
            let calls = calls_in(terms, &[term]);
            let steps: Substitution =
                calls.iter().filter_map(|&call| Some((call, self.step(terms, call)?))).collect();
            if steps.is_empty() || calls.len() > MAX_CALLS {
                break;
            }
            term = terms.replace(term, steps);
            term = self.rewriter.simplify(terms, term);
        }
        term
    }

    fn step(&mut self, terms: &mut Terms, call: TermId) -> Option<TermId> {
        let (function, mut args) = (terms.callee(call)?, terms.arg_list(call));
        let shape = self.shapes.entry(function).or_insert_with(|| Shape::of(terms, function));
        if shape.recurses {
            // A function of one argument that is no fold still makes progress on a constructor.
            let at = if args.len() == 1 { 0 } else { shape.subject? };
            let subject = args[at];
            match terms.op(subject) {
                Op::Construct(_) => {}
                Op::Ite if shape.subject.is_some() => {
                    let [then, otherwise] = [1, 2].map(|branch| {
                        args[at] = terms.arg(subject, branch);
                        terms.with_args(call, &args)
                    });
                    return Some(terms.ite(terms.arg(subject, 0), then, otherwise));
                }
                _ => return None,
            }
        }
        let definition = terms.definition(function)?.clone();
        Some(terms.instantiate(definition.body, &definition.parameters, &args))
    }
}
