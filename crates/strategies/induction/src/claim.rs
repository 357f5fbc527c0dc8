//! The conjecture that a query amounts to, and the account of its proof.
//!
//! Every constant that no definition mentions is generalised, so the conjecture takes in each assertion that
//! is connected to a call through such constants. An assertion without any is an axiom.

use bough_term::{TermId, Terms, quote_symbol};
use bough_theory::{Context, Premise};
use rustc_hash::FxHashSet;

use crate::conjecture::Conjecture;
use crate::program::Program;
use crate::proof::{Lemma, Order, Prover};
use crate::query::Query;

/// A query with more different subterms than this is not tried.
const MAX_SIZE: usize = 1500;

pub(crate) struct Claim {
    prover: Prover,
    conjecture: Conjecture,
    /// The assertions that the conjecture denies, and each axiom with its assertion.
    assertions: Vec<TermId>,
    axioms: Vec<(TermId, TermId)>,
    /// The constant that each variable of the conjecture generalises.
    constants: Vec<TermId>,
    /// The query, if a proof may be asked for.
    query: Option<Query>,
}

pub(crate) struct Proof {
    /// Assertions that cannot all hold.
    pub(crate) assertions: Vec<TermId>,
    /// What that follows from.
    pub(crate) premises: Vec<Premise>,
    pub(crate) explanation: Vec<String>,
}

impl Claim {
    pub(crate) fn new(cx: &mut Context, program: Program, query: &Query) -> Option<Self> {
        let terms = &*cx.terms;
        let fixed = program.fixed.clone();
        let is_open =
            |terms: &Terms, part: TermId| terms.is_free_constant(part) && !fixed.contains(&part);
        let (mut rest, mut axioms) = (Vec::new(), Vec::new());
        for &literal in &query.literals {
            let mut constants = terms.subterms(&[literal.0], |_| true);
            terms.meter().spend(constants.len() as u64).ok()?;
            constants.retain(|&part| is_open(terms, part));
            if constants.is_empty() {
                axioms.push(literal)
            } else {
                rest.push((literal, constants))
            }
        }
        let (mut taken, mut reached) = (Vec::new(), FxHashSet::default());
        while let Some(at) = rest.iter().position(|(literal, constants)| {
            terms.has_call(literal.0) || constants.iter().any(|constant| reached.contains(constant))
        }) {
            let (literal, constants) = rest.remove(at);
            reached.extend(constants);
            taken.push(literal);
            if taken.len() >= MAX_SIZE {
                return None;
            }
        }
        let (literals, assertions): (Vec<TermId>, Vec<TermId>) = taken.into_iter().unzip();
        let size = terms.subterms(&literals, |_| true).len();
        if literals.is_empty() || size.max(axioms.len()) > MAX_SIZE {
            return None;
        }
        let mut prover = Prover::new(cx, program);
        let negated: Vec<TermId> =
            literals.into_iter().map(|literal| cx.terms.not(literal)).collect();
        let clause = cx.terms.or(&negated);
        let (conjecture, constants) = prover.alphabet.generalise(cx.terms, clause, is_open);
        axioms.iter().for_each(|axiom| prover.assume(cx.terms, axiom.0));
        let query = cx.wants_proofs().then(|| query.clone());
        Some(Self { prover, conjecture, assertions, axioms, constants, query })
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.prover.is_finished()
    }

    /// The attempts and the lemmas so far.
    pub(crate) fn counters(&self) -> [u64; 2] {
        [self.prover.attempts, (self.prover.library.lemmas().len() - self.axioms.len()) as u64]
    }

    /// Goes on until the meter stops.
    pub(crate) fn search(&mut self, terms: &mut Terms) -> Option<Proof> {
        let theorem = self.prover.search(terms, &self.conjecture)?;
        let support = self.prover.library.support(theorem);
        let is_used = |axiom| support.iter().any(|lemma| lemma.axiom == Some(axiom));
        let used = self.axioms.iter().filter(|axiom| is_used(axiom.0));
        let mut assertions: Vec<TermId> =
            used.map(|axiom| axiom.1).chain(self.assertions.iter().copied()).collect();
        assertions.sort_unstable();
        assertions.dedup();
        let role = |at: usize| if at + 1 == support.len() { "goal" } else { "lemma" };
        let lemmas = support.iter().enumerate();
        let explanation =
            lemmas.filter_map(|(at, lemma)| account(terms, role(at), lemma)).collect();
        let premises = self.premises(terms, theorem).unwrap_or_default();
        Some(Proof { assertions, premises, explanation })
    }

    fn premises(&self, terms: &mut Terms, lemma: usize) -> Option<Vec<Premise>> {
        let query = self.query.as_ref()?;
        let theorem = self.prover.library.theorem(terms, lemma, |axiom| query.justify(axiom))?;
        let bindings = self.conjecture.variables.iter().copied().zip(self.constants.clone());
        let mut premises = query.witness_premises();
        premises.push(Premise::Theorem(theorem, bindings.collect()));
        Some(premises)
    }
}

fn account(terms: &mut Terms, role: &str, lemma: &Lemma) -> Option<String> {
    let Conjecture { variables, formula, .. } = &lemma.conjecture;
    let method = match lemma.order.as_ref()? {
        Order::None => ":by cases".to_owned(),
        Order::Structural(at) => format!(":by induction :on {}", terms.text(variables[*at])),
        Order::Measured(measure) => format!(":by induction :measure {}", terms.text(*measure)),
        Order::Recursive(function, positions) => {
            let names: Vec<String> =
                positions.iter().map(|&at| terms.text(variables[at])).collect();
            let name = quote_symbol(&terms.function(*function).name);
            format!(":by induction :on ({}) :along {name}", names.join(" "))
        }
    };
    let closed = if variables.is_empty() {
        *formula
    } else {
        terms.quantifier(true, variables, *formula, &[])
    };
    Some(format!("({role} {} {method})", terms.spelled_text(closed).unwrap_or_else(|size| size)))
}
