//! Recursive functions in every form that the solver takes: definitions, one axiom, or an axiom for each case.
//!
//! A call may be hidden in a map or a bridge, and need not be on a smaller argument. A case may be missing.
//! So a function here can have many meanings, or none.

use crate::generator::{BOOL, Function, Generator, INT, Sort, application, pairs};
use crate::theories::datatypes;

/// What the names of the functions, and no others, start with.
const PREFIX: &str = "rec";

/// How often each feature is used, in percent.
#[derive(Clone, Copy)]
pub struct Profile {
    /// Functions given by axioms.
    axioms: u32,
    /// Calls hidden in a map or a bridge.
    pub hidden: u32,
    /// Cases that are missing, or that make a call that is no smaller.
    partial: u32,
    /// Functions with a second parameter, and claims with a quantifier.
    pub quantified: u32,
    /// Scripts with an axiom that rules `sat` out, so that the provers get their turn.
    pub uncheckable: u32,
}

impl Profile {
    pub const AXIOMS: Profile =
        Profile { axioms: 90, hidden: 0, partial: 3, quantified: 5, uncheckable: 0 };
    pub const HIDDEN: Profile =
        Profile { axioms: 40, hidden: 70, partial: 10, quantified: 10, uncheckable: 0 };
    pub const PARTIAL: Profile =
        Profile { axioms: 40, hidden: 10, partial: 35, quantified: 15, uncheckable: 0 };
    pub const INDUCTION: Profile =
        Profile { axioms: 10, hidden: 5, partial: 0, quantified: 80, uncheckable: 60 };
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Definition,
    OneAxiom,
    AxiomForEachCase,
}

/// One case of a function's first parameter.
struct Case {
    /// The condition on the parameter, or the pattern for it.
    guard: String,
    /// The variables of the pattern.
    variables: Vec<(String, Sort)>,
    /// The parameter in this case.
    whole: String,
    /// Terms that are smaller than `whole`.
    parts: Vec<(String, Sort)>,
}

/// The functions in scope.
pub fn defined(generator: &Generator) -> Vec<Function> {
    let own = generator.functions.iter().filter(|function| function.head.starts_with(PREFIX));
    own.cloned().collect()
}

/// Defines a catamorphism whose body calls a function that is not defined yet, and gives that one's name.
pub fn define_with_late_body(generator: &mut Generator, profile: Profile) -> String {
    let (name, late) = (generator.fresh_name(PREFIX), generator.fresh_name("late"));
    generator.command(&format!("(define-catamorphism {name} ((k Int)) Int ({late} k))"));
    let function = Function { head: name, parameters: vec![INT.into()], result: INT.into() };
    maybe_define_bridge(generator, profile, &function);
    generator.functions.push(function);
    late
}

/// Defines a function by recursion on `subject`.
pub fn define(generator: &mut Generator, profile: Profile, subject: &str) {
    let mut parameters = vec![(generator.fresh_name("v"), subject.to_owned())];
    if generator.chance(profile.quantified) {
        parameters.push((generator.fresh_name("v"), INT.into()));
    }
    let own = Function {
        head: generator.fresh_name(PREFIX),
        parameters: parameters.iter().map(|(_, sort)| sort.clone()).collect(),
        result: if generator.chance(20 + profile.quantified / 2) { BOOL } else { INT }.into(),
    };
    let form = if generator.chance(profile.axioms) {
        generator.pick(&[Form::OneAxiom, Form::AxiomForEachCase, Form::AxiomForEachCase])
    } else {
        Form::Definition
    };
    let Function { head: name, result, .. } = &own;
    if form != Form::Definition {
        generator.command(&format!("(declare-fun {name} ({}) {result})", own.parameters.join(" ")));
        maybe_define_bridge(generator, profile, &own);
    }
    let cases = cases(generator, &parameters, form);
    let values: Vec<String> =
        cases.iter().map(|case| value(generator, profile, &own, case, &parameters[1..])).collect();
    let call_on = |first: &str| {
        let others = parameters[1..].iter().map(|(name, _)| name.clone());
        application(name, &[first.to_owned()].into_iter().chain(others).collect::<Vec<_>>())
    };
    match form {
        Form::Definition => {
            let (signature, body) = (pairs(&parameters), body(&parameters[0], &cases, &values));
            let command = generator.pick(&["define-fun-rec", "define-catamorphism"]);
            generator.command(&format!("({command} {name} ({signature}) {result} {body})"));
            maybe_define_bridge(generator, profile, &own);
        }
        Form::OneAxiom => {
            let body = body(&parameters[0], &cases, &values);
            assert_for_all(
                generator,
                &parameters,
                &format!("(= {} {body})", call_on(&parameters[0].0)),
            );
        }
        Form::AxiomForEachCase => {
            for (case, value) in cases.iter().zip(&values) {
                let equation = format!("(= {} {value})", call_on(&case.whole));
                if generator.chance(profile.partial) {
                    continue;
                } else if subject == INT {
                    assert_for_all(
                        generator,
                        &parameters,
                        &format!("(=> {} {equation})", case.guard),
                    );
                } else {
                    assert_for_all(
                        generator,
                        &[&case.variables, &parameters[1..]].concat(),
                        &equation,
                    );
                }
                if generator.chance(4) {
                    generator.push(1);
                }
            }
        }
    }
    generator.functions.push(own);
}

fn assert_for_all(generator: &mut Generator, variables: &[(String, Sort)], body: &str) {
    if variables.is_empty() {
        generator.command(&format!("(assert {body})"));
    } else {
        generator.command(&format!("(assert (forall ({}) {body}))", pairs(variables)));
    }
}

fn cases(generator: &mut Generator, parameters: &[(String, Sort)], form: Form) -> Vec<Case> {
    let (subject, sort) = &parameters[0];
    let Some(datatype) = generator.datatypes.iter().find(|own| own.sort == *sort).cloned() else {
        let options =
            [format!("(- {subject} 1)"), format!("(- {subject} 2)"), "0".into(), "(- 1)".into()];
        let smaller = if generator.chance(35) {
            let (compared, _) = generator.pick(parameters);
            let (bound, first, second) =
                (generator.literal(INT), generator.pick(&options), generator.pick(&options));
            format!("(ite (= {compared} {bound}) {first} {second})")
        } else {
            options[0].clone()
        };
        let case = |relation, parts| Case {
            guard: format!("({relation} {subject} 0)"),
            variables: Vec::new(),
            whole: subject.clone(),
            parts,
        };
        return vec![case("<=", Vec::new()), case(">", vec![(smaller, INT.into())])];
    };
    let has_patterns = form == Form::AxiomForEachCase || generator.chance(50);
    let cases = datatype.constructors.iter().map(|constructor| {
        if has_patterns {
            let (pattern, variables) = datatypes::pattern(generator, constructor);
            return Case {
                guard: pattern.clone(),
                whole: pattern,
                parts: variables.clone(),
                variables,
            };
        }
        let select =
            |(selector, sort): &(String, Sort)| (format!("({selector} {subject})"), sort.clone());
        Case {
            guard: format!("((_ is {}) {subject})", constructor.name),
            variables: Vec::new(),
            whole: subject.clone(),
            parts: constructor.fields.iter().map(select).collect(),
        }
    });
    cases.collect()
}

/// All cases as one term.
fn body((subject, _): &(String, Sort), cases: &[Case], values: &[String]) -> String {
    let mut arms: Vec<(String, String)> =
        cases.iter().zip(values).map(|(case, value)| (case.guard.clone(), value.clone())).collect();
    if cases[0].whole != *subject {
        return format!("(match {subject} ({}))", pairs(&arms));
    }
    let (_, last) = arms.pop().unwrap_or_default();
    arms.iter().rev().fold(last, |rest, (guard, value)| format!("(ite {guard} {value} {rest})"))
}

/// The result of one case: calls on its parts, combined with a small term.
fn value(
    generator: &mut Generator,
    profile: Profile,
    own: &Function,
    case: &Case,
    others: &[(String, Sort)],
) -> String {
    generator.locals = [others, &case.parts].concat();
    if own.parameters[0] == INT {
        generator.locals.push((case.whole.clone(), INT.into()));
    }
    let mut operands = Vec::new();
    for (part, sort) in &case.parts {
        let mut helpers = defined(generator);
        helpers.retain(|helper| helper.parameters[0] == *sort && helper.result == own.result);
        let callee = if *sort == own.parameters[0] { Some(own) } else { helpers.last() };
        let Some(callee) = callee.filter(|_| generator.chance(90)) else { continue };
        if generator.chance(profile.quantified / 8) {
            operands.push(quantified_call(generator, callee, part));
        } else {
            operands.push(call(generator, profile, callee, part));
        }
    }
    if own.parameters.len() == 1 && generator.chance(profile.hidden / 12) {
        operands.push(whole_map(generator, own));
    }
    if generator.chance(profile.partial) {
        let is_step = own.parameters[0] == INT && generator.chance(40);
        let argument = match generator.random.u32(..4) {
            0 => generator.term(&own.parameters[0], 0),
            _ if is_step => format!("(+ {} 1)", case.whole),
            _ => case.whole.clone(),
        };
        operands.push(call(generator, profile, own, &argument));
    }
    if operands.is_empty() || generator.chance(60) {
        let is_plain = generator.chance(80 - profile.quantified / 2);
        operands.push(if is_plain {
            generator.literal(&own.result)
        } else {
            atom(generator, &own.result)
        });
    }
    generator.locals.clear();
    let operator = if own.result == INT { "+" } else { generator.pick(&["and", "or", "xor"]) };
    match &operands[..] {
        [only] => only.clone(),
        [a, b] if own.result == INT && generator.chance(15) => {
            generator.pick(&[format!("(- {a} {b})"), format!("(ite (< {a} {b}) {b} {a})")])
        }
        _ => application(operator, &operands),
    }
}

/// A term of the sort of `callee` that calls it under a quantifier.
fn quantified_call(generator: &mut Generator, callee: &Function, first: &str) -> String {
    let variable = generator.fresh_name("q");
    let mut arguments = vec![variable.clone(); callee.parameters.len()];
    arguments[0] = first.to_owned();
    let (call, other) = (application(&callee.head, &arguments), generator.term(INT, 0));
    let quantifier = generator.pick(&["forall", "exists"]);
    if callee.result == BOOL {
        return format!("({quantifier} (({variable} Int)) (= {call} (< {variable} {other})))");
    }
    format!("(ite ({quantifier} (({variable} Int)) (< {call} {variable} {other})) 1 0)")
}

/// A term that may depend on all values of `function`: an unknown function of a map of it.
fn whole_map(generator: &mut Generator, function: &Function) -> String {
    let array = generator.constant(&format!("(Array Int {})", function.parameters[0]));
    format!("(summary{} ((_ map {}) {array}))", function.result, function.head)
}

/// A comparison of integers, or an integer.
pub fn atom(generator: &mut Generator, sort: &str) -> String {
    if sort == BOOL {
        let relation = generator.pick(&["=", "=", "<=", "<"]);
        let left = generator.term(INT, 0);
        let right =
            if generator.chance(40) { generator.literal(INT) } else { generator.term(INT, 0) };
        return format!("({relation} {left} {right})");
    }
    generator.term(INT, 0)
}

/// A term with the value of `callee` on `first` and on small terms, perhaps by way of a map or a bridge.
pub fn call(generator: &mut Generator, profile: Profile, callee: &Function, first: &str) -> String {
    let mut arguments = vec![first.to_owned()];
    arguments.extend(callee.parameters[1..].iter().map(|sort| generator.term(sort, 0)));
    if !generator.chance(profile.hidden) {
        return application(&callee.head, &arguments);
    }
    let name = bridge_name(callee);
    let bridge = generator.functions.iter().find(|function| function.head == name).cloned();
    if let Some(bridge) = bridge.filter(|_| generator.chance(70)) {
        return match &bridge.parameters[0] {
            source if source.starts_with("(Seq") => format!("({name} (seq.unit {first}))"),
            source if source.starts_with("(Bag") => format!("({name} (bag {first} 1))"),
            _ => format!("({name} (set.singleton {first}))"),
        };
    }
    let index = generator.term(INT, 0);
    let arrays = arguments.iter().zip(&callee.parameters).map(|(argument, sort)| {
        let array = format!("(Array Int {sort})");
        if generator.chance(70) {
            format!("((as const {array}) {argument})")
        } else {
            format!("(store {} {index} {argument})", generator.constant(&array))
        }
    });
    let arrays: Vec<String> = arrays.collect();
    format!("(select {} {index})", application(&format!("(_ map {})", callee.head), &arrays))
}

fn bridge_name(function: &Function) -> String {
    format!("over_{}", function.head)
}

/// Defines a bridge that combines the values of `function` on the elements of a container.
fn maybe_define_bridge(generator: &mut Generator, profile: Profile, function: &Function) {
    let Function { head, parameters, result } = function;
    if parameters.len() > 1 || !generator.chance(profile.hidden) {
        return;
    }
    let (empty, combine, container) = if result == INT {
        ("0", "+", generator.pick(&["Seq", "Bag"]))
    } else {
        ("false", "or", generator.pick(&["Seq", "Bag", "Set"]))
    };
    let (name, source) = (bridge_name(function), format!("({container} {})", parameters[0]));
    generator.command(&format!(
        "(define-bridge {name} {source} {result} (empty {empty}) (unit (e) ({head} e)) (combine (a b) ({combine} a b)))"
    ));
    generator.offer(&name, &[source], result);
}
