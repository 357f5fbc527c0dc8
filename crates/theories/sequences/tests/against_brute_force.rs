//! Random formulas over two short sequences of Booleans and a small integer, decided by trying every
//! assignment on plain vectors; and the operators on longer strings, against the same plain meanings.

use bough_combine::{Answer, Settings, Solver};
use bough_syntax::{Checker, Command, Reader};
use bough_term::Terms;
use fastrand::Rng;

type Word = Vec<bool>;

struct World {
    words: [Word; 2],
    number: i64,
}

/// The text of a term, and what it means in a world.
type Meaning<T> = (String, Box<dyn Fn(&World) -> T>);

fn extract(word: &[bool], start: i64, count: i64) -> Word {
    word.iter()
        .copied()
        .skip(usize::try_from(start).unwrap_or(word.len()))
        .take(count.max(0) as usize)
        .collect()
}

fn index_of(word: &[bool], needle: &[bool], from: i64) -> i64 {
    (from..=word.len() as i64)
        .find(|&at| from >= 0 && word[at as usize..].starts_with(needle))
        .unwrap_or(-1)
}

fn update(mut word: Word, at: i64, piece: &[bool]) -> Word {
    word.iter_mut()
        .skip(usize::try_from(at).unwrap_or(usize::MAX))
        .zip(piece)
        .for_each(|(old, new)| *old = *new);
    word
}

fn replace(word: Word, needle: &[bool], piece: &[bool]) -> Word {
    usize::try_from(index_of(&word, needle, 0))
        .map(|at| [&word[..at], piece, &word[at + needle.len()..]].concat())
        .unwrap_or(word)
}

fn numeral(number: i64) -> String {
    if number < 0 { format!("(- {})", -number) } else { number.to_string() }
}

fn sequence(rng: &mut Rng, depth: u32) -> Meaning<Word> {
    let (at, letter) = (rng.usize(..2), rng.bool());
    if depth == 0 || rng.u8(..4) == 0 {
        return match rng.u8(..3) {
            0 => (format!("(seq.unit {letter})"), Box::new(move |_| vec![letter])),
            _ => (format!("s{at}"), Box::new(move |world| world.words[at].clone())),
        };
    }
    let [(a, first), (b, second), (c, third)] = [(); 3].map(|()| sequence(rng, depth - 1));
    let [(i, start), (n, count)] = [(); 2].map(|()| integer(rng, depth - 1));
    match rng.u8(..6) {
        0 => (
            format!("(seq.extract {a} {i} {n})"),
            Box::new(move |world| extract(&first(world), start(world), count(world))),
        ),
        1 => (
            format!("(seq.at {a} {i})"),
            Box::new(move |world| extract(&first(world), start(world), 1)),
        ),
        2 => (
            format!("(seq.update {a} {i} {b})"),
            Box::new(move |world| update(first(world), start(world), &second(world))),
        ),
        3 => (
            format!("(seq.replace {a} {b} {c})"),
            Box::new(move |world| replace(first(world), &second(world), &third(world))),
        ),
        _ => (
            format!("(seq.++ {a} {b})"),
            Box::new(move |world| [first(world), second(world)].concat()),
        ),
    }
}

fn integer(rng: &mut Rng, depth: u32) -> Meaning<i64> {
    let number = rng.i64(-1..3);
    match rng.u8(..if depth == 0 { 2 } else { 4 }) {
        0 => (numeral(number), Box::new(move |_| number)),
        1 => ("n".to_owned(), Box::new(|world| world.number)),
        kind => {
            let ([(a, first), (b, second)], (i, from)) =
                ([(); 2].map(|()| sequence(rng, depth - 1)), integer(rng, 0));
            if kind == 2 {
                return (
                    format!("(seq.len {a})"),
                    Box::new(move |world| first(world).len() as i64),
                );
            }
            (
                format!("(seq.indexof {a} {b} {i})"),
                Box::new(move |world| index_of(&first(world), &second(world), from(world))),
            )
        }
    }
}

fn formula(rng: &mut Rng) -> Meaning<bool> {
    let [(a, first), (b, second)] = [(); 2].map(|()| sequence(rng, 2));
    let [(i, left), (j, right)] = [(); 2].map(|()| integer(rng, 2));
    let (atom, holds): Meaning<bool> = match rng.u8(..7) {
        0 => (
            format!("(seq.contains {a} {b})"),
            Box::new(move |world| index_of(&first(world), &second(world), 0) >= 0),
        ),
        1 => (
            format!("(seq.prefixof {a} {b})"),
            Box::new(move |world| second(world).starts_with(&first(world))),
        ),
        2 => (
            format!("(seq.suffixof {a} {b})"),
            Box::new(move |world| second(world).ends_with(&first(world))),
        ),
        3 => (format!("(<= {i} {j})"), Box::new(move |world| left(world) <= right(world))),
        4 => (
            format!("(and (< (- 1) {i} (seq.len {a})) (seq.nth {a} {i}))"),
            Box::new(move |world| extract(&first(world), left(world), 1) == [true]),
        ),
        _ => (format!("(= {a} {b})"), Box::new(move |world| first(world) == second(world))),
    };
    let sign = rng.bool();
    (if sign { atom } else { format!("(not {atom})") }, Box::new(move |world| holds(world) == sign))
}

fn solve(script: &str) -> Answer {
    let (mut terms, mut reader, mut checker) = (Terms::new(), Reader::new(), Checker::default());
    let mut solver = Solver::new(
        &mut terms,
        &[bough_arith::plugin(), bough_sequences::plugin()],
        &Settings::default(),
    );
    reader.feed(script.as_bytes());
    while let Some(form) = reader.next_form() {
        if let Command::Assert(formula, _) = checker.check(&mut terms, &form.unwrap()).unwrap() {
            solver.assert(&mut terms, formula.term, false);
        }
    }
    solver.check(&mut terms, &[])
}

#[test]
fn answers_agree_with_enumeration() {
    // A word is the bits of a number below its leading 1.
    let word = |code: u32| (0..code.ilog2()).map(|bit| code >> bit & 1 == 1).collect::<Word>();
    let worlds = (1..16).flat_map(|a| {
        (1..16).flat_map(move |b| {
            (-1..4).map(move |number| World { words: [word(a), word(b)], number })
        })
    });
    let worlds: Vec<World> = worlds.collect();
    let mut refuted = 0;
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let formulas: Vec<_> = (0..rng.usize(1..5)).map(|_| formula(rng)).collect();
        let mut script = "(declare-const n Int)(assert (<= (- 1) n 3))".to_owned();
        (0..2).for_each(|at| {
            script += &format!("(declare-const s{at} (Seq Bool))(assert (<= (seq.len s{at}) 3))")
        });
        formulas.iter().for_each(|(text, _)| script += &format!("\n(assert {text})"));
        let has_model = worlds.iter().any(|world| formulas.iter().all(|(_, holds)| holds(world)));
        assert_eq!(solve(&script), if has_model { Answer::Sat } else { Answer::Unsat }, "{script}");
        refuted += u32::from(!has_model);
    }
    assert!((100..500).contains(&refuted), "{refuted}");
}

#[test]
fn searching_runs_agrees_with_searching_letters() {
    let rng = &mut Rng::with_seed(0);
    let text =
        |word: &Word| word.iter().map(|&letter| if letter { 'a' } else { 'b' }).collect::<String>();
    for _ in 0..3000 {
        // Letters that mostly alternate make needles that overlap themselves.
        let word: Word =
            (0..rng.usize(..40)).map(|at| (at % 2 == 0) != (rng.u8(..8) == 0)).collect();
        let mut needle = extract(&word, rng.i64(0..30), rng.i64(0..12));
        needle.extend((rng.u8(..4) == 0).then(|| rng.bool()));
        let from = rng.i64(0..8);
        let script = format!(
            "(assert (= (str.indexof \"{}\" \"{}\" {from}) {}))",
            text(&word),
            text(&needle),
            numeral(index_of(&word, &needle, from))
        );
        assert_eq!(solve(&script), Answer::Sat, "{script}");
    }
}

/// A side of a word equation: variables `x` and `y`, and the letters `a` and `b`, which repeat a theme.
fn side(rng: &mut Rng, theme: &str) -> Vec<String> {
    let part = |_| match rng.u8(..7) {
        0..3 => "x".to_owned(),
        3 => "y".to_owned(),
        _ => theme.chars().cycle().skip(rng.usize(..4)).take(rng.usize(1..7)).collect(),
    };
    (0..3).map(part).collect()
}

/// Lemmas about cycles and alignments speak of many lengths at once, and must spare each that has a model.
#[test]
fn refuted_word_equations_have_no_short_solution() {
    let word = |code: u32| {
        (0..code.ilog2()).map(|bit| ['a', 'b'][(code >> bit & 1) as usize]).collect::<String>()
    };
    let mut refuted = 0;
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let theme = word(rng.u32(2..32));
        let (left, right, is_suffix, least) =
            (side(rng, &theme), side(rng, &theme), rng.bool(), rng.usize(..8));
        let text = |parts: &[String]| {
            parts
                .iter()
                .map(|part| {
                    if part.contains(['x', 'y']) {
                        format!(" {part}")
                    } else {
                        format!(" \"{part}\"")
                    }
                })
                .collect::<String>()
        };
        let relation = if is_suffix { "str.suffixof" } else { "=" };
        let script = format!(
            "(declare-const x String)(declare-const y String)(assert (<= {least} (str.len x) 8))(assert (<= (str.len y) 3))\n(assert ({relation} (str.++{}) (str.++{})))",
            text(&left),
            text(&right)
        );
        let answer = solve(&script);
        if answer != Answer::Sat {
            assert_eq!(answer, Answer::Unsat, "{script}");
            refuted += 1;
            let (left, right) = (left.concat(), right.concat());
            for y in (1..16).map(word) {
                let sides = [&left, &right].map(|side| side.replace('y', &y));
                for x in (1 << least..512).map(word) {
                    let [left, right] = sides.each_ref().map(|side| side.replace('x', &x));
                    assert!(
                        !right.ends_with(&left) || !is_suffix && left != right,
                        "{x} {y}\n{script}"
                    );
                }
            }
        }
    }
    assert!((100..350).contains(&refuted), "{refuted}");
}
