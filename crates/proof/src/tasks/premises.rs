//! Turns the premises that evidence names into steps.

use bough_check::Literal;
use bough_check::axioms::arrays::ARRAY_EXTENSIONALITY;
use bough_check::axioms::basic::NUMBERING;
use bough_check::axioms::definition;
use bough_check::axioms::quantifiers::{INSTANCE, WITNESS};
use bough_eval::Model;
use bough_recursion::free_calls_in;
use bough_term::{FunctionId, Op, SortId, Substitution, TermId};
use bough_theory::{Premise, Rule};
use rustc_hash::{FxHashMap, FxHashSet};

use super::derive::{Derivation, Method};
use super::runs::RunId;
use super::{Elaborator, Proved, Task};
use crate::steps::{Reason, StepId};

/// The fuel for evaluating a call on values, which is what the search had.
const FUEL: u64 = 2_000_000;

/// The premises that have a step already.
#[derive(Default)]
pub(super) struct Known {
    /// The step for each definition, with its formula.
    definitions: FxHashMap<FunctionId, (StepId, TermId)>,
    /// The step for each conjunct of an assertion, once one is asked for.
    conjuncts: Option<FxHashMap<Literal, StepId>>,
    arbitrary: FxHashMap<SortId, TermId>,
    /// The step that gives the value of a call, with that value, if it has one.
    evaluations: FxHashMap<(RunId, TermId), Option<(StepId, TermId)>>,
    evaluator: Option<Model>,
}

impl Elaborator<'_> {
    /// The steps for some premises, in whose closed terms these are replaced first.
    pub(super) fn premises(
        &mut self,
        premises: &[Premise],
        renaming: &Substitution,
    ) -> Vec<StepId> {
        let mut steps = Vec::new();
        for premise in premises {
            match premise {
                Premise::Assertion(formula) => steps.extend(self.assertion(*formula)),
                Premise::Instances(formula, bindings) => {
                    let values = self.values(bindings, renaming);
                    let free = self.terms.free_variables(&[*formula]).unwrap_or_default();
                    let known = self.values_of(&free, &values);
                    let closed = self.terms.instantiate(*formula, &free, &known);
                    self.add_instances(closed, &values, &mut steps);
                }
                Premise::Witnesses(quantifier, constants) => {
                    steps.extend(self.steps.choose(self.terms, WITNESS, &[*quantifier], constants));
                }
                Premise::Difference(sides, witness) => {
                    steps.extend(self.steps.choose(
                        self.terms,
                        ARRAY_EXTENSIONALITY,
                        sides,
                        &[*witness],
                    ));
                }
                Premise::Numbering(distinct, sample) => {
                    let args = [&[*distinct], self.terms.args(*distinct)].concat();
                    steps.extend(self.steps.choose(self.terms, NUMBERING, &args, &[*sample]));
                }
                Premise::Schema(name, args, chosen) => {
                    let args: Vec<TermId> =
                        args.iter().map(|&arg| self.renamed(arg, renaming)).collect();
                    let chosen: &[TermId] =
                        &chosen.iter().map(|&it| self.renamed(it, renaming)).collect::<Vec<_>>();
                    let axiom = bough_check::axioms::Axiom::all().find(|axiom| axiom.name == *name);
                    steps.extend(
                        axiom.and_then(|it| self.steps.choose(self.terms, it, &args, chosen)),
                    );
                }
                Premise::Valid(rule, formula) => {
                    let formula = self.renamed(*formula, renaming);
                    steps.push(self.by_search(*rule, formula, Vec::new()));
                }
                Premise::Mention(term) => {
                    let term = self.renamed(*term, renaming);
                    let (equation, reason) =
                        (self.terms.eq(term, term), Reason::Congruence(Vec::new(), Vec::new()));
                    steps.push(self.steps.add(self.clause(&[equation]), reason));
                }
                Premise::Meaning(sample, body) => self.give_meaning(*sample, *body),
                // The lemma is proved from it directly.
                Premise::Breaker(_) | Premise::Among { .. } => {}
                Premise::Unfolding(call) => {
                    let call = self.renamed(*call, renaming);
                    steps.extend(self.unfolding(call));
                }
                Premise::Theorem(theorem, bindings) => {
                    let values = self.values(bindings, renaming);
                    steps.push(self.theorem_at(theorem, &values));
                }
                Premise::Consequence(formula, given) => {
                    let (premises, formula) =
                        (self.premises(given, renaming), self.renamed(*formula, renaming));
                    let (run, method, rule) = (RunId::USER, Method::Rewritten, Rule::InductionFact);
                    steps.push(self.later(
                        self.clause(&[formula]),
                        Derivation { run, premises, method, rule },
                    ));
                }
            }
        }
        steps
    }

    pub(super) fn renamed(&mut self, term: TermId, renaming: &Substitution) -> TermId {
        if renaming.is_empty() { term } else { self.terms.replace(term, renaming.clone()) }
    }

    /// A constant that stands for any value of its sort.
    pub(super) fn arbitrary(&mut self, sort: SortId) -> TermId {
        *self
            .premises
            .arbitrary
            .entry(sort)
            .or_insert_with(|| self.terms.fresh_constant("any", sort))
    }

    /// A closed term for each variable that some bindings have.
    fn values(&mut self, bindings: &[(TermId, TermId)], renaming: &Substitution) -> Substitution {
        let mut values = Substitution::default();
        for &(variable, value) in bindings.iter().rev() {
            let value = self.renamed(value, renaming);
            let free = self.terms.free_variables(&[value]).unwrap_or_default();
            let known = self.values_of(&free, &values);
            let closed =
                if free.is_empty() { value } else { self.terms.instantiate(value, &free, &known) };
            values.insert(variable, closed);
        }
        values
    }

    /// The value of each variable, or an arbitrary one where it has none.
    pub(super) fn values_of(&mut self, variables: &[TermId], values: &Substitution) -> Vec<TermId> {
        let value = |it: &TermId| {
            values.get(it).copied().unwrap_or_else(|| self.arbitrary(self.terms.sort(*it)))
        };
        variables.iter().map(value).collect()
    }

    /// Instantiates a formula's outermost quantifier, and those below connectives that have a value.
    fn add_instances(&mut self, formula: TermId, values: &Substitution, steps: &mut Vec<StepId>) {
        let (mut stack, mut seen) = (vec![formula], FxHashSet::default());
        while let Some(part) = stack.pop() {
            if !self.terms.has_quantifier(part) || !seen.insert(part) {
                continue;
            }
            match (self.terms.op(part), self.terms.binder(part)) {
                (Op::Not | Op::And | Op::Or | Op::Ite, _) => stack.extend(self.terms.args(part)),
                (_, Some((variables, body)))
                    if part == formula || variables.iter().any(|it| values.contains_key(it)) =>
                {
                    let variables = variables.to_vec();
                    let chosen = self.values_of(&variables, values);
                    steps.extend(self.steps.axiom(
                        self.terms,
                        INSTANCE,
                        &[&[part], &chosen[..]].concat(),
                    ));
                    if self.terms.has_quantifier(body) {
                        stack.push(self.terms.instantiate(body, &variables, &chosen));
                    }
                }
                _ => {}
            }
        }
    }

    /// The instance of a universal formula that a step proves.
    pub(super) fn instance(
        &mut self,
        (step, formula): (StepId, TermId),
        values: &[TermId],
    ) -> Option<StepId> {
        if values.is_empty() {
            return Some(step);
        }
        let axiom = self.steps.axiom(self.terms, INSTANCE, &[&[formula], values].concat())?;
        let body = *self.steps[axiom].clause.last()?;
        Some(self.steps.resolve(vec![body], vec![step, axiom]))
    }

    /// The step for one of the user's assertions, or for a conjunct of one.
    pub(super) fn assertion(&mut self, formula: TermId) -> Option<StepId> {
        if let Some(&given) = self.runs[RunId::USER].given.get(&formula) {
            return Some(given);
        }
        if self.premises.conjuncts.is_none() {
            self.premises.conjuncts = Some(self.conjuncts());
        }
        self.premises.conjuncts.as_ref()?.get(&Literal::of(self.terms, formula)).copied()
    }

    /// The step for each conjunct of the assertions, at any depth.
    fn conjuncts(&mut self) -> FxHashMap<Literal, StepId> {
        let given = &self.runs[RunId::USER].given;
        let mut stack: Vec<StepId> = self.problem.assertions.iter().map(|it| given[it]).collect();
        let mut steps: FxHashMap<_, _> =
            stack.iter().map(|&it| (self.steps[it].clause[0], it)).collect();
        while let Some(step) = stack.pop() {
            let whole = self.steps[step].clause[0];
            if self.terms.op(whole.atom) != if whole.is_positive { Op::And } else { Op::Or } {
                continue;
            }
            for operand in self.clause(self.terms.args(whole.atom)) {
                let part = operand.signed(whole.is_positive);
                steps.entry(part).or_insert_with(|| {
                    let gate = self.steps.add(vec![!whole, part], Reason::Connective);
                    stack.push(self.steps.resolve(vec![part], vec![step, gate]));
                    stack[stack.len() - 1]
                });
            }
        }
        steps
    }

    /// The equation of a call, as the definition has it.
    pub(super) fn unfolding(&mut self, call: TermId) -> Option<StepId> {
        let function = self.terms.callee(call)?;
        if !self.premises.definitions.contains_key(&function) {
            let formula = definition(self.terms, function)?;
            let step = if self.problem.functions.contains(&function) {
                self.steps.add(self.clause(&[formula]), Reason::Assume)
            } else {
                self.steps.defer(self.clause(&[formula]), Task::Recognised(function))
            };
            self.premises.definitions.insert(function, (step, formula));
        }
        self.instance(self.premises.definitions[&function], &self.terms.arg_list(call))
    }

    /// Proves what a run has made of the equation of a call. It may have evaluated calls on values.
    pub(super) fn prove_unfolding(&mut self, run: RunId, call: TermId, goal: &[Literal]) -> Proved {
        let rule = Rule::RecfunUnfold;
        let equation = self.unfolding(call).ok_or(rule)?;
        let mut premises = vec![equation];
        let simple = self.normalised(run, equation);
        let mut rest: Vec<TermId> = self.steps[simple].clause.iter().map(|it| it.atom).collect();
        let wanted: Vec<TermId> = goal.iter().map(|it| self.simplify(run, it.atom)).collect();
        let mut kept: FxHashSet<TermId> =
            self.terms.subterms(&wanted, |it| self.terms.has_call(it)).into_iter().collect();
        kept.insert(call);
        // A condition comes before its branches, so a call that the evaluator never made is seldom tried.
        while self.terms.meter().poll().is_ok() {
            let parts = self
                .terms
                .subterms(&rest, |it| self.terms.has_call(it) && !self.terms.op(it).is_binder());
            let mut gone = parts.into_iter().filter(|&inner| kept.insert(inner));
            let Some((inner, (step, value))) =
                gone.find_map(|it| Some((it, self.evaluation(run, it)?)))
            else {
                break;
            };
            premises.push(step);
            for part in &mut rest {
                *part = self.terms.replace(*part, Substitution::from_iter([(inner, value)]));
                *part = self.simplify(run, *part);
            }
        }
        let mut derivation = Derivation { run, premises, method: Method::Rewritten, rule };
        self.derive(goal, &derivation).or_else(|_| {
            // A call may have been evaluated in one place and kept in another.
            let calls = self
                .terms
                .subterms(&wanted, |it| self.terms.has_call(it) && !self.terms.op(it).is_binder());
            let values = calls
                .into_iter()
                .filter(|&it| it != call)
                .filter_map(|it| self.evaluation(run, it));
            derivation.premises.extend(values.map(|(step, _)| step));
            self.derive(goal, &derivation)
        })
    }

    /// The step that gives the value of a call on values, with that value.
    fn evaluation(&mut self, run: RunId, call: TermId) -> Option<(StepId, TermId)> {
        self.terms.callee(call)?;
        if let Some(&known) = self.premises.evaluations.get(&(run, call)) {
            return known;
        }
        let mut found = None;
        if free_calls_in(self.terms, self.terms.args(call)).is_empty() {
            let evaluator = self.premises.evaluator.get_or_insert_with(Model::partial);
            evaluator.set_fuel(FUEL);
            let value = evaluator.evaluate(self.terms, call).ok();
            if let Some(value) = value.and_then(|value| self.terms.express(value).ok()) {
                let value = self.simplify(run, value);
                let equation = self.terms.eq(call, value);
                found = Some((
                    self.steps.defer(self.clause(&[equation]), Task::Evaluation(run, call)),
                    value,
                ));
            }
        }
        self.premises.evaluations.insert((run, call), found);
        found
    }
}
