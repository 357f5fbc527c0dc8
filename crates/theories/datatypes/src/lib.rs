//! Algebraic datatypes.
//!
//! The e-graph knows what constructors, selectors and testers do on constructor applications. This
//! theory adds the rest: every value has a constructor, and none contains itself.

mod colouring;
mod cycles;
mod rules;
mod signature;
mod theory;

pub use cycles::find_cycles;

/// The plugin.
pub fn plugin() -> bough_theory::Plugin {
    bough_theory::Plugin {
        signature: Some(&signature::DatatypeSignature),
        theory: |_| Box::new(theory::Datatypes::default()),
    }
}
