//! Copies the part of a resolution log that a clause rests on into the proof.

use bough_check::Literal;
use bough_sat::{Derivation, Lit, Proof, Tag};
use rustc_hash::FxHashMap;

use crate::steps::{Clause, StepId, Steps};

/// The proof's step for each step of one log that has been copied.
#[derive(Default)]
pub(crate) struct Imported(FxHashMap<bough_sat::StepId, StepId>);

impl Imported {
    /// `given` makes the step for a clause that the SAT core was told.
    pub(crate) fn import(
        &mut self,
        steps: &mut Steps,
        (log, root): (&Proof, bough_sat::StepId),
        literal: impl Fn(Lit) -> Literal,
        mut given: impl FnMut(&mut Steps, Tag, Clause) -> StepId,
    ) -> StepId {
        let (mut needed, mut stack) = (Vec::new(), vec![root]);
        while let Some(id) = stack.pop() {
            if let std::collections::hash_map::Entry::Vacant(entry) = self.0.entry(id) {
                entry.insert(Steps::TRUTH);
                needed.push(id);
                if let Derivation::Resolved(start, chain) = &log.steps[id.0 as usize].derivation {
                    stack.extend(chain.iter().map(|link| link.1).chain([*start]));
                }
            }
        }
        needed.sort_unstable();
        for id in needed {
            let logged = &log.steps[id.0 as usize];
            let mut clause: Clause = logged.clause.iter().map(|&lit| literal(lit)).collect();
            clause.retain(|&literal| literal != !Literal::TRUE);
            let step = match &logged.derivation {
                Derivation::Given(tag) => given(steps, *tag, clause),
                Derivation::Resolved(start, chain) if chain.is_empty() => self.0[start],
                Derivation::Resolved(start, chain) => {
                    // Resolution goes back along the trail, and propagation forwards.
                    let order = chain.iter().rev().map(|link| &link.1).chain([start]);
                    let mut premises: Vec<StepId> = order.map(|id| self.0[id]).collect();
                    premises.sort_by_key(|&premise| steps[premise].clause.len() > 1);
                    steps.resolve(clause, premises)
                }
            };
            self.0.insert(id, step);
        }
        self.0[&root]
    }
}
