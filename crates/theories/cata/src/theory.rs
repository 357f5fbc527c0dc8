//! The theory's part in the search: facts and equations for the relevant calls.

use bough_term::{FunctionId, SortId, Statistics, TermId, Terms};
use bough_theory::{Context, Lemma, Model, Reason, Recipe, Settings, Theory};

use crate::call_graph::{calls_in, group_of};
use crate::calls::{Ancestry, Call, Calls, Step};
use crate::postcondition::{Postconditions, Status, postcondition_at};
use crate::rounds::{Kind, Rounds};
use crate::termination::terminates;
use crate::unfold::Unfolder;

const MAX_FACT_DEPTH: u32 = 2;
/// The turns left to find a model or another proof, once a proof has needed an open postcondition.
const TURNS_WITHOUT_POSTCONDITION: u32 = 4;

pub(crate) struct Recursion {
    settings: Settings,
    calls: Calls,
    unfolder: Unfolder,
    rounds: Rounds,
    postconditions: Postconditions,
    /// For each open postcondition in use, the assumption that it holds.
    switches: Vec<(FunctionId, TermId)>,
    /// The open postcondition that a refutation needed in this query, and the turn to give up in.
    needed: Option<(FunctionId, u32)>,
    scopes: Vec<[usize; 2]>,
}

impl Recursion {
    pub(crate) fn new(settings: &Settings) -> Self {
        Self {
            settings: settings.clone(),
            calls: Calls::default(),
            unfolder: Unfolder::default(),
            rounds: Rounds::default(),
            postconditions: Postconditions::default(),
            switches: Vec::new(),
            needed: None,
            scopes: Vec::new(),
        }
    }

    /// Restricts the relevant calls to their functions' ranges. Says whether that was news.
    fn add_postconditions(&mut self, cx: &mut Context) -> bool {
        let mut added = false;
        for at in 0..self.calls.all.len() {
            let call = self.calls.all[at];
            let Some(status) = self.postconditions.status(call.function) else { continue };
            if call.ancestry.fact_depth >= MAX_FACT_DEPTH
                || !cx.is_relevant(call.term)
                || !self.calls.take(call.term, Step::Postcondition)
            {
                continue;
            }
            let Some(fact) = postcondition_at(cx.terms, call.term) else { continue };
            let mut conclusions = vec![cx.rewrite(fact)];
            for mentioned in calls_in(cx.terms, &conclusions) {
                self.calls.expect(
                    cx,
                    mentioned,
                    Ancestry { fact_depth: call.ancestry.fact_depth + 1, ..call.ancestry },
                );
            }
            if status == Status::Open && !self.settings.trust_postconditions {
                let switch = self.switch(cx, call.function);
                conclusions.push(cx.terms.not(switch));
            }
            cx.lemma(Lemma::new("cata.postcondition", &conclusions).about(call.term));
            added = true;
        }
        added
    }

    fn switch(&mut self, cx: &mut Context, function: FunctionId) -> TermId {
        self.switches
            .iter()
            .find(|switch| switch.0 == function)
            .map(|switch| switch.1)
            .unwrap_or_else(|| {
                let switch = cx.terms.fresh_constant("postcondition", SortId::BOOL);
                self.switches.push((function, switch));
                cx.new_round();
                switch
            })
    }

    /// Whether the search gave the call another value than its definition does on the same arguments.
    fn is_wrong(cx: &mut Context, model: &mut Model, call: &Call) -> bool {
        let values: Option<Vec<TermId>> =
            cx.egraph().args(call.node).iter().map(|&arg| cx.candidate_value(arg)).collect();
        let Some(on_values) = values.map(|values| cx.terms.with_args(call.term, &values)) else {
            return true;
        };
        model.evaluate(cx.terms, on_values).ok() != cx.candidate_value(call.node)
    }
}

impl Theory for Recursion {
    fn register(&mut self, cx: &mut Context, term: TermId) -> bool {
        let Some((function, node)) =
            cx.terms.callee(term).and_then(|function| Some((function, cx.node(term)?)))
        else {
            return false;
        };
        if self.calls.all.is_empty() {
            // Relevancy starts with a round.
            cx.new_round();
        }
        self.calls.register(term, function, node);
        true
    }

    fn needs_relevancy(&self) -> bool {
        !self.calls.all.is_empty()
    }

    fn final_check(&mut self, cx: &mut Context) {
        let mut progressed = self.add_postconditions(cx);
        let Some(frontier) = self.calls.frontier(cx) else { return };
        for call in &frontier {
            if let Some(instance) = self.unfolder.free_instance(cx, call)
                && (!self.unfolder.shape(cx.terms, call.function).recurses
                    || self.rounds.allow_free())
            {
                self.unfolder.unfold(cx, &mut self.calls, instance, call.ancestry);
                progressed = true;
            }
        }
        if !progressed && self.rounds.kind == Kind::Closed {
            self.rounds.block(cx, &frontier);
        }
    }

    fn value(&mut self, cx: &mut Context, term: TermId) -> Recipe {
        Recipe::Value(cx.terms.default_value(cx.terms.sort(term)))
    }

    fn refine(&mut self, cx: &mut Context, model: &mut Model) {
        let mut frontier = self.calls.frontier(cx).unwrap_or_default();
        frontier.retain(|call| Self::is_wrong(cx, model, call));
        let limit = self.rounds.depth_limit();
        if frontier.iter().any(|call| call.ancestry.depth < limit) {
            for call in frontier.iter().filter(|call| call.ancestry.depth < limit) {
                self.unfolder.unfold(cx, &mut self.calls, call.term, call.ancestry);
            }
        } else if !frontier.is_empty() {
            self.rounds.close(cx);
        }
    }

    fn define(&mut self, cx: &mut Context, _count: usize) -> Result<(), String> {
        self.unfolder.forget();
        if self.settings.nesting == 0 { self.postconditions.check_new(cx) } else { Ok(()) }
    }

    fn trusted(&mut self, cx: &mut Context) -> Vec<String> {
        let mut trusted = Vec::new();
        for function in cx.terms.defined_functions().to_vec() {
            let (group, name) =
                (group_of(cx.terms, function), cx.terms.function(function).name.clone());
            if !group.is_empty() && !terminates(cx, &group) {
                trusted.push(format!(
                    "{name} is not shown to terminate, and its definition is taken to be consistent"
                ));
            }
            if self.postconditions.status(function) == Some(Status::Open) {
                let use_made = if self.settings.trust_postconditions {
                    "is assumed"
                } else {
                    "no answer rests on it"
                };
                trusted.push(format!("the :post-cond of {name} is not proved, and {use_made}"));
            }
        }
        trusted
    }

    fn start_query(&mut self, cx: &mut Context) {
        self.rounds = Rounds::start(cx.terms.meter().ticks());
        self.needed = None;
    }

    fn assumptions(&mut self, _cx: &mut Context, assumptions: &mut Vec<TermId>) {
        assumptions
            .extend(self.switches.iter().filter(|_| self.needed.is_none()).map(|switch| switch.1));
        assumptions.extend(self.rounds.assumptions());
    }

    fn failed(&mut self, cx: &mut Context, assumptions: &[TermId]) -> Result<(), Reason> {
        let blamed = self.rounds.lift(cx, assumptions);
        for call in &blamed {
            self.unfolder.unfold(cx, &mut self.calls, call.term, call.ancestry);
        }
        if blamed.is_empty() {
            let switch = self.switches.iter().find(|switch| assumptions.contains(&switch.1));
            self.needed =
                switch.map(|switch| (switch.0, self.rounds.turns + TURNS_WITHOUT_POSTCONDITION));
        }
        match self.needed {
            Some((function, last_turn)) if self.rounds.turns > last_turn => {
                Err(Reason::Incomplete(format!(
                    "unsat if the :post-cond of {} holds, which induction did not prove; --trust-postconditions assumes it",
                    cx.terms.function(function).name
                )))
            }
            _ => Ok(()),
        }
    }

    fn push(&mut self) {
        self.calls.push();
        self.scopes.push([self.postconditions.0.len(), self.switches.len()]);
    }

    fn pop(&mut self, _terms: &Terms) {
        let Some([postconditions, switches]) = self.scopes.pop() else { return };
        self.calls.pop();
        self.postconditions.0.truncate(postconditions);
        self.switches.truncate(switches);
        self.unfolder.forget();
    }

    fn statistics(&self, statistics: &mut Statistics) {
        statistics.add("cata.unfoldings", self.unfolder.unfoldings);
        statistics.add("cata.evaluations", self.unfolder.evaluations);
        statistics.add("cata.turns", self.rounds.turns.into());
    }
}
