//! A plugin's sorts, operators and values as a signature of the term store.
//!
//! A symbol's code is its position in the plugin's list. A value's index is the handle of its number.

use std::marker::PhantomData;

use bough_num::Rational;
use bough_term::{
    Application, Cardinality, Evaluation, Index, Op, Parsed, Rewritten, Rules, Signature,
    SortApplication, SortId, SortKind, TermId, Terms, TheorySymbol, quote_symbol,
};

use super::{Operator, Theory};
use crate::{Number, Value};

pub(super) struct Language<T>(pub PhantomData<fn() -> T>);

impl<T: Theory> Language<T> {
    pub const IT: &'static Self = &Language(PhantomData);

    fn symbol(terms: &Terms, code: usize, index: usize) -> TheorySymbol {
        let theory =
            terms.theory_named(T::NAME).expect("a signature is registered before it is asked");
        TheorySymbol { theory, code: code as u8, index: index as u32 }
    }

    pub fn sort_named(terms: &mut Terms, name: &str) -> Option<SortId> {
        match name {
            "Bool" => Some(SortId::BOOL),
            "Int" => Some(SortId::INT),
            "Real" => Some(SortId::REAL),
            _ => {
                let code = T::SORTS.iter().position(|sort| sort.name == name)?;
                Some(terms.mk_sort(SortKind::Theory(Self::symbol(terms, code, 0)), &[]))
            }
        }
    }

    fn is_own(terms: &Terms, symbol: TheorySymbol) -> bool {
        terms.signature(symbol.theory).is_some_and(|signature| signature.name() == T::NAME)
    }

    pub fn owns_sort(terms: &Terms, sort: SortId) -> bool {
        matches!(terms.sort_kind(sort), SortKind::Theory(symbol) if Self::is_own(terms, symbol))
    }

    pub fn operator(terms: &Terms, term: TermId) -> Option<&'static Operator> {
        match terms.op(term) {
            Op::Theory(symbol) if Self::is_own(terms, symbol) => {
                T::OPERATORS.get(usize::from(symbol.code))
            }
            _ => None,
        }
    }

    /// A value term as the plugin sees it, if it has one of the sorts that plugins know.
    pub fn unpack(terms: &Terms, value: TermId) -> Option<Value> {
        let number = |index| Number(terms.number_at(index).clone());
        match terms.op(value) {
            Op::True | Op::False => Some(Value::Bool(value == TermId::TRUE)),
            Op::Number(id) => Some(Value::Number(number(id.index()))),
            Op::TheoryValue(symbol) if Self::is_own(terms, symbol) => {
                Some(Value::Element(number(symbol.index as usize)))
            }
            _ => None,
        }
    }

    /// The term for a value, if the sort has it.
    pub fn pack(terms: &mut Terms, value: &Value, sort: SortId) -> Option<TermId> {
        match (value, terms.sort_kind(sort)) {
            (&Value::Bool(truth), SortKind::Bool) => Some(truth.into()),
            (Value::Number(Number(number)), SortKind::Int | SortKind::Real) => {
                (sort == SortId::REAL || number.is_integer())
                    .then(|| terms.number(number.clone(), sort))
            }
            (Value::Element(Number(number)), SortKind::Theory(symbol))
                if Self::is_own(terms, symbol) =>
            {
                let size = T::SORTS[usize::from(symbol.code)].size;
                let fits = number.is_integer()
                    && !number.is_negative()
                    && size.is_none_or(|size| *number < size.into());
                fits.then(|| Self::IT.nth_value(terms, sort, number))
            }
            _ => None,
        }
    }

    fn read_value(
        terms: &mut Terms,
        Application { name, indices, args, .. }: Application,
    ) -> Parsed<TermId> {
        let ([Index::Numeral(number)], []) = (indices, args) else { return None };
        let sort = Self::sort_named(terms, name).filter(|&sort| Self::owns_sort(terms, sort))?;
        let value = Self::pack(terms, &Value::Element(Number(number.clone())), sort);
        Some(value.ok_or_else(|| format!("the sort {name} has no value {number}")))
    }
}

impl<T: Theory> Signature for Language<T> {
    fn name(&self) -> &'static str {
        T::NAME
    }

    fn symbols(&self) -> Vec<&'static str> {
        let sorts = T::SORTS.iter().map(|sort| sort.name);
        sorts.chain(T::OPERATORS.iter().map(|operator| operator.name)).collect()
    }

    fn sort(&self, terms: &mut Terms, application: SortApplication) -> Parsed<SortId> {
        let SortApplication { name, indices, params } = application;
        let sort = Self::sort_named(terms, name).filter(|&sort| Self::owns_sort(terms, sort))?;
        Some(match indices.is_empty() && params.is_empty() {
            true => Ok(sort),
            false => Err(format!("the sort {name} takes no parameter")),
        })
    }

    fn apply(&self, terms: &mut Terms, application: Application) -> Parsed<TermId> {
        let Some(code) = T::OPERATORS.iter().position(|operator| operator.name == application.name)
        else {
            return Self::read_value(terms, application);
        };
        let Operator { name, domain, range } = T::OPERATORS[code];
        let fit = |(&arg, &wanted): (&TermId, &&str)| match (
            terms.sort(arg),
            Self::sort_named(terms, wanted)?,
        ) {
            (SortId::INT, SortId::REAL) => Some(terms.to_real(arg)),
            (found, wanted) => (found == wanted).then_some(arg),
        };
        let args: Option<Vec<TermId>> = application.args.iter().zip(domain).map(fit).collect();
        let Some(args) = args
            .filter(|_| application.args.len() == domain.len() && application.indices.is_empty())
        else {
            let found: Vec<String> =
                application.args.iter().map(|&arg| terms.sort_text(terms.sort(arg))).collect();
            let (wanted, found) = (domain.join(" "), found.join(" "));
            return Some(Err(format!("`{name}` takes ({wanted}) and no index, not ({found})")));
        };
        let range = Self::sort_named(terms, range)?;
        Some(Ok(terms.mk(Op::Theory(Self::symbol(terms, code, 0)), range, &args)))
    }

    fn rules(&self) -> Option<Box<dyn Rules>> {
        Some(Box::new(Language::<T>(PhantomData)))
    }

    fn evaluate(&self, terms: &mut Terms, op: Op, sort: SortId, args: &[TermId]) -> Evaluation {
        let Op::Theory(symbol) = op else { return Evaluation::Value(terms.mk(op, sort, args)) };
        let name = T::OPERATORS[usize::from(symbol.code)].name;
        let arguments: Vec<Value> =
            args.iter().filter_map(|&arg| Self::unpack(terms, arg)).collect();
        let value = T::evaluate(name, &arguments);
        // With no meaning to check models by, there is no safe way on.
        let Some(result) = Self::pack(terms, &value, sort) else {
            panic!(
                "the plugin `{}` evaluates `{name}` to {value:?}, which is not of its sort",
                T::NAME
            )
        };
        Evaluation::Value(result)
    }

    fn compares_argument(&self, _operator: TheorySymbol, _position: usize) -> bool {
        true
    }

    fn cardinality(&self, sort: TheorySymbol, _params: &[Cardinality]) -> Cardinality {
        T::SORTS[usize::from(sort.code)].size.map_or(Cardinality::Infinite, Cardinality::of)
    }

    fn nth_value(&self, terms: &mut Terms, sort: SortId, n: &Rational) -> TermId {
        let SortKind::Theory(symbol) = terms.sort_kind(sort) else {
            unreachable!("the sort is the plugin's")
        };
        let size = T::SORTS[usize::from(symbol.code)].size;
        let number = terms.intern_number(size.map_or(n.abs(), |size| n.rem_euclid(&size.into())));
        let value = TheorySymbol { index: number.index() as u32, ..symbol };
        terms.mk(Op::TheoryValue(value), sort, &[])
    }

    fn rank(&self, terms: &mut Terms, value: TermId) -> Option<Rational> {
        let Value::Element(Number(number)) = Self::unpack(terms, value)? else { return None };
        Some(number)
    }

    fn sort_text(&self, sort: TheorySymbol) -> String {
        quote_symbol(T::SORTS[usize::from(sort.code)].name).into()
    }

    fn operator_text(&self, terms: &Terms, term: TermId) -> String {
        match (Self::operator(terms, term), Self::unpack(terms, term)) {
            (Some(operator), _) => quote_symbol(operator.name).into(),
            (_, Some(Value::Element(number))) => {
                format!("(_ {} {number})", terms.sort_text(terms.sort(term)))
            }
            _ => T::NAME.into(),
        }
    }
}

/// An operator on values is evaluated.
impl<T: Theory> Rules for Language<T> {
    fn rewrite(&mut self, terms: &mut Terms, term: TermId) -> Rewritten {
        let args = terms.arg_list(term);
        if Self::operator(terms, term).is_some()
            && args.iter().all(|&arg| terms.is_value(arg))
            && let Evaluation::Value(value) =
                self.evaluate(terms, terms.op(term), terms.sort(term), &args)
        {
            return Rewritten::Done(value);
        }
        Rewritten::Done(term)
    }
}
