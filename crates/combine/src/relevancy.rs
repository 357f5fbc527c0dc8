//! Finds the terms that matter under a complete assignment.
//!
//! A true clause needs one true literal, a true disjunction one true disjunct, an `ite` its condition
//! and the branch taken. The walk runs at a final check, and only if a theory asks for it.

use bough_sat::{Lit, Solver as Sat};
use bough_term::{Op, TermId, Terms};
use bough_theory::{Hub, Node, Relevance};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::engine::Search;

/// The clauses that assertions and lemmas became, with their literals in the order given.
#[derive(Default)]
pub(crate) struct Roots {
    lits: Vec<Lit>,
    /// For each clause, where it ends and what must be relevant for it to be.
    clauses: Vec<(usize, Option<TermId>)>,
}

impl Roots {
    pub(crate) fn len(&self) -> usize {
        self.clauses.len()
    }

    pub(crate) fn push(&mut self, trigger: Option<TermId>, lits: &[Lit]) {
        self.lits.extend_from_slice(lits);
        self.clauses.push((self.lits.len(), trigger));
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.clauses.truncate(len);
        self.lits.truncate(self.clauses.last().map_or(0, |last| last.0));
    }

    fn iter(&self) -> impl Iterator<Item = (Option<TermId>, &[Lit])> {
        self.clauses.iter().scan(0, |start, &(end, trigger)| {
            Some((trigger, &self.lits[std::mem::replace(start, end)..end]))
        })
    }
}

/// Congruent applications have the same key, so the lemmas about one serve for all.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Term(TermId),
    Application(Op, SmallVec<[Node; 4]>),
}

struct Walk<'a> {
    terms: &'a Terms,
    hub: &'a mut Hub,
    sat: &'a Sat,
    queue: std::collections::VecDeque<TermId>,
}

impl Search<'_> {
    pub(crate) fn find_relevant(&mut self, sat: &Sat) {
        let engine = &mut *self.engine;
        engine.hub.relevant.clear();
        let mut walk =
            Walk { terms: self.terms, hub: &mut engine.hub, sat, queue: Default::default() };
        let mut waiting: FxHashMap<Key, SmallVec<[&[Lit]; 2]>> = FxHashMap::default();
        for (trigger, clause) in
            engine.roots.iter().chain(engine.assumed.chunks(1).map(|unit| (None, unit)))
        {
            match trigger {
                Some(trigger) => waiting.entry(walk.key(trigger)).or_default().push(clause),
                None => walk.justify(None, clause.iter().copied()),
            }
        }
        while let Some(term) = walk.queue.pop_front() {
            walk.descend(term);
            for clause in waiting.remove(&walk.key(term)).unwrap_or_default() {
                walk.justify(Some(term), clause.iter().copied());
            }
        }
        let _ = self.terms.meter().spend((engine.roots.len() + engine.hub.relevant.len()) as u64);
    }
}

impl Walk<'_> {
    fn key(&self, term: TermId) -> Key {
        let egraph = &self.hub.egraph;
        match self.terms.callee(term).and_then(|_| self.hub.node(term)) {
            Some(node) => Key::Application(
                self.terms.op(term),
                egraph.args(node).iter().map(|&arg| egraph.root(arg)).collect(),
            ),
            None => Key::Term(term),
        }
    }

    fn mark(&mut self, term: TermId, parent: Option<TermId>, condition: Option<Lit>) {
        let term = self.terms.strip_not(term).0;
        self.hub.relevant.entry(term).or_insert_with(|| {
            self.queue.push_back(term);
            Relevance { parent, condition }
        });
    }

    /// The literal of a formula or of its negation, whichever is true.
    fn true_literal(&self, formula: TermId) -> Option<(Lit, bool)> {
        let lit = self.hub.literal(self.terms, formula)?;
        self.sat.value(lit).map(|value| (lit.signed(value), value))
    }

    /// Marks the first true literal, preferring one without calls since it needs no unfolding.
    fn justify(&mut self, parent: Option<TermId>, clause: impl Iterator<Item = Lit>) {
        let true_atoms = clause
            .filter(|&lit| self.sat.value(lit) == Some(true))
            .map(|lit| (lit, self.hub.atoms[lit.var().index()].term));
        if let Some((lit, atom)) = true_atoms.min_by_key(|&(_, atom)| self.terms.has_call(atom)) {
            self.mark(atom, parent, Some(lit));
        }
    }

    fn descend(&mut self, term: TermId) {
        let (op, args) = (self.terms.op(term), self.terms.args(term));
        let gate = if matches!(op, Op::And | Op::Or) { self.true_literal(term) } else { None };
        match (op, gate) {
            (Op::Forall(_) | Op::Exists(_), _) => {}
            (_, Some((_, value))) if value == (op == Op::Or) => {
                let inputs: SmallVec<[Lit; 8]> = args
                    .iter()
                    .filter_map(|&arg| Some(self.hub.literal(self.terms, arg)?.signed(value)))
                    .collect();
                self.justify(Some(term), inputs.into_iter());
            }
            (Op::Ite, _) => {
                self.mark(args[0], Some(term), None);
                if let Some((lit, value)) = self.true_literal(args[0]) {
                    self.mark(args[if value { 1 } else { 2 }], Some(term), Some(lit));
                }
            }
            _ => args.iter().for_each(|&arg| self.mark(arg, Some(term), gate.map(|(lit, _)| lit))),
        }
    }
}
