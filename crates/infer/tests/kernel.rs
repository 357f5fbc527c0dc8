//! The kernel proves what induction proves, and refuses steps that are open or not well founded.

use bough_combine::{Settings, Solver};
use bough_infer::{
    Attempt, Claim, Conjecture, Effort, Library, Oracle, Scheme, Tactic, Termination, Unfolder,
    drop_implied,
};
use bough_syntax::{Checker, Command, Reader};
use bough_term::{Op, SortId, Substitution, TermId, Terms};
use bough_theory::InnerSolver;

const PROGRAM: &str = "
    (declare-datatype L ((nil) (cons (head Int) (tail L))))
    (define-fun-rec len ((l L)) Int (match l ((nil 0) ((cons h r) (+ 1 (len r))))))
    (define-fun-rec twice ((l L)) Int (match l ((nil 0) ((cons h r) (+ 2 (twice r))))))
    (define-fun-rec spin ((l L)) Int (spin (tail l)))";
const BUDGET: u64 = 1_000_000;

/// Formulas over a list `l` and an integer `n`, and the means to prove them.
struct Bench {
    terms: Terms,
    solver: Solver,
    variables: Vec<TermId>,
    formulas: Vec<TermId>,
}

struct Unfolding(Unfolder, Box<dyn InnerSolver>);

impl Tactic for Unfolding {
    fn solver(&mut self, _step: usize) -> &mut dyn InnerSolver {
        self.1.as_mut()
    }

    fn encode(&mut self, terms: &mut Terms, formula: TermId) -> TermId {
        let formula = self.0.expand(terms, formula);
        self.0.hide(terms, formula)
    }
}

impl Bench {
    fn new(formulas: &[&str]) -> Self {
        let (mut terms, mut reader, mut checker) =
            (Terms::new(), Reader::new(), Checker::default());
        let plugins = [bough_datatypes::plugin(), bough_arith::plugin()];
        let solver = Solver::new(&mut terms, &plugins, &Settings::default());
        let asserts: String =
            formulas.iter().map(|it| format!("(assert (forall ((l L) (n Int)) {it}))")).collect();
        reader.feed(format!("{PROGRAM} {asserts}").as_bytes());
        let (mut variables, mut formulas) = (Vec::new(), Vec::new());
        while let Some(form) = reader.next_form() {
            if let Command::Assert(formula, _) = checker.check(&mut terms, &form.unwrap()).unwrap()
            {
                let (bound, body) =
                    terms.binder(formula.term).map(|(bound, body)| (bound.to_vec(), body)).unwrap();
                if variables.is_empty() {
                    variables.clone_from(&bound);
                }
                formulas.push(terms.instantiate(body, &bound, &variables));
            }
        }
        Self { terms, solver, variables, formulas }
    }

    fn tactic(&mut self) -> Unfolding {
        let mut cx = self.solver.context(&mut self.terms);
        Unfolding(Unfolder::new(&mut cx), cx.inner_solver())
    }

    fn claim(&self, at: usize) -> Claim {
        Claim { subject: self.variables[0], formula: self.formulas[at] }
    }

    fn structural(&mut self) -> Scheme {
        Scheme::structural(&mut self.terms, &self.variables[..1], &self.variables[1..])
    }

    fn proves(&mut self, scheme: &Scheme, claim: Claim) -> bool {
        let mut tactic = self.tactic();
        scheme.proves(&mut self.terms, &mut tactic, &[claim], BUDGET)
    }

    fn termination(&mut self, position: usize) -> Option<Termination> {
        let function = self.terms.defined_functions()[position];
        Termination::of(&mut self.solver.context(&mut self.terms), function)
    }
}

#[test]
fn houdini_keeps_the_largest_inductive_set() {
    let guesses = [
        ("(>= (len l) 0)", true),
        ("(<= (len l) 3)", false),
        ("(> (len l) 0)", false),
        ("(= (twice l) (* 2 (len l)))", true),
        // This one follows from the second guess only.
        ("(<= (twice l) 8)", false),
        ("(distinct (len l) (- 1))", true),
        ("false", false),
    ];
    for in_bulk in [false, true] {
        let mut bench = Bench::new(&guesses.map(|guess| guess.0));
        let (scheme, mut tactic) = (bench.structural(), bench.tactic());
        let claims: Vec<Claim> = (0..guesses.len()).map(|at| bench.claim(at)).collect();
        let effort = Effort { budget: |_| BUDGET, in_bulk };
        let verdicts = scheme.houdini(&mut bench.terms, &mut tactic, &claims, effort);
        assert_eq!(verdicts, guesses.map(|guess| guess.1));
    }
}

#[test]
fn a_hypothesis_is_only_at_a_smaller_and_closed_point() {
    let mut bench = Bench::new(&["(>= (len l) n)"]);
    let (scheme, claim, [l, n]) =
        (bench.structural(), bench.claim(0), [0, 1].map(|at| bench.variables[at]));
    let (terms, [base, step]) = (&mut bench.terms, scheme.steps()) else {
        panic!("a list has two cases")
    };
    let (whole, child, bound) =
        (step.at(terms, l), step.leaves()[1], terms.fresh_variable("y", SortId::INT));
    let mut at = |choice: &[(TermId, TermId)]| {
        step.hypotheses(terms, claim, &[Substitution::from_iter(choice.iter().copied())])
    };
    assert_ne!(at(&[(l, child)]), TermId::TRUE);
    assert_eq!(at(&[(l, whole)]), TermId::TRUE);
    assert_eq!(at(&[(l, child), (n, bound)]), TermId::TRUE);
    assert_eq!(base.hypotheses(terms, claim, &[Substitution::default()]), TermId::TRUE);
}

#[test]
fn a_claim_that_the_steps_do_not_cover_is_refused() {
    let mut bench = Bench::new(&["(or (>= (len l) 0) (> n 0))"]);
    let (scheme, claim) = (bench.structural(), bench.claim(0));
    assert!(bench.proves(&scheme, claim));
    assert!(!bench.proves(&scheme, Claim { subject: bench.variables[1], formula: TermId::FALSE }));
    let without_n = Scheme::structural(&mut bench.terms, &[claim.subject], &[]);
    assert!(!bench.proves(&without_n, claim));
    // Every list would start with the step's own constant.
    let (terms, step) = (&mut bench.terms, &scheme.steps()[1]);
    let cons = terms.constructors_of(terms.sort(claim.subject))[1];
    let (is_cons, head) = (terms.test(cons, claim.subject), terms.select(cons, 0, claim.subject));
    let starts = terms.eq(head, step.leaves()[0]);
    let formula = terms.implies(is_cons, starts);
    assert!(!bench.proves(&scheme, Claim { formula, ..claim }));
}

#[test]
fn a_selector_descends_only_under_its_own_constructor() {
    let mut bench = Bench::new(&["(> (spin l) n)"]);
    let (claim, [l, n]) = (bench.claim(0), [0, 1].map(|at| bench.variables[at]));
    let terms = &mut bench.terms;
    let cons = terms.constructors_of(terms.sort(l))[1];
    let points = [vec![l, n], vec![terms.select(cons, 1, l), n]];
    let scheme = Scheme::on_subterms(terms, &[l, n], 0, &points);
    let step = &scheme.steps()[0];
    let (guard, below) =
        (terms.test(cons, l), terms.instantiate(claim.formula, &[l, n], &points[1]));
    let expected = terms.implies(guard, below);
    assert_eq!(step.hypotheses(terms, claim, &[Substitution::default()]), step.at(terms, expected));
    assert!(!bench.proves(&scheme, Claim { formula: TermId::FALSE, ..claim }));
}

#[test]
fn only_a_terminating_recursion_is_an_order() {
    let mut bench = Bench::new(&["(>= (len l) 0)"]);
    assert!(bench.termination(2).is_none());
    let termination = bench.termination(0).unwrap();
    let scheme = Scheme::along(&mut bench.terms, &termination).unwrap();
    let subject = scheme.steps()[0].subject();
    assert!(!bench.proves(&scheme, Claim { subject, formula: TermId::FALSE }));
    // The certificate of one function says nothing of another.
    let conjecture =
        Conjecture { variables: bench.variables.clone(), formula: bench.formulas[0], rule: None };
    for (position, is_order) in [(0, true), (2, false)] {
        let terms = &mut bench.terms;
        let call = terms.apply(terms.defined_functions()[position], &bench.variables[..1]);
        let guards = Attempt::new(terms, &conjecture).induct_along(terms, &termination, call);
        assert_eq!(guards.is_some(), is_order);
    }
}

#[test]
fn a_measure_gives_no_hypothesis_where_it_does_not_fall() {
    let mut bench = Bench::new(&["(> (len l) 0)"]);
    let mut oracle = Oracle::new(&mut bench.solver.context(&mut bench.terms));
    let (terms, variables, formula) = (&mut bench.terms, bench.variables, bench.formulas[0]);
    let [length, endless] =
        [0, 2].map(|at| terms.apply(terms.defined_functions()[at], &variables[..1]));
    let conjecture = Conjecture { variables: variables.clone(), formula, rule: None };
    // A hypothesis could choose the variable that the call lacks, so that is no measure.
    assert!(
        Attempt::new(terms, &conjecture).induct_by_measure(terms, variables[1], endless).is_none()
    );
    let mut attempt = Attempt::new(terms, &conjecture);
    assert!(attempt.induct_by_measure(terms, length, endless).is_some());
    let constants = attempt.counterexample().to_vec();
    attempt.use_hypothesis(terms, 0, &constants);
    assert_eq!(attempt.fact_count(), 1);
    assert!(Library::default().admit(terms, &mut oracle, attempt).is_none());
}

#[test]
fn an_attempt_is_admitted_only_if_its_facts_refute_the_counterexample() {
    for (text, holds) in [("(>= (len l) 0)", true), ("(> (len l) 0)", false)] {
        for uses_hypothesis in [true, false] {
            let mut bench = Bench::new(&[text]);
            let mut oracle = Oracle::new(&mut bench.solver.context(&mut bench.terms));
            let (terms, variables, formula) =
                (&mut bench.terms, bench.variables, bench.formulas[0]);
            let mut attempt = Attempt::new(terms, &Conjecture { variables, formula, rule: None });
            let (constants, len) =
                (attempt.counterexample().to_vec(), terms.defined_functions()[0]);
            attempt.induct_on(0);
            let pattern = attempt.split(
                terms,
                constants[0],
                terms.constructors_of(terms.sort(constants[0]))[1],
            );
            assert!(matches!(terms.op(pattern), Op::Construct(_)) && attempt.smaller_count() == 1);
            let (call, body) =
                (terms.apply(len, &constants[..1]), terms.definition(len).unwrap().body);
            attempt.unfold(terms, call, body);
            if uses_hypothesis {
                // The subject's value is ignored in favour of the smaller one.
                attempt.use_hypothesis(terms, 0, &constants);
            }
            let lemma = Library::default().admit(terms, &mut oracle, attempt);
            assert_eq!(lemma.is_some(), holds && uses_hypothesis, "{text}");
        }
    }
}

#[test]
fn of_two_equivalent_facts_the_earlier_stays() {
    let mut bench = Bench::new(&["(> n 0)", "(>= n 1)", "(< n 9)", "(> n (- 5))"]);
    let (mut tactic, terms) = (bench.tactic(), &mut bench.terms);
    let n = terms.fresh_constant("n", SortId::INT);
    let closed = |&formula: &TermId| terms.instantiate(formula, &bench.variables[1..], &[n]);
    let (formulas, mut facts): (Vec<TermId>, _) =
        (bench.formulas.iter().map(closed).collect(), vec![0, 1, 2, 3]);
    drop_implied(terms, tactic.solver(0), &mut facts, &formulas, BUDGET, |_, _, _| true);
    assert_eq!(facts, [0, 2]);
}
