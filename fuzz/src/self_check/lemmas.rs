//! Tests each lemma of a search on its own: it must hold whatever the symbols mean.
//!
//! The lemmas come from the resolution log. One is passed over if it has a quantifier, or a variable,
//! witness or element of the solver's own: those are justified by the way they were introduced.

use bough_combine::{Answer, Settings, Solver};
use bough_eval::Model;
use bough_sat::Derivation;
use bough_term::{FunctionKind, Op, TermId, Terms};
use bough_theory::Origin;

use super::{Halt, Tally, fault};
use crate::embedded::Embedded;
use crate::judge::Kind;
use crate::tree::{Tree, lines};

const MODELS: u64 = 12;
/// Of each rule, only this many lemmas are tested.
const MOST_PER_RULE: usize = 24;
const SEARCH_TICKS: u64 = 20_000;

/// Tests the lemmas for a one-shot script, by evaluation and by a new search for a counterexample.
pub fn check(script: &[Tree], ticks: u64, tally: &mut Tally) -> Result<(), Halt> {
    let mut embedded = Embedded::new(&Settings { for_interpolants: true, ..Settings::default() });
    if embedded.run(&lines(script), ticks).is_none() {
        return Ok(());
    }
    let lemmas = read_lemmas(&mut embedded);
    let terms = &mut embedded.0.terms;
    let mut models: Vec<Model> = (0..MODELS).map(Model::arbitrary).collect();
    models.iter_mut().for_each(|model| model.set_fuel(SEARCH_TICKS));
    let mut search = Solver::new(terms, &bough_smt::plugins(), &Settings::default());
    for (rule, lemma) in lemmas {
        tally.lemmas += 1;
        let (negation, meter) = (terms.not(lemma), terms.meter().clone());
        // A search for values of recursive functions would first infer their ranges all over again.
        if models.iter_mut().any(|model| model.satisfies_all(terms, &[lemma]) == Ok(false))
            || !terms.has_call(lemma)
                && meter.with_budget(SEARCH_TICKS, || search.check(terms, &[negation]))
                    == Answer::Sat
        {
            return fault(Kind::FalseLemma, format!("{rule}: {}", terms.text(lemma)));
        }
    }
    Ok(())
}

fn read_lemmas(embedded: &mut Embedded) -> Vec<(&'static str, TermId)> {
    let (solver, terms) = embedded.0.solver();
    let mut lemmas: Vec<(&str, TermId)> = Vec::new();
    let Some((proof, origins)) = solver.proof() else { return lemmas };
    for step in &proof.steps {
        let Derivation::Given(tag) = step.derivation else { continue };
        let Some(why) = origins.get(tag.0 as usize).and_then(Origin::why) else { continue };
        // The first variable is truth itself.
        let is_own =
            |lit: &bough_sat::Lit| lit.var().index() > 0 && solver.atom(lit.var()) == TermId::TRUE;
        if why.rule == bough_theory::Rule::CoreGate
            || step.clause.iter().any(is_own)
            || lemmas.iter().filter(|known| known.0 == why.rule.name()).count() >= MOST_PER_RULE
        {
            continue;
        }
        let formula = |lit: &bough_sat::Lit| {
            let atom = solver.atom(lit.var());
            if lit.is_positive() { atom } else { terms.not(atom) }
        };
        let disjuncts: Vec<TermId> = step.clause.iter().map(formula).collect();
        let lemma = terms.or(&disjuncts);
        if stands_alone(terms, lemma) {
            lemmas.push((why.rule.name(), lemma));
        }
    }
    lemmas
}

fn stands_alone(terms: &Terms, lemma: TermId) -> bool {
    let is_public = |part: TermId| match terms.op(part) {
        Op::Apply(function) => terms.function(function).kind != FunctionKind::Internal,
        Op::Element(_) => false,
        _ => true,
    };
    !terms.has_quantifier(lemma) && terms.subterms(&[lemma], |_| true).into_iter().all(is_public)
}
