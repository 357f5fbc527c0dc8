//! The numbers and truth values that facts are guessed about.
//!
//! Each result is taken apart by its sort: a record or option into tests and fields, a collection into
//! its size and the presence of an arbitrary element. Nothing depends on what a fold computes.

use bough_infer::Unfolder;
use bough_num::Rational;
use bough_recursion::{free_calls_in, reachable, selected_from};
use bough_term::{FunctionKind, Op, SortId, TermId, Terms};
use rustc_hash::FxHashSet;

use super::collections::{inclusion, measure_of, membership, multiplicity};
use crate::folds::Product;

const MAX_NUMBERS: usize = 16;
const MAX_ATOMS: usize = 32;
const MAX_COMPOSED: usize = 8;
/// Only datatypes with this few constructors are taken apart.
const MAX_CONSTRUCTORS: usize = 8;

/// A formula by its position among the atoms, and the truth value that it is to have.
pub(crate) type Condition = (usize, bool);

#[derive(Clone, Debug)]
pub(crate) struct Feature {
    pub(crate) term: TermId,
    /// The tests under which its selectors meet their own constructors.
    pub(crate) defined_if: Vec<Condition>,
}

pub(crate) struct Features {
    pub(crate) subject: TermId,
    pub(crate) atoms: Vec<Feature>,
    pub(crate) numbers: Vec<Feature>,
    /// Results and fields of other sorts.
    others: Vec<Feature>,
    /// The numerals in the definitions, rounded down, around which elements are worth sampling.
    pub(crate) numerals: Vec<Rational>,
    /// The operators in the definitions. A field of the subject that none reads says nothing.
    read: FxHashSet<Op>,
}

impl Features {
    pub(crate) fn new(
        terms: &mut Terms,
        product: &Product,
        unfolder: &mut Unfolder,
        subject: TermId,
        is_rich: bool,
    ) -> Self {
        let mut calls: Vec<TermId> = product.folds.iter().map(|fold| fold.call).collect();
        calls.retain(|&call| terms.args(call).contains(&subject));
        let body = |function| Some(terms.definition(function)?.body);
        let bodies: Vec<TermId> = reachable(terms, &calls).into_iter().filter_map(body).collect();
        let parts = terms.subterms(&bodies, |_| true);
        let numerals =
            parts.iter().filter_map(|&part| Some(terms.as_number(part)?.floor())).collect();
        let read = parts.iter().map(|&part| terms.op(part)).collect();
        let (atoms, numbers, others) = Default::default();
        let mut features = Self { subject, atoms, numbers, others, numerals, read };

        // The root's own fields matter when a fold looks into its children.
        let looks_deeper = |&part: &TermId| {
            matches!(terms.op(part), Op::Select(..))
                && terms.sort(terms.arg(part, 0)) == terms.sort(subject)
                && matches!(terms.op(terms.arg(part, 0)), Op::Select(..))
        };
        let depth = if is_rich || parts.iter().any(looks_deeper) { 3 } else { 1 };
        let root = Feature { term: subject, defined_if: Vec::new() };
        features.take_apart(terms, product, root, depth);
        let mut observed = calls.clone();
        if is_rich {
            observed
                .extend(calls.iter().filter_map(|&call| on_second_variable(terms, product, call)));
        }
        let is_element = |parameter: TermId| {
            let sort = terms.sort(parameter);
            variable_of(terms, product, sort, 0) == Some(parameter)
                && calls.iter().any(|&call| terms.sort_params(terms.sort(call)) == [sort])
        };
        let is_used = |&parameter: &TermId| {
            is_element(parameter)
                || observed.iter().any(|&call| terms.args(call).contains(&parameter))
        };
        let parameters: Vec<TermId> = product.parameters.iter().copied().filter(is_used).collect();
        let elements: Vec<TermId> =
            parameters.iter().copied().filter(|&parameter| is_element(parameter)).collect();
        if is_rich {
            observed.extend(composed(terms, product, &[&calls[..], &parameters[..]].concat()));
        }
        observed.extend(&parameters);
        observed.extend(parts.iter().filter(|&&part| match (terms.op(part), terms.args(part)) {
            (Op::Apply(symbol), []) => terms.function(symbol).kind == FunctionKind::Declared,
            _ => false,
        }));
        for term in observed {
            let defined_if =
                features.nodes_only(terms, product, unfolder, term).into_iter().collect();
            features.take_apart(terms, product, Feature { term, defined_if }, 3);
        }
        features.relate(terms, &elements);
        features
    }

    /// Some bodies test a child and not the argument, and so call themselves even at a leaf. Induction
    /// can then speak only of the other values, and this is the condition for those.
    fn nodes_only(
        &self,
        terms: &mut Terms,
        product: &Product,
        unfolder: &mut Unfolder,
        term: TermId,
    ) -> Option<Condition> {
        let sort = terms.sort(self.subject);
        let (base, leaf) = (terms.base_constructor(sort), terms.default_value(sort));
        if product.subject_in(terms, term) != Some(self.subject) || !terms.args(leaf).is_empty() {
            return None;
        }
        let at_leaf = terms.instantiate(term, &[self.subject], &[leaf]);
        let at_leaf = unfolder.expand(terms, at_leaf);
        free_calls_in(terms, &[at_leaf]).iter().find(|&&call| terms.op(call) == terms.op(term))?;
        let is_binary = terms.constructors_of(sort).len() == 2;
        let position = self.atoms.iter().position(|atom| match terms.op(atom.term) {
            Op::Test(tested) => {
                terms.args(atom.term) == [self.subject] && (tested == base || is_binary)
            }
            _ => false,
        })?;
        Some((position, terms.op(self.atoms[position].term) != Op::Test(base)))
    }

    fn add(&mut self, terms: &Terms, feature: Feature) -> Option<usize> {
        let (list, limit) = match terms.sort(feature.term) {
            SortId::BOOL => (&mut self.atoms, MAX_ATOMS),
            sort if sort.is_numeric() => (&mut self.numbers, MAX_NUMBERS),
            _ => (&mut self.others, MAX_NUMBERS),
        };
        let known = list.iter().position(|known| known.term == feature.term);
        if known.is_some() || list.len() == limit {
            return known;
        }
        list.push(feature);
        Some(list.len() - 1)
    }

    fn take_apart(&mut self, terms: &mut Terms, product: &Product, feature: Feature, depth: u32) {
        let (term, sort) = (feature.term, terms.sort(feature.term));
        self.add(terms, feature.clone());
        if let Some(measure) = measure_of(terms, term) {
            self.add(terms, Feature { term: measure, ..feature.clone() });
        }
        let constructors = terms.constructors_of(sort).to_vec();
        if depth == 0 || constructors.len() > MAX_CONSTRUCTORS {
            return;
        }
        let mut first_test = None;
        for (at, &constructor) in constructors.iter().enumerate() {
            let mut defined_if = feature.defined_if.clone();
            if constructors.len() == 2 && at == 1 {
                defined_if.extend(first_test.map(|test| (test, false)));
            } else if constructors.len() > 1 {
                let test = terms.test(constructor, term);
                first_test = self.add(terms, Feature { term: test, ..feature.clone() });
                defined_if.extend(first_test.map(|test| (test, true)));
            }
            if depth == 1 || first_test.is_none() && constructors.len() > 1 {
                continue;
            }
            let field_sorts = terms.field_sorts(sort, constructor).to_vec();
            for (field, sort) in field_sorts.into_iter().enumerate() {
                let is_data = terms.is_recursive_sort(sort)
                    && (product.subject_for(terms, sort).is_some()
                        || terms.constructors_of(sort).len() > 1);
                let is_read = self.read.contains(&Op::Select(constructor, field as u16))
                    || selected_from(terms, term) != self.subject;
                if is_read && !is_data {
                    let term = terms.select(constructor, field, term);
                    let part = Feature { term, defined_if: defined_if.clone() };
                    self.take_apart(terms, product, part, depth - 1);
                }
            }
        }
    }

    /// Adds equalities and inclusions between the other features, and what is a member of them.
    fn relate(&mut self, terms: &mut Terms, parameters: &[TermId]) {
        let others = self.others.clone();
        let is_element = |feature: &&Feature| {
            parameters.contains(&feature.term) || !feature.defined_if.is_empty()
        };
        let is_call = |number: &&Feature| terms.callee(number.term).is_some();
        let candidates = self.numbers.iter().chain(&others).filter(is_element);
        let elements: Vec<Feature> =
            candidates.chain(self.numbers.iter().filter(is_call)).cloned().collect();
        for whole in &others {
            let (sort, mut relations) = (terms.sort(whole.term), Vec::new());
            for element in &elements {
                if terms.sort_params(sort) == [terms.sort(element.term)] {
                    relations.push((membership(terms, element.term, whole.term), element));
                    if parameters.contains(&element.term) {
                        relations.push((multiplicity(terms, element.term, whole.term), element));
                    }
                }
            }
            for other in &others {
                if other.term != whole.term && terms.sort(other.term) == sort {
                    let included = inclusion(terms, other.term, whole.term);
                    relations
                        .push((included.or_else(|| Some(terms.eq(other.term, whole.term))), other));
                }
            }
            for (relation, other) in relations {
                let Some(term) = relation else { continue };
                let defined_if = [&whole.defined_if[..], &other.defined_if[..]].concat();
                self.add(terms, Feature { term, defined_if });
            }
        }
    }
}

fn variable_of(terms: &Terms, product: &Product, sort: SortId, n: usize) -> Option<TermId> {
    product.parameters.iter().copied().filter(|&parameter| terms.sort(parameter) == sort).nth(n)
}

/// A Boolean fold with one parameter, on another variable than the arbitrary element: that may be a
/// bound on the elements.
fn on_second_variable(terms: &mut Terms, product: &Product, call: TermId) -> Option<TermId> {
    let (&[a, b], SortId::BOOL) = (terms.args(call), terms.sort(call)) else { return None };
    let parameter = if product.parameters.contains(&a) { a } else { b };
    let second = variable_of(terms, product, terms.sort(parameter), 1)?;
    Some(terms.instantiate(call, &[parameter], &[second]))
}

/// The folds of those of these terms that are data in turn.
fn composed(terms: &mut Terms, product: &Product, inner: &[TermId]) -> Vec<TermId> {
    let mut found = Vec::new();
    for &data in inner {
        for fold in &product.folds {
            let subject = terms.arg(fold.call, fold.subject);
            let builds_data = product.subject_for(terms, terms.sort(fold.call)).is_some();
            if terms.sort(subject) == terms.sort(data)
                && (!builds_data || terms.args(fold.call).len() == 1)
            {
                found.push((builds_data, terms.instantiate(fold.call, &[subject], &[data])));
            }
        }
    }
    found.sort_by_key(|entry| entry.0);
    found.into_iter().take(MAX_COMPOSED).map(|entry| entry.1).collect()
}
