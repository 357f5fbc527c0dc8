//! Tells the user what is known of each definition.

use bough_infer::{Termination, Unfolder};
use bough_term::{FunctionId, TermId, Terms, quote_symbol};
use bough_theory::Context;

use crate::folds::is_associative;
use crate::knowledge::Knowledge;
use crate::ranges::Stage;

/// The name of a function, as the user would write it.
pub(crate) fn name_of(terms: &Terms, function: FunctionId) -> String {
    quote_symbol(&terms.function(function).name).into_owned()
}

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
    let mut unfolder = Unfolder::new(cx);
    let mut entries = Vec::new();
    for function in functions {
        let is_total = Termination::of(cx, function).is_some();
        let fold = ranges.product.folds.iter().copied().find(|fold| fold.function == function);
        let associative =
            is_total && fold.is_some_and(|fold| is_associative(cx, &ranges, &mut unfolder, fold));
        // A fact about several folds is listed with the last of them.
        let mut facts = String::new();
        for fact in &ranges.facts {
            if fact.calls.iter().filter_map(|&call| cx.terms.callee(call)).max() == Some(function) {
                let variables = [&[fact.subject], &fact.parameters[..]].concat();
                let closed = cx.terms.quantifier(true, &variables, fact.formula, &[]);
                facts += &format!("\n   {}", cx.terms.text(closed));
            }
        }
        entries.push(format!(
            "({} :terminates {} :fold {} :associative {associative}\n  :facts ({facts}))",
            name_of(cx.terms, function),
            if is_total { "true" } else { "unknown" },
            is_total && fold.is_some(),
        ));
    }
    entries
}
