//! Lays out a whole script: declarations, then assertions and checks, with or without scopes.
//!
//! Each script uses a random subset of the theories, since a fault in one is found sooner when the
//! others are absent, and a fault in their combination only when they are present.

use fastrand::Rng;

use crate::binders::shadow;
use crate::generator::{BOOL, Generator};
use crate::theories::{self, Theory};
use crate::tree::{Tree, lines};

/// A generator that has chosen its theories and declared their symbols.
pub fn declarations(seed: u64, available: &[&'static Theory], size: usize) -> Generator {
    let mut random = Rng::with_seed(seed);
    let mut chosen: Vec<&Theory> =
        available.iter().copied().filter(|theory| random.u32(..100) < theory.percent).collect();
    if chosen.is_empty() && random.u32(..100) < 90 {
        chosen.extend(random.choice(available));
    }
    declare(random, chosen, size)
}

/// A generator that has declared the symbols of exactly these theories.
pub fn declare(random: Rng, mut chosen: Vec<&'static Theory>, size: usize) -> Generator {
    chosen.push(&theories::CORE);
    let mut generator = Generator::new(random, chosen.clone());
    chosen.iter().for_each(|theory| (theory.declare_sorts)(&mut generator));
    theories::add_containers(&mut generator);
    for sort in generator.sorts.clone() {
        let most = if generator.sorts.len() == 1 { 10 } else { 3 };
        (0..generator.random.usize(1..=most * size)).for_each(|_| generator.declare(&[], &sort));
    }
    chosen.iter().for_each(|theory| (theory.declare_functions)(&mut generator));
    generator
}

/// The script for `seed`, one command a line.
pub fn generate(seed: u64, available: &[&'static Theory], size: usize) -> String {
    finish(declarations(seed, available, size), size)
}

/// The script that goes on from a generator's declarations.
pub fn finish(mut generator: Generator, size: usize) -> String {
    let style = Style {
        depth: generator.random.u32(1..4),
        named_percent: generator.pick(&[0, 0, 0, 70]),
        size,
    };
    if generator.chance(35) {
        style.incremental(&mut generator);
    } else {
        (0..generator.random.usize(2..=12 * size)).for_each(|_| style.assert(&mut generator));
        style.check(&mut generator);
    }
    with_shadowing(generator)
}

/// The text of a finished script. Its names are all different, so some scripts get shadowed ones here.
pub fn with_shadowing(mut generator: Generator) -> String {
    if generator.chance(30) {
        generator.text = lines(&shadow(&Tree::parse_all(&generator.text), generator.random.fork()));
    }
    if generator.preamble.is_empty() {
        return generator.text;
    }
    format!("{}\n{}", generator.preamble, generator.text)
}

pub fn is_check(command: &Tree) -> bool {
    command.word(0).starts_with("check-sat")
}

pub fn levels(push_or_pop: &Tree) -> usize {
    push_or_pop.word(1).parse().unwrap_or(1)
}

/// The commands in force at the check numbered `index`, and its assumptions.
fn in_force(commands: &[Tree], index: usize) -> Option<(Vec<Tree>, &[Tree])> {
    let (end, check) =
        commands.iter().enumerate().filter(|(_, command)| is_check(command)).nth(index)?;
    let (mut live, mut scopes) = (Vec::new(), Vec::new());
    for command in &commands[..end] {
        match command.word(0) {
            "push" => scopes.extend(std::iter::repeat_n(live.len(), levels(command))),
            "pop" => (0..levels(command)).for_each(|_| live.truncate(scopes.pop().unwrap_or(0))),
            _ if is_check(command) => {}
            _ => live.push(command.clone()),
        }
    }
    Some((live, check.items().get(1).map_or(&[], Tree::items)))
}

fn with_check(mut commands: Vec<Tree>, formulas: &[Tree]) -> Vec<Tree> {
    commands.extend(formulas.iter().map(|formula| Tree::call("assert", [formula.clone()])));
    commands.push(Tree::call("check-sat", []));
    commands
}

/// The check numbered `index` as a script without scopes or assumptions.
pub fn one_shot(commands: &[Tree], index: usize) -> Option<Vec<Tree>> {
    in_force(commands, index).map(|(live, assumptions)| with_check(live, assumptions))
}

/// What the check numbered `index` rests on according to its core, unless that is everything.
pub fn core_script(
    commands: &[Tree],
    index: usize,
    names: &Tree,
    failed: &Tree,
) -> Option<Vec<Tree>> {
    let (mut live, assumptions) = in_force(commands, index)?;
    let all = live.len() + assumptions.len();
    live.retain(|command| match command.items() {
        [_, named] if named.word(2) == ":named" => {
            named.items().last().is_some_and(|name| names.items().contains(name))
        }
        _ => true,
    });
    (live.len() + failed.items().len() < all).then(|| with_check(live, failed.items()))
}

pub fn is_recursive_definition(command: &Tree) -> bool {
    matches!(command.word(0), "define-fun-rec" | "define-funs-rec" | "define-catamorphism")
}

/// The name and the sort of the constant that a command declares.
pub fn declared_constant(command: &Tree) -> Option<(&str, &Tree)> {
    match (command.word(0), command.items()) {
        ("declare-const", [_, _, sort]) => Some((command.word(1), sort)),
        ("declare-fun", [_, _, domain, sort]) if domain.items().is_empty() => {
            Some((command.word(1), sort))
        }
        _ => None,
    }
}

/// The parts of a command that hold its terms.
pub fn terms_mut(command: &mut Tree) -> &mut [Tree] {
    let first = match command.word(0) {
        "assert" | "check-sat-assuming" => 1,
        "define-funs-rec" => 2,
        "define-fun" | "define-fun-rec" | "define-catamorphism" | "define-bridge" => 4,
        _ => return &mut [],
    };
    command.items_mut().get_mut(first..).unwrap_or_default()
}

/// What the definition of one recursive function means.
pub struct Equation {
    pub declaration: Tree,
    pub axiom: Tree,
}

/// The meaning of each recursive function that a command defines.
pub fn equations(command: &Tree) -> Vec<Equation> {
    let equation = |signature: &[Tree], body: &Tree| {
        let [name, parameters, result] = signature else { return None };
        let column = |at| parameters.items().iter().filter_map(move |pair| pair.items().get(at));
        let domain = Tree::List(column(1).cloned().collect());
        let declaration = Tree::call("declare-fun", [name.clone(), domain, result.clone()]);
        let axiom = if parameters.items().is_empty() {
            Tree::call("=", [name.clone(), body.clone()])
        } else {
            let call = Tree::call(&name.to_string(), column(0).cloned());
            Tree::call("forall", [parameters.clone(), Tree::call("=", [call, body.clone()])])
        };
        Some(Equation { declaration, axiom })
    };
    match (command.word(0), command.items()) {
        ("define-funs-rec", [_, signatures, bodies]) => {
            let members = signatures.items().iter().zip(bodies.items());
            members.filter_map(|(signature, body)| equation(signature.items(), body)).collect()
        }
        (_, items @ [_, _, _, _, body, ..]) if is_recursive_definition(command) => {
            equation(&items[1..4], body).into_iter().collect()
        }
        _ => Vec::new(),
    }
}

pub fn has_quantifier(tree: &Tree) -> bool {
    matches!(tree.word(0), "forall" | "exists") || tree.items().iter().any(has_quantifier)
}

struct Style {
    depth: u32,
    named_percent: u32,
    size: usize,
}

impl Style {
    fn incremental(&self, generator: &mut Generator) {
        for _ in 0..generator.random.usize(8..=30 * self.size) {
            match generator.random.u32(..100) {
                0..16 => {
                    let levels = generator.pick(&[1, 1, 1, 2]);
                    generator.push(levels);
                }
                16..30 if generator.open_scopes() > 0 => {
                    let kept = generator.random.usize(..generator.open_scopes());
                    generator.pop(generator.open_scopes() - kept);
                }
                30..34 => {
                    let sort = generator.any_sort();
                    generator.declare(&[], &sort);
                }
                34..52 => self.check(generator),
                _ => self.assert(generator),
            }
        }
        self.check(generator);
    }

    /// Clauses grow wider with the size of the script, or large scripts would all be unsat.
    fn assert(&self, generator: &mut Generator) {
        let width =
            generator.random.usize(1..=2) + usize::from(self.size > 1 && generator.chance(90));
        let literals: Vec<String> = (0..width).map(|_| self.literal(generator)).collect();
        let formula =
            if width == 1 { literals.concat() } else { format!("(or {})", literals.join(" ")) };
        if generator.chance(self.named_percent) {
            let name = generator.fresh_name("a");
            generator.command(&format!("(assert (! {formula} :named {name}))"));
        } else {
            generator.command(&format!("(assert {formula})"));
        }
    }

    fn literal(&self, generator: &mut Generator) -> String {
        let formula = generator.term(BOOL, self.depth + 1);
        generator.maybe_negated(formula, 35)
    }

    fn check(&self, generator: &mut Generator) {
        if generator.chance(75) {
            return generator.command("(check-sat)");
        }
        let assumptions: Vec<String> =
            (0..generator.random.usize(1..4)).map(|_| self.literal(generator)).collect();
        generator.command(&format!("(check-sat-assuming ({}))", assumptions.join(" ")));
    }
}

#[cfg(test)]
mod tests {
    use bough_syntax::{Checker, Reader};
    use bough_term::Terms;

    use super::*;

    /// Scopes are not followed here, which is harmless because no name is declared twice.
    #[test]
    fn scripts_are_well_sorted_and_follow_from_their_seed() {
        let available: Vec<&Theory> = theories::THEORIES.iter().collect();
        for seed in 0..500 {
            let script = generate(seed, &available, 1);
            assert_eq!(script, generate(seed, &available, 1));
            let (mut reader, mut checker, mut terms) =
                (Reader::new(), Checker::default(), Terms::new());
            crate::enumerate::register_signatures(&mut terms);
            reader.feed(script.as_bytes());
            while let Some(form) = reader.next_form() {
                form.and_then(|form| checker.check(&mut terms, &form))
                    .unwrap_or_else(|error| panic!("{error}\n{script}"));
            }
        }
    }
}
