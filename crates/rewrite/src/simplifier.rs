//! Brings terms into normal form, bottom-up, and replaces the constants that were solved for.
//!
//! A cached result stays equal to its term for as long as its scope is open, but may no longer be
//! normal once another constant is solved. So it carries the epoch in which it was, and an old one is
//! rewritten further when it is next wanted. Quantifiers and lambdas are left as they are.

use bough_term::{
    FunctionId, Op, Rewritten, Rules, Stop, TermId, TermList, TermMap, Terms, TheoryId,
};

use crate::core_rules;
use crate::log::{Log, Rewrite, Source};

#[derive(Clone, Copy)]
struct Cached {
    result: TermId,
    epoch: u32,
}

struct Scope {
    changes: usize,
    solved: usize,
    replaced: usize,
    epoch: u32,
    first_term: TermId,
}

#[derive(Clone, Copy)]
enum Task {
    Visit(TermId),
    /// The condition is done; maybe only one branch is needed.
    Branch(TermId),
    /// The last `usize` results are the arguments.
    Apply(TermId, usize),
    /// The last result, which is that of the second term, is also that of the first.
    Record(TermId, TermId),
}

/// The simplifier.
#[derive(Default)]
pub struct Simplifier {
    cache: TermMap<Cached>,
    /// What the cache held before each change inside a scope.
    changes: Vec<(TermId, Option<Cached>)>,
    epoch: u32,
    solved: Vec<(TermId, TermId)>,
    /// The functions that are replaced, each with parameters and a body.
    replaced: Vec<(FunctionId, Vec<TermId>, TermId)>,
    scopes: Vec<Scope>,
    rules: Vec<Option<Box<dyn Rules>>>,
    tasks: Vec<Task>,
    results: Vec<TermId>,
    log: Option<Box<Log>>,
}

impl Simplifier {
    /// A simplifier with the rules of all registered theories.
    pub fn new(terms: &Terms) -> Self {
        let mut rules = Vec::new();
        for (theory, signature) in terms.signatures() {
            rules.resize_with(theory.index(), || None);
            rules.push(signature.rules());
        }
        Self { rules, ..Self::default() }
    }

    /// The same, with a log of its rewrites if one is wanted.
    pub fn with_log(self, is_wanted: bool) -> Self {
        Self { log: is_wanted.then(Box::default), ..self }
    }

    /// The log, if there is one.
    pub fn log(&self) -> Option<&Log> {
        self.log.as_deref()
    }

    #[inline]
    fn note(&mut self, from: TermId, to: TermId, why: impl FnOnce() -> Rewrite) {
        if let Some(log) = &mut self.log {
            log.note_rewrite(from, to, why());
        }
    }

    #[inline]
    pub(crate) fn note_fact(&mut self, fact: TermId, source: Source) {
        if let Some(log) = &mut self.log {
            log.note_fact(fact, source);
        }
    }

    /// The normal form of a term.
    pub fn simplify(&mut self, terms: &mut Terms, term: TermId) -> Result<TermId, Stop> {
        self.run(terms, term, true)
    }

    /// The normal form of a term, even if the meter asks to stop.
    pub fn simplify_fully(&mut self, terms: &mut Terms, term: TermId) -> TermId {
        self.run(terms, term, false).unwrap_or(term)
    }

    fn run(&mut self, terms: &mut Terms, term: TermId, may_stop: bool) -> Result<TermId, Stop> {
        if let Some(result) = self.ready(terms, term) {
            return Ok(result);
        }
        self.tasks.clear();
        self.results.clear();
        self.tasks.push(Task::Visit(term));
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Visit(term) => self.visit(terms, term),
                Task::Branch(term) => self.branch(terms, term),
                Task::Record(term, through) => {
                    let result = self.results[self.results.len() - 1];
                    self.note(term, result, || Rewrite::Through(through));
                    self.record(term, result);
                }
                Task::Apply(term, count) => {
                    let spent = terms.meter().spend(1 + count as u64 / 4);
                    spent.or_else(|stop| if may_stop { Err(stop) } else { Ok(()) })?;
                    self.apply(terms, term, count);
                }
            }
        }
        Ok(self.results[0])
    }

    /// The normal form of a term, if finding it takes no task.
    #[inline(always)]
    fn ready(&self, terms: &Terms, term: TermId) -> Option<TermId> {
        if terms.is_value(term) {
            return Some(term);
        }
        match self.cache.get(term) {
            Some(cached) if cached.epoch == self.epoch => Some(cached.result),
            Some(cached) if cached.result != term => None,
            _ => {
                let op = terms.op(term);
                let is_leaf = terms.args(term).is_empty() && op.theory().is_none();
                (is_leaf || op.is_binder()).then_some(term)
            }
        }
    }

    fn visit(&mut self, terms: &mut Terms, term: TermId) {
        if let Some(result) = self.ready(terms, term) {
            return self.results.push(result);
        }
        match (self.cache.get(term), terms.op(term)) {
            (Some(cached), _) if cached.result != term => {
                self.tasks.extend([Task::Record(term, cached.result), Task::Visit(cached.result)])
            }
            (_, Op::Ite) => {
                self.tasks.extend([Task::Branch(term), Task::Visit(terms.arg(term, 0))])
            }
            (_, Op::And | Op::Or | Op::Add) => {
                let apply_at = self.tasks.len();
                self.tasks.push(Task::Apply(term, 0));
                self.queue_nested_operands(terms, term);
                self.tasks[apply_at] = Task::Apply(term, self.tasks.len() - apply_at - 1);
                if self.log.is_some() {
                    self.log_flattening(terms, term, apply_at);
                }
            }
            _ => {
                let mut rest = terms.args(term);
                self.tasks.push(Task::Apply(term, rest.len()));
                while let Some(result) = rest.first().and_then(|&arg| self.ready(terms, arg)) {
                    self.results.push(result);
                    rest = &rest[1..];
                }
                self.tasks.extend(rest.iter().rev().map(|&arg| Task::Visit(arg)));
            }
        }
    }

    /// Queues the arguments of an associative operator, looking through unshared nests of it: flattening
    /// those level by level would be quadratic.
    fn queue_nested_operands(&mut self, terms: &Terms, term: TermId) {
        let op = terms.op(term);
        let mut stack = terms.arg_list(term);
        while let Some(operand) = stack.pop() {
            if terms.op(operand) == op && !terms.is_shared(operand) {
                stack.extend_from_slice(terms.args(operand));
            } else {
                self.tasks.push(Task::Visit(operand));
            }
        }
    }

    /// The log gives a result for each argument, so a nest that has been opened is first rewritten to a flat term.
    #[cold]
    fn log_flattening(&mut self, terms: &mut Terms, term: TermId, apply_at: usize) {
        let operand = |task: &Task| if let Task::Visit(it) = *task { Some(it) } else { None };
        let operands: TermList = self.tasks[apply_at..].iter().rev().filter_map(operand).collect();
        let flat = terms.with_args(term, &operands);
        if flat != term {
            self.note(term, flat, || Rewrite::Applied(terms.arg_list(term)));
            self.tasks[apply_at] = Task::Apply(flat, operands.len());
            self.tasks.insert(apply_at, Task::Record(term, flat));
        }
    }

    fn branch(&mut self, terms: &Terms, term: TermId) {
        let (then, otherwise) = (terms.arg(term, 1), terms.arg(term, 2));
        match self.results.pop_if(|&mut condition| terms.is_value(condition)) {
            Some(value) => {
                let taken = if value == TermId::TRUE { then } else { otherwise };
                self.note(term, taken, || Rewrite::Branch(value));
                self.tasks.extend([Task::Record(term, taken), Task::Visit(taken)]);
            }
            None => {
                self.tasks.extend([Task::Apply(term, 3), Task::Visit(otherwise), Task::Visit(then)])
            }
        }
    }

    fn apply(&mut self, terms: &mut Terms, term: TermId, count: usize) {
        let args = TermList::from_slice(&self.results[self.results.len() - count..]);
        self.results.truncate(self.results.len() - count);
        let was_normal = self.cache.get(term).is_some_and(|cached| cached.result == term);
        if was_normal && self.replaced.is_empty() && args[..] == *terms.args(term) {
            self.record(term, term);
            return self.results.push(term);
        }
        let (rewritten, owner) = match core_rules::rewrite(terms, terms.op(term), &args) {
            Some(Rewritten::Done(result))
                if terms.op(term) == terms.op(result)
                    && matches!(terms.op(term), Op::Eq | Op::Ite) =>
            {
                (Rewritten::Done(result), terms.sort_theory(terms.sort(terms.arg(result, 1))))
            }
            Some(rewritten) => (rewritten, None),
            None => match self.replaced.iter().find(|own| terms.op(term) == Op::Apply(own.0)) {
                Some((_, parameters, body)) => {
                    (Rewritten::Done(terms.instantiate(*body, parameters, &args)), None)
                }
                None => (Rewritten::Done(terms.with_args(term, &args)), terms.op(term).theory()),
            },
        };
        let rewritten = match (rewritten, owner.and_then(|theory| self.rules_of(theory))) {
            (Rewritten::Done(result), Some(rules)) => rules.rewrite(terms, result),
            _ => rewritten,
        };
        match rewritten {
            Rewritten::Again(next) if next != term => {
                self.note(term, next, || Rewrite::Applied(args));
                self.tasks.extend([Task::Record(term, next), Task::Visit(next)])
            }
            Rewritten::Done(result) | Rewritten::Again(result) => {
                self.note(term, result, || Rewrite::Applied(args));
                self.record(term, result);
                if result != term && !terms.args(result).is_empty() {
                    self.record(result, result);
                }
                self.results.push(result);
            }
        }
    }

    pub(crate) fn rules_of(&mut self, theory: TheoryId) -> Option<&mut (dyn Rules + 'static)> {
        self.rules.get_mut(theory.index())?.as_deref_mut()
    }

    #[inline]
    fn record(&mut self, term: TermId, result: TermId) {
        self.store(term, Cached { result, epoch: self.epoch });
    }

    fn store(&mut self, term: TermId, cached: Cached) {
        let old = self.cache.insert(term, cached);
        if !self.scopes.is_empty() {
            self.changes.push((term, old));
        }
    }

    /// Logs the fact that a constant's term was found in.
    pub(crate) fn note_solution(&mut self, constant: TermId, term: TermId, fact: TermId) {
        self.note(constant, term, || Rewrite::Solved(fact));
    }

    /// From now on replaces each constant by its term. No constant may depend on itself through them.
    pub(crate) fn substitute(&mut self, solutions: &[(TermId, TermId)]) {
        for &(constant, term) in solutions {
            self.record(constant, term);
        }
        self.solved.extend_from_slice(solutions);
        self.epoch += 1;
    }

    /// From now on replaces a function by a call of another on some of its parameters.
    pub fn replace_function(
        &mut self,
        function: FunctionId,
        parameters: Vec<TermId>,
        call: TermId,
    ) {
        self.replaced.push((function, parameters, call));
        self.epoch += 1;
    }

    /// From now on replaces a formula that is known to hold by `true`.
    pub fn note_theorem(&mut self, formula: TermId) {
        self.note(formula, TermId::TRUE, || Rewrite::Asserted);
        self.record(formula, TermId::TRUE);
        self.epoch += 1;
    }

    /// The constants that were solved for, each with its term.
    pub fn solved(&self) -> &[(TermId, TermId)] {
        &self.solved
    }

    /// Opens a scope.
    pub fn push(&mut self, terms: &Terms) {
        self.log.iter_mut().for_each(|log| log.push());
        self.scopes.push(Scope {
            changes: self.changes.len(),
            solved: self.solved.len(),
            replaced: self.replaced.len(),
            epoch: self.epoch,
            first_term: terms.mark().first_term(),
        });
    }

    /// Forgets the solutions and the terms of the innermost scope.
    pub fn pop(&mut self) {
        let Some(scope) = self.scopes.pop() else { return };
        for (term, old) in self.changes.drain(scope.changes..).rev() {
            match old {
                Some(cached) => self.cache.insert(term, cached),
                None => self.cache.remove(term),
            };
        }
        self.log.iter_mut().for_each(|log| log.pop());
        self.solved.truncate(scope.solved);
        self.replaced.truncate(scope.replaced);
        self.epoch = scope.epoch;
        self.rules.iter_mut().flatten().for_each(|rules| rules.forget_from(scope.first_term));
    }
}
