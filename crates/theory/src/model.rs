//! A theory's part in building a model.

use bough_euf::Node;
use bough_eval::Model;
use bough_sat::Lit;
use bough_term::{TermId, Terms};

use crate::Context;

/// How to get the value of a term.
pub enum Recipe {
    /// It is this value.
    Value(TermId),
    /// It is built from the values of these nodes, which are passed in the same order. If a class depends
    /// on itself, the engine asks [`ModelBuilder::explain_part`].
    Built(Vec<Node>, Builder),
    /// Any value will do that no other class has. The function gives a candidate for each of 0, 1,
    /// 2 and so on, and infinitely many different ones. Classes of one sort with the same number
    /// have the same function.
    Fresh(u32, Candidates),
}

/// A change to the candidate model. It needs no justification, since the result is checked.
#[derive(Clone, Debug, Default)]
pub struct Guess {
    /// Values for these nodes' classes, in place of their recipes. What is built from them follows.
    pub values: Vec<(Node, TermId)>,
    /// Applications to values, and their entries in the model's table.
    pub entries: Vec<(TermId, TermId)>,
}

type Builder = Box<dyn FnOnce(&mut Terms, &[TermId]) -> TermId>;
type Candidates = Box<dyn Fn(&mut Terms, u64) -> TermId>;

/// Builds a candidate model from an assignment that every theory has accepted.
///
/// The methods are listed in the order in which the engine calls them, each on all theories in the order of
/// their plugins. Every method that returns nothing may reject the assignment, as a final check can.
pub trait ModelBuilder {
    /// Appends registered terms whose [`Context::early_value`] it will read in `prepare_model`. Their
    /// theories must come earlier in the order of plugins, and give a [`Recipe::Value`].
    fn wanted_values(&mut self, _cx: &mut Context, _wanted: &mut Vec<TermId>) {}

    /// Comes before the calls of `value` for one model: the moment to fix infinitesimals, and to move
    /// shared terms apart that are equal only by accident.
    fn prepare_model(&mut self, _cx: &mut Context) {}

    /// Gives a value to a registered term of one of its sorts. If the term has a node, it is the root
    /// of its class. A theory that has no sort is never asked.
    fn value(&mut self, cx: &mut Context, term: TermId) -> Recipe {
        Recipe::Value(cx.terms.default_value(cx.terms.sort(term)))
    }

    /// True literals under which the value of `term` strictly contains that of `part`, one of the nodes
    /// in its recipe. Asked only if the recipes form a cycle, which the engine then refutes.
    fn explain_part(&mut self, _cx: &mut Context, _term: TermId, _part: Node) -> Option<Vec<Lit>> {
        None
    }

    /// Comes when every class has its [`Context::candidate_value`], and before tables are read off them.
    /// The theory may replace some values.
    fn revise_values(&mut self, _cx: &mut Context) {}

    /// May add to or change the candidate model. After this the evaluator checks it against the user's
    /// assertions, and if they hold the answer is `sat`.
    fn complete_model(&mut self, _cx: &mut Context, _model: &mut Model) {}

    /// The candidate failed its check. The theory may propose a change to it, and is asked again with the
    /// next `attempt` for as long as its proposals fail too.
    fn guess(&mut self, _cx: &mut Context, _model: &mut Model, _attempt: u32) -> Option<Guess> {
        None
    }

    /// The candidate and all guesses failed their check. The theory should reject it with a lemma, or say
    /// with [`Context::give_up`] that the cause is beyond it.
    fn refine(&mut self, _cx: &mut Context, _model: &mut Model) {}
}
