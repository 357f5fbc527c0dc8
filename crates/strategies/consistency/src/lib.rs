//! Tests the definitions that are not shown to have a solution, before a model is accepted.
//!
//! A model's check evaluates only the calls that the assertions make, but a definition is an axiom about all
//! arguments. So the equations of a doubtful definition are tried on small arguments. Those that the model
//! cannot satisfy become lemmas, and the search runs again. They are instances of the definitions, so no
//! answer rests on the test itself.

mod test;

use bough_combine::{Query, Review, Strategy};
use bough_recursion::{group_of, is_consistent};
use bough_term::{FunctionId, TermId, Terms, quote_symbol};
use bough_theory::{
    Answer, Cause, Context, Lemma, Premise, Reason, Rule, ScopedCell, Technique, Topic,
};
use rustc_hash::FxHashMap;

use crate::test::{contradicted_calls, equation_of};

/// How many calls may turn out to be contradicted in one query.
const MAX_CONTRADICTED: usize = 64;

/// The strategy.
pub fn strategy() -> Box<dyn Strategy> {
    Box::<Consistency>::default()
}

#[derive(Clone, Copy)]
struct Status {
    is_consistent: bool,
    /// How many definitions there were when this was found, all of which it may rest on.
    definitions: usize,
}

#[derive(Default)]
struct Consistency {
    statuses: FxHashMap<FunctionId, Status>,
    /// How many definitions there were at the last `push` or query. Those after a `pop` are among them.
    definitions: ScopedCell<usize>,
    /// The calls that models of the current query have failed at.
    contradicted: Vec<TermId>,
    /// What to tell a person about the last answer.
    notes: Vec<String>,
}

impl bough_theory::Scoped for Consistency {
    fn push_scope(&mut self) {
        self.definitions.push_scope();
    }

    /// A status outlives the scope that it was found in, or each round of `push` and `pop` would find it again.
    fn pop_scope(&mut self) {
        self.definitions.pop_scope();
        self.statuses.retain(|_, status| status.definitions <= *self.definitions);
    }
}

fn assumption(terms: &Terms, function: FunctionId) -> String {
    let name = quote_symbol(&terms.function(function).name);
    format!("{name} is not shown to terminate, and its definition is taken to be consistent")
}

fn unproved(terms: &Terms, function: FunctionId) -> Reason {
    let name = quote_symbol(&terms.function(function).name);
    let detail = format!("sat if the definition of {name} is consistent, which is not shown");
    Reason::Incomplete(Cause::Recursion, detail)
}

impl Consistency {
    /// The functions whose definitions are not shown to have a solution.
    fn doubtful(&mut self, cx: &mut Context) -> Vec<FunctionId> {
        let mut functions = cx.terms.defined_functions().to_vec();
        let definitions = functions.len();
        for &function in &functions {
            if !self.statuses.contains_key(&function) {
                let group = group_of(cx.terms, function);
                let status = Status {
                    is_consistent: group.is_empty() || is_consistent(cx, &group),
                    definitions,
                };
                // A stop may have cut the proof short.
                if status.is_consistent || cx.terms.meter().poll().is_ok() {
                    self.statuses
                        .extend(group.into_iter().chain([function]).map(|member| (member, status)));
                }
            }
        }
        functions.retain(|function| {
            self.statuses.get(function).is_none_or(|status| !status.is_consistent)
        });
        functions
    }

    /// Has the search run again with the equations of these calls, unless it has had them all already.
    fn reject(&mut self, query: &mut Query, mut blamed: Vec<TermId>) -> Review {
        let detail = format!(
            "no model was found in which the definition holds at {}",
            query.terms.text(blamed[0])
        );
        // A lemma that named an element would bound the size of its sort.
        blamed.retain(|&call| {
            !self.contradicted.contains(&call) && !query.terms.mentions_element(call)
        });
        if blamed.is_empty() || self.contradicted.len() > MAX_CONTRADICTED {
            return withdraw(query, Reason::Incomplete(Cause::Recursion, detail));
        }
        for &call in &blamed {
            if let Some(equation) = equation_of(query.terms, call) {
                // As a goal, the equation also makes the next model one in which the call returns.
                query.search.extra_goals().push(equation);
                let mut cx = query.context();
                let equation = cx.rewrite(equation);
                let why = cx.because(Rule::RecfunUnfold, |_| vec![Premise::Unfolding(call)]);
                cx.lemma(Lemma::new(why, &[equation]));
            }
        }
        self.contradicted.extend(blamed);
        Review::SearchAgain
    }

    fn review_model(&mut self, query: &mut Query) -> Review {
        let doubtful = self.doubtful(&mut query.context());
        let Some(&first) = doubtful.first() else { return Review::Keep };
        if !query.search.settings().tuning.is_on(Technique::Consistency) {
            return withdraw(query, unproved(query.terms, first));
        }
        let Some(mut model) = query.search.results().model.take() else { return Review::Keep };
        let goals = query.goals();
        let blamed = contradicted_calls(&mut query.context(), &mut model, &doubtful, &goals);
        query.search.results().model = Some(model);
        if !blamed.is_empty() {
            return self.reject(query, blamed);
        }
        if let Err(stop) = query.terms.meter().poll() {
            return withdraw(query, Reason::Stopped(stop));
        }
        if query.search.settings().strict_definitions {
            return withdraw(query, unproved(query.terms, first));
        }
        self.notes = doubtful.into_iter().map(|id| assumption(query.terms, id)).collect();
        Review::Keep
    }
}

fn withdraw(query: &mut Query, reason: Reason) -> Review {
    Review::Replace(query.search.withdraw_model(reason))
}

impl Strategy for Consistency {
    fn technique(&self) -> Technique {
        Technique::Consistency
    }

    fn preprocess(&mut self, query: &mut Query) {
        *self.definitions = query.terms.defined_functions().len();
    }

    fn review(&mut self, query: &mut Query, answer: &Answer) -> Review {
        self.notes.clear();
        let review = if *answer == Answer::Sat { self.review_model(query) } else { Review::Keep };
        if *answer == Answer::Unsat && !self.contradicted.is_empty() {
            let calls: Vec<String> =
                self.contradicted.iter().map(|&call| query.terms.text(call)).collect();
            self.notes.push(format!(
                "a definition is an axiom for all arguments, and its equation cannot hold at {}",
                calls.join(" and ")
            ));
        }
        if !matches!(review, Review::SearchAgain) {
            self.contradicted.clear();
            query.search.extra_goals().clear();
        }
        review
    }

    fn report(&mut self, query: &mut Query, topic: Topic) -> Vec<String> {
        match topic {
            Topic::Assumptions => {
                let doubtful = self.doubtful(&mut query.context());
                doubtful.into_iter().map(|function| assumption(query.terms, function)).collect()
            }
            Topic::Notes => self.notes.clone(),
            _ => Vec::new(),
        }
    }
}
