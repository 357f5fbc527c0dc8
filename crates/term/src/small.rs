//! Lists the small values of a sort, and tuples of them, for tests on small inputs.

use bough_num::Rational;

use crate::{SortId, TermId, Terms};

/// How deep constructors nest in a small value, beyond those of the simplest one.
const MAX_DEPTH: u32 = 3;
/// How many values a field takes.
const FIELD_VALUES: usize = 4;

/// All tuples of ranks below these bounds, in order of their greatest rank, so that no position starves.
pub fn tuples_by_rank(bounds: Vec<usize>) -> impl Iterator<Item = Vec<usize>> {
    let stages = if bounds.contains(&0) { 0 } else { bounds.iter().copied().max().unwrap_or(1) };
    let (mut stage, mut ranks) = (0, vec![0; bounds.len()]);
    std::iter::from_fn(move || {
        while stage < stages {
            let tuple = (stage == 0 || ranks.contains(&stage)).then(|| ranks.clone());
            let carry = (0..ranks.len()).find(|&at| ranks[at] < stage.min(bounds[at] - 1));
            ranks[..carry.unwrap_or(bounds.len())].fill(0);
            match carry {
                Some(at) => ranks[at] += 1,
                None => stage += 1,
            }
            if tuple.is_some() {
                return tuple;
            }
        }
        None
    })
}

impl Terms {
    /// At most `limit` different values of a sort, simplest first. Numbers lie around zero and around
    /// the integers in `landmarks`.
    pub fn small_values(
        &mut self,
        sort: SortId,
        landmarks: &[Rational],
        limit: usize,
    ) -> Vec<TermId> {
        self.values_to_depth(sort, landmarks, limit, MAX_DEPTH)
    }

    fn values_to_depth(
        &mut self,
        sort: SortId,
        landmarks: &[Rational],
        limit: usize,
        depth: u32,
    ) -> Vec<TermId> {
        let mut found = vec![self.default_value(sort)];
        if sort.is_numeric() {
            let near = landmarks.iter().flat_map(|at| [0, 1, -1].map(|by| at + Rational::from(by)));
            let small = [1, -1, 2, -2, 3].map(Rational::from);
            // A field takes only a few values, so both kinds must come early.
            let (first, later) = small.split_at(1);
            let above = landmarks.iter().max().map(|greatest| greatest + Rational::ONE);
            let early = first.iter().cloned().chain(above).chain(later.iter().cloned());
            for number in early.chain(near).chain((4..8).map(Rational::from)) {
                found.push(self.number(number, sort));
            }
        } else if !self.is_datatype(sort) {
            let count = self.cardinality(sort).small().unwrap_or(u64::MAX).min(limit.min(8) as u64);
            found.extend((0..count).map(|rank| self.nth_value(sort, &rank.into())));
        } else if depth > 0 && self.meter().spend(8).is_ok() {
            found.extend(self.constructed_values(sort, landmarks, limit, depth));
        }
        let mut seen = rustc_hash::FxHashSet::default();
        found.retain(|&value| seen.insert(value));
        found.truncate(limit);
        found
    }

    /// Values of a datatype, with its constructors taking turns.
    fn constructed_values(
        &mut self,
        sort: SortId,
        landmarks: &[Rational],
        limit: usize,
        depth: u32,
    ) -> Vec<TermId> {
        let mut ranked = Vec::new();
        for constructor in self.constructors_of(sort).to_vec().into_iter().take(limit) {
            let mut fields = Vec::new();
            for field in self.field_sorts(sort, constructor).to_vec() {
                fields.push(self.values_to_depth(field, landmarks, FIELD_VALUES, depth - 1));
            }
            let tuples = tuples_by_rank(fields.iter().map(Vec::len).collect());
            for (turn, ranks) in tuples.take(limit).enumerate() {
                let args: Vec<TermId> =
                    fields.iter().zip(ranks).map(|(values, at)| values[at]).collect();
                ranked.push((turn, self.construct(sort, constructor, &args)));
            }
        }
        ranked.sort_by_key(|&(turn, _)| turn);
        ranked.into_iter().map(|(_, value)| value).collect()
    }
}
