//! The lemma cache: which lemmas have been added, and which terms they brought.
//!
//! A lemma about a container brings smaller containers, which could have lemmas in turn without end.
//! So most rules apply only to terms that the theory has not brought itself.

use bough_term::{Bridge, TermId, Terms};
use bough_theory::{Context, Justification, Lemma, Premise, Rule, ScopedSet, scoped};
use rustc_hash::FxHashMap;

use crate::traits::Traits;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Entry {
    /// A formula that has been stated.
    Stated(TermId),
    /// A term that a lemma brought.
    Introduced(TermId),
    /// A term that at least so many encodings in a row have led to.
    Derived(TermId, usize),
    /// An application that has been split at one of its container's elements.
    Peeled(TermId),
    /// An application, and the observation or member of its value that has been traced to an element.
    Traced(TermId, TermId),
    /// A container that has been written out for this size.
    Spelled(TermId, u64),
    /// What an unfolding left of a container.
    Rest(TermId),
    /// A container that has been split into one element and a rest.
    Unfolded(TermId),
}

#[derive(Default)]
pub(crate) struct LemmaCache {
    entries: ScopedSet<Entry>,
    traits: FxHashMap<Bridge, Traits>,
    pub(crate) lemmas: u64,
}

scoped!(LemmaCache { follows: entries; resets: traits; keeps: lemmas });

/// The subterms of a formula that the search does not know yet.
fn new_terms(cx: &Context, formula: TermId) -> Vec<TermId> {
    cx.terms.subterms(&[formula], |part| !cx.is_registered(part) && !cx.terms.op(part).is_binder())
}

/// The evidence of a lemma: its formula before any rewriting, and then its premises.
pub(crate) fn justify(
    cx: &mut Context,
    rule: Rule,
    formula: TermId,
    premises: impl FnOnce(&mut Terms) -> Vec<Premise>,
) -> Justification {
    cx.because(rule, |terms| [vec![Premise::Mention(formula)], premises(terms)].concat())
}

impl LemmaCache {
    pub(crate) fn has(&self, entry: Entry) -> bool {
        self.entries.contains(&entry)
    }

    /// Records an entry, and says whether it is new.
    pub(crate) fn take(&mut self, entry: Entry) -> bool {
        self.entries.insert(entry)
    }

    pub(crate) fn traits(&mut self, cx: &mut Context, bridge: Bridge) -> Traits {
        let traits = self.traits.remove(&bridge).unwrap_or_else(|| Traits::of(cx, bridge));
        // A stop may have cut a proof short.
        if cx.terms.meter().poll().is_ok() {
            self.traits.insert(bridge, traits.clone());
        }
        traits
    }

    /// States a valid formula once, in normal form. `premises` gives what its proof needs.
    pub(crate) fn state(
        &mut self,
        cx: &mut Context,
        rule: Rule,
        formula: TermId,
        about: TermId,
        premises: impl FnOnce(&mut Terms) -> Vec<Premise>,
    ) {
        if self.take(Entry::Stated(formula)) {
            let why = justify(cx, rule, formula, premises);
            let formula = cx.rewrite(formula);
            for part in new_terms(cx, formula) {
                self.take(Entry::Introduced(part));
            }
            self.add(cx, why, formula, about);
        }
    }

    /// How many encodings in a row have led to a term. A bridge into its own source sort would
    /// let them go on for ever.
    pub(crate) fn depth(&self, term: TermId) -> usize {
        (1..).take_while(|&depth| self.has(Entry::Derived(term, depth))).count()
    }

    /// Whether no lemma of this theory brought the term.
    pub(crate) fn is_original(&self, term: TermId) -> bool {
        !self.has(Entry::Introduced(term)) && self.depth(term) == 0
    }

    /// Notes that the new terms of a formula come from the encoding of `origin`.
    pub(crate) fn derive(&mut self, cx: &Context, formula: TermId, origin: TermId) {
        let deepest = self.depth(origin) + 1;
        for part in new_terms(cx, formula) {
            for depth in 1..=deepest {
                self.take(Entry::Derived(part, depth));
            }
        }
    }

    /// Adds a formula as it stands.
    pub(crate) fn add(
        &mut self,
        cx: &mut Context,
        why: impl Into<Justification>,
        formula: TermId,
        about: TermId,
    ) {
        if formula != TermId::TRUE {
            self.lemmas += 1;
            cx.lemma(Lemma::new(why, &[formula]).about(about));
        }
    }
}
