//! Reads an interpolant off a resolution proof (McMillan, CAV 2003 and TACAS 2004).
//!
//! Each clause gets a *partial interpolant*: an interpolant for the two sides together with the
//! negations of the clause's literals. A literal counts as inside if it has a symbol of the inside, and
//! otherwise as outside. One with symbols of both is split in two by a new shared symbol, which goes
//! again when the literal is resolved on; see [`mixed`].

mod arithmetic;
mod congruence;
mod lemma;
mod mixed;

use std::ops::RangeInclusive;

use bough_combine::Solver;
use bough_sat::{Derivation, Lit, Proof, Step, StepId, Var};
use bough_term::{FunctionKind, Op, TermId, Terms};
use bough_theory::Origin;

use self::arithmetic::Bounds;
use self::mixed::{Mixed, Splits};
use crate::formula::{junction, signed};
use crate::sides::{INSIDE, MIXED, OUTSIDE, SHARED, Sides};
use crate::{Attempt, GaveUp, Interpolator};

/// A solver that has answered `unsat` with its resolution log on, and without assumptions.
#[derive(Clone, Copy)]
pub struct Refutation<'a> {
    /// The solver.
    pub solver: &'a Solver,
    /// The node of the tree that each of its assertions belongs to.
    pub nodes: &'a [usize],
}

/// Where an atom belongs.
#[derive(Clone, Copy)]
enum Label {
    Inside,
    Shared,
    Outside,
    Mixed(Mixed),
    /// It turns a tracked assertion on, and is true throughout.
    Switch,
}

/// The steps that the conclusion rests on.
pub(crate) struct Reader<'a> {
    refutation: Refutation<'a>,
    proof: &'a Proof,
    origins: &'a [Origin],
    conclusion: usize,
    needed: Vec<usize>,
    /// Whether all partial interpolants so far came from rules under which those of different cuts
    /// imply each other as a tree demands.
    pub(crate) is_inductive: bool,
}

/// The work on one cut.
struct Cut<'a, 'b> {
    terms: &'a mut Terms,
    interpolator: &'a mut Interpolator<'b>,
    solver: &'a Solver,
    sides: &'a mut Sides,
    labels: Vec<Option<Label>>,
    splits: Splits,
    bounds: Bounds,
    is_inductive: bool,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(refutation: Refutation<'a>) -> Attempt<Self> {
        let (proof, origins) = refutation.solver.proof().ok_or(GaveUp)?;
        let conclusion = proof.conclusion.ok_or(GaveUp)?.0 as usize;
        let mut is_needed = vec![false; conclusion + 1];
        is_needed[conclusion] = true;
        for at in (0..=conclusion).rev() {
            if let (true, Derivation::Resolved(start, chain)) =
                (is_needed[at], &proof.steps[at].derivation)
            {
                is_needed[start.0 as usize] = true;
                chain.iter().for_each(|(_, step)| is_needed[step.0 as usize] = true);
            }
        }
        let needed = (0..=conclusion).filter(|&at| is_needed[at]).collect();
        Ok(Self { refutation, proof, origins, conclusion, needed, is_inductive: true })
    }

    /// The interpolant between the assertions of these nodes and the others.
    pub(crate) fn interpolant(
        &mut self,
        terms: &mut Terms,
        interpolator: &mut Interpolator,
        inside: RangeInclusive<usize>,
        sides: &mut Sides,
    ) -> Attempt<TermId> {
        let solver = self.refutation.solver;
        let mut cut = Cut {
            splits: Splits::new(terms, self.needed.len()),
            terms,
            interpolator,
            solver,
            sides,
            labels: Vec::new(),
            bounds: Bounds::default(),
            is_inductive: true,
        };
        for lit in &self.proof.steps[self.conclusion].clause {
            let Op::Apply(switch) = cut.terms.op(solver.atom(lit.var())) else {
                return Err(GaveUp);
            };
            if cut.terms.function(switch).kind != FunctionKind::Internal {
                return Err(GaveUp);
            }
            *cut.slot(lit.var()) = Some(Label::Switch);
        }
        let mut partial = vec![TermId::TRUE; self.conclusion + 1];
        for &at in &self.needed {
            let Step { clause, derivation } = &self.proof.steps[at];
            cut.terms.meter().spend(1 + clause.len() as u64 / 4)?;
            partial[at] = match derivation {
                Derivation::Resolved(start, chain) => {
                    cut.resolve(*start, chain, self.proof, &partial)?
                }
                Derivation::Given(tag) => match &self.origins[tag.0 as usize] {
                    Origin::Clause(why) => cut.lemma(clause, why)?,
                    Origin::Lemma(lemma) => cut.lemma(clause, &lemma.why)?,
                    Origin::Assertion(id, _) => {
                        let node = self.refutation.nodes.get(*id as usize).ok_or(GaveUp)?;
                        cut.assertion(clause, inside.contains(node))?
                    }
                },
            };
        }
        self.is_inductive &= cut.is_inductive;
        let result = partial[self.conclusion];
        cut.interpolator.counters.mixed_literals += cut.splits.count;
        let is_open = cut.splits.count > 0 && cut.splits.is_open(cut.terms, result);
        if is_open { Err(GaveUp) } else { Ok(result) }
    }
}

impl Cut<'_, '_> {
    fn slot(&mut self, var: Var) -> &mut Option<Label> {
        if self.labels.len() <= var.index() {
            self.labels.resize(var.index() + 1, None);
        }
        &mut self.labels[var.index()]
    }

    #[inline]
    fn label(&mut self, var: Var) -> Attempt<Label> {
        if let Some(&Some(label)) = self.labels.get(var.index()) {
            return Ok(label);
        }
        let atom = self.solver.atom(var);
        let label = match self.sides.of(self.terms, atom) {
            // A theory's own variable stands for no formula.
            _ if atom == TermId::TRUE => return Err(GaveUp),
            SHARED => Label::Shared,
            INSIDE => Label::Inside,
            OUTSIDE => Label::Outside,
            MIXED => {
                self.is_inductive = false;
                Label::Mixed(self.splits.split(self.terms, self.sides, atom)?)
            }
            _ => return Err(GaveUp),
        };
        *self.slot(var) = Some(label);
        Ok(label)
    }

    fn formula(&mut self, lit: Lit) -> TermId {
        signed(self.terms, self.solver.atom(lit.var()), lit.is_positive())
    }

    fn assertion(&mut self, clause: &[Lit], is_inside: bool) -> Attempt<TermId> {
        let mut shared = Vec::new();
        for &lit in clause {
            match (self.label(lit.var())?, is_inside) {
                (Label::Shared, true) => shared.push(self.formula(lit)),
                (Label::Switch, _)
                | (Label::Inside, true)
                | (Label::Shared | Label::Outside, false) => {}
                _ => return Err(GaveUp),
            }
        }
        Ok(if is_inside { junction(self.terms, Op::Or, &shared) } else { TermId::TRUE })
    }

    /// A run of pivots on one side makes one connective.
    fn resolve(
        &mut self,
        start: StepId,
        chain: &[(Var, StepId)],
        proof: &Proof,
        partial: &[TermId],
    ) -> Attempt<TermId> {
        let (mut op, mut run) = (Op::And, vec![partial[start.0 as usize]]);
        for &(pivot, step) in chain {
            let other = partial[step.0 as usize];
            let next = match self.label(pivot)? {
                Label::Inside => Op::Or,
                Label::Shared | Label::Outside => Op::And,
                Label::Switch => return Err(GaveUp),
                Label::Mixed(mixed) => {
                    let so_far = junction(self.terms, op, &run);
                    // A partial interpolant assumes the negations of its clause's literals.
                    let denies = proof.steps[step.0 as usize].clause.contains(&pivot.positive());
                    let (if_true, if_false) =
                        if denies { (so_far, other) } else { (other, so_far) };
                    run = vec![self.splits.resolve(self.terms, mixed, if_true, if_false)?];
                    continue;
                }
            };
            if other == TermId::from(next == Op::And) {
                continue;
            }
            if next != op && run.len() > 1 {
                run[0] = junction(self.terms, op, &run);
                run.truncate(1);
            }
            op = next;
            run.push(other);
        }
        Ok(junction(self.terms, op, &run))
    }
}
