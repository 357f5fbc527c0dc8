//! Splits a target between the children of one constructor, with an inner solver.
//!
//! The solver sees the folds' equations for that constructor and the proved facts of the children. Its
//! models include every way in which a real value meets the target, and maybe more.

use bough_infer::{Case, Unfolder};
use bough_num::Rational;
use bough_recursion::{free_calls_in, selected_from};
use bough_term::{FunctionKind, Op, Substitution, TermId, Terms};
use bough_theory::{Answer, Context, InnerSolver, Model};

use super::preimages::Builder;
use super::{Symbols, Target};
use crate::ranges::measure_of;

const QUERY_BUDGET: u64 = 400_000;
/// Splits of real numbers can get finer for ever, and each costs more than the last.
const MAX_DENOMINATOR_BITS: usize = 40;
/// A split is asked for again mostly because a child of the last one could not be built.
const LOOK_FURTHER_AFTER: [u32; 2] = [1, 4];
const MAX_LOOKED_INTO: usize = 6;
/// What a query costs beyond the ticks that it counts itself.
const QUERY_OVERHEAD: u64 = 2000;

/// What a leaf of the case is to be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Value(TermId),
    Child(Target),
}

pub(crate) enum Next {
    Split(Vec<Part>),
    /// There is no other split.
    Exhausted,
    Unknown,
}

/// Something that the equations observe of a leaf, and the same with the calls hidden.
#[derive(Clone, Copy)]
struct Probe {
    term: TermId,
    hidden: TermId,
}

pub(crate) struct Splitter {
    solver: Box<dyn InnerSolver>,
    /// For each leaf, all that the equations need of it; nothing if they need its value.
    leaves: Vec<(TermId, Vec<Probe>)>,
    /// What makes a split a good one, the most important first. Dropped when they stand in the way.
    soft_constraints: Vec<TermId>,
    /// The applications of declared symbols in the equations, and how many of their entries it knows.
    symbols: Vec<TermId>,
    known_entries: usize,
    /// The formulas whose calls the solver has no equations for, and the splits given so far.
    edge: Vec<TermId>,
    given: u32,
}

impl Splitter {
    /// None if the constructor plainly cannot meet the target.
    pub(crate) fn new(
        cx: &mut Context,
        builder: &mut Builder,
        case: &Case,
        target: &Target,
    ) -> Result<Option<Self>, String> {
        let terms = &mut *cx.terms;
        let mut equations = Vec::new();
        for &(probe, value) in &target.probes {
            let whole = terms.instantiate(probe, &[target.subject], &[case.pattern]);
            let value = terms.express(value)?;
            let equation = terms.eq(whole, value);
            let equation = terms.express(equation)?;
            equations.push(builder.unfolder.expand(terms, equation));
        }
        if equations.contains(&TermId::FALSE) {
            return Ok(None);
        }
        let parts = terms.subterms(&equations, |_| true);
        let mut leaves = Vec::new();
        for &leaf in &case.leaves {
            let probes = probes_of(terms, builder, &parts, leaf).unwrap_or_default();
            let probe = |term| Probe { term, hidden: builder.unfolder.hide(terms, term) };
            leaves.push((leaf, probes.into_iter().map(probe).collect()));
        }
        let is_declared = |&part: &TermId| match terms.op(part) {
            Op::Apply(symbol) => {
                terms.function(symbol).kind == FunctionKind::Declared && !terms.has_variable(part)
            }
            _ => false,
        };
        let mut symbols: Vec<TermId> = parts.iter().copied().filter(is_declared).collect();
        symbols.iter_mut().for_each(|part| *part = builder.unfolder.hide(terms, *part));
        let facts = builder.ranges.instances_in(terms, &equations, &case.leaves);
        let mut splitter = Self {
            solver: cx.inner_solver(),
            leaves,
            soft_constraints: Vec::new(),
            symbols,
            known_entries: 0,
            edge: equations.clone(),
            given: 0,
        };
        for formula in equations.into_iter().chain(facts) {
            splitter.assume(cx.terms, &mut builder.unfolder, formula);
        }
        splitter.prefer_small_children(cx.terms, target);
        Ok(Some(splitter))
    }

    fn assume(&mut self, terms: &mut Terms, unfolder: &mut Unfolder, formula: TermId) {
        let hidden = unfolder.hide(terms, formula);
        self.solver.assert(terms, hidden);
    }

    /// Adds soft constraints for children that are smaller than the whole, alike, and at most half of it.
    /// Equal children are built once, so a value of size n takes about log n splits.
    fn prefer_small_children(&mut self, terms: &mut Terms, target: &Target) {
        let [mut bounded, mut smaller, mut alike, mut halved]: [Vec<TermId>; 4] =
            Default::default();
        for &(probe, value) in &target.probes {
            let Some(whole) = super::magnitude(terms, value) else { continue };
            let mut same: Vec<&Probe> = self.leaves.iter().flat_map(|leaf| &leaf.1).collect();
            same.retain(|other| terms.op(other.term) == terms.op(probe));
            let measures: Vec<TermId> =
                same.iter().filter_map(|other| measure_of(terms, other.hidden)).collect();
            let within = |terms: &mut Terms, parts: &[TermId], bound: Rational| {
                let sort = terms.sort(parts[0]);
                let (low, high) = (terms.number(-&bound, sort), terms.number(bound, sort));
                let both = |&part: &TermId| [terms.le(low, part), terms.le(part, high)];
                let bounds: Vec<TermId> = parts.iter().flat_map(both).collect();
                terms.and(&bounds)
            };
            if measures.is_empty() {
                continue;
            }
            bounded.push(within(terms, &measures, whole.clone()));
            if whole >= Rational::ONE {
                smaller.push(within(terms, &measures, &whole - Rational::ONE));
            }
            if measures.len() > 1 {
                let differences: Vec<TermId> =
                    measures.windows(2).map(|pair| terms.minus(pair[0], pair[1])).collect();
                alike.push(within(terms, &differences, Rational::ONE));
                halved.push(within(terms, &measures, (whole / Rational::from(2)).ceil()));
            }
        }
        self.soft_constraints = [bounded, smaller, alike, halved].concat();
    }

    pub(crate) fn mentions_symbols(&self) -> bool {
        !self.symbols.is_empty()
    }

    /// A split that it has not given before. `hint` is tried for the leaves that are values.
    pub(crate) fn next(
        &mut self,
        terms: &mut Terms,
        builder: &mut Builder,
        outer: &mut Model,
        hint: &[(usize, TermId)],
    ) -> Next {
        if LOOK_FURTHER_AFTER.contains(&self.given) {
            self.look_further(terms, builder);
        }
        self.given += 1;
        self.learn_entries(terms, &mut builder.symbols, outer);
        let mut hinted: Vec<TermId> =
            hint.iter().map(|&(at, value)| terms.eq(self.leaves[at].0, value)).collect();
        hinted.retain(|&equation| terms.express(equation) == Ok(equation));
        loop {
            builder.queries += 1;
            let _ = terms.meter().spend(QUERY_OVERHEAD);
            let assumptions = [&self.soft_constraints[..], &hinted[..]].concat();
            match self.solver.check(terms, &assumptions, QUERY_BUDGET) {
                Answer::Sat => return self.read(terms, builder).map_or(Next::Unknown, Next::Split),
                Answer::Unknown(_) => return Next::Unknown,
                Answer::Unsat => {}
            }
            // The least important of the assumptions that are to blame goes.
            let failed = self.solver.failed_assumptions();
            let Some(at) = assumptions.iter().rposition(|soft| failed.contains(soft)) else {
                return Next::Exhausted;
            };
            match at.checked_sub(self.soft_constraints.len()) {
                Some(at) => hinted.remove(at),
                None => self.soft_constraints.remove(at),
            };
        }
    }

    /// Adds the equations of one more level, so that fewer splits lead to a child that cannot be built.
    fn look_further(&mut self, terms: &mut Terms, builder: &mut Builder) {
        let product = &builder.ranges.product;
        let calls = free_calls_in(terms, &std::mem::take(&mut self.edge));
        let mut subjects: Vec<TermId> =
            calls.iter().filter_map(|&call| product.subject_in(terms, call)).collect();
        subjects.sort_unstable();
        subjects.dedup();
        for &subject in subjects.iter().take(MAX_LOOKED_INTO) {
            for case in Case::all(terms, &product.subjects, terms.sort(subject)) {
                let Op::Construct(constructor) = terms.op(case.pattern) else { continue };
                let mut consequences = vec![terms.eq(subject, case.pattern)];
                for &call in &calls {
                    if product.subject_in(terms, call) == Some(subject) {
                        let on_pattern =
                            terms.replace(call, Substitution::from_iter([(subject, case.pattern)]));
                        let body = builder.unfolder.expand(terms, on_pattern);
                        consequences.push(terms.eq(call, body));
                        self.edge.push(body);
                    }
                }
                let (is_this, consequences) =
                    (terms.test(constructor, subject), terms.and(&consequences));
                let equations = terms.implies(is_this, consequences);
                self.assume(terms, &mut builder.unfolder, equations);
            }
        }
        for fact in builder.ranges.instances_in(terms, &self.edge, &[]) {
            self.assume(terms, &mut builder.unfolder, fact);
        }
    }

    /// Declared symbols must mean here what they do in the candidate model and in earlier splits.
    fn learn_entries(&mut self, terms: &mut Terms, symbols: &mut Symbols, outer: &mut Model) {
        self.symbols.iter().for_each(|&application| symbols.adopt(terms, outer, application));
        let news =
            if self.symbols.is_empty() { &[] } else { &symbols.entries[self.known_entries..] };
        for &(application, value) in news {
            let entry = terms.eq(application, value);
            terms.express(entry).into_iter().for_each(|entry| self.solver.assert(terms, entry));
        }
        self.known_entries = symbols.entries.len();
    }

    /// Reads the split off the model, and rules it out for the future.
    fn read(&mut self, terms: &mut Terms, builder: &mut Builder) -> Option<Vec<Part>> {
        let model = self.solver.model()?;
        let mut choices = Vec::new();
        let mut choose = |terms: &mut Terms, hidden: TermId| {
            let value = model.evaluate(terms, hidden).ok()?;
            let bits = terms.as_number(value).map(|number| number.denominator().bit_length());
            if bits > Some(MAX_DENOMINATOR_BITS) {
                return None;
            }
            choices.push(terms.eq(hidden, value));
            Some(value)
        };
        let mut parts = Vec::new();
        for (leaf, probes) in &self.leaves {
            let subject = builder.ranges.product.subject_for(terms, terms.sort(*leaf));
            let (Some(subject), false) = (subject, probes.is_empty()) else {
                parts.push(Part::Value(choose(terms, *leaf)?));
                continue;
            };
            let mut target = Vec::new();
            for probe in probes {
                let mut arguments = Substitution::from_iter([(*leaf, subject)]);
                let args = terms.arg_list(probe.term);
                for (arg, hidden) in args.into_iter().zip(terms.arg_list(probe.hidden)) {
                    if terms.callee(probe.term).is_some() && selected_from(terms, arg) != *leaf {
                        arguments.insert(arg, choose(terms, hidden)?);
                    }
                }
                target.push((terms.replace(probe.term, arguments), choose(terms, probe.hidden)?));
            }
            parts.push(Part::Child(Target::new(subject, target)));
        }
        for &application in &self.symbols {
            let mut args = terms.arg_list(application);
            for arg in &mut args {
                *arg = model.evaluate(terms, *arg).ok()?;
            }
            let entry = terms.with_args(application, &args);
            builder.symbols.enter(entry, model.evaluate(terms, application).ok()?);
        }
        let this_split = terms.and(&choices);
        let another = terms.not(this_split);
        let another = terms.express(another).ok()?;
        self.solver.assert(terms, another);
        Some(parts)
    }
}

/// The folds, tests and scalar fields of a leaf among `parts`, if it is used in no other way.
fn probes_of(
    terms: &Terms,
    builder: &Builder,
    parts: &[TermId],
    leaf: TermId,
) -> Option<Vec<TermId>> {
    builder.ranges.product.subject_for(terms, terms.sort(leaf))?;
    let is_inside = |term: TermId| {
        selected_from(terms, term) == leaf && terms.is_recursive_sort(terms.sort(term))
    };
    let mut probes = Vec::new();
    let looks_inside = |part| !is_inside(part) && terms.args(part).iter().copied().any(is_inside);
    for &part in parts.iter().filter(|&&part| looks_inside(part)) {
        let others_are = |accept: &dyn Fn(TermId) -> bool| {
            terms.args(part).iter().filter(|&&arg| !accept(arg)).count() == 1
        };
        let is_probe = match terms.op(part) {
            _ if terms.has_variable(part) => false,
            Op::Select(..) | Op::Test(_) => true,
            Op::Eq => others_are(&|arg| terms.is_value(arg)),
            _ => {
                builder.ranges.product.subject_in(terms, part).is_some_and(is_inside)
                    && others_are(&|arg| !is_inside(arg))
            }
        };
        probes.push(is_probe.then_some(part)?);
    }
    Some(probes)
}
