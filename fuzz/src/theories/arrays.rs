//! Arrays with constant arrays, and z3's pointwise maps.

use super::Theory;
use super::containers::{add_sort, equality, instances, parameters};
use crate::generator::{BOOL, Generator, INT, Sort, application};

pub const ARRAYS: Theory = Theory {
    name: "arrays",
    percent: 30,
    container: Some(container),
    declare_functions,
    compound: |generator, sort, depth| equality(generator, "Array", sort, depth),
    ..Theory::EMPTY
};

pub const MAPS: Theory = Theory { name: "maps", percent: 30, compound: map, ..Theory::EMPTY };

/// Maps need arrays that share their index sort.
fn container(generator: &mut Generator, element: &str) -> Sort {
    let earlier =
        generator.random.choice(instances(generator, "Array")).filter(|_| generator.chance(50));
    let index = earlier.map_or_else(|| generator.any_sort(), |(_, parts)| parts[0].clone());
    if generator.chance(15) {
        add_sort(generator, format!("(Array {index} {BOOL})"));
    }
    format!("(Array {index} {element})")
}

fn declare_functions(generator: &mut Generator) {
    let has_constants = generator.chance(60);
    for (array, parts) in instances(generator, "Array") {
        let (index, element) = (&parts[0], &parts[1]);
        for _ in 0..3 {
            generator.offer("select", &[&array, index], element);
            generator.offer("store", &[&array, index, element], &array);
        }
        if has_constants {
            generator.offer(&format!("(as const {array})"), &[element], &array);
        }
    }
}

fn map(generator: &mut Generator, sort: &str, depth: u32) -> Option<String> {
    let parts = parameters(sort, "Array")?;
    let (index, result) = (&parts[0], parts[1].as_str());
    let mut functions = vec![("ite", vec![BOOL, result, result])];
    match result {
        BOOL => functions.extend([
            ("not", vec![BOOL]),
            ("and", vec![BOOL; 2]),
            ("or", vec![BOOL; 2]),
            ("=>", vec![BOOL; 2]),
            ("<=", vec![INT; 2]),
            ("=", vec![INT; 2]),
        ]),
        INT => functions.extend([("+", vec![INT; 2]), ("-", vec![INT; 2]), ("abs", vec![INT])]),
        _ => {}
    }
    let declared = generator
        .functions
        .iter()
        .filter(|function| function.result == result && function.head.starts_with('f'));
    functions.extend(declared.map(|function| {
        (function.head.as_str(), function.parameters.iter().map(String::as_str).collect())
    }));
    let arrays_of = |domain: &[&str]| {
        domain.iter().map(|element| format!("(Array {index} {element})")).collect::<Vec<Sort>>()
    };
    functions.retain(|(_, domain)| arrays_of(domain).iter().all(|array| generator.has_sort(array)));
    let (name, domain) = generator.random.choice(functions)?;
    let (head, arrays) =
        (format!("(_ map ({name} ({}) {result}))", domain.join(" ")), arrays_of(&domain));
    let arguments: Vec<String> = arrays.iter().map(|array| generator.term(array, depth)).collect();
    Some(application(&head, &arguments))
}
