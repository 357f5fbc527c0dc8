//! The ways to describe a model, the simplest first. Only the last keeps constants of the inside, which
//! a quantifier then binds.

use bough_combine::Solver;
use bough_project::Valuation;
use bough_term::{Op, TermId};

use super::Reach;
use super::abstraction::Target;
use super::core::minimal_core;
use super::cube::{Context, Cube};
use super::regions::Detail;
use crate::formula::{junction, written_size};
use crate::{Attempt, GaveUp};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// Calls of recursive functions become numbers or sets before datatypes are taken apart.
    Folds,
    /// Equations are solved, instances added, and all local applications replaced by constants.
    Direct,
    /// Elements without a shared name are counted.
    Counts(Detail),
    /// What happens to be equal in the model is taken to be equal, and shared atoms get their values.
    Coincidences,
    Elements,
}

struct Search<'a, 'b> {
    cx: &'a mut Context<'b>,
    refuter: &'a mut Solver,
    implicant: Cube,
    /// The literals of the stages so far. All are true in the model, so a later stage may use them too.
    candidates: Cube,
}

/// A conjunction that is true in the model and that the refuter refutes.
pub(super) fn separate(
    cx: &mut Context,
    refuter: &mut Solver,
    mut implicant: Cube,
    reach: Reach,
) -> Attempt<TermId> {
    let has_sets = cx.has_sets(&implicant);
    cx.name_applications(&mut implicant, Target::LocalFunctions)?;
    cx.unfold_calls(&mut implicant)?;
    let core =
        Search { cx, refuter, implicant, candidates: Cube::default() }.run(reach, has_sets)?;
    Ok(junction(cx.terms, Op::And, &core.ok_or(GaveUp)?))
}

impl Search<'_, '_> {
    fn run(&mut self, reach: Reach, has_sets: bool) -> Attempt<Option<Vec<TermId>>> {
        if let Some(core) = self.first_of(&[Stage::Folds, Stage::Direct], true)? {
            return Ok(Some(core));
        }
        // Where the problem has no sizes, counting is costly, and of use only to rid pure sets of a
        // quantifier. So the quantifier is tried first, to see whether they are pure.
        let (has_sizes, may_bind) = (self.cx.hints.counts, reach == Reach::Elements);
        let with_elements = if has_sets && !has_sizes && may_bind {
            self.first_of(&[Stage::Elements], false)?
        } else {
            None
        };
        let counting = [Stage::Counts(Detail::Sizes), Stage::Counts(Detail::Regions)];
        if with_elements.as_ref().is_none_or(|core| self.cx.is_pure(core))
            && let Some(core) = self.first_of(&counting, has_sizes)?
        {
            return Ok(Some(core));
        }
        match self.first_of(&[Stage::Coincidences], true)?.or(with_elements) {
            None if may_bind => self.first_of(&[Stage::Elements], true),
            found => Ok(found),
        }
    }

    /// A core from the first of these stages that has one. The others' literals stay candidates if `keeps`.
    fn first_of(&mut self, stages: &[Stage], keeps: bool) -> Attempt<Option<Vec<TermId>>> {
        let cx = &mut *self.cx;
        for &stage in stages {
            let mut literals = describe(cx, self.implicant.clone(), stage)?;
            literals.sort_by_cached_key(|&literal| {
                let is_local = !cx.is_shared(literal);
                (is_local, written_size(cx.terms, literal, 1_000).unwrap_or(usize::MAX))
            });
            let mut candidates = self.candidates.clone();
            literals.into_iter().for_each(|literal| candidates.insert(literal));
            let is_new = candidates.literals().len() > self.candidates.literals().len();
            if (is_new || stage == Stage::Direct)
                && let Some(core) = minimal_core(cx.terms, self.refuter, candidates.literals())?
            {
                return Ok(Some(core));
            }
            if keeps {
                self.candidates = candidates;
            }
        }
        Ok(None)
    }
}

/// The literals of one stage; none if it does not apply.
fn describe(cx: &mut Context, mut cube: Cube, stage: Stage) -> Attempt<Vec<TermId>> {
    let keeps_elements = stage == Stage::Elements;
    if stage == Stage::Folds {
        if !cube.literals().iter().any(|&literal| cx.terms.has_call(literal)) {
            return Ok(Vec::new());
        }
        cx.name_applications(&mut cube, Target::Calls)?;
    }
    cx.solve_equations(&mut cube)?;
    if keeps_elements {
        cx.solve_for_containers(&mut cube)?;
        cx.pin_elements(&mut cube);
    }
    cx.instantiate(&mut cube)?;
    cx.solve_equations(&mut cube)?;
    if stage == Stage::Coincidences {
        cx.adopt_coincidences(&mut cube)?;
        cx.solve_equations(&mut cube)?;
    }
    if let Stage::Counts(detail) = stage {
        if !(cx.count_regions(&mut cube, detail)? | cx.count_bags(&mut cube)?) {
            return Ok(Vec::new());
        }
        cx.name_applications(&mut cube, Target::All)?;
    } else {
        let target = if keeps_elements { Target::LocalContainers } else { Target::All };
        cx.name_applications(&mut cube, target)?;
        cx.solve_equations(&mut cube)?;
    }
    let mut literals = cube.literals().to_vec();
    if keeps_elements {
        literals
            .retain(|&literal| !cx.has_local_container(literal) && !cx.has_local_function(literal));
    }
    let mut literals = bough_project::eliminate(cx, literals, keeps_elements)?;
    literals.retain(|&literal| keeps_elements || cx.is_shared(literal));
    Ok(literals)
}
