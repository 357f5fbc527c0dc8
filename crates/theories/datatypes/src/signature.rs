//! What constructors, selectors and testers give on values. Their names come from the user's
//! declarations, so the signature has none of its own.

use bough_term::{Evaluation, Op, Rules, Signature, SortId, TermId, Terms, TheoryId};

use crate::rules::DatatypeRules;

pub(crate) struct DatatypeSignature;

impl Signature for DatatypeSignature {
    fn name(&self) -> &'static str {
        "datatypes"
    }

    fn id(&self) -> Option<TheoryId> {
        Some(TheoryId::DATATYPES)
    }

    fn rules(&self) -> Option<Box<dyn Rules>> {
        Some(Box::new(DatatypeRules))
    }

    fn evaluate(&self, terms: &mut Terms, op: Op, sort: SortId, args: &[TermId]) -> Evaluation {
        match op {
            Op::Construct(constructor) => {
                Evaluation::Value(terms.construct(sort, constructor, args))
            }
            Op::Test(constructor) => {
                Evaluation::Value((terms.op(args[0]) == Op::Construct(constructor)).into())
            }
            Op::Select(constructor, field) if terms.op(args[0]) == Op::Construct(constructor) => {
                Evaluation::Value(terms.arg(args[0], field.into()))
            }
            _ => Evaluation::Unspecified,
        }
    }
}
