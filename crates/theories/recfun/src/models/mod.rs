//! Model construction for folds: builds data that has the values which the search gave its folds, without
//! unfolding to its size.
//!
//! This is the guess of a preimage (Berthon and Ringeissen, SMT 2016). A guess needs no proof, since the
//! model is checked. Only a count is a lemma: when fewer values meet a target than there are classes that
//! need one, two of those classes are equal.

mod preimages;
mod progression;
mod rename;
mod schedule;
mod split;

use bough_num::Rational;
use bough_term::{FunctionId, Op, TermId, Terms};
use bough_theory::{Context, Guess, Lemma, Model, Node, Premise, Rule};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::calls::Call;
use crate::folds::{is_associative, rotations};
use crate::ranges::{Ranges, measure_of};
use preimages::Builder;
use progression::Chain;
pub(crate) use schedule::FoldModels;

/// What a value must give: terms over a subject variable and values, each with its result.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Target {
    subject: TermId,
    probes: Vec<(TermId, TermId)>,
}

impl Target {
    fn new(subject: TermId, mut probes: Vec<(TermId, TermId)>) -> Self {
        probes.sort_unstable();
        probes.dedup();
        Self { subject, probes }
    }

    /// The premise that these values are all that meet the target.
    fn among(
        &self,
        terms: &mut Terms,
        subjects: Vec<TermId>,
        values: &[TermId],
    ) -> Option<Premise> {
        let express = |terms: &mut Terms, parts: &[TermId]| -> Option<Vec<TermId>> {
            let written = |&part: &TermId| {
                if terms.is_value(part) { terms.express(part).ok() } else { Some(part) }
            };
            parts.iter().map(written).collect()
        };
        let (values, mut ways) = (express(terms, values)?, Vec::new());
        for &(probe, result) in &self.probes {
            let args = terms.arg_list(probe);
            let (args, result) = (express(terms, &args)?, terms.express(result).ok()?);
            let call = terms.with_args(probe, &args);
            ways.push(terms.neq(call, result));
        }
        ways.extend(values.iter().map(|&value| terms.eq(self.subject, value)));
        let body = terms.or(&ways);
        let formula = terms.mk(Op::Forall(1), bough_term::SortId::BOOL, &[self.subject, body]);
        Some(Premise::Among { formula, subjects, values })
    }
}

/// How far a number is from 0, or how large a collection is.
pub(crate) fn magnitude(terms: &mut Terms, value: TermId) -> Option<Rational> {
    let measure = measure_of(terms, value)?;
    let measure = Model::partial().evaluate(terms, measure).ok()?;
    terms.as_number(measure).map(Rational::abs)
}

/// The entries of declared symbols that the built values rely on.
#[derive(Default)]
pub(crate) struct Symbols {
    entries: Vec<(TermId, TermId)>,
    entered: FxHashSet<TermId>,
    adopted: FxHashSet<Op>,
}

impl Symbols {
    fn enter(&mut self, application: TermId, value: TermId) {
        if self.entered.insert(application) {
            self.entries.push((application, value));
        }
    }

    /// Takes over what the candidate model says of the symbol at the head of `application`.
    fn adopt(&mut self, terms: &mut Terms, outer: &mut Model, application: TermId) {
        let Op::Apply(symbol) = terms.op(application) else { return };
        if self.adopted.insert(terms.op(application)) {
            let rows = if terms.args(application).is_empty() {
                vec![application]
            } else {
                outer.rows(symbol).to_vec()
            };
            for row in rows {
                outer.evaluate(terms, row).into_iter().for_each(|value| self.enter(row, value));
            }
        }
    }
}

/// A class that needs a value, and the calls on it.
struct Demand {
    class: Node,
    calls: Vec<Call>,
}

pub(crate) struct ModelFinder {
    builder: Builder,
    associative: FxHashMap<FunctionId, bool>,
    /// The counts that the last guess found, for the search to hear of if it fails.
    pub(crate) counts: Vec<Lemma>,
}

impl ModelFinder {
    pub(crate) fn new(cx: &mut Context, ranges: &Ranges) -> Self {
        Self {
            builder: Builder::new(cx, ranges.clone()),
            associative: FxHashMap::default(),
            counts: Vec::new(),
        }
    }

    /// Values for the subjects of these calls, different for different classes as far as there are any.
    /// With `keep_roots`, a class that has a constructor keeps it, and its scalar fields.
    pub(crate) fn guess(
        &mut self,
        cx: &mut Context,
        model: &mut Model,
        calls: &[Call],
        keep_roots: bool,
    ) -> Option<Guess> {
        if !self.builder.symbols.adopted.is_empty() {
            self.builder = Builder::new(cx, self.builder.ranges.clone());
        }
        let mut groups: Vec<(Target, Vec<Demand>)> = Vec::new();
        for demand in self.demands(cx, calls) {
            let target = self.target(cx, &demand, keep_roots)?;
            match groups.iter_mut().find(|group| group.0 == target) {
                Some(group) => group.1.push(demand),
                None => groups.push((target, vec![demand])),
            }
        }
        let known = cx.egraph().nodes().map(|node| cx.egraph().term(node));
        let mut taken: FxHashSet<TermId> =
            known.filter(|&term| cx.terms.is_value(term) && cx.is_relevant(term)).collect();
        let mut guess = Guess::default();
        for (target, demands) in &groups {
            let mut wanted = demands.len();
            let values = loop {
                let values = self.values(cx, model, target, wanted);
                let fresh = values.iter().filter(|value| !taken.contains(value)).count();
                let missing = demands.len().saturating_sub(fresh);
                if missing == 0 || values.len() < wanted {
                    break values;
                }
                wanted = values.len() + missing;
            };
            if self.builder.entry(target).is_complete && values.len() < demands.len() && !keep_roots
            {
                self.counts.extend(self.count(cx, target, &values, &demands[..=values.len()]));
            }
            for demand in demands {
                let value = *values.iter().find(|&&value| taken.insert(value)).or(values.first())?;
                guess.values.push((demand.class, value));
            }
        }
        guess.entries.clone_from(&self.builder.symbols.entries);
        Some(guess)
    }

    fn demands(&self, cx: &Context, calls: &[Call]) -> Vec<Demand> {
        let (mut demands, mut positions): (Vec<Demand>, FxHashMap<Node, usize>) =
            Default::default();
        for call in calls {
            let Some(fold) = self.builder.ranges.product.fold_of(cx.terms, call.term) else {
                continue;
            };
            let class = cx.egraph().root(cx.egraph().args(call.node)[fold.subject]);
            let at = *positions.entry(class).or_insert_with(|| {
                demands.push(Demand { class, calls: Vec::new() });
                demands.len() - 1
            });
            demands[at].calls.push(*call);
        }
        demands
    }

    fn target(&self, cx: &mut Context, demand: &Demand, keep_root: bool) -> Option<Target> {
        let product = &self.builder.ranges.product;
        let subject =
            product.subject_for(cx.terms, cx.terms.sort(cx.egraph().term(demand.class)))?;
        let mut probes = Vec::new();
        for call in &demand.calls {
            let values = cx.egraph().args(call.node).iter().map(|&arg| cx.candidate_value(arg));
            let mut args: Vec<TermId> = values.collect::<Option<_>>()?;
            args[product.fold_of(cx.terms, call.term)?.subject] = subject;
            probes.push((cx.terms.with_args(call.term, &args), cx.candidate_value(call.node)?));
        }
        let mut parts = vec![(subject, demand.class)];
        while keep_root && let Some((path, node)) = parts.pop() {
            let sort = cx.terms.sort(path);
            let is_record = product.subject_for(cx.terms, sort).is_none()
                && cx.terms.constructors_of(sort).len() == 1;
            if !cx.terms.is_recursive_sort(sort) {
                probes.push((path, cx.candidate_value(node)?));
            } else if (path == subject || is_record)
                && let Some(label) = cx.egraph().label(node)
                && let Op::Construct(constructor) = cx.terms.op(cx.egraph().term(label))
            {
                probes.push((cx.terms.test(constructor, path), TermId::TRUE));
                for (at, field) in cx.egraph().args(label).to_vec().into_iter().enumerate() {
                    parts.push((cx.terms.select(constructor, at, path), field));
                }
            }
        }
        Some(Target::new(subject, probes))
    }

    /// Rotations give many values at once if all the target's folds are associative, and then show that
    /// there is no shortage to count.
    fn values(
        &mut self,
        cx: &mut Context,
        model: &mut Model,
        target: &Target,
        wanted: usize,
    ) -> Vec<TermId> {
        self.builder.find(cx, model, target, 1, &Chain::default());
        if let Some(&first) = self.builder.entry(target).values.first()
            && wanted > 1
            && target.probes.iter().all(|probe| self.is_associative(cx, probe.0))
        {
            let rotated = rotations(cx.terms, first, wanted);
            if rotated.len() >= wanted {
                return rotated;
            }
        }
        self.builder.find(cx, model, target, wanted, &Chain::default());
        self.builder.entry(target).values.clone()
    }

    fn is_associative(&mut self, cx: &mut Context, probe: TermId) -> bool {
        let Builder { ranges, unfolder, .. } = &mut self.builder;
        let Some(fold) = ranges.product.fold_of(cx.terms, probe) else { return false };
        let verdict = self.associative.entry(fold.function);
        *verdict.or_insert_with(|| is_associative(cx, ranges, unfolder, fold))
    }

    /// That these classes, which are one more than the values that meet their target, do not all meet it
    /// and differ.
    fn count(
        &self,
        cx: &mut Context,
        target: &Target,
        values: &[TermId],
        demands: &[Demand],
    ) -> Option<Lemma> {
        let (mut clause, mut subjects) = (Vec::new(), Vec::new());
        for demand in demands {
            let mut first = None;
            for call in &demand.calls {
                let position = self.builder.ranges.product.fold_of(cx.terms, call.term)?.subject;
                let args = cx.egraph().args(call.node).to_vec();
                let subject = *first.get_or_insert(cx.egraph().term(args[position]));
                for (at, node) in args.into_iter().chain([call.node]).enumerate() {
                    let expected = if at == position {
                        subject
                    } else {
                        let value = cx.terms.express(cx.candidate_value(node)?).ok()?;
                        (!cx.terms.mentions_element(value)).then_some(value)?
                    };
                    let term = cx.egraph().term(node);
                    if term != expected {
                        let differs = cx.terms.neq(term, expected);
                        clause.push(cx.rewrite(differs));
                    }
                }
            }
            let subject = first?;
            clause.extend(subjects.iter().map(|&earlier| cx.terms.eq(earlier, subject)));
            subjects.push(subject);
        }
        let why = cx.because(Rule::RecfunCount, |terms| {
            target.among(terms, subjects, values).into_iter().collect()
        });
        Some(Lemma::new(why, &clause).about(demands[0].calls[0].term))
    }
}
