//! Finds the measures of an induction: integer terms that fall, in lexicographic order, at each hypothesis.
//!
//! The solver shows termination by the size-change principle, which the checker does not know. Nearly every
//! function that passes it has a lexicographic measure over the ranks of its arguments, their sum, its
//! integer gaps and the sizes of its containers. That is found greedily: take any measure that rises at no call and falls at some.

use bough_check::Literal;
use bough_check::axioms::datatypes::RANK;
use bough_recursion::{INTEGER_FLOOR, derived_measures};
use bough_term::{SortId, TermId};
use bough_theory::Descent;

use super::Elaborator;
use super::induction::Group;
use super::runs::RunId;
use crate::steps::Clause;

/// A point at which a hypothesis is assumed, unless one of some literals holds.
#[derive(PartialEq)]
pub(super) struct Call {
    pub(super) escapes: Clause,
    pub(super) point: Vec<TermId>,
}

impl Elaborator<'_> {
    /// The measures for a group whose counterexample is these constants.
    pub(super) fn measures(
        &mut self,
        group: &Group,
        constants: &[TermId],
        mut calls: Vec<Call>,
    ) -> Option<Vec<TermId>> {
        let own: Vec<Vec<TermId>> = group.descents.iter().map(|&it| self.candidates(it)).collect();
        let longest = own.iter().map(Vec::len).max()?;
        let mut candidates: Vec<TermId> =
            (0..longest).map(|at| self.by_selector(group, &own, at)).collect();
        if !matches!(group.descents[0], Descent::Calls(_)) {
            return Some(candidates);
        }
        if let Some(selector) = group.selector() {
            let count = self.terms.int(group.descents.len() as u64);
            candidates.extend([selector, self.terms.minus(count, selector)]);
        }
        calls.dedup();
        let mut measures = Vec::new();
        while !calls.is_empty() {
            let (measure, falls) = candidates.iter().find_map(|&measure| {
                let least = self.terms.instantiate(measure, &group.variables, constants);
                let changes = calls.iter().map(|call| self.change(group, (measure, least), call));
                Some((
                    measure,
                    changes.collect::<Option<Vec<bool>>>().filter(|it| it.contains(&true))?,
                ))
            })?;
            let mut falls = falls.into_iter();
            calls.retain(|_| falls.next() == Some(false));
            measures.push(measure);
        }
        Some(measures)
    }

    /// Whether a measure falls at a call from its value at the counterexample, if it is shown not to rise.
    fn change(
        &mut self,
        group: &Group,
        (measure, least): (TermId, TermId),
        call: &Call,
    ) -> Option<bool> {
        let (new, zero) =
            (self.terms.instantiate(measure, &group.variables, &call.point), self.terms.int(0));
        let facts =
            [self.terms.le(new, least), self.terms.lt(new, least), self.terms.le(zero, least)];
        let is_on_size = group.descents.iter().any(|&descent| self.is_on_size(descent));
        let mut holds = |fact: TermId| {
            let goal = [&call.escapes[..], &[Literal::of(self.terms, fact)]].concat();
            self.briefly(&goal, &[]).is_some()
                || is_on_size
                    && self
                        .start_run(RunId::USER, &[])
                        .and_then(|run| self.search(run, &goal))
                        .is_some()
        };
        holds(facts[0]).then(|| holds(facts[1]) && holds(facts[2]))
    }

    /// The candidate at a position for whichever descent the selector names.
    fn by_selector(&mut self, group: &Group, own: &[Vec<TermId>], at: usize) -> TermId {
        let zero = self.terms.int(0);
        let candidate = |all: &Vec<TermId>| all.get(at).copied().unwrap_or(zero);
        let mut measure = candidate(&own[0]);
        for (position, all) in (0_u64..).zip(own).skip(1) {
            let value = self.terms.int(position);
            let is_meant = self.terms.eq(group.selector().unwrap_or(zero), value);
            measure = self.terms.ite(is_meant, candidate(all), measure);
        }
        measure
    }

    fn rank(&mut self, term: TermId) -> Option<TermId> {
        self.steps.vocabulary.apply(self.terms, RANK, &[], &[term])
    }

    /// The terms that may fall along a descent, the likeliest first.
    fn candidates(&mut self, descent: Descent) -> Vec<TermId> {
        let call = match descent {
            Descent::None => return Vec::new(),
            Descent::Measure(measure) => return vec![measure],
            Descent::Subterms(subject) => return Vec::from_iter(self.rank(subject)),
            Descent::Calls(call) => call,
        };
        let args = self.terms.arg_list(call);
        let ranks: Vec<TermId> = args.iter().filter_map(|&arg| self.rank(arg)).collect();
        let mut integers: Vec<TermId> = args.to_vec();
        integers.retain(|&arg| self.terms.sort(arg) == SortId::INT);
        if let Some(definition) =
            self.terms.callee(call).and_then(|it| self.terms.definition(it)).cloned()
        {
            for measure in derived_measures(self.terms, &definition) {
                integers.push(self.terms.instantiate(measure, &definition.parameters, &args));
            }
        }
        let floor = self.terms.int(INTEGER_FLOOR);
        let mut found = ranks.clone();
        found.push(self.terms.sum(SortId::INT, &ranks));
        found.extend(integers.into_iter().map(|integer| self.terms.minus(integer, floor)));
        found
    }
}
