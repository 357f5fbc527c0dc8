//! Random values of any sort, for guesses to be tried on. The same seed gives the same values.
//!
//! Values can be kept and reused as parts of later ones. They are kept in groups, such as the sorted trees
//! and the others, and a part is picked by group first, so that rare properties breed.

use bough_num::Rational;
use bough_term::{SortId, TermId, Terms};
use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

/// Which numbers are drawn.
pub enum Spread {
    /// Only a few, so that equal elements are common.
    Narrow,
    /// Mostly small ones, some around these landmarks, and a few far out, so that the limits of the
    /// sampling do not look like facts.
    Wide(Vec<Rational>),
    /// Those that [`Sampler::notable_values`] lists for these landmarks.
    Notable(Vec<Rational>),
}

/// The kept values of one sort, each with its size.
#[derive(Default)]
struct Pool {
    groups: Vec<Vec<(TermId, u32)>>,
    group_of: FxHashMap<Vec<bool>, usize>,
    values: FxHashSet<TermId>,
}

/// A source of random values.
pub struct Sampler {
    /// The generator, which clients share for their own choices.
    pub rng: Rng,
    spread: Spread,
    pools: FxHashMap<SortId, Pool>,
    /// The group that the parts of the value being built prefer.
    favourite: usize,
    /// How large a kept value may be to become the next part, and the total size of those that did.
    room: u32,
    reused: u32,
}

impl Sampler {
    /// A sampler that has kept no value yet.
    pub fn new(seed: u64, spread: Spread) -> Self {
        let (rng, pools) = (Rng::with_seed(seed), FxHashMap::default());
        Self { rng, spread, pools, favourite: 0, room: 0, reused: 0 }
    }

    /// A few values of a sort. Numbers lie around zero and the landmarks, and far from them.
    pub fn notable_values(terms: &mut Terms, sort: SortId, landmarks: &[Rational]) -> Vec<TermId> {
        if !sort.is_numeric() {
            let count = terms.cardinality(sort).small().unwrap_or(u64::MAX).min(6);
            return (0..count).map(|rank| terms.nth_value(sort, &rank.into())).collect();
        }
        let mut numbers = Vec::from([0, 1, 2, 3, 6, 1009, -1, -2, -1000].map(Rational::from));
        for landmark in landmarks {
            numbers.extend([-1, 0, 1].map(|step| landmark.floor() + Rational::from(step)));
        }
        if sort == SortId::REAL {
            numbers.push(Rational::from(3).recip());
        }
        numbers.sort();
        numbers.dedup();
        numbers.into_iter().map(|number| terms.number(number, sort)).collect()
    }

    /// Keeps a value for reuse, in the group of those that have the same properties.
    pub fn keep(&mut self, terms: &Terms, value: TermId, size: u32, properties: Vec<bool>) {
        let pool = self.pools.entry(terms.sort(value)).or_default();
        if pool.values.insert(value) {
            let group = *pool.group_of.entry(properties).or_insert(pool.groups.len());
            pool.groups.resize_with(pool.groups.len().max(group + 1), Vec::new);
            pool.groups[group].push((value, size));
        }
    }

    /// Picks the group that the next parts prefer, so that siblings often share their properties.
    pub fn pick_group(&mut self) {
        self.favourite = self.rng.usize(..);
    }

    /// A value for each of these terms, and the size of the kept values among them. That is meant to be at
    /// most `each` for one and `total` for all.
    pub fn parts(
        &mut self,
        terms: &mut Terms,
        holes: &[TermId],
        each: u32,
        total: u32,
    ) -> (Vec<TermId>, u32) {
        self.reused = 0;
        let mut parts = Vec::new();
        for &hole in holes {
            let sort = terms.sort(hole);
            let is_grown = terms.is_recursive_sort(sort) && !self.pools.contains_key(&sort);
            let size = if is_grown { self.rng.u32(0..4) } else { 3 };
            self.room = each.min(total.saturating_sub(self.reused));
            parts.push(self.value(terms, sort, size));
        }
        (parts, self.reused)
    }

    /// A kept value if the sort has any. Otherwise a new one, with about `size` constructors of its own sort
    /// and smaller fields of other sorts.
    pub fn value(&mut self, terms: &mut Terms, sort: SortId, size: u32) -> TermId {
        let rng = &mut self.rng;
        if let Some(Pool { groups, .. }) = self.pools.get(&sort) {
            let group =
                &groups[if rng.bool() { self.favourite } else { rng.usize(..) } % groups.len()];
            let mut tries = (0..3).map(|_| group[rng.usize(..group.len())]);
            let (value, size) = tries.find(|&(_, size)| size <= self.room).unwrap_or(groups[0][0]);
            self.reused += size;
            return value;
        }
        if !terms.is_datatype(sort) {
            return self.scalar(terms, sort);
        }
        let mut fitting = terms.constructors_of(sort).to_vec();
        fitting.retain(|&constructor| {
            let fields = terms.field_sorts(sort, constructor);
            let grows = fields.iter().any(|&field| terms.is_recursive_sort(field));
            grows == (size > 0) || !terms.is_recursive_sort(sort)
        });
        let Some(constructor) = rng.choice(fitting) else { return terms.default_value(sort) };
        let fields = terms.field_sorts(sort, constructor).to_vec();
        let (mut left, mut args) = (size.saturating_sub(1), Vec::new());
        for (at, &field) in fields.iter().enumerate() {
            let rng = &mut self.rng;
            if field == sort {
                let share = if fields[at + 1..].contains(&sort) { rng.u32(0..=left) } else { left };
                left -= share;
                args.push(self.value(terms, field, share));
                continue;
            }
            let share =
                rng.u32(0..=size.min(3)).min(if size > 1 { size - 1 } else { rng.u32(0..=size) });
            // A field that leads back to this sort must be smaller, or building might not end.
            let may_loop = share >= size && size > 0 && terms.sorts_within([field]).contains(&sort);
            args.push(if may_loop {
                terms.default_value(field)
            } else {
                self.value(terms, field, share)
            });
        }
        terms.construct(sort, constructor, &args)
    }

    fn scalar(&mut self, terms: &mut Terms, sort: SortId) -> TermId {
        let rng = &mut self.rng;
        let number = match &self.spread {
            Spread::Notable(landmarks) => {
                let values = Self::notable_values(terms, sort, landmarks);
                return values[rng.usize(..values.len())];
            }
            spread if !sort.is_numeric() => {
                let most = if let Spread::Narrow = spread { 4 } else { 6 };
                let count = terms.cardinality(sort).small().map_or(most, |count| count.min(most));
                return terms.nth_value(sort, &rng.u64(..count).into());
            }
            Spread::Narrow => rng.i64(-1..5).into(),
            Spread::Wide(landmarks) => match (rng.u8(..12), rng.choice(landmarks)) {
                (0, _) => rng.i64(-300..300).into(),
                (1 | 2, Some(landmark)) => landmark + Rational::from(rng.i64(-1..=1)),
                (3..=5, _) => rng.i64(-3..=0).into(),
                _ => rng.i64(0..=7).into(),
            },
        };
        terms.number(number, sort)
    }
}
