//! The plugin trait, and the context that a plugin acts through.
//!
//! A plugin is a [`Signature`](bough_term::Signature), which is its language, and a [`Theory`], which
//! is its decision procedure. Theories do not know each other: they speak in terms and lemmas.

mod answer;
mod context;
mod evidence;
mod hub;
mod lemma;
mod model;
mod plugin;
mod rule;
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
pub use evidence::{
    Bindings, Descent, Evidence, Hypothesis, Induction, Premise, ProvedCase, ProvedClaim, Theorem,
};
pub use hub::{Atom, Entry, Hub, Relevance, Request};
pub use lemma::{Justification, Lemma, Origin};
pub use model::{Guess, ModelBuilder, Recipe};
pub use plugin::{Plugin, Theory, Topic};
pub use rule::Rule;
pub use schedule::{Schedule, Share};
pub use scoped::{Scoped, ScopedCell, ScopedMap, ScopedSet, ScopedVec};
pub use settings::Settings;
pub use tuning::{Knob, Technique, Tuning, TuningRow};
pub use undo::UndoLog;
