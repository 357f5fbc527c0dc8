//! Proves the rewrites of sequences that are about whole words. The plain prover does the rest by elements.

use bough_check::Literal;
use bough_check::axioms::words::{COMPUTE, CUT, REGROUP};
use bough_lang_sequences::{Operator, SequenceTerms};
use bough_term::{Op, TermId};

use super::Elaborator;
use crate::steps::StepId;

impl Elaborator<'_> {
    /// Whether the rules of sequences rewrite this term.
    pub(super) fn is_about_sequences(&self, term: TermId) -> bool {
        self.terms.seq_op(term).is_some()
            || self.terms.op(term) == Op::Eq && self.terms.is_sequence(self.terms.arg(term, 0))
    }

    pub(super) fn prove_sequence_rewrite(
        &mut self,
        from: TermId,
        to: TermId,
        goal: &[Literal],
    ) -> Option<StepId> {
        let mut premises = Vec::new();
        match self.terms.seq_op(from) {
            Some(Operator::Concat) => return self.regroup(from, to),
            Some(_) => premises.extend(self.steps.axiom(self.terms, COMPUTE, &[from])),
            None => premises = self.cut(from, to).unwrap_or_default(),
        }
        self.plainly(goal, &premises)
    }

    /// The step that equates two concatenations of the same parts.
    pub(super) fn regroup(&mut self, a: TermId, b: TermId) -> Option<StepId> {
        let (mut args, mut level) = (vec![a, b], vec![a, b]);
        loop {
            level.retain(|&it| {
                self.terms.seq_op(it) == Some(Operator::Concat) && !args[2..].contains(&it)
            });
            level.sort_unstable();
            level.dedup();
            args.extend(&level);
            let found = self.steps.axiom(self.terms, REGROUP, &args);
            // The rewrites look at most this far into a concatenation.
            if found.is_some() || level.is_empty() || args.len() > 1 << 10 {
                return found;
            }
            level = level.iter().flat_map(|&it| self.terms.arg_list(it)).collect();
        }
    }

    /// The premises by which a word equation is the two equations that it was cut into.
    fn cut(&mut self, equation: TermId, halves: TermId) -> Option<Vec<StepId>> {
        let (Op::And, &[near, far]) = (self.terms.op(halves), self.terms.args(halves)) else {
            return None;
        };
        let sides = self.terms.arg_list(equation);
        let sort = self.terms.sort(sides[0]);
        for (front, back) in [(near, far), (far, near)] {
            let (&[x, u], &[y, v]) = (self.terms.args(front), self.terms.args(back)) else {
                return None;
            };
            if self.terms.sort(x) != sort || self.terms.sort(y) != sort {
                return None;
            }
            for parts in [[x, y, u, v], [x, v, u, y], [u, y, x, v], [u, v, x, y]] {
                let [left, right] =
                    [&parts[..2], &parts[2..]].map(|it| self.terms.concat(sort, it));
                if let Some(first) = self.regroup(sides[0], left)
                    && let Some(second) = self.regroup(sides[1], right)
                {
                    return Some(vec![first, second, self.steps.axiom(self.terms, CUT, &parts)?]);
                }
            }
        }
        None
    }
}
