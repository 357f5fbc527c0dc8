//! The plugin trait, and the context that a plugin acts through.
//!
//! A plugin is a [`Signature`](bough_term::Signature), which is its language, and a [`Theory`], which
//! is its decision procedure. Theories do not know each other: they speak in terms and lemmas.

mod answer;
mod context;
mod hub;
mod lemma;
mod model;
mod plugin;
mod schedule;
mod scoped;
mod settings;
mod tuning;
mod undo;

pub use answer::{Answer, Cause, Host, InnerSolver, Reason};
pub use bough_euf::{EGraph, Merge, Node};
pub use bough_eval::{Model, Stuck};
pub use bough_sat::{Lit, SweepSchedule, Var};
pub use context::Context;
pub use hub::{Atom, Entry, Hub, Relevance, Request};
pub use lemma::{Evidence, Justification, Lemma, Origin, Rule};
pub use model::{Guess, ModelBuilder, Recipe};
pub use plugin::{Plugin, Theory, Topic};
pub use schedule::{Schedule, Share};
pub use scoped::{Scoped, ScopedCell, ScopedMap, ScopedSet, ScopedVec};
pub use settings::Settings;
pub use tuning::{Knob, Technique, Tuning, TuningRow};
pub use undo::UndoLog;
