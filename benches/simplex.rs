//! The simplex on a sparse linear program and under backtracking, and the integer steps on knapsacks.

use bough_arith::integer::IntegerSolver;
use bough_arith::simplex::{Form, Outcome, Side, Simplex, Var, collect_like_terms};
use bough_num::Rational;
use criterion::Criterion;
use fastrand::Rng;

fn assert_range(simplex: &mut Simplex, var: Var, least: i64, greatest: i64) {
    simplex.assert_bound(var, Side::Lower, Rational::from(least).into(), 0);
    simplex.assert_bound(var, Side::Upper, Rational::from(greatest).into(), 0);
}

/// Narrow ranges on short sums, all around one hidden point.
fn sparse_program(variables: u32, rows: usize) -> Outcome {
    let (mut simplex, mut rng) = (Simplex::default(), Rng::with_seed(1));
    let point: Vec<i64> = (0..variables).map(|_| rng.i64(0..100)).collect();
    for _ in 0..variables {
        let var = simplex.add_variable(false);
        assert_range(&mut simplex, var, 0, 100);
    }
    for _ in 0..rows {
        let terms = [(); 4].map(|()| (rng.u32(..variables), [-1, 1, 2][rng.usize(..3)]));
        let value: i64 = terms.iter().map(|&(var, a)| a * point[var as usize]).sum();
        let mut form: Form = terms.map(|(var, a)| (Var(var), a.into())).into();
        collect_like_terms(&mut form);
        let slack = simplex.add_slack(form);
        assert_range(&mut simplex, slack, value - 5, value + 5);
    }
    simplex.check(&|_| false)
}

/// Asserts random precedences until they clash, then takes half of them back, as a search would.
fn precedences(variables: u32, assertions: usize) -> u64 {
    let (mut simplex, mut rng) = (Simplex::default(), Rng::with_seed(2));
    (0..variables).for_each(|_| _ = simplex.add_variable(false));
    let pairs = (0..variables).flat_map(|a| (0..a).map(move |b| (b, a)));
    let difference = |(a, b)| vec![(Var(a), Rational::ONE), (Var(b), Rational::MINUS_ONE)];
    let slacks: Vec<Var> = pairs.map(|pair| simplex.add_slack(difference(pair))).collect();
    for _ in 0..assertions {
        let (side, sign) = if rng.bool() { (Side::Lower, 1) } else { (Side::Upper, -1) };
        let (slack, gap) =
            (slacks[rng.usize(..slacks.len())], Rational::from(sign * rng.i32(1..50)));
        if !simplex.assert_bound(slack, side, gap.into(), 0)
            || simplex.check(&|_| false) != Outcome::Feasible
        {
            simplex.backtrack(simplex.trail().len() / 2);
        }
    }
    simplex.pivots()
}

/// One equation with large coefficients over non-negative integers.
fn knapsack(variables: usize) -> impl Sized {
    let (mut simplex, mut rng) = (Simplex::default(), Rng::with_seed(3));
    let form: Form = (0..variables)
        .map(|_| (simplex.add_variable(true), rng.i32(10_000..100_000).into()))
        .collect();
    form.iter().for_each(|(var, _)| assert_range(&mut simplex, *var, 0, 1000));
    let slack = simplex.add_slack(form);
    assert_range(&mut simplex, slack, 1_234_567, 1_234_567);
    simplex.check(&|_| false);
    IntegerSolver::new(0).check(&mut simplex, &|| false)
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("simplex");
    group.bench_function("sparse-program", |b| b.iter(|| sparse_program(200, 120)));
    group.bench_function("precedences", |b| b.iter(|| precedences(60, 10_000)));
    group.bench_function("knapsack", |b| b.iter(|| knapsack(10)));
    group.finish();
    criterion.final_summary();
}
