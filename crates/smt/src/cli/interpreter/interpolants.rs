//! `get-interpolants` and `get-interpolant`.
//!
//! The assertions that `get-interpolants` does not name go to its root. In z3's form the formulas are the whole problem.

use bough_combine::{Answer, Reason};
use bough_interpolate::{
    Definitions, Failure as NoInterpolant, Interpolator, Refutation, Tree, check_vocabulary,
};
use bough_syntax::Part;
use bough_term::{Stop, TermId, quote_symbol};
use rustc_hash::FxHashMap;

use super::problem::Problem;
use super::{Failure, Interpreter, Reply, list};
use crate::cli::options::Key;

/// What one of the commands asks for.
struct Query<'a> {
    tree: Tree,
    /// The place of each assertion in the tree, if the last check refuted just them.
    nodes: Option<Vec<usize>>,
    /// The formulas as the command gave them, if no other may make a symbol shared.
    whole_problem: Option<&'a [TermId]>,
    if_satisfiable: &'static str,
}

impl Interpreter {
    pub(super) fn get_interpolants(&mut self, parts: &[Part<'_>]) -> Reply {
        let assertions = &self.problem.assertions;
        if self.problem.last_answer != Some(Answer::Unsat) {
            return Err(format!("there are no interpolants: {}", self.problem.state()).into());
        };
        let mut unseen: FxHashMap<&str, usize> = parts
            .iter()
            .enumerate()
            .flat_map(|(node, part)| part.names.iter().map(move |&name| (name, node)))
            .collect();
        let root = parts.len() - 1;
        let (mut formulas, mut nodes) =
            (vec![Vec::new(); parts.len()], vec![root; assertions.len()]);
        for assertion in assertions {
            let name = assertion.label.name.as_deref();
            let node = name.and_then(|name| unseen.remove(name)).unwrap_or(root);
            formulas[node].push(assertion.formula);
            nodes[assertion.id.0 as usize] = node;
        }
        if let Some(name) =
            parts.iter().flat_map(|part| &part.names).find(|name| unseen.contains_key(*name))
        {
            return Err(format!("`{name}` names a term, but not a whole assertion").into());
        }
        formulas[root].extend(self.problem.assumptions.iter().map(|assumption| assumption.0));
        let mut tree = Tree::default();
        for (formulas, part) in formulas.into_iter().zip(parts) {
            tree.push(formulas, part.first);
        }
        let nodes = self.problem.assumptions.is_empty().then_some(nodes);
        let if_satisfiable = "the formulas are satisfiable";
        let query = Query { tree, nodes, whole_problem: None, if_satisfiable };
        Ok(Some(list(self.interpolate(&query)?)))
    }

    /// z3's form: one formula for two, and a list for a longer sequence.
    pub(super) fn get_interpolant(&mut self, formulas: &[TermId]) -> Reply {
        let is_pair = formulas.len() == 2;
        let mut texts = self.interpolate(&Query {
            tree: Tree::sequence(formulas.iter().map(|&formula| vec![formula])),
            nodes: None,
            whole_problem: Some(formulas),
            if_satisfiable: if is_pair {
                "the two formulas are satisfiable together"
            } else {
                "the formulas are satisfiable together"
            },
        })?;
        Ok(if is_pair { texts.pop() } else { Some(list(texts)) })
    }

    /// cvc5's form: between the assertions and a goal that they imply.
    pub(super) fn get_interpolant_for(&mut self, name: &str, goal: TermId) -> Reply {
        let assertions = self.problem.assertions_and(TermId::TRUE);
        let tree = Tree::sequence([assertions, vec![self.problem.terms.not(goal)]]);
        let if_satisfiable = "the assertions do not imply the goal";
        let query = Query { tree, nodes: None, whole_problem: None, if_satisfiable };
        let text = self.interpolate(&query)?.pop();
        Ok(text.map(|text| format!("(define-fun {} () Bool {text})", quote_symbol(name))))
    }

    fn interpolate(&mut self, query: &Query<'_>) -> Result<Vec<String>, Failure> {
        let Query { tree, nodes, whole_problem, if_satisfiable } = query;
        let definitions =
            if whole_problem.is_some() { Definitions::OfTheCaller } else { Definitions::Shared };
        let (settings, checks) =
            (self.options.solver_settings(), self.options.is_on(Key::CheckInterpolants));
        let texts = self.metered(|Problem { session, interpolation, .. }| {
            let bough_session::Session { setup, solver, terms, .. } = session;
            // A log that mentions a recognised definition has symbols that belong to no side.
            let solver = solver.as_ref().filter(|solver| {
                solver.settings().for_interpolants
                    && solver.has_logged_refutation()
                    && solver.replacements().is_empty()
            });
            let refutation =
                solver.zip(nodes.as_deref()).map(|(solver, nodes)| Refutation { solver, nodes });
            let mark = terms.mark();
            let mut interpolator = Interpolator {
                plugins: &setup.plugins,
                decider: setup.decider(),
                settings,
                checks,
                definitions,
                counters: interpolation,
            };
            let texts =
                interpolator.interpolate(terms, tree, refutation).and_then(|interpolants| {
                    if let Some(formulas) = whole_problem {
                        check_vocabulary(terms, formulas, &interpolants)?;
                    }
                    let texts =
                        interpolants.into_iter().map(|interpolant| terms.spelled_text(interpolant));
                    texts.collect::<Result<_, _>>().map_err(NoInterpolant::Unsupported)
                });
            terms.truncate(mark);
            texts
        })?;
        texts.map_err(|failure| {
            Failure::Cause(match failure {
                NoInterpolant::Satisfiable => format!("there is no interpolant: {if_satisfiable}"),
                NoInterpolant::Unsupported(what) => {
                    format!("unsupported: interpolation with {what}")
                }
                NoInterpolant::Unknown(Reason::Internal(cause)) => {
                    format!("internal error, please report it: {cause}")
                }
                NoInterpolant::Unknown(Reason::Incomplete(_, cause)) => {
                    format!("no interpolant was found: {cause}")
                }
                NoInterpolant::Unknown(Reason::Stopped(Stop::OutOfTicks)) => {
                    "no interpolant was found within the resource limit".into()
                }
                NoInterpolant::Unknown(Reason::Stopped(_)) => {
                    "no interpolant was found before the search was stopped".into()
                }
            })
        })
    }
}

impl Problem {
    fn assertions_and(&self, formula: TermId) -> Vec<TermId> {
        self.assertions.iter().map(|assertion| assertion.formula).chain([formula]).collect()
    }
}
