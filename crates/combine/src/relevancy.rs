//! Finds the terms that matter under the assignment, and decides only what they need.
//!
//! A true clause needs one true literal, a true disjunction one true disjunct, an `ite` its condition
//! and the branch taken. The walk goes down from the assertions, and where it meets an open choice it
//! makes the next decision. When it ends, the assignment may be partial but settles all that matters.
//! None of this runs unless a theory asks for relevancy.

use bough_sat::{Hook, Lit, Solver as Sat};
use bough_term::{Op, TermId};
use bough_theory::{Relevance, UndoLog};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::engine::Search;

/// The clauses that assertions and lemmas became, with their literals in the order given.
#[derive(Default)]
pub(crate) struct Roots {
    lits: Vec<Lit>,
    /// For each clause, where it ends and what must be relevant for it to be.
    clauses: Vec<(usize, Option<TermId>)>,
    triggered: FxHashMap<TermId, SmallVec<[u32; 2]>>,
}

impl Roots {
    pub(crate) fn len(&self) -> usize {
        self.clauses.len()
    }

    pub(crate) fn push(&mut self, trigger: Option<TermId>, lits: &[Lit]) {
        if let Some(trigger) = trigger {
            self.triggered.entry(trigger).or_default().push(self.clauses.len() as u32);
        }
        self.lits.extend_from_slice(lits);
        self.clauses.push((self.lits.len(), trigger));
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        for trigger in self.clauses.drain(len..).filter_map(|clause| clause.1) {
            if self
                .triggered
                .get_mut(&trigger)
                .is_some_and(|list| list.pop().is_some() && list.is_empty())
            {
                self.triggered.remove(&trigger);
            }
        }
        self.lits.truncate(self.clauses.last().map_or(0, |last| last.0));
    }

    pub(crate) fn clause(&self, at: usize) -> &[Lit] {
        &self.lits[at.checked_sub(1).map_or(0, |before| self.clauses[before].0)..self.clauses[at].0]
    }
}

#[derive(Clone, Copy)]
enum Item {
    Term(TermId),
    Root(u32),
}

#[derive(Clone, Copy, Default)]
struct Position {
    /// The items before this one are done.
    next_item: usize,
    /// The roots before this one are on the agenda, or wait for their trigger.
    next_root: usize,
}

/// The state of the walk. Its terms are the keys of the hub's map of relevant terms.
#[derive(Default)]
pub(crate) struct Walk {
    pub(crate) is_on: bool,
    /// The level from which all variables are decided, because a partial assignment gave no model.
    pub(crate) exhaustive_from: Option<u32>,
    agenda: Vec<Item>,
    position: Position,
    /// The length of the agenda and the position when each level first changed them.
    saved: UndoLog<(usize, Position)>,
    saved_level: Option<u32>,
}

impl Search<'_> {
    /// Starts the walk anew for a round of search, if a theory wants it.
    pub(crate) fn reset_relevancy(&mut self, sat: &Sat) {
        let engine = &mut *self.engine;
        engine.walk = Walk {
            is_on: engine.theories.iter().any(|theory| theory.needs_relevancy()),
            ..Walk::default()
        };
        if !engine.hub.relevant.is_empty() {
            engine.hub.relevant.clear();
        }
        engine.hub.tracks_relevancy = engine.walk.is_on;
        for at in 0..self.engine.assumed.len() {
            let atom = self.engine.hub.atoms[self.engine.assumed[at].var().index()].term;
            self.mark_relevant(sat, atom, None, None);
        }
    }

    pub(crate) fn backtrack_relevancy(&mut self, level: u32) {
        let engine = &mut *self.engine;
        let walk = &mut engine.walk;
        walk.exhaustive_from.take_if(|from| *from > level);
        while let Some((len, position)) = walk.saved.pop_above(level) {
            (walk.position, walk.saved_level) = (position, None);
            for item in walk.agenda.drain(len..) {
                if let Item::Term(term) = item {
                    engine.hub.relevant.remove(&term);
                }
            }
        }
    }

    fn save_walk(&mut self, sat: &Sat) {
        let walk = &mut self.engine.walk;
        if walk.saved_level.replace(sat.level()) != Some(sat.level()) {
            walk.saved.push(sat.level(), (walk.agenda.len(), walk.position));
        }
    }

    pub(crate) fn mark_relevant(
        &mut self,
        sat: &Sat,
        term: TermId,
        parent: Option<TermId>,
        condition: Option<Lit>,
    ) {
        let term = self.terms.strip_not(term).0;
        if self.engine.walk.is_on && !self.engine.hub.relevant.contains_key(&term) {
            self.save_walk(sat);
            self.engine.hub.relevant.insert(term, Relevance { parent, condition });
            self.engine.walk.agenda.push(Item::Term(term));
        }
    }

    /// The last resort for a failed model: an atom that the walk passed over may still have merged
    /// classes, or be read by the assertions as the user wrote them. Atoms with calls are left out,
    /// since a call is unfolded only under the conditions that reach it. Says whether any was new.
    pub(crate) fn mark_plain_atoms_relevant(&mut self, sat: &Sat) -> bool {
        let before = self.engine.walk.agenda.len();
        for lit in sat.trail() {
            let atom = self.engine.hub.atoms[lit.var().index()].term;
            if !self.terms.has_call(atom) {
                self.mark_relevant(sat, atom, None, None);
            }
        }
        self.engine.walk.agenda.len() > before
    }

    pub(crate) fn walk_is_done(&self) -> bool {
        let walk = &self.engine.walk;
        walk.position.next_item == walk.agenda.len()
            && walk.position.next_root == self.engine.roots.len()
    }

    /// Walks on to the next decision that something relevant needs.
    pub(crate) fn next_relevant_decision(&mut self, sat: &Sat) -> Option<Lit> {
        self.save_walk(sat);
        let engine = &mut *self.engine;
        let new_roots = std::mem::replace(&mut engine.walk.position.next_root, engine.roots.len())
            ..engine.roots.len();
        let _ = self.terms.meter().spend(new_roots.len() as u64 / 4);
        let is_due = |&at: &usize| {
            engine.roots.clauses[at]
                .1
                .is_none_or(|trigger| engine.hub.relevant.contains_key(&trigger))
        };
        engine.walk.agenda.extend(new_roots.filter(is_due).map(|at| Item::Root(at as u32)));
        while let Some(&item) = self.engine.walk.agenda.get(self.engine.walk.position.next_item) {
            let _ = self.terms.meter().spend(2);
            let step = match item {
                Item::Term(term) => self.descend(sat, term),
                Item::Root(at) => {
                    let clause =
                        SmallVec::<[Lit; 8]>::from_slice(self.engine.roots.clause(at as usize));
                    self.justify(sat, self.engine.roots.clauses[at as usize].1, &clause)
                }
            };
            if let Err(decision) = step {
                return Some(decision);
            }
            self.engine.walk.position.next_item += 1;
        }
        None
    }

    /// The literal of this variable that the search would try first.
    fn preferred(&mut self, sat: &Sat, lit: Lit) -> Lit {
        lit.var().with_value(self.phase(lit.var()).unwrap_or_else(|| sat.saved_phase(lit.var())))
    }

    /// The literal of a formula or of its negation, whichever is true, or the decision to make first.
    fn true_literal(&mut self, sat: &Sat, formula: TermId) -> Result<Option<(Lit, bool)>, Lit> {
        let Some(lit) = self.engine.hub.literal(self.terms, formula) else { return Ok(None) };
        let value = sat.value(lit).ok_or_else(|| self.preferred(sat, lit))?;
        Ok(Some((lit.signed(value), value)))
    }

    /// Marks a true literal, or picks one to make true. One without calls needs no unfolding.
    fn justify(&mut self, sat: &Sat, parent: Option<TermId>, clause: &[Lit]) -> Result<(), Lit> {
        let atom = |search: &Self, lit: Lit| search.engine.hub.atoms[lit.var().index()].term;
        let having = |value| clause.iter().copied().filter(move |&lit| sat.value(lit) == value);
        if let Some(lit) =
            having(Some(true)).min_by_key(|&lit| self.terms.has_call(atom(self, lit)))
        {
            self.mark_relevant(sat, atom(self, lit), parent, Some(lit));
            return Ok(());
        }
        having(None)
            .min_by_key(|&lit| {
                (self.preferred(sat, lit) != lit, self.terms.has_call(atom(self, lit)))
            })
            .map_or(Ok(()), Err)
    }

    fn descend(&mut self, sat: &Sat, term: TermId) -> Result<(), Lit> {
        let (op, args) = (self.terms.op(term), self.terms.arg_list(term));
        let truth = if self.terms.sort(term) == bough_term::SortId::BOOL {
            self.true_literal(sat, term)?
        } else {
            None
        };
        match (op, truth) {
            (Op::Forall(_) | Op::Exists(_) | Op::Lambda | Op::TheoryValue(_), _) => {}
            (Op::And | Op::Or, Some((_, value))) if value == (op == Op::Or) => {
                let hub = &self.engine.hub;
                let inputs: SmallVec<[Lit; 8]> = args
                    .iter()
                    .filter_map(|&arg| Some(hub.literal(self.terms, arg)?.signed(value)))
                    .collect();
                self.justify(sat, Some(term), &inputs)?;
            }
            (Op::Ite, _) => {
                if let Some((lit, value)) = self.true_literal(sat, args[0])? {
                    self.mark_relevant(sat, args[0], Some(term), None);
                    self.mark_relevant(sat, args[if value { 1 } else { 2 }], Some(term), Some(lit));
                }
            }
            _ => {
                let condition =
                    truth.filter(|_| matches!(op, Op::And | Op::Or)).map(|(lit, _)| lit);
                args.iter().for_each(|&arg| self.mark_relevant(sat, arg, Some(term), condition));
            }
        }
        let engine = &mut *self.engine;
        engine.walk.agenda.extend(
            engine.roots.triggered.get(&term).into_iter().flatten().map(|&at| Item::Root(at)),
        );
        Ok(())
    }
}
