//! Rewrites for datatypes. A selector on the wrong constructor is left alone.

use bough_term::{ConstructorId, Op, Rewritten, TermId, TermList, Terms};

/// How many constructor applications an occurs check looks through. The search finds deeper cycles.
const OCCURS_CHECK_LIMIT: usize = 32;

/// The one formula for "`term` starts with `constructor`". A constant is tested by equality, and of
/// two constructors only one has an atom.
pub(crate) fn tester(terms: &mut Terms, constructor: ConstructorId, term: TermId) -> TermId {
    let sort = terms.sort(term);
    let rank = |terms: &Terms, c: ConstructorId| (!terms.constructor(c).fields.is_empty(), c);
    let tested = match *terms.constructors_of(sort) {
        [_] => return TermId::TRUE,
        [a, b] => rank(terms, a).min(rank(terms, b)).1,
        _ => constructor,
    };
    let atom = if terms.constructor(tested).fields.is_empty() {
        let constant = terms.construct(sort, tested, &[]);
        terms.eq(term, constant)
    } else {
        terms.test(tested, term)
    };
    if tested == constructor { atom } else { terms.not(atom) }
}

pub(crate) fn rewrite(terms: &mut Terms, term: TermId) -> Rewritten {
    match terms.op(term) {
        Op::Select(..) | Op::Test(_) => observe(terms, term),
        Op::Eq => equality(terms, term),
        _ => Rewritten::Done(term),
    }
}

fn observe(terms: &mut Terms, term: TermId) -> Rewritten {
    let subject = terms.arg(term, 0);
    let is_built = |terms: &Terms, part: TermId| matches!(terms.op(part), Op::Construct(_));
    match (terms.op(term), terms.op(subject)) {
        (Op::Select(expected, field), Op::Construct(actual)) if expected == actual => {
            Rewritten::Done(terms.arg(subject, field.into()))
        }
        (Op::Test(expected), Op::Construct(actual)) => Rewritten::Done((expected == actual).into()),
        (_, Op::Ite) if terms.args(subject)[1..].iter().all(|&branch| is_built(terms, branch)) => {
            let [then, otherwise] =
                [1, 2].map(|branch| terms.with_args(term, &[terms.arg(subject, branch)]));
            Rewritten::Again(terms.ite(terms.arg(subject, 0), then, otherwise))
        }
        (Op::Test(constructor), _) => Rewritten::Again(tester(terms, constructor, subject)),
        _ => Rewritten::Done(term),
    }
}

fn equality(terms: &mut Terms, equality: TermId) -> Rewritten {
    let (a, b) = (terms.arg(equality, 0), terms.arg(equality, 1));
    match (terms.op(a), terms.op(b)) {
        (Op::Construct(left), Op::Construct(right)) if left != right => {
            Rewritten::Done(TermId::FALSE)
        }
        (Op::Construct(_), Op::Construct(_)) => {
            let pairs = terms.arg_list(a).into_iter().zip(terms.arg_list(b));
            let fields: TermList = pairs.map(|(x, y)| terms.eq(x, y)).collect();
            Rewritten::Again(terms.and(&fields))
        }
        _ if is_built_around(terms, a.max(b), a.min(b)) => Rewritten::Done(TermId::FALSE),
        _ => Rewritten::Done(equality),
    }
}

/// Whether constructors alone lead from `outer` down to `inner`.
fn is_built_around(terms: &Terms, outer: TermId, inner: TermId) -> bool {
    let mut stack = TermList::from_slice(&[outer]);
    for _ in 0..OCCURS_CHECK_LIMIT {
        let Some(part) = stack.pop() else { return false };
        if matches!(terms.op(part), Op::Construct(_)) {
            if terms.args(part).contains(&inner) {
                return true;
            }
            stack.extend(terms.args(part).iter().copied().filter(|&arg| arg > inner));
        }
    }
    false
}
