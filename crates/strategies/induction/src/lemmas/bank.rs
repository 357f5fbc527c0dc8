//! All small terms over some variables, grouped by their values on samples (Claessen, Smallbone and Hughes,
//! QuickSpec). Only the first term of a group is used inside larger ones.

use bough_infer::{Sampler, Spread};
use bough_term::{Op, SortId, TermId, TermList, Terms};
use bough_theory::Model;
use rustc_hash::FxHashMap;

use crate::program::Program;

const SAMPLES: usize = 20;
const FUEL: u64 = 4000;
const MAX_GROUPS: usize = 2500;
const MAX_MEMBERS: usize = 12;
const MAX_OPERATORS: usize = 32;

type Values = [TermId; SAMPLES];

#[derive(Default)]
pub(super) struct Bank {
    variables: Vec<TermId>,
    /// An application of each operator, to show its sorts.
    operators: Vec<TermId>,
    model: Model,
    results: FxHashMap<TermId, Option<TermId>>,
    values: FxHashMap<TermId, Values>,
    groups: FxHashMap<Values, Vec<TermId>>,
    /// The first terms of the groups, by size.
    levels: Vec<Vec<TermId>>,
    /// Those of the next size, if the meter stopped that.
    unfinished: Vec<TermId>,
}

/// The program's functions, and the constructors, operators and constants in their bodies.
fn operators(terms: &mut Terms, program: &Program) -> Vec<TermId> {
    let total = || program.functions.iter().filter(|function| function.is_total());
    let mut all: Vec<TermId> =
        total().map(|function| terms.apply(function.id, &function.parameters)).collect();
    let bodies: Vec<TermId> = total().map(|function| function.body).collect();
    let parts = terms.subterms(&bodies, |part| !terms.op(part).is_binder());
    for part in parts.into_iter().chain(all.clone()) {
        let (sort, args) = (terms.sort(part), terms.arg_list(part));
        match terms.op(part) {
            Op::Add | Op::Mul => all.push(terms.with_args(part, &[args[0], args[0]])),
            Op::Theory(_) | Op::Number(_) | Op::TheoryValue(_) => all.push(part),
            Op::Apply(_) if terms.callee(part).is_none() => all.push(part),
            _ => {}
        }
        for constructor in terms.constructors_of(sort).to_vec() {
            let sorts = terms.field_sorts(sort, constructor).to_vec();
            let fields: TermList = sorts.iter().map(|&field| terms.default_value(field)).collect();
            all.push(terms.construct(sort, constructor, &fields));
        }
    }
    let mut seen = rustc_hash::FxHashSet::default();
    all.retain(|&term| {
        seen.insert((terms.op(term), terms.sort(term))) && terms.args(term).len() <= 4
    });
    all.truncate(MAX_OPERATORS);
    all
}

impl Bank {
    pub(super) fn new(terms: &mut Terms, program: &Program, variables: Vec<TermId>) -> Self {
        let mut sampler = Sampler::new(variables.len() as u64, Spread::Narrow);
        let mut model = Model::arbitrary(1);
        model.set_fuel(FUEL);
        let operators = operators(terms, program);
        let levels = vec![Vec::new(); 2];
        let mut bank = Self { variables, operators, model, levels, ..Self::default() };
        for variable in bank.variables.clone() {
            let sample = |_| {
                let size = sampler.rng.u32(0..4);
                sampler.value(terms, terms.sort(variable), size)
            };
            bank.values.insert(variable, std::array::from_fn(sample));
            bank.add(terms, variable, 1);
        }
        for constant in [TermId::TRUE, TermId::FALSE].into_iter().chain(bank.operators.clone()) {
            if terms.args(constant).is_empty() {
                bank.add(terms, constant, 1);
            }
        }
        bank
    }

    /// The values of a term whose arguments have theirs.
    fn evaluate(&mut self, terms: &mut Terms, term: TermId) -> Option<Values> {
        if let Some(&known) = self.values.get(&term) {
            return Some(known);
        }
        let args = terms.args(term).iter().map(|arg| self.values.get(arg).copied());
        let args: Vec<Values> = args.collect::<Option<_>>()?;
        let mut values = [term; SAMPLES];
        for (sample, value) in values.iter_mut().enumerate() {
            let on_sample: TermList = args.iter().map(|values| values[sample]).collect();
            *value = terms.with_args(term, &on_sample);
            if !terms.is_value(*value) {
                let result = self.results.entry(*value);
                *value = (*result.or_insert_with(|| self.model.evaluate(terms, *value).ok()))?;
            }
        }
        let _ = terms.meter().spend(8 * SAMPLES as u64);
        Some(values)
    }

    fn add(&mut self, terms: &mut Terms, term: TermId, size: usize) {
        let Some(values) = self.evaluate(terms, term) else { return };
        let group = self.groups.entry(values).or_default();
        if group.is_empty() {
            self.values.insert(term, values);
            self.levels[size].push(term);
        }
        if group.len() < MAX_MEMBERS && !group.contains(&term) {
            group.push(term);
        }
    }

    /// Adds the terms up to a size. Says whether the meter let it finish.
    pub(super) fn grow(&mut self, terms: &mut Terms, limit: usize) -> bool {
        while self.levels.len() <= limit && self.groups.len() < MAX_GROUPS {
            let size = self.levels.len();
            self.levels.push(std::mem::take(&mut self.unfinished));
            for operator in self.operators.clone() {
                let sorts: Vec<SortId> =
                    terms.args(operator).iter().map(|&arg| terms.sort(arg)).collect();
                for args in self.argument_lists(terms, &sorts, size - 1) {
                    let term = terms.with_args(operator, &args);
                    self.add(terms, term, size);
                    if terms.meter().poll().is_err() {
                        self.unfinished = self.levels.pop().unwrap_or_default();
                        self.results.retain(|_, result| result.is_some());
                        return false;
                    }
                }
            }
        }
        true
    }

    /// The lists of first terms of these sorts whose sizes add up to `total`.
    fn argument_lists(&self, terms: &Terms, sorts: &[SortId], total: usize) -> Vec<TermList> {
        let mut lists = vec![(TermList::new(), 0)];
        for (at, &sort) in sorts.iter().enumerate() {
            let mut longer = Vec::new();
            for (list, used) in lists {
                let room = total.saturating_sub(used + sorts.len() - at - 1);
                for size in (if at + 1 == sorts.len() { room.max(1) } else { 1 })..=room {
                    for &term in self.levels[size].iter().filter(|&&it| terms.sort(it) == sort) {
                        longer.push((list.iter().copied().chain([term]).collect(), used + size));
                    }
                }
                longer.truncate(MAX_GROUPS);
            }
            lists = longer;
        }
        lists.into_iter().filter(|entry| entry.1 == total).map(|entry| entry.0).collect()
    }

    /// The terms that agree with this one on all samples, the smallest first.
    pub(super) fn equals(&mut self, terms: &mut Terms, term: TermId) -> Vec<TermId> {
        for part in terms.subterms(&[term], |_| true) {
            let Some(values) = self.evaluate(terms, part) else { return Vec::new() };
            self.values.insert(part, values);
        }
        let mut group = self.groups.get(&self.values[&term]).cloned().unwrap_or_default();
        group.retain(|&other| other != term);
        group
    }
}
