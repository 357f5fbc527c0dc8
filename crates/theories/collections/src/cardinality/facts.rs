//! Linear facts that hold of every region of a space, and so of every measure.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use bough_lang_collections::{CollectionTerms, Operator};
use bough_num::Rational;
use bough_term::{SortId, TermId, Terms};
use bough_theory::{Context, Lemma, Rule};

use super::Space;
use super::meaning::Meaning;

/// How many of the nearest common bounds of two collections give a fact.
const COMMON_BOUNDS: usize = 2;

/// A sum over positions that is never negative, as long as the links hold.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Fact {
    pub(crate) form: BTreeMap<usize, Rational>,
    pub(crate) links: BTreeSet<usize>,
}

/// That if the fact's sum is 0, so is the count at a position.
#[derive(Clone, Debug)]
pub(crate) struct Conditional {
    pub(crate) premise: Fact,
    pub(crate) position: usize,
}

/// A measure of a space, and the value that arithmetic has given it.
#[derive(Clone, Copy)]
pub(crate) struct Candidate<'a> {
    pub(crate) space: &'a Space,
    pub(crate) measure: &'a [TermId],
    pub(crate) meaning: &'a Meaning,
    pub(crate) point: &'a [Rational],
}

impl Fact {
    fn new(plus: &[usize], minus: &[usize], links: impl IntoIterator<Item = usize>) -> Self {
        let mut fact = Self { form: BTreeMap::new(), links: links.into_iter().collect() };
        plus.iter().for_each(|&at| fact.add(at, &Rational::ONE));
        minus.iter().for_each(|&at| fact.add(at, &-Rational::ONE));
        fact
    }

    pub(crate) fn add(&mut self, position: usize, coefficient: &Rational) {
        let entry = self.form.entry(position).or_default();
        *entry += coefficient;
        if entry.is_zero() {
            self.form.remove(&position);
        }
    }

    pub(crate) fn at(&self, point: &[Rational]) -> Rational {
        let used = self.form.iter().filter(|(at, _)| !point[**at].is_zero());
        used.map(|(&at, coefficient)| coefficient * &point[at]).sum()
    }

    pub(crate) fn term(&self, terms: &mut Terms, measure: &[TermId]) -> TermId {
        let product = |(&at, factor): (&usize, &Rational)| terms.scale(factor.clone(), measure[at]);
        let products: Vec<TermId> = self.form.iter().map(product).collect();
        terms.sum(SortId::INT, &products)
    }

    /// Tells the search that one of the conclusions holds while the links do.
    fn state(
        &self,
        cx: &mut Context,
        Candidate { space, meaning, .. }: Candidate,
        conclusions: &[TermId],
    ) {
        let mut clause: Vec<TermId> =
            self.links.iter().map(|&link| cx.terms.not(space.links[link].formula)).collect();
        clause.extend(conclusions);
        let why = meaning.justify(cx, Rule::CollectionsRegionFact);
        cx.lemma(Lemma::new(why, &clause).passive());
    }

    fn reject(&self, cx: &mut Context, candidate: Candidate) -> bool {
        let Candidate { measure, point, .. } = candidate;
        let is_broken = self.at(point).is_negative();
        if is_broken {
            let (zero, sum) = (cx.terms.int(0), self.term(cx.terms, measure));
            let holds = cx.terms.le(zero, sum);
            self.state(cx, candidate, &[holds]);
        }
        is_broken
    }
}

impl Conditional {
    pub(crate) fn holds_at(&self, point: &[Rational]) -> bool {
        point[self.position].is_zero() || self.premise.at(point).is_positive()
    }

    fn reject(&self, cx: &mut Context, candidate: Candidate) -> bool {
        let Candidate { measure, point, .. } = candidate;
        let is_broken = !self.holds_at(point);
        if is_broken {
            let (zero, sum) = (cx.terms.int(0), self.premise.term(cx.terms, measure));
            let conclusions = [cx.terms.le(measure[self.position], zero), cx.terms.lt(zero, sum)];
            self.premise.state(cx, candidate, &conclusions);
            cx.split(conclusions[1]);
        }
        is_broken
    }
}

pub(crate) struct Facts {
    /// First those that follow from inclusions, which hold of named elements too.
    pub(crate) linear: Vec<Fact>,
    from_inclusions: usize,
    pub(crate) conditional: Vec<Conditional>,
}

/// For each position, the positions that include it or that it includes, with the link that says so.
type Edges = Vec<Vec<(usize, Option<usize>)>>;

impl Facts {
    pub(crate) fn new(terms: &mut Terms, space: &Space) -> Self {
        let count = space.terms.len();
        let (inclusions, intersections) = inclusions(terms, space);
        let (mut above, mut below): (Edges, Edges) =
            (vec![Vec::new(); count], vec![Vec::new(); count]);
        let mut facts: BTreeSet<Fact> = (0..count).map(|at| Fact::new(&[at], &[], None)).collect();
        for (inner, outer, link) in inclusions {
            above[inner].push((outer, link));
            below[outer].push((inner, link));
            facts.insert(Fact::new(&[outer], &[inner], link));
        }
        for [a, b, common] in intersections {
            let _ = terms.meter().spend(count as u64);
            let is_their_union = |at: usize| {
                terms.collection_op(space.terms[at]) == Some(Operator::Union)
                    && terms.args(space.terms[at]) == terms.args(space.terms[common])
            };
            let upper = common_bounds(&above, a, b)
                .filter(|bound| !is_their_union(bound.0))
                .take(COMMON_BOUNDS);
            facts.extend(upper.map(|(bound, links)| Fact::new(&[bound, common], &[a, b], links)));
            let lower =
                common_bounds(&below, a, b).filter(|bound| bound.0 != common).take(COMMON_BOUNDS);
            facts.extend(lower.map(|(bound, links)| Fact::new(&[common], &[bound], links)));
        }
        let mut conditional = Vec::new();
        for (at, &term) in space.terms.iter().enumerate() {
            match terms.collection_op(term) {
                Some(Operator::SetOf) => conditional.push(Conditional {
                    premise: Fact::new(&[at], &[], None),
                    position: space.position(terms.arg(term, 0)),
                }),
                Some(Operator::Range) => {
                    let parts = space.intervals_in(terms, at);
                    facts.extend([Fact::new(&[at], &parts, None), Fact::new(&parts, &[at], None)]);
                }
                _ => {}
            }
        }
        let linear: Vec<Fact> = facts.into_iter().filter(|fact| !fact.form.is_empty()).collect();
        Self { from_inclusions: linear.len(), linear, conditional }
    }

    /// States the facts from inclusions that the point breaks. Says whether there were any.
    pub(crate) fn reject_by_inclusions(&self, cx: &mut Context, candidate: Candidate) -> bool {
        let facts = &self.linear[..self.from_inclusions];
        facts.iter().filter(|fact| fact.reject(cx, candidate)).count() > 0
    }

    /// States all facts that the point breaks. Says whether there were any.
    pub(crate) fn reject(&self, cx: &mut Context, candidate: Candidate) -> bool {
        self.linear.iter().filter(|fact| fact.reject(cx, candidate)).count() > 0
            || self.conditional.iter().filter(|fact| fact.reject(cx, candidate)).count() > 0
    }
}

type Inclusion = (usize, usize, Option<usize>);

/// The inclusions that operators and links give, and each intersection after its two arguments.
fn inclusions(terms: &mut Terms, space: &Space) -> (Vec<Inclusion>, Vec<[usize; 3]>) {
    let (mut inclusions, mut intersections) = (Vec::new(), Vec::new());
    for (at, link) in space.links.iter().enumerate() {
        inclusions.push((link.inner, link.outer, Some(at)));
        if link.is_equality {
            inclusions.push((link.outer, link.inner, Some(at)));
        }
    }
    let universe = terms.mk_collection(Operator::Universe, space.sort, &[]);
    for (at, &term) in space.terms.iter().enumerate() {
        if space.contains(universe) && !terms.is_bag(space.sort) {
            inclusions.push((at, space.position(universe), None));
        }
        let Some(operator) = terms.collection_op(term).filter(|operator| operator.combines())
        else {
            continue;
        };
        let args: Vec<usize> = terms.args(term).iter().map(|&arg| space.position(arg)).collect();
        match operator {
            Operator::Union | Operator::Sum => {
                inclusions.extend(args.iter().map(|&arg| (arg, at, None)))
            }
            Operator::Inter => {
                inclusions.extend(args.iter().map(|&arg| (at, arg, None)));
                intersections.push([args[0], args[1], at]);
            }
            _ => inclusions.push((at, args[0], None)),
        }
    }
    (inclusions, intersections)
}

/// The positions that edges lead to from both `a` and `b`, nearest first, with the links on the way.
fn common_bounds(edges: &Edges, a: usize, b: usize) -> impl Iterator<Item = (usize, Vec<usize>)> {
    let steps = [a, b].map(|start| search(edges, start));
    let distance = |at: usize| Some((steps[0][at]?.distance + steps[1][at]?.distance, at));
    let mut order: Vec<_> = (0..edges.len()).filter_map(distance).collect();
    order.sort_unstable();
    order.into_iter().map(move |(_, bound)| {
        let path = |steps: &[Option<Visit>]| {
            std::iter::successors(steps[bound], |step| steps[step.from?])
                .filter_map(|step| step.link)
                .collect::<Vec<_>>()
        };
        (bound, [path(&steps[0]), path(&steps[1])].concat())
    })
}

#[derive(Clone, Copy)]
struct Visit {
    distance: usize,
    from: Option<usize>,
    link: Option<usize>,
}

fn search(edges: &Edges, start: usize) -> Vec<Option<Visit>> {
    let mut steps = vec![None; edges.len()];
    steps[start] = Some(Visit { distance: 0, from: None, link: None });
    let mut queue = VecDeque::from([(start, 0)]);
    while let Some((at, distance)) = queue.pop_front() {
        for &(next, link) in &edges[at] {
            if steps[next].is_none() {
                steps[next] = Some(Visit { distance: distance + 1, from: Some(at), link });
                queue.push_back((next, distance + 1));
            }
        }
    }
    steps
}
