//! Interpolants by model-based projection, for what a refutation's own lemmas do not give.
//!
//! Take a model of the inside that the interpolant does not cover yet. Describe it by literals that are
//! true in it, and keep as few of them as still contradict the outside. Their conjunction is one more
//! disjunct. The solver confirms both directions, so soundness does not rest on how the literals are found.

mod abstraction;
mod bags;
mod core;
mod cube;
mod equations;
mod instances;

mod regions;
mod stages;

use bough_combine::Answer;
use bough_rewrite::Simplifier;
use bough_term::{Op, Substitution, TermId, Terms};
use rustc_hash::FxHashSet;

use self::core::minimal_core;
use self::cube::{Context, Cube};
use self::stages::separate;
use crate::formula::{junction, written_size};
use crate::operators::{pointwise, pointwise_sort};
use crate::quantify::Open;
use crate::sides::Sides;
use crate::{Attempt, GaveUp, Interpolator};

/// The most disjuncts of one interpolant.
const MAX_CUBES: usize = 300;

/// What a description may mention besides the shared symbols.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    QuantifierFree,
    /// Constants for indices, elements and other arguments.
    Elements,
}

/// An interpolant, with those constants left free that a quantifier must bind.
pub(crate) fn project(
    terms: &mut Terms,
    interpolator: &mut Interpolator,
    inside: &[TermId],
    outside: &[TermId],
    reach: Reach,
) -> Attempt<Open> {
    let mut models = interpolator.solver_for(terms, inside, false);
    let mut refuter = interpolator.solver_for(terms, outside, false);
    let mut simplifier = Simplifier::new(terms);
    let mut sides = Sides::new(terms, inside, outside, interpolator.definitions);
    let mut simple = |formulas: &[TermId]| -> Attempt<Vec<TermId>> {
        formulas.iter().map(|&formula| Ok(simplifier.simplify(terms, formula)?)).collect()
    };
    let (mut formulas, others) = (simple(inside)?, simple(outside)?);
    let hints = instances::Hints::new(terms, &mut sides, &formulas, &others);
    let mut names = cube::Names::default();
    let (mut cubes, mut definitions, mut witnessed) =
        (Vec::new(), Vec::new(), FxHashSet::default());
    let mut exclusions = Vec::new();
    loop {
        match models.check(terms, &[]) {
            Answer::Unsat => break,
            Answer::Sat if cubes.len() < MAX_CUBES => {}
            _ => return Err(GaveUp),
        }
        let model = models.model().ok_or(GaveUp)?;
        let mut cx = Context {
            terms,
            model,
            simplifier: &mut simplifier,
            sides: &mut sides,
            names: &mut names,
            hints: &hints,
        };
        cx.names.forget_values();
        let mut implicant = Cube::default();
        formulas.iter().try_for_each(|&formula| cx.add(&mut implicant, formula))?;
        let axioms = witness_axioms(cx.terms, &implicant, &mut witnessed);
        if axioms.is_empty() {
            let cube = separate(&mut cx, &mut refuter, implicant, reach)?;
            interpolator.counters.cubes += 1;
            cubes.push(cube);
            let covered = names.spell_out(terms, cube);
            exclusions.push(terms.not(covered));
            models.assert(terms, exclusions[cubes.len() - 1], false);
        }
        for axiom in axioms {
            models.assert(terms, axiom, false);
            formulas.push(axiom);
            definitions.push(axiom);
        }
    }
    if cubes.len() > 1 {
        // A general cube may have made earlier ones needless.
        let mut prover = interpolator.solver_for(terms, &formulas, false);
        let mut order = exclusions.clone();
        order.sort_by_cached_key(|&exclusion| {
            written_size(terms, exclusion, 1_000).unwrap_or(usize::MAX)
        });
        if let Some(needed) = minimal_core(terms, &mut prover, &order)? {
            let mut is_needed = exclusions.iter().map(|exclusion| needed.contains(exclusion));
            cubes.retain(|_| is_needed.next() == Some(true));
        }
    }
    let matrix = junction(terms, Op::Or, &cubes);
    definitions.extend(names.definitions(terms, matrix));
    Ok(Open { matrix, definitions, is_copy: false })
}

/// For each false equality or inclusion of containers that has none yet, a new constant at which it fails.
fn witness_axioms(
    terms: &mut Terms,
    cube: &Cube,
    witnessed: &mut FxHashSet<TermId>,
) -> Vec<TermId> {
    let mut axioms = Vec::new();
    for &literal in cube.literals() {
        if let (atom, false) = terms.strip_not(literal)
            && let Some(sort) = pointwise_sort(terms, atom)
            && witnessed.insert(atom)
        {
            let witness = terms.fresh_constant("witness", sort);
            let agrees = pointwise(terms, atom, witness);
            axioms.push(terms.implies(agrees, atom));
        }
    }
    axioms
}

/// A substitution of one term.
fn replacing(old: TermId, new: TermId) -> Substitution {
    Substitution::from_iter([(old, new)])
}
