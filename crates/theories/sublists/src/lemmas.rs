//! Adds each lemma once, and keeps its terms relevant only while the current tree needs them.
//!
//! A lemma about an edge of one tree mentions sets and lists that the next tree has no use for. Left
//! relevant they would burden the theory of sets, and a false equality of sets of lists would name a
//! new list, without end. So such lemmas are passive, and each check asks anew for those it relies on.

use bough_term::TermId;
use bough_theory::{Context, Justification, Lemma, ScopedSet, scoped};

#[derive(Default)]
pub(crate) struct Lemmas {
    /// Each clause as a disjunction, or the term that a lemma with new constants is about.
    done: ScopedSet<TermId>,
    /// Whether anything was asked of the search since this was last cleared.
    pub(crate) progressed: bool,
}

scoped!(Lemmas { follows: done; keeps: progressed });

impl Lemmas {
    /// Records a lemma by a term that stands for it, and says whether it is new.
    pub(crate) fn take(&mut self, key: TermId) -> bool {
        let is_new = self.done.insert(key);
        self.progressed |= is_new;
        is_new
    }

    /// Has a term be known and relevant, because `cause` is.
    pub(crate) fn need(&mut self, cx: &mut Context, term: TermId, cause: TermId) {
        if !cx.is_registered(term) || !cx.is_relevant(term) {
            cx.introduce(term);
            cx.mark_relevant(term, cause);
            self.progressed = true;
        }
    }

    /// Has a formula be decided, as true if it can be.
    pub(crate) fn need_decided(&mut self, cx: &mut Context, formula: TermId, cause: TermId) {
        let (atom, _) = cx.terms.strip_not(formula);
        if !cx.terms.is_value(atom) && (!cx.is_registered(atom) || !cx.is_relevant(atom)) {
            cx.prefer(formula);
            cx.mark_relevant(atom, cause);
            self.progressed = true;
        }
    }

    /// Relies on a conclusion that follows from premises which hold in the current tree.
    pub(crate) fn derive(
        &mut self,
        cx: &mut Context,
        why: impl Into<Justification>,
        premises: &[TermId],
        conclusion: TermId,
        cause: TermId,
    ) {
        let mut clause: Vec<TermId> =
            premises.iter().map(|&premise| cx.terms.not(premise)).collect();
        clause.push(conclusion);
        let key = cx.terms.or(&clause);
        if self.take(key) {
            cx.lemma(Lemma::new(why, &clause).passive());
        }
        self.need_decided(cx, conclusion, cause);
    }

    pub(crate) fn count(&self) -> usize {
        self.done.len()
    }
}
