//! The normal form of `<=` and `=`.
//!
//! With `p` a primitive form and `c` a number, an atom is `p <= c`, `c <= p` or `p = c`. An equation
//! between two leaves stays `x = y`, which the e-graph can use. If every leaf is an integer the atom
//! moves to `Int`, its bound is rounded, and `c <= p` becomes `not (p <= c - 1)`.

use bough_num::Rational;
use bough_term::{Linear, Op, Rewritten, SortId, TermId, Terms, make_primitive};

use super::choice::{Choices, Relation};

pub(super) fn rewrite(terms: &mut Terms, choices: &mut Choices, atom: TermId) -> Rewritten {
    let mut form = Linear::difference(terms, terms.arg(atom, 0), terms.arg(atom, 1));
    let divisor = make_primitive(&mut form.monomials);
    let mut bound = -std::mem::take(&mut form.constant) / &divisor;
    let mut relation = match terms.op(atom) {
        Op::Eq => Relation::Equal,
        _ if divisor.is_positive() => Relation::AtMost,
        _ => Relation::AtLeast,
    };
    if form.monomials.is_empty() {
        return Rewritten::Done(relation.holds(&Rational::ZERO, &bound).into());
    }
    let sort = if form.has_integer_leaves(terms) { SortId::INT } else { SortId::REAL };
    let mut negated = false;
    if sort == SortId::INT {
        match relation {
            Relation::Equal if !bound.is_integer() => return Rewritten::Done(TermId::FALSE),
            Relation::Equal => {}
            Relation::AtMost => bound = bound.floor(),
            Relation::AtLeast => {
                (relation, negated, bound) = (Relation::AtMost, true, bound.ceil() - Rational::ONE);
            }
        }
    }
    let signed = |terms: &mut Terms, atom| if negated { terms.not(atom) } else { atom };
    match &form.monomials[..] {
        [(leaf, _)] => {
            if let Some(pushed) = choices.compare(terms, *leaf, relation, &bound) {
                return Rewritten::Done(signed(terms, pushed));
            }
        }
        [(a, one), (b, minus_one)]
            if relation == Relation::Equal
                && bound.is_zero()
                && (one + minus_one).is_zero()
                && terms.sort(*a) == terms.sort(*b) =>
        {
            return match choices.equate(terms, *a, *b) {
                Some(cases) => Rewritten::Again(cases),
                None => Rewritten::Done(terms.eq(*a, *b)),
            };
        }
        _ => {}
    }
    let side = form.to_term(terms, sort);
    let atom = relation.to_term(terms, side, &bound);
    Rewritten::Done(signed(terms, atom))
}
