//! Bridges out of small multisets, and their laws on small operation tables, decided by listing.

use bough_combine::{Answer, Settings, Solver};
use bough_term::{Bridge, SortId, TermId, Terms};
use fastrand::Rng;

/// The elements are 0, 1 and 2.
type Counts = [i64; 3];
/// A term, and what it means given the two multisets.
type Meaning<T> = (TermId, Box<dyn Fn(&[Counts; 2]) -> T>);

fn start() -> (Terms, Solver) {
    let plugins = [bough_arith::plugin(), bough_collections::plugin(), bough_bridges::plugin()];
    let mut terms = Terms::new();
    let solver = Solver::new(&mut terms, &plugins, &Settings::default());
    (terms, solver)
}

fn apply(terms: &mut Terms, name: &str, args: &[TermId]) -> TermId {
    terms.apply_named(name, None, args).unwrap()
}

/// The entry of a table at an index, and the first where there is none.
fn look_up(terms: &mut Terms, index: TermId, entries: &[TermId]) -> TermId {
    (1..entries.len()).fold(entries[0], |rest, at| {
        let position = terms.int(at);
        let is_here = terms.eq(index, position);
        terms.ite(is_here, entries[at], rest)
    })
}

fn bridge(
    terms: &mut Terms,
    kind: &str,
    units: [i64; 3],
    combine: impl FnOnce(&mut Terms, [TermId; 2]) -> TermId,
) -> Bridge {
    let sort = terms.named_sort(kind, &[SortId::INT]).unwrap();
    let [element, a, b] = ["e", "a", "b"].map(|name| terms.fresh_variable(name, SortId::INT));
    let units = units.map(|unit| terms.int(unit));
    let (unit, combined) = (look_up(terms, element, &units), combine(terms, [a, b]));
    Bridge {
        source: terms.fresh_variable("f", sort),
        empty: terms.int(0),
        unit: terms.lambda(&[element], unit),
        combine: terms.lambda(&[a, b], combined),
    }
}

fn multiset(terms: &mut Terms, rng: &mut Rng, bags: [TermId; 2]) -> Meaning<Counts> {
    let at = rng.usize(..2);
    let (name, count): (&str, fn(i64, i64) -> i64) = match rng.u8(..8) {
        0 => ("bag.union_disjoint", |a, b| a + b),
        1 => ("bag.union_max", i64::max),
        2 => ("bag.inter_min", i64::min),
        3 => ("bag.difference_subtract", |a, b| (a - b).max(0)),
        4 => ("bag.difference_remove", |a, b| if b > 0 { 0 } else { a }),
        _ => return (bags[at], Box::new(move |world| world[at])),
    };
    let meaning =
        move |world: &[Counts; 2]| [0, 1, 2].map(|e| count(world[at][e], world[1 - at][e]));
    (apply(terms, name, &[bags[at], bags[1 - at]]), Box::new(meaning))
}

#[test]
fn answers_agree_with_enumeration() {
    let all: Vec<Counts> = (0..12).map(|n| [n % 3, n / 3 % 2, n / 6]).collect();
    let mut decided = 0;
    for seed in 0..40 {
        let ((mut terms, mut solver), mut rng) = (start(), Rng::with_seed(seed));
        let terms = &mut terms;
        let (weights, ranks) = ([(); 3].map(|()| rng.i64(-2..4)), [(); 3].map(|()| rng.i64(0..4)));
        let sum = bridge(terms, "Bag", weights, |terms, both| terms.sum(SortId::INT, &both));
        let max = bridge(terms, "Bag", ranks, |terms, [a, b]| {
            let is_less = terms.lt(a, b);
            terms.ite(is_less, b, a)
        });
        let bags = [(); 2].map(|()| terms.fresh_constant("bag", terms.sort(sum.source)));
        let parts = [[0, 2], [1, 1], [2, 1]].map(|pair| pair.map(|n| terms.int(n)));
        let [a, b, c] = parts.map(|part| apply(terms, "bag", &part));
        let most = apply(terms, "bag.union_disjoint", &[a, b]);
        let most = apply(terms, "bag.union_disjoint", &[most, c]);
        for bag in bags {
            let is_small = apply(terms, "bag.subbag", &[bag, most]);
            solver.assert(terms, is_small, false);
        }
        let mut worlds: Vec<[Counts; 2]> =
            all.iter().flat_map(|&x| all.iter().map(move |&y| [x, y])).collect();
        for _ in 0..3 {
            let ((bag, counts), adds, value) =
                (multiset(terms, &mut rng, bags), rng.bool(), rng.i64(0..4));
            let (image, number) =
                (if adds { sum } else { max }.apply(terms, bag), terms.int(value));
            let equality = terms.eq(image, number);
            solver.assert(terms, equality, false);
            worlds.retain(|world| {
                let present = (0..3).filter(|&e| counts(world)[e] > 0);
                value
                    == if adds {
                        present.map(|e| counts(world)[e] * weights[e]).sum()
                    } else {
                        present.map(|e| ranks[e]).max().unwrap_or(0)
                    }
            });
            let answer = terms.meter().clone().with_budget(20_000_000, || solver.check(terms, &[]));
            assert_ne!(
                answer,
                if worlds.is_empty() { Answer::Sat } else { Answer::Unsat },
                "seed {seed}"
            );
            decided += u32::from(!matches!(answer, Answer::Unknown(_)));
        }
    }
    assert!(decided >= 110, "only {decided} of 120 were decided");
}

#[test]
fn laws_are_judged_on_the_range() {
    for seed in 0..150 {
        let ((mut terms, mut solver), mut rng) = (start(), Rng::with_seed(seed));
        let kind = if rng.bool() { "Set" } else { "Bag" };
        let units = [(); 3].map(|()| rng.i64(0..3));
        // A lawful table, with one entry drawn again.
        let mut table: [[usize; 4]; 4] = [0, 1, 2, 3].map(|a| [0, 1, 2, 3].map(|b| a.max(b)));
        table[rng.usize(..4)][rng.usize(..4)] = rng.usize(..4);
        let candidate = bridge(&mut terms, kind, units, |terms, [a, b]| {
            let entries = table.map(|row| row.map(|entry| terms.int(entry)));
            let rows = entries.map(|row| look_up(terms, b, &row));
            look_up(terms, a, &rows)
        });
        let mut range: Vec<usize> = units.iter().map(|&unit| unit as usize).chain([0]).collect();
        for _ in 0..3 {
            let products: Vec<usize> =
                range.iter().flat_map(|&a| range.iter().map(move |&b| table[a][b])).collect();
            range.extend(products);
            range.sort_unstable();
            range.dedup();
        }
        let is_lawful = range.iter().all(|&a| {
            let associates =
                |b: usize| range.iter().all(|&c| table[table[a][b]][c] == table[a][table[b][c]]);
            table[0][a] == a
                && (kind == "Bag" || table[a][a] == a)
                && range.iter().all(|&b| table[a][b] == table[b][a] && associates(b))
        });
        match bough_bridges::check_laws(&mut terms, &mut solver, candidate) {
            Ok(()) => assert!(is_lawful, "seed {seed}"),
            Err(error) => assert_eq!(error.contains("breaks"), !is_lawful, "seed {seed}: {error}"),
        }
    }
}
