//! The theory's part in the search.
//!
//! A final check only encodes what the source's equalities say. All other work waits for a candidate
//! model that fails, and is in [`crate::refine`].

use std::collections::BTreeMap;

use bough_term::{Bridge, FunctionId, SortId, Statistics, TermId};
use bough_theory::{
    Context, Model, ModelBuilder, Node, Reason, Rule, ScopedCell, ScopedVec, Technique, Theory,
    scoped,
};

use crate::absorb::absorb;
use crate::facts::Facts;
use crate::fusion;
use crate::lemma_cache::{Entry, LemmaCache};
use crate::observe::Usage;
use crate::signature::encode;
use crate::source::{Form, Kind, Source};
use crate::unfold::Unfolding;

/// How far from the user's terms, by [`LemmaCache::depth`], joins are encoded.
const MAX_ENCODING_DEPTH: usize = 3;

#[derive(Clone, Copy)]
pub(crate) struct Application {
    pub(crate) term: TermId,
    pub(crate) bridge: Bridge,
    pub(crate) container: TermId,
    /// The node of the container.
    pub(crate) node: Node,
}

#[derive(Default)]
pub(crate) struct Bridges {
    applications: ScopedVec<Application>,
    /// The calls of recursive functions on one value of a datatype.
    calls: ScopedVec<(TermId, FunctionId)>,
    usage: ScopedCell<Usage>,
    pub(crate) cache: LemmaCache,
    facts: BTreeMap<SortId, Facts>,
    pub(crate) unfolding: Unfolding,
    pub(crate) delay: u32,
    pub(crate) has_guessed: bool,
    pub(crate) spellings: u32,
}

scoped!(Bridges {
    follows: applications, calls, usage, cache, unfolding;
    resets: facts;
    keeps: delay, has_guessed, spellings
});

impl Bridges {
    pub(crate) fn relevant(&self, cx: &Context) -> Vec<Application> {
        let _ = cx.terms.meter().spend(self.applications.len() as u64);
        self.applications.iter().copied().filter(|found| cx.is_relevant(found.term)).collect()
    }

    /// Each class of containers by its oldest application, with the bridges that are applied to it.
    pub(crate) fn classes(&self, cx: &Context) -> Vec<(Application, Vec<Bridge>)> {
        let mut classes: BTreeMap<Node, (Application, Vec<Bridge>)> = BTreeMap::new();
        for application in self.relevant(cx) {
            let root = cx.egraph().root(application.node);
            let (_, bridges) = classes.entry(root).or_insert((application, Vec::new()));
            if !bridges.contains(&application.bridge) {
                bridges.push(application.bridge);
            }
        }
        classes.into_values().collect()
    }

    /// The paper's target encoding, for the joins that the search has found equal to a container.
    fn encode_equalities(&mut self, cx: &mut Context, node: Node, bridges: &[Bridge]) {
        let limit = self.usage.bridges.len().min(MAX_ENCODING_DEPTH);
        for member in relevant_members(cx, node) {
            if self.cache.depth(member) > limit {
                continue;
            }
            for &bridge in bridges {
                let image = bridge.apply(cx.terms, member);
                if self.cache.take(Entry::Stated(image))
                    && let Some(encoded) = encode(cx.terms, bridge, member)
                {
                    let encoded = cx.rewrite(encoded);
                    let equality = cx.terms.eq(image, encoded);
                    self.cache.derive(cx, encoded, member);
                    cx.introduce(image);
                    self.cache.add(cx, Rule::BridgesEncode, equality, member);
                }
            }
        }
    }

    /// The user's joins that have a container as a part, and are equal to something else.
    fn equated_joins(&self, cx: &mut Context, application: Application) -> Vec<Node> {
        let source = Source::of_argument(cx.terms, application.container);
        let mut joins: Vec<Node> = cx.egraph().class_parents(application.node).collect();
        joins.retain(|&node| {
            let term = cx.egraph().term(node);
            cx.terms.sort(term) == source.sort
                && cx.is_relevant(term)
                && self.cache.is_original(term)
                && relevant_members(cx, node).len() > 1
                && matches!(source.form(cx.terms, term), Some(Form::Join(_)))
        });
        joins
    }

    fn state_facts(&mut self, cx: &mut Context, container: TermId) {
        let Some(facts) = self.facts.get(&cx.terms.sort(container)) else { return };
        let form = Source::of_argument(cx.terms, container).form(cx.terms, container);
        if form.is_none_or(|form| matches!(form, Form::Copies(..))) {
            for (fact, premises) in facts.about(cx, container) {
                self.cache.state(cx, Rule::BridgesFact, fact, container, |_| premises);
            }
        }
    }

    /// Notes which bridges are applied to containers that are made of, or equal to, images under which.
    fn note_links(&mut self, cx: &Context) {
        for application in self.relevant(cx) {
            if self.cache.is_original(application.term) {
                let mut members = relevant_members(cx, application.node);
                members.retain(|&member| self.cache.is_original(member));
                let mut inner = Vec::new();
                cx.terms.subterms(&members, |part| {
                    inner.extend(Bridge::of(cx.terms, part));
                    cx.terms.has_call(part) && Bridge::of(cx.terms, part).is_none()
                });
                self.usage.links.extend(inner.into_iter().map(|inner| [inner, application.bridge]));
            }
        }
    }

    /// States what is known of the bridges on the results of the relevant calls.
    fn fuse(&mut self, cx: &mut Context) {
        let mut subjects: BTreeMap<Node, TermId> = BTreeMap::new();
        for &(call, _) in self.calls.iter().filter(|call| cx.is_relevant(call.0)) {
            let subject = cx.terms.arg(call, 0);
            let Some(node) = cx.node(subject) else { continue };
            subjects.entry(cx.egraph().root(node)).or_insert(subject);
        }
        self.note_links(cx);
        let mut folds: Vec<FunctionId> = self.calls.iter().map(|call| call.1).collect();
        folds.sort_unstable();
        folds.dedup();
        for subject in subjects.into_values() {
            let (sort, mut folds) = (cx.terms.sort(subject), folds.clone());
            folds.retain(|&fold| cx.terms.function(fold).domain[0] == sort);
            let is_current =
                |facts: &Facts| facts.usage == *self.usage && facts.folds == folds.len();
            if !self.facts.get(&sort).is_some_and(is_current) {
                let facts = fusion::infer(cx, sort, &folds, Usage::clone(&self.usage));
                if cx.terms.meter().poll().is_err() {
                    return;
                }
                self.facts.insert(sort, facts);
            }
            for (fact, premises) in self.facts[&sort].about(cx, subject) {
                self.cache.state(cx, Rule::BridgesFusion, fact, subject, |_| premises);
            }
        }
    }

    /// Finds the facts for the sorts of these applications, unless they are known for the bridges in use.
    pub(crate) fn infer_facts(&mut self, cx: &mut Context, wrong: &[Application]) {
        self.note_links(cx);
        for application in wrong {
            let source = Source::of_argument(cx.terms, application.container);
            if self.facts.get(&source.sort).is_none_or(|facts| facts.usage != *self.usage) {
                let facts = Facts::infer(cx, source, Usage::clone(&self.usage));
                if cx.terms.meter().poll().is_ok() {
                    self.facts.insert(source.sort, facts);
                }
            }
        }
        self.classes(cx).into_iter().for_each(|(first, _)| self.state_facts(cx, first.container));
    }
}

pub(crate) fn relevant_members(cx: &Context, node: Node) -> Vec<TermId> {
    let members = cx.egraph().members(node).map(|member| cx.egraph().term(member));
    members.filter(|&member| cx.is_relevant(member)).collect()
}

impl Theory for Bridges {
    fn register(&mut self, cx: &mut Context, term: TermId) -> bool {
        if let (Some(fold), &[subject]) = (cx.terms.callee(term), cx.terms.args(term))
            && cx.terms.is_datatype(cx.terms.sort(subject))
        {
            self.calls.push((term, fold));
        }
        let Some(bridge) = Bridge::of(cx.terms, term) else { return false };
        let container = cx.terms.arg(term, 0);
        self.usage.bridges.insert(bridge);
        cx.require_relevancy();
        if let Some(node) = cx.node(container) {
            self.applications.push(Application { term, bridge, container, node });
        }
        true
    }

    fn final_check(&mut self, cx: &mut Context) {
        // A failed model goes to the recursive functions first, which may never be done with it.
        if cx.allows(Technique::Fusion) && !self.calls.is_empty() && !self.applications.is_empty() {
            cx.run(Technique::Fusion, None, |cx| {
                self.fuse(cx);
                self.infer_facts(cx, &self.relevant(cx));
            });
        }
        for (first, bridges) in self.classes(cx) {
            for node in [first.node].into_iter().chain(self.equated_joins(cx, first)) {
                self.encode_equalities(cx, node, &bridges);
            }
            self.state_facts(cx, first.container);
        }
    }

    fn start_query(&mut self, _cx: &mut Context) {
        (self.has_guessed, self.spellings) = (false, 0);
        self.unfolding.restart();
    }

    fn assumptions(&mut self, _cx: &mut Context, assumptions: &mut Vec<TermId>) {
        assumptions.extend(self.unfolding.assumptions());
    }

    fn failed(&mut self, cx: &mut Context, assumptions: &[TermId]) -> Result<(), Reason> {
        self.unfolding.lift(cx, &mut self.cache, assumptions);
        Ok(())
    }

    fn statistics(&self, statistics: &mut Statistics) {
        statistics.add("bridges.lemmas", self.cache.lemmas);
        statistics.add("bridges.unfoldings", self.unfolding.steps);
    }
}

impl ModelBuilder for Bridges {
    fn complete_model(&mut self, cx: &mut Context, model: &mut Model) {
        let mut by_sort: BTreeMap<SortId, Vec<Application>> = BTreeMap::new();
        for application in self.relevant(cx) {
            by_sort.entry(cx.terms.sort(application.container)).or_default().push(application);
        }
        for (sort, applications) in by_sort {
            if let Some(source) =
                Source::of(cx.terms, sort).filter(|source| source.kind == Kind::Set)
            {
                absorb(cx, model, source, &applications);
            }
        }
    }

    fn refine(&mut self, cx: &mut Context, model: &mut Model) {
        self.answer_failure(cx, model);
    }
}
