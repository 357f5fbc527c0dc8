//! Small random values.

use bough_term::{SortId, TermId, Terms};
use fastrand::Rng;

/// A value with about `size` constructors of its own sort. Fields of other sorts are smaller, and from few
/// values, so that equal ones are common.
pub(super) fn random_value(terms: &mut Terms, rng: &mut Rng, sort: SortId, size: u32) -> TermId {
    if sort.is_numeric() {
        return terms.number(rng.i64(-1..5).into(), sort);
    }
    let constructors = terms.constructors_of(sort);
    if constructors.is_empty() {
        let count = terms.cardinality(sort).small().map_or(4, |count| count.min(4));
        return terms.nth_value(sort, &rng.u64(0..count).into());
    }
    let recursive_fields = |terms: &Terms, constructor| {
        terms
            .field_sorts(sort, constructor)
            .iter()
            .filter(|&&field| terms.is_recursive_sort(field))
            .count() as u32
    };
    let mut fitting = constructors.to_vec();
    fitting.retain(|&own| {
        (recursive_fields(terms, own) > 0) == (size > 0) || !terms.is_recursive_sort(sort)
    });
    let Some(constructor) = rng.choice(fitting) else {
        return terms.default_value(sort);
    };
    let fields = terms.field_sorts(sort, constructor).to_vec();
    let (mut left, mut args) = (size.saturating_sub(1), Vec::new());
    for (at, &field) in fields.iter().enumerate() {
        let share = match (field == sort, fields[at + 1..].contains(&sort)) {
            (true, false) => left,
            (true, true) => rng.u32(0..=left),
            _ => rng.u32(0..=size.min(3)).min(if size > 1 { size - 1 } else { rng.u32(0..=size) }),
        };
        left -= if field == sort { share } else { 0 };
        args.push(
            if field != sort
                && share >= size
                && size > 0
                && terms.sorts_within([field]).contains(&sort)
            {
                terms.default_value(field)
            } else {
                random_value(terms, rng, field, share)
            },
        );
    }
    terms.construct(sort, constructor, &args)
}
