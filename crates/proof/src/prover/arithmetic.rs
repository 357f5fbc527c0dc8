//! Arithmetic in the plain prover. Literals are read exactly as the rule `farkas` reads them, so
//! every conflict has its multipliers.

use bough_arith::simplex::{Form, Outcome, Side, Simplex, Var, make_primitive};
use bough_check::Literal;
use bough_check::axioms::arithmetic::{DIVISION, FLOOR, TRICHOTOMY};
use bough_check::rules::{Constraint, Polynomial, Relation};
use bough_num::{DeltaRational, Rational};
use bough_sat::Lit;
use bough_term::{Meter, Op, SortId, TermId, TermList, Terms, collect_like_terms};
use rustc_hash::FxHashMap;

use super::Prover;

/// Literals with weights under which they add up to a contradiction.
pub(super) type Conflict = Vec<(Lit, Rational)>;

/// What a literal says to the simplex.
enum Meaning {
    False,
    /// Its form is `scale · var` plus a constant, and `limit` is where that is 0, or just short of it.
    Bound {
        var: Var,
        scale: Rational,
        limit: DeltaRational,
        is_equality: bool,
    },
}

#[derive(Default)]
pub(super) struct Arithmetic {
    pub(super) simplex: Simplex,
    variables: FxHashMap<TermId, Var>,
    pub(super) unknowns: FxHashMap<Var, TermId>,
    slacks: FxHashMap<Form, Var>,
    meanings: FxHashMap<Lit, Meaning>,
    /// The length of the simplex's trail at the end of each level.
    level_ends: Vec<usize>,
    is_unchecked: bool,
}

fn tag_of(lit: Lit, side: Side) -> u32 {
    (lit.index() as u32) << 1 | side as u32
}

impl Arithmetic {
    fn form(&mut self, terms: &Terms, polynomial: &Polynomial) -> Form {
        let mut form = Form::new();
        for (&unknown, coefficient) in &polynomial.coefficients {
            let var = *self.variables.entry(unknown).or_insert_with(|| {
                let var = self.simplex.add_variable(terms.sort(unknown) == SortId::INT);
                self.unknowns.insert(var, unknown);
                var
            });
            form.push((var, coefficient.clone()));
        }
        collect_like_terms(&mut form);
        form
    }

    pub(super) fn add_meaning(&mut self, terms: &Terms, lit: Lit, constraint: &Constraint) {
        let mut form = self.form(terms, &constraint.form);
        if form.is_empty() {
            self.meanings.extend(constraint.is_false().then_some((lit, Meaning::False)));
            return;
        }
        let scale = make_primitive(&mut form);
        let var = match form[..] {
            [(var, _)] => var,
            _ => {
                *self.slacks.entry(form).or_insert_with_key(|it| self.simplex.add_slack(it.clone()))
            }
        };
        let delta = (-i32::from(constraint.relation == Relation::Below)).into();
        let limit = &DeltaRational { real: -&constraint.form.constant, delta } * &scale.recip();
        let is_equality = constraint.relation == Relation::Equal;
        self.meanings.insert(lit, Meaning::Bound { var, scale, limit, is_equality });
    }

    pub(super) fn assert(&mut self, lit: Lit) -> Option<Conflict> {
        let Meaning::Bound { var, scale, limit, is_equality } = self.meanings.get(&lit)? else {
            return Some(vec![(lit, Rational::ONE)]);
        };
        self.is_unchecked = true;
        let side = Side::Upper.times(scale);
        for &side in &[side, side.opposite()][..1 + usize::from(*is_equality)] {
            if !self.simplex.assert_bound(*var, side, limit.clone(), tag_of(lit, side)) {
                return Some(self.conflict());
            }
        }
        None
    }

    pub(super) fn check(&mut self, meter: &Meter) -> Option<Conflict> {
        if !self.is_unchecked {
            return None;
        }
        let charged = std::cell::Cell::new(self.simplex.ticks());
        let outcome =
            self.simplex.check(&|ticks| meter.spend(ticks - charged.replace(ticks)).is_err());
        self.is_unchecked = outcome != Outcome::Feasible;
        (outcome == Outcome::Infeasible).then(|| self.conflict())
    }

    fn conflict(&self) -> Conflict {
        let mut weighted = Conflict::new();
        for premise in self.simplex.conflict() {
            let tag = premise.tag as usize;
            let lit = bough_sat::Var::from_index(tag >> 2).with_value(tag & 2 == 0);
            if let Some(Meaning::Bound { scale, .. }) = self.meanings.get(&lit) {
                let weight = &premise.weight / scale;
                weighted
                    .push((lit, if Side::BOTH[tag & 1] == Side::Upper { weight } else { -weight }));
            }
        }
        collect_like_terms(&mut weighted);
        weighted
    }

    pub(super) fn enter_level(&mut self, level: u32) {
        if self.level_ends.len() < level as usize {
            self.level_ends.resize(level as usize, self.simplex.trail().len());
        }
    }

    pub(super) fn backtrack(&mut self, level: u32) {
        if let Some(&end) = self.level_ends.get(level as usize) {
            self.level_ends.truncate(level as usize);
            self.simplex.backtrack(end);
        }
    }

    pub(super) fn backtrack_all(&mut self) {
        self.level_ends.clear();
        self.simplex.backtrack(0);
    }

    pub(super) fn forget(&mut self, lit: Lit, trail: usize) {
        self.meanings.remove(&lit);
        self.simplex.backtrack(trail);
    }
}

impl Prover<'_> {
    /// Whether a term is a sum, a product or a conversion that is not itself one of the unknowns.
    pub(super) fn is_polynomial(&mut self, term: TermId) -> bool {
        match self.terms.op(term) {
            Op::Add | Op::ToReal => true,
            Op::Mul if bough_term::scaling(self.terms, term).is_some() => true,
            Op::Mul => !self.unknowns(term).contains(&term),
            _ => false,
        }
    }

    pub(super) fn unknowns(&mut self, term: TermId) -> TermList {
        self.steps.constraints.polynomial(self.terms, term).coefficients.into_keys().collect()
    }

    pub(super) fn unknowns_of_comparison(&mut self, atom: TermId) -> TermList {
        let constraint = self.steps.constraints.of(self.terms, Literal { atom, is_positive: true });
        constraint.map(|it| it.form.coefficients.keys().copied().collect()).unwrap_or_default()
    }

    /// The value of a numeric term in the assignment.
    pub(super) fn value(&mut self, term: TermId) -> DeltaRational {
        let polynomial = self.steps.constraints.polynomial(self.terms, term);
        let form = self.arithmetic.form(self.terms, &polynomial);
        &self.arithmetic.simplex.evaluate(&form) + &polynomial.constant.into()
    }
}

pub(super) fn define(prover: &mut Prover<'_>, term: TermId) {
    let args = prover.terms.arg_list(term);
    match prover.terms.op(term) {
        Op::Le | Op::Eq if prover.terms.sort(args[0]).is_numeric() => {
            for is_positive in [true, false] {
                let literal = Literal { atom: term, is_positive };
                let lit = prover.lit(literal);
                if let Some(constraint) = prover.steps.constraints.of(prover.terms, literal) {
                    prover.arithmetic.add_meaning(prover.terms, lit, constraint);
                }
            }
        }
        Op::Div | Op::IntDiv | Op::Mod => prover.axiom(DIVISION, &args),
        Op::ToInt => prover.axiom(FLOOR, &args),
        _ => {}
    }
}

/// Splits the false equalities whose sides have the same value.
pub(super) fn split_disequalities(prover: &mut Prover<'_>) {
    let is_numeric_equality =
        |terms: &Terms, it| terms.op(it) == Op::Eq && terms.sort(terms.arg(it, 0)).is_numeric();
    for equality in prover.opened_where(is_numeric_equality) {
        let sides = prover.terms.arg_list(equality);
        if prover.truth(equality) == Some(false) && prover.value(sides[0]) == prover.value(sides[1])
        {
            prover.axiom(TRICHOTOMY, &sides);
            // The axiom's equality has its sides in order, and this one may not.
            let ordered = prover.terms.eq(sides[0], sides[1]);
            prover.split(ordered);
        }
    }
}
