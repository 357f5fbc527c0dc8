//! Sorts, hash-consed terms, values and their printing.
//!
//! Everything lives in one store, [`Terms`], and is named by an integer handle. A value is a term
//! in a canonical form, so two values are equal exactly when their handles are, and a large value
//! shares its parts. Booleans, numbers and datatypes are the vocabulary in which theories speak to
//! each other, so their operators are variants of [`Op`]; all others come from a [`Signature`].

mod binder;
mod bridge;
mod build;
mod datatype;
mod function;
mod linear;
mod map;
mod meter;
mod names;
mod op;
mod print;
mod sharing;
mod signature;
mod small;
mod sort;
mod statistics;
mod store;
mod substitute;
mod value;
mod walk;

pub use bridge::Bridge;
pub use datatype::{Constructor, ConstructorId, Datatype, DatatypeError, DatatypeId, Field};
pub use function::{Definition, Function, FunctionId, FunctionKind};
pub use linear::{
    ATOM_LIMIT, Linear, MAX_PRODUCT_BITS, collect_like_terms, make_primitive, scaling,
};
pub use map::TermMap;
pub use meter::{Meter, Stop, ticks_to_store};
pub use op::{NumberId, Op, TheoryId, TheorySymbol, VariableId};
pub use print::quote_symbol;
pub use signature::{
    Application, Evaluation, Index, Literal, Parsed, Piece, Rewritten, Rules, Signature,
    SortApplication,
};
pub use small::tuples_by_rank;
pub use sort::{Cardinality, DeclaredSortId, SortId, SortKind};
pub use statistics::Statistics;
pub use store::{Mark, TermId, Terms};
pub use substitute::Substitution;

/// A short list of terms that needs no allocation.
pub type TermList = smallvec::SmallVec<[TermId; 4]>;

/// Declares a handle: an index into one of the store's tables.
macro_rules! handle {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) u32);

        impl $name {
            /// The position in its table. Handles are dense, in order of creation.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }

            pub(crate) fn at(index: usize) -> Self {
                Self(u32::try_from(index).expect("a table holds fewer than 2^32 entries"))
            }
        }
    };
}
pub(crate) use handle;
