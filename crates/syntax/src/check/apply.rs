//! Applies an identifier to checked arguments.
//!
//! The user's meanings of a name come first. Only if none fits is the name offered to Core and to
//! the signatures.

use bough_term::{
    Application, ConstructorId, FunctionId, Index, Parsed, Signature, SortId, SortKind, TermId,
    Terms, quote_symbol,
};

use super::connectives::Connective;
use super::terms::Expr;
use super::{Checked, Context, Meaning, expected};
use crate::{AtomKind, SExpr};

const MAX_OPEN_LAMBDAS: u32 = 16;

impl<'a> Context<'_, 'a> {
    /// `exprs` has the text of each argument, or is empty if they have none.
    pub(super) fn apply(
        &mut self,
        head: &SExpr<'a>,
        args: &mut [TermId],
        exprs: &[SExpr<'a>],
    ) -> Checked<TermId> {
        let (identifier, ascription) = match head.list() {
            Some([mark, identifier, sort]) if mark.word() == Some("as") => {
                (identifier, Some(self.sort(sort)?))
            }
            _ => (head, None),
        };
        self.apply_identifier(head, identifier, ascription, args, exprs)
    }

    /// `head` is `identifier` with its ascription, if it has one.
    pub(super) fn apply_identifier(
        &mut self,
        head: &SExpr<'a>,
        identifier: &SExpr<'a>,
        ascription: Option<SortId>,
        args: &mut [TermId],
        exprs: &[SExpr<'a>],
    ) -> Checked<TermId> {
        let term = match identifier.list() {
            Some([mark, name, indices @ ..]) if mark.word() == Some("_") && !indices.is_empty() => {
                self.apply_indexed(name, indices, ascription, args)?
            }
            _ => self.apply_symbol(identifier, ascription, args, exprs)?,
        };
        self.limit_term(head.at(), term)?;
        ascription.map_or(Ok(term), |sort| self.expect_sort(term, sort, head))
    }

    fn apply_symbol(
        &mut self,
        head: &SExpr<'a>,
        ascription: Option<SortId>,
        args: &mut [TermId],
        exprs: &[SExpr<'a>],
    ) -> Checked<TermId> {
        let name = head.symbol().ok_or_else(|| expected(head, "the name of a function"))?;
        if args.is_empty()
            && let Some(local) = self.locals.get(name)
        {
            return Ok(local);
        }
        let (newest, is_overloaded) = {
            let mut meanings = self.checker.functions.get(name);
            (meanings.next(), meanings.next().is_some())
        };
        // Nearly every application is of a built-in operator, or of a function to exactly its sorts.
        let meanings: Vec<Meaning> = match newest {
            None => Vec::new(),
            Some(&Meaning::Function(function))
                if ascription.is_none() && !is_overloaded && self.fits_exactly(function, args) =>
            {
                return Ok(self.terms.apply(function, args));
            }
            Some(_) => self.checker.functions.get(name).cloned().collect(),
        };
        if !meanings.is_empty()
            && let Some(term) = self.apply_best(head, &meanings, ascription, args)?
        {
            return Ok(term);
        }
        let built_in = match Connective::named(name) {
            Some(connective) => Some(self.connect(connective, head, args, exprs)),
            None => self.apply_theory(head, Application { name, indices: &[], ascription, args }),
        };
        match (built_in, name.strip_prefix("is-")) {
            (Some(Ok(term)), _) => Ok(term),
            _ if !meanings.is_empty() => {
                Err(self.mismatch(head, &meanings, ascription, args, exprs))
            }
            (Some(error), _) => error,
            (None, Some(constructor)) if self.constructors_named(constructor).next().is_some() => {
                self.apply_tester(head, constructor, args)
            }
            (None, _) => Err(self.unknown_function(head.at(), name)),
        }
    }

    fn fits_exactly(&self, function: FunctionId, args: &[TermId]) -> bool {
        let sorts = args.iter().map(|&arg| self.terms.sort(arg));
        sorts.eq(self.terms.function(function).domain.iter().copied())
    }

    fn apply_indexed(
        &mut self,
        head: &SExpr<'a>,
        indices: &[SExpr<'a>],
        ascription: Option<SortId>,
        args: &[TermId],
    ) -> Checked<TermId> {
        let name = head.symbol().ok_or_else(|| expected(head, "a symbol"))?;
        if let ("is", [index]) = (name, indices) {
            // The argument's sort says which constructor is meant, so an ascription adds nothing.
            let constructor = match index.list() {
                Some([mark, constructor, _]) if mark.word() == Some("as") => constructor,
                Some([constructor, _, _]) => constructor,
                _ => index,
            };
            let name = constructor.symbol().ok_or_else(|| expected(index, "a constructor"))?;
            return self.apply_tester(index, name, args);
        }
        let indices = match (name, indices) {
            ("map", [function]) => vec![self.mapped_function(function, args)?],
            _ => indices.iter().map(plain_index).collect::<Checked<Vec<_>>>()?,
        };
        let term =
            self.apply_theory(head, Application { name, indices: &indices, ascription, args });
        term.unwrap_or_else(|| Err(self.unknown_function(head.at(), name)))
    }

    /// A function with its rank, `(name (sort...) sort)`, or an identifier that takes the elements of `args`.
    fn mapped_function(&mut self, expr: &SExpr<'a>, args: &[TermId]) -> Checked<Index<'a>> {
        if let Some([word, parameters, body]) = expr.list()
            && word.word() == Some("lambda")
        {
            return self.mapped_lambda(parameters, body);
        }
        let (head, domain) = match expr.list() {
            Some([name, domain, _]) if !matches!(name.word(), Some("_" | "as")) => {
                (name, self.sorts(domain)?)
            }
            _ => {
                let sorts = args.iter().map(|&arg| self.terms.sort(arg));
                let element = |sort| self.terms.sort_params(sort).last().copied().unwrap_or(sort);
                (expr, sorts.map(element).collect())
            }
        };
        // A map inside the function would make this check recurse on the depth of the input.
        let is_nested = |parts: &[SExpr]| {
            parts.get(1).is_some_and(|name| name.symbol().is_none_or(|name| name == "map"))
        };
        if head.list().is_some_and(is_nested) {
            return Err(expected(head, "the name of a function"));
        }
        let parameters: Vec<TermId> =
            domain.into_iter().map(|sort| self.terms.fresh_variable("x", sort)).collect();
        let body = self.apply(head, &mut parameters.clone(), &[])?;
        Ok(Index::Function { parameters, body })
    }

    /// How a map is printed. Reading its body recurses, so their nesting is limited.
    fn mapped_lambda(&mut self, parameters: Expr<'a>, body: Expr<'a>) -> Checked<Index<'a>> {
        if self.open_lambdas >= MAX_OPEN_LAMBDAS {
            let cause = format!("more than {MAX_OPEN_LAMBDAS} `lambda`s are nested here");
            return Err(body.fault(cause));
        }
        let (locals, variables) = (self.locals.len(), self.variables.len());
        let parameters = self.bind_variables(parameters)?;
        self.open_lambdas += 1;
        let body = self.term(body)?;
        self.open_lambdas -= 1;
        self.locals.truncate(locals);
        self.variables.truncate(variables);
        Ok(Index::Function { parameters, body })
    }

    fn apply_theory(&mut self, head: &SExpr, application: Application) -> Option<Checked<TermId>> {
        let term = self.ask_signatures(|signature, terms| signature.apply(terms, application))?;
        Some(term.map_err(|cause| head.fault(cause)))
    }

    /// The first success among the signatures, or else the first error. Theories may share a name.
    pub(super) fn ask_signatures<T>(
        &mut self,
        mut ask: impl FnMut(&dyn Signature, &mut Terms) -> Parsed<T>,
    ) -> Parsed<T> {
        let mut error = None;
        for position in 0.. {
            let Some((_, signature)) = self.terms.signatures().nth(position) else { break };
            match ask(signature, self.terms) {
                Some(Ok(found)) => return Some(Ok(found)),
                failure => error = error.or(failure),
            }
        }
        error
    }

    fn constructors_named(&self, name: &str) -> impl Iterator<Item = ConstructorId> {
        self.checker.functions.get(name).filter_map(|meaning| match *meaning {
            Meaning::Constructor(constructor) => Some(constructor),
            _ => None,
        })
    }

    pub(super) fn constructor_of(&self, sort: SortId, name: &str) -> Option<ConstructorId> {
        let kind = self.terms.sort_kind(sort);
        self.constructors_named(name)
            .find(|&found| kind == SortKind::Datatype(self.terms.constructor(found).datatype))
    }

    fn apply_tester(&mut self, head: &SExpr<'_>, name: &str, args: &[TermId]) -> Checked<TermId> {
        let &[arg] = args else {
            return Err(head.fault(format!("a tester takes 1 argument, not {}", args.len())));
        };
        let sort = self.terms.sort(arg);
        match self.constructor_of(sort, name) {
            Some(constructor) => Ok(self.terms.test(constructor, arg)),
            None if self.checker.functions.get(name).next().is_none() => {
                Err(self.unknown_function(head.at(), name))
            }
            None => Err(head.fault(self.not_a_constructor(name, sort))),
        }
    }

    pub(super) fn not_a_constructor(&self, name: &str, sort: SortId) -> String {
        format!("`{}` is not a constructor of {}", quote_symbol(name), self.terms.sort_text(sort))
    }
}

/// A numeral or a symbol.
pub(super) fn plain_index<'a>(expr: &SExpr<'a>) -> Checked<Index<'a>> {
    match expr.atom(AtomKind::Numeral) {
        Some(digits) => super::terms::number(expr, digits).map(Index::Numeral),
        None => expr
            .symbol()
            .map(Index::Symbol)
            .ok_or_else(|| expected(expr, "a numeral or a symbol as an index")),
    }
}
