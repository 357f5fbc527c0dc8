//! Tiny and vast sorts built from one another, and claims that depend on how many values they have.
//!
//! The claims know the sort only by an alias and treat its values as opaque, so a plain sort of the same size
//! can stand in for it.

use fastrand::Rng;

use crate::generator::{BOOL, Generator, INT, Sort, application};
use crate::sizes::{Size, Sorts};
use crate::tree::Tree;

const ALIAS: &str = "Opaque";
/// The most values that a claim names one by one.
const MAX_NAMED: u64 = 9;
const PRELUDE: &str = "(declare-sort U 0)
(declare-datatypes ((Unit 0)) (((unit))))
(declare-datatypes ((Three 0)) (((one) (two) (three))))
(declare-datatypes ((Option 1)) ((par (T) ((none) (some (value T))))))
(declare-datatypes ((Phantom 1)) ((par (T) ((phantom)))))
(declare-datatypes ((Chain 1)) ((par (T) ((end) (link (first T) (rest (Chain T)))))))
(declare-datatypes ((Pair 2)) ((par (S T) ((pair (left S) (right T))))))
(declare-datatypes ((Table 2)) ((par (S T) ((table (cells (Array S T)))))))";
const TINY: [&str; 6] = ["Unit", "Unit", "Unit", BOOL, "Three", "(_ BitVec 1)"];
const LARGE: [&str; 8] =
    [INT, INT, "U", "U", "String", "(_ BitVec 4)", "(_ BitVec 32)", "(_ BitVec 64)"];
const VAST: [&str; 3] = ["(_ BitVec 65535)", "(_ BitVec 65536)", "(Set (_ BitVec 16))"];
/// Counts at the edges of machine words.
const COUNTS: [&str; 6] = ["1", "2", "3", "4294967295", "4294967297", "18446744073709551617"];

pub fn write(random: Rng) -> Generator {
    let mut generator = Generator::new(random, Vec::new());
    generator.command(PRELUDE);
    for _ in 0..generator.pick(&[0, 1, 1, 2, 3]) {
        // A solver may count a sort when it first meets it, so the order of first use varies.
        if generator.chance(25) {
            let sort = sort(&mut generator, 2);
            generator.declare(&[], &sort);
        }
        declare_datatypes(&mut generator);
    }
    let subject = match generator.sorts.last().cloned() {
        Some(last) if last != BOOL && generator.chance(65) => last,
        _ if generator.chance(4) => generator.pick(&VAST).into(),
        _ => {
            let depth = generator.random.u32(..3);
            sort(&mut generator, depth)
        }
    };
    generator.command(&format!("(define-sort {ALIAS} () {subject})"));
    let size = Sorts::read(&Tree::parse_all(&generator.text)).size(&Tree::Atom(ALIAS.into()));
    for _ in 0..generator.random.usize(1..4) {
        generator.push(1);
        let claim = claim(&mut generator, size);
        generator.command(&format!("(assert {claim})\n(check-sat)"));
        generator.pop(1);
    }
    generator
}

fn sort(generator: &mut Generator, depth: u32) -> Sort {
    if depth == 0 || generator.chance(25) {
        return match generator.random.u32(..100) {
            0..20 => generator.any_sort(),
            20..40 => generator.pick(&LARGE).into(),
            _ => generator.pick(&TINY).into(),
        };
    }
    let binary = ["Array", "Array", "Array", "Table", "Pair"];
    let unary = ["Set", "Set", "Option", "Option", "Chain", "Chain", "Phantom", "Seq", "Bag"];
    let (head, arity) = if generator.chance(50) {
        (generator.pick(&binary), 2)
    } else {
        (generator.pick(&unary), 1)
    };
    let mut arguments = vec![sort(generator, depth - 1)];
    if arity == 2 {
        let depth = generator.random.u32(..depth);
        arguments.push(sort(generator, depth));
    }
    application(head, &arguments)
}

/// One datatype or two at once. The first constructor of each mentions only earlier sorts, so it has a value.
fn declare_datatypes(generator: &mut Generator) {
    let names: Vec<Sort> =
        (0..generator.pick(&[1, 1, 1, 2])).map(|_| generator.fresh_name("D")).collect();
    let mut bodies = String::new();
    for (position, name) in names.iter().enumerate() {
        let mut constructors = String::new();
        for number in 0..generator.pick(&[1, 1, 2, 3]) {
            let mut fields = String::new();
            for _ in 0..generator.pick(&[0, 1, 1, 1, 2]) {
                let field = match generator.random.u32(..100) {
                    0 if generator.chance(25) => {
                        format!("(Array {name} {})", generator.pick(&[BOOL, INT]))
                    }
                    1..20 if number > 0 => holder(generator, &names),
                    1..20 if position > 0 => holder(generator, &names[..position]),
                    _ => sort(generator, 2),
                };
                fields += &format!(" ({} {field})", generator.fresh_name("s"));
            }
            constructors += &format!("({}{fields})", generator.fresh_name("c"));
        }
        bodies += &format!("({constructors})");
    }
    let heads: String = names.iter().map(|name| format!("({name} 0)")).collect();
    generator.command(&format!("(declare-datatypes ({heads}) ({bodies}))"));
    generator.sorts.extend(names);
}

/// A sort that mentions one of the datatypes being declared.
fn holder(generator: &mut Generator, names: &[Sort]) -> Sort {
    let name = generator.pick(names);
    match generator.random.u32(..6) {
        0 => format!("(Array {} {name})", sort(generator, 1)),
        1..4 => format!("({} {name})", generator.pick(&["Option", "Phantom", "Set"])),
        _ => name,
    }
}

fn constants(generator: &mut Generator, sort: &str, count: u64) -> Vec<String> {
    (0..count).map(|_| generator.new_constant(sort)).collect()
}

/// A formula whose truth changes at or near `size`.
fn claim(generator: &mut Generator, size: Size) -> String {
    let near = match size.small() {
        Some(count @ ..MAX_NAMED) => (count + generator.random.u64(..3)).max(2) - 1,
        _ => generator.random.u64(1..4),
    };
    let set = format!("(Set {ALIAS})");
    match generator.random.u32(..6) {
        0 => application("distinct", &constants(generator, ALIAS, near + 1)),
        1 => {
            let constant = |value| format!("((as const (Array {ALIAS} Int)) {value})");
            let stores = constants(generator, ALIAS, near)
                .iter()
                .fold(constant(0), |array, index| format!("(store {array} {index} 1)"));
            format!("(= {stores} {})", constant(1))
        }
        2 => {
            let cases: String =
                constants(generator, ALIAS, near).iter().map(|x| format!(" (= q {x})")).collect();
            format!("(forall ((q {ALIAS})) (or false{cases}))")
        }
        3 => {
            let container = generator.pick(&[set, format!("(Array {ALIAS} Bool)")]);
            let count = generator.random.u64(2..6);
            application("distinct", &constants(generator, &container, count))
        }
        4 => {
            let bound = size.term().unwrap_or_else(|| generator.pick(&COUNTS).into());
            let relation = generator.pick(&["=", ">"]);
            format!("({relation} (set.card {}) {bound})", generator.new_constant(&set))
        }
        _ => {
            let sets = constants(generator, &set, 2);
            let [first, second] = [0, 1].map(|_| generator.pick(&COUNTS));
            let shared = generator.random.u32(..2);
            format!(
                "(and (= (set.card {0}) {first}) (= (set.card {1}) {second}) (= (set.card (set.inter {0} {1})) {shared}))",
                sets[0], sets[1]
            )
        }
    }
}
