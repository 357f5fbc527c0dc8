//! Reads and sort-checks the list operators.

use bough_term::{
    Application, Evaluation, Op, Parsed, Rules, Signature, SortId, TermId, Terms, TheoryId,
};

use crate::evaluate::evaluate;
use crate::operator::{ListTerms, NAMES, OPERATORS, Operator, Shape};
use crate::rules::rewrite;

/// The language, for [`Terms::register`].
pub struct SublistSignature;

fn check(terms: &mut Terms, operator: Operator, application: Application) -> Result<(), String> {
    let Application { name, indices, args, .. } = application;
    let arity = if matches!(operator, Operator::Suffix | Operator::Gcs) { 2 } else { 1 };
    if !indices.is_empty() {
        return Err(format!("`{name}` takes no indices"));
    }
    if args.len() != arity {
        let wanted = if arity == 1 { "1 argument" } else { "2 arguments" };
        return Err(format!("`{name}` takes {wanted}, but has {}", args.len()));
    }
    let mut sort = terms.sort(args[0]);
    if terms.signature(TheoryId::COLLECTIONS).is_none() {
        return Err(format!("unsupported: `{name}` needs the theory of sets"));
    }
    if operator == Operator::Heads {
        let member = terms.sort_params(sort).first().copied();
        sort = member.filter(|&member| terms.set_sort(member) == sort).ok_or_else(|| {
            format!("`{name}` takes a set of lists, but its argument is {}", terms.sort_text(sort))
        })?;
    }
    if Shape::of(terms, sort).is_none() {
        return Err(format!(
            "`{name}` needs a datatype with one constant constructor and one constructor of an \
             element and the datatype itself, as in ((nil) (cons (head E) (tail L))), but {} is not one",
            terms.sort_text(sort)
        ));
    }
    match args.get(1).map(|&second| terms.sort(second)) {
        Some(other) if other != sort => Err(format!(
            "`{name}` takes two lists of one sort, but has {} and {}",
            terms.sort_text(sort),
            terms.sort_text(other)
        )),
        _ => Ok(()),
    }
}

impl Signature for SublistSignature {
    fn name(&self) -> &'static str {
        "sublists"
    }

    fn id(&self) -> Option<TheoryId> {
        Some(TheoryId::SUBLISTS)
    }

    fn symbols(&self) -> Vec<&'static str> {
        NAMES.to_vec()
    }

    fn apply(&self, terms: &mut Terms, application: Application) -> Parsed<TermId> {
        let operator = OPERATORS[NAMES.iter().position(|&name| name == application.name)?];
        Some(
            check(terms, operator, application)
                .map(|()| terms.list_as_written(operator, application.args)),
        )
    }

    fn rules(&self) -> Option<Box<dyn Rules>> {
        Some(Box::new(rewrite))
    }

    fn evaluate(&self, terms: &mut Terms, op: Op, sort: SortId, args: &[TermId]) -> Evaluation {
        let Op::Theory(symbol) = op else { return Evaluation::Unspecified };
        evaluate(terms, OPERATORS[usize::from(symbol.code)], sort, args)
            .map_or(Evaluation::TooLarge, Evaluation::Value)
    }

    fn operator_text(&self, terms: &Terms, term: TermId) -> String {
        let name = match terms.list_op(term) {
            Some(Operator::Between) => "list.between",
            Some(Operator::CellHeads) | None => "list.heads",
            Some(operator) => NAMES[operator as usize],
        };
        name.to_owned()
    }
}
