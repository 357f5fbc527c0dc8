//! Recognises each command by its name and shape.

use bough_term::{FunctionKind, SortId};

use super::terms::Expr;
use super::{Checked, Context, expected, list};
use crate::diagnostic::Fault;
use crate::{AtomKind, Command, Form, SExpr, Written, nearest};

/// Each command and what follows its name.
const USAGE: &[(&str, &str)] = &[
    ("assert", " formula"),
    ("check-sat", ""),
    ("check-sat-assuming", " (formula...)"),
    ("check-sat-using", " tactic"),
    ("declare-const", " name sort"),
    ("declare-datatype", " name (constructor...)"),
    ("declare-datatypes", " ((name arity)...) ((constructor...)...)"),
    ("declare-fun", " name (sort...) sort"),
    ("declare-sort", " name arity"),
    ("define-bridge", " name sort sort (empty term) (unit (name) term) (combine (name name) term)"),
    ("define-catamorphism", " name ((name sort)...) sort term"),
    ("define-const", " name sort term"),
    ("define-fun", " name ((name sort)...) sort term"),
    ("define-fun-rec", " name ((name sort)...) sort term"),
    ("define-funs-rec", " ((name ((name sort)...) sort)...) (term...)"),
    ("define-sort", " name (parameter...) sort"),
    ("echo", " string"),
    ("eval", " term"),
    ("exit", ""),
    ("get-assertions", ""),
    ("get-assignment", ""),
    ("get-info", " :keyword"),
    ("get-interpolant", " formula formula..."),
    ("get-interpolants", " name name..."),
    ("get-model", ""),
    ("get-option", " :keyword"),
    ("get-proof", ""),
    ("get-unsat-assumptions", ""),
    ("get-unsat-core", ""),
    ("get-value", " (term...)"),
    ("pop", " numeral"),
    ("push", " numeral"),
    ("reset", ""),
    ("reset-assertions", ""),
    ("set-info", " :keyword value"),
    ("set-logic", " name"),
    ("set-option", " :keyword value"),
];

/// Commands of other solvers and of later versions of the standard.
const UNSUPPORTED: &str = "apply assert-soft block-model block-model-values check-synth \
    declare-codatatype declare-codatatypes declare-heap declare-pool declare-rel declare-sort-parameter declare-var \
    get-abduct get-consequences get-difficulty  \
    get-learned-literals get-objectives get-qe get-qe-disjunct maximize minimize query rule simplify synth-fun";

pub(crate) fn is_command(name: &str) -> bool {
    USAGE.iter().any(|&(known, _)| known == name)
}

impl<'a> Context<'_, 'a> {
    pub(super) fn command(&mut self, form: &Form<'a>) -> Checked<Command<'a>> {
        let parts = form.expr.list().and_then(<[_]>::split_first);
        let (head, rest) = parts.ok_or_else(|| expected(&form.expr, "a command in parentheses"))?;
        let name = head.word().ok_or_else(|| expected(head, "the name of a command"))?;
        Ok(match (name, rest) {
            ("assert", [formula]) => {
                let formula = self.formula(formula)?;
                let label = self.last_label.filter(|&(_, term)| term == formula.term);
                Command::Assert(formula, label.map(|(name, _)| name))
            }
            ("check-sat", assumptions)
            | ("check-sat-assuming", &[SExpr::List { items: assumptions, .. }]) => Command::Check(
                assumptions.iter().map(|formula| self.formula(formula)).collect::<Checked<_>>()?,
            ),
            ("check-sat-using", [tactic, ..]) => Command::CheckUsing {
                milliseconds: time_limit(tactic),
                parameters: parameters_in(rest),
            },
            ("eval", [term, ..]) => Command::Eval(self.term(term)?),
            ("get-value", [terms]) => {
                let terms = list(terms, "a list of terms")?.iter();
                let written = terms.map(|expr| Ok(Written { term: self.term(expr)?, expr: *expr }));
                Command::GetValue(written.collect::<Checked<_>>()?)
            }
            ("define-bridge", [name, source, target, empty, unit, combine]) => {
                Command::Bridge(self.define_bridge([name, source, target], [empty, unit, combine])?)
            }
            ("push", [] | [_]) => Command::Push(levels(rest)?),
            ("pop", [] | [_]) => Command::Pop(levels(rest)?),
            ("set-logic", [logic]) => {
                let logic = logic.symbol().ok_or_else(|| expected(logic, "the name of a logic"))?;
                self.checker.numerals_are_real =
                    ["LRA", "NRA", "RDL"].iter().any(|reals| logic.ends_with(reals));
                Command::Noted
            }
            ("set-info", [name, value]) if name.atom(AtomKind::Keyword) == Some("status") => {
                Command::Status(value.symbol().unwrap_or_default())
            }
            ("set-info", [name] | [name, _]) => keyword(name).map(|_| Command::Noted)?,
            ("set-option", [name] | [name, _]) => {
                Command::SetOption(keyword(name)?, rest.get(1).copied())
            }
            ("get-option", [name]) => Command::GetOption(keyword(name)?),
            ("get-info", [name]) => Command::GetInfo(keyword(name)?),
            ("echo", [text @ SExpr::Atom { kind: AtomKind::String, .. }]) => Command::Echo(*text),
            ("get-interpolants", parts) => self.get_interpolants(&form.expr, parts)?,
            ("get-interpolant", formulas @ [_, _, ..]) => self.get_interpolant(formulas)?,
            ("get-model", []) => Command::GetModel,
            ("get-assignment", []) => Command::GetAssignment,
            ("get-assertions", []) => Command::GetAssertions,
            ("get-unsat-core", []) => Command::GetUnsatCore,
            ("get-unsat-assumptions", []) => Command::GetUnsatAssumptions,
            ("get-proof", []) => Command::GetProof,
            ("reset", []) => Command::Reset,
            ("reset-assertions", []) => Command::ResetAssertions,
            ("exit", []) => Command::Exit,
            _ => self.declaration(form, head, name, rest).map(|()| Command::Declared)?,
        })
    }

    fn declaration(
        &mut self,
        form: &Form<'a>,
        head: Expr<'a>,
        command: &str,
        rest: &'a [SExpr<'a>],
    ) -> Checked<()> {
        match (command, rest) {
            ("declare-fun", [name, domain, range]) => {
                let domain = self.sorts(domain)?;
                let range = self.sort(range)?;
                self.declare_function(name, &domain, range, FunctionKind::Declared).map(drop)
            }
            ("declare-const", [name, sort]) => {
                let sort = self.sort(sort)?;
                self.declare_function(name, &[], sort, FunctionKind::Declared).map(drop)
            }
            ("define-fun", [name, parameters, range, body]) => {
                self.define_macro(name, Some(parameters), range, body)
            }
            ("define-const", [name, sort, body]) => self.define_macro(name, None, sort, body),
            ("define-fun-rec", [name, parameters, range, body]) => {
                let function = self.declare_recursive(name, parameters, range)?;
                self.define_recursive(function, parameters, body, None)
            }
            ("define-funs-rec", [headers, bodies]) => {
                self.define_mutually_recursive(headers, bodies)
            }
            ("define-catamorphism", _) => self.define_catamorphism(form),
            ("declare-sort", [name] | [name, _]) => self.declare_sort(name, rest.get(1)),
            ("define-sort", [name, parameters, body]) => self.define_sort(name, parameters, body),
            ("declare-datatype", [name, body]) => self.declare_datatype(name, body),
            ("declare-datatypes", [heads, bodies]) => self.declare_datatypes(heads, bodies),
            _ => Err(misuse(&form.expr, head, command)),
        }
    }

    fn formula(&mut self, expr: Expr<'a>) -> Checked<Written<'a>> {
        Ok(Written { term: self.term_of_sort(expr, SortId::BOOL)?, expr: *expr })
    }
}

fn keyword<'a>(expr: &SExpr<'a>) -> Checked<&'a str> {
    expr.atom(AtomKind::Keyword).ok_or_else(|| expected(expr, "a keyword"))
}

/// The milliseconds of a `try-for` or `:timeout` around the whole tactic.
fn time_limit(tactic: &SExpr<'_>) -> Option<u64> {
    let count = match tactic.list()? {
        [head, _, count] if head.word() == Some("try-for") => count,
        [head, _, parameters @ ..]
            if matches!(head.word(), Some("using-params" | "with" | "!")) =>
        {
            parameters
                .chunks(2)
                .find(|pair| pair[0].atom(AtomKind::Keyword) == Some("timeout"))?
                .get(1)?
        }
        _ => return None,
    };
    count.atom(AtomKind::Numeral)?.parse().ok()
}

/// The keywords at any depth of a tactic that are followed by a word, each with that word.
fn parameters_in<'a>(tactic: &'a [SExpr<'a>]) -> Vec<(&'a str, &'a str)> {
    let (mut found, mut lists) = (Vec::new(), vec![tactic]);
    while let Some(items) = lists.pop() {
        lists.extend(items.iter().filter_map(SExpr::list));
        for pair in items.windows(2) {
            found.extend(pair[0].atom(AtomKind::Keyword).zip(pair[1].word()));
        }
    }
    found
}

fn levels(arguments: &[SExpr<'_>]) -> Checked<u64> {
    let Some(count) = arguments.first() else { return Ok(1) };
    let levels = count.atom(AtomKind::Numeral).and_then(|digits| digits.parse::<u32>().ok());
    levels.map(u64::from).ok_or_else(|| expected(count, "a number of levels below 2^32"))
}

#[cold]
fn misuse(command: &SExpr<'_>, head: &SExpr<'_>, name: &str) -> Fault {
    if let Some((_, usage)) = USAGE.iter().find(|&&(known, _)| known == name) {
        return expected(command, &format!("({name}{usage})"));
    }
    let cause = match nearest(name, USAGE.iter().map(|&(known, _)| known)) {
        _ if UNSUPPORTED.split(' ').any(|known| known == name) => {
            format!("unsupported: the command `{name}`")
        }
        Some(known) => format!("unknown command `{name}`; did you mean `{known}`?"),
        None => format!("unknown command `{name}`"),
    };
    head.fault(cause)
}
