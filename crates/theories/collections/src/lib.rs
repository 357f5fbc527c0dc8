//! Finite sets and multisets, with cardinality.
//!
//! One procedure serves both: a set is a multiset whose counts are at most 1. Elements that terms name
//! get the pointwise rules of Kapur, Majumdar and Zarba (FSE 2006), on demand. The other elements are
//! only counted, by region, in linear integer arithmetic.

mod cardinality;
mod members;
mod model;
mod registry;
mod theory;

/// The plugin. It reads the values of integer terms, so it must come after arithmetic.
pub fn plugin() -> bough_theory::Plugin {
    bough_theory::Plugin {
        signature: Some(&bough_lang_collections::CollectionSignature),
        theory: |_| Box::new(theory::Collections::default()),
    }
}
