//! Turns comparisons of `ite` trees with constant leaves into Boolean structure.
//!
//! Such a tree, typically a program counter, can take only a known set of values. A comparison with
//! a number is decided outright where all of them agree, and is otherwise pushed one level down.
//! The rewriter's cache shares the results, so the work is at most one step for each pair of a node
//! and a value below it. No arithmetic is left afterwards.

use std::collections::BinaryHeap;
use std::sync::Arc;

use bough_num::Rational;
use bough_term::{Op, TermId, TermList, Terms};
use rustc_hash::FxHashMap;

use crate::linear::Linear;

/// A tree with more values than this is left to the simplex.
const MAX_VALUES: usize = 512;

/// How a term is compared with a number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Relation {
    Equal,
    AtMost,
    AtLeast,
}

impl Relation {
    pub(super) fn holds(self, value: &Rational, bound: &Rational) -> bool {
        match self {
            Self::Equal => value == bound,
            Self::AtMost => value <= bound,
            Self::AtLeast => value >= bound,
        }
    }

    pub(super) fn to_term(self, terms: &mut Terms, term: TermId, bound: &Rational) -> TermId {
        let bound = terms.number(bound.clone(), terms.sort(term));
        match self {
            Self::Equal => terms.eq(term, bound),
            Self::AtMost => terms.le(term, bound),
            Self::AtLeast => terms.le(bound, term),
        }
    }

    /// The truth value, if it is the same for all of `values`.
    fn decide(self, values: &[Rational], bound: &Rational) -> Option<bool> {
        if self == Self::Equal {
            return if values.binary_search(bound).is_ok() {
                (values.len() == 1).then_some(true)
            } else {
                Some(false)
            };
        }
        let least = self.holds(values.first()?, bound);
        (least == self.holds(values.last()?, bound)).then_some(least)
    }
}

/// The values that a term can take, sorted; `None` if they are unknown or too many.
type Values = Option<Arc<[Rational]>>;

#[derive(Default)]
pub(super) struct Choices {
    values: FxHashMap<TermId, Values>,
    /// The keys of `values`, newest on top.
    cached: BinaryHeap<TermId>,
}

impl Choices {
    /// A formula equivalent to comparing `tree` with `bound`, if `tree` has constant leaves.
    pub(super) fn compare(
        &mut self,
        terms: &mut Terms,
        tree: TermId,
        relation: Relation,
        bound: &Rational,
    ) -> Option<TermId> {
        if terms.op(tree) != Op::Ite {
            return None;
        }
        if let Some(truth) = relation.decide(&self.values_of(terms, tree)?, bound) {
            return Some(truth.into());
        }
        let [then, otherwise] = [1, 2].map(|position| {
            let branch = terms.arg(tree, position);
            let values = self.values_of(terms, branch);
            match values.and_then(|values| relation.decide(&values, bound)) {
                Some(truth) => truth.into(),
                None => relation.to_term(terms, branch, bound),
            }
        });
        Some(terms.ite(terms.arg(tree, 0), then, otherwise))
    }

    /// `a = b` as a choice among their common values, if both have constant leaves.
    pub(super) fn equate(&mut self, terms: &mut Terms, a: TermId, b: TermId) -> Option<TermId> {
        if terms.op(a) != Op::Ite || terms.op(b) != Op::Ite {
            return None;
        }
        let (left, right) = (self.values_of(terms, a)?, self.values_of(terms, b)?);
        let mut cases = TermList::new();
        for value in left.iter().filter(|value| right.binary_search(value).is_ok()) {
            let both = [a, b].map(|tree| Relation::Equal.to_term(terms, tree, value));
            cases.push(terms.and(&both));
        }
        Some(terms.or(&cases))
    }

    pub(super) fn forget_from(&mut self, first: TermId) {
        while let Some(&term) = self.cached.peek().filter(|&&term| term >= first) {
            self.cached.pop();
            self.values.remove(&term);
        }
    }

    fn values_of(&mut self, terms: &Terms, root: TermId) -> Values {
        if let Some(values) = self.values.get(&root) {
            return values.clone();
        }
        let mut stack = vec![root];
        while let Some(&term) = stack.last() {
            match self.combine(terms, term) {
                Ok(values) => {
                    self.values.insert(term, values);
                    self.cached.push(term);
                    stack.pop();
                }
                Err(part) => stack.push(part),
            }
        }
        self.values[&root].clone()
    }

    /// The values of `term` from those of its parts. The error is a part that is not yet known.
    fn combine(&self, terms: &Terms, term: TermId) -> Result<Values, TermId> {
        let known = |part: TermId| self.values.get(&part).ok_or(part);
        Ok(match terms.op(term) {
            Op::Number(id) => Some(Arc::from([terms.number_at(id.index()).clone()])),
            Op::Ite => {
                let Some(then) = known(terms.arg(term, 1))? else { return Ok(None) };
                known(terms.arg(term, 2))?.as_ref().and_then(|otherwise| union(then, otherwise))
            }
            Op::Add | Op::Mul | Op::ToReal => {
                let form = Linear::of(terms, term, 0);
                let [(leaf, factor)] = &form.monomials[..] else { return Ok(None) };
                if terms.op(*leaf) != Op::Ite {
                    return Ok(None);
                }
                known(*leaf)?.as_ref().map(|values| {
                    let mut image: Vec<_> =
                        values.iter().map(|value| value * factor + &form.constant).collect();
                    image.sort();
                    image.into()
                })
            }
            _ => None,
        })
    }
}

/// Shares the larger set when the other adds nothing to it.
fn union(a: &Arc<[Rational]>, b: &Arc<[Rational]>) -> Values {
    let (large, small) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    let mut added = small.iter().filter(|value| large.binary_search(value).is_err()).peekable();
    if Arc::ptr_eq(large, small) || added.peek().is_none() {
        return Some(large.clone());
    }
    let mut all: Vec<Rational> = large.iter().chain(added).cloned().collect();
    all.sort();
    (all.len() <= MAX_VALUES).then(|| all.into())
}
