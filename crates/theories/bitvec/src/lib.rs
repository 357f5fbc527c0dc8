//! Fixed-width bit-vectors: word-level rewriting, then bit-blasting with structural sharing.

mod circuits;
mod evaluate;
mod gates;
mod operator;
mod parse;
mod rules;
mod signature;
mod theory;
mod word;

/// The plugin.
pub fn plugin() -> bough_theory::Plugin {
    bough_theory::Plugin {
        signature: &signature::BitVectorSignature,
        theory: |_| Box::new(theory::BitVectors::default()),
    }
}
