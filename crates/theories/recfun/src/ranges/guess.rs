//! Guesses formulas that hold of all samples: short clauses over the atoms, and numeric facts under guards.
//!
//! A guess is left out if a more general one covers it, unless that one has failed before.

use bough_term::{TermId, Terms};
use rustc_hash::FxHashSet;

use super::Stage;
use super::features::{Condition, Features};
use super::linear;
use super::samples::{Rows, Table};

/// With more atoms, clauses of three wait for the rich stage.
const FEW_ATOMS: usize = 8;
const MAX_GUESSES: usize = 800;

/// A conjunction, and the samples that satisfy it.
#[derive(Clone)]
pub(crate) struct Guard {
    pub(crate) conditions: Vec<Condition>,
    /// A comparison that is no atom.
    pub(crate) sign: Option<TermId>,
    pub(crate) rows: Rows,
}

pub(crate) struct Guesser<'a> {
    pub(crate) terms: &'a mut Terms,
    pub(crate) features: &'a Features,
    pub(crate) table: &'a Table,
    pub(crate) stage: Stage,
    failed: &'a FxHashSet<TermId>,
    guesses: Vec<TermId>,
}

pub(crate) fn guess(
    terms: &mut Terms,
    features: &Features,
    table: &Table,
    stage: Stage,
    failed: &FxHashSet<TermId>,
) -> Vec<TermId> {
    let mut guesser = Guesser { terms, features, table, stage, failed, guesses: Vec::new() };
    guesser.clauses();
    let guards = guesser.guards();
    linear::guess(&mut guesser, &guards);
    guesser.guesses.truncate(MAX_GUESSES);
    guesser.guesses
}

impl Guesser<'_> {
    /// Guesses that the guard implies the conclusion, or fails if there is none. Says whether the guess
    /// may stand in for weaker ones.
    pub(crate) fn propose(
        &mut self,
        guard: &Guard,
        defined_if: &[Condition],
        conclusion: Option<TermId>,
    ) -> bool {
        let mut conditions = [&guard.conditions[..], defined_if].concat();
        conditions.sort_unstable();
        conditions.dedup();
        let mut clause = Vec::new();
        for (atom, holds) in conditions {
            let atom = self.features.atoms[atom].term;
            clause.push(if holds { self.terms.not(atom) } else { atom });
        }
        clause.extend(guard.sign.map(|sign| self.terms.not(sign)).into_iter().chain(conclusion));
        let formula = self.terms.or(&clause);
        self.guesses.push(formula);
        !self.failed.contains(&formula)
    }

    fn guard_of(&self, literals: &[Condition]) -> Option<Guard> {
        let needed = literals.iter().flat_map(|&(atom, _)| &self.features.atoms[atom].defined_if);
        let mut conditions: Vec<Condition> = needed.chain(literals).copied().collect();
        conditions.sort_unstable();
        conditions.dedup();
        let is_consistent = conditions.windows(2).all(|pair| pair[0].0 != pair[1].0);
        let rows = self.table.rows_where(&conditions);
        is_consistent.then_some(Guard { conditions, sign: None, rows })
    }

    /// The sets of this many literals over different atoms.
    fn combinations(&self, size: usize) -> Vec<Vec<Condition>> {
        (0..size).fold(vec![Vec::new()], |shorter, _| {
            let extend = |start: Vec<Condition>| {
                let later = start.last().map_or(0, |last| last.0 + 1)..self.features.atoms.len();
                later
                    .flat_map(|atom| [(atom, true), (atom, false)])
                    .map(move |literal| [&start[..], &[literal]].concat())
            };
            shorter.into_iter().flat_map(extend).collect()
        })
    }

    /// Guesses that what never happened cannot happen.
    fn clauses(&mut self) {
        let longest =
            if self.stage >= Stage::Rich || self.features.atoms.len() <= FEW_ATOMS { 3 } else { 2 };
        let mut impossible: Vec<Vec<Condition>> = Vec::new();
        for literals in (1..=longest).flat_map(|size| self.combinations(size)).collect::<Vec<_>>() {
            let Some(guard) = self.guard_of(&literals).filter(|guard| guard.rows.is_empty()) else {
                continue;
            };
            let covers = |known: &Vec<_>| known.iter().all(|it| guard.conditions.contains(it));
            let is_covered = impossible.iter().any(covers);
            if !is_covered && self.propose(&guard, &[], None) {
                impossible.push(guard.conditions);
            }
        }
    }

    /// The guards for numeric facts, each with samples of its own, the more general ones first.
    fn guards(&mut self) -> Vec<Guard> {
        let is_rich = self.stage >= Stage::Rich;
        let literals = (0..=1 + usize::from(is_rich)).flat_map(|size| self.combinations(size));
        let mut guards: Vec<Guard> = literals.filter_map(|it| self.guard_of(&it)).collect();
        if is_rich {
            guards.extend(self.sign_guards(&guards));
        }
        let mut seen = FxHashSet::default();
        let is_simple = |guard: &Guard| guard.sign.is_none() && guard.conditions.len() <= 1;
        guards.retain(|guard| {
            !guard.rows.is_empty()
                && (is_simple(guard) || guard.rows.len() >= 8)
                && seen.insert(guard.rows)
        });
        guards.sort_by_key(|guard| (guard.sign.is_some(), std::cmp::Reverse(guard.rows.len())));
        guards
    }

    /// The sign of each number, alone and with each Boolean fold that holds.
    fn sign_guards(&mut self, plain: &[Guard]) -> Vec<Guard> {
        let (mut properties, mut guards) = (plain.to_vec(), Vec::new());
        properties.retain(|guard| match guard.conditions[..] {
            [(atom, holds)] => holds && self.terms.callee(self.features.atoms[atom].term).is_some(),
            _ => guard.conditions.is_empty(),
        });
        for (number, column) in self.features.numbers.iter().zip(&self.table.numbers) {
            for (threshold, is_floor) in [(0, true), (1, true), (0, false), (-1, false)] {
                let bound = self.terms.number(threshold.into(), self.terms.sort(number.term));
                let (low, high) =
                    if is_floor { (bound, number.term) } else { (number.term, bound) };
                let (sign, mut rows) = (Some(self.terms.le(low, high)), Rows::default());
                for row in self.table.rows_where(&number.defined_if).iter() {
                    if column[row] == threshold || (column[row] > threshold) == is_floor {
                        rows.insert(row);
                    }
                }
                for guard in &properties {
                    let conditions = [&guard.conditions[..], &number.defined_if[..]].concat();
                    guards.push(Guard { conditions, sign, rows: rows.and(guard.rows) });
                }
            }
        }
        guards
    }
}
