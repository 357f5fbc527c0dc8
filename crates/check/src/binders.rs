//! Substitution, and the comparison of formulas up to the names of their bound variables.
//!
//! Every equality that the checker builds has its sides in order of their handles, so `a = b` and `b = a` are
//! one term, and likewise for `distinct`. Only closed terms, or variables that nothing else binds, are substituted, so nothing is captured.

use std::collections::BTreeSet;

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

/// The most sets of variables that inner binders may hide during one substitution, which bounds its time.
const MAX_SCOPES: usize = 64;

/// Replaces the free occurrences of some variables.
pub(crate) fn substitute(
    terms: &mut Terms,
    root: TermId,
    variables: &[TermId],
    values: &[TermId],
) -> Option<TermId> {
    let replacements: FxHashMap<_, _> =
        variables.iter().copied().zip(values.iter().copied()).collect();
    // A scope is the set of those variables that are hidden. A result holds for a term in one scope.
    let mut scopes = vec![BTreeSet::new()];
    let mut done: FxHashMap<(TermId, usize), TermId> = FxHashMap::default();
    let mut stack = vec![(root, 0, None)];
    while let Some((term, scope, inner)) = stack.pop() {
        terms.meter().spend(2).ok()?;
        if let Some(inner) = inner {
            let args: Vec<TermId> =
                terms.args(term).iter().map(|&arg| done[&(arg, inner)]).collect();
            done.insert((term, scope), make(terms, terms.op(term), terms.sort(term), &args));
        } else if !terms.has_variable(term) || terms.args(term).is_empty() {
            let value = replacements.get(&term).filter(|_| !scopes[scope].contains(&term));
            done.insert((term, scope), *value.unwrap_or(&term));
        } else if !done.contains_key(&(term, scope)) {
            let bound = terms.binder(term).map_or(&[][..], |(bound, _)| bound);
            let mut hidden = bound.iter().filter(|it| replacements.contains_key(it)).peekable();
            let mut inner = scope;
            if hidden.peek().is_some() {
                let hidden: BTreeSet<TermId> = hidden.chain(&scopes[scope]).copied().collect();
                inner = scopes.iter().position(|known| *known == hidden).unwrap_or(scopes.len());
                scopes.extend((inner == scopes.len()).then_some(hidden));
            }
            if inner == MAX_SCOPES {
                return None;
            }
            stack.push((term, scope, Some(inner)));
            stack.extend(terms.args(term).iter().map(|&arg| (arg, inner, None)));
        }
    }
    Some(done[&(root, 0)])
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
