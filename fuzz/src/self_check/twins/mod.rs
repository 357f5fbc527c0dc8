//! Metamorphic testing. A twin of a script says the same in other words, so its checks have the same answers.
//!
//! Twins are made from the text alone, with none of the solver's code. A transformation need not know
//! sorts: where it does not apply, the twin is ill-sorted, and the solver refuses it.

mod definitions;
mod pointwise;
mod sorts;

pub use self::definitions::expand_macros;
use self::pointwise::Arrays;
use super::{Halt, Reply, Runner, Tally, fault};
use crate::judge::Kind;
use crate::mutants;
use crate::tree::Tree;

struct Twin {
    /// What was done, as the subject of a sentence.
    change: &'static str,
    /// The twin's commands, unless the change does not apply.
    make: fn(&[Tree]) -> Option<Vec<Tree>>,
    /// Whether the twin may have fewer models, so that only its `sat` says something of the script.
    is_stronger: bool,
}

const fn equivalent(change: &'static str, make: fn(&[Tree]) -> Option<Vec<Tree>>) -> Twin {
    Twin { change, make, is_stronger: false }
}

const fn stronger(change: &'static str, make: fn(&[Tree]) -> Option<Vec<Tree>>) -> Twin {
    Twin { change, make, is_stronger: true }
}

const TWINS: [Twin; 9] = [
    equivalent("expanding macros under fresh names", |script| Some(expand_macros(script))),
    equivalent("stating definitions as axioms", definitions::as_axioms),
    equivalent("dropping an unrelated axiom", |script| Some(mutants::without_axiom(script))),
    equivalent("writing maps and bridges out", |script| pointwise::twin(script, Arrays::Kept)),
    equivalent("writing arrays as functions", |script| pointwise::twin(script, Arrays::Declared)),
    stronger("planting the identity in arrays", |script| {
        pointwise::twin(script, Arrays::Planted { integer: "i", boolean: "(< i 0)" })
    }),
    stronger("planting the successor in arrays", |script| {
        pointwise::twin(script, Arrays::Planted { integer: "(+ i 1)", boolean: "(= (mod i 2) 0)" })
    }),
    equivalent("using sorts in another order", sorts::use_early),
    equivalent("putting in a plain sort of the same size", sorts::with_stand_ins),
];

/// Compares `replies` with those to each twin of the script.
pub fn check(
    runner: &mut Runner,
    commands: &[Tree],
    replies: &[Reply],
    tally: &mut Tally,
) -> Result<(), Halt> {
    // Twins are compared with each other too, since the script itself may be left undecided.
    let mut known: Vec<Option<bool>> = replies.iter().map(|reply| reply.answer).collect();
    for twin in &TWINS {
        if twin.is_stronger && !known.contains(&Some(false)) {
            continue;
        }
        let Some(script) = (twin.make)(commands).filter(|script| script != commands) else {
            continue;
        };
        let theirs = match runner.run(&script, 0) {
            Err(Halt::Refused(_)) => continue,
            result => result?,
        };
        for (index, (known, reply)) in known.iter_mut().zip(theirs).enumerate() {
            let Some(answer) = reply.answer.filter(|&is_sat| is_sat || !twin.is_stronger) else {
                continue;
            };
            tally.twins += u64::from(known.is_some());
            if *known.get_or_insert(answer) != answer {
                let change = if answer { "unsat to sat" } else { "sat to unsat" };
                let detail = format!("{} turns check {} from {change}", twin.change, index + 1);
                return fault(Kind::Disagreement, detail);
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::enumerate::is_well_formed;
    use crate::families::{self, FAMILIES};
    use crate::script::one_shot;

    /// A twin that the solver always refused would pass every script.
    #[test]
    fn every_twin_is_often_well_sorted() {
        let all: Vec<_> = FAMILIES.iter().collect();
        let scripts = (0..300).map(|seed| Tree::parse_all(&families::generate(seed, &all)));
        let scripts: Vec<Vec<Tree>> = scripts.filter_map(|script| one_shot(&script, 0)).collect();
        for twin in &TWINS {
            let made = scripts.iter().filter_map(|script| {
                (twin.make)(script).filter(|made| made != script && is_well_formed(made))
            });
            assert!(made.count() >= 10, "{}", twin.change);
        }
    }
}
