//! The recursive functions that a query reaches, and how each one's recursion is steered.

use bough_recursion::{calls_in, group_of, terminates};
use bough_term::{FunctionId, Op, SortId, TermId, Terms};
use bough_theory::Context;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) struct Function {
    pub(crate) id: FunctionId,
    pub(crate) parameters: Vec<TermId>,
    /// In normal form.
    pub(crate) body: TermId,
    /// Whether it and all that it calls are shown to terminate. No other is unfolded in a proof.
    pub(crate) is_total: bool,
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

/// What is left of a term without the selectors at its top.
fn selected_from(terms: &Terms, mut term: TermId) -> TermId {
    while let Op::Select(..) = terms.op(term) {
        term = terms.arg(term, 0);
    }
    term
}

impl Function {
    fn new(terms: &Terms, id: FunctionId, body: TermId, group: &[FunctionId]) -> Self {
        let parameters = terms.definition(id).map_or(Vec::new(), |own| own.parameters.clone());
        let mut recursive = calls_in(terms, &[body]);
        recursive.retain(|&call| terms.callee(call).is_some_and(|callee| group.contains(&callee)));
        let is_part = |&arg: &TermId| {
            let whole = selected_from(terms, arg);
            whole != arg && parameters.contains(&whole)
        };
        let takes_apart = |&call: &TermId| {
            terms
                .subterms(terms.args(call), |part| terms.callee(part).is_none())
                .iter()
                .any(is_part)
        };
        let is_rebuilt = |&arg: &TermId| {
            matches!(terms.op(arg), Op::Construct(_)) && terms.args(arg).iter().all(is_part)
        };
        let is_structural = recursive.iter().all(|call| {
            takes_apart(call) && terms.args(*call).iter().any(|arg| is_part(arg) || is_rebuilt(arg))
        });
        let changes = |own: &TermId| {
            recursive.iter().any(|&call| {
                let at = parameters
                    .iter()
                    .position(|other| other == own)
                    .filter(|_| terms.callee(call) == Some(id));
                at.is_none_or(|at| terms.arg(call, at) != *own)
            })
        };
        let (mut control, mut inspected) = (FxHashSet::default(), Vec::new());
        for atom in
            terms.subterms(&[body], |part| terms.has_variable(part) && !terms.op(part).is_binder())
        {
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
            for at in (0..parameters.len())
                .filter(|&at| subjects.contains(&parameters[at]) && changes(&parameters[at]))
            {
                control.insert(atom);
                inspected.extend((!inspected.contains(&at)).then_some(at));
            }
        }
        let accumulators = (0..parameters.len())
            .filter(|at| !inspected.contains(at) && changes(&parameters[*at]))
            .collect();
        Self {
            id,
            parameters,
            body,
            is_total: false,
            is_structural,
            control,
            inspected,
            accumulators,
        }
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
        let mut verdicts: FxHashMap<Vec<FunctionId>, bool> = FxHashMap::default();
        for function in &mut self.functions {
            let group = group_of(cx.terms, function.id);
            function.is_total = group.is_empty()
                || *verdicts.entry(group).or_insert_with_key(|group| terminates(cx, group));
        }
        let rests_on_partial = |program: &Self, own: &Function| {
            own.is_total
                && calls_in(cx.terms, &[own.body])
                    .iter()
                    .any(|&call| program.total_callee(cx.terms, call).is_none())
        };
        while let Some(at) = self.functions.iter().position(|own| rests_on_partial(self, own)) {
            self.functions[at].is_total = false;
        }
    }

    pub(crate) fn position(&self, function: FunctionId) -> Option<usize> {
        self.positions.get(&function).copied()
    }

    /// The total function that a term calls at its head.
    pub(crate) fn total_callee(&self, terms: &Terms, term: TermId) -> Option<&Function> {
        Some(&self.functions[self.position(terms.callee(term)?)?])
            .filter(|function| function.is_total)
    }
}
