//! Gives every symbol of a script another name: one that needs quoting, and sorts in another order.

use std::collections::{BTreeMap, BTreeSet};

use crate::tree::Tree;

/// The words of the language that belong to no theory.
const CORE: &str = "! _ as par let match forall exists is true false not and or xor => implies iff = distinct ite \
    Bool Int Real const map empty unit combine";

/// The script with other names for all that it declares or binds.
pub fn rename(commands: &[Tree]) -> Vec<Tree> {
    let plugins = bough_smt::plugins();
    let theories = plugins
        .iter()
        .filter_map(|plugin| plugin.signature)
        .flat_map(|signature| signature.symbols());
    let mut kept: BTreeSet<&str> = theories.chain(CORE.split_whitespace()).collect();
    for command in commands.iter().filter(|command| command.word(0).starts_with("de")) {
        kept.remove(command.word(1));
    }
    let mut renaming = Renaming { kept, numbers: BTreeMap::new() };
    let rename = |command: &Tree| match command.items() {
        [head, rest @ ..] if !command.word(0).starts_with("set-") => {
            let rest = rest.iter().map(|item| renaming.apply(item));
            Tree::List([head.clone()].into_iter().chain(rest).collect())
        }
        _ => command.clone(),
    };
    commands.iter().map(rename).collect()
}

struct Renaming<'a> {
    kept: BTreeSet<&'a str>,
    numbers: BTreeMap<String, usize>,
}

impl Renaming<'_> {
    fn apply(&mut self, tree: &Tree) -> Tree {
        let text = match tree {
            Tree::List(items) => {
                return Tree::List(items.iter().map(|item| self.apply(item)).collect());
            }
            Tree::Atom(text) => text,
        };
        if let Some(deep) = tree.unfold() {
            return self.apply(&deep);
        }
        let name = text.trim_matches('|');
        let is_literal = text.starts_with(|c: char| c.is_ascii_digit() || "\"#:".contains(c))
            || name.strip_prefix("bv").is_some_and(|digits| digits.parse::<u128>().is_ok());
        if is_literal || self.kept.contains(name) {
            return tree.clone();
        }
        let tested = name.strip_prefix("is-").filter(|_| !self.numbers.contains_key(name));
        let (prefix, name) = match tested {
            Some(constructor) if self.kept.contains(constructor) => return tree.clone(),
            Some(constructor) if self.numbers.contains_key(constructor) => ("is-", constructor),
            _ => ("", name),
        };
        let count = self.numbers.len();
        let number = *self.numbers.entry(name.to_owned()).or_insert(count);
        let oddity = ["", " ", "(", ")", ";", "\"", "é", "#x"][number % 8];
        Tree::Atom(format!("|{prefix}{}{oddity}|", 999_999_999 - number))
    }
}

#[test]
fn only_the_names_of_the_script_change() {
    let script =
        "(declare-datatype T ((a) (b (c Int))))(assert (forall ((x T)) (or (is-a x) (< (c x) 1))))";
    let renamed = crate::tree::lines(&rename(&Tree::parse_all(script)));
    assert!(
        renamed.contains("(or (|is-999999998 | |999999995;|) (< (|999999996)| |999999995;|) 1))"),
        "{renamed}"
    );
}
