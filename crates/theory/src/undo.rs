//! A log of changes that a theory takes back when the search backtracks.

/// Entries with the level at which they were made. Levels never fall from one entry to the next.
#[derive(Clone, Debug)]
pub struct UndoLog<T>(Vec<(u32, T)>);

impl<T> Default for UndoLog<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> UndoLog<T> {
    /// Records a change made at [`Context::level`](crate::Context::level).
    #[inline]
    pub fn push(&mut self, level: u32, entry: T) {
        debug_assert!(self.0.last().is_none_or(|last| last.0 <= level));
        self.0.push((level, entry));
    }

    /// Removes the latest entry if it was made above `level`.
    #[inline]
    pub fn pop_above(&mut self, level: u32) -> Option<T> {
        self.0.pop_if(|last| last.0 > level).map(|last| last.1)
    }

    /// The entries, oldest first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &T> {
        self.0.iter().map(|entry| &entry.1)
    }
}
