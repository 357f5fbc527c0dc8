//! Owned S-expressions, for editing scripts and reading replies.
//!
//! Trees are never deeper than [`MAX_DEPTH`], which is what makes recursion over them safe.

use std::fmt;

use bough_syntax::{Reader, SExpr};

const MAX_DEPTH: usize = 200;

/// An atom, as it is written, or a list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tree {
    Atom(String),
    List(Vec<Tree>),
}

impl Tree {
    /// The well-formed S-expressions of `text`.
    pub fn parse_all(text: &str) -> Vec<Tree> {
        let mut reader = Reader::new();
        reader.feed(text.as_bytes());
        reader.finish();
        let mut trees = Vec::new();
        while let Some(form) = reader.next_form() {
            trees.extend(form.ok().map(|form| Tree::copy(&form.expr, MAX_DEPTH)));
        }
        trees
    }

    /// What lies deeper than `depth` is kept as text.
    fn copy(expr: &SExpr<'_>, depth: usize) -> Tree {
        match expr.list() {
            Some(items) if depth > 0 => {
                Tree::List(items.iter().map(|item| Tree::copy(item, depth - 1)).collect())
            }
            _ => Tree::Atom(expr.to_string()),
        }
    }

    /// The list that this atom holds as text because it lay too deep.
    pub fn unfold(&self) -> Option<Tree> {
        match self {
            Tree::Atom(text) if text.starts_with('(') => Tree::parse_all(text).pop(),
            _ => None,
        }
    }

    /// A list that starts with a word.
    pub fn call(head: &str, rest: impl IntoIterator<Item = Tree>) -> Tree {
        Tree::List([Tree::Atom(head.into())].into_iter().chain(rest).collect())
    }

    /// The items of a list; an atom has none.
    pub fn items(&self) -> &[Tree] {
        match self {
            Tree::Atom(_) => &[],
            Tree::List(items) => items,
        }
    }

    pub fn items_mut(&mut self) -> &mut [Tree] {
        match self {
            Tree::Atom(_) => &mut [],
            Tree::List(items) => items,
        }
    }

    /// `body` under a `let` that gives each name its value.
    pub fn bind(names: &[Tree], values: &[Tree], body: Tree) -> Tree {
        if names.is_empty() {
            return body;
        }
        let pair = |(name, value): (&Tree, &Tree)| Tree::List(vec![name.clone(), value.clone()]);
        Tree::call("let", [Tree::List(names.iter().zip(values).map(pair).collect()), body])
    }

    /// Every atom, from left to right.
    pub fn atoms(&self) -> Vec<&str> {
        let (mut atoms, mut pending) = (Vec::new(), vec![self]);
        while let Some(tree) = pending.pop() {
            match tree {
                Tree::Atom(text) => atoms.push(text.as_str()),
                Tree::List(items) => pending.extend(items.iter().rev()),
            }
        }
        atoms
    }

    /// Applies `rule` to every part, innermost first.
    pub fn rewrite(&self, rule: &mut impl FnMut(Tree) -> Tree) -> Tree {
        let rebuilt = match self {
            Tree::Atom(_) => self.clone(),
            Tree::List(items) => Tree::List(items.iter().map(|item| item.rewrite(rule)).collect()),
        };
        rule(rebuilt)
    }

    /// The text of the atom at `index` in this list, or nothing.
    pub fn word(&self, index: usize) -> &str {
        match self.items().get(index) {
            Some(Tree::Atom(text)) => text,
            _ => "",
        }
    }
}

/// One tree a line.
pub fn lines<'a>(trees: impl IntoIterator<Item = &'a Tree>) -> String {
    trees.into_iter().map(|tree| format!("{tree}\n")).collect()
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Tree::Atom(text) => f.write_str(text),
            Tree::List(items) => {
                f.write_str("(")?;
                for (index, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", if index == 0 { "" } else { " " })?;
                }
                f.write_str(")")
            }
        }
    }
}
