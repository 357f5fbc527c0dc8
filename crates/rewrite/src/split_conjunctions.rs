//! Simplifies each fact, and makes a fact of each conjunct.

use bough_term::{Op, Stop, TermId};
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::Fact;
use crate::log::Source;
use crate::pass::Batch;

pub(crate) fn split_conjunctions(batch: &mut Batch) -> Result<(), Stop> {
    let terms = &mut *batch.terms;
    let mut conjuncts = Vec::with_capacity(batch.facts.len());
    let mut seen = FxHashSet::with_capacity_and_hasher(batch.facts.len(), FxBuildHasher);
    let mut stack = Vec::new();
    for &fact in batch.facts.iter() {
        let simple = batch.simplifier.simplify(terms, fact.formula)?;
        batch.simplifier.note_fact(simple, Source::Rewritten(fact.formula));
        stack.push(simple);
        while let Some(formula) = stack.pop() {
            if formula == TermId::TRUE
                || !seen.insert((formula, fact.tracked.then_some(fact.origin)))
            {
                continue;
            }
            let waiting = stack.len();
            match terms.strip_not(formula) {
                (atom, true) if terms.op(atom) == Op::And => {
                    stack.extend(terms.args(atom).iter().rev())
                }
                (atom, false) if terms.op(atom) == Op::Or => {
                    stack.extend(terms.arg_list(atom).iter().rev().map(|&arg| terms.not(arg)))
                }
                _ => conjuncts.push(Fact { formula, ..fact }),
            }
            for &conjunct in &stack[waiting..] {
                batch.simplifier.note_fact(conjunct, Source::Implied(formula));
            }
        }
    }
    *batch.facts = conjuncts;
    Ok(())
}
