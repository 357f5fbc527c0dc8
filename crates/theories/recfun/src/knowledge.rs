//! The facts proved of the folds in use, their instances in the search, and their life across scopes.

use bough_term::{FunctionId, Op, TermId, Terms};
use bough_theory::{Context, Lemma};

use crate::calls::{Ancestry, Calls, Step};
use crate::ranges::{Portable, Ranges, Stage};
use bough_recursion::{calls_in, reachable};

#[derive(Default)]
pub(crate) struct Knowledge {
    pub(crate) ranges: Ranges,
    /// Changes whenever the facts do.
    version: u32,
    /// Earlier results, each with the number of definitions that it needs to stand.
    archive: Vec<(Portable, usize)>,
    /// The applications of theories' operators to an element, such as memberships.
    lookups: Vec<TermId>,
    /// The number of lookups and of definitions when each scope opened.
    scopes: Vec<[usize; 2]>,
    definitions: usize,
    pub(crate) proved: u64,
}

impl Knowledge {
    pub(crate) fn note_term(&mut self, terms: &Terms, term: TermId) {
        if let Op::Theory(symbol) = terms.op(term)
            && terms
                .signature(symbol.theory)
                .is_some_and(|signature| signature.compares_argument(symbol, 0))
        {
            self.lookups.push(term);
        }
    }

    pub(crate) fn note_definitions(&mut self, count: usize) {
        self.definitions = count;
    }

    /// Turns to the product of the folds that these calls reach, with what is known of it already.
    pub(crate) fn focus(&mut self, terms: &mut Terms, calls: &[TermId]) {
        let mut functions: Vec<FunctionId> = reachable(terms, calls);
        functions.sort_unstable();
        if functions != self.ranges.functions {
            let stored = self.archive.iter().find(|stored| stored.0.functions == functions);
            self.ranges = stored
                .map(|stored| stored.0.rebuild(terms))
                .unwrap_or_else(|| Ranges::new(terms, functions));
            self.version += 1;
        }
    }

    /// Runs the next stage of inference. Says whether it proved anything.
    pub(crate) fn advance(&mut self, cx: &mut Context) -> bool {
        let before = self.ranges.facts.len();
        self.ranges.advance(cx);
        let position = |function: &FunctionId| {
            cx.terms.defined_functions().iter().position(|defined| defined == function)
        };
        if let Some(positions) =
            self.ranges.functions.iter().map(position).collect::<Option<Vec<usize>>>()
        {
            self.archive.retain(|stored| stored.0.functions != self.ranges.functions);
            self.archive.push((
                Portable::new(cx.terms, &self.ranges),
                positions.into_iter().max().map_or(0, |last| last + 1),
            ));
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
        let mut elements: Vec<TermId> = self
            .lookups
            .iter()
            .filter(|&&lookup| cx.is_relevant(lookup))
            .map(|&lookup| cx.terms.arg(lookup, 0))
            .collect();
        for call in calls.all.iter().filter(|call| calls.ancestry(call.term) == Ancestry::default())
        {
            let subject = self
                .ranges
                .product
                .subject_in(cx.terms, call.term)
                .filter(|_| cx.is_relevant(call.term));
            elements.extend(
                cx.terms
                    .args(call.term)
                    .iter()
                    .filter(|&&arg| subject.is_some_and(|subject| subject != arg)),
            );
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
                    self.ranges.facts.iter().for_each(|fact| {
                        fact.instantiate(cx.terms, call.term, element, &mut instances)
                    });
                }
            }
            instances.retain(|&instance| calls.take(call.term, Step::Instance(instance)));
            for instance in instances {
                let instance = cx.rewrite(instance);
                calls_in(cx.terms, &[instance]).into_iter().for_each(|mentioned| {
                    calls.expect(mentioned, Ancestry { fact_depth: 1, ..ancestry })
                });
                cx.lemma(Lemma::new("recfun.range", &[instance]).about(call.term));
                added = true;
            }
        }
        added
    }

    pub(crate) fn push(&mut self) {
        self.scopes.push([self.lookups.len(), self.definitions]);
    }

    pub(crate) fn pop(&mut self) {
        let Some([lookups, definitions]) = self.scopes.pop() else { return };
        self.lookups.truncate(lookups);
        self.definitions = definitions;
        self.archive.retain(|stored| stored.1 <= definitions);
        self.ranges = Ranges::default();
        self.version += 1;
    }
}
