//! Quantifiers over any sort, in any position, and macros that hold one.
//!
//! A macro that is an argument of itself puts a binder inside a copy of that binder, which is where a careless
//! substitution captures a variable.

use super::Theory;
use crate::generator::{BOOL, Function, Generator, Sort, application, pairs};

pub const THEORY: Theory =
    Theory { name: "quantifiers", percent: 15, declare_functions, compound, ..Theory::EMPTY };

/// What the names of quantified macros, and no others, start with.
const MACRO_PREFIX: &str = "quantified";

fn declare_functions(generator: &mut Generator) {
    while generator.chance(30) {
        define_macro(generator);
    }
}

/// Defines a formula with a quantifier. Its last parameter is a formula, so it can be nested.
pub fn define_macro(generator: &mut Generator) {
    let name = generator.fresh_name(MACRO_PREFIX);
    let mut parameters = variables(generator);
    let nested = generator.fresh_name("v");
    generator.locals.clone_from(&parameters);
    parameters.push((nested.clone(), BOOL.into()));
    let body = quantified(generator, |generator| {
        let operand = generator.maybe_negated(nested, 30);
        if generator.chance(50) {
            return operand;
        }
        format!("({} {operand} {})", generator.pick(&["and", "or", "="]), generator.term(BOOL, 1))
    });
    generator.locals.clear();
    generator.command(&format!("(define-fun {name} ({}) Bool {body})", pairs(&parameters)));
    generator.offer(&name, &parameters.iter().map(|(_, sort)| sort).collect::<Vec<_>>(), BOOL);
}

fn compound(generator: &mut Generator, sort: &str, depth: u32) -> Option<String> {
    if sort != BOOL || generator.locals.len() >= 4 {
        return None;
    }
    if generator.chance(25) {
        return nested_call(generator, depth.min(1));
    }
    Some(quantified(generator, |generator| generator.term(BOOL, depth + 1)))
}

pub fn variables(generator: &mut Generator) -> Vec<(String, Sort)> {
    let count = generator.pick(&[1, 1, 2]);
    (0..count).map(|_| (generator.fresh_name("q"), generator.any_sort())).collect()
}

/// A quantifier around `body`. An equation often guards it, so that a variable can be eliminated.
fn quantified(generator: &mut Generator, body: impl FnOnce(&mut Generator) -> String) -> String {
    let (variables, outer) = (variables(generator), generator.locals.clone());
    let (quantifier, connective) = generator.pick(&[("forall", "=>"), ("exists", "and")]);
    generator.locals.extend_from_slice(&variables);
    let mut body = body(generator);
    if generator.chance(65) {
        let (other, sort) = generator.pick(if outer.is_empty() { &variables } else { &outer });
        generator.locals.clone_from(&variables);
        body = format!("({connective} (= {} {other}) {body})", image(generator, &sort));
    }
    generator.locals = outer;
    format!("({quantifier} ({}) {body})", pairs(&variables))
}

/// A term of `sort`, by preference a declared function of the local variables.
fn image(generator: &mut Generator, sort: &str) -> String {
    let is_declared =
        |function: &&Function| function.head.starts_with('f') && function.result == sort;
    let declared: Vec<Function> = generator.functions.iter().filter(is_declared).cloned().collect();
    if declared.is_empty() || generator.chance(30) {
        return generator.term(sort, 1);
    }
    let function = generator.pick(&declared);
    let arguments: Vec<String> =
        function.parameters.iter().map(|sort| generator.term(sort, 0)).collect();
    application(&function.head, &arguments)
}

/// A quantified macro inside itself, once or twice.
pub fn nested_call(generator: &mut Generator, depth: u32) -> Option<String> {
    let macros = generator.functions.iter().filter(|own| own.head.starts_with(MACRO_PREFIX));
    let function = generator.random.choice(macros.collect::<Vec<_>>())?.clone();
    let mut formula = generator.term(BOOL, depth);
    for _ in 0..generator.pick(&[2, 2, 2, 3]) {
        let mut arguments = Vec::new();
        for sort in &function.parameters[..function.parameters.len() - 1] {
            let depth = if generator.chance(30) { depth } else { 0 };
            arguments.push(generator.term(sort, depth));
        }
        arguments.push(formula);
        formula = generator.maybe_negated(application(&function.head, &arguments), 40);
    }
    Some(formula)
}
