//! Scripts that are known to have a model: one that was planted, found by brute force, or printed by the solver.

use std::collections::BTreeMap;

use bough_eval::Model;
use bough_term::Terms;
use fastrand::Rng;

use super::rename::rename;
use super::twins::expand_macros;
use super::{Halt, Reply, Runner, Tally, fault};
use crate::enumerate::{random_value, read_goals, sample_model};
use crate::judge::Kind;
use crate::script::is_recursive_definition;
use crate::tree::Tree;

const PLANTINGS: u64 = 2;
const FUEL: u64 = 10_000;

/// Negates each assertion of a one-shot script that is false in a random model. That must not be refuted.
pub fn check_planted(runner: &mut Runner, script: &[Tree], tally: &mut Tally) -> Result<(), Halt> {
    let mut terms = Terms::new();
    let Some(goals) = read_goals(&mut terms, script, 0) else { return Ok(()) };
    let mut constants = terms.subterms(&goals, |_| true);
    constants.retain(|&term| terms.is_free_constant(term));
    for seed in 0..PLANTINGS {
        let (mut model, mut random) = (Model::arbitrary(seed), Rng::with_seed(seed));
        model.set_fuel(FUEL);
        for &constant in &constants {
            let sort = terms.sort(constant);
            let value = random_value(&mut terms, &mut random, sort, 1 + seed as u32);
            model.set(&terms, constant, value);
        }
        let mut truths = goals.iter().map(|&goal| model.satisfies_all(&mut terms, &[goal]).ok());
        let plant = |command: &Tree| match command.items() {
            [_, formula] if command.word(0) == "assert" => Some(match truths.next()?? {
                true => command.clone(),
                false => Tree::call("assert", [Tree::call("not", [formula.clone()])]),
            }),
            _ => Some(command.clone()),
        };
        let planted: Vec<Tree> = script.iter().filter_map(plant).collect();
        tally.planted += 1;
        if is_refuted(runner.run(&planted, seed)?) {
            return fault(Kind::Disagreement, format!("unsat once model {seed} is planted"));
        }
    }
    Ok(())
}

/// Looks for a model of each refuted check among small values. Quantifiers over small sorts are tried on all values.
pub fn check_small(commands: &[Tree], replies: &[Reply]) -> Result<(), Halt> {
    // A recursive definition may have no solution, and an aliased sort may be too vast to draw from.
    if commands.iter().any(|own| is_recursive_definition(own) || own.word(0) == "define-sort") {
        return Ok(());
    }
    for (index, _) in replies.iter().enumerate().filter(|(_, reply)| reply.answer == Some(false)) {
        if let Some(model) = sample_model(&expand_macros(commands), index) {
            return fault(Kind::Disagreement, format!("an unsat check has the model {model}"));
        }
    }
    Ok(())
}

/// Puts the printed model of a one-shot script, under names that need quoting, in place of its declarations.
pub fn check_printed(
    runner: &mut Runner,
    script: &[Tree],
    reply: &Reply,
    tally: &mut Tally,
) -> Result<(), Halt> {
    if reply.model.is_none() {
        return Ok(());
    }
    let script = rename(script);
    let Some(model) = runner.run(&script, 0)?.pop().and_then(|reply| reply.model) else {
        return Ok(());
    };
    let (mut definitions, mut elements, mut defined) =
        (model.items().iter(), BTreeMap::new(), Vec::new());
    for command in script {
        let is_declaration = matches!(command.word(0), "declare-fun" | "declare-const");
        let command = match is_declaration.then(|| definitions.next()).flatten() {
            Some(definition) => declare_elements(definition, &mut elements, &mut defined),
            None => command,
        };
        defined.push(command);
    }
    tally.models += 1;
    match runner.run(&defined, 0).map(is_refuted) {
        // A claim about declared symbols can be refuted only once they are defined.
        Err(Halt::Refused(cause)) if cause.contains("the :post-cond of") => Ok(()),
        Err(Halt::Refused(cause)) => {
            fault(Kind::BadModel, format!("the model does not read back: {cause}"))
        }
        Ok(true) => fault(Kind::BadModel, "the model that was printed is none"),
        result => result.map(drop),
    }
}

fn is_refuted(replies: Vec<Reply>) -> bool {
    replies.iter().any(|reply| reply.answer == Some(false))
}

/// Replaces each `(as @U_0 U)` by a constant, which `commands` declare as different from its sort's others.
fn declare_elements(
    tree: &Tree,
    known: &mut BTreeMap<String, Vec<String>>,
    commands: &mut Vec<Tree>,
) -> Tree {
    match tree.items() {
        [] => tree.unfold().map_or(tree.clone(), |deep| declare_elements(&deep, known, commands)),
        [_, _, sort] if tree.word(0) == "as" && tree.word(1).starts_with('@') => {
            let (name, others) =
                (format!("element{}", tree.word(1)), known.entry(sort.to_string()).or_default());
            if !others.contains(&name) {
                let differences: String = others
                    .iter()
                    .map(|other| format!("(assert (distinct {name} {other}))"))
                    .collect();
                commands.extend(Tree::parse_all(&format!(
                    "(declare-const {name} {sort}){differences}"
                )));
                others.push(name.clone());
            }
            Tree::Atom(name)
        }
        items => {
            Tree::List(items.iter().map(|item| declare_elements(item, known, commands)).collect())
        }
    }
}
