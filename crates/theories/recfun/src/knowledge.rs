//! The facts proved of the folds in use, their instances in the search, and their life across scopes.

use bough_term::{FunctionId, Op, TermId, Terms};
use bough_theory::{Context, Lemma, Rule, Scoped, ScopedCell, ScopedVec};

use crate::calls::{Ancestry, Call, Calls, Step};
use crate::ranges::{Portable, Ranges, Stage};
use bough_recursion::{calls_in, reachable};

#[derive(Default)]
pub(crate) struct Knowledge {
    pub(crate) ranges: Ranges,
    /// Changes whenever the facts do.
    version: u32,
    /// Earlier results. They outlive their scope for as long as their functions are defined.
    archive: Vec<Portable>,
    /// The applications of theories' operators to an element, such as memberships.
    lookups: ScopedVec<TermId>,
    /// How many functions are defined.
    pub(crate) definitions: ScopedCell<usize>,
    pub(crate) proved: u64,
}

impl Knowledge {
    pub(crate) fn note_term(&mut self, terms: &Terms, term: TermId) {
        if let Op::Theory(symbol) = terms.op(term)
            && let Some(signature) = terms.signature(symbol.theory)
            && signature.compares_argument(symbol, 0)
        {
            self.lookups.push(term);
        }
    }

    /// Turns to the product of the folds that these calls reach, with what is known of it already.
    pub(crate) fn focus(&mut self, terms: &mut Terms, calls: &[TermId]) {
        let mut functions: Vec<FunctionId> = reachable(terms, calls);
        functions.sort_unstable();
        if functions != self.ranges.functions {
            self.ranges = match self.archive.iter().find(|stored| stored.functions == functions) {
                Some(stored) => stored.rebuild(terms),
                None => Ranges::new(terms, functions),
            };
            self.version += 1;
        }
    }

    /// Runs the next stage of inference. Says whether it proved anything.
    pub(crate) fn advance(&mut self, cx: &mut Context) -> bool {
        let before = self.ranges.facts.len();
        self.ranges.advance(cx);
        // The record of an induction holds terms, so it cannot outlive its scope.
        if !cx.wants_proofs()
            && let Some(portable) = Portable::new(cx.terms, &self.ranges)
        {
            self.archive.retain(|stored| stored.functions != portable.functions);
            self.archive.push(portable);
        }
        let news = self.ranges.facts.len() - before;
        self.proved += news as u64;
        self.version += u32::from(news > 0);
        news > 0
    }

    pub(crate) fn version(&self) -> u32 {
        self.version
    }

    /// Asserts the facts of the relevant calls, for the elements that are looked up too. Says whether any
    /// instance was new.
    pub(crate) fn add_instances(&self, cx: &mut Context, calls: &mut Calls) -> bool {
        if self.ranges.stage == Stage::None {
            return false;
        }
        let lookups = self.lookups.iter().filter(|&&lookup| cx.is_relevant(lookup));
        let mut elements: Vec<TermId> = lookups.map(|&lookup| cx.terms.arg(lookup, 0)).collect();
        for &Call { term, .. } in &calls.all {
            if calls.ancestry(term) == Ancestry::default()
                && cx.is_relevant(term)
                && let Some(subject) = self.ranges.product.subject_in(cx.terms, term)
            {
                elements.extend(cx.terms.args(term).iter().filter(|&&arg| arg != subject));
            }
        }
        // An element that is itself about a fold's result would feed its own facts for ever.
        elements.retain(|&element| {
            calls_in(cx.terms, &[element]).iter().all(|&call| calls.ancestry(call).fact_depth == 0)
        });
        elements.sort_unstable();
        elements.dedup();
        let mut added = false;
        for at in 0..calls.all.len() {
            let call = calls.all[at];
            let is_literal = |subject: TermId| matches!(cx.terms.op(subject), Op::Construct(_));
            let ancestry = calls.ancestry(call.term);
            if ancestry.fact_depth > 0
                || !cx.is_relevant(call.term)
                || self.ranges.product.subject_in(cx.terms, call.term).is_none_or(is_literal)
            {
                continue;
            }
            let mut instances = Vec::new();
            for element in [None].into_iter().chain(elements.iter().copied().map(Some)) {
                if calls.take(call.term, Step::Facts(self.version, element)) {
                    for fact in &self.ranges.facts {
                        for values in fact.matches(cx.terms, &[call.term], &[element]) {
                            let premise = fact.premise(&values);
                            instances.push((cx.terms.replace(fact.formula, values), premise));
                        }
                    }
                }
            }
            instances.retain(|&(instance, _)| calls.take(call.term, Step::Instance(instance)));
            for (instance, premise) in instances {
                let instance = cx.rewrite(instance);
                for mentioned in calls_in(cx.terms, &[instance]) {
                    calls.expect(mentioned, Ancestry { fact_depth: 1, ..ancestry });
                }
                let why = Rule::RecfunRange.from_premises(Vec::from_iter(premise));
                cx.lemma(Lemma::new(why, &[instance]).about(call.term));
                added = true;
            }
        }
        added
    }
}

impl Scoped for Knowledge {
    fn push_scope(&mut self) {
        self.lookups.push_scope();
        self.definitions.push_scope();
    }

    fn pop_scope(&mut self) {
        let Self { ranges, version, archive, lookups, definitions, proved: _ } = self;
        lookups.pop_scope();
        definitions.pop_scope();
        archive.retain(|stored| stored.definitions <= **definitions);
        (*ranges, *version) = (Ranges::default(), *version + 1);
    }
}
