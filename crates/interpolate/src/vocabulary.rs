//! Holds the symbols of interpolants to the formulas that were asked about.
//!
//! It reads neither the tree nor the sides that the interpolants were found with, so a formula that got
//! into those by mistake makes no symbol shared here.

use std::ops::Range;

use bough_term::{FunctionId, TermId, Terms, quote_symbol};
use rustc_hash::FxHashMap;

use crate::Failure;
use crate::sides::{symbols, with_definitions};

/// Checks that the interpolant at each cut of a sequence has only symbols that both sides have.
///
/// A recursive function is no symbol of its own here: it stands for those of its definition.
pub fn check_vocabulary(
    terms: &Terms,
    formulas: &[TermId],
    interpolants: &[TermId],
) -> Result<(), Failure> {
    // Cut `n` lies after formula `n`, so a symbol is shared from its first formula to just before its last.
    let mut shared_at: FxHashMap<FunctionId, Range<usize>> = FxHashMap::default();
    for (at, &formula) in formulas.iter().enumerate() {
        for symbol in free_symbols(terms, formula) {
            shared_at.entry(symbol).or_insert(at..at).end = at;
        }
    }
    for (cut, &interpolant) in interpolants.iter().enumerate() {
        for symbol in free_symbols(terms, interpolant) {
            if !shared_at.get(&symbol).is_some_and(|cuts| cuts.contains(&cut)) {
                let (number, name) = (cut + 1, quote_symbol(&terms.function(symbol).name));
                return Err(Failure::fault(format!(
                    "interpolant {number} has `{name}`, which is not shared"
                )));
            }
        }
    }
    Ok(())
}

/// The symbols without a definition that the value of `formula` depends on.
fn free_symbols(terms: &Terms, formula: TermId) -> impl Iterator<Item = FunctionId> {
    let reached = with_definitions(terms, symbols(terms, &[formula]));
    reached.into_iter().filter(|&symbol| terms.definition(symbol).is_none())
}

#[test]
fn a_symbol_is_shared_only_at_the_cuts_between_its_formulas() {
    let mut terms = Terms::default();
    let [a, b, c, elsewhere] =
        ["a", "b", "c", "d"].map(|name| terms.fresh_constant(name, bough_term::SortId::BOOL));
    let formulas = [terms.and(&[a, b]), terms.and(&[b, c]), c];
    assert_eq!(check_vocabulary(&terms, &formulas, &[b, c]), Ok(()));
    for leak in [[a, c], [c, c], [b, b], [b, elsewhere]] {
        assert!(matches!(check_vocabulary(&terms, &formulas, &leak), Err(Failure::Unknown(_))));
    }
}
