//! Lists with suffixes in the plain prover.

use bough_check::axioms::datatypes::CONSTRUCTORS;
use bough_check::axioms::sublists::{
    AS_HEADS, GCS, HEAD, HEAD_WITNESS, LIST_STEP, NATURAL_LENGTH, SUFFIX_ENDS, SUFFIX_SHORTER,
    SUFFIX_TRANSITIVE,
};
use bough_lang_collections::Operator as Set;
use bough_lang_sublists::{ListTerms, Operator, Shape};
use bough_term::TermId;
use rustc_hash::FxHashSet;

use super::Prover;

impl Prover<'_> {
    fn list_terms(&self, operator: Operator) -> Vec<TermId> {
        self.opened_where(|terms, it| terms.list_op(it) == Some(operator))
    }

    /// A term that equals a list and is written with a constructor.
    fn written(&self, list: TermId) -> Option<TermId> {
        if matches!(self.terms.op(list), bough_term::Op::Construct(_)) {
            return Some(list);
        }
        Some(self.egraph.term(self.egraph.label(self.node(list))?))
    }

    /// The two sides of each suffix atom that has this value.
    fn suffix_pairs(&self, truth: bool) -> Vec<[TermId; 2]> {
        let atoms = self.list_terms(Operator::Suffix).into_iter();
        let wanted = atoms.filter(|&atom| self.truth(atom) == Some(truth));
        wanted.map(|atom| [0, 1].map(|side| self.terms.arg(atom, side))).collect()
    }

    /// The element and the set of each true membership.
    fn members(&self) -> Vec<[TermId; 2]> {
        let amounts = self.collection_terms(Set::Amount).into_iter();
        let held = amounts.filter(|&amount| self.truth(amount) == Some(true));
        held.map(|amount| [0, 1].map(|side| self.terms.arg(amount, side))).collect()
    }
}

/// Applies each operator to the constructors that its list is known to start with.
pub(super) fn unfold(prover: &mut Prover<'_>) {
    let mut seen = FxHashSet::default();
    for term in prover.opened_where(|terms, it| terms.list_op(it).is_some()) {
        let (operator, mut args) = (prover.terms.list_op(term), prover.terms.arg_list(term));
        let last = args.len() - 1;
        match operator {
            Some(Operator::Length | Operator::Content) => {}
            Some(Operator::Suffix) => {
                // The ends of the order say all there is to say of these.
                if args[0] == args[1]
                    || Shape::of_list(prover.terms, args[0]).is_nil(prover.terms, args[0])
                {
                    prover.axiom(SUFFIX_ENDS, &[args[1]]);
                    continue;
                }
            }
            _ => continue,
        }
        let (shape, mut rest) =
            (Shape::of_list(prover.terms, args[last]), prover.written(args[last]));
        while let Some(list) = rest {
            args[last] = list;
            let application = prover.terms.with_args(term, &args);
            if !seen.insert(application) {
                break;
            }
            prover.axiom(LIST_STEP, &[application]);
            rest = shape.split(prover.terms, list).map(|(_, tail)| tail);
        }
    }
}

/// Says what the suffix order is like on the lists that it is asked of.
pub(super) fn order(prover: &mut Prover<'_>) {
    let (held, denied) = (prover.suffix_pairs(true), prover.suffix_pairs(false));
    for &[part, whole] in &denied {
        prover.axiom(SUFFIX_ENDS, &[whole]);
        let is_from = |pair: &&[TermId; 2]| prover.class(pair[0]) == prover.class(part);
        for [_, middle] in held.iter().filter(is_from).copied().collect::<Vec<_>>() {
            let ends = [prover.class(middle), prover.class(whole)];
            if held.iter().any(|pair| pair.map(|list| prover.class(list)) == ends) {
                prover.axiom(SUFFIX_TRANSITIVE, &[part, middle, whole]);
            }
        }
    }
    for greatest in prover.list_terms(Operator::Gcs) {
        prover.axiom(GCS, &[greatest, greatest]);
        held.iter().chain(&denied).for_each(|pair| prover.axiom(GCS, &[greatest, pair[0]]));
    }
}

/// Relates the suffix order to lengths.
pub(super) fn compare_lengths(prover: &mut Prover<'_>) {
    for pair in prover.suffix_pairs(true).into_iter().filter(|pair| pair[0] != pair[1]) {
        prover.axiom(SUFFIX_SHORTER, &pair);
    }
    for length in prover.list_terms(Operator::Length) {
        let list = prover.terms.arg(length, 0);
        if prover.written(list).is_none() {
            prover.axiom(NATURAL_LENGTH, &[list]);
            prover.axiom(SUFFIX_ENDS, &[list]);
        }
    }
}

/// Names a list for each member of a set of heads, and takes the head of each list that is in some set.
pub(super) fn take_heads(prover: &mut Prover<'_>) {
    for term in prover.opened_where(|terms, it| terms.list_op(it).is_some()) {
        prover.axiom(AS_HEADS, &[term]);
    }
    for heads in prover.list_terms(Operator::Heads) {
        let lists = Shape::of_members(prover.terms, prover.terms.arg(heads, 0)).sort;
        for [member, set] in prover.members() {
            if prover.class(set) == prover.class(heads) {
                prover.witness(HEAD_WITNESS, &[heads, member], lists);
            } else if prover.terms.sort(member) == lists {
                match prover.written(member) {
                    Some(list) => prover.axiom(HEAD, &[heads, list]),
                    None => prover.axiom(CONSTRUCTORS, &[member]),
                }
            }
        }
    }
}
