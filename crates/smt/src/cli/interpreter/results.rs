//! The replies that show the result of a check: models, values and cores.

use std::collections::BTreeSet;

use bough_combine::{Answer, Model, Stuck};
use bough_driver::Solver;
use bough_syntax::Written;
use bough_term::{Op, SortId, TermId, Terms, quote_symbol};

use super::elements::name_elements;
use super::layout::lay_out;
use super::problem::Problem;
use super::{Failure, column, list};
use crate::cli::dialect::Dialect;
use crate::cli::options::{Key, Options};

impl Problem {
    pub fn model_text(&mut self) -> Result<String, Failure> {
        let functions = self.checker.declared_functions(&self.terms);
        let is_candidate = self.reason_text().is_some();
        let (model, terms) = self.model()?;
        let (mut definitions, mut recursive) = (Vec::new(), Vec::new());
        for function in functions {
            let equation = model.recursive_interpretation(terms, function);
            let is_recursive = equation.is_some();
            let (parameters, body) = match equation
                .unwrap_or_else(|| model.interpretation(terms, function))
            {
                // A candidate promises nothing, and a part of it still helps a verifier to find the failing path.
                Err(Stuck::Quantifier | Stuck::Loop | Stuck::OutOfFuel) if is_candidate => continue,
                found => found.map_err(no_value)?,
            };
            let (parameters, body) = avoid_capture(terms, parameters, body);
            let body = model.text(terms, body)?;
            let sorted =
                |&v: &TermId| format!("({} {})", terms.text(v), terms.sort_text(terms.sort(v)));
            let parameters = list(parameters.iter().map(sorted));
            let name = quote_symbol(&terms.function(function).name);
            let range = terms.sort_text(terms.function(function).range);
            match is_recursive {
                true => recursive.push((format!("{name} {parameters} {range}"), body)),
                false => {
                    definitions.push(format!("(define-fun {name} {parameters} {range} {body})"))
                }
            }
        }
        match &recursive[..] {
            [] => {}
            [(head, body)] => definitions.push(format!("(define-fun-rec {head} {body})")),
            all => {
                let heads = list(all.iter().map(|(head, _)| format!("({head})")));
                let bodies = list(all.iter().map(|(_, body)| body.clone()));
                definitions.push(format!("(define-funs-rec {heads} {bodies})"));
            }
        }
        if self.dialect == Dialect::Z3 {
            let (named, declarations): (Vec<_>, Vec<_>) =
                definitions.iter().map(|definition| name_elements(definition)).unzip();
            let declarations: BTreeSet<String> = declarations.into_iter().flatten().collect();
            return Ok(column(declarations.into_iter().chain(named)));
        }
        if self.dialect == Dialect::Bough {
            definitions.iter_mut().for_each(|text| *text = lay_out(text, 2));
        }
        Ok(column(definitions))
    }

    pub fn values_text(&mut self, asked: &[Written<'_>]) -> Result<String, Failure> {
        let (model, terms) = self.model()?;
        let pairs = asked.iter().map(|written| {
            Ok(format!("({} {})", written.expr, value_text(model, terms, written.term)?))
        });
        pairs.collect::<Result<Vec<_>, _>>().map(|pairs| self.in_dialect(list(pairs)))
    }

    fn in_dialect(&self, values: String) -> String {
        if self.dialect == Dialect::Z3 { name_elements(&values).0 } else { values }
    }

    pub fn value_text(&mut self, term: TermId) -> Result<String, Failure> {
        let (model, terms) = self.model()?;
        value_text(model, terms, term).map(|value| self.in_dialect(value))
    }

    pub fn assignment_text(&mut self) -> Result<String, Failure> {
        let formulas =
            self.checker.labels().filter(|&(_, term)| self.terms.sort(term) == SortId::BOOL);
        let formulas: Vec<(String, TermId)> =
            formulas.map(|(name, term)| (quote_symbol(name).into(), term)).collect();
        let (model, terms) = self.model()?;
        let pairs = formulas
            .iter()
            .map(|(name, term)| Ok(format!("({name} {})", value_text(model, terms, *term)?)));
        pairs.collect::<Result<Vec<_>, _>>().map(list)
    }

    pub fn assertions_text(&self) -> String {
        column(self.assertions.iter().map(|assertion| match &assertion.label.text {
            Some(text) => text.to_string(),
            None => self.terms.text(assertion.formula),
        }))
    }

    pub fn core_text(&self, options: &Options) -> Result<String, Failure> {
        if !options.is_on(Key::ProduceUnsatCores) {
            return Err(
                "unsat core is not available: set :produce-unsat-cores before the assertions"
                    .into(),
            );
        }
        let solver = self.refutation("unsat core is not available")?;
        let mut core = solver.unsat_core().to_vec();
        core.sort_unstable();
        // An assertion made before tracking began may have been used, for all we know.
        let used = self.assertions.iter().filter(|assertion| {
            !assertion.label.is_tracked || core.binary_search(&assertion.id).is_ok()
        });
        Ok(list(
            used.filter_map(|assertion| Some(quote_symbol(assertion.label.name.as_ref()?).into())),
        ))
    }

    pub fn failed_assumptions_text(&self) -> Result<String, Failure> {
        let solver = self.refutation("unsat assumptions are not available")?;
        let mut failed = solver.failed_assumptions().to_vec();
        failed.sort_unstable();
        let used = self.assumptions.iter().filter(|(term, _)| failed.binary_search(term).is_ok());
        Ok(list(used.map(|(_, text)| text.clone())))
    }

    /// The checked model after `sat`, or the search's last candidate after `unknown`.
    pub fn model(&mut self) -> Result<(&mut Model, &mut Terms), Failure> {
        let state = self.state();
        let model = match (&self.session.last_answer, &mut self.session.solver) {
            (Some(Answer::Sat), Some(solver)) => solver.model(),
            (Some(Answer::Unknown(_)), Some(solver)) => solver.candidate_model(),
            _ => None,
        };
        match model {
            Some(model) => Ok((model, &mut self.session.terms)),
            None => Err(format!("model is not available: {state}").into()),
        }
    }

    fn refutation(&self, complaint: &str) -> Result<&Solver, Failure> {
        let solver = self.solver.as_ref().filter(|_| self.last_answer == Some(Answer::Unsat));
        solver.ok_or_else(|| format!("{complaint}: {}", self.state()).into())
    }

    pub fn state(&self) -> &'static str {
        match &self.last_answer {
            None => "the present assertions have not been checked",
            Some(Answer::Sat) => "the last answer was sat",
            Some(Answer::Unsat) => "the last answer was unsat",
            Some(Answer::Unknown(_)) => "the last answer was unknown",
        }
    }
}

fn value_text(model: &mut Model, terms: &mut Terms, term: TermId) -> Result<String, Failure> {
    let value = model.evaluate(terms, term).map_err(no_value)?;
    Ok(model.text(terms, value)?)
}

/// Renames the parameters of a definition if its body has a constructor of the same name.
fn avoid_capture(
    terms: &mut Terms,
    parameters: Vec<TermId>,
    body: TermId,
) -> (Vec<TermId>, TermId) {
    let parts = if parameters.is_empty() { Vec::new() } else { terms.subterms(&[body], |_| true) };
    let name_of = |part| match terms.op(part) {
        Op::Construct(constructor) => Some(terms.constructor(constructor).name.to_string()),
        _ => None,
    };
    let taken: BTreeSet<String> = parts.into_iter().filter_map(name_of).collect();
    if parameters.iter().all(|&parameter| !taken.contains(&terms.text(parameter))) {
        return (parameters, body);
    }
    let free = (0_u64..).map(|n| format!("x!{n}")).filter(|name| !taken.contains(name));
    let rename = |(&old, name): (&TermId, String)| terms.fresh_variable(&name, terms.sort(old));
    let renamed: Vec<TermId> = parameters.iter().zip(free).map(rename).collect();
    let body = terms.instantiate(body, &parameters, &renamed);
    (renamed, body)
}

fn no_value(stuck: Stuck) -> Failure {
    let cause = match stuck {
        Stuck::Open => "it needs a function that has no definition yet",
        Stuck::Quantifier => "it depends on a quantifier that the model does not settle",
        Stuck::Loop => "a recursive call needs its own value",
        Stuck::OutOfFuel => "a recursive call did not return",
        Stuck::TooLarge => "it is too large",
        Stuck::Stopped => "a limit was reached, or the command was interrupted",
    };
    format!("a value cannot be computed: {cause}").into()
}
