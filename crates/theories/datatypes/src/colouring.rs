//! Treats the terms of an enumeration that must differ as a graph to colour.
//!
//! The e-graph sees a clash only when both ends of a disequality have their value, and no search finds the
//! pigeonhole principle quickly. So a hard query gets the clauses of the direct encoding, and those of its
//! cliques: one larger than the sort is a conflict, and one as large uses every value.

use bough_term::{SortId, TermId};
use bough_theory::{Context, Lit, Rule, ScopedSet};
use rustc_hash::FxHashMap;

use crate::rules::tester;

const MAX_CLAUSES: usize = 4_000_000;
const MAX_VERTICES: usize = 8192;
const MAX_FULL_CLIQUES: usize = 64;
const CLIQUE_BUDGET: u64 = 4_000_000;

type Row = Vec<u64>;

/// The terms of one sort, and the true literals that keep pairs of them apart.
#[derive(Default)]
struct Graph {
    vertices: Vec<TermId>,
    positions: FxHashMap<TermId, usize>,
    edges: FxHashMap<(usize, usize), Lit>,
}

fn members(row: &Row) -> impl Iterator<Item = usize> + '_ {
    (0..row.len() * 64).filter(|&at| row[at / 64] >> (at % 64) & 1 == 1)
}

impl Graph {
    fn vertex(&mut self, term: TermId) -> usize {
        *self.positions.entry(term).or_insert_with(|| {
            self.vertices.push(term);
            self.vertices.len() - 1
        })
    }

    /// Greedy cliques of at least `size` vertices, from each vertex in turn. One that is larger ends the
    /// search.
    fn cliques(&self, cx: &Context, size: usize) -> Vec<Vec<usize>> {
        let mut rows: Vec<Row> =
            vec![vec![0; self.vertices.len().div_ceil(64)]; self.vertices.len()];
        for (a, b) in self.edges.keys().flat_map(|&(a, b)| [(a, b), (b, a)]) {
            rows[a][b / 64] |= 1 << (b % 64);
        }
        let (mut found, mut effort) = (Vec::new(), 0);
        for start in 0..rows.len() {
            let (mut clique, mut open) = (vec![start], rows[start].clone());
            let degree = |open: &Row, at: usize| {
                open.iter().zip(&rows[at]).map(|(a, b)| (a & b).count_ones()).sum::<u32>()
            };
            // Ties go to the vertex that follows `start`, so that different starts give different cliques.
            while let Some(next) = members(&open)
                .max_by_key(|&at| (degree(&open, at), (start + rows.len() - at) % rows.len()))
            {
                effort += (members(&open).count() * (1 + open.len() / 8)) as u64;
                open.iter_mut().zip(&rows[next]).for_each(|(candidates, row)| *candidates &= row);
                clique.push(next);
            }
            clique.sort_unstable();
            if clique.len() > size {
                return vec![clique];
            }
            if clique.len() == size && !found.contains(&clique) {
                found.push(clique);
            }
            if effort > CLIQUE_BUDGET || cx.terms.meter().poll().is_err() {
                break;
            }
        }
        let _ = cx.terms.meter().spend(effort);
        found.truncate(MAX_FULL_CLIQUES);
        found
    }

    /// The literals of which one must hold unless the clique's members all differ.
    fn escapes(&self, clique: &[usize]) -> Vec<Lit> {
        let pairs =
            (0..clique.len()).flat_map(|at| clique[..at].iter().map(move |&a| (a, clique[at])));
        pairs.map(|pair| !self.edges[&pair]).collect()
    }

    fn encode(&self, cx: &mut Context, sort: SortId, done: &ScopedSet<TermId>) {
        let constructors = cx.terms.constructors_of(sort).to_vec();
        if self.vertices.len() > MAX_VERTICES {
            return;
        }
        let mut colours: Vec<Vec<Lit>> = Vec::new();
        for &term in &self.vertices {
            let literal = |&constructor: &_| {
                let test = tester(cx.terms, constructor, term);
                cx.literal(test)
            };
            let Some(row) = constructors.iter().map(literal).collect() else { return };
            colours.push(row);
        }
        for clique in self.cliques(cx, constructors.len()) {
            let escapes = self.escapes(&clique);
            if clique.len() > constructors.len() {
                return cx.clause(Rule::DatatypesPigeonhole, &escapes);
            }
            let rows: Vec<_> = clique.iter().map(|&member| &colours[member]).collect();
            for colour in 0..constructors.len() {
                let takers = rows.iter().map(|row| row[colour]);
                let clause: Vec<Lit> = takers.chain(escapes.iter().copied()).collect();
                cx.clause(Rule::DatatypesPigeonhole, &clause);
            }
        }
        let mut edges: Vec<_> =
            self.edges.iter().filter(|edge| !done.contains(&cx.atom(edge.1.var()))).collect();
        edges.sort_unstable_by_key(|edge| edge.0);
        for (&(a, b), &differ) in edges.into_iter().take(MAX_CLAUSES / constructors.len()) {
            for (&left, &right) in colours[a].iter().zip(&colours[b]) {
                cx.clause(Rule::DatatypesColour, &[!differ, !left, !right]);
            }
            if cx.terms.meter().spend(constructors.len() as u64).is_err() {
                return;
            }
        }
    }
}

/// Encodes those of these equalities between terms of enumerations that are false for good, and gives the
/// ones that are not `done` yet.
pub(crate) fn encode(
    cx: &mut Context,
    equalities: &[TermId],
    done: &ScopedSet<TermId>,
) -> Vec<TermId> {
    let (mut graphs, mut news): (Vec<(SortId, Graph)>, _) = (Vec::new(), Vec::new());
    for &equality in equalities {
        let Some(lit) = cx.literal(equality).filter(|&lit| cx.fixed_value(lit) == Some(false))
        else {
            continue;
        };
        let sort = cx.terms.sort(cx.terms.arg(equality, 0));
        let at = graphs.iter().position(|graph| graph.0 == sort).unwrap_or_else(|| {
            graphs.push((sort, Graph::default()));
            graphs.len() - 1
        });
        let [a, b] = [0, 1].map(|side| graphs[at].1.vertex(cx.terms.arg(equality, side)));
        graphs[at].1.edges.insert((a.min(b), a.max(b)), !lit);
        if !done.contains(&equality) {
            news.push(equality);
        }
    }
    if !news.is_empty() {
        graphs.iter().for_each(|(sort, graph)| graph.encode(cx, *sort, done));
    }
    news
}
