//! Passes short learned clauses between the runners of a portfolio.
//!
//! A clause travels as terms, and only if it speaks of the user's symbols alone. Every step of a search keeps
//! all models of the assertions, up to the symbols that it invents, so such a clause follows from them.

use std::sync::{Arc, Mutex, PoisonError};

use bough_sat::{Lit, Solver as Sat};
use bough_term::{Op, TermId, Terms};
use bough_theory::Rule;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::engine::Search;

const MAX_LENGTH: usize = 8;
const MAX_GLUE: u32 = 4;

/// Atoms with their signs.
type Clause = SmallVec<[(TermId, bool); 4]>;

/// What all runners of one query see.
pub struct Pool {
    /// For each term that is older than the race, whether it means the same to every runner.
    is_common: Vec<bool>,
    clauses: Mutex<Vec<Clause>>,
}

impl Pool {
    /// None for quantifiers and recursion, where a search may change what a function means.
    pub fn for_query(terms: &Terms, formulas: &[TermId]) -> Option<Pool> {
        if formulas.iter().any(|&formula| terms.has_call(formula) || terms.has_quantifier(formula))
        {
            return None;
        }
        let written: FxHashSet<Op> =
            terms.subterms(formulas, |_| true).into_iter().map(|term| terms.op(term)).collect();
        let mut is_common: Vec<bool> = Vec::new();
        for term in (0..terms.mark().first_term().index()).map(|index| terms.term_at(index)) {
            let op = terms.op(term);
            let may_be_invented =
                matches!(op, Op::Apply(_) | Op::Theory(_) | Op::Element(_) | Op::Variable(_));
            let has_common_arguments = terms.args(term).iter().all(|arg| is_common[arg.index()]);
            is_common.push(has_common_arguments && (!may_be_invented || written.contains(&op)));
        }
        // `true` also stands for the variables that a theory keeps to itself.
        is_common[TermId::TRUE.index()] = false;
        Some(Pool { is_common, clauses: Mutex::default() })
    }
}

/// One runner's side of the pool.
pub(crate) struct Exchange {
    pool: Arc<Pool>,
    outbox: Vec<Clause>,
    /// How many of the pool's clauses it has seen.
    read: usize,
}

impl Exchange {
    pub(crate) fn new(pool: Arc<Pool>) -> Self {
        Self { pool, outbox: Vec::new(), read: 0 }
    }
}

impl Search<'_> {
    pub(crate) fn offer_clause(&mut self, lits: &[Lit], glue: u32) {
        let engine = &mut *self.engine;
        if let Some(exchange) = &mut engine.exchange
            && lits.len() <= MAX_LENGTH
            && glue <= MAX_GLUE
            && !*engine.registry.names_elements
        {
            let as_term = |lit: &Lit| {
                let atom = engine.hub.atoms[lit.var().index()].term;
                (*exchange.pool.is_common.get(atom.index())?).then_some((atom, lit.is_positive()))
            };
            let clause: Option<Clause> = lits.iter().map(as_term).collect();
            exchange.outbox.extend(clause);
        }
    }

    /// Sends what was offered, and adds the others' clauses whose atoms this search has.
    pub(crate) fn trade_clauses(&mut self, sat: &mut Sat) {
        let engine = &mut *self.engine;
        let Some(exchange) = &mut engine.exchange else { return };
        let news = {
            let mut clauses = exchange.pool.clauses.lock().unwrap_or_else(PoisonError::into_inner);
            let news = clauses[exchange.read..].to_vec();
            clauses.append(&mut exchange.outbox);
            exchange.read = clauses.len();
            news
        };
        for clause in news {
            let as_literal = |&(atom, sign): &(TermId, bool)| {
                Some(engine.hub.literal(self.terms, atom)?.signed(sign))
            };
            if let Some(lits) = clause.iter().map(as_literal).collect::<Option<Vec<Lit>>>() {
                sat.add_redundant(&lits, engine.hub.lemma_tag(Rule::CombineShared));
                engine.counters.imported_clauses += 1;
            }
        }
    }
}
