//! The lemmas.
//!
//! A clash is first refuted by one clause over its whole path, which needs no new select. There can be
//! exponentially many paths, so a store that keeps being crossed at one index gets the read-over-write
//! axiom instead, whose selects let the search learn about parts of paths.

use bough_lang_arrays::{ArrayTerms, Operator, map};
use bough_term::{SortId, TermId, TermList};
use bough_theory::{Context, Lemma, Node, Premise, Rule, ScopedSet, scoped};
use rustc_hash::FxHashMap;

use crate::graph::{Edge, Graph, Group, Read};
use crate::propagation::Clash;
use crate::unnamed::{Unnamed, is_always_infinite};

/// The number of path lemmas that may cross a store at one index before it gets its axiom.
const CROSSINGS_BEFORE_AXIOM: u32 = 4;
/// An index whose reads have clashed this often is running through a table, one entry for each final
/// check. It then gets the axioms of all stores in its component.
const CLASHES_BEFORE_ALL_AXIOMS: u32 = 64;

/// A store, map or constant array with an index, or an equality with none.
type Instance = (TermId, Option<TermId>);

#[derive(Default)]
pub(crate) struct Lemmas {
    pub(crate) unnamed: Unnamed,
    done: ScopedSet<Instance>,
    crossings: FxHashMap<Instance, u32>,
    clashes: FxHashMap<TermId, u32>,
    /// The index sorts that have had their spare index in this query.
    spared: Vec<SortId>,
    pub(crate) paths: u64,
    pub(crate) instances: u64,
    pub(crate) witnesses: u64,
}

scoped!(Lemmas {
    follows: unnamed, done;
    resets: crossings, clashes;
    keeps: spared, paths, instances, witnesses
});

/// An equality that the e-graph hears of. One between numbers might otherwise stay with arithmetic.
fn equality(cx: &mut Context, a: TermId, b: TermId) -> TermId {
    let equality = cx.terms.eq(a, b);
    if cx.terms.sort(a).is_numeric() && cx.node(equality).is_none() {
        cx.introduce(equality);
    }
    equality
}

/// The same, unless the two are different values.
fn possible_equality(cx: &mut Context, a: TermId, b: TermId) -> Option<TermId> {
    (a == b || !cx.terms.is_value(a) || !cx.terms.is_value(b)).then(|| equality(cx, a, b))
}

impl Lemmas {
    /// Says that the elements of two reads are equal unless a store between them writes their index.
    pub(crate) fn refute(&mut self, cx: &mut Context, graph: &Graph, group: &Group, clash: &Clash) {
        let [first, last] = clash.reads;
        let index_node = first.index.or(last.index).or(group.index);
        let index = index_node.map(|index| cx.egraph().term(index));
        let mut equal: Vec<(Node, Node)> = first.index.zip(last.index).into_iter().collect();
        let mut conclusions = TermList::new();
        let (mut vertex, mut array) = (first.vertex, first.array);
        for edge in clash.path.iter().map(|&at| &graph.edges[at as usize]) {
            let near = usize::from(edge.ends[1] == vertex);
            equal.push((array, edge.nodes[near]));
            (vertex, array) = (edge.ends[1 - near], edge.nodes[1 - near]);
            conclusions.extend(self.ways_to_write(cx, edge, index));
            let crossings =
                self.crossings.entry((cx.egraph().term(edge.nodes[0]), index)).or_default();
            *crossings += 1;
            if *crossings > CROSSINGS_BEFORE_AXIOM {
                self.read_over_write(cx, edge, index);
            }
        }
        equal.push((array, last.array));
        if let Some(select) = clash.reads.iter().find(|read| read.origin != read.array) {
            self.count_clash(cx, graph, group, select);
        }
        let [a, b] = clash.reads.map(|read| cx.egraph().term(read.element));
        conclusions.extend(possible_equality(cx, a, b));
        let premises = cx.explain_equal(&equal);
        self.paths += 1;
        let (rule, array) = (Rule::ArraysWeakEquivalence, cx.egraph().term(first.array));
        // Where two constant arrays clash, the clause has no read to show the index.
        let why = if first.index.or(last.index).is_some() {
            rule.into()
        } else {
            cx.because(rule, |terms| vec![Premise::Witnesses(terms.read(array, index), Vec::new())])
        };
        let lemma = Lemma::new(why, &conclusions).given(&premises);
        cx.lemma(lemma.about(cx.egraph().term(first.origin)));
    }

    fn count_clash(&mut self, cx: &mut Context, graph: &Graph, group: &Group, select: &Read) {
        let Some(index) = select.index.map(|index| cx.egraph().term(index)) else { return };
        let clashes = self.clashes.entry(index).or_default();
        *clashes += 1;
        if *clashes == CLASHES_BEFORE_ALL_AXIOMS {
            let is_near = |edge: &&Edge| graph.vertices[edge.ends[0]].component == group.component;
            for edge in graph.edges.iter().filter(is_near) {
                self.read_over_write(cx, edge, Some(index));
            }
        }
    }

    /// Formulas of which one holds if a store writes at an index, or at the unnamed one.
    fn ways_to_write(&mut self, cx: &mut Context, edge: &Edge, index: Option<TermId>) -> TermList {
        match index {
            Some(index) => {
                possible_equality(cx, index, cx.egraph().term(edge.index)).into_iter().collect()
            }
            None => self.unnamed.escapes(cx, cx.egraph().term(edge.nodes[0])).into(),
        }
    }

    /// Says what a store holds at an index: its element, or that of its base. Returns whether that is new.
    pub(crate) fn read_over_write(
        &mut self,
        cx: &mut Context,
        edge: &Edge,
        index: Option<TermId>,
    ) -> bool {
        let [store, base] = edge.nodes.map(|node| cx.egraph().term(node));
        if !self.done.insert((store, index)) {
            return false;
        }
        if index.is_none() {
            self.unnamed.note_read(cx.terms);
        }
        let mut conclusions = self.ways_to_write(cx, edge, index);
        let (after, before) = (cx.terms.read(store, index), cx.terms.read(base, index));
        if let (Some(_), &[same_index]) = (index, &conclusions[..]) {
            let written = equality(cx, after, cx.terms.arg(store, 2));
            let conclusions = [cx.terms.not(same_index), written];
            cx.lemma(Lemma::new(Rule::ArraysWrite, &conclusions).passive());
        }
        conclusions.push(equality(cx, after, before));
        self.instances += 1;
        cx.lemma(Lemma::new(Rule::ArraysReadOverWrite, &conclusions).about(store));
        true
    }

    /// Says what a map or a constant array holds at an index, and the same of the maps among its
    /// arguments. Returns whether any of that is new.
    pub(crate) fn pointwise(
        &mut self,
        cx: &mut Context,
        array: TermId,
        index: Option<TermId>,
    ) -> bool {
        let before = self.instances;
        if index.is_none() {
            self.unnamed.note_read(cx.terms);
        }
        let mut stack = vec![array];
        while let Some(array) = stack.pop() {
            if !self.done.insert((array, index)) {
                continue;
            }
            let mut meaning = cx.terms.arg(array, 0);
            let is_map = |term: &TermId| cx.terms.array_op(*term) == Some(Operator::Map);
            if is_map(&array) {
                stack.extend(cx.terms.args(array).iter().copied().filter(is_map));
                meaning = map::element_at(cx.terms, array, index);
                meaning = cx.rewrite(meaning);
            }
            let element = cx.terms.read(array, index);
            let conclusion = equality(cx, element, meaning);
            self.instances += 1;
            cx.lemma(Lemma::new(Rule::ArraysPointwise, &[conclusion]).about(array));
        }
        self.instances > before
    }

    /// Reads the maps at a new constant of their index sort, once for each sort and query. Where the sort is
    /// infinite, that constant can be chosen to differ from the indices of the stores so far.
    pub(crate) fn read_at_spare_index(
        &mut self,
        cx: &mut Context,
        maps: &[TermId],
        stores: &[TermId],
    ) {
        let index_sort = |cx: &Context, array| cx.terms.sort_params(cx.terms.sort(array))[0];
        for &first in maps {
            let sort = index_sort(cx, first);
            if self.spared.contains(&sort) {
                continue;
            }
            self.spared.push(sort);
            let spare = cx.terms.fresh_constant("spare", sort);
            let is_infinite = is_always_infinite(cx.terms, sort);
            for &store in stores {
                if is_infinite && index_sort(cx, store) == sort {
                    let same = equality(cx, spare, cx.terms.arg(store, 1));
                    let differs = cx.terms.not(same);
                    let why = cx.because(Rule::ArraysSpareIndex, |terms| {
                        vec![Premise::Witnesses(terms.arg(store, 1), vec![spare])]
                    });
                    cx.lemma(Lemma::new(why, &[differs]).about(store));
                }
            }
            for &map in maps {
                if index_sort(cx, map) == sort {
                    self.pointwise(cx, map, Some(spare));
                }
            }
        }
    }

    /// Names an index at which the sides of a false equality differ. Returns whether that is new.
    pub(crate) fn extensionality(&mut self, cx: &mut Context, atom: TermId) -> bool {
        if !self.done.insert((atom, None)) {
            return false;
        }
        let index_sort = cx.terms.sort_params(cx.terms.sort(cx.terms.arg(atom, 0)))[0];
        let witness = cx.terms.fresh_constant("differs", index_sort);
        let [a, b] = [0, 1].map(|side| cx.terms.read(cx.terms.arg(atom, side), Some(witness)));
        let differ = cx.terms.neq(a, b);
        self.witnesses += 1;
        let sides = [cx.terms.arg(atom, 0), cx.terms.arg(atom, 1)];
        let why =
            cx.because(Rule::ArraysExtensionality, |_| vec![Premise::Difference(sides, witness)]);
        cx.lemma(Lemma::new(why, &[atom, differ]).about(atom));
        true
    }

    /// Whether `read` is a read of `map` that has had its pointwise rule.
    pub(crate) fn is_defined(&self, cx: &Context, map: Node, read: Node) -> bool {
        let (map, read) = (cx.egraph().term(map), cx.egraph().term(read));
        cx.terms.array_op(read) == Some(Operator::Select)
            && cx.terms.arg(read, 0) == map
            && self.done.contains(&(map, Some(cx.terms.arg(read, 1))))
    }

    pub(crate) fn has_witness(&self, atom: TermId) -> bool {
        self.done.contains(&(atom, None))
    }

    pub(crate) fn start_query(&mut self) {
        self.spared.clear();
        self.unnamed.start_query();
    }
}
