//! What constructors, selectors and testers give on values. Their names come from the user's
//! declarations, so the signature has none of its own.

use bough_term::{Evaluation, Op, Rules, Signature, SortId, TermId, Terms, TheoryId};

use crate::rules::rewrite;

pub(crate) struct DatatypeSignature;

impl Signature for DatatypeSignature {
    fn name(&self) -> &'static str {
        "datatypes"
    }

    fn id(&self) -> Option<TheoryId> {
        Some(TheoryId::DATATYPES)
    }

    fn rules(&self) -> Option<Box<dyn Rules>> {
        Some(Box::new(rewrite))
    }

    fn evaluate(&self, terms: &mut Terms, op: Op, sort: SortId, args: &[TermId]) -> Evaluation {
        Evaluation::Value(match op {
            Op::Construct(constructor) => terms.construct(sort, constructor, args),
            Op::Test(constructor) => (terms.op(args[0]) == Op::Construct(constructor)).into(),
            Op::Select(constructor, field) if terms.op(args[0]) == Op::Construct(constructor) => {
                terms.arg(args[0], field.into())
            }
            _ => return Evaluation::Unspecified,
        })
    }
}
