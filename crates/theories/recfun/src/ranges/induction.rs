//! The tactic for the steps of a structural induction over a product of folds.
//!
//! Each step has a solver that knows the proved facts. The goal is unfolded down to the children, and a
//! claim is assumed wherever one of its calls matches a call on a child.

use bough_infer::{Claim, Scheme, Step, Tactic, Unfolder};
use bough_recursion::free_calls_in;
use bough_term::{SortKind, Substitution, TermId, Terms};
use bough_theory::{Context, InnerSolver, Premise};
use rustc_hash::FxHashMap;

use super::collections::common_member;
use super::{Fact, Ranges, with_none};

pub(crate) const QUERY_BUDGET: u64 = 150_000;

/// The solver of one step, with the calls on the children and the elements that hypotheses are chosen for.
struct StepSolver {
    solver: Box<dyn InnerSolver>,
    calls: Vec<TermId>,
    elements: Vec<TermId>,
    /// What the solver has been told, if a proof may be asked for.
    premises: Vec<Premise>,
}

pub(crate) struct FoldTactic<'a> {
    ranges: &'a Ranges,
    unfolder: &'a mut Unfolder,
    /// By position in the scheme, for the steps that some claim must pass.
    steps: FxHashMap<usize, StepSolver>,
}

impl<'a> FoldTactic<'a> {
    /// The scheme and the tactic for proving claims like these.
    pub(crate) fn new(
        cx: &mut Context,
        ranges: &'a Ranges,
        unfolder: &'a mut Unfolder,
        claims: &[Claim],
    ) -> (Scheme, Self) {
        let product = &ranges.product;
        let scheme = Scheme::structural(cx.terms, &product.subjects, &product.parameters);
        let mut tactic = Self { ranges, unfolder, steps: FxHashMap::default() };
        for (at, step) in scheme.steps().iter().enumerate() {
            if claims.iter().any(|claim| claim.subject == step.subject()) {
                let solver = tactic.prepare(cx, step, claims);
                tactic.steps.insert(at, solver);
            }
        }
        (scheme, tactic)
    }

    fn prepare(&mut self, cx: &mut Context, step: &Step, claims: &[Claim]) -> StepSolver {
        let (mut solver, terms) = (cx.inner_solver(), &mut *cx.terms);
        let (product, mut roots) = (&self.ranges.product, Vec::new());
        for claim in claims.iter().filter(|claim| claim.subject == step.subject()) {
            let goal = step.at(terms, claim.formula);
            roots.push(self.unfolder.expand(terms, goal));
        }
        for fold in &product.folds {
            let subject = terms.arg(fold.call, fold.subject);
            for &leaf in step.leaves() {
                if terms.sort(leaf) == terms.sort(subject) {
                    let on_child = terms.instantiate(fold.call, &[subject], &[leaf]);
                    roots.push(step.at(terms, on_child));
                }
            }
        }
        let mut calls = free_calls_in(terms, &roots);
        calls.retain(|&call| {
            product.subject_in(terms, call).is_some_and(|it| step.leaves().contains(&it))
        });
        let parameters = product.parameters.iter().map(|&parameter| step.at(terms, parameter));
        let mut elements: Vec<TermId> = parameters.chain(step.leaves().iter().copied()).collect();
        // What the sets of two children have in common has no name otherwise.
        for (&a, &b) in calls.iter().flat_map(|a| calls.iter().map(move |b| (a, b))) {
            let is_collection = matches!(terms.sort_kind(terms.sort(a)), SortKind::Theory(_));
            if a < b && is_collection && terms.op(a) == terms.op(b) {
                elements.extend(common_member(terms, a, b));
            }
        }
        // Proved facts hold of every call, also of those that the first instances bring.
        for lemma in self.ranges.instances_in(terms, &roots, &elements) {
            roots.push(self.unfolder.expand(terms, lemma));
        }
        for lemma in self.ranges.instances_in(terms, &roots, &elements) {
            let lemma = self.encode_goal(terms, lemma);
            solver.assert(terms, lemma);
        }
        let mut premises = Vec::new();
        if cx.wants_proofs() {
            premises = self.ranges.premises_in(cx.terms, &roots, &elements);
        }
        StepSolver { solver, calls, elements, premises }
    }

    /// What the solver of a step has been told.
    pub(crate) fn premises(&self, step: usize) -> Vec<Premise> {
        self.steps.get(&step).map_or(Vec::new(), |known| known.premises.clone())
    }

    /// Lets the later proofs use a claim that the scheme has proved.
    pub(crate) fn learn(&mut self, terms: &mut Terms, scheme: &Scheme, fact: &Fact) {
        let proved = fact.claim();
        for step in 0..scheme.steps().len() {
            if self.steps.contains_key(&step) {
                let instances = scheme.assumed(terms, self, step, proved);
                self.solver(step).assert(terms, instances);
                if let Some(theorem) = &fact.theorem {
                    let premises = scheme.instances(terms, self, step, (proved, theorem));
                    self.steps.entry(step).and_modify(|known| known.premises.extend(premises));
                }
            }
        }
    }
}

impl Tactic for FoldTactic<'_> {
    fn solver(&mut self, step: usize) -> &mut dyn InnerSolver {
        self.steps.get_mut(&step).expect("a step with a goal is prepared").solver.as_mut()
    }

    fn encode(&mut self, terms: &mut Terms, formula: TermId) -> TermId {
        self.unfolder.hide(terms, formula)
    }

    fn encode_goal(&mut self, terms: &mut Terms, goal: TermId) -> TermId {
        let goal = self.unfolder.expand(terms, goal);
        self.encode(terms, goal)
    }

    fn choices(&mut self, terms: &mut Terms, step: usize, claim: Claim) -> Vec<Substitution> {
        let StepSolver { calls, elements, .. } = &self.steps[&step];
        let fact = Fact::new(terms, &self.ranges.product, claim.formula);
        fact.map_or_else(Vec::new, |fact| fact.matches(terms, calls, &with_none(elements)))
    }
}
