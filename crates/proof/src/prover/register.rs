//! Gives terms their nodes and literals, and defines the connectives.

use std::collections::VecDeque;

use bough_check::Literal;
use bough_check::axioms::basic::{DISTINCT, ITE_FALSE, ITE_TRUE};
use bough_check::axioms::quantifiers::RENAMING;
use bough_sat::Lit;
use bough_term::{Op, SortId, TermId, TermList};
use rustc_hash::FxHashSet;

use super::{Atom, Entry, ON_OPENING, Prover};
use crate::steps::{Reason, StepId};

/// A larger `distinct` is expanded only as a last resort.
const EAGER_DISTINCT: usize = 64;
/// One that is larger than this never is, since that is quadratic.
const MAX_EXPANDED_DISTINCT: usize = 300;
/// Only this many quantifiers are compared with each other.
const MAX_VARIANTS: usize = 24;

impl Prover<'_> {
    /// Registers the atoms of a goal and its premises, looking into the terms above a depth. Says whether that
    /// is all of them.
    pub(super) fn register_to_depth(
        &mut self,
        goal: &[Literal],
        premises: &[StepId],
        depth: u32,
    ) -> bool {
        let given = premises.iter().flat_map(|&premise| &self.steps[premise].clause);
        let roots: Vec<TermId> = goal.iter().chain(given).map(|literal| literal.atom).collect();
        let mut queue: VecDeque<(TermId, u32)> = roots.iter().map(|&root| (root, 0)).collect();
        let (mut seen, mut closed) = (FxHashSet::default(), FxHashSet::default());
        while let Some((term, level)) = queue.pop_front() {
            if !seen.insert(term) {
                continue;
            }
            // A node for one of these is useless without its parts.
            let is_transparent = self.is_polynomial(term)
                || matches!(self.terms.op(term), Op::Not | Op::Construct(_));
            if is_transparent {
                self.parts(term).into_iter().for_each(|part| queue.push_front((part, level)));
            } else if level < depth {
                queue.extend(self.parts(term).into_iter().map(|part| (part, level + 1)));
            } else if !self.terms.args(term).is_empty() && !self.terms.op(term).is_binder() {
                closed.insert(term);
            }
        }
        let _ = self.terms.meter().spend(8 * seen.len() as u64);
        for root in roots {
            self.register(root, &|term| !closed.contains(&term));
        }
        closed.is_empty()
    }

    /// The terms that must be registered before this one is looked into.
    fn parts(&mut self, term: TermId) -> TermList {
        match self.terms.op(term) {
            op if op.is_binder() => TermList::new(),
            Op::TheoryValue(_) => TermList::new(),
            Op::Le => self.unknowns_of_comparison(term),
            _ if self.is_polynomial(term) => self.unknowns(term),
            _ => self.terms.arg_list(term),
        }
    }

    pub(super) fn register(&mut self, root: TermId, may_open: &dyn Fn(TermId) -> bool) {
        let mut stack = vec![(root, false)];
        while let Some((term, has_parts)) = stack.pop() {
            if self.entries.contains_key(&term) {
                continue;
            }
            if has_parts || !may_open(term) {
                self.create(term, has_parts);
            } else {
                stack.push((term, true));
                stack.extend(self.parts(term).into_iter().map(|part| (part, false)));
            }
        }
    }

    /// The SAT core's literal for one of the proof's, which is registered in full if it is new.
    pub(super) fn lit(&mut self, literal: Literal) -> Lit {
        if !self.entries.contains_key(&literal.atom) {
            self.register(literal.atom, &|_| true);
        }
        self.entries[&literal.atom]
            .lit
            .expect("a formula has a literal")
            .signed(literal.is_positive)
    }

    fn create(&mut self, term: TermId, is_open: bool) {
        let op = self.terms.op(term);
        let lit = if op == Op::Not {
            Some(self.lit(Literal::of(self.terms, term)))
        } else if self.terms.sort(term) == SortId::BOOL {
            self.atoms.push(Atom { term, nodes: Vec::new() });
            Some(self.sat.new_var().positive())
        } else {
            None
        };
        let is_application = match op {
            Op::Apply(_) | Op::Construct(_) | Op::Select(..) | Op::Test(_) | Op::Theory(_) => true,
            Op::Div | Op::IntDiv | Op::Mod | Op::ToInt | Op::Distinct => true,
            Op::Eq => self.terms.sort(self.terms.arg(term, 0)) != SortId::BOOL,
            Op::Mul => !self.is_polynomial(term),
            _ => false,
        };
        let args = if is_open && is_application { self.terms.args(term) } else { &[] };
        let args: Vec<_> = args.iter().map(|&arg| self.node(arg)).collect();
        let node = self.egraph.add(self.terms, term, &args, lit);
        self.entries.insert(term, Entry { node, lit });
        if let Some(lit) = lit {
            self.atoms[lit.var().index()].nodes.push(node);
        }
        if is_open {
            self.opened.push(term);
            ON_OPENING.iter().for_each(|define| define(self, term));
        }
    }

    fn gate(&mut self, clause: Vec<Literal>) {
        let step = self.steps.add(clause, Reason::Connective);
        self.waiting.push(step);
    }
}

pub(super) fn define_connective(prover: &mut Prover<'_>, term: TermId) {
    let (op, args) = (prover.terms.op(term), prover.terms.arg_list(term));
    let is_formula = |term| prover.terms.sort(term) == SortId::BOOL;
    let input = |at: usize| Literal::of(prover.terms, args[at]);
    let output = Literal { atom: term, is_positive: true };
    let (condition, then, otherwise) = match op {
        Op::And | Op::Or => {
            let output = output.signed(op == Op::Or);
            let inputs: Vec<_> = (0..args.len()).map(|at| input(at).signed(op == Op::Or)).collect();
            inputs.iter().for_each(|&input| prover.gate(vec![output, !input]));
            return prover.gate([&[!output], &inputs[..]].concat());
        }
        Op::Eq if is_formula(args[0]) => (input(0), input(1), !input(1)),
        Op::Ite if is_formula(term) => (input(0), input(1), input(2)),
        Op::Ite => {
            prover.axiom(ITE_TRUE, &[term]);
            return prover.axiom(ITE_FALSE, &[term]);
        }
        Op::Distinct if args.len() <= EAGER_DISTINCT => {
            return prover.axiom(DISTINCT, &[&[term], &args[..]].concat());
        }
        _ => return,
    };
    for (guard, branch) in [(!condition, then), (condition, otherwise)] {
        prover.gate(vec![output, guard, !branch]);
        prover.gate(vec![!output, guard, branch]);
    }
}

pub(super) fn expand_distinct(prover: &mut Prover<'_>) {
    for term in prover.opened_where(|terms, term| terms.op(term) == Op::Distinct) {
        let args = prover.terms.arg_list(term);
        if args.len() <= MAX_EXPANDED_DISTINCT {
            prover.axiom(DISTINCT, &[&[term], &args[..]].concat());
        }
    }
}

/// Equates the quantifiers that differ only in the names of their variables, as substitution may have made them.
pub(super) fn equate_variants(prover: &mut Prover<'_>) {
    let quantifiers = prover.opened_where(|terms, term| terms.op(term).is_quantifier());
    for (at, &a) in quantifiers.iter().enumerate().take(MAX_VARIANTS) {
        for &b in &quantifiers[..at] {
            if prover.terms.op(a) == prover.terms.op(b) && prover.truth(a) != prover.truth(b) {
                prover.axiom(RENAMING, &[a, b]);
            }
        }
    }
}
