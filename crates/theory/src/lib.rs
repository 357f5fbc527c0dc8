//! The plugin trait, and the context that a plugin acts through.
//!
//! A plugin is a [`Signature`](bough_term::Signature), which is its language, and a [`Theory`], which
//! is its decision procedure. Theories do not know each other: they speak in terms and lemmas.

mod answer;
mod context;
mod hub;
mod lemma;
mod plugin;
mod undo;

pub use answer::{Answer, Host, InnerSolver, Reason, Settings};
pub use bough_euf::{EGraph, Merge, Node};
pub use bough_eval::{Model, Stuck};
pub use bough_sat::{Lit, SweepSchedule, Var};
pub use context::Context;
pub use hub::{Atom, Entry, Hub, Relevance, Request};
pub use lemma::{Evidence, Justification, Lemma, Origin, Rule};
pub use plugin::{DefinitionTest, Guess, Plugin, Recipe, Recognised, Replacement, Theory};
pub use undo::UndoLog;
