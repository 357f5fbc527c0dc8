//! Eliminates constants that an asserted equation defines.
//!
//! Each round takes one equation for each constant, drops those that would close a cycle, and
//! substitutes the rest at once. A definition has no call and no quantifier: their meaning may
//! depend on the constant in ways that the term does not show.

use bough_term::{Op, SortId, Stop, TermId, TermMap, Terms};

use crate::pass::Batch;
use crate::split_conjunctions::split_conjunctions;

const MAX_ROUNDS: usize = 8;

#[derive(Clone, Copy)]
struct Candidate {
    definition: TermId,
    fact: usize,
}

type Candidates = TermMap<Candidate>;

pub(crate) fn solve_equations(batch: &mut Batch) -> Result<(), Stop> {
    for _ in 0..MAX_ROUNDS {
        let mut candidates = Candidates::default();
        let mut constants = Vec::new();
        for fact in 0..batch.facts.len() {
            if let Some((constant, definition)) = solve(batch, fact, &candidates) {
                candidates.insert(constant, Candidate { definition, fact });
                constants.push(constant);
            }
        }
        break_cycles(batch.terms, &constants, &mut candidates)?;
        let mut solutions = Vec::new();
        for constant in constants {
            if let Some(candidate) = candidates.get(constant) {
                let fact =
                    std::mem::replace(&mut batch.facts[candidate.fact].formula, TermId::TRUE);
                batch.simplifier.note_solution(constant, candidate.definition, fact);
                solutions.push((constant, candidate.definition));
            }
        }
        if solutions.is_empty() {
            break;
        }
        batch.simplifier.substitute(&solutions);
        split_conjunctions(batch)?;
    }
    Ok(())
}

fn solve(batch: &mut Batch, fact: usize, taken: &Candidates) -> Option<(TermId, TermId)> {
    let (fact, terms, is_frozen) = (batch.facts[fact], &mut *batch.terms, batch.is_frozen);
    if fact.tracked || terms.has_call(fact.formula) || terms.has_quantifier(fact.formula) {
        return None;
    }
    let may_solve = |terms: &Terms, term: TermId| {
        terms.is_free_constant(term) && !taken.contains(term) && !is_frozen(term)
    };
    let (atom, positive) = terms.strip_not(fact.formula);
    if may_solve(terms, atom) {
        return Some((atom, positive.into()));
    }
    let (Op::Eq, &[a, b]) = (terms.op(atom), terms.args(atom)) else { return None };
    if !positive && terms.sort(a) != SortId::BOOL {
        return None;
    }
    if let Some((constant, other)) =
        [(b, a), (a, b)].into_iter().find(|&(side, _)| may_solve(terms, side))
    {
        return Some((constant, if positive { other } else { terms.not(other) }));
    }
    let theory = terms.sort_theory(terms.sort(a))?;
    batch.simplifier.rules_of(theory)?.solve_equation(terms, atom, &may_solve)
}

/// Searches depth first through the definitions, and drops the innermost one on each cycle.
fn break_cycles(
    terms: &Terms,
    constants: &[TermId],
    candidates: &mut Candidates,
) -> Result<(), Stop> {
    // A term maps to whether it is finished; one that is not is on the path.
    let mut finished: TermMap<bool> = TermMap::default();
    let mut path: Vec<(TermId, usize)> = Vec::new();
    for &constant in constants {
        if !finished.contains(constant) {
            finished.insert(constant, false);
            path.push((constant, 0));
        }
        while let Some((term, next)) = path.last_mut() {
            terms.meter().spend(1)?;
            let definition = candidates.get(*term).map(|candidate| candidate.definition);
            let children = definition.as_ref().map_or(terms.args(*term), std::slice::from_ref);
            let Some(&child) = children.get(*next) else {
                finished.insert(*term, true);
                path.pop();
                continue;
            };
            *next += 1;
            match finished.get(child) {
                Some(true) => {}
                None => {
                    finished.insert(child, false);
                    path.push((child, 0));
                }
                Some(false) => {
                    while let Some((unwound, _)) =
                        path.pop_if(|(term, _)| candidates.remove(*term).is_none())
                    {
                        finished.remove(unwound);
                    }
                }
            }
        }
    }
    Ok(())
}
