//! The declared functions that a strategy has replaced by recursive ones.

use bough_eval::Model;
use bough_term::{FunctionId, TermId, Terms};
use bough_theory::{ScopedVec, scoped};

use crate::Solver;

/// A declared function that the assertions determine.
#[derive(Clone, Debug)]
pub struct Replacement {
    /// The function.
    pub function: FunctionId,
    /// Variables for its arguments.
    pub parameters: Vec<TermId>,
    /// The call of a terminating recursive function that it equals.
    pub call: TermId,
    /// The same function as a body that applies declared functions, itself among them: how a model prints it.
    pub equation: TermId,
    /// The new function that the equation applies where no axiom says anything.
    pub otherwise: Option<FunctionId>,
    /// What the equation follows from, over the parameters, once `otherwise` is the function itself.
    pub premises: Vec<bough_theory::Premise>,
}

/// The replacements of the open scopes, and the asserted formulas that are proved to hold under them.
#[derive(Default)]
pub(crate) struct Definitions {
    replacements: ScopedVec<Replacement>,
    theorems: ScopedVec<(TermId, TermId)>,
}

scoped!(Definitions { follows: replacements, theorems });

impl Definitions {
    pub(crate) fn enter_into(&self, model: &mut Model) {
        for Replacement { function, parameters, call, equation, .. } in &self.replacements {
            model.define(*function, parameters.clone(), *call, *equation);
        }
        for &(theorem, refuted) in &self.theorems {
            model.add_theorem(theorem, refuted);
        }
    }
}

impl Solver {
    /// The terms that the search or a model depends on. A function in one of them cannot be replaced, and
    /// they apply each one that has been.
    pub fn terms_in_use(&self, terms: &mut Terms) -> Vec<TermId> {
        let engine = &self.engine;
        let mut in_use = definition_bodies(terms);
        in_use.extend(engine.services.simplifier.solved().iter().map(|&(_, meaning)| meaning));
        for replaced in &engine.definitions.replacements {
            in_use
                .extend([terms.apply(replaced.function, &replaced.parameters), replaced.equation]);
        }
        in_use.extend(&engine.registry.terms);
        in_use
    }

    /// The functions that have been replaced.
    pub fn replacements(&self) -> &[Replacement] {
        &self.engine.definitions.replacements
    }

    /// Replaces functions from now on. The `theorems` are asserted formulas, or conjuncts of them, that the
    /// caller has proved to hold once that is done, each with the formula that it refuted.
    /// Neither the search nor a model looks at them again.
    pub fn replace_functions(
        &mut self,
        terms: &mut Terms,
        replacements: Vec<Replacement>,
        theorems: Vec<(TermId, TermId)>,
    ) {
        self.close_query_scope(terms);
        let simplifier = &mut self.engine.services.simplifier;
        for Replacement { function, parameters, call, .. } in &replacements {
            let known = &self.engine.definitions.replacements;
            assert!(
                known.iter().all(|old| old.function != *function),
                "a function has one meaning"
            );
            simplifier.replace_function(*function, parameters.clone(), *call);
        }
        for &(theorem, _) in &theorems {
            simplifier.note_theorem(theorem);
        }
        self.engine.definitions.replacements.extend(replacements);
        self.engine.definitions.theorems.extend(theorems);
        // They have no postconditions, so nothing can refuse them.
        let _ = self.accept_definitions(terms);
    }

    /// All that a model must agree with: the assertions, the assumptions and the bodies of the definitions.
    pub fn axioms(&self, terms: &Terms, assumptions: &[TermId]) -> Vec<TermId> {
        [self.assertions(), assumptions, &definition_bodies(terms)].concat()
    }
}

fn definition_bodies(terms: &Terms) -> Vec<TermId> {
    let definitions = terms.defined_functions().iter().filter_map(|&id| terms.definition(id));
    definitions.map(|definition| definition.body).collect()
}
