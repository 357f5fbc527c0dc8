//! Generalises a numeric counterexample to a term, by model-based projection.

pub(crate) use bough_project::Projector;
