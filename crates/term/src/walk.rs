//! Traversal, without recursion.

use rustc_hash::FxHashSet;

use crate::{Op, SortId, SortKind, Substitution, TermId, TermList, Terms};

impl Terms {
    /// The distinct subterms of `roots`, each after its arguments. A term that `enter` refuses is left
    /// out, with all that only it leads to.
    pub fn subterms(&self, roots: &[TermId], mut enter: impl FnMut(TermId) -> bool) -> Vec<TermId> {
        let mut seen = FxHashSet::default();
        let mut order = Vec::new();
        let mut stack: Vec<(TermId, bool)> =
            roots.iter().rev().map(|&root| (root, false)).collect();
        while let Some((term, expanded)) = stack.pop() {
            if expanded {
                order.push(term);
            } else if seen.insert(term) && enter(term) {
                stack.push((term, true));
                stack.extend(self.args(term).iter().rev().map(|&arg| (arg, false)));
            }
        }
        order
    }

    /// Whether `part` is `whole` or occurs in it.
    pub fn occurs(&self, part: TermId, whole: TermId) -> bool {
        // A term is younger than its subterms.
        self.subterms(&[whole], |inner| inner >= part).contains(&part)
    }

    /// Rebuilds a term from the bottom up. `build` gets each subterm that `enter` accepts, with the results
    /// for its arguments. `done` holds the results, and may hold some from earlier calls.
    pub fn rebuild<E>(
        &mut self,
        root: TermId,
        done: &mut Substitution,
        enter: impl Fn(&Self, TermId) -> bool,
        mut build: impl FnMut(&mut Self, TermId, &[TermId]) -> Result<TermId, E>,
    ) -> Result<TermId, E> {
        for part in self.subterms(&[root], |part| enter(self, part) && !done.contains_key(&part)) {
            let args: TermList =
                self.args(part).iter().map(|arg| *done.get(arg).unwrap_or(arg)).collect();
            done.insert(part, build(self, part, &args)?);
        }
        Ok(*done.get(&root).unwrap_or(&root))
    }

    /// The different operands of a conjunction or a disjunction, as `junction` says, looking through
    /// negations and nests. Nests stay closed once there are `limit` operands.
    pub fn operands(&mut self, formula: TermId, junction: Op, limit: usize) -> Vec<TermId> {
        let (mut found, mut stack, mut seen) = (Vec::new(), vec![formula], FxHashSet::default());
        while let Some(next) = stack.pop() {
            let (atom, positive) = self.strip_not(next);
            let op = self.op(atom);
            let is_nest = matches!(op, Op::And | Op::Or) && (op == junction) == positive;
            if !seen.insert(next) {
                continue;
            }
            if !is_nest || found.len() + stack.len() >= limit {
                found.push(next);
                continue;
            }
            for arg in self.arg_list(atom).into_iter().rev() {
                stack.push(if positive { arg } else { self.not(arg) });
            }
        }
        found
    }

    /// Whether the e-graph holds this application with its arguments, and so closes it under congruence.
    pub fn needs_congruence(&self, term: TermId) -> bool {
        let args = self.args(term);
        match self.op(term) {
            _ if args.is_empty() => self.has_call(term),
            Op::Apply(_) | Op::Construct(_) | Op::Select(..) | Op::Test(_) => true,
            Op::Eq => self.sort(args[0]) != SortId::BOOL && !self.sort(args[0]).is_numeric(),
            // What division by zero gives is open, but it is a function.
            Op::Div | Op::IntDiv | Op::Mod => {
                self.as_number(args[1]).is_none_or(|divisor| divisor.is_zero())
            }
            Op::Mul => args.iter().filter(|&&arg| !self.is_value(arg)).count() > 1,
            Op::Theory(symbol) => self.owner(symbol).needs_congruence(symbol),
            _ => false,
        }
    }

    /// Whether an element of an uninterpreted sort occurs in the term, maybe inside a collection's value.
    /// Such a term must not go into a lemma: different elements are unequal, so it would claim that the
    /// sort has that many.
    pub fn mentions_element(&self, term: TermId) -> bool {
        let is_declared = |&sort: &SortId| matches!(self.sort_kind(sort), SortKind::Declared(_));
        self.subterms(&[term], |_| true).into_iter().any(|part| match self.op(part) {
            Op::Element(_) => true,
            // A run of elements is held as its first and last rank.
            Op::TheoryValue(_) if !self.args(part).is_empty() => {
                self.sorts_within([self.sort(part)]).iter().any(is_declared)
            }
            _ => false,
        })
    }
}
