//! Proves the lemmas of arrays about an index that no store writes to.
//!
//! One step chooses such an index to differ from all the others that the proof needs it to. Those are known only at
//! the end, so until then each disequality has a step without a reason.

use bough_check::Literal;
use bough_check::axioms::arrays::READ;
use bough_check::axioms::values::SPARE;
use bough_lang_arrays::{ArrayTerms, Operator};
use bough_term::{Op, TermId};
use bough_theory::{Justification, Premise, Rule};
use rustc_hash::FxHashSet;

use super::Elaborator;
use super::collections::listed;
use super::derive::{Derivation, Method};
use super::runs::RunId;
use crate::steps::{Reason, StepId, Turn};

/// That a spare index differs from another.
pub(super) struct Miss {
    spare: TermId,
    index: TermId,
    step: StepId,
}

impl Elaborator<'_> {
    /// A step for a lemma, if it is about a spare index or one that it does not read at.
    pub(super) fn spare_lemma(
        &mut self,
        run: RunId,
        why: &Justification,
        goal: &[Literal],
    ) -> Option<StepId> {
        match (why.rule, listed(why)) {
            (Rule::ArraysSpareIndex, [Premise::Witnesses(index, spare)]) => {
                let premise = self.miss(spare[0], *index);
                self.plainly(goal, &[premise])
            }
            (Rule::ArraysWeakEquivalence, [Premise::Witnesses(read, _)])
                if self.terms.array_op(*read) == Some(Operator::Select) =>
            {
                let args = self.terms.arg_list(*read);
                let premise = self.steps.axiom(self.terms, READ, &args)?;
                self.plainly(goal, &[premise])
            }
            (Rule::ArraysWeakEquivalence, [Premise::Witnesses(read, _)]) => {
                self.at_unnamed_index(run, goal, &[*read])
            }
            (
                Rule::ArraysPointwise | Rule::ArraysReadOverWrite | Rule::ArraysWeakEquivalence,
                _,
            ) => self.at_unnamed_index(run, goal, &[]),
            _ => None,
        }
    }

    /// Proves a clause that reads arrays at the unnamed index, which the proof has a constant for. `reads` are
    /// such reads that the clause may not show.
    pub(super) fn at_unnamed_index(
        &mut self,
        run: RunId,
        goal: &[Literal],
        reads: &[TermId],
    ) -> Option<StepId> {
        let atoms: Vec<TermId> =
            goal.iter().map(|literal| literal.atom).chain(reads.iter().copied()).collect();
        let mut is_unnamed = false;
        for part in self.terms.subterms(&atoms, |it| self.terms.has_auxiliary(it)) {
            if self.terms.array_op(part) == Some(Operator::Unnamed) {
                self.steps.name_index(self.terms, self.terms.arg(part, 0));
                is_unnamed = true;
            }
        }
        if !is_unnamed {
            return None;
        }
        let mut premises = Vec::new();
        for part in self.terms.subterms(&atoms, |it| !self.terms.op(it).is_binder()) {
            if self.terms.array_op(part) == Some(Operator::Store)
                && let index = self.terms.arg(part, 1)
                && let Some(&spare) = self.steps.unnamed.get(&self.terms.sort(index))
                && !self.terms.has_auxiliary(index)
            {
                let index = self.steps.write_out(self.terms, index);
                premises.push(self.miss(spare, index));
            } else if self.terms.array_op(part) == Some(Operator::Constant)
                && let Some(&spare) =
                    self.steps.unnamed.get(&self.terms.sort_params(self.terms.sort(part))[0])
            {
                let array = self.steps.write_out(self.terms, part);
                premises.extend(self.steps.axiom(self.terms, READ, &[array, spare]));
            }
        }
        let spell =
            |it: &Literal| Literal { atom: self.steps.write_out(self.terms, it.atom), ..*it };
        let goal: Vec<Literal> = goal.iter().map(spell).collect();
        let (method, rule) = (Method::PlainOrRewritten, Rule::ArraysSpareIndex);
        self.derive(&goal, &Derivation { run, premises, method, rule }).ok()
    }

    fn miss(&mut self, spare: TermId, index: TermId) -> StepId {
        let clause = vec![Literal { atom: self.terms.eq(spare, index), is_positive: false }];
        let step = self.steps.add(clause, Reason::Trusted(Rule::ArraysSpareIndex));
        self.misses.push(Miss { spare, index, step });
        step
    }

    /// Gives their reasons to the disequalities that are used.
    pub(super) fn choose_spare_indices(&mut self, is_used: &[bool]) {
        let mut misses = std::mem::take(&mut self.misses);
        misses.retain(|miss| is_used.get(miss.step.0 as usize) == Some(&true));
        if misses.is_empty() {
            return;
        }
        self.steps.settle_abbreviations();
        misses.sort_by_key(|miss| (miss.spare, miss.index));
        let unnamed: FxHashSet<TermId> = self.steps.unnamed.values().copied().collect();
        let (of_unnamed, others): (Vec<&[Miss]>, Vec<_>) = misses
            .chunk_by(|a, b| a.spare == b.spare)
            .partition(|it| unnamed.contains(&it[0].spare));
        for group in others {
            self.choose_spare(group.iter().collect());
        }
        let mut dependence = Dependence {
            symbols: unnamed.iter().map(|&it| self.terms.op(it)).collect(),
            free: FxHashSet::default(),
        };
        self.delay_dependent_choices(&mut dependence);
        for group in of_unnamed {
            let (dependent, free): (Vec<&Miss>, _) =
                group.iter().partition(|miss| self.depends(&mut dependence, miss.index));
            self.give_up_on(&dependent);
            if let Some(choice) = self.choose_spare(free) {
                self.steps.turns.insert(choice, Turn::Unnamed);
            }
        }
    }

    /// The step that chooses the one spare index of these disequalities.
    fn choose_spare(&mut self, misses: Vec<&Miss>) -> Option<StepId> {
        let mut indices: Vec<TermId> = misses.iter().map(|miss| miss.index).collect();
        indices.dedup();
        let Some(choice) = self.steps.choose(self.terms, SPARE, &indices, &[misses.first()?.spare])
        else {
            self.give_up_on(&misses);
            return None;
        };
        let whole = self.steps[choice].clause[0];
        for miss in misses {
            let mut premises = vec![choice];
            if indices.len() > 1 {
                let gate = vec![!whole, self.steps[miss.step].clause[0]];
                premises.push(self.steps.add(gate, Reason::Connective));
            }
            self.steps[miss.step].reason = Reason::Resolution(premises);
        }
        Some(choice)
    }

    fn give_up_on(&mut self, misses: &[&Miss]) {
        for miss in misses {
            let clause = self.steps[miss.step].clause.clone();
            self.steps[miss.step].reason = self.trust(Rule::ArraysSpareIndex, &clause);
        }
    }

    /// Has each choice that depends on an unnamed index come after the choice of that index.
    fn delay_dependent_choices(&mut self, dependence: &mut Dependence) {
        let mut choices = Vec::new();
        for step in (0..self.steps.len() as u32).map(StepId) {
            if let Reason::Axiom(_, args, fresh) = &self.steps[step].reason
                && !fresh.is_empty()
            {
                let symbols: Vec<Op> = fresh.iter().map(|&it| self.terms.op(it)).collect();
                choices.push((symbols.iter().copied().max(), step, args.clone(), symbols));
            }
        }
        choices.sort();
        for (_, step, args, symbols) in choices {
            if args.into_iter().any(|arg| self.depends(dependence, arg)) {
                dependence.symbols.extend(symbols);
                self.steps.turns.insert(step, Turn::Dependent);
            }
        }
    }

    fn depends(&mut self, dependence: &mut Dependence, term: TermId) -> bool {
        let written = self.steps.write_out(self.terms, term);
        let parts = self.terms.subterms(&[written], |part| !dependence.free.contains(&part));
        let depends = parts.iter().any(|&part| dependence.symbols.contains(&self.terms.op(part)));
        if !depends {
            dependence.free.extend(parts);
        }
        depends
    }
}

/// The symbols whose values depend on an unnamed index, and terms that are known to have none of them.
struct Dependence {
    symbols: FxHashSet<Op>,
    free: FxHashSet<TermId>,
}
