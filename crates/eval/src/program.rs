//! A term laid out for evaluation: one slot for each distinct subterm.

use std::iter::repeat_n;

use bough_term::{Op, TermId, Terms};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::Stuck;

/// What is known of a subterm: nothing yet, its value, or why it has none.
pub(crate) type Slot = Option<Result<TermId, Stuck>>;

pub(crate) struct Program {
    pub(crate) subterms: Vec<TermId>,
    /// Slot `i` reads the slots `operands[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    operands: Vec<u32>,
    /// The slots before evaluation. The first ones are the parameters.
    pub(crate) initial: Vec<Slot>,
    pub(crate) parameters: Vec<TermId>,
    pub(crate) root: u32,
}

/// Most programs fit in this many slots, and so are laid out without growing a table.
const USUAL_SLOTS: usize = 28;

fn roomy<T>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut list = Vec::with_capacity(USUAL_SLOTS);
    list.extend(items);
    list
}

impl Program {
    /// Lays out `root`, not looking inside binders or terms whose value is `known`.
    pub(crate) fn compile(
        terms: &Terms,
        parameters: &[TermId],
        root: TermId,
        known: impl Fn(TermId) -> Option<TermId>,
    ) -> Self {
        let mut program = Self {
            subterms: roomy(parameters.iter().copied()),
            starts: roomy(repeat_n(0, parameters.len() + 1)),
            operands: roomy([]),
            initial: roomy(repeat_n(None, parameters.len())),
            parameters: parameters.to_vec(),
            root: 0,
        };
        let mut slots = FxHashMap::with_capacity_and_hasher(USUAL_SLOTS, FxBuildHasher);
        slots.extend(parameters.iter().copied().zip(0..));
        let mut stack = roomy([(root, false)]);
        while let Some((term, expanded)) = stack.pop() {
            let mut value = None;
            if expanded {
                program.push_operands(terms, term, &slots);
            } else if slots.contains_key(&term) {
                continue;
            } else {
                value = if terms.is_value(term) { Some(term) } else { known(term) };
                if value.is_none() && !terms.op(term).is_binder() {
                    stack.push((term, true));
                    stack.extend(terms.args(term).iter().map(|&arg| (arg, false)));
                    continue;
                }
            }
            slots.insert(term, program.subterms.len() as u32);
            program.subterms.push(term);
            program.starts.push(program.operands.len() as u32);
            program.initial.push(value.map(Ok));
        }
        program.root = slots[&root];
        program
    }

    /// A connective looks at its operands without calls first: one of them may be the guard under
    /// which the calls terminate.
    fn push_operands(&mut self, terms: &Terms, term: TermId, slots: &FxHashMap<TermId, u32>) {
        let start = self.operands.len();
        self.operands.extend(terms.args(term).iter().map(|arg| slots[arg]));
        if terms.has_call(term) && matches!(terms.op(term), Op::And | Op::Or) {
            self.operands[start..]
                .sort_by_key(|&slot| terms.has_call(self.subterms[slot as usize]));
        }
    }

    #[inline]
    pub(crate) fn operands(&self, slot: u32) -> &[u32] {
        &self.operands[self.starts[slot as usize] as usize..self.starts[slot as usize + 1] as usize]
    }
}
