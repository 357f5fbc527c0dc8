//! Chooses the parts of a term that get a name when it is written.
//!
//! A part without variables is named at the top. One with variables is named at the start of the body
//! that it is in, and the name holds in that body alone: an inner quantifier may bind the variable again.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Op, TermId, Terms};

/// A term with at most this many symbols is written out in full, since that is easier to read.
const UNSHARED_SIZE: u64 = 400;
/// A subterm this small is not worth a name.
const NAMELESS_SIZE: u64 = 4;

/// Names are `a!` and a number, as in z3: Why3 reads no others.
#[derive(Default)]
pub(crate) struct Sharing {
    /// The parts that are worth a name, each after its arguments.
    repeated: Vec<TermId>,
    /// The same, for those that have a variable.
    open_parts: FxHashSet<TermId>,
    /// The numbers that a symbol's own name has.
    taken: FxHashSet<u64>,
    last: u64,
    closed_names: FxHashMap<TermId, u64>,
    open_names: Vec<FxHashMap<TermId, u64>>,
}

impl Sharing {
    pub(crate) fn new(terms: &Terms, root: TermId) -> Self {
        let (mut sharing, order) = (Self::default(), terms.subterms(&[root], |_| true));
        // For each part, its size in symbols and its number of uses.
        let mut counts: FxHashMap<TermId, (u64, u32)> = FxHashMap::default();
        counts.reserve(order.len());
        for &part in &order {
            let mut size: u64 = 1;
            for &arg in terms.args(part) {
                let count = counts.entry(arg).or_default();
                count.1 += 1;
                size = size.saturating_add(count.0);
            }
            counts.insert(part, (size, 0));
        }
        if counts[&root].0 <= UNSHARED_SIZE {
            return sharing;
        }
        for part in order {
            if matches!(
                terms.op(part),
                Op::Apply(_) | Op::Variable(_) | Op::Construct(_) | Op::Select(..)
            ) {
                sharing.taken.extend(
                    terms.head(part).strip_prefix("a!").and_then(|n| n.parse::<u64>().ok()),
                );
            }
            let (size, uses) = counts[&part];
            if uses > 1
                && size > NAMELESS_SIZE
                && !matches!(terms.op(part), Op::Pattern | Op::Lambda)
            {
                if terms.has_variable(part) {
                    sharing.open_parts.insert(part);
                } else {
                    sharing.repeated.push(part)
                }
            }
        }
        sharing
    }

    /// The parts to name at the start of a body, or of the whole term.
    pub(crate) fn open_scope(&mut self, terms: &Terms, body: TermId) -> Vec<TermId> {
        self.open_names.push(FxHashMap::default());
        let mut parts = std::mem::take(&mut self.repeated);
        if !self.open_parts.is_empty() {
            let (mut stack, mut seen, mut found) =
                (vec![body], FxHashSet::default(), Vec::<TermId>::new());
            while let Some(part) = stack.pop() {
                if !seen.insert(part) {
                    found.extend(self.open_parts.get(&part));
                } else if terms.has_variable(part) && !terms.op(part).is_binder() {
                    stack.extend(terms.args(part));
                }
            }
            found.sort_unstable();
            found.dedup();
            parts.extend(found);
        }
        parts
    }

    pub(crate) fn close_scope(&mut self) {
        self.open_names.pop();
    }

    pub(crate) fn next_name(&mut self) -> u64 {
        self.last = (self.last + 1..).find(|name| !self.taken.contains(name)).unwrap_or(u64::MAX);
        self.last
    }

    pub(crate) fn name(&mut self, terms: &Terms, part: TermId, name: u64) {
        match self.open_names.last_mut() {
            Some(names) if terms.has_variable(part) => names.insert(part, name),
            _ => self.closed_names.insert(part, name),
        };
    }

    pub(crate) fn name_of(&self, part: TermId) -> Option<u64> {
        self.closed_names.get(&part).or_else(|| self.open_names.last()?.get(&part)).copied()
    }
}
