//! Gives every class a value, from the recipes of the theories.
//!
//! A class that may have any fresh value is served only when nothing else can be built. Its value is
//! no part of any value so far, and all that is built from it later contains it. So classes that the
//! e-graph keeps apart stay apart.

use bough_sat::Solver as Sat;
use bough_term::{Op, SortId, TermId, TermList, TermMap, Terms};
use bough_theory::{Lemma, Node, Recipe, Request, Rule};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::engine::Search;

#[derive(Default)]
struct Assembly {
    /// For each class, the classes that wait for it.
    dependents: Vec<SmallVec<[Node; 2]>>,
    /// For each class, how many of its parts have no value yet.
    missing: Vec<usize>,
    ready: Vec<Node>,
    /// The values given so far: those not yet looked into, and all parts of the others.
    recent: Vec<TermId>,
    used: TermMap<()>,
    attempts: FxHashMap<(SortId, u32), u64>,
}

impl Assembly {
    fn fresh_value(
        &mut self,
        terms: &mut Terms,
        key: (SortId, u32),
        candidates: impl Fn(&mut Terms, u64) -> TermId,
    ) -> Option<TermId> {
        while let Some(value) = self.recent.pop() {
            if self.used.insert(value, ()).is_none() {
                self.recent.extend_from_slice(terms.args(value));
            }
        }
        let attempt = self.attempts.entry(key).or_default();
        loop {
            let candidate = candidates(terms, *attempt);
            *attempt += 1;
            terms.meter().spend(1).ok()?;
            if !self.used.contains(candidate) {
                return Some(candidate);
            }
        }
    }
}

impl Search<'_> {
    /// The recipe of a registered term, from the theory of its sort.
    pub(crate) fn recipe(&mut self, sat: &mut Sat, term: TermId) -> Recipe {
        let sort = self.terms.sort(term);
        match self.engine.sort_owner(self.terms, sort) {
            _ if self.terms.is_value(term) => Recipe::Value(term),
            // The evaluator passes a closed lambda on as it is.
            _ if self.terms.op(term) == Op::Lambda => Recipe::Value(term),
            _ if sort == SortId::BOOL => Recipe::Value(TermId::FALSE),
            Some(slot) => self.ask(sat, slot, |theory, cx| theory.value(cx, term)),
            // Only a class that does not matter is left outside a finite universe.
            None if self.terms.cardinality(sort).is_finite() => {
                Recipe::Value(self.terms.default_value(sort))
            }
            None => Recipe::Fresh(0, Box::new(move |terms, n| terms.element(sort, n))),
        }
    }

    pub(crate) fn fetch_early_values(&mut self, sat: &mut Sat, slot: usize) {
        let mut wanted = Vec::new();
        self.ask(sat, slot, |theory, cx| theory.wanted_values(cx, &mut wanted));
        self.engine.hub.early_values = FxHashMap::default();
        for term in wanted {
            let hub = &self.engine.hub;
            let representative =
                hub.node(term).map_or(term, |node| hub.egraph.term(hub.egraph.root(node)));
            if hub.entries.contains(term)
                && let Recipe::Value(value) = self.recipe(sat, representative)
            {
                self.engine.hub.early_values.insert(term, value);
            }
        }
    }

    /// Fills the hub's candidate values. Fails on a stop, or if a value would have to contain itself, in
    /// which case it requests a lemma against that if the theories can explain it.
    pub(crate) fn assemble(
        &mut self,
        sat: &mut Sat,
        fixed: &FxHashMap<Node, TermId>,
    ) -> Option<()> {
        let count = self.engine.hub.egraph.node_count();
        let _ = self.terms.meter().spend(count as u64);
        self.engine.hub.candidate.clear();
        self.engine.hub.candidate.resize(count, None);
        let mut assembly = Assembly {
            dependents: vec![SmallVec::new(); count],
            missing: vec![0; count],
            ..Assembly::default()
        };
        let mut recipes: Vec<Option<Recipe>> =
            std::iter::repeat_with(|| None).take(count).collect();
        let mut free = Vec::new();
        for class in self.engine.hub.egraph.nodes().rev() {
            if self.engine.hub.egraph.root(class) != class {
                continue;
            }
            let recipe = match fixed.get(&class) {
                Some(&value) => Recipe::Value(value),
                None => self.recipe(sat, self.engine.hub.egraph.term(class)),
            };
            match &recipe {
                Recipe::Fresh(..) => free.push(class),
                Recipe::Built(parts, _) if !parts.is_empty() => {
                    assembly.missing[class.index()] = parts.len();
                    parts.iter().for_each(|&part| {
                        assembly.dependents[self.engine.hub.egraph.root(part).index()].push(class)
                    });
                }
                _ => assembly.ready.push(class),
            }
            recipes[class.index()] = Some(recipe);
        }

        let hub = &mut self.engine.hub;
        while let Some(class) = assembly.ready.pop().or_else(|| free.pop()) {
            let value = match recipes[class.index()].take()? {
                Recipe::Value(value) => value,
                Recipe::Fresh(family, candidates) => {
                    let sort = self.terms.sort(hub.egraph.term(class));
                    assembly.fresh_value(self.terms, (sort, family), candidates)?
                }
                Recipe::Built(parts, build) => {
                    let value = |&part: &Node| hub.candidate[hub.egraph.root(part).index()];
                    let values: Option<TermList> = parts.iter().map(value).collect();
                    build(self.terms, &values?)
                }
            };
            hub.candidate[class.index()] = Some(value);
            assembly.recent.push(value);
            for dependent in std::mem::take(&mut assembly.dependents[class.index()]) {
                assembly.missing[dependent.index()] -= 1;
                if assembly.missing[dependent.index()] == 0 {
                    assembly.ready.push(dependent);
                }
            }
        }
        let Some(stuck) = hub.egraph.nodes().find(|class| recipes[class.index()].is_some()) else {
            return Some(());
        };
        self.refute_cycle(sat, &recipes, stuck);
        None
    }

    /// Follows parts that have no value until a class comes round again.
    fn refute_cycle(
        &mut self,
        sat: &mut Sat,
        recipes: &[Option<Recipe>],
        mut class: Node,
    ) -> Option<()> {
        let egraph = &self.engine.hub.egraph;
        let (mut steps, mut depths): (Vec<(Node, Node)>, FxHashMap<Node, usize>) =
            Default::default();
        while *depths.entry(class).or_insert(steps.len()) == steps.len() {
            let Some(Recipe::Built(parts, _)) = &recipes[class.index()] else { return None };
            let part = *parts.iter().find(|&&part| recipes[egraph.root(part).index()].is_some())?;
            steps.push((class, part));
            class = egraph.root(part);
        }
        let mut premises = Vec::new();
        for &(whole, part) in &steps[depths[&class]..] {
            let egraph = &mut self.engine.hub.egraph;
            egraph.explain(&[(part, egraph.root(part))], &mut premises);
            let term = egraph.term(whole);
            let slot = self.engine.sort_owner(self.terms, self.terms.sort(term))?;
            premises.extend(self.ask(sat, slot, |theory, cx| theory.explain_part(cx, term, part))?);
        }
        self.engine.hub.requests.push(Request::Lemma(
            Lemma::new(Rule::CombineWellFounded, &[]).given(&premises).passive(),
        ));
        Some(())
    }
}
