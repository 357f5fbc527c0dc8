//! Looks for values that satisfy the whole query: all small ones in order of size, and random walks of
//! several lengths through larger ones. Each of these gets the same effort.

use bough_term::{Substitution, TermId, Terms};
use bough_theory::Model;
use fastrand::Rng;

use crate::program::Program;
use crate::query::Query;
use crate::testing::{Machine, Outcome, Plan, Search};

const WALK_LENGTHS: [u64; 4] = [60, 1000, 20_000, 300_000];
/// The search by size counts as this many kinds of walk.
const WEIGHT_OF_SMALL: u64 = 3;
const RUNS_AT_ONCE: u64 = 200;
const FUEL: u64 = 60_000;
const MAX_SHRINKING_STEPS: usize = 2000;

/// A search with a machine of its own, so that it can pause.
struct Lane {
    machine: Machine,
    search: Search,
    runs_left: u64,
    ticks: u64,
}

pub(crate) struct Refuter {
    formula: TermId,
    /// The search by size, then one lane for each length of walk.
    lanes: Vec<Lane>,
    size: u32,
    rng: Rng,
    pub(crate) is_finished: bool,
}

impl Refuter {
    pub(crate) fn new(terms: &mut Terms, program: &Program, query: &Query, seed: u64) -> Self {
        let formula = terms.and(&query.formulas());
        let lane = |at| {
            let mut machine = Machine::new(terms, program);
            machine.load(terms, program, formula);
            let search = Search::new(&mut machine, terms, Plan::smallest(0, FUEL));
            Lane { machine, search, runs_left: if at == 0 { u64::MAX } else { 0 }, ticks: 0 }
        };
        let lanes = (0..=WALK_LENGTHS.len()).map(lane).collect();
        let is_finished = terms.has_quantifier(formula);
        Self { formula, lanes, size: 0, rng: Rng::with_seed(seed), is_finished }
    }

    /// Goes on until the meter stops.
    pub(crate) fn search(&mut self, terms: &mut Terms) -> Option<Vec<(TermId, TermId)>> {
        while !self.is_finished && terms.meter().poll().is_ok() {
            let share =
                |at: usize| self.lanes[at].ticks / if at == 0 { WEIGHT_OF_SMALL } else { 1 };
            let at = (0..self.lanes.len()).min_by_key(|&at| share(at))?;
            let (lane, started) = (&mut self.lanes[at], terms.meter().ticks());
            if lane.runs_left == 0 {
                let size = (3 + self.rng.u32(0..4)) << self.rng.u32(0..7);
                let plan = Plan::random(self.rng.u64(..), size, FUEL);
                lane.search = Search::new(&mut lane.machine, terms, plan);
                lane.runs_left = WALK_LENGTHS[at - 1];
            }
            let mut runs = RUNS_AT_ONCE.min(lane.runs_left);
            lane.runs_left -= runs;
            let outcome = lane.search.run(&mut lane.machine, terms, &mut runs);
            lane.ticks += 1 + terms.meter().ticks() - started;
            match outcome {
                Outcome::Found => {
                    // A find that fails the real check would be found again for ever.
                    self.is_finished = true;
                    return Some(lane.machine.assignment(terms));
                }
                Outcome::Exhausted if at == 0 => {
                    self.size += 1;
                    self.is_finished = !lane.search.was_cut && self.lanes[1].ticks > FUEL;
                    let lane = &mut self.lanes[0];
                    lane.search =
                        Search::new(&mut lane.machine, terms, Plan::smallest(self.size, FUEL));
                }
                Outcome::Exhausted => lane.runs_left = 0,
                Outcome::Paused => {}
            }
        }
        None
    }

    /// The model of an assignment, with its values made as small as single steps make them.
    pub(crate) fn model(
        &self,
        terms: &mut Terms,
        query: &Query,
        assignment: &[(TermId, TermId)],
    ) -> Model {
        let mut model = Model::default();
        assignment.iter().for_each(|&(key, value)| model.set(terms, key, value));
        for (quantifier, values) in &query.witnesses {
            model.add_witness(*quantifier, values.clone());
        }
        model.set_fuel(10 * FUEL);
        let mut steps = 0..MAX_SHRINKING_STEPS;
        for &(key, mut value) in assignment {
            loop {
                let mut tries = smaller_values(terms, value).into_iter().zip(&mut steps);
                let still_satisfies = |&(smaller, _): &(TermId, usize)| {
                    model.set(terms, key, smaller);
                    model.satisfies(terms, self.formula) == Ok(true)
                };
                let Some((smaller, _)) = tries.find(still_satisfies) else { break };
                value = smaller;
            }
            model.set(terms, key, value);
        }
        model.set_fuel(Model::FULL_FUEL);
        model
    }
}

/// The value with some constructor cut out in favour of a field of its sort, the outer ones first.
fn smaller_values(terms: &mut Terms, value: TermId) -> Vec<TermId> {
    let parts = terms.subterms(&[value], |part| terms.is_datatype(terms.sort(part)));
    let mut found = Vec::new();
    for &part in parts.iter().rev().take(64) {
        for field in terms.arg_list(part) {
            if terms.sort(field) == terms.sort(part) {
                found.push(terms.replace(value, Substitution::from_iter([(part, field)])));
            }
        }
    }
    found
}
