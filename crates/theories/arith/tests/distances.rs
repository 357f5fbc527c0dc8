//! The incremental matrix against Floyd and Warshall's algorithm run from scratch.

use bough_arith::distances::Distances;
use fastrand::Rng;

const NODES: usize = 7;

fn from_scratch(edges: impl Iterator<Item = (u32, u32, i64)>) -> [[Option<i64>; NODES]; NODES] {
    let mut table = std::array::from_fn(|a| std::array::from_fn(|b| (a == b).then_some(0)));
    let shorten =
        |cell: &mut Option<i64>, new: i64| *cell = Some(cell.map_or(new, |old| old.min(new)));
    let at: &mut [[Option<i64>; NODES]; NODES] = &mut table;
    edges.for_each(|(from, to, length)| shorten(&mut at[from as usize][to as usize], length));
    for step in 0..NODES.pow(3) {
        let (via, from, to) = (step / NODES / NODES, step / NODES % NODES, step % NODES);
        if let Some((first, second)) = at[from][via].zip(at[via][to]) {
            shorten(&mut at[from][to], first + second);
        }
    }
    table
}

#[test]
fn distances_and_their_past_paths_are_shortest() {
    for seed in 0..200 {
        let (mut rng, mut matrix) = (Rng::with_seed(seed), Distances::new(NODES));
        // Each edge, with how many the matrix had kept before it.
        let mut edges: Vec<((u32, u32, i64), usize)> = Vec::new();
        for _ in 0..60 {
            let edge = (rng.u32(..NODES as u32), rng.u32(..NODES as u32), rng.i64(-4..12));
            let table = from_scratch(edges.iter().map(|edge| edge.0).chain([edge]));
            let consistent = (0..NODES).all(|node| table[node][node] == Some(0));
            let kept = matrix.edge_count();
            assert_eq!(matrix.add_edge(edge.0, edge.1, edge.2, edges.len() as u32), consistent);
            edges.extend(consistent.then_some((edge, kept)));
            if edges.is_empty() {
                continue;
            }
            let time = rng.usize(..edges.len());
            let past = from_scratch(edges[..time].iter().map(|edge| edge.0));
            let (from, to) = (rng.usize(..NODES), rng.usize(..NODES));
            let (cell, mut path) = (matrix.cell(from as u32, to as u32), Vec::new());
            matrix.path(cell, edges[time].1, |tag| path.push(edges[..time][tag as usize].0));
            assert_eq!(from_scratch(path.into_iter())[from][to], past[from][to]);
            if rng.u32(..12) == 0 {
                matrix.backtrack(edges[time].1);
                edges.truncate(time);
                assert!(past[from][to].is_none_or(|length| length == matrix.length(cell)));
            }
        }
    }
}
