//! The partial interpolant of a valid clause: an interpolant for the negations of its literals.

use bough_sat::Lit;
use bough_term::{Op, TermId};
use bough_theory::{Evidence, Justification};

use super::mixed::Mixed;
use super::{Cut, Label, congruence};
use crate::formula::junction;
use crate::projection::{Reach, project};
use crate::{Attempt, GaveUp};

/// The ticks that projection may spend on one lemma.
const PROJECTION_TICKS: u64 = 3_000_000;

/// The rules, by how their names begin, whose clauses hold in every model of the theories and the
/// definitions. Any other may rest on the assertions, as an induction does.
const VALID_RULES: &str = "arith. arrays. collections. combine.well-founded core.gate core.ite core.proxy \
    core.true euf. datatypes.acyclic datatypes.cover datatypes.expand datatypes.split recfun.count \
    recfun.postcondition recfun.range recfun.unfold quant.instance";

impl Cut<'_, '_> {
    pub(super) fn lemma(&mut self, clause: &[Lit], why: &Justification) -> Attempt<TermId> {
        if self.valid_rules.insert(why.rule)
            && !VALID_RULES.split(' ').any(|start| why.rule.starts_with(start))
        {
            return Err(GaveUp);
        }
        if let ("core.true" | "arith.sum", [truth]) = (why.rule, clause) {
            *self.slot(truth.var()) = Some(Label::Shared);
        }
        let (mut inside, mut shared, mut outside, mut mixed) = (false, false, false, false);
        for lit in clause {
            *match self.label(lit.var())? {
                Label::Inside => &mut inside,
                Label::Shared => &mut shared,
                Label::Outside => &mut outside,
                Label::Mixed(_) => &mut mixed,
                Label::Switch => return Err(GaveUp),
            } = true;
        }
        if !mixed && (!inside || !shared && !outside) {
            return Ok((!inside).into());
        }
        if let Evidence::Farkas(multipliers) = &why.evidence
            && let Some(sum) = self.farkas(multipliers)?
        {
            return Ok(sum);
        }
        if !mixed && !outside {
            // With a certificate that fails here, another cut may have used it.
            self.is_inductive &= !matches!(why.evidence, Evidence::Farkas(_));
            let mut literals = Vec::new();
            for &lit in clause {
                if let Label::Shared = self.label(lit.var())? {
                    literals.push(self.formula(lit));
                }
            }
            return Ok(junction(self.terms, Op::Or, &literals));
        }
        self.is_inductive = false;
        if why.rule.starts_with("arith.")
            && let Some(interpolant) = self.refute_by_branching(clause)?
        {
            return Ok(interpolant);
        }
        let [inside, outside] = self.denials(clause)?;
        if let Some(interpolant) =
            congruence::interpolate(self.terms, self.sides, &inside, &outside)?
        {
            return Ok(interpolant);
        }
        self.interpolator.counters.projected_lemmas += 1;
        let meter = self.terms.meter().clone();
        let open = meter.with_budget(PROJECTION_TICKS, || {
            project(self.terms, self.interpolator, &inside, &outside, Reach::QuantifierFree)
        })?;
        Ok(open.matrix)
    }

    /// The negations of the literals, for the inside and the outside.
    fn denials(&mut self, clause: &[Lit]) -> Attempt<[Vec<TermId>; 2]> {
        let (mut inside, mut outside) = (Vec::new(), Vec::new());
        for &lit in clause {
            match self.label(lit.var())? {
                Label::Inside => inside.push(self.formula(!lit)),
                Label::Mixed(Mixed::Equality(equality)) => {
                    let [inner, outer] = equality.halves(self.terms, !lit.is_positive());
                    inside.push(inner);
                    outside.push(outer);
                }
                Label::Mixed(Mixed::Bound(_)) => return Err(GaveUp),
                _ => outside.push(self.formula(!lit)),
            }
        }
        Ok([inside, outside])
    }
}
