//! Renames the bound variables of a script without changing what it means: apart, or into each other's shadow.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::tree::Tree;

const SHADOW_PERCENT: u32 = 70;

/// The script with a name of its own for every bound variable.
pub fn rename_apart(commands: &[Tree]) -> Vec<Tree> {
    Renamer::new(None).script(commands)
}

/// The script with most bound variables named after an outer variable or a constant that their scope does not use.
pub fn shadow(commands: &[Tree], random: Rng) -> Vec<Tree> {
    Renamer::new(Some(random)).script(commands)
}

struct Binding {
    old: String,
    new: String,
}

struct Renamer {
    /// Chooses the names to shadow. Without it, every name is fresh.
    random: Option<Rng>,
    /// The variables in scope, innermost last.
    scope: Vec<Binding>,
    constants: Vec<String>,
    /// Every word of a datatype's declaration, which tells a constructor in a pattern from a variable.
    datatype_words: BTreeSet<String>,
    fresh_names: usize,
}

impl Renamer {
    fn new(random: Option<Rng>) -> Renamer {
        Renamer {
            random,
            scope: Vec::new(),
            constants: Vec::new(),
            datatype_words: BTreeSet::new(),
            fresh_names: 0,
        }
    }

    fn script(mut self, commands: &[Tree]) -> Vec<Tree> {
        let mut commands = commands.to_vec();
        commands.iter_mut().for_each(|command| self.command(command));
        commands
    }

    fn command(&mut self, command: &mut Tree) {
        if let Some((name, _)) = crate::script::declared_constant(command) {
            self.constants.push(name.to_owned());
        }
        let head = command.word(0).to_owned();
        if head.starts_with("declare-datatype") {
            self.datatype_words.extend(command.atoms().into_iter().map(str::to_owned));
        }
        match (head.as_str(), command.items_mut()) {
            ("assert" | "check-sat-assuming", [_, term]) => self.term(term),
            (
                "define-fun" | "define-fun-rec" | "define-catamorphism",
                [_, _, parameters, _, body @ ..],
            ) => self.bind(first_of_each(parameters), body),
            ("define-funs-rec", [_, signatures, bodies]) => {
                for (signature, body) in signatures.items_mut().iter_mut().zip(bodies.items_mut()) {
                    if let [_, parameters, _] = signature.items_mut() {
                        self.bind(first_of_each(parameters), std::slice::from_mut(body));
                    }
                }
            }
            ("define-bridge", [_, _, _, _, clauses @ ..]) => {
                for clause in clauses {
                    match clause.items_mut() {
                        [_, term] => self.term(term),
                        [_, variables, body @ ..] => {
                            self.bind(variables.items_mut().iter_mut().collect(), body)
                        }
                        _ => {}
                    }
                }
            }
            _ => {}
        }
    }

    fn term(&mut self, term: &mut Tree) {
        if let Tree::Atom(name) = term {
            *name = self.new_name(name).to_owned();
            return;
        }
        let head = term.word(0).to_owned();
        match (head.as_str(), term.items_mut()) {
            ("forall" | "exists", [_, variables, body @ ..]) => {
                self.bind(first_of_each(variables), body)
            }
            ("let", [_, bindings, body @ ..]) => {
                for binding in bindings.items_mut() {
                    binding.items_mut().iter_mut().skip(1).for_each(|value| self.term(value));
                }
                self.bind(first_of_each(bindings), body);
            }
            ("match", [_, subject, cases]) => {
                self.term(subject);
                cases.items_mut().iter_mut().for_each(|case| self.case(case));
            }
            (_, items) => items.iter_mut().for_each(|item| self.term(item)),
        }
    }

    fn case(&mut self, case: &mut Tree) {
        let [pattern, body @ ..] = case.items_mut() else { return };
        let variables = match pattern {
            Tree::Atom(name) if self.datatype_words.contains(name) => Vec::new(),
            Tree::Atom(_) => vec![pattern],
            Tree::List(items) => items.iter_mut().skip(1).collect(),
        };
        self.bind(variables, body);
    }

    /// Renames the variables of one binder, and then the terms in its scope.
    fn bind(&mut self, variables: Vec<&mut Tree>, body: &mut [Tree]) {
        // A name that the body or a sibling uses would be captured.
        let mut taken: BTreeSet<String> = BTreeSet::new();
        if self.random.is_some() {
            let used = body.iter().flat_map(Tree::atoms);
            taken.extend(used.map(|name| self.new_name(name).to_owned()));
            taken.extend(variables.iter().map(|variable| variable.to_string()));
        }
        let outer = self.scope.len();
        for variable in variables {
            let old = variable.to_string();
            let new = self.choose(&old, &taken);
            taken.insert(new.clone());
            *variable = Tree::Atom(new.clone());
            self.scope.push(Binding { old, new });
        }
        body.iter_mut().for_each(|term| self.term(term));
        self.scope.truncate(outer);
    }

    fn choose(&mut self, old: &str, taken: &BTreeSet<String>) -> String {
        let Some(random) = &mut self.random else {
            self.fresh_names += 1;
            return format!("bound!{}", self.fresh_names);
        };
        if random.u32(..100) >= SHADOW_PERCENT {
            return old.to_owned();
        }
        let variables = self.scope.iter().map(|binding| &binding.new);
        let mut names: Vec<&String> = variables.filter(|&name| !taken.contains(name)).collect();
        if names.is_empty() {
            names.extend(self.constants.iter().filter(|&name| !taken.contains(name)));
        }
        random.choice(names).map_or(old, String::as_str).to_owned()
    }

    fn new_name<'a>(&'a self, name: &'a str) -> &'a str {
        let binding = self.scope.iter().rev().find(|binding| binding.old == name);
        binding.map_or(name, |binding| &binding.new)
    }
}

/// The names in a list of sorted variables or of bindings.
fn first_of_each(pairs: &mut Tree) -> Vec<&mut Tree> {
    pairs.items_mut().iter_mut().filter_map(|pair| pair.items_mut().first_mut()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::theories::THEORIES;
    use crate::tree::lines;

    #[test]
    fn a_let_binds_its_body_but_not_its_values() {
        let script = Tree::parse_all("(assert (forall ((x Int)) (let ((x (+ x 1))) (> x y))))");
        assert_eq!(
            lines(&rename_apart(&script)),
            "(assert (forall ((bound!1 Int)) (let ((bound!2 (+ bound!1 1))) (> bound!2 y))))\n"
        );
    }

    #[test]
    fn shadowing_captures_nothing() {
        let (theories, mut changed) = (THEORIES.iter().collect::<Vec<_>>(), 0);
        for seed in 0..200 {
            let script = Tree::parse_all(&crate::script::generate(seed, &theories, 1));
            let shadowed = shadow(&script, Rng::with_seed(seed));
            assert_eq!(lines(&rename_apart(&shadowed)), lines(&rename_apart(&script)));
            changed += usize::from(shadowed != script);
        }
        assert!(changed > 50, "{changed}");
    }
}
