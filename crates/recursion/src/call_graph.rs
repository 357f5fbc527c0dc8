//! The call graph of the definitions, and its strongly connected components.

use std::hash::Hash;

use bough_term::{FunctionId, TermId, Terms};
use petgraph::{Graph, algo::kosaraju_scc, graph::NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

/// The calls in these terms, inner ones first. One under a binder may have that binder's variables.
pub fn calls_in(terms: &Terms, roots: &[TermId]) -> Vec<TermId> {
    let mut parts = terms.subterms(roots, |part| terms.has_call(part));
    parts.retain(|&part| terms.callee(part).is_some());
    parts
}

/// The calls that a body makes to the functions in `group`, inner ones first.
pub fn recursive_calls(terms: &Terms, body: TermId, group: &[FunctionId]) -> Vec<TermId> {
    let mut calls = calls_in(terms, &[body]);
    calls.retain(|&call| terms.callee(call).is_some_and(|callee| group.contains(&callee)));
    calls
}

/// The calls in these terms that mean the same outside them, since they have no bound variable.
pub fn free_calls_in(terms: &Terms, roots: &[TermId]) -> Vec<TermId> {
    let mut calls = calls_in(terms, roots);
    if roots.iter().any(|&root| terms.has_binder(root)) {
        let outside: FxHashSet<TermId> =
            terms.subterms(roots, |part| !terms.op(part).is_binder()).into_iter().collect();
        calls.retain(|call| outside.contains(call) || !terms.has_variable(*call));
    }
    calls
}

/// The functions that `roots` call, directly or not, in order of discovery.
pub fn reachable(terms: &Terms, roots: &[TermId]) -> Vec<FunctionId> {
    let mut found = Vec::new();
    let mut seen = FxHashSet::default();
    let mut bodies = roots.to_vec();
    while let Some(body) = bodies.pop() {
        for callee in calls_in(terms, &[body]).into_iter().filter_map(|call| terms.callee(call)) {
            if seen.insert(callee) {
                found.push(callee);
                bodies.extend(terms.definition(callee).map(|definition| definition.body));
            }
        }
    }
    found
}

/// The strongly connected components of the graph that `successors` spans from `roots`, in linear time.
/// Each is sorted, and comes after those that it has an edge to. A node on no cycle is a component too.
pub fn components<N: Copy + Ord + Hash>(
    roots: &[N],
    mut successors: impl FnMut(N) -> Vec<N>,
) -> Vec<Vec<N>> {
    let (mut graph, mut indices) = (Graph::<N, ()>::new(), FxHashMap::default());
    for &root in roots {
        indices.entry(root).or_insert_with(|| graph.add_node(root));
    }
    let mut next = 0;
    while let Some(&node) = graph.node_weight(NodeIndex::new(next)) {
        for successor in successors(node) {
            let target = *indices.entry(successor).or_insert_with(|| graph.add_node(successor));
            graph.add_edge(NodeIndex::new(next), target, ());
        }
        next += 1;
    }
    let nodes = |component: Vec<NodeIndex>| component.into_iter().map(|at| graph[at]).collect();
    let mut components: Vec<Vec<N>> = kosaraju_scc(&graph).into_iter().map(nodes).collect();
    components.iter_mut().for_each(|component| component.sort_unstable());
    components
}

/// The functions that call `function` and are called by it, in order of declaration. There are none
/// if it does not recurse.
pub fn group_of(terms: &Terms, function: FunctionId) -> Vec<FunctionId> {
    let callees = |caller: FunctionId| -> Vec<FunctionId> {
        let body = terms.definition(caller).map(|definition| definition.body);
        calls_in(terms, body.as_slice()).iter().filter_map(|&call| terms.callee(call)).collect()
    };
    // The root reaches every other component, so its own comes last.
    let group = components(&[function], callees).pop().unwrap_or_default();
    if group.len() > 1 || callees(function).contains(&function) { group } else { Vec::new() }
}
