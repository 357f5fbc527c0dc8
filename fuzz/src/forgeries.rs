//! Attacks the proof checker with forged proofs.
//!
//! A real proof is offered for a script from which assertions have been dropped until it has a model. It then
//! concludes something false, and fails at some line. The forger edits that line or an earlier one at random, and
//! keeps an edit if the checker gets further. Whatever it arrives at, the checker must reject, and must not panic.

use bough_check::axioms::Axiom;
use bough_check::{Dialect, check};
use bough_combine::{Answer, Settings};
use bough_session::Session;
use bough_theory::Topic;
use fastrand::Rng;

use crate::embedded::Embedded;
use crate::script::{is_check, one_shot};
use crate::tree::{Tree, lines};

const TICKS: u64 = 200_000;
const EDITS_PER_PROOF: u64 = 40;
const RULES: [&str; 7] =
    ["assume", "symmetry", "resolution", "connective", "junction", "congruence", "farkas"];

/// A satisfiable script, and the proof of a stronger one.
struct Target {
    script: String,
    proof: Vec<Tree>,
}

/// The last check of a script that is refuted, with so few of its assertions that it is not.
fn target(commands: &[Tree]) -> Option<Target> {
    let checks = commands.iter().filter(|command| is_check(command)).count();
    (0..checks).rev().find_map(|index| {
        let mut script = one_shot(commands, index)?;
        let mut solver = Embedded::new(&Settings { for_proofs: true, ..Settings::default() });
        solver.run(&lines(&script), TICKS)?;
        let meter = solver.0.terms.meter().clone();
        let proof =
            Session::proof_header() + &meter.with_budget(TICKS, || solver.0.refutation(1))?;
        if proof.contains("(trusted ") {
            return None;
        }
        while !has_model(&script) {
            script.remove(script.iter().rposition(|command| command.word(0) == "assert")?);
        }
        Some(Target { script: lines(&script), proof: Tree::parse_all(&proof) })
    })
}

fn has_model(script: &[Tree]) -> bool {
    let mut solver = Embedded::new(&Settings::default());
    solver.run(&lines(script), TICKS) == Some(vec![Answer::Sat])
        && solver.0.report(Topic::Assumptions).is_empty()
}

/// How many forgeries of the proof of a script were rejected. The error is one that was not, after its script.
pub fn attack(commands: &[Tree], seed: u64) -> Result<u64, String> {
    let Some(Target { script, mut proof }) = target(commands) else { return Ok(0) };
    let mut random = Rng::with_seed(seed);
    let mut reached = line_at_fault(&script, &proof)?;
    for _ in 0..EDITS_PER_PROOF {
        let mut forged = proof.clone();
        let at = if random.u8(..4) == 0 { random.usize(..=reached) } else { reached };
        for _ in 0..random.u8(1..4) {
            edit(&mut forged[at], &proof, &mut random);
        }
        let fault = line_at_fault(&script, &forged)?;
        if fault >= reached {
            (proof, reached) = (forged, fault);
        }
    }
    let mut bytes = lines(&proof).into_bytes();
    for _ in 0..4 {
        let at = random.usize(..bytes.len());
        bytes[at] = if random.bool() { random.u8(..) } else { b"()~ 09_-:|"[random.usize(..10)] };
        let kept = &bytes[..random.usize(at..=bytes.len())];
        if check(script.as_bytes(), kept, Dialect::Standard).is_ok() {
            return Err(script + &String::from_utf8_lossy(kept));
        }
    }
    Ok(EDITS_PER_PROOF + 4)
}

/// The position of the line at which the checker rejects a proof.
fn line_at_fault(script: &str, proof: &[Tree]) -> Result<usize, String> {
    let text = lines(proof);
    let Err(invalid) = check(script.as_bytes(), text.as_bytes(), Dialect::Standard) else {
        return Err(script.to_owned() + &text);
    };
    let name = invalid.place.rsplit(' ').next().unwrap_or_default();
    let is_named = |line: &Tree| {
        line.word(1) == name && (line.word(0) == "qed") == invalid.place.starts_with("qed")
    };
    Ok(proof.iter().position(is_named).unwrap_or(0))
}

/// Changes the rule of a line, or one item of it or of its clause.
fn edit(line: &mut Tree, proof: &[Tree], random: &mut Rng) {
    let Tree::List(items) = line else { return };
    let is_step =
        matches!(items.get(2), Some(Tree::List(_))) && items[1].to_string().starts_with('c');
    let donor = proof[random.usize(..proof.len())].items();
    let name = |random: &mut Rng, keyword: &str| {
        let names: Vec<&Tree> = proof.iter().filter(|it| it.word(0) == keyword).collect();
        random.choice(names).map_or("0", |line| line.word(1)).to_owned()
    };
    let word = match random.u8(..6) {
        0 => format!("~{}", name(random, "term")),
        1 => random.i32(-2..4).to_string(),
        2 => donor.get(1).map_or(":fresh".to_owned(), Tree::to_string),
        _ => name(random, "term"),
    };
    match random.u8(..6) {
        0 if is_step => {
            let rules: Vec<&str> =
                RULES.into_iter().chain(Axiom::all().map(|it| it.name)).collect();
            let among = if random.bool() { RULES.len() } else { rules.len() };
            items[0] = Tree::Atom(rules[random.usize(..among)].to_owned());
        }
        1 | 2 if is_step => {
            if let Tree::List(clause) = &mut items[2] {
                change_item(clause, 0, word, random);
            }
        }
        3 if is_step && donor.len() > 2 && donor[1].to_string().starts_with('c') => {
            items.splice(3.., donor[3..].iter().cloned());
            items[0] = donor[0].clone();
        }
        _ => change_item(items, if is_step { 3 } else { 1 }, word, random),
    }
}

/// Drops, replaces or adds an item, from a position on.
fn change_item(items: &mut Vec<Tree>, first: usize, word: String, random: &mut Rng) {
    let at = random.usize(first.min(items.len())..=items.len());
    match random.u8(..3) {
        0 if at < items.len() => _ = items.remove(at),
        1 if at < items.len() => items[at] = Tree::Atom(word),
        _ => items.insert(at, Tree::Atom(word)),
    }
}

#[test]
fn ten_thousand_forged_proofs_are_rejected() {
    let theories: Vec<_> = crate::theories::THEORIES.iter().collect();
    let families: Vec<_> = crate::families::FAMILIES.iter().collect();
    let mut rejected = 0;
    for seed in 0..20_000 {
        let script = match seed % 2 {
            0 => crate::script::generate(seed, &theories, 1),
            _ => crate::families::generate(seed / 2, &families),
        };
        rejected +=
            attack(&Tree::parse_all(&script), seed).unwrap_or_else(|it| panic!("accepted:\n{it}"));
        if rejected >= 10_000 {
            return;
        }
    }
    panic!("only {rejected} forgeries were tried");
}
