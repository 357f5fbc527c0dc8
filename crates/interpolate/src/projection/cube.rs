//! Conjunctions of literals that are true in one model of the inside.
//!
//! A literal is in normal form. Unless it is shared, and so needs no more work, it has no connective and
//! no `ite`: the model has chosen among the cases.

use bough_combine::Model;
use bough_lang_arrays::{ArrayTerms, Operator as Array};
use bough_num::Rational;
use bough_project::Valuation;
use bough_rewrite::Simplifier;
use bough_term::{Op, SortId, Substitution, TermId, Terms};
use rustc_hash::FxHashSet;

use super::instances::Hints;
use crate::formula::{Rebuild, signed};

use crate::sides::Sides;
use crate::{Attempt, GaveUp};

#[derive(Clone, Default)]
pub(super) struct Cube {
    literals: Vec<TermId>,
    members: FxHashSet<TermId>,
    /// Terms that are not to be solved for.
    pub(super) pinned: FxHashSet<TermId>,
}

impl Cube {
    pub(super) fn literals(&self) -> &[TermId] {
        &self.literals
    }

    pub(super) fn insert(&mut self, literal: TermId) {
        if literal != TermId::TRUE && self.members.insert(literal) {
            self.literals.push(literal);
        }
    }

    pub(super) fn remove(&mut self, literal: TermId) {
        self.members.remove(&literal);
        self.literals.retain(|&other| other != literal);
    }
}

/// New constants that stand for terms of the inside.
#[derive(Default)]
pub(super) struct Names {
    /// For each constant, its term, which has no such constant.
    meanings: Substitution,
    constants: Substitution,
    /// The constants that have their values in the present model.
    valued: FxHashSet<TermId>,
}

impl Names {
    /// Must come first with each new model.
    pub(super) fn forget_values(&mut self) {
        self.valued.clear();
    }

    pub(super) fn spell_out(&self, terms: &mut Terms, term: TermId) -> TermId {
        terms.replace(term, self.used_in(terms, term).collect())
    }

    /// The equations of the constants in a formula.
    pub(super) fn definitions(&self, terms: &mut Terms, formula: TermId) -> Vec<TermId> {
        let used: Vec<_> = self.used_in(terms, formula).collect();
        used.into_iter().map(|(constant, meaning)| terms.eq(constant, meaning)).collect()
    }

    fn used_in(
        &self,
        terms: &Terms,
        term: TermId,
    ) -> impl Iterator<Item = (TermId, TermId)> + use<'_> {
        let parts = terms.subterms(&[term], |_| true);
        parts.into_iter().filter_map(|part| Some((part, *self.meanings.get(&part)?)))
    }
}

/// What the steps on a cube work with. *Local* means not shared.
pub(super) struct Context<'a> {
    pub(super) terms: &'a mut Terms,
    pub(super) model: &'a mut Model,
    pub(super) simplifier: &'a mut Simplifier,
    pub(super) sides: &'a mut Sides,
    pub(super) names: &'a mut Names,
    pub(super) hints: &'a Hints,
}

impl Valuation for Context<'_> {
    fn terms(&mut self) -> &mut Terms {
        self.terms
    }

    fn is_shared(&mut self, term: TermId) -> bool {
        self.sides.is_shared(self.terms, term)
    }

    fn number(&mut self, term: TermId) -> Attempt<Rational> {
        let value = self.value(term)?;
        self.terms.as_number(value).cloned().ok_or(GaveUp)
    }

    fn name(&mut self, term: TermId) -> Attempt<TermId> {
        let (meaning, sort) = (self.names.spell_out(self.terms, term), self.terms.sort(term));
        let known = self.names.constants.entry(meaning);
        let constant = *known.or_insert_with(|| self.terms.fresh_constant("name", sort));
        self.names.meanings.insert(constant, meaning);
        if self.names.valued.insert(constant) {
            let value = self.value(meaning)?;
            self.model.set(self.terms, constant, value);
        }
        Ok(constant)
    }

    fn simplify(&mut self, literal: TermId) -> Attempt<TermId> {
        Ok(self.simplifier.simplify(self.terms, literal)?)
    }
}

impl Context<'_> {
    pub(super) fn is_local_constant(&mut self, term: TermId) -> bool {
        self.terms.is_free_constant(term) && !self.is_shared(term)
    }

    pub(super) fn value(&mut self, term: TermId) -> Attempt<TermId> {
        self.terms.meter().spend(8)?;
        self.model.evaluate(self.terms, term).map_err(|_| GaveUp)
    }

    pub(super) fn holds(&mut self, formula: TermId) -> Attempt<bool> {
        Ok(self.value(formula)? == TermId::TRUE)
    }

    pub(super) fn subterms(&self, cube: &Cube) -> Vec<TermId> {
        self.terms.subterms(cube.literals(), |term| !self.terms.op(term).is_binder())
    }

    /// Adds literals that fix the formula's truth value to what it is in the model.
    pub(super) fn add(&mut self, cube: &mut Cube, formula: TermId) -> Attempt<()> {
        let (mut pending, mut seen) = (vec![formula], FxHashSet::default());
        while let Some(next) = pending.pop() {
            let next = self.simplifier.simplify(self.terms, next)?;
            let atom = self.terms.strip_not(next).0;
            if self.terms.is_value(atom) || !seen.insert(atom) {
                continue;
            }
            let (truth, op, args) =
                (self.holds(atom)?, self.terms.op(atom), self.terms.arg_list(atom));
            match op {
                Op::And | Op::Or if truth == (op == Op::And) => pending.extend(args.iter().rev()),
                _ if self.is_shared(atom) || op.is_quantifier() => {
                    cube.insert(signed(self.terms, atom, truth))
                }
                Op::And | Op::Or => {
                    let mut deciding = Vec::new();
                    for &arg in &args {
                        if self.holds(arg)? == truth {
                            deciding.push(arg);
                        }
                    }
                    let is_free = |arg: &&TermId| seen.contains(&self.terms.strip_not(**arg).0);
                    let chosen = deciding.iter().find(is_free).or(deciding.first());
                    pending.push(*chosen.ok_or(GaveUp)?);
                }
                Op::Ite => {
                    pending.extend([args[0], args[if self.holds(args[0])? { 1 } else { 2 }]])
                }
                Op::Eq if self.terms.sort(args[0]) == SortId::BOOL => pending.extend(args),
                _ => {
                    let mut cases = Cases { cx: self, atom, conditions: &mut pending };
                    match cases.rebuild(atom)? {
                        chosen if chosen == atom => cube.insert(signed(self.terms, atom, truth)),
                        chosen => pending.push(chosen),
                    }
                }
            }
        }
        Ok(())
    }

    /// Adds `a = b` or `a ≠ b`, whichever is true.
    pub(super) fn compare(&mut self, cube: &mut Cube, a: TermId, b: TermId) -> Attempt<()> {
        let equality = self.terms.eq(a, b);
        self.add(cube, equality)
    }

    /// Replaces terms by others of the same value.
    pub(super) fn substitute(
        &mut self,
        cube: &mut Cube,
        substitution: Substitution,
    ) -> Attempt<()> {
        let old = std::mem::take(&mut cube.literals);
        cube.members.clear();
        if old.is_empty() {
            return Ok(());
        }
        let all = self.terms.mk(Op::And, SortId::BOOL, &old);
        let all = self.terms.replace(all, substitution);
        self.terms.meter().spend(16 * old.len() as u64)?;
        for (before, after) in old.into_iter().zip(self.terms.arg_list(all)) {
            if before == after { cube.insert(after) } else { self.add(cube, after)? }
        }
        Ok(())
    }
}

/// Takes the model's case wherever the local terms of an atom have several.
struct Cases<'a, 'b> {
    cx: &'a mut Context<'b>,
    atom: TermId,
    conditions: &'a mut Vec<TermId>,
}

impl Rebuild for Cases<'_, '_> {
    fn terms(&mut self) -> &mut Terms {
        self.cx.terms
    }

    fn before(&mut self, term: TermId) -> Attempt<Option<TermId>> {
        let cx = &mut *self.cx;
        if cx.is_shared(term) {
            return Ok(Some(term));
        }
        let args = cx.terms.arg_list(term);
        let (condition, result) = match cx.terms.op(term) {
            _ if term != self.atom && cx.terms.sort(term) == SortId::BOOL => {
                (term, cx.value(term)?)
            }
            Op::Ite => (args[0], args[if cx.holds(args[0])? { 1 } else { 2 }]),
            Op::Theory(_)
                if cx.terms.array_op(term) == Some(Array::Select)
                    && cx.terms.array_op(args[0]) == Some(Array::Store) =>
            {
                let write = cx.terms.arg_list(args[0]);
                let is_hit = cx.terms.eq(write[1], args[1]);
                let (is_written, below) = (cx.holds(is_hit)?, [write[0], args[1]]);
                (is_hit, if is_written { write[2] } else { cx.terms.with_args(term, &below) })
            }
            _ => return Ok(None),
        };
        self.conditions.push(condition);
        Ok(Some(result))
    }
}
