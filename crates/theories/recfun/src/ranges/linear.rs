//! Guesses numeric facts: bounds on small sums, linear equations of any size, and congruences.

use bough_infer::{congruence, weighted_sum};
use bough_num::Rational;
use bough_term::{SortId, TermId};
use rustc_hash::FxHashMap;

use super::Stage;
use super::features::Condition;
use super::guess::{Guard, Guesser};
use super::samples::Rows;

/// A larger constant in a bound is likelier to be the edge of the samples.
const MAX_CONSTANT: i64 = 4;
/// Sums of three are tried up to this many numbers, and in the rich stages up to more.
const FEW_NUMBERS: usize = 4;
const FEW_NUMBERS_IF_RICH: usize = 9;

/// Coefficients of numbers, by position, in order.
type Form = Vec<(usize, i64)>;

/// A lower bound on a form that has been guessed, and the samples that it covers.
#[derive(Clone)]
struct Bound {
    rows: Rows,
    least: i64,
    /// One under a sign covers only guards with that sign, since nothing says what else implies it.
    sign: Option<TermId>,
}

fn negated(form: &Form) -> Form {
    form.iter().map(|&(x, coefficient)| (x, -coefficient)).collect()
}

fn forms(count: usize, is_rich: bool) -> Vec<Form> {
    let mut forms: Vec<Form> = (0..count).map(|x| vec![(x, 1)]).collect();
    let pairs = || (0..count).flat_map(|x| (x + 1..count).map(move |y| (x, y)));
    let ratios: &[(i64, i64)] =
        if is_rich { &[(1, -1), (1, 1), (1, -2), (2, -1)] } else { &[(1, -1)] };
    forms.extend(ratios.iter().flat_map(|&(a, b)| pairs().map(move |(x, y)| vec![(x, a), (y, b)])));
    if count <= if is_rich { FEW_NUMBERS_IF_RICH } else { FEW_NUMBERS } {
        for (x, y, z) in pairs().flat_map(|(x, y)| (y + 1..count).map(move |z| (x, y, z))) {
            forms.extend([(1, -1), (-1, 1), (-1, -1)].map(|(b, c)| vec![(x, 1), (y, b), (z, c)]));
        }
    }
    forms.into_iter().flat_map(|form| [negated(&form), form]).collect()
}

/// For each form, the pairs of forms that add up to it.
fn decompositions(forms: &[Form]) -> Vec<Vec<(usize, usize)>> {
    let positions: FxHashMap<&Form, usize> = forms.iter().zip(0..).collect();
    let parts = |whole: &Form| {
        let difference = |part: &Form| {
            let mut sum = [whole.clone(), negated(part)].concat();
            sum.sort_unstable();
            sum.chunk_by(|a, b| a.0 == b.0)
                .map(|same| (same[0].0, same.iter().map(|entry| entry.1).sum()))
                .filter(|entry| entry.1 != 0)
                .collect::<Form>()
        };
        let small = forms.iter().enumerate().filter(|(_, part)| {
            part.len() <= 2 && part.iter().any(|(x, _)| whole.iter().any(|(y, _)| x == y))
        });
        small.filter_map(|(at, part)| Some((at, *positions.get(&difference(part))?))).collect()
    };
    forms.iter().map(parts).collect()
}

pub(crate) fn guess(guesser: &mut Guesser, guards: &[Guard]) {
    let table = guesser.table;
    let forms = forms(table.numbers.len(), guesser.stage >= Stage::Rich);
    let decompositions = decompositions(&forms);
    let conditions: Vec<Vec<Condition>> =
        forms.iter().map(|form| defined_if(guesser, form.iter().map(|entry| entry.0))).collect();
    let supports: Vec<Rows> =
        conditions.iter().map(|conditions| table.rows_where(conditions)).collect();
    let numerals = guesser.features.numerals.iter().filter_map(Rational::to_i64);
    let largest_numeral = numerals.map(i64::saturating_abs).max().unwrap_or(0).max(MAX_CONSTANT);
    let mut bounds: Vec<Vec<Bound>> = vec![Vec::new(); forms.len()];
    let mut equations: Vec<(Rows, Key)> = Vec::new();
    for guard in guards {
        let _ = guesser.terms.meter().spend(forms.len() as u64 * u64::from(guard.rows.len()) / 64);
        for (at, form) in forms.iter().enumerate() {
            let rows = guard.rows.and(supports[at]);
            let value =
                |row: usize| form.iter().map(|&(x, weight)| weight * table.numbers[x][row]).sum();
            let Some(least): Option<i64> = rows.iter().map(value).min() else { continue };
            let covers = |known: &&Bound| {
                (known.sign.is_none() || known.sign == guard.sign)
                    && rows.without(known.rows).is_empty()
            };
            let best = |form: usize| bounds[form].iter().filter(covers).map(|it| it.least).max();
            let limit = if form.len() == 1 { largest_numeral } else { MAX_CONSTANT };
            if least.abs() > limit || best(at) >= Some(least) {
                continue;
            }
            // At the last stage nothing hides behind a sum of guesses, which may be false.
            let adds_up = |&(a, b): &_| best(a).zip(best(b)).is_some_and(|(a, b)| a + b >= least);
            let is_implied = guesser.stage < Stage::Last && decompositions[at].iter().any(adds_up);
            // The samples may have missed the extreme case.
            let mut weaker = vec![least, least - 1, 0];
            weaker.retain(|&bound| bound <= least && best(at) < Some(bound));
            let found = weaker.into_iter().find(|&bound| {
                is_implied || propose_bound(guesser, guard, &conditions[at], form, bound)
            });
            bounds[at].extend(found.map(|least| Bound { rows, least, sign: guard.sign }));
        }
        if guard.sign.is_none() && guard.conditions.len() <= 1 {
            guess_equations(guesser, guard, &mut equations);
        }
    }
}

fn defined_if(guesser: &Guesser, numbers: impl Iterator<Item = usize>) -> Vec<Condition> {
    numbers.flat_map(|x| guesser.features.numbers[x].defined_if.iter().copied()).collect()
}

/// The two sides of `form = constant`, each with positive coefficients only.
fn sides(
    guesser: &mut Guesser,
    form: &[(usize, Rational)],
    constant: Rational,
) -> (TermId, TermId) {
    let (terms, numbers) = (&mut *guesser.terms, &guesser.features.numbers);
    let sort =
        form.iter().map(|entry| terms.sort(numbers[entry.0].term)).max().unwrap_or(SortId::INT);
    let (mut left, mut right) = (Vec::new(), Vec::new());
    for (x, weight) in form {
        let side = if weight.is_negative() { &mut right } else { &mut left };
        side.push((weight.abs(), numbers[*x].term));
    }
    if !constant.is_zero() {
        let side = if constant.is_positive() { &mut right } else { &mut left };
        side.push((Rational::ONE, terms.number(constant.abs(), sort)));
    }
    (weighted_sum(terms, sort, &left), weighted_sum(terms, sort, &right))
}

fn propose_bound(
    guesser: &mut Guesser,
    guard: &Guard,
    defined_if: &[Condition],
    form: &Form,
    least: i64,
) -> bool {
    let form: Vec<(usize, Rational)> =
        form.iter().map(|&(x, coefficient)| (x, coefficient.into())).collect();
    let (high, low) = sides(guesser, &form, least.into());
    let bound = guesser.terms.le(low, high);
    // The samples are whole numbers, on which "at least 1" and "positive" look alike.
    if least == 1 && guesser.terms.sort(high) == SortId::REAL {
        let (high, low) = sides(guesser, &form, Rational::ZERO);
        let strict = guesser.terms.lt(low, high);
        guesser.propose(guard, defined_if, Some(strict));
    }
    guesser.propose(guard, defined_if, Some(bound))
}

/// What tells one guess of [`guess_equations`] from another.
#[derive(PartialEq)]
enum Key {
    Congruence(TermId),
    Equation(Vec<Rational>),
}

/// Guesses the congruences of the numbers that vary under the guard, and the equations between them.
fn guess_equations(guesser: &mut Guesser, guard: &Guard, known: &mut Vec<(Rows, Key)>) {
    let table = guesser.table;
    let rows: Vec<usize> = guard.rows.iter().collect();
    let change =
        |x: usize, row: usize| Rational::from(table.numbers[x][row] - table.numbers[x][rows[0]]);
    let mut is_new = |key: Key| {
        let is_new = !known
            .iter()
            .any(|(covered, other)| *other == key && guard.rows.without(*covered).is_empty());
        known.push((guard.rows, key));
        is_new
    };
    // Columns in echelon form, each followed by the combination of numbers that it is.
    let mut basis: Vec<(usize, Vec<Rational>)> = Vec::new();
    for (x, number) in guesser.features.numbers.iter().enumerate() {
        let values: Vec<Rational> = rows.iter().map(|&row| table.numbers[x][row].into()).collect();
        if values.iter().all(|value| *value == values[0])
            || rows.len() < 2 * table.numbers.len() + 4
            || !guard.rows.without(table.rows_where(&number.defined_if)).is_empty()
        {
            continue;
        }
        if let Some(fact) = congruence(guesser.terms, number.term, &values)
            && is_new(Key::Congruence(fact))
        {
            guesser.propose(guard, &number.defined_if, Some(fact));
        }
        let unit = (0..table.numbers.len()).map(|y| Rational::from(u32::from(x == y)));
        let mut column: Vec<Rational> =
            rows.iter().map(|&row| change(x, row)).chain(unit).collect();
        for (pivot, other) in &basis {
            let (mine, theirs) = (column[*pivot].clone(), &other[*pivot]);
            for (entry, other) in column.iter_mut().zip(other) {
                *entry = &*entry * theirs - other * &mine;
            }
            let divisor = column.iter().fold(Rational::ZERO, |divisor, entry| divisor.gcd(entry));
            column.iter_mut().for_each(|entry| *entry /= &divisor);
        }
        if let Some(pivot) = column[..rows.len()].iter().position(|entry| !entry.is_zero()) {
            basis.push((pivot, column));
            continue;
        }
        let sign =
            if column[rows.len() + x].is_negative() { -Rational::ONE } else { Rational::ONE };
        let coefficients: Vec<Rational> =
            column[rows.len()..].iter().map(|entry| entry * &sign).collect();
        let form: Vec<(usize, Rational)> =
            coefficients.iter().cloned().enumerate().filter(|entry| !entry.1.is_zero()).collect();
        if is_new(Key::Equation(coefficients)) {
            let constant = form.iter().fold(Rational::ZERO, |sum, (y, coefficient)| {
                sum + coefficient * Rational::from(table.numbers[*y][rows[0]])
            });
            let (left, right) = sides(guesser, &form, constant);
            let equation = guesser.terms.eq(left, right);
            let conditions = defined_if(guesser, form.iter().map(|&(x, _)| x));
            guesser.propose(guard, &conditions, Some(equation));
        }
    }
}
