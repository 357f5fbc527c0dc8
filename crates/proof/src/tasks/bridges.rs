//! Proves the rewrites and the lemmas of bridges, from the equations of a homomorphism and the laws that they need.

use bough_check::Literal;
use bough_check::axioms::bridges::{BRIDGE_BASE, BRIDGE_JOIN, BRIDGE_RANGE};
use bough_check::axioms::quantifiers::WITNESS;
use bough_combine::Solver;
use bough_lang_collections::{CollectionTerms, Operator};
use bough_lang_sequences::{Operator as Seq, SequenceTerms};
use bough_num::Rational;
use bough_recursion::constants_for;
use bough_term::{Bridge, Op, Substitution, TermId};
use bough_theory::{Premise, Rule, Settings};
use rustc_hash::FxHashMap;

use super::derive::{Derivation, Method};
use super::runs::RunId;
use super::{Elaborator, Proved};
use crate::steps::{Reason, StepId};

/// For each bridge, the variables of its laws, and the step for those once there is one.
pub(super) type Laws = FxHashMap<Bridge, ([TermId; 3], Option<StepId>)>;

impl Elaborator<'_> {
    /// The step for the equation of a bridge on an empty container, a unit, or a join of two.
    fn homomorphism(&mut self, image: TermId) -> Option<StepId> {
        if let Some(base) = self.steps.axiom(self.terms, BRIDGE_BASE, &[image]) {
            return Some(base);
        }
        let bridge = Bridge::of(self.terms, image)?;
        let variable = |name| self.terms.fresh_variable(name, self.terms.sort(bridge.source));
        let ([a, b, c], known) =
            *self.laws.entry(bridge).or_insert_with(|| (["a", "b", "c"].map(variable), None));
        let join = self.steps.axiom(self.terms, BRIDGE_JOIN, &[image, a, b, c])?;
        let [laws, equation] = self.steps[join].clause[..] else { return None };
        let laws = known.or_else(|| self.prove_laws(bridge, laws.atom))?;
        self.laws.insert(bridge, ([a, b, c], Some(laws)));
        Some(self.steps.resolve(vec![equation], vec![laws, join]))
    }

    /// Proves the laws for any three values, or else for any three that satisfy an invariant of the range.
    fn prove_laws(&mut self, bridge: Bridge, laws: TermId) -> Option<StepId> {
        let variables = self.terms.binder(laws)?.0.to_vec();
        let constants = constants_for(self.terms, &variables);
        let witness = self.steps.choose(self.terms, WITNESS, &[laws], &constants)?;
        let instance = !self.steps[witness].clause[1];
        // A search must not see the bridge, since it would rely on the laws.
        let mut values = Substitution::default();
        let images: Vec<TermId> =
            constants.iter().map(|&it| bridge.apply(self.terms, it)).collect();
        for &image in &images {
            let value = self.terms.fresh_constant("value", self.terms.sort(image));
            if let Op::Apply(function) = self.terms.op(value) {
                self.steps.abbreviate(function, Vec::new(), image);
            }
            values.insert(image, value);
        }
        let goal = self.renamed(instance.atom, &values);
        let (run, method, rule) = (RunId::USER, Method::Search, Rule::BridgesLaws);
        let always = Derivation { run, premises: Vec::new(), method, rule };
        let general = self.derive(&self.clause(&[goal]), &always).unwrap_or_else(|_| {
            let premises = self.in_range(bridge, &images, &values);
            self.by_search(rule, goal, premises)
        });
        let spelled = self.steps.add(vec![instance], Reason::Same(general));
        Some(self.steps.resolve(self.clause(&[laws]), vec![spelled, witness]))
    }

    /// For each image, the step that its value satisfies the invariant under which the bridge was accepted, if
    /// that is inductive.
    fn in_range(
        &mut self,
        bridge: Bridge,
        images: &[TermId],
        values: &Substitution,
    ) -> Vec<StepId> {
        let settings = Settings::default().for_side_question();
        let mut solver =
            Solver::new(self.terms, self.runs[RunId::USER].solver().plugins(), &settings);
        let (subject, facts) = bough_bridges::range_invariant(self.terms, &mut solver, bridge);
        let invariant = self.terms.and(&facts);
        let sorts =
            [self.terms.sort_params(self.terms.sort(bridge.source))[0], self.terms.sort(subject)];
        let holds = |&image: &TermId| {
            let chosen = sorts.map(|sort| self.terms.fresh_constant("witness", sort));
            let range = self.steps.choose(
                self.terms,
                BRIDGE_RANGE,
                &[image, subject, invariant],
                &chosen,
            )?;
            let mut clause = self.steps[range].clause.clone();
            clause[0].atom = self.renamed(clause[0].atom, values);
            Some(self.steps.add(clause, Reason::Same(range)))
        };
        images.iter().filter_map(holds).collect()
    }

    /// A step for a formula that a new search is to prove, if it comes to be used.
    pub(super) fn by_search(
        &mut self,
        rule: Rule,
        formula: TermId,
        premises: Vec<StepId>,
    ) -> StepId {
        let (run, method) = (RunId::USER, Method::Search);
        self.later(self.clause(&[formula]), Derivation { run, premises, method, rule })
    }

    /// Joins some containers in halves, as the rewrites combine their images. Each join is added to `joins`.
    fn join_in_halves(
        &mut self,
        mut parts: Vec<TermId>,
        joins: &mut Vec<TermId>,
    ) -> Option<TermId> {
        while parts.len() > 1 {
            let join = |pair: &[TermId]| {
                let &[a, _] = pair else { return pair[0] };
                let joined = if self.terms.is_sequence(a) {
                    self.terms.concat(self.terms.sort(a), pair)
                } else {
                    self.terms.collection(Operator::Sum, pair)
                };
                joins.push(joined);
                joined
            };
            parts = parts.chunks(2).map(join).collect();
        }
        parts.pop()
    }

    /// So many copies of an element as a sum of doublings. The unit and each join are added to `joins`.
    fn by_doubling(
        &mut self,
        element: TermId,
        count: &Rational,
        joins: &mut Vec<TermId>,
    ) -> Option<TermId> {
        let (one, two) = (self.terms.int(1), Rational::from(2));
        let (mut rest, mut parts) = (count.clone(), Vec::new());
        let mut doubled = self.terms.collection(Operator::Single, &[element, one]);
        while rest.is_positive() {
            joins.push(doubled);
            if rest.rem_euclid(&two).is_one() {
                parts.push(doubled);
            }
            rest = rest.div_euclid(&two);
            doubled = self.terms.collection(Operator::Sum, &[doubled, doubled]);
        }
        self.join_in_halves(parts, joins)
    }

    pub(super) fn prove_bridge_rewrite(
        &mut self,
        image: TermId,
        goal: &[Literal],
    ) -> Option<StepId> {
        if let Some(step) = self.homomorphism(image) {
            return self.plainly(goal, &[step]);
        }
        let (bridge, container) = (Bridge::of(self.terms, image)?, self.terms.arg(image, 0));
        let (args, mut joins) = (self.terms.args(container).to_vec(), Vec::new());
        let same = if self.terms.seq_op(container) == Some(Seq::Concat) {
            let joined = self.join_in_halves(args, &mut joins)?;
            let opened = [&[container, joined, container], &joins[..]].concat();
            self.steps.axiom(self.terms, bough_check::axioms::words::REGROUP, &opened)?
        } else {
            let count = self.terms.as_number(*args.get(1)?)?.clone();
            let joined = self.by_doubling(args[0], &count, &mut joins).unwrap_or_else(|| {
                joins.push(self.terms.mk_collection(
                    Operator::Empty,
                    self.terms.sort(container),
                    &[],
                ));
                joins[0]
            });
            let equation = self.terms.eq(container, joined);
            self.plainly(&self.clause(&[equation]), &[])?
        };
        let mut premises = vec![same];
        for join in joins {
            let image = bridge.apply(self.terms, join);
            premises.push(self.homomorphism(image)?);
        }
        self.plainly(goal, &premises)
    }

    /// Proves a lemma whose first premise mentions it as it was before rewriting. Any further one that mentions an
    /// image asks for its equation.
    pub(super) fn prove_bridge_lemma(
        &mut self,
        (run, rule): (RunId, Rule),
        given: &[Premise],
        goal: &[Literal],
    ) -> Proved {
        let [Premise::Mention(formula), rest @ ..] = given else { return Err(rule) };
        let mut premises = Vec::new();
        for premise in rest {
            match *premise {
                Premise::Mention(image) => premises.extend(self.homomorphism(image)),
                _ => premises
                    .extend(self.premises(std::slice::from_ref(premise), &Substitution::default())),
            }
        }
        let premises = vec![self.by_search(rule, *formula, premises)];
        self.derive(goal, &Derivation { run, premises, method: Method::Rewritten, rule })
    }
}
