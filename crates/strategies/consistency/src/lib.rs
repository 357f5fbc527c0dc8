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
use bough_theory::{Answer, Cause, Context, Lemma, Model, Reason, ScopedCell, Technique, Topic};
use rustc_hash::FxHashMap;

use crate::test::{Test, equation_of};

/// How many calls may turn out to be contradicted in one query.
const MAX_CONTRADICTED: usize = 256;

/// The strategy.
pub fn strategy() -> Box<dyn Strategy> {
    Box::<Consistency>::default()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Consistent,
    Doubtful,
    /// Doubtful, but it has passed a test that took nothing from the model.
    Tested,
}

#[derive(Default)]
struct Consistency {
    /// What is known of each function, with the number of definitions that it may rest on.
    statuses: FxHashMap<FunctionId, (Status, usize)>,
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
        self.statuses.retain(|_, &mut (_, needed)| needed <= *self.definitions);
    }
}

fn assumption(terms: &Terms, function: FunctionId) -> String {
    let name = quote_symbol(&terms.function(function).name);
    format!("{name} is not shown to terminate, and its definition is taken to be consistent")
}

impl Consistency {
    /// The groups of functions whose definitions are not shown to have a solution.
    fn doubtful_groups(&mut self, cx: &mut Context) -> Vec<Vec<FunctionId>> {
        let mut groups: Vec<Vec<FunctionId>> = Vec::new();
        for function in cx.terms.defined_functions().to_vec() {
            let status = self.status(function);
            if status == Some(Status::Consistent)
                || groups.iter().any(|group| group.contains(&function))
            {
                continue;
            }
            let group = group_of(cx.terms, function);
            if group.is_empty() {
                self.record(cx.terms, &[function], Status::Consistent);
            } else if status.is_some() {
                groups.push(group);
            } else if is_consistent(cx, &group) {
                self.record(cx.terms, &group, Status::Consistent);
            } else {
                self.record(cx.terms, &group, Status::Doubtful);
                groups.push(group);
            }
        }
        groups
    }

    fn status(&self, function: FunctionId) -> Option<Status> {
        self.statuses.get(&function).map(|&(status, _)| status)
    }

    /// Nothing is recorded after a stop, which may have cut the work short.
    fn record(&mut self, terms: &Terms, group: &[FunctionId], status: Status) {
        if terms.meter().poll().is_ok() {
            let entry = (status, terms.defined_functions().len());
            self.statuses.extend(group.iter().map(|&member| (member, entry)));
        }
    }

    /// Calls of these groups whose equations the model cannot satisfy.
    fn test(
        &mut self,
        cx: &mut Context,
        groups: &[Vec<FunctionId>],
        model: &mut Model,
    ) -> Vec<TermId> {
        let mut blamed = Vec::new();
        for group in groups {
            if self.status(group[0]) == Some(Status::Tested) && model.fixed_points().is_empty() {
                continue;
            }
            let mut test = Test::new(model);
            let failures = test.run(cx, group);
            if failures.is_empty() && !test.reads_model {
                self.record(cx.terms, group, Status::Tested);
            }
            blamed.extend(failures);
        }
        blamed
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
        let mut cx = query.context();
        for &call in &blamed {
            if let Some(equation) = equation_of(cx.terms, call) {
                let equation = cx.rewrite(equation);
                cx.lemma(Lemma::new("recfun.unfold", &[equation]));
            }
        }
        self.contradicted.extend(blamed);
        Review::SearchAgain
    }

    fn review_model(&mut self, query: &mut Query) -> Review {
        let groups = self.doubtful_groups(&mut query.context());
        let Some(&first) = groups.first().and_then(|group| group.first()) else {
            return Review::Keep;
        };
        let Some(mut model) = query.search.results().model.take() else { return Review::Keep };
        let blamed = self.test(&mut query.context(), &groups, &mut model);
        query.search.results().model = Some(model);
        if !blamed.is_empty() {
            return self.reject(query, blamed);
        }
        if let Err(stop) = query.terms.meter().poll() {
            return withdraw(query, Reason::Stopped(stop));
        }
        if query.search.settings().strict_definitions {
            let name = quote_symbol(&query.terms.function(first).name);
            let detail =
                format!("sat if the definition of {name} is consistent, which is not shown");
            return withdraw(query, Reason::Incomplete(Cause::Recursion, detail));
        }
        self.notes = groups.concat().into_iter().map(|id| assumption(query.terms, id)).collect();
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
        }
        review
    }

    fn report(&mut self, query: &mut Query, topic: Topic) -> Vec<String> {
        match topic {
            Topic::Assumptions => {
                let doubtful = self.doubtful_groups(&mut query.context()).concat();
                doubtful.into_iter().map(|function| assumption(query.terms, function)).collect()
            }
            Topic::Notes => self.notes.clone(),
            _ => Vec::new(),
        }
    }
}
