//! Word-level rewrites. A value is the first argument of an operator that commutes.

use bough_num::Rational;
use bough_term::{Op, Rewritten, Rules, TermId, Terms};

use crate::evaluate::evaluate;
use crate::operator::Operator::{self, *};
use crate::operator::{BitVectorTerms, lowest_bit};
use crate::polynomial::decide_equation;
use crate::sum::{self, arithmetic};
use crate::word::{log2, wrap};

/// The widest `ite` that becomes a circuit: of any bit-vectors, and with a value in one branch.
const MUX_WIDTH: u32 = 16;
const MASK_WIDTH: u32 = 64;

pub(crate) struct BitVectorRules;

impl Rules for BitVectorRules {
    fn rewrite(&mut self, terms: &mut Terms, term: TermId) -> Rewritten {
        let (op, args) = (terms.op(term), terms.arg_list(term));
        let simpler = match terms.bv_op(term) {
            Some(_) if args.iter().all(|&arg| terms.is_value(arg)) => {
                Some(evaluate(terms, op, terms.sort(term), &args))
            }
            Some(Mux) => return Rewritten::Done(multiplexer(terms, args[0], args[1], args[2])),
            None if op == Op::Ite && suits_circuit(terms, args[1], args[2]) => {
                return Rewritten::Done(multiplexer(terms, args[0], args[1], args[2]));
            }
            Some(Add | Sub | Mul) => return Rewritten::Done(arithmetic(terms, term)),
            Some(Extract) => extraction(terms, args[0], lowest_bit(op), terms.width(term)),
            Some(Not) => (terms.bv_op(args[0]) == Some(Not)).then(|| terms.arg(args[0], 0)),
            Some(FromInt) => round_trip(terms, args[0], terms.width(term)),
            Some(operator) if args.len() == 2 => binary(terms, operator, args[0], args[1]),
            None if op == Op::Eq => equality(terms, args[0], args[1]),
            _ => None,
        };
        Rewritten::towards(simpler, term)
    }

    fn solve_equation(
        &mut self,
        terms: &mut Terms,
        equation: TermId,
        may_solve: &dyn Fn(&Terms, TermId) -> bool,
    ) -> Option<(TermId, TermId)> {
        sum::solve(terms, terms.arg(equation, 0), terms.arg(equation, 1), may_solve)
    }
}

fn is_all(terms: &Terms, term: TermId, bit: bool) -> bool {
    let wraps = |value: &Rational| wrap(&(value + Rational::ONE), terms.width(term)).is_zero();
    terms.as_bv(term).is_some_and(|value| if bit { wraps(value) } else { value.is_zero() })
}

fn is_complement(terms: &Terms, a: TermId, b: TermId) -> bool {
    [(a, b), (b, a)].iter().any(|&(x, y)| terms.bv_op(x) == Some(Not) && terms.arg(x, 0) == y)
}

fn binary(terms: &mut Terms, operator: Operator, a: TermId, b: TermId) -> Option<TermId> {
    let (width, amount) = (terms.width(a), terms.as_bv(b).cloned());
    let rank = |term: TermId| (!terms.is_value(term), term);
    Some(match operator {
        And | Or | Xor if rank(b) < rank(a) => terms.binary(operator, b, a),
        And | Or if a == b || is_all(terms, a, operator == And) => b,
        And | Or if is_all(terms, a, operator == Or) => a,
        And | Or | Xor if is_complement(terms, a, b) => {
            terms.bv(&-Rational::from(u32::from(operator != And)), width)
        }
        Xor if a == b => terms.bv(&Rational::ZERO, width),
        Xor if is_all(terms, a, false) => b,
        Xor if is_all(terms, a, true) => terms.invert(b),
        Ule | Sle if a == b => TermId::TRUE,
        Ule if is_all(terms, a, false) || is_all(terms, b, true) => TermId::TRUE,
        Ule if is_all(terms, b, false) || is_all(terms, a, true) => terms.eq(a, b),
        Shl | Lshr | Ashr if is_all(terms, a, false) => a,
        Shl | Lshr | Ashr => shift(terms, operator, a, amount?.min(width.into()).to_u64()? as u32),
        Udiv => shift(terms, Lshr, a, log2(&amount?)?),
        Urem => match log2(&amount?)? {
            0 => terms.bv(&Rational::ZERO, width),
            kept => {
                let low = terms.extract(a, 0, kept);
                terms.extend(low, width - kept, false)
            }
        },
        Concat
            if [a, b].iter().all(|&part| terms.bv_op(part) == Some(Extract))
                && terms.args(a) == terms.args(b) =>
        {
            let lowest = lowest_bit(terms.op(b));
            (lowest_bit(terms.op(a)) == lowest + terms.width(b))
                .then(|| terms.extract(terms.arg(a, 0), lowest, width + terms.width(b)))?
        }
        _ => return None,
    })
}

fn shift(terms: &mut Terms, operator: Operator, a: TermId, amount: u32) -> TermId {
    let width = terms.width(a);
    let amount = if operator == Ashr { amount.min(width - 1) } else { amount };
    if amount == 0 {
        return a;
    }
    let zeros = terms.bv(&Rational::ZERO, amount);
    if amount == width {
        return zeros;
    }
    let kept = terms.extract(a, if operator == Shl { 0 } else { amount }, width - amount);
    if operator == Shl {
        terms.binary(Concat, kept, zeros)
    } else {
        terms.extend(kept, amount, operator == Ashr)
    }
}

fn extraction(terms: &mut Terms, whole: TermId, lowest: u32, width: u32) -> Option<TermId> {
    let args = terms.arg_list(whole);
    match terms.bv_op(whole)? {
        Extract => Some(terms.extract(args[0], lowest + lowest_bit(terms.op(whole)), width)),
        SignExtend | Concat if lowest + width <= terms.width(args[args.len() - 1]) => {
            Some(terms.extract(args[args.len() - 1], lowest, width))
        }
        Concat => lowest
            .checked_sub(terms.width(args[1]))
            .map(|lowest| terms.extract(args[0], lowest, width)),
        _ => None,
    }
}

fn equality(terms: &mut Terms, a: TermId, b: TermId) -> Option<TermId> {
    let (value, other) = if terms.is_value(a) { (a, b) } else { (b, a) };
    let parts = terms.arg_list(other);
    if terms.is_value(value) {
        let is_bit = terms.width(value) == 1;
        match terms.bv_op(other) {
            _ if is_bit && is_all(terms, value, false) => {
                let is_set = terms.has_bit(other, 0);
                return Some(terms.not(is_set));
            }
            Some(Not) if is_bit => {
                let is_set = terms.eq(parts[0], value);
                return Some(terms.not(is_set));
            }
            Some(Mux) if terms.is_value(parts[1]) || terms.is_value(parts[2]) => {
                let (then, otherwise) = (terms.eq(parts[1], value), terms.eq(parts[2], value));
                return Some(terms.ite(parts[0], then, otherwise));
            }
            // Formulas show preprocessing the equations in them. A shared bit-vector keeps its one circuit.
            Some(operator @ (And | Or))
                if !terms.is_shared(other) && (is_bit || is_all(terms, value, operator == And)) =>
            {
                let halves = [terms.eq(parts[0], value), terms.eq(parts[1], value)];
                let is_either = is_bit && operator == Or;
                return Some(if is_either { terms.or(&halves) } else { terms.and(&halves) });
            }
            Some(Not) => {
                let inverted = terms.invert(value);
                return Some(terms.eq(parts[0], inverted));
            }
            Some(Concat) => {
                let low = terms.width(parts[1]);
                let high = terms.extract(value, low, terms.width(parts[0]));
                let low = terms.extract(value, 0, low);
                let halves = [terms.eq(parts[0], high), terms.eq(parts[1], low)];
                return Some(terms.and(&halves));
            }
            _ => {}
        }
    }
    sum::cancel(terms, a, b)
        .filter(|&simpler| simpler != terms.eq(a, b))
        .or_else(|| decide_equation(terms, a, b).map(TermId::from))
}

/// Whether an `ite` of these branches should be a circuit. As a case split it propagates less, but
/// tells the e-graph which branch it equals, and keeps the calls of the other from being unfolded.
fn suits_circuit(terms: &Terms, then: TermId, otherwise: TermId) -> bool {
    let is_foreign = |branch| {
        terms.has_call(branch) || terms.bv_op(branch).is_none() && !terms.args(branch).is_empty()
    };
    let widest = match (terms.is_value(then), terms.is_value(otherwise)) {
        (true, true) => u32::MAX,
        (false, false) => MUX_WIDTH,
        _ => MASK_WIDTH,
    };
    terms.width(then) <= widest && !is_foreign(then) && !is_foreign(otherwise)
}

fn multiplexer(terms: &mut Terms, condition: TermId, then: TermId, otherwise: TermId) -> TermId {
    let (condition, is_positive) = terms.strip_not(condition);
    let (then, otherwise) = if is_positive { (then, otherwise) } else { (otherwise, then) };
    let under = |branch: TermId, position: usize| {
        let repeats = terms.bv_op(branch) == Some(Mux) && terms.arg(branch, 0) == condition;
        if repeats { terms.arg(branch, position) } else { branch }
    };
    match (condition, under(then, 1), under(otherwise, 2)) {
        (TermId::FALSE, _, otherwise) => otherwise,
        (_, then, otherwise) if condition == TermId::TRUE || then == otherwise => then,
        (_, then, otherwise) => terms.mk_bv(Mux, terms.sort(then), &[condition, then, otherwise]),
    }
}

/// The bit-vector of an integer that was itself read off a bit-vector, signed or not, without the detour.
fn round_trip(terms: &mut Terms, number: TermId, width: u32) -> Option<TermId> {
    if terms.op(number) != Op::Ite {
        return shifted_word(terms, number, width);
    }
    let args = terms.arg_list(number);
    let (then, otherwise) =
        (shifted_word(terms, args[1], width)?, shifted_word(terms, args[2], width)?);
    Some(terms.ite(args[0], then, otherwise))
}

/// The bit-vector of `number`, if that is the number of a bit-vector plus a constant.
fn shifted_word(terms: &mut Terms, number: TermId, width: u32) -> Option<TermId> {
    let (natural, offset) = match (terms.op(number), terms.args(number)) {
        (Op::Add, &[a, b]) => [(a, b), (b, a)]
            .into_iter()
            .find_map(|(natural, offset)| Some((natural, terms.as_number(offset)?.clone())))?,
        _ => (number, Rational::ZERO),
    };
    let word = (terms.bv_op(natural) == Some(ToNat)).then(|| terms.arg(natural, 0))?;
    let widened = terms.extend(word, width.saturating_sub(terms.width(word)), false);
    let (resized, offset) = (terms.extract(widened, 0, width), terms.bv(&offset, width));
    Some(terms.binary(Add, offset, resized))
}
