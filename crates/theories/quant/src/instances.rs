//! Chooses and adds instances.
//!
//! A term's generation is the length of the chain of instances that made it. Young instances go first,
//! so a pattern that feeds itself cannot starve the others.

use bough_term::{Op, TermId};
use bough_theory::{Context, Lemma, Rule, ScopedMap, ScopedSet, ScopedVec, scoped};

use crate::axiom::{Axiom, Derivation};
use crate::matching::{Binding, Bindings};
use crate::status::Status;

/// A round adds the best kind of match up to the larger limit, and others up to the smaller.
const ROUND_LIMITS: [usize; 2] = [150, 3000];

pub(crate) struct Match {
    pub(crate) axiom: usize,
    pub(crate) bindings: Bindings,
    pub(crate) generation: u32,
    pub(crate) status: Status,
}

impl Match {
    /// Lower is better. An instance that makes no terms cannot loop, whatever its generation.
    pub(crate) fn cost(&self) -> u32 {
        match self.status {
            Status::Conflicts => 0,
            Status::Propagates => 1,
            _ => self.generation.max(1),
        }
    }
}

/// What a quantifier claims of all values of some variables.
#[derive(Clone, Copy)]
pub(crate) struct Claim<'a> {
    pub(crate) quantifier: TermId,
    pub(crate) variables: &'a [TermId],
    pub(crate) body: TermId,
    pub(crate) derivation: &'a Derivation,
}

#[derive(Default)]
pub(crate) struct Instances {
    /// The matches that were used, by axiom.
    pub(crate) matched: ScopedVec<(usize, Bindings)>,
    /// Each quantifier with each formula that it gave.
    added: ScopedSet<(TermId, TermId)>,
    generations: ScopedMap<TermId, u32>,
    pub(crate) count: u64,
}

scoped!(Instances { follows: matched, added, generations; keeps: count });

impl Instances {
    pub(crate) fn generation(&self, term: TermId) -> u32 {
        self.generations.get(&term).copied().unwrap_or(0)
    }

    /// Uses the best matches, and goes on until one gives a new instance. Says whether any did.
    pub(crate) fn use_matches(
        &mut self,
        cx: &mut Context,
        axioms: &[Axiom],
        mut matches: Vec<Match>,
    ) -> bool {
        let (mut added, mut best) = (0, None);
        matches.sort_by_key(|found| (found.cost(), found.generation));
        for found in matches {
            let (cost, Match { axiom: at, bindings, generation, .. }) = (found.cost(), found);
            if added >= ROUND_LIMITS[usize::from(best == Some(cost))]
                || best == Some(0) && cost > 0
                || cx.terms.meter().poll().is_err()
            {
                break;
            }
            let value = |binding: &Binding| {
                let term = cx.egraph().term(binding.node);
                binding.offset.map_or(term, |offset| cx.terms.minus(term, offset))
            };
            let (axiom, values): (_, Vec<TermId>) =
                (&axioms[at], bindings.iter().map(value).collect());
            self.matched.push((at, bindings));
            let Axiom { quantifier, ref variables, body, ref derivation, .. } = *axiom;
            if self.add(cx, Claim { quantifier, variables, body, derivation }, &values, generation)
            {
                added += 1;
                best.get_or_insert(cost);
            }
        }
        added > 0
    }

    /// Adds an instance of what a quantifier claims of all values. Says whether it is new.
    pub(crate) fn add(
        &mut self,
        cx: &mut Context,
        Claim { quantifier, variables, body, derivation }: Claim,
        values: &[TermId],
        generation: u32,
    ) -> bool {
        let Some(lit) = cx.literal(quantifier) else { return false };
        if values.iter().any(|&value| cx.terms.has_auxiliary(value)) {
            return false;
        }
        let instance = cx.terms.instantiate(body, variables, values);
        let instance = cx.rewrite(instance);
        if instance == TermId::TRUE || !self.added.insert((quantifier, instance)) {
            return false;
        }
        self.date(cx, instance, generation.max(self.generation(quantifier)));
        let why = cx.because(Rule::QuantInstance, |_| {
            let chosen = variables.iter().copied().zip(values.iter().copied());
            derivation.premises(quantifier, chosen.collect())
        });
        let universal = lit.signed(matches!(cx.terms.op(quantifier), Op::Forall(_)));
        cx.lemma(Lemma::new(why, &[instance]).given(&[universal]).about(quantifier));
        self.count += 1;
        true
    }

    /// Gives the new terms of a formula their generation.
    pub(crate) fn date(&mut self, cx: &Context, formula: TermId, generation: u32) {
        for part in cx
            .terms
            .subterms(&[formula], |part| !cx.is_registered(part) && !cx.terms.is_value(part))
        {
            self.generations.get_or_insert_with(part, || generation);
        }
    }
}
