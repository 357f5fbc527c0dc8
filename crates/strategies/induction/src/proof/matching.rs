//! Syntactic matching, and the choice of instances of a formula by the calls that a goal has.

use bough_recursion::free_calls_in;
use bough_term::{Op, TermId, Terms};

use crate::conjecture::size;

/// A value for each variable of a pattern, as far as it has one.
pub(super) type Bindings = smallvec::SmallVec<[Option<TermId>; 6]>;

const MAX_PARTIAL_MATCHES: usize = 48;

/// The bindings extended so that the pattern is the term.
pub(super) fn matched(
    terms: &Terms,
    variables: &[TermId],
    pattern: TermId,
    term: TermId,
    known: &Bindings,
) -> Option<Bindings> {
    if terms.op(pattern) != terms.op(term) && !variables.contains(&pattern) {
        return None;
    }
    let (mut bindings, mut pairs) =
        (known.clone(), smallvec::SmallVec::<[_; 8]>::from_slice(&[(pattern, term)]));
    while let Some((pattern, term)) = pairs.pop() {
        let agrees = if let Some(at) = variables.iter().position(|&other| other == pattern) {
            *bindings[at].get_or_insert(term) == term
        } else if !terms.has_variable(pattern) {
            pattern == term
        } else {
            let (parts, args) = (terms.args(pattern), terms.args(term));
            pairs.extend(parts.iter().copied().zip(args.iter().copied()));
            terms.op(pattern) == terms.op(term)
                && parts.len() == args.len()
                && !terms.op(term).is_binder()
        };
        if !agrees || terms.sort(pattern) != terms.sort(term) {
            return None;
        }
    }
    Some(bindings)
}

/// The applications of functions in the formulas, outside quantifiers.
pub(super) fn applications(terms: &Terms, formulas: &[TermId]) -> Vec<TermId> {
    let mut parts = terms.subterms(formulas, |part| !terms.op(part).is_binder());
    parts.retain(|&part| matches!(terms.op(part), Op::Apply(_)) && !terms.args(part).is_empty());
    parts
}

/// Bindings under which applications in the formula are among `present`, those with most such first.
pub(super) fn instances(
    terms: &Terms,
    variables: &[TermId],
    formula: TermId,
    present: &[TermId],
) -> Vec<(usize, Bindings)> {
    let mut triggers = if terms.has_call(formula) {
        free_calls_in(terms, &[formula])
    } else {
        applications(terms, &[formula])
    };
    triggers.retain(|&trigger| terms.has_variable(trigger));
    triggers.sort_by_cached_key(|&trigger| std::cmp::Reverse(size(terms, trigger)));
    let mut found: Vec<(usize, Bindings)> = vec![(0, smallvec::smallvec![None; variables.len()])];
    for trigger in triggers {
        let _ = terms.meter().spend((found.len() * present.len() / 4) as u64);
        let weight = size(terms, trigger);
        for at in 0..found.len() {
            let (score, known) = found[at].clone();
            for bindings in
                present.iter().filter_map(|&term| matched(terms, variables, trigger, term, &known))
            {
                match found.iter().position(|other| other.1 == bindings) {
                    Some(same) => found[same].0 = found[same].0.max(score + weight),
                    None if found.len() < MAX_PARTIAL_MATCHES => {
                        found.push((score + weight, bindings))
                    }
                    None => {}
                }
            }
        }
    }
    found.sort_by_key(|entry| std::cmp::Reverse(entry.0));
    found
}
