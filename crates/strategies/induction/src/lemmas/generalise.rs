//! Generalises a stuck subgoal: uses an equation up, drops literals and replaces subterms by variables, for
//! as long as tests find no counterexample.

use bough_term::{Op, Substitution, TermId, Terms};

use super::Candidate;
use crate::conjecture::size;
use crate::proof::Prover;

const MAX_LITERALS: usize = 10;
const MAX_SIZE: usize = 150;
const MAX_VARIANTS: usize = 7;
const MAX_SUBTERMS: usize = 24;

/// The goal, and what it becomes when one of its equations is used in one direction and dropped.
fn variants(terms: &mut Terms, literals: &[TermId]) -> Vec<Vec<TermId>> {
    let mut found = vec![literals.to_vec()];
    for (at, &equation) in literals.iter().enumerate() {
        let (Op::Eq, &[a, b]) = (terms.op(equation), terms.args(equation)) else { continue };
        for (old, new) in [(a, b), (b, a)] {
            let change = |terms: &mut Terms, term| {
                terms.replace(term, Substitution::from_iter([(old, new)]))
            };
            for target in (0..literals.len()).filter(|&other| other != at) {
                let (atom, positive) = terms.strip_not(literals[target]);
                if terms.is_value(old) || !terms.occurs(old, atom) {
                    continue;
                }
                let changed = match (terms.op(atom), terms.arg_list(atom), positive) {
                    (Op::Eq, sides, false) => [0, 1]
                        .map(|side| {
                            let moved = change(terms, sides[side]);
                            terms.neq(moved, sides[1 - side])
                        })
                        .to_vec(),
                    _ => vec![change(terms, literals[target])],
                };
                for literal in changed.into_iter().filter(|&other| other != literals[target]) {
                    let mut variant = literals.to_vec();
                    variant[target] = literal;
                    variant.remove(at);
                    found.push(variant);
                }
            }
        }
    }
    found.truncate(MAX_VARIANTS);
    found
}

/// The arguments in which two applications of one operator differ, if that is at one position.
pub(super) fn only_difference(terms: &Terms, a: TermId, b: TermId) -> Option<(TermId, TermId)> {
    if terms.op(a) != terms.op(b) || terms.args(a).len() != terms.args(b).len() {
        return None;
    }
    let pairs = terms.args(a).iter().copied().zip(terms.args(b).iter().copied());
    let mut pairs = pairs.filter(|(a, b)| a != b);
    let (a, b) = pairs.next()?;
    let are_alike = terms.sort(a) == terms.sort(b) && terms.op(a) != Op::Lambda;
    (are_alike && pairs.next().is_none()).then_some((a, b))
}

impl Prover {
    pub(super) fn generalisations(
        &mut self,
        terms: &mut Terms,
        literals: &[TermId],
    ) -> Vec<Candidate> {
        let all = terms.and(literals);
        if literals.len() > MAX_LITERALS || size(terms, all) > MAX_SIZE || terms.has_quantifier(all)
        {
            return Vec::new();
        }
        let mut found = Vec::new();
        for mut variant in variants(terms, literals) {
            if !self.seems_contradictory(terms, &variant) {
                continue;
            }
            // Which literals can go depends on which subterms have, so both orders are tried.
            if variant.len() > 2 {
                found.push(self.most_general(terms, variant.clone()));
            }
            self.drop_literals(terms, &mut variant);
            self.strip_context(terms, &mut variant);
            found.push(self.candidate(terms, &variant, &Substitution::default()));
            found.push(self.most_general(terms, variant));
        }
        found.retain(|candidate| terms.has_call(candidate.conjecture.formula));
        found
    }

    fn most_general(&mut self, terms: &mut Terms, mut literals: Vec<TermId>) -> Candidate {
        let mut origins = Substitution::default();
        self.abstract_subterms(terms, &mut literals, &mut origins);
        self.drop_literals(terms, &mut literals);
        self.candidate(terms, &literals, &origins)
    }

    fn seems_contradictory(&mut self, terms: &mut Terms, literals: &[TermId]) -> bool {
        let formula = self.candidate(terms, literals, &Substitution::default()).conjecture.formula;
        self.passes_tests(terms, formula)
    }

    fn candidate(
        &mut self,
        terms: &mut Terms,
        literals: &[TermId],
        origins: &Substitution,
    ) -> Candidate {
        let negated: Vec<TermId> = literals.iter().map(|&literal| terms.not(literal)).collect();
        let clause = terms.or(&negated);
        let (conjecture, constants) =
            self.alphabet.generalise(terms, clause, |_, part| self.locals.contains(&part));
        let instance =
            constants.iter().map(|constant| *origins.get(constant).unwrap_or(constant)).collect();
        Candidate { conjecture, instance: Some(instance) }
    }

    fn drop_literals(&mut self, terms: &mut Terms, literals: &mut Vec<TermId>) {
        literals.sort_by_cached_key(|&literal| size(terms, literal));
        for at in (0..literals.len()).rev() {
            let fewer = [&literals[..at], &literals[at + 1..]].concat();
            if !fewer.is_empty() && self.seems_contradictory(terms, &fewer) {
                *literals = fewer;
            }
        }
    }

    /// Goes from `f(a, c) != f(b, c)` to `a != b`.
    fn strip_context(&mut self, terms: &mut Terms, literals: &mut [TermId]) {
        for at in 0..literals.len() {
            while let (atom, false) = terms.strip_not(literals[at])
                && let (Op::Eq, &[a, b]) = (terms.op(atom), terms.args(atom))
                && let Some((a, b)) = only_difference(terms, a, b)
            {
                let outer = std::mem::replace(&mut literals[at], terms.neq(a, b));
                if !self.seems_contradictory(terms, literals) {
                    literals[at] = outer;
                    break;
                }
            }
        }
    }

    fn abstract_subterms(
        &mut self,
        terms: &mut Terms,
        literals: &mut Vec<TermId>,
        origins: &mut Substitution,
    ) {
        let mut parts = terms.subterms(literals, |part| !terms.op(part).is_binder());
        let is_atom =
            |part: TermId| literals.iter().any(|&literal| terms.strip_not(literal).0 == part);
        parts.retain(|&part| {
            matches!(terms.op(part), Op::Apply(_) | Op::Construct(_) | Op::Add)
                && !terms.is_free_constant(part)
                && !is_atom(part)
        });
        parts.sort_by_cached_key(|&part| std::cmp::Reverse(size(terms, part)));
        for part in parts.into_iter().take(MAX_SUBTERMS) {
            if literals.iter().any(|&literal| terms.occurs(part, literal)) {
                let constant = terms.fresh_constant("any", terms.sort(part));
                self.locals.insert(constant);
                let rename =
                    |&literal: &_| terms.replace(literal, [(part, constant)].into_iter().collect());
                let general: Vec<TermId> = literals.iter().map(rename).collect();
                if self.seems_contradictory(terms, &general) {
                    *literals = general;
                    origins.insert(constant, part);
                }
            }
        }
    }
}
