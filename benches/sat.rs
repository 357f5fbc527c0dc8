//! The SAT core beside varisat, from loading the clauses to the answers.

use bough_sat::{Lit, Outcome, Solver, Tag, Var};
use criterion::Criterion;
use varisat::ExtendFormula;

/// Clauses of variables and their signs.
struct Formula {
    variables: usize,
    clauses: Vec<Vec<(usize, bool)>>,
}

/// Random 3-SAT at the ratio where half of the formulas are satisfiable.
fn random_3sat(variables: usize, seed: u64) -> Formula {
    let mut random = fastrand::Rng::with_seed(seed);
    let clause = |_| (0..3).map(|_| (random.usize(..variables), random.bool())).collect();
    Formula { variables, clauses: (0..variables * 426 / 100).map(clause).collect() }
}

fn pigeonhole(holes: usize) -> Formula {
    let mut clauses = Vec::new();
    for pigeon in 0..=holes {
        clauses.push((0..holes).map(|hole| (pigeon * holes + hole, true)).collect());
        for other in 0..pigeon {
            clauses.extend(
                (0..holes).map(|hole| {
                    vec![(pigeon * holes + hole, false), (other * holes + hole, false)]
                }),
            );
        }
    }
    Formula { variables: (holes + 1) * holes, clauses }
}

fn bough(formula: &Formula) -> bool {
    let mut solver = Solver::new(0);
    let variables: Vec<Var> = (0..formula.variables).map(|_| solver.new_var()).collect();
    for clause in &formula.clauses {
        let literals: Vec<Lit> =
            clause.iter().map(|&(variable, sign)| variables[variable].with_value(sign)).collect();
        solver.add_clause(&literals, Tag(0));
    }
    solver.solve(&mut (), &[]) == Outcome::Sat
}

fn varisat(formula: &Formula) -> bool {
    let mut solver = varisat::Solver::new();
    for clause in &formula.clauses {
        let literals: Vec<_> = clause
            .iter()
            .map(|&(variable, sign)| varisat::Lit::from_index(variable, sign))
            .collect();
        solver.add_clause(&literals);
    }
    solver.solve().expect("varisat does no I/O here")
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let random = (0..10).map(|seed| random_3sat(175, seed)).collect();
    for (name, formulas) in [("sat/random", random), ("sat/pigeonhole", vec![pigeonhole(8)])] {
        let answers =
            |solve: fn(&Formula) -> bool| formulas.iter().map(solve).collect::<Vec<bool>>();
        assert_eq!(answers(bough), answers(varisat));
        let mut group = criterion.benchmark_group(name);
        group.bench_function("bough", |bencher| bencher.iter(|| answers(bough)));
        group.bench_function("varisat", |bencher| bencher.iter(|| answers(varisat)));
    }
    criterion.final_summary();
}
