//! Evaluates on explicit stacks, so that neither the depth of a term nor that of a call matters.
//!
//! `ite`, `and` and `or` are lazy. A part that has no value spoils the whole only if it is needed:
//! `(or stuck true)` is true.

use std::collections::hash_map::Entry;
use std::hash::BuildHasher;
use std::sync::Arc;

use bough_num::Rational;

use bough_term::{Evaluation, FunctionId, Op, TermId, TermList, Terms, ticks_to_store};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::direct::Pending;
use crate::model::Missing;
use crate::program::{Program, Slot};
use crate::{Model, Stuck};

type Outcome = Result<TermId, Stuck>;

struct Frame {
    program: Arc<Program>,
    /// Where its slots and its tasks start.
    base: usize,
    first_task: usize,
    /// The call, solved constant or expanded operator that it computes; none for the outermost frame.
    subject: Option<TermId>,
}

/// A slot under evaluation, and how many of its operands have been looked at.
#[derive(Clone, Copy)]
struct Task {
    slot: u32,
    progress: u32,
}

enum Step {
    Need(u32),
    Finish(Outcome),
    /// An operator gave this value, which costs fuel by its size.
    Computed(TermId),
    Enter(TermId, Arc<Program>),
}

#[derive(Default)]
struct Machine {
    pending: Vec<Pending>,
    frames: Vec<Frame>,
    slots: Vec<Slot>,
    tasks: Vec<Task>,
    /// The subjects of the frames, with the value that was assumed for each call that has needed itself.
    active: FxHashMap<TermId, Option<TermId>>,
    /// While an assumed value is open, how many fixed points the model had before. Later ones may rest on it.
    trusted_fixed_points: Option<usize>,
    /// The frame of the outermost call under way, and the steps that it has left.
    outermost_call: Option<(usize, u64)>,
}

impl Model {
    /// The value of a closed term.
    pub fn evaluate(&mut self, terms: &mut Terms, term: TermId) -> Outcome {
        if terms.is_value(term) {
            return Ok(term);
        }
        terms.with_universes(&self.universes.clone(), |terms| {
            self.evaluate_on(&mut Machine::default(), terms, term)
        })
    }

    fn evaluate_on(&mut self, machine: &mut Machine, terms: &mut Terms, term: TermId) -> Outcome {
        if let Some(value) = self.evaluate_directly(&mut machine.pending, terms, term) {
            return Ok(value);
        }
        machine.enter(None, Arc::new(self.compile_closed(terms, term)), &[]);
        let outcome = machine.run(self, terms);
        if outcome.is_err() {
            self.distrust_assumed(machine);
            *machine = Machine::default();
        }
        outcome
    }

    /// Whether a closed formula is true.
    pub fn satisfies(&mut self, terms: &mut Terms, formula: TermId) -> Result<bool, Stuck> {
        self.evaluate(terms, formula).map(|value| value == TermId::TRUE)
    }

    /// Whether all these closed formulas are true. One that is false outweighs any that is stuck.
    pub fn satisfies_all(&mut self, terms: &mut Terms, formulas: &[TermId]) -> Result<bool, Stuck> {
        let mut machine = Machine::default();
        let mut verdict = Ok(true);
        terms.with_universes(&self.universes.clone(), |terms| {
            for &formula in formulas {
                match self.evaluate_on(&mut machine, terms, formula) {
                    Ok(TermId::TRUE) => {}
                    Ok(_) => return Ok(false),
                    Err(Stuck::Stopped) => return Err(Stuck::Stopped),
                    Err(stuck) => verdict = Err(stuck),
                }
            }
            verdict
        })
    }

    /// Values that rest on an assumption which was never confirmed must not be remembered.
    fn distrust_assumed(&mut self, machine: &mut Machine) {
        if let Some(count) = machine.trusted_fixed_points.take() {
            self.cache.fixed_points.truncate(count);
            self.cache.known.clear();
            self.cache.known.extend(self.cache.fixed_points.iter().copied());
        }
    }

    /// The value of a closed term, if no evaluation is needed to tell.
    #[inline]
    pub(crate) fn settled(&self, terms: &Terms, term: TermId) -> Option<TermId> {
        if !self.certificates.theorems.is_empty() && self.certificates.theorems.contains(&term) {
            return Some(TermId::TRUE);
        }
        self.cache.known.get(term).or_else(|| terms.is_value(term).then_some(term))
    }

    fn compile_closed(&self, terms: &Terms, term: TermId) -> Program {
        Program::compile(terms, &[], term, |part| self.settled(terms, part))
    }

    fn program_of(&mut self, terms: &Terms, function: FunctionId) -> Option<Arc<Program>> {
        let definition = terms.definition(function)?;
        let compile =
            || Arc::new(Program::compile(terms, &definition.parameters, definition.body, |_| None));
        Some(self.cache.programs.entry(function).or_insert_with(compile).clone())
    }

    fn look_up(&self, terms: &mut Terms, application: TermId) -> Outcome {
        let sort = terms.sort(application);
        match (self.entry(application), self.missing) {
            (Some(value), _) => Ok(value),
            (None, Missing::Open) => Err(Stuck::Open),
            (None, Missing::Simplest) => Ok(terms.default_value(sort)),
            (None, Missing::Arbitrary(seed)) => {
                let choices = terms.cardinality(sort).small().map_or(7, |size| size.min(7));
                let pick = (FxBuildHasher.hash_one((seed, application)) % choices) as i64;
                let rank = if sort.is_numeric() { pick - 2 } else { pick };
                Ok(terms.nth_value(sort, &Rational::from(rank)))
            }
        }
    }

    /// Applies the head of `term`, which is no connective and no call, to values.
    pub(crate) fn apply(&self, terms: &mut Terms, term: TermId, values: &[TermId]) -> Outcome {
        let (op, sort) = (terms.op(term), terms.sort(term));
        let evaluation = match op {
            Op::Not => Evaluation::Value((values[0] == TermId::FALSE).into()),
            Op::Eq => Evaluation::Value((values[0] == values[1]).into()),
            Op::Distinct => {
                let mut sorted = values.to_vec();
                sorted.sort_unstable();
                Evaluation::Value(sorted.windows(2).all(|pair| pair[0] != pair[1]).into())
            }
            Op::Apply(_) => Evaluation::Unspecified,
            _ => op
                .theory()
                .and_then(|theory| terms.signature(theory))
                .ok_or(Stuck::Open)?
                .evaluate(terms, op, sort, values),
        };
        // An operator that was stopped half way may have given anything.
        terms.meter().poll().map_err(|_| Stuck::Stopped)?;
        match evaluation {
            Evaluation::Value(value) => Ok(value),
            Evaluation::TooLarge => Err(Stuck::TooLarge),
            Evaluation::Unspecified => {
                let application = terms.with_args(term, values);
                let entry = self.look_up(terms, application)?;
                Ok(op
                    .theory()
                    .and_then(|theory| terms.signature(theory))
                    .map_or(entry, |signature| signature.admit(terms, application, entry)))
            }
        }
    }
}

impl Machine {
    fn enter(&mut self, subject: Option<TermId>, program: Arc<Program>, arguments: &[TermId]) {
        let base = self.slots.len();
        self.slots.extend_from_slice(&program.initial);
        self.slots[base..][..program.parameters.len()]
            .iter_mut()
            .zip(arguments)
            .for_each(|(slot, &value)| *slot = Some(Ok(value)));
        let first_task = self.tasks.len();
        if self.slots[base + program.root as usize].is_none() {
            self.tasks.push(Task { slot: program.root, progress: 0 });
        }
        self.frames.push(Frame { program, base, first_task, subject });
    }

    fn run(&mut self, model: &mut Model, terms: &mut Terms) -> Outcome {
        loop {
            let Some(frame) = self.frames.last() else { return Err(Stuck::Open) };
            if self.tasks.len() == frame.first_task {
                let outcome = self.leave(model, terms)?;
                if self.frames.is_empty() {
                    return outcome;
                }
                self.finish(outcome);
                continue;
            }
            terms.meter().spend(1).map_err(|_| Stuck::Stopped)?;
            match self.step(model, terms) {
                Step::Need(slot) => self.tasks.push(Task { slot, progress: 0 }),
                Step::Finish(outcome) => self.finish(outcome),
                Step::Computed(value) => {
                    if self.burn(terms.as_number(value).map_or(0, ticks_to_store)) {
                        self.finish(Ok(value));
                    } else {
                        self.abandon_call(model);
                    }
                }
                Step::Enter(subject, program) => {
                    if terms.callee(subject).is_some() {
                        let fuel = model.fuel.unwrap_or(Model::FULL_FUEL);
                        self.outermost_call.get_or_insert((self.frames.len(), fuel));
                    }
                    // A frame takes memory for all its slots, however few of them are evaluated.
                    let slots = program.subterms.len() as u64;
                    let _ = terms.meter().spend(slots / 8);
                    if !self.burn(slots) {
                        self.abandon_call(model);
                        continue;
                    }
                    if let Entry::Vacant(entry) = self.active.entry(subject) {
                        entry.insert(None);
                    } else {
                        self.finish(Err(Stuck::Loop));
                        continue;
                    }
                    self.enter(Some(subject), program, terms.args(subject));
                }
            }
        }
    }

    /// Takes fuel from the outermost call under way, if there is one. Says whether it had enough.
    fn burn(&mut self, cost: u64) -> bool {
        let Some((_, fuel)) = &mut self.outermost_call else { return true };
        let has_enough = *fuel >= cost;
        *fuel = fuel.saturating_sub(cost);
        has_enough
    }

    fn finish(&mut self, outcome: Outcome) {
        if let (Some(task), Some(frame)) = (self.tasks.pop(), self.frames.last()) {
            self.slots[frame.base + task.slot as usize] = Some(outcome);
        }
    }

    /// Closes the top frame and gives its result. Fails if it contradicts a value that was assumed.
    fn leave(&mut self, model: &mut Model, terms: &Terms) -> Result<Outcome, Stuck> {
        let frame = self.frames.pop().ok_or(Stuck::Open)?;
        let outcome =
            self.slots[frame.base + frame.program.root as usize].unwrap_or(Err(Stuck::Open));
        if frame
            .subject
            .is_none_or(|subject| terms.callee(subject).is_none() && terms.args(subject).is_empty())
        {
            let results = frame.program.subterms.iter().zip(&self.slots[frame.base..]);
            let values = results.filter_map(|(&term, slot)| Some((term, (*slot)?.ok()?)));
            model.cache.known.extend(values);
        }
        self.slots.truncate(frame.base);
        self.outermost_call.take_if(|(depth, _)| *depth == self.frames.len());
        if let Some(subject) = frame.subject {
            if let Some(&Some(assumed)) = self.active.get(&subject) {
                if outcome != Ok(assumed) {
                    return Err(Stuck::Loop);
                }
                self.active.remove(&subject);
                model.cache.fixed_points.push((subject, assumed));
                if self.active.values().all(Option::is_none) {
                    self.trusted_fixed_points = None;
                }
            }
            self.active.remove(&subject);
            model.cache.known.extend(outcome.ok().map(|value| (subject, value)));
        }
        Ok(outcome)
    }

    fn abandon_call(&mut self, model: &mut Model) {
        model.distrust_assumed(self);
        let depth = self.outermost_call.take().map_or(self.frames.len(), |(depth, _)| depth);
        for frame in self.frames.drain(depth..).rev() {
            self.slots.truncate(frame.base);
            self.tasks.truncate(frame.first_task);
            if let Some(subject) = frame.subject {
                self.active.remove(&subject);
            }
        }
        self.finish(Err(Stuck::OutOfFuel));
    }

    fn step(&mut self, model: &mut Model, terms: &mut Terms) -> Step {
        let (Some(frame), Some(task)) = (self.frames.last(), self.tasks.last_mut()) else {
            return Step::Finish(Err(Stuck::Open));
        };
        let slots = &self.slots[frame.base..];
        let (term, operands) =
            (frame.program.subterms[task.slot as usize], frame.program.operands(task.slot));
        let op = terms.op(term);
        if op == Op::Ite {
            let branch = match slots[operands[0] as usize] {
                None => return Step::Need(operands[0]),
                Some(Err(stuck)) => return Step::Finish(Err(stuck)),
                Some(Ok(condition)) => operands[if condition == TermId::TRUE { 1 } else { 2 }],
            };
            return slots[branch as usize].map_or(Step::Need(branch), Step::Finish);
        }
        if op.is_binder() {
            let arguments: Vec<TermId> = slots[..frame.program.parameters.len()]
                .iter()
                .flatten()
                .flatten()
                .copied()
                .collect();
            let closed = terms.instantiate(term, &frame.program.parameters, &arguments);
            if op == Op::Lambda {
                return Step::Finish(Ok(closed));
            }
            return Step::Finish(model.evaluate_quantifier(terms, closed));
        }
        let decisive = matches!(op, Op::And | Op::Or).then(|| TermId::from(op == Op::Or));
        while let Some(&operand) = operands.get(task.progress as usize) {
            match slots[operand as usize] {
                None => return Step::Need(operand),
                Some(Ok(value)) if Some(value) == decisive => return Step::Finish(Ok(value)),
                Some(Err(stuck)) if decisive.is_none() => return Step::Finish(Err(stuck)),
                Some(_) => task.progress += 1,
            }
        }
        let values = match operands
            .iter()
            .filter_map(|&operand| slots[operand as usize])
            .collect::<Result<TermList, Stuck>>()
        {
            Ok(values) => values,
            Err(stuck) => return Step::Finish(Err(stuck)),
        };
        match op {
            Op::And | Op::Or => Step::Finish(Ok((op == Op::And).into())),
            Op::Apply(function) => self.call(model, terms, function, term, &values),
            Op::Theory(symbol) => {
                let signature = terms.signature(symbol.theory);
                match signature.and_then(|signature| {
                    signature.expansion(terms, symbol, terms.sort(term), &values)
                }) {
                    Some(meaning) => Step::Enter(
                        terms.with_args(term, &values),
                        Arc::new(model.compile_closed(terms, meaning)),
                    ),
                    None => Step::Finish(model.apply(terms, term, &values)),
                }
            }
            _ => match model.apply(terms, term, &values) {
                Ok(value) => Step::Computed(value),
                stuck => Step::Finish(stuck),
            },
        }
    }

    fn call(
        &mut self,
        model: &mut Model,
        terms: &mut Terms,
        function: FunctionId,
        term: TermId,
        values: &[TermId],
    ) -> Step {
        let application = terms.with_args(term, values);
        if let Some(value) = model.cache.known.get(application) {
            return Step::Finish(Ok(value));
        }
        if let Some(meaning) = model.solved.get(application) {
            return Step::Enter(application, Arc::new(model.compile_closed(terms, meaning)));
        }
        if let Some((parameters, body)) = model.extensions.get(&function)
            && model.entry(application).is_none()
        {
            let program = Program::compile(terms, parameters, *body, |_| None);
            return Step::Enter(application, Arc::new(program));
        }
        let Some(program) = model.program_of(terms, function) else {
            return Step::Finish(model.look_up(terms, application));
        };
        let Some(assumed) = self.active.get_mut(&application) else {
            return Step::Enter(application, program);
        };
        let guess = model.look_up(terms, application);
        *assumed = guess.ok();
        if guess.is_ok() {
            self.trusted_fixed_points.get_or_insert(model.cache.fixed_points.len());
        }
        Step::Finish(guess)
    }
}
