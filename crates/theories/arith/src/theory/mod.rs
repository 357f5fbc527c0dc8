//! The simplex for DPLL(T), after Dutertre and de Moura (CAV 2006): connects it to the search.
//!
//! Each leaf term is an original of the simplex and each distinct primitive form is a slack, so an
//! atom is a bound on one variable, or its equality with a number.
//!
//! An equality is *split* into two inequalities, from which the search learns more general clauses.
//! One that the e-graph knows is mostly true for congruence alone, so its split waits until it is in
//! several conflicts or a complete assignment breaks it. Until then it asserts its own two bounds.
//!
//! Whatever a scope registers is appended to some list, so closing the scope cuts the lists back.

mod atoms;
mod axioms;
mod check;
mod differences;
mod model;
mod nonlinear;
mod propagate;
mod reasons;
mod variables;

use bough_num::Rational;
use bough_term::{Op, Statistics, TermId, scaling};
use bough_theory::{
    Cause, Context, Justification, Lit, Model, ModelBuilder, Node, Recipe, Scoped, ScopedVec,
    Theory, UndoLog,
};
use fastrand::Rng;

use crate::integer::IntegerSolver;
use crate::simplex::{Side, Simplex};
use atoms::{Atoms, Test};
use axioms::Ranges;
use differences::Differences;
use model::Shared;
use nonlinear::Products;
use propagate::Propagator;
use reasons::tag_of;
use variables::Variables;

/// An easy query is left to the simplex, whose values guide the search better.
const CONFLICTS_BEFORE_MATRIX: u64 = 50;

pub(crate) struct Arithmetic {
    simplex: Simplex,
    integers: IntegerSolver,
    variables: Variables,
    atoms: Atoms,
    propagator: Propagator,
    differences: Option<Differences>,
    /// The count of conflicts at which this query will consider a matrix of differences.
    differences_due: u64,
    ranges: Ranges,
    products: Products,
    shared: ScopedVec<Shared>,
    /// The literals of atoms that are true, oldest first.
    assigned: Vec<Lit>,
    levels: UndoLog<Level>,
    /// The level of the latest entry of `levels`, if there was no backtrack since.
    open_level: Option<u32>,
    scopes: Vec<Scope>,
    /// The value of the infinitesimal in the current model.
    delta: Rational,
    rng: Rng,
    /// The ticks of the simplex that the meter has been told of.
    charged: u64,
    counters: Counters,
}

/// The lengths of the trails when a level began.
struct Level {
    bounds: usize,
    assigned: usize,
    implications: usize,
}

/// The sizes of the tables that the simplex shares, when a scope opened.
struct Scope {
    variables: usize,
    atoms: usize,
    splits: usize,
}

#[derive(Default)]
struct Counters {
    conflicts: u64,
    integer_conflicts: u64,
    implications: u64,
    cuts: u64,
    branches: u64,
    splits: u64,
}

impl Arithmetic {
    pub(crate) fn new(seed: u64) -> Self {
        Self {
            simplex: Simplex::default(),
            integers: IntegerSolver::new(seed),
            variables: Variables::default(),
            atoms: Atoms::default(),
            propagator: Propagator::default(),
            differences: None,
            differences_due: u64::MAX,
            ranges: Ranges::default(),
            products: Products::default(),
            shared: ScopedVec::default(),
            assigned: Vec::new(),
            levels: UndoLog::default(),
            open_level: None,
            scopes: Vec::new(),
            delta: Rational::ONE,
            rng: Rng::with_seed(seed),
            charged: 0,
            counters: Counters::default(),
        }
    }

    /// Must come before anything is added to a trail.
    #[inline]
    fn enter_level(&mut self, level: u32) {
        if self.open_level.replace(level) != Some(level) {
            let bounds = self.simplex.trail().len();
            let implications = self.propagator.implications.len();
            self.levels.push(level, Level { bounds, assigned: self.assigned.len(), implications });
        }
    }
}

impl Theory for Arithmetic {
    fn register(&mut self, cx: &mut Context, term: TermId) -> bool {
        match cx.terms.op(term) {
            Op::Le | Op::Eq if cx.terms.sort(cx.terms.arg(term, 0)).is_numeric() => {
                self.register_atom(cx, term);
            }
            _ if !cx.terms.sort(term).is_numeric() => return false,
            Op::Mul if scaling(cx.terms, term).is_none() => self.register_product(cx, term),
            Op::Div | Op::IntDiv | Op::Mod => axioms::define_division(cx, term),
            Op::ToInt => axioms::define_floor(cx, term),
            Op::Ite => axioms::bound_choice(cx, &mut self.ranges, term),
            _ => {}
        }
        true
    }

    fn final_check(&mut self, cx: &mut Context) {
        if !self.check_rationals(cx) {
            if !cx.in_conflict() {
                cx.give_up(Cause::Interrupted, "the simplex was interrupted");
            }
        } else if self.check_integers(cx) {
            self.check_disequalities(cx);
        }
    }

    fn shared(&mut self, cx: &mut Context, node: Node) {
        self.share(cx, node);
    }

    fn assigned(&mut self, cx: &mut Context, lit: Lit) {
        self.enter_level(cx.level());
        let Some(atom) = self.atoms.assign(lit.var()) else { return };
        self.assigned.push(lit);
        let (var, integer) = (atom.var, self.simplex.is_integer(atom.var));
        let mut assert =
            |side, value| self.simplex.assert_bound(var, side, value, tag_of(lit, side));
        let consistent = match atom.test {
            Test::Equal if atom.split || !lit.is_positive() => true,
            Test::Equal => Side::BOTH.into_iter().all(|side| assert(side, atom.value.clone())),
            Test::AtMost(holds) if holds == lit => assert(Side::Upper, atom.value.clone()),
            Test::AtMost(_) => assert(Side::Lower, atoms::successor(&atom.value, integer)),
        };
        if !consistent && !cx.in_conflict() {
            self.raise_conflict(cx);
        }
    }

    fn propagate(&mut self, cx: &mut Context) {
        if !self.propagator.is_due(&self.simplex) {
            return;
        }
        self.enter_level(cx.level());
        let before = self.propagator.implications.len();
        self.propagator.imply_from_bounds(cx, &self.simplex, &self.atoms);
        if self.propagator.implications.len() == before
            && !self.propagate_differences(cx)
            && self.check_rationals(cx)
        {
            self.propagator.imply_from_rows(cx, &self.simplex, &self.atoms);
        }
        self.counters.implications += (self.propagator.implications.len() - before) as u64;
    }

    fn explain(
        &mut self,
        lit: Lit,
        token: u32,
        premises: &mut Vec<Lit>,
        evidence: bool,
    ) -> Justification {
        self.explain_implication(lit, token, premises, evidence)
    }

    fn phase(&mut self, var: bough_theory::Var) -> Option<bool> {
        if !self.simplex.is_checked() {
            return None;
        }
        let atom = self.atoms.get(var)?;

        let value = self.simplex.value(atom.var);
        Some(match atom.test {
            Test::Equal => value == atom.value,
            Test::AtMost(holds) if value <= atom.value => holds.is_positive(),
            // An integer between the two bounds suits neither, so the search's choice stands.
            Test::AtMost(_)
                if self.simplex.is_integer(atom.var) && value.floor() == atom.value.real =>
            {
                return None;
            }
            Test::AtMost(holds) => !holds.is_positive(),
        })
    }

    fn backtrack(&mut self, level: u32) {
        if let Some(start) = std::iter::from_fn(|| self.levels.pop_above(level)).last() {
            self.open_level = None;
            self.simplex.backtrack(start.bounds);
            self.differences.iter_mut().for_each(|matrix| matrix.backtrack(start.bounds));
            self.propagator.backtrack(start.bounds, start.implications);
            self.assigned.drain(start.assigned..).for_each(|lit| self.atoms.unassign(lit.var()));
        }
    }

    fn start_query(&mut self, cx: &mut Context) {
        // Above the base level, implications from the matrix may still need their reasons.
        if cx.level() as usize == self.scopes.len() {
            self.differences = None;
        }
        self.differences_due = self.counters.conflicts + CONFLICTS_BEFORE_MATRIX;
        self.integers.restart_schedule();
        self.products.rounds = 0;
    }

    fn statistics(&self, statistics: &mut Statistics) {
        statistics.add("arith.pivots", self.simplex.pivots());
        statistics.add("arith.conflicts", self.counters.conflicts);
        statistics.add("arith.integer-conflicts", self.counters.integer_conflicts);
        statistics.add("arith.implications", self.counters.implications);
        statistics.add("arith.cuts", self.counters.cuts);
        statistics.add("arith.branches", self.counters.branches);
        statistics.add("arith.equality-splits", self.counters.splits);
    }
}

impl ModelBuilder for Arithmetic {
    fn prepare_model(&mut self, cx: &mut Context) {
        self.separate_shared(cx);
        self.choose_delta();
    }

    fn value(&mut self, cx: &mut Context, term: TermId) -> Recipe {
        let value = self.value_of(cx.terms, term);
        Recipe::Value(cx.terms.number(value, cx.terms.sort(term)))
    }

    fn refine(&mut self, cx: &mut Context, _model: &mut Model) {
        self.refine_products(cx);
    }
}

impl Scoped for Arithmetic {
    fn push_scope(&mut self) {
        let (atoms, splits) = self.atoms.counts();
        self.scopes.push(Scope { variables: self.simplex.variable_count(), atoms, splits });
        self.ranges.push_scope();
        self.products.terms.push_scope();
        self.shared.push_scope();
    }

    fn pop_scope(&mut self) {
        let Some(scope) = self.scopes.pop() else { return };
        self.differences = None;
        self.atoms.truncate(scope.atoms, scope.splits, scope.variables);
        self.variables.truncate(&mut self.simplex, scope.variables);
        self.ranges.pop_scope();
        self.products.terms.pop_scope();
        self.shared.pop_scope();
    }
}
