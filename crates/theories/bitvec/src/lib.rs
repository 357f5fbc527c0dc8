//! Fixed-width bit-vectors: word-level rewriting, then bit-blasting with structural sharing.

mod circuits;
mod conversion;
mod encoding;
mod evaluate;
mod gates;
mod operator;
mod parse;
mod polynomial;
mod rules;
mod signature;
mod sum;
mod theory;
mod word;

/// The plugin.
pub fn plugin() -> bough_theory::Plugin {
    bough_theory::Plugin {
        signature: Some(&signature::BitVectorSignature),
        theory: |_| Box::new(theory::BitVectors::default()),
    }
}
