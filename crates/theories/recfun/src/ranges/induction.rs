//! Keeps the largest set of guesses that one step of structural induction proves together.
//!
//! There is a step for each constructor of each folded sort. All guesses that are still alive are assumed
//! of its children. One that then fails of the whole is dropped, and the proofs that used it are done
//! again (Flanagan and Leino's Houdini).

use bough_term::{SortId, SortKind, TermId, Terms};
use bough_theory::{Answer, Context, InnerSolver};
use rustc_hash::FxHashMap;

use super::{Fact, Ranges, instances};
use crate::folds::{Case, Symbolic};
use bough_recursion::constants_for;
use bough_recursion::free_calls_in;

pub(crate) const QUERY_BUDGET: u64 = 150_000;

/// The induction step for one constructor, with the proved facts asserted.
pub(crate) struct Step {
    pub(crate) solver: Box<dyn InnerSolver>,
    subject: TermId,
    case: Case,
    parameters: Vec<TermId>,
    /// The calls on the children, and the elements, that hypotheses are instantiated for.
    calls: Vec<TermId>,
    elements: Vec<TermId>,
}

impl Step {
    /// The steps for proving these claims.
    pub(crate) fn all(
        cx: &mut Context,
        ranges: &Ranges,
        symbolic: &mut Symbolic,
        claims: &[Fact],
    ) -> Vec<Self> {
        let product = &ranges.product;
        let parameters = constants_for(cx.terms, &product.parameters);
        let mut steps = Vec::new();
        for &subject in product
            .subjects
            .iter()
            .filter(|&&subject| claims.iter().any(|claim| claim.subject == subject))
        {
            for case in Case::all(cx.terms, product, cx.terms.sort(subject)) {
                let (solver, parameters) = (cx.inner_solver(), parameters.clone());
                let mut step = Self {
                    solver,
                    subject,
                    case,
                    parameters,
                    calls: Vec::new(),
                    elements: Vec::new(),
                };
                step.prepare(cx.terms, ranges, symbolic, claims);
                steps.push(step);
            }
        }
        steps
    }

    fn prepare(
        &mut self,
        terms: &mut Terms,
        ranges: &Ranges,
        symbolic: &mut Symbolic,
        claims: &[Fact],
    ) {
        let product = &ranges.product;
        let mut roots: Vec<TermId> = claims
            .iter()
            .filter_map(|claim| self.expanded(terms, ranges, symbolic, claim))
            .collect();
        let children = self.case.children(terms, product);
        for (fold, &child) in
            product.folds.iter().flat_map(|fold| children.iter().map(move |child| (fold, child)))
        {
            if terms.sort(terms.arg(fold.call, fold.subject)) == terms.sort(child) {
                roots.push(self.at(
                    terms,
                    ranges,
                    fold.call,
                    terms.arg(fold.call, fold.subject),
                    child,
                ));
            }
        }
        self.calls = free_calls_in(terms, &roots);
        self.calls.retain(|&call| {
            product.subject_in(terms, call).is_some_and(|subject| children.contains(&subject))
        });
        self.elements = [&self.parameters[..], &self.case.leaves[..]].concat();
        // What the sets of two children have in common has no name otherwise.
        let sets: Vec<TermId> = self
            .calls
            .iter()
            .copied()
            .filter(|&call| matches!(terms.sort_kind(terms.sort(call)), SortKind::Theory(_)))
            .collect();
        for (&a, &b) in
            sets.iter().flat_map(|a| sets.iter().map(move |b| (a, b))).filter(|&(&a, &b)| a < b)
        {
            let is_wanted = terms.op(a) == terms.op(b);
            let common = is_wanted.then(|| terms.apply_named("set.inter", None, &[a, b])).flatten();
            self.elements
                .extend(common.and_then(|common| terms.apply_named("set.choose", None, &[common])));
        }
        // Proved facts hold of every call, also of those that the first instances bring.
        let mut lemmas = ranges.instances_in(terms, &roots, &self.elements);
        lemmas.iter_mut().for_each(|lemma| *lemma = symbolic.expand(terms, product, *lemma));
        roots.extend(&lemmas);
        for lemma in ranges.instances_in(terms, &roots, &self.elements) {
            let lemma = symbolic.expand(terms, product, lemma);
            self.assume(terms, symbolic, lemma);
        }
    }

    fn at(
        &self,
        terms: &mut Terms,
        ranges: &Ranges,
        term: TermId,
        subject: TermId,
        data: TermId,
    ) -> TermId {
        let variables = [&ranges.product.parameters[..], &[subject]].concat();
        terms.instantiate(term, &variables, &[&self.parameters[..], &[data]].concat())
    }

    fn expanded(
        &self,
        terms: &mut Terms,
        ranges: &Ranges,
        symbolic: &mut Symbolic,
        claim: &Fact,
    ) -> Option<TermId> {
        (claim.subject == self.subject)
            .then(|| self.of_whole(terms, ranges, symbolic, claim.formula))
    }

    /// A term over the product's variables, said of this step's constructor and unfolded.
    pub(crate) fn of_whole(
        &self,
        terms: &mut Terms,
        ranges: &Ranges,
        symbolic: &mut Symbolic,
        term: TermId,
    ) -> TermId {
        let whole = self.at(terms, ranges, term, self.subject, self.case.pattern);
        symbolic.expand(terms, &ranges.product, whole)
    }

    /// The claim, said of the children.
    pub(crate) fn hypothesis(&self, terms: &mut Terms, claim: &Fact) -> TermId {
        let instances = instances(terms, claim, &self.calls, &self.elements);
        terms.and(&instances)
    }

    pub(crate) fn assume(&mut self, terms: &mut Terms, symbolic: &mut Symbolic, formula: TermId) {
        let hidden = symbolic.hide(terms, formula);
        self.solver.assert(terms, hidden);
    }
}

/// A guess in one step: the formula to prove, and the guesses that its proof used, if it has one.
struct Goal {
    guess: usize,
    formula: TermId,
    proof: Option<Vec<usize>>,
}

/// The guesses that are proved. If the meter stops, there are none.
pub(crate) fn provable(
    cx: &mut Context,
    ranges: &Ranges,
    symbolic: &mut Symbolic,
    guesses: Vec<Fact>,
) -> Vec<Fact> {
    let mut steps = Step::all(cx, ranges, symbolic, &guesses);
    let terms = &mut *cx.terms;
    let switches: Vec<TermId> =
        guesses.iter().map(|_| terms.fresh_constant("guess", SortId::BOOL)).collect();
    let positions: FxHashMap<TermId, usize> = switches.iter().copied().zip(0..).collect();
    let mut alive = vec![true; guesses.len()];
    let mut goals: Vec<Option<Vec<Goal>>> = steps.iter().map(|_| None).collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (step, goals) in steps.iter_mut().zip(&mut goals) {
            // Set up late, so that what the base cases refute never reaches the other steps.
            let goals =
                goals.get_or_insert_with(|| {
                    let mut goals = Vec::new();
                    for guess in (0..guesses.len()).filter(|&guess| alive[guess]) {
                        let hypothesis = step.hypothesis(terms, &guesses[guess]);
                        let assumed = terms.implies(switches[guess], hypothesis);
                        step.assume(terms, symbolic, assumed);
                        let formula = step
                            .expanded(terms, ranges, symbolic, &guesses[guess])
                            .map(|goal| symbolic.hide(terms, goal));
                        goals.extend(
                            formula
                                .filter(|&formula| formula != TermId::TRUE)
                                .map(|formula| Goal { guess, formula, proof: None }),
                        );
                    }
                    goals
                });
            for at in 0..goals.len() {
                if !alive[goals[at].guess]
                    || goals[at]
                        .proof
                        .as_ref()
                        .is_some_and(|used| used.iter().all(|&guess| alive[guess]))
                {
                    continue;
                }
                let mut assumptions: Vec<TermId> = (0..guesses.len())
                    .filter(|&guess| alive[guess])
                    .map(|guess| switches[guess])
                    .collect();
                assumptions.push(terms.not(goals[at].formula));
                // A hard proof may take a good part of what is left, which the next hard one then lacks.
                let budget = QUERY_BUDGET
                    .max(terms.meter().limit().saturating_sub(terms.meter().ticks()) / 4);
                let answer = step.solver.check(terms, &assumptions, budget);
                if answer == Answer::Unsat {
                    goals[at].proof = Some(
                        step.solver
                            .failed_assumptions()
                            .iter()
                            .filter_map(|switch| positions.get(switch).copied())
                            .collect(),
                    );
                    continue;
                }
                if terms.meter().poll().is_err() {
                    return Vec::new();
                }
                (alive[goals[at].guess], changed) = (false, true);
                if let Some(model) = step.solver.model() {
                    goals.iter().for_each(|goal| {
                        alive[goal.guess] =
                            alive[goal.guess] && model.satisfies(terms, goal.formula) != Ok(false)
                    });
                }
            }
        }
    }
    guesses.into_iter().zip(alive).filter(|entry| entry.1).map(|entry| entry.0).collect()
}

/// For each fact, whether to keep it: those from `first` on go if the rest imply them.
pub(crate) fn independent(cx: &mut Context, ranges: &Ranges, first: usize) -> Vec<bool> {
    let (mut solver, mut symbolic) = (cx.inner_solver(), Symbolic::new(cx));
    let terms = &mut *cx.terms;
    let variables = ranges.product.variables();
    let constants = constants_for(terms, &variables);
    let mut entries = Vec::new();
    for fact in &ranges.facts {
        let closed = terms.instantiate(fact.formula, &variables, &constants);
        let (formula, switch) =
            (symbolic.hide(terms, closed), terms.fresh_constant("fact", SortId::BOOL));
        let implication = terms.implies(switch, formula);
        solver.assert(terms, implication);
        entries.push((formula, switch));
    }
    let mut keep = vec![true; entries.len()];
    for (at, fact) in ranges.facts.iter().enumerate().skip(first).rev() {
        // A fact with other calls or parameters is not instantiated wherever this one is.
        let is_available = |other: &Fact| {
            other.parameters.iter().all(|own| fact.parameters.contains(own))
                && other.calls.iter().any(|own| fact.calls.contains(own))
        };
        let others = (0..keep.len())
            .filter(|&other| other != at && keep[other] && is_available(&ranges.facts[other]));
        let assumptions: Vec<TermId> =
            others.map(|other| entries[other].1).chain([terms.not(entries[at].0)]).collect();
        keep[at] = solver.check(terms, &assumptions, QUERY_BUDGET) != Answer::Unsat;
    }
    keep
}
