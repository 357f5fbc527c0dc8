//! The ways in which a value of a sort can start.

use bough_term::{SortId, TermId, Terms};

use super::Product;

/// Records nested deeper than this stay closed.
const MAX_WRAPPERS: u32 = 4;

/// A constructor applied to new constants, with the records among its fields opened too.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) pattern: TermId,
    pub(crate) leaves: Vec<TermId>,
}

impl Case {
    /// One for each constructor, those with fewer parts to fold first.
    pub(crate) fn all(terms: &mut Terms, product: &Product, sort: SortId) -> Vec<Self> {
        let mut cases = Vec::new();
        for constructor in terms.constructors_of(sort).to_vec() {
            let mut leaves = Vec::new();
            let fields = terms.field_sorts(sort, constructor).to_vec();
            let args: Vec<TermId> = fields
                .into_iter()
                .map(|field| open(terms, product, field, MAX_WRAPPERS, &mut leaves))
                .collect();
            cases.push(Self { pattern: terms.construct(sort, constructor, &args), leaves });
        }
        cases.sort_by_key(|case| case.children(terms, product).len());
        cases
    }

    /// The leaves of a sort that is folded.
    pub(crate) fn children(&self, terms: &Terms, product: &Product) -> Vec<TermId> {
        self.leaves
            .iter()
            .copied()
            .filter(|&leaf| product.subject_for(terms, terms.sort(leaf)).is_some())
            .collect()
    }

    /// The pattern with a term for each leaf.
    pub(crate) fn fill(&self, terms: &mut Terms, parts: &[TermId]) -> TermId {
        if terms.args(self.pattern) == self.leaves {
            return terms.with_args(self.pattern, parts);
        }
        terms
            .replace(self.pattern, self.leaves.iter().copied().zip(parts.iter().copied()).collect())
    }
}

fn open(
    terms: &mut Terms,
    product: &Product,
    sort: SortId,
    depth: u32,
    leaves: &mut Vec<TermId>,
) -> TermId {
    if let [only] = *terms.constructors_of(sort)
        && depth > 0
        && product.subject_for(terms, sort).is_none()
    {
        let fields = terms.field_sorts(sort, only).to_vec();
        let args: Vec<TermId> = fields
            .into_iter()
            .map(|field| open(terms, product, field, depth - 1, leaves))
            .collect();
        return terms.construct(sort, only, &args);
    }
    leaves.push(terms.fresh_constant("part", sort));
    leaves[leaves.len() - 1]
}
