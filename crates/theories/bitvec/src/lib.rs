//! Decides fixed-width bit-vectors by bit-blasting with structural hashing. The word-level rewrites that
//! come first belong to the language, [`bough_lang_bitvec`].

mod circuits;
mod conversion;
mod encoding;
mod gates;
mod theory;

pub use encoding::has_circuit_at_once;

/// The plugin.
pub fn plugin() -> bough_theory::Plugin {
    bough_theory::Plugin {
        signature: Some(&bough_lang_bitvec::BitVectorSignature),
        theory: |_| Box::new(theory::BitVectors::default()),
    }
}
