//! Asserts the equalities that all cases of an asserted disjunction imply.
//!
//! The search can learn only about atoms that exist. Without these it would go through every path of a chain
//! of diamonds, `a = b = d or a = c = d`, one at a time.

use bough_term::{Op, SortId, Stop, TermId, Terms};
use rustc_hash::FxHashMap;

use crate::log::Source;
use crate::pass::{Batch, Fact};

/// A case with more conjuncts than this is no side of a diamond.
const MAX_CONJUNCTS: usize = 64;

/// For each term in the equalities of a conjunction, the oldest that they make equal to it.
fn classes(terms: &Terms, case: TermId) -> Option<FxHashMap<TermId, TermId>> {
    let conjuncts =
        if terms.op(case) == Op::And { terms.args(case) } else { std::slice::from_ref(&case) };
    if conjuncts.len() > MAX_CONJUNCTS {
        return None;
    }
    let mut oldest: FxHashMap<TermId, TermId> = FxHashMap::default();
    for &conjunct in conjuncts {
        if let (Op::Eq, &[a, b]) = (terms.op(conjunct), terms.args(conjunct))
            && terms.sort(a) != SortId::BOOL
        {
            let [a, b] = [a, b].map(|side| *oldest.entry(side).or_insert(side));
            oldest
                .values_mut()
                .filter(|class| **class == a.max(b))
                .for_each(|class| *class = a.min(b));
        }
    }
    Some(oldest).filter(|oldest| !oldest.is_empty())
}

fn common_pairs(terms: &Terms, cases: &[TermId]) -> Option<Vec<(TermId, TermId)>> {
    if cases.iter().all(|&case| terms.op(case) != Op::And) {
        return None;
    }
    let all: Vec<_> = cases.iter().map(|&case| classes(terms, case)).collect::<Option<_>>()?;
    let key = |&term: &TermId| {
        Some((all.iter().map(|own| own.get(&term).copied()).collect::<Option<Vec<_>>>()?, term))
    };
    let mut keyed: Vec<(Vec<TermId>, TermId)> = all[0].keys().filter_map(key).collect();
    keyed.sort_unstable();
    let equal = keyed.windows(2).filter(|pair| pair[0].0 == pair[1].0);
    Some(equal.map(|pair| (pair[0].1, pair[1].1)).collect())
}

pub(crate) fn common_equalities(batch: &mut Batch) -> Result<(), Stop> {
    for at in 0..batch.facts.len() {
        let (fact, terms) = (batch.facts[at], &mut *batch.terms);
        if terms.op(fact.formula) == Op::Or {
            terms.meter().spend(terms.args(fact.formula).len() as u64)?;
            for (a, b) in common_pairs(terms, terms.args(fact.formula)).unwrap_or_default() {
                let equality = terms.eq(a, b);
                let formula = batch.simplifier.simplify(terms, equality)?;
                batch.simplifier.note_fact(equality, Source::Implied(fact.formula));
                batch.simplifier.note_fact(formula, Source::Rewritten(equality));
                batch.facts.push(Fact { formula, ..fact });
            }
        }
    }
    Ok(())
}
