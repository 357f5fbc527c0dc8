//! Side questions to an inner solver: validity, and which guesses an induction proves.

use bough_infer::{Claim, Effort, Scheme, Tactic, Unfolder};
use bough_recursion::CallAbstraction;
use bough_term::{Substitution, TermId, Terms};
use bough_theory::{Answer, InnerSolver, Theorem};
use rustc_hash::FxHashMap;

use crate::conjectures::Alternatives;

pub(crate) const QUERY_BUDGET: u64 = 2_000_000;

/// Whether a goal follows from these formulas.
pub(crate) fn follows(
    terms: &mut Terms,
    solver: &mut dyn InnerSolver,
    given: &[TermId],
    goal: TermId,
) -> bool {
    let denial = terms.not(goal);
    solver.check(terms, &[given, &[denial]].concat(), QUERY_BUDGET) == Answer::Unsat
}

/// The record of each formula that an induction has proved.
pub(crate) type Theorems = FxHashMap<TermId, Theorem>;

/// The strongest formula of each list that the scheme proves. The tactic has one solver for all steps. The
/// induction is recorded if there are `theorems` to add to.
pub(crate) fn strongest<T: Tactic + ?Sized>(
    terms: &mut Terms,
    scheme: &Scheme,
    tactic: &mut T,
    subject: TermId,
    guesses: &[Alternatives],
    theorems: Option<&mut Theorems>,
) -> Vec<TermId> {
    let claims: Vec<Claim> =
        guesses.iter().flatten().map(|&formula| Claim { subject, formula }).collect();
    tactic.solver(0).push(terms);
    let effort = Effort { budget: |_| QUERY_BUDGET, in_bulk: true };
    let uses = scheme.houdini_with_uses(terms, tactic, &claims, effort);
    tactic.solver(0).pop(terms);
    if let Some(theorems) = theorems {
        let with_uses =
            |(&claim, uses): (&Claim, &Option<Vec<usize>>)| Some((claim, uses.clone()?));
        let proved: Vec<_> = claims.iter().zip(&uses).filter_map(with_uses).collect();
        let records = scheme.record(terms, tactic, &proved, |_, _| Vec::new());
        theorems.extend(proved.iter().map(|(claim, _)| claim.formula).zip(records));
    }
    let mut verdicts = uses.iter().map(Option::is_some);
    let first_proved = |formulas: &Alternatives| {
        let proved: Vec<bool> = verdicts.by_ref().take(formulas.len()).collect();
        Some(formulas[proved.iter().position(|&is_proved| is_proved)?])
    };
    guesses.iter().filter_map(first_proved).collect()
}

/// Encodes the bridges in a formula, and makes a constant of each application or call that is left.
/// What is valid after that was valid before, and the solver need not build containers to refute it.
pub(crate) struct Encoder {
    pub(crate) solver: Box<dyn InnerSolver>,
    /// For formulas about folds, what unfolds those first.
    pub(crate) unfolder: Option<Unfolder>,
    /// For formulas about containers, the integer terms that stand for their sizes.
    pub(crate) sizes: Substitution,
    /// What it has proved, if a proof may be asked for.
    pub(crate) theorems: Option<Theorems>,
    abstraction: CallAbstraction,
}

impl Encoder {
    pub(crate) fn new(
        solver: Box<dyn InnerSolver>,
        unfolder: Option<Unfolder>,
        records: bool,
    ) -> Self {
        let theorems = records.then(Theorems::default);
        Self {
            solver,
            unfolder,
            theorems,
            sizes: Substitution::default(),
            abstraction: Default::default(),
        }
    }
}

impl Tactic for Encoder {
    fn solver(&mut self, _step: usize) -> &mut dyn InnerSolver {
        self.solver.as_mut()
    }

    fn encode(&mut self, terms: &mut Terms, formula: TermId) -> TermId {
        let formula = match &mut self.unfolder {
            Some(unfolder) => unfolder.expand(terms, formula),
            None => terms.replace(formula, self.sizes.clone()),
        };
        let formula = self.solver.simplify(terms, formula);
        self.abstraction.hide_with_arguments(terms, formula)
    }
}
