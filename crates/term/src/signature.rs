//! The operator registry: how a theory brings its sorts, operators, rewrites and evaluation rules.

use bough_num::Rational;

use crate::{Cardinality, Op, SortId, SortKind, TermId, Terms, TheoryId, TheorySymbol};

/// An index of an identifier `(_ name index...)`.
#[derive(Clone, Debug)]
pub enum Index<'a> {
    /// A numeral.
    Numeral(Rational),
    /// A symbol.
    Symbol(&'a str),
    /// A function, as in `(_ map f)`, given by its application to fresh variables.
    Function {
        /// The variables, one for each argument.
        parameters: Vec<TermId>,
        /// The function's result on them.
        body: TermId,
    },
}

/// An identifier applied to checked arguments; a constant has none.
#[derive(Clone, Copy, Debug)]
pub struct Application<'a> {
    /// The name, without bars.
    pub name: &'a str,
    /// The indices of `(_ name ...)`.
    pub indices: &'a [Index<'a>],
    /// The result sort of `(as name sort)`.
    pub ascription: Option<SortId>,
    /// The arguments.
    pub args: &'a [TermId],
}

/// An identifier applied to sorts; a plain sort such as `Int` has none.
#[derive(Clone, Copy, Debug)]
pub struct SortApplication<'a> {
    /// The name, without bars.
    pub name: &'a str,
    /// The indices of `(_ name ...)`.
    pub indices: &'a [Index<'a>],
    /// The parameters.
    pub params: &'a [SortId],
}

/// What a [`Signature`] makes of input: `None` for a name that is not its own, and otherwise the
/// result or the cause of a sort error, which the caller gives a position.
pub type Parsed<T> = Option<Result<T, String>>;

/// A literal other than a number.
#[derive(Clone, Copy, Debug)]
pub enum Literal<'a> {
    /// The digits after `#b`.
    Binary(&'a str),
    /// The digits after `#x`.
    Hexadecimal(&'a str),
    /// The text between the quotes, with doubled quotes made single.
    String(&'a str),
}

/// What an operator gives on values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evaluation {
    /// This value.
    Value(TermId),
    /// The standard leaves it open, so the model's table decides.
    Unspecified,
    /// The result is too large to compute.
    TooLarge,
}

/// A stretch of a set, multiset or sequence: `span` elements of consecutive ranks, each `count` times
/// in a row. Only an element that has a rank starts a span of more than one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    /// The first element.
    pub first: TermId,
    /// How many different elements there are.
    pub span: Rational,
    /// How often each occurs.
    pub count: Rational,
}

/// The result of one rewriting step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rewritten {
    /// An equal term in normal form, which may be the term itself.
    Done(TermId),
    /// An equal term that needs rewriting in turn. Such steps must not go on for ever.
    Again(TermId),
}

impl Rewritten {
    /// The step from `term` to a simpler one, which may be missing or the same.
    pub fn towards(simpler: Option<TermId>, term: TermId) -> Self {
        simpler.filter(|&simpler| simpler != term).map_or(Self::Done(term), Self::Again)
    }
}

/// A theory's rewrites. They hold in every model, so none may pick an unspecified value.
pub trait Rules: Send {
    /// Rewrites a term whose arguments are in normal form. Called for the theory's operators, and,
    /// after the Core rules, for `=` and `ite` over its sorts.
    fn rewrite(&mut self, terms: &mut Terms, term: TermId) -> Rewritten;

    /// Solves an equation over one of the theory's sorts, in normal form, for a constant that
    /// `may_solve` accepts: `(x, t)` such that the equation is equivalent to `x = t`. The caller
    /// has tried both sides as `x` already, and checks that `x` does not occur in `t`.
    fn solve_equation(
        &mut self,
        _terms: &mut Terms,
        _equation: TermId,
        _may_solve: &dyn Fn(&Terms, TermId) -> bool,
    ) -> Option<(TermId, TermId)> {
        None
    }

    /// Drops whatever is cached about `first` and later terms: their handles will be used again.
    fn forget_from(&mut self, _first: TermId) {}
}

impl<F: FnMut(&mut Terms, TermId) -> Rewritten + Send> Rules for F {
    fn rewrite(&mut self, terms: &mut Terms, term: TermId) -> Rewritten {
        self(terms, term)
    }
}

/// The language of a theory. It has no state, and knows no solver.
pub trait Signature: Sync {
    /// Its name in messages. [`Terms::theory_named`] finds it by this, if it has no fixed `id`.
    fn name(&self) -> &'static str;

    /// The fixed place of a built-in language.
    fn id(&self) -> Option<TheoryId> {
        None
    }

    /// The names of its sorts and operators, for suggestions after a misspelling.
    fn symbols(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// Reads a sort.
    fn sort(&self, _terms: &mut Terms, _application: SortApplication) -> Parsed<SortId> {
        None
    }

    /// Reads and sort-checks an application.
    fn apply(&self, _terms: &mut Terms, _application: Application) -> Parsed<TermId> {
        None
    }

    /// Reads a literal.
    fn literal(&self, _terms: &mut Terms, _literal: Literal) -> Parsed<TermId> {
        None
    }

    /// A new set of its rewrites.
    fn rules(&self) -> Option<Box<dyn Rules>> {
        None
    }

    /// Applies one of its operators, with result sort `sort`, to values.
    fn evaluate(&self, terms: &mut Terms, op: Op, sort: SortId, args: &[TermId]) -> Evaluation;

    /// A closed term to evaluate in place of one of its own operators on these values, for an operator
    /// whose meaning involves other symbols.
    fn expansion(
        &self,
        _terms: &mut Terms,
        _operator: TheorySymbol,
        _sort: SortId,
        _args: &[TermId],
    ) -> Option<TermId> {
        None
    }

    /// Whether [`Signature::evaluate`] can answer [`Evaluation::Unspecified`] for one of its own
    /// operators, so that a model must record what the search chose.
    fn is_partial(&self, _operator: TheorySymbol) -> bool {
        false
    }

    /// The value of an unspecified application, given the model's `entry` for it. An operator that may
    /// give only some values, as a choice among members does, replaces an entry that is none of them.
    fn admit(&self, _terms: &mut Terms, _application: TermId, entry: TermId) -> TermId {
        entry
    }

    /// Whether the theory tells the arguments at this position apart by their classes, as it does
    /// indices and elements. The engine then sees to it that different classes get different values.
    fn compares_argument(&self, _operator: TheorySymbol, _position: usize) -> bool {
        false
    }

    /// Whether applications of one of its own operators go into the e-graph, with their arguments.
    fn needs_congruence(&self, _operator: TheorySymbol) -> bool {
        true
    }

    /// Whether only lemmas use this operator, with a meaning that the theory chooses after it has seen
    /// the other terms. A term that has it must not become an instance of a quantifier.
    fn is_auxiliary(&self, _operator: TheorySymbol) -> bool {
        false
    }

    /// How many values one of its sorts has, given the same for the sort's parameters.
    fn cardinality(&self, _sort: TheorySymbol, _params: &[Cardinality]) -> Cardinality {
        Cardinality::Infinite
    }

    /// The position of the parameter that a sort's values are all the functions out of, as arrays are
    /// of their indices. No datatype can recurse through it.
    fn domain_parameter(&self, _sort: TheorySymbol) -> Option<usize> {
        None
    }

    /// Whether [`Signature::default_value`] needs a value of the parameter at `position`.
    fn default_needs(&self, _sort: TheorySymbol, _position: usize) -> bool {
        false
    }

    /// The simplest value of one of its sorts.
    fn default_value(&self, terms: &mut Terms, sort: SortId) -> TermId {
        self.nth_value(terms, sort, &Rational::ZERO)
    }

    /// A value of one of its sorts: a different one for each `n` below the sort's cardinality.
    fn nth_value(&self, terms: &mut Terms, sort: SortId, n: &Rational) -> TermId {
        terms.element(sort, n.clone())
    }

    /// The `n` for which [`Signature::nth_value`] gives this value, if there is one. It must answer for
    /// all of those values of a sort, or for none. It lets a collection hold a run of them in one piece.
    fn rank(&self, _terms: &mut Terms, _value: TermId) -> Option<Rational> {
        None
    }

    /// The rank from which [`Signature::rank`] no longer undoes [`Signature::nth_value`], if there is one.
    fn rank_limit(&self, _sort: TheorySymbol) -> Option<Rational> {
        None
    }

    /// The elements of one of its values, in order, if it is a set, a multiset or a sequence.
    fn pieces(&self, _terms: &mut Terms, _value: TermId) -> Option<Vec<Piece>> {
        None
    }

    /// How one of its sort constructors is written, as `Set` or `(_ BitVec 8)`.
    fn sort_text(&self, _sort: TheorySymbol) -> String {
        self.name().to_owned()
    }

    /// How the head of one of its terms is written, as `select` or `(as const (Array Int Int))`.
    fn operator_text(&self, _terms: &Terms, _term: TermId) -> String {
        self.name().to_owned()
    }

    /// Whether the lambdas among an operator's arguments are written as its indices, as in
    /// `((_ map (lambda ...)) a)`. If not, its name stands for them.
    fn is_indexed_by_lambdas(&self, _operator: TheorySymbol) -> bool {
        false
    }

    /// The term to print for one of its values, if it is not the value itself. The error says how
    /// large a value is that is too large to print.
    fn spell_value(&self, _terms: &mut Terms, value: TermId) -> Result<TermId, String> {
        Ok(value)
    }

    /// The term that stands for one of its values in a search, if a more compact one than
    /// [`Signature::spell_value`] gives will do.
    fn express_value(&self, terms: &mut Terms, value: TermId) -> Result<TermId, String> {
        self.spell_value(terms, value)
    }
}

impl Terms {
    /// Adds a theory's language to the store, unless it is there.
    pub fn register(&mut self, signature: &'static dyn Signature) -> TheoryId {
        let id =
            signature.id().or_else(|| self.theory_named(signature.name())).unwrap_or_else(|| {
                let next = self.signatures.len().max(TheoryId::FIXED);
                TheoryId(u8::try_from(next).expect("fewer than 256 theories"))
            });
        self.signatures.resize(self.signatures.len().max(id.index() + 1), None);
        self.signatures[id.index()].get_or_insert(signature);
        id
    }

    /// The theory whose signature has this name.
    pub fn theory_named(&self, name: &str) -> Option<TheoryId> {
        self.signatures().find(|(_, signature)| signature.name() == name).map(|(id, _)| id)
    }

    /// The head of a term, if it belongs to this theory.
    #[inline]
    pub fn head_in(&self, theory: TheoryId, term: TermId) -> Option<TheorySymbol> {
        let Op::Theory(symbol) = self.op(term) else { return None };
        (symbol.theory == theory).then_some(symbol)
    }

    /// The head of a sort, if it belongs to this theory.
    #[inline]
    pub fn sort_head_in(&self, theory: TheoryId, sort: SortId) -> Option<TheorySymbol> {
        let SortKind::Theory(symbol) = self.sort_kind(sort) else { return None };
        (symbol.theory == theory).then_some(symbol)
    }

    /// The signature of a theory, if it is registered.
    pub fn signature(&self, theory: TheoryId) -> Option<&'static dyn Signature> {
        self.signatures.get(theory.index()).copied().flatten()
    }

    /// All registered signatures.
    pub fn signatures(&self) -> impl Iterator<Item = (TheoryId, &'static dyn Signature)> + '_ {
        (0..=u8::MAX).zip(&self.signatures).filter_map(|(id, slot)| Some((TheoryId(id), (*slot)?)))
    }

    /// The theory that gives values to terms of this sort.
    pub fn sort_theory(&self, sort: SortId) -> Option<TheoryId> {
        match self.sort_kind(sort) {
            SortKind::Int | SortKind::Real => Some(TheoryId::ARITHMETIC),
            SortKind::Datatype(_) => Some(TheoryId::DATATYPES),
            SortKind::Theory(symbol) => Some(symbol.theory),
            SortKind::Bool
            | SortKind::Declared(_)
            | SortKind::Function
            | SortKind::Parameter(_) => None,
        }
    }

    /// The signature that made a symbol, which was registered before it could.
    pub(crate) fn owner(&self, symbol: TheorySymbol) -> &'static dyn Signature {
        self.signature(symbol.theory).expect("a symbol's theory is registered")
    }

    /// Whether a value of one of a theory's sorts can occur inside another value of that sort.
    pub fn is_self_containing(&self, sort: SortId) -> bool {
        self.is_recursive_sort(sort) && self.sorts_within(self.parts(sort)).contains(&sort)
    }

    /// The elements of a value that is a set, a multiset or a sequence.
    pub fn pieces(&mut self, value: TermId) -> Option<Vec<Piece>> {
        self.signature(self.sort_theory(self.sort(value))?)?.pieces(self, value)
    }

    /// Applies a theory's sort constructor by name, for tests. Theories use a language's typed builders.
    pub fn named_sort(&mut self, name: &str, params: &[SortId]) -> Option<SortId> {
        let application = SortApplication { name, indices: &[], params };
        (0..self.signatures.len()).find_map(|at| self.signatures[at]?.sort(self, application))?.ok()
    }

    /// Applies a theory's operator by name, for tests and the fuzzer.
    pub fn apply_named(
        &mut self,
        name: &str,
        ascription: Option<SortId>,
        args: &[TermId],
    ) -> Option<TermId> {
        let application = Application { name, indices: &[], ascription, args };
        (0..self.signatures.len())
            .find_map(|at| self.signatures[at]?.apply(self, application))?
            .ok()
    }
}
