//! Parikh images: counts elements, for cyclic equations such as `a x = x b`.
//!
//! There an element goes round once for each element of `x`, so each path lemma rules out one length. But
//! equal sequences have equally many of each element, whatever their length.

use bough_lang_sequences::evaluate::count;
use bough_lang_sequences::runs::Runs;
use bough_lang_sequences::{Operator, SequenceTerms};
use bough_term::{Linear, SortId, TermId};
use bough_theory::{Context, Lemma, Rule};
use rustc_hash::FxHashSet;

use crate::layout::{Hop, Source};
use crate::registry::Registry;

pub(crate) fn is_cyclic(hops: &[Hop]) -> bool {
    let mut seen = FxHashSet::default();
    !hops.iter().all(|hop| seen.insert(hop.window))
}

/// Counts a known element in all sequences of its sort that are written with parts, if it is in a unit or a
/// literal. Lemmas make new applications of `nth` without end, so those are not counted.
pub(crate) fn count_everywhere(cx: &mut Context, registry: &Registry, source: &Source) {
    let known = &registry.known[source.known];
    if known.content == known.origin && !known.is_literal {
        return;
    }
    for &sequence in registry.lengths.keys() {
        let has_parts =
            matches!(cx.terms.seq_op(sequence), Some(Operator::Concat | Operator::Unit))
                || cx.terms.is_string_value(sequence);
        if has_parts
            && cx.terms.sort(sequence) == cx.terms.sort(known.sequence)
            && cx.is_relevant(sequence)
        {
            let count = cx.terms.mk_seq(Operator::Count, &[sequence, source.element]);
            cx.introduce(count);
        }
    }
}

/// Says what a new count is.
pub(crate) fn define(cx: &mut Context, registry: &Registry, term: TermId) {
    let terms = &mut *cx.terms;
    let (sequence, element, form) = (terms.arg(term, 0), terms.arg(term, 1), Linear::leaf(term));
    let parts = terms.arg_list(sequence);
    let total = match terms.seq_op(sequence) {
        Some(Operator::Concat) => {
            let count_in = |part| terms.mk_seq(Operator::Count, &[part, element]);
            let counts: Vec<TermId> = parts.into_iter().map(count_in).collect();
            Some(terms.sum(SortId::INT, &counts))
        }
        Some(Operator::Unit) => {
            let (is_it, one, zero) = (terms.eq(parts[0], element), terms.int(1), terms.int(0));
            let choice = terms.ite(is_it, one, zero);
            Some(cx.rewrite(choice))
        }
        _ if terms.is_string_value(sequence) && terms.is_value(element) => {
            Some(terms.int(count(&Runs::read(terms, sequence), element)))
        }
        _ => None,
    };
    let bounds = match total.map(|total| Linear::of(cx.terms, total, 0)) {
        Some(total) => [form.at_least(&total), total.at_least(&form)],
        None => [registry.length(sequence).at_least(&form), form],
    };
    let within = (cx.terms.seq_op(sequence) == Some(Operator::Extract)).then(|| {
        let whole = cx.terms.mk_seq(Operator::Count, &[cx.terms.arg(sequence, 0), element]);
        Linear::leaf(whole).at_least(&Linear::leaf(term))
    });
    for bound in bounds.into_iter().chain(within) {
        let bound = bound.is_natural(cx.terms);
        cx.lemma(Lemma::new(Rule::SequencesCount, &[bound]).about(sequence));
    }
}
