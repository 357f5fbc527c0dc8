//! Random formulas over two arrays of Booleans and two indices, decided by trying every assignment.
//!
//! The indices are three colours, which is exact, or integers, where the listing finds some of the
//! models and the solver's own check vouches for the others.

use bough_combine::{Answer, Settings, Solver};
use bough_syntax::{Checker, Command, Reader};
use bough_term::Terms;
use fastrand::Rng;

/// An array is a mask with a bit for each of three indices, and over the integers one for all others.
struct World {
    arrays: [u8; 2],
    indices: [u8; 2],
    all: u8,
}

/// The text of a term, and what it means in a world.
type Meaning<T> = (String, Box<dyn Fn(&World) -> T>);

fn array(rng: &mut Rng, depth: u32) -> Meaning<u8> {
    let at = rng.usize(..2);
    if depth == 0 || rng.u8(..5) == 0 {
        return (format!("a{at}"), Box::new(move |world| world.arrays[at]));
    }
    let ((a, left), (b, right), (p, holds)) =
        (array(rng, depth - 1), array(rng, depth - 1), formula(rng, depth - 1));
    match rng.u8(..8) {
        0 => (
            format!("((as const (Array I Bool)) {p})"),
            Box::new(move |world| world.all * u8::from(holds(world))),
        ),
        1 => (format!("((_ map not) {a})"), Box::new(move |world| world.all & !left(world))),
        2 => (format!("((_ map and) {a} {b})"), Box::new(move |world| left(world) & right(world))),
        3 => (format!("(union {a} {b})"), Box::new(move |world| left(world) | right(world))),
        _ => (
            format!("(store {a} i{at} {p})"),
            Box::new(move |world| {
                left(world) & !(1 << world.indices[at])
                    | u8::from(holds(world)) << world.indices[at]
            }),
        ),
    }
}

fn formula(rng: &mut Rng, depth: u32) -> Meaning<bool> {
    let (at, sign) = (rng.usize(..2), rng.bool());
    let ((a, left), (b, right)) = (array(rng, depth), array(rng, depth));
    let (atom, holds): Meaning<bool> = match rng.u8(..8) {
        0 => ("true".to_owned(), Box::new(|_| true)),
        1 => ("(= i0 i1)".to_owned(), Box::new(|world| world.indices[0] == world.indices[1])),
        2..5 => (
            format!("(select {a} i{at})"),
            Box::new(move |world| left(world) >> world.indices[at] & 1 == 1),
        ),
        _ => (format!("(= {a} {b})"), Box::new(move |world| left(world) == right(world))),
    };
    (if sign { atom } else { format!("(not {atom})") }, Box::new(move |world| holds(world) == sign))
}

fn solve(script: &str) -> Answer {
    let (mut terms, mut reader, mut checker) = (Terms::new(), Reader::new(), Checker::default());
    let plugins = [bough_datatypes::plugin(), bough_arrays::plugin(), bough_arith::plugin()];
    let mut solver = Solver::new(&mut terms, &plugins, &Settings::default());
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
    let mut refuted = 0;
    for seed in 0..1500 {
        let (rng, is_finite) = (&mut Rng::with_seed(seed), seed % 2 == 0);
        let formulas: Vec<_> = (0..rng.usize(2..6)).map(|_| formula(rng, 2)).collect();
        let mut script =
            if is_finite { "(declare-datatype I ((r) (g) (b)))" } else { "(define-sort I () Int)" }
                .to_owned();
        (0..2).for_each(|at| {
            script += &format!("(declare-const a{at} (Array I Bool))(declare-const i{at} I)")
        });
        formulas.iter().for_each(|(text, _)| script += &format!("(assert {text})\n"));
        let all: u8 = if is_finite { 7 } else { 15 };
        let world = |code: u16| World {
            arrays: [code as u8 & all, (code >> 4) as u8 & all],
            indices: [0, (code >> 8) as u8],
            all,
        };
        let has_model =
            (0..512).map(world).any(|world| formulas.iter().all(|(_, holds)| holds(&world)));
        match solve(&script) {
            Answer::Sat => assert!(has_model || !is_finite, "{script}"),
            Answer::Unsat => {
                assert!(!has_model, "{script}");
                refuted += 1;
            }
            Answer::Unknown(reason) => panic!("{reason:?}\n{script}"),
        }
    }
    assert!((300..1200).contains(&refuted), "{refuted}");
}
