//! Guesses what a fold gives on a function's result where no equation says it: how `g(f(t))` relates to
//! `g(t)` and the numbers at hand.

use bough_term::{ConstructorId, Op, SortId, TermId, Terms};

use crate::conjecture::{Conjecture, is_variable};
use crate::proof::Prover;

const MAX_CONSTRUCTORS: usize = 4;

/// The integer fields of a term, if it starts with this constructor.
pub(super) fn integer_fields(
    terms: &mut Terms,
    constructor: ConstructorId,
    term: TermId,
) -> Vec<TermId> {
    let sorts = terms.field_sorts(terms.sort(term), constructor).to_vec();
    (0..sorts.len())
        .filter(|&at| sorts[at] == SortId::INT)
        .map(|at| terms.select(constructor, at, term))
        .collect()
}

impl Prover {
    pub(super) fn summaries_of(
        &mut self,
        terms: &mut Terms,
        pattern: &Conjecture,
    ) -> Vec<Conjecture> {
        let (call, sort) = (pattern.formula, terms.sort(pattern.formula));
        let inner = terms.args(call).iter().position(|&arg| terms.callee(arg).is_some());
        let mut sources = Vec::new();
        if let Some(at) = inner {
            for part in terms.arg_list(terms.arg(call, at)) {
                if terms.sort(part) == terms.sort(terms.arg(call, at)) {
                    let mut args = terms.arg_list(call);
                    args[at] = part;
                    sources.push(terms.with_args(call, &args));
                }
            }
        }
        let mut numbers = pattern.variables.clone();
        numbers.retain(|&variable| terms.sort(variable) == SortId::INT);
        let formulas = match sources[..] {
            _ if sort == SortId::INT
                && (inner.is_some()
                    || terms.args(call).iter().all(|&arg| is_variable(terms, arg))) =>
            {
                let zero = terms.int(0);
                let mut found = Vec::new();
                if let (&[source], &[count]) = (&sources[..], &numbers[..]) {
                    found.extend(self.share_of(terms, call, source, count));
                }
                let others = if inner.is_some() { sources } else { vec![zero] };
                let others = others.into_iter().chain(numbers);
                found.extend(others.filter_map(|other| self.bounds(terms, call, other)));
                found
            }
            [source]
                if (1..=MAX_CONSTRUCTORS).contains(&terms.constructors_of(sort).len())
                    && !terms.is_recursive_sort(sort) =>
            {
                self.by_constructor(terms, call, source, &numbers)
            }
            _ => Vec::new(),
        };
        formulas
            .into_iter()
            .map(|formula| Conjecture { variables: pattern.variables.clone(), formula, rule: None })
            .collect()
    }

    /// That a count which is within the source is what the result has of it, or what it lacks.
    fn share_of(
        &mut self,
        terms: &mut Terms,
        call: TermId,
        source: TermId,
        count: TermId,
    ) -> Option<TermId> {
        let zero = terms.int(0);
        let limits = [terms.le(zero, count), terms.le(count, source)];
        let is_within = terms.and(&limits);
        let claims = [count, terms.minus(source, count)].map(|share| {
            let equation = terms.eq(call, share);
            terms.implies(is_within, equation)
        });
        claims.into_iter().find(|&claim| self.passes_tests(terms, claim))
    }

    /// The tightest bounds on a difference, if they are small.
    fn bounds(&mut self, terms: &mut Terms, call: TermId, other: TermId) -> Option<TermId> {
        let mut found = Vec::new();
        for (low, high) in [(call, other), (other, call)] {
            let candidates = [-1, 0, 1].map(|slack| {
                let slack = terms.int(slack);
                let limit = terms.sum(SortId::INT, &[high, slack]);
                terms.le(low, limit)
            });
            found.extend(candidates.into_iter().find(|&bound| self.passes_tests(terms, bound)));
        }
        (!found.is_empty()).then(|| terms.and(&found))
    }

    /// For each constructor of the source: which the result can have, and where its numbers come from. The
    /// cases may need each other or spoil each other, so they are offered together and with each left out.
    fn by_constructor(
        &mut self,
        terms: &mut Terms,
        call: TermId,
        source: TermId,
        numbers: &[TermId],
    ) -> Vec<TermId> {
        let constructors = terms.constructors_of(terms.sort(call)).to_vec();
        let mut cases = Vec::new();
        for &given in &constructors {
            let origins = [numbers, &integer_fields(terms, given, source)].concat();
            let mut claims = Vec::new();
            for &result in &constructors {
                let escapes = [(given, source), (result, call)].map(|(constructor, term)| {
                    let test = terms.test(constructor, term);
                    terms.not(test)
                });
                let never = terms.or(&escapes);
                if self.passes_tests(terms, never) {
                    claims.push(never);
                    continue;
                }
                for field in integer_fields(terms, result, call) {
                    let mut choices: Vec<TermId> =
                        origins.iter().map(|&origin| terms.eq(field, origin)).collect();
                    let claim = |terms: &mut Terms, choices: &[TermId]| {
                        terms.or(&[&escapes, choices].concat())
                    };
                    for at in (0..choices.len()).rev() {
                        let fewer = [&choices[..at], &choices[at + 1..]].concat();
                        let formula = claim(terms, &fewer);
                        if self.passes_tests(terms, formula) {
                            choices = fewer;
                        }
                    }
                    let formula = claim(terms, &choices);
                    if self.passes_tests(terms, formula) {
                        claims.push(formula);
                    }
                }
            }
            cases.push(terms.and(&claims));
        }
        let mut all: Vec<TermId> = (0..=cases.len())
            .map(|out| {
                let kept: Vec<TermId> =
                    (0..cases.len()).filter(|&at| at != out).map(|at| cases[at]).collect();
                terms.and(&kept)
            })
            .collect();
        all.retain(|&formula| terms.op(formula) != Op::True);
        all
    }
}
