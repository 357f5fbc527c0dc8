//! Induction schemes: lists of steps that cover every value of their subjects.

use bough_recursion::subterm_condition;
use bough_term::{Bridge, SortId, TermId, Terms};

use bough_theory::Descent;

use super::{Case, Claim, Step, Termination};

/// A sort of finite containers, each of which is empty or a smaller one with a further element.
pub trait Container {
    /// The sort of the elements.
    fn element(&self) -> SortId;

    /// The empty container.
    fn empty(&self, terms: &mut Terms) -> TermId;

    /// The container with a further element.
    fn insert(&self, terms: &mut Terms, element: TermId, rest: TermId) -> TermId;

    /// The condition under which inserting the element makes the container larger.
    fn grows(&self, terms: &mut Terms, element: TermId, rest: TermId) -> TermId;

    /// The size of a container and, if it is not empty, an element and a rest that it is made of.
    fn size_and_parts(&self, terms: &mut Terms, whole: TermId) -> [TermId; 3];
}

/// An induction. A claim that passes all steps for its subject holds.
pub struct Scheme(Vec<Step>);

/// The step for the values that a case builds. Those of its leaves that have a subject's sort are smaller.
fn built(terms: &mut Terms, variables: &[TermId], at: usize, case: Case, below: &[TermId]) -> Step {
    let mut step = Step::new(terms, variables[at], variables);
    for &leaf in &case.leaves {
        for &subject in below.iter().filter(|&&subject| terms.sort(subject) == terms.sort(leaf)) {
            step.descend(subject, TermId::TRUE, &[subject], &[leaf]);
        }
    }
    step.constants.extend(&case.leaves);
    (step.values[at], step.leaves) = (case.pattern, case.leaves);
    step
}

impl Scheme {
    /// Structural induction on variables of datatypes, all at once: a step for each constructor of each.
    /// The parameters are free in the hypotheses.
    pub fn structural(terms: &mut Terms, subjects: &[TermId], parameters: &[TermId]) -> Self {
        let (variables, mut steps) = ([subjects, parameters].concat(), Vec::new());
        for (at, &subject) in subjects.iter().enumerate() {
            for case in Case::all(terms, subjects, terms.sort(subject)) {
                steps.push(built(terms, &variables, at, case, subjects));
            }
        }
        Self(steps)
    }

    /// Induction on the size of a container. The leaves of the second step are the element and the rest.
    pub fn on_container(terms: &mut Terms, subject: TermId, container: &impl Container) -> Self {
        let element = terms.fresh_constant("element", container.element());
        let rest = terms.fresh_constant("rest", terms.sort(subject));
        let empty = Case { pattern: container.empty(terms), leaves: Vec::new() };
        let pattern = container.insert(terms, element, rest);
        let cases = [empty, Case { pattern, leaves: vec![element, rest] }];
        let [mut base, mut step] = cases.map(|case| built(terms, &[subject], 0, case, &[subject]));
        step.condition = container.grows(terms, element, rest);
        let [size, first, others] = container.size_and_parts(terms, subject);
        (base.descent, step.descent) = (Descent::Measure(size), Descent::Measure(size));
        step.parts = vec![(element, first), (rest, others)];
        Self(vec![base, step])
    }

    /// Induction on how a bridge generates its range, from elements of this sort. What it proves holds of
    /// that range only.
    pub fn on_range(terms: &mut Terms, subject: TermId, bridge: Bridge, element: SortId) -> Self {
        let element = terms.fresh_constant("element", element);
        let [a, b] = ["a", "b"].map(|name| terms.fresh_constant(name, terms.sort(subject)));
        let empty = Case { pattern: bridge.empty, leaves: Vec::new() };
        let unit = Case { pattern: bridge.unit_at(terms, element), leaves: vec![element] };
        let joined = Case { pattern: bridge.combined(terms, a, b), leaves: vec![a, b] };
        // The element may have the subject's sort, but it need not be in the range.
        let [empty, unit] = [empty, unit].map(|case| built(terms, &[subject], 0, case, &[]));
        Self(vec![empty, unit, built(terms, &[subject], 0, joined, &[subject])])
    }

    /// Induction on the variable at `position` by the subterm order, in one step. Each point has a term over
    /// the variables for each of them. It gives a hypothesis if selectors lead from the subject to its term.
    pub fn on_subterms(
        terms: &mut Terms,
        variables: &[TermId],
        position: usize,
        points: &[Vec<TermId>],
    ) -> Self {
        let mut step = Step::new(terms, variables[position], variables);
        for point in points {
            let values: Vec<TermId> = point.iter().map(|&term| step.at(terms, term)).collect();
            if let Some(guard) = subterm_condition(terms, values[position], step.values[position]) {
                step.descend(step.subject, guard, variables, &values);
            }
        }
        Self(vec![step])
    }

    /// Induction along the recursion of a group of functions: a step for each, with a hypothesis at each
    /// call that it makes. The subjects are the functions' calls on their own parameters.
    pub fn along(terms: &mut Terms, termination: &Termination) -> Option<Self> {
        let (mut subjects, mut variables) = (Vec::new(), Vec::new());
        for &function in termination.group() {
            let parameters = terms.definition(function)?.parameters.clone();
            subjects.push(terms.apply(function, &parameters));
            variables.extend(parameters);
        }
        variables.sort_unstable();
        variables.dedup();
        let mut steps = Vec::new();
        for &subject in &subjects {
            let mut step = Step::new(terms, subject, &variables);
            step.descent = Descent::Calls(subject);
            let call = step.at(terms, subject);
            for made in termination.calls_below(terms, call)? {
                let &callee = subjects.iter().find(|&&it| terms.op(it) == terms.op(made.call))?;
                step.descend(callee, made.guard, terms.args(callee), terms.args(made.call));
            }
            steps.push(step);
        }
        Some(Self(steps))
    }

    /// The steps. Of those for one subject, the base cases come first.
    pub fn steps(&self) -> &[Step] {
        &self.0
    }

    /// Whether the steps say anything of a claim: it has one of their subjects, no free variable but
    /// theirs, and none of their constants, which would then not be arbitrary.
    pub(super) fn covers(&self, terms: &Terms, claim: Claim) -> bool {
        let is_local = |part: &TermId| self.0.iter().any(|step| step.constants.contains(part));
        let step = self.0.iter().find(|step| step.subject == claim.subject);
        step.is_some_and(|step| terms.is_closed_by(claim.formula, &step.variables))
            && !terms.subterms(&[claim.formula], |_| true).iter().any(is_local)
    }
}
