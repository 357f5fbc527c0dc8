//! Holds substitution, free variables and printing to the meaning of random formulas whose binders reuse a
//! few variables.

use std::collections::BTreeMap;

use bough_term::{Op, SortId, TermId, Terms};
use fastrand::Rng;

type Environment = BTreeMap<TermId, bool>;

fn formula(terms: &mut Terms, rng: &mut Rng, variables: &[TermId], depth: u32) -> TermId {
    let variable = variables[rng.usize(..variables.len())];
    if depth == 0 {
        return variable;
    }
    let [a, b] = [depth - 1, rng.u32(..depth)].map(|below| formula(terms, rng, variables, below));
    match rng.u8(..6) {
        0 => terms.not(a),
        1 => terms.and(&[a, b]),
        2 | 3 => terms.eq(a, b),
        _ => terms.quantifier(rng.bool(), &[variable], a, &[]),
    }
}

fn truth(terms: &Terms, term: TermId, environment: &Environment) -> bool {
    let arg = |at: usize| truth(terms, terms.arg(term, at), environment);
    match terms.op(term) {
        Op::Variable(_) => environment[&term],
        Op::Not => !arg(0),
        Op::And => arg(0) && arg(1),
        Op::Eq => arg(0) == arg(1),
        op => {
            let (variables, body) = terms.binder(term).unwrap();
            let mut cases = environments(variables, environment).into_iter();
            let is_universal = matches!(op, Op::Forall(_));
            cases.all(|inner| truth(terms, body, &inner) == is_universal) == is_universal
        }
    }
}

fn environments(variables: &[TermId], outer: &Environment) -> Vec<Environment> {
    let with_bits = |bits: usize| {
        let mut environment = outer.clone();
        environment.extend(variables.iter().zip(0..).map(|(&v, at)| (v, bits >> at & 1 == 1)));
        environment
    };
    (0..1 << variables.len()).map(with_bits).collect()
}

fn is_free(terms: &Terms, variable: TermId, term: TermId) -> bool {
    term == variable
        || terms.binder(term).is_none_or(|(bound, _)| !bound.contains(&variable))
            && terms.args(term).iter().any(|&arg| is_free(terms, variable, arg))
}

fn setting(seed: u64) -> (Terms, Rng, [TermId; 3]) {
    let mut terms = Terms::new();
    let variables = ["x", "y", "z"].map(|name| terms.fresh_variable(name, SortId::BOOL));
    (terms, Rng::with_seed(seed), variables)
}

#[test]
fn an_instance_means_the_formula_on_the_values_of_the_arguments() {
    let mut renamed = 0;
    for seed in 0..3000 {
        let (mut terms, mut rng, variables) = setting(seed);
        let body = formula(&mut terms, &mut rng, &variables, 5);
        let arguments = [(); 2].map(|()| formula(&mut terms, &mut rng, &variables, 2));
        let instance = terms.instantiate(body, &variables[..2], &arguments);
        for outer in environments(&variables, &Environment::new()) {
            let mut inner = outer.clone();
            inner.extend((0..2).map(|at| (variables[at], truth(&terms, arguments[at], &outer))));
            assert_eq!(truth(&terms, instance, &outer), truth(&terms, body, &inner), "seed {seed}");
        }
        let is_new = |&part: &TermId| {
            matches!(terms.op(part), Op::Variable(_)) && !variables.contains(&part)
        };
        renamed += usize::from(terms.subterms(&[instance], |_| true).iter().any(is_new));
    }
    assert!(renamed > 500, "only {renamed} instances had a variable to rename");
}

#[test]
fn replacing_a_subterm_keeps_the_meaning_wherever_the_two_are_equal() {
    for seed in 0..3000 {
        let (mut terms, mut rng, variables) = setting(seed);
        let whole = formula(&mut terms, &mut rng, &variables, 5);
        let parts = terms.subterms(&[whole], |_| true);
        let old = parts[rng.usize(..parts.len())];
        let new = formula(&mut terms, &mut rng, &variables, 2);
        let result = terms.replace(whole, [(old, new)].into_iter().collect());
        for environment in environments(&variables, &Environment::new()) {
            let value = |term| truth(&terms, term, &environment);
            assert!(value(old) != value(new) || value(whole) == value(result), "seed {seed}");
        }
    }
}

#[test]
fn free_variables_are_exact() {
    for seed in 0..3000 {
        let (mut terms, mut rng, variables) = setting(seed);
        let term = formula(&mut terms, &mut rng, &variables, 5);
        let mut expected = variables.to_vec();
        expected.retain(|&variable| is_free(&terms, variable, term));
        assert_eq!(terms.free_variables(&[term]).unwrap().to_vec(), expected, "seed {seed}");
        assert_eq!(terms.has_variable(term), !expected.is_empty(), "seed {seed}");
    }
}

#[test]
fn a_function_written_twice_is_one_term() {
    let (mut terms, _, [x, y, z]) = setting(0);
    let [first, second] = [x, y].map(|parameter| {
        let body = terms.and(&[parameter, z]);
        terms.lambda(&[parameter], body)
    });
    assert_eq!(first, second);
    let outer = terms.lambda(&[z], first);
    assert!(!terms.has_variable(outer));
    assert_eq!(terms.text(outer), "(lambda ((x!1 Bool)) (lambda ((x!0 Bool)) (and x!0 x!1)))");
}

#[test]
fn a_renamed_variable_is_written_apart_from_the_one_it_would_capture() {
    let (mut terms, _, [x, y, _]) = setting(0);
    let body = terms.and(&[x, y]);
    let inner = terms.quantifier(false, &[x], body, &[]);
    let instance = terms.instantiate(inner, &[y], &[x]);
    let whole = terms.quantifier(true, &[x], instance, &[]);
    assert_eq!(terms.text(whole), "(forall ((x Bool)) (exists ((x!!1 Bool)) (and x!!1 x)))");
}
