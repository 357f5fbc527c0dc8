//! Takes the value of a measure apart into regions, as in the proof of Carathéodory's theorem.
//!
//! If a fact's sum is 0 at the point, it is 0 on every region of any decomposition. So ask for a region
//! on which all such facts are tight, and subtract it as often as the other facts allow; one more is
//! then tight. If there is no such region, the facts to blame add up to a new one that cuts the point
//! off. If only whole numbers stand in the way, the regions found so far go to the search as families.

use bough_lang_collections::CollectionTerms;
use bough_num::Rational;
use bough_term::{TermId, Terms};
use bough_theory::Context;

use super::facts::{Candidate, Conditional, Fact, Facts};
use super::families::Families;
use super::meaning::Meaning;
use super::regions::{RegionSolver, Reply};
use super::{Counters, Region, Space, values_of};

/// A larger core is used as it is.
const SHRUNK_CORE: usize = 24;
const SIDE_QUERY_BUDGET: u64 = 200_000;
/// For multisets a cut needs a multiplier, which is looked for among these.
const MULTIPLIERS: [u32; 3] = [1, 2, 16];

/// What is known of one space's regions.
pub(crate) struct Analysis {
    pub(crate) facts: Facts,
    solver: RegionSolver,
    /// For each linear fact, the assumption that it is tight, once that has been needed.
    tight: Vec<Option<TermId>>,
    pub(super) families: Families,
    /// The cuts since families were last added. Bounding this makes the procedure end.
    recent_cuts: usize,
}

enum Outcome {
    Region(Vec<Rational>),
    /// A fact was added that the point breaks.
    Cut,
    /// No region fits. Some region outside the families comes with this, if one was seen.
    Stuck(Option<Vec<Rational>>),
    Stopped,
}

fn shift(point: &mut [Rational], region: &[Rational], times: &Rational) {
    let changes = point.iter_mut().zip(region).filter(|(_, count)| !count.is_zero());
    changes.for_each(|(value, count)| *value += count * times);
}

impl Analysis {
    pub(crate) fn new(
        cx: &mut Context,
        space: &Space,
        measure: Vec<TermId>,
        meaning: Meaning,
    ) -> Self {
        let (facts, solver) = (Facts::new(cx.terms, space), RegionSolver::new(cx, space));
        Self {
            facts,
            solver,
            tight: Vec::new(),
            families: Families::new(measure, meaning),
            recent_cuts: 0,
        }
    }

    /// The regions that add up to the measure, or none if the search was told why there are none.
    pub(crate) fn run(
        &mut self,
        cx: &mut Context,
        space: &Space,
        counters: &mut Counters,
    ) -> Option<Vec<Region>> {
        let mut point = values_of(cx, &self.families.rest)?;
        let mut found: Vec<Region> = Vec::new();
        loop {
            let Families { rest: measure, meaning, .. } = &self.families;
            let candidate = Candidate { space, measure, meaning, point: &point };
            if found.is_empty() && self.facts.reject(cx, candidate) {
                return None;
            }
            let Some(largest) =
                (0..point.len()).filter(|&at| point[at].is_positive()).max_by_key(|&at| &point[at])
            else {
                found.extend(self.families.regions(cx)?);
                return Some(found);
            };
            let may_cut = self.recent_cuts < 16 + 4 * point.len();
            match self.next_region(cx.terms, space, &point, largest, counters) {
                Outcome::Stopped => return None,
                Outcome::Region(counts) => {
                    let size = self.most_copies(&point, &counts);
                    shift(&mut point, &counts, &-&size);
                    found.push(Region { counts, size });
                }
                Outcome::Cut if may_cut || found.is_empty() => {
                    while let Some(undone) = found.pop_if(|_| !self.admits(&point)) {
                        shift(&mut point, &undone.counts, &undone.size);
                    }
                }
                step => {
                    let seen = if let Outcome::Stuck(seen) = step { seen } else { None };
                    let bases: Vec<Vec<Rational>> =
                        found.into_iter().map(|region| region.counts).chain(seen).collect();
                    counters.families += bases.len() as u64;
                    self.recent_cuts = 0;
                    self.families.extend(cx, space, &mut self.solver, bases);
                    return None;
                }
            }
        }
    }

    fn admits(&self, point: &[Rational]) -> bool {
        self.facts.linear.iter().rev().all(|fact| !fact.at(point).is_negative())
            && self.facts.conditional.iter().all(|fact| fact.holds_at(point))
    }

    /// How often a region that fits once can be subtracted.
    fn most_copies(&self, point: &[Rational], region: &[Rational]) -> Rational {
        let limit = |fact: &Fact| {
            let used = fact.at(region);
            used.is_positive().then(|| (fact.at(point) / used).floor())
        };
        let most = self.facts.linear.iter().filter_map(limit).min().unwrap_or(Rational::ONE);
        let mut rest = point.to_vec();
        shift(&mut rest, region, &-&most);
        if self.admits(&rest) { most } else { (most - Rational::ONE).max(Rational::ONE) }
    }

    /// Looks for a region in the collection at `position` that leaves a point which obeys the facts.
    fn next_region(
        &mut self,
        terms: &mut Terms,
        space: &Space,
        point: &[Rational],
        position: usize,
        counters: &mut Counters,
    ) -> Outcome {
        let present = terms.is_present(self.solver.counts[position]);
        let present = self.solver.switch(terms, present);
        let mut assumptions = vec![present];
        assumptions.extend(&self.solver.links);
        self.tight.resize(self.facts.linear.len(), None);
        let facts = self.facts.linear.iter().zip(&mut self.tight);
        for (fact, tight) in facts.filter(|(fact, _)| fact.at(point).is_zero()) {
            assumptions.push(*tight.get_or_insert_with(|| {
                let formula = self.solver.at_most(terms, fact, Rational::ZERO);
                self.solver.switch(terms, formula)
            }));
        }
        let mut seen = None;
        loop {
            counters.queries += 1;
            let region = match self.solver.find(terms, &assumptions, u64::MAX) {
                Reply::Region(region) => region,
                Reply::Stopped => return Outcome::Stopped,
                Reply::None(_) if seen.is_some() => return Outcome::Stuck(seen),
                Reply::None(core) => {
                    counters.cuts += 1;
                    self.cut(terms, space, position, present, core);
                    return Outcome::Cut;
                }
            };
            let before = assumptions.len();
            self.demand_fit(terms, point, &region, &mut assumptions);
            if assumptions.len() == before {
                return Outcome::Region(region);
            }
            seen.get_or_insert(region);
        }
    }

    /// Adds what the next region must obey, of all that this one broke.
    fn demand_fit(
        &self,
        terms: &mut Terms,
        point: &[Rational],
        region: &[Rational],
        assumptions: &mut Vec<TermId>,
    ) {
        let mut rest = point.to_vec();
        shift(&mut rest, region, &-Rational::ONE);
        for fact in self.facts.linear.iter().filter(|fact| fact.at(&rest).is_negative()) {
            assumptions.push(self.solver.at_most(terms, fact, fact.at(point)));
        }
        let broken = self.facts.conditional.iter().filter(|fact| !fact.holds_at(&rest));
        for Conditional { premise, position } in broken {
            let all = terms.int(point[*position].clone());
            let spares = self.solver.at_most(terms, premise, premise.at(point) - Rational::ONE);
            let takes_all = terms.eq(self.solver.counts[*position], all);
            assumptions.push(terms.or(&[spares, takes_all]));
        }
    }

    /// No region in the collection at `position` is tight on all facts of the core. So on every region
    /// their sum is at least 1 if the element is there, and that bounds the collection from above.
    fn cut(
        &mut self,
        terms: &mut Terms,
        space: &Space,
        position: usize,
        present: TermId,
        mut core: Vec<TermId>,
    ) {
        self.recent_cuts += 1;
        let candidates = if core.len() <= SHRUNK_CORE { core.clone() } else { Vec::new() };
        for candidate in candidates.into_iter().filter(|&candidate| candidate != present) {
            let others: Vec<TermId> =
                core.iter().copied().filter(|&other| other != candidate).collect();
            if others.len() < core.len()
                && let Reply::None(smaller) = self.solver.find(terms, &others, SIDE_QUERY_BUDGET)
            {
                core = smaller;
            }
        }
        let links = (0..space.links.len()).filter(|&link| core.contains(&self.solver.links[link]));
        let mut premise = Fact { links: links.collect(), ..Fact::default() };
        let facts = self.facts.linear.iter().zip(&self.tight);
        for (fact, _) in facts.filter(|(_, tight)| tight.is_some_and(|tight| core.contains(&tight)))
        {
            fact.form.iter().for_each(|(&at, coefficient)| premise.add(at, coefficient));
            premise.links.extend(&fact.links);
        }
        for multiplier in MULTIPLIERS.map(Rational::from) {
            let mut cut = premise.clone();
            cut.form.values_mut().for_each(|coefficient| *coefficient *= &multiplier);
            cut.add(position, &-Rational::ONE);
            if !terms.is_bag(space.sort) || self.holds_of_all_regions(terms, &cut) {
                return self.facts.linear.push(cut);
            }
        }
        self.facts.conditional.push(Conditional { premise, position });
    }

    fn holds_of_all_regions(&mut self, terms: &mut Terms, fact: &Fact) -> bool {
        let mut assumptions: Vec<TermId> =
            fact.links.iter().map(|&link| self.solver.links[link]).collect();
        assumptions.push(self.solver.at_most(terms, fact, -Rational::ONE));
        matches!(self.solver.find(terms, &assumptions, SIDE_QUERY_BUDGET), Reply::None(_))
    }
}
