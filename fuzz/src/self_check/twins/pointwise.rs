//! Twins without maps and bridges, whose bodies then stand in the open.
//!
//! A read of a map becomes a call on reads, an equation of arrays becomes one for all indices, and a bridge
//! on one element becomes its `unit`. An array constant that is then only read can be a function instead.

use std::collections::BTreeMap;

use crate::binders::rename_apart;
use crate::script::{declared_constant, has_quantifier, terms_mut};
use crate::tree::Tree;

/// What becomes of the array constants.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arrays {
    Kept,
    /// Each is a declared function.
    Declared,
    /// Each from the integers holds one of these terms at the index `i`. No finite number of stores
    /// writes such an array, so these are models that the solver cannot find itself.
    Planted {
        integer: &'static str,
        boolean: &'static str,
    },
}

struct Unit {
    element: Vec<Tree>,
    body: Tree,
}

struct Translation {
    arrays: Arrays,
    /// The index sort of each array constant.
    constants: BTreeMap<String, Tree>,
    bridges: BTreeMap<String, Unit>,
    has_changed: bool,
    indices: usize,
}

pub fn twin(commands: &[Tree], arrays: Arrays) -> Option<Vec<Tree>> {
    // Without a quantifier, a few stores are as good as any function.
    if arrays != Arrays::Kept && !commands.iter().any(has_quantified_array) {
        return None;
    }
    let mut translation = Translation {
        arrays,
        constants: BTreeMap::new(),
        bridges: BTreeMap::new(),
        has_changed: false,
        indices: 0,
    };
    let mut commands = rename_apart(commands);
    commands.iter_mut().for_each(|command| translation.command(command));
    translation.has_changed.then_some(commands)
}

/// Whether an assertion equates or stores to arrays under a quantifier.
fn has_quantified_array(command: &Tree) -> bool {
    has_quantifier(command)
        && command.atoms().iter().any(|word| matches!(*word, "store" | "map" | "const"))
}

impl Translation {
    fn command(&mut self, command: &mut Tree) {
        for term in terms_mut(command) {
            *term = term.rewrite(&mut |part| {
                let translated = self.translate(&part).filter(|new| *new != part);
                self.has_changed |= translated.is_some();
                translated.unwrap_or(part)
            });
        }
        if command.word(0) == "define-bridge" {
            let unit = command.items().iter().find(|clause| clause.word(0) == "unit");
            if let Some([_, element, body]) = unit.map(Tree::items) {
                let unit = Unit { element: element.items().to_vec(), body: body.clone() };
                self.bridges.insert(command.word(1).to_owned(), unit);
            }
        }
        let Some((name, sort)) = declared_constant(command) else { return };
        let ("Array", [_, index, element]) = (sort.word(0), sort.items()) else { return };
        self.constants.insert(name.to_owned(), index.clone());
        let text = match (self.arrays, sort.word(1), sort.word(2)) {
            (Arrays::Kept, ..) => return,
            (Arrays::Planted { integer: body, .. }, "Int", "Int")
            | (Arrays::Planted { boolean: body, .. }, "Int", "Bool") => {
                format!("(define-fun {name} ((i Int)) {element} {body})")
            }
            _ => format!("(declare-fun {name} ({index}) {element})"),
        };
        *command = Tree::parse_all(&text).remove(0);
    }

    /// The translation of a term whose arguments are translated.
    fn translate(&mut self, term: &Tree) -> Option<Tree> {
        match (term.word(0), term.items()) {
            ("select", [_, array, index]) => Some(self.read(array, index)),
            (relation @ ("=" | "distinct"), [_, left, right]) => {
                let sort = self.index_sort(left).or(self.index_sort(right))?.clone();
                self.indices += 1;
                let index = Tree::Atom(format!("index!{}", self.indices));
                let body = Tree::call(relation, [left, right].map(|side| self.read(side, &index)));
                let variables = Tree::List(vec![Tree::List(vec![index, sort])]);
                let quantifier = if relation == "=" { "forall" } else { "exists" };
                Some(Tree::call(quantifier, [variables, body]))
            }
            (name, [_, container]) => {
                let unit = self.bridges.get(name)?;
                let is_unit = matches!(container.word(0), "seq.unit" | "set.singleton")
                    || container.word(0) == "bag" && container.word(2) == "1";
                let element = container.items().get(1..2)?;
                is_unit.then(|| Tree::bind(&unit.element, element, unit.body.clone()))
            }
            _ => None,
        }
    }

    /// What `array` holds at `index`.
    fn read(&self, array: &Tree, index: &Tree) -> Tree {
        match (array.word(0), array.items()) {
            ("store", [_, base, at, value]) => {
                let is_here = Tree::call("=", [index.clone(), at.clone()]);
                Tree::call("ite", [is_here, value.clone(), self.read(base, index)])
            }
            ("ite", [_, condition, then, otherwise]) => {
                let (then, otherwise) = (self.read(then, index), self.read(otherwise, index));
                Tree::call("ite", [condition.clone(), then, otherwise])
            }
            (_, [head, value]) if head.word(1) == "const" => value.clone(),
            (_, [head, arguments @ ..]) if head.word(1) == "map" && head.items().len() == 3 => {
                // The function is a name, or a list of a name and its signature.
                let function = &head.items()[2];
                let name = function.items().first().unwrap_or(function).to_string();
                Tree::call(&name, arguments.iter().map(|argument| self.read(argument, index)))
            }
            (_, []) if self.arrays != Arrays::Kept && self.index_sort(array).is_some() => {
                Tree::List(vec![array.clone(), index.clone()])
            }
            _ => Tree::call("select", [array.clone(), index.clone()]),
        }
    }

    /// The index sort of a term that is seen to be an array.
    fn index_sort<'a>(&'a self, term: &'a Tree) -> Option<&'a Tree> {
        match (term, term.word(0), term.items()) {
            (Tree::Atom(name), ..) => self.constants.get(name),
            (_, "store", [_, array, _, _]) | (_, "ite", [_, _, array, _]) => self.index_sort(array),
            (_, _, [head, _]) if head.word(1) == "const" => head.items().get(2)?.items().get(1),
            (_, _, [head, array, ..]) if head.word(1) == "map" => self.index_sort(array),
            _ => None,
        }
    }
}

#[test]
fn an_equation_of_arrays_holds_at_every_index() {
    let script = Tree::parse_all(
        "(declare-const a (Array Int Int)) (assert (= ((_ map f) a) (store a 0 1)))",
    );
    assert_eq!(
        twin(&script, Arrays::Kept).unwrap()[1].to_string(),
        "(assert (forall ((index!1 Int)) \
         (= (f (select a index!1)) (ite (= index!1 0) 1 (select a index!1)))))"
    );
}
