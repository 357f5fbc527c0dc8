//! Quantifiers.
//!
//! A quantified formula is an atom to the search. When it says that something exists, new constants
//! name that thing. When it says that something holds of all values, it is instantiated: by E-matching
//! on its patterns, and with the counterexamples to it in the candidate model. A model is accepted only
//! when no counterexample exists.

mod axiom;
mod counterexample;
mod enumerate;
mod finder;
mod index;
mod instances;
mod macros;
mod matching;
mod mbqi;
mod patterns;
mod status;
mod theory;
mod turns;

use bough_theory::Plugin;

/// The plugin.
pub fn plugin() -> Plugin {
    Plugin { signature: None, theory: |_| Box::new(theory::Quantifiers::default()) }
}
