//! Conflict-based instantiation: finds out what an instance would do under the current assignment, without
//! making its terms.
//!
//! One that is true already is not worth adding, and one that is false is the best there is (Reynolds,
//! Tinelli and de Moura, FMCAD 2014).

use bough_term::{Op, SortId, TermId};
use bough_theory::{Context, Node};

use crate::axiom::Axiom;
use crate::index::{Index, Roots};
use crate::matching::Binding;

const MAX_DEPTH: u32 = 32;
const MAX_STEPS: u64 = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Conflicts,
    /// All literals but one are false, and that one is about terms that exist.
    Propagates,
    Open,
    Satisfied,
}

struct Reader<'a, 'b> {
    cx: &'a Context<'b>,
    index: &'a Index,
    variables: &'a [TermId],
    bindings: &'a [Binding],
    steps: u64,
    /// Whether a part was met that would be a new term or a new quantifier.
    makes_terms: bool,
}

pub(crate) fn status(cx: &Context, index: &Index, axiom: &Axiom, bindings: &[Binding]) -> Status {
    let mut reader =
        Reader { cx, index, variables: &axiom.variables, bindings, steps: 0, makes_terms: false };
    let mut open = 0;
    let is_satisfied = axiom.literals.iter().any(|&literal| {
        let truth = reader.truth(literal, MAX_DEPTH);
        open += u32::from(truth.is_none());
        truth == Some(true)
    });
    let _ = cx.terms.meter().spend(reader.steps);
    match open {
        _ if is_satisfied => Status::Satisfied,
        0 => Status::Conflicts,
        1 if !reader.makes_terms => Status::Propagates,
        _ => Status::Open,
    }
}

fn node_of(truth: bool) -> Node {
    if truth { Node::TRUE } else { Node::FALSE }
}

impl Reader<'_, '_> {
    fn truth(&mut self, formula: TermId, depth: u32) -> Option<bool> {
        let class = self.class(formula, depth)?;
        (class == Node::TRUE || class == Node::FALSE).then_some(class == Node::TRUE)
    }

    /// The class that the instance of a term would join.
    fn class(&mut self, term: TermId, depth: u32) -> Option<Node> {
        let (terms, egraph) = (&*self.cx.terms, self.cx.egraph());
        let (op, args) = (terms.op(term), terms.args(term));
        self.steps += 1;
        if depth == 0 || self.steps > MAX_STEPS || op.is_binder() {
            self.makes_terms = true;
            return None;
        }
        if !terms.has_variable(term) && op != Op::Not {
            let known = self.cx.node(term).map(|node| egraph.root(node));
            if let Some(class) = self.cx.truth(term).map(node_of).or(known)
                && (terms.is_value(term) || self.cx.is_relevant(term))
            {
                return Some(class);
            }
        }
        match op {
            Op::Variable(_) => {
                let binding =
                    self.bindings[self.variables.iter().position(|&variable| variable == term)?];
                binding.offset.is_none().then(|| egraph.root(binding.node))
            }
            Op::Not => self.truth(args[0], depth - 1).map(|truth| node_of(!truth)),
            Op::And | Op::Or => {
                let mut result = Some(node_of(op == Op::And));
                for &arg in args {
                    match self.truth(arg, depth - 1) {
                        Some(truth) if truth == (op == Op::Or) => return Some(node_of(truth)),
                        Some(_) => {}
                        None => result = None,
                    }
                }
                result
            }
            Op::Ite => match self.truth(args[0], depth - 1) {
                Some(truth) => self.class(args[if truth { 1 } else { 2 }], depth - 1),
                None => {
                    let [a, b] = [args[1], args[2]].map(|branch| self.class(branch, depth - 1));
                    if a == b { a } else { None }
                }
            },
            _ => {
                let roots: Roots =
                    args.iter().filter_map(|&arg| self.class(arg, depth - 1)).collect();
                let is_whole = roots.len() == args.len();
                let class = is_whole.then(|| self.apply(op, terms.sort(term), roots)).flatten();
                let is_arithmetic = matches!(op, Op::Eq | Op::Le | Op::Add | Op::Number(_));
                let is_new_atom = is_whole && terms.sort(term) == SortId::BOOL;
                self.makes_terms |= class.is_none() && !is_arithmetic && !is_new_atom;
                class
            }
        }
    }

    fn apply(&self, op: Op, sort: SortId, mut roots: Roots) -> Option<Node> {
        let (terms, egraph) = (&*self.cx.terms, self.cx.egraph());
        let head = |at: usize| terms.op(egraph.term(roots[at]));
        match op {
            Op::Eq if roots[0] == roots[1] => return Some(Node::TRUE),
            Op::Eq if egraph.labels_clash(roots[0], roots[1]) => return Some(Node::FALSE),
            Op::Eq => roots.sort_unstable(),
            Op::Le => {
                let [a, b] = [0, 1].map(|at| terms.as_number(egraph.term(roots[at])));
                return Some(node_of(roots[0] == roots[1] || a? <= b?));
            }
            Op::Test(constructor) if matches!(head(0), Op::Construct(_)) => {
                return Some(node_of(head(0) == Op::Construct(constructor)));
            }
            Op::Select(constructor, field) if head(0) == Op::Construct(constructor) => {
                return egraph.args(roots[0]).get(usize::from(field)).map(|&arg| egraph.root(arg));
            }
            _ => {}
        }
        self.index.class_of(op, sort, roots)
    }
}
