//! Random incremental problems, answered alike by varisat, with every model and proof checked.

use std::collections::BTreeSet;

use bough_sat::{Derivation, Hook, Lit, Outcome, Proof, Solver, Tag, Var, Verdict};
use fastrand::Rng;
use varisat::ExtendFormula;

fn random_clause(rng: &mut Rng, vars: usize, len: usize) -> Vec<Lit> {
    (0..len).map(|_| Var::from_index(rng.usize(..vars)).with_value(rng.bool())).collect()
}

fn oracle(clauses: &[Vec<Lit>], assumptions: &[Lit]) -> bool {
    let convert = |lit: &Lit| varisat::Lit::from_index(lit.var().index(), lit.is_positive());
    let mut solver = varisat::Solver::new();
    for clause in clauses.iter().map(Vec::as_slice).chain(assumptions.chunks(1)) {
        solver.add_clause(&clause.iter().map(convert).collect::<Vec<_>>());
    }
    solver.solve().unwrap()
}

fn check_proof(proof: &Proof, given: &[Vec<Lit>], failed: &[Lit]) {
    let as_set = |clause: &[Lit]| clause.iter().copied().collect::<BTreeSet<_>>();
    let given: BTreeSet<_> = given.iter().map(|clause| as_set(clause)).collect();
    for step in &proof.steps {
        let Derivation::Resolved(first, chain) = &step.derivation else {
            assert!(given.contains(&as_set(&step.clause)));
            continue;
        };
        let mut resolvent = as_set(&proof.steps[first.0 as usize].clause);
        for (pivot, other) in chain {
            let other = &proof.steps[other.0 as usize].clause;
            let lit = *other.iter().find(|lit| lit.var() == *pivot).unwrap();
            assert!(resolvent.remove(&!lit));
            resolvent.extend(other.iter().filter(|&&kept| kept != lit));
        }
        assert!(resolvent.is_subset(&as_set(&step.clause)));
    }
    if !failed.iter().any(|&lit| failed.contains(&!lit)) {
        assert!(
            proof.steps[proof.conclusion.unwrap().0 as usize]
                .clause
                .iter()
                .all(|&lit| failed.contains(&!lit))
        );
    }
}

/// A theory that is a set of clauses, which it gives away in every way that a hook can.
struct Secretive {
    clauses: Vec<Vec<Lit>>,
    rng: Rng,
}

impl Secretive {
    fn act_on(&mut self, solver: &mut Solver, at: usize) -> bool {
        let clause = &self.clauses[at];
        let open: Vec<Lit> =
            clause.iter().copied().filter(|&lit| solver.value(lit) != Some(false)).collect();
        match (self.rng.u8(..8), &open[..]) {
            (0, _) => solver.add_clause(clause, Tag(0)),
            (1, _) => solver.add_redundant(clause, Tag(0)),
            (_, []) => solver.refute(&clause.iter().map(|&lit| !lit).collect::<Vec<_>>(), Tag(0)),
            (_, &[only]) => solver.imply(only, at as u32),
            _ => {}
        }
        open.is_empty()
    }
}

impl Hook for Secretive {
    fn propagate(&mut self, solver: &mut Solver) {
        for _ in 0..self.clauses.len() / 4 {
            let at = self.rng.usize(..self.clauses.len());
            self.act_on(solver, at);
        }
    }

    fn final_check(&mut self, solver: &mut Solver) -> Verdict {
        if (0..self.clauses.len()).filter(|&at| self.act_on(solver, at)).count() > 0 {
            Verdict::Continue
        } else {
            Verdict::Accept
        }
    }

    fn explain(&mut self, lit: Lit, token: u32, premises: &mut Vec<Lit>) -> Tag {
        premises.extend(
            self.clauses[token as usize].iter().filter(|&&other| other != lit).map(|&other| !other),
        );
        Tag(0)
    }
}

fn run(seed: u64, vars: usize, steps: usize, batch: usize) -> [u32; 2] {
    let mut rng = Rng::with_seed(seed);
    let mut solver = Solver::new(seed % 3);
    if seed.is_multiple_of(2) {
        solver.log_proof();
    }
    let mut hook = Secretive { clauses: Vec::new(), rng: rng.fork() };
    let (mut clauses, mut scopes, mut answers) = (Vec::new(), Vec::new(), [0, 0]);
    (0..vars).for_each(|_| _ = solver.new_var());
    for _ in 0..steps {
        match rng.u8(..4) {
            0 => {
                solver.push(&mut hook);
                scopes.push((clauses.len(), hook.clauses.len()));
                solver.new_var();
            }
            1 if !scopes.is_empty() => {
                solver.pop(&mut hook);
                let (all, hidden) = scopes.pop().unwrap();
                clauses.truncate(all);
                hook.clauses.truncate(hidden);
            }
            _ => {}
        }
        solver.return_to_base(&mut hook);
        for _ in 0..batch {
            let len = if vars < 50 && rng.u8(..8) == 0 { rng.usize(1..6) } else { 3 };
            let clause = random_clause(&mut rng, solver.var_count(), len);
            if rng.u8(..4) == 0 {
                hook.clauses.push(clause.clone())
            } else {
                solver.add_clause(&clause, Tag(0))
            }
            clauses.push(clause);
        }
        let count = rng.usize(..4);
        let assumptions = random_clause(&mut rng, vars, count);
        let sat = solver.solve(&mut hook, &assumptions) == Outcome::Sat;
        answers[usize::from(sat)] += 1;
        if sat {
            let holds = |clause: &[Lit]| clause.iter().any(|&lit| solver.value(lit) == Some(true));
            assert!(
                clauses.iter().all(|clause| holds(clause)) && assumptions.chunks(1).all(holds),
                "seed {seed}"
            );
        } else {
            let failed = solver.failed_assumptions();
            assert!(
                failed.iter().all(|lit| assumptions.contains(lit)) && !oracle(&clauses, failed),
                "seed {seed}"
            );
            solver.proof().into_iter().for_each(|proof| check_proof(proof, &clauses, failed));
        }
    }
    answers
}

#[test]
fn small_incremental_problems() {
    let totals = (0..1500)
        .map(|seed| run(seed, 12, 10, 7))
        .fold([0, 0], |sum, run| [sum[0] + run[0], sum[1] + run[1]]);
    assert!(totals.iter().all(|&count| count > 2000), "{totals:?}");
}

#[test]
fn problems_hard_enough_to_restart_and_delete_clauses() {
    let refuted: u32 = (0..8).map(|seed| run(seed, 150, 5, 160)[0]).sum();
    assert!(refuted > 0);
}
