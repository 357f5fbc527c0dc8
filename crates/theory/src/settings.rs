//! What the user's options mean to the engine, the theories and the strategies.

use crate::{Technique, Tuning};

/// The settings of one solver.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Varies the search.
    pub seed: u64,
    /// Assume the postconditions that are neither proved nor refuted.
    pub trust_postconditions: bool,
    /// Answer `unknown` where `sat` would assume that a recursive definition has a solution.
    pub strict_definitions: bool,
    /// Instantiate quantifiers by their patterns alone, and answer `unknown` when those are used up.
    pub patterns_only: bool,
    /// Keep a resolution log that interpolants can be read off.
    pub for_interpolants: bool,
    /// Keep the resolution log and the rewrites, with all that a proof needs.
    pub for_proofs: bool,
    /// Check the proof of each `unsat`, and of each refutation that the check of a model rests on.
    pub checks_proofs: bool,
    /// How many threads may race on a hard query; 0 means 1.
    pub threads: u32,
    /// The switches and the budgets.
    pub tuning: Tuning,
    /// How many solvers this one works inside: 0 for the user's. Only [`Settings::for_side_question`] sets it.
    pub depth: u32,
}

impl Settings {
    /// The settings of a solver that answers a side question for one with these.
    pub fn for_side_question(&self) -> Self {
        Self { depth: self.depth + 1, for_interpolants: false, for_proofs: false, ..self.clone() }
    }

    /// Whether the search keeps its resolution log, with each clause's origin.
    #[inline]
    pub fn keeps_log(&self) -> bool {
        self.for_interpolants || self.for_proofs
    }

    /// Whether a technique may run: its switch is on, and the tuning table allows it at this depth and with
    /// the log as it is.
    #[inline]
    pub fn allows(&self, technique: Technique) -> bool {
        use Technique::{Enumeration, FiniteModels, Mbqi};
        let reach = technique.reach();
        // This one reads its switch itself, since it must withdraw the models that it does not test.
        (self.tuning.is_on(technique) || technique == Technique::Consistency)
            && self.depth <= reach.depth
            && (reach.with_interpolants || !self.for_interpolants)
            && (reach.with_proofs || !self.for_proofs)
            && !(self.patterns_only && matches!(technique, Mbqi | Enumeration | FiniteModels))
    }
}
