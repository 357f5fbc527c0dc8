//! The prover's inner solvers: one that simplifies, and one that refutes.

use bough_term::{FunctionId, FunctionKind, Substitution, TermId, TermList, Terms};
use bough_theory::{Answer, Context, InnerSolver};
use rustc_hash::FxHashMap;

pub(crate) struct Oracle {
    /// Never gets an assertion, so its normal forms hold everywhere.
    simplifier: Box<dyn InnerSolver>,
    solver: Box<dyn InnerSolver>,
    /// For each recursive function one that has no definition, so that the solver unfolds nothing.
    twins: FxHashMap<FunctionId, FunctionId>,
    hidden: Substitution,
}

impl Oracle {
    pub(crate) fn new(cx: &mut Context) -> Self {
        Self {
            simplifier: cx.inner_solver(),
            solver: cx.inner_solver(),
            twins: FxHashMap::default(),
            hidden: Substitution::default(),
        }
    }

    pub(crate) fn simplify(&mut self, terms: &mut Terms, term: TermId) -> TermId {
        self.simplifier.simplify(terms, term)
    }

    /// Whether the closed formulas contradict each other. Calls are unfolded only if there is a quantifier,
    /// whose instances may need that.
    pub(crate) fn refutes(&mut self, terms: &mut Terms, formulas: &[TermId], budget: u64) -> bool {
        let hides = formulas.iter().all(|&formula| !terms.has_quantifier(formula));
        self.solver.push(terms);
        for &formula in formulas {
            let formula = if hides { self.hide(terms, formula) } else { formula };
            self.solver.assert(terms, formula);
        }
        let _ = terms.meter().spend(200);
        let answer = self.solver.check(terms, &[], budget);
        self.solver.pop(terms);
        answer == Answer::Unsat
    }

    fn hide(&mut self, terms: &mut Terms, root: TermId) -> TermId {
        for part in
            terms.subterms(&[root], |part| terms.has_call(part) && !self.hidden.contains_key(&part))
        {
            let args: TermList =
                terms.args(part).iter().map(|arg| *self.hidden.get(arg).unwrap_or(arg)).collect();
            let hidden = match terms.callee(part) {
                Some(callee) => {
                    let twin = *self.twins.entry(callee).or_insert_with(|| {
                        let own = terms.function(callee).clone();
                        terms.declare_function(
                            &own.name,
                            &own.domain,
                            own.range,
                            FunctionKind::Internal,
                        )
                    });
                    terms.apply(twin, &args)
                }
                None => terms.with_args(part, &args),
            };
            self.hidden.insert(part, hidden);
        }
        *self.hidden.get(&root).unwrap_or(&root)
    }
}
