//! The inner solvers of a proof search: one that simplifies, and one that refutes.

use bough_recursion::CallAbstraction;
use bough_term::{TermId, Terms};
use bough_theory::{Answer, Context, InnerSolver};

/// Answers side questions. Neither solver keeps an assertion, so the answers hold everywhere.
pub struct Oracle {
    simplifier: Box<dyn InnerSolver>,
    solver: Box<dyn InnerSolver>,
    abstraction: CallAbstraction,
}

impl Oracle {
    /// Starts the solvers.
    pub fn new(cx: &mut Context) -> Self {
        let abstraction = CallAbstraction::default();
        Self { simplifier: cx.inner_solver(), solver: cx.inner_solver(), abstraction }
    }

    /// The normal form of a term.
    pub fn simplify(&mut self, terms: &mut Terms, term: TermId) -> TermId {
        self.simplifier.simplify(terms, term)
    }

    /// Whether the closed formulas contradict each other. Calls are unfolded only if there is a quantifier,
    /// whose instances may need that.
    pub fn refutes(&mut self, terms: &mut Terms, formulas: &[TermId], budget: u64) -> bool {
        let hides = formulas.iter().all(|&formula| !terms.has_quantifier(formula));
        self.solver.push(terms);
        for &formula in formulas {
            let formula = if hides { self.abstraction.hide(terms, formula) } else { formula };
            self.solver.assert(terms, formula);
        }
        let _ = terms.meter().spend(200);
        let answer = self.solver.check(terms, &[], budget);
        self.solver.pop(terms);
        answer == Answer::Unsat
    }
}
