//! Changes true theorems and their definitions a little. Most mutants are false, and none may be proved.
//!
//! A false one is usually refuted before the prover sees it. So half of the scripts also get an axiom that no
//! model can be checked against, which leaves a proof as the only way to an answer.

use fastrand::Rng;

use crate::enumerate::is_well_formed;
use crate::tree::{Tree, lines};

const THEOREMS: &str = include_str!("mutants.smt2");
const MARK: &str = "(set-info :source mutant)";
pub const UNCHECKABLE: &str = "(declare-fun climbs (Int) Int)\n(assert (! (forall ((q Int)) (< (climbs q) (climbs (+ q 1)))) :named uncheckable))";
const RESOURCE_LIMIT: &str = "(set-option :reproducible-resource-limit 500000)";
const WORDS: &str = "Z S nil leaf true false 0 1 2 + - < <= = and or => m n xs ys i j plus minus join onto back front rest";

pub fn is_mutant(commands: &[Tree]) -> bool {
    commands.iter().any(|command| command.to_string() == MARK)
}

/// The commands without the axiom, which is about a function of its own and has a model.
pub fn without_axiom(commands: &[Tree]) -> Vec<Tree> {
    let axiom = Tree::parse_all(UNCHECKABLE).pop();
    commands.iter().filter(|&command| Some(command) != axiom.as_ref()).cloned().collect()
}

fn parts(tree: &Tree, found: &mut Vec<Tree>) {
    found.push(tree.clone());
    tree.items().iter().for_each(|item| parts(item, found));
}

/// The part at this position in the order of [`parts`].
fn part_at<'a>(tree: &'a mut Tree, position: &mut usize) -> Option<&'a mut Tree> {
    let Some(further) = position.checked_sub(1) else { return Some(tree) };
    *position = further;
    let Tree::List(items) = tree else { return None };
    items.iter_mut().find_map(|item| part_at(item, position))
}

/// Changes one place in the last item of a command. The result is often ill-sorted.
fn mutate(random: &mut Rng, command: &mut Tree) {
    let Tree::List(items) = command else { return };
    let (Some(body), mut all) = (items.last_mut(), Vec::new()) else { return };
    parts(body, &mut all);
    let Some(target) = part_at(body, &mut random.usize(..all.len())) else { return };
    let word = |random: &mut Rng| {
        Tree::Atom(random.choice(WORDS.split(' ').collect::<Vec<_>>()).unwrap_or("").to_owned())
    };
    match (random.u32(..5), &mut *target) {
        (0, Tree::List(items)) if items.len() > 2 => {
            let at = random.usize(2..items.len());
            items.swap(at - 1, at);
        }
        (0 | 1, Tree::Atom(_)) => *target = word(random),
        (2, _) => {
            *target = Tree::List(vec![
                Tree::Atom(
                    random.choice(["S", "not", "back", "tail", "mirror"]).unwrap_or("").to_owned(),
                ),
                target.clone(),
            ])
        }
        _ => *target = all.swap_remove(random.usize(..all.len())),
    }
}

/// The declarations, and the definitions that these commands need, before the commands.
fn with_context(library: &[Tree], mut commands: Vec<Tree>) -> Vec<Tree> {
    for command in library.iter().rev() {
        let used: Vec<&str> = commands.iter().flat_map(Tree::atoms).collect();
        let mut defined = vec![command.word(1)];
        defined.extend(command.items()[1].items().iter().map(|head| head.word(0)));
        if command.word(0) == "declare-datatype" || defined.iter().any(|name| used.contains(name)) {
            commands.insert(0, command.clone());
        }
    }
    commands
}

pub fn generate(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let (theorems, library): (Vec<Tree>, Vec<Tree>) =
        Tree::parse_all(THEOREMS).into_iter().partition(|command| command.word(0) == "assert");
    let theorem = &theorems[random.usize(..theorems.len())];
    let original = with_context(&library, vec![theorem.clone()]);
    let mut wanted = random.usize(1..=2);
    let mut commands = original.clone();
    while wanted > 0 {
        let mut changed = commands.clone();
        let first =
            changed.iter().position(|command| command.word(0).starts_with("define")).unwrap_or(0);
        let at = if random.bool() { changed.len() - 1 } else { random.usize(first..changed.len()) };
        mutate(&mut random, &mut changed[at]);
        if changed != commands && changed != original && is_well_formed(&changed) {
            (commands, wanted) = (changed, wanted - 1);
        }
    }
    let claim = commands.pop().map_or(String::new(), |claim| claim.items()[1].to_string());
    let axiom = if random.bool() { UNCHECKABLE } else { "" };
    format!(
        "{MARK}\n{RESOURCE_LIMIT}\n{}{axiom}\n(assert (not {claim}))\n(check-sat)\n",
        lines(&commands)
    )
}
