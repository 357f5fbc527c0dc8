//! Extensional arrays, with constant arrays and pointwise maps.
//!
//! The procedure is weak equivalence (Christ and Hoenicke, FroCoS 2015): arrays that are joined by
//! stores agree wherever no store on the way writes. Nothing is instantiated until a complete
//! assignment breaks that rule.

mod graph;
mod lemmas;
mod model;
mod propagation;
mod theory;
mod unnamed;

/// The plugin.
pub fn plugin() -> bough_theory::Plugin {
    bough_theory::Plugin {
        signature: Some(&bough_lang_arrays::ArraySignature),
        theory: |_| Box::new(theory::Arrays::default()),
    }
}
