//! Adds to a cube what its literals say about single elements and single constructors.
//!
//! An equality or inclusion of containers is a claim about every index, and its instances at the indices
//! that terms name are all that a refutation without sizes needs. This is the reduction of Kapur, Majumdar
//! and Zarba (FSE 2006, section 5), made for one model at a time.

use bough_lang_collections::{CollectionTerms, Operator as Set};
use bough_project::{Valuation, difference};
use bough_term::{Op, SortId, TermId, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cube::{Context, Cube};
use crate::Attempt;
use crate::operators::{access, index_sort, pointwise, pointwise_sort};
use crate::sides::{OUTSIDE, Sides};

/// Containers of containers need a round for each level.
const INSTANCE_ROUNDS: usize = 3;
const MAX_INSTANCES: usize = 2_000;
const MAX_UNFOLDINGS: usize = 100;

/// What the two sides talk about.
#[derive(Default)]
pub(super) struct Hints {
    /// The shared terms that are indices or elements.
    indices: Vec<TermId>,
    /// The shared atoms.
    atoms: Vec<TermId>,
    /// The calls of recursive functions.
    calls: Vec<TermId>,
    /// The sorts that containers are indexed by or hold.
    pub(super) element_sorts: FxHashSet<SortId>,
    /// Whether any size is asked for, and whether that of a multiset is.
    pub(super) counts: bool,
    pub(super) counts_bags: bool,
}

impl Hints {
    pub(super) fn new(
        terms: &Terms,
        sides: &mut Sides,
        inside: &[TermId],
        outside: &[TermId],
    ) -> Self {
        let mut hints = Self::default();
        for term in terms.subterms(&[inside, outside].concat(), |term| !terms.op(term).is_binder())
        {
            let is_connective = matches!(terms.op(term), Op::And | Op::Or | Op::Not | Op::Ite);
            if terms.sort(term) == SortId::BOOL && !is_connective && sides.is_shared(terms, term) {
                hints.atoms.push(term);
            }
            if let Some((index, _)) = access(terms, term)
                && sides.is_shared(terms, index)
            {
                hints.indices.push(index);
            }
            if index_sort(terms, terms.sort(term)).is_some() {
                hints.element_sorts.extend(terms.sort_params(terms.sort(term)));
            }
            hints.calls.extend(terms.callee(term).map(|_| term));
            if terms.collection_op(term) == Some(Set::Card) {
                hints.counts = true;
                hints.counts_bags |= terms.is_bag(terms.sort(terms.arg(term, 0)));
            }
        }
        hints
    }
}

impl Context<'_> {
    /// Instantiates the true equalities and inclusions of containers.
    pub(super) fn instantiate(&mut self, cube: &mut Cube) -> Attempt<()> {
        let mut done = FxHashSet::default();
        for _ in 0..INSTANCE_ROUNDS {
            let mut indices = self.hints.indices.clone();
            for term in self.subterms(cube) {
                indices.extend(access(self.terms, term).map(|found| found.0));
                if self.terms.is_free_constant(term) && self.is_shared(term) {
                    indices.push(term);
                }
            }
            let before = done.len();
            for literal in cube.literals().to_vec() {
                let Some(sort) = pointwise_sort(self.terms, literal) else { continue };
                for &index in &indices {
                    if self.terms.sort(index) == sort
                        && !(self.is_shared(literal) && self.is_shared(index))
                        && done.len() < MAX_INSTANCES
                        && done.insert((literal, index))
                    {
                        let instance = pointwise(self.terms, literal, index);
                        self.add(cube, instance)?;
                    }
                }
            }
            if done.len() == before {
                break;
            }
        }
        Ok(())
    }

    /// Applies the recursive functions to both sides of each equation with a constructor, and unfolds
    /// the calls that have one as an argument.
    pub(super) fn unfold_calls(&mut self, cube: &mut Cube) -> Attempt<()> {
        if self.hints.calls.is_empty() {
            return Ok(());
        }
        let mut constructions = Vec::new();
        for &literal in cube.literals() {
            if let (Op::Eq, &[a, b]) = (self.terms.op(literal), self.terms.args(literal)) {
                let is_built = |pair: &(_, _)| matches!(self.terms.op(pair.1), Op::Construct(_));
                constructions.extend([(a, b), (b, a)].into_iter().filter(is_built));
            } else if let Op::Test(constructor) = self.terms.op(literal) {
                let subject = self.terms.arg(literal, 0);
                constructions.push((subject, self.terms.expand(constructor, subject)));
            }
        }
        for (term, built) in constructions {
            for &call in &self.hints.calls {
                let mut args = self.terms.arg_list(call);
                let Some(at) =
                    args.iter().position(|&arg| self.terms.sort(arg) == self.terms.sort(term))
                else {
                    continue;
                };
                let [on_term, on_built] = [term, built].map(|arg| {
                    args[at] = arg;
                    self.terms.with_args(call, &args)
                });
                if self.sides.of(self.terms, on_term) & OUTSIDE == 0 {
                    self.compare(cube, on_term, on_built)?;
                }
            }
        }
        let mut unfolded = FxHashSet::default();
        while unfolded.len() < MAX_UNFOLDINGS {
            let terms = &*self.terms;
            let is_built = |&arg: &TermId| matches!(terms.op(arg), Op::Construct(_));
            let is_due = |call: &TermId| {
                terms.callee(*call).is_some()
                    && terms.args(*call).iter().any(is_built)
                    && !unfolded.contains(call)
            };
            let Some(call) = self.subterms(cube).into_iter().find(is_due) else { break };
            unfolded.insert(call);
            let definition = terms.callee(call).and_then(|function| terms.definition(function));
            let (Some(definition), args) = (definition.cloned(), terms.arg_list(call)) else {
                continue;
            };
            let body = self.terms.instantiate(definition.body, &definition.parameters, &args);
            let body = self.simplifier.simplify(self.terms, body)?;
            // The equation is kept for a shared call, which an interpolant may mention.
            if self.is_shared(call) && !self.terms.is_value(body) {
                self.compare(cube, call, body)?;
            } else {
                self.substitute(cube, super::replacing(call, body))?;
            }
        }
        Ok(())
    }

    /// Adds what is true in this model though the cube may not imply it: equalities between local and
    /// shared terms, bounds that are met, the signs of calls, and the values of the shared atoms.
    pub(super) fn adopt_coincidences(&mut self, cube: &mut Cube) -> Attempt<()> {
        let (parts, mut shared, mut facts) =
            (self.subterms(cube), FxHashMap::default(), self.hints.atoms.clone());
        for &term in &parts {
            if self.is_shared(term) && self.terms.sort(term) != SortId::BOOL {
                shared.entry(self.value(term)?).or_insert(term);
            }
        }
        for &term in &parts {
            if self.terms.callee(term).is_some() && self.terms.sort(term).is_numeric() {
                let zero = self.terms.number(0.into(), self.terms.sort(term));
                facts.extend([self.terms.le(zero, term), self.terms.le(term, zero)]);
            }
            if self.is_shared(term) {
                continue;
            }
            if self.terms.op(term) == Op::Le && difference(self.terms, term).is_some() {
                let met = self.terms.eq(self.terms.arg(term, 0), self.terms.arg(term, 1));
                if self.holds(met)? {
                    facts.push(met);
                }
            } else if !matches!(self.terms.op(term), Op::Add | Op::Mul | Op::Not) {
                for arg in self.terms.arg_list(term) {
                    if !self.is_shared(arg)
                        && let Some(&twin) = shared.get(&self.value(arg)?)
                    {
                        facts.push(self.terms.eq(arg, twin));
                    }
                }
            }
        }
        facts.into_iter().try_for_each(|fact| self.add(cube, fact))?;
        for term in parts {
            let sort = self.terms.sort(term);
            if self.is_local_constant(term)
                && self.terms.is_datatype(sort)
                && self.terms.cardinality(sort).is_finite()
            {
                self.expand(cube, term)?;
            }
        }
        Ok(())
    }
}
