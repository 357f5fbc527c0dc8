//! Tseitin's encoding of logic gates, with structural hashing. A gate with the same inputs is made once,
//! and constants are folded away.
//!
//! A proof needs the checker's circuits to give the same gates, so a change here must be made there too.

use bough_lang_bitvec::{BitVectorTerms, GateKind};
use bough_term::TermId;
use bough_theory::{Context, Lit, Premise, Rule, ScopedMap, Technique};

const RULE: Rule = Rule::BitvecGate;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    And(Lit, Lit),
    Xor(Lit, Lit),
    Mux(Lit, Lit, Lit),
    Majority([Lit; 3]),
}

/// The output of each gate.
pub(crate) type GateTable = ScopedMap<Gate, Lit>;

pub(crate) struct Gates<'a, 'b> {
    pub(crate) cx: &'a mut Context<'b>,
    table: &'a mut GateTable,
    pub(crate) one: Lit,
}

impl<'a, 'b> Gates<'a, 'b> {
    pub(crate) fn new(cx: &'a mut Context<'b>, table: &'a mut GateTable) -> Self {
        let one = cx.literal(TermId::TRUE).expect("true is always registered");
        Self { cx, table, one }
    }

    /// The bit-vector with constants for the bits that the scope has fixed. A proof must derive those itself.
    pub(crate) fn settled(&self, word: &[Lit]) -> Vec<Lit> {
        if !self.cx.allows(Technique::FixedBits) {
            return word.to_vec();
        }
        let settle = |&bit| self.cx.fixed_value(bit).map_or(bit, |value| self.one.signed(value));
        word.iter().map(settle).collect()
    }

    /// What the output of a gate stands for in a proof.
    fn formula(&mut self, gate: Gate) -> TermId {
        let (kind, inputs) = match gate {
            Gate::And(a, b) => (GateKind::And, &[a, b][..]),
            Gate::Xor(a, b) => (GateKind::Xor, &[a, b][..]),
            Gate::Mux(c, a, b) => (GateKind::Mux, &[c, a, b][..]),
            Gate::Majority(ref inputs) => (GateKind::Majority, &inputs[..]),
        };
        let formula = |input: &Lit| {
            let atom = self.cx.atom(input.var());
            if input.is_positive() { atom } else { self.cx.terms.not(atom) }
        };
        let inputs: bough_term::TermList = inputs.iter().map(formula).collect();
        self.cx.terms.gate(kind, &inputs)
    }

    fn make(&mut self, gate: Gate) -> Lit {
        if let Some(&output) = self.table.get(&gate) {
            return output;
        }
        let formula = if self.cx.wants_proofs() { self.formula(gate) } else { TermId::TRUE };
        let out = self.cx.literal_for(formula);
        let _ = self.cx.terms.meter().spend(4);
        let mut add =
            |clauses: &[&[Lit]]| clauses.iter().for_each(|clause| self.cx.clause(RULE, clause));
        match gate {
            Gate::And(a, b) => add(&[&[!out, a], &[!out, b], &[out, !a, !b]]),
            Gate::Xor(a, b) => add(&[&[!out, a, b], &[!out, !a, !b], &[out, !a, b], &[out, a, !b]]),
            Gate::Mux(c, a, b) => add(&[
                &[!c, !a, out],
                &[!c, a, !out],
                &[c, !b, out],
                &[c, b, !out],
                &[!a, !b, out],
                &[a, b, !out],
            ]),
            Gate::Majority([a, b, c]) => [(a, b), (a, c), (b, c)]
                .into_iter()
                .for_each(|(x, y)| add(&[&[!x, !y, out], &[x, y, !out]])),
        }
        *self.table.get_or_insert_with(gate, || out)
    }

    pub(crate) fn and(&mut self, a: Lit, b: Lit) -> Lit {
        match (a.min(b), a.max(b)) {
            (a, b) if a == self.one || a == b => b,
            (a, b) if a == !self.one || a == !b => !self.one,
            (a, b) => self.make(Gate::And(a, b)),
        }
    }

    pub(crate) fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    pub(crate) fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let (x, y) = (a.var().min(b.var()).positive(), a.var().max(b.var()).positive());
        let output = if x == y {
            !self.one
        } else if x == self.one {
            !y
        } else {
            self.make(Gate::Xor(x, y))
        };
        output.signed(a.is_positive() == b.is_positive())
    }

    pub(crate) fn mux(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        match condition {
            _ if !condition.is_positive() => self.mux(!condition, otherwise, then),
            _ if condition == self.one || then == otherwise => then,
            _ if then == !otherwise => self.xor(condition, otherwise),
            _ if then.var() == condition.var() => {
                self.mux(condition, self.one.signed(then == condition), otherwise)
            }
            _ if otherwise.var() == condition.var() => {
                self.mux(condition, then, self.one.signed(otherwise != condition))
            }
            _ if then.var() == self.one.var() => {
                self.or(condition, otherwise.signed(then == self.one)).signed(then == self.one)
            }
            _ if otherwise.var() == self.one.var() => self
                .or(!condition, then.signed(otherwise == self.one))
                .signed(otherwise == self.one),
            _ if !then.is_positive() => !self.make(Gate::Mux(condition, !then, !otherwise)),
            _ => self.make(Gate::Mux(condition, then, otherwise)),
        }
    }

    pub(crate) fn majority(&mut self, mut inputs: [Lit; 3]) -> Lit {
        inputs.sort_unstable();
        match inputs {
            [a, b, c] if a.var() == b.var() => {
                if a == b {
                    a
                } else {
                    c
                }
            }
            [a, b, c] if b.var() == c.var() => {
                if b == c {
                    b
                } else {
                    a
                }
            }
            [a, b, c] if a == self.one => self.or(b, c),
            [a, b, c] if a == !self.one => self.and(b, c),
            [a, b, c] if self.is_inverted(inputs) => !self.make(Gate::Majority([!a, !b, !c])),
            _ => self.make(Gate::Majority(inputs)),
        }
    }

    /// Whether a majority is built on the opposite inputs. In a proof that cannot depend on their order.
    fn is_inverted(&self, inputs: [Lit; 3]) -> bool {
        if self.cx.wants_proofs() {
            inputs.iter().filter(|input| !input.is_positive()).count() >= 2
        } else {
            !inputs[0].is_positive()
        }
    }

    /// Adds a clause that follows from the circuit of a term.
    fn clause_of(&mut self, term: TermId, clause: &[Lit]) {
        let why = self.cx.because(RULE, |_| vec![Premise::Mention(term)]);
        self.cx.clause(why, clause);
    }

    pub(crate) fn tie(&mut self, term: TermId, a: Lit, b: Lit) {
        self.clause_of(term, &[!a, b]);
        self.clause_of(term, &[a, !b]);
    }

    /// Has `output`, the literal of `atom`, say that two bit-vectors are equal.
    pub(crate) fn tie_to_equality(&mut self, atom: TermId, output: Lit, a: &[Lit], b: &[Lit]) {
        if self.settled(&[output]) == [self.one] {
            return a.iter().zip(b).for_each(|(&x, &y)| self.tie(atom, x, y));
        }
        let mut differences = vec![output];
        for (&x, &y) in a.iter().zip(b) {
            let differs = self.xor(x, y);
            self.clause_of(atom, &[!output, !differs]);
            differences.push(differs);
        }
        self.clause_of(atom, &differences);
    }
}
