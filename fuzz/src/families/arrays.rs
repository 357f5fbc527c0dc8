//! Maps, stores and constant arrays under quantifiers, with the bound variables as indices and as elements.

use fastrand::Rng;

use crate::generator::{BOOL, Generator, INT, application, pairs};
use crate::theories::CORE;

/// An operator that can be mapped.
#[derive(Clone, Copy)]
struct Operator {
    name: &'static str,
    parameters: &'static [&'static str],
}

const fn operator(name: &'static str, parameters: &'static [&'static str]) -> Operator {
    Operator { name, parameters }
}

const TO_BOOL: [Operator; 8] = [
    operator("=", &[INT, INT]),
    operator("=", &[INT, INT]),
    operator("distinct", &[INT, INT]),
    operator("<", &[INT, INT]),
    operator("<=", &[INT, INT]),
    operator("not", &[BOOL]),
    operator("or", &[BOOL, BOOL]),
    operator("p", &[INT]),
];
const TO_INT: [Operator; 4] = [
    operator("+", &[INT, INT]),
    operator("-", &[INT, INT]),
    operator("ite", &[BOOL, INT, INT]),
    operator("f", &[INT]),
];

pub fn write(random: Rng) -> Generator {
    let mut generator = Generator::new(random, vec![&CORE]);
    generator.command("(declare-fun p (Int) Bool)\n(declare-fun f (Int) Int)");
    generator.declare(&[], INT);
    for element in [INT, BOOL] {
        (0..generator.pick(&[1, 1, 2])).for_each(|_| generator.declare(&[], &array_of(element)));
    }
    for _ in 0..generator.random.usize(1..3) {
        generator.push(1);
        for _ in 0..generator.pick(&[1, 1, 1, 2]) {
            let count = generator.pick(&[1, 1, 1, 2]);
            generator.locals =
                (0..count).map(|_| (generator.fresh_name("q"), INT.into())).collect();
            let (variables, body) = (pairs(&generator.locals), formula(&mut generator));
            generator.command(&format!("(assert (forall ({variables}) {body}))"));
        }
        generator.command("(check-sat)");
        generator.pop(1);
    }
    generator
}

fn array_of(element: &str) -> String {
    format!("(Array {INT} {element})")
}

fn formula(generator: &mut Generator) -> String {
    let element = generator.pick(&[BOOL, BOOL, INT]);
    match generator.random.u32(..100) {
        0..6 => format!("(or {} {})", formula(generator), formula(generator)),
        6..12 => format!("(select {} {})", array(generator, BOOL, 2), scalar(generator, INT)),
        _ => {
            let depths = generator.pick(&[[1, 1], [1, 1], [1, 1], [1, 2], [2, 0]]);
            let sides = depths.map(|depth| array(generator, element, depth));
            generator.maybe_negated(application("=", &sides), 8)
        }
    }
}

fn array(generator: &mut Generator, element: &str, depth: u32) -> String {
    let sort = array_of(element);
    if depth == 0 {
        if generator.chance(if element == INT { 50 } else { 25 }) {
            return generator.constant(&sort);
        }
        return format!("((as const {sort}) {})", scalar(generator, element));
    }
    if generator.chance(50) {
        let base = array(generator, element, depth - 1);
        return format!("(store {base} {} {})", scalar(generator, INT), scalar(generator, element));
    }
    let Operator { name, parameters } =
        generator.pick(if element == BOOL { &TO_BOOL } else { &TO_INT });
    let arguments: Vec<String> =
        parameters.iter().map(|sort| array(generator, sort, depth - 1)).collect();
    application(&format!("(_ map ({name} ({}) {element}))", parameters.join(" ")), &arguments)
}

fn scalar(generator: &mut Generator, sort: &str) -> String {
    let (variable, _) = generator.pick(&generator.locals.clone());
    match generator.random.u32(..100) {
        0..8 => format!("(select {} {})", array(generator, sort, 0), scalar(generator, INT)),
        8..14 if sort == BOOL => format!("(< {variable} {})", scalar(generator, INT)),
        _ if sort == BOOL => generator.random.bool().to_string(),
        8..14 => generator.constant(INT),
        14..22 => generator.random.u32(..2).to_string(),
        22..32 => format!("({} {variable} 1)", generator.pick(&["+", "-"])),
        _ => variable,
    }
}
