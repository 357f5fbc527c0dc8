//! The operators that only proofs have. Each has a fixed meaning, and is stored as an internal function.

use bough_num::Rational;
use bough_term::{FunctionId, FunctionKind, SortId, TermId, Terms};
use rustc_hash::FxHashMap;

/// An operator that no script can write.
#[derive(Clone, Copy, Debug)]
pub struct Special {
    /// Its name in a proof.
    pub name: &'static str,
    /// The sort of its result, if it takes these indices and arguments of these sorts.
    pub(super) range: fn(&mut Terms, &[u32], &[SortId]) -> Option<SortId>,
}

const SPECIALS: &[Special] = &[super::datatypes::RANK];

/// Replaces variables by closed terms.
type Substitute = fn(&mut Terms, TermId, &[TermId], &[TermId]) -> Option<TermId>;

/// The special operators in use.
pub struct Vocabulary {
    functions: FxHashMap<(&'static str, Vec<u32>, Vec<SortId>), FunctionId>,
    heads: FxHashMap<FunctionId, (&'static str, Vec<u32>)>,
    pub(super) substitute: Substitute,
    pub(super) is_unlimited: bool,
}

impl Default for Vocabulary {
    fn default() -> Self {
        let unlimited = Self::for_solver(crate::binders::substitute);
        Self { is_unlimited: false, ..unlimited }
    }
}

impl Vocabulary {
    /// For the solver, which builds the same instances with its own substitution in order to write them down.
    pub fn for_solver(substitute: Substitute) -> Self {
        let (functions, heads) = Default::default();
        Self { functions, heads, substitute, is_unlimited: true }
    }

    /// The application of a special operator, if the sorts fit.
    pub fn apply(
        &mut self,
        terms: &mut Terms,
        special: Special,
        indices: &[u32],
        args: &[TermId],
    ) -> Option<TermId> {
        let domain: Vec<SortId> = args.iter().map(|&arg| terms.sort(arg)).collect();
        let range = (special.range)(terms, indices, &domain)?;
        let entry = self.functions.entry((special.name, indices.to_vec(), domain));
        let function = *entry.or_insert_with_key(|(name, indices, domain)| {
            let function = terms.declare_function(name, domain, range, FunctionKind::Internal);
            self.heads.insert(function, (name, indices.clone()));
            function
        });
        Some(terms.apply(function, args))
    }

    pub(crate) fn apply_named(
        &mut self,
        terms: &mut Terms,
        name: &str,
        indices: &[Rational],
        args: &[TermId],
    ) -> Option<TermId> {
        let &special = SPECIALS.iter().find(|special| special.name == name)?;
        let small = |index: &Rational| index.to_u64()?.try_into().ok();
        self.apply(terms, special, &indices.iter().map(small).collect::<Option<Vec<_>>>()?, args)
    }

    /// The name and the indices of the operator that a function stands for.
    pub fn head(&self, function: FunctionId) -> Option<(&'static str, &[u32])> {
        self.heads.get(&function).map(|(name, indices)| (*name, &indices[..]))
    }
}
