//! Builds formulas with the simplifications that cost nothing.

use bough_term::{Op, Substitution, TermId, TermList, Terms};

use crate::Attempt;

/// The arguments of a longer connective are not compared with its siblings.
const MAX_ABSORBING: usize = 16;

/// The conjunction or disjunction, without constants, repeats, and what a sibling plainly absorbs.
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

/// One term-to-term pass.
pub(crate) trait Rebuild {
    fn terms(&mut self) -> &mut Terms;

    /// The result for a term, if it needs none for the arguments.
    fn before(&mut self, _term: TermId) -> Attempt<Option<TermId>> {
        Ok(None)
    }

    /// The result for a term that has been rebuilt on the results for its arguments.
    fn after(&mut self, term: TermId) -> Attempt<TermId> {
        Ok(term)
    }

    /// Runs the pass. `done` keeps the results for the next call.
    fn rebuild(&mut self, root: TermId, done: &mut Substitution) -> Attempt<TermId> {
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
    struct Pairwise<'a>(&'a mut Terms);

    impl Rebuild for Pairwise<'_> {
        fn terms(&mut self) -> &mut Terms {
            self.0
        }

        fn after(&mut self, term: TermId) -> Attempt<TermId> {
            if self.0.op(term) != Op::Distinct {
                return Ok(term);
            }
            let (args, mut pairs) = (self.0.arg_list(term), Vec::new());
            for (at, &arg) in args.iter().enumerate() {
                self.0.meter().spend(32 * at as u64)?;
                pairs.extend(args[..at].iter().map(|&earlier| self.0.neq(earlier, arg)));
            }
            Ok(self.0.and(&pairs))
        }
    }

    Pairwise(terms).rebuild(formula, &mut Substitution::default())
}

/// The number of symbols in a term written without sharing, if it is at most `limit`.
pub(crate) fn written_size(terms: &Terms, term: TermId, limit: usize) -> Option<usize> {
    let (mut stack, mut size) = (vec![term], 0);
    while let Some(next) = stack.pop() {
        size += 1;
        (size + stack.len() <= limit).then_some(())?;
        stack.extend(terms.args(next));
    }
    Some(size)
}
