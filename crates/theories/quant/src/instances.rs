//! Chooses and adds instances.
//!
//! A term's generation is the length of the chain of instances that made it. Young instances go first,
//! so a pattern that feeds itself cannot starve the others.

use bough_term::{Op, TermId};
use bough_theory::{Context, Evidence, Justification, Lemma, Node};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::axiom::Axiom;
use crate::matching::{Binding, Index, Matcher};
use crate::patterns::depth_of;

/// The steps that one pattern may take in one round.
const PATTERN_FUEL: u64 = 20_000;
/// A round adds the youngest generation up to the larger limit, and older ones up to the smaller.
const ROUND_LIMITS: [usize; 2] = [150, 3000];

type Bindings = SmallVec<[Binding; 4]>;

pub(crate) struct Match {
    axiom: usize,
    bindings: Bindings,
    pub(crate) generation: u32,
    /// The pattern and the application where it was found.
    place: Option<(TermId, Node)>,
}

#[derive(Default)]
pub(crate) struct Instances {
    /// The matches that were used, by axiom.
    matched: Vec<(usize, Bindings)>,
    /// Each quantifier with each formula that it gave.
    added: FxHashSet<(TermId, TermId)>,
    added_in_order: Vec<(TermId, TermId)>,
    generations: FxHashMap<TermId, u32>,
    dated: Vec<TermId>,
    /// For each axiom, pattern and application, the digest under which all its matches were used.
    exhausted: FxHashMap<(usize, TermId, Node), u64>,
    scopes: Vec<[usize; 3]>,
    pub(crate) count: u64,
}

impl Instances {
    pub(crate) fn generation(&self, term: TermId) -> u32 {
        self.generations.get(&term).copied().unwrap_or(0)
    }

    /// The new matches of the active axioms, youngest first.
    pub(crate) fn find(
        &mut self,
        cx: &Context,
        axioms: &[Axiom],
        is_active: impl Fn(&Axiom) -> bool,
    ) -> Vec<Match> {
        let (index, egraph) = (Index::new(cx), cx.egraph());
        let roots = |bindings: &Bindings| {
            bindings
                .iter()
                .map(|binding| Binding { node: egraph.root(binding.node), ..*binding })
                .collect::<Bindings>()
        };
        let mut seen: FxHashSet<(usize, Bindings)> =
            self.matched.iter().map(|(axiom, bindings)| (*axiom, roots(bindings))).collect();
        let _ = cx.terms.meter().spend(2 * seen.len() as u64);
        let mut matches = Vec::new();
        for (at, axiom) in axioms.iter().enumerate().filter(|entry| is_active(entry.1)) {
            for pattern in axiom
                .patterns
                .iter()
                .filter(|pattern| !index.with_head(cx.terms, pattern[0]).is_empty())
            {
                let (mut matcher, depth) =
                    (Matcher::new(cx, &index, PATTERN_FUEL), depth_of(cx.terms, pattern[0]));
                for &start in index.with_head(cx.terms, pattern[0]) {
                    let digest =
                        index.digest(egraph, start, depth as usize).filter(|_| pattern.len() == 1);
                    if digest.is_some()
                        && self.exhausted.get(&(at, pattern[0], start)) == digest.as_ref()
                    {
                        continue;
                    }
                    matcher.run(pattern, start, &mut |found, used| {
                        let bindings: Bindings = axiom
                            .variables
                            .iter()
                            .filter_map(|variable| {
                                Some(found.iter().find(|entry| entry.0 == *variable)?.1)
                            })
                            .collect();
                        if seen.insert((at, roots(&bindings))) {
                            let nodes = used
                                .iter()
                                .copied()
                                .chain(bindings.iter().map(|binding| binding.node));
                            let generation = 1 + nodes
                                .map(|node| self.generation(egraph.term(node)))
                                .max()
                                .unwrap_or(0);
                            matches.push(Match {
                                axiom: at,
                                bindings,
                                generation,
                                place: Some((pattern[0], start)),
                            });
                        }
                    });
                    self.exhausted.extend(
                        digest
                            .filter(|_| matcher.fuel > 0)
                            .map(|digest| ((at, pattern[0], start), digest)),
                    );
                }
                if cx.terms.meter().spend(2 * (PATTERN_FUEL - matcher.fuel)).is_err() {
                    break;
                }
            }
            if axiom.variables.is_empty() && seen.insert((at, Bindings::new())) {
                matches.push(Match {
                    axiom: at,
                    bindings: Bindings::new(),
                    generation: 0,
                    place: None,
                });
            }
        }
        // Until a match is used, its place must be looked at again.
        for (axiom, (pattern, start)) in
            matches.iter().filter_map(|found| Some((found.axiom, found.place?)))
        {
            self.exhausted.remove(&(axiom, pattern, start));
        }
        matches.sort_by_key(|found| found.generation);
        matches
    }

    /// Uses the youngest matches, and goes on until one gives a new instance. Says whether any did.
    pub(crate) fn use_matches(
        &mut self,
        cx: &mut Context,
        axioms: &[Axiom],
        matches: Vec<Match>,
    ) -> bool {
        let (mut added, mut youngest) = (0, None);
        for Match { axiom: at, bindings, generation, .. } in matches {
            if added >= ROUND_LIMITS[usize::from(youngest == Some(generation))]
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
            if self.add(cx, axiom.quantifier, (&axiom.variables, axiom.body), &values, generation) {
                added += 1;
                youngest.get_or_insert(generation);
            }
        }
        added > 0
    }

    /// Adds an instance of what a quantifier claims of all values. Says whether it is new.
    pub(crate) fn add(
        &mut self,
        cx: &mut Context,
        quantifier: TermId,
        (variables, claim): (&[TermId], TermId),
        values: &[TermId],
        generation: u32,
    ) -> bool {
        let Some(lit) = cx.literal(quantifier) else { return false };
        let instance = cx.terms.instantiate(claim, variables, values);
        let instance = cx.rewrite(instance);
        if instance == TermId::TRUE || !self.added.insert((quantifier, instance)) {
            return false;
        }
        self.added_in_order.push((quantifier, instance));
        self.date(cx, instance, generation.max(self.generation(quantifier)));
        let evidence =
            if cx.wants_evidence() { Evidence::Instance(values.to_vec()) } else { Evidence::None };
        let universal = lit.signed(matches!(cx.terms.op(quantifier), Op::Forall(_)));
        cx.lemma(
            Lemma::new(Justification { rule: "quant.instance", evidence }, &[instance])
                .given(&[universal])
                .about(quantifier),
        );
        self.count += 1;
        true
    }

    /// Gives the new terms of a formula their generation.
    pub(crate) fn date(&mut self, cx: &Context, formula: TermId, generation: u32) {
        for part in cx
            .terms
            .subterms(&[formula], |part| !cx.is_registered(part) && !cx.terms.is_value(part))
        {
            self.generations.entry(part).or_insert_with(|| {
                self.dated.push(part);
                generation
            });
        }
    }

    pub(crate) fn push(&mut self) {
        self.scopes.push([self.matched.len(), self.added_in_order.len(), self.dated.len()]);
    }

    pub(crate) fn pop(&mut self) {
        let Some([matched, added, dated]) = self.scopes.pop() else { return };
        self.matched.truncate(matched);
        self.added_in_order.drain(added..).for_each(|entry| _ = self.added.remove(&entry));
        self.dated.drain(dated..).for_each(|term| _ = self.generations.remove(&term));
        self.exhausted.clear();
    }
}
