//! The e-graph as a search uses it: merge, close under congruence, explain, backtrack.

use bough_euf::{EGraph, Node};
use bough_sat::{Lit, Var};
use bough_term::{FunctionKind, SortKind, TermId, Terms};
use criterion::Criterion;

/// An e-graph with a chain of equations between its constants, none of them assigned.
struct Workload {
    graph: EGraph,
    equations: Vec<(Node, Lit)>,
    /// Nodes that the equations make equal.
    goal: (Node, Node),
}

/// `constants` towers of `height` applications of a binary function, each to the term below it and
/// to a random constant. Equating the constants collapses the towers level by level.
fn towers(constants: usize, height: usize) -> Workload {
    let (mut terms, mut random) = (Terms::new(), fastrand::Rng::with_seed(1));
    let kind = SortKind::Declared(terms.declare_sort("U"));
    let sort = terms.mk_sort(kind, &[]);
    let function = terms.declare_function("f", &[sort, sort], sort, FunctionKind::Declared);
    let mut graph = EGraph::new(&terms);
    let bases: Vec<TermId> = (0..constants).map(|_| terms.fresh_constant("c", sort)).collect();
    let bases: Vec<Node> =
        bases.into_iter().map(|term| graph.add(&terms, term, &[], None)).collect();
    let mut tops = bases.clone();
    for index in (0..height).flat_map(|_| 0..constants) {
        let args = [tops[index], bases[random.usize(..constants)]];
        let term = terms.apply(function, &args.map(|node| graph.term(node)));
        tops[index] = graph.add(&terms, term, &args, None);
    }
    let equations = bases.windows(2).enumerate().map(|(index, sides)| {
        let (term, literal) = (
            terms.eq(graph.term(sides[0]), graph.term(sides[1])),
            Var::from_index(index).positive(),
        );
        (graph.add(&terms, term, sides, Some(literal)), literal)
    });
    let mut equations: Vec<(Node, Lit)> = equations.collect();
    random.shuffle(&mut equations);
    assert!(graph.propagate(&mut Vec::new()));
    Workload { graph, equations, goal: (tops[0], tops[constants - 1]) }
}

/// The length of the goal's explanation.
fn round(Workload { graph, equations, goal }: &mut Workload) -> usize {
    let (mut events, mut premises) = (Vec::new(), Vec::new());
    for (level, &(node, literal)) in (1..).zip(&*equations) {
        graph.enter_level(level);
        graph.assign(node, literal);
        events.clear();
        assert!(graph.propagate(&mut events));
    }
    graph.explain(&[*goal], &mut premises);
    graph.backtrack(0);
    premises.len()
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for (name, mut workload) in [("egraph/wide", towers(2000, 5)), ("egraph/deep", towers(20, 500))]
    {
        criterion.bench_function(name, |bencher| bencher.iter(|| round(&mut workload)));
    }
    criterion.final_summary();
}
