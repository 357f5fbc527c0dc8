//! Properties of `combine` that allow shorter lemmas. Each is proved for all values of the target.

use bough_term::{Bridge, SortId, TermId};
use bough_theory::Context;

use crate::observe::{Usage, observations};
use crate::prover::follows;
use crate::source::{Kind, Source};

#[derive(Clone)]
pub(crate) struct Traits {
    /// An element counts the same however often it occurs, and wherever.
    pub(crate) is_absorbing: bool,
    /// `combine` is addition, and `empty` is 0.
    pub(crate) is_additive: bool,
    /// A member of a result is a member of an operand, and `empty` has none.
    pub(crate) is_gathering: bool,
    /// The observations of `operand` that `combine` takes from one operand or the other.
    pub(crate) selected: Vec<TermId>,
    pub(crate) operand: TermId,
}

impl Traits {
    pub(crate) fn of(cx: &mut Context, bridge: Bridge) -> Self {
        let mut solver = cx.inner_solver();
        let terms = &mut *cx.terms;
        let (kind, sort) =
            (Source::of_argument(terms, bridge.source).kind, terms.sort(bridge.empty));
        let [a, b] = ["a", "b"].map(|name| terms.fresh_constant(name, sort));
        let (joined, doubled) = (bridge.combined(terms, a, b), bridge.combined(terms, a, a));
        let absorbs = match kind {
            Kind::Set => TermId::TRUE,
            Kind::Bag => terms.eq(doubled, a),
            Kind::Seq => TermId::FALSE,
        };
        let mut adds = TermId::FALSE;
        if sort.is_numeric() {
            let (sum, zero) = (terms.sum(sort, &[a, b]), terms.sum(sort, &[]));
            let both = [terms.eq(joined, sum), terms.eq(bridge.empty, zero)];
            adds = terms.and(&both);
        }
        let mut gathers = TermId::FALSE;
        if let Some(target) = Source::of(terms, sort).filter(|target| target.kind != Kind::Seq) {
            let member = terms.fresh_constant("member", target.element);
            let [in_a, in_b, in_joined, in_empty] =
                [a, b, joined, bridge.empty].map(|part| target.holds(terms, part, member));
            let either = terms.or(&[in_a, in_b]);
            let both = [terms.implies(in_joined, either), terms.not(in_empty)];
            gathers = terms.and(&both);
        }
        let mut selected = observations(terms, a, &Usage::default());
        selected.retain(|&seen| {
            let [of_b, of_joined] =
                [b, joined].map(|value| terms.replace(seen, [(a, value)].into_iter().collect()));
            let cases = [terms.eq(of_joined, seen), terms.eq(of_joined, of_b)];
            let is_scalar = terms.sort(seen) == SortId::BOOL || terms.sort(seen).is_numeric();
            let is_selected = terms.or(&cases);
            (seen == a || is_scalar) && follows(terms, solver.as_mut(), &[], is_selected)
        });
        if selected.contains(&a) {
            selected = vec![a];
        }
        let [is_absorbing, is_additive, is_gathering] = [absorbs, adds, gathers]
            .map(|goal| goal == TermId::TRUE || follows(terms, solver.as_mut(), &[], goal));
        Self { is_absorbing, is_additive, is_gathering, selected, operand: a }
    }
}
