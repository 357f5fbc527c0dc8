//! Making terms.

use bough_session::Session;
use bough_term::{Literal, Op, SortId, Substitution, TermId};
use rustc_hash::FxHashSet;

use super::{Error, Number, Solver, Sort, Term, ill_formed};

impl Solver {
    /// `true` or `false`.
    pub fn bool(&self, value: bool) -> Term {
        self.term_handle(value.into())
    }

    /// An integer. [`Solver::number`] takes any size.
    pub fn int(&mut self, value: i64) -> Term {
        let numeral = self.session.terms.int(value);
        self.term_handle(numeral)
    }

    /// A number of sort `Int` or `Real`, or the bit-vector of a sort that has this unsigned value.
    pub fn number(&mut self, value: &Number, sort: Sort) -> Result<Term, Error> {
        let (Number(value), sort) = (value, self.own_sort(sort)?);
        let is_word = self.word_width(sort).is_some_and(|width| {
            value.is_integer() && !value.is_negative() && value.bit_length() <= width as usize
        });
        if !(sort == SortId::REAL || sort == SortId::INT && value.is_integer() || is_word) {
            let sort = self.session.terms.sort_text(sort);
            return Err(ill_formed(format!("{value} is no value of {sort}")));
        }
        let term = self.session.terms.nth_value(sort, value);
        Ok(self.term_handle(term))
    }

    /// A string. Its characters are taken as they are, with no escapes, and go up to U+2FFFF.
    pub fn string(&mut self, value: &str) -> Result<Term, Error> {
        if let Some(beyond) = value.chars().find(|&letter| letter > '\u{2FFFF}') {
            let beyond = beyond.escape_unicode();
            return Err(ill_formed(format!("SMT-LIB has no character {beyond}")));
        }
        let escaped: String = value.escape_unicode().collect();
        let terms = &mut self.session.terms;
        let signatures: Vec<_> = terms.signatures().map(|(_, signature)| signature).collect();
        let read =
            signatures.iter().find_map(|theory| theory.literal(terms, Literal::String(&escaped)));
        let string =
            read.unwrap_or_else(|| Err("there are no strings".into())).map_err(ill_formed)?;
        Ok(self.term_handle(string))
    }

    /// Applies an operator, function, constructor or selector by its name, as SMT-LIB's `(name args...)` does.
    pub fn apply(&mut self, name: &str, args: &[Term]) -> Result<Term, Error> {
        self.apply_identifier(name, &[], None, args)
    }

    /// `((as name sort) args...)`, for a name such as `set.empty` whose result sort the arguments leave open.
    pub fn apply_as(&mut self, name: &str, sort: Sort, args: &[Term]) -> Result<Term, Error> {
        self.apply_identifier(name, &[], Some(self.own_sort(sort)?), args)
    }

    /// `((_ name indices...) args...)`, as for `extract`.
    pub fn apply_indexed(
        &mut self,
        name: &str,
        indices: &[u64],
        args: &[Term],
    ) -> Result<Term, Error> {
        let indices: Vec<String> = indices.iter().map(u64::to_string).collect();
        let indices: Vec<&str> = indices.iter().map(String::as_str).collect();
        self.apply_identifier(name, &indices, None, args)
    }

    /// Whether a datatype's value is built with this constructor.
    pub fn is(&mut self, constructor: &str, term: Term) -> Result<Term, Error> {
        self.apply_identifier("is", &[constructor], None, &[term])
    }

    fn apply_identifier(
        &mut self,
        name: &str,
        indices: &[&str],
        ascription: Option<SortId>,
        args: &[Term],
    ) -> Result<Term, Error> {
        let mut args = self.own_terms(args)?;
        let Session { checker, terms, .. } = &mut self.session;
        let term = checker.apply(terms, (name, indices), ascription, &mut args);
        Ok(self.term_handle(term.map_err(ill_formed)?))
    }

    /// That a formula holds for all values of these declared constants.
    pub fn forall(&mut self, constants: &[Term], formula: Term) -> Result<Term, Error> {
        self.quantify(true, constants, formula)
    }

    /// That a formula holds for some values of these declared constants.
    pub fn exists(&mut self, constants: &[Term], formula: Term) -> Result<Term, Error> {
        self.quantify(false, constants, formula)
    }

    fn quantify(
        &mut self,
        is_universal: bool,
        constants: &[Term],
        formula: Term,
    ) -> Result<Term, Error> {
        let (constants, body) =
            (self.own_terms(constants)?, self.own_term_of_sort(formula, SortId::BOOL)?);
        let (mut binding, mut variables) = (Substitution::default(), Vec::new());
        let terms = &mut self.session.terms;
        for constant in constants {
            if !terms.is_free_constant(constant) || binding.contains_key(&constant) {
                return Err(ill_formed("a quantifier binds declared constants, each once"));
            }
            // A name of its own, so that the printed formula captures nothing.
            let serial = terms.mark().first_term().index();
            let name = format!("{}!{serial}", terms.text(constant).trim_matches('|'));
            variables.push(terms.fresh_variable(&name, terms.sort(constant)));
            binding.insert(constant, variables[variables.len() - 1]);
        }
        if variables.is_empty() {
            return Ok(formula);
        }
        let body = terms.replace(body, binding);
        let quantifier = terms.quantifier(is_universal, &variables, body, &[]);
        Ok(self.term_handle(quantifier))
    }

    /// Replaces the first term of each pair by the second, which has the same sort, all at once.
    /// What is replaced cannot be a value.
    pub fn substitute(&mut self, term: Term, pairs: &[(Term, Term)]) -> Result<Term, Error> {
        let mut substitution = Substitution::default();
        for &(old, new) in pairs {
            let old = self.own_term(old)?;
            // A set or an array keeps its values in a canonical form, which replacing one would break.
            if self.session.terms.is_value(old) {
                return Err(ill_formed("a value cannot be replaced"));
            }
            substitution.insert(old, self.own_term_of_sort(new, self.session.terms.sort(old))?);
        }
        let result = self.session.terms.replace(self.own_term(term)?, substitution);
        Ok(self.term_handle(result))
    }

    /// The sort of a term.
    pub fn sort_of(&self, term: Term) -> Result<Sort, Error> {
        Ok(self.sort_handle(self.session.terms.sort(self.own_term(term)?)))
    }

    /// Fails if the term has a parameter of a recursive function, other than these.
    pub(super) fn require_closed(&self, term: TermId, parameters: &[TermId]) -> Result<(), Error> {
        let terms = &self.session.terms;
        // A binder's variables are never handed out, so they occur only inside it.
        let parts = terms.subterms(&[term], |part| terms.has_variable(part));
        let binders = parts.iter().filter_map(|&part| terms.binder(part));
        let bound: FxHashSet<&TermId> =
            binders.flat_map(|binder| binder.0).chain(parameters).collect();
        let is_stray = |part| matches!(terms.op(part), Op::Variable(_)) && !bound.contains(&part);
        if parts.iter().copied().any(is_stray) {
            return Err(ill_formed("a parameter is used outside the body of its function"));
        }
        Ok(())
    }
}
