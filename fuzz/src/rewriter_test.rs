//! The simplifier must keep the value of every term, in every model.
//!
//! A random model also picks the values that the standard leaves unspecified, such as that of a division by
//! zero, so a rule that assumes one of them fails here.

use bough_eval::Model;
use bough_rewrite::Simplifier;
use bough_term::Terms;
use fastrand::Rng;

use crate::enumerate::{random_value, read_goals};
use crate::generator::BOOL;
use crate::script;
use crate::theories::{THEORIES, Theory};
use crate::tree::Tree;

const SCRIPTS: u64 = 60;
const MODELS: u64 = 6;
const FUEL: u64 = 10_000;

/// Tests each subterm of some random formulas, and gives the number of comparisons that a rewrite took part in.
fn compare_subterms(seed: u64, theories: Vec<&'static Theory>) -> usize {
    let mut generator = script::declare(Rng::with_seed(seed), theories, 1);
    let formulas: Vec<String> = (0..10).map(|_| generator.term(BOOL, 4)).collect();
    let text = format!("{}(check-sat-assuming ({}))", generator.text, formulas.join(" "));
    let mut terms = Terms::new();
    let goals = read_goals(&mut terms, &Tree::parse_all(&text), 0).expect("it is well sorted");
    let mut parts = terms.subterms(&goals, |_| true);
    parts.retain(|&part| !terms.has_variable(part));
    let mut simplifier = Simplifier::new(&terms);
    let rewritten: Vec<_> =
        parts.iter().map(|&part| simplifier.simplify_fully(&mut terms, part)).collect();
    let mut comparisons = 0;
    for number in 0..MODELS {
        let mut model = Model::arbitrary(seed * MODELS + number);
        model.set_fuel(FUEL);
        for &part in &parts {
            if number % 2 == 1 && terms.is_free_constant(part) {
                let sort = terms.sort(part);
                let value = random_value(&mut terms, &mut generator.random, sort, 2);
                model.set(&terms, part, value);
            }
        }
        for (&before, &after) in parts.iter().zip(&rewritten).filter(|(old, new)| old != new) {
            let values = [before, after].map(|term| model.evaluate(&mut terms, term));
            let [Ok(old), Ok(new)] = values else { continue };
            if old != new {
                let [before, after, old, new] = [before, after, old, new].map(|t| terms.text(t));
                panic!("seed {seed}: {before} is {old}, but {after} is {new}\n{}", generator.text);
            }
            comparisons += 1;
        }
    }
    comparisons
}

#[test]
fn the_rules_of_each_theory_keep_values() {
    for theory in &THEORIES {
        let mut comparisons = 0;
        for seed in 0..SCRIPTS {
            // Other theories supply the elements, the indices and the containers.
            let mut random = Rng::with_seed(!seed);
            let is_chosen = |other: &&Theory| {
                other.name == theory.name
                    || other.name == "int"
                    || random.u32(..300) < other.percent
            };
            comparisons += compare_subterms(seed, THEORIES.iter().filter(is_chosen).collect());
        }
        assert!(comparisons > 1000, "{}: {comparisons}", theory.name);
    }
}
