//! The rule `symmetry`, which may only be the first step: it picks one model out of many that are alike.
//!
//! Suppose that the problem stays the same when some constants are permuted. Then permuting them in a model gives
//! another model. Given a list of formulas, the *keys*, take a model in which their truth values are
//! lexicographically greatest. Swapping two of the constants in the keys cannot then make those values greater.
//! The constants may also be constructors without fields, since permuting those is an automorphism of the values.

use bough_term::{Op, SortId, TermId, Terms};
use rustc_hash::FxHashMap;

/// A symmetry step's arguments.
pub struct Symmetry<'a> {
    /// The constants that may be permuted.
    pub constants: &'a [TermId],
    /// Closed formulas, the most significant first.
    pub keys: &'a [TermId],
    /// The swaps that the step speaks of, as pairs of positions among the constants.
    pub swaps: &'a [[usize; 2]],
}

type Renaming = FxHashMap<TermId, TermId>;

impl Symmetry<'_> {
    /// That the keys are lexicographically at least what each swap makes of them. It gives up once it has
    /// built `limit` terms.
    pub fn conclusion(&self, terms: &mut Terms, mut limit: usize) -> Option<TermId> {
        let parts = terms.subterms(self.keys, |_| true);
        // A tester names a constructor that no renaming would reach.
        if parts.iter().any(|&part| matches!(terms.op(part), Op::Test(_))) {
            return None;
        }
        let mut orders = Vec::new();
        for &[a, b] in self.swaps {
            limit = limit.checked_sub(parts.len() + self.keys.len())?;
            let (a, b) = (*self.constants.get(a)?, *self.constants.get(b)?);
            let mut swapped = Renaming::from_iter([(a, b), (b, a)]);
            for &part in &parts {
                let args: Vec<TermId> = terms.args(part).iter().map(|arg| swapped[arg]).collect();
                let (op, sort) = (terms.op(part), terms.sort(part));
                swapped.entry(part).or_insert_with(|| crate::binders::make(terms, op, sort, &args));
            }
            let mut is_at_least = TermId::TRUE;
            for &key in self.keys.iter().rev().filter(|&key| swapped[key] != *key) {
                let other_fails = terms.not(swapped[&key]);
                let (wins, holds) = (terms.and(&[key, other_fails]), terms.or(&[key, other_fails]));
                let is_undecided = terms.and(&[holds, is_at_least]);
                is_at_least = terms.or(&[wins, is_undecided]);
            }
            orders.push(is_at_least);
        }
        Some(terms.and(&orders))
    }

    /// Whether every permutation of the constants leaves the formulas as they are. One swap and one cycle through
    /// all of them generate the rest.
    pub(crate) fn preserves(&self, terms: &mut Terms, formulas: &[TermId]) -> bool {
        let &[first, second, ..] = self.constants else { return false };
        let is_constructor = |term| matches!(terms.op(term), Op::Construct(_));
        let is_like_first = |&constant: &TermId| {
            (terms.is_free_constant(constant) || is_constructor(constant))
                && terms.args(constant).is_empty()
                && (terms.sort(constant), is_constructor(constant))
                    == (terms.sort(first), is_constructor(first))
        };
        let next = self.constants.iter().copied().cycle().skip(1);
        let cycle: Renaming = self.constants.iter().copied().zip(next).collect();
        if cycle.len() < self.constants.len()
            || !self.constants.iter().all(is_like_first)
            || !self.keys.iter().all(|&key| terms.sort(key) == SortId::BOOL)
        {
            return false;
        }
        let root = terms.mk(Op::And, SortId::BOOL, formulas);
        // Another theory might tell the constructors apart by itself.
        let is_foreign =
            |&part: &TermId| matches!(terms.op(part), Op::Theory(_) | Op::TheoryValue(_));
        if terms.subterms(&[&[root], self.keys].concat(), |_| true).iter().any(is_foreign) {
            return false;
        }
        let swap = Renaming::from_iter([(first, second), (second, first)]);
        let [plain, swapped, cycled] =
            [Renaming::default(), swap, cycle].map(|it| form(terms, root, it));
        plain.is_some() && plain == swapped && plain == cycled
    }
}

/// A formula after a renaming, in a form that ignores the order, nesting and repetition of the operands of `and`
/// and `or`. It gives up on a nest whose flattening would take quadratic time.
fn form(terms: &mut Terms, root: TermId, renaming: Renaming) -> Option<TermId> {
    let (parts, mut forms) = (terms.subterms(&[root], |_| true), renaming.clone());
    let mut allowance = 10_000_000 + 100 * parts.len();
    for part in parts {
        let (mut op, mut args) = (terms.op(part), Vec::new());
        let is_junction = matches!(op, Op::And | Op::Or);
        for form in terms.args(part).iter().map(|arg| &forms[arg]) {
            let is_nested = is_junction && terms.op(*form) == op;
            args.extend_from_slice(if is_nested {
                terms.args(*form)
            } else {
                std::slice::from_ref(form)
            });
            allowance.checked_sub(args.len())?;
        }
        allowance -= args.len();
        if let Op::Test(constructor) = op
            && terms.constructor(constructor).fields.is_empty()
        {
            let constant = terms.construct(terms.sort(args[0]), constructor, &[]);
            args.push(*renaming.get(&constant).unwrap_or(&constant));
            op = Op::Eq;
        }
        if is_junction {
            args.sort_unstable();
            args.dedup();
        }
        let sort = terms.sort(part);
        forms.entry(part).or_insert_with(|| crate::binders::make(terms, op, sort, &args));
    }
    Some(forms[&root])
}
