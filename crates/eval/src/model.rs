//! A model: tables for the symbols and for the values that the standard leaves unspecified.
//!
//! A function has one interpretation, whatever a caller tries to enter. One that the model defines by
//! recursion has no table, and no function's meaning depends on itself except through a definition.

use std::sync::Arc;

use bough_term::{FunctionId, Op, SortId, TermId, TermMap, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::Program;

/// Why a term has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stuck {
    /// It needs a symbol or an unspecified value that a partial model has no entry for.
    Open,
    /// It needs the truth of a quantifier that neither a witness nor enumeration settles.
    Quantifier,
    /// A call needs its own value, and the one in the table does not satisfy its equation.
    Loop,
    /// A call did not return within the fuel.
    OutOfFuel,
    /// A value is too large to compute.
    TooLarge,
    /// The meter asked to stop.
    Stopped,
}

/// An interpretation of the free symbols, with what has been evaluated under it.
///
/// A table's key is an application to values. A missing entry means the simplest value of the sort,
/// unless the model is partial.
#[derive(Clone, Default)]
pub struct Model {
    pub(crate) table: TermMap<TermId>,
    /// The keys of each function that has arguments, in order of entry.
    pub(crate) rows: FxHashMap<FunctionId, Vec<TermId>>,
    /// Constants that stand for a term.
    pub(crate) solved: TermMap<TermId>,
    pub(crate) witnesses: FxHashMap<TermId, Vec<TermId>>,
    /// What a function gives where its table has no entry: parameters and a body.
    pub(crate) extensions: FxHashMap<FunctionId, (Vec<TermId>, TermId)>,
    /// For a function that is extended by a call, its equation over declared functions.
    pub(crate) equations: FxHashMap<FunctionId, TermId>,
    /// The uninterpreted sorts that are finite in this model, each with its size.
    pub(crate) universes: Vec<(SortId, u32)>,
    pub(crate) missing: Missing,
    pub(crate) certificates: Certificates,
    pub(crate) cache: Cache,
    /// The steps that an outermost call may take, if fewer than [`Model::FULL_FUEL`].
    pub(crate) fuel: Option<u64>,
}

/// What a missing entry of a table means.
#[derive(Clone, Copy, Default)]
pub(crate) enum Missing {
    /// The simplest value of the sort.
    #[default]
    Simplest,
    /// Nothing: whatever needs it has no value.
    Open,
    /// One of the first few values of the sort, picked by this seed.
    Arbitrary(u64),
}

/// Formulas that count as settled without being evaluated. Each rests on a refutation by the whole solver.
#[derive(Clone, Default)]
pub(crate) struct Certificates {
    /// Formulas that the definitions and the defined functions make true, whatever the tables say.
    pub(crate) theorems: FxHashSet<TermId>,
    /// The truth of quantifiers in this very model.
    pub(crate) quantifiers: FxHashMap<TermId, bool>,
    /// For each of either kind, the formula whose refutation it rests on.
    refuted: FxHashMap<TermId, TermId>,
}

/// What the evaluator remembers from one term to the next.
#[derive(Clone, Default)]
pub(crate) struct Cache {
    /// Values of closed terms, calls on values among them.
    pub(crate) known: TermMap<TermId>,
    /// The calls that need their own value, each with the one that evaluation has confirmed. Their equations
    /// have other solutions too, so the choice must outlive the values that were computed from it.
    pub(crate) fixed_points: Vec<(TermId, TermId)>,
    pub(crate) programs: FxHashMap<FunctionId, Arc<Program>>,
    pub(crate) quantifier_depth: u32,
}

impl Model {
    /// The steps that an outermost call may take, unless [`Model::set_fuel`] says otherwise.
    pub const FULL_FUEL: u64 = 50_000_000;

    /// A model with no entries and no defaults: what it evaluates is the same in all models.
    pub fn partial() -> Self {
        Self { missing: Missing::Open, ..Self::default() }
    }

    /// A model that gives every symbol some small meaning, which varies with the seed.
    pub fn arbitrary(seed: u64) -> Self {
        Self { missing: Missing::Arbitrary(seed), ..Self::default() }
    }

    /// The applications of a function to values that have an entry, in order of entry.
    pub fn rows(&self, function: FunctionId) -> &[TermId] {
        self.rows.get(&function).map_or(&[], Vec::as_slice)
    }

    /// Says under which [`Terms::with_universes`] the model was built.
    pub fn set_universes(&mut self, universes: Vec<(SortId, u32)>) {
        self.universes = universes;
    }

    /// The uninterpreted sorts that are finite in this model, each with its size.
    pub fn universes(&self) -> &[(SortId, u32)] {
        &self.universes
    }

    /// The text of a term that holds values of this model.
    pub fn text(&self, terms: &mut Terms, term: TermId) -> Result<String, String> {
        terms.with_universes(&self.universes, |terms| terms.spelled_text(term))
    }

    /// Sets the steps that an outermost call may take.
    pub fn set_fuel(&mut self, fuel: u64) {
        self.fuel = Some(fuel);
    }

    /// Gives an application to values, or a constant, a value. It has no effect on a function that the
    /// model defines.
    pub fn set(&mut self, terms: &Terms, application: TermId, value: TermId) {
        debug_assert!(terms.is_value(value) && terms.sort(value) == terms.sort(application));
        if matches!(terms.op(application), Op::Apply(function) if self.equations.contains_key(&function))
        {
            return;
        }
        if self.table.insert(application, value).is_none()
            && let Op::Apply(function) = terms.op(application)
            && !terms.args(application).is_empty()
        {
            self.rows.entry(function).or_default().push(application);
        }
        self.forget();
    }

    /// The keys and values of the table, oldest term first.
    pub fn table_terms(&self, terms: &Terms) -> Vec<TermId> {
        let mut all: Vec<TermId> =
            self.table.iter(terms).flat_map(|(key, value)| [key, value]).collect();
        all.sort_unstable();
        all
    }

    /// The table's entry for an application to values.
    pub fn entry(&self, application: TermId) -> Option<TermId> {
        self.table.get(application)
    }

    /// Has a constant take the value of a term, which must not depend on it.
    pub fn solve(&mut self, constant: TermId, term: TermId) {
        self.solved.insert(constant, term);
        self.forget();
    }

    /// Names terms to try for the variables of a closed quantifier.
    pub fn add_witness(&mut self, quantifier: TermId, arguments: Vec<TermId>) {
        self.witnesses.insert(quantifier, arguments);
    }

    /// Has a function give `body`, which has no quantifier, where its table has no entry. Says whether it
    /// did: it refuses if the model defines the function, or if the body depends on it.
    pub fn extend_table(
        &mut self,
        terms: &Terms,
        function: FunctionId,
        parameters: Vec<TermId>,
        body: TermId,
    ) -> bool {
        if self.equations.contains_key(&function) || self.depends_on(terms, body, function) {
            return false;
        }
        self.extensions.insert(function, (parameters, body));
        self.forget();
        true
    }

    /// Whether evaluating a term may lead to a function, through definitions, extensions or solved constants.
    fn depends_on(&self, terms: &Terms, root: TermId, function: FunctionId) -> bool {
        let (mut seen, mut stack) = (FxHashSet::default(), vec![root]);
        while let Some(term) = stack.pop() {
            if !seen.insert(term) {
                continue;
            }
            let _ = terms.meter().spend(1);
            stack.extend_from_slice(terms.args(term));
            if let Op::Apply(symbol) = terms.op(term) {
                if symbol == function {
                    return true;
                }
                stack.extend(self.solved.get(term));
                stack.extend(self.extensions.get(&symbol).map(|(_, body)| *body));
                stack.extend(terms.definition(symbol).map(|definition| definition.body));
            }
        }
        false
    }

    /// Has a function be a call of a recursive one. `equation` is the same as a body over declared functions.
    pub fn define(
        &mut self,
        function: FunctionId,
        parameters: Vec<TermId>,
        call: TermId,
        equation: TermId,
    ) {
        self.equations.insert(function, equation);
        self.extensions.insert(function, (parameters, call));
        for row in self.rows.remove(&function).unwrap_or_default() {
            self.table.remove(row);
        }
        self.forget();
    }

    /// Records a formula that the caller has proved from the definitions alone.
    pub fn add_theorem(&mut self, formula: TermId, refuted: TermId) {
        self.certificates.refuted.insert(formula, refuted);
        self.certificates.theorems.insert(formula);
    }

    /// Records the truth of a closed quantifier, which the caller has proved of this very model by refuting a
    /// formula. Any change to the model takes that back.
    pub fn certify(&mut self, quantifier: TermId, truth: bool, refuted: TermId) {
        self.certificates.refuted.insert(quantifier, refuted);
        self.certificates.quantifiers.insert(quantifier, truth);
    }

    /// The calls that evaluation has found to need their own value, each with the value that it has.
    pub fn fixed_points(&self) -> &[(TermId, TermId)] {
        &self.cache.fixed_points
    }

    /// The formulas whose refutations its certificates rest on, oldest first.
    pub fn refuted(&self) -> Vec<TermId> {
        let Certificates { theorems, quantifiers, refuted } = &self.certificates;
        let mut formulas: Vec<TermId> =
            theorems.iter().chain(quantifiers.keys()).map(|it| refuted[it]).collect();
        formulas.sort_unstable();
        formulas
    }

    /// How many formulas it takes as settled on the solver's word.
    pub fn certificate_count(&self) -> usize {
        self.certificates.theorems.len() + self.certificates.quantifiers.len()
    }

    pub(crate) fn forget(&mut self) {
        self.cache.fixed_points.clear();
        if !self.certificates.quantifiers.is_empty() {
            self.certificates.quantifiers.clear();
        }
        self.cache.known.clear();
    }
}
