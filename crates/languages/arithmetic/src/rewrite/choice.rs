//! ITE simplification: turns comparisons of `ite` trees with constant leaves into Boolean structure.
//!
//! Such a tree, typically a program counter, can take only a known set of values. A comparison with
//! a number is decided outright where all of them agree, and is otherwise pushed to the branches,
//! once for each pair of a node and a number. No arithmetic is left afterwards.
//!
//! The formula made for `tree = j` is remembered as a test of that tree. Tests of one tree exclude
//! each other, so a chain of them needs no guard that says the earlier ones failed.

use bough_num::Rational;
use bough_term::{Linear, Op, TermId, TermList, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::value_set::{Test, ValueSet};

/// The most values that are recorded for a formula's [`Pushed::requires`].
const MAX_REQUIRED: usize = 16;

/// How a term is compared with a number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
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
    fn decide(self, values: &ValueSet, bound: &Rational) -> Option<bool> {
        if self == Self::Equal && !values.contains(bound) {
            return Some(false);
        }
        let [least, greatest] = values.extremes()?.map(|value| self.holds(value, bound));
        (least == greatest && (least || self != Self::Equal)).then_some(least)
    }
}

/// A term whose values are known.
struct Node {
    values: ValueSet,
    shape: Shape,
}

enum Shape {
    Number,
    /// An `ite`, with what is known of its condition.
    Choice(Option<Test>),
    /// `factor · tree + offset`.
    Affine {
        tree: TermId,
        factor: Rational,
        offset: Rational,
    },
}

type Comparison = (TermId, Relation, Rational);

/// The formula for a comparison.
#[derive(Clone)]
struct Pushed {
    formula: TermId,
    /// A tree, and values of which it has one whenever the formula holds.
    requires: Option<(TermId, Vec<Rational>)>,
}

#[derive(Default)]
pub(super) struct Choices {
    /// `None` if the term's values are unknown or too many.
    nodes: FxHashMap<TermId, Option<Node>>,
    pushed: FxHashMap<Comparison, Pushed>,
    /// For a formula without its negation, the latest test that it stands for.
    tests: FxHashMap<TermId, Test>,
    tested: FxHashSet<TermId>,
    /// Every term in these tables is older than this one.
    horizon: Option<TermId>,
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
        self.values_of(terms, tree)?;
        let formula = self.push(terms, (tree, relation, bound.clone()));
        self.horizon = Some(terms.mark().first_term());
        if relation == Relation::Equal {
            let (atom, when) = terms.strip_not(formula?);
            self.tests.insert(atom, Test { subject: tree, value: bound.clone(), when });
            self.tested.insert(tree);
        }
        formula
    }

    /// `a = b` as a choice among their common values, if both have constant leaves.
    pub(super) fn equate(&mut self, terms: &mut Terms, a: TermId, b: TermId) -> Option<TermId> {
        let (left, right) = (self.values_of(terms, a)?.all(), self.values_of(terms, b)?.all());
        let mut cases = TermList::new();
        for value in left.iter().filter(|value| right.binary_search(value).is_ok()) {
            let both = [a, b].map(|tree| Relation::Equal.to_term(terms, tree, value));
            cases.push(terms.and(&both));
        }
        Some(terms.or(&cases))
    }

    pub(super) fn forget_from(&mut self, first: TermId) {
        if self.horizon > Some(first) {
            *self = Self::default();
        }
    }

    fn values_of(&mut self, terms: &Terms, root: TermId) -> Option<&ValueSet> {
        if terms.op(root) != Op::Ite {
            return None;
        }
        let mut stack: TermList =
            std::iter::once(root).filter(|root| !self.nodes.contains_key(root)).collect();
        while let Some(&term) = stack.last() {
            match self.describe(terms, term) {
                Ok(node) => {
                    self.nodes.insert(term, node);
                    self.horizon = Some(terms.mark().first_term());
                    stack.pop();
                }
                Err(part) => stack.push(part),
            }
        }
        Some(&self.nodes.get(&root)?.as_ref()?.values)
    }

    /// The node of `term` from those of its parts. The error is a part that is not yet known.
    fn describe(&self, terms: &Terms, term: TermId) -> Result<Option<Node>, TermId> {
        let values_of =
            |part: TermId| {
                let values = self.nodes.get(&part).ok_or(part)?.as_ref().map(|node| &node.values);
                let tested = self.tested.contains(&part);
                Ok::<_, TermId>(values.map(|values| {
                    if tested { values.inherited_from(part) } else { values.clone() }
                }))
            };
        let (values, shape) = match terms.op(term) {
            Op::Number(id) => {
                (Some(ValueSet::of(vec![terms.number_at(id.index()).clone()])), Shape::Number)
            }
            Op::Ite => {
                let Some(then) = values_of(terms.arg(term, 1))? else { return Ok(None) };
                let Some(otherwise) = values_of(terms.arg(term, 2))? else { return Ok(None) };
                let test = self.tests.get(&terms.arg(term, 0));
                let values = then.narrowed(test, true).join(otherwise.narrowed(test, false));
                (values, Shape::Choice(test.cloned()))
            }
            Op::Add | Op::Mul | Op::ToReal => {
                let Linear { mut monomials, constant: offset } = Linear::of(terms, term, 0);
                let (Some((tree, factor)), []) = (monomials.pop(), &monomials[..]) else {
                    return Ok(None);
                };
                if terms.op(tree) != Op::Ite {
                    return Ok(None);
                }
                let image =
                    |values: ValueSet| values.all().iter().map(|x| x * &factor + &offset).collect();
                let values = values_of(tree)?.map(image).map(ValueSet::of);
                (values, Shape::Affine { tree, factor, offset })
            }
            _ => return Ok(None),
        };
        Ok(values.map(|values| Node { values, shape }))
    }

    /// `None` if the meter stops the work.
    fn push(&mut self, terms: &mut Terms, root: Comparison) -> Option<TermId> {
        let mut stack = vec![root.clone()];
        while let Some(top) = stack.last() {
            terms.meter().spend(1).ok()?;
            match self.known(top).or_else(|_| self.push_once(terms, top)) {
                Ok(pushed) => {
                    self.pushed.insert(stack.pop()?, pushed);
                }
                Err(part) => stack.push(part),
            }
        }
        Some(self.pushed.get(&root)?.formula)
    }

    fn node(&self, term: TermId) -> &Node {
        self.nodes[&term].as_ref().expect("the parts of a tree with known values have them too")
    }

    /// The formula for a comparison, if the values decide it or it has been made.
    fn known(&self, comparison: &Comparison) -> Result<Pushed, Comparison> {
        let (term, relation, bound) = comparison;
        match relation.decide(&self.node(*term).values, bound) {
            Some(truth) => Ok(Pushed { formula: truth.into(), requires: None }),
            None => self.pushed.get(comparison).cloned().ok_or_else(|| comparison.clone()),
        }
    }

    /// The formula for an undecided comparison. The error is one that is needed first.
    fn push_once(
        &self,
        terms: &mut Terms,
        (term, relation, bound): &Comparison,
    ) -> Result<Pushed, Comparison> {
        match &self.node(*term).shape {
            Shape::Number => unreachable!("one value decides every comparison"),
            Shape::Affine { tree, factor, offset } => {
                let relation = match relation {
                    Relation::AtMost if factor.is_negative() => Relation::AtLeast,
                    Relation::AtLeast if factor.is_negative() => Relation::AtMost,
                    _ => *relation,
                };
                self.known(&(*tree, relation, (bound - offset) / factor))
            }
            Shape::Choice(test) => {
                let branch =
                    |position| self.known(&(terms.arg(*term, position), *relation, bound.clone()));
                let (then, otherwise, condition) = (branch(1)?, branch(2)?, terms.arg(*term, 0));
                Ok(match test {
                    None => Pushed {
                        formula: choose(terms, condition, then.formula, otherwise.formula),
                        requires: None,
                    },
                    Some(test) if test.when => {
                        choose_by_test(terms, condition, test, then.formula, otherwise)
                    }
                    Some(test) => {
                        let condition = terms.not(condition);
                        choose_by_test(terms, condition, test, otherwise.formula, then)
                    }
                })
            }
        }
    }
}

/// `ite(passes, hit, miss)`, where `passes` holds exactly if the subject of `test` has its value.
fn choose_by_test(
    terms: &mut Terms,
    passes: TermId,
    test: &Test,
    hit: TermId,
    miss: Pushed,
) -> Pushed {
    let mut required = match miss.requires {
        _ if miss.formula == TermId::FALSE => Vec::new(),
        Some((tree, values)) if tree == test.subject && !values.contains(&test.value) => values,
        _ => return Pushed { formula: choose(terms, passes, hit, miss.formula), requires: None },
    };
    let case = choose(terms, passes, hit, TermId::FALSE);
    if hit != TermId::FALSE {
        required.push(test.value.clone());
    }
    Pushed {
        formula: choose(terms, case, TermId::TRUE, miss.formula),
        requires: (required.len() <= MAX_REQUIRED).then_some((test.subject, required)),
    }
}

/// `ite(condition, then, otherwise)` over formulas, without constants inside.
fn choose(terms: &mut Terms, condition: TermId, then: TermId, otherwise: TermId) -> TermId {
    let (op, positive, rest) = match (then, otherwise) {
        _ if then == otherwise || condition == TermId::TRUE => return then,
        _ if condition == TermId::FALSE => return otherwise,
        (TermId::TRUE, rest) => (Op::Or, true, rest),
        (TermId::FALSE, rest) => (Op::And, false, rest),
        (rest, TermId::TRUE) => (Op::Or, false, rest),
        (rest, TermId::FALSE) => (Op::And, true, rest),
        _ => return terms.ite(condition, then, otherwise),
    };
    let guard = if positive { condition } else { terms.not(condition) };
    let mut pair = [guard, rest];
    pair.sort_unstable_by_key(|&formula| terms.strip_not(formula));
    if terms.is_value(rest) || rest == guard {
        guard
    } else if terms.strip_not(rest).0 == terms.strip_not(guard).0 {
        (op == Op::Or).into()
    } else if op == Op::Or {
        terms.or(&pair)
    } else {
        terms.and(&pair)
    }
}
