//! Chooses between reading one refutation and taking the cuts one by one, and finishes the results.

use bough_combine::{Answer, Reason, Solver};
use bough_rewrite::Simplifier;
use bough_term::{FunctionId, Op, TermId, Terms};

use crate::formula::written_size;
use crate::operators::unsupported;
use crate::pass::{Pass, Plan};
use crate::present::{negate, present};
use crate::projection::Reach;
use crate::prune::prune;
use crate::quantify::Open;
use crate::refutation::Reader;
use crate::sides::{Sides, symbols};
use crate::{Attempt, Definitions, Failure, GaveUp, Interpolator, Refutation, Tree};

/// The ticks for one attempt at one cut: for any problem, and for each step of its refutation.
const BASE_TICKS: u64 = 30_000_000;
const TICKS_PER_STEP: u64 = 2_000;
/// The ticks for each cut when there are interpolants already, and shorter ones are looked for.
const SHORTENING_TICKS: u64 = 500_000;
/// Only a formula up to this size is rewritten once more, and has its negations pushed in.
const SMALL_SIZE: usize = 5_000;

struct Vocabulary {
    /// The symbols of each node.
    symbols: Vec<Vec<FunctionId>>,
    definitions: Definitions,
}

impl Vocabulary {
    fn sides(&self, terms: &Terms, tree: &Tree, node: usize) -> Sides {
        let inside = tree.subtree(node);
        let outside = self.symbols.iter().enumerate().filter(|(other, _)| !inside.contains(other));
        let outside = outside.flat_map(|entry| entry.1).copied();
        Sides::of_symbols(terms, self.symbols[inside.clone()].concat(), outside, self.definitions)
    }
}

impl Interpolator<'_> {
    /// The interpolant of each node but the root. Without a refutation, one is looked for.
    pub fn interpolate(
        &mut self,
        terms: &mut Terms,
        tree: &Tree,
        refutation: Option<Refutation>,
    ) -> Result<Vec<TermId>, Failure> {
        let nodes = || 0..=tree.root();
        let formulas = tree.formulas_of(nodes());
        if let Some(cause) = unsupported(terms, &formulas) {
            return Err(Failure::Unsupported(cause));
        }
        let of_node = |node| symbols(terms, tree.formulas(node)).into_iter().collect();
        let vocabulary =
            Vocabulary { symbols: nodes().map(of_node).collect(), definitions: self.definitions };
        let new_solver =
            if refutation.is_none() { self.refute_if_possible(terms, &formulas)? } else { None };
        let places: Vec<usize> =
            nodes().flat_map(|node| tree.formulas(node).iter().map(move |_| node)).collect();
        let refutation =
            refutation.or(new_solver.as_ref().map(|solver| Refutation { solver, nodes: &places }));
        let proof = refutation.and_then(|found| found.solver.proof());
        let steps = proof.map_or(0, |(proof, _)| proof.steps.len());
        let ticks = BASE_TICKS + TICKS_PER_STEP * steps as u64;
        let read = refutation
            .ok_or(GaveUp)
            .and_then(|found| self.read_all(terms, tree, &vocabulary, found, ticks));
        let interpolants = match read {
            Ok(interpolants) => {
                if self.checks {
                    self.prove(terms, tree, &as_open(&interpolants))?;
                }
                interpolants
            }
            Err(GaveUp) => self.cut_by_cut(terms, tree, ticks)?,
        };
        for (node, &interpolant) in interpolants.iter().enumerate() {
            if self.checks && !vocabulary.sides(terms, tree, node).is_shared(terms, interpolant) {
                let cause = format!("interpolant {} has a symbol that is not shared", node + 1);
                return Err(Failure::fault(cause));
            }
        }
        self.counters.interpolants += interpolants.len() as u64;
        Ok(interpolants)
    }

    /// No solver, if the formulas are unsatisfiable but only a search without the log can tell.
    fn refute_if_possible(
        &self,
        terms: &mut Terms,
        formulas: &[TermId],
    ) -> Result<Option<Solver>, Failure> {
        match self.refute(terms, formulas) {
            Err(Failure::Unknown(Reason::Incomplete(..)))
                if self.decide(terms, formulas) == Answer::Unsat =>
            {
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    pub(crate) fn refute(&self, terms: &mut Terms, formulas: &[TermId]) -> Result<Solver, Failure> {
        let mut solver = self.solver_for(terms, formulas, true);
        match (self.decider)(&mut solver, terms, &[]).0 {
            Answer::Unsat => Ok(solver),
            Answer::Sat => Err(Failure::Satisfiable),
            Answer::Unknown(reason) => Err(Failure::Unknown(reason)),
        }
    }

    /// All interpolants from one refutation. Where its rules do not promise that they fit together, that
    /// is proved.
    fn read_all(
        &mut self,
        terms: &mut Terms,
        tree: &Tree,
        vocabulary: &Vocabulary,
        refutation: Refutation,
        ticks: u64,
    ) -> Attempt<Vec<TermId>> {
        let mut reader = Reader::new(refutation)?;
        let mut interpolants = Vec::new();
        for node in 0..tree.root() {
            let mut sides = vocabulary.sides(terms, tree, node);
            let raw = reader.interpolant(terms, self, tree.subtree(node), &mut sides)?;
            interpolants.push(self.tidy(terms, raw)?);
        }
        if !reader.is_inductive
            && let Some(shorter) = self.without_nested_quotients(terms, tree, &interpolants)
        {
            return present_all(terms, shorter);
        }
        let interpolants = present_all(terms, interpolants)?;
        if interpolants.len() > 1 && !reader.is_inductive {
            let meter = terms.meter().clone();
            let budget = ticks.saturating_mul(interpolants.len() as u64);
            let proof =
                meter.with_budget(budget, || self.prove(terms, tree, &as_open(&interpolants)));
            proof.map_err(|_| GaveUp)?;
        }
        self.counters.from_one_refutation += interpolants.len() as u64;
        Ok(interpolants)
    }

    /// Cuts that build on cuts give quotients of quotients, which neither a person nor a solver reads
    /// easily. Projection often finds a few remainders that do instead.
    fn without_nested_quotients(
        &mut self,
        terms: &mut Terms,
        tree: &Tree,
        interpolants: &[TermId],
    ) -> Option<Vec<TermId>> {
        let quotients = |terms: &Terms, formulas: &[TermId]| {
            let rounds =
                |part: &TermId| matches!(terms.op(*part), Op::IntDiv | Op::Mod | Op::ToInt);
            terms.subterms(formulas, |_| true).into_iter().filter(rounds).count()
        };
        let found = quotients(terms, interpolants);
        if found <= 2 * interpolants.len()
            || found <= quotients(terms, &tree.formulas_of(0..=tree.root()))
        {
            return None;
        }
        let plan = Plan { refutes: false, reach: Reach::QuantifierFree, ticks: SHORTENING_TICKS };
        let size = |terms: &Terms, formulas: &[TermId]| terms.subterms(formulas, |_| true).len();
        let pass = self.pass_either_way(terms, tree, plan).ok()?;
        let shorter = pass.interpolants(terms);
        (size(terms, &shorter) < size(terms, interpolants)).then_some(shorter)
    }

    pub(crate) fn tidy(&self, terms: &mut Terms, formula: TermId) -> Attempt<TermId> {
        if written_size(terms, formula, SMALL_SIZE).is_none() {
            return Ok(formula);
        }
        let simple = Simplifier::new(terms).simplify(terms, formula)?;
        Ok(prune(terms, self, simple))
    }

    fn cut_by_cut(
        &mut self,
        terms: &mut Terms,
        tree: &Tree,
        ticks: u64,
    ) -> Result<Vec<TermId>, Failure> {
        // With one cut, a second refutation would fail as the first did, unless that was for a `distinct`.
        let parts = terms.subterms(&tree.formulas_of(0..=tree.root()), |_| true);
        let is_long_distinct = |part| terms.op(part) == Op::Distinct && terms.args(part).len() > 2;
        let refutes = tree.root() > 1 || parts.into_iter().any(is_long_distinct);
        let pass =
            self.pass_either_way(terms, tree, Plan { refutes, reach: Reach::Elements, ticks })?;
        let raw = pass.interpolants(terms);
        let interpolants = present_all(terms, raw.clone()).unwrap_or(raw);
        terms.meter().poll()?;
        if self.checks && pass.quantified() == 0 {
            self.prove(terms, tree, &as_open(&interpolants))?;
        } else if self.checks {
            self.prove(terms, pass.reversed.as_ref().unwrap_or(tree), &pass.open)?;
        }
        self.counters.quantified += pass.quantified() as u64;
        self.counters.last_resort += pass.copies() as u64;
        Ok(interpolants)
    }
}

impl Pass {
    /// The interpolants of the tree as it was asked about.
    fn interpolants(&self, terms: &mut Terms) -> Vec<TermId> {
        if self.reversed.is_none() {
            return self.closed.clone();
        }
        let negation = |&formula: &TermId| match written_size(terms, formula, SMALL_SIZE) {
            Some(_) => negate(terms, formula),
            None => terms.not(formula),
        };
        self.closed.iter().rev().map(negation).collect()
    }
}

fn present_all(terms: &mut Terms, interpolants: Vec<TermId>) -> Attempt<Vec<TermId>> {
    interpolants.into_iter().map(|interpolant| present(terms, interpolant)).collect()
}

fn as_open(interpolants: &[TermId]) -> Vec<Open> {
    interpolants.iter().map(|&interpolant| interpolant.into()).collect()
}
