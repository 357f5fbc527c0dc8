//! Tries the theories' guesses at a model, such as data built to have the values that the search gave
//! its folds. A guess that fails leaves no trace.

use bough_eval::Model;
use bough_sat::Solver as Sat;
use bough_theory::Guess;

use crate::engine::{Search, slots};

impl Search<'_> {
    /// A model that passes its check, if some guess about the failed candidate gives one.
    pub(crate) fn try_guesses(&mut self, sat: &mut Sat, candidate: &mut Model) -> Option<Model> {
        for slot in slots(self.engine.active) {
            for attempt in 0.. {
                let Some(guess) =
                    self.ask(sat, slot, |theory, cx| theory.guess(cx, candidate, attempt))
                else {
                    break;
                };
                if guess.values.is_empty() {
                    continue;
                }
                self.engine.counters.guesses += 1;
                let hub = &mut self.engine.hub;
                let saved = (std::mem::take(&mut hub.candidate), std::mem::take(&mut hub.requests));
                let model = self.model_with(sat, guess);
                (self.engine.hub.candidate, self.engine.hub.requests) = saved;
                if model.is_some() {
                    return model;
                }
            }
        }
        None
    }

    fn model_with(&mut self, sat: &mut Sat, guess: Guess) -> Option<Model> {
        let egraph = &self.engine.hub.egraph;
        let fixed = guess.values.iter().map(|&(node, value)| (egraph.root(node), value)).collect();
        self.assemble(sat, &fixed)?;
        let (mut model, _) = self.read_tables(sat);
        for &(application, value) in &guess.entries {
            model.set(self.terms, application, value);
        }
        for slot in slots(self.engine.active) {
            self.ask(sat, slot, |theory, cx| theory.complete_model(cx, &mut model));
        }
        (self.check_goals(&mut model) == Ok(true)).then_some(model)
    }
}
