//! Branch and bound in the plain prover.
//!
//! The solver's cuts and lattice conflicts have no multipliers. But each is a tree of case splits on integer forms
//! whose leaves do, and the lattice can name those forms.

use bough_arith::integer::directions;
use bough_arith::simplex::Form;
use bough_check::Literal;
use bough_num::Rational;
use bough_sat::{Lit, Var};
use bough_term::{Linear, SortId, collect_like_terms};

use super::arithmetic::Conflict;
use super::{Prover, literal_of};
use crate::steps::{Reason, StepId};

const LATTICE_TICKS: u64 = 20_000_000;
/// The most splits in a row, which bounds the recursion.
const MAX_DEPTH: usize = 200;

/// Refutes the bounds of the assignment over the integers, or else leaves the values integral if it can.
pub(super) fn branch_and_bound(prover: &mut Prover<'_>) {
    if let Some(step) = prover.branch(&mut Vec::new(), &[]) {
        prover.add_step(step);
    }
}

impl Prover<'_> {
    /// A clause that denies some of the bounds, which have a rational solution. `path` has the cases that were taken
    /// to get here, and `planned` the forms that the lattice proposed last.
    fn branch(&mut self, path: &mut Vec<Literal>, planned: &[Form]) -> Option<StepId> {
        let simplex = &self.arithmetic.simplex;
        let is_fractional = |form: &&Form| !simplex.evaluate(form).is_integer();
        let integers = simplex.vars().filter(|&it| simplex.is_integer(it) && !simplex.is_slack(it));
        let axis =
            integers.map(|var| vec![(var, Rational::ONE)]).find(|form| is_fractional(&form))?;
        self.terms.meter().spend(200).ok().filter(|()| path.len() < MAX_DEPTH)?;
        let (fresh, ticks);
        let mut planned = planned;
        if planned.len() < 2 || !planned.iter().any(|form| is_fractional(&form)) {
            (fresh, ticks) = directions(simplex, LATTICE_TICKS);
            self.terms.meter().spend(ticks).ok()?;
            planned = &fresh;
        }
        let direction = planned.iter().find(is_fractional).unwrap_or(&axis);
        let mut monomials: Vec<_> =
            direction.iter().map(|(var, a)| (self.arithmetic.unknowns[var], a.clone())).collect();
        collect_like_terms(&mut monomials);
        let floor = self.terms.int(simplex.evaluate(direction).floor());
        let sum = Linear { monomials, constant: Rational::ZERO }.to_term(self.terms, SortId::INT);
        let atom = self.terms.le(sum, floor);

        let (mut clause, mut cases) = (Vec::new(), Vec::new());
        for is_positive in [true, false] {
            let case = Literal { atom, is_positive };
            let step = self.refute_case(path, case, planned)?;
            if !self.steps[step].clause.contains(&!case) {
                return Some(step);
            }
            clause.extend(self.steps[step].clause.iter().filter(|it| it.atom != atom));
            cases.push(step);
        }
        clause.sort_unstable();
        clause.dedup();
        Some(self.steps.resolve(clause, cases))
    }

    fn refute_case(
        &mut self,
        path: &mut Vec<Literal>,
        case: Literal,
        planned: &[Form],
    ) -> Option<StepId> {
        // The SAT core does not know the case, so it borrows a variable beyond the last.
        let lit = Var::from_index(self.atoms.len() + path.len()).positive();
        let trail = self.arithmetic.simplex.trail().len();
        let constraint = self.steps.constraints.of(self.terms, case)?;
        self.arithmetic.add_meaning(self.terms, lit, constraint);
        path.push(case);
        let found =
            match self.arithmetic.assert(lit).or_else(|| self.arithmetic.check(self.terms.meter()))
            {
                Some(conflict) => Some(self.leaf(conflict, path)),
                None if self.terms.meter().poll().is_ok() => self.branch(path, planned),
                None => None,
            };
        path.pop();
        self.arithmetic.forget(lit, trail);
        found
    }

    fn leaf(&mut self, conflict: Conflict, path: &[Literal]) -> StepId {
        let literal = |lit: Lit| match lit.var().index().checked_sub(self.atoms.len()) {
            Some(depth) => path[depth],
            None => literal_of(&self.atoms, lit),
        };
        let (clause, weights) =
            conflict.into_iter().map(|(lit, weight)| (!literal(lit), weight)).unzip();
        self.steps.add(clause, Reason::Farkas(weights))
    }
}
