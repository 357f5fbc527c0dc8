//! Proves the clauses of bit-blasting.
//!
//! Each variable of a circuit stands for a formula, and the checker's circuits give the same formulas as the
//! solver's. So one step equates a term with all its bits, and one more gives each clause of a gate.

use bough_check::Literal;
use bough_check::axioms::bitvectors::{BIT, BITS, BLAST, GATE};
use bough_lang_bitvec::{BitVectorTerms, Operator};
use bough_term::{Op, TermId, Terms};
use rustc_hash::FxHashMap;

use super::Elaborator;
use crate::steps::{Reason, StepId};

/// The word of a bit-vector or the formula of a comparison, and the step that equates the two if they differ.
pub(super) type Blasted = (TermId, Option<StepId>);
pub(super) type Words = FxHashMap<TermId, Blasted>;

impl Elaborator<'_> {
    /// The other side of the equality that a step states.
    fn other_side(&self, step: StepId, side: TermId) -> TermId {
        let sides = self.terms.args(self.steps[step].clause[0].atom);
        sides[usize::from(sides[0] == side)]
    }

    /// Applies the circuit of a term to the words of its arguments. Those that `has_circuit` rejects have bits of
    /// their own.
    pub(super) fn blast(
        &mut self,
        words: &mut Words,
        root: TermId,
        has_circuit: &dyn Fn(&Terms, TermId) -> bool,
    ) -> Option<Blasted> {
        let mut stack = self.terms.args(root).to_vec();
        while let Some(&term) = stack.last() {
            let waiting = stack.len();
            if self.terms.width(term) == 0 || words.contains_key(&term) {
                stack.pop();
            } else if !has_circuit(self.terms, term) {
                words.insert(term, self.own_bits(term)?);
            } else {
                let is_new =
                    |&&arg: &&TermId| self.terms.width(arg) > 0 && !words.contains_key(&arg);
                stack.extend(self.terms.args(term).iter().filter(is_new));
                if stack.len() == waiting {
                    words.insert(term, self.apply_circuit(words, term)?);
                }
            }
        }
        self.apply_circuit(words, root)
    }

    fn own_bits(&mut self, term: TermId) -> Option<Blasted> {
        if self.terms.is_value(term) {
            return Some((term, None));
        }
        let step = self.steps.axiom(self.terms, BITS, &[term])?;
        Some((self.other_side(step, term), Some(step)))
    }

    fn apply_circuit(&mut self, words: &Words, term: TermId) -> Option<Blasted> {
        let (mut args, mut premises) = (self.terms.arg_list(term), Vec::new());
        for arg in args.iter_mut().filter(|arg| self.terms.width(**arg) > 0) {
            premises.extend(words[&*arg].1);
            *arg = words[&*arg].0;
        }
        let applied = self.terms.with_args(term, &args);
        let circuit = self.steps.axiom(self.terms, BLAST, &[applied])?;
        let result = self.other_side(circuit, applied);
        premises.push(circuit);
        let equation = self.terms.eq(term, result);
        let reason = Reason::Congruence(premises, vec![term, applied]);
        Some((result, Some(self.steps.add(self.clause(&[equation]), reason))))
    }

    /// A clause of the definition of a gate, which is its newest atom.
    pub(super) fn gate_clause(&mut self, clause: &[Literal]) -> Option<StepId> {
        let mut args = vec![clause.iter().map(|literal| literal.atom).max()?];
        args.extend(clause.iter().map(|literal| literal.formula(self.terms)));
        self.steps.axiom(self.terms, GATE, &args)
    }

    /// A clause that ties a comparison, or a bit of a term whose circuit was put off, to that circuit.
    pub(super) fn prove_tie(&mut self, term: TermId, goal: &[Literal]) -> Option<StepId> {
        let mut words = std::mem::take(&mut self.words);
        // The circuit of a term is kept under the term's equality with itself, since it may have bits of its own.
        let key = self.terms.eq(term, term);
        let known = words.get(&key).copied();
        let blasted =
            known.or_else(|| self.blast(&mut words, term, &bough_bitvec::has_circuit_at_once));
        words.extend(blasted.map(|it| (key, it)));
        self.words = words;
        let (mut result, step) = blasted?;
        let is_own = |it: &Literal| {
            it.atom == term
                || self.terms.bv_op(it.atom) == Some(Operator::Bit)
                    && self.terms.arg(it.atom, 0) == term
        };
        let (own, mut premises) = (goal.iter().copied().find(is_own)?, vec![step?]);
        if own.atom != term {
            let bit = self.steps.axiom(self.terms, BIT, &[own.atom, result])?;
            let sides = self.terms.args(self.steps[bit].clause[1].atom);
            result = sides[usize::from(sides[0] == own.atom)];
            premises.push(bit);
        }
        let equation = Literal { atom: self.terms.eq(own.atom, result), is_positive: false };
        let circuit = Literal::of(self.terms, result).signed(own.is_positive);
        premises.push(self.steps.add(vec![equation, own, !circuit], Reason::Connective));
        if self.terms.op(term) == Op::Eq && self.terms.width(self.terms.arg(term, 0)) > 1 {
            let rest = goal.iter().copied().filter(|&it| it != own);
            premises.push(
                self.steps.add([circuit].into_iter().chain(rest).collect(), Reason::Connective),
            );
        } else if circuit != Literal::TRUE && !goal.contains(&!circuit) {
            return None;
        }
        Some(self.steps.resolve(goal.to_vec(), premises))
    }
}
