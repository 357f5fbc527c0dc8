//! Connectives, equality, `ite`, `let` and `define-fun`, which every script has.

use super::Theory;
use crate::generator::{BOOL, Generator, Sort, pairs};

pub static CORE: Theory =
    Theory { name: "core", declare_functions, literal, compound, ..Theory::EMPTY };

fn declare_functions(generator: &mut Generator) {
    while generator.chance(20) {
        let (name, result) = (generator.fresh_name("m"), generator.any_sort());
        let parameters = variables(generator, 0);
        let body = generator.term_with(&parameters, &result, 2);
        generator.command(&format!("(define-fun {name} ({}) {result} {body})", pairs(&parameters)));
        generator.offer(
            &name,
            &parameters.iter().map(|(_, sort)| sort).collect::<Vec<_>>(),
            &result,
        );
    }
}

fn literal(generator: &mut Generator, sort: &str) -> Option<String> {
    (sort == BOOL).then(|| generator.random.bool().to_string())
}

fn compound(generator: &mut Generator, sort: &str, depth: u32) -> Option<String> {
    let arity = generator.arity();
    Some(match generator.random.u32(..100) {
        0..5 => {
            let variables = variables(generator, 1);
            let bindings: Vec<_> = variables
                .iter()
                .map(|(name, sort)| (name.clone(), generator.term(sort, depth)))
                .collect();
            format!("(let ({}) {})", pairs(&bindings), generator.term_with(&variables, sort, depth))
        }
        5..12 => if_then_else(generator, sort, depth),
        12..30 if sort != BOOL => if_then_else(generator, sort, depth),
        _ if sort != BOOL => return None,
        12..20 => generator.uniform("not", BOOL, 1, depth),
        20..42 => {
            let connective = generator.pick(&["and", "and", "or", "or", "=>", "xor"]);
            generator.uniform(connective, BOOL, arity, depth)
        }
        _ => {
            let (relation, compared) =
                (generator.pick(&["=", "=", "=", "distinct"]), generator.any_sort());
            generator.uniform(relation, &compared, arity, depth)
        }
    })
}

fn if_then_else(generator: &mut Generator, sort: &str, depth: u32) -> String {
    let head = format!("ite {}", generator.term(BOOL, depth));
    generator.uniform(&head, sort, 2, depth)
}

fn variables(generator: &mut Generator, fewest: usize) -> Vec<(String, Sort)> {
    (0..generator.random.usize(fewest..3))
        .map(|_| (generator.fresh_name("v"), generator.any_sort()))
        .collect()
}
