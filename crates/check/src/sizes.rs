//! How many values a sort has, where that is the same in every model.
//!
//! An uninterpreted sort may have any size from 1 up, so nothing is known of it.

use std::collections::hash_map::Entry;

use bough_lang_arrays::ArrayTerms;
use bough_lang_bitvec::BitVectorTerms;
use bough_lang_collections::{CollectionTerms, Kind};
use bough_lang_sequences::{Kind as Sequence, SequenceTerms};
use bough_num::Rational;
use bough_term::{SortId, Terms};
use rustc_hash::FxHashMap;

use self::Size::*;

/// A size with more binary digits than this is not worked out.
const MAX_BITS: u64 = 1 << 17;

/// The number of values of a sort. Every sort has one at least.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Size {
    Finite(Rational),
    /// It depends on the model, or is too large to work out.
    Unknown,
    Infinite,
}

/// What is left to do for a sort.
enum Visit {
    Start,
    /// It is an array whose element has its size.
    Index,
    Finish,
}

/// The size of a sort, if it is known to be finite.
pub(crate) fn finite_size(terms: &Terms, sort: SortId) -> Option<Rational> {
    if let Finite(size) = size_of(terms, sort) { Some(size) } else { None }
}

pub(crate) fn size_of(terms: &Terms, root: SortId) -> Size {
    // A sort that is met again before its parts are done is recursive, and so infinite: the sort checker has seen to
    // it that such a sort has a value. Only a part that bears on the size is visited, so the way back to the sort
    // keeps different values apart.
    let (mut sizes, mut stack) = (FxHashMap::default(), vec![(root, Visit::Start)]);
    while let Some((sort, visit)) = stack.pop() {
        match (visit, terms.array_parts(sort)) {
            (Visit::Start, array) => {
                if let Entry::Vacant(entry) = sizes.entry(sort) {
                    entry.insert(Infinite);
                    stack.push((sort, if array.is_some() { Visit::Index } else { Visit::Finish }));
                    stack.extend(parts(terms, sort).into_iter().map(|part| (part, Visit::Start)));
                }
            }
            (Visit::Index, Some((index, element))) => match sizes[&element].clone() {
                // An array whose elements have one value has one value, whatever its indices are.
                Finite(size) if !size.is_one() => {
                    stack.extend([(sort, Visit::Finish), (index, Visit::Start)])
                }
                size => _ = sizes.insert(sort, size),
            },
            _ => _ = sizes.insert(sort, from_parts(terms, sort, &sizes)),
        }
    }
    sizes.remove(&root).unwrap_or(Unknown)
}

/// The sorts of the fields of a datatype, or that of the elements of a set or an array.
fn parts(terms: &Terms, sort: SortId) -> Vec<SortId> {
    if terms.array_parts(sort).is_some() || terms.collection_kind(sort) == Some(Kind::Set) {
        return Vec::from_iter(terms.sort_params(sort).last().copied());
    }
    let constructors = terms.constructors_of(sort).iter();
    constructors.flat_map(|&it| terms.field_sorts(sort, it)).copied().collect()
}

fn from_parts(terms: &Terms, sort: SortId, sizes: &FxHashMap<SortId, Size>) -> Size {
    let (size, exactly) = (|part: SortId| sizes[&part].clone(), |n: u32| Finite(n.into()));
    let is_sequence = matches!(terms.seq_kind(sort), Some(Sequence::Seq | Sequence::String));
    if sort.is_numeric() || is_sequence || terms.is_bag(sort) {
        Infinite
    } else if sort == SortId::BOOL {
        exactly(2)
    } else if let Some(width) = terms.sort_width(sort) {
        power(exactly(2), exactly(width))
    } else if terms.collection_kind(sort) == Some(Kind::Set) {
        power(exactly(2), size(terms.sort_params(sort)[0]))
    } else if let Some((index, element)) = terms.array_parts(sort) {
        power(size(element), size(index))
    } else {
        let built = |&constructor| {
            let fields = terms.field_sorts(sort, constructor).iter().map(|&field| size(field));
            fields.fold(exactly(1), |a, b| combine(a, b, |a, b| a * b))
        };
        let counts = terms.constructors_of(sort).iter().map(built);
        counts.reduce(|a, b| combine(a, b, |a, b| a + b)).unwrap_or(Unknown)
    }
}

/// A sum or a product.
fn combine(a: Size, b: Size, operation: fn(Rational, Rational) -> Rational) -> Size {
    match (a, b) {
        (Finite(a), Finite(b)) => {
            let result = operation(a, b);
            if result.bit_length() as u64 <= MAX_BITS { Finite(result) } else { Unknown }
        }
        (a, b) => a.max(b),
    }
}

/// The base is 2 or more.
fn power(base: Size, exponent: Size) -> Size {
    match (base, exponent) {
        (Finite(base), Finite(exponent)) => match exponent.to_u64() {
            Some(n) if n.saturating_mul(base.bit_length() as u64) <= MAX_BITS => {
                Finite(base.pow(n as u32))
            }
            _ => Unknown,
        },
        (_, exponent) => exponent,
    }
}
