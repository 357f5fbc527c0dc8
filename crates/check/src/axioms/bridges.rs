//! Bridges: functions out of a sequence, a multiset or a set that are given by three cases.
//!
//! Whatever its cases are, a bridge `f` means a fold. It gives `empty` on no element, `unit(x)` on one, and else
//! `combine(unit(x), f(r))`, where `x` is the first element, by some fixed order for a collection, and `r` is the
//! rest. That makes it a homomorphism only if the laws hold on its range, so they are a condition of that schema.

use bough_lang_collections::{CollectionTerms, Operator as Set};
use bough_lang_sequences::{Kind, Operator as Seq, SequenceTerms};
use bough_term::{Bridge, Op, SortId, TermId};

use super::{Builder, Clause, axioms};

axioms! {
    BRIDGE_BASE = "bridge-base" by base;
    BRIDGE_JOIN = "bridge-join" by join;
    FIRST_AND_REST = "first-and-rest" by first_and_rest;
}

/// A bridge gives `empty` on the empty container, and `unit(x)` on the one that has `x` once.
fn base(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[image] = args else { return None };
    let (bridge, container, one) = (Bridge::of(cx, image)?, cx.arg(image, 0), cx.int(1));
    let value = match (cx.seq_op(container), cx.collection_op(container), cx.args(container)) {
        (Some(Seq::Concat), _, []) | (_, Some(Set::Empty), _) => bridge.empty,
        (Some(Seq::Unit), _, &[x]) | (_, Some(Set::Single), &[x]) => {
            cx.body_at(bridge.unit, &[x])?
        }
        (_, Some(Set::Single), &[x, count]) if count == one => cx.body_at(bridge.unit, &[x])?,
        _ => return None,
    };
    Some(vec![cx.eq(image, value)])
}

/// For `f(p ⊕ q)` and variables `a`, `b` and `c`: `¬(∀a b c. laws) ∨ f(p ⊕ q) = combine(f(p), f(q))`.
///
/// `⊕` is concatenation, the sum of multisets or the union of sets. The laws are that, on `f(a)`, `f(b)` and `f(c)`,
/// `combine` has `empty` as its unit and is associative, commutative for a collection, and idempotent for a set.
fn join(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[image, a, b, c] = args else { return None };
    let (bridge, container) = (Bridge::of(cx, image)?, cx.arg(image, 0));
    let (&[p, q], sort) = (cx.args(container), cx.sort(container)) else { return None };
    let law_count = match (cx.seq_op(container), cx.collection_op(container)) {
        (Some(Seq::Concat), _) => 3,
        (_, Some(Set::Sum)) => 4,
        (_, Some(Set::Union)) if !cx.is_bag(sort) => 5,
        _ => return None,
    };
    let is_variable = |it: TermId| matches!(cx.op(it), Op::Variable(_)) && cx.sort(it) == sort;
    let are_apart = a != b && b != c && a != c && !cx.has_variable(image);
    (are_apart && [a, b, c].into_iter().all(is_variable)).then_some(())?;
    // Substitution would capture a variable that `combine` binds too.
    let inside = cx.subterms(&[bridge.combine], |_| true);
    [a, b, c].iter().all(|variable| !inside.contains(variable)).then_some(())?;
    let [x, y, z, left, right] = [a, b, c, p, q].map(|it| bridge.apply(cx, it));
    let (operands, body) = cx.binder(bridge.combine).map(|(bound, body)| (bound.to_vec(), body))?;
    let mut combine = |m, n| (cx.vocabulary.substitute)(cx.terms, body, &operands, &[m, n]);
    let (front, back, joined) = (combine(x, y)?, combine(y, z)?, combine(left, right)?);
    let sides = [
        (combine(bridge.empty, x)?, x),
        (combine(x, bridge.empty)?, x),
        (combine(front, z)?, combine(x, back)?),
        (combine(y, x)?, front),
        (combine(x, x)?, x),
    ];
    let laws: Vec<TermId> = sides[..law_count].iter().map(|&(m, n)| cx.eq(m, n)).collect();
    let laws = cx.and(&laws);
    let always = cx.mk(Op::Forall(3), SortId::BOOL, &[a, b, c, laws]);
    Some(vec![cx.not(always), cx.eq(image, joined)])
}

/// For a container `c`, chooses an element `x` and a rest `r`: `c` is empty, or it is `x ⊕ r`, where a set `r`
/// lacks `x`.
fn first_and_rest(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let (&[whole], &[first, rest]) = (args, cx.fresh) else { return None };
    let (sort, one) = (cx.sort(whole), cx.int(1));
    let fits = cx.sort(rest) == sort && cx.sort_params(sort) == [cx.sort(first)];
    (fits && cx.args(first).is_empty() && cx.args(rest).is_empty()).then_some(())?;
    let mut facts = Vec::new();
    let (empty, joined) = if cx.seq_kind(sort) == Some(Kind::Seq) {
        let unit = cx.unit(sort, first);
        (cx.concat(sort, &[]), cx.concat(sort, &[unit, rest]))
    } else {
        cx.collection_kind(sort)?;
        let is_bag = cx.is_bag(sort);
        let unit = cx.mk_collection(Set::Single, sort, &[first, one][..1 + usize::from(is_bag)]);
        if !is_bag {
            let repeats = cx.amount(first, rest);
            facts.push(cx.not(repeats));
        }
        let operator = if is_bag { Set::Sum } else { Set::Union };
        (cx.mk_collection(Set::Empty, sort, &[]), cx.mk_collection(operator, sort, &[unit, rest]))
    };
    facts.insert(0, cx.eq(whole, joined));
    Some(vec![cx.eq(whole, empty), cx.and(&facts)])
}
