//! `get-interpolants` and the two forms of `get-interpolant`.

use bough_term::{SortId, quote_symbol};
use rustc_hash::FxHashMap;

use super::{Checked, Context, expected};
use crate::{Command, Part, SExpr, nearest};

impl<'a> Context<'_, 'a> {
    /// Reads a sequence or tree of names. A list that does not begin with `and` holds subtrees of the
    /// next part after it, as in SMTInterpol.
    pub(super) fn get_interpolants(
        &mut self,
        command: &SExpr<'a>,
        items: &'a [SExpr<'a>],
    ) -> Checked<Command<'a>> {
        let mut is_used: FxHashMap<&str, bool> =
            self.checker.labels().map(|(name, _)| (name, false)).collect();
        let mut parts = Vec::new();
        // Each open list has its items to go, and the position of its first part.
        let mut lists = vec![(items, 0)];
        while let Some((items, first)) = lists.pop() {
            let Some((item, rest)) = items.split_first() else { continue };
            lists.push((rest, first));
            let written = match item.list() {
                None => std::slice::from_ref(item),
                Some([head, names @ ..]) if head.word() == Some("and") => names,
                Some([]) => return Err(expected(item, "the name of an assertion")),
                Some(_) if rest.is_empty() && lists.len() == 1 => {
                    return Err(item.fault("a subtree must be followed by its parent"));
                }
                Some(subtree) => {
                    lists.push((subtree, parts.len()));
                    continue;
                }
            };
            let mut names = Vec::new();
            for expr in written {
                let name =
                    expr.symbol().ok_or_else(|| expected(expr, "the name of an assertion"))?;
                let was_used =
                    is_used.get_mut(name).map(|is_used| std::mem::replace(is_used, true));
                if was_used != Some(false) {
                    return Err(expr.fault(self.refuse_part(name, was_used.is_some())));
                }
                names.push(name);
            }
            parts.push(Part { names, first });
        }
        if parts.len() < 2 {
            return Err(command.fault("an interpolant needs at least two parts"));
        }
        Ok(Command::GetInterpolants(parts))
    }

    /// Why a name cannot be part of a query: it is so already, or no assertion has it.
    fn refuse_part(&self, name: &str, is_repeated: bool) -> String {
        let quoted = quote_symbol(name);
        if is_repeated {
            return format!("the assertion `{quoted}` is in two places of the query");
        }
        match nearest(name, self.checker.labels().map(|label| label.0)) {
            Some(known) => format!("no assertion is named `{quoted}`; did you mean `{known}`?"),
            None => format!("no assertion is named `{quoted}`"),
        }
    }

    /// The form is cvc5's if the first of two arguments is a name that means nothing yet, and otherwise z3's.
    pub(super) fn get_interpolant(&mut self, items: &'a [SExpr<'a>]) -> Checked<Command<'a>> {
        let mut formulas = Vec::new();
        for item in items {
            match (self.term_of_sort(item, SortId::BOOL), item.symbol(), items) {
                (Err(fault), Some(name), [_, goal])
                    if fault.is_unknown_name && formulas.is_empty() =>
                {
                    let goal = self.term_of_sort(goal, SortId::BOOL)?;
                    return Ok(Command::GetInterpolantFor(name, goal));
                }
                (formula, ..) => formulas.push(formula?),
            }
        }
        Ok(Command::GetInterpolant(formulas))
    }
}
