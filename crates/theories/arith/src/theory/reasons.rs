//! Turns the simplex's premises into literals and Farkas evidence.
//!
//! A bound's tag is its literal and its side. In the evidence, a multiplier applies to the literal
//! read as `left - right ≤ 0` (reversed if it is negative, and rounded over the integers). An
//! equality's multiplier has a sign.

use bough_num::Rational;
use bough_theory::{Context, Evidence, Justification, Lemma, Lit, Rule, Var};

use super::Arithmetic;
use super::atoms::Test;
use super::propagate::Implication;
use crate::simplex::{Premise, Side};

const FARKAS: Rule = Rule::ArithFarkas;
/// A conflict this short is kept as a clause, which is cheaper to propagate than to find again.
const MAX_KEPT_LENGTH: usize = 12;

#[inline]
pub(super) fn tag_of(lit: Lit, side: Side) -> u32 {
    (lit.index() as u32) << 1 | side as u32
}

#[inline]
pub(super) fn literal_of(tag: u32) -> Lit {
    Var::from_index(tag as usize >> 2).with_value(tag & 2 == 0)
}

fn side_of(tag: u32) -> Side {
    Side::BOTH[tag as usize & 1]
}

impl Arithmetic {
    /// Reports the conflict that the simplex holds.
    pub(super) fn raise_conflict(&mut self, cx: &mut Context) {
        self.counters.conflicts += 1;
        let premises = self.simplex.conflict();
        let literals: Vec<Lit> = premises.iter().map(|premise| literal_of(premise.tag)).collect();
        let why = if cx.wants_evidence() { self.farkas(premises) } else { FARKAS.into() };
        if literals.len() <= MAX_KEPT_LENGTH {
            cx.lemma(Lemma::new(why.clone(), &[]).given(&literals).redundant());
        }
        cx.conflict(why, &literals);
        for lit in literals {
            if self.atoms.note_conflict(lit.var()) && cx.fixed_value(lit).is_none() {
                self.split_equality(cx, lit);
            }
        }
    }

    pub(super) fn explain_implication(
        &self,
        lit: Lit,
        token: u32,
        literals: &mut Vec<Lit>,
        wants_evidence: bool,
    ) -> Justification {
        let mut premises = Vec::new();
        let mut report = |premise: Premise| {
            literals.push(literal_of(premise.tag));
            if wants_evidence {
                premises.push(premise);
            }
        };
        let (side, weight) = match self.propagator.implications[token as usize] {
            Implication::Fixed(tags) => {
                literals.extend(tags.map(literal_of));
                return Rule::ArithTrichotomy.into();
            }
            Implication::Path { cell, edges } => {
                self.differences.iter().for_each(|matrix| matrix.explain(cell, edges, literals));
                return Rule::ArithCycle.into();
            }
            Implication::Bound(tag) => {
                report(Premise { tag, weight: Rational::ONE });
                (side_of(tag), Rational::ONE)
            }
            Implication::Row { slack, length, side } => {
                let var = self.atoms.get(lit.var()).expect("only atoms are implied").var;
                (side, self.simplex.explain_implied((slack, length as usize), (var, side), report))
            }
        };
        if !wants_evidence {
            return FARKAS.into();
        }
        premises.push(Premise { tag: tag_of(!lit, side.opposite()), weight });
        self.farkas(&premises)
    }

    fn farkas(&self, premises: &[Premise]) -> Justification {
        let multiplier = |premise: &Premise| {
            let lit = literal_of(premise.tag);
            let atom = self.atoms.get(lit.var())?;
            let multiplier = &premise.weight / &atom.scale;
            Some(match (atom.test, side_of(premise.tag)) {
                (Test::AtMost(_), _) => (lit, multiplier.abs()),
                (Test::Equal, Side::Upper) => (lit, multiplier),
                (Test::Equal, Side::Lower) => (lit, -multiplier),
            })
        };
        let evidence = Evidence::Farkas(premises.iter().filter_map(multiplier).collect());
        Justification { rule: FARKAS, evidence }
    }
}
