//! The proof of the last `unsat`, and the check that an answer must pass if proofs are checked.

use bough_check::{Invalid, Problem, Report, check_problem};
use bough_proof::{Proof, header, prove};
use bough_term::{FunctionId, Op, SortId, TermId, Terms};
use bough_theory::{Answer, Cause, Reason, Settings};

use crate::Session;

/// What proofs need to know of the last query.
#[derive(Default)]
pub(crate) struct Proofs {
    assumptions: Vec<TermId>,
    /// Made when it is first asked for.
    proof: Option<Proof>,
    /// Whether the solver has dropped the log that the proof would be made from.
    pub(crate) is_log_lost: bool,
}

impl Proofs {
    pub(crate) fn of_query(assumptions: &[TermId]) -> Self {
        Self { assumptions: assumptions.to_vec(), ..Self::default() }
    }
}

impl Session {
    /// The refutation of the last query, under the number of its check in the script and without the first line
    /// of a proof. There is none unless the answer was `unsat` and the settings asked for proofs.
    pub fn refutation(&mut self, query: u64) -> Option<String> {
        if self.last_answer != Some(Answer::Unsat) {
            return None;
        }
        Some(format!("(query {query})\n{}", self.proof()?.text))
    }

    /// The first line of a proof.
    pub fn proof_header() -> String {
        header()
    }

    fn problem(&self) -> Problem {
        let asserted = self.assertions.iter().map(|assertion| assertion.formula);
        let assertions = asserted.chain(self.proofs.assumptions.iter().copied()).collect();
        Problem {
            assertions,
            functions: self.checker.functions(),
            bridges: self.checker.bridges(&self.terms),
        }
    }

    fn proof(&mut self) -> Option<&Proof> {
        if self.proofs.proof.is_none() && !self.proofs.is_log_lost {
            let (problem, assumed) = (self.problem(), self.proofs.assumptions.len());
            let solver = self.solver.as_mut().filter(|solver| solver.settings().for_proofs)?;
            self.proofs.proof = Some(prove(&mut self.terms, solver, &problem, assumed));
        }
        self.proofs.proof.as_ref()
    }

    /// Checks the proof of the last `unsat`, and gives it with the checker's report.
    pub fn checked_proof(&mut self) -> Option<(String, Result<Report, Invalid>)> {
        let text = header() + &self.refutation(1)?;
        let problem = self.problem();
        let verdict = check_problem(&mut self.terms, &problem, text.as_bytes());
        Some((text, verdict))
    }

    /// The answer, or `unknown` if a proof that it rests on is rejected or has a gap.
    pub(crate) fn confirm(&mut self, answer: Answer) -> Answer {
        let verdict = match answer {
            Answer::Unsat => self.confirm_refutation(),
            Answer::Sat => self.confirm_certificates(),
            Answer::Unknown(_) => Ok(()),
        };
        match (verdict, &mut self.solver) {
            (Err(reason), Some(solver)) => solver.withdraw_model(reason),
            _ => answer,
        }
    }

    fn confirm_refutation(&mut self) -> Result<(), Reason> {
        self.proof();
        let problem = self.problem();
        self.proofs.proof.as_ref().map_or(Ok(()), |proof| accept(&mut self.terms, &problem, proof))
    }

    /// Proves again, and checks, the refutations that the model's check has leant on.
    fn confirm_certificates(&mut self) -> Result<(), Reason> {
        let Some(model) = self.solver.as_mut().and_then(|solver| solver.model()) else {
            return Ok(());
        };
        let (refuted, universes) = (model.refuted(), model.universes().to_vec());
        let settings = Settings {
            for_proofs: true,
            checks_proofs: false,
            ..self.settings.for_side_question()
        };
        let plugins = &self.setup.plugins;
        self.terms.with_universes(&universes, |terms| {
            refuted.into_iter().try_for_each(|formula| {
                let mut solver = bough_combine::Solver::new(terms, plugins, &settings);
                solver.assert(terms, formula, false);
                match solver.check(terms, &[]) {
                    Answer::Unsat => {}
                    Answer::Unknown(reason) => return Err(reason),
                    Answer::Sat => {
                        return Err(Reason::Internal("a certificate of the model is false".into()));
                    }
                }
                let problem = side_problem(terms, formula, &universes);
                let proof = prove(terms, &mut solver, &problem, 0);
                accept(terms, &problem, &proof)
            })
        })
    }
}

/// The problem of refuting one formula, where some uninterpreted sorts have just so many elements.
fn side_problem(terms: &mut Terms, formula: TermId, universes: &[(SortId, u32)]) -> Problem {
    let mut assertions = vec![formula];
    for &(sort, size) in universes {
        let variable = terms.fresh_variable("x", sort);
        let is_element = |number| {
            let element = terms.element(sort, number);
            terms.eq(variable, element)
        };
        let cases: Vec<TermId> = (0..size).map(is_element).collect();
        let body = terms.or(&cases);
        assertions.push(terms.quantifier(true, &[variable], body, &[]));
    }
    let bodies =
        terms.defined_functions().iter().filter_map(|&it| Some(terms.definition(it)?.body));
    let parts = terms.subterms(&bodies.chain([formula]).collect::<Vec<_>>(), |_| true);
    let bridges = parts.iter().filter_map(|&part| bough_term::Bridge::of(terms, part)).collect();
    let applied =
        |part| if let Op::Apply(function) = terms.op(part) { Some(function) } else { None };
    let mut functions: Vec<FunctionId> = parts.into_iter().filter_map(applied).collect();
    functions.sort_unstable();
    functions.dedup();
    Problem { assertions, functions, bridges }
}

fn accept(terms: &mut Terms, problem: &Problem, proof: &Proof) -> Result<(), Reason> {
    let text = format!("{}(query 1)\n{}", header(), proof.text);
    check_problem(terms, problem, text.as_bytes())
        .map_err(|invalid| Reason::Internal(format!("the proof is {invalid}")))?;
    let Some(rule) = proof.gaps.first() else { return Ok(()) };
    terms.meter().poll().map_err(Reason::Stopped)?;
    let detail = format!("no proof was found for a step of the rule {}", rule.name());
    Err(Reason::Incomplete(Cause::Unproved, detail))
}
