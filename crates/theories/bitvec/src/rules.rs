//! Word-level rewrites. A sum is kept as a chain of monomials in order, and a value is the first
//! argument of an operator that commutes.

use std::collections::BTreeMap;

use bough_num::Rational;
use bough_term::{Op, Rewritten, Rules, TermId, Terms};

use crate::evaluate::evaluate;
use crate::operator::Operator::{self, *};
use crate::operator::{Words, lowest_bit};
use crate::word::{log2, wrap};

/// A sum or product with more parts than this is not put in order.
const MAX_PARTS: usize = 24;

pub(crate) struct WordRules;

impl Rules for WordRules {
    fn rewrite(&mut self, terms: &mut Terms, term: TermId) -> Rewritten {
        let (op, args) = (terms.op(term), terms.arg_list(term));
        let simpler = match terms.operator(term) {
            Some(operator) if args.iter().all(|&arg| terms.is_value(arg)) => {
                Some(evaluate(terms, op, operator, terms.sort(term), &args))
            }
            Some(Add | Mul) => return Rewritten::Done(arithmetic(terms, term)),
            Some(Extract) => extraction(terms, args[0], lowest_bit(op), terms.width(term)),
            Some(Not) => (terms.operator(args[0]) == Some(Not)).then(|| terms.arg(args[0], 0)),
            Some(FromInt) if terms.operator(args[0]) == Some(ToNat) => {
                let (word, width) = (terms.arg(args[0], 0), terms.width(term));
                let widened = terms.extend(word, width.saturating_sub(terms.width(word)), false);
                Some(terms.extract(widened, 0, width))
            }
            Some(operator) if args.len() == 2 => binary(terms, operator, args[0], args[1]),
            None if op == Op::Eq => equality(terms, args[0], args[1]),
            _ => None,
        };
        simpler.filter(|&simpler| simpler != term).map_or(Rewritten::Done(term), Rewritten::Again)
    }
}

fn is_all(terms: &Terms, term: TermId, bit: bool) -> bool {
    terms.word_value(term).is_some_and(|value| {
        if bit {
            wrap(&(value + Rational::ONE), terms.width(term)).is_zero()
        } else {
            value.is_zero()
        }
    })
}

fn binary(terms: &mut Terms, operator: Operator, a: TermId, b: TermId) -> Option<TermId> {
    let (width, amount) = (terms.width(a), terms.word_value(b).cloned());
    let rank = |term: TermId| (!terms.is_value(term), term);
    Some(match operator {
        And | Or | Xor if rank(b) < rank(a) => terms.binary(operator, b, a),
        And | Or if a == b || is_all(terms, a, operator == And) => b,
        And | Or if is_all(terms, a, operator == Or) => a,
        Xor if a == b => terms.word(&Rational::ZERO, width),
        Xor if is_all(terms, a, false) => b,
        Xor if is_all(terms, a, true) => terms.invert(b),
        Ule | Sle if a == b => TermId::TRUE,
        Ule if is_all(terms, a, false) || is_all(terms, b, true) => TermId::TRUE,
        Ule if is_all(terms, b, false) => terms.eq(a, b),
        Shl | Lshr | Ashr => shift(terms, operator, a, amount?.min(width.into()).to_u64()? as u32),
        Udiv => shift(terms, Lshr, a, log2(&amount?)?),
        Urem => match log2(&amount?)? {
            0 => terms.word(&Rational::ZERO, width),
            kept => {
                let low = terms.extract(a, 0, kept);
                terms.extend(low, width - kept, false)
            }
        },
        Concat
            if [a, b].iter().all(|&part| terms.operator(part) == Some(Extract))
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
    let zeros = terms.word(&Rational::ZERO, amount);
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
    match terms.operator(whole)? {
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

/// A sum of terms with coefficients, and a constant.
#[derive(Default)]
struct Sum {
    monomials: BTreeMap<TermId, Rational>,
    constant: Rational,
}

impl Sum {
    /// Adds a multiple of a term, unless it has too many parts.
    fn add(&mut self, terms: &mut Terms, root: TermId, factor: Rational) -> Option<()> {
        let (width, mut stack) = (terms.width(root), vec![(root, factor)]);
        for _ in 0..4 * MAX_PARTS {
            let Some((term, factor)) = stack.pop() else {
                self.monomials
                    .values_mut()
                    .for_each(|coefficient| *coefficient = wrap(coefficient, width));
                self.monomials.retain(|_, coefficient| !coefficient.is_zero());
                return (self.monomials.len() <= MAX_PARTS).then_some(());
            };
            match (terms.word_value(term), terms.operator(term), terms.args(term)) {
                (Some(value), ..) => self.constant += value * factor,
                (_, Some(Add), &[a, b]) => stack.extend([(a, factor.clone()), (b, factor)]),
                (_, Some(Mul), &[a, b]) if terms.is_value(a) || terms.is_value(b) => {
                    let (value, other) = if terms.is_value(a) { (a, b) } else { (b, a) };
                    stack.push((other, wrap(&(terms.word_value(value)? * factor), width)));
                }
                _ => *self.monomials.entry(term).or_default() += factor,
            }
        }
        None
    }

    fn into_term(self, terms: &mut Terms, width: u32) -> TermId {
        let monomial = |(term, coefficient): (TermId, Rational)| {
            let factor = terms.word(&coefficient, width);
            if coefficient.is_one() { term } else { terms.binary(Mul, factor, term) }
        };
        let monomials: Vec<TermId> = self.monomials.into_iter().map(monomial).collect();
        let constant = terms.word(&self.constant, width);
        match monomials.into_iter().reduce(|sum, monomial| terms.binary(Add, sum, monomial)) {
            Some(sum) if is_all(terms, constant, false) => sum,
            Some(sum) => terms.binary(Add, constant, sum),
            None => constant,
        }
    }
}

fn arithmetic(terms: &mut Terms, term: TermId) -> TermId {
    let (a, b) = (terms.arg(term, 0), terms.arg(term, 1));
    if terms.operator(term) == Some(Mul) && !terms.is_value(a) && !terms.is_value(b) {
        return product(terms, term).unwrap_or_else(|| terms.binary(Mul, a.min(b), a.max(b)));
    }
    // Spreading a shared sum over its users would build an adder for each of them.
    let is_shared_sum = |part: TermId| {
        terms.operator(part) == Some(Add)
            && terms.is_shared(part)
            && !terms.is_value(terms.arg(part, 0))
    };
    let mut sum = Sum::default();
    let keeps_form = is_shared_sum(a) || is_shared_sum(b);
    if keeps_form || sum.add(terms, term, Rational::ONE).is_none() {
        let operator = terms.operator(term).unwrap_or(Add);
        return if (!terms.is_value(a), a) <= (!terms.is_value(b), b) {
            term
        } else {
            terms.binary(operator, b, a)
        };
    }
    sum.into_term(terms, terms.width(term))
}

/// A product with its factors in order, and its coefficient outside.
fn product(terms: &mut Terms, root: TermId) -> Option<TermId> {
    let (mut factors, mut coefficient, mut stack) = (Vec::new(), Rational::ONE, vec![root]);
    while let Some(term) = stack.pop() {
        match terms.word_value(term) {
            Some(value) => coefficient *= value,
            None if terms.operator(term) == Some(Mul) => stack.extend(terms.args(term)),
            None => factors.push(term),
        }
        (factors.len() + stack.len() <= MAX_PARTS / 4).then_some(())?;
    }
    factors.sort_unstable();
    let (monomial, mut sum) =
        (factors.into_iter().reduce(|a, b| terms.binary(Mul, a, b))?, Sum::default());
    sum.add(terms, monomial, coefficient)?;
    Some(sum.into_term(terms, terms.width(root)))
}

fn equality(terms: &mut Terms, a: TermId, b: TermId) -> Option<TermId> {
    let (value, other) = if terms.is_value(a) { (a, b) } else { (b, a) };
    let parts = terms.arg_list(other);
    if terms.is_value(value) {
        match (terms.op(other), terms.operator(other)) {
            (_, Some(Not)) => {
                let inverted = terms.invert(value);
                return Some(terms.eq(parts[0], inverted));
            }
            (_, Some(Concat)) => {
                let low = terms.width(parts[1]);
                let (high, low) = (
                    terms.extract(value, low, terms.width(parts[0])),
                    terms.extract(value, 0, low),
                );
                let halves = [terms.eq(parts[0], high), terms.eq(parts[1], low)];
                return Some(terms.and(&halves));
            }
            _ => {}
        }
    }
    let (mut difference, width) = (Sum::default(), terms.width(a));
    difference.add(terms, a, Rational::ONE)?;
    difference.add(terms, b, -Rational::ONE)?;
    match difference.monomials.first_key_value() {
        None => Some(wrap(&difference.constant, width).is_zero().into()),
        Some((&only, coefficient))
            if difference.monomials.len() == 1
                && (coefficient.is_one() || wrap(&-coefficient, width).is_one()) =>
        {
            let solution = terms.word(&(-&difference.constant * coefficient), width);
            Some(terms.eq(only, solution))
        }
        _ => None,
    }
}
