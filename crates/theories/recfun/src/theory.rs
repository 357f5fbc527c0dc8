//! The theory's part in the search: facts and equations for the relevant calls.

use bough_term::{FunctionId, SortId, Statistics, TermId, Terms};
use bough_theory::{
    Cause, Context, Guess, Lemma, Model, ModelBuilder, Reason, Rule, ScopedMap, Technique, Theory,
    Topic, scoped,
};

use crate::calls::{Ancestry, Call, Calls, Step};
use crate::knowledge::Knowledge;
use crate::models::FoldModels;
use crate::postcondition::{Postconditions, Status, postcondition_at};
use crate::report::name_of;
use crate::rounds::{Kind, Rounds};
use crate::unfold::Equations;
use bough_recursion::calls_in;

const MAX_FACT_DEPTH: u32 = 2;
const MAX_QUOTED: usize = 120;
/// The turns left to find a model or another proof, once a proof has needed an open postcondition.
const TURNS_WITHOUT_POSTCONDITION: u32 = 4;

#[derive(Default)]
pub(crate) struct RecursiveFunctions {
    knowledge: Knowledge,
    models: FoldModels,
    /// A call that the last failed candidate had wrong.
    open_call: Option<TermId>,
    calls: Calls,
    equations: Equations,
    rounds: Rounds,
    postconditions: Postconditions,
    /// For each open postcondition in use, the assumption that it holds.
    switches: ScopedMap<FunctionId, TermId>,
    /// The open postcondition that a refutation needed in this query, and the turn to give up in.
    needed: Option<(FunctionId, u32)>,
}

scoped!(RecursiveFunctions {
    follows: knowledge, models, calls, equations, postconditions, switches;
    resets: open_call, needed;
    keeps: rounds
});

impl RecursiveFunctions {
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
                let fact_depth = ancestry.fact_depth + 1;
                self.calls.expect(mentioned, Ancestry { fact_depth, ..ancestry });
            }
            if status == Status::Open && !cx.settings().trust_postconditions {
                let switch = *self.switches.get_or_insert_with(call.function, || {
                    cx.new_round();
                    cx.terms.fresh_constant("postcondition", SortId::BOOL)
                });
                conclusions.push(cx.terms.not(switch));
            }
            let rule = if status == Status::Open {
                Rule::RecfunAssumedPostcondition
            } else {
                Rule::RecfunPostcondition
            };
            let why = cx.because(rule, |terms| self.postconditions.premises(terms, call.term));
            cx.lemma(Lemma::new(why, &conclusions).about(call.term));
            added = true;
        }
        added
    }

    fn unfold_speculatively(&mut self, cx: &mut Context, call: &Call) {
        let ancestry = self.calls.ancestry(call.term);
        self.equations.unfold(cx, &mut self.calls, call.term, ancestry, true);
    }

    /// Runs the stages of range inference that are due. Says whether that gave the search news.
    fn infer_ranges(&mut self, cx: &mut Context) -> bool {
        if !cx.allows(Technique::Ranges) {
            return false;
        }
        let mut roots: Vec<TermId> = self.calls.all.iter().map(|call| call.term).collect();
        roots.retain(|&call| self.calls.ancestry(call).depth == 0);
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
        let is_trusted = cx.settings().trust_postconditions;
        let use_made = if is_trusted { "is assumed" } else { "no answer rests on it" };
        let sentence = |&function: &FunctionId| {
            let name = name_of(cx.terms, function);
            format!("the :post-cond of {name} is not proved, and {use_made}")
        };
        let is_open = |it: &&FunctionId| self.postconditions.status(**it) == Some(Status::Open);
        cx.terms.defined_functions().iter().filter(is_open).map(sentence).collect()
    }

    fn advice(&self, terms: &Terms) -> Option<String> {
        let call = self.open_call?;
        let (name, text) = (name_of(terms, terms.callee(call)?), terms.text(call));
        let text = if text.len() <= MAX_QUOTED { text } else { format!("({name} ...)") };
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
    let name = name_of(terms, function);
    format!(
        "unsat if the :post-cond of {name} holds, which induction did not prove; --trust-postconditions assumes it"
    )
}

impl Theory for RecursiveFunctions {
    fn register(&mut self, cx: &mut Context, term: TermId) -> bool {
        self.knowledge.note_term(cx.terms, term);
        let Some(function) = cx.terms.callee(term) else { return false };
        let Some(node) = cx.node(term) else { return false };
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
            if let Some(instance) = self.equations.free_instance(cx, call)
                && (!self.equations.shape(cx.terms, call.function).recurses
                    || self.rounds.allow_free())
            {
                let ancestry = self.calls.ancestry(call.term);
                self.equations.unfold(cx, &mut self.calls, instance, ancestry, false);
                progressed = true;
            }
        }
        if !progressed && self.rounds.kind == Kind::Closed {
            self.rounds.block(cx, &frontier);
        }
    }

    fn define(&mut self, cx: &mut Context, _count: usize) -> Result<(), String> {
        self.equations.forget();
        if cx.allows(Technique::Postconditions) {
            cx.run(Technique::Postconditions, None, |cx| self.postconditions.check_new(cx))?;
        }
        *self.knowledge.definitions = cx.terms.defined_functions().len();
        Ok(())
    }

    fn start_query(&mut self, cx: &mut Context) {
        self.rounds = Rounds::start(cx.terms.meter().ticks());
        self.needed = None;
        self.open_call = None;
        self.models.start();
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
        if self.needed.is_none() {
            assumptions.extend(self.switches.values());
        }
        assumptions.extend(self.rounds.assumptions());
    }

    fn failed(&mut self, cx: &mut Context, assumptions: &[TermId]) -> Result<(), Reason> {
        let blamed = self.rounds.lift(cx, assumptions);
        blamed.iter().for_each(|call| self.unfold_speculatively(cx, call));
        if blamed.is_empty() {
            let switch = self.switches.iter().find(|(_, switch)| assumptions.contains(switch));
            let last_turn = self.rounds.turns + TURNS_WITHOUT_POSTCONDITION;
            self.needed = switch.map(|(&function, _)| (function, last_turn));
        }
        match self.needed {
            Some((function, last_turn)) if self.rounds.turns > last_turn => {
                Err(Reason::Incomplete(Cause::Recursion, needs_postcondition(cx.terms, function)))
            }
            _ => Ok(()),
        }
    }

    fn statistics(&self, statistics: &mut Statistics) {
        statistics.add("recfun.unfoldings", self.equations.unfoldings);
        statistics.add("recfun.evaluations", self.equations.evaluations);
        statistics.add("recfun.facts", self.knowledge.proved);
        self.models.statistics(statistics);
        statistics.add("recfun.turns", self.rounds.turns.into());
    }
}

impl ModelBuilder for RecursiveFunctions {
    fn guess(&mut self, cx: &mut Context, model: &mut Model, attempt: u32) -> Option<Guess> {
        let started = cx.terms.meter().ticks();
        let guess = self.models.guess(cx, model, &self.knowledge, &self.calls, attempt);
        self.rounds.discount(cx.terms.meter().ticks() - started);
        guess
    }

    fn refine(&mut self, cx: &mut Context, model: &mut Model) {
        self.models.state_counts(cx);
        let mut frontier = self.calls.frontier(cx).unwrap_or_default();
        frontier.retain(|call| Self::is_wrong(cx, model, call));
        let depth = |call: &Call| self.calls.ancestry(call.term).depth;
        let Some(shallowest) = frontier.iter().map(depth).min() else { return };
        self.open_call.get_or_insert(frontier[0].term);
        let limit = if shallowest == 0 { 1 } else { self.rounds.depth_limit() };
        frontier.retain(|call| depth(call) < limit);
        if shallowest > 0 && self.infer_ranges(cx) {
            return;
        }
        if frontier.is_empty() {
            self.rounds.close(cx);
        } else {
            frontier.iter().for_each(|call| self.unfold_speculatively(cx, call));
        }
    }
}
