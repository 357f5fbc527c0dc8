//! Arrays.

use bough_lang_arrays::{ArrayTerms, Operator};
use bough_term::TermId;

use super::{Builder, Clause, axioms};

axioms! {
    WRITE = "write" by write;
    READ = "read" by read;
    ARRAY_EXTENSIONALITY = "array-extensionality" by extensionality;
}

/// A `store` holds its element at its index.
fn write(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[store] = args else { return None };
    let (Operator::Store, &[_, index, element]) = (cx.array_op(store)?, cx.args(store)) else {
        return None;
    };
    let found = cx.read(store, Some(index));
    Some(vec![cx.eq(found, element)])
}

/// What a constant array or a `map` holds at an index, or a `store` at another than its own.
fn read(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[array, index] = args else { return None };
    if cx.array_parts(cx.sort(array))?.0 != cx.sort(index) {
        return None;
    }
    let found = cx.read(array, Some(index));
    let element = match (cx.array_op(array)?, &cx.arg_list(array)[..]) {
        (Operator::Store, &[old, place, _]) => {
            let kept = cx.read(old, Some(index));
            return Some(vec![cx.eq(place, index), cx.eq(found, kept)]);
        }
        (Operator::Constant, &[element]) => element,
        (Operator::Map, [arrays @ .., function]) => {
            let elements: Vec<TermId> = arrays.iter().map(|&it| cx.read(it, Some(index))).collect();
            cx.body_at(*function, &elements)?
        }
        _ => return None,
    };
    Some(vec![cx.eq(found, element)])
}

/// For arrays `a` and `b`, chooses an index `k` at which they differ if they do: `a = b ∨ a[k] ≠ b[k]`.
fn extensionality(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[a, b] = args else { return None };
    if cx.sort(a) != cx.sort(b) {
        return None;
    }
    let index = cx.chosen(cx.array_parts(cx.sort(a))?.0)?;
    let (left, right) = (cx.read(a, Some(index)), cx.read(b, Some(index)));
    Some(vec![cx.eq(a, b), cx.neq(left, right)])
}
