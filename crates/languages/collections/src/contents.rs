//! The value of a set or multiset.
//!
//! Elements that have a rank in their sort are held as maximal runs of consecutive ranks with one
//! count, so a billion integers take three numbers. As a term, a value's arguments are the first rank,
//! last rank and count of each run, then each other element and its count.

use bough_num::Rational;
use bough_term::{Op, SortId, TermId, Terms, TheoryId};

/// Elements of consecutive ranks that have one count.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Run {
    /// The least rank.
    pub first: Rational,
    /// The greatest rank.
    pub last: Rational,
    /// How often each occurs.
    pub count: Rational,
}

impl Run {
    /// The ranks from `first` to `last`, each once.
    pub fn once(first: Rational, last: Rational) -> Self {
        Self { first, last, count: Rational::ONE }
    }

    /// How many different elements it has.
    pub fn len(&self) -> Rational {
        &self.last - &self.first + Rational::ONE
    }
}

/// The elements of a value. Both lists are sorted, and hold only positive counts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Contents {
    /// The elements that have a rank.
    pub runs: Vec<Run>,
    /// The other elements, with their counts.
    pub others: Vec<(TermId, Rational)>,
}

impl Contents {
    /// Reads a value.
    pub fn read(terms: &Terms, value: TermId) -> Self {
        let Op::TheoryValue(symbol) = terms.op(value) else { return Self::default() };
        let _ = terms.meter().spend(terms.args(value).len() as u64);
        let number = |term: TermId| terms.as_number(term).cloned().unwrap_or_default();
        let (runs, others) = terms.args(value).split_at(3 * symbol.index as usize);
        let run = |run: &[TermId]| Run {
            first: number(run[0]),
            last: number(run[1]),
            count: number(run[2]),
        };
        Self {
            runs: runs.chunks(3).map(run).collect(),
            others: others.chunks(2).map(|pair| (pair[0], number(pair[1]))).collect(),
        }
    }

    /// The value of these contents, which must be tidy.
    pub fn into_value(self, terms: &mut Terms, sort: SortId) -> TermId {
        let symbol = TheoryId::COLLECTIONS.symbol(0, self.runs.len() as u32);
        let numbers = self.runs.into_iter().flat_map(|run| [run.first, run.last, run.count]);
        let mut args: Vec<TermId> = numbers.map(|n| terms.int(n)).collect();
        for (element, count) in self.others {
            args.extend([element, terms.int(count)]);
        }
        terms.mk(Op::TheoryValue(symbol), sort, &args)
    }

    /// Adds an element in any place; [`Contents::tidy`] restores the order.
    pub fn add(&mut self, terms: &mut Terms, element: TermId, count: Rational) {
        match terms.is_ranked(terms.sort(element)).then(|| terms.rank(element)).flatten() {
            Some(rank) => self.runs.push(Run { first: rank.clone(), last: rank, count }),
            None => self.others.push((element, count)),
        }
    }

    /// Sorts pieces that are disjoint or the same, and joins those that touch.
    pub fn tidy(mut self) -> Self {
        self.runs.retain(|run| run.count.is_positive() && run.first <= run.last);
        self.runs.sort();
        self.runs.dedup_by(|next, kept| {
            let joins = next.first <= kept.last
                || next.count == kept.count && next.first == &kept.last + Rational::ONE;
            if joins && next.last > kept.last {
                kept.last = next.last.clone();
            }
            joins
        });
        self.others.retain(|other| other.1.is_positive());
        self.others.sort();
        self.others.dedup_by_key(|other| other.0);
        self
    }

    /// The sum of all counts.
    pub fn size(&self) -> Rational {
        let runs = self.runs.iter().map(|run| run.len() * &run.count);
        runs.chain(self.others.iter().map(|other| other.1.clone())).sum()
    }

    /// Whether there is no element.
    pub fn is_empty(&self) -> bool {
        self.runs.is_empty() && self.others.is_empty()
    }

    fn count_at(&self, rank: &Rational) -> Rational {
        let run = self.runs.get(self.runs.partition_point(|run| run.last < *rank));
        run.filter(|run| run.first <= *rank).map(|run| run.count.clone()).unwrap_or_default()
    }

    fn count_of_other(&self, element: TermId) -> Rational {
        let found = self.others.binary_search_by_key(&element, |other| other.0);
        found.map_or(Rational::ZERO, |at| self.others[at].1.clone())
    }

    /// How often an element occurs.
    pub fn count(&self, terms: &mut Terms, element: TermId) -> Rational {
        let rank = (!self.runs.is_empty()).then(|| terms.rank(element)).flatten();
        rank.map_or_else(|| self.count_of_other(element), |rank| self.count_at(&rank))
    }

    /// Applies a function of two counts, which gives 0 on two zeros, to every element.
    pub fn zip(&self, other: &Self, count: impl Fn(Rational, Rational) -> Rational) -> Self {
        let ends = |run: &Run| [run.first.clone(), &run.last + Rational::ONE];
        let mut cuts: Vec<Rational> = self.runs.iter().chain(&other.runs).flat_map(ends).collect();
        cuts.sort();
        cuts.dedup();
        let piece = |ends: &[Rational]| Run {
            first: ends[0].clone(),
            last: &ends[1] - Rational::ONE,
            count: count(self.count_at(&ends[0]), other.count_at(&ends[0])),
        };
        let elements = self.others.iter().chain(&other.others).map(|pair| pair.0);
        let count_of = |element| count(self.count_of_other(element), other.count_of_other(element));
        let others = elements.map(|element| (element, count_of(element))).collect();
        Self { runs: cuts.windows(2).map(piece).collect(), others }.tidy()
    }
}

/// The value that is nearest to `value` with `parts` for its arguments, which need not be tidy. There is none
/// if a run leaves the ranks that `value` spans, since its elements may not exist; all integers do.
pub fn with_parts(terms: &mut Terms, value: TermId, parts: &[TermId]) -> Option<TermId> {
    let (sort, known) = (terms.sort(value), Contents::read(terms, value).runs);
    let untidy = terms.mk(terms.op(value), sort, parts);
    let mut contents = Contents::read(terms, untidy);
    let exists = |run: &Run| known[0].first <= run.first && run.last <= known[known.len() - 1].last;
    if terms.sort_params(sort) != [SortId::INT] && !contents.runs.iter().all(exists) {
        return None;
    }
    for (element, count) in std::mem::take(&mut contents.others) {
        contents.add(terms, element, count);
    }
    Some(contents.tidy().into_value(terms, sort))
}
