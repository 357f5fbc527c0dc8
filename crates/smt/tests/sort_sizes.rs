//! Holds the sizes and the values of random sorts to a count that is made from their construction.

use std::collections::BTreeSet;

use bough_num::Rational;
use bough_term::{DatatypeId, Field, SortId, SortKind, Terms};
use fastrand::Rng;

/// Counts from here on are only known to be finite.
const LARGE: u64 = 1 << 40;

enum Shape {
    Unit,
    Bool,
    Int,
    Array(Box<[Shape; 2]>),
    Set(Box<Shape>),
    List(Box<Shape>),
    /// A new datatype with one constructor, whose fields are first mentioned in its declaration.
    Record(Box<[Shape; 2]>),
    /// A new datatype: nothing, or an array from itself into a sort of one value.
    Knot,
}

impl Shape {
    fn random(rng: &mut Rng, depth: u32) -> Shape {
        let kind = rng.u8(..if depth == 0 { 5 } else { 12 });
        let mut part = || Shape::random(rng, depth - 1);
        match kind {
            0 | 1 => Shape::Unit,
            2 => Shape::Bool,
            3 => Shape::Int,
            4 => Shape::Knot,
            5..=7 => Shape::Array(Box::new([part(), part()])),
            8 => Shape::Set(Box::new(part())),
            9 => Shape::List(Box::new(part())),
            _ => Shape::Record(Box::new([part(), part()])),
        }
    }

    /// The number of values up to [`LARGE`], or nothing for infinitely many.
    fn count(&self) -> Option<u64> {
        let power = |base: u64, exponent: u64| base.saturating_pow(exponent.min(64) as u32);
        let count = match self {
            Shape::Unit => 1,
            Shape::Bool | Shape::Knot => 2,
            Shape::Int | Shape::List(_) => return None,
            Shape::Array(parts) if parts[1].count() == Some(1) => 1,
            Shape::Array(parts) => power(parts[1].count()?, parts[0].count()?),
            Shape::Set(element) => power(2, element.count()?),
            Shape::Record(parts) => parts[0].count()?.saturating_mul(parts[1].count()?),
        };
        Some(count.min(LARGE))
    }
}

struct Builder {
    terms: Terms,
    unit: SortId,
    list: DatatypeId,
}

fn fields(sorts: &[SortId]) -> Vec<Field> {
    sorts.iter().map(|&sort| Field { name: "field".into(), sort }).collect()
}

impl Builder {
    fn new() -> Self {
        let mut terms = Terms::new();
        for plugin in bough_smt::plugins() {
            if let Some(signature) = plugin.signature {
                terms.register(signature);
            }
        }
        let [unit, list] =
            [("Unit", 0), ("List", 1)].map(|(name, n)| terms.declare_datatype(name, n));
        let parameter = terms.mk_sort(SortKind::Parameter(0), &[]);
        let rest = terms.mk_sort(SortKind::Datatype(list), &[parameter]);
        terms.add_constructor(unit, "unit", Vec::new());
        terms.add_constructor(list, "nil", Vec::new());
        terms.add_constructor(list, "cons", fields(&[parameter, rest]));
        terms.finish_datatypes(&[unit, list]).unwrap();
        Self { unit: terms.mk_sort(SortKind::Datatype(unit), &[]), terms, list }
    }

    /// The datatypes that the sort needs join `group`, and are finished together.
    fn sort(&mut self, shape: &Shape, group: &mut Vec<DatatypeId>) -> SortId {
        match shape {
            Shape::Unit => self.unit,
            Shape::Bool => SortId::BOOL,
            Shape::Int => SortId::INT,
            Shape::Array(parts) => {
                let parts = parts.each_ref().map(|part| self.sort(part, group));
                self.terms.named_sort("Array", &parts).unwrap()
            }
            Shape::Set(element) => {
                let element = self.sort(element, group);
                self.terms.named_sort("Set", &[element]).unwrap()
            }
            Shape::List(element) => {
                let element = self.sort(element, group);
                self.terms.mk_sort(SortKind::Datatype(self.list), &[element])
            }
            Shape::Record(_) | Shape::Knot => {
                let datatype = self.terms.declare_datatype("New", 0);
                let sort = self.terms.mk_sort(SortKind::Datatype(datatype), &[]);
                group.push(datatype);
                let parts = if let Shape::Record(parts) = shape {
                    parts.iter().map(|part| self.sort(part, group)).collect()
                } else {
                    self.terms.add_constructor(datatype, "end", Vec::new());
                    vec![self.terms.named_sort("Array", &[sort, self.unit]).unwrap()]
                };
                self.terms.add_constructor(datatype, "new", fields(&parts));
                sort
            }
        }
    }
}

#[test]
fn sizes_values_and_ranks_agree_with_the_construction() {
    let mut kinds = BTreeSet::new();
    for seed in 0..600 {
        let (mut builder, mut rng) = (Builder::new(), Rng::with_seed(seed));
        // Several sorts share a store, so that a part is new to some of them and old to others.
        for _ in 0..4 {
            let (shape, mut group) = (Shape::random(&mut rng, 3), Vec::new());
            let sort = builder.sort(&shape, &mut group);
            let terms = &mut builder.terms;
            terms.finish_datatypes(&group).unwrap();
            let (size, count) = (terms.cardinality(sort).clone(), shape.count());
            let found = size.is_finite().then(|| size.small().map_or(LARGE, |n| n.min(LARGE)));
            assert_eq!(found, count, "seed {seed}");
            kinds.insert(count.map(|count| count.min(2)));

            let ranks = 0..count.unwrap_or(LARGE).min(10);
            let values: Vec<_> = ranks.map(|rank| terms.nth_value(sort, &rank.into())).collect();
            assert_eq!(BTreeSet::from_iter(&values).len(), values.len(), "seed {seed}");
            if terms.is_ranked(sort) {
                for (rank, &value) in values.iter().enumerate() {
                    assert_eq!(terms.rank(value), Some(Rational::from(rank)), "seed {seed}");
                }
            }
        }
    }
    assert_eq!(kinds, BTreeSet::from([None, Some(1), Some(2)]));
}
