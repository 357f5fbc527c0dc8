//! Runs a plugin's procedure as one of the engine's theories.
//!
//! The adapter keeps the terms and facts in order, with how many of each the procedure has seen. So a new
//! procedure catches up in the same way after a pop, and under the test kit's replay.

use bough_term::{Op, Statistics, TermId, Terms};
use bough_theory::{
    Cause, Context as Search, Justification, Lemma, Lit, Model, ModelBuilder, Node, Recipe, Rule,
    Scoped,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::context::Step;
use super::kit::{FaultKind, audit};
use super::language::Language;
use super::view::call;
use super::{Context, Literal, Term, Theory};

const RULE: Rule = Rule::PluginLemma;

#[derive(Default)]
pub(super) struct Adapter<T> {
    procedure: T,
    registered: Vec<TermId>,
    /// Each with the level at which it was assigned.
    facts: Vec<(Literal, u32)>,
    seen: Seen,
    /// The explanation of each implication in force, with its level. Its position is the token.
    reasons: Vec<(Vec<Lit>, u32)>,
    /// Those that the procedure has added in its life, so that a repeated one does not reject an assignment.
    lemmas: FxHashSet<TermId>,
    /// The value of each class's root in the candidate model.
    values: FxHashMap<TermId, TermId>,
    /// For each scope, the number of registered terms and of calls to the procedure when it opened.
    scopes: Vec<(usize, u64)>,
    calls: u64,
    inferences: u64,
    /// The first step of this query that was dropped.
    misuse: Option<String>,
}

#[derive(Clone, Copy, Default)]
struct Seen {
    terms: usize,
    facts: usize,
}

impl<T: Theory> Adapter<T> {
    fn run<R>(&mut self, search: &mut Search, work: impl FnOnce(&mut T, &mut Context) -> R) -> R {
        self.calls += 1;
        let _ = search.terms.meter().spend(4);
        let (result, steps) = call::<T, R>(search, |cx| work(&mut self.procedure, cx));
        for step in steps {
            if let Err(cause) = self.take(search, step) {
                audit::report(FaultKind::Misuse, || cause.clone());
                self.misuse.get_or_insert(cause);
            }
        }
        result
    }

    /// Shows the procedure what it has not seen, as far as the first conflict.
    fn catch_up(&mut self, search: &mut Search) {
        while let Some(&term) = self.registered.get(self.seen.terms) {
            self.seen.terms += 1;
            self.run(search, |procedure, cx| procedure.register(cx, Term(term)));
        }
        while let Some(&(fact, _)) = self.facts.get(self.seen.facts)
            && !search.in_conflict()
        {
            self.seen.facts += 1;
            self.run(search, |procedure, cx| procedure.assume(cx, fact));
        }
    }

    fn take(&mut self, search: &mut Search, step: Step) -> Result<(), String> {
        if !step.is_well_sorted(search.terms) {
            return Err("a term that is no formula was used as one".into());
        }
        match step {
            Step::Infer { premises, conclusion } => {
                return self.infer(search, &premises, conclusion);
            }
            Step::Lemma(formula) if self.lemmas.insert(formula) => {
                audit::clause(search.terms, &[formula]);
                self.inferences += 1;
                let formula = search.rewrite(formula);
                search.lemma(Lemma::new(RULE, &[formula]));
            }
            Step::Lemma(_) => {}
            Step::Split(formula) => {
                let formula = search.rewrite(formula);
                search.split(formula);
            }
            Step::GiveUp(reason) => {
                audit::excuse();
                search.give_up(Cause::Plugin, reason);
            }
        }
        Ok(())
    }

    fn infer(
        &mut self,
        search: &mut Search,
        premises: &[Literal],
        conclusion: Option<Literal>,
    ) -> Result<(), String> {
        let true_literal = |&Literal { atom: Term(atom), holds }: &Literal| {
            let lit = search.literal(atom).map(|lit| lit.signed(holds));
            lit.filter(|&lit| search.value(lit) == Some(true)).ok_or_else(|| {
                let atom = search.terms.text(atom);
                format!("a premise says that {atom} is {holds}, which the search does not")
            })
        };
        let reason: Vec<Lit> = premises.iter().map(true_literal).collect::<Result<_, _>>()?;
        if audit::is_on() {
            let literals = premises.iter().map(|&premise| !premise).chain(conclusion);
            let clause: Vec<TermId> =
                literals.map(|literal| formula_of(search.terms, literal)).collect();
            audit::clause(search.terms, &clause);
        }
        self.inferences += 1;
        let implied = conclusion.map(|literal| (literal, search.literal(literal.atom.0)));
        match implied {
            _ if search.in_conflict() => {}
            None => search.conflict(RULE, &reason),
            Some((literal, Some(lit))) if search.value(lit) != Some(literal.holds) => {
                search.imply(lit.signed(literal.holds), self.reasons.len() as u32);
                self.reasons.push((reason, search.level()));
            }
            Some((_, Some(_))) => {}
            Some((literal, None)) => {
                let formula = formula_of(search.terms, literal);
                let formula = search.rewrite(formula);
                if search.truth(formula) != Some(true) {
                    search.lemma(Lemma::new(RULE, &[formula]).given(&reason));
                }
            }
        }
        Ok(())
    }

    /// For the test kit: a procedure that has never backtracked must find no conflict where this one found none.
    fn compare_with_replay(&mut self, search: &mut Search) {
        let ((), steps) = call::<T, ()>(search, |cx| {
            let mut fresh = T::default();
            self.registered.iter().for_each(|&term| fresh.register(cx, Term(term)));
            self.facts.iter().for_each(|&(fact, _)| fresh.assume(cx, fact));
        });
        let is_conflict = |step: &Step| match step {
            Step::Infer { conclusion, .. } => conclusion
                .is_none_or(|literal| search.truth(literal.atom.0) == Some(!literal.holds)),
            _ => false,
        };
        if steps.iter().any(is_conflict) {
            audit::report(FaultKind::Backtracking, || {
                "facts were accepted in which a new procedure finds a conflict".into()
            });
        }
    }
}

fn formula_of(terms: &mut Terms, Literal { atom: Term(atom), holds }: Literal) -> TermId {
    if holds { atom } else { terms.not(atom) }
}

impl<T: Theory> bough_theory::Theory for Adapter<T> {
    fn register(&mut self, search: &mut Search, term: TermId) -> bool {
        let terms = &*search.terms;
        let subject = if terms.op(term) == Op::Eq { terms.arg(term, 0) } else { term };
        let is_own = Language::<T>::owns_sort(terms, terms.sort(subject))
            || Language::<T>::operator(terms, term).is_some();
        if is_own {
            self.registered.push(term);
            if let Some(lit) = search.literal(term) {
                search.watch(lit.var());
            }
        }
        is_own
    }

    fn shared(&mut self, search: &mut Search, node: Node) {
        search.attach(node);
    }

    fn assigned(&mut self, search: &mut Search, lit: Lit) {
        let atom = search.atom(lit.var());
        let holds = search.literal(atom) == Some(lit);
        self.facts.push((Literal { atom: Term(atom), holds }, search.level()));
    }

    fn propagate(&mut self, search: &mut Search) {
        self.catch_up(search);
    }

    fn explain(&mut self, _: Lit, token: u32, premises: &mut Vec<Lit>, _: bool) -> Justification {
        premises.extend(&self.reasons[token as usize].0);
        RULE.into()
    }

    fn final_check(&mut self, search: &mut Search) {
        self.catch_up(search);
        if !search.in_conflict() {
            self.run(search, |procedure, cx| procedure.final_check(cx));
        }
    }

    fn start_query(&mut self, _: &mut Search) {
        self.misuse = None;
    }

    fn backtrack(&mut self, level: u32) {
        self.facts.truncate(self.facts.partition_point(|fact| fact.1 <= level));
        self.reasons.truncate(self.reasons.partition_point(|reason| reason.1 <= level));
        if self.seen.facts > self.facts.len() {
            self.seen.facts = self.facts.len();
            self.procedure.backtrack(self.facts.len());
        }
    }

    fn statistics(&self, statistics: &mut Statistics) {
        statistics.add("plugin.inferences", self.inferences);
    }
}

impl<T: Theory> ModelBuilder for Adapter<T> {
    fn wanted_values(&mut self, search: &mut Search, wanted: &mut Vec<TermId>) {
        let terms = &*search.terms;
        let applications =
            self.registered.iter().filter(|&&term| Language::<T>::operator(terms, term).is_some());
        let parts = applications.flat_map(|term| terms.args(*term).iter().chain([term]));
        wanted.extend(parts.filter(|&&part| terms.sort(part).is_numeric()));
    }

    fn prepare_model(&mut self, search: &mut Search) {
        if audit::is_on() {
            self.compare_with_replay(search);
        }
        // Early values last only until the next theory's turn.
        let own = |&term: &TermId| Language::<T>::owns_sort(search.terms, search.terms.sort(term));
        let is_root = |term: &TermId| {
            search.node(*term).is_none_or(|node| search.egraph().root(node) == node)
        };
        let roots: Vec<TermId> =
            self.registered.iter().copied().filter(own).filter(is_root).collect();
        self.values.clear();
        for term in roots {
            let value = self.run(search, |procedure, cx| procedure.value(cx, Term(term)));
            match Language::<T>::pack(search.terms, &value, search.terms.sort(term)) {
                Some(value) => _ = self.values.insert(term, value),
                None => {
                    let cause = format!("{value:?} is no value for {}", search.terms.text(term));
                    audit::report(FaultKind::Model, || cause.clone());
                    self.misuse.get_or_insert(cause);
                }
            }
        }
    }

    fn value(&mut self, search: &mut Search, term: TermId) -> Recipe {
        let sort = search.terms.sort(term);
        Recipe::Value(
            self.values.get(&term).copied().unwrap_or_else(|| search.terms.default_value(sort)),
        )
    }

    fn refine(&mut self, search: &mut Search, model: &mut Model) {
        let is_wrong = |term: &TermId| {
            let claimed = search.node(*term).and_then(|node| search.candidate_value(node));
            search.is_relevant(*term)
                && model
                    .evaluate(search.terms, *term)
                    .is_ok_and(|value| claimed.is_some_and(|claimed| claimed != value))
        };
        if self.registered.iter().any(is_wrong) {
            let cause = self.misuse.as_deref().unwrap_or("its values do not satisfy its facts");
            let detail = format!("the plugin `{}` found no model: {cause}", T::NAME);
            search.give_up(Cause::Plugin, detail);
        }
    }
}

impl<T: Theory> Scoped for Adapter<T> {
    fn push_scope(&mut self) {
        self.scopes.push((self.registered.len(), self.calls));
    }

    fn pop_scope(&mut self) {
        let Some((registered, calls)) = self.scopes.pop() else { return };
        self.registered.truncate(registered);
        if self.calls > calls {
            (self.procedure, self.seen) = Default::default();
            self.lemmas.clear();
        }
    }
}
