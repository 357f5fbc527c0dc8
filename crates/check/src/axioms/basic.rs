//! `ite` and `distinct`.

use bough_term::{Op, SortId, TermId};

use super::{Builder, Clause, axioms};
use crate::binders::sorted;

axioms! {
    ITE_TRUE = "ite-true" by ite_true;
    ITE_FALSE = "ite-false" by ite_false;
    DISTINCT = "distinct" by distinct;
    NUMBERING = "numbering" by numbering;
    REPETITION = "repetition" by repetition;
}

/// For `t = (ite c a b)`: `¬c ∨ t = a`.
fn ite_true(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[ite] = args else { return None };
    let (Op::Ite, &[condition, then, _]) = (cx.op(ite), cx.args(ite)) else { return None };
    Some(vec![cx.not(condition), cx.eq(ite, then)])
}

/// For `t = (ite c a b)`: `c ∨ t = b`.
fn ite_false(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[ite] = args else { return None };
    let (Op::Ite, &[condition, _, otherwise]) = (cx.op(ite), cx.args(ite)) else { return None };
    Some(vec![condition, cx.eq(ite, otherwise)])
}

/// A `distinct`, and then its arguments in the order that the step wants them in.
fn listed<'a>(cx: &Builder<'_>, args: &'a [TermId]) -> Option<(TermId, &'a [TermId])> {
    let (&distinct, parts) = args.split_first()?;
    let fits = cx.op(distinct) == Op::Distinct && sorted(parts) == sorted(cx.args(distinct));
    fits.then_some((distinct, parts))
}

/// A `distinct` is the conjunction of its disequalities.
fn distinct(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let (distinct, parts) = listed(cx, args)?;
    cx.affords(parts.len() * (parts.len() - 1) / 2)?;
    let mut pairs = Vec::new();
    for (at, &a) in parts.iter().enumerate() {
        for &b in &parts[..at] {
            pairs.push(cx.neq(a, b));
        }
    }
    let all = cx.and(&pairs);
    Some(vec![cx.eq(distinct, all)])
}

/// Chooses a function `f` that numbers the arguments of a `distinct` from 0, if that holds.
fn numbering(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let ((distinct, parts), &[sample]) = (listed(cx, args)?, cx.fresh) else { return None };
    let Op::Apply(function) = cx.op(sample) else { return None };
    let declared = cx.function(function);
    if *declared.domain != [cx.sort(parts[0])] || declared.range != SortId::INT {
        return None;
    }
    let mut places = Vec::new();
    for (position, &part) in (0_u64..).zip(parts) {
        let (found, wanted) = (cx.apply(function, &[part]), cx.int(position));
        places.push(cx.eq(found, wanted));
    }
    Some(vec![cx.not(distinct), cx.and(&places)])
}

/// Chooses a value `c` that is repeated among the arguments `a` of a `distinct` if any is, and a position `k` of it:
/// it holds, or `⋁ (aᵢ = c ∧ k = i) ∧ ⋁ (aᵢ = c ∧ k ≠ i)`.
fn repetition(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let (distinct, parts) = listed(cx, args)?;
    let zero = cx.int(0);
    let &[value, position] = &cx.chosen_like(&[parts[0], zero])?[..] else { return None };
    let (mut there, mut elsewhere) = (Vec::new(), Vec::new());
    for (index, &part) in (0_u64..).zip(parts) {
        let (is_value, index) = (cx.eq(part, value), cx.int(index));
        let (is_there, is_elsewhere) = (cx.eq(position, index), cx.neq(position, index));
        there.push(cx.and(&[is_value, is_there]));
        elsewhere.push(cx.and(&[is_value, is_elsewhere]));
    }
    let both = [cx.or(&there), cx.or(&elsewhere)];
    Some(vec![distinct, cx.and(&both)])
}
