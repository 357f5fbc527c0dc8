//! Proves the rewrites of bit-vectors: as polynomials where that will do, and otherwise bit by bit.

use bough_check::Literal;
use bough_check::axioms::Axiom;
use bough_check::axioms::bitvectors::{BVITE, SAME_BITS};
use bough_check::axioms::naturals::NATURAL_OF;
use bough_check::axioms::ring::{RING, RING_EQUATIONS};
use bough_lang_bitvec::Operator::{self, *};
use bough_lang_bitvec::{BitVectorTerms, lowest_bit};
use bough_term::{Op, SortId, TermId, Terms};
use rustc_hash::FxHashSet;

use super::Elaborator;
use super::blasting::Words;
use crate::steps::StepId;

/// Which operators are opened, and how many terms at most. The rewrites stop at similar sizes.
#[derive(Clone, Copy)]
enum Opening {
    Sums(usize),
    Products,
    All(usize),
}

const OPENINGS: [Opening; 5] =
    [Opening::Sums(8), Opening::Sums(200), Opening::Products, Opening::All(24), Opening::All(400)];

impl Opening {
    /// The terms that the polynomial of this one is made of, if it is to be opened.
    fn parts(self, terms: &mut Terms, term: TermId) -> Option<Vec<TermId>> {
        let (args, sort) = (terms.args(term).to_vec(), terms.sort(term));
        match (terms.bv_op(term)?, self) {
            (Mul, Self::Sums(_)) if !args.iter().any(|&arg| terms.is_value(arg)) => None,
            (Mul, _) | (Add | Sub, Self::Sums(_)) | (Add | Sub | Not, Self::All(_)) => Some(args),
            (Shl, Self::All(_)) => Some(vec![args[0]]),
            (Concat, Self::All(_))
                if terms.as_bv(args[1])?.is_zero() && terms.bv_op(args[0])? == Extract =>
            {
                let whole = terms.arg(args[0], 0);
                (lowest_bit(terms.op(args[0])) == 0 && terms.sort(whole) == sort)
                    .then(|| vec![whole])
            }
            (FromInt, _) if terms.op(args[0]) == Op::Add => {
                let summands = terms.arg_list(args[0]).into_iter();
                Some(summands.map(|it| terms.mk_bv(FromInt, sort, &[it])).collect())
            }
            (FromInt, _) if terms.is_value(args[0]) || terms.bv_op(args[0]) == Some(ToNat) => {
                Some(Vec::new())
            }
            _ => None,
        }
    }

    /// The terms to open, the nearest to the roots, each after its parts.
    fn opened(self, terms: &mut Terms, roots: &[TermId]) -> Vec<TermId> {
        let limit = if let Self::Sums(limit) | Self::All(limit) = self { limit } else { 32 };
        let (mut queue, mut seen, mut opened) = (roots.to_vec(), FxHashSet::default(), Vec::new());
        for at in 0.. {
            let Some(&term) = queue.get(at).filter(|_| opened.len() < limit) else { break };
            if seen.insert(term)
                && let Some(parts) = self.parts(terms, term)
            {
                opened.push(term);
                queue.extend(parts);
            }
        }
        // The summands of a conversion may be newer than it. All other parts are older than their users.
        let is_converted = |term| terms.bv_op(term) == Some(FromInt);
        opened.sort_by_key(|&term| if is_converted(term) { terms.arg(term, 0) } else { term });
        opened
    }
}

fn is_wiring(operator: Operator) -> bool {
    matches!(operator, Not | And | Or | Xor | Concat | Extract | SignExtend | Mux)
}

impl Elaborator<'_> {
    /// Whether the rules of bit-vectors rewrite this term.
    pub(super) fn is_about_bitvectors(&self, term: TermId) -> bool {
        match (self.terms.op(term), self.terms.args(term)) {
            (Op::Eq | Op::Ite, &[.., last]) => self.terms.width(last) > 0,
            _ => self.terms.bv_op(term).is_some(),
        }
    }

    fn by_ring(&mut self, axiom: Axiom, sides: &[TermId]) -> Option<StepId> {
        let mut tried = Vec::new();
        OPENINGS.into_iter().find_map(|opening| {
            let args = [sides, &opening.opened(self.terms, sides)].concat();
            if tried.contains(&args) {
                return None;
            }
            tried.push(args.clone());
            self.steps.axiom(self.terms, axiom, &args)
        })
    }

    /// The step that equates an equation with one that has a single unknown on one side.
    pub(super) fn solved_form(&mut self, equation: TermId, solved: TermId) -> Option<StepId> {
        let is_equation = |it| self.terms.op(it) == Op::Eq && self.is_about_bitvectors(it);
        if !is_equation(equation) || !is_equation(solved) {
            return None;
        }
        let ([a, b], [c, d]) =
            [equation, solved].map(|it| [0, 1].map(|at| self.terms.arg(it, at))).into();
        self.by_ring(RING_EQUATIONS, &[a, b, c, d])
            .or_else(|| self.by_ring(RING_EQUATIONS, &[a, b, d, c]))
    }

    pub(super) fn prove_bitvector_rewrite(
        &mut self,
        from: TermId,
        to: TermId,
        goal: &[Literal],
    ) -> Option<StepId> {
        let args = self.terms.arg_list(from);
        let premises: Vec<StepId> = match (self.terms.bv_op(from), self.terms.op(from)) {
            (Some(Mux), _) | (_, Op::Ite) => {
                let mut near = vec![from, to];
                if self.terms.args(to) != &args[..] {
                    near.extend(&args[1..]);
                }
                near.into_iter()
                    .filter_map(|it| self.steps.axiom(self.terms, BVITE, &[it]))
                    .collect()
            }
            (Some(ToNat), _) => vec![self.steps.axiom(self.terms, NATURAL_OF, &args)?],
            (Some(FromInt), _) if self.terms.op(args[0]) == Op::Ite => {
                let convert = |at: usize| {
                    let branch = self.terms.with_args(from, &[self.terms.arg(args[0], at)]);
                    self.by_ring(RING, &[branch, *self.terms.args(to).get(at)?])
                };
                [1, 2].map(convert).into_iter().collect::<Option<_>>()?
            }
            (Some(Add | Sub | Mul | FromInt), _) => vec![self.by_ring(RING, &[from, to])?],
            (_, Op::Eq) => {
                let found = if self.terms.is_value(to) {
                    self.by_ring(RING, &args)
                } else {
                    self.solved_form(from, to)
                };
                if let Some(step) = found.and_then(|it| self.plainly(goal, &[it])) {
                    return Some(step);
                }
                // The rules of the core lift an equality over an `ite`.
                if args
                    .iter()
                    .any(|&arg| self.terms.op(arg) == Op::Ite || self.terms.bv_op(arg) == Some(Mux))
                {
                    let as_ite = |&arg| self.steps.axiom(self.terms, BVITE, &[arg]);
                    let premises: Vec<StepId> = args.iter().filter_map(as_ite).collect();
                    if let Some(step) = self.briefly(goal, &premises) {
                        return Some(step);
                    }
                }
                return self.bit_by_bit(from, to, goal).or_else(|| self.plainly(goal, &[]));
            }
            _ => return self.bit_by_bit(from, to, goal),
        };
        self.plainly(goal, &premises)
    }

    /// Gives circuits to a term, to its arguments where those are small, and to what is new in its result.
    fn bit_by_bit(&mut self, from: TermId, to: TermId, goal: &[Literal]) -> Option<StepId> {
        let children = self.terms.arg_list(from);
        let is_old = |term: TermId| {
            children.iter().any(|&child| child == term || self.terms.args(child).contains(&term))
        };
        let mut open: FxHashSet<TermId> =
            self.terms.subterms(&[to], |it| !is_old(it)).into_iter().collect();
        open.retain(|&it| !is_old(it));
        let mut atoms: Vec<TermId> = open.iter().copied().chain([from]).collect();
        atoms.retain(|&it| self.terms.sort(it) == SortId::BOOL && self.is_about_bitvectors(it));
        atoms.sort_unstable();
        open.extend(children.iter().filter(|&&it| self.terms.bv_op(it).is_some_and(is_wiring)));
        open.insert(from);
        let has_circuit = |terms: &Terms, it| open.contains(&it) && terms.bv_op(it).is_some();
        let mut words = Words::default();
        if self.terms.width(from) > 0 {
            let mut opened: Vec<TermId> = open.iter().copied().collect();
            opened.retain(|&it| self.terms.width(it) > 0 && has_circuit(self.terms, it));
            opened.sort_unstable();
            let args = [&[from, to], &opened[..]].concat();
            if let Some(step) = self.steps.axiom(self.terms, SAME_BITS, &args) {
                return Some(step);
            }
            let whole = self.blast(&mut words, goal[0].atom, &has_circuit)?;
            return self.by_gates(goal, &[whole]);
        }
        let blast = |atom| self.blast(&mut words, atom, &has_circuit);
        let circuits: Vec<_> = atoms.into_iter().map(blast).collect::<Option<_>>()?;
        self.by_gates(goal, &circuits)
    }

    /// Has the plain prover work from the formulas of some comparisons, and the truth tables of their gates.
    fn by_gates(
        &mut self,
        goal: &[Literal],
        circuits: &[super::blasting::Blasted],
    ) -> Option<StepId> {
        let (roots, steps): (Vec<TermId>, Vec<_>) = circuits.iter().copied().unzip();
        let mut premises: Vec<StepId> = steps.into_iter().flatten().collect();
        let is_inner = |it| {
            self.terms.gate_kind(it).is_some()
                || self.terms.op(it) == Op::Not
                || roots.contains(&it)
        };
        for gate in self.terms.subterms(&roots, is_inner) {
            if self.terms.gate_kind(gate).is_none() {
                continue;
            }
            let inputs = self.clause(self.terms.args(gate));
            for row in 0..1 << inputs.len() {
                let values: Vec<bool> = (0..inputs.len()).map(|at| row >> at & 1 == 1).collect();
                let mut clause: Vec<Literal> =
                    inputs.iter().zip(&values).map(|(it, &value)| it.signed(!value)).collect();
                clause.push(Literal {
                    atom: gate,
                    is_positive: self.terms.gate_kind(gate)?.output(&values),
                });
                premises.extend(self.gate_clause(&clause));
            }
        }
        self.plainly(goal, &premises)
    }
}
