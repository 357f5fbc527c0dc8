//! Difference logic: complete propagation for small problems whose atoms mostly bound a variable or a
//! difference.
//!
//! The bounds on the trail are copied to a matrix of shortest paths, which finds every conflict and
//! every implied atom, so the simplex need only run at the final check. The matrix is redundant: a
//! bound that it cannot take is skipped, and the simplex then checks partial assignments again. If
//! the simplex goes on finding a good part of the conflicts, the matrix is no longer fed.
//!
//! Node 0 stands for the number 0. A length is a bound's value times `scale` and `UNIT`, plus
//! its infinitesimal.

use bough_num::{DeltaRational, Rational};
use bough_theory::{Context, Lit, Rule};

use super::atoms::{Atoms, successor};
use super::propagate::{Implication, Propagator};
use super::reasons::literal_of;
use crate::distances::{Distances, MAX_LENGTH, MAX_NODES};
use crate::simplex::{Side, Simplex, Var};

/// More than the infinitesimals on any cycle add up to.
const UNIT: i64 = 4 * MAX_NODES as i64;
/// With fewer atoms a node, the matrix costs more than it finds.
const MIN_DENSITY: usize = 4;
/// Past this many changes the log would take too much memory, and new bounds are skipped.
const MAX_CHANGES: usize = 1 << 22;

/// How many conflicts the simplex may find before the matrix is judged.
const TRIAL_CONFLICTS: u64 = 20;

pub(super) struct Differences {
    /// The conflicts of the simplex and of the whole search when this was made.
    conflicts_before: (u64, u64),
    retired: bool,
    distances: Distances,
    /// For each variable of the simplex, the edge that its upper bound is.
    ends: Vec<Option<(u32, u32)>>,
    /// A common denominator of the bounds.
    scale: Rational,
    /// The entries of cell `c` are `entries[starts[c]..starts[c + 1]]`, in increasing order.
    starts: Vec<u32>,
    /// A literal, with the greatest distance that implies it.
    entries: Vec<(i64, Lit)>,
    /// For each bound that has been read, how many edges there were before it.
    edges_before: Vec<u32>,
    /// The place on the trail of the first bound that was skipped.
    first_skipped: Option<usize>,
}

/// The length of the edge for a bound on this side.
fn length_of(side: Side, value: &DeltaRational, scale: &Rational) -> Option<i64> {
    let length =
        (&value.real * scale).to_i64()?.checked_mul(UNIT)?.checked_add(value.delta.to_i64()?)?;
    (length.unsigned_abs() <= MAX_LENGTH as u64)
        .then(|| if side == Side::Upper { length } else { -length })
}

impl Differences {
    /// The empty matrix, if the problem suits one.
    pub(super) fn new(
        simplex: &Simplex,
        atoms: &Atoms,
        conflicts_before: (u64, u64),
    ) -> Option<Self> {
        let mut nodes = 1;
        let mut ends: Vec<Option<(u32, u32)>> = Vec::new();
        for var in simplex.vars() {
            ends.push(match simplex.definition(var) {
                [] => {
                    nodes += 1;
                    Some((0, nodes - 1))
                }
                [(x, one), (y, minus_one)] if one.is_one() && *minus_one == Rational::MINUS_ONE => {
                    ends[y.index()].zip(ends[x.index()]).map(|(from, to)| (from.1, to.1))
                }
                _ => None,
            });
        }
        let nodes = nodes as usize;
        let sorted = |var| atoms.on(var).into_iter().flat_map(|tests| &tests.at_most);
        let edges = || simplex.vars().zip(&ends).filter_map(|(var, ends)| Some((var, (*ends)?)));
        let covered: usize = edges().map(|(var, _)| sorted(var).count()).sum();
        let all: usize = simplex.vars().map(|var| sorted(var).count()).sum();
        if nodes > MAX_NODES || covered < MIN_DENSITY * nodes || 4 * covered < 3 * all {
            return None;
        }
        let mut values = edges().flat_map(|(var, _)| sorted(var));
        let scale = values.try_fold(Rational::ONE, |scale, (value, _)| {
            Some(scale.lcm(&value.real.denominator())).filter(Rational::is_small)
        })?;
        let distances = Distances::new(nodes);
        let mut entries = Vec::new();
        for (var, (from, to)) in edges() {
            for (value, lit) in sorted(var) {
                let above = successor(value, simplex.is_integer(var));
                let upper = length_of(Side::Upper, value, &scale)?;
                let lower = length_of(Side::Lower, &above, &scale)?;
                entries.push((distances.cell(from, to), upper, *lit));
                entries.push((distances.cell(to, from), lower, !*lit));
            }
        }
        entries.sort_unstable();
        let mut starts = vec![0; nodes * nodes + 1];
        entries.iter().for_each(|entry| starts[entry.0 as usize + 1] += 1);
        (1..starts.len()).for_each(|cell| starts[cell] += starts[cell - 1]);
        let entries = entries.into_iter().map(|(_, length, lit)| (length, lit)).collect();
        Some(Self {
            conflicts_before,
            retired: false,
            distances,
            ends,
            scale,
            starts,
            entries,
            edges_before: Vec::new(),
            first_skipped: None,
        })
    }

    /// Whether the matrix is still worth feeding, given the counts of conflicts now.
    pub(super) fn pays_off(&mut self, (simplex, all): (u64, u64)) -> bool {
        let missed = simplex - self.conflicts_before.0;
        self.retired |= missed > TRIAL_CONFLICTS && 6 * missed > all - self.conflicts_before.1;
        !self.retired
    }

    /// Whether every bound that has been read is in the matrix.
    pub(super) fn is_complete(&self) -> bool {
        self.first_skipped.is_none()
    }

    /// Reads the new bounds, and raises the conflict or implies the atoms that follow from them.
    pub(super) fn propagate(
        &mut self,
        cx: &mut Context,
        simplex: &Simplex,
        propagator: &mut Propagator,
    ) {
        while let Some(bound) = simplex.trail().get(self.edges_before.len())
            && !cx.in_conflict()
        {
            let (edges, seen) = (self.distances.edge_count(), self.distances.changes().len());
            self.edges_before.push(edges as u32);
            let ends = self.ends_of(bound.var, bound.side);
            let length = length_of(bound.side, &bound.value, &self.scale);
            let (Some((from, to)), Some(length), ..MAX_CHANGES) = (ends, length, seen) else {
                self.first_skipped.get_or_insert(self.edges_before.len() - 1);
                continue;
            };
            if !self.distances.add_edge(from, to, length, bound.tag) {
                self.edges_before.pop();
                let mut cycle = vec![literal_of(bound.tag)];
                self.explain(self.distances.cell(to, from), edges as u32, &mut cycle);
                return cx.conflict(Rule::ArithCycle, &cycle);
            }
            let changes = &self.distances.changes()[seen..];
            // The engine polls the meter when this returns.
            let _ = cx.terms.meter().spend(1 + changes.len() as u64);
            for change in changes {
                let cell = change.cell as usize;
                let entries =
                    &self.entries[self.starts[cell] as usize..self.starts[cell + 1] as usize];
                let length = self.distances.length(change.cell);
                if let Some(&(limit, lit)) = entries.iter().find(|entry| entry.0 >= length)
                    && limit < change.old
                {
                    let why = Implication::Path { cell: change.cell, edges: edges as u32 + 1 };
                    propagator.imply(cx, lit, why);
                }
            }
        }
    }

    fn ends_of(&self, var: Var, side: Side) -> Option<(u32, u32)> {
        let (from, to) = (*self.ends.get(var.index())?)?;
        Some(if side == Side::Upper { (from, to) } else { (to, from) })
    }

    pub(super) fn explain(&self, cell: u32, edges: u32, premises: &mut Vec<Lit>) {
        self.distances.path(cell, edges as usize, |tag| premises.push(literal_of(tag)));
    }

    pub(super) fn backtrack(&mut self, bounds: usize) {
        if let Some(&edges) = self.edges_before.get(bounds) {
            self.distances.backtrack(edges as usize);
            self.edges_before.truncate(bounds);
            self.first_skipped.take_if(|first| *first >= bounds);
        }
    }
}
