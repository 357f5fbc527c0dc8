//! The sorts of the operators on arrays.

use bough_lang_arrays::{ArrayTerms, Operator};
use bough_term::{Op, SortId, TermId, Terms, TheoryId};

use super::{Application, Head, Language};

pub(super) const LANGUAGE: Language = Language { theory: TheoryId::ARRAYS, spell, build };

const NAMES: [(Operator, &str); 4] = [
    (Operator::Select, "select"),
    (Operator::Store, "store"),
    (Operator::Constant, "const"),
    (Operator::Map, "map"),
];

fn spell(terms: &Terms, term: TermId) -> Option<Head> {
    let operator = terms.array_op(term)?;
    Some((NAMES.iter().find(|entry| entry.0 == operator)?.1, Vec::new()))
}

fn build(terms: &mut Terms, application: &Application<'_>) -> Option<TermId> {
    let &Application { name, args, sorts, sort, .. } = application;
    let operator = NAMES.iter().find(|entry| entry.1 == name)?.0;
    let fits = match (operator, sorts) {
        (Operator::Select, &[array, index]) => terms.array_parts(array)? == (index, sort),
        (Operator::Store, &[array, index, element]) => {
            array == sort && terms.array_parts(sort)? == (index, element)
        }
        (Operator::Constant, &[element]) => terms.array_parts(sort)?.1 == element,
        (Operator::Map, [arrays @ .., function]) if terms.op(args[arrays.len()]) == Op::Lambda => {
            let index = terms.array_parts(sort)?.0;
            let element = |&array: &SortId| terms.array_parts(array).filter(|it| it.0 == index);
            let elements = arrays.iter().chain([&sort]).map(|array| Some(element(array)?.1));
            elements.collect::<Option<Vec<_>>>()? == terms.sort_params(*function)
        }
        _ => false,
    };
    fits.then(|| terms.mk_array(operator, sort, args))
}
