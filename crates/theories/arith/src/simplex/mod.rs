//! A backtrackable simplex over exact rationals. It knows no terms.
//!
//! A variable is an *original* or a *slack*, which is defined as an integer combination of
//! originals. All constraints are bounds on variables. A variable is in one of three states:
//!
//! - *nonbasic*: its value is free to choose, and lies within the bounds checked so far;
//! - *basic*: a tableau row gives it in terms of nonbasic variables;
//! - *dormant*: a slack with no row. Its value is worked out from its definition on demand.
//!
//! Problems from verification have many more slacks than originals, and few are violated at a
//! time. So a slack gets a row only when it is violated, and loses it once pivots have spent more
//! on the row than rebuilding it would cost.
//!
//! Between calls the values satisfy every definition and the first `checked` bounds. A failed check
//! restores them, so backtracking only has to drop bounds.

mod bounds;
mod implied;
mod invariants;
mod repair;
mod tableau;
mod values;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use bough_num::{DeltaRational, Rational};
pub use bough_term::{collect_like_terms, make_primitive};
use bough_theory::SweepSchedule;

pub use bounds::{Bound, BoundId, Premise, Side};
pub use implied::Implied;
pub use repair::Outcome;
pub use tableau::Row;
use tableau::Tableau;
pub use values::FreedomInterval;

/// A variable of the simplex. Variables are numbered from 0 in order of creation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub u32);

impl Var {
    /// The position in tables that are kept for each variable.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A linear form, sorted by variable, with no zero coefficient.
pub type Form = Vec<(Var, Rational)>;

#[derive(Clone, Default)]
struct Variable {
    /// Stale while the variable is dormant.
    value: DeltaRational,
    /// The tightest bound on each side.
    bounds: [Option<BoundId>; 2],
    integer: bool,
    slack: bool,
    dormant: bool,
    in_suspects: bool,
    in_moved: bool,
    in_saved: bool,
}

/// The solver for a conjunction of bounds.
#[derive(Default)]
pub struct Simplex {
    variables: Vec<Variable>,
    /// Empty for an original.
    definitions: Vec<Form>,
    /// For an original, the slacks whose definitions mention it, in increasing order.
    users: Vec<Vec<Var>>,
    tableau: Tableau,
    trail: Vec<Bound>,
    checked: usize,
    /// During a check, each variable out of bounds is here or is dormant and uses a `moved` one.
    suspects: BinaryHeap<Reverse<(u32, Var)>>,
    /// Whether this check has fallen back on Bland's rule.
    bland: bool,
    moved: Vec<Var>,
    /// The values from before this check of the variables that it changed.
    saved: Vec<(Var, DeltaRational)>,
    /// The slacks that this check gave a row.
    woken: Vec<Var>,
    scratch: Vec<Var>,
    conflict: Vec<Premise>,
    pivots: u64,
    sweeps: SweepSchedule,
}

impl Simplex {
    /// Adds an unbounded original with the value 0.
    pub fn add_variable(&mut self, integer: bool) -> Var {
        self.push_variable(Variable { integer, ..Variable::default() }, Form::new())
    }

    /// Adds a slack equal to `form`, which is nonempty, with integer coefficients, over originals.
    pub fn add_slack(&mut self, form: Form) -> Var {
        debug_assert!(!form.is_empty());
        debug_assert!(form.iter().all(|(var, a)| a.is_integer() && !self.is_slack(*var)));
        let slack = Var(self.variables.len() as u32);
        form.iter().for_each(|(var, _)| self.users[var.index()].push(slack));
        let integer = form.iter().all(|(var, _)| self.is_integer(*var));
        let variable = Variable { integer, slack: true, dormant: true, ..Variable::default() };
        self.push_variable(variable, form)
    }

    fn push_variable(&mut self, variable: Variable, definition: Form) -> Var {
        self.variables.push(variable);
        self.definitions.push(definition);
        self.users.push(Vec::new());
        self.tableau.resize(self.variables.len());
        Var(self.variables.len() as u32 - 1)
    }

    /// Removes all but the first `count` variables. Those removed must have no bounds.
    pub fn truncate_variables(&mut self, count: usize) {
        while self.variables.len() > count {
            let var = Var(self.variables.len() as u32 - 1);
            debug_assert!(self.is_free(var));
            if let Some(cell) = self.tableau.shortest_row_using(var) {
                self.tableau.pivot(cell);
            }
            self.tableau.remove_row_of(var);
            for (original, _) in self.definitions.pop().unwrap_or_default() {
                self.users[original.index()].pop();
            }
            self.variables.pop();
            self.users.pop();
        }
        self.tableau.resize(self.variables.len());
        self.sweep_if_due();
    }

    /// How many variables there are.
    pub fn variable_count(&self) -> usize {
        self.variables.len()
    }

    /// Every variable, in order of creation.
    pub fn vars(&self) -> impl Iterator<Item = Var> + use<> {
        (0..self.variables.len() as u32).map(Var)
    }

    /// Whether `var` may take only integer values. The simplex itself does not enforce that.
    #[inline]
    pub fn is_integer(&self, var: Var) -> bool {
        self.variables[var.index()].integer
    }

    /// Whether `var` has a definition.
    #[inline]
    pub fn is_slack(&self, var: Var) -> bool {
        self.variables[var.index()].slack
    }

    /// The definition of a slack; empty for an original.
    #[inline]
    pub fn definition(&self, var: Var) -> &[(Var, Rational)] {
        &self.definitions[var.index()]
    }

    /// The slacks whose definitions mention `var`.
    #[inline]
    pub fn users(&self, var: Var) -> &[Var] {
        &self.users[var.index()]
    }

    /// `form`, which may mention slacks, written over originals.
    pub fn expand(&self, form: &[(Var, Rational)]) -> Form {
        let mut expanded = Form::new();
        for (var, factor) in form {
            if self.is_slack(*var) {
                expanded.extend(self.definition(*var).iter().map(|(x, a)| (*x, a * factor)));
            } else {
                expanded.push((*var, factor.clone()));
            }
        }
        collect_like_terms(&mut expanded);
        expanded
    }

    /// The tableau row of `var`, if it is basic.
    pub fn row(&self, var: Var) -> Option<&Row> {
        self.tableau.row_of(var)
    }

    /// A deterministic measure of the work done so far.
    pub fn ticks(&self) -> u64 {
        self.tableau.ticks
    }

    /// How many pivots the checks have made.
    pub fn pivots(&self) -> u64 {
        self.pivots
    }
}
