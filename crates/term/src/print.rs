//! Writes sorts and terms as SMT-LIB text that reads back as the same thing.

use std::borrow::Cow;
use std::fmt::Write;

use bough_num::Rational;

use crate::names::BoundNames;
use crate::sharing::Sharing;
use crate::{
    ConstructorId, FunctionKind, Op, Signature, SortId, SortKind, Substitution, TermId, TermList,
    Terms,
};

/// What is left to write of a term.
enum Task {
    Text(&'static str),
    Term(TermId),
    /// The whole term or the body of a binder, after the `let`s for its repeated parts.
    Scope(TermId),
    Let(TermId),
    /// The part has been written, and goes by this number from now on.
    Named(TermId, u64),
    /// Closes this many `let`s.
    EndScope(usize),
    /// Takes the variables of this binder out of scope.
    Unbind(TermId),
}

const MAX_SORT_BYTES: usize = 1 << 24;

const RESERVED: &str = "! _ as BINARY DECIMAL exists forall HEXADECIMAL lambda let match NUMERAL par STRING \
    assert check-sat check-sat-assuming declare-const declare-datatype declare-datatypes declare-fun declare-sort \
    define-const define-fun define-fun-rec define-funs-rec define-sort echo exit get-assertions get-assignment \
    get-info get-model get-option get-proof get-unsat-assumptions get-unsat-core get-value pop push reset \
    reset-assertions set-info set-logic set-option";

/// A name as a symbol, between bars if it needs them.
pub fn quote_symbol(name: &str) -> Cow<'_, str> {
    let plain = |byte: u8| byte.is_ascii_alphanumeric() || b"~!@$%^&*_-+=<>.?/".contains(&byte);
    let simple =
        name.bytes().next().is_some_and(|first| !first.is_ascii_digit()) && name.bytes().all(plain);
    if simple && !RESERVED.split(' ').any(|word| word == name) {
        name.into()
    } else {
        format!("|{name}|").into()
    }
}

enum Piece<T> {
    Item(T),
    Text(&'static str),
}

impl Terms {
    /// A sort as text. One that only sharing makes possible is cut short, and so suits only a message.
    pub fn sort_text(&self, sort: SortId) -> String {
        let mut out = String::new();
        let mut stack = vec![Piece::Item(sort)];
        while let Some(piece) = stack.pop() {
            match piece {
                Piece::Text(text) => out.push_str(text),
                Piece::Item(_) if out.len() > MAX_SORT_BYTES => return out + "...",
                Piece::Item(sort) => {
                    open(&mut out, &mut stack, &self.sort_head(sort), self.sort_params(sort))
                }
            }
        }
        out
    }

    /// How a sort is written without its parameters.
    pub fn sort_head(&self, sort: SortId) -> Cow<'_, str> {
        match self.sort_kind(sort) {
            SortKind::Bool => "Bool".into(),
            SortKind::Int => "Int".into(),
            SortKind::Real => "Real".into(),
            SortKind::Declared(id) => quote_symbol(&self.declared_sorts[id.index()]),
            SortKind::Datatype(id) => quote_symbol(&self.datatype(id).name),
            SortKind::Function => "->".into(),
            SortKind::Parameter(position) => format!("T{position}").into(),
            SortKind::Theory(symbol) => self.owner(symbol).sort_text(symbol).into(),
        }
    }

    /// A term as text for a user: like [`Terms::text`], with the theories' values spelled in their
    /// operators. The error says how large a value is that is too large to print.
    pub fn spelled_text(&mut self, term: TermId) -> Result<String, String> {
        self.spell(term).map(|spelled| self.text(spelled))
    }

    /// An equal term in which the theories' values are spelled in their operators.
    pub fn spell(&mut self, term: TermId) -> Result<TermId, String> {
        self.replace_values(term, |signature, terms, value| signature.spell_value(terms, value))
    }

    /// Like [`Terms::spell`], in the form that suits a search.
    pub fn express(&mut self, term: TermId) -> Result<TermId, String> {
        self.replace_values(term, |signature, terms, value| signature.express_value(terms, value))
    }

    fn replace_values(
        &mut self,
        term: TermId,
        write: fn(&dyn Signature, &mut Self, TermId) -> Result<TermId, String>,
    ) -> Result<TermId, String> {
        let mut spelled = Substitution::default();
        let mut stack = vec![term];
        while let Some(&top) = stack.last() {
            let source = match self.op(top) {
                _ if spelled.contains_key(&top) => {
                    stack.pop();
                    continue;
                }
                Op::TheoryValue(symbol) => write(self.owner(symbol), self, top)?,
                _ => top,
            };
            let waiting = stack.len();
            stack.extend(self.args(source).iter().filter(|arg| !spelled.contains_key(arg)));
            if stack.len() == waiting {
                let args: TermList = self.args(source).iter().map(|arg| spelled[arg]).collect();
                let result = self.with_args(source, &args);
                spelled.insert(top, result);
            }
        }
        Ok(spelled[&term])
    }

    /// A term as text. A large one names its repeated parts with `let`, so the text is linear in the
    /// size of the graph, but for what nested quantifiers have in common.
    pub fn text(&self, term: TermId) -> String {
        let mut out = String::new();
        let mut sharing = Sharing::new(self, term);
        let mut names = BoundNames::new(self, term);
        let mut stack = vec![Task::Scope(term)];
        while let Some(task) = stack.pop() {
            match task {
                Task::Text(text) => out.push_str(text),
                Task::Scope(body) => {
                    let repeated = sharing.open_scope(self, body);
                    stack.extend([Task::EndScope(repeated.len()), Task::Term(body)]);
                    stack.extend(repeated.into_iter().rev().map(Task::Let));
                }
                Task::Let(part) => {
                    let name = sharing.next_name();
                    let _ = write!(out, "(let ((a!{name} ");
                    stack.extend([Task::Text(")) "), Task::Named(part, name), Task::Term(part)]);
                }
                Task::Named(part, name) => sharing.name(self, part, name),
                Task::EndScope(lets) => {
                    out.extend(std::iter::repeat_n(')', lets));
                    sharing.close_scope();
                }
                Task::Unbind(binder) => names.unbind(self, binder),
                Task::Term(term) => {
                    if let Some(name) = sharing.name_of(term) {
                        let _ = write!(out, "a!{name}");
                    } else if let Some(name) = names.of(term) {
                        out.push_str(name);
                    } else if let Some((variables, body)) = self.binder(term) {
                        let declare = |&variable: &TermId| {
                            let sort = self.sort_text(self.sort(variable));
                            format!("({} {sort})", names.bind(self, variable))
                        };
                        let list: Vec<String> = variables.iter().map(declare).collect();
                        let _ = write!(out, "({} ({}) ", self.head(term), list.join(" "));
                        stack.extend([Task::Unbind(term), Task::Text(")"), Task::Scope(body)]);
                    } else {
                        self.open_application(term, &mut out, &mut stack);
                    }
                }
            }
        }
        out
    }

    /// Writes the head of a term, and queues its indices, its arguments and its closing parenthesis.
    fn open_application(&self, term: TermId, out: &mut String, stack: &mut Vec<Task>) {
        let args = self.args(term);
        let queue = |stack: &mut Vec<Task>, lambdas: bool| {
            stack.push(Task::Text(")"));
            for &arg in args.iter().rev() {
                if (self.op(arg) == Op::Lambda) == lambdas {
                    stack.extend([Task::Term(arg), Task::Text(" ")]);
                }
            }
        };
        if !args.is_empty() {
            out.push('(');
            queue(stack, false);
        }
        if let Op::Theory(symbol) = self.op(term)
            && self.owner(symbol).is_indexed_by_lambdas(symbol)
        {
            out.push_str("(_ ");
            queue(stack, true);
        }
        out.push_str(&self.head(term));
    }

    pub(crate) fn head(&self, term: TermId) -> Cow<'_, str> {
        let sort = self.sort(term);
        match self.op(term) {
            Op::True => "true".into(),
            Op::False => "false".into(),
            Op::Not => "not".into(),
            Op::And => "and".into(),
            Op::Or => "or".into(),
            Op::Eq => "=".into(),
            Op::Distinct => "distinct".into(),
            Op::Ite => "ite".into(),
            Op::Forall(_) => "forall".into(),
            Op::Exists(_) => "exists".into(),
            Op::Lambda => "lambda".into(),
            Op::Pattern => ":pattern".into(),
            Op::Add => "+".into(),
            Op::Mul => "*".into(),
            Op::Le => "<=".into(),
            Op::Div => "/".into(),
            Op::IntDiv => "div".into(),
            Op::Mod => "mod".into(),
            Op::ToReal => "to_real".into(),
            Op::ToInt => "to_int".into(),
            Op::Apply(id) if self.function(id).kind == FunctionKind::Internal => {
                quote_symbol(&format!("{}!{}", self.function(id).name, id.index()))
                    .into_owned()
                    .into()
            }
            Op::Apply(id) => quote_symbol(&self.function(id).name),
            Op::Variable(id) => quote_symbol(&self.variable_name(id)).into_owned().into(),
            Op::Element(id) => {
                let n = self.number_at(id.index());
                let sort_text = self.sort_text(sort);
                let stem: String = sort_text.chars().filter(char::is_ascii_alphanumeric).collect();
                format!("(as @{stem}_{n} {sort_text})").into()
            }
            Op::Number(id) => number_text(self.number_at(id.index()), sort).into(),
            Op::Construct(id) if self.needs_ascription(id) => format!(
                "(as {} {})",
                quote_symbol(&self.constructor(id).name),
                self.sort_text(sort)
            )
            .into(),
            Op::Construct(id) => quote_symbol(&self.constructor(id).name),
            Op::Select(id, field) => {
                quote_symbol(&self.constructor(id).fields[usize::from(field)].name)
            }
            Op::Test(id) => format!("(_ is {})", quote_symbol(&self.constructor(id).name)).into(),
            Op::Theory(symbol) | Op::TheoryValue(symbol) => {
                self.owner(symbol).operator_text(self, term).into()
            }
        }
    }

    /// Whether the constructor's arguments leave a parameter of its sort undetermined.
    fn needs_ascription(&self, id: ConstructorId) -> bool {
        let constructor = self.constructor(id);
        let mut bindings = vec![None; self.datatype(constructor.datatype).arity];
        for field in constructor.fields.iter().filter(|field| self.is_open_sort(field.sort)) {
            self.match_sort(field.sort, field.sort, &mut bindings);
        }
        bindings.contains(&None)
    }
}

/// Writes `head`, and queues its arguments and closing parenthesis.
fn open<T: Copy>(out: &mut String, stack: &mut Vec<Piece<T>>, head: &str, args: &[T]) {
    if !args.is_empty() {
        out.push('(');
        stack.push(Piece::Text(")"));
        stack.extend(args.iter().rev().flat_map(|&arg| [Piece::Item(arg), Piece::Text(" ")]));
    }
    out.push_str(head);
}

fn number_text(value: &Rational, sort: SortId) -> String {
    let size = value.abs();
    let text = match sort {
        SortId::INT => size.to_string(),
        _ if size.is_integer() => format!("{size}.0"),
        _ => format!("(/ {}.0 {}.0)", size.numerator(), size.denominator()),
    };
    if value.is_negative() { format!("(- {text})") } else { text }
}
