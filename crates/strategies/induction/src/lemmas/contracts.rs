//! Infers a contract for each function: what the folds say of its result, given what they say of its arguments.
//!
//! That an AVL insertion keeps the balance is not inductive alone. It needs the further claim that the height grows
//! by one at most. So all guesses about a function are put to one induction along its recursion, and those that fail
//! are dropped until the rest pass together (Houdini, by Flanagan and Leino).

use bough_term::{TermId, Terms};

use super::postconditions::Clause;
use crate::conjecture::{Conjecture, is_variable};
use crate::proof::{Attempt, Prover};

const MAX_FUNCTIONS: usize = 16;
const CLAUSE_BUDGET: u64 = 1_000_000;
/// The depth of the lemmas which show that a measure falls.
const DESCENT_DEPTH: u32 = 2;

/// How far the inference has come. It outlasts a slice, since one step may take several.
#[derive(Default)]
pub(super) struct Contracts {
    /// How many of the program's functions are done.
    done: usize,
    current: Option<Guesses>,
}

/// The clauses about a call that are still alive. The first `passed` have passed the step since one was last dropped.
struct Guesses {
    call: TermId,
    clauses: Vec<Clause>,
    passed: usize,
}

impl Prover {
    /// Goes through the functions, callees first, until the meter stops. Says whether it has come to the end.
    pub(crate) fn infer_contracts(&mut self, terms: &mut Terms, claim: &Conjecture) -> bool {
        while self.discovery.contracts.done < self.program.functions.len().min(MAX_FUNCTIONS) {
            let mut guesses = self.discovery.contracts.current.take().or_else(|| {
                let (call, clauses) =
                    self.postconditions(terms, self.discovery.contracts.done, claim)?;
                terms.meter().poll().ok().map(|()| Guesses { call, clauses, passed: 0 })
            });
            let proved = guesses.as_mut().and_then(|guesses| self.prove_contract(terms, guesses));
            if proved.is_none() && terms.meter().poll().is_err() {
                self.discovery.contracts.current = guesses;
                return false;
            }
            self.discovery.contracts.done += 1;
        }
        true
    }

    fn prove_contract(&mut self, terms: &mut Terms, guesses: &mut Guesses) -> Option<()> {
        let Guesses { call, clauses, passed } = guesses;
        while !clauses.is_empty() {
            let formulas: Vec<TermId> = clauses.iter().map(|clause| clause.formula).collect();
            let (formula, count) = (terms.and(&formulas), clauses.len());
            let variables = terms.free_variables(&[*call, formula])?.to_vec();
            let contract = Conjecture { variables, formula, rule: None };
            let mut attempt = Attempt::new(terms, &contract);
            self.attempts += 1;
            self.saturate(terms, &mut attempt, Some(*call), DESCENT_DEPTH).then_some(())?;
            let facts = attempt.facts();
            while let Some(clause) = clauses.get(*passed).map(|clause| clause.formula) {
                let goal = terms.instantiate(clause, &contract.variables, attempt.counterexample());
                let formulas = [&facts[..], &[terms.not(goal)]].concat();
                let is_kept = self.oracle.refutes(terms, &formulas, CLAUSE_BUDGET);
                if is_kept {
                    *passed += 1;
                } else if terms.meter().poll().is_ok() {
                    clauses.remove(*passed);
                } else {
                    *passed = if clauses.len() < count { 0 } else { *passed };
                    return None;
                }
                tracing::debug!(is_kept, "clause {}", terms.text(clause));
            }
            if clauses.len() < count {
                *passed = 0;
                continue;
            }
            let lemma = self.library.admit(terms, &mut self.oracle, attempt)?;
            // Of the clauses with one conclusion, the first has the weakest condition.
            clauses.dedup_by_key(|clause| clause.conclusion);
            if count > 1 {
                clauses.iter().for_each(|clause| self.detach(terms, lemma, clause.formula));
            }
            break;
        }
        Some(())
    }

    /// Makes a conjunct of a lemma a lemma of its own, which matches a goal by fewer calls.
    fn detach(&mut self, terms: &mut Terms, lemma: usize, conjunct: TermId) {
        let (conjecture, originals) = self.alphabet.generalise(terms, conjunct, is_variable);
        let mut attempt = Attempt::new(terms, &conjecture);
        let mut values = Vec::new();
        for variable in &self.library.lemmas()[lemma].conjecture.variables {
            values.push(match originals.iter().position(|other| other == variable) {
                Some(at) => attempt.counterexample()[at],
                None => terms.fresh_constant("any", terms.sort(*variable)),
            });
        }
        attempt.use_lemma(terms, &self.library, lemma, &values);
        self.admit(terms, attempt);
    }
}
