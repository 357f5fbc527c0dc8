//! The compatibility check: `combine` must obey the source's laws on the function's range.
//!
//! A law is first tried on all values of the target sort. If it fails there, small containers are
//! searched for a counterexample. If there is none, it is tried under an invariant of the range.

use bough_infer::Scheme;
use bough_term::{Bridge, TermId, Terms};
use bough_theory::{Answer, InnerSolver};

use crate::conjectures::conjecture;
use crate::evaluate::combine_all;
use crate::observe::{Usage, constants, observations, samples};
use crate::prover::{QUERY_BUDGET, follows, strongest};
use crate::source::{Kind, Source};

/// The most elements in each operand of a counterexample.
const SEARCH_SIZES: [usize; 4] = [1, 2, 4, 8];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Law {
    LeftUnit,
    RightUnit,
    Idempotence,
    Commutativity,
    Associativity,
}

impl Law {
    fn of(kind: Kind) -> &'static [Self] {
        use Law::*;
        match kind {
            Kind::Seq => &[LeftUnit, RightUnit, Associativity],
            Kind::Bag => &[LeftUnit, RightUnit, Commutativity, Associativity],
            Kind::Set => &[LeftUnit, RightUnit, Idempotence, Commutativity, Associativity],
        }
    }

    /// Its name, how many operands it has, and how its two sides are written.
    fn describe(self) -> (&'static str, usize, [&'static str; 2]) {
        match self {
            Self::LeftUnit => ("the left unit law", 1, ["(combine empty a)", "a"]),
            Self::RightUnit => ("the right unit law", 1, ["(combine a empty)", "a"]),
            Self::Idempotence => ("idempotence", 1, ["(combine a a)", "a"]),
            Self::Commutativity => ("commutativity", 2, ["(combine a b)", "(combine b a)"]),
            Self::Associativity => {
                ("associativity", 3, ["(combine (combine a b) c)", "(combine a (combine b c))"])
            }
        }
    }

    fn sides(self, terms: &mut Terms, bridge: Bridge, [a, b, c]: [TermId; 3]) -> [TermId; 2] {
        let mut combine = |left, right| bridge.combined(terms, left, right);
        match self {
            Self::LeftUnit => [combine(bridge.empty, a), a],
            Self::RightUnit => [combine(a, bridge.empty), a],
            Self::Idempotence => [combine(a, a), a],
            Self::Commutativity => [combine(a, b), combine(b, a)],
            Self::Associativity => {
                let (front, back) = (combine(a, b), combine(b, c));
                [combine(front, c), combine(a, back)]
            }
        }
    }

    fn formula(self, terms: &mut Terms, bridge: Bridge, operands: [TermId; 3]) -> TermId {
        let [left, right] = self.sides(terms, bridge, operands);
        terms.eq(left, right)
    }
}

/// Proves that a bridge is well defined, with a solver that has no assertions. The error names a law
/// and shows a counterexample, or says that the law is neither proved nor refuted.
pub fn check_laws(
    terms: &mut Terms,
    solver: &mut dyn InnerSolver,
    bridge: Bridge,
) -> Result<(), String> {
    let source = Source::of_argument(terms, bridge.source);
    let operands = ["a", "b", "c"].map(|name| terms.fresh_constant(name, terms.sort(bridge.empty)));
    let mut open = Law::of(source.kind).to_vec();
    let is_proved = |terms: &mut Terms, solver: &mut dyn InnerSolver, law: Law, given: &[_]| {
        let goal = law.formula(terms, bridge, operands);
        follows(terms, solver, given, goal)
    };
    open.retain(|&law| !is_proved(terms, solver, law, &[]));
    for size in SEARCH_SIZES {
        if let Some(error) = open.iter().find_map(|&law| refute(terms, solver, bridge, law, size)) {
            return Err(error);
        }
        if size == SEARCH_SIZES[0] && !open.is_empty() {
            let (subject, facts) = range_invariant(terms, solver, bridge);
            let instances =
                |fact| operands.map(|operand| terms.instantiate(fact, &[subject], &[operand]));
            let range: Vec<TermId> = facts.into_iter().flat_map(instances).collect();
            open.retain(|&law| !is_proved(terms, solver, law, &range));
        }
    }
    open.first().map_or(Ok(()), |law| {
        let (name, _, [left, right]) = law.describe();
        let is_stopped = terms.meter().poll().is_err();
        let cause = if is_stopped { " before the timeout or resource limit" } else { "" };
        Err(format!(
            "`{}` is refused: {name}, {left} = {right}, is neither proved nor refuted on its range{cause}",
            bough_term::quote_symbol(&bridge.name(terms))
        ))
    })
}

/// A variable, and formulas that hold of it if it is in the range, by induction on how the range is generated.
pub fn range_invariant(
    terms: &mut Terms,
    solver: &mut dyn InnerSolver,
    bridge: Bridge,
) -> (TermId, Vec<TermId>) {
    let source = Source::of_argument(terms, bridge.source);
    let subject = terms.fresh_variable("image", terms.sort(bridge.empty));
    let (seen, constants) =
        (observations(terms, subject, &Usage::default()), constants(terms, &[bridge]));
    let mut images = samples(terms, source, &constants);
    images.iter_mut().for_each(|sample| *sample = bridge.apply(terms, *sample));
    let mut guesses = conjecture(terms, subject, &seen, &images, &constants);
    let unary = [Law::LeftUnit, Law::RightUnit, Law::Idempotence];
    guesses.extend(unary.map(|law| vec![law.formula(terms, bridge, [subject; 3])]));
    let scheme = Scheme::on_range(terms, subject, bridge, source.element);
    (subject, strongest(terms, &scheme, solver, subject, &guesses, None))
}

/// Looks for a counterexample whose operands are images of containers of up to `size` elements.
fn refute(
    terms: &mut Terms,
    solver: &mut dyn InnerSolver,
    bridge: Bridge,
    law: Law,
    size: usize,
) -> Option<String> {
    let source = Source::of_argument(terms, bridge.source);
    let lists: [Vec<TermId>; 3] = [(); 3]
        .map(|()| (0..size).map(|_| terms.fresh_constant("element", source.element)).collect());
    let counts = [(); 3].map(|()| terms.fresh_constant("size", bough_term::SortId::INT));
    let operands = [0, 1, 2].map(|at| {
        let units: Vec<TermId> =
            lists[at].iter().map(|&element| bridge.unit_at(terms, element)).collect();
        (1..=size).fold(bridge.empty, |shorter, len| {
            let (image, len) = (combine_all(terms, bridge, units[..len].to_vec()), terms.int(len));
            let is_reached = terms.le(len, counts[at]);
            terms.ite(is_reached, image, shorter)
        })
    });
    let sides = law.sides(terms, bridge, operands);
    let differ = terms.neq(sides[0], sides[1]);
    if solver.check(terms, &[differ], QUERY_BUDGET) != Answer::Sat {
        return None;
    }
    let model = solver.model()?;
    let mut show = |terms: &mut Terms, term: TermId| {
        let value = model.evaluate(terms, term).ok()?;
        Some((value, terms.spelled_text(value).unwrap_or_else(|size| size)))
    };
    let (name, arity, written) = law.describe();
    let mut cases = Vec::new();
    for (at, letter) in ["a", "b", "c"].into_iter().enumerate().take(arity) {
        let (count, _) = show(terms, counts[at])?;
        let len = (1..=size).filter(|&len| terms.as_number(count) >= Some(&len.into())).count();
        let elements = lists[at][..len].iter().map(|&element| Some(show(terms, element)?.1));
        let elements = elements.collect::<Option<Vec<_>>>()?.join(" ");
        let (_, image) = show(terms, operands[at])?;
        cases.push(format!("{letter} = {image} (the image of [{elements}])"));
    }
    let ((_, left), (_, right)) = (show(terms, sides[0])?, show(terms, sides[1])?);
    Some(format!(
        "`{}` breaks {name}, which a bridge out of a {} needs: for {}, {} is {left} but {} is {right}",
        bough_term::quote_symbol(&bridge.name(terms)),
        source.noun(),
        cases.join(" and "),
        written[0],
        written[1]
    ))
}
