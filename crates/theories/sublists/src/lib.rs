//! Lists with suffixes, greatest common suffixes, lengths, suffix sets, contents and heads.
//!
//! This is the logic of Wies, Muñiz and Kuncak, On Deciding Functional Lists with Sublist Sets. The
//! suffix order makes a tree of the lists that a formula names. Its axioms are instantiated where the
//! assignment breaks them. The stretch between a list and its parent is never unrolled: it is a length
//! and a set of elements, which arithmetic and the theory of sets decide.
use bough_lang_sublists as operator;

mod axioms;
mod cells;
mod folds;
mod lemmas;
mod order;
mod realise;
mod rename;
mod segments;
mod theory;
mod tree;

/// The plugin. It reads lengths, so it must come after arithmetic; before the sets it saves them work.
pub fn plugin() -> bough_theory::Plugin {
    bough_theory::Plugin {
        signature: Some(&operator::SublistSignature),
        theory: |_| Box::new(theory::Sublists::default()),
    }
}
