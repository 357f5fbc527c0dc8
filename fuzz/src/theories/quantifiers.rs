//! Quantifiers over any sort, in any position.

use super::Theory;
use crate::generator::{BOOL, Generator, Sort, pairs};

pub const THEORY: Theory = Theory { name: "quantifiers", percent: 15, compound, ..Theory::EMPTY };

fn compound(generator: &mut Generator, sort: &str, depth: u32) -> Option<String> {
    (sort == BOOL && generator.locals.len() < 4).then_some(())?;
    let count = generator.pick(&[1, 1, 2]);
    let variables: Vec<(String, Sort)> =
        (0..count).map(|_| (generator.fresh_name("q"), generator.any_sort())).collect();
    let body = generator.term_with(&variables, BOOL, depth + 1);
    Some(format!("({} ({}) {body})", generator.pick(&["forall", "exists"]), pairs(&variables)))
}
