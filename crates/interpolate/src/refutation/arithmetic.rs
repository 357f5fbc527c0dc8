//! Partial interpolants of arithmetic lemmas.
//!
//! Where bounds add up to a contradiction, the inside's share of the sum is an interpolant. A lemma
//! without such a certificate, as a cut or a conflict in the integers is, is proved again by branching
//! until every leaf has one. Each branch is then a resolution step, and may well be on a mixed bound.

use std::rc::Rc;

use bough_arith::integer::directions;
use bough_arith::simplex::{Form, Outcome, Side, Simplex, Var, collect_like_terms, make_primitive};
use bough_num::{DeltaRational, Rational};
use bough_project::{Inequality, difference};
use bough_sat::Lit;
use bough_term::{Linear, Op, SortId, TermId};
use rustc_hash::FxHashMap;

use super::mixed::{Equality, Mixed, inner_part};
use super::{Cut, Label};
use crate::formula::junction;
use crate::sides::{INSIDE, MIXED};
use crate::{Attempt, GaveUp};

/// The branches that one lemma may take in all, and in a row. The second bounds the recursion.
const MAX_BRANCHES: usize = 2_000;
const MAX_DEPTH: usize = 100;
const LATTICE_TICKS: u64 = 20_000_000;

/// An inequality in normal form, and the part of it that the inside knows.
pub(super) struct Bound {
    whole: Inequality,
    inner: Inequality,
    /// What the inequality as written was divided by.
    divisor: Rational,
}

/// The bounds of literals, each with whether it is the first half of an equation.
#[derive(Default)]
pub(super) struct Bounds(FxHashMap<(Lit, bool), Option<Rc<Bound>>>);

/// The bounds in force while one lemma is proved. A bound's tag is its position.
#[derive(Default)]
struct Search {
    simplex: Simplex,
    leaves: FxHashMap<TermId, Var>,
    terms: FxHashMap<Var, TermId>,
    slacks: FxHashMap<Form, Var>,
    bounds: Vec<Rc<Bound>>,
    disequalities: Vec<(Linear, Label)>,
    branches: usize,
}

/// A partial interpolant, and the tags that it rests on.
struct Refuted(TermId, Vec<u32>);

impl Cut<'_, '_> {
    /// `form ≤ 0` or its negation, for a label that is not a mixed equality.
    fn bound(&mut self, form: &Linear, holds: bool, label: Label) -> Rc<Bound> {
        let whole = Inequality::signed(form, holds).normal(self.terms);
        let inner = match label {
            Label::Inside => whole.clone(),
            Label::Mixed(Mixed::Bound(constant)) => {
                let excess = inner_part(self.terms, self.sides, form) - &Linear::leaf(constant);
                Inequality::weak(if holds { excess } else { -&excess })
            }
            _ => Inequality::default(),
        };
        Rc::new(Bound { whole, inner, divisor: form.content() })
    }

    /// The bound that a true literal gives: for an equation, `left ≤ right` if `is_first`, else the reverse.
    fn bound_of(&mut self, lit: Lit, is_first: bool) -> Attempt<Option<Rc<Bound>>> {
        if let Some(known) = self.bounds.0.get(&(lit, is_first)) {
            return Ok(known.clone());
        }
        let (atom, label) = (self.solver.atom(lit.var()), self.label(lit.var())?);
        let bound =
            difference(self.terms, atom).and_then(|form| match (self.terms.op(atom), label) {
                (Op::Le, _) => Some(self.bound(&form, lit.is_positive(), label)),
                (_, Label::Mixed(_)) => None,
                _ => lit
                    .is_positive()
                    .then(|| self.bound(&if is_first { form } else { -&form }, true, label)),
            });
        self.bounds.0.insert((lit, is_first), bound.clone());
        Ok(bound)
    }

    /// The partial interpolant from the solver's own multipliers, if they are a certificate as they stand.
    pub(super) fn farkas(&mut self, multipliers: &[(Lit, Rational)]) -> Attempt<Option<TermId>> {
        let mut weighted = Vec::with_capacity(multipliers.len());
        for (lit, multiplier) in multipliers {
            // An atom that is `true` ties a long sum to its summands, which are read out here anyway.
            if self.solver.atom(lit.var()) != TermId::TRUE {
                let Some(bound) = self.bound_of(*lit, multiplier.is_positive())? else {
                    return Ok(None);
                };
                weighted.push((multiplier.abs() * &bound.divisor, bound));
            }
        }
        Ok(self.inner_sum(&weighted))
    }

    fn inner_sum(&mut self, weighted: &[(Rational, Rc<Bound>)]) -> Option<TermId> {
        let sum = |part: fn(&Bound) -> &Inequality| {
            let mut sum = Inequality::default();
            for (weight, bound) in weighted.iter().filter(|(weight, _)| !weight.is_zero()) {
                let Inequality { form, is_strict } = part(bound);
                sum.form
                    .monomials
                    .extend(form.monomials.iter().map(|(leaf, a)| (*leaf, a * weight)));
                sum.form.constant.add_product(weight, &form.constant);
                sum.is_strict |= is_strict;
            }
            collect_like_terms(&mut sum.form.monomials);
            sum
        };
        let is_certificate = sum(|bound| &bound.whole).truth() == Some(false);
        is_certificate.then(|| self.splits.inequality(self.terms, sum(|bound| &bound.inner)))
    }

    /// The partial interpolant of a clause, if it holds in linear arithmetic with its leaves as variables.
    pub(super) fn refute_by_branching(&mut self, clause: &[Lit]) -> Attempt<Option<TermId>> {
        let (mut search, mut bounds) = (Search::default(), Vec::new());
        for lit in clause.iter().map(|&lit| !lit) {
            let (atom, label) = (self.solver.atom(lit.var()), self.label(lit.var())?);
            let Some(form) = difference(self.terms, atom) else { continue };
            match (self.terms.op(atom), lit.is_positive(), label) {
                (Op::Le, ..) => bounds.extend(self.bound_of(lit, true)?),
                (_, false, _) => search.disequalities.push((form, label)),
                (_, true, Label::Mixed(Mixed::Equality(equality))) => {
                    let halves = equality.halves(self.terms, true);
                    for (half, label) in halves.into_iter().zip([Label::Inside, Label::Outside]) {
                        let form = difference(self.terms, half).ok_or(GaveUp)?;
                        bounds.extend([-&form, form].map(|form| self.bound(&form, true, label)));
                    }
                }
                _ => bounds.extend(
                    [self.bound_of(lit, true)?, self.bound_of(lit, false)?].into_iter().flatten(),
                ),
            }
        }
        Ok(self.refute(&mut search, bounds, &[], 0)?.map(|refuted| refuted.0))
    }

    /// Refutes the bounds in force together with these. Returns nothing if they have a solution.
    fn refute(
        &mut self,
        search: &mut Search,
        bounds: Vec<Rc<Bound>>,
        planned: &[Form],
        depth: usize,
    ) -> Attempt<Option<Refuted>> {
        search.branches += 1;
        if depth > MAX_DEPTH || search.branches > MAX_BRANCHES {
            return Err(GaveUp);
        }
        let (count, trail) = (search.bounds.len(), search.simplex.trail().len());
        let result = match self.assert_and_check(search, bounds)? {
            Some(conflict) => {
                let weighted: Vec<_> = conflict
                    .iter()
                    .map(|(tag, weight)| (weight.clone(), search.bounds[*tag as usize].clone()))
                    .collect();
                let sum = self.inner_sum(&weighted).ok_or(GaveUp)?;
                Some(Refuted(sum, conflict.iter().map(|premise| premise.0).collect()))
            }
            None => self.branch(search, planned, depth + 1)?,
        };
        search.bounds.truncate(count);
        search.simplex.backtrack(trail);
        Ok(result)
    }

    /// The tags and weights of a conflict, if the bounds have no rational solution.
    fn assert_and_check(
        &mut self,
        search: &mut Search,
        bounds: Vec<Rc<Bound>>,
    ) -> Attempt<Option<Vec<(u32, Rational)>>> {
        let conflict = |simplex: &Simplex| {
            Some(simplex.conflict().iter().map(|p| (p.tag, p.weight.clone())).collect())
        };
        for bound in bounds {
            let tag = search.bounds.len() as u32;
            search.bounds.push(bound.clone());
            match bound.whole.truth() {
                Some(true) => continue,
                Some(false) => return Ok(Some(vec![(tag, Rational::ONE)])),
                None => {}
            }
            let mut form = self.form_of(search, &bound.whole.form);
            let sign = make_primitive(&mut form);
            let var = match form[..] {
                [(var, _)] => var,
                _ => *search
                    .slacks
                    .entry(form)
                    .or_insert_with_key(|form| search.simplex.add_slack(form.clone())),
            };
            let limit = DeltaRational {
                real: -&bound.whole.form.constant,
                delta: (-i32::from(bound.whole.is_strict)).into(),
            };
            if !search.simplex.assert_bound(var, Side::Upper.times(&sign), &limit * &sign, tag) {
                return Ok(conflict(&search.simplex));
            }
        }
        let (meter, charged) = (self.terms.meter(), std::cell::Cell::new(search.simplex.ticks()));
        match search.simplex.check(&|ticks| meter.spend(ticks - charged.replace(ticks)).is_err()) {
            Outcome::Feasible => Ok(None),
            Outcome::Infeasible => Ok(conflict(&search.simplex)),
            Outcome::Stopped => Err(GaveUp),
        }
    }

    fn form_of(&self, search: &mut Search, linear: &Linear) -> Form {
        let mut variable = |leaf: TermId| {
            *search.leaves.entry(leaf).or_insert_with(|| {
                let var = search.simplex.add_variable(self.terms.sort(leaf) == SortId::INT);
                search.terms.insert(var, leaf);
                var
            })
        };
        let mut form: Form =
            linear.monomials.iter().map(|(leaf, a)| (variable(*leaf), a.clone())).collect();
        collect_like_terms(&mut form);
        form
    }

    /// Splits on a disequality or an integer form that the rational solution breaks.
    fn branch(
        &mut self,
        search: &mut Search,
        planned: &[Form],
        depth: usize,
    ) -> Attempt<Option<Refuted>> {
        for at in 0..search.disequalities.len() {
            let (difference, label) = search.disequalities[at].clone();
            let form = self.form_of(search, &difference);
            if search.simplex.evaluate(&form) == (-&difference.constant).into() {
                return self.split_disequality(search, &difference, label, depth);
            }
        }
        let fractional = |search: &Search, forms: &[Form]| {
            forms.iter().find(|form| !search.simplex.evaluate(form).is_integer()).cloned()
        };
        let mut planned = planned;
        let mut fresh;
        if planned.len() < 2 || fractional(search, planned).is_none() {
            let ticks;
            (fresh, ticks) = directions(&search.simplex, LATTICE_TICKS);
            self.terms.meter().spend(ticks)?;
            if fractional(search, &fresh).is_none() {
                let simplex = &search.simplex;
                let integers =
                    simplex.vars().filter(|&var| simplex.is_integer(var) && !simplex.is_slack(var));
                fresh = integers.map(|var| vec![(var, Rational::ONE)]).collect();
            }
            planned = &fresh;
        }
        let Some(direction) = fractional(search, planned) else { return Ok(None) };
        let mut form = Linear {
            monomials: direction.iter().map(|(var, a)| (search.terms[var], a.clone())).collect(),
            constant: -search.simplex.evaluate(&direction).floor(),
        };
        collect_like_terms(&mut form.monomials);
        let colour = form.leaves().fold(0, |colour, leaf| colour | self.sides.of(self.terms, leaf));
        let label = match colour {
            INSIDE => Label::Inside,
            MIXED => {
                Label::Mixed(Mixed::Bound(self.splits.split_bound(self.terms, self.sides, &form)?))
            }
            _ => Label::Outside,
        };
        let (tag, mut tags, mut cases) =
            (search.bounds.len() as u32, Vec::new(), [TermId::TRUE; 2]);
        for (holds, case) in [true, false].into_iter().zip(&mut cases) {
            let bound = self.bound(&form, holds, label);
            let Some(refuted) = self.refute(search, vec![bound], planned, depth)? else {
                return Ok(None);
            };
            if !refuted.1.contains(&tag) {
                return Ok(Some(refuted));
            }
            *case = refuted.0;
            tags.extend(refuted.1.into_iter().filter(|&other| other != tag));
        }
        tags.sort_unstable();
        tags.dedup();
        let interpolant = match label {
            Label::Mixed(mixed) => self.splits.resolve(self.terms, mixed, cases[0], cases[1])?,
            Label::Inside => junction(self.terms, Op::Or, &cases),
            _ => junction(self.terms, Op::And, &cases),
        };
        Ok(Some(Refuted(interpolant, tags)))
    }

    fn split_disequality(
        &mut self,
        search: &mut Search,
        difference: &Linear,
        label: Label,
        depth: usize,
    ) -> Attempt<Option<Refuted>> {
        let equality =
            if let Label::Mixed(Mixed::Equality(equality)) = label { Some(equality) } else { None };
        let difference =
            equality.map_or_else(|| difference.clone(), |equality| self.excess(equality));
        let (tag, mut tags) = (search.bounds.len() as u32, Vec::new());
        let (mut cases, mut constants) = (Vec::new(), Vec::new());
        for form in [difference.clone(), -&difference] {
            let mut label = label;
            if equality.is_some() {
                let constant = self.splits.split_bound(self.terms, self.sides, &form)?;
                constants.push(constant);
                label = Label::Mixed(Mixed::Bound(constant));
            }
            let bound = self.bound(&form, false, label);
            let Some(refuted) = self.refute(search, vec![bound], &[], depth)? else {
                return Ok(None);
            };
            cases.push(refuted.0);
            tags.extend(refuted.1.into_iter().filter(|&other| other != tag));
        }
        let Some(equality) = equality else {
            let op = if let Label::Inside = label { Op::Or } else { Op::And };
            return Ok(Some(Refuted(junction(self.terms, op, &cases), tags)));
        };
        // The inner part is at most the first constant, and at least the negation of the second.
        let gap = -&Linear::leaf(constants[0]) - &Linear::leaf(constants[1]);
        let mut value = Linear::flat(self.terms, equality.inner);
        value.monomials.retain(|(leaf, _)| self.sides.of(self.terms, *leaf) != INSIDE);
        value.add_multiple(&difference.content(), &Linear::leaf(constants[0]));
        let mut interpolant = self.splits.trichotomy(self.terms, gap, equality, &value);
        for (constant, case) in constants.into_iter().zip(cases) {
            interpolant =
                self.splits.resolve(self.terms, Mixed::Bound(constant), interpolant, case)?;
        }
        Ok(Some(Refuted(interpolant, tags)))
    }

    /// The inner side minus the outer.
    fn excess(&self, equality: Equality) -> Linear {
        Linear::flat(self.terms, equality.inner) - &Linear::flat(self.terms, equality.outer)
    }
}
