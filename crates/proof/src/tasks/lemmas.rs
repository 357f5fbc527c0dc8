//! Proves the clauses that a SAT core was given, from their rule and their evidence.

use bough_check::Literal;
use bough_check::axioms::arithmetic::PRODUCT_SIGN;
use bough_check::axioms::datatypes::PIGEONHOLE;
use bough_check::rules::closes_by_congruence;
use bough_num::Rational;
use bough_sat::{Lit, Tag};
use bough_term::{Op, Substitution, TermId};
use bough_theory::{Evidence, Justification, Origin, Premise, Rule};

use super::derive::{Derivation, Method};
use super::runs::RunId;
use super::{Elaborator, Proved, Task};
use crate::steps::{Reason, StepId};

impl Elaborator<'_> {
    fn origin(&mut self, run: RunId, tag: Tag) -> Origin {
        let (_, origins) = self.runs[run].solver().proof().expect("a run keeps a log");
        origins[tag.0 as usize].clone()
    }

    fn literal(&mut self, run: RunId, lit: Lit) -> Literal {
        Literal::of(self.terms, self.runs[run].solver().atom(lit.var())).signed(lit.is_positive())
    }

    pub(super) fn prove_given(&mut self, run: RunId, tag: Tag, goal: &[Literal]) -> Proved {
        let whole = match self.origin(run, tag) {
            Origin::Clause(why) => return self.prove_by_rule(run, &why, goal),
            Origin::Assertion(_, fact) => self.fact(run, fact),
            Origin::Lemma(lemma) if super::collections::is_about_counts(lemma.why.rule) => {
                return self.collections_lemma(&lemma.why, goal).ok_or(lemma.why.rule);
            }
            Origin::Lemma(lemma) => {
                let mut clause = self.clause(&lemma.conclusions);
                clause.extend(lemma.premises.iter().map(|&premise| !self.literal(run, premise)));
                clause.retain(|&literal| literal != !Literal::TRUE);
                let known = self.runs[run].lemmas.entry(tag.0);
                *known.or_insert_with(|| self.steps.defer(clause, Task::Lemma(run, tag)))
            }
        };
        self.clausify(whole, goal).ok_or(Rule::CoreGate)
    }

    /// Proves one of the clauses that a formula was broken into.
    fn clausify(&mut self, whole: StepId, goal: &[Literal]) -> Option<StepId> {
        // Most often the formula is a disjunction, and the clause has its operands.
        let mut missing = self.steps[whole].clause.iter().filter(|it| !goal.contains(it));
        if let (Some(&junction), None) = (missing.next(), missing.next())
            && self.terms.op(junction.atom) == if junction.is_positive { Op::Or } else { Op::And }
        {
            let mut gate = vec![!junction];
            let operands = self.clause(self.terms.args(junction.atom));
            gate.extend(operands.into_iter().map(|operand| operand.signed(junction.is_positive)));
            let stated: rustc_hash::FxHashSet<_> = goal.iter().collect();
            if gate[1..].iter().all(|operand| stated.contains(operand)) {
                let gate = self.steps.add(gate, Reason::Connective);
                return Some(self.steps.resolve(goal.to_vec(), vec![whole, gate]));
            }
        }
        self.plainly(goal, &[whole])
    }

    pub(super) fn prove_lemma(&mut self, run: RunId, tag: Tag, goal: &[Literal]) -> Proved {
        let origin = self.origin(run, tag);
        self.prove_by_rule(run, origin.why().ok_or(Rule::CorePreprocess)?, goal)
    }

    fn prove_by_rule(&mut self, run: RunId, why: &Justification, goal: &[Literal]) -> Proved {
        if let Some(step) = self
            .collections_lemma(why, goal)
            .or_else(|| self.sublists_lemma(why, goal))
            .or_else(|| self.spare_lemma(run, why, goal))
        {
            return Ok(step);
        }
        let rule = why.rule;
        let (mut premises, mut method) = (Vec::new(), Method::PlainOrRewritten);
        match &why.evidence {
            Evidence::Congruence(listed) => {
                return Ok(self
                    .steps
                    .add(goal.to_vec(), Reason::Congruence(Vec::new(), listed.clone())));
            }
            Evidence::Farkas(multipliers) => {
                if let Some(step) = self.farkas(run, multipliers) {
                    return Ok(step);
                }
            }
            Evidence::None if rule == Rule::BitvecGate => {
                return self.gate_clause(goal).ok_or(rule);
            }
            Evidence::Premises(given) if rule == Rule::BitvecGate => {
                let [Premise::Mention(term)] = given[..] else { return Err(rule) };
                return self.prove_tie(term, goal).ok_or(rule);
            }
            Evidence::Premises(given) if rule.name().starts_with("bridges.") => {
                return self.prove_bridge_lemma((run, rule), given, goal);
            }
            // These lemmas are not rewritten.
            Evidence::Premises(given)
                if rule == Rule::BitvecConversion || rule.name().starts_with("sequences.") =>
            {
                premises = self.premises(given, &Substitution::default());
            }
            Evidence::Premises(given) => {
                match given[..] {
                    [Premise::Unfolding(call)] => return self.prove_unfolding(run, call, goal),
                    [Premise::Breaker(breaker)] => return self.prove_breaker(breaker, goal),
                    _ => {}
                }
                (premises, method) =
                    (self.premises(given, &Substitution::default()), Method::Rewritten);
            }
            Evidence::None => {}
        }
        match rule {
            _ if rule.is_trusted() => return self.briefly(goal, &premises).ok_or(rule),
            Rule::CoreGate => {
                if let Some(step) = self.gate(goal) {
                    return Ok(step);
                }
            }
            Rule::ArithOrder if goal.len() == 2 => {
                if let Some(step) = self.weaker_bound(goal) {
                    return Ok(step);
                }
            }
            Rule::DatatypesColour
                if closes_by_congruence(self.terms, goal, [].into_iter(), &[]) =>
            {
                return Ok(self
                    .steps
                    .add(goal.to_vec(), Reason::Congruence(Vec::new(), Vec::new())));
            }
            Rule::DatatypesPigeonhole => {
                let mut compared: Vec<TermId> =
                    goal.iter().flat_map(|it| self.terms.args(it.atom)).copied().collect();
                compared.sort_unstable();
                compared.dedup();
                premises.extend(self.steps.axiom(self.terms, PIGEONHOLE, &compared));
            }
            Rule::CoreUniverse => premises.extend(self.universe(goal)),
            Rule::RecfunCount => {
                let listed = super::collections::listed(why).first();
                premises.extend(listed.and_then(|it| self.listing(run, it)).unwrap_or_default());
            }
            Rule::ArithTangent => premises.extend(self.sign_rule(goal)),
            _ => {}
        }
        self.derive(goal, &Derivation { run, premises, method, rule })
    }

    /// A clause of the definition of a connective. That connective is its newest atom, since the rest are its parts.
    fn gate(&mut self, goal: &[Literal]) -> Option<StepId> {
        let mut clause = goal.to_vec();
        let newest = (0..clause.len()).max_by_key(|&at| clause[at].atom)?;
        clause.swap(0, newest);
        let is_connective =
            matches!(self.terms.op(clause[0].atom), Op::And | Op::Or | Op::Ite | Op::Eq);
        is_connective.then(|| self.steps.add(clause, Reason::Connective))
    }

    /// The step for the simplex's own multipliers, if they add up as the checker reads the literals.
    fn farkas(&mut self, run: RunId, multipliers: &[(Lit, Rational)]) -> Option<StepId> {
        let (mut clause, mut weights) = (Vec::new(), Vec::new());
        for (lit, weight) in multipliers {
            let literal = self.literal(run, *lit);
            // A literal without a formula ties a long sum to its summands, which the checker reads out anyway.
            if literal != Literal::TRUE {
                clause.push(!literal);
                weights.push(weight.clone());
            }
        }
        self.checked_farkas(clause, weights)
    }

    fn checked_farkas(&mut self, clause: Vec<Literal>, weights: Vec<Rational>) -> Option<StepId> {
        let weighted = clause.iter().zip(&weights).filter(|pair| !pair.1.is_zero());
        let equalities = weighted.map(|pair| pair.0.atom).filter(|&it| self.terms.op(it) == Op::Eq);
        let lefts: Vec<TermId> = equalities.map(|atom| self.terms.arg(atom, 0)).collect();
        let adds_up = self.steps.constraints.add_up_to_false(self.terms, &clause, &weights, &lefts);
        adds_up.then(|| self.steps.add(clause, Reason::Farkas(weights)))
    }

    /// A clause of two comparisons of one form, whose weights are those that cancel its first unknown.
    pub(super) fn weaker_bound(&mut self, goal: &[Literal]) -> Option<StepId> {
        let mut leading = |literal: Literal| {
            let constraint = self.steps.constraints.of(self.terms, !literal)?;
            constraint.form.coefficients.values().next().cloned()
        };
        let (a, b) = (leading(goal[0])?, leading(goal[1])?);
        let is_first_signed = self.terms.op(goal[0].atom) == Op::Eq;
        let sign = if is_first_signed { a.is_negative() } else { b.is_positive() };
        let weights = if sign { vec![b, -a] } else { vec![-b, a] };
        self.checked_farkas(goal.to_vec(), weights)
    }

    /// For a clause that equates a term with each element of its sort, the instances at that term of the
    /// assertions about all values of the sort. One of those says what the elements are.
    fn universe(&mut self, goal: &[Literal]) -> Vec<StepId> {
        let mut sides = self.terms.args(goal[0].atom).iter().copied();
        let Some(term) = sides.find(|&side| !self.terms.is_value(side)) else { return Vec::new() };
        let mut steps = Vec::new();
        for &assertion in &self.problem.assertions {
            if self.terms.op(assertion) == Op::Forall(1) {
                steps.extend(
                    self.assertion(assertion)
                        .and_then(|it| self.instance((it, assertion), &[term])),
                );
            }
        }
        steps
    }

    /// The sign of the product of the two differences that a tangent lemma supposes not to be negative.
    fn sign_rule(&mut self, goal: &[Literal]) -> Vec<StepId> {
        let mut differences = Vec::new();
        for literal in
            goal.iter().filter(|it| self.terms.op(it.atom) == Op::Le).copied().collect::<Vec<_>>()
        {
            let sides = self.terms.arg_list(literal.atom);
            let (low, high) =
                if literal.is_positive { (sides[1], sides[0]) } else { (sides[0], sides[1]) };
            differences.push(self.terms.minus(high, low));
        }
        let mut steps = Vec::new();
        for (at, &a) in differences.iter().take(2).enumerate() {
            for &b in &differences[..=at] {
                steps.extend(self.steps.axiom(self.terms, PRODUCT_SIGN, &[a, b]));
            }
        }
        steps
    }
}
