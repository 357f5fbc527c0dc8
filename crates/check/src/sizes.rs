//! How many values a sort has, where that is the same in every model.
//!
//! An uninterpreted sort may have any size from 1 up, so nothing is known of it.

use bough_lang_arrays::ArrayTerms;
use bough_lang_bitvec::BitVectorTerms;
use bough_lang_collections::{CollectionTerms, Kind};
use bough_num::Rational;
use bough_term::{SortId, Terms};
use rustc_hash::FxHashMap;

/// A size with more binary digits than this is not worked out.
const MAX_BITS: u64 = 1 << 17;

/// The number of values of a sort, if it is known to be finite and is not vast.
pub(crate) fn finite_size(terms: &Terms, root: SortId) -> Option<Rational> {
    // A sort counts as unknown until its parts are done, so one that contains itself stays unknown.
    let mut sizes: FxHashMap<SortId, Option<Rational>> = FxHashMap::default();
    let mut stack = vec![(root, false)];
    while let Some((sort, has_parts)) = stack.pop() {
        if has_parts {
            let size = from_parts(terms, sort, |part| sizes.get(&part)?.clone());
            sizes.insert(sort, size.and_then(modest));
        } else if let std::collections::hash_map::Entry::Vacant(entry) = sizes.entry(sort) {
            entry.insert(None);
            stack.push((sort, true));
            stack.extend(parts(terms, sort).into_iter().map(|part| (part, false)));
        }
    }
    sizes.remove(&root)?
}

/// The sorts of the fields of a datatype, or the parameters of any other sort.
fn parts(terms: &Terms, sort: SortId) -> Vec<SortId> {
    if !terms.is_datatype(sort) {
        return terms.sort_params(sort).to_vec();
    }
    let constructors = terms.constructors_of(sort).iter();
    constructors.flat_map(|&it| terms.field_sorts(sort, it)).copied().collect()
}

fn from_parts(
    terms: &Terms,
    sort: SortId,
    size: impl Fn(SortId) -> Option<Rational>,
) -> Option<Rational> {
    let two = Rational::from(2);
    if sort == SortId::BOOL {
        Some(two)
    } else if let Some(width) = terms.sort_width(sort) {
        power(&two, &width.into())
    } else if terms.collection_kind(sort) == Some(Kind::Set) {
        power(&two, &size(terms.sort_params(sort)[0])?)
    } else if let Some((index, element)) = terms.array_parts(sort) {
        let base = size(element)?;
        if base.is_one() { Some(base) } else { power(&base, &size(index)?) }
    } else if terms.is_datatype(sort) {
        let built = |&constructor| {
            let mut fields = terms.field_sorts(sort, constructor).iter();
            fields.try_fold(Rational::ONE, |product, &field| modest(product * size(field)?))
        };
        terms.constructors_of(sort).iter().map(built).sum()
    } else {
        None
    }
}

fn modest(size: Rational) -> Option<Rational> {
    (size.bit_length() as u64 <= MAX_BITS).then_some(size)
}

fn power(base: &Rational, exponent: &Rational) -> Option<Rational> {
    let exponent = exponent.to_u64()?;
    let bits = exponent.checked_mul(base.bit_length() as u64)?;
    (bits <= MAX_BITS).then(|| base.pow(exponent as u32))
}
