//! Refutes a value that contains itself through an array, a collection or a sequence.

use bough_check::axioms::values::{WELL_FOUNDED, whole_and_part};
use bough_euf::Node;
use bough_lang_collections::CollectionTerms;
use bough_term::{Op, TermId};
use rustc_hash::FxHashMap;

use super::Prover;

/// For each class, the classes that it contains, each with the term that says so.
type Links = FxHashMap<Node, Vec<(Node, TermId)>>;

pub(super) fn break_cycles(prover: &mut Prover<'_>) {
    let (mut links, mut starts, mut is_nested) =
        (Links::default(), Vec::new(), FxHashMap::default());
    for link in prover.opened_where(|terms, it| matches!(terms.op(it), Op::Theory(_))) {
        let Some([whole, part]) = whole_and_part(prover.terms, link) else { continue };
        let sort = prover.terms.sort(whole);
        if !*is_nested.entry(sort).or_insert_with(|| prover.terms.is_self_containing(sort)) {
            continue;
        }
        if prover.terms.collection_op(link).is_some() {
            let is_present = prover.terms.is_present(link);
            prover.split(is_present);
            if prover.truth(is_present) != Some(true) {
                continue;
            }
        }
        starts.push(prover.class(whole));
        links.entry(prover.class(whole)).or_default().push((prover.class(part), link));
    }
    if starts.is_empty() {
        return;
    }
    for built in prover.opened.clone() {
        let Op::Construct(constructor) = prover.terms.op(built) else { continue };
        for (at, field) in prover.terms.arg_list(built).into_iter().enumerate() {
            let link = prover.terms.select(constructor, at, built);
            links.entry(prover.class(built)).or_default().push((prover.class(field), link));
        }
    }
    if let Some(cycle) = find_cycle(&links, &starts) {
        prover.axiom(WELL_FOUNDED, &cycle);
    }
}

/// The links along a cycle, by a depth-first search.
fn find_cycle(links: &Links, starts: &[Node]) -> Option<Vec<TermId>> {
    // How many of its links each class has tried. The path has each class with the link that it was left by.
    let (mut tried, mut path) = (FxHashMap::<Node, usize>::default(), Vec::<(Node, TermId)>::new());
    for &start in starts {
        let mut current = Some(start);
        while let Some(class) = current {
            if let Some(first) = path.iter().position(|step| step.0 == class) {
                return Some(path[first..].iter().map(|step| step.1).collect());
            }
            let count = tried.entry(class).or_default();
            current = match links.get(&class).and_then(|own| own.get(*count)) {
                Some(&(part, link)) => {
                    *count += 1;
                    path.push((class, link));
                    Some(part)
                }
                None => path.pop().map(|step| step.0),
            };
        }
    }
    None
}
