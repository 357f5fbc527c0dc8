//! Evaluates a plain closed term where it stands, without laying out a program.
//!
//! Most assertions have no call and no binder, and are evaluated once, so the layout would cost more
//! than the evaluation. At anything else this gives up, and the machine goes on from the values found.

use bough_term::{Op, TermId, TermList, Terms};

use crate::Model;

/// A term under evaluation, and how many of its arguments have a value that does not decide it.
pub(crate) struct Pending {
    term: TermId,
    progress: usize,
}

enum Step {
    Need(TermId),
    Finish(TermId),
}

impl Model {
    /// The value of a closed term, if that takes no frame and no part that it needs is stuck.
    pub(crate) fn evaluate_directly(
        &mut self,
        stack: &mut Vec<Pending>,
        terms: &mut Terms,
        root: TermId,
    ) -> Option<TermId> {
        stack.clear();
        if self.settled(terms, root).is_none() {
            stack.push(Pending { term: root, progress: 0 });
        }
        while let Some(pending) = stack.last_mut() {
            terms.meter().spend(1).ok()?;
            match self.direct_step(terms, pending)? {
                Step::Need(term) => stack.push(Pending { term, progress: 0 }),
                Step::Finish(value) => {
                    self.cache.known.insert(pending.term, value);
                    stack.pop();
                }
            }
        }
        self.settled(terms, root)
    }

    /// Finishes with the value of `part`, once it has one.
    fn defer_to(&self, terms: &Terms, part: TermId) -> Step {
        self.settled(terms, part).map_or(Step::Need(part), Step::Finish)
    }

    fn direct_step(&self, terms: &mut Terms, pending: &mut Pending) -> Option<Step> {
        let term = pending.term;
        if terms.has_call(term) || terms.has_binder(term) {
            return None;
        }
        let (op, args) = (terms.op(term), terms.args(term));
        if op == Op::Ite {
            return Some(match self.settled(terms, args[0]) {
                None => Step::Need(args[0]),
                Some(TermId::TRUE) => self.defer_to(terms, args[1]),
                Some(_) => self.defer_to(terms, args[2]),
            });
        }
        let decisive = matches!(op, Op::And | Op::Or).then(|| TermId::from(op == Op::Or));
        while let Some(&arg) = args.get(pending.progress) {
            match self.settled(terms, arg) {
                None => return Some(Step::Need(arg)),
                Some(value) if Some(value) == decisive => return Some(Step::Finish(value)),
                Some(_) => pending.progress += 1,
            }
        }
        if decisive.is_some() {
            return Some(Step::Finish((op == Op::And).into()));
        }
        let mut values = TermList::new();
        for &arg in args {
            values.push(self.settled(terms, arg)?);
        }
        match op {
            Op::Apply(function) => {
                if let Some(meaning) = self.solved.get(term) {
                    return Some(self.defer_to(terms, meaning));
                }
                if self.extensions.contains_key(&function) || terms.definition(function).is_some() {
                    return None;
                }
            }
            Op::Theory(symbol) => {
                let (signature, sort) = (terms.signature(symbol.theory)?, terms.sort(term));
                if signature.expansion(terms, symbol, sort, &values).is_some() {
                    return None;
                }
            }
            _ => {}
        }
        self.apply(terms, term, &values).ok().map(Step::Finish)
    }
}
