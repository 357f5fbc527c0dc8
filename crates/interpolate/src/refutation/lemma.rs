//! The partial interpolant of a valid clause: an interpolant for the negations of its literals.

use bough_sat::Lit;
use bough_term::{Op, TermId};
use bough_theory::{Evidence, Justification, Rule};

use super::mixed::Mixed;
use super::{Cut, Label, congruence};
use crate::formula::junction;
use crate::projection::{Reach, project};
use crate::{Attempt, GaveUp};

/// The ticks that projection may spend on one lemma.
const PROJECTION_TICKS: u64 = 3_000_000;

fn is_arithmetic(rule: Rule) -> bool {
    use Rule::*;
    matches!(
        rule,
        ArithConstant
            | ArithCut
            | ArithCycle
            | ArithDistribute
            | ArithDivisibility
            | ArithDivision
            | ArithFarkas
            | ArithFloor
            | ArithIteRange
            | ArithLattice
            | ArithOrder
            | ArithSum
            | ArithTangent
            | ArithTrichotomy
    )
}

/// Whether a rule's clauses hold in every model of the theories and the definitions. Those of any other rule may
/// rest on the assertions, as an induction does.
fn is_valid(rule: Rule) -> bool {
    use Rule::*;
    is_arithmetic(rule)
        || matches!(
            rule,
            ArraysExtensionality
                | ArraysPointwise
                | ArraysReadOverWrite
                | ArraysSpareIndex
                | ArraysWeakEquivalence
                | ArraysWrite
                | CollectionsCardinality
                | CollectionsChoose
                | CollectionsCount
                | CollectionsExtensionality
                | CollectionsFamilies
                | CollectionsInclusion
                | CollectionsPointwise
                | CollectionsRegionFact
                | CollectionsRemainder
                | CollectionsSplit
                | CombineWellFounded
                | CoreGate
                | CoreIte
                | CoreProxy
                | CoreTrue
                | EufCongruence
                | DatatypesAcyclic
                | DatatypesCover
                | DatatypesExpand
                | DatatypesSplit
                | RecfunCount
                | RecfunPostcondition
                | RecfunAssumedPostcondition
                | RecfunRange
                | RecfunUnfold
                | QuantInstance
        )
}

impl Cut<'_, '_> {
    pub(super) fn lemma(&mut self, clause: &[Lit], why: &Justification) -> Attempt<TermId> {
        if !is_valid(why.rule) {
            return Err(GaveUp);
        }
        if let (Rule::CoreTrue | Rule::ArithSum, [truth]) = (why.rule, clause) {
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
        if is_arithmetic(why.rule)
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
