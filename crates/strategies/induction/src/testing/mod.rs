//! Runs formulas on generated values, by lazy narrowing (Runciman, Naylor and Lindblad, Haskell 2008).
//!
//! Inputs start out unknown. Evaluation is lazy and stops at the first unknown that it needs, which the
//! search then fills in one constructor at a time. One failure so rules out all values that start alike.

mod code;
mod inputs;
mod machine;
mod search;

use bough_term::{TermId, Terms};

use crate::program::Program;
pub(crate) use machine::Machine;
pub(crate) use search::{Outcome, Plan, Search};

/// The runs that a conjecture gets on the smallest values, and the random walks after that.
const SMALL_RUNS: u64 = 500;
const WALKS: u64 = 24;
const RUNS_PER_WALK: u64 = 30;
const FUEL: u64 = 3000;

pub(crate) struct Tester {
    machine: Machine,
    verdicts: rustc_hash::FxHashMap<TermId, bool>,
}

impl Tester {
    pub(crate) fn new(terms: &mut Terms, program: &Program) -> Self {
        Self { machine: Machine::new(terms, program), verdicts: Default::default() }
    }

    /// Whether tests find values for the variables and constants of a formula that make it true.
    pub(crate) fn can_satisfy(
        &mut self,
        terms: &mut Terms,
        program: &Program,
        formula: TermId,
    ) -> bool {
        if let Some(&verdict) = self.verdicts.get(&formula) {
            return verdict;
        }
        self.machine.load(terms, program, formula);
        let mut run = |terms: &mut Terms, plan: Plan, runs: &mut u64| {
            Search::new(&mut self.machine, terms, plan).run(&mut self.machine, terms, runs)
        };
        let (mut runs, mut is_found) = (SMALL_RUNS, false);
        for size in [0, 1, 2, 3, 4, 6, 8] {
            is_found =
                is_found || run(terms, Plan::smallest(size, FUEL), &mut runs) == Outcome::Found;
        }
        for seed in 0..WALKS {
            let plan = Plan::random(seed, 6 + seed as u32, FUEL);
            is_found = is_found || run(terms, plan, &mut RUNS_PER_WALK.clone()) == Outcome::Found;
        }
        if terms.meter().poll().is_ok() {
            self.verdicts.insert(formula, is_found);
        }
        is_found || terms.meter().poll().is_err()
    }
}
