//! Encodes a large `distinct` in clauses that are linear in its length.
//!
//! If it holds, a new function maps its arguments to different elements, and congruence does the
//! rest. If it fails, at least two arguments equal a new constant.

use bough_sat::Solver as Sat;
use bough_term::{FunctionKind, SortId, SortKind, TermId, Terms};
use bough_theory::{Lemma, Lit, Premise, Request, Rule};

use crate::clausify::{Role, Source};
use crate::engine::Search;

/// Under proofs, the failure of a `distinct` of up to this many arguments lists all pairs.
const MAX_PAIRED: usize = 64;

/// That a value is at some position among the arguments, and at another too. The checker's axiom `repetition`
/// builds the same formula with code of its own, since it must not rest on the solver's.
fn repetition(terms: &mut Terms, args: &[TermId], value: TermId, position: TermId) -> TermId {
    let (mut there, mut elsewhere) = (Vec::new(), Vec::new());
    for (index, &arg) in (0_u64..).zip(args) {
        let (is_value, index) = (terms.eq(arg, value), terms.int(index));
        let (is_there, is_elsewhere) = (terms.eq(position, index), terms.neq(position, index));
        there.push(terms.and(&[is_value, is_there]));
        elsewhere.push(terms.and(&[is_value, is_elsewhere]));
    }
    let both = [terms.or(&there), terms.or(&elsewhere)];
    terms.and(&both)
}

impl Search<'_> {
    /// The encoding that proofs have rules for, in which the positions are integers.
    fn define_distinct_for_proofs(&mut self, sat: &Sat, distinct: TermId, holds: Lit) {
        let (terms, requests) = (&mut *self.terms, &mut self.engine.hub.requests);
        let args = terms.arg_list(distinct);
        let domain = [terms.sort(args[0])];
        let position =
            terms.declare_function("position", &domain, SortId::INT, FunctionKind::Internal);
        let mut places = Vec::new();
        for (index, &arg) in (0_u64..).zip(&args) {
            let (actual, expected) = (terms.apply(position, &[arg]), terms.int(index));
            places.push(terms.eq(actual, expected));
        }
        let numbering = Premise::Numbering(distinct, terms.apply(position, &args[..1]));
        let why = Rule::CoreDistinct.from_premises(vec![numbering]);
        let placed = Lemma::new(why, &[terms.and(&places)]).given(&[holds]);
        requests.push(Request::Lemma(placed.about(distinct)));
        if sat.fixed_value(holds) == Some(true) {
            return;
        }
        let repeats = if args.len() <= MAX_PAIRED {
            let mut pairs = Vec::new();
            for (at, &a) in args.iter().enumerate() {
                pairs.extend(args[..at].iter().map(|&b| terms.eq(a, b)));
            }
            Lemma::new(Rule::CoreDistinct, &pairs)
        } else {
            let chosen = [domain[0], SortId::INT].map(|it| terms.fresh_constant("repeated", it));
            let listed = [&[distinct], &args[..]].concat();
            let premise = Premise::Schema("repetition", listed, chosen.to_vec());
            let why = Rule::CoreDistinct.from_premises(vec![premise]);
            Lemma::new(why, &[repetition(terms, &args, chosen[0], chosen[1])])
        };
        requests.push(Request::Lemma(repeats.given(&[!holds]).about(distinct)));
    }

    pub(crate) fn define_distinct(&mut self, sat: &mut Sat, distinct: TermId) {
        let (args, holds) = (self.terms.arg_list(distinct), self.literal(sat, distinct));
        if self.engine.services.settings.for_proofs {
            return self.define_distinct_for_proofs(sat, distinct, holds);
        }
        let sort = self.terms.sort(args[0]);
        let tag_sort = *self.engine.registry.tag_sort.get_or_insert_with(|| {
            let declared = self.terms.declare_sort("Position");
            self.terms.mk_sort(SortKind::Declared(declared), &[])
        });
        let tag = self.engine.hub.lemma_tag(Rule::CoreDistinct);

        let position =
            self.terms.declare_function("position", &[sort], tag_sort, FunctionKind::Internal);
        for (index, &arg) in (0..).zip(&args) {
            let (actual, expected) =
                (self.terms.apply(position, &[arg]), self.terms.element(tag_sort, index));
            let placed = self.terms.eq(actual, expected);
            let source = Source { tag, premises: &[holds], role: Role::Root(Some(distinct)) };
            self.assert_clause(sat, &[placed], source);
        }
        if sat.fixed_value(holds) == Some(true) {
            return;
        }

        let repeated = self.terms.fresh_constant("repeated", sort);
        let mut earlier = self.terms.eq(args[0], repeated);
        let mut pairs = Vec::new();
        for &arg in &args[1..] {
            let this = self.terms.eq(arg, repeated);
            pairs.push(self.terms.and(&[earlier, this]));
            earlier = self.terms.or(&[earlier, this]);
        }
        let source = Source { tag, premises: &[!holds], role: Role::Root(Some(distinct)) };
        self.assert_clause(sat, &pairs, source);
    }
}
