//! Sequences and strings. Literals use few letters, so that they often overlap.

use super::Theory;
use super::containers::{add_sort, equality, instances, parameters};
use crate::generator::{BOOL, Generator, INT};

const STRING: &str = "String";

pub const SEQUENCES: Theory = Theory {
    name: "sequences",
    percent: 30,
    declare_sorts: |generator| add_sort(generator, INT.into()),
    container: Some(|_, element| format!("(Seq {element})")),
    declare_functions: offer_sequences,
    literal: sequence,
    compound: |generator, sort, depth| equality(generator, "Seq", sort, depth),
};

pub const STRINGS: Theory = Theory {
    name: "strings",
    percent: 25,
    declare_sorts: |generator| {
        [INT, STRING].into_iter().for_each(|sort| add_sort(generator, sort.into()))
    },
    declare_functions: |generator| offer(generator, STRING, "str", "substr"),
    literal: string,
    compound: |generator, sort, depth| {
        (sort == BOOL).then(|| generator.uniform("=", STRING, 2, depth))
    },
    ..Theory::EMPTY
};

fn sequence(generator: &mut Generator, sort: &str) -> Option<String> {
    let element = &parameters(sort, "Seq")?[0];
    let units: Vec<String> = (0..generator.random.usize(..4))
        .map(|_| generator.uniform("seq.unit", element, 1, 0))
        .collect();
    Some(match &units[..] {
        [] => format!("(as seq.empty {sort})"),
        [only] => only.clone(),
        _ => format!("(seq.++ {})", units.join(" ")),
    })
}

fn string(generator: &mut Generator, sort: &str) -> Option<String> {
    let letters =
        ["a", "a", "a", "a", "b", "b", "b", "b", "c", "c", "\\u{61}", "\\u0062", "\"\"", "\\"];
    let length =
        if sort == STRING { generator.pick(&[0, 1, 1, 1, 2, 2, 3, 5]) } else { return None };
    Some(format!("\"{}\"", (0..length).map(|_| generator.pick(&letters)).collect::<String>()))
}

fn offer_sequences(generator: &mut Generator) {
    for (sequence, parts) in instances(generator, "Seq") {
        offer(generator, &sequence, "seq", "extract");
        for _ in 0..2 {
            generator.offer("seq.unit", &[&parts[0]], &sequence);
            generator.offer("seq.nth", &[&sequence, INT], &parts[0]);
        }
    }
}

/// Some scripts are word equations with lengths, and nothing more.
fn offer(generator: &mut Generator, sort: &str, family: &str, extract: &str) {
    let percent = generator.pick(&[0, 40, 70, 100]);
    let operators: [(&str, &[&str], &str); 12] = [
        ("++", &[sort, sort], sort),
        ("++", &[sort, sort], sort),
        ("++", &[sort, sort, sort], sort),
        ("len", &[sort], INT),
        (extract, &[sort, INT, INT], sort),
        ("at", &[sort, INT], sort),
        ("update", &[sort, INT, sort], sort),
        ("replace", &[sort, sort, sort], sort),
        ("indexof", &[sort, sort, INT], INT),
        ("contains", &[sort, sort], BOOL),
        ("prefixof", &[sort, sort], BOOL),
        ("suffixof", &[sort, sort], BOOL),
    ];
    for (name, domain, range) in operators {
        if matches!(name, "++" | "len") || generator.chance(percent) {
            generator.offer(&format!("{family}.{name}"), domain, range);
        }
    }
}
