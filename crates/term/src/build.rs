//! Shorthands for the terms of the shared vocabulary. They keep the order of arguments, and
//! simplify only where an operator would otherwise have too few.

use bough_num::Rational;

use crate::{Op, SortId, TermId, TermList, Terms};

impl Terms {
    /// `not a`, without a double negation or a negated value.
    pub fn not(&mut self, a: TermId) -> TermId {
        match self.op(a) {
            Op::True => TermId::FALSE,
            Op::False => TermId::TRUE,
            Op::Not => self.arg(a, 0),
            _ => self.mk(Op::Not, SortId::BOOL, &[a]),
        }
    }

    /// The formula under a negation, if there is one, and whether there was none.
    #[inline]
    pub fn strip_not(&self, formula: TermId) -> (TermId, bool) {
        if self.op(formula) == Op::Not { (self.arg(formula, 0), false) } else { (formula, true) }
    }

    /// The conjunction of any number of formulas.
    pub fn and(&mut self, args: &[TermId]) -> TermId {
        match args {
            [] => TermId::TRUE,
            [only] => *only,
            _ => self.mk(Op::And, SortId::BOOL, args),
        }
    }

    /// The disjunction of any number of formulas.
    pub fn or(&mut self, args: &[TermId]) -> TermId {
        match args {
            [] => TermId::FALSE,
            [only] => *only,
            _ => self.mk(Op::Or, SortId::BOOL, args),
        }
    }

    /// `a => b`.
    pub fn implies(&mut self, a: TermId, b: TermId) -> TermId {
        let not_a = self.not(a);
        self.or(&[not_a, b])
    }

    /// `a = b`, with the sides in order of their handles so that `b = a` is the same term.
    pub fn eq(&mut self, a: TermId, b: TermId) -> TermId {
        debug_assert_eq!(self.sort(a), self.sort(b));
        self.mk(Op::Eq, SortId::BOOL, &[a.min(b), a.max(b)])
    }

    /// `not (a = b)`.
    pub fn neq(&mut self, a: TermId, b: TermId) -> TermId {
        let equal = self.eq(a, b);
        self.not(equal)
    }

    /// `(distinct args...)`.
    pub fn distinct(&mut self, args: &[TermId]) -> TermId {
        if args.len() < 2 { TermId::TRUE } else { self.mk(Op::Distinct, SortId::BOOL, args) }
    }

    /// `(ite condition a b)`.
    pub fn ite(&mut self, condition: TermId, a: TermId, b: TermId) -> TermId {
        debug_assert_eq!(self.sort(a), self.sort(b));
        self.mk(Op::Ite, self.sort(a), &[condition, a, b])
    }

    /// A term like `term`, on other arguments of the same sorts. It must not be a theory's value: those have a
    /// canonical form, which the model check trusts and only their language can keep.
    pub fn with_args(&mut self, term: TermId, args: &[TermId]) -> TermId {
        if args == self.args(term) {
            return term;
        }
        assert!(!matches!(self.op(term), Op::TheoryValue(_)), "a theory's value is opaque");
        self.mk(self.op(term), self.sort(term), args)
    }

    /// A copy of the arguments, for use while the store grows.
    #[inline]
    pub fn arg_list(&self, term: TermId) -> TermList {
        TermList::from_slice(self.args(term))
    }

    /// A number of sort `Int` or `Real`.
    pub fn number(&mut self, value: Rational, sort: SortId) -> TermId {
        debug_assert!(sort == SortId::REAL || sort == SortId::INT && value.is_integer());
        let id = self.intern_number(value);
        self.mk(Op::Number(id), sort, &[])
    }

    /// The value with this number in an uninterpreted sort.
    pub fn element(&mut self, sort: SortId, number: impl Into<Rational>) -> TermId {
        let id = self.intern_number(number.into());
        self.mk(Op::Element(id), sort, &[])
    }

    /// The number of a value of an uninterpreted sort.
    pub fn as_element(&self, term: TermId) -> Option<&Rational> {
        if let Op::Element(id) = self.op(term) { Some(self.number_at(id.index())) } else { None }
    }

    /// An integer.
    pub fn int(&mut self, value: impl Into<Rational>) -> TermId {
        self.number(value.into(), SortId::INT)
    }

    /// The number that a term is, if it is one.
    #[inline]
    pub fn as_number(&self, term: TermId) -> Option<&Rational> {
        if let Op::Number(id) = self.op(term) { Some(self.number_at(id.index())) } else { None }
    }

    /// The variable and the number of a sum `x + n`. As a pattern, that matches any term.
    pub fn as_offset(&self, term: TermId) -> Option<(TermId, TermId)> {
        let (Op::Add, &[a, b]) = (self.op(term), self.args(term)) else { return None };
        [(a, b), (b, a)]
            .into_iter()
            .find(|&(x, n)| matches!(self.op(x), Op::Variable(_)) && self.is_value(n))
    }

    /// The sum of any number of terms of `sort`.
    pub fn sum(&mut self, sort: SortId, args: &[TermId]) -> TermId {
        match args {
            [] => self.number(Rational::ZERO, sort),
            [only] => *only,
            _ => self.mk(Op::Add, sort, args),
        }
    }

    /// `factor * term`.
    pub fn scale(&mut self, factor: Rational, term: TermId) -> TermId {
        if factor.is_one() {
            return term;
        }
        let sort = self.sort(term);
        let factor = self.number(factor, sort);
        self.mk(Op::Mul, sort, &[factor, term])
    }

    /// `a - b`.
    pub fn minus(&mut self, a: TermId, b: TermId) -> TermId {
        let negated = self.scale(-Rational::ONE, b);
        self.sum(self.sort(a), &[a, negated])
    }

    /// `a <= b`.
    pub fn le(&mut self, a: TermId, b: TermId) -> TermId {
        debug_assert_eq!(self.sort(a), self.sort(b));
        self.mk(Op::Le, SortId::BOOL, &[a, b])
    }

    /// `a < b`.
    pub fn lt(&mut self, a: TermId, b: TermId) -> TermId {
        let reverse = self.le(b, a);
        self.not(reverse)
    }

    /// An `Int` or `Real` term as a `Real`.
    pub fn to_real(&mut self, term: TermId) -> TermId {
        match self.as_number(term) {
            _ if self.sort(term) == SortId::REAL => term,
            Some(value) => self.number(value.clone(), SortId::REAL),
            None => self.mk(Op::ToReal, SortId::REAL, &[term]),
        }
    }
}
