//! Guess and prove: the tools with which theories and strategies find facts that need induction.
//!
//! A client draws values from a [`Sampler`], guesses formulas that hold of them, and hands those to the
//! kernel. Guesses are free, and only the kernel concludes: it alone builds induction hypotheses.

mod implied;
mod kernel;
mod sample;
mod templates;
mod unfold;

pub use implied::drop_implied;
pub use kernel::{
    Attempt, Case, Claim, Conjecture, Container, Effort, Lemma, Library, Oracle, Order, Scheme,
    Step, Tactic, Termination,
};
pub use sample::{Sampler, Spread};
pub use templates::{congruence, weighted_sum};
pub use unfold::Unfolder;
