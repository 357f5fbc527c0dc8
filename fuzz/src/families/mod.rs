//! Narrow grammars, each for a kind of script that a mix of all theories would almost never write.
//!
//! A new family is one function and one entry in [`FAMILIES`].

mod arrays;
mod definitions;
mod macros;
mod queries;
mod sizes;

use fastrand::Rng;

use self::definitions::Profile;
use crate::generator::Generator;
use crate::script::with_shadowing;

pub struct Family {
    /// Its name on the command line.
    pub name: &'static str,
    write: fn(Rng) -> Generator,
}

pub static FAMILIES: [Family; 7] = [
    Family { name: "macros", write: macros::write },
    Family { name: "axioms", write: |random| queries::write(random, Profile::AXIOMS) },
    Family { name: "hidden", write: |random| queries::write(random, Profile::HIDDEN) },
    Family { name: "partial", write: |random| queries::write(random, Profile::PARTIAL) },
    Family { name: "induction", write: |random| queries::write(random, Profile::INDUCTION) },
    Family { name: "arrays", write: arrays::write },
    Family { name: "sizes", write: sizes::write },
];

/// The script for `seed`, from one of `families`, which is not empty.
pub fn generate(seed: u64, families: &[&Family]) -> String {
    let family = families[(seed % families.len() as u64) as usize];
    with_shadowing((family.write)(Rng::with_seed(seed)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::enumerate::is_well_formed;
    use crate::script::one_shot;
    use crate::sizes::Sorts;
    use crate::tree::{Tree, lines};

    #[test]
    fn every_check_is_well_sorted() {
        let all: Vec<&Family> = FAMILIES.iter().collect();
        for seed in 0..700 {
            let script = Tree::parse_all(&generate(seed, &all));
            if Sorts::read(&script).impossible_datatype().is_some() {
                continue;
            }
            assert!(one_shot(&script, 0).is_some(), "seed {seed} has no check");
            for check in (0..).map_while(|index| one_shot(&script, index)) {
                assert!(is_well_formed(&check), "seed {seed}\n{}", lines(&check));
            }
        }
    }
}
