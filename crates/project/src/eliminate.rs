//! Eliminates local numbers from linear literals.
//!
//! Where it is exact and cheap, every lower bound meets every upper one (Fourier and Motzkin). Otherwise
//! the model says which lower bound is the greatest, and for an integer what its remainder is (Loos and
//! Weispfenning; Cooper). A cube has finitely many such projections, so the search for cubes ends.

use bough_num::Rational;
use bough_term::{Linear, Op, SortId, TermId, Terms};
use rustc_hash::FxHashSet;

use crate::inequality::{Inequality, difference, floor};
use crate::{Attempt, GaveUp};

/// More pairs of bounds than this are left to the model.
const MAX_PAIRS: usize = 12;
/// Beyond this the coefficients have exploded, and so will the number of cubes.
const MAX_BITS: usize = 256;

#[derive(Clone, PartialEq)]
enum Relation {
    Weak,
    Strict,
    Equal,
    Different,
    MultipleOf(Rational),
}

/// How a form compares with zero.
#[derive(Clone)]
struct Constraint {
    form: Linear,
    relation: Relation,
}

impl Constraint {
    fn is_bound(&self) -> bool {
        matches!(self.relation, Relation::Weak | Relation::Strict)
    }

    fn rate(&self, x: TermId) -> Rational {
        self.form.coefficient(x).cloned().unwrap_or_default()
    }

    fn bound(terms: &Terms, inequality: Inequality) -> Self {
        let Inequality { form, is_strict } = inequality.normal(terms);
        Self { form, relation: if is_strict { Relation::Strict } else { Relation::Weak } }
    }
}

/// A model of the literals, and which of their terms are *shared*. The other constants are *local*.
pub trait Valuation {
    /// The store.
    fn terms(&mut self) -> &mut Terms;
    /// Whether a term may stay in the projection.
    fn is_shared(&mut self, term: TermId) -> bool;
    /// The value of a numeric term in the model.
    fn number(&mut self, term: TermId) -> Attempt<Rational>;
    /// A local constant that stands for the term, and has its value.
    fn name(&mut self, term: TermId) -> Attempt<TermId>;
    /// The normal form of a literal.
    fn simplify(&mut self, literal: TermId) -> Attempt<TermId>;
}

/// The literals without the local numbers that occur only linearly. The others stay if `keeps_others`,
/// and otherwise lose their literals. An equation comes out as two bounds, so that one may be dropped.
pub fn eliminate(
    cx: &mut impl Valuation,
    literals: Vec<TermId>,
    keeps_others: bool,
) -> Attempt<Vec<TermId>> {
    let (mut result, mut constraints, mut opaque) = (Vec::new(), Vec::new(), Vec::new());
    for literal in literals {
        match constraint(cx.terms(), literal) {
            Some(constraint) => {
                let leaves = constraint.form.leaves();
                opaque.extend(leaves.filter(|&leaf| !cx.terms().is_free_constant(leaf)));
                constraints.push(constraint);
            }
            None => result.push(literal),
        }
    }
    opaque.extend(&result);
    let kept: FxHashSet<TermId> =
        cx.terms().subterms(&opaque, |_| keeps_others).into_iter().collect();
    loop {
        cx.terms().meter().spend(8 * constraints.len() as u64)?;
        // Reals go first, so that an integer is compared only with integers and shared terms.
        let mut choices = Vec::new();
        for constraint in &constraints {
            for (x, rate) in &constraint.form.monomials {
                if rate.bit_length() > MAX_BITS {
                    return Err(GaveUp);
                }
                if cx.terms().is_free_constant(*x) && !cx.is_shared(*x) && !kept.contains(x) {
                    let is_integer = cx.terms().sort(*x) == SortId::INT;
                    let is_inexact = constraint.relation != Relation::Equal;
                    choices.push((is_integer, is_inexact, !rate.is_unit(), *x));
                }
            }
        }
        let Some((.., x)) = choices.into_iter().min() else { break };
        let involved = constraints
            .extract_if(.., |constraint| constraint.form.coefficient(x).is_some())
            .collect();
        let projected = eliminate_one(cx, x, involved)?;
        constraints.extend(
            projected.into_iter().filter(|constraint| !constraint.form.monomials.is_empty()),
        );
    }
    for constraint in constraints {
        result.extend(literals_of(cx, constraint)?);
    }
    Ok(result)
}

fn constraint(terms: &Terms, literal: TermId) -> Option<Constraint> {
    let (atom, holds) = terms.strip_not(literal);
    let form = difference(terms, atom)?;
    if let (Op::Eq, true, &[(remainder, ref rate)]) = (terms.op(atom), holds, &form.monomials[..])
        && terms.op(remainder) == Op::Mod
        && let Some(modulus) = terms.as_number(terms.arg(remainder, 1)).filter(|n| n.is_positive())
    {
        let mut multiple = Linear::flat(terms, terms.arg(remainder, 0));
        multiple.constant += &form.constant / rate;
        let relation = Relation::MultipleOf(modulus.clone());
        return Some(Constraint { form: multiple, relation });
    }
    Some(match (terms.op(atom), holds) {
        (Op::Eq, true) => Constraint { form, relation: Relation::Equal },
        (Op::Eq, false) => Constraint { form, relation: Relation::Different },
        _ => Constraint::bound(terms, Inequality::signed(&form, holds)),
    })
}

fn literals_of(
    cx: &mut impl Valuation,
    Constraint { form, relation }: Constraint,
) -> Attempt<Vec<TermId>> {
    let terms = cx.terms();
    let literals = match relation {
        Relation::Weak | Relation::Strict => {
            vec![Inequality { form, is_strict: relation == Relation::Strict }.to_formula(terms)]
        }
        Relation::Equal => {
            [-&form, form].map(|half| Inequality::weak(half).to_formula(terms)).into()
        }
        Relation::Different => {
            let sides = [form, Linear::default()].map(|side| side.to_term(terms, SortId::REAL));
            vec![terms.neq(sides[0], sides[1])]
        }
        Relation::MultipleOf(modulus) => {
            let unit = form.content().gcd(&form.constant).gcd(&modulus).recip();
            let args = [form.scaled(&unit).to_term(terms, SortId::INT), terms.int(modulus * unit)];
            let (remainder, zero) = (terms.mk(Op::Mod, SortId::INT, &args), terms.int(0));
            vec![terms.eq(remainder, zero)]
        }
    };
    literals.into_iter().map(|literal| cx.simplify(literal)).collect()
}

fn evaluate(cx: &mut impl Valuation, form: &Linear) -> Attempt<Rational> {
    form.monomials
        .iter()
        .try_fold(form.constant.clone(), |sum, (leaf, rate)| Ok(sum + rate * cx.number(*leaf)?))
}

/// Constraints without `x` that are true in the model, and under which some `x` satisfies these.
fn eliminate_one(
    cx: &mut impl Valuation,
    x: TermId,
    mut constraints: Vec<Constraint>,
) -> Attempt<Vec<Constraint>> {
    if let Some(equation) =
        constraints.iter().filter(|c| c.relation == Relation::Equal).min_by_key(|c| c.rate(x).abs())
    {
        let value = equation.form.solved_for(x);
        return assign(cx, x, value, constraints);
    }
    let (moduli, others): (Vec<_>, Vec<_>) =
        constraints.iter().partition(|c| matches!(c.relation, Relation::MultipleOf(_)));
    let is_bounded =
        |above: bool| others.iter().any(|c| c.is_bound() && c.rate(x).is_positive() == above);
    if moduli.len() < 2 && !(is_bounded(true) && is_bounded(false)) {
        let solvable = |c: &&Constraint| {
            let Relation::MultipleOf(modulus) = &c.relation else { return None };
            let relation = Relation::MultipleOf(modulus.gcd(&c.rate(x)));
            Some(Constraint { form: c.form.without(x), relation })
        };
        return Ok(moduli.iter().filter_map(solvable).collect());
    }
    if !moduli.is_empty() {
        return fix_remainder(cx, x, constraints);
    }
    for constraint in constraints.iter_mut().filter(|constraint| !constraint.is_bound()) {
        let is_below = evaluate(cx, &constraint.form)?.is_negative();
        let form = if is_below { constraint.form.clone() } else { -&constraint.form };
        *constraint = Constraint::bound(cx.terms(), Inequality::strict(form));
    }
    let is_integer = cx.terms().sort(x) == SortId::INT;
    if is_integer {
        constraints.iter_mut().for_each(|constraint| round_shared(cx, x, constraint));
    }
    let (upper, lower): (Vec<_>, Vec<_>) =
        constraints.iter().partition(|c| c.rate(x).is_positive());
    let is_integral = constraints.iter().all(|c| c.form.is_integral(cx.terms()));
    let all_unit = |bounds: &[&Constraint]| bounds.iter().all(|c| c.rate(x).is_unit());
    let is_exact = !is_integer || is_integral && (all_unit(&lower) || all_unit(&upper));
    if is_exact && lower.len() * upper.len() <= MAX_PAIRS.max(lower.len() + upper.len()) {
        let terms = &*cx.terms();
        let pairs =
            lower.iter().flat_map(|low| upper.iter().map(|high| order(terms, x, low, high)));
        return Ok(pairs.collect());
    }
    let mut ends = Vec::new();
    for (at, bound) in lower.iter().enumerate() {
        let end = bound.form.solved_for(x);
        ends.push((evaluate(cx, &end)?, bound.relation == Relation::Strict, at));
    }
    let (at, _, best) = ends.into_iter().max().ok_or(GaveUp)?;
    let best = lower[best];
    if !is_integer {
        return Ok(constraints.iter().map(|other| order(cx.terms(), x, best, other)).collect());
    }
    let mut value = if is_integral { best.form.solved_for(x) } else { Linear::default() };
    value.constant += if is_integral { at.ceil() - at } else { cx.number(x)? };
    assign(cx, x, value, constraints)
}

/// That a lower bound on `x` is within another bound, which may be a lower one too.
fn order(terms: &Terms, x: TermId, low: &Constraint, other: &Constraint) -> Constraint {
    let mut form = other.form.scaled(&-low.rate(x));
    form.add_multiple(&other.rate(x), &low.form);
    let strict = [low, other].map(|bound| bound.relation == Relation::Strict);
    let is_upper = other.rate(x).is_positive();
    let is_strict = if is_upper { strict[0] || strict[1] } else { !strict[0] && strict[1] };
    Constraint::bound(terms, Inequality { form, is_strict })
}

/// Gives the integer `x` the coefficient 1 or -1 in a bound whose other leaves are shared.
fn round_shared(cx: &mut impl Valuation, x: TermId, bound: &mut Constraint) {
    let (rate, rest) = (bound.rate(x), bound.form.without(x));
    if rest.leaves().all(|leaf| cx.is_shared(leaf)) {
        let excess = rest.scaled(&rate.abs().recip());
        let mut form = if bound.relation == Relation::Strict {
            floor(cx.terms(), &excess)
        } else {
            -&floor(cx.terms(), &-&excess)
        };
        form.constant += Rational::from(i32::from(bound.relation == Relation::Strict));
        form.add_multiple(&(&rate / rate.abs()), &Linear::leaf(x));
        *bound = Constraint { form, relation: Relation::Weak };
    }
}

/// Writes `x` as a multiple of all moduli plus its remainder in the model.
fn fix_remainder(
    cx: &mut impl Valuation,
    x: TermId,
    mut constraints: Vec<Constraint>,
) -> Attempt<Vec<Constraint>> {
    let mut period = Rational::ONE;
    for constraint in &constraints {
        if let Relation::MultipleOf(modulus) = &constraint.relation {
            period = period.lcm(&(modulus / constraint.rate(x)).numerator().abs());
        }
    }
    let args = [x, cx.terms().int(period.clone())];
    let quotient = cx.terms().mk(Op::IntDiv, SortId::INT, &args);
    let quotient = cx.name(quotient)?;
    let value = Linear {
        monomials: vec![(quotient, period.clone())],
        constant: cx.number(x)?.rem_euclid(&period),
    };
    for constraint in &mut constraints {
        constraint.form.replace(x, &value);
        if matches!(constraint.relation, Relation::MultipleOf(_)) {
            constraint.form = constraint.form.without(quotient);
        }
    }
    Ok(renormalised(cx.terms(), constraints))
}

fn assign(
    cx: &mut impl Valuation,
    x: TermId,
    mut value: Linear,
    mut constraints: Vec<Constraint>,
) -> Attempt<Vec<Constraint>> {
    if cx.terms().sort(x) == SortId::INT && !value.has_integer_leaves(cx.terms()) {
        let is_shared = value.leaves().all(|leaf| cx.is_shared(leaf));
        value = if is_shared { floor(cx.terms(), &value) } else { Linear::number(cx.number(x)?) };
    }
    constraints.iter_mut().for_each(|constraint| constraint.form.replace(x, &value));
    if cx.terms().sort(x) == SortId::INT && !value.is_integral(cx.terms()) {
        constraints.push(Constraint { form: value, relation: Relation::MultipleOf(Rational::ONE) });
    }
    Ok(renormalised(cx.terms(), constraints))
}

fn renormalised(terms: &Terms, constraints: Vec<Constraint>) -> Vec<Constraint> {
    let renormalise = |Constraint { form, relation }| match relation {
        Relation::Weak | Relation::Strict => {
            Constraint::bound(terms, Inequality { form, is_strict: relation == Relation::Strict })
        }
        Relation::MultipleOf(modulus) => {
            let unit = form.content().gcd(&form.constant).gcd(&modulus).recip();
            let (mut form, modulus) = (form.scaled(&unit), modulus * unit);
            form.monomials.retain(|(_, rate)| !rate.rem_euclid(&modulus).is_zero());
            Constraint { form, relation: Relation::MultipleOf(modulus) }
        }
        _ => Constraint { form: form.scaled(&form.content().recip()), relation },
    };
    constraints.into_iter().map(renormalise).collect()
}
