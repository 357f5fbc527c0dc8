//! The registry that every component reports its counters to.

use std::collections::BTreeMap;

/// Counters by name, such as `sat.conflicts`.
#[derive(Clone, Debug, Default)]
pub struct Statistics(BTreeMap<&'static str, u64>);

impl Statistics {
    /// Adds to a counter. Counters that stay at zero are not listed.
    pub fn add(&mut self, name: &'static str, count: u64) {
        if count > 0 {
            *self.0.entry(name).or_default() += count;
        }
    }

    /// The value of a counter.
    pub fn get(&self, name: &str) -> u64 {
        self.0.get(name).copied().unwrap_or(0)
    }

    /// All counters, in the order of their names.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, u64)> + '_ {
        self.0.iter().map(|(&name, &count)| (name, count))
    }
}
