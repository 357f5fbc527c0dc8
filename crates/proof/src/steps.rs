//! The steps of a proof under construction. They form a graph, most of which may end up unused.

use bough_check::Literal;
use bough_check::axioms::{Axiom, Special, Vocabulary};
use bough_check::rules::Constraints;
use bough_num::Rational;
use bough_term::{FunctionId, Op, SortId, Substitution, TermId, Terms};
use bough_theory::Rule;
use rustc_hash::FxHashMap;

use crate::tasks::Task;

/// The position of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StepId(pub(crate) u32);

pub(crate) type Clause = Vec<Literal>;

pub(crate) struct Step {
    pub(crate) clause: Clause,
    pub(crate) reason: Reason,
}

/// Why a clause holds: one of the checker's rules, or else something to do about it.
pub(crate) enum Reason {
    Assume,
    /// By unit propagation through these, in order.
    Resolution(Vec<StepId>),
    Connective,
    /// With the junctions that are read as their operands.
    Junction(Vec<TermId>),
    /// From these unit clauses, by closure over these terms.
    Congruence(Vec<StepId>, Vec<TermId>),
    /// With a weight for each literal.
    Farkas(Vec<Rational>),
    /// With its arguments, and the symbols that it chooses.
    Axiom(Axiom, Vec<TermId>, Vec<TermId>),
    Symmetry(Box<bough_rewrite::BrokenSymmetry>),
    Trusted(Rule),
    /// That step has the same literals, or fewer, once the abbreviations are written out.
    Same(StepId),
    Pending(Box<Task>),
}

impl Reason {
    pub(crate) fn premises(&self) -> &[StepId] {
        match self {
            Self::Resolution(premises) | Self::Congruence(premises, _) => premises,
            Self::Same(other) => std::slice::from_ref(other),
            _ => &[],
        }
    }
}

pub(crate) struct Steps {
    list: Vec<Step>,
    pub(crate) vocabulary: Vocabulary,
    pub(crate) constraints: Constraints,
    instances: FxHashMap<(&'static str, Vec<TermId>, Vec<TermId>), StepId>,
    /// The constant that was made for an axiom on some arguments.
    witnesses: FxHashMap<(&'static str, Vec<TermId>), TermId>,
    /// The solver's own functions that stand for a term over these parameters. The proof has that term instead.
    abbreviations: FxHashMap<FunctionId, (Vec<TermId>, TermId)>,
    written_out: Substitution,
}

impl std::ops::Index<StepId> for Steps {
    type Output = Step;

    fn index(&self, id: StepId) -> &Step {
        &self.list[id.0 as usize]
    }
}

impl std::ops::IndexMut<StepId> for Steps {
    fn index_mut(&mut self, id: StepId) -> &mut Step {
        &mut self.list[id.0 as usize]
    }
}

impl Steps {
    /// The step for the clause `true`.
    pub(crate) const TRUTH: StepId = StepId(0);

    pub(crate) fn new() -> Self {
        let truth = Step { clause: vec![Literal::TRUE], reason: Reason::Resolution(Vec::new()) };
        Self {
            list: vec![truth],
            vocabulary: Vocabulary::for_solver(|terms, term, variables, values| {
                Some(terms.instantiate(term, variables, values))
            }),
            constraints: Constraints::default(),
            instances: FxHashMap::default(),
            witnesses: FxHashMap::default(),
            abbreviations: FxHashMap::default(),
            written_out: Substitution::default(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.list.len()
    }

    pub(crate) fn add(&mut self, clause: Clause, reason: Reason) -> StepId {
        self.list.push(Step { clause, reason });
        StepId(self.list.len() as u32 - 1)
    }

    /// A step whose proof is found only if it comes to be used.
    pub(crate) fn defer(&mut self, clause: Clause, task: Task) -> StepId {
        self.add(clause, Reason::Pending(Box::new(task)))
    }

    pub(crate) fn resolve(&mut self, clause: Clause, premises: Vec<StepId>) -> StepId {
        self.add(clause, Reason::Resolution(premises))
    }

    /// An instance of an axiom that chooses nothing.
    pub(crate) fn axiom(
        &mut self,
        terms: &mut Terms,
        axiom: Axiom,
        args: &[TermId],
    ) -> Option<StepId> {
        self.choose(terms, axiom, args, &[])
    }

    /// An instance of an axiom that chooses these symbols. They must be newer than all symbols in the arguments,
    /// and no other instance may choose them.
    pub(crate) fn choose(
        &mut self,
        terms: &mut Terms,
        axiom: Axiom,
        args: &[TermId],
        fresh: &[TermId],
    ) -> Option<StepId> {
        let key = (axiom.name, args.to_vec(), fresh.to_vec());
        if let Some(&known) = self.instances.get(&key) {
            return Some(known);
        }
        let clause = axiom.instance(terms, &mut self.vocabulary, args, fresh)?;
        let step = self.add(clause, Reason::Axiom(axiom, args.to_vec(), fresh.to_vec()));
        self.instances.insert(key, step);
        Some(step)
    }

    /// An instance of an axiom that chooses one constant, and that constant. It is the same each time.
    pub(crate) fn witness(
        &mut self,
        terms: &mut Terms,
        axiom: Axiom,
        args: &[TermId],
        sort: SortId,
    ) -> Option<(StepId, TermId)> {
        let entry = self.witnesses.entry((axiom.name, args.to_vec()));
        let constant = *entry.or_insert_with(|| terms.fresh_constant("witness", sort));
        Some((self.choose(terms, axiom, args, &[constant])?, constant))
    }

    /// Whether the head of a term is this operator, which only proofs have.
    pub(crate) fn is_special(&self, terms: &Terms, term: TermId, special: Special) -> bool {
        let Op::Apply(function) = terms.op(term) else { return false };
        self.vocabulary.head(function).is_some_and(|(name, _)| name == special.name)
    }

    /// Has the proof write a term in the place of one of the solver's own functions.
    pub(crate) fn abbreviate(
        &mut self,
        function: FunctionId,
        parameters: Vec<TermId>,
        body: TermId,
    ) {
        self.abbreviations.insert(function, (parameters, body));
    }

    /// The parts that congruence must go through, besides the term itself, if that applies an abbreviation.
    pub(crate) fn hidden_parts(&mut self, terms: &mut Terms, term: TermId) -> Vec<TermId> {
        let Op::Apply(function) = terms.op(term) else { return Vec::new() };
        let Some((parameters, body)) = self.abbreviations.get(&function).cloned() else {
            return Vec::new();
        };
        let is_between = |&part: &TermId| terms.has_variable(part) && !parameters.contains(&part);
        let parts: Vec<TermId> = terms.args(body).iter().copied().filter(is_between).collect();
        let args = terms.arg_list(term);
        parts.into_iter().map(|part| terms.instantiate(part, &parameters, &args)).collect()
    }

    /// Forgets the terms that were written out while some abbreviations were still to come.
    pub(crate) fn settle_abbreviations(&mut self) {
        self.written_out.clear();
    }

    /// The term without abbreviations. The body of one must have none itself, or only older ones.
    pub(crate) fn write_out(&mut self, terms: &mut Terms, root: TermId) -> TermId {
        if self.abbreviations.is_empty() {
            return root;
        }
        let mut stack = vec![root];
        while let Some(&term) = stack.last() {
            let abbreviation = match terms.op(term) {
                Op::Apply(function) => self.abbreviations.get(&function).cloned(),
                _ => None,
            };
            let parts = match abbreviation {
                _ if self.written_out.contains_key(&term) => {
                    stack.pop();
                    continue;
                }
                Some((ref parameters, body)) => {
                    vec![terms.instantiate(body, parameters, &terms.arg_list(term))]
                }
                None => terms.args(term).to_vec(),
            };
            let waiting = stack.len();
            stack.extend(parts.iter().filter(|part| !self.written_out.contains_key(part)));
            if stack.len() == waiting {
                let parts: Vec<TermId> = parts.iter().map(|part| self.written_out[part]).collect();
                let result =
                    if abbreviation.is_some() { parts[0] } else { terms.with_args(term, &parts) };
                self.written_out.insert(term, result);
            }
        }
        self.written_out[&root]
    }
}
