//! What a theory implements.

use bough_euf::{Merge, Node};
use bough_eval::Model;
use bough_sat::{Lit, Var};
use bough_term::{FunctionId, Signature, Statistics, TermId, Terms};

use crate::{Context, Justification, Reason, Settings};

/// A theory as the engine loads it.
#[derive(Clone, Copy)]
pub struct Plugin {
    /// Its language.
    pub signature: &'static dyn Signature,
    /// Makes its decision procedure, once for each solver. This should allocate nothing.
    pub theory: fn(&Settings) -> Box<dyn Theory>,
}

/// How to get the value of a term.
pub enum Recipe {
    /// It is this value.
    Value(TermId),
    /// It is built from the values of these nodes, which are passed in the same order. If a class depends
    /// on itself, the engine asks [`Theory::explain_part`].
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

/// A declared function that the assertions determine.
#[derive(Clone, Debug)]
pub struct Replacement {
    /// The function.
    pub function: FunctionId,
    /// Variables for its arguments.
    pub parameters: Vec<TermId>,
    /// The call of a terminating recursive function that it equals.
    pub call: TermId,
    /// The same function as a body that applies declared functions, itself among them: how a model prints it.
    pub equation: TermId,
}

/// The definitions that a theory found among the assertions.
#[derive(Clone, Debug, Default)]
pub struct Recognised {
    /// The functions to replace from now on.
    pub replacements: Vec<Replacement>,
    /// Asserted formulas, or conjuncts of them, that are proved to hold once that is done.
    pub theorems: Vec<TermId>,
}

/// How the recursive definitions that are not shown to have a solution fare in a model.
#[derive(Clone, Debug, Default)]
pub struct DefinitionTest {
    /// The functions whose definitions are taken to have one.
    pub assumed: Vec<FunctionId>,
    /// Calls whose equations the model cannot satisfy. If there are any, it is no model.
    pub contradicted: Vec<TermId>,
}

type Builder = Box<dyn FnOnce(&mut Terms, &[TermId]) -> TermId>;
type Candidates = Box<dyn Fn(&mut Terms, u64) -> TermId>;

/// A decision procedure. The first three methods are required.
///
/// There are two ways of going back. [`Theory::backtrack`] undoes assignments, and the terms and
/// lemmas stay. [`Theory::pop`] frees the terms, literals, nodes and lemmas of a scope, whose handles
/// are then used again.
///
/// On a complete assignment the engine calls `final_check` on each theory in turn. If none adds
/// anything, it calls `prepare_model` and `value`, and splits on the equality of shared terms where
/// equal values would make a function's table inconsistent. Then it calls `complete_model` and
/// evaluates the user's assertions. If they hold the answer is `sat`; if not it calls `refine`.
pub trait Theory: Send {
    /// Offers a term that is new to the search, at any level, after its arguments. Every theory is
    /// offered every term but the Boolean connectives. A formula has its [`Context::literal`] by now,
    /// still unassigned. The term need not be in normal form.
    ///
    /// Returns whether the theory has a part in it. Until it first does, a theory is told of nothing
    /// else but scopes.
    ///
    /// The engine encodes `ite` and `distinct` itself: an `ite` is a variable to the theory of its
    /// sort. Equalities are offered like other atoms.
    fn register(&mut self, cx: &mut Context, term: TermId) -> bool;

    /// Judges a complete assignment. To reject it, add a conflict, an implication, a new lemma or a
    /// split. Adding nothing accepts it.
    fn final_check(&mut self, cx: &mut Context);

    /// Gives a value to a registered term of one of its sorts. If the term has a node, it is the root
    /// of its class.
    fn value(&mut self, cx: &mut Context, term: TermId) -> Recipe;

    /// A registered term of one of its sorts now has a node, still alone in its class.
    fn shared(&mut self, _cx: &mut Context, _node: Node) {}

    /// A literal became true whose variable it has passed to [`Context::watch`]. This includes the
    /// literals that it implied itself.
    fn assigned(&mut self, _cx: &mut Context, _lit: Lit) {}

    /// The e-graph merged a node that it has passed to [`Context::attach`]. By default the theory
    /// hears of it as an equality atom, which the e-graph makes true.
    fn merged(&mut self, cx: &mut Context, merge: Merge) {
        if !merge.asserted {
            let equality = cx.equality(merge.nodes.0, merge.nodes.1);
            cx.introduce(equality);
        }
    }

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

    /// A scope opens. The level rises by one.
    fn push(&mut self) {}

    /// The innermost scope closes, just after a `backtrack` to the level at which it opened. The
    /// terms are still there to be read.
    fn pop(&mut self, _terms: &Terms) {}

    /// Appends registered terms whose [`Context::early_value`] it will read in `prepare_model`. Their
    /// theories must come earlier in the order of plugins, and give a [`Recipe::Value`].
    fn wanted_values(&mut self, _cx: &mut Context, _wanted: &mut Vec<TermId>) {}

    /// True literals under which the value of `term` strictly contains that of `part`, one of the nodes
    /// in its recipe. The engine refutes a cycle of such steps.
    fn explain_part(&mut self, _cx: &mut Context, _term: TermId, _part: Node) -> Option<Vec<Lit>> {
        None
    }

    /// Comes before the calls of `value` for one model: the moment to fix infinitesimals, and to move
    /// shared terms apart that are equal only by accident.
    fn prepare_model(&mut self, _cx: &mut Context) {}

    /// Comes when every class has its [`Context::candidate_value`], and before tables are read off them.
    /// The theory may reject the values as in `final_check`, or replace some.
    fn revise_values(&mut self, _cx: &mut Context) {}

    /// May add to or change the candidate model before it is checked.
    fn complete_model(&mut self, _cx: &mut Context, _model: &mut Model) {}

    /// The candidate model failed its check. The theory may propose a change to it, and is asked again
    /// with the next `attempt` for as long as its proposals fail too.
    fn guess(&mut self, _cx: &mut Context, _model: &mut Model, _attempt: u32) -> Option<Guess> {
        None
    }

    /// The candidate model and all guesses failed their check. The theory may reject it as in `final_check`, or say
    /// with [`Context::give_up`] that the cause is beyond it.
    fn refine(&mut self, _cx: &mut Context, _model: &mut Model) {}

    /// Whether the next round of search should decide only what matters; see [`Context::is_relevant`].
    fn needs_relevancy(&self) -> bool {
        false
    }

    /// Recursive functions got their definitions, which are the last `count` of
    /// [`Terms::defined_functions`]. Called on every theory. An error refuses them, and must leave the
    /// theory as it was.
    fn define(&mut self, _cx: &mut Context, _count: usize) -> Result<(), String> {
        Ok(())
    }

    /// Looks for definitions among new assertions of the user's that have quantifiers. Called on every theory.
    /// A function that occurs in one of the terms `in_use` cannot be replaced any more.
    fn recognise(
        &mut self,
        _cx: &mut Context,
        _formulas: &[TermId],
        _in_use: &dyn Fn() -> Vec<TermId>,
    ) -> Recognised {
        Recognised::default()
    }

    /// A chance to work on the user's query as a whole, whose formulas are the `goals`. It comes before each final
    /// check, and with `is_last` before the answer `unknown`. The theory may add lemmas, or give a model to check.
    fn survey(&mut self, _cx: &mut Context, _goals: &[TermId], _is_last: bool) -> Option<Model> {
        None
    }

    /// Tests the recursive definitions in a model that satisfies the user's assertions. It may add lemmas
    /// for the next search, which takes place if the test fails. Called on every theory.
    fn test_definitions(&mut self, _cx: &mut Context, _model: &mut Model) -> DefinitionTest {
        DefinitionTest::default()
    }

    /// What it takes on trust, in words.
    fn trusted(&mut self, _cx: &mut Context) -> Vec<String> {
        Vec::new()
    }

    /// What it has found out about the user's definitions, as S-expressions.
    fn describe(&mut self, _cx: &mut Context) -> Vec<String> {
        Vec::new()
    }

    /// How it proved the last query, as S-expressions.
    fn explanation(&self) -> Vec<String> {
        Vec::new()
    }

    /// What held up the last query, which was stopped, and what the user could do about it.
    fn advice(&self, _terms: &Terms) -> Option<String> {
        None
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
