//! Guesses formulas about one variable from the values that its observations take on samples.
//!
//! The guesses are bounds and congruences of small linear forms, also under a guard; implications
//! between guards; and equalities and inclusions. None is used before an induction has proved it.

use std::collections::BTreeSet;

use bough_infer::weighted_sum;
use bough_lang_collections::{CollectionTerms, Operator};
use bough_num::Rational;
use bough_term::{SortId, TermId, Terms};
use bough_theory::Model;

const MAX_NUMBERS: usize = 8;
const MAX_CONJECTURES: usize = 400;
const SAMPLE_FUEL: u64 = 20_000;

/// A term and its value on each sample.
struct Column<T> {
    term: TermId,
    values: Vec<T>,
}

/// Formulas of which each implies the later ones.
pub(crate) type Alternatives = Vec<TermId>;

/// Declared symbols get another meaning on each sample, since a fact must hold for all of them.
fn tabulate(
    terms: &mut Terms,
    subject: TermId,
    seen: &[TermId],
    samples: &[TermId],
) -> Vec<Column<TermId>> {
    let mut columns: Vec<_> =
        seen.iter().map(|&term| Column { term, values: Vec::new() }).collect();
    for (seed, &sample) in (0..).zip(samples) {
        let mut model = Model::arbitrary(seed);
        model.set_fuel(SAMPLE_FUEL);
        let value = |&term: &TermId| {
            let closed = terms.instantiate(term, &[subject], &[sample]);
            model.evaluate(terms, closed)
        };
        let row: Result<Vec<TermId>, _> = seen.iter().map(value).collect();
        for (column, value) in columns.iter_mut().zip(row.unwrap_or_default()) {
            column.values.push(value);
        }
    }
    columns
}

pub(crate) fn conjecture(
    terms: &mut Terms,
    subject: TermId,
    seen: &[TermId],
    samples: &[TermId],
    constants: &[Rational],
) -> Vec<Alternatives> {
    let columns = tabulate(terms, subject, seen, samples);
    let numeric = columns.iter().filter(|column| terms.sort(column.term).is_numeric());
    let number = |&value: &TermId| terms.as_number(value).cloned().unwrap_or_default();
    let convert =
        |it: &Column<_>| Column { term: it.term, values: it.values.iter().map(number).collect() };
    let numbers: Vec<Column<Rational>> = numeric.map(convert).take(MAX_NUMBERS).collect();
    let guards = guards(terms, &columns, &numbers);
    let mut guesses = Vec::new();
    for (at, guard) in guards.iter().enumerate() {
        if guard.values.iter().all(|&holds| holds) {
            guesses.push(vec![guard.term]);
        }
        for other in guards[..at & !1].iter().filter(|other| other.values.contains(&false)) {
            if guard.values.contains(&false)
                && guard.values.iter().zip(&other.values).all(|(a, b)| a | b)
            {
                guesses.push(vec![terms.or(&[guard.term, other.term])]);
            }
        }
    }
    compare_others(terms, &columns, &mut guesses);
    for weights in forms(&numbers) {
        let form = weigh(terms, &numbers, &weights);
        let mut thresholds = vec![Rational::ZERO];
        if weights.len() == 1 {
            thresholds.extend_from_slice(constants);
        }
        if weights.len() == 3 {
            bound(terms, &form, false, &thresholds, &[], &mut guesses);
            continue;
        }
        bound(terms, &form, weights.len() == 1, &thresholds, &guards, &mut guesses);
        if let Some(fact) = congruence(terms, &form, None) {
            guesses.push(vec![fact]);
            continue;
        }
        for guard in &guards {
            let fact = congruence(terms, &form, Some(guard));
            guesses.extend(fact.map(|fact| vec![terms.implies(guard.term, fact)]));
        }
    }
    guesses.truncate(MAX_CONJECTURES);
    guesses
}

/// The Boolean observations and the signs of the numbers, each followed by its negation.
fn guards(
    terms: &mut Terms,
    columns: &[Column<TermId>],
    numbers: &[Column<Rational>],
) -> Vec<Column<bool>> {
    let mut guards = Vec::new();
    let mut add = |terms: &mut Terms, term: TermId, values: Vec<bool>| {
        let denial =
            Column { term: terms.not(term), values: values.iter().map(|value| !value).collect() };
        guards.extend([Column { term, values }, denial]);
    };
    for column in columns {
        if terms.sort(column.term) == SortId::BOOL {
            let truths = column.values.iter().map(|&value| value == TermId::TRUE);
            add(terms, column.term, truths.collect());
        }
    }
    for column in numbers {
        let zero = terms.number(Rational::ZERO, terms.sort(column.term));
        let is_positive = terms.lt(zero, column.term);
        add(terms, is_positive, column.values.iter().map(Rational::is_positive).collect());
    }
    guards
}

/// Equalities and inclusions between observations that are neither numbers nor formulas.
fn compare_others(terms: &mut Terms, columns: &[Column<TermId>], guesses: &mut Vec<Alternatives>) {
    for (a, b) in columns.iter().flat_map(|a| columns.iter().map(move |b| (a, b))) {
        let sort = terms.sort(a.term);
        let is_scalar = sort.is_numeric() || sort == SortId::BOOL;
        if a.term == b.term || sort != terms.sort(b.term) || is_scalar {
            continue;
        }
        if a.values == b.values {
            if a.term < b.term {
                guesses.push(vec![terms.eq(a.term, b.term)]);
            }
            continue;
        }
        if terms.collection_kind(sort).is_none() {
            continue;
        }
        let mut model = Model::default();
        if a.values.iter().zip(&b.values).all(|(&part, &whole)| {
            let inclusion = terms.collection(Operator::Subset, &[part, whole]);
            model.satisfies(terms, inclusion) == Ok(true)
        }) {
            guesses.push(vec![terms.collection(Operator::Subset, &[a.term, b.term])]);
        }
    }
}

/// The linear forms to bound, as integer weights of columns: one, two at a ratio, or a sum less a third.
fn forms(numbers: &[Column<Rational>]) -> Vec<Vec<(usize, Rational)>> {
    let one = || Rational::ONE;
    let mut forms: Vec<Vec<(usize, Rational)>> =
        (0..numbers.len()).map(|at| vec![(at, one())]).collect();
    for (at, column) in numbers.iter().enumerate() {
        for (earlier, base) in numbers[..at].iter().enumerate() {
            let pairs = column.values.iter().zip(&base.values).filter(|pair| !pair.1.is_zero());
            let ratios: Vec<Rational> = pairs.map(|(a, b)| a / b).collect();
            let mut slopes = vec![one(), -one()];
            slopes.extend(ratios.iter().min().into_iter().chain(ratios.iter().max()).cloned());
            slopes.retain(|slope| !slope.is_zero());
            slopes.sort();
            slopes.dedup();
            for slope in slopes {
                forms.push(vec![(at, slope.denominator()), (earlier, -slope.numerator())]);
            }
        }
    }
    for (a, b) in (0..numbers.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let others = (0..numbers.len()).filter(|&c| c != a && c != b);
        let is_tight = |&c: &usize| {
            let rows = 0..numbers[c].values.len();
            let ties = rows.filter(|&row| {
                &numbers[a].values[row] + &numbers[b].values[row] == numbers[c].values[row]
            });
            ties.count() * 4 > numbers[c].values.len()
        };
        forms.extend(others.filter(is_tight).map(|c| vec![(a, one()), (b, one()), (c, -one())]));
    }
    forms
}

fn weigh(
    terms: &mut Terms,
    numbers: &[Column<Rational>],
    weights: &[(usize, Rational)],
) -> Column<Rational> {
    let is_real = weights.iter().any(|weight| terms.sort(numbers[weight.0].term) == SortId::REAL);
    let (mut parts, mut values) = (Vec::new(), vec![Rational::ZERO; numbers[0].values.len()]);
    for (at, weight) in weights {
        parts.push((weight.clone(), numbers[*at].term));
        for (sum, value) in values.iter_mut().zip(&numbers[*at].values) {
            sum.add_product(weight, value);
        }
    }
    let sort = if is_real { SortId::REAL } else { SortId::INT };
    Column { term: weighted_sum(terms, sort, &parts), values }
}

/// Bounds a form from both sides. A guard is used only where it gives a better bound.
fn bound(
    terms: &mut Terms,
    form: &Column<Rational>,
    trusts_extremes: bool,
    thresholds: &[Rational],
    guards: &[Column<bool>],
    guesses: &mut Vec<Alternatives>,
) {
    let sort = terms.sort(form.term);
    for sign in [Rational::ONE, -Rational::ONE] {
        let signed = terms.scale(sign.clone(), form.term);
        let mut unguarded: Vec<Rational> = Vec::new();
        for guard in [None].into_iter().chain(guards.iter().map(Some)) {
            let rows =
                (0..form.values.len()).filter(|&row| guard.is_none_or(|guard| guard.values[row]));
            let Some(most) = rows.map(|row| &form.values[row] * &sign).max() else { continue };
            let mut limits: Vec<Rational> =
                thresholds.iter().map(|threshold| threshold * &sign).collect();
            if most.abs() <= Rational::from(if trusts_extremes { 100 } else { 1 }) {
                limits.push(most.clone());
            }
            limits.retain(|limit| *limit >= most && (sort == SortId::REAL || limit.is_integer()));
            limits.retain(|limit| unguarded.first().is_none_or(|known| limit < known));
            limits.sort();
            limits.dedup();
            limits.truncate(3);
            let guess = |limit: &Rational| {
                let limit = terms.number(limit.clone(), sort);
                let fact = terms.le(signed, limit);
                guard.map_or(fact, |guard| terms.implies(guard.term, fact))
            };
            if !limits.is_empty() {
                guesses.push(limits.iter().map(guess).collect());
            }
            if guard.is_none() {
                unguarded = limits;
            }
        }
    }
}

/// The residue that a form has on all samples that pass the guard, if they are varied enough to show one.
fn congruence(
    terms: &mut Terms,
    form: &Column<Rational>,
    guard: Option<&Column<bool>>,
) -> Option<TermId> {
    let rows = (0..form.values.len()).filter(|&row| guard.is_none_or(|guard| guard.values[row]));
    let distinct: BTreeSet<Rational> = rows.map(|row| form.values[row].clone()).collect();
    let values = Vec::from_iter(distinct);
    if values.len() > 3 { bough_infer::congruence(terms, form.term, &values) } else { None }
}
