//! Puts the real lists in the place of their tokens, in every value of the candidate model.
//!
//! The map from tokens to lists is injective. So every equality and disequality of the candidate
//! survives, in sets, arrays, datatypes and tables alike, and no other theory needs to know.

use bough_lang_sublists::evaluate::{members, set_of};
use bough_lang_sublists::{ListTerms, Shape};
use bough_term::{SortId, Substitution, TermId, Terms};
use bough_theory::{Cause, Context, Model};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) struct Renaming {
    shape: Shape,
    images: Substitution,
    /// The images, and all suffixes of the vertices.
    used: FxHashSet<TermId>,
    /// For each head, the tail to try next for an unused list.
    tails: FxHashMap<TermId, TermId>,
}

impl Renaming {
    pub(crate) fn new(terms: &mut Terms, shape: Shape) -> Self {
        let nil = shape.nil(terms);
        let (images, used) = (Substitution::from_iter([(nil, nil)]), FxHashSet::from_iter([nil]));
        Self { shape, images, used, tails: FxHashMap::default() }
    }

    pub(crate) fn assign(&mut self, token: Option<TermId>, list: TermId) {
        self.used.insert(list);
        self.images.extend(token.map(|token| (token, list)));
    }

    /// A list with this head that is no image yet, and no suffix of a vertex.
    pub(crate) fn unused_list(&mut self, terms: &mut Terms, head: TermId) -> Option<TermId> {
        let tail = self.tails.entry(head).or_insert_with(|| self.shape.nil(terms));
        loop {
            terms.meter().spend(1).ok()?;
            *tail = self.shape.cons(terms, head, *tail);
            if !self.used.contains(tail) {
                return Some(*tail);
            }
        }
    }

    /// A token that nothing is asked of stays as it is, if it can.
    fn image(&mut self, terms: &mut Terms, token: TermId) -> Option<TermId> {
        if let Some(&list) = self.images.get(&token) {
            return Some(list);
        }
        let list = match self.shape.split(terms, token) {
            Some((head, _)) if self.used.contains(&token) => self.unused_list(terms, head)?,
            _ => token,
        };
        self.assign(Some(token), list);
        Some(list)
    }

    fn rename(&mut self, terms: &mut Terms, value: TermId) -> Option<TermId> {
        let (sort, list_sort) = (terms.sort(value), self.shape.sort);
        if sort == list_sort {
            return self.image(terms, value);
        }
        if sort == terms.set_sort(list_sort) {
            let tokens = members(terms, value)?.into_iter();
            let lists: Vec<TermId> =
                tokens.map(|token| self.image(terms, token)).collect::<Option<_>>()?;
            return set_of(terms, sort, &lists);
        }
        let (spelled, mut tokens) = (terms.spell(value).ok()?, Vec::new());
        terms.subterms(&[spelled], |part| {
            if terms.sort(part) == list_sort {
                tokens.push(part);
            }
            terms.sort(part) != list_sort
        });
        let mut substitution = Substitution::default();
        for part in tokens {
            let token = Model::default().evaluate(terms, part).ok()?;
            substitution.insert(part, self.image(terms, token)?);
        }
        let renamed = terms.replace(spelled, substitution);
        Model::default().evaluate(terms, renamed).ok()
    }

    /// A value that is too large to go through is left as it is, for the model's check to judge.
    pub(crate) fn apply(mut self, cx: &mut Context) {
        let mut holders: FxHashMap<SortId, bool> = FxHashMap::default();
        for node in cx.egraph().nodes() {
            let sort = cx.terms.sort(cx.egraph().term(node));
            if cx.egraph().root(node) == node
                && *holders
                    .entry(sort)
                    .or_insert_with(|| cx.terms.sorts_within([sort]).contains(&self.shape.sort))
                && let Some(value) = cx.candidate_value(node)
            {
                match self.rename(cx.terms, value) {
                    Some(renamed) => cx.set_candidate_value(node, renamed),
                    None => cx.give_up(Cause::TooLarge, "a model has too many lists to build"),
                }
            }
        }
    }
}
