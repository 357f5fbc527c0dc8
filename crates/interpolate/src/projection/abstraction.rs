//! Ackermann's reduction for one model: replaces local applications by constants.
//!
//! All that is lost is that equal arguments give equal results. Of that law the model keeps one case for
//! each pair of applications: the arguments and results are equal, or one pair of arguments differs.

use bough_lang_arrays::{ArrayTerms, Operator as Array};
use bough_lang_collections::{CollectionTerms, Operator as Set};
use bough_num::Rational;
use bough_project::Valuation;
use bough_term::{Op, SortId, Substitution, TermId, Terms};
use rustc_hash::FxHashMap;

use super::cube::{Context, Cube};
use crate::Attempt;
use crate::operators::{access, index_sort};
use crate::sides::SHARED;

/// The applications to replace.
#[derive(Clone, Copy)]
pub(super) enum Target {
    /// Those of local functions, which no quantifier could bind.
    LocalFunctions,
    /// Calls of recursive functions on local arguments.
    Calls,
    /// Reads of a local container, which may be all that keeps it from being solved for.
    LocalReads,
    /// All that have a local container as an argument.
    LocalContainers,
    /// All that have a local argument.
    All,
}

/// Whether a term is an application that neither builds a value nor is linear.
fn is_opaque(terms: &Terms, term: TermId) -> bool {
    let args = terms.args(term);
    match terms.op(term) {
        Op::Apply(_) => !args.is_empty(),
        Op::Select(..) | Op::Test(_) | Op::Div | Op::IntDiv | Op::Mod | Op::ToInt => true,
        Op::Mul => args.iter().filter(|&&arg| !terms.is_value(arg)).count() > 1,
        Op::Theory(_) => {
            terms.array_op(term) == Some(Array::Select)
                || matches!(terms.collection_op(term), Some(Set::Amount | Set::Card | Set::Choose))
        }
        _ => false,
    }
}

impl Context<'_> {
    /// A container that is itself an index or an element counts as that.
    pub(super) fn has_local_container(&mut self, term: TermId) -> bool {
        let parts = self.terms.subterms(&[term], |_| true);
        parts.into_iter().any(|part| {
            let sort = self.terms.sort(part);
            self.is_local_constant(part)
                && index_sort(self.terms, sort).is_some()
                && !self.hints.element_sorts.contains(&sort)
        })
    }

    /// Whether a local function is left, as one under a quantifier of the input is.
    pub(super) fn has_local_function(&mut self, term: TermId) -> bool {
        let parts = self.terms.subterms(&[term], |_| true);
        parts.into_iter().any(|part| {
            !self.terms.args(part).is_empty() && self.sides.of_head(self.terms, part) != SHARED
        })
    }

    fn is_target(&mut self, term: TermId, target: Target) -> bool {
        !self.is_shared(term)
            && is_opaque(self.terms, term)
            && match target {
                Target::LocalFunctions => self.sides.of_head(self.terms, term) != SHARED,
                Target::Calls => self.terms.callee(term).is_some(),
                Target::LocalContainers => self.terms.arg_list(term).into_iter().any(|arg| {
                    index_sort(self.terms, self.terms.sort(arg)).is_some()
                        && self.has_local_container(arg)
                }),
                Target::LocalReads => {
                    access(self.terms, term).is_some_and(|found| self.has_local_container(found.1))
                }
                Target::All => true,
            }
    }

    pub(super) fn name_applications(&mut self, cube: &mut Cube, target: Target) -> Attempt<()> {
        let mut applications = self.subterms(cube);
        applications.retain(|&term| is_opaque(self.terms, term));
        let (mut names, mut facts) = (Substitution::default(), Vec::new());
        let mut families: FxHashMap<_, Vec<TermId>> = FxHashMap::default();
        for term in applications {
            if self.is_target(term, target) {
                let is_formula = self.terms.sort(term) == SortId::BOOL;
                names.insert(term, if is_formula { self.value(term)? } else { self.name(term)? });
                facts.extend(self.range(term));
            }
            if self.divisor(term).is_some() {
                continue;
            }
            let whole = access(self.terms, term).map(|found| found.1);
            let family = families
                .entry((self.terms.op(term), self.terms.sort(self.terms.arg(term, 0)), whole))
                .or_default();
            for &other in
                family.iter().filter(|other| names.contains_key(other) || names.contains_key(&term))
            {
                facts.extend(self.consistency(term, other)?);
            }
            family.push(term);
        }
        let mut added = Cube::default();
        for fact in facts {
            let parts = self.terms.subterms(&[fact], |_| true);
            let used = parts.into_iter().filter_map(|part| Some((part, *names.get(&part)?)));
            let fact = self.terms.replace(fact, used.collect());
            self.add(&mut added, fact)?;
        }
        self.substitute(cube, names)?;
        added.literals().iter().for_each(|&literal| cube.insert(literal));
        Ok(())
    }

    /// Formulas whose truth values in the model leave no doubt that two applications fit one function.
    fn consistency(&mut self, a: TermId, b: TermId) -> Attempt<Vec<TermId>> {
        let (mut equal, mut different) = (vec![self.terms.eq(a, b)], Vec::new());
        for (x, y) in self.terms.arg_list(a).into_iter().zip(self.terms.arg_list(b)) {
            if self.terms.sort(x) != self.terms.sort(y) {
                return Ok(Vec::new());
            }
            let equality = self.terms.eq(x, y);
            let group = if self.value(x)? == self.value(y)? { &mut equal } else { &mut different };
            group.push(equality);
        }
        // A difference that a local constant can make is the one that asks least of the shared symbols.
        let weakest = different.into_iter().min_by_key(|&equality| self.is_shared(equality));
        Ok(weakest.map_or(equal, |equality| vec![equality]))
    }

    /// The number that a term divides by and rounds, if it is not zero.
    fn divisor(&self, term: TermId) -> Option<Rational> {
        match self.terms.op(term) {
            Op::ToInt => Some(Rational::ONE),
            Op::IntDiv | Op::Mod => {
                self.terms.as_number(self.terms.arg(term, 1)).filter(|n| !n.is_zero()).cloned()
            }
            _ => None,
        }
    }

    /// Linear facts that always hold of an application.
    fn range(&mut self, term: TermId) -> Vec<TermId> {
        let (divisor, terms) = (self.divisor(term), &mut *self.terms);
        let zero = terms.int(0);
        let Some(divisor) = divisor else {
            let is_count = terms.sort(term) == SortId::INT
                && matches!(terms.collection_op(term), Some(Set::Amount | Set::Card));
            return is_count.then(|| terms.le(zero, term)).into_iter().collect();
        };
        let (dividend, sort) = (terms.arg(term, 0), terms.sort(terms.arg(term, 0)));
        let limits = [Rational::ZERO, divisor.abs()].map(|limit| terms.number(limit, sort));
        if terms.op(term) == Op::Mod {
            let multiple = terms.minus(dividend, term);
            let rest = terms.mk(Op::Mod, sort, &[multiple, limits[1]]);
            return vec![terms.le(zero, term), terms.lt(term, limits[1]), terms.eq(rest, zero)];
        }
        let quotient = if sort == SortId::REAL { terms.to_real(term) } else { term };
        let multiple = terms.scale(divisor, quotient);
        let rest = terms.minus(dividend, multiple);
        vec![terms.le(limits[0], rest), terms.lt(rest, limits[1])]
    }
}
