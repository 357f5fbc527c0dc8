//! Proves the facts of preprocessing and the equalities of rewriting, by following their log.

use bough_check::Literal;
use bough_check::axioms::basic::NUMBERING;
use bough_check::axioms::datatypes::PIGEONHOLE;
use bough_check::rules::{closes_by_congruence, equates_junctions};
use bough_num::Rational;
use bough_rewrite::{Rewrite, Source};
use bough_term::{FunctionKind, Op, SortId, TermId};
use bough_theory::Rule;
use rustc_hash::FxHashSet;

use super::runs::RunId;
use super::{Elaborator, Proved, Task};
use crate::steps::{Reason, StepId};

impl Elaborator<'_> {
    pub(super) fn simplify(&mut self, run: RunId, term: TermId) -> TermId {
        self.runs[run].solver().simplifier().simplify_fully(self.terms, term)
    }

    /// The axiom that refutes a `distinct` which repeats an argument, or has more than its sort has values.
    fn against_distinct(&mut self, distinct: TermId) -> Option<StepId> {
        let args = self.terms.arg_list(distinct);
        if args.iter().collect::<FxHashSet<_>>().len() == args.len() {
            return self.steps.axiom(self.terms, PIGEONHOLE, &args);
        }
        let domain = [self.terms.sort(args[0])];
        let position =
            self.terms.declare_function("position", &domain, SortId::INT, FunctionKind::Internal);
        let sample = self.terms.apply(position, &args[..1]);
        self.steps.choose(self.terms, NUMBERING, &[&[distinct], &args[..]].concat(), &[sample])
    }

    fn equation(&mut self, a: TermId, b: TermId) -> Literal {
        Literal { atom: self.terms.eq(a, b), is_positive: true }
    }

    /// The step that equates a term with what a run rewrote it to, unless that is the term itself.
    pub(super) fn rewrite(&mut self, run: RunId, from: TermId, to: TermId) -> Option<StepId> {
        if from == to {
            return None;
        }
        let clause = vec![self.equation(from, to)];
        let known = self.runs[run].rewrites.entry((from, to));
        Some(*known.or_insert_with(|| self.steps.defer(clause, Task::Rewrite(run, from, to))))
    }

    /// For a formula that was rewritten and a literal on its atom, two steps by which that literal implies the
    /// corresponding one of the result, or the reverse. There are none if nothing has changed.
    pub(super) fn implication(
        &mut self,
        run: RunId,
        (from, to): (TermId, TermId),
        old: Literal,
        is_reverse: bool,
    ) -> Vec<StepId> {
        let Some(rewrite) = self.rewrite(run, from, to) else { return Vec::new() };
        let new = Literal::of(self.terms, to).signed(old == Literal::of(self.terms, from));
        let clause =
            vec![!self.equation(from, to), old.signed(is_reverse), new.signed(!is_reverse)];
        vec![rewrite, self.steps.add(clause, Reason::Connective)]
    }

    /// The step for a formula that a run was told, or that its preprocessing made of one.
    pub(super) fn fact(&mut self, run: RunId, fact: TermId) -> StepId {
        if let Some(&given) = self.runs[run].given.get(&fact) {
            return given;
        }
        let clause = self.clause(&[fact]);
        let known = self.runs[run].facts.entry(fact);
        *known.or_insert_with(|| self.steps.defer(clause, Task::Fact(run, fact)))
    }

    pub(super) fn prove_fact(&mut self, run: RunId, fact: TermId, goal: &[Literal]) -> Proved {
        let log = self.runs[run].solver().simplifier().log();
        match log.and_then(|log| log.source(fact)).ok_or(Rule::CorePreprocess)? {
            Source::Rewritten(old) => {
                let mut premises = vec![self.fact(run, old)];
                premises.extend(self.implication(
                    run,
                    (old, fact),
                    Literal::of(self.terms, old),
                    false,
                ));
                Ok(self.steps.resolve(goal.to_vec(), premises))
            }
            Source::Implied(parent) => {
                let premise = self.fact(run, parent);
                let whole = Literal::of(self.terms, parent);
                if self.terms.op(whole.atom) == if whole.is_positive { Op::And } else { Op::Or } {
                    let gate = self.steps.add(vec![!whole, goal[0]], Reason::Connective);
                    return Ok(self.steps.resolve(goal.to_vec(), vec![premise, gate]));
                }
                self.plainly(goal, &[premise]).ok_or(Rule::CorePreprocess)
            }
        }
    }

    pub(super) fn prove_rewrite(
        &mut self,
        run: RunId,
        from: TermId,
        to: TermId,
        goal: &[Literal],
    ) -> Proved {
        let log = self.runs[run].solver().simplifier().log();
        let logged = log.and_then(|log| log.rewrite(from, to)).ok_or(Rule::CoreRewrite)?;
        let (premises, listed) = match logged.clone() {
            Rewrite::Through(middle) => {
                let halves = [self.rewrite(run, from, middle), self.rewrite(run, middle, to)];
                (halves.into_iter().flatten().collect(), Vec::new())
            }
            Rewrite::Applied(args) => {
                let applied = self.terms.with_args(from, &args);
                if applied == from {
                    return self.prove_one_rule(run, from, to).ok_or(Rule::CoreRewrite);
                }
                let pairs = self.terms.arg_list(from).into_iter().zip(args);
                let mut premises: Vec<_> =
                    pairs.filter_map(|(old, new)| self.rewrite(run, old, new)).collect();
                if applied != to {
                    premises.push(self.prove_one_rule(run, applied, to).ok_or(Rule::CoreRewrite)?);
                }
                (premises, vec![from, applied])
            }
            Rewrite::Branch(value) => return self.prove_branch(run, from, value, goal),
            Rewrite::Solved(fact) => {
                let premise = self.fact(run, fact);
                let mut premises = vec![premise];
                if fact != goal[0].atom {
                    premises.extend(self.solved_form(fact, goal[0].atom));
                }
                return self.plainly(goal, &premises).ok_or(Rule::CorePreprocess);
            }
            Rewrite::Asserted => {
                (vec![self.assertion(from).ok_or(Rule::CorePreprocess)?], vec![from])
            }
        };
        Ok(self.steps.add(goal.to_vec(), Reason::Congruence(premises, listed)))
    }

    fn prove_branch(&mut self, run: RunId, ite: TermId, value: TermId, goal: &[Literal]) -> Proved {
        use bough_check::axioms::basic::{ITE_FALSE, ITE_TRUE};
        let (condition, is_true) = (self.terms.arg(ite, 0), value == TermId::TRUE);
        let holds = Literal::of(self.terms, condition).signed(is_true);
        let mut premises = self.implication(run, (condition, value), holds, true);
        let axiom = if is_true { ITE_TRUE } else { ITE_FALSE };
        premises.extend(self.steps.axiom(self.terms, axiom, &[ite]));
        Ok(self.steps.resolve(goal.to_vec(), premises))
    }

    /// Proves an equality that one rewrite rule has made at the head of a term.
    fn prove_one_rule(&mut self, run: RunId, from: TermId, to: TermId) -> Option<StepId> {
        let goal = vec![self.equation(from, to)];
        let (op, listed) = (self.terms.op(from), vec![from, to]);
        let is_replaced = run == RunId::USER && self.is_replaced(from);
        if is_replaced && let Some(step) = self.without_fuel(from) {
            return Some(self.steps.add(goal, Reason::Same(step)));
        }
        // The checker has one term for both, once abbreviations are written out and arguments put in order.
        if is_replaced || op == Op::Distinct && self.terms.op(to) == op {
            return Some(self.steps.add(goal, Reason::Congruence(Vec::new(), Vec::new())));
        }
        if let Op::And | Op::Or = op {
            let kept = if self.terms.op(to) == op { self.terms.args(to) } else { &[] };
            let kept: rustc_hash::FxHashSet<_> = kept.iter().chain([&to]).collect();
            let is_opened = |part| self.terms.op(part) == op && !kept.contains(&part);
            // Nothing is flattened on the way to a value.
            let mut opened = if self.terms.is_value(to) {
                vec![]
            } else {
                self.terms.subterms(&[from], is_opened)
            };
            opened.insert(0, from);
            if self.terms.op(to) == op && !self.terms.args(from).contains(&to) {
                opened.push(to);
            }
            if equates_junctions(self.terms, &goal, &opened) {
                return Some(self.steps.add(goal, Reason::Junction(opened)));
            }
        }
        if matches!(op, Op::Eq | Op::Not | Op::Select(..) | Op::Test(_))
            && closes_by_congruence(self.terms, &goal, [].into_iter(), &listed)
        {
            return Some(self.steps.add(goal, Reason::Congruence(Vec::new(), listed)));
        }
        if self.terms.sort(from).is_numeric()
            && self.steps.constraints.of(self.terms, !goal[0]).is_some()
        {
            return Some(self.steps.add(goal, Reason::Farkas(vec![Rational::ONE])));
        }
        if self.terms.has_auxiliary(from)
            && let Some(step) = self.at_unnamed_index(run, &goal, &[])
        {
            return Some(step);
        }
        if op == Op::Distinct && to == TermId::FALSE {
            let clash = self.against_distinct(from);
            return self.plainly(&goal, clash.as_slice());
        }
        if self.is_about_bitvectors(from) {
            return self.prove_bitvector_rewrite(from, to, &goal);
        }
        if self.is_about_sequences(from) {
            return self.prove_sequence_rewrite(from, to, &goal);
        }
        if bough_term::Bridge::of(self.terms, from).is_some() {
            return self.prove_bridge_rewrite(from, &goal);
        }
        if let Some(step) = self.sublists_rewrite([from, to], &goal) {
            return Some(step);
        }
        let hint = self.collections_rewrite(from);
        self.plainly(&goal, hint.as_slice())
    }
}
