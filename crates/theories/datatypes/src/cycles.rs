//! Rejects values that would contain themselves.
//!
//! Classes are the nodes of a graph, with an edge from a class to each argument of its constructor.
//! A depth-first search finds the cycles; each becomes a lemma.

use bough_theory::{EGraph, Node};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    New,
    /// At this depth of the current path.
    OnPath(u32),
    Done,
}

/// The equalities along up to `limit` cycles that can be reached from `starts`.
pub fn find_cycles(egraph: &EGraph, starts: &[Node], limit: usize) -> Vec<Vec<(Node, Node)>> {
    let mut visits = vec![Visit::New; egraph.node_count()];
    let mut cycles = Vec::new();
    // Each step is a constructor application and how many of its arguments have been followed.
    let mut path: Vec<(Node, usize)> = Vec::new();
    for start in starts.iter().filter_map(|&start| egraph.label(start)) {
        if visits[start.index()] == Visit::New {
            visits[start.index()] = Visit::OnPath(0);
            path.push((start, 0));
        }
        while let Some((label, followed)) = path.last_mut() {
            let Some(&arg) = egraph.args(*label).get(*followed) else {
                visits[label.index()] = Visit::Done;
                path.pop();
                continue;
            };
            *followed += 1;
            let Some(next) = egraph.label(arg) else { continue };
            match visits[next.index()] {
                Visit::Done => {}
                Visit::New => {
                    visits[next.index()] = Visit::OnPath(path.len() as u32);
                    path.push((next, 0));
                }
                Visit::OnPath(depth) => {
                    let taken = path[depth as usize..]
                        .iter()
                        .map(|&(label, followed)| egraph.args(label)[followed - 1]);
                    cycles.push(taken.map(|arg| (arg, egraph.root(arg))).collect());
                    if cycles.len() == limit {
                        return cycles;
                    }
                }
            }
        }
    }
    cycles
}
