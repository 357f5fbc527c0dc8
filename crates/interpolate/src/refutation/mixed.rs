//! Literals with symbols of both sides (Christ, Hoenicke and Nutz, TACAS 2013).
//!
//! With `a` inside, `b` outside, and a new shared constant `x` and predicate `p`:
//!
//! | Literal | Inside | Outside |
//! |---|---|---|
//! | `a = b` | `a = x` | `x = b` |
//! | `a ≠ b` | `p(a)` | `¬p(b)` |
//! | `a + b ≤ 0` | `a ≤ x` | `x + b ≤ 0` |
//! | `a + b > 0` | `a ≥ x` | `x + b > 0` |
//!
//! Resolving on an equality puts one partial interpolant in place of `p` in the other. The `x` of a bound
//! occurs only in [`Threshold`]s, and resolving on it joins each of one side with each of the other.

use bough_num::Rational;
use bough_project::{Inequality, difference, floor};
use bough_term::{FunctionId, FunctionKind, Linear, Op, SortId, TermId, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::formula::{Rebuild, junction};
use crate::sides::{INSIDE, MIXED, OUTSIDE, Sides};
use crate::{Attempt, GaveUp};

/// The most integers that one join may try.
const MAX_CASES: u64 = 64;
/// The terms that resolving may visit in any proof, and those for each of its steps. Joins can make
/// an interpolant exponentially larger than its proof.
const BASE_WORK: usize = 40_000;
const WORK_PER_STEP: usize = 60;

#[derive(Clone, Copy)]
pub(super) enum Mixed {
    Equality(Equality),
    /// The constant that stands for the [`inner_part`].
    Bound(TermId),
}

#[derive(Clone, Copy)]
pub(super) struct Equality {
    pub(super) inner: TermId,
    pub(super) outer: TermId,
    constant: TermId,
    pub(super) predicate: FunctionId,
}

impl Equality {
    /// What the inside and the outside know if the equality `holds`, or if it does not.
    pub(super) fn halves(self, terms: &mut Terms, holds: bool) -> [TermId; 2] {
        if holds {
            return [self.inner, self.outer].map(|side| terms.eq(side, self.constant));
        }
        let outer = terms.apply(self.predicate, &[self.outer]);
        [terms.apply(self.predicate, &[self.inner]), terms.not(outer)]
    }
}

/// A formula that is false where `sum > 0`, true where `sum < -slack`, and stays true as the constants
/// of bounds move to make `sum` smaller. Without a slack it is just `sum ≤ 0`.
pub(super) struct Threshold {
    pub(super) sum: Linear,
    pub(super) slack: Option<Rational>,
    pub(super) formula: TermId,
}

/// The symbols that split the mixed literals of one cut.
pub(super) struct Splits {
    /// Wraps a threshold in a term: its sum, its slack or -1, and its formula.
    marker: FunctionId,
    symbols: FxHashSet<FunctionId>,
    bound_constants: FxHashSet<TermId>,
    /// Whether a term has one of the symbols.
    open: FxHashMap<TermId, bool>,
    first_term: TermId,
    work_left: usize,
    /// How many literals have been split.
    pub(super) count: u64,
}

/// The inside's monomials of a form, after dividing it by its content.
pub(super) fn inner_part(terms: &Terms, sides: &mut Sides, form: &Linear) -> Linear {
    let mut part = form.scaled(&form.content().recip());
    part.monomials.retain(|(leaf, _)| sides.of(terms, *leaf) == INSIDE);
    part.constant = Rational::ZERO;
    part
}

impl Splits {
    pub(super) fn new(terms: &mut Terms, steps: usize) -> Self {
        let domain = [SortId::REAL, SortId::REAL, SortId::BOOL];
        let marker =
            terms.declare_function("threshold", &domain, SortId::BOOL, FunctionKind::Internal);
        Self {
            marker,
            symbols: FxHashSet::from_iter([marker]),
            bound_constants: FxHashSet::default(),
            open: FxHashMap::default(),
            first_term: terms.mark().first_term(),
            work_left: BASE_WORK + WORK_PER_STEP * steps,
            count: 0,
        }
    }

    pub(super) fn split(
        &mut self,
        terms: &mut Terms,
        sides: &mut Sides,
        atom: TermId,
    ) -> Attempt<Mixed> {
        if terms.op(atom) == Op::Le {
            let form = difference(terms, atom).ok_or(GaveUp)?;
            return self.split_bound(terms, sides, &form).map(Mixed::Bound);
        }
        let (Op::Eq, &[a, b]) = (terms.op(atom), terms.args(atom)) else { return Err(GaveUp) };
        let (inner, outer) = match (sides.of(terms, a), sides.of(terms, b)) {
            _ if terms.sort(a) == SortId::BOOL => return Err(GaveUp),
            (INSIDE, OUTSIDE) => (a, b),
            (OUTSIDE, INSIDE) => (b, a),
            _ => {
                let form = difference(terms, atom).ok_or(GaveUp)?;
                let mut inner =
                    Linear { monomials: form.monomials.clone(), constant: Rational::ZERO };
                inner.monomials.retain(|(leaf, _)| sides.of(terms, *leaf) == INSIDE);
                let outer = inner.clone() - &form;
                let [inner, outer] = [inner, outer].map(|side| side.to_term(terms, terms.sort(a)));
                (sides.of(terms, outer) & INSIDE == 0).then_some((inner, outer)).ok_or(GaveUp)?
            }
        };
        self.count += 1;
        let sort = terms.sort(inner);
        let constant = self.symbol(terms, sides, &[], sort).1;
        let predicate = self.symbol(terms, sides, &[inner], SortId::BOOL).0;
        Ok(Mixed::Equality(Equality { inner, outer, constant, predicate }))
    }

    /// The constant for the bound `form ≤ 0`.
    pub(super) fn split_bound(
        &mut self,
        terms: &mut Terms,
        sides: &mut Sides,
        form: &Linear,
    ) -> Attempt<TermId> {
        if form.monomials.iter().any(|(leaf, _)| sides.of(terms, *leaf) >= MIXED) {
            return Err(GaveUp);
        }
        self.count += 1;
        let is_integer = inner_part(terms, sides, form).has_integer_leaves(terms);
        let (_, constant) =
            self.symbol(terms, sides, &[], if is_integer { SortId::INT } else { SortId::REAL });
        self.bound_constants.insert(constant);
        Ok(constant)
    }

    fn symbol(
        &mut self,
        terms: &mut Terms,
        sides: &mut Sides,
        args: &[TermId],
        range: SortId,
    ) -> (FunctionId, TermId) {
        let domain: Vec<SortId> = args.iter().map(|&arg| terms.sort(arg)).collect();
        let symbol = terms.declare_function("split", &domain, range, FunctionKind::Internal);
        let application = terms.apply(symbol, args);
        sides.share(terms, application);
        self.symbols.insert(symbol);
        (symbol, application)
    }

    /// Whether a symbol of a split occurs in the term.
    pub(super) fn is_open(&mut self, terms: &Terms, term: TermId) -> bool {
        if term < self.first_term {
            return false;
        }
        if let Some(&known) = self.open.get(&term) {
            return known;
        }
        let is_new = |part| part >= self.first_term && !self.open.contains_key(&part);
        for part in terms.subterms(&[term], is_new) {
            let is_open = matches!(terms.op(part), Op::Apply(symbol) if self.symbols.contains(&symbol))
                || terms.args(part).iter().any(|arg| self.open.get(arg) == Some(&true));
            self.open.insert(part, is_open);
        }
        self.open[&term]
    }

    pub(super) fn inequality(&self, terms: &mut Terms, inequality: Inequality) -> TermId {
        let inequality = inequality.normal(terms);
        let formula = inequality.to_formula(terms);
        let slack = inequality.is_strict.then_some(Rational::ZERO);
        self.wrap(terms, Threshold { sum: inequality.form, slack, formula })
    }

    /// The formula, marked as a threshold if it depends on the constant of a bound.
    pub(super) fn wrap(&self, terms: &mut Terms, threshold: Threshold) -> TermId {
        let Threshold { sum, slack, formula } = threshold;
        if terms.is_value(formula) || !self.has_bound_constant(&sum) {
            return formula;
        }
        let sum = sum.to_term(terms, SortId::REAL);
        let slack = terms.number(slack.unwrap_or(Rational::MINUS_ONE), SortId::REAL);
        terms.apply(self.marker, &[sum, slack, formula])
    }

    fn has_bound_constant(&self, sum: &Linear) -> bool {
        sum.leaves().any(|leaf| self.bound_constants.contains(&leaf))
    }

    /// The threshold that a term wraps, if its sum has this constant.
    fn unwrap(&self, terms: &Terms, term: TermId, constant: TermId) -> Option<Threshold> {
        if terms.op(term) != Op::Apply(self.marker) {
            return None;
        }
        let sum = Linear::flat(terms, terms.arg(term, 0));
        sum.coefficient(constant)?;
        let slack =
            terms.as_number(terms.arg(term, 1)).filter(|slack| !slack.is_negative()).cloned();
        Some(Threshold { sum, slack, formula: terms.arg(term, 2) })
    }

    /// The partial interpolant that assumes nothing of a mixed atom, from those that assume it true and
    /// false.
    pub(super) fn resolve(
        &mut self,
        terms: &mut Terms,
        mixed: Mixed,
        if_true: TermId,
        if_false: TermId,
    ) -> Attempt<TermId> {
        let (constant, hole) = match mixed {
            Mixed::Equality(equality) => {
                (equality.constant, Hole::Predicate(equality.predicate, if_true))
            }
            Mixed::Bound(constant) => (constant, Hole::Thresholds(if_true)),
        };
        self.fill(terms, if_false, constant, hole)
    }

    fn fill(
        &mut self,
        terms: &mut Terms,
        term: TermId,
        constant: TermId,
        hole: Hole,
    ) -> Attempt<TermId> {
        Filler { splits: self, terms, constant, hole }.rebuild(term)
    }

    /// That some value of the constant satisfies both thresholds, which bound it on opposite sides.
    fn join(&mut self, terms: &mut Terms, x: TermId, pair: [&Threshold; 2]) -> Attempt<TermId> {
        let rates = pair.map(|threshold| threshold.sum.coefficient(x).cloned().unwrap_or_default());
        if rates[0].is_positive() == rates[1].is_positive() {
            return Err(GaveUp);
        }
        let sizes = rates.each_ref().map(Rational::abs);
        let mut sum = pair[0].sum.scaled(&sizes[1]);
        sum.add_multiple(&sizes[0], &pair[1].sum);
        // Values are tried from the end of the threshold that leaves fewest in doubt.
        let doubt = |at: usize| pair[at].slack.as_ref().map(|slack| slack / &sizes[at]);
        let (near, far) = if doubt(0) <= doubt(1) { (0, 1) } else { (1, 0) };
        let end = pair[near].sum.without(x).scaled(&-sizes[near].recip());
        let direction = &rates[near] / &sizes[near];
        let both_at = |splits: &mut Self, terms: &mut Terms, value: &Linear| -> Attempt<TermId> {
            let value = value.scaled(&direction).to_term(terms, terms.sort(x));
            let nearer = if pair[near].slack.is_some() { pair[near].formula } else { TermId::TRUE };
            let both = junction(terms, Op::And, &[nearer, pair[far].formula]);
            splits.fill(terms, both, x, Hole::Constant(value))
        };
        let is_sharp = pair.iter().all(|threshold| threshold.slack.is_none());
        if terms.sort(x) == SortId::REAL {
            if is_sharp {
                return Ok(self.inequality(terms, Inequality::weak(sum)));
            }
            let at_end = both_at(self, terms, &end)?;
            let formula = match doubt(near) {
                None => at_end,
                _ if doubt(far) > Some(Rational::ZERO) => return Err(GaveUp),
                _ => {
                    let apart = Inequality::strict(sum.clone()).to_formula(terms);
                    junction(terms, Op::Or, &[apart, at_end])
                }
            };
            let slack = pair[far].slack.as_ref().map(|slack| slack * &sizes[near]);
            return Ok(self.wrap(terms, Threshold { sum, slack, formula }));
        }
        // Between integers, `sum ≤ 0` is `sum < 1`.
        let slacks = pair.map(|threshold| match &threshold.slack {
            None if threshold.sum.is_integral(terms) => Rational::MINUS_ONE,
            slack => slack.clone().unwrap_or_default(),
        });
        let slack = &sizes[1] * &slacks[0] + &sizes[0] * &slacks[1] + &sizes[0] * &sizes[1];
        if is_sharp && slack.is_negative() && sum.is_integral(terms) {
            return Ok(self.inequality(terms, Inequality::weak(sum)));
        }
        let steps = doubt(near).map_or(Some(0), |doubt| (doubt.floor() + Rational::ONE).to_u64());
        let steps = steps.filter(|&steps| steps < MAX_CASES).ok_or(GaveUp)?;
        let mut value = floor(terms, &end);
        let mut cases = Vec::new();
        for _ in 0..=steps {
            cases.push(both_at(self, terms, &value)?);
            value.constant -= Rational::ONE;
        }
        let formula = junction(terms, Op::Or, &cases);
        Ok(self.wrap(terms, Threshold { sum, slack: Some(slack.max(Rational::ZERO)), formula }))
    }

    /// That two numbers are equal if neither is the greater: `low ≤ high`, and `predicate` holds of
    /// `value` if they meet. `gap` is `low - high`.
    pub(super) fn trichotomy(
        &self,
        terms: &mut Terms,
        gap: Linear,
        equality: Equality,
        value: &Linear,
    ) -> TermId {
        let value = value.term(terms);
        let value =
            if terms.sort(equality.inner) == SortId::REAL { terms.to_real(value) } else { value };
        let apart = Inequality::strict(gap.clone()).to_formula(terms);
        let holds = terms.apply(equality.predicate, &[value]);
        let ordered = Inequality::weak(gap.clone()).to_formula(terms);
        let holds_if_equal = junction(terms, Op::Or, &[apart, holds]);
        let formula = junction(terms, Op::And, &[ordered, holds_if_equal]);
        self.wrap(terms, Threshold { sum: gap, slack: Some(Rational::ZERO), formula })
    }
}

/// What to replace in a partial interpolant.
#[derive(Clone, Copy)]
enum Hole<'a> {
    /// The constant, by this term.
    Constant(TermId),
    /// The predicate, by this formula with the argument for the constant.
    Predicate(FunctionId, TermId),
    /// Each threshold on the constant, by this formula with its own thresholds joined to that one.
    Thresholds(TermId),
    /// Each threshold on the constant, by its join with this one.
    Joins(&'a Threshold),
}

struct Filler<'a> {
    splits: &'a mut Splits,
    terms: &'a mut Terms,
    constant: TermId,
    hole: Hole<'a>,
}

impl Rebuild for Filler<'_> {
    fn terms(&mut self) -> &mut Terms {
        self.terms
    }

    fn before(&mut self, term: TermId) -> Attempt<Option<TermId>> {
        let Self { splits, terms, constant, hole } = self;
        if term < *constant || !splits.is_open(terms, term) {
            return Ok(Some(term));
        }
        splits.work_left = splits.work_left.checked_sub(1).ok_or(GaveUp)?;
        match *hole {
            Hole::Constant(value) => Ok((term == *constant).then_some(value)),
            Hole::Predicate(..) => Ok(None),
            Hole::Thresholds(other) => splits
                .unwrap(terms, term, *constant)
                .map(|threshold| splits.fill(terms, other, *constant, Hole::Joins(&threshold)))
                .transpose(),
            Hole::Joins(first) => splits
                .unwrap(terms, term, *constant)
                .map(|second| splits.join(terms, *constant, [first, &second]))
                .transpose(),
        }
    }

    fn after(&mut self, term: TermId) -> Attempt<TermId> {
        let Self { splits, terms, constant, hole } = self;
        match (*hole, terms.op(term)) {
            (Hole::Predicate(predicate, body), Op::Apply(head)) if head == predicate => {
                let argument = terms.arg(term, 0);
                splits.fill(terms, body, *constant, Hole::Constant(argument))
            }
            (_, Op::Apply(head)) if head == splits.marker => {
                let (sum, formula) = (terms.arg(term, 0), terms.arg(term, 2));
                let is_needed = !terms.is_value(formula)
                    && splits.has_bound_constant(&Linear::flat(terms, sum));
                Ok(if is_needed { term } else { formula })
            }
            (_, Op::Le) => {
                let form = difference(terms, term).ok_or(GaveUp)?;
                Ok(Inequality::weak(form).to_formula(terms))
            }
            (_, Op::Eq) if terms.arg(term, 0) == terms.arg(term, 1) => Ok(TermId::TRUE),
            _ => Ok(term),
        }
    }
}
