//! Enumerative instantiation: proposes instances from the terms at hand, for the claims that patterns do not
//! reach (Reynolds, Barbosa and Fontaine, TACAS 2018).
//!
//! Tuples come in order of their oldest-generation member, so none starves.

use bough_term::{SortId, tuples_by_rank};
use bough_theory::{Context, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::axiom::Axiom;
use crate::matching::{Binding, Bindings};

/// One relevant node of each class, by sort, youngest generation first.
pub(crate) struct Pool(FxHashMap<SortId, Vec<Node>>);

impl Pool {
    pub(crate) fn new(cx: &Context, generation: impl Fn(Node) -> u32) -> Self {
        let egraph = cx.egraph();
        let _ = cx.terms.meter().spend(2 * egraph.node_count() as u64);
        let mut nodes: Vec<Node> = egraph.nodes().skip(2).collect();
        nodes.retain(|&node| {
            let term = egraph.term(node);
            cx.is_relevant(term)
                && cx.terms.sort(term) != SortId::BOOL
                && !cx.terms.has_auxiliary(term)
        });
        nodes.sort_by_cached_key(|&node| generation(node));
        let (mut seen, mut pool) = (FxHashSet::default(), FxHashMap::<_, Vec<_>>::default());
        for node in [Node::TRUE, Node::FALSE].into_iter().chain(nodes) {
            if seen.insert(egraph.root(node)) {
                pool.entry(cx.terms.sort(egraph.term(node))).or_default().push(node);
            }
        }
        Self(pool)
    }

    /// The tuples for an axiom's variables, by their greatest position in the pool.
    pub(crate) fn tuples(
        &self,
        cx: &Context,
        axiom: &Axiom,
    ) -> impl Iterator<Item = Bindings> + use<'_> {
        let domain =
            |&variable: &_| self.0.get(&cx.terms.sort(variable)).map_or(&[][..], Vec::as_slice);
        let domains: Vec<&[Node]> = axiom.variables.iter().map(domain).collect();
        tuples_by_rank(domains.iter().map(|domain| domain.len()).collect()).map(move |ranks| {
            let bind = |(domain, at): (&&[Node], usize)| Binding { node: domain[at], offset: None };
            domains.iter().zip(ranks).map(bind).collect()
        })
    }
}
