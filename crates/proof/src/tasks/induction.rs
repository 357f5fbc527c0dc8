//! Proves theorems again from the record of their induction.
//!
//! The claims that a theorem needs become one universal formula, and the axiom `induction` gives it a least
//! counterexample. Each recorded case is then refuted by a new search, with its hypotheses taken from that axiom.
//! Where the claims induct on different things, a further variable, the *selector*, says which are meant.

use std::sync::Arc;

use bough_check::Literal;
use bough_check::axioms::quantifiers::INDUCTION;
use bough_check::rules::closes_by_congruence;
use bough_lang_collections::CollectionTerms;
use bough_recursion::constants_for;
use bough_term::{Op, SortId, Substitution, TermId};
use bough_theory::{Descent, Hypothesis, Induction, ProvedCase, Rule, Theorem};
use rustc_hash::FxHashMap;

use super::derive::{Derivation, Method};
use super::measures::Call;
use super::runs::RunId;
use super::{Elaborator, Task};
use crate::steps::{Clause, Reason, StepId};

/// Claims that are proved together, as one formula.
pub(super) struct Group {
    induction: Arc<Induction>,
    claims: Vec<usize>,
    /// The descents of the claims. The selector's value for one is its position here.
    pub(super) descents: Vec<Descent>,
    /// The variables of the induction, and then the selector if there is one.
    pub(super) variables: Vec<TermId>,
    formula: TermId,
}

/// For each claim that has been proved, its group and the step for that group's formula.
#[derive(Default)]
pub(super) struct Proved(FxHashMap<(*const Induction, usize), (Arc<Group>, StepId)>);

/// A recorded case, said of the counterexample that the axiom has chosen.
struct Case<'a> {
    recorded: &'a ProvedCase,
    /// The new term for each constant of the record.
    renaming: Substitution,
    /// The term that each of the new parts abbreviates.
    meanings: Substitution,
    /// Literals of which one holds unless the counterexample is of this case.
    escapes: Clause,
}

impl Group {
    pub(super) fn selector(&self) -> Option<TermId> {
        self.variables.get(self.induction.variables.len()).copied()
    }
}

impl Elaborator<'_> {
    /// The step for an instance of a theorem.
    pub(super) fn theorem_at(&mut self, theorem: &Theorem, values: &Substitution) -> StepId {
        let Induction { variables, claims, .. } = &*theorem.induction;
        let values = self.values_of(variables, values);
        let instance = self.terms.instantiate(claims[theorem.claim].formula, variables, &values);
        let bindings = variables.iter().copied().zip(values).collect();
        self.steps.defer(self.clause(&[instance]), Task::Instance(theorem.clone(), bindings))
    }

    pub(super) fn prove_instance(
        &mut self,
        theorem: &Theorem,
        bindings: &[(TermId, TermId)],
        goal: &[Literal],
    ) -> super::Proved {
        let key = (Arc::as_ptr(&theorem.induction), theorem.claim);
        if !self.inductions.0.contains_key(&key) {
            let group = Arc::new(self.group_for(theorem));
            let step = self.prove_group(&group).ok_or(Rule::InductionScheme)?;
            self.inductions
                .0
                .extend(group.claims.iter().map(|&it| ((key.0, it), (group.clone(), step))));
        }
        let (group, step) = self.inductions.0[&key].clone();
        let values: Vec<TermId> = bindings.iter().map(|pair| pair.1).collect();
        let point = self.point(&group, theorem.claim, &values);
        let instance = self.instance((step, group.formula), &point).ok_or(Rule::InductionScheme)?;
        self.plainly(goal, &[instance]).ok_or(Rule::InductionScheme)
    }

    /// Values for the variables of a group, with that of the selector for one of its claims.
    fn point(&mut self, group: &Group, claim: usize, values: &[TermId]) -> Vec<TermId> {
        let selected = self.selection(group, group.induction.claims[claim].descent);
        values.iter().copied().chain(selected).collect()
    }

    fn selection(&mut self, group: &Group, descent: Descent) -> Option<TermId> {
        group.selector()?;
        let position = group.descents.iter().position(|&it| it == descent)?;
        Some(self.terms.int(position as u64))
    }

    /// A claim with all that it rests on and that is not proved yet.
    fn group_for(&mut self, theorem: &Theorem) -> Group {
        let induction = theorem.induction.clone();
        let (mut claims, mut stack, mut descents) = (Vec::new(), vec![theorem.claim], Vec::new());
        while let Some(claim) = stack.pop() {
            if !claims.contains(&claim)
                && !self.inductions.0.contains_key(&(Arc::as_ptr(&induction), claim))
            {
                claims.push(claim);
                stack.extend(&induction.claims[claim].uses);
                if !descents.contains(&induction.claims[claim].descent) {
                    descents.push(induction.claims[claim].descent);
                }
            }
        }
        let mut variables = induction.variables.clone();
        if descents.len() > 1 {
            variables.push(self.terms.fresh_variable("selector", SortId::INT));
        }
        let mut group = Group { induction, claims, descents, variables, formula: TermId::TRUE };
        let mut parts = Vec::new();
        for &claim in &group.claims {
            let claim = &group.induction.claims[claim];
            parts.push(match group.selector().zip(self.selection(&group, claim.descent)) {
                None => claim.formula,
                Some((selector, value)) => {
                    let is_meant = self.terms.eq(selector, value);
                    self.terms.implies(is_meant, claim.formula)
                }
            });
        }
        let (body, count) = (self.terms.and(&parts), group.variables.len() as u32);
        let args = [&group.variables[..], &[body]].concat();
        group.formula =
            if count == 0 { body } else { self.terms.mk(Op::Forall(count), SortId::BOOL, &args) };
        group
    }

    fn prove_group(&mut self, group: &Group) -> Option<StepId> {
        let constants = constants_for(self.terms, &group.variables);
        let recorded =
            group.induction.cases.iter().filter(|it| group.descents.contains(&it.descent));
        let cases: Vec<Case> = recorded.map(|it| self.restate(group, it, &constants)).collect();
        let mut known = Vec::new();
        let mut below = None;
        if !constants.is_empty() {
            let calls: Vec<Call> = cases.iter().flat_map(|case| self.calls(group, case)).collect();
            let measures = self.measures(group, &constants, calls)?;
            let args = [&[group.formula], &measures[..]].concat();
            let axiom = self.steps.choose(self.terms, INDUCTION, &args, &constants)?;
            let [least, minimal] = [0, 1].map(|half| self.conjunct(axiom, half));
            known.push(least.0);
            below = Some(minimal);
        }
        for case in &cases {
            known.extend(self.prove_case(group, case, below)?);
        }
        if cases.len() > 1 && group.descents.iter().any(|&descent| self.is_on_size(descent)) {
            known.push(self.coverage(&cases));
        }
        let (run, method, rule) = (RunId::USER, Method::Search, Rule::InductionScheme);
        Some(self.later(
            self.clause(&[group.formula]),
            Derivation { run, premises: known, method, rule },
        ))
    }

    /// Whether an induction may be on the size of a container.
    pub(super) fn is_on_size(&self, descent: Descent) -> bool {
        let is_collection =
            |&arg: &TermId| self.terms.collection_kind(self.terms.sort(arg)).is_some();
        match descent {
            Descent::Measure(measure) => matches!(self.terms.op(measure), Op::Theory(_)),
            Descent::Calls(call) => self.terms.args(call).iter().any(is_collection),
            Descent::None | Descent::Subterms(_) => false,
        }
    }

    /// The step for a disjunction which says that products of equal factors are equal. The plain prover would
    /// take them for polynomials.
    fn congruence_of_products(&mut self, fact: TermId) -> Option<StepId> {
        let (Op::Or, literals) = (self.terms.op(fact), self.terms.arg_list(fact)) else {
            return None;
        };
        let (products, clause) =
            (self.terms.args(*literals.last()?).to_vec(), self.clause(&literals));
        let holds = products.iter().all(|&it| self.terms.op(it) == Op::Mul)
            && closes_by_congruence(self.terms, &clause, [].into_iter(), &products);
        holds.then(|| self.steps.add(clause, Reason::Congruence(Vec::new(), products)))
    }

    /// The step that the counterexample is of some case. Rewriting would hide that from a search for the claims.
    fn coverage(&mut self, cases: &[Case]) -> StepId {
        let mut conditions = Vec::new();
        for case in cases {
            let escapes = self.spelled_out(case, &case.escapes);
            let all: Vec<TermId> =
                escapes.into_iter().map(|it| (!it).formula(self.terms)).collect();
            conditions.push(self.terms.and(&all));
        }
        let some = self.terms.or(&conditions);
        self.by_search(Rule::InductionScheme, some, Vec::new())
    }

    /// The step for a conjunct of a step's one formula, with that conjunct.
    fn conjunct(&mut self, step: StepId, position: usize) -> (StepId, TermId) {
        let whole = self.steps[step].clause[0];
        let part = self.terms.arg(whole.atom, position);
        let literal = Literal::of(self.terms, part);
        let gate = self.steps.add(vec![!whole, literal], Reason::Connective);
        (self.steps.resolve(vec![literal], vec![step, gate]), part)
    }

    fn restate<'r>(
        &mut self,
        group: &Group,
        recorded: &'r ProvedCase,
        constants: &[TermId],
    ) -> Case<'r> {
        let (mut renaming, mut meanings) = (Substitution::default(), Substitution::default());
        let is_part = |value: &TermId| recorded.parts.iter().any(|part| part.0 == *value);
        let mut patterns = Vec::new();
        for (value, &constant) in recorded.values.iter().zip(constants) {
            if (self.terms.is_free_constant(*value) || group.variables.contains(value))
                && !is_part(value)
            {
                renaming.insert(*value, constant);
            } else {
                patterns.push((constant, *value));
            }
        }
        for &(part, meaning) in &recorded.parts {
            let meaning = self.terms.instantiate(meaning, &group.variables, constants);
            let meaning = self.renamed(meaning, &renaming);
            let (meaning, new) = (
                self.renamed(meaning, &meanings),
                self.terms.fresh_constant("part", self.terms.sort(part)),
            );
            if let Op::Apply(function) = self.terms.op(new) {
                self.steps.abbreviate(function, Vec::new(), meaning);
            }
            renaming.insert(part, new);
            meanings.insert(new, meaning);
        }
        // A constant that is chosen for the counterexample must be newer than it.
        for premise in &recorded.premises {
            if let bough_theory::Premise::Schema(_, _, chosen) = premise {
                renaming.extend(chosen.iter().copied().zip(constants_for(self.terms, chosen)));
            }
        }
        let mut conditions = vec![self.renamed(recorded.condition, &renaming)];
        for (constant, pattern) in patterns {
            let pattern = self.renamed(pattern, &renaming);
            conditions.push(self.terms.eq(constant, pattern));
        }
        if let Some(value) = self.selection(group, recorded.descent) {
            conditions.push(self.terms.eq(constants[constants.len() - 1], value));
        }
        conditions.retain(|&condition| condition != TermId::TRUE);
        let escapes = self.clause(&conditions).into_iter().map(|literal| !literal).collect();
        Case { recorded, renaming, meanings, escapes }
    }

    /// A clause about a case, with its parts written out.
    fn spelled_out(&mut self, case: &Case, clause: &[Literal]) -> Clause {
        let spell = |literal: &Literal| {
            let atom = self.renamed(literal.atom, &case.meanings);
            Literal::of(self.terms, atom).signed(literal.is_positive)
        };
        clause.iter().map(spell).collect()
    }

    /// A step about a case that is derived with its parts written out, if it comes to be used.
    fn by_meanings(
        &mut self,
        case: &Case,
        clause: Clause,
        premises: Vec<StepId>,
        rule: Rule,
    ) -> StepId {
        let spelled = self.spelled_out(case, &clause);
        // That the rest of a container is smaller takes the theory of that container.
        let method =
            if self.is_on_size(case.recorded.descent) { Method::Search } else { Method::Plain };
        let step = self.later(spelled, Derivation { run: RunId::USER, premises, method, rule });
        self.steps.add(clause, Reason::Same(step))
    }

    /// The literals of which one holds unless a hypothesis applies, and the point that it is at, spelled out.
    fn call(&mut self, group: &Group, case: &Case, hypothesis: &Hypothesis) -> Call {
        let guard = self.renamed(hypothesis.guard, &case.renaming);
        let escapes = [&case.escapes[..], &[!Literal::of(self.terms, guard)]].concat();
        let mut values = Vec::new();
        for &value in &hypothesis.values {
            let value = self.renamed(value, &case.renaming);
            values.push(self.renamed(value, &case.meanings));
        }
        Call {
            escapes: self.spelled_out(case, &escapes),
            point: self.point(group, hypothesis.claim, &values),
        }
    }

    /// The calls that the order must go down along. Only a function's own recursion needs them listed.
    fn calls(&mut self, group: &Group, case: &Case) -> Vec<Call> {
        if !matches!(case.recorded.descent, Descent::Calls(_)) {
            return Vec::new();
        }
        let own = case.recorded.hypotheses.iter().filter(|it| group.claims.contains(&it.claim));
        own.map(|hypothesis| self.call(group, case, hypothesis)).collect()
    }

    /// For each claim of a case, the step that it holds there, with the parts written out. `below` says that the
    /// group's formula holds below the counterexample.
    fn prove_case(
        &mut self,
        group: &Group,
        case: &Case,
        below: Option<(StepId, TermId)>,
    ) -> Option<Vec<StepId>> {
        let Induction { variables, claims, .. } = &*group.induction;
        let recorded = case.recorded;
        let mut premises = self.premises(&recorded.premises, &case.renaming);
        for &fact in &recorded.facts {
            let fact = self.renamed(fact, &case.renaming);
            if let Some(step) = self.congruence_of_products(fact) {
                premises.push(step);
                continue;
            }
            premises.push(self.by_meanings(
                case,
                self.clause(&[fact]),
                Vec::new(),
                Rule::InductionFact,
            ));
        }
        let is_used = |claim| group.claims.iter().any(|&own| claims[own].uses.contains(&claim));
        for hypothesis in recorded.hypotheses.iter().filter(|it| is_used(it.claim)) {
            let values: Vec<_> =
                hypothesis.values.iter().map(|&it| self.renamed(it, &case.renaming)).collect();
            if !group.claims.contains(&hypothesis.claim) {
                let theorem =
                    Theorem { induction: group.induction.clone(), claim: hypothesis.claim };
                premises.push(
                    self.theorem_at(&theorem, &variables.iter().copied().zip(values).collect()),
                );
                continue;
            }
            let instance =
                self.terms.instantiate(claims[hypothesis.claim].formula, variables, &values);
            let guard = self.renamed(hypothesis.guard, &case.renaming);
            let mut clause = case.escapes.clone();
            clause.extend([!Literal::of(self.terms, guard), Literal::of(self.terms, instance)]);
            clause.retain(|&literal| literal != !Literal::TRUE);
            let point = self.call(group, case, hypothesis).point;
            let minimality = self.instance(below?, &point)?;
            premises.push(self.by_meanings(case, clause, vec![minimality], Rule::InductionOrder));
        }
        let run = self.start_run(RunId::USER, &premises)?;
        let values: Vec<_> =
            recorded.values.iter().map(|&it| self.renamed(it, &case.renaming)).collect();
        let mut proved = Vec::new();
        for claim in
            group.claims.iter().map(|&it| &claims[it]).filter(|it| it.descent == recorded.descent)
        {
            let instance = self.terms.instantiate(claim.formula, variables, &values);
            let goal = [&case.escapes[..], &self.clause(&[instance])].concat();
            let reason = match self.search(run, &goal) {
                Some(step) => Reason::Same(step),
                None => self.trust(Rule::InductionCase, &goal),
            };
            let spelled = self.spelled_out(case, &goal);
            proved.push(self.steps.add(spelled, reason));
        }
        Some(proved)
    }
}
