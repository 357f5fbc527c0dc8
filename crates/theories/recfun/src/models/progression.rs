//! Builds long chains, such as lists, without a query for each link.
//!
//! When two splits in a row change the target by the same amount, the next ones are guessed to do so too,
//! with their fields going on in arithmetic progression. Only the end of the chain is then searched for.

use bough_num::Rational;
use bough_term::{Op, TermId, Terms, TheoryId};
use bough_theory::{Context, Model};

use super::preimages::Builder;
use super::split::Part;
use super::{Target, magnitude};

const MIN_LINKS: u64 = 8;
const MAX_LINKS: u64 = 5_000_000;
const TICKS_PER_FIELD: u64 = 8;
/// A chain is of no use until it is whole, so a builder may spend this much on chains beyond its budgets.
pub(super) const OVERDRAFT: u64 = 20_000_000;
/// The links at the far end that are left to the search, since that is where facts begin to bind.
const MARGIN: u64 = 3;

/// A split, and which of its parts carries on the chain.
#[derive(Clone)]
struct Link {
    whole: Target,
    case: usize,
    parts: Vec<Part>,
    next: usize,
}

/// The last two splits on the way down to a target, as long as that way follows their largest children.
#[derive(Clone, Default)]
pub(crate) struct Chain {
    pub(crate) depth: u32,
    /// The splits on the way whose child was no smaller than the whole. Those could go on for ever.
    pub(crate) stalls: u32,
    links: Vec<Link>,
}

/// The value that is `steps` times as far beyond `b` as `b` is beyond `a`, number by number.
fn extrapolate(
    terms: &mut Terms,
    a: TermId,
    b: TermId,
    steps: &Rational,
    depth: u32,
) -> Option<TermId> {
    if a == b {
        return Some(a);
    }
    if let (Some(x), Some(y)) = (terms.as_number(a), terms.as_number(b)) {
        return Some(terms.number(y + (y - x) * steps, terms.sort(a)));
    }
    if depth == 0 || terms.op(a) != terms.op(b) || terms.args(a).len() != terms.args(b).len() {
        return None;
    }
    let pairs = terms.arg_list(a).into_iter().zip(terms.arg_list(b));
    let args: Vec<TermId> =
        pairs.map(|(x, y)| extrapolate(terms, x, y, steps, depth - 1)).collect::<Option<_>>()?;
    match terms.op(b) {
        Op::TheoryValue(symbol) => match symbol.theory {
            TheoryId::COLLECTIONS => bough_lang_collections::with_parts(terms, b, &args),
            TheoryId::SEQUENCES => bough_lang_sequences::with_parts(terms, terms.sort(b), &args),
            _ => None,
        },
        _ => Some(terms.with_args(b, &args)),
    }
}

fn extrapolate_target(
    terms: &mut Terms,
    a: &Target,
    b: &Target,
    steps: &Rational,
) -> Option<Target> {
    if a.subject != b.subject || a.probes.len() != b.probes.len() {
        return None;
    }
    let probe = |(x, y): (&(TermId, TermId), &(TermId, TermId))| {
        extrapolate(terms, x.0, y.0, steps, 3).zip(extrapolate(terms, x.1, y.1, steps, 3))
    };
    Some(Target::new(a.subject, a.probes.iter().zip(&b.probes).map(probe).collect::<Option<_>>()?))
}

impl Link {
    fn child(&self) -> Option<&Target> {
        if let Part::Child(child) = &self.parts[self.next] { Some(child) } else { None }
    }
}

impl Chain {
    pub(crate) fn deeper(&self) -> Self {
        Self { depth: self.depth + 1, links: Vec::new(), ..*self }
    }

    pub(crate) fn extend(
        &self,
        terms: &mut Terms,
        whole: &Target,
        case: usize,
        parts: &[Part],
    ) -> Self {
        let mut weight = |at: usize| match &parts[at] {
            Part::Child(child) => {
                Some(child.probes.iter().filter_map(|probe| magnitude(terms, probe.1)).max())
            }
            Part::Value(_) => None,
        };
        let largest = (0..parts.len()).filter_map(|at| Some((weight(at)?, at))).max();
        let Some((_, next)) = largest else { return self.deeper() };
        let link = Link { whole: whole.clone(), case, parts: parts.to_vec(), next };
        let links = self.links.last().cloned().into_iter().chain([link]).collect();
        Self { depth: self.depth + 1, links, ..*self }
    }

    /// The chain as one of the last split's children sees it.
    pub(crate) fn towards(&self, terms: &mut Terms, whole: &Target, child: &Target) -> Self {
        let mut total = |target: &Target| {
            let sizes = target.probes.iter().filter_map(|probe| magnitude(terms, probe.1));
            sizes.fold(Rational::ZERO, |sum, size| sum + size)
        };
        let is_stall =
            child.subject == whole.subject && total(child) + Rational::ONE > total(whole);
        let is_next = self.links.last().and_then(Link::child) == Some(child);
        let links = if is_next { self.links.clone() } else { Vec::new() };
        Self { depth: self.depth, stalls: self.stalls + u32::from(is_stall), links }
    }

    /// Values for the leaves of a case that would carry on the progression.
    pub(crate) fn hint(
        &self,
        terms: &mut Terms,
        target: &Target,
        case: usize,
    ) -> Vec<(usize, TermId)> {
        let (Some(first), Some(last)) = (self.links.first(), self.links.last()) else {
            return Vec::new();
        };
        if [first, last].iter().any(|it| (it.whole.subject, it.case) != (target.subject, case)) {
            return Vec::new();
        }
        let pairs = first.parts.iter().zip(&last.parts).enumerate();
        let next = |(at, pair): (usize, (&Part, &Part))| match pair {
            (&Part::Value(a), &Part::Value(b)) => {
                Some((at, extrapolate(terms, a, b, &Rational::ONE, 3)?))
            }
            _ => None,
        };
        pairs.filter_map(next).collect()
    }
}

impl Builder {
    /// A value for `target`, whose own split is the last link of the chain.
    pub(crate) fn extrapolate_chain(
        &mut self,
        cx: &mut Context,
        outer: &mut Model,
        target: &Target,
        chain: &Chain,
    ) -> Option<TermId> {
        let [first, last] = &chain.links[..] else { return None };
        let child = last.child()?;
        if (first.case, first.next) != (last.case, last.next)
            || extrapolate_target(cx.terms, &first.whole, target, &Rational::ONE)? != *child
        {
            return None;
        }
        let links_left = |(whole, part): (&(TermId, TermId), &(TermId, TermId))| {
            let (whole, part) = (magnitude(cx.terms, whole.1)?, magnitude(cx.terms, part.1)?);
            (part < whole).then(|| (&part / (whole - &part)).floor().to_u64().unwrap_or(u64::MAX))
        };
        let count = target.probes.iter().zip(&child.probes).filter_map(links_left).min()?;
        let count = count.saturating_sub(MARGIN);
        if !(MIN_LINKS..=MAX_LINKS).contains(&count) {
            return None;
        }

        let mut progressions = Vec::new();
        for (at, pair) in first.parts.iter().zip(&last.parts).enumerate() {
            progressions.push(match pair {
                (&Part::Value(a), &Part::Value(b)) => (a, b),
                (a, Part::Child(other)) if at == last.next || a == pair.1 => {
                    let end = if at == last.next {
                        extrapolate_target(cx.terms, target, child, &count.into())?
                    } else {
                        other.clone()
                    };
                    self.find(cx, outer, &end, 1, &chain.deeper());
                    let value = *self.entry(&end).values.first()?;
                    (value, value)
                }
                _ => return None,
            });
        }
        let case = self.case(cx, target, last.case)?;
        let (meter, cost) = (cx.terms.meter(), count * progressions.len() as u64 * TICKS_PER_FIELD);
        let borrowed = cost.min(self.overdraft);
        if cost - borrowed > meter.limit().saturating_sub(meter.ticks()) {
            return None;
        }
        self.overdraft -= borrowed;
        meter.set_limit(meter.limit().saturating_add(borrowed));
        meter.spend(cost).ok()?;
        let mut value = progressions[last.next].0;
        for link in (0..=count).rev() {
            cx.terms.meter().poll().ok()?;
            let parts =
                progressions.iter().map(|&(a, b)| extrapolate(cx.terms, a, b, &link.into(), 3));
            let mut parts: Vec<TermId> = parts.collect::<Option<_>>()?;
            parts[last.next] = value;
            value = case.fill(cx.terms, &parts);
        }
        Some(value)
    }
}
