//! Turns lemmas into rewrite rules.

use std::cmp::Ordering;

use bough_term::{Op, SortId, TermId, Terms};
use rustc_hash::FxHashMap;

use super::matching::{applications, matched};
use super::{Attempt, Prover};
use crate::conjecture::{is_variable, size};

#[derive(Clone, Copy)]
pub(super) struct Rule {
    pub(super) lemma: usize,
    pub(super) from: TermId,
    pub(super) to: TermId,
    /// Whether it only permutes, and so applies only where it makes a term smaller in [`compare`].
    pub(super) is_ordered: bool,
}

/// By the head of their left side.
#[derive(Default)]
pub(crate) struct Rules(FxHashMap<Op, Vec<Rule>>);

impl Rules {
    pub(super) fn for_head(&self, op: Op) -> &[Rule] {
        self.0.get(&op).map_or(&[], Vec::as_slice)
    }

    pub(super) fn uses(&self, lemma: usize) -> bool {
        self.0.values().flatten().any(|rule| rule.lemma == lemma && !rule.is_ordered)
    }
}

/// A total order on terms: by size, then by head, then by the first argument that differs.
pub(super) fn compare(terms: &Terms, mut a: TermId, mut b: TermId) -> Ordering {
    loop {
        let key = |term| (size(terms, term), terms.callee(term).is_some(), terms.op(term));
        let differing = terms.args(a).iter().zip(terms.args(b)).find(|pair| pair.0 != pair.1);
        match (key(a).cmp(&key(b)), differing) {
            (Ordering::Equal, Some((&left, &right))) => (a, b) = (left, right),
            (order, _) => return order,
        }
    }
}

/// Whether `to` is progress from the call `from`: it is smaller, or applies the same function only to parts.
pub(crate) fn is_simpler(terms: &Terms, to: TermId, from: TermId) -> bool {
    let is_below = |&call: &TermId| {
        let differing = terms.args(call).iter().zip(terms.args(from)).find(|pair| pair.0 != pair.1);
        terms.op(call) != terms.op(from)
            || differing.is_some_and(|(&new, &old)| terms.occurs(new, old))
    };
    let is_nested = terms.args(from).iter().any(|&arg| !is_variable(terms, arg));
    size(terms, to) < size(terms, from)
        || is_nested && applications(terms, &[to]).iter().all(is_below)
}

impl Prover {
    /// Adds the rule of a lemma, if it is an equation or an atom that gives one which does not loop.
    pub(super) fn add_rules(&mut self, terms: &mut Terms, lemma: usize) {
        let conjecture = self.library.lemmas()[lemma].conjecture.clone();
        let (atom, positive) = terms.strip_not(conjecture.formula);
        let unbound = smallvec::smallvec![None; conjecture.variables.len()];
        let is_variant = |a, b| matched(terms, &conjecture.variables, a, b, &unbound).is_some();
        let directions = match (terms.op(atom), terms.args(atom), positive) {
            (Op::Eq, &[a, b], true) if size(terms, a) >= size(terms, b) => vec![(a, b), (b, a)],
            (Op::Eq, &[a, b], true) => vec![(b, a), (a, b)],
            _ if terms.sort(atom) == SortId::BOOL => vec![(atom, positive.into())],
            _ => Vec::new(),
        };
        let is_permutation =
            |&(from, to): &(TermId, TermId)| is_variant(from, to) && is_variant(to, from);
        let is_usable = |sides: &(TermId, TermId)| {
            matches!(terms.op(sides.0), Op::Apply(_))
                && conjecture.variables.iter().all(|&variable| {
                    terms.occurs(variable, sides.0) || !terms.occurs(variable, conjecture.formula)
                })
                && (is_permutation(sides) || is_simpler(terms, sides.1, sides.0))
        };
        let Some((from, to)) = conjecture.rule.or_else(|| directions.into_iter().find(is_usable))
        else {
            return;
        };
        let rule = Rule { lemma, from, to, is_ordered: is_permutation(&(from, to)) };
        self.rules.0.entry(terms.op(from)).or_default().push(rule);
        let mut scratch = Attempt::new(terms, &conjecture);
        let sample = terms.instantiate(from, &conjecture.variables, scratch.counterexample());
        if self.normal_form(terms, &mut scratch, sample).is_none() {
            self.rules.0.entry(terms.op(from)).or_default().pop();
        }
    }
}
