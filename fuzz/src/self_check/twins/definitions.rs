//! Twins without definitions: macros are expanded, and recursive functions are stated as axioms.

use std::collections::BTreeMap;

use crate::binders::rename_apart;
use crate::script::{is_recursive_definition, terms_mut};
use crate::tree::Tree;

struct Macro {
    parameters: Vec<Tree>,
    body: Tree,
}

/// Replaces each use of a `define-fun` by a `let` around its body. No two binders then share a name.
///
/// The definitions stay, since a map or an earlier catamorphism may name them.
pub fn expand_macros(commands: &[Tree]) -> Vec<Tree> {
    // Once the names are apart, no variable hides a macro or captures a constant in its body.
    let (mut commands, mut macros) = (rename_apart(commands), BTreeMap::new());
    for command in &mut commands {
        for term in terms_mut(command) {
            *term = term.rewrite(&mut |part| expand(&macros, &part).unwrap_or(part));
        }
        if let ("define-fun", [_, name, parameters, _, body]) = (command.word(0), command.items()) {
            let names = parameters.items().iter().filter_map(|pair| pair.items().first().cloned());
            let definition = Macro { parameters: names.collect(), body: body.clone() };
            macros.insert(name.to_string(), definition);
        }
    }
    rename_apart(&commands)
}

fn expand(macros: &BTreeMap<String, Macro>, call: &Tree) -> Option<Tree> {
    let (definition, arguments) = match call {
        Tree::Atom(name) => (macros.get(name)?, &[][..]),
        Tree::List(items) => (macros.get(call.word(0))?, &items[1..]),
    };
    if definition.parameters.len() != arguments.len() {
        return None;
    }
    Some(Tree::bind(&definition.parameters, arguments, definition.body.clone()))
}

/// Replaces each recursive definition by declarations and quantified equations, which is what it means.
pub fn as_axioms(commands: &[Tree]) -> Option<Vec<Tree>> {
    let mut twin = Vec::new();
    for command in commands {
        if !is_recursive_definition(command) {
            twin.push(command.clone());
            continue;
        }
        let equations = crate::script::equations(command);
        twin.extend(equations.iter().map(|equation| equation.declaration.clone()));
        twin.extend(equations.into_iter().map(|equation| Tree::call("assert", [equation.axiom])));
    }
    Some(twin)
}

#[test]
fn each_copy_of_a_macro_has_its_own_variables() {
    let script = Tree::parse_all(
        "(define-fun m ((p Bool)) Bool (forall ((x Bool)) (or x p))) (assert (m (m true)))",
    );
    assert_eq!(
        expand_macros(&script)[1].to_string(),
        "(assert (let ((bound!5 (let ((bound!3 true)) (forall ((bound!4 Bool)) (or bound!4 bound!3))))) \
         (forall ((bound!6 Bool)) (or bound!6 bound!5))))"
    );
}
