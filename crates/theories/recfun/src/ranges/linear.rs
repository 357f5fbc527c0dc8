//! Guesses numeric facts: bounds on small sums, linear equations of any size, and congruences.

use bough_num::Rational;
use bough_term::{Op, SortId, TermId};
use rustc_hash::FxHashMap;

use super::Stage;
use super::features::Condition;
use super::guess::{Guard, Guesser};
use super::samples::Rows;

/// A larger constant in a bound is likelier to be the edge of the samples.
const MAX_CONSTANT: i64 = 4;
/// Sums of three are tried up to this many numbers, in the simple and in the rich stages.
const TRIPLES_UP_TO: [usize; 2] = [4, 9];

/// Coefficients of numbers, by position, in order.
type Form = Vec<(usize, i64)>;

fn forms(count: usize, is_rich: bool) -> Vec<Form> {
    let mut forms: Vec<Form> = (0..count).map(|x| vec![(x, 1)]).collect();
    let pairs = || (0..count).flat_map(|x| (x + 1..count).map(move |y| (x, y)));
    let ratios: &[(i64, i64)] =
        if is_rich { &[(1, -1), (1, 1), (1, -2), (2, -1)] } else { &[(1, -1)] };
    forms.extend(ratios.iter().flat_map(|&(a, b)| pairs().map(move |(x, y)| vec![(x, a), (y, b)])));
    for (x, y) in pairs().filter(|_| count <= TRIPLES_UP_TO[usize::from(is_rich)]) {
        forms.extend(
            (y + 1..count).flat_map(|z| {
                [(1, -1), (-1, 1), (-1, -1)].map(|(b, c)| vec![(x, 1), (y, b), (z, c)])
            }),
        );
    }
    let negated = |form: &Form| form.iter().map(|&(x, coefficient)| (x, -coefficient)).collect();
    forms.into_iter().flat_map(|form| [negated(&form), form]).collect()
}

/// For each form, the pairs of forms that add up to it.
fn decompositions(forms: &[Form]) -> Vec<Vec<(usize, usize)>> {
    let positions: FxHashMap<&Form, usize> = forms.iter().zip(0..).collect();
    let parts = |whole: &Form| {
        let difference = |part: &Form| {
            let mut sum: Form = whole
                .iter()
                .copied()
                .chain(part.iter().map(|&(x, coefficient)| (x, -coefficient)))
                .collect();
            sum.sort_unstable();
            sum.chunk_by(|a, b| a.0 == b.0)
                .map(|same| (same[0].0, same.iter().map(|entry| entry.1).sum()))
                .filter(|entry| entry.1 != 0)
                .collect::<Form>()
        };
        let small = forms.iter().enumerate().filter(|(_, part)| {
            part.len() <= 2 && part.iter().any(|entry| whole.iter().any(|own| own.0 == entry.0))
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
    let numerals = guesser
        .features
        .numerals
        .iter()
        .filter_map(|&numeral| guesser.terms.as_number(numeral)?.floor().to_i64());
    let largest_numeral = numerals.map(i64::saturating_abs).max().unwrap_or(0).max(MAX_CONSTANT);
    // For each form, the lower bounds guessed so far and the samples that each covers.
    // One under a sign covers only guards with that sign, since nothing says what else implies it.
    let mut bounds: Vec<Vec<(Rows, i64, Option<TermId>)>> = vec![Vec::new(); forms.len()];
    let mut equations: Vec<(Rows, Vec<Rational>)> = Vec::new();
    for guard in guards {
        let _ = guesser.terms.meter().spend(forms.len() as u64 * u64::from(guard.rows.len()) / 64);
        for (at, form) in forms.iter().enumerate() {
            let rows = guard.rows.and(supports[at]);
            let Some(least) = rows
                .iter()
                .map(|row| {
                    form.iter()
                        .map(|&(x, coefficient)| coefficient * table.numbers[x][row])
                        .sum::<i64>()
                })
                .min()
            else {
                continue;
            };
            let best = |form: usize| {
                bounds[form]
                    .iter()
                    .filter(|known| {
                        (known.2.is_none() || known.2 == guard.sign)
                            && rows.without(known.0).is_empty()
                    })
                    .map(|known| known.1)
                    .max()
            };
            let limit = if form.len() == 1 { largest_numeral } else { MAX_CONSTANT };
            if least.abs() > limit || best(at) >= Some(least) {
                continue;
            }
            // At the last stage nothing hides behind a sum of guesses, which may be false.
            let is_implied = guesser.stage < Stage::Last
                && decompositions[at]
                    .iter()
                    .any(|&(a, b)| best(a).zip(best(b)).is_some_and(|(a, b)| a + b >= least));
            // The samples may have missed the extreme case.
            let weaker = [least, least - 1, 0]
                .into_iter()
                .filter(|&bound| bound <= least && best(at) < Some(bound));
            let found = weaker.collect::<Vec<_>>().into_iter().find(|&bound| {
                is_implied || propose_bound(guesser, guard, &conditions[at], form, bound)
            });
            bounds[at].extend(found.map(|bound| (rows, bound, guard.sign)));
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
    let mut sides = [Vec::new(), Vec::new()];
    for (x, coefficient) in form {
        let number =
            if sort == SortId::REAL { terms.to_real(numbers[*x].term) } else { numbers[*x].term };
        sides[usize::from(coefficient.is_negative())].push(terms.scale(coefficient.abs(), number));
    }
    if !constant.is_zero() {
        sides[usize::from(constant.is_positive())].push(terms.number(constant.abs(), sort));
    }
    (terms.sum(sort, &sides[0]), terms.sum(sort, &sides[1]))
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

/// Guesses the congruences of the numbers that vary under the guard, and the equations between them.
fn guess_equations(guesser: &mut Guesser, guard: &Guard, known: &mut Vec<(Rows, Vec<Rational>)>) {
    let table = guesser.table;
    let rows: Vec<usize> = guard.rows.iter().collect();
    let change =
        |x: usize, row: usize| Rational::from(table.numbers[x][row] - table.numbers[x][rows[0]]);
    let mut is_new = |key: Vec<Rational>| {
        let is_new = !known
            .iter()
            .any(|(covered, other)| *other == key && guard.rows.without(*covered).is_empty());
        known.push((guard.rows, key));
        is_new
    };
    // Columns in echelon form, each followed by the combination of numbers that it is.
    let mut basis: Vec<(usize, Vec<Rational>)> = Vec::new();
    for (x, number) in guesser.features.numbers.iter().enumerate() {
        let step = rows.iter().fold(Rational::ZERO, |step, &row| step.gcd(&change(x, row)));
        if step.is_zero()
            || rows.len() < 2 * table.numbers.len() + 4
            || !guard.rows.without(table.rows_where(&number.defined_if)).is_empty()
        {
            continue;
        }
        if !step.is_one()
            && guesser.terms.sort(number.term) == SortId::INT
            && is_new(vec![x.into(), step.clone()])
        {
            let terms = &mut *guesser.terms;
            let (residue, step) = (
                terms.int(Rational::from(table.numbers[x][rows[0]]).rem_euclid(&step)),
                terms.int(step),
            );
            let remainder = terms.mk(Op::Mod, SortId::INT, &[number.term, step]);
            let congruence = terms.eq(remainder, residue);
            guesser.propose(guard, &number.defined_if, Some(congruence));
        }
        let unit = (0..table.numbers.len()).map(|y| Rational::from(u32::from(x == y)));
        let mut column: Vec<Rational> =
            rows.iter().map(|&row| change(x, row)).chain(unit).collect();
        for (pivot, other) in &basis {
            let (mine, theirs) = (column[*pivot].clone(), &other[*pivot]);
            column
                .iter_mut()
                .zip(other)
                .for_each(|(entry, other)| *entry = &*entry * theirs - other * &mine);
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
        if is_new(coefficients) {
            let constant = form.iter().fold(Rational::ZERO, |sum, (y, coefficient)| {
                sum + coefficient * Rational::from(table.numbers[*y][rows[0]])
            });
            let (left, right) = sides(guesser, &form, constant);
            let (equation, conditions) = (
                guesser.terms.eq(left, right),
                defined_if(guesser, form.iter().map(|entry| entry.0)),
            );
            guesser.propose(guard, &conditions, Some(equation));
        }
    }
}
