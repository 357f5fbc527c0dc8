//! The lattice's reasoning as ordinary branches, for a caller that needs a proof and not just a verdict.
//!
//! Each parameter of a lattice is an integer combination of the originals. So a bound that the lattice
//! rounds is a branch on such a combination, one side of which fails at once, and its search branches
//! on the parameters. Every leaf of the resulting tree has a Farkas certificate.

use bough_num::Rational;
use rustc_hash::FxHashMap;

use super::lattice::{Lattice, Quantity};
use super::relaxation::Relaxation;
use super::{Fuel, is_fractional, search};
use crate::simplex::{Form, Outcome, Side, Simplex, Var, collect_like_terms};

/// Integer forms over the originals, best first, to branch on wherever their values are fractional.
/// The last check of `simplex` must have been feasible. Also returns the ticks spent, about `budget` at most.
pub fn directions(simplex: &Simplex, budget: u64) -> (Vec<Form>, u64) {
    let mut fuel = Fuel { spent: 0, budget, stop: &|| false };
    let seed = simplex.vars().find(|&var| is_fractional(simplex, var));
    let forms = seed.and_then(|seed| directions_around(simplex, seed, &mut fuel));
    (forms.unwrap_or_default(), fuel.spent)
}

fn directions_around(simplex: &Simplex, seed: Var, fuel: &mut Fuel) -> Option<Vec<Form>> {
    let mut lattice = Lattice::around(simplex, seed, fuel);
    // The values satisfy every equation used so far, since they are within all rounded bounds.
    loop {
        fuel.spent += 8 * lattice.quantities.len() as u64;
        let rounded_off = |quantity: &&Quantity| {
            let value = &simplex.value(quantity.source) - &quantity.offset.clone().into();
            let mut limits = Side::BOTH.into_iter().zip(lattice.tight_limits(quantity));
            limits.any(|(side, limit)| limit.is_some_and(|limit| side.exceeds(&value, &limit)))
        };
        if let Some(quantity) = lattice.quantities.iter().find(rounded_off) {
            let stride = lattice.stride(quantity).filter(|stride| !stride.is_zero())?;
            let coordinates = coordinates(&lattice, simplex, fuel)?;
            let mut direction = Form::new();
            for (parameter, coefficient) in &quantity.form {
                add_multiple(&mut direction, &(coefficient / &stride), coordinates.get(parameter)?);
            }
            return Some(vec![direction]);
        }
        if !lattice.eliminate_equation(true, fuel).ok()? {
            break;
        }
    }
    let mut relaxation = Relaxation::new(&lattice, fuel);
    if relaxation.check_constraints(fuel) != Outcome::Feasible {
        return None;
    }
    let (mut parameters, pinned) = search::reduce_basis(&mut lattice, relaxation, fuel);
    parameters.sort_by_key(|&parameter| (pinned[parameter.index()], parameter));
    let mut coordinates = coordinates(&lattice, simplex, fuel)?;
    parameters.iter().rev().map(|parameter| coordinates.remove(parameter)).collect()
}

/// Each integer parameter as a form over the originals, up to a constant, where the equations hold.
///
/// Euclid's algorithm on the rows of the originals gives an echelon form. Its diagonal is 1, because
/// the parameters reach every integer solution.
fn coordinates(
    lattice: &Lattice,
    simplex: &Simplex,
    fuel: &mut Fuel,
) -> Option<FxHashMap<Var, Form>> {
    let originals =
        lattice.quantities.iter().filter(|q| q.original && simplex.is_integer(q.source));
    // A row says that a form over the parameters equals one over the originals.
    let mut rows: Vec<(Form, Form)> =
        originals.map(|q| (q.form.clone(), vec![(q.source, Rational::ONE)])).collect();
    let mut echelon = Vec::new();
    while let Some(column) = rows.iter().filter_map(|row| Some(row.0.first()?.0)).min() {
        let leading =
            |row: &(Form, Form)| row.0.first().filter(|t| t.0 == column).map(|t| t.1.clone());
        let size = |at: usize| Some((leading(&rows[at])?.abs(), rows[at].1.len(), at));
        let pivot = rows.swap_remove((0..rows.len()).filter_map(size).min()?.2);
        let mut is_alone = true;
        for row in &mut rows {
            let Some(entry) = leading(row) else { continue };
            let factor = -(entry / &pivot.0[0].1).round();
            add_multiple(&mut row.0, &factor, &pivot.0);
            add_multiple(&mut row.1, &factor, &pivot.1);
            fuel.spent += 4 * (row.0.len() + row.1.len()) as u64;
            is_alone &= leading(row).is_none();
        }
        if fuel.is_out() {
            return None;
        }
        if is_alone { echelon.push(pivot) } else { rows.push(pivot) }
    }
    let mut solved: FxHashMap<Var, Form> = FxHashMap::default();
    for (parameters, mut form) in echelon.into_iter().rev() {
        for (later, coefficient) in &parameters[1..] {
            add_multiple(&mut form, &-coefficient, solved.get(later)?);
        }
        let (parameter, sign) = &parameters[0];
        if !sign.is_unit() {
            return None;
        }
        form.iter_mut().for_each(|(_, coefficient)| *coefficient *= sign);
        solved.insert(*parameter, form);
    }
    Some(solved)
}

fn add_multiple(sum: &mut Form, factor: &Rational, form: &Form) {
    sum.extend(form.iter().map(|(var, coefficient)| (*var, coefficient * factor)));
    collect_like_terms(sum);
}
