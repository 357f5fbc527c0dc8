//! Model-based quantifier instantiation (MBQI): checks a universal claim in a candidate model, completely
//! (Ge and de Moura, CAV 2009).
//!
//! Every symbol is replaced by its meaning, and an inner solver looks for values of the variables that
//! make the claim false. An uninterpreted sort has just the elements that the model mentions, unless a
//! container holds it: containers are evaluated as if it were infinite, so then it is.

use bough_term::{Op, SortId, SortKind, Substitution, TermId, TermList, Terms};
use bough_theory::{Answer, Context, Model};
use rustc_hash::FxHashMap;

use crate::axiom::claim_of;

pub(crate) enum Verdict {
    /// These formulas, which say that there is a counterexample, were refuted.
    Holds([TermId; 2]),
    /// Values for the variables.
    Fails(Vec<TermId>),
    Unknown,
}

pub(crate) struct Checker {
    /// The elements of each uninterpreted sort that is finite in this model.
    universes: FxHashMap<SortId, Vec<TermId>>,
    /// For each value, the youngest relevant term that has it.
    pub(crate) names: Substitution,
    interpreted: Substitution,
}

impl Checker {
    pub(crate) fn new(
        cx: &mut Context,
        model: &Model,
        quantifiers: &[TermId],
        generation: impl Fn(TermId) -> u32,
    ) -> Self {
        let egraph = cx.egraph();
        let mut named: Vec<(TermId, TermId)> = egraph
            .nodes()
            .filter_map(|node| Some((cx.candidate_value(node)?, egraph.term(node))))
            .collect();
        named.retain(|entry| cx.is_relevant(entry.1) && cx.terms.sort(entry.1) != SortId::BOOL);
        let roots: Vec<TermId> = named
            .iter()
            .map(|entry| entry.0)
            .chain(quantifiers.iter().copied())
            .chain(model.table_terms(cx.terms))
            .collect();

        named.retain(|entry| !cx.terms.has_auxiliary(entry.1));
        named.sort_by_key(|entry| std::cmp::Reverse((generation(entry.1), entry.1)));
        let terms = &mut *cx.terms;
        // Inside another check, the claims themselves mention elements.
        named.extend(
            terms
                .subterms(quantifiers, |_| true)
                .into_iter()
                .filter(|&part| matches!(terms.op(part), Op::Element(_)))
                .map(|element| (element, element)),
        );
        let parts = terms.subterms(&roots, |_| true);
        let _ = terms.meter().spend(parts.len() as u64);
        let contained = terms.sorts_within(terms.theory_sorts());
        let mut universes: FxHashMap<SortId, Vec<TermId>> = FxHashMap::default();
        for part in parts {
            let sort = terms.sort(part);
            if matches!(terms.sort_kind(sort), SortKind::Declared(_))
                && !contained.contains(&sort)
                && !terms.cardinality(sort).is_finite()
            {
                let universe =
                    universes.entry(sort).or_insert_with(|| vec![terms.default_value(sort)]);
                if terms.is_value(part) && part != universe[0] {
                    universe.push(part);
                }
            }
        }
        Self { universes, names: named.into_iter().collect(), interpreted: Substitution::default() }
    }

    pub(crate) fn check(
        &mut self,
        cx: &mut Context,
        model: &mut Model,
        quantifier: TermId,
        budget: u64,
    ) -> Verdict {
        let mut solver = cx.inner_solver();
        let terms = &mut *cx.terms;
        let (variables, claim) = claim_of(terms, quantifier);
        let Some(claim) = self.interpret(terms, model, claim) else { return Verdict::Unknown };
        let constants: Vec<TermId> = variables
            .iter()
            .map(|&variable| terms.fresh_constant("counterexample", terms.sort(variable)))
            .collect();
        let instance = terms.instantiate(claim, &variables, &constants);
        let counterexample = [terms.not(instance), self.in_universe(terms, &constants)];
        for formula in counterexample {
            solver.assert(terms, formula);
        }
        match solver.check(terms, &[], budget) {
            Answer::Unsat => Verdict::Holds(counterexample),
            Answer::Unknown(_) => Verdict::Unknown,
            Answer::Sat => constants
                .iter()
                .map(|&constant| solver.model()?.evaluate(terms, constant).ok())
                .collect::<Option<_>>()
                .map_or(Verdict::Unknown, Verdict::Fails),
        }
    }

    fn in_universe(&self, terms: &mut Terms, subjects: &[TermId]) -> TermId {
        let mut conditions = Vec::new();
        for &subject in subjects {
            if let Some(universe) = self.universes.get(&terms.sort(subject)) {
                let cases: Vec<TermId> =
                    universe.iter().map(|&element| terms.eq(subject, element)).collect();
                conditions.push(terms.or(&cases));
            }
        }
        terms.and(&conditions)
    }

    /// The term with no free symbol but recursive functions, and inner quantifiers kept to the universes.
    fn interpret(&mut self, terms: &mut Terms, model: &mut Model, root: TermId) -> Option<TermId> {
        for part in terms.subterms(&[root], |part| !self.interpreted.contains_key(&part)) {
            terms.meter().spend(4).ok()?;
            let args: TermList = terms.args(part).iter().map(|arg| self.interpreted[arg]).collect();
            let is_ground = !terms.has_variable(part) && terms.op(part) != Op::Lambda;
            let value = if is_ground { model.evaluate(terms, part).ok() } else { None };
            let result = match (value, terms.op(part)) {
                (Some(value), _) => terms.express(value).ok()?,
                // A definition's own quantifiers would range over more than the universes.
                (_, Op::Apply(_)) if terms.callee(part).is_some() => {
                    let is_plain = |&function: &_| {
                        terms
                            .definition(function)
                            .is_none_or(|definition| !terms.has_quantifier(definition.body))
                    };
                    terms
                        .defined_functions()
                        .iter()
                        .all(is_plain)
                        .then(|| terms.with_args(part, &args))?
                }
                (_, Op::Apply(function)) => {
                    let (parameters, body) = model.interpretation(terms, function).ok()?;
                    let body = terms.express(body).ok()?;
                    terms.instantiate(body, &parameters, &args)
                }
                (_, op @ (Op::Forall(count) | Op::Exists(count))) => {
                    let (variables, body) = (&args[..count as usize], args[count as usize]);
                    let compound = variables
                        .iter()
                        .map(|&variable| terms.sort(variable))
                        .filter(|sort| !self.universes.contains_key(sort));
                    if terms
                        .sorts_within(compound)
                        .iter()
                        .any(|sort| self.universes.contains_key(sort))
                    {
                        return None;
                    }
                    let (guard, is_universal) =
                        (self.in_universe(terms, variables), matches!(op, Op::Forall(_)));
                    let body = if is_universal {
                        terms.implies(guard, body)
                    } else {
                        terms.and(&[guard, body])
                    };
                    terms.quantifier(is_universal, variables, body, &[])
                }
                _ => {
                    let application = terms.with_args(part, &args);
                    let completed = model.with_unspecified(terms, application);
                    terms.express(completed).ok()?
                }
            };
            self.interpreted.insert(part, result);
        }
        Some(self.interpreted[&root])
    }

    /// A term that has this value in the model, and means the same kind of thing in other models.
    pub(crate) fn name(&mut self, terms: &mut Terms, value: TermId) -> Option<TermId> {
        if let Some(&name) = self.names.get(&value) {
            return Some(name);
        }
        let term = terms.express(value).ok()?;
        let mut elements = terms.subterms(&[term], |_| true);
        elements.retain(|&part| matches!(terms.op(part), Op::Element(_)));
        let named = |element: TermId| {
            (
                element,
                *self
                    .names
                    .entry(element)
                    .or_insert_with(|| terms.fresh_constant("element", terms.sort(element))),
            )
        };
        let names = elements.into_iter().map(named).collect();
        Some(terms.replace(term, names))
    }
}
