//! The rules `resolution`, `connective` and `junction`.

use bough_term::{Op, SortId, TermId, TermMap, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Literal;

/// Replays unit propagation.
#[derive(Default)]
pub(crate) struct Propagator {
    /// The value of each atom, and the number of the step that gave it. Values from earlier steps do not count.
    values: TermMap<(u64, bool)>,
    step: u64,
}

impl Propagator {
    /// Whether the premises, each taken once and in order, lead from the negated clause to a conflict.
    pub(crate) fn refutes<'a>(
        &mut self,
        clause: &[Literal],
        premises: impl Iterator<Item = &'a [Literal]>,
    ) -> bool {
        self.step += 1;
        self.assign(Literal::TRUE);
        for &literal in clause {
            if self.is_false(!literal) {
                return true;
            }
            self.assign(!literal);
        }
        for premise in premises {
            let mut open = premise.iter().copied().filter(|&literal| !self.is_false(literal));
            let Some(first) = open.next() else { return true };
            if open.all(|other| other == first) {
                self.assign(first);
            }
        }
        false
    }

    fn assign(&mut self, literal: Literal) {
        self.values.insert(literal.atom, (self.step, literal.is_positive));
    }

    fn is_false(&self, literal: Literal) -> bool {
        self.values.get(literal.atom) == Some((self.step, !literal.is_positive))
    }
}

/// Knows the truth tables of `and`, `or`, and of `ite` and `=` on formulas.
#[derive(Default)]
pub(crate) struct Connectives {
    /// The operands of the junctions so far, so that a short clause about a long junction is quick to check.
    operands: FxHashMap<TermId, FxHashSet<Literal>>,
}

impl Connectives {
    /// Whether the first literal must hold once the others are false.
    pub(crate) fn entail(&mut self, terms: &Terms, clause: &[Literal]) -> bool {
        let Some((&first, rest)) = clause.split_first() else { return false };
        let (op, args) = (terms.op(first.atom), terms.args(first.atom));
        let facts: FxHashSet<Literal> = rest.iter().map(|&it| !it).chain([Literal::TRUE]).collect();
        let has = |formula: TermId, value: bool| {
            facts.contains(&Literal::of(terms, formula).signed(value))
        };
        let wanted = first.is_positive;
        match op {
            // A true conjunction or a false disjunction needs all operands.
            Op::And | Op::Or if wanted == (op == Op::And) => {
                args.iter().all(|&arg| has(arg, wanted))
            }
            Op::And | Op::Or => {
                let read = || args.iter().map(|&arg| Literal::of(terms, arg)).collect();
                let operands = self.operands.entry(first.atom).or_insert_with(read);
                facts.iter().any(|fact| operands.contains(&fact.signed(wanted)))
            }
            Op::Ite => {
                has(args[0], true) && has(args[1], wanted)
                    || has(args[0], false) && has(args[2], wanted)
            }
            Op::Eq if terms.sort(args[0]) == SortId::BOOL => {
                [true, false].iter().any(|&left| has(args[0], left) && has(args[1], left == wanted))
            }
            _ => false,
        }
    }
}

/// Whether the clause equates the first listed term, an `and` or an `or`, with a formula that has the same
/// operands. The other listed terms are inner junctions of that kind, which are read as their operands. Order,
/// repetition and the neutral value do not count, and a pair of opposites decides the junction.
pub fn equates_junctions(terms: &Terms, clause: &[Literal], listed: &[TermId]) -> bool {
    let (&[Literal { atom, is_positive: true }], Some(&first)) = (clause, listed.first()) else {
        return false;
    };
    let (Op::Eq, &[a, b], op @ (Op::And | Op::Or)) =
        (terms.op(atom), terms.args(atom), terms.op(first))
    else {
        return false;
    };
    let neutral = Literal::TRUE.signed(op == Op::And);
    let opened: FxHashSet<TermId> =
        listed.iter().copied().filter(|&it| terms.op(it) == op).collect();
    // A junction that is decided has no operands to compare.
    let operands = |root: TermId| {
        let (mut found, mut seen, mut stack) =
            (FxHashSet::default(), FxHashSet::default(), vec![root]);
        while let Some(part) = stack.pop() {
            if !opened.contains(&part) {
                found.insert(Literal::of(terms, part));
            } else if seen.insert(part) {
                stack.extend_from_slice(terms.args(part));
            }
        }
        found.insert(neutral);
        found.iter().all(|&literal| !found.contains(&!literal)).then_some(found)
    };
    terms.sort(a) == SortId::BOOL && operands(a) == operands(b)
}
