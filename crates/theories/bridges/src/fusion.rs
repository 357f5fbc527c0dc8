//! Facts about bridges on the results of folds, such as that the sum of a tree's keys, taken through a
//! sequence and a multiset, is what a fold straight to the sum gives.
//!
//! They are guessed from samples and proved by structural induction, from the folds' equations alone.

use bough_term::{Bridge, FunctionId, Op, SortId, Substitution, TermId, Terms};
use bough_theory::Context;
use fastrand::Rng;

use crate::conjectures::{conjecture, strongest};
use crate::facts::{Facts, INDUCTION_BUDGET};
use crate::observe::{Usage, constants, elements, observations};
use crate::prover::{Obligation, Prover};

const SAMPLES: usize = 96;
/// A sample's children are among the first so many, which keeps it small.
const BREEDING_SAMPLES: usize = 24;
/// How deep folds may call other folds on the same value.
const MAX_UNFOLDINGS: usize = 4;

/// The facts that tie functions of one datatype together through the bridges.
pub(crate) fn infer(cx: &mut Context, sort: SortId, folds: &[FunctionId], usage: Usage) -> Facts {
    let mut solver = cx.inner_solver();
    let (meter, terms) = (cx.terms.meter().clone(), &mut *cx.terms);
    let subject = terms.fresh_constant("value", sort);
    let mut seen = Vec::new();
    for &fold in folds {
        let call = terms.apply(fold, &[subject]);
        seen.extend(observations(terms, call, &usage));
    }
    let is_bridged = |terms: &Terms, term: TermId| {
        terms.subterms(&[term], |_| true).into_iter().any(|part| Bridge::of(terms, part).is_some())
    };
    let mut formulas = Vec::new();
    if seen.iter().any(|&term| is_bridged(terms, term)) {
        let constants = constants(terms, &usage.bridges);
        let samples = samples(terms, sort, &constants);
        let ladders = conjecture(terms, subject, &seen, &samples, &constants);
        let mut prover = Prover { terms, solver: &mut *solver };
        formulas = strongest(&ladders, |all| {
            meter.with_budget(INDUCTION_BUDGET, || induct(&mut prover, subject, all))
        });
        crate::facts::drop_implied(&mut prover, subject, None, &mut formulas);
        formulas.retain(|&formula| is_bridged(terms, formula));
    }
    Facts::new(terms, subject, formulas, usage, folds.len())
}

fn samples(terms: &mut Terms, sort: SortId, constants: &[bough_num::Rational]) -> Vec<TermId> {
    let (mut random, constructors) = (Rng::with_seed(0), terms.constructors_of(sort).to_vec());
    let mut samples = vec![terms.default_value(sort)];
    for _ in 0..SAMPLES * constructors.len().min(4) {
        let constructor = constructors[random.usize(..constructors.len())];
        let mut fields = Vec::new();
        for field in terms.field_sorts(sort, constructor).to_vec() {
            let choices = if field == sort {
                samples[..samples.len().min(random.usize(1..BREEDING_SAMPLES))].to_vec()
            } else {
                elements(terms, field, constants)
            };
            fields.push(choices[random.usize(..choices.len())]);
        }
        let sample = terms.construct(sort, constructor, &fields);
        if !samples.contains(&sample) && samples.len() < SAMPLES {
            samples.push(sample);
        }
    }
    samples
}

/// Puts the folds' equations in the place of their calls on constructors.
fn unfold(prover: &mut Prover, mut formula: TermId) -> TermId {
    for _ in 0..MAX_UNFOLDINGS {
        let (terms, mut bodies) = (&mut *prover.terms, Substitution::default());
        for call in terms.subterms(&[formula], |part| terms.has_call(part)) {
            if let Some(definition) = terms.callee(call).and_then(|fold| terms.definition(fold))
                && let (&[parameter], &[value]) = (&definition.parameters[..], terms.args(call))
                && matches!(terms.op(value), Op::Construct(_))
                && !terms.has_variable(value)
            {
                bodies.insert(call, terms.instantiate(definition.body, &[parameter], &[value]));
            }
        }
        if bodies.is_empty() {
            break;
        }
        let unfolded = terms.replace(formula, bodies);
        formula = prover.solver.simplify(terms, unfolded);
    }
    formula
}

/// The steps of all constructors are taken together. That assumes no more than each alone would, since
/// the children of the others can be given a value for which the base has been proved.
fn induct(prover: &mut Prover, subject: TermId, formulas: &[TermId]) -> Vec<usize> {
    let (terms, mut cases) = (&mut *prover.terms, [Vec::new(), Vec::new(), Vec::new()]);
    let (sort, [bases, children, steps]) = (terms.sort(subject), &mut cases);
    for constructor in terms.constructors_of(sort).to_vec() {
        let sorts = terms.field_sorts(sort, constructor).to_vec();
        let fields: Vec<TermId> =
            sorts.iter().map(|&field| terms.fresh_constant("field", field)).collect();
        children.extend(fields.iter().filter(|&&field| terms.sort(field) == sort));
        let value = terms.construct(sort, constructor, &fields);
        if sorts.contains(&sort) { steps.push(value) } else { bases.push(value) }
    }
    let mut images = Substitution::default();
    let obligation = |&formula: &TermId| {
        let [base, hypothesis, step] = cases.each_ref().map(|values| {
            let at = |&value: &TermId| {
                prover.terms.replace(formula, Substitution::from_iter([(subject, value)]))
            };
            let instances: Vec<TermId> = values.iter().map(at).collect();
            let all = prover.terms.and(&instances);
            let unfolded = unfold(prover, all);
            prover.generalise(unfolded, &mut images)
        });
        Obligation { base, hypothesis, step }
    };
    let obligations: Vec<Obligation> = formulas.iter().map(obligation).collect();
    prover.inductive(&[], &obligations)
}
