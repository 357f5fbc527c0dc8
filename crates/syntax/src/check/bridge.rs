//! `define-bridge`. Only its form and its sorts are checked here: its laws take a solver.

use bough_term::{Bridge, SortId, TermId, TheoryId};

use super::terms::Expr;
use super::{Checked, Context, Meaning, expected, new_name};

impl<'a> Context<'_, 'a> {
    pub(super) fn define_bridge(
        &mut self,
        [name, source, target]: [Expr<'a>; 3],
        [empty, unit, combine]: [Expr<'a>; 3],
    ) -> Checked<Bridge> {
        if self.terms.signature(TheoryId::BRIDGES).is_none() {
            return Err(name.fault("unsupported: bridging functions"));
        }
        let (sort, target) = (self.sort(source)?, self.sort(target)?);
        let element = self.terms.sort_params(sort).first().copied();
        let theory = self.terms.sort_theory(sort);
        let (Some(TheoryId::SEQUENCES | TheoryId::COLLECTIONS), Some(element)) = (theory, element)
        else {
            return Err(expected(source, "a sort (Seq E), (Bag E) or (Set E) to bridge out of"));
        };
        let ([], empty) = self.case(empty, "empty", [], target, "(empty term)")?;
        let ([element], unit) = self.case(unit, "unit", [element], target, "(unit (name) term)")?;
        let (operands, combine) =
            self.case(combine, "combine", [target; 2], target, "(combine (name name) term)")?;
        let source = self.terms.fresh_variable(new_name(name)?, sort);
        let unit = self.terms.lambda(&[element], unit);
        let combine = self.terms.lambda(&operands, combine);
        let bridge = Bridge { source, empty, unit, combine };
        let body = bridge.apply(self.terms, source);
        self.name_function(name, Meaning::Macro { parameters: [source].into(), body })?;
        Ok(bridge)
    }

    /// The variables and the term of one of the three cases.
    fn case<const N: usize>(
        &mut self,
        case: Expr<'a>,
        keyword: &str,
        sorts: [SortId; N],
        target: SortId,
        usage: &str,
    ) -> Checked<([TermId; N], TermId)> {
        let (names, body) = match case.list() {
            Some([head, body]) if head.word() == Some(keyword) => (Some(&[][..]), body),
            Some([head, names, body]) if head.word() == Some(keyword) && N > 0 => {
                (names.list(), body)
            }
            _ => return Err(expected(case, usage)),
        };
        let names = names.filter(|names| names.len() == N).ok_or_else(|| expected(case, usage))?;
        let mut variables = [TermId::TRUE; N];
        for (at, name) in names.iter().enumerate() {
            variables[at] = self.terms.fresh_variable(new_name(name)?, sorts[at]);
            self.bind(name, variables[at], 0)?;
            self.variables.push(variables[at]);
        }
        let term = self.term_of_sort(body, target)?;
        self.locals.truncate(0);
        self.variables.clear();
        if self.terms.has_quantifier(term) {
            return Err(body.fault("unsupported: a quantifier in a bridge"));
        }
        Ok((variables, term))
    }
}
