//! The sorts `Set` and `Bag`: how many values they have, how these are numbered, and how they print.

use bough_num::Rational;
use bough_term::{
    Application, Cardinality, Evaluation, Op, Parsed, Piece, Rules, Signature, SortApplication,
    SortId, TermId, Terms, TheoryId, TheorySymbol,
};

use crate::contents::Contents;
use crate::evaluate::{MAX_LISTED, any_element, evaluate, only_element};
use crate::operator::{CollectionTerms, Kind, Operator};
use crate::parse;
use crate::rules::rewrite;

/// A run of integers this long prints as `set.range`, which cvc5 does not read.
const SHORTEST_RANGE: u64 = 64;

/// The language, for [`Terms::register`].
pub struct CollectionSignature;

impl Signature for CollectionSignature {
    fn name(&self) -> &'static str {
        "collections"
    }

    fn id(&self) -> Option<TheoryId> {
        Some(TheoryId::COLLECTIONS)
    }

    fn symbols(&self) -> Vec<&'static str> {
        parse::all_names().chain(["Set", "Bag"]).collect()
    }

    fn sort(&self, terms: &mut Terms, application: SortApplication) -> Parsed<SortId> {
        let SortApplication { name, indices, params } = application;
        let kind = match name {
            "Set" | "FiniteSet" => Kind::Set,
            "Bag" => Kind::Bag,
            _ => return None,
        };
        Some(match (indices, params) {
            ([], &[element]) => Ok(terms.collection_sort(kind, element)),
            _ => Err(format!("`{name}` takes one sort, as in ({name} Int)")),
        })
    }

    fn apply(&self, terms: &mut Terms, application: Application) -> Parsed<TermId> {
        parse::apply(terms, application)
    }

    fn rules(&self) -> Option<Box<dyn Rules>> {
        Some(Box::new(rewrite))
    }

    fn evaluate(&self, terms: &mut Terms, op: Op, sort: SortId, args: &[TermId]) -> Evaluation {
        match op {
            Op::Theory(symbol) => evaluate(terms, Operator::from_symbol(symbol), sort, args),
            _ => Evaluation::Value(terms.mk(op, sort, args)),
        }
    }

    fn is_partial(&self, operator: TheorySymbol) -> bool {
        Operator::from_symbol(operator) == Operator::Choose
    }

    fn admit(&self, terms: &mut Terms, application: TermId, entry: TermId) -> TermId {
        let collection = terms.arg(application, 0);
        let is_member = Contents::read(terms, collection).count(terms, entry).is_positive();
        if is_member { entry } else { any_element(terms, collection).unwrap_or(entry) }
    }

    fn compares_argument(&self, operator: TheorySymbol, position: usize) -> bool {
        Operator::from_symbol(operator) == Operator::Amount && position == 0
    }

    fn cardinality(&self, sort: TheorySymbol, params: &[Cardinality]) -> Cardinality {
        if sort.code == Kind::Set as u8 {
            Cardinality::of(2).power(&params[0])
        } else {
            Cardinality::Infinite
        }
    }

    /// The empty collection comes first. Then multisets repeat one element, sets over a finite sort
    /// follow the bits of `n`, and other sets are singletons.
    fn nth_value(&self, terms: &mut Terms, sort: SortId, n: &Rational) -> TermId {
        let (element, two) = (terms.sort_params(sort)[0], Rational::from(2));
        let mut contents = Contents::default();
        if n.is_zero() {
        } else if terms.is_bag(sort) {
            let simplest = terms.default_value(element);
            contents.add(terms, simplest, n.clone());
        } else if terms.cardinality(element).is_finite() {
            let digits = std::iter::successors(Some(n.clone()), |rest| {
                Some(rest.div_euclid(&two)).filter(|rest| !rest.is_zero())
            });
            for (position, rest) in digits.enumerate() {
                let member = terms.nth_value(element, &position.into());
                contents.add(terms, member, rest.rem_euclid(&two));
            }
        } else {
            let member = terms.nth_value(element, &(n - Rational::ONE));
            contents.add(terms, member, Rational::ONE);
        }
        contents.tidy().into_value(terms, sort)
    }

    fn rank(&self, terms: &mut Terms, value: TermId) -> Option<Rational> {
        let (sort, contents) = (terms.sort(value), Contents::read(terms, value));
        let element = terms.sort_params(sort)[0];
        if terms.is_bag(sort) {
            return (contents.is_empty()
                || only_element(terms, value) == Some(terms.default_value(element)))
            .then(|| contents.size());
        }
        if terms.is_self_containing(sort) || !terms.is_ranked(element) {
            return None;
        }
        match (terms.cardinality(sort), &contents.runs[..]) {
            (Cardinality::Finite(_), runs) => runs.iter().try_fold(Rational::ZERO, |bits, run| {
                let power = |exponent: &Rational| {
                    Some(Rational::from(2).pow(exponent.to_u64()?.try_into().ok()?))
                };
                Some(bits + power(&(&run.last + Rational::ONE))? - power(&run.first)?)
            }),
            (Cardinality::Vast, _) => None,
            _ if contents.is_empty() => Some(Rational::ZERO),
            (_, [run]) if contents.size().is_one() && !run.first.is_negative() => {
                Some(&run.first + Rational::ONE)
            }
            _ => None,
        }
    }

    fn pieces(&self, terms: &mut Terms, value: TermId) -> Option<Vec<Piece>> {
        let element = terms.sort_params(terms.sort(value))[0];
        if !crate::evaluate::has_buildable_runs(terms, value) {
            return None;
        }
        let Contents { runs, others } = Contents::read(terms, value);
        let runs = runs.into_iter().map(|run| Piece {
            first: terms.nth_value(element, &run.first),
            span: run.len(),
            count: run.count,
        });
        let others =
            others.into_iter().map(|(first, count)| Piece { first, span: Rational::ONE, count });
        Some(runs.chain(others).collect())
    }

    fn sort_text(&self, sort: TheorySymbol) -> String {
        if sort.code == Kind::Set as u8 { "Set" } else { "Bag" }.to_owned()
    }

    fn operator_text(&self, terms: &Terms, term: TermId) -> String {
        let Some(operator) = terms.collection_op(term) else { return "collection".to_owned() };
        let collection =
            if operator.builds() { term } else { terms.args(term).last().copied().unwrap_or(term) };
        let name = parse::name_of(operator, terms.is_bag(terms.sort(collection)));
        if terms.args(term).is_empty() {
            format!("(as {name} {})", terms.sort_text(terms.sort(term)))
        } else {
            name.to_owned()
        }
    }

    fn spell_value(&self, terms: &mut Terms, value: TermId) -> Result<TermId, String> {
        spell(terms, value, SHORTEST_RANGE)
    }

    fn express_value(&self, terms: &mut Terms, value: TermId) -> Result<TermId, String> {
        spell(terms, value, 2)
    }
}

/// A value as a union of singletons, and of ranges that have at least `shortest_range` integers.
fn spell(terms: &mut Terms, value: TermId, shortest_range: u64) -> Result<TermId, String> {
    let (sort, contents) = (terms.sort(value), Contents::read(terms, value));
    let (element, is_bag) = (terms.sort_params(sort)[0], terms.is_bag(sort));
    let single = |terms: &mut Terms, member: TermId, count: &Rational| {
        let args = [member, terms.int(count.clone())];
        terms.mk_collection(Operator::Single, sort, &args[..1 + usize::from(is_bag)])
    };
    let mut parts = Vec::new();
    for run in &contents.runs {
        if element == SortId::INT && !is_bag && run.len() >= shortest_range.into() {
            let bounds = [terms.int(run.first.clone()), terms.int(run.last.clone())];
            parts.push(terms.mk_collection(Operator::Range, sort, &bounds));
            continue;
        }
        let Some(len) =
            run.len().to_u64().filter(|&len| len <= MAX_LISTED.saturating_sub(parts.len() as u64))
        else {
            return Err(format!(
                "a value of sort {} has {} elements, which is too many to print",
                terms.sort_text(sort),
                contents.size()
            ));
        };
        for offset in 0..len {
            let member = terms.nth_value(element, &(&run.first + Rational::from(offset)));
            parts.push(single(terms, member, &run.count));
        }
    }
    parts.extend(contents.others.iter().map(|(member, count)| single(terms, *member, count)));
    let join = if is_bag { Operator::Sum } else { Operator::Union };
    let joined =
        parts.into_iter().rev().reduce(|rest, part| terms.mk_collection(join, sort, &[part, rest]));
    Ok(joined.unwrap_or_else(|| terms.mk_collection(Operator::Empty, sort, &[])))
}
