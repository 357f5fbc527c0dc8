//! The sort `Array`: its values, how they are counted and printed, and what the operators do to them.

use bough_num::Rational;
use bough_term::{
    Application, Cardinality, Evaluation, Op, Parsed, Rules, Signature, SortApplication, SortId,
    TermId, Terms, TheoryId, TheorySymbol,
};

use crate::operator::{ArrayTerms, Operator};
use crate::rules::rewrite;
use crate::{map, parse, value};

/// The language, for [`Terms::register`].
pub struct ArraySignature;

impl Signature for ArraySignature {
    fn name(&self) -> &'static str {
        "arrays"
    }

    fn id(&self) -> Option<TheoryId> {
        Some(TheoryId::ARRAYS)
    }

    fn symbols(&self) -> Vec<&'static str> {
        vec!["Array", "select", "store"]
    }

    fn sort(&self, terms: &mut Terms, application: SortApplication) -> Parsed<SortId> {
        let SortApplication { name, indices, params } = application;
        (name == "Array").then(|| match (indices, params) {
            ([], &[index, element]) => Ok(terms.array_sort(index, element)),
            ([], [_, _, _, ..]) => {
                Err("unsupported: an array with several indices; nest arrays instead".to_owned())
            }
            _ => Err("`Array` takes two sorts, as in (Array Int Bool)".to_owned()),
        })
    }

    fn apply(&self, terms: &mut Terms, application: Application) -> Parsed<TermId> {
        parse::apply(terms, application)
    }

    fn rules(&self) -> Option<Box<dyn Rules>> {
        Some(Box::new(rewrite))
    }

    fn evaluate(&self, terms: &mut Terms, op: Op, sort: SortId, args: &[TermId]) -> Evaluation {
        let Op::Theory(symbol) = op else { return Evaluation::Value(terms.mk(op, sort, args)) };
        Evaluation::Value(match Operator::from_symbol(symbol) {
            Operator::Select => value::select(terms, args[0], args[1]),
            Operator::Store => value::store(terms, args[0], [(args[1], args[2])]),
            Operator::Constant => value::constant(terms, sort, args[0]),
            Operator::Unnamed => value::default_of(terms, args[0]),
            Operator::Map => return Evaluation::Unspecified,
        })
    }

    /// A map is its function at each index that has an entry, stored over its function of the defaults.
    fn expansion(
        &self,
        terms: &mut Terms,
        operator: TheorySymbol,
        sort: SortId,
        args: &[TermId],
    ) -> Option<TermId> {
        if Operator::from_symbol(operator) != Operator::Map {
            return None;
        }
        let (args, function) = map::parts(args);
        let entries = args.iter().flat_map(|&array| value::entries(terms, array));
        let mut indices: Vec<TermId> = entries.map(|entry| entry.0).collect();
        indices.sort_unstable();
        indices.dedup();
        let defaults: Vec<TermId> =
            args.iter().map(|&array| value::default_of(terms, array)).collect();
        let default = terms.beta_reduce(function, &defaults);
        let mut result = terms.constant(sort, default);
        for index in indices {
            let elements: Vec<TermId> =
                args.iter().map(|&array| value::select(terms, array, index)).collect();
            let element = terms.beta_reduce(function, &elements);
            result = terms.store(result, index, element);
        }
        Some(result)
    }

    fn compares_argument(&self, operator: TheorySymbol, position: usize) -> bool {
        position == 1
            && matches!(Operator::from_symbol(operator), Operator::Select | Operator::Store)
    }

    fn cardinality(&self, _sort: TheorySymbol, params: &[Cardinality]) -> Cardinality {
        params[1].power(&params[0])
    }

    fn is_auxiliary(&self, operator: TheorySymbol) -> bool {
        Operator::from_symbol(operator) == Operator::Unnamed
    }

    fn is_indexed_by_lambdas(&self, operator: TheorySymbol) -> bool {
        Operator::from_symbol(operator) == Operator::Map
    }

    fn domain_parameter(&self, _sort: TheorySymbol) -> Option<usize> {
        Some(0)
    }

    fn default_needs(&self, _sort: TheorySymbol, position: usize) -> bool {
        position == 1
    }

    fn default_value(&self, terms: &mut Terms, sort: SortId) -> TermId {
        let element = terms.default_value(terms.sort_params(sort)[1]);
        value::constant(terms, sort, element)
    }

    /// Over few elements an array spells the digits of `n`; otherwise it is constant.
    fn nth_value(&self, terms: &mut Terms, sort: SortId, n: &Rational) -> TermId {
        let (index_sort, element_sort) = (terms.sort_params(sort)[0], terms.sort_params(sort)[1]);
        let base = match terms.cardinality(element_sort).clone() {
            Cardinality::Finite(base) => base,
            _ if n.is_zero() => return self.default_value(terms, sort),
            _ => {
                // Elements that nest through this sort do not start with the simplest, so `n` falls.
                let starts_simplest = terms.nth_value(element_sort, &Rational::ZERO)
                    == terms.default_value(element_sort);
                let element = terms
                    .nth_value(element_sort, &(n - Rational::from(u32::from(!starts_simplest))));
                return value::constant(terms, sort, element);
            }
        };
        let (mut digits, mut rest) = (Vec::new(), n.clone());
        while rest.is_positive() && !base.is_one() {
            let index = terms.nth_value(index_sort, &digits.len().into());
            digits.push((index, terms.nth_value(element_sort, &rest.rem_euclid(&base))));
            rest = rest.div_euclid(&base);
        }
        let zero = terms.nth_value(element_sort, &Rational::ZERO);
        let blank = value::constant(terms, sort, zero);
        value::store(terms, blank, digits)
    }

    fn sort_text(&self, _sort: TheorySymbol) -> String {
        "Array".to_owned()
    }

    fn operator_text(&self, terms: &Terms, term: TermId) -> String {
        match terms.array_op(term) {
            Some(Operator::Select) => "select".to_owned(),
            Some(Operator::Store) => "store".to_owned(),
            Some(Operator::Constant) => {
                format!("(as const {})", terms.sort_text(terms.sort(term)))
            }
            Some(Operator::Map) => "map".to_owned(),
            Some(Operator::Unnamed) => "default".to_owned(),
            _ => "array".to_owned(),
        }
    }

    fn spell_value(&self, terms: &mut Terms, array: TermId) -> Result<TermId, String> {
        let mut entries = value::entries(terms, array);
        entries.sort_by_key(|entry| terms.as_number(entry.0));
        let blank = terms.constant(terms.sort(array), value::default_of(terms, array));
        Ok(entries
            .into_iter()
            .fold(blank, |below, (index, element)| terms.store(below, index, element)))
    }
}
