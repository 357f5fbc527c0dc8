//! Brings terms into normal form, bottom-up, and replaces the constants that were solved for.
//!
//! A cached result stays equal to its term for as long as its scope is open, but may no longer be
//! normal once another constant is solved. So it carries the epoch in which it was, and an old one is
//! rewritten further when it is next wanted. Quantifiers and lambdas are left as they are.

use bough_term::{
    FunctionId, Op, Rewritten, Rules, Stop, TermId, TermList, TermMap, Terms, TheoryId,
};

use crate::core_rules;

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
    /// The last result is also that of this term.
    Record(TermId),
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
                Task::Record(term) => self.record(term, self.results[self.results.len() - 1]),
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

    fn visit(&mut self, terms: &Terms, term: TermId) {
        if let Some(result) = self.ready(terms, term) {
            return self.results.push(result);
        }
        match (self.cache.get(term), terms.op(term)) {
            (Some(cached), _) if cached.result != term => {
                self.tasks.extend([Task::Record(term), Task::Visit(cached.result)])
            }
            (_, Op::Ite) => {
                self.tasks.extend([Task::Branch(term), Task::Visit(terms.arg(term, 0))])
            }
            (_, Op::And | Op::Or | Op::Add) => {
                let apply_at = self.tasks.len();
                self.tasks.push(Task::Apply(term, 0));
                self.queue_nested_operands(terms, term);
                self.tasks[apply_at] = Task::Apply(term, self.tasks.len() - apply_at - 1);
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

    fn branch(&mut self, terms: &Terms, term: TermId) {
        let (then, otherwise) = (terms.arg(term, 1), terms.arg(term, 2));
        match self.results.pop_if(|&mut condition| terms.is_value(condition)) {
            Some(TermId::TRUE) => self.tasks.extend([Task::Record(term), Task::Visit(then)]),
            Some(_) => self.tasks.extend([Task::Record(term), Task::Visit(otherwise)]),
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
                self.tasks.extend([Task::Record(term), Task::Visit(next)])
            }
            Rewritten::Done(result) | Rewritten::Again(result) => {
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
        self.record(formula, TermId::TRUE);
        self.epoch += 1;
    }

    /// The constants that were solved for, each with its term.
    pub fn solved(&self) -> &[(TermId, TermId)] {
        &self.solved
    }

    /// Opens a scope.
    pub fn push(&mut self, terms: &Terms) {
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
        self.solved.truncate(scope.solved);
        self.replaced.truncate(scope.replaced);
        self.epoch = scope.epoch;
        self.rules.iter_mut().flatten().for_each(|rules| rules.forget_from(scope.first_term));
    }
}
