//! Recursive functions that terminate: on the fields of a datatype, or on an integer that counts down.
//!
//! A function is offered only after its body is built. Inside the body the only recursive calls are
//! the decreasing ones, which are handed to the generator as local terms.

use super::{Theory, datatypes};
use crate::generator::{BOOL, Datatype, Generator, INT, REAL, Sort, application, pairs};

pub const THEORY: Theory =
    Theory { name: "recursion", percent: 15, declare_functions, compound, ..Theory::EMPTY };

/// What the names of recursive functions, and no others, start with.
const NAME_PREFIX: &str = "rec";

/// A function being defined. It recurses on its first parameter.
struct Header {
    name: String,
    parameters: Vec<(String, Sort)>,
    result: Sort,
}

fn declare_functions(generator: &mut Generator) {
    for _ in 0..generator.random.usize(1..3) {
        if generator.has_sort(INT) && generator.chance(15) {
            countdown(generator);
        } else if !generator.datatypes.is_empty() {
            let first = generator.random.usize(..generator.datatypes.len());
            let count = generator.pick(&[1, 1, 2]);
            let subjects: Vec<Datatype> =
                generator.datatypes.iter().skip(first).take(count).cloned().collect();
            let group: Vec<Header> =
                subjects.iter().map(|datatype| header(generator, &datatype.sort)).collect();
            let bodies = group
                .iter()
                .zip(&subjects)
                .map(|(own, subject)| by_cases(generator, own, subject, &group));
            let bodies: Vec<String> = bodies.collect();
            define(generator, &group, &bodies);
        }
    }
}

fn header(generator: &mut Generator, subject: &str) -> Header {
    let mut parameters = vec![(generator.fresh_name("v"), subject.to_owned())];
    if generator.chance(25) {
        parameters.push((generator.fresh_name("v"), generator.any_sort()));
    }
    let result = if generator.has_sort(INT) && generator.chance(40) {
        INT.into()
    } else {
        generator.any_sort()
    };
    Header { name: generator.fresh_name(NAME_PREFIX), parameters, result }
}

/// A formula about a call whose arguments are mostly constants, so that it must be unfolded.
fn compound(generator: &mut Generator, sort: &str, depth: u32) -> Option<String> {
    let defined: Vec<_> = generator
        .functions
        .iter()
        .filter(|function| function.head.starts_with(NAME_PREFIX))
        .collect();
    let function = generator.random.choice(defined).filter(|_| sort == BOOL)?.clone();
    let arguments: Vec<String> =
        function.parameters.iter().map(|sort| generator.term(sort, depth / 2)).collect();
    Some(claim(generator, &application(&function.head, &arguments), &function.result))
}

/// Compares `call` with a simple term.
fn claim(generator: &mut Generator, call: &str, sort: &str) -> String {
    let relations: &[&str] =
        if sort == INT || sort == REAL { &["=", "<=", ">=", ">"] } else { &["=", "distinct"] };
    format!("({} {call} {})", generator.pick(relations), generator.term(sort, 0))
}

/// The result of one case: often a sum of the recursive calls, as in a real fold.
fn case_result(generator: &mut Generator, locals: &[(String, Sort)], sort: &str) -> String {
    let mut calls: Vec<String> = locals
        .iter()
        .filter(|(text, own)| own == sort && text.starts_with(&format!("({NAME_PREFIX}")))
        .map(|(text, _)| text.clone())
        .collect();
    calls.dedup();
    let operator = match sort {
        INT | REAL => "+",
        BOOL => generator.pick(&["and", "or", "xor"]),
        _ => return generator.term_with(locals, sort, 2),
    };
    if generator.chance(40) {
        return generator.term_with(locals, sort, 2);
    }
    calls.push(if generator.chance(60) {
        generator.literal(sort)
    } else {
        generator.term_with(locals, sort, 1)
    });
    if calls.len() == 1 { calls.concat() } else { application(operator, &calls) }
}

/// A call of `callee` on `smaller`, from the body of `caller`.
fn call(
    generator: &mut Generator,
    caller: &Header,
    callee: &Header,
    smaller: &str,
) -> (String, Sort) {
    let mut arguments = vec![smaller.to_owned()];
    arguments.extend(
        callee.parameters[1..]
            .iter()
            .map(|(_, sort)| generator.term_with(&caller.parameters, sort, 1)),
    );
    (application(&callee.name, &arguments), callee.result.clone())
}

fn countdown(generator: &mut Generator) {
    let own = header(generator, INT);
    let counter = own.parameters[0].0.clone();
    let base = generator.term_with(&own.parameters, &own.result, 1);
    let mut locals = own.parameters.clone();
    locals.push(call(generator, &own, &own, &format!("(- {counter} 1)")));
    let step = generator.term_with(&locals, &own.result, 2);
    // The upper limit keeps a call on a huge constant from running for ever.
    define(generator, &[own], &[format!("(ite (< 0 {counter} 6) {step} {base})")]);
}

/// A body with one case a constructor, written with `match` or with testers and selectors.
fn by_cases(
    generator: &mut Generator,
    own: &Header,
    datatype: &Datatype,
    group: &[Header],
) -> String {
    let subject = &own.parameters[0].0;
    let use_match = datatype.sort.starts_with('(') || generator.chance(50);
    let mut cases = Vec::new();
    for constructor in &datatype.constructors {
        let (guard, fields) = if use_match {
            datatypes::pattern(generator, constructor)
        } else {
            let fields = constructor
                .fields
                .iter()
                .map(|(selector, sort)| (format!("({selector} {subject})"), sort.clone()));
            (format!("((_ is {}) {subject})", constructor.name), fields.collect())
        };
        let mut locals = [&own.parameters[1..], &fields].concat();
        for (field, sort) in &fields {
            for callee in group.iter().filter(|callee| callee.parameters[0].1 == *sort) {
                // Three times, so that calls are likelier than the other locals.
                locals.extend(std::iter::repeat_n(call(generator, own, callee, field), 3));
            }
        }
        cases.push((guard, case_result(generator, &locals, &own.result)));
    }
    if use_match {
        return format!("(match {subject} ({}))", pairs(&cases));
    }
    let (_, last) = cases.pop().unwrap_or_default();
    cases.iter().rev().fold(last, |rest, (guard, value)| format!("(ite {guard} {value} {rest})"))
}

fn define(generator: &mut Generator, group: &[Header], bodies: &[String]) {
    let signature =
        |own: &Header| format!("{} ({}) {}", own.name, pairs(&own.parameters), own.result);
    if let ([own], [body]) = (group, bodies) {
        if generator.chance(35) {
            // The claim is often false, and the script then ends in an error that the judge expects.
            let parameters: Vec<String> =
                own.parameters.iter().map(|(name, _)| name.clone()).collect();
            let claim = claim(generator, &application(&own.name, &parameters), &own.result);
            generator.command(&format!(
                "(define-catamorphism {} {body} :post-cond {claim})",
                signature(own)
            ));
        } else {
            generator.command(&format!("(define-fun-rec {} {body})", signature(own)));
        }
    } else {
        let signatures: String = group.iter().map(|own| format!("({})", signature(own))).collect();
        generator.command(&format!("(define-funs-rec ({signatures}) ({}))", bodies.join(" ")));
    }
    for own in group {
        let sorts: Vec<&Sort> = own.parameters.iter().map(|(_, sort)| sort).collect();
        (0..3).for_each(|_| generator.offer(&own.name, &sorts, &own.result));
    }
}
