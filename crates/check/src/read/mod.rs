//! Reads the lines that name sorts, symbols and terms. No ill-sorted term gets a name.
//!
//! Names are numbered from 0 in each refutation: `s0` is a sort, `f0` a function and `t0` a term.

mod arrays;
mod basic;
mod bitvectors;
mod collections;
mod sequences;
mod sublists;

use bough_num::Rational;
use bough_syntax::{AtomKind, SExpr};
use bough_term::{
    FunctionId, FunctionKind, Index, Op, SortApplication, SortId, SortKind, TermId, Terms, TheoryId,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Problem;
use crate::axioms::Vocabulary;

/// How a proof spells the operators of one theory.
pub struct Language {
    /// The theory.
    pub theory: TheoryId,
    /// The name and the indices of a term's head. There is none for an operator that proofs do not have.
    pub spell: fn(&Terms, TermId) -> Option<Head>,
    /// The term, if the name is this theory's and the sorts fit it.
    build: fn(&mut Terms, &Application<'_>) -> Option<TermId>,
}

/// The name of an operator, and its indices.
pub type Head = (&'static str, Vec<Rational>);

/// The theories beyond Booleans, numbers and datatypes.
pub const LANGUAGES: &[Language] = &[
    arrays::LANGUAGE,
    bitvectors::LANGUAGE,
    sequences::LANGUAGE,
    collections::LANGUAGE,
    sublists::LANGUAGE,
];

/// A term as a proof gives it.
struct Application<'a> {
    name: &'a str,
    indices: &'a [Rational],
    args: &'a [TermId],
    /// The sorts of the arguments, and of the result.
    sorts: &'a [SortId],
    sort: SortId,
}

/// What the names so far stand for.
pub(crate) struct Names<'a> {
    problem: &'a Problem,
    /// The script's functions of each name, in order of declaration.
    declared: FxHashMap<Box<str>, Vec<FunctionId>>,
    /// The functions that the proof has declared itself.
    own: FxHashSet<FunctionId>,
    /// The elements of uninterpreted sorts in the assertions, once they are asked for.
    elements: Option<FxHashSet<TermId>>,
    sorts: Vec<SortId>,
    functions: Vec<FunctionId>,
    terms: Vec<TermId>,
    pub(crate) vocabulary: Vocabulary,
}

/// The number in a name such as `t12`.
pub(crate) fn numbered(letter: char, name: &str) -> Option<usize> {
    name.strip_prefix(letter)?.parse().ok()
}

/// A numeral, or one after a minus sign.
pub(crate) fn integer(item: &SExpr<'_>) -> Option<Rational> {
    if let Some(digits) = item.atom(AtomKind::Numeral) {
        return digits.parse().ok();
    }
    let digits = item.word()?.strip_prefix('-')?;
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    Some(-digits.parse::<Rational>().ok()?)
}

fn position(item: &SExpr<'_>) -> Option<usize> {
    item.atom(AtomKind::Numeral)?.parse().ok()
}

/// Splits `name` or `(_ name index...)`.
fn identifier<'e>(head: &SExpr<'e>) -> Option<(&'e str, &'e [SExpr<'e>])> {
    match head.list() {
        None => Some((head.word()?, &[])),
        Some([mark, name, indices @ ..]) if mark.word() == Some("_") => {
            Some((name.word()?, indices))
        }
        Some(_) => None,
    }
}

impl<'a> Names<'a> {
    pub(crate) fn new(terms: &Terms, problem: &'a Problem) -> Self {
        let mut declared: FxHashMap<Box<str>, Vec<FunctionId>> = FxHashMap::default();
        for &function in &problem.functions {
            declared.entry(terms.function(function).name.clone()).or_default().push(function);
        }
        Self {
            problem,
            declared,
            own: FxHashSet::default(),
            elements: None,
            sorts: Vec::new(),
            functions: Vec::new(),
            terms: Vec::new(),
            vocabulary: Vocabulary::default(),
        }
    }

    pub(crate) fn term(&self, name: &str) -> Option<TermId> {
        self.terms.get(numbered('t', name)?).copied()
    }

    /// Whether the script knows nothing of a function.
    pub(crate) fn is_own(&self, function: FunctionId) -> bool {
        self.own.contains(&function)
    }

    pub(crate) fn declare(
        &mut self,
        terms: &mut Terms,
        keyword: &str,
        name: &str,
        rest: &[SExpr<'_>],
    ) -> Result<(), &'static str> {
        let (letter, next) = match keyword {
            "sort" => ('s', self.sorts.len()),
            "term" => ('t', self.terms.len()),
            _ => ('f', self.functions.len()),
        };
        if numbered(letter, name) != Some(next) {
            return Err("its number is not the next");
        }
        match keyword {
            "sort" => self.sorts.push(self.sort(terms, rest).ok_or("there is no such sort")?),
            "symbol" => self.functions.push(self.symbol(rest).ok_or("the script lacks it")?),
            "fresh" => {
                let sorts = self.value_sorts(terms, rest).unwrap_or_default();
                let (&range, domain) = sorts.split_last().ok_or("expected its sorts")?;
                let function = terms.declare_function(name, domain, range, FunctionKind::Internal);
                self.own.insert(function);
                self.functions.push(function);
            }
            _ => {
                let term = self.build(terms, rest).ok_or("it is malformed or ill-sorted")?;
                self.terms.push(term);
            }
        }
        Ok(())
    }

    fn named_sort(&self, item: &SExpr<'_>) -> Option<SortId> {
        self.sorts.get(numbered('s', item.word()?)?).copied()
    }

    /// Only a lambda has the sort of a function, so no other sort or symbol is made of one.
    fn value_sorts(&self, terms: &Terms, items: &[SExpr<'_>]) -> Option<Vec<SortId>> {
        let is_of_values = |&sort: &SortId| terms.sort_kind(sort) != SortKind::Function;
        items.iter().map(|item| self.named_sort(item).filter(is_of_values)).collect()
    }

    fn sort(&self, terms: &mut Terms, line: &[SExpr<'_>]) -> Option<SortId> {
        let (head, params) = line.split_first()?;
        let ((name, indices), params) = (identifier(head)?, self.value_sorts(terms, params)?);
        let kind = match (name, indices) {
            ("Bool", []) if params.is_empty() => SortKind::Bool,
            ("Unicode", []) if params.is_empty() => return Some(sequences::character_sort(terms)),
            ("->", []) if !params.is_empty() => SortKind::Function,
            ("declared", [name, nth]) => *terms.sorts_named(name.symbol()?).get(position(nth)?)?,
            _ => {
                let indices = indices.iter().map(|index| integer(index).map(Index::Numeral));
                let indices = &indices.collect::<Option<Vec<_>>>()?;
                let application = SortApplication { name, indices, params: &params };
                let languages: Vec<_> = terms.signatures().collect();
                return languages.iter().find_map(|(_, it)| it.sort(terms, application))?.ok();
            }
        };
        if let SortKind::Datatype(datatype) = kind
            && terms.datatype(datatype).arity != params.len()
        {
            return None;
        }
        Some(terms.mk_sort(kind, &params))
    }

    fn symbol(&self, line: &[SExpr<'_>]) -> Option<FunctionId> {
        let [name, nth] = line else { return None };
        self.declared.get(name.symbol()?)?.get(position(nth)?).copied()
    }

    fn build(&mut self, terms: &mut Terms, line: &[SExpr<'_>]) -> Option<TermId> {
        let [sort, head, args @ ..] = line else { return None };
        let (sort, (name, indices)) = (self.named_sort(sort)?, identifier(head)?);
        let args: Vec<TermId> =
            args.iter().map(|arg| self.term(arg.word()?)).collect::<Option<_>>()?;
        let sorts: Vec<SortId> = args.iter().map(|&arg| terms.sort(arg)).collect();
        let mut application = Application { name, indices: &[], args: &args, sorts: &sorts, sort };
        if (terms.sort_kind(sort) == SortKind::Function) != (name == "lambda") {
            return None;
        }
        if let Some(&function) = numbered('f', name).and_then(|at| self.functions.get(at)) {
            let declared = terms.function(function);
            let fits = *declared.domain == *sorts && declared.range == sort;
            return fits.then(|| terms.apply(function, &args));
        }
        match (name, indices) {
            ("variable", [name]) => return Some(terms.fresh_variable(name.symbol()?, sort)),
            ("element", [number]) => return self.element(terms, sort, integer(number)?),
            ("bridge", [name, nth]) => {
                return self.bridge(terms, &application, name.symbol()?, position(nth)?);
            }
            ("construct" | "field" | "is", [constructor, field @ ..]) => {
                let field = field.first().and_then(position);
                return basic::datatype_term(terms, &application, constructor.symbol()?, field);
            }
            _ => {}
        }
        let indices: Vec<Rational> = indices.iter().map(integer).collect::<Option<_>>()?;
        application.indices = &indices;
        basic::term(terms, &application)
            .or_else(|| LANGUAGES.iter().find_map(|it| (it.build)(terms, &application)))
            .or_else(|| self.vocabulary.apply_named(terms, name, &indices, &args))
            .filter(|&term| terms.sort(term) == sort)
    }

    /// One of the script's bridges on a container and three cases, which have the sorts of its own.
    fn bridge(
        &self,
        terms: &mut Terms,
        given: &Application<'_>,
        name: &str,
        nth: usize,
    ) -> Option<TermId> {
        let bridge = self.problem.bridges.iter().filter(|it| it.name(terms) == name).nth(nth)?;
        let model = bridge.apply(terms, bridge.source);
        let sorts = terms.args(model).iter().map(|&arg| terms.sort(arg));
        let fits = sorts.eq(given.sorts.iter().copied()) && terms.sort(model) == given.sort;
        fits.then(|| terms.with_args(model, given.args))
    }

    /// Different elements are unequal, so a proof that could name one more would make a sort larger.
    fn element(&mut self, terms: &mut Terms, sort: SortId, number: Rational) -> Option<TermId> {
        let known = self.elements.get_or_insert_with(|| {
            let parts = terms.subterms(&self.problem.assertions, |_| true).into_iter();
            parts.filter(|&part| matches!(terms.op(part), Op::Element(_))).collect()
        });
        Some(terms.element(sort, number)).filter(|element| known.contains(element))
    }
}
