//! Rewriting and equation solving keep the value of random terms, at random points.

use bough_num::Rational;
use bough_term::{Evaluation, FunctionKind, Op, Rewritten, Rules, SortId, TermId, Terms};
use fastrand::Rng;
use rustc_hash::FxHashMap;

struct World {
    terms: Terms,
    rules: Box<dyn Rules>,
    constants: Vec<TermId>,
    normal: FxHashMap<TermId, TermId>,
    rng: Rng,
}

impl World {
    fn new(seed: u64) -> Self {
        let (mut terms, signature) = (Terms::new(), bough_arith::plugin().signature.unwrap());
        terms.register(signature);
        let constants = [SortId::INT, SortId::INT, SortId::INT, SortId::REAL].map(|sort| {
            let function = terms.declare_function("x", &[], sort, FunctionKind::Declared);
            terms.apply(function, &[])
        });
        let rules = signature.rules().unwrap();
        Self {
            terms,
            rules,
            constants: constants.into(),
            normal: FxHashMap::default(),
            rng: Rng::with_seed(seed),
        }
    }

    fn number(&mut self, depth: u32) -> TermId {
        let names = ["+", "+", "-", "*", "*", "/", "div", "mod", "rem", "abs", "to_int", "to_real"];
        match self.rng.u32(..if depth == 0 { 2 } else { 8 }) {
            0 => self.terms.int(self.rng.i32(-4..=4)),
            1 => self.constants[self.rng.usize(..4)],
            2 => self.choice(depth),
            _ => {
                let name = names[self.rng.usize(..names.len())];
                let args: Vec<_> =
                    (0..self.rng.u32(1..4)).map(|_| self.number(depth - 1)).collect();
                self.terms.apply_named(name, None, &args).unwrap_or(args[0])
            }
        }
    }

    /// An `ite` tree with constant leaves.
    fn choice(&mut self, depth: u32) -> TermId {
        if depth == 0 {
            return self.terms.int(self.rng.i32(-2..=2));
        }
        let (condition, then, otherwise) =
            (self.atom(0), self.choice(depth - 1), self.choice(depth / 2));
        self.terms.ite(condition, then, otherwise)
    }

    fn atom(&mut self, depth: u32) -> TermId {
        let mut args = [self.number(depth), self.number(depth)];
        let name = ["<", "<=", ">", ">=", "=", "="][self.rng.usize(..6)];
        self.terms.apply_named(name, None, &args).unwrap_or_else(|| {
            if self.terms.sort(args[0]) != self.terms.sort(args[1]) {
                args = args.map(|arg| self.terms.to_real(arg));
            }
            self.terms.eq(args[0], args[1])
        })
    }

    fn rewrite(&mut self, original: TermId) -> TermId {
        if let Some(&result) = self.normal.get(&original) {
            return result;
        }
        let args = self.terms.arg_list(original);
        let args: Vec<_> = args.iter().map(|&arg| self.rewrite(arg)).collect();
        let term = self.terms.with_args(original, &args);
        let result = match self.rules.rewrite(&mut self.terms, term) {
            Rewritten::Done(result) => result,
            Rewritten::Again(result) => self.rewrite(result),
        };
        self.normal.insert(original, result);
        result
    }

    fn point(&mut self) -> FxHashMap<TermId, TermId> {
        let value = |&constant: &TermId| {
            let sort = self.terms.sort(constant);
            let denominator = Rational::from(if sort == SortId::REAL { 2 } else { 1 });
            (constant, self.terms.number(Rational::from(self.rng.i32(-3..=3)) / denominator, sort))
        };
        self.constants.iter().map(value).collect()
    }

    /// Division by zero is given a value that no rewrite could guess.
    fn value(&mut self, term: TermId, point: &mut FxHashMap<TermId, TermId>) -> TermId {
        if let Some(&value) = point.get(&term) {
            return value;
        }
        let args: Vec<_> =
            self.terms.arg_list(term).iter().map(|&arg| self.value(arg, point)).collect();
        let (op, sort) = (self.terms.op(term), self.terms.sort(term));
        let value = match op {
            Op::True | Op::False => term,
            Op::Not => (args[0] == TermId::FALSE).into(),
            Op::And => (!args.contains(&TermId::FALSE)).into(),
            Op::Or => args.contains(&TermId::TRUE).into(),
            Op::Eq => (args[0] == args[1]).into(),
            Op::Ite => args[if args[0] == TermId::TRUE { 1 } else { 2 }],
            _ => match bough_arith::plugin().signature.unwrap().evaluate(
                &mut self.terms,
                op,
                sort,
                &args,
            ) {
                Evaluation::Value(value) => value,
                _ => self
                    .terms
                    .number(self.terms.as_number(args[0]).unwrap() + Rational::from(17), sort),
            },
        };
        point.insert(term, value);
        value
    }
}

#[test]
fn rewriting_keeps_values_and_solving_keeps_solutions() {
    for seed in 0..5000 {
        let mut world = World::new(seed);
        let term = if seed % 4 == 0 { world.number(3) } else { world.atom(1 + seed as u32 % 3) };
        let mut equals = vec![world.rewrite(term)];
        if world.terms.op(equals[0]) == Op::Eq
            && let Some((constant, solution)) =
                world.rules.solve_equation(&mut world.terms, equals[0], &Terms::is_free_constant)
        {
            equals.push(world.terms.eq(constant, solution));
        }
        for _ in 0..8 {
            let mut point = world.point();
            for &equal in &equals {
                assert_eq!(
                    world.value(term, &mut point),
                    world.value(equal, &mut point),
                    "seed {seed}"
                );
            }
        }
    }
}

/// Each state is a chain of tests of earlier states, with those states among its branches.
#[test]
fn comparisons_of_state_machines_keep_their_values() {
    for seed in 0..1500 {
        let mut world = World::new(seed);
        let mut states = vec![world.choice(2)];
        for _ in 0..3 {
            let mut next = states[states.len() - 1];
            for _ in 0..3 {
                let mut earlier =
                    || states[world.rng.usize(states.len().saturating_sub(2)..states.len())];
                let (subject, kept) = (earlier(), earlier());
                let value = world.terms.int(world.rng.i32(-2..=2));
                let test = world.terms.eq(subject, value);
                let branch = if world.rng.u32(..4) == 0 { kept } else { world.choice(1) };
                let (then, otherwise) =
                    if world.rng.u32(..6) == 0 { (next, branch) } else { (branch, next) };
                next = world.terms.ite(test, then, otherwise);
            }
            states.push(next);
        }
        let value = world.terms.int(world.rng.i32(-2..=2));
        let atom = if seed % 3 == 0 {
            world.terms.le(states[3], value)
        } else {
            world.terms.eq(states[3], value)
        };
        let rewritten = world.rewrite(atom);
        for _ in 0..12 {
            let mut point = world.point();
            assert_eq!(
                world.value(atom, &mut point),
                world.value(rewritten, &mut point),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_deep_shared_sum_stays_small() {
    let mut world = World::new(0);
    let mut sums = vec![world.constants[0], world.constants[1]];
    for _ in 0..2000 {
        let fresh = world.terms.fresh_constant("y", SortId::INT);
        let sum =
            world.terms.sum(SortId::INT, &[sums[sums.len() - 1], sums[sums.len() - 2], fresh]);
        let Rewritten::Done(sum) = world.rules.rewrite(&mut world.terms, sum) else { panic!() };
        assert!(world.terms.args(sum).len() <= 20);
        sums.push(sum);
    }
}
