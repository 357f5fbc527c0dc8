//! Turns the values of the simplex into numbers for a model.
//!
//! Shared terms that are equal by accident would each cost the combination a split, so they are
//! first moved apart where the bounds leave room. The infinitesimal is then given a value that keeps
//! every bound, and keeps different values different.

use bough_num::{DeltaRational, Rational};
use bough_term::{ATOM_LIMIT, Linear, TermId, Terms};
use bough_theory::{Context, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Arithmetic;
use crate::simplex::{Form, FreedomInterval, Var};

/// How many variables are tried for moving a term, and how many steps of each.
const ATTEMPTS: usize = 3;

/// A numeric term that the e-graph knows.
pub(super) struct Shared {
    node: Node,
    form: Form,
    constant: DeltaRational,
}

impl Arithmetic {
    pub(super) fn share(&mut self, cx: &mut Context, node: Node) {
        cx.attach(node);
        let Linear { monomials, constant } =
            Linear::of(cx.terms, cx.egraph().term(node), ATOM_LIMIT);
        let form = self.form_of(cx, monomials);
        self.tie_long_sums(cx);
        self.shared.push(Shared { node, form, constant: constant.into() });
    }

    /// The value of any numeric term. A leaf that nothing constrains is 0.
    pub(super) fn value_of(&self, terms: &Terms, term: TermId) -> Rational {
        if let Some(var) = self.variables.of_leaf(term) {
            return self.simplex.value(var).at(&self.delta);
        }
        let Linear { monomials, mut constant } = Linear::flat(terms, term);
        for (leaf, coefficient) in monomials {
            if let Some(var) = self.variables.of_leaf(leaf) {
                constant.add_product(&coefficient, &self.simplex.value(var).at(&self.delta));
            }
        }
        constant
    }

    fn shared_value(&self, shared: &Shared) -> DeltaRational {
        &self.simplex.evaluate(&shared.form) + &shared.constant
    }

    pub(super) fn separate_shared(&mut self, cx: &Context) {
        // A move would undo what the tangent planes have achieved.
        if !self.products.terms.is_empty() {
            return;
        }
        let root = |shared: &Shared| cx.egraph().root(shared.node);
        let mut owners: FxHashMap<DeltaRational, Node> = FxHashMap::default();
        // Numbers cannot move, so they claim their values first.
        for shared in self.shared.iter().filter(|shared| shared.form.is_empty()) {
            owners.insert(shared.constant.clone(), root(shared));
        }
        for index in 0..self.shared.len() {
            let shared = &self.shared[index];
            let class = root(shared);
            if *owners.entry(self.shared_value(shared)).or_insert(class) != class
                && cx.terms.meter().spend(16).is_ok()
                && let Some(value) = self.move_aside(cx, index, &owners)
            {
                owners.insert(value, class);
            }
        }
    }

    /// Tries to give a shared term a value that is not `taken`.
    fn move_aside(
        &mut self,
        cx: &Context,
        index: usize,
        taken: &FxHashMap<DeltaRational, Node>,
    ) -> Option<DeltaRational> {
        let mut movers = Vec::new();
        for &(var, _) in &self.shared[index].form {
            match self.simplex.row(var) {
                Some(row) => movers.extend(row.terms().map(|term| term.0)),
                None => movers.push(var),
            }
        }
        movers.retain(|&var| !self.simplex.is_fixed(var));
        for mover in movers.into_iter().take(ATTEMPTS) {
            let freedom = self.simplex.freedom(mover);
            for _ in 0..ATTEMPTS {
                let Some(step) = self.random_step(&freedom) else { break };
                self.simplex.step(mover, &step);
                let value = self.shared_value(&self.shared[index]);
                if !taken.contains_key(&value) && self.keeps_disequalities(cx, &freedom) {
                    return Some(value);
                }
                self.simplex.step(mover, &-&step);
            }
        }
        None
    }

    /// A step that `freedom` allows and that keeps integers integral, if there is one besides 0.
    fn random_step(&mut self, freedom: &FreedomInterval) -> Option<DeltaRational> {
        let reach = 2 * self.shared.len() as i64 + 2;
        let unit = match &freedom.limits {
            _ if !freedom.period.is_zero() => freedom.period.clone(),
            [Some(least), Some(greatest)] if least.real == greatest.real => return None,
            [Some(least), Some(greatest)] => {
                (Rational::from(reach) / (&greatest.real - &least.real)).ceil().recip()
            }
            _ => Rational::ONE,
        };
        let [least, greatest] =
            freedom.limits.each_ref().map(|limit| Some(limit.as_ref()? / &unit));
        let least = least.and_then(|limit| limit.ceil().to_i64()).map_or(-reach, |n| n.max(-reach));
        let greatest =
            greatest.and_then(|limit| limit.floor().to_i64()).map_or(reach, |n| n.min(reach));
        (least < greatest).then(|| {
            let count = self.rng.i64(least..greatest);
            (Rational::from(count + i64::from(count >= 0)) * unit).into()
        })
    }

    /// Whether no variable that moves along `freedom` has landed on a value that it must avoid.
    fn keeps_disequalities(&self, cx: &Context, freedom: &FreedomInterval) -> bool {
        let avoids = |var: Var| {
            let Some(tests) = self.atoms.on(var).filter(|tests| !tests.equal.is_empty()) else {
                return true;
            };
            let value = self.simplex.value(var);
            let found = tests.equal.binary_search_by(|entry| entry.0.cmp(&value));
            !found.is_ok_and(|at| cx.value(tests.equal[at].1) == Some(false))
        };
        let mut moved = freedom.direction.iter().map(|term| term.0);
        moved.all(|var| avoids(var) && self.simplex.users(var).iter().copied().all(avoids))
    }

    /// Two different values agree for at most one choice, so halving finds a good one.
    pub(super) fn choose_delta(&mut self) {
        let mut delta = Rational::ONE;
        if self.simplex.has_infinitesimals() {
            delta = self.simplex.safe_delta();
            let gaps = self.disequalities().map(|(_, var, value)| &self.simplex.value(var) - value);
            let gaps: Vec<DeltaRational> = gaps.collect();
            let values: FxHashSet<DeltaRational> =
                self.shared.iter().map(|shared| self.shared_value(shared)).collect();
            let separates = |delta: &Rational| {
                let numbers: FxHashSet<Rational> =
                    values.iter().map(|value| value.at(delta)).collect();
                numbers.len() == values.len()
                    && gaps.iter().all(|gap| gap.is_zero() || !gap.at(delta).is_zero())
            };
            while !separates(&delta) {
                delta /= Rational::from(2);
            }
        }
        self.delta = delta;
    }
}
