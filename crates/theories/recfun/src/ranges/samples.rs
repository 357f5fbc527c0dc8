//! Evaluates the features on small values.
//!
//! Values are built from earlier ones. They are grouped by the truth of their atoms, and a child is
//! picked by group first, so that rare properties such as sortedness breed. A few elements are far out,
//! so that the limits of the sampling do not look like facts.

use bough_num::Rational;
use bough_term::{Op, SortId, Substitution, TermId, Terms};
use bough_theory::Model;
use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Stage;
use super::features::{Condition, Feature, Features};
use crate::folds::{Case, Product};

const MAX_SIZE: u32 = 24;
const MAX_NUMBER: i64 = 1 << 40;
const FUEL: u64 = 20_000;
/// Under this many meanings of the declared symbols.
const MODELS: usize = 6;

/// A set of samples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Rows([u64; 8]);

impl Rows {
    const CAPACITY: usize = 512;

    pub(crate) fn insert(&mut self, row: usize) {
        self.0[row / 64] |= 1 << (row % 64);
    }

    pub(crate) fn and(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }

    pub(crate) fn without(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    pub(crate) fn len(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    pub(crate) fn is_empty(self) -> bool {
        self == Self::default()
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).flat_map(move |word| {
            let rest = std::iter::successors(Some(self.0[word]), |&bits| {
                Some(bits & bits.wrapping_sub(1))
            });
            rest.take_while(|&bits| bits != 0)
                .map(move |bits| 64 * word + bits.trailing_zeros() as usize)
        })
    }
}

/// The features of one sort on its samples. A feature is false or 0 where it is not defined.
#[derive(Default)]
pub(crate) struct Table {
    pub(crate) all: Rows,
    pub(crate) atoms: Vec<Rows>,
    pub(crate) numbers: Vec<Vec<i64>>,
}

impl Table {
    pub(crate) fn rows_where(&self, conditions: &[Condition]) -> Rows {
        conditions.iter().fold(self.all, |rows, &(atom, holds)| {
            if holds { rows.and(self.atoms[atom]) } else { rows.without(self.atoms[atom]) }
        })
    }
}

/// The atoms and numbers of one sample.
type Row = (Vec<bool>, Vec<i64>);

#[derive(Default)]
struct Pool {
    /// Values with their sizes.
    groups: Vec<Vec<(TermId, u32)>>,
    group_of: FxHashMap<Vec<bool>, usize>,
}

struct Sampler<'a> {
    terms: &'a mut Terms,
    rng: Rng,
    numerals: Vec<Rational>,
    pools: FxHashMap<SortId, Pool>,
}

/// One table for each of the features' subjects.
pub(crate) fn collect(
    terms: &mut Terms,
    product: &Product,
    features: &[Features],
    stage: Stage,
) -> Vec<Table> {
    let numerals = features
        .iter()
        .flat_map(|features| &features.numerals)
        .filter_map(|&numeral| Some(terms.as_number(numeral)?.floor()))
        .collect();
    let cases: Vec<Vec<Case>> = features
        .iter()
        .map(|features| Case::all(terms, product, terms.sort(features.subject)))
        .collect();
    let mut sampler =
        Sampler { terms, rng: Rng::with_seed(stage as u64), numerals, pools: FxHashMap::default() };
    let mut models: Vec<Model> = (0..MODELS as u64).map(Model::arbitrary).collect();
    models.iter_mut().for_each(|model| model.set_fuel(FUEL));
    let empty = |features: &Features| Table {
        atoms: vec![Rows::default(); features.atoms.len()],
        numbers: vec![Vec::new(); features.numbers.len()],
        ..Table::default()
    };
    let mut tables: Vec<Table> = features.iter().map(empty).collect();
    let mut seen = FxHashSet::default();
    let rounds = if stage == Stage::Simple { 160 } else { Rows::CAPACITY };
    for round in 0..rounds {
        for ((features, cases), table) in features.iter().zip(&cases).zip(&mut tables) {
            // Mostly the cases with children, which come last.
            let pick = if round < 2 * cases.len() {
                round / 2
            } else {
                (0..1 + round % 3).map(|_| sampler.rng.usize(..cases.len())).max().unwrap_or(0)
            };
            let (value, size) = sampler.build(&cases[pick], 1 + round as u32 / 6);
            let variables = [&product.parameters[..], &[features.subject]].concat();
            let mut point: Vec<TermId> = product
                .parameters
                .iter()
                .map(|&parameter| sampler.parameter(parameter, value))
                .chain([value])
                .collect();
            // Climb, one parameter at a time, towards the truth values that the table has least of.
            let mut best: Option<(u32, Vec<TermId>, Row)> = None;
            for step in
                0..=product.parameters.len().min(3) * if stage == Stage::Simple { 1 } else { 3 }
            {
                if step > 0 {
                    let at = step % product.parameters.len();
                    point[at] = sampler.parameter(product.parameters[at], value);
                }
                let Some(row) = evaluate(
                    sampler.terms,
                    &mut models[round % MODELS],
                    features,
                    &variables,
                    &point,
                ) else {
                    continue;
                };
                let frequency =
                    table.rows_where(&(0..).zip(row.0.iter().copied()).collect::<Vec<_>>()).len();
                match &best {
                    Some(known) if known.0 < frequency => point.clone_from(&known.1),
                    _ => best = Some((frequency, point.clone(), row)),
                }
            }
            let Some((_, point, row)) = best else { continue };
            // A copy with all numbers moved shows which bounds depend on where the samples lie.
            let moved = (round % 4 == 3).then(|| sampler.translate(&point)).and_then(|moved| {
                evaluate(sampler.terms, &mut models[round % MODELS], features, &variables, &moved)
            });
            let atoms = row.0.clone();
            let row = moved.unwrap_or(row);
            if seen.insert(value) {
                let pool = sampler.pools.entry(sampler.terms.sort(value)).or_default();
                let group = *pool.group_of.entry(atoms.clone()).or_insert(pool.groups.len());
                pool.groups.resize_with(pool.groups.len().max(group + 1), Vec::new);
                pool.groups[group].push((value, size));
            }
            let (atoms, numbers) = row;
            let row = table.all.len() as usize;
            table.all.insert(row);
            table
                .atoms
                .iter_mut()
                .zip(atoms)
                .filter(|entry| entry.1)
                .for_each(|entry| entry.0.insert(row));
            table.numbers.iter_mut().zip(numbers).for_each(|(column, number)| column.push(number));
        }
    }
    tables
}

fn evaluate(
    terms: &mut Terms,
    model: &mut Model,
    features: &Features,
    variables: &[TermId],
    point: &[TermId],
) -> Option<Row> {
    let all: Vec<TermId> =
        features.atoms.iter().chain(&features.numbers).map(|feature| feature.term).collect();
    let bundle = terms.mk(Op::Pattern, SortId::BOOL, &all);
    let bundle = terms.instantiate(bundle, variables, point);
    let closed = terms.arg_list(bundle);
    let (mut atoms, mut numbers): (Vec<bool>, _) = (Vec::new(), Vec::new());
    let is_defined = |atoms: &[bool], feature: &Feature| {
        feature.defined_if.iter().all(|&(atom, holds)| atoms[atom] == holds)
    };
    for (feature, &term) in features.atoms.iter().zip(&closed) {
        atoms.push(is_defined(&atoms, feature) && model.satisfies(terms, term).ok()?);
    }
    for (feature, &term) in features.numbers.iter().zip(&closed[atoms.len()..]) {
        let value = if is_defined(&atoms, feature) {
            model.evaluate(terms, term).ok()?
        } else {
            terms.int(0)
        };
        numbers.push(
            terms
                .as_number(value)?
                .floor()
                .to_i64()
                .filter(|number| (-MAX_NUMBER..MAX_NUMBER).contains(number))?,
        );
    }
    Some((atoms, numbers))
}

impl Sampler<'_> {
    /// A value of this case, and its size. The children have about `size_limit` nodes at most.
    fn build(&mut self, case: &Case, size_limit: u32) -> (TermId, u32) {
        let favourite = self.rng.usize(..);
        let mut size = 1;
        let mut leaves = Vec::new();
        for &leaf in &case.leaves {
            let (part, part_size) = self.any_value(
                self.terms.sort(leaf),
                favourite,
                size_limit.min(MAX_SIZE.saturating_sub(size)),
                3,
            );
            leaves.push(part);
            size += part_size;
        }
        (case.fill(self.terms, &leaves), size)
    }

    fn translate(&mut self, point: &[TermId]) -> Vec<TermId> {
        let offset = Rational::from(self.rng.i64(-40..40));
        let mut moved = Substitution::default();
        for part in
            self.terms.subterms(point, |part| !matches!(self.terms.op(part), Op::TheoryValue(_)))
        {
            moved.extend(
                self.terms
                    .as_number(part)
                    .map(|number| number + &offset)
                    .map(|number| (part, self.terms.number(number, self.terms.sort(part)))),
            );
        }
        let keeps_form = |terms: &Terms, part: TermId| {
            terms
                .subterms(&[part], |_| true)
                .iter()
                .all(|&inner| !matches!(terms.op(inner), Op::TheoryValue(_)))
        };
        point
            .iter()
            .map(|&part| {
                if keeps_form(self.terms, part) {
                    self.terms.replace(part, moved.clone())
                } else {
                    part
                }
            })
            .collect()
    }

    /// Often a part of the value, since that is where a fold's parameter makes a difference.
    fn parameter(&mut self, parameter: TermId, value: TermId) -> TermId {
        let sort = self.terms.sort(parameter);
        let mut parts = self.terms.subterms(&[value], |_| true);
        parts.retain(|&part| self.terms.sort(part) == sort);
        if sort.is_numeric() && self.rng.u8(..3) == 0 {
            // Just outside the value's numbers, as a bound that holds of them is.
            let numbers = self
                .terms
                .subterms(&[value], |_| true)
                .into_iter()
                .filter_map(|part| self.terms.as_number(part).cloned());
            let (beyond, numbers) =
                (Rational::from(self.rng.i64(0..3)), numbers.collect::<Vec<_>>().into_iter());
            let bound = if self.rng.bool() {
                numbers.min().unwrap_or_default() - beyond
            } else {
                numbers.max().unwrap_or_default() + beyond
            };
            return self.terms.number(bound.floor(), sort);
        }
        let favourite = self.rng.usize(..);
        self.rng
            .choice(parts)
            .filter(|_| self.rng.bool())
            .unwrap_or_else(|| self.any_value(sort, favourite, MAX_SIZE, 3).0)
    }

    fn any_value(
        &mut self,
        sort: SortId,
        favourite: usize,
        size_limit: u32,
        depth: u32,
    ) -> (TermId, u32) {
        if let Some(pool) = self.pools.get(&sort) {
            let group = &pool.groups
                [if self.rng.bool() { favourite } else { self.rng.usize(..) } % pool.groups.len()];
            let fitting = (0..3)
                .map(|_| group[self.rng.usize(..group.len())])
                .find(|entry| entry.1 <= size_limit);
            return fitting.unwrap_or(pool.groups[0][0]);
        }
        if sort.is_numeric() {
            let number = match (self.rng.u8(..12), self.rng.choice(&self.numerals)) {
                (0, _) => self.rng.i64(-300..300).into(),
                (1 | 2, Some(numeral)) => numeral + Rational::from(self.rng.i64(-1..=1)),
                (3..=5, _) => self.rng.i64(-3..=0).into(),
                _ => self.rng.i64(0..=7).into(),
            };
            return (self.terms.number(number, sort), 0);
        }
        if let Some(&constructor) = self.rng.choice(self.terms.constructors_of(sort)) {
            if depth == 0 {
                return (self.terms.default_value(sort), 0);
            }
            let fields = self.terms.field_sorts(sort, constructor).to_vec();
            let (args, sizes): (Vec<TermId>, Vec<u32>) = fields
                .into_iter()
                .map(|field| self.any_value(field, favourite, size_limit / 2, depth - 1))
                .unzip();
            return (self.terms.construct(sort, constructor, &args), sizes.iter().sum());
        }
        let choices = self.terms.cardinality(sort).small().map_or(6, |size| size.min(6));
        (self.terms.nth_value(sort, &self.rng.u64(..choices).into()), 0)
    }
}
