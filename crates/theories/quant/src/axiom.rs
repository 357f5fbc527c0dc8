//! Brings a universal claim into the form that is matched: clauses, each with its variables and patterns.
//!
//! Without patterns from the user, inner universal quantifiers are pulled out, conjunctions are split,
//! and a variable that a disequality defines is eliminated.

use bough_term::{Op, Substitution, TermId, Terms};
use bough_theory::{Bindings, Context, Premise};

use crate::patterns;

/// Connectives nested deeper than this are left as they are.
const MAX_DEPTH: u32 = 12;
pub(crate) const MAX_PARTS: usize = 32;

/// A formula that holds for all values of its variables while its quantifier does.
pub(crate) struct Axiom {
    pub(crate) quantifier: TermId,
    pub(crate) variables: Vec<TermId>,
    pub(crate) body: TermId,
    /// The disjuncts of the body.
    pub(crate) literals: Vec<TermId>,
    /// Each binds all variables.
    pub(crate) patterns: Vec<Vec<TermId>>,
    /// Others, which may loop or match too much, for when those find nothing.
    pub(crate) fallback_triggers: Vec<Vec<TermId>>,
    pub(crate) derivation: Derivation,
}

/// How an axiom was got from its quantifier, which a proof needs to find the instance as written.
#[derive(Default)]
pub(crate) struct Derivation {
    /// The inner quantifiers that were pulled out, each with a new variable for each of its own.
    pulled: Vec<(TermId, Bindings)>,
    /// The variables that were eliminated, each with its term.
    eliminated: Bindings,
}

impl Derivation {
    /// What the axiom of a quantifier follows from, at these values of its variables.
    pub(crate) fn premises(&self, quantifier: TermId, chosen: Bindings) -> Vec<Premise> {
        let outer = [&self.eliminated[..], &chosen].concat();
        let inner = |(inner, renamed): &(_, Bindings)| {
            Premise::Instances(*inner, [&renamed[..], &outer].concat())
        };
        self.pulled
            .iter()
            .map(inner)
            .chain([Premise::Instances(quantifier, outer.clone())])
            .collect()
    }
}

impl Axiom {
    fn new(
        cx: &mut Context,
        quantifier: TermId,
        variables: &[TermId],
        body: TermId,
        given: Vec<Vec<TermId>>,
    ) -> Self {
        let variables = occurring(cx.terms, &[body], variables);
        let (mut patterns, mut fallback_triggers) = patterns::infer(cx.terms, body, &variables);
        if !given.is_empty() {
            fallback_triggers = std::mem::replace(&mut patterns, given);
        } else if cx.terms.has_call(body) {
            let opened = open_abbreviations(cx.terms, body);
            let opened = cx.rewrite(opened);
            let mut further = patterns::infer(cx.terms, opened, &variables).0;
            further.retain(|pattern| !patterns.contains(pattern));
            patterns.extend(further);
        }
        fallback_triggers.retain(|pattern| !patterns.contains(pattern));
        let literals = cx.terms.operands(body, Op::Or, MAX_PARTS);
        Self {
            quantifier,
            variables,
            body,
            literals,
            patterns,
            fallback_triggers,
            derivation: Derivation::default(),
        }
    }
}

/// The term with the bodies of the defined functions that do not call themselves. The search meets the
/// terms of such a body in places where it never meets the call.
fn open_abbreviations(terms: &mut Terms, root: TermId) -> TermId {
    let mut bodies = Substitution::default();
    for call in terms.subterms(&[root], |part| terms.has_call(part) && terms.has_variable(part)) {
        if let Some(definition) =
            terms.callee(call).and_then(|callee| terms.definition(callee)).cloned()
            && terms
                .subterms(&[definition.body], |part| terms.has_call(part))
                .iter()
                .all(|&part| terms.op(part) != terms.op(call))
        {
            let args: Vec<TermId> = terms
                .arg_list(call)
                .into_iter()
                .map(|arg| terms.replace(arg, bodies.clone()))
                .collect();
            bodies.insert(call, terms.instantiate(definition.body, &definition.parameters, &args));
        }
    }
    terms.replace(root, bodies)
}

/// The variables of a quantifier, and what its universal reading says of them: the body of a `forall`,
/// or the negated body of an `exists`.
pub(crate) fn claim_of(terms: &mut Terms, quantifier: TermId) -> (Vec<TermId>, TermId) {
    let (variables, body) = terms
        .binder(quantifier)
        .map_or((Vec::new(), quantifier), |(variables, body)| (variables.to_vec(), body));
    (variables, if let Op::Exists(_) = terms.op(quantifier) { terms.not(body) } else { body })
}

/// Those of the variables that may be free in the terms.
pub(crate) fn occurring(terms: &Terms, roots: &[TermId], variables: &[TermId]) -> Vec<TermId> {
    let mut found = variables.to_vec();
    if let Some(free) = terms.free_variables(roots) {
        found.retain(|variable| free.binary_search(variable).is_ok());
    }
    found
}

fn given_patterns(terms: &Terms, quantifier: TermId) -> &[TermId] {
    &terms.args(quantifier)
        [terms.binder(quantifier).map_or(0, |(variables, _)| variables.len() + 1)..]
}

pub(crate) fn axioms_of(cx: &mut Context, quantifier: TermId) -> Vec<Axiom> {
    let (mut variables, claim) = claim_of(cx.terms, quantifier);
    let mut given = given_patterns(cx.terms, quantifier).to_vec();
    let as_given = clauses(cx, quantifier, &variables, claim, &given);
    // Pulling multiplies the matches of the inner quantifiers, so it is done only to get a pattern.
    let is_reached = |axiom: &Axiom| axiom.variables.is_empty() || !axiom.patterns.is_empty();
    if !given.is_empty() || !cx.terms.has_quantifier(claim) || as_given.iter().all(is_reached) {
        return as_given;
    }
    let mut renamed = Vec::new();
    let claim = pull(cx.terms, claim, true, &mut renamed, &mut given, MAX_DEPTH);
    variables.extend(renamed.iter().flat_map(|(_, pairs)| pairs).map(|&(_, new)| new));
    let mut axioms = clauses(cx, quantifier, &variables, claim, &given);
    for axiom in &mut axioms {
        axiom.derivation.pulled.clone_from(&renamed);
    }
    axioms
}

fn clauses(
    cx: &mut Context,
    quantifier: TermId,
    variables: &[TermId],
    claim: TermId,
    given: &[TermId],
) -> Vec<Axiom> {
    let body = cx.rewrite(claim);
    let needed = occurring(cx.terms, &[body], variables);
    let mut usable = Vec::new();
    for &pattern in given {
        let pattern: Vec<TermId> =
            cx.terms.arg_list(pattern).into_iter().map(|part| cx.rewrite(part)).collect();
        if pattern.iter().all(|&part| patterns::is_matchable(cx.terms, part))
            && occurring(cx.terms, &pattern, &needed) == needed
        {
            usable.push(pattern);
        }
    }
    if !usable.is_empty() {
        return vec![Axiom::new(cx, quantifier, variables, body, usable)];
    }
    let parts = cx.terms.operands(body, Op::And, MAX_PARTS);
    let clause = |part| {
        let (body, eliminated) = eliminate(cx, part, variables);
        let derivation = Derivation { pulled: Vec::new(), eliminated };
        Axiom { derivation, ..Axiom::new(cx, quantifier, variables, body, Vec::new()) }
    };
    parts.into_iter().map(clause).collect()
}

/// Replaces the quantifiers that are universal at this polarity by their bodies, on new variables.
/// Each is added to `pulled`.
fn pull(
    terms: &mut Terms,
    formula: TermId,
    positive: bool,
    pulled: &mut Vec<(TermId, Bindings)>,
    given: &mut Vec<TermId>,
    depth: u32,
) -> TermId {
    match terms.op(formula) {
        _ if depth == 0 || !terms.has_quantifier(formula) || terms.meter().spend(1).is_err() => {
            formula
        }
        op @ (Op::Not | Op::And | Op::Or) => {
            let (args, inner) = (terms.arg_list(formula), positive != (op == Op::Not));
            let args: Vec<TermId> = args
                .into_iter()
                .map(|arg| pull(terms, arg, inner, pulled, given, depth - 1))
                .collect();
            if op == Op::Not { terms.not(args[0]) } else { terms.with_args(formula, &args) }
        }
        op @ (Op::Forall(count) | Op::Exists(count)) if matches!(op, Op::Forall(_)) == positive => {
            let args = terms.arg_list(formula);
            let (bound, rest) = args.split_at(count as usize);
            let renamed: Vec<TermId> = bound
                .iter()
                .map(|&variable| terms.fresh_variable("y", terms.sort(variable)))
                .collect();
            let rest: Vec<TermId> =
                rest.iter().map(|&part| terms.instantiate(part, bound, &renamed)).collect();
            pulled.push((formula, bound.iter().copied().zip(renamed).collect()));
            given.extend(&rest[1..]);
            pull(terms, rest[0], positive, pulled, given, depth - 1)
        }
        _ => formula,
    }
}

/// Uses each disjunct `x != t` to replace `x` by `t`. Also gives those pairs.
fn eliminate(
    cx: &mut Context,
    mut body: TermId,
    variables: &[TermId],
) -> (TermId, Vec<(TermId, TermId)>) {
    let mut replaced = Vec::new();
    for _ in variables {
        let disjuncts = cx.terms.operands(body, Op::Or, MAX_PARTS);
        let terms = &*cx.terms;
        let definition = |&disjunct: &TermId| {
            let (atom, false) = terms.strip_not(disjunct) else { return None };
            let (Op::Eq, &[a, b]) = (terms.op(atom), terms.args(atom)) else { return None };
            [(a, b), (b, a)]
                .into_iter()
                .find(|&(x, t)| variables.contains(&x) && occurring(terms, &[t], &[x]).is_empty())
        };
        let Some((variable, term)) = disjuncts.iter().find_map(definition) else { break };
        let instance = cx.terms.instantiate(body, &[variable], &[term]);
        body = cx.rewrite(instance);
        replaced.push((variable, term));
    }
    (body, replaced)
}
