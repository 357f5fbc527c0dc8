//! Induction by a least counterexample, for a proof search that chooses its cases as it goes.
//!
//! An attempt supposes that some constants are a least counterexample to its conjecture, and collects facts
//! that hold under that supposition: instances of definitions, of lemmas, and of the conjecture at smaller
//! arguments. The conjecture becomes a lemma only when an inner solver finds those facts contradictory.

use std::sync::Arc;

use super::record::selections;
use bough_recursion::GuardedCall;
use bough_term::{ConstructorId, FunctionId, Op, SortId, TermId, TermList, Terms};
use bough_theory::{Descent, Hypothesis, Induction, Premise, ProvedCase, ProvedClaim, Theorem};
use rustc_hash::FxHashMap;

use super::cases::open;
use super::{Oracle, Smaller, Step, Termination, calls_made};

const CHECK_BUDGET: u64 = 5_000_000;

/// A formula that is said to hold for all values of its variables.
#[derive(Clone, Debug)]
pub struct Conjecture {
    /// The variables.
    pub variables: Vec<TermId>,
    /// The formula.
    pub formula: TermId,
    /// The sides of an equation that is meant for rewriting from left to right. This is only a hint.
    pub rule: Option<(TermId, TermId)>,
}

/// The order in which a counterexample is least.
#[derive(Clone)]
pub enum Order {
    /// No induction.
    None,
    /// The variable at this position, by the subterm relation.
    Structural(usize),
    /// The variables at these positions, as arguments of a total function, by its recursion.
    Recursive(FunctionId, Vec<usize>),
    /// The value of this integer term over the variables, which falls only from a value that is not negative.
    Measured(TermId),
}

/// A conjecture that is known to hold.
pub struct Lemma {
    /// What it says.
    pub conjecture: Conjecture,
    /// The order of its proof; none for an assertion.
    pub order: Option<Order>,
    /// The lemmas in its proof.
    uses: Vec<usize>,
    /// The assertion that it is.
    pub axiom: Option<TermId>,
    /// The attempt that proved it.
    attempt: Option<Attempt>,
}

/// What is known to hold: lemmas, and the assertions that they may use.
#[derive(Default)]
pub struct Library(Vec<Lemma>);

/// One try at proving a conjecture.
pub struct Attempt {
    conjecture: Conjecture,
    step: Step,
    order: Order,
    /// The terms that are the structural subject or below it, each with the condition for that.
    descendants: FxHashMap<TermId, TermId>,
    facts: Vec<Fact>,
}

struct Fact {
    formula: TermId,
    source: Source,
}

/// Why a fact holds.
enum Source {
    /// It takes this term apart into the constants of this pattern.
    Split(TermId, TermId),
    /// It is the hypothesis at this smaller point, with these values for the free variables.
    Hypothesis(usize, TermList),
    /// It is the lemma at this position, at these values.
    Lemma(usize, TermList),
    /// It is the equation of this call.
    Unfolding(TermId),
    /// It holds by congruence.
    Congruence,
}

impl Library {
    /// The lemmas, each after those that it uses.
    pub fn lemmas(&self) -> &[Lemma] {
        &self.0
    }

    /// Takes a closed assertion as a lemma, and gives its position.
    pub fn assume(&mut self, terms: &Terms, axiom: TermId) -> usize {
        let (variables, formula) = match (terms.op(axiom), terms.binder(axiom)) {
            (Op::Forall(_), Some((bound, body))) => (bound.to_vec(), body),
            _ => (Vec::new(), axiom),
        };
        let conjecture = Conjecture { variables, formula, rule: None };
        self.0.push(Lemma {
            conjecture,
            order: None,
            uses: Vec::new(),
            axiom: Some(axiom),
            attempt: None,
        });
        self.0.len() - 1
    }

    /// Makes the attempt's conjecture a lemma, if its facts refute it.
    pub fn admit(
        &mut self,
        terms: &mut Terms,
        oracle: &mut Oracle,
        attempt: Attempt,
    ) -> Option<usize> {
        let mut formulas = attempt.facts();
        formulas.push(attempt.supposition(terms));
        // A free variable would mean that some step took a term from under its binder.
        if formulas.iter().any(|&formula| terms.has_variable(formula))
            || !oracle.refutes(terms, &formulas, CHECK_BUDGET)
        {
            return None;
        }
        let used =
            |fact: &Fact| if let Source::Lemma(at, _) = fact.source { Some(at) } else { None };
        let mut uses: Vec<usize> = attempt.facts.iter().filter_map(used).collect();
        uses.sort_unstable();
        uses.dedup();
        let (conjecture, order) = (attempt.conjecture.clone(), Some(attempt.order.clone()));
        self.0.push(Lemma { conjecture, order, uses, axiom: None, attempt: Some(attempt) });
        Some(self.0.len() - 1)
    }

    /// A lemma and all that it rests on, each after those that it uses.
    pub fn support(&self, lemma: usize) -> Vec<&Lemma> {
        let mut is_used = vec![false; lemma + 1];
        is_used[lemma] = true;
        for at in (0..=lemma).rev() {
            if is_used[at] {
                self.0[at].uses.iter().for_each(|&used| is_used[used] = true);
            }
        }
        (0..=lemma).filter(|&at| is_used[at]).map(|at| &self.0[at]).collect()
    }

    /// The record of a proved lemma, for a proof. `justify` says why an axiom holds.
    pub fn theorem(
        &self,
        terms: &mut Terms,
        lemma: usize,
        justify: impl Fn(TermId) -> Premise,
    ) -> Option<Theorem> {
        let mut theorems: Vec<Option<Theorem>> = Vec::new();
        for Lemma { attempt, .. } in &self.0[..=lemma] {
            let instance = |at: usize, values: &[TermId]| {
                let Lemma { conjecture, axiom, .. } = &self.0[at];
                let bindings = conjecture.variables.iter().copied().zip(values.iter().copied());
                match (&theorems[at], *axiom) {
                    (Some(theorem), _) => {
                        vec![Premise::Theorem(theorem.clone(), bindings.collect())]
                    }
                    (None, Some(axiom)) => {
                        vec![justify(axiom), Premise::Instances(axiom, bindings.collect())]
                    }
                    (None, None) => Vec::new(),
                }
            };
            theorems.push(attempt.as_ref().map(|attempt| attempt.record(terms, instance)));
        }
        theorems.pop()?
    }
}

impl Attempt {
    /// An attempt with no order and no facts yet.
    pub fn new(terms: &mut Terms, conjecture: &Conjecture) -> Self {
        let step = Step::new(terms, conjecture.formula, &conjecture.variables);
        let (descendants, facts) = Default::default();
        Self { conjecture: conjecture.clone(), step, order: Order::None, descendants, facts }
    }

    fn record(
        &self,
        terms: &mut Terms,
        instance: impl Fn(usize, &[TermId]) -> Vec<Premise>,
    ) -> Theorem {
        let descent = if let Order::None = self.order { Descent::None } else { self.step.descent };
        let (values, condition) = (self.step.values.clone(), TermId::TRUE);
        let (parts, facts, hypotheses, premises) = Default::default();
        let mut case =
            ProvedCase { descent, values, parts, condition, facts, hypotheses, premises };
        let mut seen = rustc_hash::FxHashSet::default();
        for Fact { formula, source } in self.facts.iter().filter(|fact| seen.insert(fact.formula)) {
            match source {
                Source::Split(term, pattern) => {
                    case.parts.extend(selections(terms, *pattern, *term));
                    case.facts.push(*formula);
                }
                Source::Hypothesis(smaller, free) => {
                    let smaller = &self.step.smaller[*smaller];
                    let (guard, values) = (smaller.guard, smaller.values(free));
                    case.hypotheses.push(Hypothesis { claim: 0, guard, values });
                }
                Source::Lemma(lemma, values) => {
                    case.premises.push(Premise::Consequence(*formula, instance(*lemma, values)));
                }
                Source::Congruence => case.facts.push(*formula),
                Source::Unfolding(call) => {
                    let unfolding = vec![Premise::Unfolding(*call)];
                    case.premises.push(Premise::Consequence(*formula, unfolding));
                }
            }
        }
        let Conjecture { variables, formula, .. } = self.conjecture.clone();
        let claims = vec![ProvedClaim { formula, descent, uses: vec![0] }];
        Theorem {
            induction: Arc::new(Induction { variables, claims, cases: vec![case] }),
            claim: 0,
        }
    }

    /// What it is to prove.
    pub fn conjecture(&self) -> &Conjecture {
        &self.conjecture
    }

    /// The constant for each variable.
    pub fn counterexample(&self) -> &[TermId] {
        &self.step.values
    }

    /// How many points are known to be below the counterexample.
    pub fn smaller_count(&self) -> usize {
        self.step.smaller.len()
    }

    /// The conjecture at one of those points, without its guard, over the variables that are free there.
    /// This is a pattern to match; only [`Self::use_hypothesis`] makes a fact of it.
    pub fn pattern(&self, terms: &mut Terms, smaller: usize) -> TermId {
        let arguments = self.step.smaller[smaller].arguments.iter().zip(&self.step.variables);
        let values: Vec<TermId> = arguments.map(|(fixed, &free)| fixed.unwrap_or(free)).collect();
        terms.instantiate(self.conjecture.formula, &self.step.variables, &values)
    }

    /// Whether a term is the subject of a structural induction, or a part that splits have made of it.
    pub fn is_descendant(&self, term: TermId) -> bool {
        self.descendants.contains_key(&term)
    }

    /// That the constants are a counterexample.
    pub fn supposition(&self, terms: &mut Terms) -> TermId {
        let instance = self.step.at(terms, self.conjecture.formula);
        terms.not(instance)
    }

    /// Inducts on the structure of the variable at this position.
    pub fn induct_on(&mut self, position: usize) {
        assert!(matches!(self.order, Order::None), "an attempt has one order");
        self.order = Order::Structural(position);
        self.step.descent = Descent::Subterms(self.step.variables[position]);
        self.descendants.insert(self.step.values[position], TermId::TRUE);
    }

    /// Inducts along a call whose arguments mention the conjecture's variables. Those that are arguments
    /// themselves follow the recursion. Every other argument must be passed on unchanged, and its variables
    /// stay as they are, so that each smaller instance stands for one of the function's own calls.
    /// Gives the guards of the calls.
    pub fn induct_along(
        &mut self,
        terms: &mut Terms,
        termination: &Termination,
        call: TermId,
    ) -> Option<Vec<TermId>> {
        let ground = self.step.at(terms, call);
        let mut calls = termination.calls_below(terms, ground)?;
        calls.retain(|made| terms.op(made.call) == terms.op(call));
        let (smaller, changed) = self.follow(terms, call, &calls)?;
        (self.order, self.step.smaller) = (Order::Recursive(terms.callee(call)?, changed), smaller);
        self.step.descent = Descent::Calls(call);
        Some(calls.iter().map(|made| made.guard).collect())
    }

    /// Inducts along a call in the same way, where its function is not shown to terminate. Each hypothesis has the
    /// further guard that `measure`, an integer term over the call's variables, falls there from a value that is
    /// not negative. That alone makes the order well-founded. Gives the guards of the calls, without that part.
    pub fn induct_by_measure(
        &mut self,
        terms: &mut Terms,
        measure: TermId,
        call: TermId,
    ) -> Option<Vec<TermId>> {
        let (ground, function) = (self.step.at(terms, call), terms.callee(call)?);
        let calls = calls_made(terms, ground, &[function])?;
        let (mut smaller, _) = self.follow(terms, call, &calls)?;
        // A hypothesis leaves free the variables that the call lacks, so the measure must lack them too.
        let is_fixed = terms.is_closed_by(measure, &terms.free_variables(&[call])?);
        let is_local = self.step.constants.iter().any(|&it| terms.occurs(it, measure));
        if !is_fixed || is_local || terms.sort(measure) != SortId::INT {
            return None;
        }
        let (least, zero) = (self.step.at(terms, measure), terms.int(0));
        for point in &mut smaller {
            let values = point.values(&self.step.values);
            let there = terms.instantiate(measure, &self.step.variables, &values);
            let conditions = [point.guard, terms.le(zero, least), terms.lt(there, least)];
            point.guard = terms.and(&conditions);
        }
        (self.order, self.step.smaller) = (Order::Measured(measure), smaller);
        self.step.descent = Descent::Measure(measure);
        Some(calls.iter().map(|made| made.guard).collect())
    }

    /// The points at which a call over the variables is one of these, and the positions of the variables that change.
    fn follow(
        &self,
        terms: &mut Terms,
        call: TermId,
        calls: &[GuardedCall],
    ) -> Option<(Vec<Smaller>, Vec<usize>)> {
        assert!(matches!(self.order, Order::None), "an attempt has one order");
        let Step { subject, variables, values: constants, .. } = &self.step;
        if !terms.is_closed_by(call, variables) {
            return None;
        }
        let mentioned = terms.free_variables(&[call])?;
        let (mut smaller, mut changed) = (Vec::new(), Vec::new());
        for made in calls {
            let mut values = constants.clone();
            for (&pattern, &argument) in terms.args(call).iter().zip(terms.args(made.call)) {
                if let Some(at) = variables.iter().position(|&variable| variable == pattern)
                    && argument != constants[at]
                {
                    values[at] = argument;
                    if !changed.contains(&at) {
                        changed.push(at);
                    }
                }
            }
            if terms.instantiate(call, variables, &values) != made.call {
                return None;
            }
            let fixed = |(variable, value)| mentioned.contains(variable).then_some(value);
            let arguments = variables.iter().zip(values).map(fixed).collect();
            smaller.push(Smaller { subject: *subject, guard: made.guard, arguments });
        }
        Some((smaller, changed))
    }

    /// The constructor on new constants, which the term equals if it passes the test.
    pub fn split(&mut self, terms: &mut Terms, term: TermId, constructor: ConstructorId) -> TermId {
        let mut fields = Vec::new();
        let pattern = open(terms, &[], terms.sort(term), constructor, 0, &mut fields);
        let (test, equation) = (terms.test(constructor, term), terms.eq(term, pattern));
        self.facts.push(Fact {
            formula: terms.implies(test, equation),
            source: Source::Split(term, pattern),
        });
        if let (&Order::Structural(position), Some(&above)) =
            (&self.order, self.descendants.get(&term))
        {
            let (guard, variable) = (terms.and(&[above, test]), self.step.variables[position]);
            for field in fields {
                self.descendants.insert(field, guard);
                if terms.sort(field) == terms.sort(variable) {
                    self.step.descend(self.step.subject, guard, &[variable], &[field]);
                }
            }
        }
        pattern
    }

    /// Notes the conjecture at one of the smaller points, with these values for the free variables.
    pub fn use_hypothesis(&mut self, terms: &mut Terms, smaller: usize, values: &[TermId]) {
        let point = &self.step.smaller[smaller];
        if let Some(formula) = self.step.instance(terms, self.conjecture.formula, point, values) {
            self.facts.push(Fact { formula, source: Source::Hypothesis(smaller, values.into()) });
        }
    }

    /// Notes and gives an instance of a lemma.
    pub fn use_lemma(
        &mut self,
        terms: &mut Terms,
        library: &Library,
        lemma: usize,
        values: &[TermId],
    ) -> TermId {
        let Conjecture { variables, formula, .. } = &library.0[lemma].conjecture;
        let formula = terms.instantiate(*formula, variables, values);
        if !terms.has_variable(formula) {
            self.facts.push(Fact { formula, source: Source::Lemma(lemma, values.into()) });
        }
        formula
    }

    /// Notes the equation of a call, and gives its right-hand side. `body` is trusted to be a normal form of
    /// the function's body, over the parameters of its definition.
    pub fn unfold(&mut self, terms: &mut Terms, call: TermId, body: TermId) -> Option<TermId> {
        let parameters = terms.definition(terms.callee(call)?)?.parameters.clone();
        let body = terms.instantiate(body, &parameters, &terms.arg_list(call));
        if !terms.has_variable(call) {
            self.facts
                .push(Fact { formula: terms.eq(call, body), source: Source::Unfolding(call) });
        }
        Some(body)
    }

    /// Notes that a term keeps its value if these are equal to its arguments. A product needs that said, since the
    /// solver multiplies it out before it could see the congruence.
    pub fn replace_arguments(&mut self, terms: &mut Terms, term: TermId, args: &[TermId]) {
        if terms.op(term) != Op::Mul || terms.args(term).len() != args.len() {
            return;
        }
        let pairs = terms.arg_list(term).into_iter().zip(args).filter(|pair| pair.0 != *pair.1);
        let mut literals: Vec<TermId> = pairs.map(|(old, &new)| terms.neq(old, new)).collect();
        let changed = terms.with_args(term, args);
        literals.push(terms.eq(term, changed));
        let formula = terms.or(&literals);
        if literals.len() > 1 && !terms.has_variable(formula) {
            self.facts.push(Fact { formula, source: Source::Congruence });
        }
    }

    /// The facts so far, without the supposition.
    pub fn facts(&self) -> Vec<TermId> {
        self.facts.iter().map(|fact| fact.formula).collect()
    }

    /// How many facts it has, as a mark for [`Self::forget_from`].
    pub fn fact_count(&self) -> usize {
        self.facts.len()
    }

    /// Forgets the facts of a branch that failed.
    pub fn forget_from(&mut self, count: usize) {
        self.facts.truncate(count);
    }
}
