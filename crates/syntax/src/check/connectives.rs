//! The operators of the Core theory, in terms of `not`, `and`, `or`, `=`, `distinct` and `ite`.

use bough_term::{SortId, TermId, TermList};

use super::{Checked, Context, counted};
use crate::SExpr;

/// Their names, for suggestions.
pub(super) const NAMES: &[&str] =
    &["true", "false", "not", "and", "or", "xor", "=>", "=", "distinct", "ite"];

#[derive(Clone, Copy)]
pub(super) enum Connective {
    Value(bool),
    Not,
    And,
    Or,
    Xor,
    Implies,
    Equal,
    Distinct,
    Ite,
}

impl Connective {
    #[inline]
    pub fn named(name: &str) -> Option<Connective> {
        Some(match name {
            "true" => Connective::Value(true),
            "false" => Connective::Value(false),
            "not" => Connective::Not,
            "and" => Connective::And,
            "or" => Connective::Or,
            "xor" => Connective::Xor,
            "=>" | "implies" => Connective::Implies,
            "=" => Connective::Equal,
            "distinct" => Connective::Distinct,
            "ite" => Connective::Ite,
            _ => return None,
        })
    }

    /// The fewest arguments that it takes, and whether it takes more.
    fn arity(self) -> (usize, bool) {
        match self {
            Connective::Value(_) => (0, false),
            Connective::Not => (1, false),
            Connective::Ite => (3, false),
            Connective::And | Connective::Or | Connective::Xor | Connective::Distinct => (1, true),
            Connective::Implies | Connective::Equal => (2, true),
        }
    }
}

impl Context<'_, '_> {
    /// `exprs` has the text of each argument, or is empty if they have none.
    pub(super) fn connect(
        &mut self,
        connective: Connective,
        head: &SExpr<'_>,
        args: &mut [TermId],
        exprs: &[SExpr<'_>],
    ) -> Checked<TermId> {
        let (fewest, more) = connective.arity();
        if args.len() < fewest || args.len() > fewest && !more {
            let bound = if more { "at least " } else { "" };
            let wanted = counted(fewest, "argument");
            let cause = format!("`{head}` takes {bound}{wanted}, not {}", args.len());
            return Err(head.fault(cause));
        }
        let formulas = match connective {
            Connective::Equal | Connective::Distinct => 0,
            Connective::Ite => 1,
            _ => args.len(),
        };
        let shared = self.common_sort(&args[formulas..]);
        for (position, arg) in args.iter_mut().enumerate() {
            let sort = if position < formulas { SortId::BOOL } else { shared };
            if self.terms.sort(*arg) != sort {
                *arg = self.expect_sort(*arg, sort, exprs.get(position).unwrap_or(head))?;
            }
        }
        let terms = &mut *self.terms;
        Ok(match connective {
            Connective::Value(value) => value.into(),
            Connective::Not => terms.not(args[0]),
            Connective::And => terms.and(args),
            Connective::Or => terms.or(args),
            Connective::Xor => {
                args[1..].iter().fold(args[0], |parity, &arg| terms.neq(parity, arg))
            }
            Connective::Implies => {
                let last = args.len() - 1;
                let literal = |(at, &arg)| if at < last { terms.not(arg) } else { arg };
                let clause: TermList = args.iter().enumerate().map(literal).collect();
                terms.or(&clause)
            }
            Connective::Equal => {
                let links: TermList =
                    args.windows(2).map(|sides| terms.eq(sides[0], sides[1])).collect();
                terms.and(&links)
            }
            Connective::Distinct => terms.distinct(args),
            Connective::Ite => terms.ite(args[0], args[1], args[2]),
        })
    }

    /// The sort that all of `terms` should have: that of the first, but `Real` if integers and reals mix.
    pub(super) fn common_sort(&self, terms: &[TermId]) -> SortId {
        let mut sorts = terms.iter().map(|&term| self.terms.sort(term));
        match sorts.next().unwrap_or(SortId::BOOL) {
            SortId::INT if sorts.any(|sort| sort == SortId::REAL) => SortId::REAL,
            first => first,
        }
    }
}
