//! The plain prover: a small DPLL(T) solver each of whose clauses is a step of the proof.
//!
//! It has the SAT core, the e-graph and the simplex of the real solver, but rewrites nothing, and knows the other
//! theories only through the checker's axioms. It works in rounds: the SAT core finds an assignment, the
//! theories add the instances of axioms that it may break, and the search starts again.
//!
//! A lemma is mostly about the top few levels of terms that can be vast. So the prover first treats all that lies
//! below a small depth as unknowns, and looks deeper only if that is not enough.

mod arithmetic;
mod arrays;
mod collections;
mod combination;
mod containment;
mod counting;
mod datatypes;
mod integers;
mod propagate;
mod register;
mod sequences;
mod sublists;

use bough_check::Literal;
use bough_check::axioms::Axiom;
use bough_euf::{EGraph, Node};
use bough_sat::{Lit, Outcome, Solver as Sat, Tag};
use bough_term::{TermId, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use self::arithmetic::Arithmetic;
use self::propagate::Propagation;
use crate::import::Imported;
use crate::steps::{StepId, Steps};

/// The depths that are tried, in order.
const DEPTHS: [u32; 6] = [2, 3, 5, 9, 24, u32::MAX];

/// What the theories do with an assignment. The first that adds something ends the round.
const STAGES: &[fn(&mut Prover<'_>)] = &[
    datatypes::break_cycles,
    sequences::measure,
    counting::name_heavy_elements,
    collections::apply_pointwise,
    sublists::unfold,
    integers::branch_and_bound,
    combination::share_equalities,
    arithmetic::split_disequalities,
    datatypes::split_observed,
    datatypes::bound_ranks,
    sequences::read_elements,
    arrays::read_through_stores,
    arrays::read_own_indices,
    containment::break_cycles,
    collections::name_elements,
    sublists::order,
    sublists::compare_lengths,
    sublists::take_heads,
    counting::weigh_elements,
    register::expand_distinct,
    combination::guess_equalities,
    sequences::read_starts,
    sequences::extensionality,
    arrays::extensionality,
    datatypes::split_finite,
    register::equate_variants,
];

/// What the theories do with a term when the prover first looks into it.
const ON_OPENING: &[fn(&mut Prover<'_>, TermId)] =
    &[register::define_connective, arithmetic::define, datatypes::define, collections::define];

/// A step for the goal, or for some of its literals, if one is found within so many ticks.
pub(crate) fn prove(
    terms: &mut Terms,
    steps: &mut Steps,
    goal: &[Literal],
    premises: &[StepId],
    budget: u64,
) -> Option<StepId> {
    let stated: FxHashSet<Literal> = goal.iter().copied().collect();
    if goal.iter().any(|&literal| literal == Literal::TRUE || stated.contains(&!literal)) {
        return Some(steps.resolve(goal.to_vec(), Vec::new()));
    }
    let subsumes = |&&premise: &&StepId| steps[premise].clause.iter().all(|it| stated.contains(it));
    if let Some(&premise) = premises.iter().find(subsumes) {
        return Some(premise);
    }
    let meter = terms.meter().clone();
    for depth in DEPTHS {
        let mut prover = Prover::new(terms, steps);
        // A shallow attempt may go on for ever on a goal that is false at that depth.
        let is_whole = prover.register_to_depth(goal, premises, depth);
        let share = if is_whole { budget } else { budget / 4 };
        let found = meter.with_budget(share, || prover.search(goal, premises));
        if found.is_some() || is_whole || meter.poll().is_err() {
            return found;
        }
    }
    None
}

/// The same, looking into all terms at once, and with the rules for cardinalities.
pub(crate) fn prove_by_counting(
    terms: &mut Terms,
    steps: &mut Steps,
    goal: &[Literal],
    premises: &[StepId],
    budget: u64,
) -> Option<StepId> {
    let meter = terms.meter().clone();
    let mut prover = Prover::new(terms, steps);
    prover.counting = Some(counting::Counting::default());
    meter.with_budget(budget, || prover.search(goal, premises))
}

/// What the search knows a term by. Every term has a node, and a formula has a literal too.
#[derive(Clone, Copy)]
struct Entry {
    node: Node,
    lit: Option<Lit>,
}

/// A propositional variable: its formula, and the nodes of that and of its negations.
struct Atom {
    term: TermId,
    nodes: Vec<Node>,
}

pub(crate) struct Prover<'a> {
    terms: &'a mut Terms,
    steps: &'a mut Steps,
    sat: Sat,
    egraph: EGraph,
    arithmetic: Arithmetic,
    entries: FxHashMap<TermId, Entry>,
    atoms: Vec<Atom>,
    /// The terms that the prover has looked into, oldest first. Any other is an unknown.
    opened: Vec<TermId>,
    /// The steps that the SAT core has or will get, and those that it has not got yet.
    known: FxHashSet<StepId>,
    waiting: Vec<StepId>,
    /// Formulas to register, so that the search decides them.
    splits: Vec<TermId>,
    /// There is none unless the goal is a lemma about cardinalities.
    counting: Option<counting::Counting>,
}

impl<'a> Prover<'a> {
    fn new(terms: &'a mut Terms, steps: &'a mut Steps) -> Self {
        let (mut sat, egraph) = (Sat::new(0), EGraph::new(terms));
        sat.log_proof();
        let truth = sat.new_var().positive();
        sat.add_clause(&[truth], Tag(Steps::TRUTH.0));
        let entries = FxHashMap::from_iter([
            (TermId::TRUE, Entry { node: Node::TRUE, lit: Some(truth) }),
            (TermId::FALSE, Entry { node: Node::FALSE, lit: Some(!truth) }),
        ]);
        let atoms = vec![Atom { term: TermId::TRUE, nodes: Vec::new() }];
        let (arithmetic, opened, known, waiting, splits) = Default::default();
        Self {
            terms,
            steps,
            sat,
            egraph,
            arithmetic,
            entries,
            atoms,
            opened,
            known,
            waiting,
            splits,
            counting: None,
        }
    }

    fn search(&mut self, goal: &[Literal], premises: &[StepId]) -> Option<StepId> {
        premises.iter().for_each(|&premise| self.add_step(premise));
        let assumptions: Vec<Lit> = goal.iter().map(|&literal| !self.lit(literal)).collect();
        loop {
            self.take_in_news();
            let Self { terms, steps, sat, egraph, arithmetic, atoms, .. } = self;
            let mut hook = Propagation::new(terms, steps, egraph, arithmetic, atoms);
            match sat.resume(&mut hook, &assumptions) {
                Outcome::Stopped => return None,
                Outcome::Unsat => return self.conclusion(),
                Outcome::Sat => {}
            }
            self.terms.meter().spend(4 * self.entries.len() as u64).ok()?;
            STAGES.iter().find(|stage| {
                if self.terms.meter().poll().is_ok() {
                    stage(self);
                }
                !self.waiting.is_empty() || !self.splits.is_empty()
            })?;
            // Terms may come only while the theories have heard of no literal.
            self.sat.return_to_base(&mut ());
            self.egraph.backtrack(0);
            self.arithmetic.backtrack_all();
        }
    }

    fn take_in_news(&mut self) {
        while !self.waiting.is_empty() || !self.splits.is_empty() {
            for formula in std::mem::take(&mut self.splits) {
                self.register(formula, &|_| true);
            }
            for step in std::mem::take(&mut self.waiting) {
                let clause = self.steps[step].clause.clone();
                let lits: Vec<Lit> = clause.into_iter().map(|literal| self.lit(literal)).collect();
                self.sat.add_clause(&lits, Tag(step.0));
            }
        }
    }

    fn conclusion(&mut self) -> Option<StepId> {
        let log = self.sat.proof()?;
        let literal = |lit| literal_of(&self.atoms, lit);
        let given = |_: &mut Steps, tag: Tag, _| StepId(tag.0);
        Some(Imported::default().import(self.steps, (log, log.conclusion?), literal, given))
    }

    /// Gives the search a clause, from the next round on.
    fn add_step(&mut self, step: StepId) {
        if self.known.insert(step) {
            self.waiting.push(step);
        }
    }

    /// Gives the search an instance of an axiom, if the arguments fit it.
    fn axiom(&mut self, axiom: Axiom, args: &[TermId]) {
        if let Some(step) = self.steps.axiom(self.terms, axiom, args) {
            self.add_step(step);
        }
    }

    /// Gives the search an instance of an axiom that chooses a constant of this sort, and returns that constant.
    fn witness(
        &mut self,
        axiom: Axiom,
        args: &[TermId],
        sort: bough_term::SortId,
    ) -> Option<TermId> {
        let (step, constant) = self.steps.witness(self.terms, axiom, args, sort)?;
        self.add_step(step);
        Some(constant)
    }

    /// Has the search decide a formula, from the next round on.
    fn split(&mut self, formula: TermId) {
        if !self.entries.contains_key(&formula) {
            self.splits.push(formula);
        }
    }

    fn node(&self, term: TermId) -> Node {
        self.entries[&term].node
    }

    /// The value of a registered formula in the assignment.
    fn truth(&self, formula: TermId) -> Option<bool> {
        self.sat.value(self.entries.get(&formula)?.lit?)
    }

    /// The terms that the prover has looked into and that pass a test.
    fn opened_where(&self, test: impl Fn(&Terms, TermId) -> bool) -> Vec<TermId> {
        self.opened.iter().copied().filter(|&term| test(self.terms, term)).collect()
    }
}

fn literal_of(atoms: &[Atom], lit: Lit) -> Literal {
    Literal { atom: atoms[lit.var().index()].term, is_positive: lit.is_positive() }
}
