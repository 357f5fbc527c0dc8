//! Shortest paths between all pairs of nodes, kept up to date as edges come and go. It knows no terms.
//!
//! An edge `from → to` of length `c` means `to - from ≤ c`. There is never a negative cycle. Each
//! change of a cell is logged with the edge that caused it and a link to the change before, which
//! serves both to backtrack and to recover the path that a cell stood for at an earlier time.

/// The most nodes; a path has fewer edges than this.
pub const MAX_NODES: usize = 1 << 10;
/// The greatest magnitude of an edge's length, so that no sum of two paths overflows.
pub const MAX_LENGTH: i64 = 1 << 48;

const UNREACHABLE: i64 = 1 << 61;
const NO_CHANGE: u32 = u32::MAX;

struct Edge {
    from: u32,
    to: u32,
    tag: u32,
    first_change: u32,
}

/// A cell whose distance an edge shortened.
pub struct Change {
    /// The distance before; a huge number if there was no path.
    pub old: i64,
    /// See [`Distances::cell`].
    pub cell: u32,
    edge: u32,
    earlier: u32,
}

/// The matrix of distances.
pub struct Distances {
    nodes: usize,
    lengths: Vec<i64>,
    /// For each cell, its last entry in `changes`.
    latest: Vec<u32>,
    edges: Vec<Edge>,
    changes: Vec<Change>,
    targets: Vec<(usize, i64)>,
}

impl Distances {
    /// A graph without edges, on at most [`MAX_NODES`] nodes.
    pub fn new(nodes: usize) -> Self {
        debug_assert!(nodes <= MAX_NODES);
        let mut lengths = vec![UNREACHABLE; nodes * nodes];
        lengths.iter_mut().step_by(nodes + 1).for_each(|length| *length = 0);
        let latest = vec![NO_CHANGE; nodes * nodes];
        Self { nodes, lengths, latest, edges: Vec::new(), changes: Vec::new(), targets: Vec::new() }
    }

    /// The index of the pair.
    #[inline]
    pub fn cell(&self, from: u32, to: u32) -> u32 {
        from * self.nodes as u32 + to
    }

    /// The distance in a cell; a huge number if there is no path.
    #[inline]
    pub fn length(&self, cell: u32) -> i64 {
        self.lengths[cell as usize]
    }

    /// How many edges have been kept. One that shortens nothing is not.
    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    /// Every change still in force, oldest first.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// Adds an edge, unless it would close a negative cycle, and says whether it is consistent.
    pub fn add_edge(&mut self, from: u32, to: u32, length: i64, tag: u32) -> bool {
        debug_assert!(length.abs() <= MAX_LENGTH);
        if self.length(self.cell(from, to)) <= length {
            return true;
        }
        if self.length(self.cell(to, from)) + length < 0 {
            return false;
        }
        let edge = self.edges.len() as u32;
        self.edges.push(Edge { from, to, tag, first_change: self.changes.len() as u32 });
        let (nodes, from, to) = (self.nodes, from as usize, to as usize);
        // A pair can gain only if its end gains from `from`, and its start gains towards `to`.
        self.targets.clear();
        let rows = self.lengths[from * nodes..][..nodes].iter().zip(&self.lengths[to * nodes..]);
        for (target, (&direct, &onward)) in rows.enumerate() {
            if length + onward < direct && onward != UNREACHABLE {
                self.targets.push((target, length + onward));
            }
        }
        for start in (0..nodes * nodes).step_by(nodes) {
            let row = &mut self.lengths[start..start + nodes];
            let approach = row[from];
            if approach == UNREACHABLE || approach + length >= row[to] {
                continue;
            }
            for &(target, rest) in &self.targets {
                if approach + rest < row[target] {
                    let old = std::mem::replace(&mut row[target], approach + rest);
                    let cell = start + target;
                    let earlier =
                        std::mem::replace(&mut self.latest[cell], self.changes.len() as u32);
                    self.changes.push(Change { old, cell: cell as u32, edge, earlier });
                }
            }
        }
        true
    }

    /// Removes all but the first `count` edges.
    pub fn backtrack(&mut self, count: usize) {
        let Some(first) = self.edges.get(count).map(|edge| edge.first_change as usize) else {
            return;
        };
        for change in self.changes.drain(first..).rev() {
            self.lengths[change.cell as usize] = change.old;
            self.latest[change.cell as usize] = change.earlier;
        }
        self.edges.truncate(count);
    }

    /// Reports the tags on a shortest path for `cell` among the first `edges` edges.
    pub fn path(&self, cell: u32, edges: usize, mut report: impl FnMut(u32)) {
        let mut stack = vec![(cell, edges as u32)];
        while let Some((cell, edges)) = stack.pop() {
            let change = |index: u32| self.changes.get(index as usize);
            let mut history =
                std::iter::successors(change(self.latest[cell as usize]), |c| change(c.earlier));
            let Some(change) = history.find(|change| change.edge < edges) else { continue };
            let (edge, nodes) = (&self.edges[change.edge as usize], self.nodes as u32);
            report(edge.tag);
            stack.push((self.cell(cell / nodes, edge.from), change.edge));
            stack.push((self.cell(edge.to, cell % nodes), change.edge));
        }
    }
}
