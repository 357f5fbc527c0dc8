//! The axioms: schemas of clauses that say what the operators mean.
//!
//! A step names a schema and gives it terms. The checker builds the clause itself, and the step's clause must
//! have all its literals. Those are well-sorted and closed, so a schema need check only what its soundness
//! rests on. Some schemas *choose* the values of fresh symbols, such as an index at which two arrays differ.
//! Their clause must be satisfiable by that choice alone, in every model.

pub mod arithmetic;
pub mod arrays;
pub mod basic;
pub mod bitvectors;
pub mod bridges;
mod circuits;
pub mod collections;
pub mod datatypes;
pub mod naturals;
pub mod quantifiers;
pub mod ring;
pub mod sequences;
pub mod sublists;
pub mod values;
mod vocabulary;
pub mod words;

use std::ops::{Deref, DerefMut};

use bough_term::{TermId, Terms};
pub use quantifiers::definition;
pub use vocabulary::{Special, Vocabulary};

use crate::Literal;

const TABLES: &[&[Axiom]] = &[
    basic::ALL,
    arithmetic::ALL,
    datatypes::ALL,
    quantifiers::ALL,
    arrays::ALL,
    bitvectors::ALL,
    naturals::ALL,
    ring::ALL,
    sequences::ALL,
    words::ALL,
    bridges::ALL,
    collections::ALL,
    sublists::ALL,
    values::ALL,
];

/// What it costs to build a term.
pub(crate) const TICKS_PER_TERM: u64 = 10;

/// The disjuncts of an instance, or nothing if the arguments do not fit the schema.
type Clause = Option<Vec<TermId>>;

/// A schema.
#[derive(Clone, Copy, Debug)]
pub struct Axiom {
    /// Its name in a proof.
    pub name: &'static str,
    build: fn(&mut Builder<'_>, &[TermId]) -> Clause,
}

/// Declares the schemas of a module, each as a constant, and their table.
macro_rules! axioms {
    ($($constant:ident = $name:literal by $build:ident;)*) => {
        $(
            #[doc = concat!("The schema `", $name, "`.")]
            pub const $constant: super::Axiom = super::Axiom { name: $name, build: $build };
        )*
        pub(super) const ALL: &[super::Axiom] = &[$($constant),*];
    };
}
use axioms;

impl Axiom {
    /// All schemas.
    pub fn all() -> impl Iterator<Item = Self> {
        TABLES.iter().copied().flatten().copied()
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::all().find(|axiom| axiom.name == name)
    }

    /// The instance for these arguments, and these fresh symbols.
    pub fn instance(
        self,
        terms: &mut Terms,
        vocabulary: &mut Vocabulary,
        args: &[TermId],
        fresh: &[TermId],
    ) -> Option<Vec<Literal>> {
        let formulas = (self.build)(&mut Builder { terms, vocabulary, fresh }, args)?;
        Some(formulas.into_iter().map(|formula| Literal::of(terms, formula)).collect())
    }
}

/// What a schema builds its clause with.
struct Builder<'a> {
    terms: &'a mut Terms,
    vocabulary: &'a mut Vocabulary,
    /// Applications of the symbols that the step may choose.
    fresh: &'a [TermId],
}

impl Builder<'_> {
    /// The chosen symbols, if they are constants of the sorts of these terms.
    fn chosen_like(&self, models: &[TermId]) -> Option<Vec<TermId>> {
        let fits = |(&constant, &model): (&TermId, &TermId)| {
            self.args(constant).is_empty() && self.sort(constant) == self.sort(model)
        };
        let all_fit = self.fresh.len() == models.len() && self.fresh.iter().zip(models).all(fits);
        all_fit.then(|| self.fresh.to_vec())
    }

    /// The one chosen symbol, if it is a constant of this sort.
    fn chosen(&self, sort: bough_term::SortId) -> Option<TermId> {
        let &[constant] = self.fresh else { return None };
        (self.args(constant).is_empty() && self.sort(constant) == sort).then_some(constant)
    }

    /// A term with closed terms in the place of variables.
    fn at(&mut self, term: TermId, variables: &[TermId], values: &[TermId]) -> Option<TermId> {
        let fits = |(&value, &variable): (&TermId, &TermId)| {
            self.sort(value) == self.sort(variable) && !self.has_variable(value)
        };
        if values.len() != variables.len() || !values.iter().zip(variables).all(fits) {
            return None;
        }
        (self.vocabulary.substitute)(self.terms, term, variables, values)
    }

    /// The body of a quantifier or a lambda at these values.
    fn body_at(&mut self, binder: TermId, values: &[TermId]) -> Option<TermId> {
        let (variables, body) = self.binder(binder).map(|(bound, body)| (bound.to_vec(), body))?;
        self.at(body, &variables, values)
    }

    /// An application of an operator that only proofs have.
    fn special(&mut self, special: Special, indices: &[u32], args: &[TermId]) -> Option<TermId> {
        self.vocabulary.apply(self.terms, special, indices, args)
    }

    /// Pays ahead for building this many terms. It stops a short step from asking for a vast formula.
    fn affords(&self, count: usize) -> Option<()> {
        let ticks = TICKS_PER_TERM.saturating_mul(count as u64);
        (self.vocabulary.is_unlimited || self.meter().spend(ticks).is_ok()).then_some(())
    }
}

impl Deref for Builder<'_> {
    type Target = Terms;

    fn deref(&self) -> &Terms {
        self.terms
    }
}

impl DerefMut for Builder<'_> {
    fn deref_mut(&mut self) -> &mut Terms {
        self.terms
    }
}
