//! A model: tables for the symbols and for the values that the standard leaves unspecified.

use std::sync::Arc;

use bough_term::{FunctionId, Op, SortId, TermId, Terms};
use rustc_hash::FxHashMap;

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
#[derive(Clone)]
pub struct Model {
    pub(crate) table: FxHashMap<TermId, TermId>,
    /// The keys of each function that has arguments, in order of entry.
    rows: FxHashMap<FunctionId, Vec<TermId>>,
    /// Constants that stand for a term.
    pub(crate) solved: FxHashMap<TermId, TermId>,
    pub(crate) witnesses: FxHashMap<TermId, Vec<TermId>>,
    pub(crate) is_partial: bool,
    /// If set, a missing entry means one of the first few values of its sort, picked by this.
    pub(crate) scramble: Option<u64>,
    pub(crate) fuel: u64,
    /// Values of closed terms, calls on values among them.
    pub(crate) known: FxHashMap<TermId, TermId>,
    pub(crate) programs: FxHashMap<FunctionId, Arc<Program>>,
    pub(crate) quantifier_depth: u32,
}

impl Default for Model {
    fn default() -> Self {
        Self {
            table: FxHashMap::default(),
            rows: FxHashMap::default(),
            solved: FxHashMap::default(),
            witnesses: FxHashMap::default(),
            is_partial: false,
            scramble: None,
            fuel: Self::FULL_FUEL,
            known: FxHashMap::default(),
            programs: FxHashMap::default(),
            quantifier_depth: 0,
        }
    }
}

impl Model {
    /// The steps that an outermost call may take, unless [`Model::set_fuel`] says otherwise.
    pub const FULL_FUEL: u64 = 50_000_000;

    /// A model with no entries and no defaults: what it evaluates is the same in all models.
    pub fn partial() -> Self {
        Self { is_partial: true, ..Self::default() }
    }

    /// A model that gives every symbol some small meaning, which varies with the seed.
    pub fn arbitrary(seed: u64) -> Self {
        Self { scramble: Some(seed), ..Self::default() }
    }

    /// The applications of a function to values that have an entry, in order of entry.
    pub fn rows(&self, function: FunctionId) -> &[TermId] {
        self.rows.get(&function).map_or(&[], Vec::as_slice)
    }

    /// Sets the steps that an outermost call may take.
    pub fn set_fuel(&mut self, fuel: u64) {
        self.fuel = fuel;
    }

    /// Gives an application to values, or a constant, a value.
    pub fn set(&mut self, terms: &Terms, application: TermId, value: TermId) {
        debug_assert!(terms.is_value(value) && terms.sort(value) == terms.sort(application));
        if self.table.insert(application, value).is_none()
            && let Op::Apply(function) = terms.op(application)
            && !terms.args(application).is_empty()
        {
            self.rows.entry(function).or_default().push(application);
        }
        self.forget();
    }

    /// The table's entry for an application to values.
    pub fn entry(&self, application: TermId) -> Option<TermId> {
        self.table.get(&application).copied()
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

    pub(crate) fn forget(&mut self) {
        if !self.known.is_empty() {
            self.known.clear();
        }
    }

    /// What a declared function is in this model: its parameters, and a body that mentions no other
    /// declared symbol.
    pub fn interpretation(
        &mut self,
        terms: &mut Terms,
        function: FunctionId,
    ) -> Result<(Vec<TermId>, TermId), Stuck> {
        let (domain, range) =
            (terms.function(function).domain.clone(), terms.function(function).range);
        if domain.is_empty() {
            let constant = terms.apply(function, &[]);
            return Ok((Vec::new(), self.evaluate(terms, constant)?));
        }
        let name = |(at, &sort)| terms.fresh_variable(&format!("x!{at}"), sort);
        let parameters: Vec<TermId> = domain.iter().enumerate().map(name).collect();
        let default = terms.default_value(range);
        let mut body = default;
        for &row in self
            .rows
            .get(&function)
            .into_iter()
            .flatten()
            .rev()
            .filter(|row| self.table[row] != default)
        {
            let pairs = parameters.iter().zip(terms.arg_list(row));
            let tests: Vec<TermId> = pairs
                .map(|(&parameter, value)| terms.mk(Op::Eq, SortId::BOOL, &[parameter, value]))
                .collect();
            let condition = terms.and(&tests);
            body = terms.ite(condition, self.table[&row], body);
        }
        Ok((parameters, body))
    }
}
