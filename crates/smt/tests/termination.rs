//! A function that the solver takes to terminate must return when a plain interpreter runs it.

mod common;

use std::collections::HashMap;
use std::fmt;

use fastrand::Rng;

const PRELUDE: &str = "(declare-datatype Nat ((zero) (succ (pred Nat))))
    (declare-datatype Tree ((leaf) (node (left Tree) (right Tree))))";
const PARAMETERS: [&str; 3] = ["x", "y", "n"];
/// Arguments change by at most two a call, so no chain of calls that ends is nearly this long.
const MAX_DEPTH: usize = 600;

/// The replies to `queries` after each definition, in a solver of its own.
fn ask(definitions: &[impl fmt::Display], queries: &str) -> Vec<String> {
    let script =
        |text| format!("(reset)(set-option :rlimit 200000){PRELUDE}{text}{queries}(echo \"next\")");
    let output = common::replies(&definitions.iter().map(script).collect::<String>());
    let replies: Vec<String> = output.split_terminator("\"next\"\n").map(str::to_owned).collect();
    assert_eq!(replies.len(), definitions.len(), "{output}");
    replies
}

fn assert_verdicts(table: &[&str], verdict: &str) {
    for (definition, reply) in table.iter().zip(ask(table, "(get-info :folds)")) {
        assert!(reply.contains(&format!("(f :terminates {verdict} ")), "{definition}\n{reply}");
    }
}

#[test]
fn the_usual_schemes_are_accepted() {
    let table = [
        "(define-fun-rec f ((x Int)) Int (ite (<= x 0) 0 (+ 1 (f (- x 1)))))",
        "(define-fun-rec f ((x Int)) Int (ite (<= x 0) 0 (+ 1 (f (div x 2)))))",
        "(define-fun-rec f ((x Int)) Bool (or (<= x 0) (not (f (- x 2)))))",
        "(define-fun-rec f ((x Int) (y Int)) Int (ite (< x y) (+ 1 (f (+ x 1) y)) 0))",
        "(define-fun-rec f ((t Tree)) Int (match t ((leaf 0) ((node l r) (+ (f l) (f r))))))",
        "(define-fun-rec f ((m Nat) (n Nat)) Bool (ite (is-zero m) true (not (f n (pred m)))))",
        "(define-fun-rec f ((x Int) (y Int)) Int
           (ite (<= x 0) (+ y 1) (ite (<= y 0) (f (- x 1) 1) (f (- x 1) (f x (- y 1))))))",
        "(define-funs-rec ((f ((n Nat)) Bool) (g ((n Nat)) Bool))
           ((not (g n)) (ite (is-zero n) true (f (pred n)))))",
    ];
    assert_verdicts(&table, "true");
}

#[test]
fn near_misses_are_rejected() {
    let table = [
        "(define-fun-rec f ((x Int)) Int (f x))",
        "(define-fun-rec f ((x Int)) Int (ite (= x 0) 0 (f (- x 1))))",
        "(define-fun-rec f ((x Int)) Int (ite (< x 0) 0 (f (div x 2))))",
        "(define-fun-rec f ((x Int)) Int (ite (<= x 0) 0 (f (div x 0))))",
        "(define-fun-rec f ((x Real)) Int (ite (<= x 0.0) 0 (f (/ x 2.0))))",
        "(define-fun-rec f ((x Int) (y Int)) Int (ite (< x y) (f (+ x 1) (+ y 1)) 0))",
        "(define-fun-rec f ((x Int)) Int (ite (> (f x) 0) 0 1))",
        "(define-fun-rec f ((n Nat)) Int (f (pred n)))",
        "(define-fun-rec f ((n Nat)) Int (ite (is-zero n) 0 (f (pred (pred n)))))",
        "(define-fun-rec f ((t Tree)) Int (match t ((leaf 0) ((node l r) (f (node r l))))))",
        "(define-fun-rec f ((x Int)) Bool (forall ((y Int)) (=> (< y x) (f y))))",
        "(define-funs-rec ((f ((x Int)) Int) (g ((x Int)) Int))
           ((ite (<= x 0) 0 (g (- x 1))) (f (+ x 1))))",
    ];
    assert_verdicts(&table, "unknown");
}

#[test]
fn loops_through_maps_and_bridges_are_rejected() {
    let table = [
        "(define-fun-rec f ((x Int)) Int (select ((_ map f) ((as const (Array Int Int)) x)) 0))",
        "(define-fun-rec f ((x Int)) Int (ite (<= x 0) 0
           (select ((_ map f) (store ((as const (Array Int Int)) x) 1 (- x 1))) 0)))",
        "(define-catamorphism f ((x Int)) Int (b (seq.unit x)))
         (define-bridge b (Seq Int) Int (empty 0) (unit (e) (f e)) (combine (p q) (+ p q)))
         (check-sat)",
    ];
    assert_verdicts(&table, "unknown");
}

/// A term over [`PARAMETERS`]. The interpreter holds a `Nat` as a number, and a truth as 0 or 1.
enum Term {
    Parameter(usize),
    Integer(i64),
    Zero,
    Operation(&'static str, Vec<Term>),
    /// A function's result modulo 3, so that nested calls keep the arguments small.
    Call(usize, Vec<Term>),
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |terms: &[Term]| terms.iter().map(|term| format!(" {term}")).collect::<String>();
        match self {
            Term::Parameter(index) => f.write_str(PARAMETERS[*index]),
            Term::Integer(value) if *value < 0 => write!(f, "(- {})", -value),
            Term::Integer(value) => write!(f, "{value}"),
            Term::Zero => f.write_str("zero"),
            Term::Operation(name, arguments) => write!(f, "({name}{})", list(arguments)),
            Term::Call(callee, arguments) => write!(f, "(mod (f{callee}{}) 3)", list(arguments)),
        }
    }
}

struct Generator {
    random: Rng,
    functions: usize,
}

impl Generator {
    fn body(&mut self, depth: u32) -> Term {
        let base = Term::Integer(self.random.i64(0..3));
        let mut step = self.call(1);
        if depth > 0 && self.random.u32(..3) == 0 {
            step = self.body(depth - 1);
        }
        let other =
            if depth > 0 && self.random.u32(..5) == 0 { self.body(depth - 1) } else { base };
        Term::Operation("ite", vec![self.guard(1), step, other])
    }

    fn guard(&mut self, depth: u32) -> Term {
        let (first, natural) = (self.random.usize(..2), Term::Parameter(2));
        match self.random.u32(..12) {
            0..3 if depth > 0 => {
                let connective = ["and", "and", "or"][self.random.usize(..3)];
                Term::Operation(connective, vec![self.guard(0), self.guard(0)])
            }
            3 => Term::Operation("not", vec![self.guard(0)]),
            4 | 5 => Term::Operation("is-succ", vec![natural]),
            6 => Term::Operation("is-succ", vec![Term::Operation("pred", vec![natural])]),
            7 | 8 => Term::Operation(">", vec![Term::Parameter(first), Term::Parameter(1 - first)]),
            _ => {
                let relation = [">", ">", ">", "distinct"][self.random.usize(..4)];
                let bound = Term::Integer(self.random.i64(-1..2));
                Term::Operation(relation, vec![Term::Parameter(first), bound])
            }
        }
    }

    fn call(&mut self, depth: u32) -> Term {
        let arguments = vec![self.integer(0, depth), self.integer(1, depth), self.natural(2)];
        Term::Call(self.random.usize(..self.functions), arguments)
    }

    fn integer(&mut self, position: usize, depth: u32) -> Term {
        let swaps = self.random.u32(..6) == 0;
        let parameter = Term::Parameter(if swaps { 1 - position } else { position });
        match self.random.u32(..12) {
            0 if depth > 0 => self.call(0),
            1 => Term::Operation("div", vec![parameter, Term::Integer(2)]),
            2..5 => parameter,
            _ => {
                let step = [-2, -1, -1, -1, 1][self.random.usize(..5)];
                Term::Operation("+", vec![parameter, Term::Integer(step)])
            }
        }
    }

    fn natural(&mut self, depth: u32) -> Term {
        match self.random.u32(..12) {
            0 => Term::Zero,
            1 | 2 if depth > 0 => Term::Operation("succ", vec![self.natural(depth - 1)]),
            3..9 if depth > 0 => Term::Operation("pred", vec![self.natural(depth / 2)]),
            _ => Term::Parameter(2),
        }
    }
}

struct Interpreter<'a> {
    bodies: &'a [Term],
    /// The standard leaves `(pred zero)` open, so termination must not depend on it.
    pred_of_zero: i64,
    results: HashMap<(usize, Vec<i64>), i64>,
}

impl Interpreter<'_> {
    /// The result of a call, or `None` if calls nest without end.
    fn call(&mut self, callee: usize, arguments: Vec<i64>, depth: usize) -> Option<i64> {
        if depth == MAX_DEPTH {
            return None;
        }
        let key = (callee, arguments);
        if let Some(&result) = self.results.get(&key) {
            return Some(result);
        }
        let result = self.evaluate(&self.bodies[callee], &key.1, depth + 1)?;
        self.results.insert(key, result);
        Some(result)
    }

    fn evaluate(&mut self, term: &Term, parameters: &[i64], depth: usize) -> Option<i64> {
        let arguments = match term {
            Term::Parameter(index) => return Some(parameters[*index]),
            Term::Integer(value) => return Some(*value),
            Term::Zero => return Some(0),
            Term::Operation("ite", parts) => {
                let holds = self.evaluate(&parts[0], parameters, depth)? == 1;
                return self.evaluate(&parts[if holds { 1 } else { 2 }], parameters, depth);
            }
            Term::Operation(_, arguments) | Term::Call(_, arguments) => arguments,
        };
        let mut values = Vec::new();
        for argument in arguments {
            values.push(self.evaluate(argument, parameters, depth)?);
        }
        match term {
            Term::Call(callee, _) => Some(self.call(*callee, values, depth)?.rem_euclid(3)),
            Term::Operation(name, _) => Some(self.apply(name, &values)),
            _ => unreachable!("a leaf has no arguments"),
        }
    }

    fn apply(&self, name: &str, values: &[i64]) -> i64 {
        match (name, values) {
            ("+", [a, b]) => a + b,
            ("div", [a, b]) => a.div_euclid(*b),
            (">", [a, b]) => i64::from(a > b),
            ("distinct", [a, b]) => i64::from(a != b),
            ("and", [a, b]) => a & b,
            ("or", [a, b]) => a | b,
            ("not", [a]) => 1 - a,
            ("is-succ", [a]) => i64::from(*a > 0),
            ("succ", [a]) => a + 1,
            ("pred", [0]) => self.pred_of_zero,
            ("pred", [a]) => a - 1,
            _ => unreachable!("the generator writes no {name}"),
        }
    }
}

/// Whether the first function returns on all small arguments.
fn always_returns(bodies: &[Term]) -> bool {
    (0..3).all(|pred_of_zero| {
        let mut interpreter = Interpreter { bodies, pred_of_zero, results: HashMap::new() };
        let pairs = (-3..4).flat_map(|x| (-3..4).map(move |y| (x, y)));
        let mut triples = pairs.flat_map(|(x, y)| (0..4).map(move |n| vec![x, y, n]));
        triples.all(|arguments| interpreter.call(0, arguments, 0).is_some())
    })
}

#[test]
fn what_is_said_to_terminate_returns_on_small_arguments() {
    let (mut groups, mut definitions) = (Vec::new(), Vec::new());
    for seed in 0..600 {
        let functions = 1 + usize::from(seed % 4 == 0);
        let mut generator = Generator { random: Rng::with_seed(seed), functions };
        let bodies: Vec<Term> = (0..functions).map(|_| generator.body(2)).collect();
        let signature = |index| format!("(f{index} ((x Int) (y Int) (n Nat)) Int)");
        let signatures: String = (0..functions).map(signature).collect();
        let texts: String = bodies.iter().map(Term::to_string).collect();
        definitions.push(format!("(define-funs-rec ({signatures}) ({texts}))"));
        groups.push(bodies);
    }
    let (mut accepted, mut diverging) = (0, 0);
    // No call is a tail call, so only termination clears a definition. `:folds` would also infer ranges, which is slow.
    let replies = ask(&definitions, "(check-sat)(get-info :assumptions)");
    for ((bodies, text), reply) in groups.iter().zip(&definitions).zip(replies) {
        let is_accepted = reply == "sat\n(:assumptions ())\n";
        let returns = always_returns(bodies);
        assert!(returns || !is_accepted, "{text}");
        accepted += usize::from(is_accepted);
        diverging += usize::from(!returns);
    }
    assert!(accepted > 100 && diverging > 100, "{accepted} accepted, {diverging} diverging");
}
