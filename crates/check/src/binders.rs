//! Substitution, and the comparison of formulas up to the names of their bound variables.
//!
//! Every equality that the checker builds has its sides in order of their handles, so `a = b` and `b = a` are
//! one term, and likewise for `distinct`. Only closed terms, or variables that nothing else binds, are substituted, so nothing is captured.

use bough_term::{Op, SortId, TermId, Terms};
use rustc_hash::FxHashMap;

/// The term with this head, and with the sides of an equality in order.
pub(crate) fn make(terms: &mut Terms, op: Op, sort: SortId, args: &[TermId]) -> TermId {
    match (op, args) {
        (Op::Eq, &[a, b]) => terms.mk(op, sort, &[a.min(b), a.max(b)]),
        (Op::Distinct, _) => terms.mk(op, sort, &sorted(args)),
        _ => terms.mk(op, sort, args),
    }
}

pub(crate) fn sorted(args: &[TermId]) -> Vec<TermId> {
    let mut args = args.to_vec();
    args.sort_unstable();
    args
}

/// Replaces free variables. It refuses a term in which an inner binder hides one of them.
pub(crate) fn substitute(
    terms: &mut Terms,
    root: TermId,
    variables: &[TermId],
    values: &[TermId],
) -> Option<TermId> {
    let replacements: FxHashMap<_, _> =
        variables.iter().copied().zip(values.iter().copied()).collect();
    let mut done = replacements.clone();
    for part in terms.subterms(&[root], |part| terms.has_variable(part)) {
        let bound = terms.binder(part).map_or(&[][..], |(bound, _)| bound);
        if bound.iter().any(|variable| replacements.contains_key(variable)) {
            return None;
        }
        if !done.contains_key(&part) {
            let args: Vec<TermId> =
                terms.args(part).iter().map(|arg| *done.get(arg).unwrap_or(arg)).collect();
            done.insert(part, make(terms, terms.op(part), terms.sort(part), &args));
        }
    }
    Some(*done.get(&root).unwrap_or(&root))
}

/// Gives each term a standard form without patterns. Two terms have the same one if they differ only in the
/// names of their bound variables and the order of the sides of their equalities.
#[derive(Default)]
pub(crate) struct Standardiser {
    /// The form of each term, and how many of the numbered variables its binders use.
    forms: FxHashMap<TermId, (TermId, usize)>,
    variables: FxHashMap<(usize, SortId), TermId>,
}

impl Standardiser {
    pub(crate) fn form(&mut self, terms: &mut Terms, root: TermId) -> Option<TermId> {
        for part in terms.subterms(&[root], |part| !self.forms.contains_key(&part)) {
            let form = self.form_from_arguments(terms, part)?;
            self.forms.insert(part, form);
        }
        Some(self.forms[&root].0)
    }

    fn form_from_arguments(&mut self, terms: &mut Terms, term: TermId) -> Option<(TermId, usize)> {
        let (op, sort) = (terms.op(term), terms.sort(term));
        let Some((bound, body)) = terms.binder(term) else {
            let (args, used): (Vec<_>, Vec<_>) =
                terms.args(term).iter().map(|arg| self.forms[arg]).unzip();
            return Some((make(terms, op, sort, &args), used.into_iter().max().unwrap_or(0)));
        };
        // The binder takes the numbers above those of the binders in its body.
        let (bound, (body, used)) = (bound.to_vec(), self.forms[&body]);
        let mut args = Vec::new();
        for (number, &old) in (used..).zip(&bound) {
            let sort = terms.sort(old);
            let new = self.variables.entry((number, sort));
            args.push(*new.or_insert_with(|| terms.fresh_variable("x", sort)));
        }
        args.push(substitute(terms, body, &bound, &args)?);
        Some((terms.mk(op, sort, &args), used + bound.len()))
    }
}
