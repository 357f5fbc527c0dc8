//! Makes a failing script small.
//!
//! Edits know nothing of sorts: an ill-sorted candidate fails in another way and is dropped. Every
//! accepted edit shortens the script, so the search ends. An edit can make a recursive definition
//! inconsistent, so they are edited only for a judge that allows for that.

use std::io;
use std::time::{Duration, Instant};

use crate::script::is_recursive_definition;
use crate::tree::Tree;

/// A fault that takes a time limit to show is slow to test, so shrinking gives up after this long.
const PATIENCE: Duration = Duration::from_secs(20);

/// A script, no longer than `commands`, for which `fails` still holds.
pub fn shrink(
    mut commands: Vec<Tree>,
    edits_definitions: bool,
    mut fails: impl FnMut(&[Tree]) -> io::Result<bool>,
) -> io::Result<Vec<Tree>> {
    let start = Instant::now();
    let mut fails = |candidate: &[Tree]| Ok(start.elapsed() < PATIENCE && fails(candidate)?);
    loop {
        let before = commands.clone();
        remove_commands(&mut commands, &mut fails)?;
        for index in (0..commands.len()).rev() {
            if edits_definitions || !is_recursive_definition(&commands[index]) {
                simplify(&mut commands, &mut vec![index], &mut fails)?;
            }
        }
        if commands == before {
            return Ok(commands);
        }
    }
}

type Test<'a> = dyn FnMut(&[Tree]) -> io::Result<bool> + 'a;

/// Removes runs of commands, long runs first, and from the end so that uses go before declarations.
fn remove_commands(commands: &mut Vec<Tree>, fails: &mut Test<'_>) -> io::Result<()> {
    for length in [8, 2, 1] {
        let mut end = commands.len();
        while end >= length {
            let candidate = [&commands[..end - length], &commands[end..]].concat();
            if fails(&candidate)? {
                *commands = candidate;
                end -= length;
            } else {
                end -= 1;
            }
        }
    }
    Ok(())
}

/// Simplifies the subtree at `path`, then those under it.
fn simplify(commands: &mut [Tree], path: &mut Vec<usize>, fails: &mut Test<'_>) -> io::Result<()> {
    'improved: loop {
        let original = subtree(commands, path).clone();
        // Above its sorts, a datatype's declaration holds only names, and `false` would be a poor one.
        let holds_names = commands[path[0]].word(0) == "declare-datatypes" && path.len() < 6;
        let candidates = if holds_names { deletions(&original) } else { replacements(&original) };
        for replacement in candidates.into_iter().filter(|_| path.len() > 1) {
            *subtree(commands, path) = replacement;
            if fails(commands)? {
                continue 'improved;
            }
        }
        *subtree(commands, path) = original;
        break;
    }
    for index in 0..subtree(commands, path).items().len() {
        path.push(index);
        simplify(commands, path, fails)?;
        path.pop();
    }
    Ok(())
}

fn subtree<'a>(commands: &'a mut [Tree], path: &[usize]) -> &'a mut Tree {
    path[1..].iter().fold(&mut commands[path[0]], |tree, &index| match tree {
        Tree::List(items) => &mut items[index],
        Tree::Atom(_) => tree,
    })
}

/// Smaller trees that might stand for `tree`, the smallest first.
fn replacements(tree: &Tree) -> Vec<Tree> {
    let items = tree.items();
    if items.is_empty() {
        return Vec::new();
    }
    let constants = ["true", "false", "0", "0.0"].map(|text| Tree::Atom(text.into()));
    let children = items.iter().skip(1);
    let grandchildren = children.clone().flat_map(|child| child.items().iter().skip(1));
    constants
        .into_iter()
        .chain(grandchildren.chain(children).cloned())
        .chain(deletions(tree))
        .collect()
}

/// The list without each of its items in turn.
fn deletions(tree: &Tree) -> Vec<Tree> {
    let items = tree.items();
    let without = |index: usize| Tree::List([&items[..index], &items[index + 1..]].concat());
    (0..items.len()).map(without).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tree::lines;

    #[test]
    fn keeps_only_what_the_failure_needs() {
        let script =
            Tree::parse_all("(assert a) (assert (and b (or c (not (bad x))) d)) (check-sat)");
        let small =
            shrink(script, false, |candidate| Ok(lines(candidate).contains("(bad x)"))).unwrap();
        assert_eq!(lines(&small), "(assert (bad x))\n");
    }
}
