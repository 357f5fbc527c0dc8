//! Guesses equations for the calls that a goal is stuck on.
//!
//! A call is cut down to patterns of one or two levels, such as `length(append(x, y))`. The bank says which
//! small terms have the same values, and the first that is progress becomes the right-hand side.

use bough_recursion::free_calls_in;
use bough_term::{Op, SortId, Substitution, TermId, Terms};

use super::bank::Bank;
use super::generalise::only_difference;
use crate::conjecture::{Conjecture, is_variable, size};
use crate::proof::{Attempt, Prover, is_simpler};

const MAX_VARIABLES: usize = 4;
const MAX_PATTERNS: usize = 48;
const FIRST_TERM_SIZE: usize = 5;
const LAST_TERM_SIZE: usize = 7;

/// What a pattern keeps below its depth.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Detail {
    Nothing,
    /// Constants, and which parts are equal.
    Sharing,
    /// Also one more constructor.
    Constructors,
}

/// Cuts a term off at a depth, with a new variable for each part that is cut.
struct Cutter<'a> {
    terms: &'a mut Terms,
    detail: Detail,
    cut: Vec<(TermId, TermId)>,
}

impl Cutter<'_> {
    fn cut(&mut self, term: TermId, depth: i32) -> TermId {
        let op = self.terms.op(term);
        let is_built = matches!(op, Op::Construct(_));
        let is_application =
            is_built || matches!(op, Op::Apply(_)) && !self.terms.is_free_constant(term);
        let is_kept = self.detail >= Detail::Sharing && self.terms.is_value(term)
            || self.detail == Detail::Constructors && depth == 0 && is_built;
        if depth > 0 && is_application || is_kept {
            let (mut args, below) =
                (self.terms.arg_list(term), if is_built { -1 } else { depth - 1 });
            args.iter_mut().for_each(|arg| *arg = self.cut(*arg, below));
            return self.terms.with_args(term, &args);
        }
        if self.detail >= Detail::Sharing
            && let Some(&(_, variable)) = self.cut.iter().find(|&&(part, _)| part == term)
        {
            return variable;
        }
        let variable = self.terms.fresh_variable("x", self.terms.sort(term));
        self.cut.push((term, variable));
        variable
    }
}

impl Prover {
    pub(super) fn guesses_about_calls(
        &mut self,
        terms: &mut Terms,
        literals: &[TermId],
    ) -> Vec<Conjecture> {
        let mut patterns: Vec<Conjecture> = Vec::new();
        for call in free_calls_in(terms, literals) {
            let count = terms.args(call).len();
            let singles = (0..count).map(|at| 1u64 << at.min(62));
            if self.program.usable_callee(terms, call).is_none() {
                continue;
            }
            for opened in [0].into_iter().chain(singles).chain([u64::MAX]) {
                for detail in [Detail::Nothing, Detail::Sharing, Detail::Constructors] {
                    let mut cutter = Cutter { terms, detail, cut: Vec::new() };
                    let args = cutter.terms.arg_list(call).into_iter().enumerate();
                    let args: Vec<TermId> = args
                        .map(|(at, arg)| cutter.cut(arg, (opened >> at.min(62) & 1) as i32))
                        .collect();
                    let pattern = terms.with_args(call, &args);
                    patterns.push(self.alphabet.generalise(terms, pattern, is_variable).0);
                }
            }
        }
        patterns.retain(|pattern| pattern.variables.len() <= MAX_VARIABLES);
        patterns.sort_by_cached_key(|Conjecture { variables, formula, .. }| {
            (size(terms, *formula), std::cmp::Reverse(variables.len()), *formula)
        });
        patterns.dedup_by_key(|pattern| pattern.formula);
        let limit = (FIRST_TERM_SIZE + self.round as usize / 2).min(LAST_TERM_SIZE);
        let mut found = Vec::new();
        for pattern in patterns.into_iter().take(MAX_PATTERNS) {
            let known = self.discovery.guesses.get(&pattern.formula);
            if known.is_none_or(|(size, guesses)| {
                *size < limit && guesses.iter().all(|guess| guess.rule.is_none())
            }) {
                let mut guesses = self.equations_for(terms, &pattern, limit);
                if guesses.is_empty() {
                    guesses = self.summaries_of(terms, &pattern);
                }
                if terms.meter().poll().is_err() {
                    break;
                }
                self.discovery.guesses.insert(pattern.formula, (limit, guesses));
            }
            for guess in self.discovery.guesses[&pattern.formula].1.clone() {
                let mut scratch = Attempt::new(terms, &guess);
                let supposition = scratch.supposition(terms);
                if self.normal_form(terms, &mut scratch, supposition) != Some(TermId::FALSE) {
                    found.push(guess);
                }
            }
        }
        found
    }

    fn equations_for(
        &mut self,
        terms: &mut Terms,
        pattern: &Conjecture,
        limit: usize,
    ) -> Vec<Conjecture> {
        let (from, mut variables) = (pattern.formula, pattern.variables.clone());
        variables.sort_by_key(|&variable| terms.sort(variable));
        let sorts = variables.iter().map(|&variable| terms.sort(variable)).collect();
        let bank = self.discovery.banks.entry(sorts);
        let bank = bank.or_insert_with(|| Bank::new(terms, &self.program, variables.clone()));
        let mut others =
            if bank.grow(terms, limit) { bank.equals(terms, from) } else { return Vec::new() };
        if let (SortId::BOOL, &[a, b]) = (terms.sort(from), terms.args(from))
            && terms.sort(a) == terms.sort(b)
        {
            others.push(terms.eq(a, b));
        }
        let accumulates = |terms: &Terms, call: TermId| {
            let callee = self.program.usable_callee(terms, call);
            callee.is_some_and(|callee| !callee.accumulators.is_empty())
        };
        let is_flat = terms.args(from).iter().all(|&arg| is_variable(terms, arg));
        others.retain(|&to| {
            let calls = free_calls_in(terms, &[to]);
            let mut accumulating = calls.iter().filter(|&&call| accumulates(terms, call));
            let sheds_accumulator =
                accumulates(terms, from) && accumulating.clone().next().is_none();
            let adds_accumulator = accumulating.any(|&call| terms.op(call) != terms.op(from));
            let is_plainer = is_flat && (calls.is_empty() || sheds_accumulator);
            let is_progress = is_simpler(terms, to, from)
                && (!adds_accumulator || size(terms, to) < size(terms, from));
            !terms.occurs(from, to) && (is_plainer || is_progress)
        });
        others.sort_by_key(|&to| {
            free_calls_in(terms, &[to]).iter().any(|&call| accumulates(terms, call))
        });
        for (at, &a) in variables.iter().enumerate() {
            for &b in &variables[..at] {
                if terms.sort(a) == terms.sort(b) {
                    others.push(terms.replace(from, Substitution::from_iter([(a, b), (b, a)])));
                }
            }
        }
        for to in others {
            let formula = terms.eq(from, to);
            // An equation between the arguments is the business of a smaller pattern.
            let inner = only_difference(terms, from, to).map(|(a, b)| terms.eq(a, b));
            if self.passes_tests(terms, formula)
                && inner.is_none_or(|inner| !self.passes_tests(terms, inner))
            {
                return vec![Conjecture { formula, rule: Some((from, to)), ..pattern.clone() }];
            }
        }
        Vec::new()
    }
}
