//! Tabulates the features on random values, which are built from earlier ones.
//!
//! The sampler keeps each value under the truth of its atoms, so that rare properties such as sortedness
//! breed. The parameters are chosen by hill climbing towards the rows that the table has least of.

use bough_infer::{Case, Sampler, Spread};
use bough_num::Rational;
use bough_term::{Op, Substitution, TermId, Terms};
use bough_theory::Model;

use super::Stage;
use super::features::{Condition, Feature, Features};
use crate::folds::Product;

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
pub(crate) struct Table {
    pub(crate) all: Rows,
    pub(crate) atoms: Vec<Rows>,
    pub(crate) numbers: Vec<Vec<i64>>,
}

impl Table {
    fn push(&mut self, Row { atoms, numbers }: Row) {
        let row = self.all.len() as usize;
        self.all.insert(row);
        for (rows, holds) in self.atoms.iter_mut().zip(atoms) {
            if holds {
                rows.insert(row);
            }
        }
        self.numbers.iter_mut().zip(numbers).for_each(|(column, number)| column.push(number));
    }

    pub(crate) fn rows_where(&self, conditions: &[Condition]) -> Rows {
        conditions.iter().fold(self.all, |rows, &(atom, holds)| {
            if holds { rows.and(self.atoms[atom]) } else { rows.without(self.atoms[atom]) }
        })
    }
}

/// The atoms and numbers of one sample.
struct Row {
    atoms: Vec<bool>,
    numbers: Vec<i64>,
}

/// One table for each of the features' subjects.
pub(crate) fn collect(
    terms: &mut Terms,
    product: &Product,
    features: &[Features],
    stage: Stage,
) -> Vec<Table> {
    let numerals = features.iter().flat_map(|features| features.numerals.clone()).collect();
    let mut sampler = Sampler::new(stage as u64, Spread::Wide(numerals));
    let mut models: Vec<Model> = (0..MODELS as u64).map(Model::arbitrary).collect();
    models.iter_mut().for_each(|model| model.set_fuel(FUEL));
    let (mut cases, mut tables) = (Vec::new(), Vec::new());
    for features in features {
        cases.push(Case::all(terms, &product.subjects, terms.sort(features.subject)));
        let atoms = vec![Rows::default(); features.atoms.len()];
        let numbers = vec![Vec::new(); features.numbers.len()];
        tables.push(Table { all: Rows::default(), atoms, numbers });
    }
    let parameters = &product.parameters;
    let (rounds, climbs) = if stage == Stage::Simple { (160, 1) } else { (Rows::CAPACITY, 3) };
    for round in 0..rounds {
        for ((features, cases), table) in features.iter().zip(&cases).zip(&mut tables) {
            // After two rounds of each case, mostly those with children are picked, which come last.
            let case = &cases[if round < 2 * cases.len() {
                round / 2
            } else {
                (0..1 + round % 3).map(|_| sampler.rng.usize(..cases.len())).max().unwrap_or(0)
            }];
            sampler.pick_group();
            let (parts, size) =
                sampler.parts(terms, &case.leaves, 1 + round as u32 / 6, MAX_SIZE - 1);
            let value = case.fill(terms, &parts);
            let variables = [&parameters[..], &[features.subject]].concat();
            let mut row_at = |terms: &mut Terms, point: &[TermId]| {
                evaluate(terms, &mut models[round % MODELS], features, &variables, point)
            };
            let argument = |&parameter| argument_for(terms, &mut sampler, parameter, value);
            let mut point: Vec<TermId> = parameters.iter().map(argument).chain([value]).collect();
            let (mut best, mut least) = (None, u32::MAX);
            for step in 0..=parameters.len().min(3) * climbs {
                if step > 0 {
                    let at = step % parameters.len();
                    point[at] = argument_for(terms, &mut sampler, parameters[at], value);
                }
                let Some(row) = row_at(terms, &point) else { continue };
                let conditions: Vec<Condition> = row.atoms.iter().copied().enumerate().collect();
                let frequency = table.rows_where(&conditions).len();
                if frequency <= least {
                    (best, least) = (Some((point.clone(), row)), frequency);
                } else if let Some((better, _)) = &best {
                    point.clone_from(better);
                }
            }
            let Some((point, mut row)) = best else { continue };
            sampler.keep(terms, value, size + 1, row.atoms.clone());
            // A copy with all numbers moved shows which bounds depend on where the samples lie.
            if round % 4 == 3 {
                let moved = translate(terms, &point, sampler.rng.i64(-40..40).into());
                row = row_at(terms, &moved).unwrap_or(row);
            }
            table.push(row);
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
    let at_point =
        |terms: &mut Terms, feature: &Feature| terms.instantiate(feature.term, variables, point);
    let (mut atoms, mut numbers) = (Vec::new(), Vec::new());
    let is_defined = |atoms: &[bool], feature: &Feature| {
        feature.defined_if.iter().all(|&(atom, holds)| atoms[atom] == holds)
    };
    for feature in &features.atoms {
        let term = at_point(terms, feature);
        atoms.push(is_defined(&atoms, feature) && model.satisfies(terms, term).ok()?);
    }
    for feature in &features.numbers {
        let term = at_point(terms, feature);
        let term = if is_defined(&atoms, feature) {
            model.evaluate(terms, term).ok()?
        } else {
            terms.int(0)
        };
        let number = terms.as_number(term)?.floor().to_i64();
        numbers.push(number.filter(|number| (-MAX_NUMBER..MAX_NUMBER).contains(number))?);
    }
    Some(Row { atoms, numbers })
}

/// The values with an offset added to all their numbers. Those with a theory's value in them stay as they are.
fn translate(terms: &mut Terms, point: &[TermId], offset: Rational) -> Vec<TermId> {
    let translate = |&value: &TermId| {
        let mut moved = Substitution::default();
        for part in terms.subterms(&[value], |_| true) {
            if let Op::TheoryValue(_) = terms.op(part) {
                return value;
            } else if let Some(number) = terms.as_number(part) {
                moved.insert(part, terms.number(number + &offset, terms.sort(part)));
            }
        }
        terms.replace(value, moved)
    };
    point.iter().map(translate).collect()
}

/// A value for a fold's parameter. It is often a part of the subject, since that is where it makes a difference.
fn argument_for(
    terms: &mut Terms,
    sampler: &mut Sampler,
    parameter: TermId,
    subject: TermId,
) -> TermId {
    let (sort, mut parts) = (terms.sort(parameter), terms.subterms(&[subject], |_| true));
    if sort.is_numeric() && sampler.rng.u8(..3) == 0 {
        // Just outside the subject's numbers, as a bound that holds of them is.
        let numbers = parts.iter().filter_map(|&part| terms.as_number(part).cloned());
        let beyond = Rational::from(sampler.rng.i64(0..3));
        let bound = if sampler.rng.bool() {
            numbers.min().unwrap_or_default() - beyond
        } else {
            numbers.max().unwrap_or_default() + beyond
        };
        return terms.number(bound.floor(), sort);
    }
    parts.retain(|&part| terms.sort(part) == sort);
    sampler.pick_group();
    match sampler.rng.choice(parts) {
        Some(part) if sampler.rng.bool() => part,
        _ => sampler.parts(terms, &[parameter], MAX_SIZE, MAX_SIZE).0[0],
    }
}
