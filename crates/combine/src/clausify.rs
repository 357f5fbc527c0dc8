//! Turns asserted formulas and lemmas into clauses.
//!
//! The outer structure of a formula becomes clauses directly; only what lies below gets gates. A nest
//! of `ite` terms becomes one guarded equation for each leaf, with no variable for the inner terms.

use bough_sat::{Lit, Solver as Sat, Tag};
use bough_term::{Op, SortId, TermId, TermList};
use bough_theory::{Lemma, Origin, Request, Rule};
use smallvec::SmallVec;

use crate::engine::Search;

/// Longer paths through a nest get a gate, so that the clauses stay linear in its size.
const MAX_GUARDS: usize = 4;

/// What all clauses of one formula have in common.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub(crate) tag: Tag,
    pub(crate) premises: &'a [Lit],
    pub(crate) role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// Its terms are relevant, always or while the trigger is.
    Root(Option<TermId>),
    /// It only propagates, as when it defines a term whose relevancy follows its structure.
    Definition,
    Redundant,
}

impl Search<'_> {
    /// Does what the theories have asked for, and all that this leads to. Says whether there was a lemma.
    pub(crate) fn serve_requests(&mut self, sat: &mut Sat) -> bool {
        let lemmas_before = self.engine.counters.lemmas;
        while !self.engine.hub.requests.is_empty() || !self.engine.registry.undefined.is_empty() {
            for request in std::mem::take(&mut self.engine.hub.requests) {
                match request {
                    Request::Lemma(lemma) => self.add_lemma(sat, lemma),
                    Request::Introduce(term) => self.introduce(sat, term),
                    Request::Prefer(formula) | Request::Split(formula) => {
                        let lit = self.literal(sat, formula);
                        sat.prefer(lit);
                        if let Request::Split(_) = request {
                            self.mark_relevant(sat, formula, None);
                        }
                    }
                    Request::MarkRelevant(term, cause) => {
                        self.mark_relevant(sat, term, Some(cause))
                    }
                    Request::NewRound => self.engine.query.wants_new_round = true,
                    Request::DecideAll => self.engine.query.wants_all_decided = true,
                    Request::GiveUp(cause, detail) => {
                        self.engine.query.gave_up.get_or_insert((cause, detail));
                    }
                    Request::RequireSmall(sorts, size) => {
                        self.engine.results.small_sorts = Some((sorts, size))
                    }
                }
            }
            for term in std::mem::take(&mut self.engine.registry.undefined) {
                if self.terms.op(term) == Op::Ite {
                    self.define_ite(sat, term)
                } else {
                    self.define_distinct(sat, term)
                }
            }
        }
        self.engine.counters.lemmas > lemmas_before
    }

    fn mark_relevant(&mut self, sat: &Sat, term: TermId, parent: Option<TermId>) {
        let mut walker = self.engine.relevancy.walker(&mut self.engine.hub, self.terms, sat);
        walker.mark(term, parent, None);
    }

    fn add_lemma(&mut self, sat: &mut Sat, lemma: Lemma) {
        let texts = lemma.conclusions.iter().map(|&part| self.terms.text(part));
        tracing::debug!(
            rule = lemma.why.rule.name(),
            premises = lemma.premises.len(),
            "lemma {}",
            texts.collect::<Vec<_>>().join(" | ")
        );
        self.engine.counters.lemmas += 1;
        let role = match (lemma.redundant, lemma.passive) {
            (true, _) => Role::Redundant,
            (_, true) => Role::Definition,
            _ => Role::Root(lemma.trigger),
        };
        let hub = &mut self.engine.hub;
        let tag = if hub.origins.is_some() {
            hub.tag(Origin::Lemma(Box::new(lemma.clone())))
        } else {
            Tag::default()
        };
        let source = Source { tag, premises: &lemma.premises, role };
        match lemma.conclusions[..] {
            [formula] => self.assert_formula(sat, formula, source),
            _ => self.assert_clause(sat, &lemma.conclusions, source),
        }
    }

    pub(crate) fn assert_formula(&mut self, sat: &mut Sat, formula: TermId, source: Source) {
        let mut stack: TermList = smallvec::smallvec![formula];
        while let Some(next) = stack.pop() {
            let (atom, positive) = self.terms.strip_not(next);
            let (op, args) = (self.terms.op(atom), self.terms.arg_list(atom));
            let mut signed =
                |term: TermId, keep: bool| if keep { term } else { self.terms.not(term) };
            match op {
                Op::And | Op::Or => {
                    let parts: TermList = args.iter().map(|&arg| signed(arg, positive)).collect();
                    if (op == Op::And) != positive {
                        self.assert_clause(sat, &parts, source);
                    } else if next == formula || !self.terms.is_shared(atom) {
                        stack.extend(parts.into_iter().rev());
                    } else {
                        self.assert_clause(sat, &[next], source);
                    }
                }
                Op::Ite => {
                    let clauses = [
                        [signed(args[0], false), signed(args[1], positive)],
                        [args[0], signed(args[2], positive)],
                    ];
                    clauses.iter().for_each(|clause| self.assert_clause(sat, clause, source));
                }
                Op::Eq => self.assert_equality(sat, next, source),
                _ => self.assert_clause(sat, &[next], source),
            }
        }
    }

    fn assert_equality(&mut self, sat: &mut Sat, formula: TermId, source: Source) {
        let (atom, positive) = self.terms.strip_not(formula);
        let (a, b) = (self.terms.arg(atom, 0), self.terms.arg(atom, 1));
        if self.terms.sort(a) == SortId::BOOL {
            let b = if positive { b } else { self.terms.not(b) };
            let (not_a, not_b) = (self.terms.not(a), self.terms.not(b));
            self.assert_clause(sat, &[not_a, b], source);
            self.assert_clause(sat, &[a, not_b], source);
        } else if let Some((nest, other)) =
            [(a, b), (b, a)].into_iter().find(|&(side, _)| positive && self.is_inner_ite(side))
        {
            let by_bounds = self.terms.sort(a).is_numeric()
                && !matches!(self.terms.op(other), Op::Apply(_) | Op::Select(..));
            self.equate_with_nest(sat, other, nest, by_bounds, source);
        } else {
            self.assert_clause(sat, &[formula], source);
        }
    }

    pub(crate) fn assert_clause(&mut self, sat: &mut Sat, disjuncts: &[TermId], source: Source) {
        let mut lits: SmallVec<[Lit; 8]> =
            source.premises.iter().map(|&premise| !premise).collect();
        lits.extend(disjuncts.iter().map(|&disjunct| self.literal(sat, disjunct)));
        match source.role {
            Role::Redundant => return sat.add_redundant(&lits, source.tag),
            Role::Root(trigger) => self.engine.relevancy.roots.push(trigger, &lits),
            Role::Definition => {}
        }
        sat.add_clause(&lits, source.tag);
    }

    fn is_inner_ite(&self, term: TermId) -> bool {
        self.terms.op(term) == Op::Ite
            && !self.terms.is_shared(term)
            && !self.engine.hub.entries.contains(term)
    }

    fn define_ite(&mut self, sat: &mut Sat, ite: TermId) {
        let tag = self.engine.hub.lemma_tag(Rule::CoreIte);
        let source = Source { tag, premises: &[], role: Role::Definition };
        self.equate_with_nest(sat, ite, ite, self.engine.hub.node(ite).is_none(), source);
    }

    /// Asserts that `target` equals whichever leaf of `nest` its conditions select. Two bounds do
    /// better than an equality where the e-graph need not know: false, they ask for no split.
    fn equate_with_nest(
        &mut self,
        sat: &mut Sat,
        target: TermId,
        nest: TermId,
        by_bounds: bool,
        source: Source,
    ) {
        // Each part comes with the formulas that, if true, mean that it is not selected.
        let mut stack = vec![(nest, TermList::new())];
        while let Some((part, mut escapes)) = stack.pop() {
            if part == nest || self.is_inner_ite(part) {
                if escapes.len() >= MAX_GUARDS {
                    escapes = smallvec::smallvec![self.terms.or(&escapes)];
                }
                let condition = self.terms.arg(part, 0);
                for (escape, position) in [(condition, 2), (self.terms.not(condition), 1)] {
                    let escapes = escapes.iter().copied().chain([escape]).collect();
                    stack.push((self.terms.arg(part, position), escapes));
                }
                continue;
            }
            let conclusions: TermList = if by_bounds {
                smallvec::smallvec![self.terms.le(target, part), self.terms.le(part, target)]
            } else {
                smallvec::smallvec![self.terms.eq(target, part)]
            };
            for conclusion in conclusions {
                escapes.push(conclusion);
                self.assert_clause(sat, &escapes, source);
                escapes.pop();
            }
        }
    }
}
