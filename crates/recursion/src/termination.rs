//! Shows that a group of functions terminates, by the size-change principle of Lee, Jones and
//! Ben-Amram: along every endless sequence of calls, some parameter would shrink for ever.
//!
//! A datatype shrinks to a strict subterm, but only where the path to the call implies the selectors'
//! constructors. An integer shrinks if it falls and the path keeps it above a fixed floor. Where the parameters
//! themselves do not show it, the gaps in the body's comparisons are tried too, such as `high - low`, and the sizes
//! of the sequences and collections among the parameters.

use std::collections::BTreeSet;

use bough_lang_collections::CollectionTerms;
use bough_lang_sequences::{Operator as Seq, SequenceTerms};
use bough_term::{Definition, FunctionId, Op, SortId, TermId, Terms};
use bough_theory::{Answer, Context, InnerSolver};

use crate::guards::{GuardedCall, constants_for, guarded_calls, subterm_condition, without_calls};

const QUERY_BUDGET: u64 = 100_000;
const MAX_GRAPHS: usize = 2000;
const MAX_COMPARISONS: usize = 3;
/// An integer counts as falling only while it is at least this.
pub const INTEGER_FLOOR: i64 = -1_000_000_000;

/// How the arguments of a sequence of calls compare with the parameters of the first caller. An arc
/// goes from a parameter to an argument that is no larger, and says whether it is smaller.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Graph {
    caller: FunctionId,
    callee: FunctionId,
    arcs: BTreeSet<(usize, usize, bool)>,
}

impl Graph {
    fn then(&self, next: &Graph) -> Graph {
        let joined = self.arcs.iter().flat_map(|a| {
            next.arcs.iter().filter(move |b| a.1 == b.0).map(move |b| (a.0, b.1, a.2 || b.2))
        });
        let all: BTreeSet<_> = joined.collect();
        let arcs = all
            .iter()
            .copied()
            .filter(|&(from, to, strict)| strict || !all.contains(&(from, to, true)))
            .collect();
        Graph { caller: self.caller, callee: next.callee, arcs }
    }

    fn could_repeat_for_ever(&self) -> bool {
        self.caller == self.callee
            && self.then(self) == *self
            && !self.arcs.iter().any(|&(from, to, strict)| from == to && strict)
    }
}

/// Whether the calls within a group are shown to end. Calls out of the group count as arbitrary values.
pub fn terminates(cx: &mut Context, group: &[FunctionId]) -> bool {
    let definitions = group.iter().map(|&member| cx.terms.definition(member).cloned());
    let Some(definitions) = definitions.collect::<Option<Vec<_>>>() else {
        return false;
    };
    let mut measures: Vec<Vec<TermId>> =
        definitions.iter().map(|definition| definition.parameters.clone()).collect();
    if graphs(cx, group, &definitions, &measures).is_some_and(|steps| always_shrinks(&steps)) {
        return true;
    }
    let mut has_more = false;
    for (measures, definition) in measures.iter_mut().zip(&definitions) {
        let derived = derived_measures(cx.terms, definition);
        has_more |= !derived.is_empty();
        measures.extend(derived);
    }
    has_more
        && graphs(cx, group, &definitions, &measures).is_some_and(|steps| always_shrinks(&steps))
}

/// The integer terms over a definition's parameters, other than those themselves, that its recursion may lower.
pub fn derived_measures(terms: &mut Terms, definition: &Definition) -> Vec<TermId> {
    let mut measures = gaps(terms, definition.body);
    for &parameter in &definition.parameters {
        if terms.is_sequence(parameter) {
            measures.push(terms.mk_seq(Seq::Length, &[parameter]));
        } else if terms.collection_kind(terms.sort(parameter)).is_some() {
            measures.push(terms.card(parameter));
        }
    }
    measures
}

/// The differences between the sides of the first integer comparisons in a body, both ways round.
fn gaps(terms: &mut Terms, body: TermId) -> Vec<TermId> {
    let mut atoms =
        terms.subterms(&[body], |part| terms.has_variable(part) && !terms.op(part).is_binder());
    atoms.retain(|&atom| {
        matches!(terms.op(atom), Op::Le | Op::Eq)
            && terms.sort(terms.arg(atom, 0)) == SortId::INT
            && !terms.has_call(atom)
    });
    let both_ways =
        |atom| [0, 1].map(|side| terms.minus(terms.arg(atom, side), terms.arg(atom, 1 - side)));
    atoms.into_iter().take(MAX_COMPARISONS).flat_map(both_ways).collect()
}

/// A graph for each call within the group, over these terms in each member's parameters.
fn graphs(
    cx: &mut Context,
    group: &[FunctionId],
    definitions: &[Definition],
    measures: &[Vec<TermId>],
) -> Option<Vec<Graph>> {
    let (mut solver, mut steps) = (cx.inner_solver(), Vec::new());
    let terms = &mut *cx.terms;
    let measured = |terms: &mut Terms, member: usize, arguments: &[TermId]| -> Vec<TermId> {
        measures[member]
            .iter()
            .map(|&measure| terms.instantiate(measure, &definitions[member].parameters, arguments))
            .collect()
    };
    for (at, definition) in definitions.iter().enumerate() {
        let parameters = constants_for(terms, &definition.parameters);
        let body = terms.instantiate(definition.body, &definition.parameters, &parameters);
        let before = measured(terms, at, &parameters);
        for GuardedCall { call, guard } in guarded_calls(terms, body, group)? {
            if let Some(member) =
                group.iter().position(|&member| terms.callee(call) == Some(member))
            {
                let after = measured(terms, member, &terms.arg_list(call));
                let arcs = arcs(terms, solver.as_mut(), guard, &before, &after);
                steps.push(Graph { caller: group[at], callee: group[member], arcs });
            }
        }
    }
    Some(steps)
}

fn always_shrinks(steps: &[Graph]) -> bool {
    let mut closure: BTreeSet<Graph> = steps.iter().cloned().collect();
    let mut work: Vec<Graph> = closure.iter().cloned().collect();
    while let Some(graph) = work.pop() {
        if graph.could_repeat_for_ever() || closure.len() > MAX_GRAPHS {
            return false;
        }
        let longer =
            steps.iter().filter(|step| step.caller == graph.callee).map(|step| graph.then(step));
        work.extend(longer.filter(|longer| closure.insert(longer.clone())));
    }
    true
}

/// The term that a constructor on its own selectors rebuilds, as a `match` leaves it, or else the term itself.
fn rebuilt_by(terms: &Terms, mut term: TermId) -> TermId {
    let mut depth = 0;
    while let (Op::Construct(_), Some(&last)) = (terms.op(term), terms.args(term).last()) {
        (term, depth) = (last, depth + 1);
    }
    for _ in 0..depth {
        if let Op::Select(..) = terms.op(term) {
            term = terms.arg(term, 0);
        }
    }
    term
}

fn arcs(
    terms: &mut Terms,
    solver: &mut dyn InnerSolver,
    guard: TermId,
    before: &[TermId],
    after: &[TermId],
) -> BTreeSet<(usize, usize, bool)> {
    let mut implied = |terms: &mut Terms, conditions: &[TermId]| {
        let holds = terms.and(conditions);
        let fails = terms.not(holds);
        let counterexample = terms.and(&[guard, fails]);
        let counterexample = without_calls(terms, counterexample);
        solver.check(terms, &[counterexample], QUERY_BUDGET) == Answer::Unsat
    };
    let mut arcs = BTreeSet::new();
    for (to, &new) in after.iter().enumerate() {
        let plain = rebuilt_by(terms, new);
        let is_rebuilt = plain != new && terms.sort(plain) == terms.sort(new) && {
            let same = terms.eq(plain, new);
            implied(terms, &[same])
        };
        let new = if is_rebuilt { plain } else { new };
        for (from, &old) in before.iter().enumerate() {
            let is_strict = if new == old {
                false
            } else if terms.sort(new) == SortId::INT && terms.sort(old) == SortId::INT {
                let floor = terms.int(INTEGER_FLOOR);
                let (stays, falls) =
                    (terms.le(new, old), [terms.lt(new, old), terms.le(floor, old)]);
                if !implied(terms, &[stays]) {
                    continue;
                }
                implied(terms, &falls)
            } else if subterm_condition(terms, new, old)
                .is_some_and(|condition| implied(terms, &[condition]))
            {
                true
            } else {
                continue;
            };
            arcs.insert((from, to, is_strict));
        }
    }
    arcs
}
