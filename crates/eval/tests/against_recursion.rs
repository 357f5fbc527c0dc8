//! Random shared terms under random models, against plain recursion with no memory.
//!
//! Extended tables and missing entries make the direct evaluation hand over to the machine midway.

use std::collections::HashMap;

use bough_eval::{Model, Stuck};
use bough_term::{FunctionId, FunctionKind, Op, SortId, TermId, Terms};
use fastrand::Rng;

/// What the model was told. `None` stands for no value.
#[derive(Default)]
struct Reference {
    table: HashMap<(Op, Vec<TermId>), TermId>,
    solved: HashMap<TermId, TermId>,
    /// The function that gives its argument where its table has no entry.
    identity: Option<FunctionId>,
    is_partial: bool,
}

impl Reference {
    fn value(&self, terms: &mut Terms, term: TermId) -> Option<TermId> {
        if terms.is_value(term) {
            return Some(term);
        }
        if let Some(&meaning) = self.solved.get(&term) {
            return self.value(terms, meaning);
        }
        let op = terms.op(term);
        let args: Vec<_> = terms.arg_list(term).iter().map(|&arg| self.value(terms, arg)).collect();
        match op {
            Op::Ite => return if args[0]? == TermId::TRUE { args[1] } else { args[2] },
            Op::And if args.contains(&Some(TermId::FALSE)) => return Some(TermId::FALSE),
            Op::Or if args.contains(&Some(TermId::TRUE)) => return Some(TermId::TRUE),
            _ => {}
        }
        let args: Vec<TermId> = args.into_iter().collect::<Option<_>>()?;
        match op {
            Op::And | Op::Or => Some(args[0]),
            Op::Not => Some((args[0] == TermId::FALSE).into()),
            Op::Eq => Some((args[0] == args[1]).into()),
            Op::Distinct => Some((0..args.len()).all(|i| !args[..i].contains(&args[i])).into()),
            _ => match self.table.get(&(op, args.clone())) {
                Some(&entry) => Some(entry),
                None if self.identity.map(Op::Apply) == Some(op) => Some(args[0]),
                None => (!self.is_partial).then(|| terms.default_value(terms.sort(term))),
            },
        }
    }
}

struct Problem {
    rng: Rng,
    terms: Terms,
    model: Model,
    reference: Reference,
    functions: Vec<FunctionId>,
    numbers: Vec<TermId>,
    formulas: Vec<TermId>,
}

impl Problem {
    fn new(seed: u64) -> Self {
        let (mut rng, mut terms) = (Rng::with_seed(seed), Terms::new());
        let is_partial = rng.bool();
        let values: Vec<TermId> = (0..3i64).map(|n| terms.int(n)).collect();
        let mut declare = |name| {
            terms.declare_function(name, &[SortId::INT], SortId::INT, FunctionKind::Declared)
        };
        let functions = vec![declare("f"), declare("g")];
        let mut problem = Self {
            rng,
            terms,
            model: if is_partial { Model::partial() } else { Model::default() },
            reference: Reference { is_partial, ..Reference::default() },
            functions: functions.clone(),
            numbers: values.clone(),
            formulas: vec![TermId::TRUE, TermId::FALSE],
        };
        for &value in &values {
            for &function in &functions {
                let application = problem.terms.apply(function, &[value]);
                problem.maybe_set(application, &values);
            }
            let constant = problem.terms.fresh_constant("x", SortId::INT);
            problem.maybe_set(constant, &values);
            problem.numbers.push(constant);
        }
        if problem.rng.bool() {
            let parameter = problem.terms.fresh_variable("p", SortId::INT);
            assert!(problem.model.extend_table(
                &problem.terms,
                functions[1],
                vec![parameter],
                parameter
            ));
            problem.reference.identity = Some(functions[1]);
        }
        problem
    }

    fn maybe_set(&mut self, application: TermId, values: &[TermId]) {
        if self.rng.u8(..3) != 0 {
            let value = values[self.rng.usize(..values.len())];
            self.model.set(&self.terms, application, value);
            let key = (self.terms.op(application), self.terms.args(application).to_vec());
            self.reference.table.insert(key, value);
        }
    }

    fn add_term(&mut self) {
        let rng = &mut self.rng;
        let [x, y, z] = [(); 3].map(|()| self.numbers[rng.usize(..self.numbers.len())]);
        let [p, q, r] = [(); 3].map(|()| self.formulas[rng.usize(..self.formulas.len())]);
        let term = match rng.u8(..10) {
            0 => self.terms.and(&[p, q, r]),
            1 => self.terms.or(&[p, q]),
            2 => self.terms.not(p),
            3 => self.terms.eq(x, y),
            4 => self.terms.distinct(&[x, y, z]),
            5 => self.terms.ite(p, x, y),
            6 => self.terms.ite(p, q, r),
            7 => {
                let meaning = if rng.bool() { x } else { p };
                let constant = self.terms.fresh_constant("s", self.terms.sort(meaning));
                self.model.solve(constant, meaning);
                self.reference.solved.insert(constant, meaning);
                constant
            }
            _ => self.terms.apply(self.functions[rng.usize(..2)], &[x]),
        };
        let is_formula = self.terms.sort(term) == SortId::BOOL;
        if is_formula { &mut self.formulas } else { &mut self.numbers }.push(term);
    }
}

#[test]
fn terms_have_the_same_value_in_any_order() {
    let mut stuck = 0;
    for seed in 0..2000 {
        let mut problem = Problem::new(seed);
        (0..30).for_each(|_| problem.add_term());
        let Problem { mut rng, mut terms, mut model, reference, numbers, formulas, .. } = problem;
        let mut all = [numbers, formulas].concat();
        rng.shuffle(&mut all);
        for term in all {
            let expected = reference.value(&mut terms, term).ok_or(Stuck::Open);
            assert_eq!(model.evaluate(&mut terms, term), expected, "seed {seed}");
            stuck += usize::from(expected.is_err());
        }
    }
    assert!(stuck > 1000, "too few terms without a value: {stuck}");
}

#[test]
fn a_false_formula_outweighs_a_stuck_one() {
    for seed in 0..2000 {
        let mut problem = Problem::new(seed);
        (0..30).for_each(|_| problem.add_term());
        let Problem { mut terms, mut model, reference, formulas, .. } = problem;
        let last = &formulas[formulas.len().saturating_sub(3)..];
        let conjunction = terms.and(last);
        let expected = reference.value(&mut terms, conjunction).map(|value| value == TermId::TRUE);
        assert_eq!(
            model.satisfies_all(&mut terms, last),
            expected.ok_or(Stuck::Open),
            "seed {seed}"
        );
    }
}
