//! Bridging functions: homomorphisms out of sequences, multisets and sets, into any sort.
//!
//! This follows Berthon and Ringeissen, Satisfiability Modulo Free Data Structures Combined with
//! Bridging Functions (SMT 2016). Equalities in the source are encoded in the target. Where that leaves
//! a candidate model wrong, the theory adds facts proved by induction, then what the other operators of
//! the source imply, then guesses of the container by its size.

mod absorb;
mod conjectures;
mod evaluate;
mod evidence;
mod facts;
mod fusion;
mod guess;
mod laws;
mod lemma_cache;
mod observe;
mod prover;
mod refine;
mod relations;
mod signature;
mod source;
mod theory;
mod traits;
mod unfold;

pub use laws::{check_laws, range_invariant};

/// The plugin.
pub fn plugin() -> bough_theory::Plugin {
    bough_theory::Plugin {
        signature: Some(&signature::BridgeSignature),
        theory: |_| Box::new(theory::Bridges::default()),
    }
}
