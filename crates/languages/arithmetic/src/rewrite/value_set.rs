//! The values that an `ite` tree with constant leaves can take.
//!
//! A program counter's next state is a chain of tests `state = j`, with the state itself as the
//! default. Counting every value of that default would keep all earlier states alive for ever. So
//! the values inherited from a tree that has been tested are kept apart, and each test narrows them.

use std::sync::Arc;

use bough_num::Rational;
use bough_term::TermId;

/// A tree with more values than this is left to the simplex.
const MAX_VALUES: usize = 512;

/// Numbers in increasing order.
type Sorted = Arc<[Rational]>;

/// A term is one of `direct`, or else equals the given tree and is one of the values given with it.
#[derive(Clone)]
pub(super) struct ValueSet {
    direct: Sorted,
    inherited: Option<(TermId, Sorted)>,
}

/// A condition that has the truth value `when` exactly if `subject = value`.
#[derive(Clone)]
pub(super) struct Test {
    pub(super) subject: TermId,
    pub(super) value: Rational,
    pub(super) when: bool,
}

impl ValueSet {
    pub(super) fn of(mut values: Vec<Rational>) -> Self {
        values.sort();
        Self { direct: values.into(), inherited: None }
    }

    /// The same values, as those of a branch that is `tree` itself.
    pub(super) fn inherited_from(&self, tree: TermId) -> Self {
        Self { direct: Sorted::default(), inherited: Some((tree, self.all())) }
    }

    pub(super) fn all(&self) -> Sorted {
        self.inherited
            .as_ref()
            .map_or_else(|| self.direct.clone(), |(_, more)| union(&self.direct, more))
    }

    pub(super) fn contains(&self, value: &Rational) -> bool {
        self.parts().any(|part| part.binary_search(value).is_ok())
    }

    /// The least and the greatest value.
    pub(super) fn extremes(&self) -> Option<[&Rational; 2]> {
        let least = self.parts().filter_map(|part| part.first()).min()?;
        Some([least, self.parts().filter_map(|part| part.last()).max()?])
    }

    fn parts(&self) -> impl Iterator<Item = &Sorted> {
        std::iter::once(&self.direct).chain(self.inherited.as_ref().map(|(_, values)| values))
    }

    /// The values left where the condition of `test` has this `truth`.
    pub(super) fn narrowed(mut self, test: Option<&Test>, truth: bool) -> Self {
        if let (Some(test), Some((tree, values))) = (test, &mut self.inherited)
            && test.subject == *tree
        {
            let kept =
                values.iter().filter(|&value| (*value == test.value) == (truth == test.when));
            *values = kept.cloned().collect();
        }
        self
    }

    /// The values of either, unless they are too many. Only the newer tree stays apart.
    pub(super) fn join(self, other: Self) -> Option<Self> {
        let mut direct = union(&self.direct, &other.direct);
        let inherited = match (self.inherited, other.inherited) {
            (Some(a), Some(b)) if a.0 == b.0 => Some((a.0, union(&a.1, &b.1))),
            (Some(a), Some(b)) => {
                let (newer, older) = if a.0 > b.0 { (a, b) } else { (b, a) };
                direct = union(&direct, &older.1);
                Some(newer)
            }
            (a, b) => a.or(b),
        };
        let joined = Self { direct, inherited };
        (joined.parts().map(|part| part.len()).sum::<usize>() <= MAX_VALUES).then_some(joined)
    }
}

/// Shares the larger set when the other adds nothing to it.
fn union(a: &Sorted, b: &Sorted) -> Sorted {
    let (large, small) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    let mut added = small.iter().filter(|value| large.binary_search(value).is_err()).peekable();
    if Arc::ptr_eq(large, small) || added.peek().is_none() {
        return large.clone();
    }
    let mut all: Vec<Rational> = large.iter().chain(added).cloned().collect();
    all.sort();
    all.into()
}
