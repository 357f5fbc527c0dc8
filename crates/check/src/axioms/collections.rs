//! Finite sets and multisets.
//!
//! `S[x]` is the amount of `x` in `S`: a formula for a set, and an integer for a multiset. `#S[x]` is that amount
//! as an integer in both cases, and `|S|` is the sum of `#S[x]` over all `x`.

use bough_lang_collections::CollectionTerms;
use bough_lang_collections::Operator::{self, *};
use bough_term::{Op, SortId, TermId};

use super::{Builder, Clause, axioms};
use crate::sizes::finite_size;

axioms! {
    AMOUNT = "amount" by amount;
    NATURAL_AMOUNT = "natural-amount" by natural_amount;
    EXTENSIONALITY = "collection-extensionality" by extensionality;
    SUBSET = "subset" by subset;
    NOT_SUBSET = "not-subset" by not_subset;
    CHOOSE = "choose" by choose;
    SIZE = "size" by size;
    COUNTING = "counting" by counting;
    COUNT_APART = "count-apart" by count_apart;
}

impl Builder<'_> {
    /// The sort of the elements, if the term is a collection.
    fn element_sort(&self, collection: TermId) -> Option<SortId> {
        self.collection_kind(self.sort(collection))?;
        Some(self.sort_params(self.sort(collection))[0])
    }

    /// `S[x]`, if the sorts fit.
    pub(super) fn amount_of(&mut self, element: TermId, collection: TermId) -> Option<TermId> {
        let fits = self.element_sort(collection)? == self.sort(element);
        fits.then(|| self.amount(element, collection))
    }

    /// The arguments of a term, if it applies this operator.
    fn operands_of<const N: usize>(&self, operator: Operator, term: TermId) -> Option<[TermId; N]> {
        (self.collection_op(term)? == operator).then(|| self.args(term).try_into().ok())?
    }

    /// The amount if the condition holds, and otherwise none.
    fn only_if(&mut self, condition: TermId, amount: TermId) -> TermId {
        if self.sort(amount) == SortId::BOOL {
            return self.and(&[amount, condition]);
        }
        let zero = self.int(0);
        self.ite(condition, amount, zero)
    }

    /// `(ite (<= a b) then otherwise)`.
    fn if_at_most(&mut self, [a, b]: [TermId; 2], then: TermId, otherwise: TermId) -> TermId {
        let condition = self.le(a, b);
        self.ite(condition, then, otherwise)
    }

    /// For `A ⊆ B`, the formula that `A[x]` is at most `B[x]`.
    fn included_at(&mut self, inclusion: TermId, element: TermId) -> Option<TermId> {
        let [inner, outer] = self.operands_of(Subset, inclusion)?;
        let (a, b) = (self.amount_of(element, inner)?, self.amount_of(element, outer)?);
        Some(if self.sort(a) == SortId::BOOL { self.implies(a, b) } else { self.le(a, b) })
    }
}

/// For `x` and a term `S` that builds a collection: `S[x]` equals what the operator makes of its arguments.
fn amount(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[element, collection] = args else { return None };
    let (found, sort) = (cx.amount_of(element, collection)?, cx.sort(collection));
    let meaning = match (cx.collection_op(collection)?, &cx.arg_list(collection)[..]) {
        (Empty, []) => cx.fixed_amount(sort, false),
        (Universe, []) => cx.fixed_amount(sort, true),
        (Single, &[member]) => cx.eq(element, member),
        (Single, &[member, count]) => {
            let (is_it, zero) = (cx.eq(element, member), cx.int(0));
            let copies = cx.if_at_most([count, zero], zero, count);
            cx.only_if(is_it, copies)
        }
        (Range, &[first, last]) => {
            let bounds = [cx.le(first, element), cx.le(element, last)];
            cx.and(&bounds)
        }
        (Filter, &[test, whole]) => {
            let (passes, held) = (cx.body_at(test, &[element])?, cx.amount(element, whole));
            cx.only_if(passes, held)
        }
        (operator, parts) if operator.combines() => {
            let (a, b) = (cx.amount(element, *parts.first()?), cx.amount(element, *parts.last()?));
            combined(cx, operator, a, b)?
        }
        _ => return None,
    };
    Some(vec![cx.eq(found, meaning)])
}

/// The amount in a combination, from those in its first and its last argument.
fn combined(cx: &mut Builder<'_>, operator: Operator, a: TermId, b: TermId) -> Option<TermId> {
    let (zero, one) = (cx.int(0), cx.int(1));
    Some(match (operator, cx.sort(a)) {
        (Union, SortId::BOOL) => cx.or(&[a, b]),
        (Inter, SortId::BOOL) => cx.and(&[a, b]),
        (Minus, SortId::BOOL) => {
            let is_absent = cx.not(b);
            cx.and(&[a, is_absent])
        }
        (Union, SortId::INT) => cx.if_at_most([a, b], b, a),
        (Inter, SortId::INT) => cx.if_at_most([a, b], a, b),
        (Minus, SortId::INT) => {
            let difference = cx.minus(a, b);
            cx.if_at_most([a, b], zero, difference)
        }
        (Sum, SortId::INT) => cx.sum(SortId::INT, &[a, b]),
        (Remove, SortId::INT) => cx.if_at_most([b, zero], a, zero),
        (SetOf, SortId::INT) => cx.if_at_most([a, zero], zero, one),
        _ => return None,
    })
}

/// For `x` and a multiset `S`: `0 ≤ S[x]`.
fn natural_amount(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[element, bag] = args else { return None };
    let (zero, amount) = (cx.int(0), cx.amount_of(element, bag)?);
    (cx.sort(amount) == SortId::INT).then(|| vec![cx.le(zero, amount)])
}

/// For `A` and `B`, chooses an element `w` at which they differ if they do: `A = B ∨ A[w] ≠ B[w]`.
fn extensionality(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[a, b] = args else { return None };
    if cx.sort(a) != cx.sort(b) {
        return None;
    }
    let element = cx.chosen(cx.element_sort(a)?)?;
    let (left, right) = (cx.amount(element, a), cx.amount(element, b));
    Some(vec![cx.eq(a, b), cx.neq(left, right)])
}

/// For `A ⊆ B` and `x`: `¬(A ⊆ B) ∨ A[x] ≤ B[x]`.
fn subset(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[inclusion, element] = args else { return None };
    let holds = cx.included_at(inclusion, element)?;
    Some(vec![cx.not(inclusion), holds])
}

/// For `A ⊆ B`, chooses an element `w` that breaks it if any does: `A ⊆ B ∨ ¬(A[w] ≤ B[w])`.
fn not_subset(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[inclusion] = args else { return None };
    let [inner, _] = cx.operands_of(Subset, inclusion)?;
    let element = cx.chosen(cx.element_sort(inner)?)?;
    let holds = cx.included_at(inclusion, element)?;
    Some(vec![inclusion, cx.not(holds)])
}

/// For `(choose S)`: it is in `S`, or `S` is empty.
fn choose(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[choice] = args else { return None };
    let [collection] = cx.operands_of(Choose, choice)?;
    let (sort, amount) = (cx.sort(collection), cx.amount(choice, collection));
    let empty = cx.mk_collection(Empty, sort, &[]);
    Some(vec![cx.is_present(amount), cx.eq(collection, empty)])
}

/// `|S|` is 0 if `S` is `empty`, 1 or the count for a `single`, `last - first + 1` for a `range`, and the size of
/// the sort for a `universe`. It is 0 where that count or difference is negative.
fn size(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[collection] = args else { return None };
    let (zero, one) = (cx.int(0), cx.int(1));
    let size = match (cx.collection_op(collection)?, &cx.arg_list(collection)[..]) {
        (Empty, []) => zero,
        (Single, [_]) => one,
        (Single, &[_, count]) => cx.if_at_most([count, zero], zero, count),
        (Range, &[first, last]) => {
            let span = cx.minus(last, first);
            let count = cx.sum(SortId::INT, &[span, one]);
            cx.if_at_most([first, last], count, zero)
        }
        (Universe, []) => {
            let count = finite_size(cx, cx.element_sort(collection)?)?;
            cx.int(count)
        }
        _ => return None,
    };
    let card = cx.card(collection);
    Some(vec![cx.eq(card, size)])
}

/// For pairs of a numeral `k` and a collection `S`, call `Σ k·#S[x]` the weight of `x`. Chooses an element `w` of
/// positive weight, if there is one: `Σ k·|S| ≤ 0 ∨ 0 < weight(w)`.
///
/// If a last argument `x` follows, the clause is `Σ k·|S| ≤ weight(x) ∨ 0 < weight(w)`. Both hold since `Σ k·|S|`
/// is the sum of all weights, of which only finitely many are not 0.
fn counting(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let (pairs, last) = args.split_at(args.len() / 2 * 2);
    let witness = cx.chosen(cx.element_sort(*pairs.get(1)?)?)?;
    // Without an element, this is the sum of the cardinalities.
    let mut weigh = |element: Option<TermId>| {
        let mut products = Vec::new();
        for pair in pairs.chunks(2) {
            let factor = cx.as_number(pair[0])?.clone();
            let amount = cx.amount_of(element.unwrap_or(witness), pair[1])?;
            let count = if element.is_some() { cx.as_count(amount) } else { cx.card(pair[1]) };
            products.push(factor.is_integer().then(|| cx.scale(factor, count))?);
        }
        Some(cx.sum(SortId::INT, &products))
    };
    let (total, weight) = (weigh(None)?, weigh(Some(witness))?);
    let bound = if let &[element] = last { Some(weigh(Some(element))?) } else { None };
    let zero = cx.int(0);
    Some(vec![cx.le(total, bound.unwrap_or(zero)), cx.lt(zero, weight)])
}

/// For `R = (filter (λx. x ≠ e₁ ∧ … ∧ x ≠ eₙ) S)`: `|S| = |R| + Σ #S[eᵢ]`, where a summand counts only if its
/// element differs from all before it.
fn count_apart(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[rest] = args else { return None };
    let [test, whole] = cx.operands_of(Filter, rest)?;
    let (&[variable], body) = cx.binder(test)? else { return None };
    let conjuncts = if cx.op(body) == Op::And { cx.args(body).to_vec() } else { vec![body] };
    cx.affords(conjuncts.len() * conjuncts.len() / 2)?;
    let (mut parts, mut earlier) = (vec![cx.card(rest)], Vec::new());
    for conjunct in conjuncts {
        let (equality, is_positive) = cx.strip_not(conjunct);
        let element = match (cx.op(equality), is_positive, cx.args(equality)) {
            (Op::Eq, false, &[a, b]) if a == variable && !cx.has_variable(b) => b,
            (Op::Eq, false, &[a, b]) if b == variable && !cx.has_variable(a) => a,
            _ => return None,
        };
        let differences: Vec<TermId> = earlier.iter().map(|&it| cx.neq(it, element)).collect();
        let (is_first, amount) = (cx.and(&differences), cx.amount(element, whole));
        let counted = cx.only_if(is_first, amount);
        parts.push(cx.as_count(counted));
        earlier.push(element);
    }
    let (card, total) = (cx.card(whole), cx.sum(SortId::INT, &parts));
    Some(vec![cx.eq(card, total)])
}
