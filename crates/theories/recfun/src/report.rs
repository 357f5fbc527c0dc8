//! Tells the user what is known of each definition.

use bough_term::{FunctionId, TermId, Terms, quote_symbol};
use bough_theory::Context;

use crate::folds::{Symbolic, is_associative};
use crate::knowledge::Knowledge;
use crate::ranges::{Fact, Stage};
use bough_recursion::group_of;
use bough_recursion::terminates;

/// One S-expression for each definition.
pub(crate) fn describe(cx: &mut Context, knowledge: &mut Knowledge) -> Vec<String> {
    let functions = cx.terms.defined_functions().to_vec();
    let call = |&function: &FunctionId| {
        let parameters = cx.terms.definition(function)?.parameters.clone();
        Some(cx.terms.apply(function, &parameters))
    };
    let calls: Vec<TermId> = functions.iter().filter_map(call).collect();
    knowledge.focus(cx.terms, &calls);
    while knowledge.ranges.stage < Stage::Rich
        && !knowledge.ranges.is_finished()
        && cx.terms.meter().poll().is_ok()
    {
        knowledge.advance(cx);
    }
    let mut ranges = knowledge.ranges.clone();
    ranges.drop_implied(cx, 0);
    let mut symbolic = Symbolic::new(cx);
    let mut entries = Vec::new();
    for function in functions {
        let group = group_of(cx.terms, function);
        let is_total = group.is_empty() || terminates(cx, &group);
        let fold = ranges.product.folds.iter().copied().find(|fold| fold.function == function);
        let associative =
            is_total && fold.is_some_and(|fold| is_associative(cx, &ranges, &mut symbolic, fold));
        // A fact about several folds is listed with the last of them.
        let own = ranges.facts.iter().filter(|fact| {
            fact.calls.iter().filter_map(|&call| cx.terms.callee(call)).max() == Some(function)
        });
        let facts: Vec<String> = own
            .collect::<Vec<_>>()
            .into_iter()
            .map(|fact| format!("\n   {}", closed_text(cx.terms, fact)))
            .collect();
        entries.push(format!(
            "({} :terminates {} :fold {} :associative {associative}\n  :facts ({}))",
            quote_symbol(&cx.terms.function(function).name),
            if is_total { "true" } else { "unknown" },
            is_total && fold.is_some(),
            facts.concat()
        ));
    }
    entries
}

fn closed_text(terms: &mut Terms, fact: &Fact) -> String {
    let closed = terms.quantifier(
        true,
        &[&[fact.subject], &fact.parameters[..]].concat(),
        fact.formula,
        &[],
    );
    terms.text(closed)
}
