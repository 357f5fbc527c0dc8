//! The congruence table: a chained hash table whose entries leave in reverse order.
//!
//! An entry is not removed when its node's arguments get new roots. It goes stale, which is harmless
//! because candidates are compared under the current roots, and is right again after backtracking.

use crate::Node;

const END: u32 = u32::MAX;

struct Entry {
    hash: u32,
    node: Node,
    next: u32,
}

pub(crate) struct Table {
    buckets: Vec<u32>,
    entries: Vec<Entry>,
}

impl Default for Table {
    fn default() -> Self {
        Self { buckets: vec![END; 64], entries: Vec::new() }
    }
}

impl Table {
    #[inline]
    fn bucket(&self, hash: u32) -> usize {
        hash as usize & (self.buckets.len() - 1)
    }

    #[inline]
    pub(crate) fn find(&self, hash: u32, mut matches: impl FnMut(Node) -> bool) -> Option<Node> {
        let mut at = self.buckets[self.bucket(hash)];
        while let Some(entry) = self.entries.get(at as usize) {
            if entry.hash == hash && matches(entry.node) {
                return Some(entry.node);
            }
            at = entry.next;
        }
        None
    }

    #[inline]
    pub(crate) fn push(&mut self, hash: u32, node: Node) {
        if 2 * self.entries.len() >= self.buckets.len() {
            self.grow();
        }
        let bucket = self.bucket(hash);
        let next = std::mem::replace(&mut self.buckets[bucket], self.entries.len() as u32);
        self.entries.push(Entry { hash, node, next });
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub(crate) fn truncate(&mut self, len: usize) {
        let mask = self.buckets.len() - 1;
        for entry in self.entries.drain(len..).rev() {
            self.buckets[entry.hash as usize & mask] = entry.next;
        }
    }

    pub(crate) fn check_invariants(&self, node_count: usize) {
        for (at, entry) in self.entries.iter().enumerate() {
            assert!(entry.node.index() < node_count, "the table has no node of a popped scope");
            let next = self.entries[..at].get(entry.next as usize);
            assert!(
                entry.next == END
                    || next.is_some_and(|next| self.bucket(next.hash) == self.bucket(entry.hash)),
                "a chain leads to older entries of its bucket"
            );
        }
    }

    #[cold]
    fn grow(&mut self) {
        self.buckets = vec![END; 2 * self.buckets.len()];
        for at in 0..self.entries.len() {
            let bucket = self.bucket(self.entries[at].hash);
            self.entries[at].next = std::mem::replace(&mut self.buckets[bucket], at as u32);
        }
    }
}
