//! Gives terms and forms their variables in the simplex.

use bough_num::Rational;
use bough_term::{ATOM_LIMIT, Linear, Op, SortId, TermId};
use bough_theory::{Context, Rule};
use rustc_hash::FxHashMap;

use super::Arithmetic;
use crate::simplex::{Form, Simplex, Var};

#[derive(Default)]
pub(super) struct Variables {
    originals: FxHashMap<TermId, Var>,
    slacks: FxHashMap<Form, Var>,
    /// For each variable, the leaf that it stands for; `None` for a slack.
    leaves: Vec<Option<TermId>>,
    /// Long sums that were left as leaves and are not yet tied to their summands.
    untied: Vec<TermId>,
}

impl Variables {
    pub(super) fn of_leaf(&self, leaf: TermId) -> Option<Var> {
        self.originals.get(&leaf).copied()
    }

    /// The variable that equals a primitive form, if there is one.
    pub(super) fn find(&self, form: &Form) -> Option<Var> {
        if let [(var, _)] = form[..] { Some(var) } else { self.slacks.get(form).copied() }
    }

    /// The variable that equals a primitive form.
    pub(super) fn intern(&mut self, simplex: &mut Simplex, form: Form) -> Var {
        self.find(&form).unwrap_or_else(|| {
            let slack = simplex.add_slack(form.clone());
            self.slacks.insert(form, slack);
            self.leaves.push(None);
            slack
        })
    }

    /// A form over originals as one over their leaves.
    pub(super) fn to_linear(&self, form: &Form) -> Linear {
        let leaf = |(var, a): &(Var, Rational)| Some((self.leaves[var.index()]?, a.clone()));
        let mut monomials: Vec<_> = form.iter().filter_map(leaf).collect();
        monomials.sort_by_key(|monomial| monomial.0);
        Linear { monomials, constant: Rational::ZERO }
    }

    pub(super) fn truncate(&mut self, simplex: &mut Simplex, count: usize) {
        for (var, leaf) in (count as u32..).map(Var).zip(self.leaves.drain(count..)) {
            match leaf {
                Some(leaf) => self.originals.remove(&leaf),
                None => self.slacks.remove(simplex.definition(var)),
            };
        }
        simplex.truncate_variables(count);
    }
}

impl Arithmetic {
    /// These monomials over originals, which are made as needed. Follow with `tie_long_sums`.
    pub(super) fn form_of(&mut self, cx: &Context, monomials: Vec<(TermId, Rational)>) -> Form {
        let Variables { originals, leaves, untied, .. } = &mut self.variables;
        let mut original = |leaf: TermId| {
            *originals.entry(leaf).or_insert_with(|| {
                leaves.push(Some(leaf));
                if cx.terms.op(leaf) == Op::Add {
                    untied.push(leaf);
                }
                self.simplex.add_variable(cx.terms.sort(leaf) == SortId::INT)
            })
        };
        let mut form: Form = monomials.into_iter().map(|(leaf, a)| (original(leaf), a)).collect();
        form.sort_unstable_by_key(|term| term.0);
        form
    }

    /// Equates each sum that became an original with its summands. As a term that equation would
    /// read as `0 = 0`, so it gets a literal of its own.
    pub(super) fn tie_long_sums(&mut self, cx: &mut Context) {
        while let Some(sum) = self.variables.untied.pop() {
            let mut difference = Linear::of(cx.terms, sum, ATOM_LIMIT);
            difference.monomials.push((sum, Rational::MINUS_ONE));
            let lit = cx.fresh_literal();
            self.add_atom(cx, lit, difference, true);
            cx.clause(Rule::ArithSum, &[lit]);
        }
    }
}
