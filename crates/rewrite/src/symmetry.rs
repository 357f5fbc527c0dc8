//! Breaks the symmetry between interchangeable constants (Déharbe, Fontaine, Merz and Woltzenlogel Paleo,
//! CADE 2011).
//!
//! If the formulas are the same under every permutation of some constants, and a term must equal one of them,
//! it may as well be the first that is not used yet. Where the constants are known to differ, "used" can mean
//! the values that earlier terms really take, which is the least number heuristic of model finders.
//!
//! The clauses keep satisfiability, but only of exactly these formulas, so they are safe neither with later
//! assertions nor with cores or interpolation.

use bough_term::{Op, SortId, Substitution, TermId, Terms};
use rustc_hash::FxHashMap;

/// Fewer constants have too few permutations to matter.
const MIN_CONSTANTS: usize = 3;
/// The passes over the formulas that looking for symmetry may take, beyond a small allowance.
const MAX_PASSES: u64 = 24;
const ALLOWANCE: u64 = 100_000;
/// The terms whose values are put in order. The clauses grow with the square of this.
const MAX_ORDERED: usize = 40;

/// A symmetry and the clauses that break it. A proof takes a model in which the truth values of the keys are
/// lexicographically greatest, and derives the clauses from comparing it with those that the swaps give.
#[derive(Clone, Debug, Default)]
pub struct BrokenSymmetry {
    /// The clauses.
    pub clauses: Vec<TermId>,
    /// The constants that may be permuted.
    pub constants: Vec<TermId>,
    /// Formulas, if a proof may be asked for.
    pub keys: Vec<TermId>,
    /// Pairs of positions among the constants.
    pub swaps: Vec<[usize; 2]>,
}

/// Brings formulas into a form that ignores the order and nesting of commutative operators.
struct Canon<'a> {
    terms: &'a mut Terms,
    parts: Vec<TermId>,
    root: TermId,
}

impl Canon<'_> {
    /// The form of each part, after a renaming of constants.
    fn forms(&mut self, renaming: Substitution) -> Option<Substitution> {
        let (terms, mut forms) = (&mut *self.terms, renaming.clone());
        for &part in &self.parts {
            let (mut op, mut args) = (terms.op(part), Vec::new());
            for form in terms.args(part).iter().map(|arg| forms[arg]) {
                let is_nested = matches!(op, Op::And | Op::Or) && terms.op(form) == op;
                if is_nested { args.extend_from_slice(terms.args(form)) } else { args.push(form) }
            }
            if let Op::Test(constructor) = op
                && terms.constructor(constructor).fields.is_empty()
            {
                let constant = terms.construct(terms.sort(args[0]), constructor, &[]);
                args.push(*renaming.get(&constant).unwrap_or(&constant));
                op = Op::Eq;
            }
            if matches!(op, Op::And | Op::Or | Op::Eq | Op::Distinct) {
                args.sort_unstable();
            }
            if matches!(op, Op::And | Op::Or) {
                args.dedup();
            }
            terms.meter().spend(2 + args.len() as u64 / 4).ok()?;
            forms.entry(part).or_insert_with(|| terms.mk(op, terms.sort(part), &args));
        }
        Some(forms)
    }

    /// Whether the formulas stay the same when each of these constants becomes the next.
    fn allows_cycle(&mut self, plain: TermId, cycle: &[TermId]) -> Option<bool> {
        let renaming = cycle.iter().copied().zip(cycle.iter().copied().cycle().skip(1)).collect();
        Some(self.forms(renaming)?[&self.root] == plain)
    }

    /// A largest set of the constants that can be permuted freely, as far as the meter lets it be found.
    fn interchangeable(&mut self, plain: TermId, constants: &[TermId]) -> Vec<TermId> {
        if self.allows_cycle(plain, &constants[..2]) == Some(true)
            && self.allows_cycle(plain, constants) == Some(true)
        {
            return constants.to_vec();
        }
        // The first constants are the likeliest to have a part of their own.
        let mut class = constants[constants.len() - 1..].to_vec();
        for &other in constants.iter().rev().skip(1) {
            if self.allows_cycle(plain, &[class[0], other]) != Some(true) {
                break;
            }
            class.push(other);
        }
        class.reverse();
        class
    }
}

/// The term and the constants of a clause `t = c1 or ... or t = cn`.
fn as_range(terms: &Terms, clause: TermId) -> Option<(TermId, Vec<TermId>)> {
    let cases = terms.args(clause);
    if terms.op(clause) != Op::Or
        || cases.len() < MIN_CONSTANTS
        || cases.iter().any(|&case| terms.op(case) != Op::Eq)
    {
        return None;
    }
    let subject = *terms.args(cases[0]).iter().find(|side| terms.args(cases[1]).contains(side))?;
    let other = |&case: &TermId| {
        let at = terms.args(case).iter().position(|&side| side == subject)?;
        Some(terms.arg(case, 1 - at))
            .filter(|&constant| terms.is_free_constant(constant) && constant != subject)
    };
    let mut constants: Vec<TermId> = cases.iter().map(other).collect::<Option<_>>()?;
    constants.sort_unstable();
    Some((subject, constants))
}

fn is_enumeration(terms: &Terms, sort: SortId) -> bool {
    let constructors = terms.constructors_of(sort);
    constructors.len() >= MIN_CONSTANTS
        && constructors.iter().all(|&own| terms.constructor(own).fields.is_empty())
}

/// The constants that most terms must equal one of, and those terms.
fn widest_range(terms: &mut Terms, root: TermId) -> Option<(Vec<TermId>, Vec<TermId>)> {
    let mut ranges: FxHashMap<Vec<TermId>, Vec<TermId>> = FxHashMap::default();
    let conjuncts = if terms.op(root) == Op::And { terms.args(root) } else { &[] };
    for (subject, constants) in conjuncts.iter().filter_map(|&conjunct| as_range(terms, conjunct)) {
        ranges.entry(constants).or_default().push(subject);
    }
    let mut enumerated: FxHashMap<SortId, Vec<TermId>> = FxHashMap::default();
    for part in terms.subterms(&[root], |_| true) {
        if matches!(terms.op(part), Op::Apply(_)) && is_enumeration(terms, terms.sort(part)) {
            enumerated.entry(terms.sort(part)).or_default().push(part);
        }
    }
    if let Some((sort, subjects)) =
        enumerated.into_iter().max_by_key(|entry| (entry.1.len(), entry.0))
    {
        let constructors = terms.constructors_of(sort).to_vec();
        let constants = constructors.into_iter().map(|own| terms.construct(sort, own, &[]));
        ranges.insert(constants.collect(), subjects);
    }
    ranges.into_iter().max_by_key(|entry| (entry.1.len(), entry.0.clone()))
}

/// Clauses that can be added to these formulas without changing whether they have a model.
pub fn symmetry_breakers(
    terms: &mut Terms,
    formulas: &[TermId],
    wants_keys: bool,
) -> BrokenSymmetry {
    let root = terms.mk(Op::And, SortId::BOOL, formulas);
    if terms.has_call(root) || terms.has_binder(root) {
        return BrokenSymmetry::default();
    }
    let parts = terms.subterms(&[root], |_| true);
    let is_equality =
        |&case: &TermId| terms.op(case) == Op::Eq && !terms.sort(terms.arg(case, 0)).is_numeric();
    let suggests_range = |&part: &TermId| {
        terms.op(part) == Op::Or && terms.args(part).iter().all(is_equality)
            || is_enumeration(terms, terms.sort(part))
    };
    // A theory's operator may hide a constant in its index.
    let is_opaque = |&part: &TermId| matches!(terms.op(part), Op::Theory(_) | Op::TheoryValue(_));
    if !parts.iter().any(suggests_range) || parts.iter().any(is_opaque) {
        return BrokenSymmetry::default();
    }
    let budget = ALLOWANCE + 4 * MAX_PASSES * parts.len() as u64;
    let meter = terms.meter().clone();
    meter
        .with_budget(budget, || breakers(Canon { terms, parts, root }, wants_keys))
        .unwrap_or_default()
}

fn breakers(mut canon: Canon, wants_keys: bool) -> Option<BrokenSymmetry> {
    let plain = canon.forms(Substitution::default())?[&canon.root];
    let (range, subjects) = widest_range(canon.terms, plain)?;
    let class =
        Some(canon.interchangeable(plain, &range)).filter(|class| class.len() >= MIN_CONSTANTS)?;
    let terms = canon.terms;
    let mut uses: FxHashMap<TermId, usize> = FxHashMap::default();
    for part in terms.subterms(&[plain], |_| true) {
        terms.args(part).iter().for_each(|&arg| *uses.entry(arg).or_default() += 1);
    }
    let mut subjects: Vec<Subject> =
        subjects.into_iter().map(|own| (own, terms.subterms(&[own], |_| true))).collect();
    subjects.sort_by_key(|(subject, _)| (std::cmp::Reverse(uses.get(subject).copied()), *subject));
    let (count, mut keys) = (class.len(), Vec::new());
    if !are_distinct(terms, plain, &class) {
        let clauses = narrow_ranges(terms, &range, class.clone(), subjects);
        let swaps = (0..count).flat_map(|b| (0..b).map(move |a| [a, b])).collect();
        return Some(BrokenSymmetry { keys: clauses.clone(), clauses, constants: class, swaps });
    }
    let (clauses, ordered) = order_values(terms, &class, subjects);
    if wants_keys {
        for subject in ordered {
            keys.extend(class.iter().map(|&constant| terms.eq(subject, constant)));
        }
    }
    let swaps = (1..count).map(|next| [next - 1, next]).collect();
    Some(BrokenSymmetry { clauses, constants: class, keys, swaps })
}

/// A term with a range, and its parts.
type Subject = (TermId, Vec<TermId>);

/// By symmetry, if two of the constants differ then all do.
fn are_distinct(terms: &Terms, root: TermId, class: &[TermId]) -> bool {
    let separates = |&conjunct: &TermId| {
        let (atom, holds) = terms.strip_not(conjunct);
        terms.op(atom) == if holds { Op::Distinct } else { Op::Eq }
            && class[..2].iter().all(|constant| terms.args(atom).contains(constant))
    };
    terms.is_value(class[0]) || terms.op(root) == Op::And && terms.args(root).iter().any(separates)
}

/// A term takes a constant only if the constant before it occurs in the term, or is the value of an earlier one.
/// Gives those clauses, and the terms in their order.
fn order_values(
    terms: &mut Terms,
    class: &[TermId],
    subjects: Vec<Subject>,
) -> (Vec<TermId>, Vec<TermId>) {
    let mentioned = |parts: &[TermId]| {
        class.iter().rposition(|constant| parts.contains(constant)).map_or(0, |at| at + 1)
    };
    let mut subjects: Vec<(usize, TermId)> =
        subjects.iter().map(|(subject, parts)| (mentioned(parts), *subject)).collect();
    subjects.sort_by_key(|&(fixed, _)| fixed);
    subjects.truncate(MAX_ORDERED);
    let (mut clauses, mut reachable) = (Vec::new(), 0);
    for (at, &(fixed, subject)) in subjects.iter().enumerate() {
        // How many constants the terms so far can have used.
        reachable = reachable.max(fixed) + 1;
        for position in fixed + 1..class.len() {
            let earlier = if position < reachable { &subjects[..at] } else { &[] };
            let mut cases = vec![terms.neq(subject, class[position])];
            cases.extend(earlier.iter().map(|&(_, other)| terms.eq(other, class[position - 1])));
            clauses.push(terms.or(&cases));
        }
    }
    (clauses, subjects.into_iter().map(|(_, subject)| subject).collect())
}

/// Each term in turn is left the constants that may have been used, and one more.
fn narrow_ranges(
    terms: &mut Terms,
    range: &[TermId],
    mut unused: Vec<TermId>,
    mut subjects: Vec<Subject>,
) -> Vec<TermId> {
    let mut clauses = Vec::new();
    while let Some(at) = (0..subjects.len())
        .min_by_key(|&at| subjects[at].1.iter().filter(|part| unused.contains(part)).count())
    {
        let (subject, parts) = subjects.remove(at);
        unused.retain(|constant| !parts.contains(constant));
        if unused.len() < 2 {
            break;
        }
        unused.remove(0);
        let allowed = range.iter().filter(|constant| !unused.contains(constant));
        let cases: Vec<TermId> = allowed.map(|&constant| terms.eq(subject, constant)).collect();
        clauses.push(terms.or(&cases));
    }
    clauses
}
