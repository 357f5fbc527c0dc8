//! Fixed-width bit-vectors: word-level rewriting, then bit-blasting with structural sharing.

mod circuits;
mod conversion;
mod encoding;
mod gates;
mod theory;

/// The plugin.
pub fn plugin() -> bough_theory::Plugin {
    bough_theory::Plugin {
        signature: Some(&bough_lang_bitvec::BitVectorSignature),
        theory: |_| Box::new(theory::BitVectors::default()),
    }
}
