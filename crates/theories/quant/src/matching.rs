//! E-matching: matches patterns against the relevant terms, up to the e-graph's equalities.

use bough_term::{Op, TermId};
use bough_theory::{Context, Node};

use smallvec::SmallVec;

use crate::index::Index;

/// What a variable is bound to: a node, less a number if the pattern added one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Binding {
    pub(crate) node: Node,
    pub(crate) offset: Option<TermId>,
}

pub(crate) type Bindings = SmallVec<[Binding; 4]>;

pub(crate) struct Matcher<'a, 'b> {
    cx: &'a Context<'b>,
    index: &'a Index,
    bindings: Vec<(TermId, Binding)>,
    /// The parts of patterns that remain, each with the class to match in; the parts of a multi-pattern
    /// that have no class yet come first.
    goals: Vec<(TermId, Option<Node>)>,
    /// The applications that the match has gone through.
    used: Vec<Node>,
    /// Steps left. Matching gives up at 0.
    pub(crate) fuel: u64,
}

type Report<'r> = dyn FnMut(&[(TermId, Binding)], &[Node]) + 'r;

impl<'a, 'b> Matcher<'a, 'b> {
    pub(crate) fn new(cx: &'a Context<'b>, index: &'a Index, fuel: u64) -> Self {
        Self { cx, index, bindings: Vec::new(), goals: Vec::new(), used: Vec::new(), fuel }
    }

    /// Reports each match in which the first part of the pattern is `start`.
    pub(crate) fn run(&mut self, pattern: &[TermId], start: Node, report: &mut Report) {
        self.goals = pattern[1..].iter().rev().map(|&part| (part, None)).collect();
        self.enter(pattern[0], start, report);
    }

    fn enter(&mut self, pattern: TermId, application: Node, report: &mut Report) {
        let (terms, egraph) = (&*self.cx.terms, self.cx.egraph());
        let (parts, args) = (terms.args(pattern), egraph.args(application));
        if self.fuel == 0
            || parts.len() != args.len()
            || terms.sort(pattern) != terms.sort(egraph.term(application))
        {
            return;
        }
        self.fuel -= 1;
        let (goals, bindings) = (self.goals.len(), self.bindings.len());
        if parts.iter().zip(args).all(|(&part, &arg)| self.meet(part, arg)) {
            self.used.push(application);
            self.next_goal(report);
            self.used.pop();
        }
        self.goals.truncate(goals);
        self.bindings.truncate(bindings);
    }

    /// Binds or compares a leaf of a pattern, or queues a deeper part.
    fn meet(&mut self, part: TermId, node: Node) -> bool {
        let (terms, egraph) = (&*self.cx.terms, self.cx.egraph());
        if terms.sort(part) != terms.sort(egraph.term(node)) {
            return false;
        }
        if !terms.has_variable(part) {
            return self.cx.node(part).is_some_and(|ground| egraph.are_equal(ground, node));
        }
        let (variable, offset) = terms
            .as_offset(part)
            .map_or((part, None), |(variable, number)| (variable, Some(number)));
        if !matches!(terms.op(variable), Op::Variable(_)) {
            self.goals.push((part, Some(node)));
        } else if let Some(known) = self.bound(variable) {
            return known.offset == offset && egraph.are_equal(known.node, node);
        } else {
            self.bindings.push((variable, Binding { node, offset }));
        }
        true
    }

    fn bound(&self, variable: TermId) -> Option<Binding> {
        self.bindings.iter().find(|entry| entry.0 == variable).map(|entry| entry.1)
    }

    fn next_goal(&mut self, report: &mut Report) {
        let Some((part, class)) = self.goals.pop() else {
            return report(&self.bindings, &self.used);
        };
        let (index, terms, egraph) = (self.index, &*self.cx.terms, self.cx.egraph());
        let known_argument = || {
            let known = |&arg: &TermId| match self.bound(arg) {
                Some(binding) => binding.offset.is_none().then_some(binding.node),
                None => self.cx.node(arg),
            };
            let nodes = terms.args(part).iter().filter_map(known);
            nodes.min_by_key(|&node| index.with_argument(egraph.root(node), terms.op(part)).len())
        };
        let candidates = match (class, known_argument()) {
            (Some(class), _) => index.in_class(egraph.root(class), terms.op(part)),
            (_, Some(node)) => index.with_argument(egraph.root(node), terms.op(part)),
            _ => index.with_head(terms, part),
        };
        candidates.iter().for_each(|&candidate| self.enter(part, candidate, report));
        self.goals.push((part, class));
    }
}
