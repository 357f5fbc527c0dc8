//! Infers patterns: the smallest applications that mention all variables, or else a few that do together.

use bough_term::{Op, Substitution, TermId, Terms};
use rustc_hash::FxHashMap;

const MAX_PATTERNS: usize = 6;
const MAX_MULTI_PATTERNS: usize = 2;
/// Matching recurses on the depth of a pattern.
const MAX_DEPTH: u32 = 24;

/// For each subterm that matching can go through, its depth. Ground terms have none.
fn depths(terms: &Terms, root: TermId) -> FxHashMap<TermId, u32> {
    let mut depths = FxHashMap::default();
    for part in
        terms.subterms(&[root], |part| terms.has_variable(part) && !terms.op(part).is_binder())
    {
        let below = |&arg: &TermId| {
            if terms.has_variable(arg) { depths.get(&arg).copied() } else { Some(0) }
        };
        let depth = match terms.op(part) {
            Op::Variable(_) => Some(0),
            _ if terms.as_offset(part).is_some() => Some(0),
            _ if terms.op(part) != Op::Eq && terms.needs_congruence(part) => terms
                .args(part)
                .iter()
                .try_fold(1, |depth: u32, arg| Some(depth.max(below(arg)? + 1))),
            _ => None,
        };
        depths.extend(depth.filter(|&depth| depth <= MAX_DEPTH).map(|depth| (part, depth)));
    }
    depths
}

pub(crate) fn depth_of(terms: &Terms, pattern: TermId) -> u32 {
    depths(terms, pattern).get(&pattern).copied().unwrap_or(0)
}

pub(crate) fn is_matchable(terms: &Terms, pattern: TermId) -> bool {
    depth_of(terms, pattern) > 0
}

/// Whether `term` is `pattern` with terms for its variables.
fn is_instance(terms: &Terms, pattern: TermId, term: TermId) -> bool {
    let (mut bindings, mut pairs) = (Substitution::default(), vec![(pattern, term)]);
    while let Some((pattern, term)) = pairs.pop() {
        if !terms.has_variable(pattern) || matches!(terms.op(pattern), Op::Variable(_)) {
            if *bindings.entry(pattern).or_insert(if terms.has_variable(pattern) {
                term
            } else {
                pattern
            }) != term
            {
                return false;
            }
        } else if terms.op(pattern) == terms.op(term)
            && terms.args(pattern).len() == terms.args(term).len()
        {
            pairs.extend(terms.args(pattern).iter().copied().zip(terms.args(term).iter().copied()));
        } else {
            return false;
        }
    }
    true
}

struct Candidate {
    term: TermId,
    /// A bit for each variable in it.
    variables: u128,
    /// Whether an instance of the body has a larger match of it, and so feeds itself.
    loops: bool,
}

type Patterns = Vec<Vec<TermId>>;

/// The best patterns, and fallback triggers.
pub(crate) fn infer(terms: &Terms, body: TermId, variables: &[TermId]) -> (Patterns, Patterns) {
    if variables.is_empty() || variables.len() >= 128 {
        return Default::default();
    }
    let (all, depths) = ((1 << variables.len()) - 1, depths(terms, body));
    let parts =
        terms.subterms(&[body], |part| terms.has_variable(part) && !terms.op(part).is_binder());
    let mut masks: FxHashMap<TermId, u128> =
        variables.iter().copied().zip((0..).map(|at| 1 << at)).collect();
    let mut candidates = Vec::new();
    for &part in &parts {
        let mask =
            terms.args(part).iter().fold(masks.get(&part).copied().unwrap_or(0), |mask, arg| {
                mask | masks.get(arg).unwrap_or(&0)
            });
        masks.insert(part, mask);
        if depths.get(&part) > Some(&0) && !matches!(terms.op(part), Op::Test(_)) {
            let grows = |&other: &TermId| {
                other != part
                    && terms.op(other) == terms.op(part)
                    && is_instance(terms, part, other)
                    && !is_instance(terms, other, part)
            };
            let _ = terms.meter().spend(parts.len() as u64 / 8);
            candidates.push(Candidate {
                term: part,
                variables: mask,
                loops: parts.iter().any(grows),
            });
        }
    }
    // Selectors, constructors and a theory's operators are everywhere, so they match too much.
    let is_vague = |candidate: &Candidate| {
        !matches!(terms.op(candidate.term), Op::Apply(_))
            && terms.args(candidate.term).iter().all(|arg| variables.contains(arg))
    };
    let (mut best, mut fallback) = (Patterns::new(), Patterns::new());
    for (allow_vague, allow_loops) in [(false, false), (true, false), (true, true)] {
        let allowed: Vec<&Candidate> = candidates
            .iter()
            .filter(|c| (allow_vague || !is_vague(c)) && (allow_loops || !c.loops))
            .collect();
        let is_smallest = |outer: &&&Candidate| {
            let inside = terms.subterms(terms.args(outer.term), |part| terms.has_variable(part));
            !allowed
                .iter()
                .any(|inner| inner.variables == outer.variables && inside.contains(&inner.term))
        };
        let whole = allowed.iter().filter(|candidate| candidate.variables == all);
        let mut patterns: Vec<Vec<TermId>> = whole
            .filter(is_smallest)
            .take(MAX_PATTERNS)
            .map(|candidate| vec![candidate.term])
            .collect();
        if patterns.is_empty() {
            patterns = covers(&allowed, all);
        }
        if best.is_empty() {
            best = patterns;
        } else {
            patterns.retain(|pattern| !fallback.contains(pattern));
            fallback.extend(patterns);
        }
    }
    let partial: Vec<&Candidate> =
        candidates.iter().filter(|candidate| candidate.variables != all).collect();
    fallback.extend(covers(&partial, all));
    (best, fallback)
}

/// Greedy covers of the variables, from different first terms. Later terms should share a variable
/// with the earlier ones, or the matches are a full product.
fn covers(candidates: &[&Candidate], all: u128) -> Vec<Vec<TermId>> {
    let mut starts = candidates.to_vec();
    starts.sort_by_key(|candidate| std::cmp::Reverse(candidate.variables.count_ones()));
    let mut covers: Vec<Vec<TermId>> = Vec::new();
    for start in starts {
        if covers.len() == MAX_MULTI_PATTERNS
            || covers.iter().any(|cover| cover.contains(&start.term))
        {
            continue;
        }
        let (mut cover, mut covered) = (vec![start.term], start.variables);
        while let Some(next) = candidates
            .iter()
            .rev()
            .filter(|c| c.variables & !covered != 0)
            .max_by_key(|c| ((c.variables & !covered).count_ones(), c.variables & covered != 0))
        {
            cover.push(next.term);
            covered |= next.variables;
        }
        if covered == all {
            covers.push(cover);
        }
    }
    covers
}
