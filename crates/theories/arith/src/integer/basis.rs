//! Changes the integer parameters so that the feasible region is thin along the last ones.
//!
//! Each quantity is scaled by the width of its range, which makes the region roughly a ball, and
//! the columns are reduced by the algorithm of Lenstra, Lenstra and Lovász. Branching on the last
//! parameters then cuts across the region, as in Lenstra's algorithm, and not along it.
//!
//! Floats only choose the change of basis. It is a product of swaps and integer column additions,
//! so it is unimodular whatever the rounding errors, and it is applied exactly.

use bough_num::Rational;

use super::Fuel;
use super::lattice::Lattice;
use crate::simplex::Var;

/// Each pass starts from exact columns, and so repairs the rounding errors of the one before.
const PASSES: usize = 12;
/// A pass ends before its change of basis grows so large that the floats have lost their meaning.
const MAX_ENTRY: i64 = 1 << 24;
const LOVASZ: f64 = 0.9;

/// Reduces the columns of `parameters`, which is sorted. `weights` has one entry for each quantity.
pub(super) fn reduce(lattice: &mut Lattice, parameters: &[Var], weights: &[f64], fuel: &mut Fuel) {
    let (rows, count) = (lattice.quantities.len(), parameters.len());
    let cost = (rows * count).saturating_mul(count) as u64 / 32;
    let mut column_of = vec![None; lattice.integer.len()];
    for (column, parameter) in parameters.iter().enumerate() {
        column_of[parameter.index()] = Some(column);
    }
    for _ in 0..PASSES {
        if count < 2 || fuel.is_out() || fuel.spent + cost > fuel.budget {
            return;
        }
        fuel.spent += cost;
        let mut columns = vec![vec![0.0; rows]; count];
        for (row, quantity) in lattice.quantities.iter().enumerate() {
            for (parameter, coefficient) in &quantity.form {
                if let Some(column) = column_of[parameter.index()] {
                    columns[column][row] = coefficient.approximate() * weights[row];
                }
            }
        }
        let Some(mut pass) = Pass::orthogonalise(columns, fuel) else { return };
        let finished = pass.run(fuel);
        for quantity in &mut lattice.quantities {
            let mut dense = vec![Rational::ZERO; count];
            quantity.form.retain(|(parameter, coefficient)| {
                let Some(old) = column_of[parameter.index()] else { return true };
                for (sum, combination) in dense.iter_mut().zip(&pass.change) {
                    if combination[old] != 0 {
                        sum.add_product(coefficient, &combination[old].into());
                    }
                }
                fuel.spent += count as u64 / 4;
                false
            });
            quantity.form.extend(parameters.iter().copied().zip(dense).filter(|t| !t.1.is_zero()));
            quantity.form.sort_by_key(|term| term.0);
        }
        if finished && pass.change.iter().flatten().all(|entry| entry.abs() < 1 << 8) {
            return;
        }
    }
}

/// The Gram–Schmidt data of the current columns.
struct Pass {
    /// `projections[i][j]`, for `j < i`, is the share of column `i` along orthogonal vector `j`.
    projections: Vec<Vec<f64>>,
    /// The squared lengths of the orthogonal vectors.
    norms: Vec<f64>,
    /// Each current column as a combination of those that the pass began with.
    change: Vec<Vec<i64>>,
}

impl Pass {
    fn orthogonalise(mut columns: Vec<Vec<f64>>, fuel: &Fuel) -> Option<Self> {
        let count = columns.len();
        // Short columns first saves most of the swaps.
        let lengths: Vec<f64> = columns.iter().map(|column| dot(column, column)).collect();
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by(|&a, &b| lengths[a].total_cmp(&lengths[b]));
        let mut pass = Self { projections: Vec::new(), norms: Vec::new(), change: Vec::new() };
        let mut orthogonal: Vec<Vec<f64>> = Vec::new();
        for index in order {
            let mut column = std::mem::take(&mut columns[index]);
            let mut shares = vec![0.0; count];
            for ((earlier, norm), share) in orthogonal.iter().zip(&pass.norms).zip(&mut shares) {
                *share = dot(&column, earlier) / norm;
                if *share != 0.0 {
                    column.iter_mut().zip(earlier).for_each(|(x, y)| *x -= *share * y);
                }
            }
            let norm = dot(&column, &column).max(lengths[index] * 1e-28);
            if !norm.is_normal() || fuel.is_out() {
                return None;
            }
            pass.norms.push(norm);
            pass.projections.push(shares);
            pass.change.push((0..count).map(|old| i64::from(old == index)).collect());
            orthogonal.push(column);
        }
        Some(pass)
    }

    /// Returns whether the columns ended up reduced.
    fn run(&mut self, fuel: &mut Fuel) -> bool {
        let count = self.norms.len();
        let mut k = 1;
        while k < count {
            fuel.spent += 2 + count as u64 / 4;
            if fuel.is_out() || !self.shorten(k, k - 1, fuel) {
                return false;
            }
            let share = self.projections[k][k - 1];
            if self.norms[k] < (LOVASZ - share * share) * self.norms[k - 1] {
                self.swap(k);
                k = (k - 1).max(1);
            } else if (0..k - 1).rev().all(|j| self.shorten(k, j, fuel)) {
                k += 1;
            } else {
                return false;
            }
        }
        true
    }

    /// Takes the nearest multiple of column `j` from column `k`, unless the entries grow too large.
    fn shorten(&mut self, k: usize, j: usize, fuel: &mut Fuel) -> bool {
        let share = self.projections[k][j];
        if share.abs() <= 0.51 {
            return true;
        }
        fuel.spent += self.norms.len() as u64 / 4;
        let (earlier, later) = self.change.split_at_mut(k);
        let (source, target) = (&earlier[j], &mut later[0]);
        let multiple = share.round() as i64;
        let fits = |(t, s): (&i64, &i64)| {
            let entry = s.checked_mul(multiple).and_then(|step| t.checked_sub(step));
            entry.is_some_and(|entry| entry != i64::MIN)
        };
        if !target.iter().zip(source).all(fits) {
            return false;
        }
        target.iter_mut().zip(source).for_each(|(t, s)| *t -= multiple * s);
        let (earlier, later) = self.projections.split_at_mut(k);
        later[0][..j].iter_mut().zip(&earlier[j]).for_each(|(t, s)| *t -= multiple as f64 * s);
        later[0][j] -= multiple as f64;
        target.iter().all(|entry| entry.abs() < MAX_ENTRY)
    }

    /// Exchanges columns `k - 1` and `k`.
    fn swap(&mut self, k: usize) {
        let share = self.projections[k][k - 1];
        let norm = self.norms[k] + share * share * self.norms[k - 1];
        let new_share = share * self.norms[k - 1] / norm;
        self.norms[k] *= self.norms[k - 1] / norm;
        self.norms[k - 1] = norm;
        self.change.swap(k - 1, k);
        self.projections.swap(k - 1, k);
        self.projections[k][k - 1] = new_share;
        for shares in &mut self.projections[k + 1..] {
            let old = shares[k];
            shares[k] = shares[k - 1] - share * old;
            shares[k - 1] = old + new_share * shares[k];
        }
    }
}

/// Four running sums let the compiler use vector instructions.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (x, y) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + x[lane] * y[lane]);
    }
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(x, y)| x * y)).sum()
}
