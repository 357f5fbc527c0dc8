//! Checks the steps of one refutation, in order.
//!
//! The invariant: if the problem has a model and the trusted steps are valid, it has one that gives the proof's own
//! symbols values under which all clauses so far hold. A step that chooses the value of a symbol is therefore the first to
//! mention it. The last clause is empty, so there is no such model.

use bough_num::Rational;
use bough_syntax::{Reader, SExpr};
use bough_term::{FunctionId, Meter, Op, SortId, TermId, TermMap, Terms};
use rustc_hash::FxHashSet;

use crate::axioms::{self, Axiom};
use crate::binders::Standardiser;
use crate::read::{Names, integer, numbered};
use crate::rules::{
    Connectives, Constraints, Propagator, Symmetry, closes_by_congruence, equates_junctions,
};
use crate::{Invalid, Literal, Problem, Report};

/// The work that a refutation may take, in ticks of the store's meter: so much at the start, and so much more for
/// each term of the script and each item of a line. No proof can then cost more than in step with its length.
const FIRST_TICKS: u64 = 10_000_000;
const TICKS_PER_ITEM: u64 = 5_000;

struct Refutation<'a> {
    terms: &'a mut Terms,
    names: Names<'a>,
    clauses: Vec<Box<[Literal]>>,
    /// The assertions and the definitions, and their standard forms.
    formulas: Vec<TermId>,
    given: FxHashSet<Literal>,
    standardiser: Standardiser,
    /// The terms in the clauses so far, and the functions in those.
    mentioned: TermMap<()>,
    mentioned_functions: FxHashSet<FunctionId>,
    propagator: Propagator,
    connectives: Connectives,
    constraints: Constraints,
}

/// What follows the clause of a step.
#[derive(Default)]
struct Arguments {
    premises: Vec<usize>,
    terms: Vec<TermId>,
    numbers: Vec<Rational>,
    /// The terms after `:fresh`.
    fresh: Vec<TermId>,
}

/// Reads and checks lines up to `(qed c)`.
pub(crate) fn check_refutation(
    terms: &mut Terms,
    problem: &Problem,
    reader: &mut Reader,
    report: &mut Report,
) -> Result<(), Invalid> {
    let (mark, outer) = (terms.mark(), terms.meter().clone());
    terms.set_meter(Meter::default());
    terms.meter().set_limit(FIRST_TICKS + TICKS_PER_ITEM * mark.first_term().index() as u64);
    let verdict = Refutation::new(terms, problem).run(reader, report);
    terms.truncate(mark);
    terms.set_meter(outer);
    verdict
}

impl<'a> Refutation<'a> {
    fn new(terms: &'a mut Terms, problem: &'a Problem) -> Self {
        let mut formulas = problem.assertions.clone();
        for &function in &problem.functions {
            formulas.extend(axioms::definition(terms, function));
        }
        let (mut standardiser, mut given) = (Standardiser::default(), FxHashSet::default());
        for &formula in &formulas {
            given.extend(standardiser.form(terms, formula).map(|form| Literal::of(terms, form)));
        }
        Self {
            names: Names::new(terms, problem),
            terms,
            clauses: Vec::new(),
            formulas,
            given,
            standardiser,
            mentioned: TermMap::default(),
            mentioned_functions: FxHashSet::default(),
            propagator: Propagator::default(),
            connectives: Connectives::default(),
            constraints: Constraints::default(),
        }
    }

    fn run(&mut self, reader: &mut Reader, report: &mut Report) -> Result<(), Invalid> {
        loop {
            let after = |reason: String| {
                Invalid::new(format!("before step c{}", self.clauses.len()), reason)
            };
            let line = match reader.next_form() {
                Some(Ok(form)) => form.expr,
                Some(Err(error)) => return Err(after(error.to_string())),
                None => return Err(after("the proof ends before its (qed c)".into())),
            };
            let Some([head, name, rest @ ..]) = line.list() else {
                return Err(after("expected a list with a keyword and a name".into()));
            };
            let (keyword, name) =
                (head.word().unwrap_or_default(), name.word().unwrap_or_default());
            let meter = self.terms.meter();
            meter.set_limit(meter.limit() + TICKS_PER_ITEM * (2 + rest.len() as u64));
            match keyword {
                "qed" => {
                    let last = numbered('c', name).and_then(|at| self.clauses.get(at));
                    return match last {
                        Some(clause) if clause.is_empty() => Ok(()),
                        _ => Err(Invalid::new(format!("qed {name}"), "this is no empty clause")),
                    };
                }
                "sort" | "symbol" | "fresh" | "term" => self
                    .names
                    .declare(self.terms, keyword, name, rest)
                    .map_err(|reason| Invalid::new(format!("{keyword} {name}"), reason))?,
                rule => self
                    .step(rule, name, rest, report)
                    .map_err(|reason| Invalid::new(format!("step {name}"), reason))?,
            }
        }
    }

    fn step(
        &mut self,
        rule: &str,
        name: &str,
        rest: &[SExpr<'_>],
        report: &mut Report,
    ) -> Result<(), String> {
        if numbered('c', name) != Some(self.clauses.len()) {
            return Err(format!("the next step must be c{}", self.clauses.len()));
        }
        let (clause, rest) = rest.split_first().ok_or("it has no clause")?;
        let clause = self.clause(clause).ok_or("its clause is not a list of closed formulas")?;
        if let ("trusted", [name]) = (rule, rest) {
            let name = name.word().ok_or("a trusted step must name its rule")?;
            *report.trusted.entry(name.to_owned()).or_default() += 1;
        } else {
            let arguments = self.arguments(rest).ok_or("an argument is unknown or malformed")?;
            let before = self.terms.mark().first_term().index();
            let verdict = self.justify(rule, &clause, &arguments);
            let built = self.terms.mark().first_term().index() - before;
            let spent = self.terms.meter().spend(axioms::TICKS_PER_TERM * built as u64);
            spent.map_err(|_| "it takes more work than a proof of this length may")?;
            verdict?;
        }
        for literal in &clause {
            self.mention(literal.atom);
        }
        self.clauses.push(clause);
        report.steps += 1;
        Ok(())
    }

    fn justify(&mut self, rule: &str, clause: &[Literal], given: &Arguments) -> Result<(), String> {
        let premises = given.premises.iter().map(|&at| &self.clauses[at][..]);
        let (holds, complaint) = match rule {
            "assume" => (self.is_given(clause), "the script asserts or defines no such formula"),
            "resolution" => {
                (self.propagator.refutes(clause, premises), "unit propagation finds no conflict")
            }
            "connective" => (
                self.connectives.entail(self.terms, clause),
                "the meaning of its first literal's connective does not give it",
            ),
            "junction" => (
                equates_junctions(self.terms, clause, &given.terms),
                "its sides have different operands",
            ),
            "congruence" => (
                closes_by_congruence(self.terms, clause, premises, &given.terms),
                "congruence closure finds no contradiction",
            ),
            "farkas" => (
                self.constraints.add_up_to_false(self.terms, clause, &given.numbers, &given.terms),
                "the weighted sum is no contradiction",
            ),
            "symmetry" => (
                self.breaks_symmetry(clause, given) == Some(true),
                "the problem has no such symmetry, or the step is not the first",
            ),
            _ => {
                let axiom = Axiom::named(rule).ok_or_else(|| format!("there is no rule {rule}"))?;
                self.require_fresh(given)?;
                (self.is_instance(axiom, clause, given), "this is no instance of the axiom")
            }
        };
        if holds { Ok(()) } else { Err(format!("{rule}: {complaint}")) }
    }

    fn is_given(&mut self, clause: &[Literal]) -> bool {
        let &[literal] = clause else { return false };
        let form = self.standardiser.form(self.terms, literal.atom);
        form.is_some_and(|atom| self.given.contains(&Literal { atom, ..literal }))
    }

    /// The terms are the constants and then the keys. The numbers are how many constants there are, and the swaps.
    fn breaks_symmetry(&mut self, clause: &[Literal], given: &Arguments) -> Option<bool> {
        let numbers = given.numbers.iter().map(|number| number.to_u64()?.try_into().ok());
        let numbers: Vec<usize> = numbers.collect::<Option<_>>()?;
        let (&count, swaps) = numbers.split_first()?;
        let (constants, keys) = given.terms.split_at_checked(count)?;
        let symmetry = Symmetry { constants, keys, swaps: swaps.as_chunks().0 };
        if !self.clauses.is_empty() || !symmetry.preserves(self.terms, &self.formulas) {
            return None;
        }
        let conclusion = symmetry.conclusion(self.terms, 1_000_000 + 100 * given.terms.len())?;
        Some(clause == [Literal::of(self.terms, conclusion)])
    }

    fn is_instance(&mut self, axiom: Axiom, clause: &[Literal], given: &Arguments) -> bool {
        let vocabulary = &mut self.names.vocabulary;
        let Some(instance) = axiom.instance(self.terms, vocabulary, &given.terms, &given.fresh)
        else {
            return false;
        };
        let stated: FxHashSet<&Literal> = clause.iter().collect();
        instance.iter().all(|literal| stated.contains(literal))
    }

    /// The symbols that a step chooses must be the proof's own, differ, and be in no earlier clause and no other
    /// argument.
    fn require_fresh(&mut self, given: &Arguments) -> Result<(), String> {
        if given.fresh.is_empty() {
            return Ok(());
        }
        for &term in &given.terms {
            self.mention(term);
        }
        for &term in &given.fresh {
            match self.terms.op(term) {
                Op::Apply(symbol)
                    if self.names.is_own(symbol) && self.mentioned_functions.insert(symbol) => {}
                _ => return Err("a symbol that it chooses is not fresh".into()),
            }
        }
        Ok(())
    }

    fn mention(&mut self, term: TermId) {
        if self.mentioned.contains(term) {
            return;
        }
        let mut stack = vec![term];
        while let Some(part) = stack.pop() {
            if self.mentioned.insert(part, ()).is_none() {
                if let Op::Apply(function) = self.terms.op(part) {
                    self.mentioned_functions.insert(function);
                }
                stack.extend_from_slice(self.terms.args(part));
            }
        }
    }

    fn clause(&self, list: &SExpr<'_>) -> Option<Box<[Literal]>> {
        let literal = |item: &SExpr<'_>| {
            let word = item.word()?;
            let formula = self.names.term(word.strip_prefix('~').unwrap_or(word))?;
            if self.terms.sort(formula) != SortId::BOOL || self.terms.has_variable(formula) {
                return None;
            }
            Some(Literal::of(self.terms, formula).signed(!word.starts_with('~')))
        };
        list.list()?.iter().map(literal).collect()
    }

    fn arguments(&self, items: &[SExpr<'_>]) -> Option<Arguments> {
        let (mut found, mut is_fresh) = (Arguments::default(), false);
        for item in items {
            let word = item.word().unwrap_or_default();
            if let Some(step) = numbered('c', word) {
                self.clauses.get(step)?;
                found.premises.push(step);
            } else if let Some(term) = self.names.term(word) {
                if is_fresh { &mut found.fresh } else { &mut found.terms }.push(term);
            } else if item.atom(bough_syntax::AtomKind::Keyword) == Some("fresh") {
                is_fresh = true;
            } else {
                found.numbers.push(integer(item)?);
            }
        }
        Some(found)
    }
}
