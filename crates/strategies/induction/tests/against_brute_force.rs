//! Random equations between list programs, against their values on all short lists.

use bough_combine::{Answer, Settings};
use bough_driver::{Setup, Solver};
use bough_syntax::{Checker, Command, Reader};
use bough_term::Terms;
use fastrand::Rng;

const PROGRAM: &str = "
    (declare-datatype L ((nil) (cons (head Bool) (tail L))))
    (define-fun-rec join ((l L) (k L)) L (match l ((nil k) ((cons h r) (cons h (join r k))))))
    (define-fun-rec back ((l L)) L (match l ((nil nil) ((cons h r) (join (back r) (cons h nil))))))
    (define-fun-rec keep ((l L)) L (match l ((nil nil) ((cons h r) (ite h (cons h (keep r)) (keep r))))))
    (declare-const x L) (declare-const y L)";
/// No model can be checked against this, so a false equation reaches the prover.
const UNCHECKABLE: &str =
    "(declare-fun f (Int) Int) (assert (forall ((q Int)) (< (f q) (f (+ q 1)))))";

type Lists = Vec<Vec<bool>>;

/// A term, and its value for each pair of lists of up to three elements.
fn term(rng: &mut Rng, depth: u32) -> (String, Lists) {
    let list = |code: u32| (0..code.ilog2()).map(|bit| code >> bit & 1 == 1).collect::<Vec<_>>();
    let pairs = (1..16).flat_map(|x| (1..16).map(move |y| [x, y]));
    if depth == 0 || rng.u32(..5) == 0 {
        let which = rng.usize(..2);
        return (["x", "y"][which].to_owned(), pairs.map(|pair| list(pair[which])).collect());
    }
    let (text, mut values) = term(rng, depth - 1);
    let text = match rng.u32(..3) {
        0 => {
            values.iter_mut().for_each(|value| value.reverse());
            format!("(back {text})")
        }
        1 => {
            values.iter_mut().for_each(|value| value.retain(|&element| element));
            format!("(keep {text})")
        }
        _ => {
            let (other, more) = term(rng, depth - 1);
            values.iter_mut().zip(more).for_each(|(value, more)| value.extend(more));
            format!("(join {text} {other})")
        }
    };
    (text, values)
}

fn solve(script: &str, budget: u64) -> Answer {
    let plugins = vec![
        bough_datatypes::plugin(),
        bough_recfun::plugin(),
        bough_quant::plugin(),
        bough_arith::plugin(),
    ];
    let (mut terms, mut reader, mut checker) = (Terms::new(), Reader::new(), Checker::default());
    let strategies = vec![bough_induction::counterexamples, bough_induction::induction];
    let mut solver = Solver::new(&mut terms, &Setup { plugins, strategies }, &Settings::default());
    reader.feed(format!("{PROGRAM} {script}").as_bytes());
    while let Some(form) = reader.next_form() {
        if let Command::Assert(formula, _) = checker.check(&mut terms, &form.unwrap()).unwrap() {
            solver.assert(&mut terms, formula.term, false);
        }
    }
    terms.meter().clone().with_budget(budget, || solver.check(&mut terms, &[]))
}

/// Pairs of different terms, whose values agree on a share of the lists that `wanted` accepts.
fn equations(count: usize, wanted: impl Fn(f64) -> bool) -> Vec<String> {
    let mut rng = Rng::with_seed(count as u64);
    let pairs = std::iter::repeat_with(|| [term(&mut rng, 3), term(&mut rng, 3)]);
    let fits = |[a, b]: &[(String, Lists); 2]| {
        a.0 != b.0
            && wanted(a.1.iter().zip(&b.1).filter(|pair| pair.0 == pair.1).count() as f64 / 225.0)
    };
    pairs
        .filter(fits)
        .take(count)
        .map(|[a, b]| format!("(assert (distinct {} {}))", a.0, b.0))
        .collect()
}

#[test]
fn true_equations_are_proved() {
    for goal in equations(10, |share| share == 1.0) {
        assert_eq!(solve(&goal, 100_000_000), Answer::Unsat, "{goal}");
    }
}

#[test]
fn nearly_true_equations_are_refuted_and_never_proved() {
    for goal in equations(20, |share| (0.5..1.0).contains(&share)) {
        assert_eq!(solve(&goal, 100_000_000), Answer::Sat, "{goal}");
        assert_ne!(solve(&format!("{UNCHECKABLE} {goal}"), 700_000), Answer::Unsat, "{goal}");
    }
}
