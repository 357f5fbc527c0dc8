//! The trusted part of the prover.
//!
//! An attempt supposes that some constants are a least counterexample to its conjecture, and collects facts
//! that hold under that supposition: instances of definitions, of lemmas, and of the conjecture at smaller
//! arguments. The conjecture becomes a lemma only when an inner solver finds those facts contradictory.

use bough_recursion::{constants_for, guarded_calls};
use bough_term::{ConstructorId, FunctionId, Op, TermId, Terms};
use rustc_hash::FxHashMap;

use super::oracle::Oracle;
use crate::conjecture::Conjecture;
use crate::program::Function;

const CHECK_BUDGET: u64 = 5_000_000;

/// The order in which a counterexample is least.
#[derive(Clone)]
pub(crate) enum Order {
    None,
    /// The variable at this position, by the subterm relation.
    Structural(usize),
    /// The variables at these positions, as arguments of a total function, by its recursion.
    Recursive(FunctionId, Vec<usize>),
}

pub(crate) struct Lemma {
    pub(crate) conjecture: Conjecture,
    /// The order of its proof; none for an assertion.
    pub(crate) order: Option<Order>,
    /// The lemmas in its proof.
    pub(crate) uses: Vec<usize>,
    /// The assertion that it is.
    pub(crate) axiom: Option<TermId>,
}

/// What is known to hold: lemmas, and the assertions that they may use.
#[derive(Default)]
pub(crate) struct Library(Vec<Lemma>);

/// Values for some variables that are below the counterexample's if the guard holds. The others are free.
pub(crate) struct Smaller {
    guard: TermId,
    pub(crate) arguments: Vec<Option<TermId>>,
}

pub(crate) struct Attempt {
    conjecture: Conjecture,
    constants: Vec<TermId>,
    order: Order,
    smaller: Vec<Smaller>,
    /// The terms that are the structural subject or below it, each with the condition for that.
    descendants: FxHashMap<TermId, TermId>,
    /// Each with the lemma that it is an instance of.
    facts: Vec<(TermId, Option<usize>)>,
}

impl Library {
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn get(&self, lemma: usize) -> &Lemma {
        &self.0[lemma]
    }

    pub(crate) fn assume(&mut self, terms: &Terms, axiom: TermId) -> usize {
        let binder = terms.binder(axiom).filter(|_| matches!(terms.op(axiom), Op::Forall(_)));
        let (variables, formula) =
            binder.map_or((Vec::new(), axiom), |(own, body)| (own.to_vec(), body));
        let conjecture = Conjecture { variables, formula, rule: None };
        self.0.push(Lemma { conjecture, order: None, uses: Vec::new(), axiom: Some(axiom) });
        self.0.len() - 1
    }

    /// Makes the attempt's conjecture a lemma, if its facts refute it.
    pub(crate) fn admit(
        &mut self,
        terms: &mut Terms,
        oracle: &mut Oracle,
        attempt: Attempt,
    ) -> Option<usize> {
        let mut formulas: Vec<TermId> = attempt.facts.iter().map(|fact| fact.0).collect();
        formulas.push(attempt.supposition(terms));
        // A free variable would mean that some step took a term from under its binder.
        if formulas.iter().any(|&formula| terms.has_variable(formula))
            || !oracle.refutes(terms, &formulas, CHECK_BUDGET)
        {
            return None;
        }
        let mut uses: Vec<usize> = attempt.facts.iter().filter_map(|fact| fact.1).collect();
        uses.sort_unstable();
        uses.dedup();
        self.0.push(Lemma {
            conjecture: attempt.conjecture,
            order: Some(attempt.order),
            uses,
            axiom: None,
        });
        Some(self.0.len() - 1)
    }

    /// A lemma and all that it rests on, each after those that it uses.
    pub(crate) fn support(&self, lemma: usize) -> Vec<&Lemma> {
        let mut is_used = vec![false; lemma + 1];
        is_used[lemma] = true;
        for at in (0..=lemma).rev() {
            if is_used[at] {
                self.0[at].uses.iter().for_each(|&used| is_used[used] = true);
            }
        }
        self.0.iter().zip(is_used).filter(|entry| entry.1).map(|entry| entry.0).collect()
    }
}

impl Attempt {
    pub(crate) fn new(terms: &mut Terms, conjecture: &Conjecture) -> Self {
        Self {
            constants: constants_for(terms, &conjecture.variables),
            conjecture: conjecture.clone(),
            order: Order::None,
            smaller: Vec::new(),
            descendants: FxHashMap::default(),
            facts: Vec::new(),
        }
    }

    pub(crate) fn conjecture(&self) -> &Conjecture {
        &self.conjecture
    }

    pub(crate) fn constants(&self) -> &[TermId] {
        &self.constants
    }

    pub(crate) fn smaller(&self) -> &[Smaller] {
        &self.smaller
    }

    pub(crate) fn is_descendant(&self, term: TermId) -> bool {
        self.descendants.contains_key(&term)
    }

    /// That the constants are a counterexample.
    pub(crate) fn supposition(&self, terms: &mut Terms) -> TermId {
        let instance =
            terms.instantiate(self.conjecture.formula, &self.conjecture.variables, &self.constants);
        terms.not(instance)
    }

    pub(crate) fn induct_on(&mut self, position: usize) {
        assert!(matches!(self.order, Order::None), "an attempt has one order");
        self.order = Order::Structural(position);
        self.descendants.insert(self.constants[position], TermId::TRUE);
    }

    /// Inducts along a call of a total function whose arguments mention the conjecture's variables. Those that
    /// are arguments themselves follow the recursion. Every other argument must be passed on unchanged, and its
    /// variables stay as they are, so that each smaller instance stands for one of the function's own calls.
    /// Gives the guards of the calls.
    pub(crate) fn induct_along(
        &mut self,
        terms: &mut Terms,
        function: &Function,
        call: TermId,
    ) -> Option<Vec<TermId>> {
        assert!(
            matches!(self.order, Order::None) && function.is_total,
            "an attempt has one order, which is well founded"
        );
        let variables = &self.conjecture.variables;
        if !terms.is_closed_by(call, variables) {
            return None;
        }
        let ground = terms.instantiate(call, variables, &self.constants);
        let definition = terms.definition(function.id)?.clone();
        // These are the very guards under which termination was shown.
        let mut calls = guarded_calls(terms, definition.body, &[function.id])?;
        for part in calls.iter_mut().flat_map(|own| [&mut own.call, &mut own.guard]) {
            *part = terms.instantiate(*part, &definition.parameters, &terms.arg_list(ground));
        }
        let mentioned = terms.free_variables(&[call])?;
        let (mut smaller, mut changed) = (Vec::new(), Vec::new());
        for own in &calls {
            let kept = variables.iter().zip(&self.constants);
            let mut arguments: Vec<_> = kept
                .map(|(variable, &constant)| mentioned.contains(variable).then_some(constant))
                .collect();
            for (&pattern, &argument) in terms.args(call).iter().zip(terms.args(own.call)) {
                if let Some(at) = variables.iter().position(|&variable| variable == pattern)
                    && argument != self.constants[at]
                {
                    arguments[at] = Some(argument);
                    changed.extend((!changed.contains(&at)).then_some(at));
                }
            }
            let values: Vec<TermId> = arguments
                .iter()
                .zip(&self.constants)
                .map(|(new, &old)| new.unwrap_or(old))
                .collect();
            (terms.instantiate(call, variables, &values) == own.call).then_some(())?;
            smaller.push(Smaller { guard: own.guard, arguments });
        }
        (self.order, self.smaller) = (Order::Recursive(function.id, changed), smaller);
        Some(calls.iter().map(|own| own.guard).collect())
    }

    /// The constructor on new constants, which the subject equals if it passes the test.
    pub(crate) fn split(
        &mut self,
        terms: &mut Terms,
        subject: TermId,
        constructor: ConstructorId,
    ) -> TermId {
        let sort = terms.sort(subject);
        let sorts = terms.field_sorts(sort, constructor).to_vec();
        let fields: Vec<TermId> =
            sorts.into_iter().map(|field| terms.fresh_constant("field", field)).collect();
        let (test, pattern) =
            (terms.test(constructor, subject), terms.construct(sort, constructor, &fields));
        let equation = terms.eq(subject, pattern);
        self.facts.push((terms.implies(test, equation), None));
        if let (&Order::Structural(position), Some(&above)) =
            (&self.order, self.descendants.get(&subject))
        {
            let guard = terms.and(&[above, test]);
            for field in fields {
                self.descendants.insert(field, guard);
                if terms.sort(field) == terms.sort(self.constants[position]) {
                    let arguments = (0..self.constants.len())
                        .map(|at| (at == position).then_some(field))
                        .collect();
                    self.smaller.push(Smaller { guard, arguments });
                }
            }
        }
        pattern
    }

    /// Notes the conjecture at one of the smaller arguments, with these values for the free variables.
    pub(crate) fn use_hypothesis(&mut self, terms: &mut Terms, smaller: usize, values: &[TermId]) {
        let Smaller { guard, arguments } = &self.smaller[smaller];
        let values: Vec<TermId> =
            arguments.iter().zip(values).map(|(own, &free)| own.unwrap_or(free)).collect();
        let instance =
            terms.instantiate(self.conjecture.formula, &self.conjecture.variables, &values);
        if !terms.has_variable(instance) {
            self.facts.push((terms.implies(*guard, instance), None));
        }
    }

    /// Notes and gives an instance of a lemma.
    pub(crate) fn use_lemma(
        &mut self,
        terms: &mut Terms,
        library: &Library,
        lemma: usize,
        values: &[TermId],
    ) -> TermId {
        let Conjecture { variables, formula, .. } = &library.0[lemma].conjecture;
        let instance = terms.instantiate(*formula, variables, values);
        if !terms.has_variable(instance) {
            self.facts.push((instance, Some(lemma)));
        }
        instance
    }

    /// Notes the equation of a call, and gives its right-hand side.
    pub(crate) fn unfold(
        &mut self,
        terms: &mut Terms,
        function: &Function,
        call: TermId,
    ) -> TermId {
        debug_assert!(function.is_total && terms.callee(call) == Some(function.id));
        let body = terms.instantiate(function.body, &function.parameters, &terms.arg_list(call));
        if !terms.has_variable(call) {
            self.facts.push((terms.eq(call, body), None));
        }
        body
    }

    pub(crate) fn fact_count(&self) -> usize {
        self.facts.len()
    }

    /// Forgets the facts of a branch that failed.
    pub(crate) fn forget_from(&mut self, count: usize) {
        self.facts.truncate(count);
    }
}
