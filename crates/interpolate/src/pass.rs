//! Takes the cuts of a tree one after another, each with the earlier interpolants in place of their
//! subtrees. They fit together by construction, whatever method found each.

use bough_term::{TermId, Terms};

use crate::formula::pairwise;
use crate::projection::{Reach, project};
use crate::quantify::{Open, bind, copy, local_constants};
use crate::refutation::Reader;
use crate::sides::Sides;
use crate::{Attempt, Failure, GaveUp, Interpolator, Refutation, Tree};

/// How to go about each cut.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    /// Whether a refutation of its own is tried, besides projection.
    pub(crate) refutes: bool,
    pub(crate) reach: Reach,
    /// The budget of each method.
    pub(crate) ticks: u64,
}

#[derive(Default)]
pub(crate) struct Pass {
    /// The tree that was worked through, if it is the given sequence from last to first. The interpolants
    /// are then the negations of those wanted.
    pub(crate) reversed: Option<Tree>,
    pub(crate) open: Vec<Open>,
    pub(crate) closed: Vec<TermId>,
    /// The number of constants that each interpolant binds.
    bound: Vec<usize>,
    /// The method that worked last is tried first.
    refutes_first: bool,
}

impl Pass {
    pub(crate) fn copies(&self) -> usize {
        self.open.iter().filter(|open| open.is_copy).count()
    }

    pub(crate) fn quantified(&self) -> usize {
        self.bound.iter().filter(|&&count| count > 0).count()
    }

    /// It only grows as the pass goes on. Many variables in one interpolant are worse than one in each of
    /// many.
    fn cost(&self) -> (usize, usize) {
        (self.copies(), self.bound.iter().map(|count| count * count).sum())
    }
}

impl Interpolator<'_> {
    /// A sequence is also tried from its end, where projection gives universal quantifiers. The pass that
    /// has cost less so far goes on. Universal quantifiers win a tie, since a claim about all members is
    /// what a loop tends to keep.
    pub(crate) fn pass_either_way(
        &mut self,
        terms: &mut Terms,
        tree: &Tree,
        plan: Plan,
    ) -> Result<Pass, Failure> {
        let start = |reversed| Pass { reversed, refutes_first: plan.refutes, ..Pass::default() };
        let mut passes = vec![start(None)];
        passes.extend(tree.reversed().map(|reversed| start(Some(reversed))));
        loop {
            let is_backward = passes.len() > 1
                && passes[0].cost() > (0, 0)
                && passes[1].cost() <= passes[0].cost();
            let at = usize::from(is_backward);
            if passes[at].open.len() == tree.root() {
                return Ok(passes.swap_remove(at));
            }
            let reversed = passes[at].reversed.take();
            let outcome =
                self.advance(terms, reversed.as_ref().unwrap_or(tree), &mut passes[at], plan);
            passes[at].reversed = reversed;
            match outcome {
                Ok(()) => {}
                Err(Failure::Unsupported(_)) if passes.len() > 1 => {
                    passes.remove(at);
                }
                Err(failure) => return Err(failure),
            }
        }
    }

    /// Finds the next interpolant of a pass.
    fn advance(
        &mut self,
        terms: &mut Terms,
        tree: &Tree,
        pass: &mut Pass,
        plan: Plan,
    ) -> Result<(), Failure> {
        let node = pass.open.len();
        let mut inside = tree.formulas(node).to_vec();
        inside.extend(tree.children(node).map(|child| pass.open[child].matrix));
        let mut outside = tree.formulas_of(node + 1..=tree.root());
        outside
            .extend(tree.forest(0, *tree.subtree(node).start()).map(|done| pass.open[done].matrix));
        let mut sides = Sides::new(terms, &inside, &outside, self.definitions);
        let meter = terms.meter().clone();
        let mut methods = [pass.refutes_first, !pass.refutes_first]
            .into_iter()
            .filter(|&refutes| plan.refutes || !refutes);
        let found = methods.find_map(|refutes| {
            pass.refutes_first = refutes;
            let attempt = || match refutes {
                true => self.refute_and_read(terms, &inside, &outside, &mut sides),
                false => project(terms, self, &inside, &outside, plan.reach),
            };
            meter.with_budget(plan.ticks, attempt).ok()
        });
        meter.poll()?;
        let open = match found {
            Some(open) => {
                Open { matrix: self.tidy(terms, open.matrix).unwrap_or(open.matrix), ..open }
            }
            None if plan.reach == Reach::QuantifierFree => {
                return Err(Failure::Unsupported("a cut that needs a quantifier".into()));
            }
            None => copy(terms, &mut sides, &inside)?,
        };
        let closed = bind(terms, &mut sides, open.matrix);
        if !sides.is_shared(terms, closed) {
            return Err(Failure::fault("an interpolant has a symbol that is not shared".into()));
        }
        pass.bound.push(local_constants(terms, &mut sides, open.matrix).len());
        pass.closed.push(closed);
        pass.open.push(open);
        Ok(())
    }

    fn refute_and_read(
        &mut self,
        terms: &mut Terms,
        inside: &[TermId],
        outside: &[TermId],
        sides: &mut Sides,
    ) -> Attempt<Open> {
        let formulas = inside.iter().chain(outside).map(|&formula| pairwise(terms, formula));
        let formulas = formulas.collect::<Attempt<Vec<_>>>()?;
        let solver = self.refute(terms, &formulas).map_err(|_| GaveUp)?;
        let nodes = [vec![0; inside.len()], vec![1; outside.len()]].concat();
        let mut reader = Reader::new(Refutation { solver: &solver, nodes: &nodes })?;
        reader.interpolant(terms, self, 0..=0, sides).map(Open::from)
    }
}
