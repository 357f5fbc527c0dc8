//! Lists values that meet a target, by splitting it and building the children.
//!
//! What is found for each target is kept, so equal parts are built once and dead ends are met once. If
//! the splits run out, and those of all children did, no other value meets the target: that is a count.

use bough_term::{SortId, TermId};
use bough_theory::{Context, Model};
use rustc_hash::{FxHashMap, FxHashSet};

use super::progression::{Chain, OVERDRAFT};
use super::rename::{outline, rename};
use super::split::{Next, Part, Splitter};
use super::{Symbols, Target};
use crate::ranges::Ranges;
use bough_infer::{Case, Unfolder};

/// Building recurses on the native stack, this deep at most. Longer chains are extrapolated.
const MAX_DEPTH: u32 = 600;
const MAX_STALLS: u32 = 4;
/// One visit to a target tries this many splits more than the values that it wants.
const SPARE_SPLITS: usize = 24;

#[derive(Default)]
pub(crate) struct Entry {
    pub(crate) values: Vec<TermId>,
    seen: FxHashSet<TermId>,
    /// The splits found so far, each after the position of the case that it fills.
    splits: Vec<(usize, Vec<Part>)>,
    /// The case whose splits are being listed, and its solver.
    case: usize,
    splitter: Option<Splitter>,
    /// Whether some split may have been missed.
    has_gaps: bool,
    /// Whether every value that meets the target is listed, perhaps with some that do not.
    pub(crate) is_complete: bool,
    is_active: bool,
}

impl Entry {
    pub(crate) fn add(&mut self, value: TermId) {
        if self.seen.insert(value) {
            self.values.push(value);
        }
    }
}

pub(crate) struct Builder {
    pub(crate) ranges: Ranges,
    pub(crate) unfolder: Unfolder,
    pub(crate) symbols: Symbols,
    cases: FxHashMap<SortId, Vec<Case>>,
    entries: FxHashMap<Target, Entry>,
    /// For each outline, a target that has it and a value that meets that.
    examples: FxHashMap<Target, (Target, TermId)>,
    pub(crate) queries: u64,
    /// What is left of [`OVERDRAFT`].
    pub(super) overdraft: u64,
}

impl Builder {
    pub(crate) fn new(cx: &mut Context, ranges: Ranges) -> Self {
        let subjects = &ranges.product.subjects;
        let sorts: Vec<SortId> = subjects.iter().map(|&subject| cx.terms.sort(subject)).collect();
        let cases = sorts.iter().map(|&sort| (sort, Case::all(cx.terms, subjects, sort))).collect();
        let (symbols, entries, examples) = Default::default();
        Self {
            ranges,
            unfolder: Unfolder::new(cx),
            symbols,
            cases,
            entries,
            examples,
            queries: 0,
            overdraft: OVERDRAFT,
        }
    }

    pub(crate) fn entry(&mut self, target: &Target) -> &mut Entry {
        self.entries.entry(target.clone()).or_default()
    }

    pub(crate) fn case(&self, cx: &Context, target: &Target, position: usize) -> Option<Case> {
        self.cases.get(&cx.terms.sort(target.subject))?.get(position).cloned()
    }

    /// Tries to list `wanted` values for the target. `chain` is how the search came to it.
    pub(crate) fn find(
        &mut self,
        cx: &mut Context,
        outer: &mut Model,
        target: &Target,
        wanted: usize,
        chain: &Chain,
    ) {
        let entry = self.entry(target);
        if entry.values.len() >= wanted
            || entry.is_complete
            || entry.is_active
            || chain.depth > MAX_DEPTH
            || chain.stalls > MAX_STALLS
            || cx.terms.meter().poll().is_err()
        {
            return;
        }
        let outline = if wanted == 1 { outline(cx.terms, target) } else { None };
        if let Some((source, value)) =
            outline.as_ref().and_then(|outline| self.examples.get(outline))
            && let Some(renamed) = rename(cx.terms, outer, source, *value, target)
        {
            return self.entry(target).add(renamed);
        }
        self.entry(target).is_active = true;
        self.search(cx, outer, target, wanted, chain);
        self.entry(target).is_active = false;
        if let Some((outline, &value)) = outline.zip(self.entry(target).values.first()) {
            self.examples.insert(outline, (target.clone(), value));
        }
    }

    fn search(
        &mut self,
        cx: &mut Context,
        outer: &mut Model,
        target: &Target,
        wanted: usize,
        chain: &Chain,
    ) {
        let is_done = |builder: &mut Self, cx: &Context| {
            builder.entry(target).values.len() >= wanted || cx.terms.meter().poll().is_err()
        };
        // New splits first, with one value for each child; then more values for the children.
        for _ in 0..wanted + (SPARE_SPLITS >> chain.stalls) {
            let Some((case, parts)) = self.next_split(cx, outer, target, chain) else { break };
            self.entry(target).splits.push((case, parts.clone()));
            let below = chain.extend(cx.terms, target, case, &parts);
            if wanted == 1 {
                let extrapolated = self.extrapolate_chain(cx, outer, target, &below);
                extrapolated.into_iter().for_each(|value| self.entry(target).add(value));
            }
            if !is_done(self, cx) {
                self.assemble(cx, outer, target, (case, &parts), 1, &below);
            }
            if is_done(self, cx) {
                return;
            }
        }
        loop {
            let before = self.entry(target).values.len();
            let mut children_are_complete = true;
            for (case, parts) in self.entry(target).splits.clone() {
                children_are_complete &=
                    self.assemble(cx, outer, target, (case, &parts), wanted, &chain.deeper());
                if is_done(self, cx) {
                    return;
                }
            }
            if self.entry(target).values.len() == before || children_are_complete {
                let position = self.entry(target).case;
                let ran_out = self.case(cx, target, position).is_none();
                let entry = self.entry(target);
                entry.is_complete = ran_out && children_are_complete && !entry.has_gaps;
                return;
            }
        }
    }

    fn next_split(
        &mut self,
        cx: &mut Context,
        outer: &mut Model,
        target: &Target,
        chain: &Chain,
    ) -> Option<(usize, Vec<Part>)> {
        loop {
            let (position, started) = (self.entry(target).case, self.entry(target).splitter.take());
            let case = self.case(cx, target, position)?;
            let splitter = match started {
                Some(splitter) => Ok(Some(splitter)),
                None => Splitter::new(cx, self, &case, target),
            };
            let mut has_gap = splitter.is_err();
            if let Ok(Some(mut splitter)) = splitter {
                // What a declared symbol means in this candidate says nothing of other models.
                self.entry(target).has_gaps |= splitter.mentions_symbols();
                let hint = chain.hint(cx.terms, target, position);
                match splitter.next(cx.terms, self, outer, &hint) {
                    Next::Split(parts) => {
                        self.entry(target).splitter = Some(splitter);
                        return Some((position, parts));
                    }
                    Next::Unknown if cx.terms.meter().poll().is_err() => {
                        self.entry(target).splitter = Some(splitter);
                        return None;
                    }
                    Next::Unknown => has_gap = true,
                    Next::Exhausted => {}
                }
            }
            let entry = self.entry(target);
            (entry.case, entry.has_gaps) = (position + 1, entry.has_gaps || has_gap);
        }
    }

    /// Adds the values of one split, up to `wanted` of them. Says whether those are all.
    fn assemble(
        &mut self,
        cx: &mut Context,
        outer: &mut Model,
        target: &Target,
        (case, parts): (usize, &[Part]),
        wanted: usize,
        below: &Chain,
    ) -> bool {
        let mut rows: Vec<Vec<TermId>> = vec![Vec::new()];
        let mut is_complete = true;
        for part in parts {
            let choices = match part {
                Part::Value(value) => vec![*value],
                Part::Child(child) => {
                    let chain = below.towards(cx.terms, target, child);
                    self.find(cx, outer, child, wanted.div_ceil(rows.len()), &chain);
                    let entry = self.entry(child);
                    if entry.values.is_empty() {
                        return entry.is_complete;
                    }
                    is_complete &= entry.is_complete;
                    entry.values.clone()
                }
            };
            is_complete &= rows.len() * choices.len() <= wanted;
            let longer = |row| choices.iter().map(move |&choice| [row, &[choice][..]].concat());
            rows = rows.iter().map(Vec::as_slice).flat_map(longer).take(wanted).collect();
        }
        let Some(case) = self.case(cx, target, case) else { return false };
        let _ = cx.terms.meter().spend(8 * rows.len() as u64);
        rows.iter().for_each(|row| self.entry(target).add(case.fill(cx.terms, row)));
        is_complete
    }
}
