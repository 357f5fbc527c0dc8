//! The one operator, which applies a bridge, and its rewrites: the paper's target encoding.

use bough_num::Rational;
use bough_term::{
    Bridge, Evaluation, Op, Rewritten, Rules, Signature, SortId, TermId, Terms, TheoryId,
    TheorySymbol, quote_symbol,
};

use crate::evaluate::{combine_all, doubles_cheaply, expand, power};
use crate::source::{Form, Source};

/// The most copies that are written out for a `combine` that does not double cheaply.
const MAX_WRITTEN_COPIES: u64 = 256;

pub(crate) struct BridgeSignature;

struct BridgeRules;

impl Signature for BridgeSignature {
    fn name(&self) -> &'static str {
        "bridges"
    }

    fn id(&self) -> Option<TheoryId> {
        Some(TheoryId::BRIDGES)
    }

    fn rules(&self) -> Option<Box<dyn Rules>> {
        Some(Box::new(BridgeRules))
    }

    /// Reached only if there is no expansion.
    fn evaluate(&self, _: &mut Terms, _: Op, _: SortId, _: &[TermId]) -> Evaluation {
        Evaluation::TooLarge
    }

    fn expansion(
        &self,
        terms: &mut Terms,
        operator: TheorySymbol,
        _sort: SortId,
        args: &[TermId],
    ) -> Option<TermId> {
        expand(terms, Bridge::of_application(terms, operator, args)?, args[0])
    }

    fn operator_text(&self, terms: &Terms, term: TermId) -> String {
        let name = Bridge::of(terms, term).map(|bridge| bridge.name(terms));
        quote_symbol(&name.unwrap_or_default()).into_owned()
    }
}

impl Rules for BridgeRules {
    fn rewrite(&mut self, terms: &mut Terms, term: TermId) -> Rewritten {
        let encoded =
            Bridge::of(terms, term).and_then(|bridge| encode(terms, bridge, terms.arg(term, 0)));
        encoded.map_or(Rewritten::Done(term), Rewritten::Again)
    }
}

/// The bridge on so many copies of an element, unless that is too long to write.
pub(crate) fn on_copies(
    terms: &mut Terms,
    bridge: Bridge,
    element: TermId,
    count: &Rational,
) -> Option<TermId> {
    let unit = bridge.unit_at(terms, element);
    (*count <= MAX_WRITTEN_COPIES.into() || doubles_cheaply(terms, bridge))
        .then(|| power(terms, bridge, unit, count))
}

/// The bridge on a container in terms of its parts, if it is written as a join of them.
pub(crate) fn encode(terms: &mut Terms, bridge: Bridge, container: TermId) -> Option<TermId> {
    match Source::of_argument(terms, container).form(terms, container)? {
        Form::Join(parts) => {
            let values = parts.into_iter().map(|part| bridge.apply(terms, part)).collect();
            Some(combine_all(terms, bridge, values))
        }
        Form::Unit(element) => Some(bridge.unit_at(terms, element)),
        Form::Copies(element, count) => {
            let count = terms.as_number(count)?.clone();
            on_copies(terms, bridge, element, &count)
        }
    }
}
