//! The quantities that conjectures speak of, and small containers to try them on.

use std::collections::BTreeSet;

use bough_infer::{Sampler, Spread};
use bough_num::Rational;
use bough_term::{Bridge, TermId, Terms};

use crate::source::{Source, size_of};

const MAX_OBSERVATIONS: usize = 16;
const RANDOM_SAMPLES: usize = 48;
const MAX_CONSTANTS: usize = 6;

/// The bridges that a problem uses, and which of them it applies to the results of which.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Usage {
    pub(crate) bridges: BTreeSet<Bridge>,
    /// The inner bridge comes first.
    pub(crate) links: BTreeSet<[Bridge; 2]>,
}

/// A term, and what can be read off it in turn: sizes, testers, fields, and images under bridges.
pub(crate) fn observations(terms: &mut Terms, root: TermId, usage: &Usage) -> Vec<TermId> {
    // Each comes with the bridges that led to it, so that no link is followed twice.
    let mut found = vec![(root, Vec::<Bridge>::new())];
    for at in 0..MAX_OBSERVATIONS {
        let Some((term, used)) = found.get(at).cloned() else { break };
        let sort = terms.sort(term);
        found.extend(size_of(terms, term).map(|size| (size, Vec::new())));
        for &bridge in &usage.bridges {
            let follows = |&inner: &Bridge| {
                usage.links.contains(&[inner, bridge])
                    && !used.windows(2).any(|link| link == [inner, bridge])
            };
            if terms.sort(bridge.source) == sort && used.last().is_none_or(follows) {
                found.push((bridge.apply(terms, term), [&used[..], &[bridge]].concat()));
            }
        }
        for (position, constructor) in terms.constructors_of(sort).to_vec().into_iter().enumerate()
        {
            if position > 0 {
                found.push((terms.test(constructor, term), Vec::new()));
            }
            for field in 0..terms.field_sorts(sort, constructor).len().min(MAX_OBSERVATIONS) {
                if terms.field_sorts(sort, constructor)[field] != sort {
                    found.push((terms.select(constructor, field, term), used.clone()));
                }
            }
        }
    }
    found.into_iter().take(MAX_OBSERVATIONS).map(|(term, _)| term).collect()
}

/// The first numbers that the definitions mention.
pub(crate) fn constants<'a>(
    terms: &Terms,
    bridges: impl IntoIterator<Item = &'a Bridge>,
) -> Vec<Rational> {
    let cases = |bridge: &Bridge| [bridge.empty, bridge.unit, bridge.combine];
    let bodies: Vec<TermId> = bridges.into_iter().flat_map(cases).collect();
    let parts = terms.subterms(&bodies, |_| true).into_iter();
    parts.filter_map(|part| terms.as_number(part).cloned()).take(MAX_CONSTANTS).collect()
}

/// Small containers, as terms.
pub(crate) fn samples(terms: &mut Terms, source: Source, constants: &[Rational]) -> Vec<TermId> {
    let elements = Sampler::notable_values(terms, source.element, constants);
    let mut sampler = Sampler::new(0, Spread::Narrow);
    let mut lists = vec![Vec::new()];
    lists.extend(elements.iter().flat_map(|&element| [vec![element], vec![element; 3]]));
    for _ in 0..RANDOM_SAMPLES {
        let len = sampler.rng.usize(2..7);
        lists.push((0..len).map(|_| elements[sampler.rng.usize(..elements.len())]).collect());
    }
    lists.iter().map(|list| source.listing(terms, list)).collect()
}
