//! Reads and sort-checks the operators. z3's set operators on arrays of Booleans become maps.

use bough_term::{Application, Index, Parsed, SortId, TermId, Terms};

use crate::map;
use crate::operator::ArrayTerms;

pub(crate) fn apply(terms: &mut Terms, application: Application) -> Parsed<TermId> {
    let Application { name, indices, ascription, args } = application;
    let is_set = |&arg: &TermId| {
        terms.array_parts(terms.sort(arg)).is_some_and(|parts| parts.1 == SortId::BOOL)
    };
    Some(match (name, indices) {
        ("select" | "store", []) => access(terms, name, args),
        ("const", []) => constant(terms, ascription, args),
        ("map", [Index::Function { parameters, body }]) => mapped(terms, parameters, *body, args),
        ("map", _) => Err("`map` takes a function and arrays, as in ((_ map f) a b)".to_owned()),
        ("union" | "intersection" | "setminus" | "complement" | "subset", [])
            if args.first().is_some_and(is_set) =>
        {
            set_operator(terms, name, args)
        }
        _ => return None,
    })
}

/// The argument as a term of `sort`; an integer may stand for a real.
fn expect(
    terms: &mut Terms,
    name: &str,
    role: &str,
    arg: TermId,
    sort: SortId,
) -> Result<TermId, String> {
    match terms.sort(arg) {
        given if given == sort => Ok(arg),
        SortId::INT if sort == SortId::REAL => Ok(terms.to_real(arg)),
        given => Err(format!(
            "the {role} of `{name}` must have sort {}, but has sort {}",
            terms.sort_text(sort),
            terms.sort_text(given)
        )),
    }
}

fn parts_of(terms: &Terms, name: &str, array: TermId) -> Result<(SortId, SortId), String> {
    let sort = terms.sort(array);
    terms.array_parts(sort).ok_or_else(|| {
        format!("`{name}` needs an array, not a term of sort {}", terms.sort_text(sort))
    })
}

fn access(terms: &mut Terms, name: &str, args: &[TermId]) -> Result<TermId, String> {
    let arity = if name == "select" { 2 } else { 3 };
    if args.len() != arity {
        return Err(format!("`{name}` takes {arity} arguments, not {}", args.len()));
    }
    let (index_sort, element_sort) = parts_of(terms, name, args[0])?;
    let index = expect(terms, name, "index", args[1], index_sort)?;
    let Some(&element) = args.get(2) else { return Ok(terms.read(args[0], Some(index))) };
    let element = expect(terms, name, "element", element, element_sort)?;
    Ok(terms.store(args[0], index, element))
}

fn constant(
    terms: &mut Terms,
    ascription: Option<SortId>,
    args: &[TermId],
) -> Result<TermId, String> {
    let (Some(sort), Some((_, element_sort)), &[element]) =
        (ascription, ascription.and_then(|sort| terms.array_parts(sort)), args)
    else {
        return Err(
            "`const` takes an array sort and an element, as in ((as const (Array Int Int)) 0)"
                .to_owned(),
        );
    };
    let element = expect(terms, "const", "element", element, element_sort)?;
    Ok(terms.constant(sort, element))
}

fn mapped(
    terms: &mut Terms,
    parameters: &[TermId],
    body: TermId,
    args: &[TermId],
) -> Result<TermId, String> {
    if args.is_empty() || args.len() != parameters.len() {
        return Err(format!(
            "`map` needs one array for each of its function's {} arguments, and at least one; it has {}",
            parameters.len(),
            args.len()
        ));
    }
    let (index, _) = parts_of(terms, "map", args[0])?;
    for (position, (&parameter, &arg)) in parameters.iter().zip(args).enumerate() {
        let sort = terms.array_sort(index, terms.sort(parameter));
        expect(terms, "map", &format!("array {}", position + 1), arg, sort)?;
    }
    map::make(terms, parameters, body, args)
}

fn set_operator(terms: &mut Terms, name: &str, args: &[TermId]) -> Result<TermId, String> {
    let members: Vec<TermId> =
        args.iter().map(|_| terms.fresh_variable("x", SortId::BOOL)).collect();
    let body = match (name, &members[..]) {
        ("union", _) => terms.or(&members),
        ("intersection", _) => terms.and(&members),
        ("complement", &[a]) => terms.not(a),
        ("subset", &[a, b]) => terms.implies(a, b),
        ("setminus", &[a, b]) => {
            let absent = terms.not(b);
            terms.and(&[a, absent])
        }
        _ => return Err(format!("`{name}` cannot take {} arguments", args.len())),
    };
    let sort = terms.sort(args[0]);
    for &arg in args {
        expect(terms, name, "argument", arg, sort)?;
    }
    let set = map::make(terms, &members, body, args)?;
    if name != "subset" {
        return Ok(set);
    }
    let everything = terms.constant(sort, TermId::TRUE);
    Ok(terms.eq(set, everything))
}
