//! What the container theories share. A container's sort is read back from its text, so it may be
//! made before the datatypes that hold it, after those that it holds, or in the middle of one.

use crate::generator::{BOOL, Generator, Sort};
use crate::tree::Tree;

/// Adds containers of the sorts so far, and of each other.
pub fn add_containers(generator: &mut Generator) {
    (0..generator.pick(&[1, 1, 2, 3])).for_each(|_| add_container(generator));
}

pub fn add_container(generator: &mut Generator) {
    let element = if generator.chance(10) { BOOL.into() } else { generator.any_sort() };
    container_of(generator, &element).into_iter().for_each(|sort| add_sort(generator, sort));
}

/// A container sort of one of the script's theories, if any has them.
pub fn container_of(generator: &mut Generator, element: &str) -> Option<Sort> {
    let makers: Vec<_> = generator.theories.iter().filter_map(|theory| theory.container).collect();
    Some(generator.random.choice(makers)?(generator, element))
}

pub fn add_sort(generator: &mut Generator, sort: Sort) {
    if !generator.has_sort(&sort) {
        generator.sorts.push(sort);
    }
}

/// The parameters of a sort that has this head.
pub fn parameters(sort: &str, head: &str) -> Option<Vec<Sort>> {
    sort.strip_prefix('(')?.strip_prefix(head)?.strip_prefix(' ')?;
    Some(Tree::parse_all(sort).first()?.items()[1..].iter().map(Tree::to_string).collect())
}

/// The script's sorts that have this head, each with its parameters.
pub fn instances(generator: &Generator, head: &str) -> Vec<(Sort, Vec<Sort>)> {
    generator
        .sorts
        .iter()
        .filter_map(|sort| Some((sort.clone(), parameters(sort, head)?)))
        .collect()
}

/// An equality between two containers with this head, if a formula is wanted.
pub fn equality(generator: &mut Generator, head: &str, sort: &str, depth: u32) -> Option<String> {
    let (compared, _) = generator.random.choice(instances(generator, head))?;
    (sort == BOOL).then(|| generator.uniform("=", &compared, 2, depth))
}
