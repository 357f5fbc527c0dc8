//! The axioms that concern one term. It gets them when the search first meets it.

use bough_lang_collections::{CollectionTerms, Operator as Set};
use bough_lang_sublists::{ListTerms, Operator, Shape};
use bough_term::{TermId, Terms};
use bough_theory::{Context, Lemma, Rule};

type Clauses = Vec<Vec<TermId>>;

pub(crate) fn introduce(cx: &mut Context, term: TermId, operator: Operator) {
    let terms = &mut *cx.terms;
    let args = terms.arg_list(term);
    let (rule, clauses) = match operator {
        Operator::Length => (Rule::SublistsLength, length(terms, term, args[0])),
        Operator::Suffix => (Rule::SublistsSuffix, suffix(terms, term, args[0], args[1])),
        Operator::Gcs => {
            let below = |&list: &TermId| vec![terms.list(Operator::Suffix, &[term, list])];
            (Rule::SublistsGcs, args.iter().map(below).collect())
        }
        Operator::Suffixes => {
            let (size, length) = (terms.card(term), terms.list(Operator::Length, &args));
            let count = terms.successor(length);
            let [at_most, at_least] = terms.bounds(size, count);
            let is_member = terms.amount(args[0], term);
            (Rule::SublistsSuffixes, vec![vec![at_most], vec![at_least], vec![is_member]])
        }
        Operator::Content => (Rule::SublistsContent, content(terms, term, args[0])),
        Operator::Between => return,
        Operator::Heads | Operator::CellHeads => {
            let nil = Shape::of_members(terms, args[0]).nil(terms);
            let only_nil = terms.collection(Set::Single, &[nil]);
            let proper = terms.collection(Set::Minus, &[args[0], only_nil]);
            let count = terms.card(proper);
            (Rule::SublistsHeads, image(terms, term, count).map(|fact| vec![fact]).into())
        }
    };
    clauses.iter().for_each(|clause| cx.lemma(Lemma::new(rule, clause).about(term)));
    if operator == Operator::Suffix {
        // These only propagate: they must not make the search decide equalities of lists.
        let nil = Shape::of_list(cx.terms, args[0]).nil(cx.terms);
        for other in [nil, args[1]] {
            let is_same = cx.terms.same(args[0], other);
            let differs = cx.terms.not(is_same);
            cx.lemma(Lemma::new(rule, &[differs, term]).passive());
        }
    }
}

/// If the term asks whether a list is in a set of suffixes, says what that means.
pub(crate) fn explain_membership(cx: &mut Context, term: TermId) {
    let terms = &mut *cx.terms;
    if let [list, set] = *terms.args(term)
        && terms.list_op(set) == Some(Operator::Suffixes)
        && terms.collection_op(term) == Some(Set::Amount)
    {
        let is_suffix = terms.list(Operator::Suffix, &[list, terms.arg(set, 0)]);
        let meaning = terms.eq(term, is_suffix);
        cx.lemma(Lemma::new(Rule::SublistsMember, &[meaning]).about(term));
    }
}

/// That the set `heads` is the image of `count` lists: it has no more members, and none only of none.
pub(crate) fn image(terms: &mut Terms, heads: TermId, count: TermId) -> [TermId; 2] {
    let (size, zero) = (terms.card(heads), terms.int(0));
    let cases = [terms.lt(zero, size), terms.le(count, zero)];
    [terms.le(size, count), terms.or(&cases)]
}

fn length(terms: &mut Terms, length: TermId, list: TermId) -> Clauses {
    let (shape, zero) = (Shape::of_list(terms, list), terms.int(0));
    if shape.is_nil(terms, list) {
        return terms.bounds(length, zero).map(|bound| vec![bound]).into();
    }
    if let Some((_, tail)) = shape.split(terms, list) {
        let shorter = terms.list(Operator::Length, &[tail]);
        let longer = terms.successor(shorter);
        let [at_most, at_least] = terms.bounds(length, longer);
        let follows = terms.list(Operator::Suffix, &[tail, list]);
        return vec![vec![at_most], vec![at_least], vec![follows]];
    }
    let nil = shape.nil(terms);
    vec![vec![terms.le(zero, length)], vec![terms.lt(zero, length), terms.eq(list, nil)]]
}

fn suffix(terms: &mut Terms, atom: TermId, part: TermId, whole: TermId) -> Clauses {
    let [shorter, longer] = [part, whole].map(|list| terms.list(Operator::Length, &[list]));
    let fails = terms.not(atom);
    if part == whole {
        return Vec::new();
    }
    vec![
        vec![fails, terms.le(shorter, longer)],
        vec![fails, terms.lt(shorter, longer), terms.eq(part, whole)],
    ]
}

fn content(terms: &mut Terms, content: TermId, list: TermId) -> Clauses {
    let shape = Shape::of_list(terms, list);
    let parts = match shape.split(terms, list) {
        Some((head, tail)) => {
            vec![terms.collection(Set::Single, &[head]), terms.list(Operator::Content, &[tail])]
        }
        None if shape.is_nil(terms, list) => Vec::new(),
        None => return Vec::new(),
    };
    let union = terms.union(shape.element, &parts);
    vec![vec![terms.eq(content, union)]]
}
