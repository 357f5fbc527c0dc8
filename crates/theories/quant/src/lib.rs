//! Quantifiers.
//!
//! A quantified formula is an atom to the search. When it says that something exists, as a true
//! `exists` or a false `forall` does, new constants name that thing. A universal claim is not used,
//! so a model is accepted only if the evaluator can settle the claim or does not need it.

use bough_term::{Evaluation, Op, Signature, SortId, TermId, Terms};
use bough_theory::{Context, Evidence, Justification, Lemma, Lit, Model, Plugin, Recipe, Theory};

/// The plugin.
pub fn plugin() -> Plugin {
    Plugin { signature: &QuantifierSignature, theory: |_| Box::new(Quantifiers::default()) }
}

/// The binders belong to the base language, so this brings no operators.
struct QuantifierSignature;

impl Signature for QuantifierSignature {
    fn name(&self) -> &'static str {
        "quantifiers"
    }

    fn evaluate(&self, _terms: &mut Terms, _op: Op, _sort: SortId, _args: &[TermId]) -> Evaluation {
        Evaluation::Unspecified
    }
}

#[derive(Default)]
struct Quantifiers {
    /// For each quantifier, the literal under which it says that something exists.
    claims: Vec<Lit>,
    witnesses: Vec<(TermId, Vec<TermId>)>,
    scopes: Vec<[usize; 2]>,
}

impl Theory for Quantifiers {
    fn register(&mut self, cx: &mut Context, term: TermId) -> bool {
        let op = cx.terms.op(term);
        let Some(lit) = op.is_quantifier().then(|| cx.literal(term)).flatten() else {
            return false;
        };
        self.claims.push(lit.signed(matches!(op, Op::Exists(_))));
        cx.watch(lit.var());
        true
    }

    fn assigned(&mut self, cx: &mut Context, lit: Lit) {
        let quantifier = cx.atom(lit.var());
        let existential = matches!(cx.terms.op(quantifier), Op::Exists(_));
        if existential != lit.is_positive()
            || self.witnesses.iter().any(|witness| witness.0 == quantifier)
        {
            return;
        }
        let Some((variables, body)) =
            cx.terms.binder(quantifier).map(|(variables, body)| (variables.to_vec(), body))
        else {
            return;
        };
        let constants: Vec<TermId> = variables
            .iter()
            .map(|&variable| cx.terms.fresh_constant("witness", cx.terms.sort(variable)))
            .collect();
        let instance = cx.terms.instantiate(body, &variables, &constants);
        let claim = if existential { instance } else { cx.terms.not(instance) };
        let claim = cx.rewrite(claim);
        let why = Justification {
            rule: "quant.skolemize",
            evidence: Evidence::Instance(constants.clone()),
        };
        cx.lemma(Lemma::new(why, &[claim]).given(&[lit]).about(quantifier));
        self.witnesses.push((quantifier, constants));
    }

    fn final_check(&mut self, cx: &mut Context) {
        if self.claims.iter().any(|&claim| cx.value(claim) == Some(false)) {
            cx.give_up("universal quantifiers are not instantiated");
        }
    }

    fn value(&mut self, cx: &mut Context, term: TermId) -> Recipe {
        Recipe::Value(cx.terms.default_value(cx.terms.sort(term)))
    }

    fn complete_model(&mut self, _cx: &mut Context, model: &mut Model) {
        for (quantifier, constants) in &self.witnesses {
            model.add_witness(*quantifier, constants.clone());
        }
    }

    fn push(&mut self) {
        self.scopes.push([self.claims.len(), self.witnesses.len()]);
    }

    fn pop(&mut self, _terms: &Terms) {
        let Some([claims, witnesses]) = self.scopes.pop() else { return };
        self.claims.truncate(claims);
        self.witnesses.truncate(witnesses);
    }
}
