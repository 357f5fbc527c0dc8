//! Builds a recursive definition from the equations about a declared function.
//!
//! The equations become the cases of a body, and what they leave open a new declared function. The declared
//! function satisfies that body's equation. If the recursion terminates, no other function does, so a
//! recursive function with that body can take its place.

use std::convert::Infallible;

use bough_combine::{Query, Replacement};
use bough_recursion::{components, constants_for, reachable, terminates, without_calls};
use bough_term::{Definition, FunctionId, FunctionKind, Op, Substitution, TermId, Terms};
use bough_theory::{Answer, Context, InnerSolver, Knob, Premise};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::equations::{Case, Equation, equations_in};

const QUERY_BUDGET: u64 = 100_000;
/// A function with more equations than this is a table.
const MAX_CASES: usize = 64;

/// The definitions that have been found.
#[derive(Default)]
struct Recognised {
    replacements: Vec<Replacement>,
    /// Asserted formulas, or conjuncts of them, that are proved to hold under those, each with its refuted denial.
    theorems: Vec<(TermId, TermId)>,
}

struct Candidate {
    function: FunctionId,
    parameters: Vec<TermId>,
    cases: Vec<Case>,
    /// The asserted formula that says that an argument is fuel, and its position.
    fuel: Option<(TermId, usize)>,
    /// The declared functions in the cases.
    callees: Vec<FunctionId>,
    /// How many of the universal assertions apply it.
    axioms: usize,
    /// The new function for what the cases leave open.
    otherwise: Option<FunctionId>,
}

fn applications(terms: &Terms, roots: &[TermId]) -> Vec<(FunctionId, TermId)> {
    let applied =
        |part| if let Op::Apply(function) = terms.op(part) { Some((function, part)) } else { None };
    terms.subterms(roots, |_| true).into_iter().filter_map(applied).collect()
}

impl Candidate {
    fn new(terms: &mut Terms, function: FunctionId, equations: &[Equation]) -> Option<Self> {
        let domain = terms.function(function).domain.clone();
        let name = |(at, &sort)| terms.fresh_variable(&format!("x!{at}"), sort);
        let parameters: Vec<TermId> = domain.iter().enumerate().map(name).collect();
        let synonym = equations
            .iter()
            .find_map(|equation| Some((equation.source, equation.as_synonym(terms)?)));
        let mut cases = Vec::new();
        for equation in equations {
            let equation = match synonym {
                Some((source, _))
                    if source == equation.source
                        && terms.op(equation.value) == terms.op(equation.head) =>
                {
                    continue;
                }
                Some((_, fuel)) => equation.without_fuel(terms, fuel),
                None => equation.clone(),
            };
            cases.extend(equation.as_case(terms, &parameters));
        }
        let roots: Vec<TermId> =
            cases.iter().flat_map(|case| [case.condition, case.value]).collect();
        let callees = applications(terms, &roots).into_iter().map(|entry| entry.0).collect();
        let fuel = synonym.map(|(source, (position, _))| (source, position));
        (1..=MAX_CASES).contains(&cases.len()).then_some(Self {
            function,
            parameters,
            cases,
            fuel,
            callees,
            axioms: 0,
            otherwise: None,
        })
    }

    /// The axioms that the body was read off, and their instances at the parameters.
    fn premises(&self) -> Vec<Premise> {
        let mut premises = Vec::from_iter(self.fuel.map(|(source, _)| Premise::Assertion(source)));
        for Case { source, bound, .. } in &self.cases {
            let mut bindings = Vec::from_iter(bound.clone());
            bindings.sort_unstable();
            premises.extend([Premise::Assertion(*source), Premise::Instances(*source, bindings)]);
        }
        premises
    }

    /// The cases as one term, without those that earlier ones cover.
    fn body(&mut self, terms: &mut Terms, solver: &mut dyn InnerSolver) -> TermId {
        let constants = constants_for(terms, &self.parameters);
        let mut is_possible = |terms: &mut Terms, conditions: &[TermId]| {
            let all = terms.and(conditions);
            let closed = terms.instantiate(all, &self.parameters, &constants);
            let closed = without_calls(terms, closed);
            solver.check(terms, &[closed], QUERY_BUDGET) != Answer::Unsat
        };
        let mut left = Vec::new();
        self.cases.retain(|case| {
            let is_needed = is_possible(terms, &[&left[..], &[case.condition]].concat());
            if is_needed {
                left.push(terms.not(case.condition));
            }
            is_needed
        });
        let mut cases = self.cases.iter().rev();
        let last = if is_possible(terms, &left) { None } else { cases.next() };
        self.otherwise = None;
        let otherwise = last.map(|case| case.value).unwrap_or_else(|| {
            let declared = terms.function(self.function).clone();
            let rest = terms.declare_function(
                "otherwise",
                &declared.domain,
                declared.range,
                FunctionKind::Internal,
            );
            self.otherwise = Some(rest);
            terms.apply(rest, &self.parameters)
        });
        cases.fold(otherwise, |rest, case| terms.ite(case.condition, case.value, rest))
    }
}

/// The term with each of these functions replaced.
fn replace_functions(terms: &mut Terms, root: TermId, replacements: &[Replacement]) -> TermId {
    let replace = |terms: &mut Terms, part, args: &[TermId]| {
        let replacement = replacements.iter().find(|new| terms.op(part) == Op::Apply(new.function));
        Ok::<_, Infallible>(match replacement {
            Some(new) => terms.instantiate(new.call, &new.parameters, args),
            None => terms.with_args(part, args),
        })
    };
    let Ok(replaced) = terms.rebuild(root, &mut Substitution::default(), |_, _| true, replace);
    replaced
}

/// Defines a recursive function for each member of a group that calls only itself and `known` functions.
fn define_group(
    cx: &mut Context,
    group: &mut [Candidate],
    known: &mut Vec<Replacement>,
    drops_fuel: bool,
) -> Option<()> {
    let (mut solver, first) = (cx.inner_solver(), known.len());
    let terms = &mut *cx.terms;
    let mut defined = Vec::new();
    for member in group.iter_mut() {
        let first_function = terms.mark().first_function();
        let body = member.body(terms, solver.as_mut());
        // A partial function on numbers that comes with lemmas, as a verifier's power does, is better served by
        // matching those. Unfolding would go on through arguments of which its axioms say nothing.
        let general = member.cases.iter().filter(|case| !case.bound.is_empty());
        let sources: FxHashSet<TermId> = general.map(|case| case.source).collect();
        let has_lemmas = sources.len() < member.axioms;
        let is_over_data = member
            .parameters
            .iter()
            .any(|&parameter| terms.is_recursive_sort(terms.sort(parameter)));
        let is_open = |entry: &(FunctionId, TermId)| entry.0 >= first_function;
        if !is_over_data
            && has_lemmas
            && member.callees.contains(&member.function)
            && applications(terms, &[body]).iter().any(is_open)
        {
            return None;
        }
        let mut kept = member.parameters.clone();
        if let Some((_, position)) = member.fuel
            && drops_fuel
        {
            kept.remove(position);
        }
        let declared = terms.function(member.function).clone();
        let domain: Vec<_> = kept.iter().map(|&parameter| terms.sort(parameter)).collect();
        let recursive = terms.declare_function(
            &declared.name,
            &domain,
            declared.range,
            FunctionKind::Recursive,
        );
        let (parameters, call) = (member.parameters.clone(), terms.apply(recursive, &kept));
        let Candidate { function, otherwise, .. } = *member;
        let premises = member.premises();
        known.push(Replacement { function, parameters, call, equation: body, otherwise, premises });
        defined.push((recursive, kept));
    }
    for (at, (recursive, parameters)) in defined.iter().cloned().enumerate() {
        let body = replace_functions(terms, known[first + at].equation, known);
        // Fuel can go only if the body does nothing with it but pass it on.
        let passes_fuel_on = |&(callee, call): &(FunctionId, TermId)| {
            let fuel_of = |member: &Candidate, args: &[TermId]| Some(args[member.fuel?.1]);
            let member = group.iter().find(|member| member.function == callee);
            member.is_none_or(|member| {
                fuel_of(member, terms.args(call)) == fuel_of(&group[at], &group[at].parameters)
            })
        };
        let calls = applications(terms, &[known[first + at].equation]);
        if drops_fuel
            && !(terms.is_closed_by(body, &parameters) && calls.iter().all(passes_fuel_on))
        {
            return None;
        }
        let body = solver.simplify(terms, body);
        terms.define_function(recursive, Definition { parameters, body, post_condition: None });
    }
    let functions: Vec<FunctionId> = defined.iter().map(|entry| entry.0).collect();
    // A definition that is still to come could call the group in turn.
    let calls: Vec<TermId> = known[first..].iter().map(|replacement| replacement.call).collect();
    if reachable(terms, &calls).into_iter().any(|callee| terms.definition(callee).is_none()) {
        return None;
    }
    terminates(cx, &functions).then_some(())
}

/// The candidates that are recursive or that a recursive one calls, in groups that call each other, callees first.
fn groups(candidates: Vec<Candidate>) -> Vec<Vec<Candidate>> {
    let functions: Vec<FunctionId> = candidates.iter().map(|member| member.function).collect();
    let mut by_function: FxHashMap<FunctionId, Candidate> =
        functions.iter().copied().zip(candidates).collect();
    let callees = |function: FunctionId| -> Vec<FunctionId> {
        let all = by_function[&function].callees.iter().copied();
        all.filter(|callee| by_function.contains_key(callee)).collect()
    };
    let mut recursive = components(&functions, callees);
    recursive.retain(|group| group.len() > 1 || callees(group[0]).contains(&group[0]));
    let groups = components(&recursive.concat(), callees);
    let mut take = |group: &[FunctionId]| {
        group.iter().filter_map(|function| by_function.remove(function)).collect()
    };
    groups.iter().map(|group| take(group)).collect()
}

/// The groups of functions that these equations may define.
fn candidate_groups(terms: &mut Terms, equations: &[Equation]) -> Vec<Vec<Candidate>> {
    let mut candidates = Vec::new();
    for about_one in equations.chunk_by(|a, b| a.function == b.function) {
        if about_one.iter().any(|equation| terms.has_variable(equation.head)) {
            candidates.extend(Candidate::new(terms, about_one[0].function, about_one));
        }
    }
    groups(candidates)
}

/// Replaces the functions that the new assertions define, unless the search already depends on them.
pub(crate) fn recognise(query: &mut Query) {
    let (mut equations, mut universal): (Vec<Equation>, Vec<TermId>) = Default::default();
    for formula in query.search.new_assertions() {
        let parts = query.terms.operands(formula, Op::And, usize::MAX);
        universal
            .extend(parts.iter().filter(|&&part| matches!(query.terms.op(part), Op::Forall(_))));
        equations.extend(parts.into_iter().flat_map(|part| equations_in(query.terms, part)));
    }
    equations.retain(|equation| !equation.is_backwards(query.terms));
    equations.sort_by_key(|equation| equation.function);
    let mut groups = candidate_groups(query.terms, &equations);
    if groups.is_empty() {
        return;
    }
    let mut axioms: FxHashMap<FunctionId, usize> = FxHashMap::default();
    for axiom in universal {
        let applied: FxHashSet<FunctionId> =
            applications(query.terms, &[axiom]).into_iter().map(|entry| entry.0).collect();
        applied.into_iter().for_each(|function| *axioms.entry(function).or_default() += 1);
    }
    for member in groups.iter_mut().flatten() {
        member.axioms = axioms.get(&member.function).copied().unwrap_or(0);
    }
    let in_use = query.search.terms_in_use(query.terms);
    let frozen: FxHashSet<FunctionId> =
        applications(query.terms, &in_use).into_iter().map(|(function, _)| function).collect();
    let mut found = Recognised::default();
    query.terms.meter().clone().with_budget(
        query.search.settings().tuning.get(Knob::Recognition),
        || {
            for mut group in groups {
                if group.iter().all(|member| !frozen.contains(&member.function)) {
                    adopt(&mut query.context(), &mut group, &mut found);
                }
            }
        },
    );
    if !found.replacements.is_empty() {
        query.search.replace_functions(query.terms, found.replacements, found.theorems);
    }
}

/// Defines a group if it terminates, and notes the formulas that then hold by themselves.
fn adopt(cx: &mut Context, group: &mut [Candidate], found: &mut Recognised) {
    let (mark, known) = (cx.terms.mark(), found.replacements.len());
    let has_fuel = group.iter().all(|member| member.fuel.is_some());
    let is_defined = [true, false].into_iter().skip(usize::from(!has_fuel)).any(|drops_fuel| {
        let is_defined = define_group(cx, group, &mut found.replacements, drops_fuel).is_some();
        if !is_defined {
            found.replacements.truncate(known);
            cx.terms.truncate(mark);
        }
        is_defined
    });
    if !is_defined {
        return;
    }
    let cases = group.iter().flat_map(|member| member.cases.iter().map(|case| case.source));
    let mut sources: Vec<TermId> =
        cases.chain(group.iter().filter_map(|member| Some(member.fuel?.0))).collect();
    sources.sort_unstable();
    sources.dedup();
    for source in sources {
        let mut solver = cx.inner_solver();
        let replaced = replace_functions(cx.terms, source, &found.replacements);
        let fails = cx.terms.not(replaced);
        solver.assert(cx.terms, fails);
        if solver.check(cx.terms, &[], QUERY_BUDGET) == Answer::Unsat {
            found.theorems.push((source, fails));
        }
    }
}
