//! The sorts of the operators on bit-vectors.

use bough_lang_bitvec::Operator::{self, *};
use bough_lang_bitvec::{BitVectorTerms, GateKind, lowest_bit};
use bough_term::{SortId, TermId, Terms, TheoryId};

use super::{Application, Head, Language};

pub(super) const LANGUAGE: Language = Language { theory: TheoryId::BIT_VECTORS, spell, build };

const NAMES: [(Operator, &str); 22] = [
    (Not, "bvnot"),
    (And, "bvand"),
    (Or, "bvor"),
    (Xor, "bvxor"),
    (Add, "bvadd"),
    (Sub, "bvsub"),
    (Mul, "bvmul"),
    (Udiv, "bvudiv"),
    (Urem, "bvurem"),
    (Shl, "bvshl"),
    (Lshr, "bvlshr"),
    (Ashr, "bvashr"),
    (Concat, "concat"),
    (Extract, "extract"),
    (SignExtend, "sign_extend"),
    (Ule, "bvule"),
    (Sle, "bvsle"),
    (ToNat, "ubv_to_int"),
    (FromInt, "int_to_bv"),
    (Mux, "bvite"),
    (Bit, "bit"),
    (Bits, "bits"),
];

const GATES: [(GateKind, &str, usize); 4] = [
    (GateKind::And, "and2", 2),
    (GateKind::Xor, "xor2", 2),
    (GateKind::Mux, "mux", 3),
    (GateKind::Majority, "maj", 3),
];

fn spell(terms: &Terms, term: TermId) -> Option<Head> {
    if let Some(value) = terms.as_bv(term) {
        return Some(("bv", vec![value.clone()]));
    }
    if let Some(kind) = terms.gate_kind(term) {
        return Some((GATES.iter().find(|entry| entry.0 == kind)?.1, Vec::new()));
    }
    let operator = terms.bv_op(term)?;
    let position = matches!(operator, Extract | Bit).then(|| lowest_bit(terms.op(term)).into());
    Some((NAMES.iter().find(|entry| entry.0 == operator)?.1, position.into_iter().collect()))
}

fn build(terms: &mut Terms, application: &Application<'_>) -> Option<TermId> {
    let &Application { name, indices, args, sorts, sort } = application;
    let are_formulas = sorts.iter().all(|&it| it == SortId::BOOL);
    if let ("bv", [value], []) = (name, indices, args) {
        return Some(terms.bv(value, terms.sort_width(sort)?));
    }
    if let Some(&(kind, _, arity)) = GATES.iter().find(|entry| entry.1 == name) {
        return (are_formulas && args.len() == arity).then(|| terms.gate(kind, args));
    }
    let operator = NAMES.iter().find(|entry| entry.1 == name)?.0;
    let width = |sort: SortId| terms.sort_width(sort);
    let fits = match (operator, indices, sorts) {
        (Extract | Bit, [lowest], &[whole]) => {
            let count = if operator == Bit { 1 } else { width(sort)? };
            let lowest = u32::try_from(lowest.to_u64()?).ok()?;
            if lowest.checked_add(count)? > width(whole)? {
                return None;
            }
            let is_bit = operator == Bit;
            return Some(if is_bit {
                terms.bit(args[0], lowest)
            } else {
                terms.extract(args[0], lowest, count)
            });
        }
        (Not, [], &[a]) => width(a)? == width(sort)?,
        (And | Or | Xor | Add | Sub | Mul | Udiv | Urem | Shl | Lshr | Ashr, [], &[a, b])
        | (Mux, [], &[SortId::BOOL, a, b]) => a == b && width(a)? == width(sort)?,
        (Concat, [], &[a, b]) => width(a)? + width(b)? == width(sort)?,
        (SignExtend, [], &[a]) => width(a)? < width(sort)?,
        (Ule | Sle, [], &[a, b]) => width(a)? == width(b)? && sort == SortId::BOOL,
        (ToNat, [], &[a]) => width(a).is_some() && sort == SortId::INT,
        (FromInt, [], [SortId::INT]) => width(sort).is_some(),
        (Bits, [], _) => are_formulas && width(sort)? as usize == args.len(),
        _ => false,
    };
    fits.then(|| terms.mk_bv(operator, sort, args))
}
