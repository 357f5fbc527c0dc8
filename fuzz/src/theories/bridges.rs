//! Bridges out of sets, multisets and sequences, into monoids whose laws hold.

use super::Theory;
use super::containers::{add_sort, parameters};
use super::vocabulary::{literal, offer_integers, offer_sets};
use crate::generator::{BOOL, Generator, INT};

pub const THEORY: Theory = Theory {
    name: "bridges",
    percent: 6,
    declare_sorts,
    declare_functions,
    literal,
    compound,
    ..Theory::EMPTY
};

const SET: &str = "(Set Int)";
const BAG: &str = "(Bag Int)";
const SEQ: &str = "(Seq Int)";

/// A target with its `empty`, some `unit`s and its `combine`, and the sources whose laws it obeys.
struct Monoid(
    &'static str,
    &'static str,
    &'static [&'static str],
    &'static str,
    &'static [&'static str],
);

const ALL: &[&str] = &[SET, BAG, SEQ];
const WEIGHTS: &[&str] = &["1", "e", "(* 2 e)", "(ite (> e 1) 1 0)", "(+ 1 (mod e 2))", "(abs e)"];
const TESTS: &[&str] = &["true", "(> e 0)", "(= (mod e 2) 0)", "(= e 2)"];
const MONOIDS: [Monoid; 11] = [
    Monoid(INT, "0", WEIGHTS, "(+ a b)", &[BAG, SEQ]),
    Monoid(INT, "0", &["1", "e"], "(+ b a)", &[BAG, SEQ]),
    Monoid(INT, "0", &["(abs e)", "(mod e 3)"], "(ite (< a b) b a)", ALL),
    Monoid(INT, "0", &["e"], "(ite (= a 0) b a)", &[SEQ]),
    Monoid(BOOL, "true", TESTS, "(and a b)", ALL),
    Monoid(BOOL, "false", TESTS, "(or a b)", ALL),
    Monoid(BOOL, "false", TESTS, "(xor a b)", &[BAG, SEQ]),
    Monoid(
        SET,
        "(as set.empty (Set Int))",
        &["(set.singleton e)", "(set.singleton (+ e 1))"],
        "(set.union a b)",
        ALL,
    ),
    Monoid(
        BAG,
        "(as bag.empty (Bag Int))",
        &["(bag e 1)", "(bag e 2)"],
        "(bag.union_disjoint a b)",
        &[BAG, SEQ],
    ),
    Monoid(BAG, "(as bag.empty (Bag Int))", &["(bag e 1)"], "(bag.union_max a b)", ALL),
    Monoid(SEQ, "(as seq.empty (Seq Int))", &["(seq.unit e)"], "(seq.++ b a)", &[SEQ]),
];

fn declare_sorts(generator: &mut Generator) {
    add_sort(generator, INT.into());
    for _ in 0..generator.random.usize(1..3) {
        let source = generator.pick(ALL);
        add_sort(generator, source.into());
    }
}

fn declare_functions(generator: &mut Generator) {
    offer_integers(generator);
    if generator.has_sort(SET) {
        offer_sets(generator, INT);
    }
    if generator.has_sort(BAG) {
        for operator in
            ["union_disjoint", "union_max", "inter_min", "difference_subtract", "difference_remove"]
        {
            generator.offer(&format!("bag.{operator}"), &[BAG, BAG], BAG);
        }
        generator.offer("bag", &[INT, INT], BAG);
        generator.offer("bag.setof", &[BAG], BAG);
        generator.offer("bag.count", &[INT, BAG], INT);
        generator.offer("bag.subbag", &[BAG, BAG], BOOL);
        generator.offer("bag.card", &[BAG], INT);
    }
    if generator.has_sort(SEQ) {
        generator.offer("seq.unit", &[INT], SEQ);
        generator.offer("seq.++", &[SEQ, SEQ], SEQ);
        generator.offer("seq.len", &[SEQ], INT);
        if generator.chance(40) {
            generator.offer("seq.nth", &[SEQ, INT], INT);
            generator.offer("seq.extract", &[SEQ, INT, INT], SEQ);
            generator.offer("seq.update", &[SEQ, INT, SEQ], SEQ);
            generator.offer("seq.replace", &[SEQ, SEQ, SEQ], SEQ);
            generator.offer("seq.contains", &[SEQ, SEQ], BOOL);
        }
    }
    let pairs =
        MONOIDS.iter().flat_map(|monoid| monoid.4.iter().map(move |&source| (monoid, source)));
    let usable: Vec<_> = pairs
        .filter(|(monoid, source)| generator.has_sort(monoid.0) && generator.has_sort(source))
        .collect();
    for _ in 0..generator.random.usize(1..4) {
        let (Monoid(target, empty, units, combine, _), source) = generator.pick(&usable);
        let (name, unit) = (generator.fresh_name("bridge"), generator.pick(units));
        generator.command(&format!(
            "(define-bridge {name} {source} {target} (empty {empty}) (unit (e) {unit}) (combine (a b) {combine}))"
        ));
        (0..3).for_each(|_| generator.offer(&name, &[source], target));
    }
}

/// Atoms about bridges, which would otherwise be rare among the connectives.
fn compound(generator: &mut Generator, sort: &str, depth: u32) -> Option<String> {
    let bridges = generator.functions.iter().filter(|function| function.head.starts_with("bridge"));
    let bridge =
        generator.random.choice(bridges.cloned().collect::<Vec<_>>()).filter(|_| sort == BOOL)?;
    let image = format!("({} {})", bridge.head, generator.term(&bridge.parameters[0], depth));
    let is_container =
        ["Set", "Bag", "Seq"].iter().any(|head| parameters(&bridge.result, head).is_some());
    Some(match bridge.result.as_str() {
        BOOL => image,
        result => {
            let relation = if is_container { "=" } else { generator.pick(&["=", "<", ">"]) };
            format!("({relation} {image} {})", generator.term(result, depth))
        }
    })
}
