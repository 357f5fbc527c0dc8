//! Turns formulas into conjectures, by universal generalisation over shared variables.

pub(crate) use bough_infer::Conjecture;
use bough_term::{Op, SortId, Substitution, TermId, Terms};
use rustc_hash::FxHashMap;

/// The variables that conjectures share, so that one claim is mostly one term.
#[derive(Default)]
pub(crate) struct Alphabet {
    by_sort: FxHashMap<SortId, Vec<TermId>>,
}

impl Alphabet {
    /// Different variables for these sorts, the same ones each time.
    pub(crate) fn variables(
        &mut self,
        terms: &mut Terms,
        sorts: impl IntoIterator<Item = SortId>,
    ) -> Vec<TermId> {
        let mut used: FxHashMap<SortId, usize> = FxHashMap::default();
        let mut variables = Vec::new();
        for sort in sorts {
            let number = 1 + self.by_sort.values().map(Vec::len).sum::<usize>();
            let (all, count) =
                (self.by_sort.entry(sort).or_default(), used.entry(sort).or_default());
            if *count == all.len() {
                all.push(terms.fresh_variable(&format!("x{number}"), sort));
            }
            variables.push(all[*count]);
            *count += 1;
        }
        variables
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

/// The number of nodes in the term written out, or more than any caller cares for.
pub(crate) fn size(terms: &Terms, term: TermId) -> usize {
    const ENOUGH: usize = 2000;
    let (mut count, mut stack) = (0, smallvec::SmallVec::<[TermId; 32]>::from_slice(&[term]));
    while count < ENOUGH
        && let Some(part) = stack.pop()
    {
        count += 1;
        stack.extend_from_slice(terms.args(part));
    }
    count
}

/// The operands of a conjunction, looking through negations and nests.
pub(crate) fn conjuncts(terms: &mut Terms, formula: TermId) -> Vec<TermId> {
    let mut found = terms.operands(formula, Op::And, usize::MAX);
    found.retain(|&operand| operand != TermId::TRUE);
    found
}
