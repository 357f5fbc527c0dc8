//! Lists with the suffix order, and the sets and integers that their operators give.

use super::Theory;
use super::containers::add_sort;
use super::vocabulary::{element_sort, literal, offer_integers, offer_sets};
use crate::generator::{BOOL, Generator, INT};

pub const THEORY: Theory = Theory {
    name: "sublists",
    percent: 8,
    declare_sorts,
    declare_functions,
    literal,
    compound,
    ..Theory::EMPTY
};

const LIST: &str = "Chain";
const LISTS: &str = "(Set Chain)";

fn declare_sorts(generator: &mut Generator) {
    let element = element_sort(generator);
    generator.command(&format!(
        "(declare-datatype {LIST} ((end) (link (first {element}) (rest {LIST}))))"
    ));
    add_sort(generator, LIST.into());
    generator.offer("link", &[&element, LIST], LIST);
    if generator.chance(60) {
        add_sort(generator, format!("(Set {element})"));
    }
    if generator.chance(35) {
        add_sort(generator, LISTS.into());
    }
}

fn declare_functions(generator: &mut Generator) {
    let link = generator.functions.iter().find(|function| function.head == "link");
    let Some(element) = link.map(|link| link.parameters[0].clone()) else { return };
    let elements = format!("(Set {element})");
    generator.offer("end", &[""; 0], LIST);
    generator.declare(&[], LIST);
    offer_integers(generator);
    for _ in 0..2 {
        generator.offer("list.suffix", &[LIST, LIST], BOOL);
        generator.offer("list.length", &[LIST], INT);
    }
    if generator.chance(70) {
        generator.offer("list.gcs", &[LIST, LIST], LIST);
    }
    if generator.chance(40) {
        generator.offer("first", &[LIST], &element);
        generator.offer("rest", &[LIST], LIST);
    }
    if generator.has_sort(&elements) {
        offer_sets(generator, &element);
        (0..3).for_each(|_| generator.offer("list.content", &[LIST], &elements));
    }
    if generator.has_sort(LISTS) {
        offer_sets(generator, LIST);
        (0..3).for_each(|_| generator.offer("list.suffixes", &[LIST], LISTS));
        if generator.has_sort(&elements) {
            (0..2).for_each(|_| generator.offer("list.heads", &[LISTS], &elements));
        }
    }
}

/// Atoms about lists, which would otherwise be rare among the connectives.
fn compound(generator: &mut Generator, sort: &str, depth: u32) -> Option<String> {
    if sort != BOOL {
        return None;
    }
    let (list, other) = (generator.term(LIST, depth), generator.term(LIST, depth));
    let (relation, size) = (generator.pick(&["=", "<="]), generator.random.u32(..4));
    let elements = generator.functions.iter().find(|function| function.head == "list.content");
    Some(match (elements.map(|content| content.result.clone()), generator.random.u32(..8)) {
        (Some(elements), 0 | 1) => {
            format!("(= (list.content {list}) {})", generator.term(&elements, depth))
        }
        (Some(_), 2) => format!("({relation} (set.card (list.content {list})) {size})"),
        (_, 3) => format!("({relation} (list.length {list}) {size})"),
        (_, 4) => format!("({relation} (list.length {list}) (list.length {other}))"),
        _ => format!("(list.suffix {list} {other})"),
    })
}
