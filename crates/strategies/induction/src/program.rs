//! The recursive functions that a query reaches, and how each one's recursion is steered.

use bough_infer::{Conjecture, Termination};
use bough_recursion::{calls_in, free_calls_in, group_of, recursive_calls, selected_from};
use bough_term::{FunctionId, Op, SortId, TermId, Terms};
use bough_theory::Context;
use rustc_hash::{FxHashMap, FxHashSet};

/// Why an induction may follow a function's recursion.
#[derive(Clone)]
pub(crate) enum Recursion {
    Terminates(Termination),
    /// Tests suggest that this term over the parameters falls, as one conjecture for each recursive call says.
    Measured(TermId, Vec<Conjecture>),
}

pub(crate) struct Function {
    pub(crate) id: FunctionId,
    pub(crate) parameters: Vec<TermId>,
    /// The functions that it calls and is called by.
    pub(crate) group: Vec<FunctionId>,
    /// In normal form.
    pub(crate) body: TermId,
    /// Present only if all that it calls have one too. No other function is unfolded in a proof.
    pub(crate) recursion: Option<Recursion>,
    /// The arguments on which its recursion ends and its cases are given, as a formula over the parameters.
    pub(crate) domain: TermId,
    /// Whether each recursive call takes some argument apart.
    pub(crate) is_structural: bool,
    /// The atoms of the body that must be decided before unfolding makes progress.
    pub(crate) control: FxHashSet<TermId>,
    /// The positions of the parameters in those atoms, and of the others that the recursion changes.
    pub(crate) inspected: Vec<usize>,
    pub(crate) accumulators: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct Program {
    pub(crate) functions: Vec<Function>,
    positions: FxHashMap<FunctionId, usize>,
    /// The declared constants in the bodies. A claim about the functions holds for their actual values only.
    pub(crate) fixed: FxHashSet<TermId>,
}

/// The term whose constructor an atom tests, if it is such a test.
pub(crate) fn tested_by(terms: &Terms, atom: TermId) -> Option<TermId> {
    let is_constant =
        |term| matches!(terms.op(term), Op::Construct(_)) && terms.args(term).is_empty();
    match (terms.op(atom), terms.args(atom)) {
        (Op::Test(_), &[subject]) => Some(subject),
        (Op::Eq, &[a, b]) if is_constant(a) => Some(b),
        (Op::Eq, &[a, b]) if is_constant(b) => Some(a),
        _ => None,
    }
}

impl Function {
    /// If a measure steers the recursion, its tests may call other functions, as `length(l) <= 1` does.
    pub(crate) fn new(terms: &Terms, id: FunctionId, body: TermId, is_measured: bool) -> Self {
        let group = group_of(terms, id);
        let parameters = terms.definition(id).map_or(Vec::new(), |it| it.parameters.clone());
        let recursive = recursive_calls(terms, body, &group);
        let is_part = |&arg: &TermId| {
            let whole = selected_from(terms, arg);
            whole != arg && parameters.contains(&whole)
        };
        let takes_apart = |&call: &TermId| {
            let parts = terms.subterms(terms.args(call), |part| terms.callee(part).is_none());
            parts.iter().any(is_part)
        };
        let is_rebuilt = |&arg: &TermId| {
            matches!(terms.op(arg), Op::Construct(_)) && terms.args(arg).iter().all(is_part)
        };
        let is_structural = !is_measured
            && recursive.iter().all(|call| {
                takes_apart(call)
                    && terms.args(*call).iter().any(|arg| is_part(arg) || is_rebuilt(arg))
            });
        let changes = |at: usize| {
            let keeps = |&call: &TermId| {
                terms.callee(call) == Some(id) && terms.arg(call, at) == parameters[at]
            };
            !recursive.iter().all(keeps)
        };
        let (mut control, mut inspected) = (FxHashSet::default(), Vec::new());
        let is_open = |part| terms.has_variable(part) && !terms.op(part).is_binder();
        for atom in terms.subterms(&[body], is_open) {
            let subjects = match (tested_by(terms, atom), terms.op(atom)) {
                (Some(subject), _) if terms.is_recursive_sort(terms.sort(subject)) => {
                    vec![selected_from(terms, subject)]
                }
                (_, Op::Eq | Op::Le | Op::Theory(_))
                    if !is_structural
                        && terms.sort(atom) == SortId::BOOL
                        && (!terms.has_call(atom)
                            || is_measured && recursive_calls(terms, atom, &group).is_empty()) =>
                {
                    terms.subterms(&[atom], |part| !matches!(terms.op(part), Op::Select(..)))
                }
                _ => continue,
            };
            for (at, parameter) in parameters.iter().enumerate() {
                if subjects.contains(parameter) && changes(at) {
                    control.insert(atom);
                    if !inspected.contains(&at) {
                        inspected.push(at);
                    }
                }
            }
        }
        let accumulators =
            (0..parameters.len()).filter(|&at| !inspected.contains(&at) && changes(at)).collect();
        let (recursion, domain) = (None, TermId::TRUE);
        Self {
            id,
            parameters,
            group,
            body,
            recursion,
            domain,
            is_structural,
            control,
            inspected,
            accumulators,
        }
    }

    /// Whether it is usable, and seems to end on all arguments.
    pub(crate) fn is_total(&self) -> bool {
        self.recursion.is_some() && self.domain == TermId::TRUE
    }

    /// A term over the parameters, at the arguments of a call.
    pub(crate) fn at(&self, terms: &mut Terms, term: TermId, call: TermId) -> TermId {
        terms.instantiate(term, &self.parameters, &terms.arg_list(call))
    }
}

impl Program {
    pub(crate) fn new(cx: &mut Context, roots: &[TermId]) -> Self {
        let mut program = Self::default();
        program.add(cx, roots);
        program
    }

    /// Takes in the functions that these terms reach, as far as the meter lets it. Finding each one's group takes
    /// time in step with the program.
    pub(crate) fn add(&mut self, cx: &mut Context, roots: &[TermId]) {
        let mut work = calls_in(cx.terms, roots);
        while let Some(call) = work.pop()
            && cx.terms.meter().spend(1 + self.functions.len() as u64 / 4).is_ok()
        {
            let Some(id) = cx.terms.callee(call).filter(|id| !self.positions.contains_key(id))
            else {
                continue;
            };
            let Some(body) = cx.terms.definition(id).map(|definition| definition.body) else {
                continue;
            };
            let body = cx.rewrite(body);
            work.extend(calls_in(cx.terms, &[body]));
            self.positions.insert(id, 0);
            self.functions.push(Function::new(cx.terms, id, body, false));
            let parts = cx.terms.subterms(&[body], |_| true);
            self.fixed.extend(parts.into_iter().filter(|&part| cx.terms.is_free_constant(part)));
        }
        self.functions.sort_by_key(|function| function.id);
        self.positions = self.functions.iter().map(|function| function.id).zip(0..).collect();
    }

    /// Notes which of the functions from `among` are shown to terminate.
    pub(crate) fn find_terminating(
        &mut self,
        cx: &mut Context,
        among: impl Fn(FunctionId) -> bool,
    ) {
        let mut verdicts: FxHashMap<FunctionId, Option<Termination>> = FxHashMap::default();
        for function in self.functions.iter_mut().filter(|function| among(function.id)) {
            let first = function.group.first().copied().unwrap_or(function.id);
            let verdict = verdicts.entry(first).or_insert_with(|| Termination::of(cx, first));
            function.recursion = verdict.clone().map(Recursion::Terminates);
        }
    }

    /// Gives up on each function that calls one which no induction can follow.
    pub(crate) fn drop_unusable(&mut self, terms: &Terms) {
        let is_spoilt = |program: &Self, function: &Function| {
            let is_unusable = |call| program.usable_callee(terms, call).is_none();
            function.recursion.is_some()
                && calls_in(terms, &[function.body]).into_iter().any(is_unusable)
        };
        while let Some(at) = self.functions.iter().position(|it| is_spoilt(self, it)) {
            self.functions[at].recursion = None;
        }
    }

    /// The formula under the condition that each of its calls is in its function's domain.
    pub(crate) fn within_domains(&self, terms: &mut Terms, formula: TermId) -> TermId {
        if self.functions.iter().all(|function| function.domain == TermId::TRUE) {
            return formula;
        }
        let mut conditions = Vec::new();
        for call in free_calls_in(terms, &[formula]) {
            let callee = self.usable_callee(terms, call).filter(|callee| !callee.is_total());
            conditions.extend(callee.map(|callee| callee.at(terms, callee.domain, call)));
        }
        if conditions.is_empty() {
            return formula;
        }
        let all = terms.and(&conditions);
        terms.implies(all, formula)
    }

    pub(crate) fn position(&self, function: FunctionId) -> Option<usize> {
        self.positions.get(&function).copied()
    }

    /// The function that a term calls at its head, if proofs may unfold it.
    pub(crate) fn usable_callee(&self, terms: &Terms, term: TermId) -> Option<&Function> {
        Some(&self.functions[self.position(terms.callee(term)?)?])
            .filter(|function| function.recursion.is_some())
    }
}
