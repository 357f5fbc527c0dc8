//! Gives each bit-vector term its bits.
//!
//! A wide product of two unknowns, a quotient and a remainder start as free bits. Each gets its circuit
//! only when an assignment has it wrong.

use bough_term::{Op, SortId, Statistics, TermId, Terms};
use bough_theory::{Context, Lemma, Lit, Node, Recipe, Theory};
use rustc_hash::FxHashMap;

use crate::evaluate::evaluate;
use crate::gates::{GateTable, Gates};
use crate::operator::Operator::*;
use crate::operator::{Words, lowest_bit};
use crate::word::{from_bits, power_of_two, to_bits};

const EAGER_WIDTH: u32 = 8;
/// The circuit of a product or quotient is quadratic in the width.
const MAX_QUADRATIC_WIDTH: u32 = 1024;

#[derive(Default)]
pub(crate) struct BitVectors {
    bits: FxHashMap<TermId, Vec<Lit>>,
    blasted: Vec<TermId>,
    gates: GateTable,
    /// The terms whose circuits were put off, and the positions of those that have them by now.
    postponed: Vec<(TermId, bool)>,
    completed: Vec<usize>,
    scopes: Vec<[usize; 4]>,
}

impl BitVectors {
    fn circuit(&mut self, cx: &mut Context, term: TermId) -> Option<Vec<Lit>> {
        let (operator, args, width) =
            (cx.terms.operator(term)?, cx.terms.args(term), cx.terms.width(term) as usize);
        let (a, b, lowest) = (
            self.bits.get(&args[0])?,
            self.bits.get(&args[args.len() - 1])?,
            lowest_bit(cx.terms.op(term)) as usize,
        );
        let second_is_value = cx.terms.is_value(args[args.len() - 1]);
        let mut gates = Gates::new(cx, &mut self.gates);
        let pairs = a.iter().copied().zip(b.iter().copied());
        Some(match operator {
            Not => a.iter().map(|&bit| !bit).collect(),
            And => pairs.map(|(x, y)| gates.and(x, y)).collect(),
            Or => pairs.map(|(x, y)| gates.or(x, y)).collect(),
            Xor => pairs.map(|(x, y)| gates.xor(x, y)).collect(),
            Add => gates.add(a, b, !gates.one, false).0,
            Mul if second_is_value => gates.multiply(b, a),
            Mul => gates.multiply(a, b),
            Udiv => gates.divide(a, b).0,
            Urem => gates.divide(a, b).1,
            Shl | Lshr | Ashr => gates.shift(operator, a, b),
            Concat => [&b[..], &a[..]].concat(),
            Extract => a[lowest..lowest + width].to_vec(),
            SignExtend => (0..width).map(|at| a[at.min(a.len() - 1)]).collect(),
            Ule | Sle => vec![gates.at_most(a, b, operator == Sle)],
            ToNat | FromInt => return None,
        })
    }

    fn blast(&mut self, cx: &mut Context, term: TermId, width: u32) {
        let is_postponed = match cx.terms.operator(term) {
            Some(Mul)
                if width <= MAX_QUADRATIC_WIDTH
                    && cx.terms.args(term).iter().any(|&arg| cx.terms.is_value(arg)) =>
            {
                false
            }
            Some(Mul | Udiv | Urem) => width > EAGER_WIDTH,
            _ => false,
        };
        self.postponed.extend(is_postponed.then_some((term, false)));
        let one = Gates::new(cx, &mut self.gates).one;
        let constant = cx
            .terms
            .word_value(term)
            .map(|value| to_bits(value, width).into_iter().map(|bit| one.signed(bit)).collect());
        let bits = constant.or_else(|| (!is_postponed).then(|| self.circuit(cx, term)).flatten());
        self.bits
            .insert(term, bits.unwrap_or_else(|| (0..width).map(|_| cx.fresh_literal()).collect()));
        self.blasted.push(term);
    }

    fn current(&self, cx: &mut Context, term: TermId) -> TermId {
        let bits: Vec<bool> = self
            .bits
            .get(&term)
            .into_iter()
            .flatten()
            .map(|&bit| cx.value(bit) == Some(true))
            .collect();
        cx.terms.word(&from_bits(&bits), cx.terms.width(term))
    }
}

/// What ties a conversion to arithmetic.
fn conversion(terms: &mut Terms, term: TermId) -> Option<TermId> {
    match terms.operator(term)? {
        ToNat => {
            let (word, zero, width) =
                (terms.arg(term, 0), terms.int(0), terms.width(terms.arg(term, 0)));
            let weigh = |position: u32| {
                let (is_set, weight) =
                    (terms.has_bit(word, position), terms.int(power_of_two(position)));
                terms.ite(is_set, weight, zero)
            };
            let weights: Vec<TermId> = (0..width).map(weigh).collect();
            let sum = terms.sum(SortId::INT, &weights);
            Some(terms.eq(term, sum))
        }
        FromInt => {
            let (natural, modulus) = (
                terms.build(ToNat, SortId::INT, &[term]),
                terms.int(power_of_two(terms.width(term))),
            );
            let residue = terms.mk(Op::Mod, SortId::INT, &[terms.arg(term, 0), modulus]);
            Some(terms.eq(natural, residue))
        }
        _ => None,
    }
}

impl Theory for BitVectors {
    fn register(&mut self, cx: &mut Context, term: TermId) -> bool {
        let (width, operator) = (cx.terms.width(term), cx.terms.operator(term));
        if width > 0 {
            self.blast(cx, term, width);
        } else if let (Op::Eq, &[a, b], Some(output)) =
            (cx.terms.op(term), cx.terms.args(term), cx.literal(term))
        {
            let Some((a, b)) = self.bits.get(&a).zip(self.bits.get(&b)) else { return false };
            Gates::new(cx, &mut self.gates).tie_to_equality(output, a, b);
            return true;
        } else if let Some((result, output)) = self.circuit(cx, term).zip(cx.literal(term)) {
            Gates::new(cx, &mut self.gates).tie(output, result[0]);
        }
        if let Some(equation) = conversion(cx.terms, term) {
            cx.lemma(Lemma::new("bitvec.conversion", &[equation]).about(term));
        }
        width > 0 || operator.is_some()
    }

    fn shared(&mut self, cx: &mut Context, node: Node) {
        cx.attach(node);
    }

    fn final_check(&mut self, cx: &mut Context) {
        let is_open = |term: &TermId| {
            cx.is_relevant(*term) && self.bits[term].iter().any(|&bit| cx.value(bit).is_none())
        };
        if cx.is_partial() && self.blasted.iter().any(is_open) {
            return cx.decide_all();
        }
        for at in 0..self.postponed.len() {
            let (term, is_complete) = self.postponed[at];
            let Some(operator) =
                cx.terms.operator(term).filter(|_| !is_complete && cx.is_relevant(term))
            else {
                continue;
            };
            let values: Vec<TermId> =
                cx.terms.arg_list(term).into_iter().map(|arg| self.current(cx, arg)).collect();
            if evaluate(cx.terms, cx.terms.op(term), operator, cx.terms.sort(term), &values)
                == self.current(cx, term)
                || cx.terms.meter().poll().is_err()
            {
                continue;
            }
            if cx.terms.width(term) > MAX_QUADRATIC_WIDTH {
                cx.give_up(format!(
                    "a product or quotient of more than {MAX_QUADRATIC_WIDTH} bits"
                ));
                continue;
            }
            let circuit = self.circuit(cx, term).unwrap_or_default();
            let mut gates = Gates::new(cx, &mut self.gates);
            circuit
                .into_iter()
                .zip(&self.bits[&term])
                .for_each(|(actual, &free)| gates.tie(actual, free));
            self.postponed[at].1 = true;
            self.completed.push(at);
        }
    }

    fn value(&mut self, cx: &mut Context, term: TermId) -> Recipe {
        // Any relevant member has all its bits, where the root may not.
        let members = cx
            .node(term)
            .into_iter()
            .flat_map(|node| cx.egraph().members(node))
            .map(|member| cx.egraph().term(member));
        let member = members.into_iter().find(|&member| cx.is_relevant(member)).unwrap_or(term);
        Recipe::Value(self.current(cx, member))
    }

    fn push(&mut self) {
        self.scopes.push([
            self.blasted.len(),
            self.gates.len(),
            self.postponed.len(),
            self.completed.len(),
        ]);
    }

    fn pop(&mut self, _terms: &Terms) {
        let Some([blasted, gates, postponed, completed]) = self.scopes.pop() else { return };
        self.blasted.drain(blasted..).for_each(|term| _ = self.bits.remove(&term));
        self.gates.truncate(gates);
        self.completed.drain(completed..).for_each(|at| self.postponed[at].1 = false);
        self.postponed.truncate(postponed);
    }

    fn statistics(&self, statistics: &mut Statistics) {
        statistics.add("bitvec.gates", self.gates.len() as u64);
        statistics.add("bitvec.late-circuits", self.completed.len() as u64);
    }
}
