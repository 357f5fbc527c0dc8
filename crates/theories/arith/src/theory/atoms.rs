//! The atoms, by propositional variable and, sorted by value, by variable of the simplex.
//!
//! An inequality is kept as `var ≤ value`, whose negation is `var ≥ successor(value)`. Binary
//! clauses link each one to its neighbours in that order, so one true bound sets all weaker ones.

use bough_num::{DeltaRational, Rational};
use bough_term::{Linear, Op, SortId, TermId};
use bough_theory::{Context, Lemma, Lit, Rule};

use super::Arithmetic;
use crate::simplex::{Side, Var, make_primitive};

const CONFLICTS_BEFORE_SPLIT: u32 = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Test {
    /// The positive literal means `var = value`.
    Equal,
    /// This literal means `var ≤ value`.
    AtMost(Lit),
}

pub(super) struct Atom {
    pub(super) var: Var,
    pub(super) test: Test,
    pub(super) value: DeltaRational,
    /// The left side of the atom's term minus its right side is `scale · var` plus a constant.
    pub(super) scale: Rational,
    /// Whether this is an equality that lemmas tie to two inequalities, which assert its bounds.
    pub(super) split: bool,
    conflicts: u32,
    owner: bough_theory::Var,
}

/// Literals with their values, in increasing order.
pub(super) type SortedAtoms = Vec<(DeltaRational, Lit)>;

/// The atoms on one variable.
#[derive(Default)]
pub(super) struct Tests {
    pub(super) at_most: SortedAtoms,
    pub(super) equal: SortedAtoms,
    pub(super) unassigned: u32,
}

#[derive(Default)]
pub(super) struct Atoms {
    list: Vec<Atom>,
    /// For each propositional variable, its place in `list`, or `u32::MAX`.
    places: Vec<u32>,
    tests: Vec<Tests>,
    /// The places of the split equalities, oldest split first.
    splits: Vec<u32>,
}

/// The least value above `value` that a variable can take.
#[inline]
pub(super) fn successor(value: &DeltaRational, integer: bool) -> DeltaRational {
    if integer {
        (&value.real + Rational::ONE).into()
    } else {
        DeltaRational { real: value.real.clone(), delta: &value.delta + Rational::ONE }
    }
}

impl Atoms {
    #[inline]
    pub(super) fn get(&self, var: bough_theory::Var) -> Option<&Atom> {
        self.list.get(*self.places.get(var.index())? as usize)
    }

    #[inline]
    pub(super) fn on(&self, var: Var) -> Option<&Tests> {
        self.tests.get(var.index())
    }

    #[inline]
    pub(super) fn has_unassigned(&self, var: Var) -> bool {
        self.on(var).is_some_and(|tests| tests.unassigned > 0)
    }

    #[inline]
    pub(super) fn assign(&mut self, var: bough_theory::Var) -> Option<&Atom> {
        let atom = self.list.get(*self.places.get(var.index())? as usize)?;
        self.tests[atom.var.index()].unassigned -= 1;
        Some(atom)
    }

    #[inline]
    pub(super) fn unassign(&mut self, var: bough_theory::Var) {
        self.tests[self.list[self.places[var.index()] as usize].var.index()].unassigned += 1;
    }

    /// Counts a conflict that an atom is in, and says whether it is an equality due for a split.
    pub(super) fn note_conflict(&mut self, var: bough_theory::Var) -> bool {
        let atom = &mut self.list[self.places[var.index()] as usize];
        atom.conflicts = atom.conflicts.saturating_add(1);
        atom.test == Test::Equal && !atom.split && atom.conflicts >= CONFLICTS_BEFORE_SPLIT
    }

    /// The numbers of atoms and of splits.
    pub(super) fn counts(&self) -> (usize, usize) {
        (self.list.len(), self.splits.len())
    }

    pub(super) fn truncate(&mut self, atoms: usize, splits: usize, variables: usize) {
        self.splits.drain(splits..).for_each(|place| self.list[place as usize].split = false);
        self.tests.truncate(variables);
        for atom in self.list.drain(atoms..).rev() {
            self.places[atom.owner.index()] = u32::MAX;
            let Some(tests) = self.tests.get_mut(atom.var.index()) else { continue };
            let sorted =
                if atom.test == Test::Equal { &mut tests.equal } else { &mut tests.at_most };
            // The newest of equal values is the last of them.
            sorted.remove(sorted.partition_point(|entry| entry.0 <= atom.value) - 1);
            tests.unassigned -= 1;
        }
    }

    fn insert(&mut self, cx: &mut Context, atom: Atom) {
        if self.places.len() <= atom.owner.index() {
            self.places.resize(atom.owner.index() + 1, u32::MAX);
        }
        if self.tests.len() <= atom.var.index() {
            self.tests.resize_with(atom.var.index() + 1, Tests::default);
        }
        self.places[atom.owner.index()] = self.list.len() as u32;
        cx.watch(atom.owner);
        let tests = &mut self.tests[atom.var.index()];
        tests.unassigned += 1;
        let (sorted, lit) = match atom.test {
            Test::Equal => (&mut tests.equal, atom.owner.positive()),
            Test::AtMost(lit) => (&mut tests.at_most, lit),
        };
        let at = sorted.partition_point(|entry| entry.0 <= atom.value);
        if let Some((value, below)) = sorted[..at].last() {
            if *value == atom.value {
                cx.clause(Rule::ArithOrder, &[!lit, *below]);
            }
            if *value == atom.value || atom.test != Test::Equal {
                cx.clause(Rule::ArithOrder, &[!*below, lit]);
            }
        }
        if let (Test::AtMost(_), Some((_, above))) = (atom.test, sorted.get(at)) {
            cx.clause(Rule::ArithOrder, &[!lit, *above]);
        }
        sorted.insert(at, (atom.value.clone(), lit));
        self.list.push(atom);
    }
}

impl Arithmetic {
    pub(super) fn register_atom(&mut self, cx: &mut Context, term: TermId) {
        let Some(lit) = cx.literal(term) else { return };
        let difference = Linear::difference(cx.terms, cx.terms.arg(term, 0), cx.terms.arg(term, 1));
        self.add_atom(cx, lit, difference, cx.terms.op(term) == Op::Eq);
        if cx.terms.op(term) == Op::Eq && cx.node(term).is_none() {
            self.split_equality(cx, lit);
        }
        self.tie_long_sums(cx);
    }

    /// Makes the positive `lit` mean `difference = 0`, or `difference ≤ 0`.
    pub(super) fn add_atom(&mut self, cx: &mut Context, lit: Lit, difference: Linear, equal: bool) {
        let Linear { monomials, constant } = difference;
        if monomials.is_empty() {
            let holds = constant.is_zero() || !equal && constant.is_negative();
            return cx.clause(Rule::ArithConstant, &[lit.signed(holds)]);
        }
        let mut form = self.form_of(cx, monomials);
        let scale = make_primitive(&mut form);
        let var = self.variables.intern(&mut self.simplex, form);
        let mut value = DeltaRational::from(-constant / &scale);
        let test = if equal { Test::Equal } else { Test::AtMost(lit.signed(scale.is_positive())) };
        if !equal && scale.is_negative() {
            value.delta = Rational::MINUS_ONE;
        }
        if self.simplex.is_integer(var) && !value.is_integer() {
            if equal {
                return cx.clause(Rule::ArithDivisibility, &[!lit]);
            }
            value = value.floor().into();
        }
        let atom = Atom { var, test, value, scale, split: false, conflicts: 0, owner: lit.var() };
        self.atoms.insert(cx, atom);
    }

    /// A formula for `form ≤ limit`, where the limit is a number or just below one. It reuses an
    /// atom if it can.
    pub(super) fn at_most(
        &self,
        cx: &mut Context,
        form: &[(Var, Rational)],
        limit: DeltaRational,
    ) -> TermId {
        let mut form = self.simplex.expand(form);
        let divisor = make_primitive(&mut form);
        let integer = form.iter().all(|(var, _)| self.simplex.is_integer(*var));
        let side = Side::Upper.times(&divisor);
        let mut limit = DeltaRational { real: limit.real / &divisor, delta: limit.delta };
        if side == Side::Lower {
            // `form ≥ c` is the negation of `form < c`, and `form > c` of `form ≤ c`.
            limit.delta = Rational::MINUS_ONE - &limit.delta;
        }
        if integer {
            limit = limit.floor().into();
        }
        let sorted = self.variables.find(&form).and_then(|var| self.atoms.on(var));
        let known = sorted.and_then(|tests| {
            let at = tests.at_most.binary_search_by(|entry| entry.0.cmp(&limit)).ok()?;
            tests.at_most.get(at)
        });
        let (atom, positive) = match known {
            Some((_, lit)) => (cx.atom(lit.var()), lit.is_positive()),
            None => {
                let sort = if integer { SortId::INT } else { SortId::REAL };
                let sum = self.variables.to_linear(&form).to_term(cx.terms, sort);
                let number = cx.terms.number(limit.real, sort);
                let weak = limit.delta.is_zero();
                (if weak { cx.terms.le(sum, number) } else { cx.terms.le(number, sum) }, weak)
            }
        };
        if positive == (side == Side::Upper) { atom } else { cx.terms.not(atom) }
    }

    /// Makes an equality atom the conjunction of two inequalities.
    pub(super) fn split_equality(&mut self, cx: &mut Context, equality: Lit) {
        if self.atoms.get(equality.var()).is_none_or(|atom| atom.split) {
            return;
        }
        let place = self.atoms.places[equality.var().index()];
        self.atoms.list[place as usize].split = true;
        self.atoms.splits.push(place);
        self.counters.splits += 1;
        let atom = &self.atoms.list[place as usize];
        let halves = [Rational::ONE, Rational::MINUS_ONE]
            .map(|sign| self.at_most(cx, &[(atom.var, sign.clone())], &atom.value * &sign));
        for half in halves {
            cx.lemma(Lemma::new(Rule::ArithOrder, &[half]).given(&[equality]).passive());
        }
        let strict = halves.map(|half| cx.terms.not(half));
        let term = cx.atom(equality.var());
        cx.lemma(Lemma::new(Rule::ArithTrichotomy, &strict).given(&[!equality]).about(term));
    }
}
