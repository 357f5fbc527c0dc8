//! Reads and sort-checks the operators, under all their names.

use bough_term::{Application, Cardinality, Op, Parsed, SortId, TermId, Terms};

use crate::operator::{CollectionTerms, Kind, Operator};

#[derive(Clone, Copy)]
enum Form {
    Basic(Operator),
    Insert,
    Complement,
    IsEmpty,
    IsSingleton,
    BagMember,
}

use Form::*;
use Operator::*;

/// The first name of each operator is the one that is printed.
const NAMES: &[(Kind, Form, &[&str])] = &[
    (Kind::Set, Basic(Empty), &["set.empty", "emptyset"]),
    (Kind::Set, Basic(Single), &["set.singleton", "singleton"]),
    (Kind::Set, Basic(Universe), &["set.universe"]),
    (Kind::Set, Basic(Range), &["set.range"]),
    (Kind::Set, Basic(Union), &["set.union", "union"]),
    (Kind::Set, Basic(Inter), &["set.inter", "set.intersect", "intersection"]),
    (Kind::Set, Basic(Minus), &["set.minus", "set.difference", "setminus"]),
    (Kind::Set, Basic(Amount), &["set.member", "set.in", "member"]),
    (Kind::Set, Basic(Subset), &["set.subset", "subset"]),
    (Kind::Set, Basic(Card), &["set.card", "set.size", "card"]),
    (Kind::Set, Basic(Choose), &["set.choose"]),
    (Kind::Set, Insert, &["set.insert", "insert"]),
    (Kind::Set, Complement, &["set.complement"]),
    (Kind::Set, IsEmpty, &["set.is_empty"]),
    (Kind::Set, IsSingleton, &["set.is_singleton"]),
    (Kind::Bag, Basic(Empty), &["bag.empty"]),
    (Kind::Bag, Basic(Single), &["bag"]),
    (Kind::Bag, Basic(Union), &["bag.union_max"]),
    (Kind::Bag, Basic(Inter), &["bag.inter_min"]),
    (Kind::Bag, Basic(Minus), &["bag.difference_subtract"]),
    (Kind::Bag, Basic(Sum), &["bag.union_disjoint"]),
    (Kind::Bag, Basic(Remove), &["bag.difference_remove"]),
    (Kind::Bag, Basic(SetOf), &["bag.setof"]),
    (Kind::Bag, Basic(Amount), &["bag.count"]),
    (Kind::Bag, Basic(Subset), &["bag.subbag"]),
    (Kind::Bag, Basic(Card), &["bag.card"]),
    (Kind::Bag, Basic(Choose), &["bag.choose"]),
    (Kind::Bag, BagMember, &["bag.member"]),
];

pub(crate) fn all_names() -> impl Iterator<Item = &'static str> {
    NAMES.iter().flat_map(|entry| entry.2).copied()
}

pub(crate) fn name_of(operator: Operator, is_bag: bool) -> &'static str {
    let entry = NAMES.iter().find(|entry| {
        (entry.0 == Kind::Bag) == is_bag && matches!(entry.1, Basic(named) if named == operator)
    });
    entry.map_or(if operator == Filter { "filter" } else { "bag.universe" }, |entry| entry.2[0])
}

struct Reader<'a> {
    terms: &'a mut Terms,
    application: Application<'a>,
    kind: Kind,
}

pub(crate) fn apply(terms: &mut Terms, application: Application) -> Parsed<TermId> {
    if !application.indices.is_empty() {
        return None;
    }
    let &(kind, form, _) = NAMES.iter().find(|entry| entry.2.contains(&application.name))?;
    Some(Reader { terms, application, kind }.read(form))
}

impl Reader<'_> {
    fn read(&mut self, form: Form) -> Result<TermId, String> {
        let args = self.application.args;
        self.check_arity(form)?;
        Ok(match form {
            Basic(operator @ (Empty | Universe)) => {
                let (name, sort_name) = (self.application.name, self.sort_name());
                let Some(sort) = self.application.ascription.filter(|&sort| self.is_mine(sort))
                else {
                    return Err(format!(
                        "`{name}` needs its sort, as in (as {name} ({sort_name} Int))"
                    ));
                };
                self.constant(operator, sort)?
            }
            Basic(Single) => {
                if args.get(1).is_some_and(|&count| self.terms.sort(count) != SortId::INT) {
                    return Err(self.mismatch(1, "Int"));
                }
                self.terms.collection(Single, args)
            }
            Basic(Range) => {
                let bounds = [self.numeral(0)?, self.numeral(1)?];
                self.terms.collection(Range, &bounds)
            }
            Basic(Amount) | BagMember => {
                let sort = self.collections(1)?;
                let element = self.element(0, sort)?;
                let amount = self.terms.amount(element, args[1]);
                if let BagMember = form { self.terms.is_present(amount) } else { amount }
            }
            Insert => {
                let last = args.len() - 1;
                let sort = self.collections(last)?;
                let elements: Vec<TermId> = (0..last)
                    .map(|position| self.element(position, sort))
                    .collect::<Result<_, _>>()?;
                elements.into_iter().rev().fold(args[last], |rest, element| {
                    let single = self.terms.mk_collection(Single, sort, &[element]);
                    self.terms.mk_collection(Union, sort, &[single, rest])
                })
            }
            _ => {
                let sort = self.collections(0)?;
                self.on_collections(form, sort)?
            }
        })
    }

    fn on_collections(&mut self, form: Form, sort: SortId) -> Result<TermId, String> {
        let args = self.application.args;
        Ok(match form {
            Basic(operator @ (Subset | Card | Choose | SetOf)) => {
                self.terms.collection(operator, args)
            }
            Basic(operator) => args[1..].iter().fold(args[0], |left, &right| {
                self.terms.mk_collection(operator, sort, &[left, right])
            }),
            Complement => {
                let universe = self.constant(Universe, sort)?;
                self.terms.mk_collection(Minus, sort, &[universe, args[0]])
            }
            IsSingleton => {
                let chosen = self.terms.collection(Choose, args);
                let single = self.terms.mk_collection(Single, sort, &[chosen]);
                self.terms.eq(args[0], single)
            }
            _ => {
                let empty = self.terms.mk_collection(Empty, sort, &[]);
                self.terms.eq(args[0], empty)
            }
        })
    }

    fn check_arity(&self, form: Form) -> Result<(), String> {
        let (least, or_more) = match form {
            Basic(Empty | Universe) => (0, false),
            Basic(Single) => (1 + usize::from(self.kind == Kind::Bag), false),
            Basic(SetOf | Card | Choose) | Complement | IsEmpty | IsSingleton => (1, false),
            Basic(Union | Inter | Sum | Minus | Remove) | Insert => (2, true),
            _ => (2, false),
        };
        let given = self.application.args.len();
        if given == least || or_more && given > least {
            return Ok(());
        }
        let bound = if or_more { "at least " } else { "" };
        let (name, plural) = (self.application.name, if least == 1 { "" } else { "s" });
        Err(format!("`{name}` takes {bound}{least} argument{plural}, not {given}"))
    }

    fn constant(&mut self, operator: Operator, sort: SortId) -> Result<TermId, String> {
        let element = self.terms.sort_params(sort)[0];
        if operator == Universe
            && !self.terms.is_open_sort(element)
            && !matches!(self.terms.cardinality(element), Cardinality::Finite(_))
        {
            let (name, element) = (self.application.name, self.terms.sort_text(element));
            return Err(format!(
                "unsupported: `{name}` needs a finite element sort, which {element} is not"
            ));
        }
        Ok(self.terms.mk_collection(operator, sort, &[]))
    }

    fn sort_name(&self) -> &'static str {
        if self.kind == Kind::Bag { "Bag" } else { "Set" }
    }

    fn is_mine(&self, sort: SortId) -> bool {
        self.terms.collection_kind(sort) == Some(self.kind)
    }

    fn mismatch(&self, position: usize, expected: &str) -> String {
        let found = self.terms.sort_text(self.terms.sort(self.application.args[position]));
        let (place, name) = (position + 1, self.application.name);
        format!("argument {place} of `{name}` has sort {found}, but must have sort {expected}")
    }

    /// The one sort of the arguments from `first` on, which must be collections.
    fn collections(&self, first: usize) -> Result<SortId, String> {
        let args = self.application.args;
        let sort = self.terms.sort(args[first]);
        if !self.is_mine(sort) {
            return Err(self.mismatch(first, &format!("({} ...)", self.sort_name())));
        }
        let other = (first..args.len()).find(|&position| self.terms.sort(args[position]) != sort);
        other.map_or(Ok(sort), |position| Err(self.mismatch(position, &self.terms.sort_text(sort))))
    }

    fn element(&mut self, position: usize, collection: SortId) -> Result<TermId, String> {
        let (element, sort) =
            (self.application.args[position], self.terms.sort_params(collection)[0]);
        match self.terms.sort(element) {
            actual if actual == sort => Ok(element),
            SortId::INT if sort == SortId::REAL && self.terms.is_value(element) => {
                Ok(self.terms.to_real(element))
            }
            _ => Err(self.mismatch(position, &self.terms.sort_text(sort))),
        }
    }

    /// An integer numeral, which may be negated.
    fn numeral(&mut self, position: usize) -> Result<TermId, String> {
        let term = self.application.args[position];
        let factors = if self.terms.op(term) == Op::Mul {
            self.terms.args(term)
        } else {
            std::slice::from_ref(&term)
        };
        let product = factors.iter().try_fold(bough_num::Rational::ONE, |product, &factor| {
            Some(product * self.terms.as_number(factor)?)
        });
        match product {
            _ if self.terms.sort(term) != SortId::INT => Err(self.mismatch(position, "Int")),
            Some(value) => Ok(self.terms.int(value)),
            None => Err("unsupported: the bounds of `set.range` must be numerals".to_owned()),
        }
    }
}
