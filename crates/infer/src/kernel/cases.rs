//! Case analysis on a datatype: the ways in which a value can start.

use bough_term::{ConstructorId, SortId, TermId, Terms};

/// Records nested deeper than this stay closed.
const MAX_WRAPPERS: u32 = 4;

/// A constructor applied to new constants, with the records among its fields opened too.
#[derive(Clone, Debug)]
pub struct Case {
    /// The value.
    pub pattern: TermId,
    /// The constants in it.
    pub leaves: Vec<TermId>,
}

fn has_subject(terms: &Terms, subjects: &[TermId], sort: SortId) -> bool {
    subjects.iter().any(|&subject| terms.sort(subject) == sort)
}

impl Case {
    /// One case for each constructor. A field that has the sort of one of `subjects` stays closed, and the
    /// cases with fewer such fields come first.
    pub fn all(terms: &mut Terms, subjects: &[TermId], sort: SortId) -> Vec<Self> {
        let mut cases = Vec::new();
        for constructor in terms.constructors_of(sort).to_vec() {
            let mut leaves = Vec::new();
            let pattern = open(terms, subjects, sort, constructor, MAX_WRAPPERS, &mut leaves);
            cases.push(Self { pattern, leaves });
        }
        let is_child = |leaf: &&TermId| has_subject(terms, subjects, terms.sort(**leaf));
        cases.sort_by_key(|case| case.leaves.iter().filter(is_child).count());
        cases
    }

    /// The pattern with a term for each leaf.
    pub fn fill(&self, terms: &mut Terms, parts: &[TermId]) -> TermId {
        if terms.args(self.pattern) == self.leaves {
            return terms.with_args(self.pattern, parts);
        }
        let parts = self.leaves.iter().copied().zip(parts.iter().copied());
        terms.replace(self.pattern, parts.collect())
    }
}

/// Applies a constructor to new constants, and opens the records among its fields down to `depth`.
pub(super) fn open(
    terms: &mut Terms,
    subjects: &[TermId],
    sort: SortId,
    constructor: ConstructorId,
    depth: u32,
    leaves: &mut Vec<TermId>,
) -> TermId {
    let mut args = Vec::new();
    for field in terms.field_sorts(sort, constructor).to_vec() {
        if let [only] = *terms.constructors_of(field)
            && depth > 0
            && !has_subject(terms, subjects, field)
        {
            args.push(open(terms, subjects, field, only, depth - 1, leaves));
        } else {
            leaves.push(terms.fresh_constant("part", field));
            args.extend(leaves.last());
        }
    }
    terms.construct(sort, constructor, &args)
}
