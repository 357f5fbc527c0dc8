//! The recursive functions that a query reaches, and how each one's recursion is steered.

use bough_infer::Termination;
use bough_recursion::{calls_in, group_of, recursive_calls, selected_from};
use bough_term::{FunctionId, Op, SortId, TermId, Terms};
use bough_theory::Context;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) struct Function {
    pub(crate) id: FunctionId,
    pub(crate) parameters: Vec<TermId>,
    /// In normal form.
    pub(crate) body: TermId,
    /// Present if it and all that it calls are shown to terminate. No other is unfolded in a proof.
    pub(crate) termination: Option<Termination>,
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
    fn new(terms: &Terms, id: FunctionId, body: TermId, group: &[FunctionId]) -> Self {
        let parameters = terms.definition(id).map_or(Vec::new(), |it| it.parameters.clone());
        let recursive = recursive_calls(terms, body, group);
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
        let is_structural = recursive.iter().all(|call| {
            takes_apart(call) && terms.args(*call).iter().any(|arg| is_part(arg) || is_rebuilt(arg))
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
                        && !terms.has_call(atom) =>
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
        let termination = None;
        Self { id, parameters, body, termination, is_structural, control, inspected, accumulators }
    }
}

impl Program {
    pub(crate) fn new(cx: &mut Context, roots: &[TermId]) -> Self {
        let (mut program, mut work) = (Self::default(), calls_in(cx.terms, roots));
        while let Some(call) = work.pop() {
            let Some(id) = cx.terms.callee(call).filter(|id| !program.positions.contains_key(id))
            else {
                continue;
            };
            let Some(body) = cx.terms.definition(id).map(|definition| definition.body) else {
                continue;
            };
            let body = cx.rewrite(body);
            work.extend(calls_in(cx.terms, &[body]));
            program.positions.insert(id, 0);
            program.functions.push(Function::new(cx.terms, id, body, &group_of(cx.terms, id)));
            let parts = cx.terms.subterms(&[body], |_| true);
            program.fixed.extend(parts.into_iter().filter(|&part| cx.terms.is_free_constant(part)));
        }
        program.functions.sort_by_key(|function| function.id);
        program.positions = program.functions.iter().map(|function| function.id).zip(0..).collect();
        program
    }

    pub(crate) fn find_total(&mut self, cx: &mut Context) {
        let mut verdicts: FxHashMap<FunctionId, Option<Termination>> = FxHashMap::default();
        for function in &mut self.functions {
            let first = group_of(cx.terms, function.id).first().copied().unwrap_or(function.id);
            let verdict = verdicts.entry(first).or_insert_with(|| Termination::of(cx, first));
            function.termination.clone_from(verdict);
        }
        let rests_on_partial = |program: &Self, function: &Function| {
            let is_partial = |call| program.total_callee(cx.terms, call).is_none();
            function.termination.is_some()
                && calls_in(cx.terms, &[function.body]).into_iter().any(is_partial)
        };
        while let Some(at) = self.functions.iter().position(|it| rests_on_partial(self, it)) {
            self.functions[at].termination = None;
        }
    }

    pub(crate) fn position(&self, function: FunctionId) -> Option<usize> {
        self.positions.get(&function).copied()
    }

    /// The total function that a term calls at its head.
    pub(crate) fn total_callee(&self, terms: &Terms, term: TermId) -> Option<&Function> {
        Some(&self.functions[self.position(terms.callee(term)?)?])
            .filter(|function| function.termination.is_some())
    }
}
