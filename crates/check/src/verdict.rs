//! What a check finds, and how `bough-check` words it.

use std::collections::BTreeMap;
use std::fmt;

/// What an accepted proof shows.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The checks that it refutes. The script's first `check-sat` is 1.
    pub queries: Vec<u64>,
    /// How many steps it has.
    pub steps: u64,
    /// How many steps it states without a proof, by the name of the solver's rule.
    pub trusted: BTreeMap<String, u64>,
}

/// Why a proof is rejected.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Invalid {
    /// The step or other line at fault, such as `step c12`.
    pub place: String,
    /// What is wrong with it.
    pub reason: String,
}

impl Invalid {
    pub(crate) fn new(place: impl Into<String>, reason: impl Into<String>) -> Self {
        Self { place: place.into(), reason: reason.into() }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.trusted.values().sum() {
            0_u64 => writeln!(f, "valid")?,
            count => writeln!(f, "valid with {count} trusted steps")?,
        }
        for (rule, count) in &self.trusted {
            writeln!(f, "  {rule}: {count}")?;
        }
        let queries: Vec<String> = self.queries.iter().map(u64::to_string).collect();
        write!(f, "refuted checks: {}", queries.join(" "))
    }
}

impl fmt::Display for Invalid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "invalid: {}: {}", self.place, self.reason)
    }
}

impl std::error::Error for Invalid {}
