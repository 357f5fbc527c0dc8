//! The state that the engine and the theories share. Theories reach it through [`Context`](crate::Context).

use bough_euf::{EGraph, Node};
use bough_sat::{Lit, Tag};
use bough_term::{SortId, TermId, TermMap, Terms};
use rustc_hash::FxHashMap;

use crate::{Cause, Evidence, Justification, Lemma, Origin, Rule, Schedule, ScopedCell, Settings};

/// What the search knows a term by.
#[derive(Clone, Copy, Debug, Default)]
pub struct Entry {
    /// The literal of a formula.
    pub literal: Option<Lit>,
    /// Its node, if it is in the e-graph.
    pub node: Option<Node>,
}

/// What a propositional variable stands for.
#[derive(Clone, Copy, Debug)]
pub struct Atom {
    /// The formula that is true when the variable is.
    pub term: TermId,
    /// The node that it assigns.
    pub node: Option<Node>,
    /// A bit for each theory that watches it.
    pub watchers: u32,
}

/// Something that a theory asked for, which the engine does when the theory returns.
#[derive(Clone, Debug)]
pub enum Request {
    /// Add a lemma.
    Lemma(Lemma),
    /// Register a term, with a node.
    Introduce(TermId),
    /// Register a formula, and try it as true first.
    Prefer(TermId),
    /// The same, and have it decided now.
    Split(TermId),
    /// Have the first term matter, because the second does.
    MarkRelevant(TermId, TermId),
    /// See [`Context::new_round`](crate::Context::new_round).
    NewRound,
    /// See [`Context::decide_all`](crate::Context::decide_all).
    DecideAll,
    /// See [`Context::give_up`](crate::Context::give_up).
    GiveUp(Cause, String),
    /// See [`Context::require_small`](crate::Context::require_small).
    RequireSmall(Vec<SortId>, u32),
}

/// Why a term matters under the current assignment.
#[derive(Clone, Copy, Debug)]
pub struct Relevance {
    /// The term that made it matter; none if an assertion did.
    pub parent: Option<TermId>,
    /// A true literal under which the parent needs it.
    pub condition: Option<Lit>,
}

/// The e-graph, the names of terms in the search, and the theories' outbox.
pub struct Hub {
    /// The e-graph.
    pub egraph: EGraph,
    /// Every registered term.
    pub entries: TermMap<Entry>,
    /// One for each propositional variable.
    pub atoms: Vec<Atom>,
    /// What the theories have asked for.
    pub requests: Vec<Request>,
    /// How the effort of the query has been shared out.
    pub schedule: Schedule,
    /// Whether a theory has asked for relevancy.
    pub needs_relevancy: ScopedCell<bool>,
    /// Whether relevancy is on. If not, all terms matter.
    pub tracks_relevancy: bool,
    /// The terms found to matter so far.
    pub relevant: FxHashMap<TermId, Relevance>,
    /// The value of each class's root in the candidate model.
    pub candidate: Vec<Option<TermId>>,
    /// The values that a theory asked for ahead of the model.
    pub early_values: FxHashMap<TermId, TermId>,
    /// The origin of each tagged clause, while the resolution log is on.
    pub origins: Option<Vec<Origin>>,
    /// The number of open scopes.
    pub scope_depth: u32,
}

impl Hub {
    /// An implication's token holds the slot of its theory in this many low bits.
    pub const SLOT_BITS: u32 = 5;

    /// A hub with no terms but `true` and `false` in its e-graph.
    pub fn new(terms: &Terms, settings: &Settings) -> Self {
        Self {
            egraph: EGraph::new(terms),
            entries: TermMap::default(),
            atoms: Vec::new(),
            requests: Vec::new(),
            tracks_relevancy: false,
            relevant: FxHashMap::default(),
            candidate: Vec::new(),
            early_values: FxHashMap::default(),
            schedule: Schedule::new(&settings.tuning),
            needs_relevancy: ScopedCell::default(),
            origins: settings.keeps_log().then(Vec::new),
            scope_depth: 0,
        }
    }

    /// The literal of a registered formula, or of the negation of one.
    #[inline]
    pub fn literal(&self, terms: &Terms, formula: TermId) -> Option<Lit> {
        let (atom, positive) = terms.strip_not(formula);
        Some(self.entries.get(atom)?.literal?.signed(positive))
    }

    /// Whether a term matters under the assignment.
    #[inline]
    pub fn is_relevant(&self, term: TermId) -> bool {
        !self.tracks_relevancy || self.relevant.contains_key(&term)
    }

    /// The node of a term, if it has one.
    #[inline]
    pub fn node(&self, term: TermId) -> Option<Node> {
        self.entries.get(term)?.node
    }

    /// The tag under which the resolution log finds this origin.
    #[inline]
    pub fn tag(&mut self, origin: Origin) -> Tag {
        self.origins.as_mut().map_or(Tag(0), |origins| {
            origins.push(origin);
            Tag(origins.len() as u32 - 1)
        })
    }

    /// A rule whose clause follows from the e-graph's last explanation.
    pub fn by_congruence(&self, rule: Rule) -> Justification {
        if self.origins.is_none() {
            return rule.into();
        }
        Justification { rule, evidence: Evidence::Congruence(self.egraph.last_terms()) }
    }

    /// The tag of a valid clause.
    #[inline]
    pub fn lemma_tag(&mut self, why: impl Into<Justification>) -> Tag {
        self.tag(Origin::Clause(why.into()))
    }
}
