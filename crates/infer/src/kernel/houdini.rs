//! Puts the steps of a scheme to an inner solver, for claims that must all hold or for guesses.
//!
//! Houdini (Flanagan and Leino) keeps the largest set of guesses that one induction proves together. All
//! guesses that are still alive are assumed at the smaller points. One that then fails a step is dropped,
//! and the proofs that used it are done again.

use bough_term::{SortId, Substitution, TermId, Terms};
use bough_theory::{Answer, InnerSolver};
use rustc_hash::FxHashMap;

use super::{Claim, Scheme, Step};

/// How a client has the steps of a scheme decided. Steps are given by position.
pub trait Tactic {
    /// The solver for a step. What it has been told must hold whatever the claims say.
    fn solver(&mut self, step: usize) -> &mut dyn InnerSolver;

    /// A formula as the solver is to see it. The result may forget what terms mean, but must add nothing.
    fn encode(&mut self, _terms: &mut Terms, formula: TermId) -> TermId {
        formula
    }

    /// The same for a goal, which may deserve more unfolding than a hypothesis.
    fn encode_goal(&mut self, terms: &mut Terms, goal: TermId) -> TermId {
        self.encode(terms, goal)
    }

    /// The values at which a claim is worth assuming, for [`Step::hypotheses`]. These are not trusted.
    fn choices(&mut self, _terms: &mut Terms, _step: usize, _claim: Claim) -> Vec<Substitution> {
        vec![Substitution::default()]
    }
}

impl Tactic for dyn InnerSolver + '_ {
    fn solver(&mut self, _step: usize) -> &mut dyn InnerSolver {
        self
    }
}

/// How Houdini spends its ticks.
#[derive(Clone, Copy)]
pub struct Effort {
    /// The ticks for the next query.
    pub budget: fn(&Terms) -> u64,
    /// Whether the goals of a step are first tried in one query, which pays if they are easy.
    pub in_bulk: bool,
}

/// A guess in one step: the formula to prove, and the guesses that its proof used, if it has one.
struct Goal {
    guess: usize,
    formula: TermId,
    proof: Option<Vec<usize>>,
}

/// A step as its solver knows it.
#[derive(Default)]
struct Obligations {
    condition: Option<TermId>,
    /// The assumptions that switch hypotheses on, in order, and the guess of each.
    switches: Vec<TermId>,
    guess_of: FxHashMap<TermId, usize>,
    goals: Vec<Goal>,
}

/// The result of [`Scheme::houdini_with_uses`], from the goals of all steps.
fn uses<'a>(alive: &[bool], goals: impl Iterator<Item = &'a Goal>) -> Vec<Option<Vec<usize>>> {
    let proved: Vec<usize> = (0..alive.len()).filter(|&guess| alive[guess]).collect();
    let mut uses: Vec<_> = alive.iter().map(|&is_alive| is_alive.then(Vec::new)).collect();
    for goal in goals {
        if let (Some(all), Some(used)) = (&mut uses[goal.guess], &goal.proof) {
            all.extend(used.iter().filter_map(|guess| proved.binary_search(guess).ok()));
        }
    }
    uses
}

impl Step {
    fn encoded_goal<T: Tactic + ?Sized>(
        &self,
        terms: &mut Terms,
        tactic: &mut T,
        claim: Claim,
    ) -> TermId {
        if claim.subject != self.subject {
            return TermId::TRUE;
        }
        let goal = self.at(terms, claim.formula);
        tactic.encode_goal(terms, goal)
    }
}

impl Scheme {
    /// Whether one induction proves all these claims, with at most `budget` ticks for each step.
    pub fn proves<T: Tactic + ?Sized>(
        &self,
        terms: &mut Terms,
        tactic: &mut T,
        claims: &[Claim],
        budget: u64,
    ) -> bool {
        if !claims.iter().all(|&claim| self.covers(terms, claim)) {
            return false;
        }
        self.steps().iter().enumerate().all(|(at, step)| {
            let goals: Vec<TermId> =
                claims.iter().map(|&claim| step.encoded_goal(terms, tactic, claim)).collect();
            let goal = terms.and(&goals);
            if goal == TermId::TRUE {
                return true;
            }
            let mut formulas = vec![tactic.encode(terms, step.condition)];
            formulas.extend(claims.iter().map(|&claim| self.assumed(terms, tactic, at, claim)));
            formulas.push(terms.not(goal));
            formulas.retain(|&formula| formula != TermId::TRUE);
            tactic.solver(at).check(terms, &formulas, budget) == Answer::Unsat
        })
    }

    /// The hypotheses of a claim in a step, as the tactic chooses and encodes them.
    pub fn assumed<T: Tactic + ?Sized>(
        &self,
        terms: &mut Terms,
        tactic: &mut T,
        step: usize,
        claim: Claim,
    ) -> TermId {
        let choices = tactic.choices(terms, step, claim);
        let hypotheses = self.steps()[step].hypotheses(terms, claim, &choices);
        tactic.encode(terms, hypotheses)
    }

    /// For each guess, whether it is proved. If the meter stops, none is.
    pub fn houdini<T: Tactic + ?Sized>(
        &self,
        terms: &mut Terms,
        tactic: &mut T,
        guesses: &[Claim],
        effort: Effort,
    ) -> Vec<bool> {
        self.houdini_with_uses(terms, tactic, guesses, effort).iter().map(Option::is_some).collect()
    }

    /// For each guess that is proved, the guesses that its proof used. Those are counted among the proved ones
    /// alone, as [`Scheme::record`] wants them.
    pub fn houdini_with_uses<T: Tactic + ?Sized>(
        &self,
        terms: &mut Terms,
        tactic: &mut T,
        guesses: &[Claim],
        effort: Effort,
    ) -> Vec<Option<Vec<usize>>> {
        let mut alive: Vec<bool> = guesses.iter().map(|&guess| self.covers(terms, guess)).collect();
        let mut steps: Vec<Option<Obligations>> = self.steps().iter().map(|_| None).collect();
        loop {
            let before = alive.clone();
            for (at, step) in steps.iter_mut().enumerate() {
                // A step is set up late, so that what the base cases refute never reaches it.
                let step =
                    step.get_or_insert_with(|| self.set_up(terms, tactic, at, guesses, &alive));
                if step.goals.is_empty() {
                    continue;
                }
                let solver = tactic.solver(at);
                while effort.in_bulk && step.try_goals(terms, solver, .., &mut alive, effort) {}
                for goal in 0..step.goals.len() {
                    step.try_goals(terms, solver, goal..=goal, &mut alive, effort);
                    if terms.meter().poll().is_err() {
                        return vec![None; guesses.len()];
                    }
                }
            }
            if alive == before {
                return uses(&alive, steps.iter().flatten().flat_map(|step| &step.goals));
            }
        }
    }

    fn set_up<T: Tactic + ?Sized>(
        &self,
        terms: &mut Terms,
        tactic: &mut T,
        at: usize,
        guesses: &[Claim],
        alive: &[bool],
    ) -> Obligations {
        let (step, mut obligations) = (&self.steps()[at], Obligations::default());
        let living = || guesses.iter().copied().enumerate().filter(|&(guess, _)| alive[guess]);
        for (guess, claim) in living() {
            let formula = step.encoded_goal(terms, tactic, claim);
            if formula != TermId::TRUE {
                obligations.goals.push(Goal { guess, formula, proof: None });
            }
        }
        if obligations.goals.is_empty() {
            return obligations;
        }
        if step.condition != TermId::TRUE {
            obligations.condition = Some(tactic.encode(terms, step.condition));
        }
        for (guess, claim) in living() {
            let hypotheses = self.assumed(terms, tactic, at, claim);
            if hypotheses != TermId::TRUE {
                // Steps may share a solver, so each has switches of its own.
                let switch = terms.fresh_constant("guess", SortId::BOOL);
                let switched = terms.implies(switch, hypotheses);
                tactic.solver(at).assert(terms, switched);
                obligations.switches.push(switch);
                obligations.guess_of.insert(switch, guess);
            }
        }
        obligations
    }
}

impl Obligations {
    /// Tries in one query those goals in a range that lack a valid proof. Says whether a guess died.
    fn try_goals(
        &mut self,
        terms: &mut Terms,
        solver: &mut dyn InnerSolver,
        range: impl std::slice::SliceIndex<[Goal], Output = [Goal]>,
        alive: &mut [bool],
        effort: Effort,
    ) -> bool {
        let stands = |used: &Vec<usize>| used.iter().all(|&guess| alive[guess]);
        let is_open =
            |goal: &&mut Goal| alive[goal.guess] && !goal.proof.as_ref().is_some_and(stands);
        let open: Vec<&mut Goal> = self.goals[range].iter_mut().filter(is_open).collect();
        if open.is_empty() {
            return false;
        }
        let goal = terms.and(&open.iter().map(|goal| goal.formula).collect::<Vec<_>>());
        let mut assumptions = self.switches.clone();
        assumptions.retain(|switch| alive[self.guess_of[switch]]);
        assumptions.extend(self.condition.into_iter().chain([terms.not(goal)]));
        if solver.check(terms, &assumptions, (effort.budget)(terms)) == Answer::Unsat {
            let core = solver.failed_assumptions().iter();
            let used: Vec<usize> = core.filter_map(|it| self.guess_of.get(it).copied()).collect();
            open.into_iter().for_each(|goal| goal.proof = Some(used.clone()));
            return false;
        }
        let mut has_dropped = false;
        if let [only] = &open[..] {
            (alive[only.guess], has_dropped) = (false, true);
        }
        // A model refutes every goal that it makes false.
        if let Some(model) = solver.model() {
            for goal in &self.goals {
                if alive[goal.guess] && model.satisfies(terms, goal.formula) == Ok(false) {
                    (alive[goal.guess], has_dropped) = (false, true);
                }
            }
        }
        has_dropped
    }
}
