//! Builds formulas with the simplifications that cost nothing.

use bough_term::{Op, Substitution, TermId, TermList, Terms};

use crate::Attempt;

/// The arguments of a longer connective are not compared with its siblings.
const MAX_ABSORBING: usize = 16;

/// The conjunction or disjunction, without constants, repeats, and what a sibling absorbs.
pub(crate) fn junction(terms: &mut Terms, op: Op, args: &[TermId]) -> TermId {
    let decisive = TermId::from(op == Op::Or);
    if args.contains(&decisive) {
        return decisive;
    }
    let mut kept: TermList = args.iter().copied().filter(|&arg| arg > TermId::FALSE).collect();
    kept.sort_unstable_by_key(|&arg| terms.strip_not(arg));
    kept.dedup();
    if kept.windows(2).any(|pair| terms.strip_not(pair[0]).0 == terms.strip_not(pair[1]).0) {
        return decisive;
    }
    let mut absorbed = TermList::new();
    for &arg in kept.iter().filter(|&&arg| kept.len() > 1 && terms.args(arg).len() <= MAX_ABSORBING)
    {
        let is_kept = |part: &&TermId| {
            kept.binary_search_by_key(&terms.strip_not(**part), |&other| terms.strip_not(other))
                .is_ok()
        };
        match terms.op(arg) {
            inner if inner == op => {
                absorbed.extend(terms.args(arg).iter().filter(is_kept).copied())
            }
            Op::And | Op::Or => absorbed.extend(terms.args(arg).iter().find(is_kept).map(|_| arg)),
            _ => {}
        }
    }
    absorbed.sort_unstable();
    kept.retain(|arg| absorbed.binary_search(arg).is_err());
    if op == Op::And { terms.and(&kept) } else { terms.or(&kept) }
}

pub(crate) fn signed(terms: &mut Terms, formula: TermId, positive: bool) -> TermId {
    if positive { formula } else { terms.not(formula) }
}

/// A term like `term`, on other arguments.
pub(crate) fn with_args(terms: &mut Terms, term: TermId, args: &[TermId]) -> TermId {
    match terms.op(term) {
        _ if args == terms.args(term) => term,
        op @ (Op::And | Op::Or) => junction(terms, op, args),
        Op::Not => terms.not(args[0]),
        _ => terms.with_args(term, args),
    }
}

/// The operands of a conjunction or a disjunction, as `op` says, without looking into them.
pub(crate) fn parts_of(terms: &Terms, formula: TermId, op: Op) -> Vec<TermId> {
    if terms.op(formula) == op { terms.args(formula).to_vec() } else { vec![formula] }
}

/// Passes each subterm through `after`, once it has been rebuilt on the results for its arguments.
pub(crate) fn rebuild(
    terms: &mut Terms,
    root: TermId,
    mut after: impl FnMut(&mut Terms, TermId) -> Attempt<TermId>,
) -> Attempt<TermId> {
    let build = |terms: &mut Terms, term, args: &[TermId]| {
        terms.meter().spend(4)?;
        let rebuilt = with_args(terms, term, args);
        after(terms, rebuilt)
    };
    terms.rebuild(root, &mut Substitution::default(), |_, _| true, build)
}

/// A term-to-term pass that can replace a term without visiting its arguments.
pub(crate) trait Rebuild {
    fn terms(&mut self) -> &mut Terms;

    /// The result for a term, if it needs none for the arguments.
    fn before(&mut self, term: TermId) -> Attempt<Option<TermId>>;

    /// The result for a term that has been rebuilt on the results for its arguments.
    fn after(&mut self, term: TermId) -> Attempt<TermId> {
        Ok(term)
    }

    /// Runs the pass.
    fn rebuild(&mut self, root: TermId) -> Attempt<TermId> {
        let mut done = Substitution::default();
        let mut stack = vec![(root, false)];
        while let Some((term, expanded)) = stack.pop() {
            if expanded {
                let terms = self.terms();
                terms.meter().spend(4)?;
                let args: TermList = terms.args(term).iter().map(|arg| done[arg]).collect();
                let rebuilt = with_args(terms, term, &args);
                let result = self.after(rebuilt)?;
                done.insert(term, result);
            } else if let Some(result) =
                done.get(&term).map_or_else(|| self.before(term), |&known| Ok(Some(known)))?
            {
                done.insert(term, result);
            } else {
                stack.push((term, true));
                stack.extend(self.terms().args(term).iter().rev().map(|&arg| (arg, false)));
            }
        }
        Ok(done[&root])
    }
}

/// The formula with disequalities for each `distinct`. The engine encodes a large one with symbols of
/// its own, which belong to neither side.
pub(crate) fn pairwise(terms: &mut Terms, formula: TermId) -> Attempt<TermId> {
    rebuild(terms, formula, |terms, term| {
        if terms.op(term) != Op::Distinct {
            return Ok(term);
        }
        let (args, mut pairs) = (terms.arg_list(term), Vec::new());
        for (at, &arg) in args.iter().enumerate() {
            terms.meter().spend(32 * at as u64)?;
            pairs.extend(args[..at].iter().map(|&earlier| terms.neq(earlier, arg)));
        }
        Ok(terms.and(&pairs))
    })
}

/// The number of symbols in a term written without sharing, if it is at most `limit`.
pub(crate) fn written_size(terms: &Terms, term: TermId, limit: usize) -> Option<usize> {
    let (mut stack, mut size) = (vec![term], 0);
    while let Some(next) = stack.pop() {
        size += 1;
        if size + stack.len() > limit {
            return None;
        }
        stack.extend(terms.args(next));
    }
    Some(size)
}
