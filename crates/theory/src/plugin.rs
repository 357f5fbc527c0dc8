//! What a theory implements.

use bough_euf::Node;
use bough_sat::{Lit, Var};
use bough_term::{Signature, Statistics, TermId};

use crate::{Context, Justification, ModelBuilder, Reason, Scoped, Settings};

/// A theory as the engine loads it.
#[derive(Clone, Copy)]
pub struct Plugin {
    /// Its language, unless it decides only operators that are built into terms.
    pub signature: Option<&'static dyn Signature>,
    /// Makes its decision procedure, once for each solver. This should allocate nothing.
    pub theory: fn(&Settings) -> Box<dyn Theory>,
}

/// What a user can ask the theories and the strategies to tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    /// What an answer takes on trust, in sentences.
    Assumptions,
    /// What has been found out about the recursive definitions, as S-expressions.
    Definitions,
    /// How the last query was proved, as S-expressions.
    Proof,
    /// What held up the last query, and what the user could do about it.
    Advice,
    /// What a person should know about the last answer, in sentences.
    Notes,
}

/// A decision procedure for conjunctions of literals. Only the first two methods are required.
///
/// There are two ways of going back. [`Theory::backtrack`] undoes assignments, and the terms and
/// lemmas stay. [`Scoped::pop_scope`] follows a `backtrack` to the level at which the scope opened,
/// and frees the terms, literals, nodes and lemmas of the scope.
///
/// On a complete assignment the engine calls `final_check` on each theory in turn. If none adds
/// anything, it builds a model through [`ModelBuilder`].
pub trait Theory: ModelBuilder + Scoped + Send {
    /// Offers a term that is new to the search, at any level, after its arguments. Every theory is
    /// offered every term but the Boolean connectives. A formula has its [`Context::literal`] by now,
    /// still unassigned. The term need not be in normal form.
    ///
    /// Returns whether the theory has a part in it. Until it first does, a theory is told of nothing
    /// else but scopes, [`Theory::define`] and [`Theory::report`].
    ///
    /// The engine encodes `ite` and `distinct` itself: an `ite` is a variable to the theory of its
    /// sort. Equalities are offered like other atoms.
    fn register(&mut self, cx: &mut Context, term: TermId) -> bool;

    /// Judges a complete assignment. To reject it, add a conflict, an implication, a new lemma or a
    /// split. Adding nothing accepts it.
    fn final_check(&mut self, cx: &mut Context);

    /// A registered term of one of its sorts now has a node, still alone in its class.
    fn shared(&mut self, _cx: &mut Context, _node: Node) {}

    /// A literal became true whose variable it has passed to [`Context::watch`]. This includes the
    /// literals that it implied itself.
    fn assigned(&mut self, _cx: &mut Context, _lit: Lit) {}

    /// Checks a partial assignment. Called when the clauses and the e-graph imply nothing more.
    fn propagate(&mut self, _cx: &mut Context) {}

    /// Appends the premises of a literal that it passed to [`Context::imply`] with this token. They
    /// must have been true before that call.
    fn explain(
        &mut self,
        _lit: Lit,
        _token: u32,
        _premises: &mut Vec<Lit>,
        _wants_evidence: bool,
    ) -> Justification {
        unreachable!("a theory that implies literals explains them")
    }

    /// The value to try first for a variable that it watches.
    fn phase(&mut self, _var: Var) -> Option<bool> {
        None
    }

    /// Undoes all that happened while [`Context::level`] was above `level`.
    fn backtrack(&mut self, _level: u32) {}

    /// Recursive functions got their definitions, which are the last `count` of
    /// `Terms::defined_functions`. Called on every theory. An error refuses them, and must leave the
    /// theory as it was.
    fn define(&mut self, _cx: &mut Context, _count: usize) -> Result<(), String> {
        Ok(())
    }

    /// What it has to say on a topic. Called on every theory, between queries.
    fn report(&mut self, _cx: &mut Context, _topic: Topic) -> Vec<String> {
        Vec::new()
    }

    /// A query begins.
    fn start_query(&mut self, _cx: &mut Context) {}

    /// Appends formulas to assume in the next round of search. A query has a new round after
    /// [`Context::new_round`] and after `failed`.
    fn assumptions(&mut self, _cx: &mut Context, _assumptions: &mut Vec<TermId>) {}

    /// A round was refuted with the help of these assumptions of its own. The theory must change
    /// something before the next round, or give the reason to end with `unknown`.
    fn failed(&mut self, _cx: &mut Context, _assumptions: &[TermId]) -> Result<(), Reason> {
        Err(Reason::Internal("a theory ignored its failed assumptions".to_owned()))
    }

    /// Reports its counters.
    fn statistics(&self, _statistics: &mut Statistics) {}
}
