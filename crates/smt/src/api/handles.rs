//! The handles that callers hold, and the check that one is still good.
//!
//! The store's tables are cut back at a pop, and their positions used again. So each stretch of a table
//! has a generation, which a handle carries and which is never given out twice.

use bough_term::{Mark, SortId, TermId};

use super::{Error, Solver};

/// A term of one [`Solver`]. Equal handles are the same term.
///
/// One that is first made inside a scope is freed with that scope, and using it then is [`Error::Expired`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    stamp: Stamp,
    id: TermId,
}

/// A sort of one [`Solver`], with the lifetime of a [`Term`]. The three constants hold in every solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sort {
    stamp: Option<Stamp>,
    id: SortId,
}

impl Sort {
    /// `Bool`.
    pub const BOOL: Sort = Sort { stamp: None, id: SortId::BOOL };
    /// `Int`.
    pub const INT: Sort = Sort { stamp: None, id: SortId::INT };
    /// `Real`.
    pub const REAL: Sort = Sort { stamp: None, id: SortId::REAL };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Stamp {
    solver: u64,
    generation: u64,
}

/// Where each generation of one table starts, in rising order. Before the first is generation 0.
#[derive(Default)]
pub(super) struct Generations {
    starts: Vec<(usize, u64)>,
    latest: u64,
}

impl Generations {
    fn at(&self, position: usize) -> u64 {
        let later = self.starts.partition_point(|&(start, _)| start <= position);
        self.starts[..later].last().map_or(0, |&(_, generation)| generation)
    }

    fn cut(&mut self, length: usize) {
        self.starts.truncate(self.starts.partition_point(|&(start, _)| start < length));
        self.latest += 1;
        self.starts.push((length, self.latest));
    }
}

impl Solver {
    /// Frees the terms and sorts made since `mark`.
    pub(super) fn free_since(&mut self, mark: Mark) {
        self.session.terms.truncate(mark);
        self.term_generations.cut(mark.first_term().index());
        self.sort_generations.cut(mark.first_sort().index());
    }

    pub(super) fn term_handle(&self, id: TermId) -> Term {
        Term {
            stamp: Stamp { solver: self.id, generation: self.term_generations.at(id.index()) },
            id,
        }
    }

    pub(super) fn sort_handle(&self, id: SortId) -> Sort {
        let stamp = Stamp { solver: self.id, generation: self.sort_generations.at(id.index()) };
        Sort { stamp: (id > SortId::REAL).then_some(stamp), id }
    }

    pub(super) fn own_term(&self, term: Term) -> Result<TermId, Error> {
        match term.stamp.solver == self.id {
            true if self.term_handle(term.id) == term => Ok(term.id),
            true => Err(Error::Expired),
            false => Err(Error::Foreign),
        }
    }

    pub(super) fn own_sort(&self, sort: Sort) -> Result<SortId, Error> {
        match sort.stamp.is_none_or(|stamp| stamp.solver == self.id) {
            true if self.sort_handle(sort.id) == sort => Ok(sort.id),
            true => Err(Error::Expired),
            false => Err(Error::Foreign),
        }
    }

    pub(super) fn own_terms(&self, terms: &[Term]) -> Result<Vec<TermId>, Error> {
        terms.iter().map(|&term| self.own_term(term)).collect()
    }

    pub(super) fn own_sorts(&self, sorts: &[Sort]) -> Result<Vec<SortId>, Error> {
        sorts.iter().map(|&sort| self.own_sort(sort)).collect()
    }

    pub(super) fn own_term_of_sort(&self, term: Term, sort: SortId) -> Result<TermId, Error> {
        let id = self.own_term(term)?;
        match self.session.terms.sort(id) {
            found if found == sort => Ok(id),
            found => Err(Error::WrongSort {
                expected: self.session.terms.sort_text(sort),
                found: self.session.terms.sort_text(found),
            }),
        }
    }
}
