//! Claims about all values of some variables.

use bough_term::{Op, SortId, Substitution, TermId, Terms};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub(crate) struct Conjecture {
    pub(crate) variables: Vec<TermId>,
    pub(crate) formula: TermId,
    /// The sides of an equation that is meant for rewriting from left to right.
    pub(crate) rule: Option<(TermId, TermId)>,
}

/// The variables that conjectures share, so that one claim is mostly one term.
#[derive(Default)]
pub(crate) struct Alphabet(FxHashMap<SortId, Vec<TermId>>, usize);

impl Alphabet {
    /// Different variables for these sorts, the same ones each time.
    pub(crate) fn variables(
        &mut self,
        terms: &mut Terms,
        sorts: impl IntoIterator<Item = SortId>,
    ) -> Vec<TermId> {
        let mut used: FxHashMap<SortId, usize> = FxHashMap::default();
        let mut next = |sort: SortId| {
            let (all, count) = (self.0.entry(sort).or_default(), used.entry(sort).or_default());
            if *count == all.len() {
                self.1 += 1;
                all.push(terms.fresh_variable(&format!("x{}", self.1), sort));
            }
            *count += 1;
            all[*count - 1]
        };
        sorts.into_iter().map(&mut next).collect()
    }

    /// The formula with variables for the subterms that `is_open` accepts, and those subterms in order.
    pub(crate) fn generalise(
        &mut self,
        terms: &mut Terms,
        formula: TermId,
        is_open: impl Fn(&Terms, TermId) -> bool,
    ) -> (Conjecture, Vec<TermId>) {
        let mut open = terms.subterms(&[formula], |_| true);
        open.retain(|&part| is_open(terms, part));
        let sorts: Vec<SortId> = open.iter().map(|&part| terms.sort(part)).collect();
        let variables = self.variables(terms, sorts);
        let names: Substitution = open.iter().copied().zip(variables.iter().copied()).collect();
        (Conjecture { variables, formula: terms.replace(formula, names), rule: None }, open)
    }
}

pub(crate) fn is_variable(terms: &Terms, term: TermId) -> bool {
    matches!(terms.op(term), Op::Variable(_))
}

pub(crate) fn occurs(terms: &Terms, part: TermId, whole: TermId) -> bool {
    part <= whole && terms.subterms(&[whole], |inner| inner >= part).contains(&part)
}

/// The number of nodes in the term written out, or more than any caller cares for.
pub(crate) fn size(terms: &Terms, term: TermId) -> usize {
    const ENOUGH: usize = 2000;
    let (mut count, mut stack) = (0, smallvec::SmallVec::<[TermId; 32]>::from_slice(&[term]));
    while let Some(part) = stack.pop().filter(|_| count < ENOUGH) {
        count += 1;
        stack.extend_from_slice(terms.args(part));
    }
    count
}

/// The operands of a conjunction, looking through negations and nests.
pub(crate) fn conjuncts(terms: &mut Terms, formula: TermId) -> Vec<TermId> {
    let (mut found, mut stack) = (Vec::new(), vec![formula]);
    let mut seen = rustc_hash::FxHashSet::default();
    while let Some(next) = stack.pop() {
        let (atom, positive) = terms.strip_not(next);
        match (terms.op(atom), positive) {
            _ if !seen.insert(next) || next == TermId::TRUE => {}
            (Op::And, true) => stack.extend(terms.args(atom).iter().rev()),
            (Op::Or, false) => {
                stack.extend(terms.arg_list(atom).into_iter().rev().map(|arg| terms.not(arg)))
            }
            _ => found.push(next),
        }
    }
    found
}
