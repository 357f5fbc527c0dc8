//! Chooses the next decision: the most active variable, with the value that it last had.
//!
//! In stable mode the value comes instead from the longest trail without a conflict, the target
//! phases of Biere and Fleury. Activities are floating point: they order the search and no more.

use crate::heap::Heap;
use crate::solver::Reason;
use crate::{Hook, Lit, Solver, Var};

const DECAY: f64 = 0.95;
/// What is left of a bump after about a hundred conflicts.
const RECENT: f64 = 0.005;
const RESCALE_ABOVE: f64 = 1e100;

pub(crate) struct Decisions {
    /// Holds every unassigned variable, and maybe assigned ones.
    pub(crate) heap: Heap,
    increment: f64,
    saved: Vec<bool>,
    target: Vec<Option<bool>>,
    target_len: usize,
    shuffle: Option<fastrand::Rng>,
}

impl Default for Decisions {
    fn default() -> Self {
        Self::new(0)
    }
}

impl Decisions {
    pub(crate) fn new(seed: u64) -> Self {
        let shuffle = (seed != 0).then(|| fastrand::Rng::with_seed(seed));
        Self {
            heap: Heap::default(),
            increment: 1.0,
            saved: Vec::new(),
            target: Vec::new(),
            target_len: 0,
            shuffle,
        }
    }

    pub(crate) fn add(&mut self, var: Var) {
        let noise = self.shuffle.as_mut().map_or(0.0, |rng| rng.f64() * 1e-3);
        self.heap.add(var, noise);
        self.saved.push(false);
        self.target.push(None);
    }

    pub(crate) fn truncate(&mut self, var_count: usize) {
        self.heap.truncate(var_count);
        self.saved.truncate(var_count);
        self.target.truncate(var_count);
    }

    #[inline]
    pub(crate) fn release(&mut self, lit: Lit) {
        self.saved[lit.var().index()] = lit.is_positive();
        self.heap.insert(lit.var());
    }

    #[inline]
    pub(crate) fn bump(&mut self, var: Var) {
        self.heap.raise(var, self.heap.activity(var) + self.increment);
    }

    pub(crate) fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > RESCALE_ABOVE {
            self.increment /= RESCALE_ABOVE;
            self.heap.scale(RESCALE_ABOVE.recip());
        }
    }

    pub(crate) fn note_consistent(&mut self, trail: &[Lit]) {
        if trail.len() > self.target_len {
            self.target_len = trail.len();
            trail.iter().for_each(|lit| self.target[lit.var().index()] = Some(lit.is_positive()));
        }
    }

    pub(crate) fn reset_target(&mut self) {
        self.target_len = 0;
    }
}

impl Solver {
    /// Has the search try this literal first, the next time that it decides its variable.
    pub fn prefer(&mut self, lit: Lit) {
        self.decisions.saved[lit.var().index()] = lit.is_positive();
        self.decisions.target[lit.var().index()] = None;
    }

    /// The most active unassigned variable, if its activity is at least `floor`.
    fn next_var(&mut self, floor: f64) -> Option<Var> {
        if self.trail.len() == self.var_count() {
            return None;
        }
        loop {
            let heap = &self.decisions.heap;
            let var = heap.top().filter(|&var| heap.activity(var) >= floor)?;
            if self.value(var.positive()).is_none() {
                return Some(var);
            }
            self.decisions.heap.remove(var);
        }
    }

    /// The value that a decision on this variable would try, unless the hook knows better.
    #[inline]
    pub fn saved_phase(&self, var: Var) -> bool {
        match self.decisions.target[var.index()] {
            Some(target) if self.restarts.is_stable() => target,
            _ => self.decisions.saved[var.index()],
        }
    }

    /// Makes a decision, unless none is needed.
    pub(crate) fn decide(&mut self, hook: &mut impl Hook) -> bool {
        let floor = if hook.is_guiding() { self.decisions.increment * RECENT } else { 0.0 };
        let decision = match self.next_var(floor) {
            Some(var) => {
                Some(var.with_value(hook.phase(var).unwrap_or_else(|| self.saved_phase(var))))
            }
            None => hook.guide(self),
        };
        let Some(decision) = decision else { return false };
        self.counters.decisions += 1;
        self.open_level();
        self.assign(decision, self.level(), Reason::Decision);
        true
    }

    /// The levels above `floor` that a restart would only decide again, as the level to go back to.
    pub(crate) fn reusable_level(&mut self, floor: u32) -> u32 {
        let Some(next) = self.next_var(0.0) else { return self.level() };
        let heap = &self.decisions.heap;
        let outranks = |level: u32| {
            heap.activity(self.trail[self.level_starts[level as usize] as usize].var())
                > heap.activity(next)
        };
        (floor..self.level()).find(|&level| !outranks(level)).unwrap_or(self.level())
    }
}
