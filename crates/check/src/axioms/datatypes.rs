//! What the rule `congruence` does not know of datatypes: that every value is built, and of smaller ones.

use bough_term::{Op, SortId, TermId};

use super::{Builder, Clause, Special, axioms};

axioms! {
    CONSTRUCTORS = "constructors" by constructors;
    EXPANSION = "expansion" by expansion;
    PIGEONHOLE = "pigeonhole" by pigeonhole;
    SMALLER = "smaller" by smaller;
    NATURAL_RANK = "natural-rank" by natural_rank;
}

/// The depth to which constructors are nested in a value. It does not look into a field that is no datatype.
pub const RANK: Special = Special {
    name: "rank",
    range: |terms, indices, domain| {
        matches!((indices, domain), ([], &[sort]) if terms.is_datatype(sort)).then_some(SortId::INT)
    },
};

/// A term of a datatype passes one of its testers.
fn constructors(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[term] = args else { return None };
    let all = cx.constructors_of(cx.sort(term)).to_vec();
    if all.is_empty() {
        return None;
    }
    Some(all.into_iter().map(|constructor| cx.test(constructor, term)).collect())
}

/// For the test `(is C t)`: if it holds, `t` is `C` applied to its own fields.
fn expansion(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[test] = args else { return None };
    let (Op::Test(constructor), &[term]) = (cx.op(test), cx.args(test)) else { return None };
    let expanded = cx.expand(constructor, term);
    Some(vec![cx.not(test), cx.eq(term, expanded)])
}

/// Of more terms than their sort has values, two are equal.
fn pigeonhole(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let sort = cx.sort(*args.first()?);
    if crate::sizes::finite_size(cx, sort)? >= args.len().into()
        || args.iter().any(|&arg| cx.sort(arg) != sort)
    {
        return None;
    }
    cx.affords(args.len() * (args.len() - 1) / 2)?;
    let mut pairs = Vec::new();
    for (at, &a) in args.iter().enumerate() {
        pairs.extend(args[..at].iter().map(|&b| cx.eq(a, b)));
    }
    Some(pairs)
}

/// For a field of `t` that belongs to `C`: if `(is C t)`, the field has a lower rank than `t`.
fn smaller(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[field] = args else { return None };
    let (Op::Select(constructor, _), &[whole]) = (cx.op(field), cx.args(field)) else {
        return None;
    };
    let test = cx.test(constructor, whole);
    let (below, above) = (cx.special(RANK, &[], &[field])?, cx.special(RANK, &[], &[whole])?);
    Some(vec![cx.not(test), cx.lt(below, above)])
}

/// No rank is negative.
fn natural_rank(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let (zero, rank) = (cx.int(0), cx.special(RANK, &[], args)?);
    Some(vec![cx.le(zero, rank)])
}
