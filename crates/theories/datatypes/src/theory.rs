//! Splits terms over their constructors, and gives classes their values.
//!
//! A term is covered once a clause says that it passes some tester, and expanded for a constructor
//! once a lemma says that passing that tester makes it the constructor applied to its own selectors.
//! Terms that are selected from or tested, and classes of a finite sort, are covered. Any other class
//! is only compared, and has infinitely many values to choose from, so it needs no split.

use bough_num::Rational;
use bough_term::{ConstructorId, Op, Statistics, TermId, Terms};
use bough_theory::{
    Context, Lemma, Lit, ModelBuilder, Node, Recipe, Rule, ScopedSet, ScopedVec, Technique, Theory,
    scoped,
};
use rustc_hash::FxHashSet;

use crate::colouring;
use crate::cycles::find_cycles;
use crate::rules::tester;

/// Terms of an enumeration up to this size are covered at once, which lets the clause propagate.
const EAGER_ENUMERATION: usize = 256;
const CONFLICTS_BEFORE_COLOURING: u64 = 100;
const CYCLES_AT_ONCE: usize = 8;

/// A term that is covered, or that is expanded for a constructor.
type Split = (TermId, Option<ConstructorId>);

#[derive(Default)]
pub(crate) struct Datatypes {
    /// The nodes that need a constructor and are none themselves.
    to_split: ScopedVec<Node>,
    /// The constructor applications that could be on a cycle.
    recursive: ScopedVec<Node>,
    done: ScopedSet<Split>,
    /// The equalities between two terms of an enumeration, and those that colouring has encoded.
    comparisons: ScopedVec<TermId>,
    coloured: ScopedSet<TermId>,
    /// The count of conflicts at which this query will look at them.
    colouring_due: Option<u64>,
    cycles: u64,
}

scoped!(Datatypes {
    follows: to_split, recursive, done, comparisons, coloured;
    keeps: colouring_due, cycles
});

impl Datatypes {
    fn cover(&mut self, cx: &mut Context, term: TermId) {
        if !self.done.insert((term, None)) {
            return;
        }
        self.to_split.extend(cx.node(term));
        let sort = cx.terms.sort(term);
        let constructors = cx.terms.constructors_of(sort).to_vec();
        let testers: Vec<TermId> =
            constructors.iter().map(|&constructor| tester(cx.terms, constructor, term)).collect();
        match constructors[..] {
            [only] => self.expand(cx, term, only),
            [_, _] => {}
            _ => cx.lemma(Lemma::new(Rule::DatatypesCover, &testers).passive()),
        }
        cx.prefer(testers[cx.terms.constructor(cx.terms.base_constructor(sort)).position]);
    }

    fn expand(&mut self, cx: &mut Context, term: TermId, constructor: ConstructorId) {
        if !self.done.insert((term, Some(constructor))) {
            return;
        }
        let passes = tester(cx.terms, constructor, term);
        let expansion = cx.terms.expand(constructor, term);
        let (fails, is_expansion) = (cx.terms.not(passes), cx.terms.eq(term, expansion));
        if is_expansion != passes {
            cx.lemma(Lemma::new(Rule::DatatypesExpand, &[fails, is_expansion]).passive());
        }
    }

    /// Expands a covered term for the constructor whose tester it passes, or has one decided.
    fn expand_as_tested(&mut self, cx: &mut Context, term: TermId) {
        let sort = cx.terms.sort(term);
        let mut undecided = None;
        let base = cx.terms.base_constructor(sort);
        for constructor in [base].into_iter().chain(cx.terms.constructors_of(sort).to_vec()) {
            let passes = tester(cx.terms, constructor, term);
            match cx.truth(passes) {
                Some(true) => return self.expand(cx, term, constructor),
                Some(false) => {}
                None => undecided = undecided.or(Some(passes)),
            }
        }
        undecided.into_iter().for_each(|passes| cx.split(passes));
    }
}

fn is_covered_at_once(terms: &Terms, term: TermId) -> bool {
    let constructors = terms.constructors_of(terms.sort(term));
    (1..=EAGER_ENUMERATION).contains(&constructors.len())
        && !matches!(terms.op(term), Op::Ite | Op::Construct(_))
        && constructors.iter().all(|&constructor| terms.constructor(constructor).fields.is_empty())
}

fn needs_constructor(cx: &Context, node: Node) -> bool {
    let (egraph, terms) = (cx.egraph(), &*cx.terms);
    let observes = |term: TermId| {
        matches!(terms.op(term), Op::Select(..) | Op::Test(_)) && cx.is_relevant(term)
    };
    cx.is_relevant(egraph.term(node))
        && (terms.cardinality(terms.sort(egraph.term(node))).is_finite()
            || egraph.parents(node).iter().any(|&parent| observes(egraph.term(parent))))
}

impl Theory for Datatypes {
    fn register(&mut self, cx: &mut Context, term: TermId) -> bool {
        let op = cx.terms.op(term);
        if op == Op::Eq
            && cx.terms.args(term).iter().all(|&side| is_covered_at_once(cx.terms, side))
        {
            self.comparisons.push(term);
        }
        if !matches!(op, Op::Select(..) | Op::Test(_)) {
            return false;
        }
        let subject = cx.terms.arg(term, 0);
        match (op, cx.terms.op(subject)) {
            (_, Op::Construct(_)) => {}
            (Op::Select(constructor, _), _) => {
                self.cover(cx, subject);
                self.expand(cx, subject, constructor);
                let passes = tester(cx.terms, constructor, subject);
                if passes != TermId::TRUE {
                    let fails = cx.terms.not(passes);
                    cx.lemma(Lemma::new(Rule::DatatypesSplit, &[passes, fails]).about(term));
                }
            }
            _ => {
                self.cover(cx, subject);
                cx.literal(term).into_iter().for_each(|lit| cx.watch(lit.var()));
            }
        }
        true
    }

    fn shared(&mut self, cx: &mut Context, node: Node) {
        let term = cx.egraph().term(node);
        let (sort, op) = (cx.terms.sort(term), cx.terms.op(term));
        if let Op::Construct(_) = op {
            if cx.terms.is_recursive_sort(sort) && !cx.terms.is_value(term) {
                self.recursive.push(node);
            }
        } else if cx.terms.cardinality(sort).is_finite() {
            if is_covered_at_once(cx.terms, term) {
                self.cover(cx, term);
            } else {
                self.to_split.push(node);
            }
        }
    }

    fn assigned(&mut self, cx: &mut Context, lit: Lit) {
        let atom = cx.atom(lit.var());
        if let Op::Test(constructor) = cx.terms.op(atom)
            && lit.is_positive()
            && let subject = cx.terms.arg(atom, 0)
            && cx.node(subject).is_some_and(|node| cx.egraph().label(node).is_none())
        {
            self.expand(cx, subject, constructor);
        }
    }

    fn propagate(&mut self, cx: &mut Context) {
        if self.colouring_due.take_if(|due| cx.conflicts() >= *due).is_some() {
            for equality in colouring::encode(cx, &self.comparisons, &self.coloured) {
                self.coloured.insert(equality);
            }
        }
    }

    fn start_query(&mut self, cx: &mut Context) {
        self.colouring_due =
            cx.allows(Technique::Colouring).then(|| cx.conflicts() + CONFLICTS_BEFORE_COLOURING);
    }

    fn final_check(&mut self, cx: &mut Context) {
        let _ = cx.terms.meter().spend((self.recursive.len() + self.to_split.len()) as u64);
        for cycle in find_cycles(cx.egraph(), &self.recursive, CYCLES_AT_ONCE) {
            self.cycles += 1;
            let premises = cx.explain_equal(&cycle);
            let why = cx.by_congruence(Rule::DatatypesAcyclic);
            cx.lemma(Lemma::new(why, &[]).given(&premises).redundant());
        }
        let mut served = FxHashSet::default();
        for at in 0..self.to_split.len() {
            let (node, egraph) = (self.to_split[at], cx.egraph());
            let term = egraph.term(node);
            if egraph.label(node).is_none()
                && needs_constructor(cx, node)
                && served.insert(egraph.root(node))
            {
                self.cover(cx, term);
                self.expand_as_tested(cx, term);
            }
        }
    }

    fn statistics(&self, statistics: &mut Statistics) {
        statistics.add("datatypes.splits", self.done.len() as u64);
        statistics.add("datatypes.cycles", self.cycles);
    }
}

impl ModelBuilder for Datatypes {
    fn value(&mut self, cx: &mut Context, term: TermId) -> Recipe {
        let sort = cx.terms.sort(term);
        match (cx.terms.op(term), cx.node(term)) {
            (Op::Construct(constructor), Some(node)) => Recipe::Built(
                cx.egraph().args(node).to_vec(),
                Box::new(move |terms, fields| terms.construct(sort, constructor, fields)),
            ),
            // Only a class that does not matter is left unsplit in a finite sort.
            _ if cx.terms.cardinality(sort).is_finite() => {
                Recipe::Value(cx.terms.default_value(sort))
            }
            _ => Recipe::Fresh(
                0,
                Box::new(move |terms, attempt| match attempt.checked_sub(1) {
                    None => terms.default_value(sort),
                    Some(n) => terms.nth_value(sort, &Rational::from(n)),
                }),
            ),
        }
    }

    fn explain_part(&mut self, _cx: &mut Context, _term: TermId, _part: Node) -> Option<Vec<Lit>> {
        Some(Vec::new())
    }
}
