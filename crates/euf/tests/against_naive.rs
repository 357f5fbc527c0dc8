//! Compares the e-graph with a closure computed from scratch, while nodes come and levels go.

use bough_euf::{EGraph, Node};
use bough_sat::{Lit, Var};
use bough_term::{
    ConstructorId, Field, FunctionId, FunctionKind, Op, SortId, SortKind, TermId, Terms,
};
use fastrand::Rng;

struct World {
    terms: Terms,
    sort: SortId,
    constructors: [ConstructorId; 2],
    function: FunctionId,
    graph: EGraph,
    /// The literals asserted at each level. A formula's variable has the number of its node.
    levels: Vec<Vec<Lit>>,
}

impl World {
    fn new() -> Self {
        let mut terms = Terms::new();
        let datatype = terms.declare_datatype("T", 0);
        let sort = terms.mk_sort(SortKind::Datatype(datatype), &[]);
        let field = Field { name: "side".into(), sort };
        let constructors = [
            terms.add_constructor(datatype, "leaf", vec![]),
            terms.add_constructor(datatype, "fork", vec![field; 2]),
        ];
        terms.finish_datatypes(&[datatype]).unwrap();
        let function = terms.declare_function("f", &[sort, sort], sort, FunctionKind::Declared);
        Self {
            graph: EGraph::new(&terms),
            terms,
            sort,
            constructors,
            function,
            levels: vec![Vec::new()],
        }
    }

    fn nodes_of(&self, sort: SortId) -> Vec<Node> {
        self.graph
            .nodes()
            .skip(2)
            .filter(|&node| self.terms.sort(self.graph.term(node)) == sort)
            .collect()
    }

    fn add_random_node(&mut self, rng: &mut Rng) {
        let pool = self.nodes_of(self.sort);
        let pick = |rng: &mut Rng| self.graph.term(pool[rng.usize(..pool.len())]);
        let [leaf, fork] = self.constructors;
        let term = match if pool.len() < 3 { 0 } else { rng.u8(..12) } {
            0 => self.terms.fresh_constant("c", self.sort),
            1 => self.terms.construct(self.sort, leaf, &[]),
            2 => self.terms.construct(self.sort, fork, &[pick(rng), pick(rng)]),
            3 => self.terms.select(fork, rng.usize(..2), pick(rng)),
            4 => self.terms.test(fork, pick(rng)),
            5 | 6 => self.terms.apply(self.function, &[pick(rng), pick(rng)]),
            _ => self.terms.eq(pick(rng), pick(rng)),
        };
        let node_of = |term: TermId| self.graph.nodes().find(|&node| self.graph.term(node) == term);
        if node_of(term).is_none() {
            let args: Vec<Node> =
                self.terms.args(term).iter().map(|&arg| node_of(arg).unwrap()).collect();
            let lit = (self.terms.sort(term) == SortId::BOOL)
                .then(|| Var::from_index(self.graph.node_count()).positive());
            self.graph.add(&self.terms, term, &args, lit);
        }
    }

    /// The class of each node under these literals, or none if they conflict.
    fn naive(&self, lits: &[Lit]) -> Option<Vec<usize>> {
        let graph = &self.graph;
        let op = |node: Node| self.terms.op(graph.term(node));
        let mut class: Vec<usize> = (0..graph.node_count()).collect();
        let mut equal: Vec<(Node, Node)> = Vec::new();
        equal.extend(lits.iter().map(|lit| {
            (
                graph.node_at(lit.var().index()),
                if lit.is_positive() { Node::TRUE } else { Node::FALSE },
            )
        }));
        loop {
            for (a, b) in equal.drain(..) {
                let (from, to) = (class[a.index()], class[b.index()]);
                class.iter_mut().filter(|c| **c == from).for_each(|c| *c = to);
            }
            let same = |a: Node, b: Node| class[a.index()] == class[b.index()];
            let label = |of: Node| {
                graph
                    .nodes()
                    .find(|&node| same(node, of) && matches!(op(node), Op::Construct(_)))
                    .map(op)
            };
            for (a, b) in graph.nodes().flat_map(|a| graph.nodes().map(move |b| (a, b))) {
                let (xs, ys) = (graph.args(a), graph.args(b));
                let crossed =
                    op(a) == Op::Eq && op(b) == Op::Eq && same(xs[0], ys[1]) && same(xs[1], ys[0]);
                if op(a) == op(b) && (crossed || xs.iter().zip(ys).all(|(&x, &y)| same(x, y))) {
                    equal.push((a, b));
                }
                match (op(a), op(b)) {
                    (Op::True, Op::False) if same(a, b) => return None,
                    (Op::Construct(c), Op::Construct(d)) if same(a, b) && c != d => return None,
                    (Op::Construct(_), Op::Construct(_)) if same(a, b) => {
                        equal.extend(xs.iter().copied().zip(ys.iter().copied()))
                    }
                    (Op::Select(c, field), Op::Construct(d)) if c == d && same(xs[0], b) => {
                        equal.push((a, ys[usize::from(field)]))
                    }
                    (Op::Test(c), Op::Construct(d)) if same(xs[0], b) => {
                        equal.push((a, if c == d { Node::TRUE } else { Node::FALSE }))
                    }
                    (Op::Eq, Op::True) if same(a, b) || same(xs[0], xs[1]) => {
                        equal.extend([(a, b), (xs[0], xs[1])])
                    }
                    (Op::Eq, Op::False)
                        if label(xs[0]).zip(label(xs[1])).is_some_and(|(c, d)| c != d) =>
                    {
                        equal.push((a, b))
                    }
                    _ => {}
                }
            }
            equal.retain(|&(a, b)| !same(a, b));
            if equal.is_empty() {
                return Some(class);
            }
        }
    }

    /// Propagates and compares. Says whether there was a conflict.
    fn compare(&mut self, rng: &mut Rng) -> bool {
        let asserted = self.levels.concat();
        let mut premises = Vec::new();
        if !self.graph.propagate(&mut Vec::new()) {
            self.graph.explain_conflict(&mut premises);
            assert!(
                premises.iter().all(|lit| asserted.contains(lit))
                    && self.naive(&premises).is_none()
            );
            return true;
        }
        let class = self.naive(&asserted).expect("a conflict was missed");
        for (a, b) in self
            .graph
            .nodes()
            .flat_map(|a| self.graph.nodes().map(move |b| (a, b)))
            .collect::<Vec<_>>()
        {
            assert_eq!(self.graph.are_equal(a, b), class[a.index()] == class[b.index()]);
            if a < b && self.graph.are_equal(a, b) && rng.u8(..30) == 0 {
                premises.clear();
                self.graph.explain(&[(a, b)], &mut premises);
                assert!(premises.iter().all(|lit| asserted.contains(lit)));
                assert!(
                    self.naive(&premises).is_some_and(|class| class[a.index()] == class[b.index()])
                );
            }
        }
        false
    }
}

#[test]
fn closure_and_explanations_agree() {
    let mut conflicts = 0;
    for seed in 0..150 {
        let (mut rng, mut world) = (Rng::with_seed(seed), World::new());
        for _ in 0..30 {
            world.add_random_node(&mut rng);
            let mut conflict = world.compare(&mut rng);
            if let Some(atom) = rng.choice(world.nodes_of(SortId::BOOL)).filter(|_| !conflict) {
                let lit = Var::from_index(atom.index()).with_value(rng.u8(..3) > 0);
                world.graph.enter_level(world.levels.len() as u32);
                world.levels.push(vec![lit]);
                world.graph.assign(atom, lit);
                conflict = world.compare(&mut rng);
            }
            conflicts += u32::from(conflict);
            while conflict || world.levels.len() > 1 && rng.u8(..8) == 0 {
                world.levels.truncate(rng.usize(1..world.levels.len()));
                world.graph.backtrack(world.levels.len() as u32 - 1);
                conflict = world.compare(&mut rng);
            }
        }
    }
    assert!(conflicts > 100);
}
