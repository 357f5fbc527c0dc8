//! Unfolding: adds the defining equation of a call as a lemma.
//!
//! A call is unfolded as it stands only when a round asks for it. Unfolding is free, and done at once,
//! when it cannot branch: the function does not recurse, or the arguments that drive it are known.

use bough_term::{FunctionId, Op, Substitution, TermId, Terms};
use bough_theory::{Context, Lemma, Model, Node, Premise, Rule, Stuck, scoped};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::calls::{Ancestry, Call, Calls, Step};
use bough_recursion::{Shape, free_calls_in};

const GROUND_FUEL: u64 = 2_000_000;
/// How many calls on smaller literal data one unfolding may bring along.
const MAX_CASCADE: usize = 200_000;
/// Past this many, they are put in place: a long chain of equations would fill the simplex tableau.
const MAX_CHAIN: usize = 256;

#[derive(Default)]
pub(crate) struct Equations {
    /// Dropped when a definition comes or goes, like the two below.
    shapes: FxHashMap<FunctionId, Shape>,
    ground: Option<Model>,
    /// Functions whose evaluation met a symbol or ran out of fuel, and would likely do so again.
    unevaluable: FxHashSet<FunctionId>,
    pub(crate) unfoldings: u64,
    pub(crate) evaluations: u64,
}

scoped!(Equations { resets: shapes, ground, unevaluable; keeps: unfoldings, evaluations });

/// Whether the term is a constructor on its own selectors: what a split makes, and no news of depth.
fn is_expansion(terms: &Terms, term: TermId) -> bool {
    let (Op::Construct(constructor), Some(&first)) = (terms.op(term), terms.args(term).first())
    else {
        return false;
    };
    let selects = |(&arg, field)| {
        terms.op(arg) == Op::Select(constructor, field) && terms.args(arg) == terms.args(first)
    };
    terms.args(term).iter().zip(0..).all(selects)
}

/// A value or constructor application that the node equals, if a split is not all that is known of it.
pub(crate) fn known_form(cx: &Context, node: Node) -> Option<TermId> {
    let egraph = cx.egraph();
    let label = egraph.term(egraph.label(node)?);
    let is_informative =
        |&term: &TermId| cx.terms.op(term) == cx.terms.op(label) && !is_expansion(cx.terms, term);
    Some(label)
        .filter(is_informative)
        .or_else(|| egraph.members(node).map(|member| egraph.term(member)).find(is_informative))
}

impl Equations {
    pub(crate) fn forget(&mut self) {
        self.shapes.clear();
        self.ground = None;
        self.unevaluable.clear();
    }

    pub(crate) fn shape(&mut self, terms: &Terms, function: FunctionId) -> &Shape {
        self.shapes.entry(function).or_insert_with(|| Shape::of(terms, function))
    }

    /// A call that is congruent to this one and free to unfold, if there is one.
    pub(crate) fn free_instance(&mut self, cx: &mut Context, call: &Call) -> Option<TermId> {
        let shape = self.shape(cx.terms, call.function);
        let nodes = cx.egraph().args(call.node);
        let mut args = cx.terms.arg_list(call.term);
        if !shape.recurses || args.iter().all(|&arg| cx.terms.is_value(arg)) {
            return Some(call.term);
        }
        for &driver in &shape.drivers {
            if !matches!(cx.terms.op(args[driver]), Op::Construct(_))
                || is_expansion(cx.terms, args[driver])
            {
                args[driver] = known_form(cx, nodes[driver])?;
            }
        }
        (!shape.drivers.is_empty()).then(|| cx.terms.with_args(call.term, &args))
    }

    /// Adds the equation of a call, and of the calls in it that work through smaller literal data.
    pub(crate) fn unfold(
        &mut self,
        cx: &mut Context,
        calls: &mut Calls,
        call: TermId,
        ancestry: Ancestry,
        is_speculative: bool,
    ) {
        let mut work = vec![(call, ancestry)];
        let mut cascade = 0;
        calls.expect(call, ancestry);
        while let Some((call, ancestry)) = work.pop() {
            if !calls.take(call, Step::Equation) {
                continue;
            }
            let body = if cascade < MAX_CHAIN {
                self.right_hand_side(cx, call)
            } else {
                self.inline(cx, call)
            };
            let Some(body) = body else { continue };
            let equation = cx.terms.eq(call, body);
            cx.introduce(call);
            let why = cx.because(Rule::RecfunUnfold, |_| vec![Premise::Unfolding(call)]);
            cx.lemma(Lemma::new(why, &[equation]).about(call));
            let is_speculative = is_speculative || ancestry.is_speculative;
            let below = Ancestry { depth: ancestry.depth + 1, is_speculative, ..ancestry };
            for inner in free_calls_in(cx.terms, &[body]) {
                calls.expect(inner, below);
                if cascade < MAX_CASCADE
                    && cx.terms.meter().poll().is_ok()
                    && self.descends(cx.terms, call, inner)
                {
                    cascade += 1;
                    work.push((inner, below));
                }
            }
        }
    }

    /// The right-hand side of a call, with those of its calls on smaller literal data put in their place.
    fn inline(&mut self, cx: &mut Context, root: TermId) -> Option<TermId> {
        let mut inlined = Substitution::default();
        // Each call comes twice: to be unfolded, and then with its body, once the calls in that are done.
        let mut stack: Vec<(TermId, Option<TermId>)> = vec![(root, None)];
        while let Some((call, body)) = stack.pop() {
            if let Some(body) = body {
                let inner = free_calls_in(cx.terms, &[body]).into_iter();
                let known =
                    inner.filter_map(|inner| Some((inner, *inlined.get(&inner)?))).collect();
                inlined.insert(call, cx.terms.replace(body, known));
            } else if !inlined.contains_key(&call)
                && let Some(body) = self.right_hand_side(cx, call)
            {
                stack.push((call, Some(body)));
                if inlined.len() + stack.len() < MAX_CASCADE && cx.terms.meter().poll().is_ok() {
                    let mut inner = free_calls_in(cx.terms, &[body]);
                    inner.retain(|&inner| self.descends(cx.terms, call, inner));
                    stack.extend(inner.into_iter().map(|inner| (inner, None)));
                }
            }
        }
        inlined.get(&root).map(|&body| cx.rewrite(body))
    }

    /// Whether `inner` is driven by constructor applications that are fields of `outer`'s arguments.
    fn descends(&mut self, terms: &Terms, outer: TermId, inner: TermId) -> bool {
        let (Some(function), false) = (terms.callee(inner), terms.has_variable(inner)) else {
            return false;
        };
        let is_built = |term: TermId| matches!(terms.op(term), Op::Construct(_));
        let is_field = |part: TermId| {
            terms.args(outer).iter().any(|&arg| is_built(arg) && terms.args(arg).contains(&part))
        };
        let drivers = &self.shape(terms, function).drivers;
        let mut arguments = drivers.iter().map(|&driver| terms.arg(inner, driver));
        !drivers.is_empty() && arguments.all(|argument| is_built(argument) && is_field(argument))
    }

    /// The value of a call on values, unless it depends on the model.
    fn evaluate(&mut self, terms: &mut Terms, call: TermId) -> Option<TermId> {
        let function =
            terms.callee(call).filter(|function| !self.unevaluable.contains(function))?;
        if !terms.args(call).iter().all(|&arg| terms.is_value(arg)) {
            return None;
        }
        let model = self.ground.get_or_insert_with(Model::partial);
        model.set_fuel(GROUND_FUEL);
        let outcome = model.evaluate(terms, call);
        let value = outcome.ok().and_then(|value| terms.express(value).ok());
        if value.is_none() && outcome != Err(Stuck::Stopped) {
            self.unevaluable.insert(function);
        }
        self.evaluations += u64::from(value.is_some());
        value
    }

    fn right_hand_side(&mut self, cx: &mut Context, call: TermId) -> Option<TermId> {
        if let Some(value) = self.evaluate(cx.terms, call) {
            return Some(cx.rewrite(value));
        }
        self.unfoldings += 1;
        let definition = cx.terms.definition(cx.terms.callee(call)?)?.clone();
        let body =
            cx.terms.instantiate(definition.body, &definition.parameters, &cx.terms.arg_list(call));
        let body = cx.rewrite(body);
        // With its leaves evaluated, the body of one shape is often that of its mirror image too.
        let values: Substitution = free_calls_in(cx.terms, &[body])
            .into_iter()
            .filter_map(|inner| Some((inner, self.evaluate(cx.terms, inner)?)))
            .collect();
        if values.is_empty() {
            return Some(body);
        }
        let body = cx.terms.replace(body, values);
        Some(cx.rewrite(body))
    }
}
