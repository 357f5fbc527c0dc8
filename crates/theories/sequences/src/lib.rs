//! The procedure for sequences and for strings as sequences of characters.
//!
//! Arithmetic decides the lengths. Every operator then says that a window of one sequence equals a
//! window of another, at offsets that are linear terms. A *known element* is one that a unit,
//! a string literal or `seq.nth` puts at a position. These are followed through the windows, and
//! where two different ones meet, a lemma rules out all lengths and offsets that would lead them there.

mod axioms;
mod bounds;
mod clash;
mod counting;
mod hints;
mod layout;
mod mismatch;
mod model;
mod path;
mod period;
mod propagation;
mod registry;
mod theory;

/// The plugin. It reads the values of integer terms, so it must come after arithmetic.
pub fn plugin() -> bough_theory::Plugin {
    bough_theory::Plugin {
        signature: Some(&bough_lang_sequences::SequenceSignature),
        theory: |_| Box::new(theory::Sequences::default()),
    }
}
