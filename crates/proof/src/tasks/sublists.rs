//! Proves the lemmas and the rewrites of lists with suffixes, by giving the plain prover what it would not find.

use bough_check::Literal;
use bough_check::axioms::collections::COUNTING;
use bough_check::axioms::sublists::{
    AS_HEADS, HEADS_SIZE, SUFFIX_ENDS, SUFFIX_NEXT, SUFFIX_TOTAL, SUFFIX_TRANSITIVE, SUFFIXES_SIZE,
};
use bough_lang_collections::{CollectionTerms, Operator as Set};
use bough_lang_sublists::{ListTerms, Operator};
use bough_term::TermId;
use bough_theory::{Justification, Premise, Rule};

use super::Elaborator;
use super::collections::listed;
use crate::steps::StepId;

impl Elaborator<'_> {
    /// A step for a lemma, if it is one of this theory's that needs more than the plain prover.
    pub(super) fn sublists_lemma(
        &mut self,
        why: &Justification,
        goal: &[Literal],
    ) -> Option<StepId> {
        let premises = match why.rule {
            Rule::SublistsTotal => {
                let [[a, whole], [b, _], ..] = self.supposed_suffixes(goal)[..] else {
                    return None;
                };
                vec![self.steps.axiom(self.terms, SUFFIX_TOTAL, &[a, b, whole])?]
            }
            Rule::SublistsTransitive => self.chain_of_suffixes(goal),
            Rule::SublistsFork => {
                let (goal, mut premises) = (self.with_meanings(listed(why), goal), Vec::new());
                for premise in listed(why) {
                    if let Premise::Witnesses(atom, element) = premise {
                        let ends = self.terms.arg_list(*atom);
                        premises.push(self.steps.choose(
                            self.terms,
                            SUFFIX_NEXT,
                            &ends,
                            element,
                        )?);
                    }
                }
                return self.by_counting(&goal, &premises);
            }
            Rule::SublistsSuffixes | Rule::SublistsHeads | Rule::SublistsSegment => {
                let premises = self.sizes_of_list_sets(goal)?;
                return self.by_counting(goal, &premises);
            }
            Rule::SublistsHead | Rule::SublistsImage => return self.by_counting(goal, &[]),
            _ => return None,
        };
        self.plainly(goal, &premises)
    }

    /// A step for a rewrite, if it is one of this theory's that needs more than the plain prover.
    pub(super) fn sublists_rewrite(
        &mut self,
        [from, to]: [TermId; 2],
        goal: &[Literal],
    ) -> Option<StepId> {
        match self.terms.list_op(from)? {
            // The order must be asked of the result.
            Operator::Gcs => {
                let ends = self.steps.axiom(self.terms, SUFFIX_ENDS, &[to])?;
                self.plainly(goal, &[ends])
            }
            // The result is a union of all the heads, so a shallow attempt is in vain.
            Operator::Content => self.by_counting(goal, &[]),
            _ => None,
        }
    }

    /// The sides of the suffix atoms that a clause denies.
    fn supposed_suffixes(&self, goal: &[Literal]) -> Vec<[TermId; 2]> {
        let is_supposed = |it: &&Literal| {
            !it.is_positive && self.terms.list_op(it.atom) == Some(Operator::Suffix)
        };
        let atoms = goal.iter().filter(is_supposed);
        atoms.map(|it| [0, 1].map(|side| self.terms.arg(it.atom, side))).collect()
    }

    /// Transitivity along a path whose edges come from the longest list down.
    fn chain_of_suffixes(&mut self, goal: &[Literal]) -> Vec<StepId> {
        let edges = self.supposed_suffixes(goal);
        let link = |&[part, middle]: &[TermId; 2]| {
            self.steps.axiom(self.terms, SUFFIX_TRANSITIVE, &[part, middle, edges[0][1]])
        };
        edges.iter().skip(1).filter_map(link).collect()
    }

    /// What bounds the cardinality of the set of suffixes or of heads that a lemma is about.
    fn sizes_of_list_sets(&mut self, goal: &[Literal]) -> Option<Vec<StepId>> {
        let last = goal.iter().map(|it| it.atom).collect::<Vec<_>>();
        let is_card = |&it: &TermId| self.terms.collection_op(it) == Some(Set::Card);
        let parts = self.terms.subterms(&last, |it| !is_card(&it)).into_iter();
        let near = parts.flat_map(|part| self.terms.args(part).iter().copied());
        let sets = near.filter(is_card).map(|card| self.terms.arg(card, 0));
        let mut sets: Vec<TermId> = sets.filter(|&it| self.terms.list_op(it).is_some()).collect();
        sets.sort_unstable();
        sets.dedup();
        let mut premises = Vec::new();
        for set in sets {
            if self.terms.list_op(set) == Some(Operator::Suffixes) {
                let list = self.terms.arg(set, 0);
                premises.extend(self.steps.axiom(self.terms, SUFFIXES_SIZE, &[list]));
                continue;
            }
            let mut heads = set;
            if let Some(definition) = self.steps.axiom(self.terms, AS_HEADS, &[set]) {
                let sides = self.terms.args(self.steps[definition].clause[0].atom);
                heads = *sides.iter().find(|&&side| side != set)?;
                premises.push(definition);
            }
            let bound = self.steps.axiom(self.terms, HEADS_SIZE, &[heads])?;
            premises.push(bound);
            if let [edge] = self.supposed_suffixes(goal)[..] {
                let proper = self.terms.arg(self.terms.arg(self.steps[bound].clause[0].atom, 1), 0);
                premises.extend(self.size_of_segment(edge, proper)?);
            }
        }
        Some(premises)
    }

    /// What shows that a set of the lists between the ends of an edge is as large as their lengths differ.
    fn size_of_segment(&mut self, edge: [TermId; 2], segment: TermId) -> Option<Vec<StepId>> {
        let [fewer, more] = edge.map(|list| self.terms.list(Operator::Suffixes, &[list]));
        let (plus, minus, lists) =
            (self.terms.int(1), self.terms.int(-1), self.terms.sort(edge[0]));
        let mut steps = Vec::new();
        for list in edge {
            steps.push(self.steps.axiom(self.terms, SUFFIXES_SIZE, &[list])?);
        }
        for pairs in [&[plus, segment, plus, fewer, minus, more][..], &[plus, more, minus, fewer]] {
            steps.push(self.steps.witness(self.terms, COUNTING, pairs, lists)?.0);
        }
        Some(steps)
    }
}
