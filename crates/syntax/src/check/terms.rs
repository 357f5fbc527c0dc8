//! Reads terms with an explicit stack, so that depth costs heap and not call stack.
//!
//! Running a [`Task::Visit`], with all the tasks that it adds, leaves one more term on `values` and
//! leaves the local names as they were.

use bough_num::Rational;
use bough_term::{Literal, Op, SortId, TermId};

use super::limits::MAX_DIGITS;
use super::{Checked, Context, Meaning, expected};
use crate::diagnostic::Fault;
use crate::{AtomKind, SExpr};

pub(super) type Expr<'a> = &'a SExpr<'a>;

/// A step that is still to be taken.
pub(super) enum Task<'a> {
    Visit(Expr<'a>),
    /// Read `items[next..]`, then apply `items[0]` to the last `items.len() - 1` values.
    Apply {
        items: &'a [SExpr<'a>],
        next: u32,
    },
    /// Bind the names of a `let` to the last values, then read the body.
    Bind {
        bindings: &'a [SExpr<'a>],
        body: Expr<'a>,
    },
    /// Cut the local names back to this many.
    Unbind(usize),
    /// The values from `first` on are `count` variables, the body and the patterns.
    Quantify {
        universal: bool,
        first: u32,
        count: u32,
        body: Expr<'a>,
    },
    /// Make a pattern of this many values.
    Pattern(usize),
    /// Give the last value this name.
    Label(Expr<'a>),
    /// The last values are the subject of a `match` and the results of the cases before `next`.
    Match {
        cases: Expr<'a>,
        next: u32,
    },
}

/// The two stacks.
#[derive(Default)]
pub(super) struct Stacks<'a> {
    pub tasks: Vec<Task<'a>>,
    pub values: Vec<TermId>,
}

impl<'a> Context<'_, 'a> {
    pub(super) fn term_of_sort(&mut self, expr: Expr<'a>, sort: SortId) -> Checked<TermId> {
        let term = self.term(expr)?;
        self.expect_sort(term, sort, expr)
    }

    pub(super) fn term(&mut self, root: Expr<'a>) -> Checked<TermId> {
        let mut stacks = Stacks { tasks: Vec::with_capacity(16), values: Vec::with_capacity(32) };
        self.visit(root, &mut stacks)?;
        while let Some(task) = stacks.tasks.pop() {
            match task {
                Task::Visit(expr) => self.visit(expr, &mut stacks)?,
                Task::Apply { items, next } => {
                    self.continue_application(items, next as usize, &mut stacks)?
                }
                Task::Bind { bindings, body } => self.bind_let(bindings, body, &mut stacks)?,
                Task::Unbind(len) => self.locals.truncate(len),
                Task::Quantify { universal, first, count, body } => {
                    let parts = stacks.values.split_off(first as usize);
                    let (variables, rest) = parts.split_at(count as usize);
                    self.expect_sort(rest[0], SortId::BOOL, body)?;
                    self.variables.truncate(self.variables.len() - variables.len());
                    let formula = self.terms.quantifier(universal, variables, rest[0], &rest[1..]);
                    stacks.values.push(formula);
                }
                Task::Pattern(count) => {
                    let triggers = stacks.values.split_off(stacks.values.len() - count);
                    stacks.values.push(self.terms.mk(Op::Pattern, SortId::BOOL, &triggers));
                }
                Task::Label(name) => self.label(name, stacks.values[stacks.values.len() - 1])?,
                Task::Match { cases, next } => {
                    self.continue_match(cases, next as usize, &mut stacks)?
                }
            }
        }
        Ok(stacks.values[0])
    }

    fn visit(&mut self, expr: Expr<'a>, stacks: &mut Stacks<'a>) -> Checked<()> {
        let items = match expr.list() {
            None => return self.atom(expr).map(|term| stacks.values.push(term)),
            Some([]) => return Err(expected(expr, "a term, but this list is empty")),
            Some(items) => items,
        };
        match items[0].word().unwrap_or_default() {
            "let" => stacks.open_let(expr, items),
            "forall" => self.open_quantifier(true, expr, items, stacks),
            "exists" => self.open_quantifier(false, expr, items, stacks),
            "match" => stacks.open_match(expr, items),
            "!" => stacks.open_annotation(expr, items),
            "_" | "as" => self.apply(expr, &mut [], &[]).map(|term| stacks.values.push(term)),
            // The body of a `lambda` would fail first, with a misleading cause.
            "lambda" if self.checker.functions.get("lambda").next().is_none() => {
                Err(self.unknown_function(items[0].at(), "lambda"))
            }
            _ => {
                stacks.tasks.push(Task::Apply { items, next: 1 });
                Ok(())
            }
        }
    }

    fn continue_application(
        &mut self,
        items: &'a [SExpr<'a>],
        next: usize,
        stacks: &mut Stacks<'a>,
    ) -> Checked<()> {
        for (index, item) in items.iter().enumerate().skip(next) {
            if item.list().is_some() {
                stacks.tasks.push(Task::Apply { items, next: index as u32 + 1 });
                return self.visit(item, stacks);
            }
            stacks.values.push(self.atom(item)?);
        }
        let first = stacks.values.len() - (items.len() - 1);
        let term = self.apply(&items[0], &mut stacks.values[first..], &items[1..])?;
        stacks.values.truncate(first);
        stacks.values.push(term);
        Ok(())
    }

    #[inline]
    fn atom(&mut self, expr: Expr<'a>) -> Checked<TermId> {
        let Some(name) = expr.symbol() else { return self.literal(expr) };
        if let Some(term) = self.locals.get(name) {
            return Ok(term);
        }
        let mut meanings = self.checker.functions.get(name);
        match (meanings.next(), meanings.next()) {
            (Some(&Meaning::Constant(_, term)), None) => Ok(term),
            _ => {
                drop(meanings);
                self.apply(expr, &mut [], &[])
            }
        }
    }

    fn literal(&mut self, expr: Expr<'a>) -> Checked<TermId> {
        let SExpr::Atom { at, kind, text } = *expr else { return Err(expected(expr, "a literal")) };
        let string = expr.string().unwrap_or_default();
        let (literal, theory) = match kind {
            AtomKind::Numeral | AtomKind::Decimal => {
                let is_real = kind == AtomKind::Decimal || self.checker.numerals_are_real;
                let sort = if is_real { SortId::REAL } else { SortId::INT };
                return Ok(self.terms.number(number(expr, text)?, sort));
            }
            AtomKind::Binary => (Literal::Binary(text), "bit-vectors"),
            AtomKind::Hexadecimal => (Literal::Hexadecimal(text), "bit-vectors"),
            AtomKind::String => (Literal::String(&string), "strings"),
            _ => return Err(expected(expr, "a term, but this is a keyword")),
        };
        let read = self.ask_signatures(|signature, terms| signature.literal(terms, literal));
        read.unwrap_or_else(|| Err(format!("unsupported: this literal belongs to {theory}")))
            .map_err(|cause| Fault::new(at, cause))
    }
}

pub(super) fn number(expr: &SExpr<'_>, text: &str) -> Checked<Rational> {
    if text.len() > MAX_DIGITS {
        return Err(expr.fault(format!("this number has more than {MAX_DIGITS} digits")));
    }
    text.parse::<i64>()
        .map(Rational::from)
        .or_else(|_| text.parse())
        .map_err(|_| expected(expr, "a number"))
}
