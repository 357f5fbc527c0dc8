//! Relevancy: finds the terms that matter under the assignment, and decides only what they need (de Moura
//! and Bjørner, Relevancy Propagation, 2007).
//!
//! A true clause needs one true literal, a true disjunction one true disjunct, an `ite` its condition
//! and the branch taken. The walk goes down from the assertions, and where it meets an open choice it
//! makes the next decision. When it ends, the assignment may be partial but settles all that matters.
//! None of this runs unless a theory asks for relevancy.

use bough_sat::{Lit, Solver as Sat};
use bough_term::{Op, SortId, TermId, Terms};
use bough_theory::{Hub, Relevance, Scoped, Theory, UndoLog, scoped};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::propagate::wanted_phase;

/// The clauses that assertions and lemmas became, with their literals in the order given.
#[derive(Default)]
pub(crate) struct Roots {
    lits: Vec<Lit>,
    /// For each clause, where it ends and what must be relevant for it to be.
    clauses: Vec<(usize, Option<TermId>)>,
    triggered: FxHashMap<TermId, SmallVec<[u32; 2]>>,
    /// The number of clauses when each scope opened.
    lengths: Vec<usize>,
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

    pub(crate) fn clause(&self, at: usize) -> &[Lit] {
        &self.lits[at.checked_sub(1).map_or(0, |before| self.clauses[before].0)..self.clauses[at].0]
    }
}

impl Scoped for Roots {
    fn push_scope(&mut self) {
        self.lengths.push(self.clauses.len());
    }

    fn pop_scope(&mut self) {
        let Some(length) = self.lengths.pop() else { return };
        for trigger in self.clauses.drain(length..).filter_map(|(_, trigger)| trigger) {
            if let Some(clauses) = self.triggered.get_mut(&trigger) {
                clauses.pop();
                if clauses.is_empty() {
                    self.triggered.remove(&trigger);
                }
            }
        }
        self.lits.truncate(self.clauses.last().map_or(0, |&(end, _)| end));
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
struct Walk {
    /// The level from which all variables are decided, because a partial assignment gave no model.
    exhaustive_from: Option<u32>,
    agenda: Vec<Item>,
    position: Position,
    /// The length of the agenda and the position when each level first changed them.
    saved: UndoLog<(usize, Position)>,
    saved_level: Option<u32>,
}

#[derive(Default)]
pub(crate) struct Relevancy {
    pub(crate) roots: Roots,
    walk: Walk,
}

scoped!(Relevancy { follows: roots; resets: walk });

impl Relevancy {
    pub(crate) fn walker<'a>(
        &'a mut self,
        hub: &'a mut Hub,
        terms: &'a Terms,
        sat: &'a Sat,
    ) -> Walker<'a> {
        Walker { roots: &self.roots, walk: &mut self.walk, hub, terms, sat }
    }

    /// Starts the walk anew for a round of search that assumes these literals, if a theory wants it.
    pub(crate) fn restart(&mut self, hub: &mut Hub, terms: &Terms, sat: &Sat, assumed: &[Lit]) {
        self.walk = Walk::default();
        if !hub.relevant.is_empty() {
            hub.relevant.clear();
        }
        hub.tracks_relevancy = *hub.needs_relevancy;
        let mut walker = self.walker(hub, terms, sat);
        for &lit in assumed {
            walker.mark(walker.atom(lit), None, None);
        }
    }

    pub(crate) fn backtrack(&mut self, hub: &mut Hub, level: u32) {
        let walk = &mut self.walk;
        walk.exhaustive_from.take_if(|from| *from > level);
        while let Some((len, position)) = walk.saved.pop_above(level) {
            (walk.position, walk.saved_level) = (position, None);
            for item in walk.agenda.drain(len..) {
                if let Item::Term(term) = item {
                    hub.relevant.remove(&term);
                }
            }
        }
    }

    /// Has the irrelevant variables decided too, until the search backtracks below this level.
    pub(crate) fn decide_all(&mut self, level: u32) {
        self.walk.exhaustive_from.get_or_insert(level);
    }

    #[inline]
    pub(crate) fn is_exhaustive(&self) -> bool {
        self.walk.exhaustive_from.is_some()
    }

    /// Whether the walk has reached all that is relevant.
    pub(crate) fn is_done(&self) -> bool {
        let Position { next_item, next_root } = self.walk.position;
        next_item == self.walk.agenda.len() && next_root == self.roots.len()
    }
}

/// The walk at work under one assignment. A step that meets an open choice fails with the decision to make.
pub(crate) struct Walker<'a> {
    roots: &'a Roots,
    walk: &'a mut Walk,
    hub: &'a mut Hub,
    terms: &'a Terms,
    sat: &'a Sat,
}

type Theories = [Box<dyn Theory>];

impl Walker<'_> {
    fn atom(&self, lit: Lit) -> TermId {
        self.hub.atoms[lit.var().index()].term
    }

    fn save(&mut self) {
        let (walk, level) = (&mut *self.walk, self.sat.level());
        if walk.saved_level.replace(level) != Some(level) {
            walk.saved.push(level, (walk.agenda.len(), walk.position));
        }
    }

    pub(crate) fn mark(&mut self, term: TermId, parent: Option<TermId>, condition: Option<Lit>) {
        let term = self.terms.strip_not(term).0;
        if !self.hub.is_relevant(term) {
            self.save();
            self.hub.relevant.insert(term, Relevance { parent, condition });
            self.walk.agenda.push(Item::Term(term));
        }
    }

    /// The last resort for a failed model: an atom that the walk passed over may still have merged
    /// classes, or be read by the assertions as the user wrote them. Atoms with calls are left out,
    /// since a call is unfolded only under the conditions that reach it. Says whether any was new.
    pub(crate) fn mark_atoms_without_calls(&mut self) -> bool {
        let before = self.walk.agenda.len();
        for &lit in self.sat.trail() {
            if !self.terms.has_call(self.atom(lit)) {
                self.mark(self.atom(lit), None, None);
            }
        }
        self.walk.agenda.len() > before
    }

    /// Walks on to the next decision that something relevant needs.
    pub(crate) fn next_decision(&mut self, theories: &mut Theories) -> Option<Lit> {
        self.save();
        let roots = self.roots;
        let first_new = std::mem::replace(&mut self.walk.position.next_root, roots.len());
        let _ = self.terms.meter().spend((roots.len() - first_new) as u64 / 4);
        for at in first_new..roots.len() {
            if roots.clauses[at].1.is_none_or(|trigger| self.hub.is_relevant(trigger)) {
                self.walk.agenda.push(Item::Root(at as u32));
            }
        }
        while let Some(&item) = self.walk.agenda.get(self.walk.position.next_item) {
            let _ = self.terms.meter().spend(2);
            let step = match item {
                Item::Term(term) => self.descend(theories, term),
                Item::Root(at) => {
                    self.justify(theories, roots.clauses[at as usize].1, roots.clause(at as usize))
                }
            };
            if let Err(decision) = step {
                return Some(decision);
            }
            self.walk.position.next_item += 1;
        }
        None
    }

    /// The literal of this variable that the search would try first.
    fn preferred(&self, theories: &mut Theories, lit: Lit) -> Lit {
        let wanted = wanted_phase(self.hub, theories, lit.var());
        lit.var().with_value(wanted.unwrap_or_else(|| self.sat.saved_phase(lit.var())))
    }

    /// The literal of a formula or of its negation, whichever is true, and the formula's value.
    fn true_literal(
        &self,
        theories: &mut Theories,
        formula: TermId,
    ) -> Result<Option<(Lit, bool)>, Lit> {
        let Some(lit) = self.hub.literal(self.terms, formula) else { return Ok(None) };
        let value = self.sat.value(lit).ok_or_else(|| self.preferred(theories, lit))?;
        Ok(Some((lit.signed(value), value)))
    }

    /// Marks a true literal, or picks one to make true. One without calls needs no unfolding.
    fn justify(
        &mut self,
        theories: &mut Theories,
        parent: Option<TermId>,
        clause: &[Lit],
    ) -> Result<(), Lit> {
        let sat = self.sat;
        let having = |value| clause.iter().copied().filter(move |&lit| sat.value(lit) == value);
        let has_call = |lit| self.terms.has_call(self.atom(lit));
        if let Some(lit) = having(Some(true)).min_by_key(|&lit| has_call(lit)) {
            self.mark(self.atom(lit), parent, Some(lit));
            return Ok(());
        }
        having(None)
            .min_by_key(|&lit| (self.preferred(theories, lit) != lit, has_call(lit)))
            .map_or(Ok(()), Err)
    }

    fn descend(&mut self, theories: &mut Theories, term: TermId) -> Result<(), Lit> {
        let terms = self.terms;
        let (op, args) = (terms.op(term), terms.args(term));
        let truth = if terms.sort(term) == SortId::BOOL {
            self.true_literal(theories, term)?
        } else {
            None
        };
        match (op, truth) {
            (Op::Forall(_) | Op::Exists(_) | Op::Lambda | Op::TheoryValue(_), _) => {}
            (Op::And | Op::Or, Some((_, value))) if value == (op == Op::Or) => {
                let signed = |&arg: &TermId| Some(self.hub.literal(terms, arg)?.signed(value));
                let inputs: SmallVec<[Lit; 8]> = args.iter().filter_map(signed).collect();
                self.justify(theories, Some(term), &inputs)?;
            }
            (Op::And | Op::Or, Some((lit, _))) => {
                args.iter().for_each(|&arg| self.mark(arg, Some(term), Some(lit)));
            }
            (Op::Ite, _) => {
                if let Some((lit, value)) = self.true_literal(theories, args[0])? {
                    self.mark(args[0], Some(term), None);
                    self.mark(args[if value { 1 } else { 2 }], Some(term), Some(lit));
                }
            }
            _ => args.iter().for_each(|&arg| self.mark(arg, Some(term), None)),
        }
        let triggered = self.roots.triggered.get(&term).into_iter().flatten();
        self.walk.agenda.extend(triggered.map(|&at| Item::Root(at)));
        Ok(())
    }
}
