//! Bit-blasting: the bits of each bit-vector, and the clauses that relate them. A term is encoded after
//! its arguments.
//!
//! A wide product of two unknowns, a quotient and a remainder start as free bits. Each gets its circuit
//! only when an assignment has it wrong.

use bough_lang_bitvec::Operator::*;
use bough_lang_bitvec::evaluate::evaluate;
use bough_lang_bitvec::word::{from_bits, to_bits};
use bough_lang_bitvec::{BitVectorTerms, lowest_bit};
use bough_term::{Op, TermId, Terms};
use bough_theory::{Cause, Context, Lit, ScopedMap, ScopedSet, ScopedVec, scoped};

use crate::gates::{GateTable, Gates};

const EAGER_WIDTH: u32 = 8;
/// A product with a constant is built at once if it needs no more full adders than this.
const EAGER_ADDERS: u64 = 1 << 13;
/// The circuit of a product or quotient is quadratic in the width.
const MAX_QUADRATIC_WIDTH: u64 = 2048;

#[derive(Default)]
pub(crate) struct Encoding {
    /// An atom has an entry without bits.
    bits: ScopedMap<TermId, Vec<Lit>>,
    pub(crate) gates: GateTable,
    /// The terms whose circuits were put off, and the positions of those that have them by now.
    postponed: ScopedVec<TermId>,
    pub(crate) completed: ScopedSet<usize>,
}

scoped!(Encoding { follows: bits, gates, postponed, completed });

impl Encoding {
    pub(crate) fn has(&self, term: TermId) -> bool {
        self.bits.contains_key(&term)
    }

    pub(crate) fn bits(&self, term: TermId) -> &[Lit] {
        self.bits.get(&term).map_or(&[], Vec::as_slice)
    }

    /// Encodes a registered bit-vector or atom, unless the meter stops it.
    pub(crate) fn encode(&mut self, cx: &mut Context, root: TermId) -> Option<()> {
        let mut stack = vec![root];
        while let Some(&term) = stack.last() {
            let (terms, waiting) = (&*cx.terms, stack.len());
            if self.has(term) {
                stack.pop();
                continue;
            }
            if terms.bv_op(term).is_some() || terms.op(term) == Op::Eq {
                let words = terms.args(term).iter().filter(|&&arg| terms.width(arg) > 0);
                stack.extend(words.filter(|&&arg| !self.has(arg)));
            }
            if stack.len() == waiting {
                let width = terms.width(term);
                terms.meter().spend(u64::from(width / 2)).ok()?;
                let bits =
                    if width > 0 { self.word(cx, term, width)? } else { self.atom(cx, term) };
                self.bits.get_or_insert_with(term, || bits);
            }
        }
        Some(())
    }

    /// The bits of a bit-vector, unless the meter stopped a circuit that cannot be put off.
    fn word(&mut self, cx: &mut Context, term: TermId, width: u32) -> Option<Vec<Lit>> {
        let one = Gates::new(cx, &mut self.gates).one;
        if let Some(value) = cx.terms.as_bv(term) {
            return Some(to_bits(value, width).into_iter().map(|bit| one.signed(bit)).collect());
        }
        let is_costly = matches!(cx.terms.bv_op(term), Some(Mul | Udiv | Urem));
        let is_eager = has_circuit_at_once(cx.terms, term);
        let circuit = is_eager.then(|| self.circuit(cx, term)).flatten();
        if is_eager && circuit.is_none() && cx.wants_proofs() {
            return None;
        }
        if is_costly && circuit.is_none() {
            self.postponed.push(term);
        }
        if circuit.is_none() && matches!(cx.terms.bv_op(term), Some(Shl | Lshr | Ashr)) {
            return None;
        }
        let own_bit = |at: u32| {
            let formula = if cx.wants_proofs() { cx.terms.bit(term, at) } else { TermId::TRUE };
            cx.literal_for(formula)
        };
        Some(circuit.unwrap_or_else(|| (0..width).map(own_bit).collect()))
    }

    fn atom(&mut self, cx: &mut Context, atom: TermId) -> Vec<Lit> {
        let output = cx.literal(atom).expect("an atom has its literal when it is registered");
        if let (Op::Eq, &[a, b]) = (cx.terms.op(atom), cx.terms.args(atom)) {
            Gates::new(cx, &mut self.gates).tie_to_equality(
                atom,
                output,
                &self.bits[&a],
                &self.bits[&b],
            );
        } else if let Some(result) = self.circuit(cx, atom) {
            Gates::new(cx, &mut self.gates).tie(atom, output, result[0]);
        }
        Vec::new()
    }

    fn circuit(&mut self, cx: &mut Context, term: TermId) -> Option<Vec<Lit>> {
        let (operator, args, width) =
            (cx.terms.bv_op(term)?, cx.terms.args(term), cx.terms.width(term) as usize);
        let (condition, words) = match operator {
            Mux => (cx.literal(args[0]), &args[1..]),
            _ => (None, args),
        };
        let (a, b) = (self.bits.get(&words[0])?, self.bits.get(&words[words.len() - 1])?);
        let lowest = lowest_bit(cx.terms.op(term)) as usize;
        if operator == Extract {
            return Some(a[lowest..lowest + width].to_vec());
        }
        let mut gates = Gates::new(cx, &mut self.gates);
        let (a, b) = (&gates.settled(a), &gates.settled(b));
        let pairs = a.iter().copied().zip(b.iter().copied());
        Some(match operator {
            Not => a.iter().map(|&bit| !bit).collect(),
            And => pairs.map(|(x, y)| gates.and(x, y)).collect(),
            Or => pairs.map(|(x, y)| gates.or(x, y)).collect(),
            Xor => pairs.map(|(x, y)| gates.xor(x, y)).collect(),
            Mux => pairs.map(|(x, y)| Some(gates.mux(condition?, x, y))).collect::<Option<_>>()?,
            Add => gates.add(a, b, !gates.one, false).0,
            Sub => gates.subtract(a, b, false).0,
            Mul => gates.multiply(a, b)?,
            Udiv => gates.divide(a, b)?.0,
            Urem => gates.divide(a, b)?.1,
            Shl | Lshr | Ashr => gates.shift(operator, a, b)?,
            Concat => [&b[..], &a[..]].concat(),

            SignExtend => (0..width).map(|at| a[at.min(a.len() - 1)]).collect(),
            Ule | Sle => vec![gates.at_most(a, b, operator == Sle)],
            Extract | ToNat | FromInt | Bit | Bits | Gate => return None,
        })
    }

    /// The value that the assignment gives a bit-vector. One that has no bits is zero.
    pub(crate) fn current(&self, cx: &mut Context, term: TermId) -> TermId {
        let bits: Vec<bool> =
            self.bits(term).iter().map(|&bit| cx.value(bit) == Some(true)).collect();
        cx.terms.bv(&from_bits(&bits), cx.terms.width(term))
    }

    /// Whether a bit-vector that matters has a bit without a value.
    pub(crate) fn is_open(&self, cx: &Context) -> bool {
        let is_open = |&term: &TermId| {
            cx.is_relevant(term) && self.bits(term).iter().any(|&bit| cx.value(bit).is_none())
        };
        cx.is_partial() && self.bits.keys().rev().any(is_open)
    }

    /// The positions of the postponed terms whose bits are not what their arguments give.
    pub(crate) fn wrong_terms(&self, cx: &mut Context) -> Vec<usize> {
        let is_wrong = |&at: &usize| {
            let term = self.postponed[at];
            let (op, sort) = (cx.terms.op(term), cx.terms.sort(term));
            if self.completed.contains(&at)
                || !cx.is_relevant(term)
                || cx.terms.meter().spend(8).is_err()
            {
                return false;
            }

            let args = cx.terms.arg_list(term).into_iter();
            let values: Vec<TermId> = args.map(|arg| self.current(cx, arg)).collect();
            evaluate(cx.terms, op, sort, &values) != self.current(cx, term)
        };
        (0..self.postponed.len()).filter(is_wrong).collect()
    }

    /// About how many full adders the circuit of a postponed term needs.
    pub(crate) fn adders(&self, terms: &Terms, at: usize) -> u64 {
        let term = self.postponed[at];
        constant_product_size(terms, term).unwrap_or(u64::from(terms.width(term)).pow(2) / 2)
    }

    /// Gives a postponed term its circuit, unless the meter stops it.
    pub(crate) fn complete(&mut self, cx: &mut Context, at: usize) {
        if self.adders(cx.terms, at) > MAX_QUADRATIC_WIDTH.pow(2) / 2 {
            let cause = format!("a product or quotient of more than {MAX_QUADRATIC_WIDTH} bits");
            return cx.give_up(Cause::TooLarge, cause);
        }
        let term = self.postponed[at];
        let Some(circuit) = self.circuit(cx, term) else { return };
        let mut gates = Gates::new(cx, &mut self.gates);
        let pairs = circuit.into_iter().zip(&self.bits[&term]);
        pairs.for_each(|(actual, &free)| gates.tie(term, actual, free));
        self.completed.insert(at);
    }
}

/// Whether the bits of a bit-vector are the outputs of its circuit. Any other has bits of its own.
pub fn has_circuit_at_once(terms: &Terms, term: TermId) -> bool {
    match terms.bv_op(term) {
        None | Some(FromInt) => false,
        Some(Mul | Udiv | Urem) => {
            terms.width(term) <= EAGER_WIDTH
                || constant_product_size(terms, term).is_some_and(|size| size <= EAGER_ADDERS)
        }
        Some(_) => true,
    }
}

/// A constant factor costs a row of adders at each end of a run of ones.
fn constant_product_size(terms: &Terms, term: TermId) -> Option<u64> {
    let factors = if terms.bv_op(term) == Some(Mul) { terms.args(term) } else { &[] };
    let bits = to_bits(factors.iter().find_map(|&arg| terms.as_bv(arg))?, terms.width(term));
    let rows = 1 + bits.windows(2).filter(|pair| pair[0] != pair[1]).count();
    Some(rows as u64 * bits.len() as u64 / 2)
}
