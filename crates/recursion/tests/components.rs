//! Strongly connected components of a small graph.

#[test]
fn components_come_after_those_that_they_reach() {
    let edges = [(0, 1), (1, 2), (2, 1), (2, 3), (3, 3), (4, 0)];
    let successors = |node| edges.iter().filter(|edge| edge.0 == node).map(|edge| edge.1).collect();
    assert_eq!(bough_recursion::components(&[0], successors), [vec![3], vec![1, 2], vec![0]]);
}
