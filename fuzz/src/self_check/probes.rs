//! Formulas that every model of a check satisfies. After `sat`, `get-value` must call none of them false.
//!
//! They are the assertions, the instances of universal assertions and of recursive definitions on small
//! values, and some laws of sets.

use fastrand::Rng;

use crate::enumerate::small_value_texts;
use crate::script::{declared_constant, equations};
use crate::sizes::Sorts;
use crate::tree::Tree;

/// How many instances of each universal formula are tried.
const INSTANCES: usize = 10;

/// The probes for a script that has one check and no scopes.
pub fn probes(script: &[Tree]) -> Vec<Tree> {
    let mut probes =
        Probes { script, random: Rng::with_seed(0), values: Vec::new(), found: Vec::new() };
    for command in script {
        if let ("assert", [_, formula]) = (command.word(0), command.items()) {
            probes.add_instances(formula, true, &[]);
        }
        for equation in equations(command) {
            probes.add_instances(&equation.axiom, true, &[]);
        }
        if let Some((name, sort)) = declared_constant(command) {
            probes.add_set_laws(name, sort);
        }
    }
    probes.found
}

struct Values {
    sort: Tree,
    terms: Vec<Tree>,
}

struct Probes<'a> {
    script: &'a [Tree],
    random: Rng,
    values: Vec<Values>,
    found: Vec<Tree>,
}

impl Probes<'_> {
    /// Adds instances of a formula that has the given truth for all values of the sorted `variables`.
    fn add_instances(&mut self, formula: &Tree, truth: bool, variables: &[Tree]) {
        match (formula.word(0), formula.items(), truth) {
            ("!", [_, inner, ..], _) => self.add_instances(inner, truth, variables),
            ("not", [_, inner], _) => self.add_instances(inner, !truth, variables),
            ("and", [_, parts @ ..], true) | ("or", [_, parts @ ..], false) => {
                parts.iter().for_each(|part| self.add_instances(part, truth, variables))
            }
            ("forall", [_, bound, body], true) | ("exists", [_, bound, body], false) => {
                self.add_instances(body, truth, &[variables, bound.items()].concat())
            }
            _ => {
                let claim =
                    if truth { formula.clone() } else { Tree::call("not", [formula.clone()]) };
                for attempt in 0..if variables.is_empty() { 1 } else { INSTANCES } {
                    let instance = self.instance(&claim, variables, attempt);
                    self.found.extend(instance.filter(|new| !self.found.contains(new)));
                }
            }
        }
    }

    /// Each variable gets a `let` of its own, so that an inner one still shadows an outer one.
    fn instance(&mut self, body: &Tree, variables: &[Tree], attempt: usize) -> Option<Tree> {
        let mut instance = body.clone();
        for variable in variables.iter().rev() {
            let [name, sort] = variable.items() else { return None };
            let value = self.value(sort, attempt)?;
            instance = Tree::bind(std::slice::from_ref(name), &[value], instance);
        }
        Some(instance)
    }

    /// Early attempts take the simplest values. Later ones take any, or a constant of the script.
    fn value(&mut self, sort: &Tree, attempt: usize) -> Option<Tree> {
        if !self.values.iter().any(|values| values.sort == *sort) {
            let mut terms = small_value_texts(self.script, sort).unwrap_or_default();
            let constants = self.script.iter().filter_map(declared_constant);
            // The sort is given, so that a variable of another sort cannot capture the name unnoticed.
            for (name, _) in constants.filter(|(_, own)| *own == sort) {
                terms.push(Tree::call("as", [Tree::Atom(name.to_owned()), sort.clone()]));
            }
            self.values.push(Values { sort: sort.clone(), terms });
        }
        let terms = &self.values.iter().find(|values| values.sort == *sort)?.terms;
        let reach = if attempt < INSTANCES / 2 { attempt + 1 } else { terms.len() };
        self.random.choice(&terms[..reach.min(terms.len())]).cloned()
    }

    fn add_set_laws(&mut self, set: &str, sort: &Tree) {
        let ("Set", [_, element]) = (sort.word(0), sort.items()) else { return };
        let mut laws = format!("(or (= (set.card {set}) 0) (set.member (set.choose {set}) {set}))");
        if let Some(size) = Sorts::read(self.script).size(element).term() {
            laws += &format!("(<= (set.card {set}) {size})");
        }
        self.found.extend(Tree::parse_all(&laws));
    }
}

#[test]
fn only_universal_claims_are_instantiated() {
    let script = Tree::parse_all(
        "(declare-fun p (Int) Bool) (assert (not (exists ((x Int)) (p x))))
         (assert (exists ((y Int)) (p y))) (check-sat)",
    );
    let text = crate::tree::lines(&probes(&script));
    assert!(text.starts_with("(let ((x 0)) (not (p x)))\n"), "{text}");
    assert!(text.ends_with("\n(exists ((y Int)) (p y))\n"), "{text}");
}
