//! Unfolds terms outside the search, and hides the calls that remain from an inner solver.

use bough_term::{FunctionId, FunctionKind, Op, Substitution, TermId, TermList, Terms};
use bough_theory::{Context, InnerSolver};
use rustc_hash::FxHashMap;

use super::Product;
use bough_recursion::{calls_in, group_of};

const MAX_ROUNDS: usize = 12;
const MAX_CALLS: usize = 300;

pub(crate) struct Symbolic {
    /// Has no assertions, so its rewrites hold whatever the user asserts.
    rewriter: Box<dyn InnerSolver>,
    recurses: FxHashMap<FunctionId, bool>,
    /// For each recursive function, an uninterpreted one that stands for it.
    twins: FxHashMap<FunctionId, FunctionId>,
    expanded: Substitution,
    hidden: Substitution,
}

impl Symbolic {
    pub(crate) fn new(cx: &mut Context) -> Self {
        Self {
            rewriter: cx.inner_solver(),
            recurses: Default::default(),
            twins: Default::default(),
            expanded: Default::default(),
            hidden: Default::default(),
        }
    }

    /// An equal term in which the folds of constructor applications, and the functions that do not
    /// recurse, are unfolded, as far as the limits allow.
    pub(crate) fn expand(&mut self, terms: &mut Terms, product: &Product, term: TermId) -> TermId {
        let mut done = Substitution::default();
        for call in calls_in(terms, &[term]) {
            let expansion = self
                .expanded
                .get(&call)
                .copied()
                .unwrap_or_else(|| self.expand_call(terms, product, call));
            self.expanded.insert(call, expansion);
            done.insert(call, expansion);
        }
        let term = terms.replace(term, done);
        self.rewriter.simplify(terms, term)
    }

    fn expand_call(&mut self, terms: &mut Terms, product: &Product, mut term: TermId) -> TermId {
        for _ in 0..MAX_ROUNDS {
            let calls = calls_in(terms, &[term]);
            let steps: Substitution = calls
                .iter()
                .filter_map(|&call| Some((call, self.step(terms, product, call)?)))
                .collect();
            if steps.is_empty() || calls.len() > MAX_CALLS {
                break;
            }
            term = terms.replace(term, steps);
            term = self.rewriter.simplify(terms, term);
        }
        term
    }

    fn step(&mut self, terms: &mut Terms, product: &Product, call: TermId) -> Option<TermId> {
        let (function, args) = (terms.callee(call)?, terms.arg_list(call));
        if let Some(fold) = product.fold_of(terms, call) {
            let subject = args[fold.subject];
            if terms.op(subject) == Op::Ite {
                let [then, otherwise] = [1, 2].map(|branch| {
                    let mut args = args.clone();
                    args[fold.subject] = terms.arg(subject, branch);
                    terms.with_args(call, &args)
                });
                return Some(terms.ite(terms.arg(subject, 0), then, otherwise));
            }
            matches!(terms.op(subject), Op::Construct(_)).then_some(())?;
        } else if *self
            .recurses
            .entry(function)
            .or_insert_with(|| !group_of(terms, function).is_empty())
        {
            return None;
        }
        let definition = terms.definition(function)?.clone();
        Some(terms.instantiate(definition.body, &definition.parameters, &args))
    }

    /// The term with an uninterpreted function in place of each recursive one.
    pub(crate) fn hide(&mut self, terms: &mut Terms, term: TermId) -> TermId {
        for part in
            terms.subterms(&[term], |part| terms.has_call(part) && !self.hidden.contains_key(&part))
        {
            let args: TermList =
                terms.args(part).iter().map(|arg| *self.hidden.get(arg).unwrap_or(arg)).collect();
            let hidden = match terms.callee(part) {
                None => terms.with_args(part, &args),
                Some(function) => {
                    let twin = *self.twins.entry(function).or_insert_with(|| {
                        let original = terms.function(function).clone();
                        terms.declare_function(
                            &original.name,
                            &original.domain,
                            original.range,
                            FunctionKind::Internal,
                        )
                    });
                    terms.apply(twin, &args)
                }
            };
            self.hidden.insert(part, hidden);
        }
        *self.hidden.get(&term).unwrap_or(&term)
    }
}
