//! Linear arithmetic over the integers and the reals, with division by constants, zero among them.

use super::Theory;
use crate::generator::{BOOL, Generator, INT, REAL};

pub const INTEGERS: Theory = Theory {
    name: "int",
    declare_sorts: |generator| generator.sorts.push(INT.into()),
    literal: |generator, sort| (sort == INT).then(|| constant(generator, INT)),
    compound: |generator, sort, depth| compound(generator, INT, sort, depth),
    ..Theory::EMPTY
};

pub const REALS: Theory = Theory {
    name: "real",
    percent: 35,
    declare_sorts: |generator| generator.sorts.push(REAL.into()),
    literal: |generator, sort| (sort == REAL).then(|| constant(generator, REAL)),
    compound: |generator, sort, depth| compound(generator, REAL, sort, depth),
    ..Theory::EMPTY
};

/// Mostly small, so that bounds meet; sometimes at the edge of a machine word.
fn constant(generator: &mut Generator, numbers: &str) -> String {
    let magnitude = match generator.random.u32(..200) {
        0 => (1u128 << generator.pick(&[31, 32, 62, 63, 64])) - generator.random.u128(..2),
        1..30 => generator.random.u128(..40),
        30..45 => 0,
        _ => generator.random.u128(1..5),
    };
    let text = match generator.random.u32(..10) {
        _ if numbers == INT => magnitude.to_string(),
        0 => format!("{magnitude}.5"),
        1 => format!("(/ {magnitude}.0 {}.0)", generator.random.u32(2..8)),
        _ => format!("{magnitude}.0"),
    };
    if generator.chance(30) { format!("(- {text})") } else { text }
}

/// A term of `sort` whose operator works on `numbers`.
fn compound(generator: &mut Generator, numbers: &str, sort: &str, depth: u32) -> Option<String> {
    let arity = generator.arity();
    let mixed = generator.has_sort(INT) && generator.has_sort(REAL);
    if sort == BOOL {
        if mixed && generator.chance(4) {
            return Some(generator.uniform("is_int", REAL, 1, depth));
        }
        let relation = generator.pick(&["<", "<=", ">", ">=", "="]);
        if generator.chance(30) {
            return Some(dense_constraint(generator, numbers, relation));
        }
        return Some(generator.uniform(relation, numbers, arity.min(3), depth));
    }
    if sort != numbers {
        return None;
    }
    Some(match generator.random.u32(..100) {
        0..12 if mixed && sort == INT => generator.uniform("to_int", REAL, 1, depth),
        0..12 if mixed => generator.uniform("to_real", INT, 1, depth),
        12..16 if sort == INT => generator.uniform("abs", INT, 1, depth),
        16..28 => {
            let operator = if sort == INT { generator.pick(&["div", "mod"]) } else { "/" };
            format!("({operator} {} {})", generator.term(sort, depth), constant(generator, sort))
        }
        28..33 => generator.uniform("-", sort, 1, depth),
        33..45 => generator.uniform("-", sort, arity, depth),
        45..58 => multiple(generator, sort, depth),
        58..75 => {
            let addends: Vec<String> =
                (0..arity).map(|_| multiple(generator, sort, depth / 2)).collect();
            format!("(+ {})", addends.join(" "))
        }
        _ => generator.uniform("+", sort, arity, depth),
    })
}

fn multiple(generator: &mut Generator, sort: &str, depth: u32) -> String {
    let (factor, term) = (constant(generator, sort), generator.term(sort, depth));
    if generator.chance(80) {
        format!("(* {factor} {term})")
    } else {
        format!("(* {term} {factor})")
    }
}

/// Several multiples of constants against a bound or within a narrow band: work for pivots and cuts.
fn dense_constraint(generator: &mut Generator, numbers: &str, relation: &str) -> String {
    let addends: Vec<String> =
        (0..generator.random.usize(2..6)).map(|_| multiple(generator, numbers, 0)).collect();
    let (sum, bound) = (addends.join(" "), constant(generator, numbers));
    if generator.chance(30) {
        format!("(<= {bound} (+ {sum}) (+ {bound} {}))", constant(generator, numbers))
    } else {
        format!("({relation} (+ {sum}) {bound})")
    }
}
