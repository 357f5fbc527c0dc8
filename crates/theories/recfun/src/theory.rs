//! The theory's part in the search: facts and equations for the relevant calls.

use bough_term::{FunctionId, SortId, Statistics, TermId, Terms};
use bough_theory::{
    Cause, Context, Guess, Lemma, Model, ModelBuilder, Reason, Scoped, Technique, Theory, Topic,
};

use crate::bridging::Bridging;
use crate::calls::{Ancestry, Call, Calls, Step};
use crate::knowledge::Knowledge;
use crate::postcondition::{Postconditions, Status, postcondition_at};
use crate::rounds::{Kind, Rounds};
use crate::unfold::Unfolder;
use bough_recursion::calls_in;

const MAX_FACT_DEPTH: u32 = 2;
const MAX_QUOTED: usize = 120;
/// The turns left to find a model or another proof, once a proof has needed an open postcondition.
const TURNS_WITHOUT_POSTCONDITION: u32 = 4;

#[derive(Default)]
pub(crate) struct Recursion {
    knowledge: Knowledge,
    bridging: Bridging,
    /// A call that the last failed candidate had wrong.
    open_call: Option<TermId>,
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
    /// Restricts the relevant calls to their functions' ranges. Says whether that was news.
    fn add_postconditions(&mut self, cx: &mut Context) -> bool {
        let mut added = false;
        for at in 0..self.calls.all.len() {
            let call = self.calls.all[at];
            let Some(status) = self.postconditions.status(call.function) else { continue };
            let ancestry = self.calls.ancestry(call.term);
            if ancestry.fact_depth >= MAX_FACT_DEPTH
                || !cx.is_relevant(call.term)
                || !self.calls.take(call.term, Step::Postcondition)
            {
                continue;
            }
            let Some(fact) = postcondition_at(cx.terms, call.term) else { continue };
            let mut conclusions = vec![cx.rewrite(fact)];
            for mentioned in calls_in(cx.terms, &conclusions) {
                self.calls.expect(
                    mentioned,
                    Ancestry { fact_depth: ancestry.fact_depth + 1, ..ancestry },
                );
            }
            if status == Status::Open && !cx.settings().trust_postconditions {
                let switch = self.switch(cx, call.function);
                conclusions.push(cx.terms.not(switch));
            }
            cx.lemma(Lemma::new("recfun.postcondition", &conclusions).about(call.term));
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

    fn unfold_speculatively(&mut self, cx: &mut Context, call: &Call) {
        let ancestry = self.calls.ancestry(call.term);
        self.unfolder.unfold(cx, &mut self.calls, call.term, ancestry, true);
    }

    /// Runs the stages of range inference that are due. Says whether that gave the search news.
    fn infer_ranges(&mut self, cx: &mut Context) -> bool {
        if !cx.allows(Technique::Ranges) {
            return false;
        }
        let roots: Vec<TermId> = self
            .calls
            .all
            .iter()
            .map(|call| call.term)
            .filter(|&call| self.calls.ancestry(call).depth == 0)
            .collect();
        self.knowledge.focus(cx.terms, &roots);
        while !self.knowledge.ranges.is_finished()
            && self.knowledge.ranges.stage as u32 <= self.rounds.turns + 1
            && cx.terms.meter().poll().is_ok()
        {
            if self.knowledge.add_instances(cx, &mut self.calls) {
                return true;
            }
            let started = cx.terms.meter().ticks();
            cx.run(Technique::Ranges, None, |cx| self.knowledge.advance(cx));
            self.rounds.discount(cx.terms.meter().ticks() - started);
        }
        self.knowledge.add_instances(cx, &mut self.calls)
    }

    fn open_postconditions(&self, cx: &Context) -> Vec<String> {
        let mut trusted = Vec::new();
        for function in cx.terms.defined_functions().iter().copied() {
            let name = bough_term::quote_symbol(&cx.terms.function(function).name);
            if self.postconditions.status(function) == Some(Status::Open) {
                let use_made = if cx.settings().trust_postconditions {
                    "is assumed"
                } else {
                    "no answer rests on it"
                };
                trusted.push(format!("the :post-cond of {name} is not proved, and {use_made}"));
            }
        }
        trusted
    }

    fn advice(&self, terms: &Terms) -> Option<String> {
        let call = self.open_call?;
        let name = bough_term::quote_symbol(&terms.function(terms.callee(call)?).name);
        let text = Some(terms.text(call))
            .filter(|text| text.len() <= MAX_QUOTED)
            .unwrap_or_else(|| format!("({name} ...)"));
        Some(format!(
            "the call {text} stayed open; a :post-cond that states the range of {name} can help"
        ))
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

fn needs_postcondition(terms: &Terms, function: FunctionId) -> String {
    let name = bough_term::quote_symbol(&terms.function(function).name);
    format!(
        "unsat if the :post-cond of {name} holds, which induction did not prove; --trust-postconditions assumes it"
    )
}

impl Theory for Recursion {
    fn register(&mut self, cx: &mut Context, term: TermId) -> bool {
        self.knowledge.note_term(cx.terms, term);
        let Some((function, node)) =
            cx.terms.callee(term).and_then(|function| Some((function, cx.node(term)?)))
        else {
            return false;
        };
        cx.require_relevancy();
        self.calls.register(term, function, node);
        true
    }

    fn final_check(&mut self, cx: &mut Context) {
        if let Some((function, _)) = self.needed {
            cx.give_up(Cause::Recursion, needs_postcondition(cx.terms, function));
        }
        let mut progressed =
            self.add_postconditions(cx) | self.knowledge.add_instances(cx, &mut self.calls);
        let Some(frontier) = self.calls.frontier(cx) else { return };
        for call in &frontier {
            if let Some(instance) = self.unfolder.free_instance(cx, call)
                && (!self.unfolder.shape(cx.terms, call.function).recurses
                    || self.rounds.allow_free())
            {
                let ancestry = self.calls.ancestry(call.term);
                self.unfolder.unfold(cx, &mut self.calls, instance, ancestry, false);
                progressed = true;
            }
        }
        if !progressed && self.rounds.kind == Kind::Closed {
            self.rounds.block(cx, &frontier);
        }
    }

    fn define(&mut self, cx: &mut Context, _count: usize) -> Result<(), String> {
        self.unfolder.forget();
        if cx.allows(Technique::Postconditions) {
            cx.run(Technique::Postconditions, None, |cx| self.postconditions.check_new(cx))?;
        }
        self.knowledge.note_definitions(cx.terms.defined_functions().len());
        Ok(())
    }

    fn start_query(&mut self, cx: &mut Context) {
        self.rounds = Rounds::start(cx.terms.meter().ticks());
        self.needed = None;
        self.open_call = None;
        self.bridging.start();
    }

    fn report(&mut self, cx: &mut Context, topic: Topic) -> Vec<String> {
        match topic {
            Topic::Assumptions => self.open_postconditions(cx),
            Topic::Definitions => crate::report::describe(cx, &mut self.knowledge),
            Topic::Advice => Vec::from_iter(self.advice(cx.terms)),
            Topic::Proof | Topic::Notes => Vec::new(),
        }
    }

    fn assumptions(&mut self, _cx: &mut Context, assumptions: &mut Vec<TermId>) {
        assumptions
            .extend(self.switches.iter().filter(|_| self.needed.is_none()).map(|switch| switch.1));
        assumptions.extend(self.rounds.assumptions());
    }

    fn failed(&mut self, cx: &mut Context, assumptions: &[TermId]) -> Result<(), Reason> {
        let blamed = self.rounds.lift(cx, assumptions);
        blamed.iter().for_each(|call| self.unfold_speculatively(cx, call));
        if blamed.is_empty() {
            let switch = self.switches.iter().find(|switch| assumptions.contains(&switch.1));
            self.needed =
                switch.map(|switch| (switch.0, self.rounds.turns + TURNS_WITHOUT_POSTCONDITION));
        }
        match self.needed {
            Some((function, last_turn)) if self.rounds.turns > last_turn => {
                Err(Reason::Incomplete(Cause::Recursion, needs_postcondition(cx.terms, function)))
            }
            _ => Ok(()),
        }
    }

    fn statistics(&self, statistics: &mut Statistics) {
        statistics.add("recfun.unfoldings", self.unfolder.unfoldings);
        statistics.add("recfun.evaluations", self.unfolder.evaluations);
        statistics.add("recfun.facts", self.knowledge.proved);
        self.bridging.statistics(statistics);
        statistics.add("recfun.turns", self.rounds.turns.into());
    }
}

impl ModelBuilder for Recursion {
    fn guess(&mut self, cx: &mut Context, model: &mut Model, attempt: u32) -> Option<Guess> {
        let started = cx.terms.meter().ticks();
        let guess = self.bridging.guess(cx, model, &self.knowledge, &self.calls, attempt);
        self.rounds.discount(cx.terms.meter().ticks() - started);
        guess
    }

    fn refine(&mut self, cx: &mut Context, model: &mut Model) {
        self.bridging.state_counts(cx);
        let mut frontier = self.calls.frontier(cx).unwrap_or_default();
        frontier.retain(|call| Self::is_wrong(cx, model, call));
        let depth = |call: &Call| self.calls.ancestry(call.term).depth;
        let Some(shallowest) = frontier.iter().map(depth).min() else { return };
        self.open_call.get_or_insert(frontier[0].term);
        let limit = if shallowest == 0 { 1 } else { self.rounds.depth_limit() };
        frontier.retain(|call| depth(call) < limit);
        if shallowest > 0 && self.infer_ranges(cx) {
        } else if frontier.is_empty() {
            self.rounds.close(cx);
        } else {
            frontier.iter().for_each(|call| self.unfold_speculatively(cx, call));
        }
    }
}

impl Scoped for Recursion {
    fn push_scope(&mut self) {
        self.calls.push();
        self.knowledge.push();
        self.scopes.push([self.postconditions.0.len(), self.switches.len()]);
    }

    fn pop_scope(&mut self) {
        let Some([postconditions, switches]) = self.scopes.pop() else { return };
        self.calls.pop();
        self.knowledge.pop();
        self.bridging.forget();
        self.open_call = None;
        self.postconditions.0.truncate(postconditions);
        self.switches.truncate(switches);
        self.unfolder.forget();
    }
}
