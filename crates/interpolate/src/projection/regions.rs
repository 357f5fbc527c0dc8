//! Venn regions: says in numbers what a cube says about sets (Kuncak, Nguyen and Rinard, JAR 2006).
//!
//! Each region of the Venn diagram holds some of the named elements, as the model has it, and a number
//! of others, which is zero if an equality or inclusion forbids the region. Every size is a sum of these.
//! Eliminating the numbers leaves a formula over the sizes of shared sets, with no local set or element:
//! pure sets need no quantifier.

use bough_lang_arrays::{ArrayTerms, Operator as Array};
use bough_lang_collections::{CollectionTerms, Kind, Operator as Set};
use bough_project::Valuation;
use bough_term::{Op, SortId, TermId};
use rustc_hash::FxHashMap;

use super::cube::{Context, Cube};
use crate::Attempt;
use crate::operators::{access, pointwise_sort};

/// A diagram has at most this many sets, and this many regions that may be occupied.
const MAX_SETS: usize = 10;
const MAX_REGIONS: usize = 64;

/// The shared sets whose sizes are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Detail {
    /// Those that are written.
    Sizes,
    /// The regions of their own diagram.
    Regions,
}

/// A place in the diagram: a bit for each set that is no combination of others, and the named element if any.
#[derive(Clone, Copy)]
struct Place {
    memberships: usize,
    element: Option<TermId>,
}

struct Diagram {
    /// The terms of one sort of sets, each after its arguments.
    sets: Vec<TermId>,
    atoms: Vec<TermId>,
}

impl Context<'_> {
    pub(super) fn has_sets(&self, cube: &Cube) -> bool {
        let is_set = |term| self.terms.collection_kind(self.terms.sort(term)) == Some(Kind::Set);
        self.subterms(cube).into_iter().any(is_set)
    }

    /// Whether no function, selector or array is applied to what is local in these literals.
    pub(super) fn is_pure(&mut self, literals: &[TermId]) -> bool {
        self.terms.subterms(literals, |_| true).into_iter().all(|term| {
            let is_allowed = match self.terms.op(term) {
                Op::Theory(_) => {
                    !matches!(self.terms.array_op(term), Some(Array::Select | Array::Store))
                }
                Op::Apply(_) => self.terms.args(term).is_empty(),
                op => !matches!(op, Op::Select(..) | Op::Test(_)),
            };
            is_allowed || self.is_shared(term)
        })
    }

    /// Adds equations for the sizes of sets. Says whether there were any.
    pub(super) fn count_regions(&mut self, cube: &mut Cube, detail: Detail) -> Attempt<bool> {
        let parts = self.subterms(cube);
        let mut sorts: Vec<SortId> = parts.iter().map(|&term| self.terms.sort(term)).collect();
        sorts.sort_unstable();
        sorts.dedup();
        sorts.retain(|&sort| self.terms.collection_kind(sort) == Some(Kind::Set));
        let mut counted = false;
        for sort in sorts {
            let sets: Vec<TermId> =
                parts.iter().copied().filter(|&term| self.terms.sort(term) == sort).collect();
            let is_atom = |set: &TermId| {
                let operator = self.terms.collection_op(*set);
                matches!(operator, None | Some(Set::Universe | Set::Range | Set::Choose))
            };
            let atoms: Vec<TermId> = sets.iter().copied().filter(is_atom).collect();
            counted |= atoms.len() <= MAX_SETS
                && self.count_diagram(cube, &parts, &Diagram { sets, atoms }, detail)?;
        }
        Ok(counted)
    }

    fn count_diagram(
        &mut self,
        cube: &mut Cube,
        parts: &[TermId],
        diagram: &Diagram,
        detail: Detail,
    ) -> Attempt<bool> {
        let sort = self.terms.sort(diagram.sets[0]);
        let mut claims = cube.literals().to_vec();
        claims.retain(|&literal| {
            pointwise_sort(self.terms, literal).is_some()
                && self.terms.sort(self.terms.arg(literal, 0)) == sort
        });
        let mut regions = Vec::new();
        for memberships in 1..1 << diagram.atoms.len() {
            let is_in = self.memberships(diagram, Place { memberships, element: None })?;
            let allows = |&claim: &TermId| {
                let [a, b] = [0, 1].map(|side| is_in[&self.terms.arg(claim, side)]);
                if self.terms.op(claim) == Op::Eq { a == b } else { a <= b }
            };
            if claims.iter().all(allows) {
                regions.push((memberships, is_in));
            }
        }
        if regions.len() > MAX_REGIONS {
            return Ok(false);
        }
        let named = self.place_elements(cube, parts, diagram)?;
        // Each occupied place, with how many elements it has.
        let mut places = Vec::new();
        for (memberships, is_in) in regions {
            let region = self.region(&diagram.atoms, memberships);
            let count = named.iter().filter(|place| place.memberships == memberships).count();
            let (size, count) = (self.terms.card(region), self.terms.int(count));
            let unnamed = self.terms.minus(size, count);
            let (unnamed, zero) = (self.name(unnamed)?, self.terms.int(0));
            let is_count = self.terms.le(zero, unnamed);
            self.add(cube, is_count)?;
            places.push((memberships, is_in, unnamed));
        }
        for place in named {
            places.push((place.memberships, self.memberships(diagram, place)?, self.terms.int(1)));
        }
        let mut sizes: Vec<(TermId, Vec<TermId>)> = Vec::new();
        for &set in &diagram.sets {
            let size = self.terms.card(set);
            if parts.contains(&size) || detail == Detail::Sizes && self.is_shared(set) {
                let inside = places.iter().filter(|place| place.1[&set]);
                sizes.push((size, inside.map(|place| place.2).collect()));
            }
        }
        let shared: Vec<usize> =
            (0..diagram.atoms.len()).filter(|&at| self.is_shared(diagram.atoms[at])).collect();
        let shared_sets: Vec<TermId> = shared.iter().map(|&at| diagram.atoms[at]).collect();
        let region_count = if detail == Detail::Regions { 1 << shared.len() } else { 0 };
        for wanted in 1..region_count {
            let is_within = |memberships: usize| {
                (0..).zip(&shared).all(|(bit, at)| memberships >> at & 1 == wanted >> bit & 1)
            };
            let region = self.region(&shared_sets, wanted);
            let summands =
                places.iter().filter(|place| is_within(place.0)).map(|place| place.2).collect();
            sizes.push((self.terms.card(region), summands));
        }
        for (size, summands) in sizes {
            let sum = self.terms.sum(SortId::INT, &summands);
            self.compare(cube, size, sum)?;
        }
        Ok(true)
    }

    /// The places of the different named elements, which are fixed by adding literals to the cube.
    fn place_elements(
        &mut self,
        cube: &mut Cube,
        parts: &[TermId],
        diagram: &Diagram,
    ) -> Attempt<Vec<Place>> {
        let sort = self.terms.sort(diagram.sets[0]);
        let accesses = parts.iter().filter_map(|&term| access(self.terms, term));
        let of_sort = accesses.filter(|found| self.terms.sort(found.1) == sort);
        let elements: Vec<TermId> = of_sort.map(|found| found.0).collect();
        let mut named: Vec<(TermId, Place)> = Vec::new();
        for element in elements {
            let value = self.value(element)?;
            if let Some((twin, _)) = named.iter().find(|other| other.1.element == Some(value)) {
                self.compare(cube, element, *twin)?;
                continue;
            }
            named.iter().try_for_each(|other| self.compare(cube, element, other.0))?;
            let mut memberships = 0;
            for (bit, &set) in diagram.atoms.iter().enumerate() {
                let is_member = self.terms.amount(element, set);
                self.add(cube, is_member)?;
                memberships |= usize::from(self.holds(is_member)?) << bit;
            }
            named.push((element, Place { memberships, element: Some(value) }));
        }
        Ok(named.into_iter().map(|entry| entry.1).collect())
    }

    /// For each set of the diagram, whether it contains what is at this place.
    fn memberships(&mut self, diagram: &Diagram, place: Place) -> Attempt<FxHashMap<TermId, bool>> {
        self.terms.meter().spend(8 * diagram.sets.len() as u64)?;
        let mut is_in = FxHashMap::default();
        for &set in &diagram.sets {
            let args = self.terms.arg_list(set);
            let bit = diagram.atoms.iter().position(|&atom| atom == set);
            let holds = match (bit, self.terms.collection_op(set)) {
                (Some(bit), _) => place.memberships >> bit & 1 == 1,
                (_, Some(Set::Single)) => place.element == Some(self.value(args[0])?),
                (_, Some(Set::Union)) => is_in[&args[0]] || is_in[&args[1]],
                (_, Some(Set::Inter)) => is_in[&args[0]] && is_in[&args[1]],
                (_, Some(Set::Minus)) => is_in[&args[0]] && !is_in[&args[1]],
                _ => false,
            };
            is_in.insert(set, holds);
        }
        Ok(is_in)
    }

    /// What is in the sets whose bits are set, of which there is one, and in no other.
    fn region(&mut self, sets: &[TermId], memberships: usize) -> TermId {
        let mut order: Vec<(bool, TermId)> =
            sets.iter().enumerate().map(|(bit, &set)| (memberships >> bit & 1 == 0, set)).collect();
        order.sort_unstable();
        order[1..].iter().fold(order[0].1, |region, &(is_outside, set)| {
            self.terms.collection(if is_outside { Set::Minus } else { Set::Inter }, &[region, set])
        })
    }
}
