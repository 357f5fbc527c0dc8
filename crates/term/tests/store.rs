//! Datatype analysis, values, printing and truncation.

use std::collections::HashSet;

use bough_num::Rational;
use bough_term::{
    Cardinality, DatatypeError, Field, SortId, SortKind, TermId, Terms, quote_symbol,
};

/// Declares a datatype from the field sorts of each constructor, where `None` is the datatype itself.
fn declare(terms: &mut Terms, constructors: &[&[Option<SortId>]]) -> Result<SortId, DatatypeError> {
    let datatype = terms.declare_datatype("T", 0);
    let sort = terms.mk_sort(SortKind::Datatype(datatype), &[]);
    for (at, fields) in constructors.iter().enumerate() {
        let fields =
            fields.iter().map(|field| Field { name: "field".into(), sort: field.unwrap_or(sort) });
        terms.add_constructor(datatype, &format!("c{at}"), fields.collect());
    }
    terms.finish_datatypes(&[datatype]).map(|()| sort)
}

fn different_values(terms: &mut Terms, sort: SortId, count: u64) -> usize {
    let values: Vec<TermId> =
        (0..count).map(|n| terms.nth_value(sort, &Rational::from(n))).collect();
    assert!(
        terms.is_ranked(sort)
            && (0..count).zip(&values).all(|(n, &value)| terms.rank(value) == Some(n.into()))
    );
    values.into_iter().collect::<HashSet<_>>().len()
}

#[test]
fn finite_datatypes_are_counted_and_listed() {
    let mut terms = Terms::new();
    let colour = declare(&mut terms, &[&[], &[], &[]]).unwrap();
    let mixed =
        declare(&mut terms, &[&[], &[Some(colour), Some(SortId::BOOL)], &[Some(colour)]]).unwrap();
    assert_eq!(*terms.cardinality(mixed), Cardinality::of(10));
    assert_eq!(different_values(&mut terms, mixed, 10), 10);
}

#[test]
fn infinite_datatypes_never_run_out_of_values() {
    let mut terms = Terms::new();
    let nat = declare(&mut terms, &[&[None], &[]]).unwrap();
    let boxed = declare(&mut terms, &[&[Some(SortId::BOOL), Some(nat)]]).unwrap();
    let list = declare(&mut terms, &[&[Some(SortId::INT), None], &[]]).unwrap();
    for sort in [nat, boxed, list] {
        assert_eq!(*terms.cardinality(sort), Cardinality::Infinite);
        assert_eq!(different_values(&mut terms, sort, 50), 50);
    }
}

#[test]
fn a_datatype_without_finite_values_is_refused() {
    assert!(matches!(
        declare(&mut Terms::new(), &[&[None]]),
        Err(DatatypeError::NotWellFounded(_))
    ));
}

#[test]
fn huge_and_deep_values_print_in_linear_space() {
    let mut terms = Terms::new();
    let tree = declare(&mut terms, &[&[], &[None, None]]).unwrap();
    let (leaf, fork) = (terms.default_value(tree), terms.constructors_of(tree)[1]);
    let full = (0..40).fold(leaf, |value, _| terms.construct(tree, fork, &[value, value]));
    assert!(terms.text(full).len() < 2000);
    let spine = (0..200_000).fold(leaf, |value, _| terms.construct(tree, fork, &[leaf, value]));
    assert_eq!(terms.text(spine).len(), 200_000 * "(c1 c0 )".len() + 2);
}

#[test]
fn truncation_frees_what_came_after_the_mark() {
    let mut terms = Terms::new();
    let kept = terms.int(7);
    let mark = terms.mark();
    let sort = declare(&mut terms, &[&[Some(SortId::INT)]]).unwrap();
    terms.nth_value(sort, &Rational::from(9));
    terms.truncate(mark);
    assert_eq!((terms.mark(), terms.int(7)), (mark, kept));
    assert_eq!(terms.int(8).index(), mark.first_term().index());
}

#[test]
fn an_inner_binder_shadows_its_outer_copy() {
    let mut terms = Terms::new();
    let x = terms.fresh_variable("x", SortId::BOOL);
    let inner = terms.quantifier(true, &[x], x, &[]);
    let body = terms.and(&[x, inner]);
    assert_eq!(terms.instantiate(body, &[x], &[TermId::FALSE]), terms.and(&[TermId::FALSE, inner]));
}

#[test]
fn symbols_are_quoted_where_needed() {
    assert_eq!(
        ["a.b", "a b", "1a", "let", ""].map(quote_symbol),
        ["a.b", "|a b|", "|1a|", "|let|", "||"]
    );
}

#[test]
#[cfg(debug_assertions)]
#[should_panic(expected = "a handle has outlived its scope")]
fn a_stale_handle_is_caught_although_another_term_has_its_place() {
    let mut terms = Terms::new();
    let mark = terms.mark();
    let stale = terms.int(1);
    terms.truncate(mark);
    assert_eq!(terms.int(2).index(), stale.index());
    terms.op(stale);
}
