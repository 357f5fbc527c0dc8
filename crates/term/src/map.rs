//! A map from terms that indexes by handle instead of hashing.
//!
//! Terms made together are mostly used together, so neighbours share a cache line, and growing moves no
//! entry to a new place. Room is taken a page at a time, so a few keys in a large store cost little.

use crate::{TermId, Terms};

const PAGE: usize = 64;
const ABSENT: u32 = u32::MAX;

/// A value for some of the terms. It suits long-lived maps that hold a good part of a store.
#[derive(Clone)]
pub struct TermMap<V> {
    /// For each run of [`PAGE`] handles, where its cells start.
    pages: Vec<u32>,
    cells: Vec<Option<V>>,
}

impl<V> Default for TermMap<V> {
    fn default() -> Self {
        Self { pages: Vec::new(), cells: Vec::new() }
    }
}

impl<V: Copy> TermMap<V> {
    /// The place of a term's cell, which is out of range if its page is absent.
    #[inline]
    fn place(&self, term: TermId) -> usize {
        let start = self.pages.get(term.index() / PAGE).copied().unwrap_or(ABSENT);
        (start as usize).saturating_add(term.index() % PAGE)
    }

    /// The value of a term.
    #[inline]
    pub fn get(&self, term: TermId) -> Option<V> {
        *self.cells.get(self.place(term))?
    }

    /// The value of a term, to change.
    #[inline]
    pub fn get_mut(&mut self, term: TermId) -> Option<&mut V> {
        let place = self.place(term);
        self.cells.get_mut(place)?.as_mut()
    }

    /// Whether a term has a value.
    #[inline]
    pub fn contains(&self, term: TermId) -> bool {
        self.get(term).is_some()
    }

    /// Gives a term a value, and returns the one that it had.
    #[inline]
    pub fn insert(&mut self, term: TermId, value: V) -> Option<V> {
        if self.place(term) >= self.cells.len() {
            self.add_page(term.index() / PAGE);
        }
        let place = self.place(term);
        self.cells[place].replace(value)
    }

    /// Takes a term's value away.
    pub fn remove(&mut self, term: TermId) -> Option<V> {
        let place = self.place(term);
        self.cells.get_mut(place)?.take()
    }

    /// The terms that have a value, oldest first, each with it.
    pub fn iter(&self, terms: &Terms) -> impl Iterator<Item = (TermId, V)> {
        let present = self.pages.iter().enumerate().filter(|&(_, &start)| start != ABSENT);
        present.flat_map(|(page, &start)| {
            let cells = self.cells[start as usize..][..PAGE].iter().zip(page * PAGE..);
            cells.filter_map(|(&cell, index)| cell.map(|value| (terms.term_at(index), value)))
        })
    }

    /// Takes all values away.
    pub fn clear(&mut self) {
        self.pages.clear();
        self.cells.clear();
    }

    #[cold]
    fn add_page(&mut self, page: usize) {
        if self.pages.len() <= page {
            self.pages.resize(page + 1, ABSENT);
        }
        self.pages[page] = TermId::at(self.cells.len()).0;
        self.cells.resize(self.cells.len() + PAGE, None);
    }
}

impl<V: Copy> Extend<(TermId, V)> for TermMap<V> {
    fn extend<I: IntoIterator<Item = (TermId, V)>>(&mut self, entries: I) {
        for (term, value) in entries {
            self.insert(term, value);
        }
    }
}

#[test]
fn agrees_with_a_hash_map() {
    let mut terms = Terms::new();
    (0..90_000).for_each(|number| {
        terms.int(number);
    });
    let (mut ours, mut theirs) = (TermMap::default(), rustc_hash::FxHashMap::default());
    for step in 0..20_000_usize {
        let term = TermId::at(step * step % 1009 * (1 + step % 3 * 40));
        match step % 5 {
            _ if step % 7001 == 0 => {
                ours.clear();
                theirs.clear();
            }
            0 | 1 => assert_eq!(ours.insert(term, step), theirs.insert(term, step)),
            2 => assert_eq!(ours.remove(term), theirs.remove(&term)),
            _ => assert_eq!(ours.get(term), theirs.get(&term).copied()),
        }
    }
    let mut entries: Vec<_> = theirs.into_iter().collect();
    entries.sort_unstable();
    assert_eq!(ours.iter(&terms).collect::<Vec<_>>(), entries);
}
