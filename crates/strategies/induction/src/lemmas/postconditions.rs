//! Guesses the clauses of a function's contract.
//!
//! A conclusion compares a fold of the result with that fold of the arguments, or says how the result starts. It is
//! put under the weakest condition that passes the tests. The conditions come from the Boolean folds of the
//! arguments, which are the program's invariants, and from what the claim itself assumes of such data.

use bough_term::{FunctionId, Op, SortId, Substitution, TermId, Terms};

use super::summaries::integer_fields;
use crate::conjecture::{Conjecture, conjuncts};
use crate::proof::{Attempt, Prover};

const MAX_FOLDS: usize = 6;
/// The parameters that a fold may have beside its data.
const MAX_EXTRAS: usize = 2;
const MAX_SHAPES: usize = 3;

/// An implication about a call on variables.
pub(super) struct Clause {
    pub(super) formula: TermId,
    pub(super) conclusion: TermId,
}

/// A function from some data to a truth value or an integer, with a variable for each of its other parameters.
struct Fold {
    function: FunctionId,
    args: Vec<TermId>,
    /// The position of the data.
    subject: usize,
}

impl Fold {
    fn of(&self, terms: &mut Terms, data: TermId) -> TermId {
        let mut args = self.args.clone();
        args[self.subject] = data;
        terms.apply(self.function, &args)
    }

    fn of_each(&self, terms: &mut Terms, all: &[TermId]) -> Vec<TermId> {
        all.iter().map(|&data| self.of(terms, data)).collect()
    }

    fn is_predicate(&self, terms: &Terms) -> bool {
        terms.function(self.function).range == SortId::BOOL
    }
}

struct Guesser<'a> {
    prover: &'a mut Prover,
    terms: &'a mut Terms,
    call: TermId,
    /// The arguments that have the sort of the result.
    sources: Vec<TermId>,
    /// That the data among the arguments meet all invariants.
    valid: TermId,
    /// What the claim assumes of such data without a call, such as that the root is black.
    shapes: Vec<TermId>,
    clauses: Vec<Clause>,
}

impl Prover {
    /// The call on variables of the function at a position, and the guesses about it.
    pub(super) fn postconditions(
        &mut self,
        terms: &mut Terms,
        position: usize,
        claim: &Conjecture,
    ) -> Option<(TermId, Vec<Clause>)> {
        let function = &self.program.functions[position];
        function.recursion.as_ref()?;
        let (id, declared) = (function.id, terms.function(function.id).clone());
        let args = self.alphabet.variables(terms, declared.domain.iter().copied());
        let (call, mut invariants) = (terms.apply(id, &args), Vec::new());
        for &arg in &args {
            for fold in self.folds(terms, terms.sort(arg), &[]) {
                if fold.is_predicate(terms) && fold.args.len() == 1 {
                    invariants.push(fold.of(terms, arg));
                }
            }
        }
        let folds = self.folds(terms, declared.range, &declared.domain);
        let mut sources = args;
        sources.retain(|&arg| terms.sort(arg) == declared.range);
        let (valid, shapes) = (terms.and(&invariants), shapes(terms, claim, &sources));
        let mut guesser =
            Guesser { prover: self, terms, call, sources, valid, shapes, clauses: Vec::new() };
        if declared.range == SortId::INT {
            let zero = guesser.terms.int(0);
            guesser.bound(zero, call, &[-1, 0]);
        }
        for fold in &folds {
            if fold.is_predicate(guesser.terms) {
                guesser.preserves(fold);
            } else {
                guesser.compares(fold);
            }
        }
        if folds.iter().any(|fold| fold.is_predicate(guesser.terms)) {
            guesser.starts();
        }
        Some((call, guesser.clauses))
    }

    /// The folds of a recursive sort. Their variables differ from those that the alphabet gives for `taken`.
    fn folds(&mut self, terms: &mut Terms, sort: SortId, taken: &[SortId]) -> Vec<Fold> {
        let mut folds = Vec::new();
        for function in self.program.functions.iter().filter(|function| function.is_total()) {
            let declared = terms.function(function.id).clone();
            let data = declared.domain.iter().filter(|&&it| terms.is_recursive_sort(it));
            if data.eq([&sort])
                && declared.domain.len() <= 1 + MAX_EXTRAS
                && [SortId::BOOL, SortId::INT].contains(&declared.range)
                && let Some(subject) = declared.domain.iter().position(|&it| it == sort)
            {
                let sorts = taken.iter().chain(declared.domain.iter()).copied();
                let args = self.alphabet.variables(terms, sorts).split_off(taken.len());
                folds.push(Fold { function: function.id, args, subject });
            }
        }
        folds.truncate(MAX_FOLDS);
        folds
    }
}

/// The assumptions of the claim that have no call and one variable, said of each source of that variable's sort.
fn shapes(terms: &mut Terms, claim: &Conjecture, sources: &[TermId]) -> Vec<TermId> {
    let (denial, mut found) = (terms.not(claim.formula), Vec::new());
    for assumption in conjuncts(terms, denial) {
        if let Some(&[variable]) = terms.free_variables(&[assumption]).as_deref()
            && !terms.has_call(assumption)
            && !terms.has_quantifier(assumption)
        {
            for &source in sources {
                if terms.sort(source) == terms.sort(variable) {
                    found.push(terms.instantiate(assumption, &[variable], &[source]));
                }
            }
        }
    }
    found.truncate(MAX_SHAPES);
    found
}

impl Guesser<'_> {
    fn offer(&mut self, conditions: &[TermId], conclusion: TermId) -> bool {
        let condition = self.terms.and(conditions);
        let formula = self.terms.implies(condition, conclusion);
        let formula = self.prover.program.within_domains(self.terms, formula);
        let passes = self.prover.passes_tests(self.terms, formula);
        if passes && self.clauses.iter().all(|clause| clause.formula != formula) {
            self.clauses.push(Clause { formula, conclusion });
        }
        passes
    }

    /// Offers a conclusion under the weakest of these conditions. Tests seldom reach the odd data that breaks a
    /// claim which holds of valid data, so it is offered for valid data too. Says whether it holds of all that.
    fn conclude(&mut self, conclusion: TermId, conditions: &[TermId]) -> bool {
        let weakest = conditions.iter().copied().find(|&it| self.offer(&[it], conclusion));
        if weakest.is_some() && self.valid == TermId::TRUE {
            return true;
        }
        if conditions
            .iter()
            .filter(|&&it| weakest.is_none_or(|weakest| it == weakest))
            .any(|&it| self.offer(&[self.valid, it], conclusion))
        {
            return true;
        }
        let strongest = conditions.last().copied().unwrap_or(TermId::TRUE);
        for shape in self.shapes.clone() {
            self.offer(&[self.valid, strongest, shape], conclusion);
        }
        false
    }

    /// Offers `low <= high + slack` for the first slack that passes.
    fn bound(&mut self, low: TermId, high: TermId, slacks: &[i64]) {
        for &slack in slacks {
            let slack = self.terms.int(slack);
            let limit = self.terms.sum(SortId::INT, &[high, slack]);
            let bound = self.terms.le(low, limit);
            if self.conclude(bound, &[TermId::TRUE]) {
                return;
            }
        }
    }

    fn compares(&mut self, fold: &Fold) {
        let (result, sources) =
            (fold.of(self.terms, self.call), fold.of_each(self.terms, &self.sources));
        if !sources.is_empty() {
            let total = self.terms.sum(SortId::INT, &sources);
            self.bound(result, total, &[-1, 0, 1]);
            self.bound(total, result, &[-1, 0, 1]);
        }
    }

    /// That the result meets a predicate, or failing that its children do.
    fn preserves(&mut self, fold: &Fold) {
        let (result, sources) =
            (fold.of(self.terms, self.call), fold.of_each(self.terms, &self.sources));
        let mut conditions = vec![TermId::TRUE, self.terms.and(&sources)];
        if let Some(alone) = self.on_least_data(result) {
            conditions.push(self.terms.and(&[conditions[1], alone]));
        }
        conditions.dedup();
        if self.conclude(result, &conditions) || fold.args.len() > 1 {
            return;
        }
        let sort = self.terms.sort(self.call);
        for constructor in self.terms.constructors_of(sort).to_vec() {
            for (at, field) in
                self.terms.field_sorts(sort, constructor).to_vec().into_iter().enumerate()
            {
                if field == sort {
                    let (test, child) = (
                        self.terms.test(constructor, self.call),
                        self.terms.select(constructor, at, self.call),
                    );
                    let holds = fold.of(self.terms, child);
                    let conclusion = self.terms.implies(test, holds);
                    self.offer(&[self.valid], conclusion);
                }
            }
        }
    }

    /// What a predicate of the result asks of the other arguments: of `below(insert(x, leaf), b)`, that `x < b`.
    fn on_least_data(&mut self, result: TermId) -> Option<TermId> {
        let least = self.terms.default_value(self.terms.sort(self.call));
        let emptied: Substitution = self.sources.iter().map(|&source| (source, least)).collect();
        let formula = self.terms.replace(result, emptied);
        let variables = self.terms.free_variables(&[formula])?.to_vec();
        let mut scratch = Attempt::new(self.terms, &Conjecture { variables, formula, rule: None });
        let normal = self.prover.normal_form(self.terms, &mut scratch, formula)?;
        (!self.terms.has_call(normal) && !matches!(self.terms.op(normal), Op::True | Op::False))
            .then_some(normal)
    }

    /// Which constructor the result has, and that each integer at its root is an argument or at the root of one.
    fn starts(&mut self) {
        let mut numbers = self.terms.arg_list(self.call);
        numbers.retain(|arg| self.terms.sort(*arg) == SortId::INT);
        for constructor in self.terms.constructors_of(self.terms.sort(self.call)).to_vec() {
            let test = self.terms.test(constructor, self.call);
            self.offer(&[], test);
            for (at, field) in
                integer_fields(self.terms, constructor, self.call).into_iter().enumerate()
            {
                let mut origins: Vec<TermId> =
                    numbers.iter().map(|&it| self.terms.eq(field, it)).collect();
                for &source in &self.sources {
                    let own = integer_fields(self.terms, constructor, source)[at];
                    let parts = [self.terms.test(constructor, source), self.terms.eq(field, own)];
                    origins.push(self.terms.and(&parts));
                }
                let some = self.terms.or(&origins);
                let conclusion = self.terms.implies(test, some);
                self.offer(&[], conclusion);
            }
        }
    }
}
