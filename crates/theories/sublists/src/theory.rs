//! The theory's part in the search.
//!
//! A final check gathers the lists. With their lengths in hand they are arranged in a tree, whose edges
//! become constraints on sets. With the values of the sets in hand, the lists are built.

use std::collections::BTreeMap;

use bough_lang_sublists::{ListTerms, Operator, Shape};
use bough_term::{FunctionId, SortId, Statistics, TermId};
use bough_theory::{Context, ModelBuilder, Rule, ScopedVec, Technique, Theory, scoped};
use rustc_hash::FxHashMap;

use crate::lemmas::Lemmas;
use crate::tree::Tree;
use crate::{axioms, folds, order, realise, segments};

#[derive(Default)]
pub(crate) struct Sublists {
    /// The applications of the theory's operators, with the sort of their lists.
    applications: ScopedVec<(TermId, Operator, SortId)>,
    /// The calls of recursive functions on one list.
    calls: ScopedVec<(TermId, FunctionId)>,
    folds: FxHashMap<FunctionId, Option<folds::Fold>>,
    lemmas: Lemmas,
    /// The trees of the last final check. Lists of lists come before their elements.
    trees: Vec<Tree>,
}

scoped!(Sublists { follows: applications, calls, lemmas; resets: folds, trees });

impl Sublists {
    fn equate_folds(&mut self, cx: &mut Context, shape: Shape) {
        if !cx.allows(Technique::SublistFolds) {
            return;
        }
        for &(call, function) in &self.calls {
            let list = cx.terms.arg(call, 0);
            if cx.terms.sort(list) == shape.sort
                && cx.is_relevant(call)
                && let Some(fold) = self
                    .folds
                    .entry(function)
                    .or_insert_with(|| folds::recognise(cx, shape, function))
            {
                let meaning = cx.terms.list(fold.operator, &[list]);
                let equality = cx.terms.eq(call, meaning);
                let why = cx.because(Rule::SublistsFold, |_| fold.premises(list));
                self.lemmas.derive(cx, why, &[], equality, call);
            }
        }
    }
}

impl Theory for Sublists {
    fn register(&mut self, cx: &mut Context, term: TermId) -> bool {
        let Some(operator) = cx.terms.list_op(term) else {
            if let (Some(function), &[list]) = (cx.terms.callee(term), cx.terms.args(term))
                && Shape::of(cx.terms, cx.terms.sort(list)).is_some()
            {
                self.calls.push((term, function));
            } else if !self.applications.is_empty() {
                axioms::explain_membership(cx, term);
            }
            return false;
        };
        cx.require_relevancy();
        let shape = match operator {
            Operator::Heads | Operator::CellHeads => Shape::of_members,
            _ => Shape::of_list,
        };
        self.applications.push((term, operator, shape(cx.terms, cx.terms.arg(term, 0)).sort));
        axioms::introduce(cx, term, operator);
        true
    }

    fn final_check(&mut self, cx: &mut Context) {
        let _ = cx.terms.meter().spend(self.applications.len() as u64);
        let mut by_sort: BTreeMap<SortId, Vec<(TermId, Operator)>> = BTreeMap::new();
        let relevant = self.applications.iter().filter(|found| cx.is_relevant(found.0));
        for &(term, operator, sort) in relevant {
            by_sort.entry(sort).or_default().push((term, operator));
        }
        self.trees.clear();
        for (sort, applications) in by_sort.into_iter().rev() {
            let Some(shape) = Shape::of(cx.terms, sort) else { continue };
            self.equate_folds(cx, shape);
            self.trees.push(Tree::gather(cx, &mut self.lemmas, shape, applications));
        }
    }

    fn statistics(&self, statistics: &mut Statistics) {
        statistics.add("sublists.lemmas", self.lemmas.count() as u64);
    }
}

impl ModelBuilder for Sublists {
    fn wanted_values(&mut self, cx: &mut Context, wanted: &mut Vec<TermId>) {
        let vertices = self.trees.iter().flat_map(|tree| &tree.vertices);
        wanted.extend(vertices.map(|vertex| cx.terms.list(Operator::Length, &[vertex.term])));
    }

    fn prepare_model(&mut self, cx: &mut Context) {
        self.trees.retain_mut(|tree| tree.sort_by_length(cx).is_some());
        for tree in &mut self.trees {
            self.lemmas.progressed = false;
            order::arrange(cx, &mut self.lemmas, tree);
            if !self.lemmas.progressed {
                order::check(cx, &mut self.lemmas, tree);
            }
            if !self.lemmas.progressed {
                segments::constrain(cx, &mut self.lemmas, tree);
            }
        }
    }

    fn revise_values(&mut self, cx: &mut Context) {
        self.lemmas.progressed = false;
        for tree in std::mem::take(&mut self.trees) {
            if !self.lemmas.progressed {
                realise::realise(cx, &mut self.lemmas, &tree);
            }
        }
    }
}
