//! Pointwise maps. The arguments of a map are its arrays, and then its function as a lambda.

use bough_term::{TermId, Terms};

use crate::operator::{ArrayTerms, Operator};

/// The map of the function from `variables` to `body` over arrays whose elements have their sorts.
pub(crate) fn make(
    terms: &mut Terms,
    variables: &[TermId],
    body: TermId,
    arrays: &[TermId],
) -> Result<TermId, String> {
    if terms.has_quantifier(body) {
        return Err("unsupported: `map` of a function that has a quantifier".to_owned());
    }
    let index = terms.sort_params(terms.sort(arrays[0]))[0];
    let sort = terms.array_sort(index, terms.sort(body));
    let function = terms.lambda(variables, body);
    Ok(terms.mk_array(Operator::Map, sort, &[arrays, &[function]].concat()))
}

/// Splits the arguments of a map, as terms, nodes or values, into its arrays and its function.
pub fn parts<T: Copy>(args: &[T]) -> (&[T], T) {
    let (&function, arrays) = args.split_last().expect("a map has a function");
    (arrays, function)
}

/// What a map term holds at an index, in terms of its arguments.
pub fn element_at(terms: &mut Terms, map: TermId, index: Option<TermId>) -> TermId {
    let args = terms.arg_list(map);
    let (arrays, function) = parts(&args);
    let elements: Vec<TermId> = arrays.iter().map(|&array| terms.read(array, index)).collect();
    terms.beta_reduce(function, &elements)
}
