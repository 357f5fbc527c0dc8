//! Quantified macros nested in themselves, over sorts that are mostly small enough for brute force.

use fastrand::Rng;

use crate::generator::{BOOL, Generator, pairs};
use crate::script;
use crate::theories::{datatypes, quantifiers, uninterpreted, vocabulary};

pub fn write(mut random: Rng) -> Generator {
    let mut theories = Vec::new();
    match random.u32(..10) {
        0 => theories.push(&uninterpreted::THEORY),
        1 => theories.push(&vocabulary::SMALL_INTEGERS),
        2..5 => theories.push(&datatypes::FINITE),
        _ => {}
    }
    theories.extend([&uninterpreted::FUNCTIONS, &quantifiers::THEORY]);
    let mut generator = script::declare(random, theories, 1);
    quantifiers::define_macro(&mut generator);
    for _ in 0..generator.random.usize(1..4) {
        generator.push(1);
        for _ in 0..generator.pick(&[1, 1, 2]) {
            let formula = formula(&mut generator);
            generator.command(&format!("(assert {formula})"));
        }
        generator.command("(check-sat)");
        generator.pop(1);
    }
    generator
}

fn formula(generator: &mut Generator) -> String {
    if generator.chance(15) {
        return generator.term(BOOL, 2);
    }
    let variables = quantifiers::variables(generator);
    generator.locals.clone_from(&variables);
    let body = quantifiers::nested_call(generator, 1).unwrap_or_else(|| generator.term(BOOL, 2));
    generator.locals.clear();
    let quantifier = generator.pick(&["forall", "forall", "exists"]);
    generator.maybe_negated(format!("({quantifier} ({}) {body})", pairs(&variables)), 25)
}
