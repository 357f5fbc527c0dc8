//! The integers and sets that the theories without a peer speak in, whichever others are chosen.

use super::Theory;
use super::containers::add_sort;
use crate::generator::{BOOL, Generator, INT, Sort};

/// Sums and comparisons of small integers.
pub const SMALL_INTEGERS: Theory = Theory {
    declare_sorts: |generator| add_sort(generator, INT.into()),
    declare_functions: offer_integers,
    literal,
    ..Theory::EMPTY
};

/// Mostly the integers, or else any sort so far, which may be finite.
pub fn element_sort(generator: &mut Generator) -> Sort {
    let element = if generator.chance(60) { INT.into() } else { generator.any_sort() };
    add_sort(generator, INT.into());
    element
}

pub fn offer_integers(generator: &mut Generator) {
    generator.offer("+", &[INT, INT], INT);
    generator.offer("<=", &[INT, INT], BOOL);
}

pub fn offer_sets(generator: &mut Generator, element: &str) {
    let set = format!("(Set {element})");
    for operator in ["set.union", "set.inter", "set.minus"] {
        generator.offer(operator, &[&set, &set], &set);
    }
    generator.offer("set.singleton", &[element], &set);
    generator.offer("set.member", &[element, &set], BOOL);
    generator.offer("set.subset", &[&set, &set], BOOL);
    generator.offer("set.card", &[&set], INT);
}

pub fn literal(generator: &mut Generator, sort: &str) -> Option<String> {
    match sort {
        INT => Some(generator.random.u32(..4).to_string()),
        _ if sort.starts_with("(Set ") => Some(format!("(as set.empty {sort})")),
        _ if sort.starts_with("(Bag ") => Some(format!("(as bag.empty {sort})")),
        _ if sort.starts_with("(Seq ") => Some(format!("(as seq.empty {sort})")),
        _ => None,
    }
}
