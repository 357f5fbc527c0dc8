//! Random sentences over two unary predicates. Without equality, a structure matters only by which of
//! the four kinds of element it has, so listing those is exact.

use bough_combine::{Answer, Settings, Solver};
use bough_term::{FunctionId, FunctionKind, SortId, SortKind, TermId, Terms};
use fastrand::Rng;

/// Given the kinds that exist and the kind of each bound variable, whether the formula holds.
type Meaning = Box<dyn Fn(&[u8], &mut Vec<u8>) -> bool>;

struct Generator {
    terms: Terms,
    rng: Rng,
    sort: SortId,
    predicates: [FunctionId; 2],
    bound: Vec<TermId>,
}

impl Generator {
    fn formula(&mut self, depth: u32) -> (TermId, Meaning) {
        let flag = self.rng.bool();
        if self.bound.is_empty() || self.bound.len() < 3 && depth > 0 && self.rng.u8(..4) == 0 {
            let variable = self.terms.fresh_variable("x", self.sort);
            self.bound.push(variable);
            let (body, holds) = self.formula(depth);
            self.bound.pop();
            let meaning = move |kinds: &[u8], values: &mut Vec<u8>| {
                let is_exception = |&kind: &u8| {
                    values.push(kind);
                    let truth = holds(kinds, values);
                    values.pop();
                    truth != flag
                };
                kinds.iter().any(is_exception) != flag
            };
            return (self.terms.quantifier(flag, &[variable], body, &[]), Box::new(meaning));
        }
        if depth == 0 {
            let (predicate, at) = (self.rng.usize(..2), self.rng.usize(..self.bound.len()));
            let atom = self.terms.apply(self.predicates[predicate], &[self.bound[at]]);
            return (
                if flag { atom } else { self.terms.not(atom) },
                Box::new(move |_, values| (values[at] >> predicate & 1 == 1) == flag),
            );
        }
        let ((a, left), (b, right)) = (self.formula(depth - 1), self.formula(depth - 1));
        match self.rng.u8(..3) {
            0 => (
                self.terms.and(&[a, b]),
                Box::new(move |kinds, values| left(kinds, values) && right(kinds, values)),
            ),
            1 => (
                self.terms.or(&[a, b]),
                Box::new(move |kinds, values| left(kinds, values) || right(kinds, values)),
            ),
            _ => (
                self.terms.eq(a, b),
                Box::new(move |kinds, values| left(kinds, values) == right(kinds, values)),
            ),
        }
    }
}

#[test]
fn monadic_sentences() {
    let mut answers = [0; 3];
    for seed in 0..400 {
        let mut terms = Terms::new();
        let mut solver = Solver::new(&mut terms, &[bough_quant::plugin()], &Settings::default());
        let declared = terms.declare_sort("U");
        let sort = terms.mk_sort(SortKind::Declared(declared), &[]);
        let predicates = ["p", "q"].map(|name| {
            terms.declare_function(name, &[sort], SortId::BOOL, FunctionKind::Declared)
        });
        let mut generator =
            Generator { terms, rng: Rng::with_seed(seed), sort, predicates, bound: Vec::new() };
        let mut structures: Vec<Vec<u8>> =
            (1..16).map(|set| (0..4).filter(|kind| set >> kind & 1 == 1).collect()).collect();
        for _ in 0..3 {
            let (sentence, holds) = generator.formula(2);
            structures.retain(|kinds| holds(kinds, &mut Vec::new()));
            solver.assert(&mut generator.terms, sentence, false);
        }
        match generator
            .terms
            .meter()
            .clone()
            .with_budget(500_000, || solver.check(&mut generator.terms, &[]))
        {
            Answer::Unknown(_) => answers[2] += 1,
            answer => {
                assert_eq!(answer == Answer::Sat, !structures.is_empty(), "seed {seed}");
                answers[usize::from(answer == Answer::Sat)] += 1;
            }
        }
    }
    assert!(answers[0] > 100 && answers[1] > 100 && answers[2] < 20, "{answers:?}");
}
