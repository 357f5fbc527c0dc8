//! What each operator means for one element. An amount is a formula for sets, an integer for multisets.

use bough_term::{SortId, TermId, TermList, Terms};

use crate::operator::{CollectionTerms, Operator};

/// The amount in a combination, from the amounts in its arguments.
pub fn combined(terms: &mut Terms, operator: Operator, amounts: &[TermId]) -> TermId {
    let (a, b) = (amounts[0], amounts[amounts.len() - 1]);
    if terms.sort(a) == SortId::BOOL {
        let b = if operator == Operator::Minus { terms.not(b) } else { b };
        return if operator == Operator::Union { terms.or(&[a, b]) } else { terms.and(&[a, b]) };
    }
    let zero = terms.int(0);
    let (condition, then, otherwise) = match operator {
        Operator::Union => (terms.le(a, b), b, a),
        Operator::Inter => (terms.le(a, b), a, b),
        Operator::Minus => (terms.le(a, b), zero, terms.minus(a, b)),
        Operator::Remove => (terms.le(b, zero), a, zero),
        Operator::SetOf => (terms.le(a, zero), zero, terms.int(1)),
        _ => return terms.sum(SortId::INT, amounts),
    };
    terms.ite(condition, then, otherwise)
}

/// The amount of `element` in a term that builds a collection, in terms of that term's arguments.
pub fn amount_in(terms: &mut Terms, element: TermId, collection: TermId) -> Option<TermId> {
    let operator = terms.collection_op(collection).filter(|operator| operator.builds())?;
    let (sort, args) = (terms.sort(collection), terms.arg_list(collection));
    Some(match operator {
        Operator::Empty | Operator::Universe => {
            terms.fixed_amount(sort, operator == Operator::Universe)
        }
        Operator::Single => {
            let is_it = if element == args[0] { TermId::TRUE } else { terms.eq(element, args[0]) };
            let (copies, none) = (single_count(terms, collection), terms.int(0));
            if terms.is_bag(sort) { terms.ite(is_it, copies, none) } else { is_it }
        }
        Operator::Range => {
            let bounds = [terms.le(args[0], element), terms.le(element, args[1])];
            terms.and(&bounds)
        }
        _ => {
            let amounts: TermList = args.iter().map(|&arg| terms.amount(element, arg)).collect();
            combined(terms, operator, &amounts)
        }
    })
}

/// How many copies a collection of one element holds. A count below 1 gives none.
pub fn single_count(terms: &mut Terms, single: TermId) -> TermId {
    let Some(&count) = terms.args(single).get(1) else { return terms.int(1) };
    let zero = terms.int(0);
    match terms.as_number(count) {
        Some(number) if number.is_positive() => count,
        Some(_) => zero,
        None => combined(terms, Operator::Union, &[count, zero]),
    }
}

/// That the first amount is at most the second.
pub fn at_most(terms: &mut Terms, a: TermId, b: TermId) -> TermId {
    if terms.sort(a) == SortId::BOOL { terms.implies(a, b) } else { terms.le(a, b) }
}
