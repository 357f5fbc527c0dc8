//! Answers a candidate model that fails, at the applications whose values are wrong in it.
//!
//! The cheapest step that has anything to add is taken: facts, cuts, writing out, unfolding.

use bough_term::TermId;
use bough_theory::{Cause, Context, Model, Technique};

use crate::guess::{Measure, spell_out};
use crate::lemma_cache::Entry;
use crate::relations::relate;
use crate::source::{Form, Kind, Source};
use crate::theory::{Application, Bridges, relevant_members};

/// How many failed candidates in a row may be answered without unfolding, which must get its turn.
const MAX_DELAY: u32 = 4;
/// How many failed candidates of a query are answered by writing out their small containers.
const MAX_SPELLINGS: u32 = 2;

impl Bridges {
    pub(crate) fn answer_failure(&mut self, cx: &mut Context, model: &mut Model) {
        let mut wrong = self.relevant(cx);
        wrong.retain(|application| is_wrong(cx, model, application));
        let Some(first) = wrong.first() else { return };
        let name = bough_term::quote_symbol(&first.bridge.name(cx.terms)).into_owned();
        let detail = format!("no container was found on which `{name}` has the value it needs");
        cx.give_up(Cause::Bridges, detail);
        let lemmas = self.cache.lemmas;
        if cx.allows(Technique::BridgeFacts) {
            cx.run(Technique::BridgeFacts, None, |cx| self.infer_facts(cx, &wrong));
            if self.cache.lemmas > lemmas {
                return;
            }
            // A sequence has a cut at every index that is read, which would burden a guess.
            let cuts_sequences = self.has_guessed && !self.unfolding.is_closed;
            let mut due = wrong.clone();
            due.retain(|application| {
                cuts_sequences
                    || Source::of_argument(cx.terms, application.container).kind != Kind::Seq
            });
            self.relate_classes(cx, model, &due);
        }
        self.delay += 1;
        if self.cache.lemmas > lemmas && self.delay <= MAX_DELAY {
            return;
        }
        let lemmas = self.cache.lemmas;
        if self.spellings < MAX_SPELLINGS {
            self.spellings += 1;
            self.spell_out(cx, &wrong);
        }
        if self.cache.lemmas == lemmas {
            (self.delay, self.has_guessed) = (0, true);
            self.unfold(cx, &wrong);
        }
    }

    fn relate_classes(&mut self, cx: &mut Context, model: &mut Model, wrong: &[Application]) {
        for (first, bridges) in self.classes(cx) {
            if !wrong.iter().any(|other| cx.egraph().are_equal(other.node, first.node)) {
                continue;
            }
            let is_counted =
                bridges.iter().any(|&bridge| !self.cache.traits(cx, bridge).is_absorbing);
            for bridge in bridges {
                let term = bridge.apply(cx.terms, first.container);
                if !cx.is_registered(term) || !cx.is_relevant(term) {
                    cx.introduce(term);
                    cx.mark_relevant(term, first.term);
                }
                let application = Application { term, bridge, ..first };
                relate(cx, &mut self.cache, model, application, is_counted);
            }
        }
    }

    /// Writes out the wrong containers that are small, element by element.
    fn spell_out(&mut self, cx: &mut Context, wrong: &[Application]) {
        let mut due = wrong.to_vec();
        due.retain(|application| !self.cache.has(Entry::Introduced(application.container)));
        for Application { container, node, .. } in due {
            if Source::of_argument(cx.terms, container).form(cx.terms, container).is_none() {
                let value = cx.candidate_value(node);
                let measure = Measure::new(cx.terms, value, &[]);
                spell_out(cx, &mut self.cache, container, &measure.size);
            }
        }
    }

    /// Unfolds the wrong containers that the assertions depend on and that no lemma reduces to others,
    /// or else any that is wrong.
    fn unfold(&mut self, cx: &mut Context, wrong: &[Application]) {
        let steps = self.unfolding.steps;
        for is_choosy in [true, false] {
            let mut served = Vec::new();
            for application in wrong {
                let class = cx.egraph().root(application.node);
                if is_choosy && (served.contains(&class) || !self.is_leaf(cx, application)) {
                    continue;
                }
                served.push(class);
                let siblings =
                    wrong.iter().filter(|other| cx.egraph().are_equal(other.node, class));
                let images: Vec<TermId> =
                    siblings.filter_map(|other| cx.candidate_value(cx.node(other.term)?)).collect();
                let value = cx.candidate_value(class);
                let measure = Measure::new(cx.terms, value, &images);
                self.unfolding.unfold(cx, &mut self.cache, application.container, &measure);
            }
            if self.unfolding.steps > steps {
                return self.unfolding.close(cx);
            }
        }
    }

    fn is_leaf(&self, cx: &mut Context, application: &Application) -> bool {
        let (container, cache) = (application.container, &self.cache);
        let source = Source::of_argument(cx.terms, container);
        let members = relevant_members(cx, application.node);
        let mut is_reduced = |member: TermId| {
            cache.has(Entry::Unfolded(member))
                || matches!(source.form(cx.terms, member), Some(Form::Join(_) | Form::Unit(_)))
        };
        (!cache.has(Entry::Introduced(container)) || cache.has(Entry::Rest(container)))
            && !members.into_iter().any(&mut is_reduced)
    }
}

/// Whether the search gave the application another value than the bridge has on its container.
fn is_wrong(cx: &mut Context, model: &mut Model, application: &Application) -> bool {
    let Some(container) = cx.candidate_value(application.node) else { return true };
    let on_value = application.bridge.apply(cx.terms, container);
    model.evaluate(cx.terms, on_value).ok()
        != cx.node(application.term).and_then(|node| cx.candidate_value(node))
}
