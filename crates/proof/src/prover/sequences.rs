//! Sequences in the plain prover. It reads only from a term down to its arguments, so the evidence of a lemma
//! names the elements from which the others can be reached.

use bough_check::axioms::sequences::{
    COUNT_RANGE, ELEMENT, ELEMENT_COUNT, FIRST_OCCURRENCE, LENGTH, NATURAL_LENGTH, OCCURRENCE,
    PART, SEQUENCE_EXTENSIONALITY,
};
use bough_lang_sequences::runs::Runs;
use bough_lang_sequences::{Operator, SequenceTerms};
use bough_num::{DeltaRational, Rational};
use bough_term::{Op, SortId, TermId};

use super::Prover;

/// Says what the lengths, the searches and the counts are.
pub(super) fn measure(prover: &mut Prover<'_>) {
    let opened =
        prover.opened_where(|terms, it| terms.is_sequence(it) || terms.seq_op(it).is_some());
    for term in opened {
        prover.axiom(LENGTH, &[term]);
        match prover.terms.seq_op(term) {
            Some(Operator::IndexOf) => prover.axiom(OCCURRENCE, &[term]),
            Some(Operator::Count) => {
                prover.axiom(COUNT_RANGE, &[term]);
                prover.axiom(ELEMENT_COUNT, &[term]);
            }
            Some(Operator::Length) => {
                let sequence = prover.terms.arg(term, 0);
                prover.axiom(NATURAL_LENGTH, &[sequence]);
                prover.axiom(LENGTH, &[sequence]);
            }
            _ => prover.axiom(NATURAL_LENGTH, &[term]),
        }
    }
}

/// Says what each element is. Of a concatenation or a string it reads only the part that the assignment points to.
pub(super) fn read_elements(prover: &mut Prover<'_>) {
    for element in prover.opened_where(|terms, it| terms.seq_op(it) == Some(Operator::Nth)) {
        let (sequence, position) = (prover.terms.arg(element, 0), prover.terms.arg(element, 1));
        let sizes: Vec<DeltaRational> = if prover.terms.is_string_value(sequence) {
            Runs::read(prover.terms, sequence)
                .runs()
                .iter()
                .map(|run| run.1.clone().into())
                .collect()
        } else if prover.terms.seq_op(sequence) == Some(Operator::Concat) {
            let parts = prover.terms.arg_list(sequence).into_iter();
            let size = |part| {
                let length = prover.terms.mk_seq(Operator::Length, &[part]);
                prover.value(length)
            };
            parts.map(size).collect()
        } else {
            prover.axiom(ELEMENT, &[sequence, position]);
            continue;
        };
        let (wanted, mut end) = (prover.value(position), DeltaRational::from(Rational::ZERO));
        let passes = |size: &DeltaRational| {
            end = &end + size;
            wanted < end
        };
        if let Some(number) = sizes.iter().position(passes) {
            let number = prover.terms.int(number);
            prover.axiom(PART, &[sequence, position, number]);
        }
    }
}

/// Reads each unit, and tries the needle of each search at its start. Where a sequence could contain itself, it
/// reads the start of each part and of each occurrence too.
pub(super) fn read_starts(prover: &mut Prover<'_>) {
    for term in prover.opened_where(|terms, it| terms.seq_op(it).is_some()) {
        match prover.terms.seq_op(term) {
            Some(Operator::Unit) => {
                let zero = prover.terms.int(0);
                prover.axiom(ELEMENT, &[term, zero]);
            }
            Some(Operator::Concat) if prover.terms.is_self_containing(prover.terms.sort(term)) => {
                let mut lengths = Vec::new();
                for part in prover.terms.arg_list(term) {
                    let (start, number) =
                        (prover.terms.sum(SortId::INT, &lengths), prover.terms.int(lengths.len()));
                    prover.axiom(PART, &[term, start, number]);
                    lengths.push(prover.terms.mk_seq(Operator::Length, &[part]));
                }
            }
            Some(Operator::Nth) => read_occurrence(prover, term),
            Some(Operator::IndexOf) => {
                prover.axiom(FIRST_OCCURRENCE, &[term, prover.terms.arg(term, 2)]);
                let (whole, needle) = (prover.terms.arg(term, 0), prover.terms.arg(term, 1));
                if prover.terms.is_self_containing(prover.terms.sort(whole)) {
                    let size = prover.terms.mk_seq(Operator::Length, &[needle]);
                    let found = prover.terms.mk_seq(Operator::Extract, &[whole, term, size]);
                    let zero = prover.terms.int(0);
                    prover.axiom(ELEMENT, &[found, zero]);
                }
            }
            _ => {}
        }
    }
}

/// If an element is one of a `replace` that puts the needle back, reads where that needle was found.
fn read_occurrence(prover: &mut Prover<'_>, element: TermId) {
    let terms = &mut *prover.terms;
    let (sequence, position) = (terms.arg(element, 0), terms.arg(element, 1));
    if let (Some(Operator::Replace), &[old, needle, piece]) =
        (terms.seq_op(sequence), terms.args(sequence))
        && needle == piece
    {
        let (zero, size) = (terms.int(0), terms.mk_seq(Operator::Length, &[needle]));
        let start = terms.mk_seq(Operator::IndexOf, &[old, needle, zero]);
        let args =
            [terms.mk_seq(Operator::Extract, &[old, start, size]), terms.minus(position, start)];
        prover.axiom(ELEMENT, &args);
    }
}

/// Names a position for each false equality of sequences: one at which they differ if they are equally long.
pub(super) fn extensionality(prover: &mut Prover<'_>) {
    let compares = |terms: &bough_term::Terms, it| {
        terms.op(it) == Op::Eq && terms.is_sequence(terms.arg(it, 0))
    };
    for equality in prover.opened_where(compares) {
        let sides = prover.terms.arg_list(equality);
        if prover.truth(equality) == Some(false)
            && let Some((step, _)) =
                prover.steps.witness(prover.terms, SEQUENCE_EXTENSIONALITY, &sides, SortId::INT)
        {
            prover.add_step(step);
        }
    }
}
