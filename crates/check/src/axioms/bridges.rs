//! Bridges: functions out of a sequence, a multiset or a set that are given by three cases.
//!
//! Whatever its cases are, a bridge `f` means a fold. It gives `empty` on no element, `unit(x)` on one, and else
//! `combine(unit(x), f(r))`, where `x` is the first element, by some fixed order for a collection, and `r` is the
//! rest. That makes it a homomorphism only if the laws hold on its range, so they are a condition of that schema.

use bough_lang_collections::{CollectionTerms, Operator as Set};
use bough_lang_sequences::{Kind, Operator as Seq, SequenceTerms};
use bough_term::{Bridge, Op, SortId, TermId, Terms};

use super::{Builder, Clause, axioms};

axioms! {
    BRIDGE_BASE = "bridge-base" by base;
    BRIDGE_JOIN = "bridge-join" by join;
    FIRST_AND_REST = "first-and-rest" by first_and_rest;
    BRIDGE_RANGE = "bridge-range" by range;
    LISTING = "listing" by listing;
}

/// A bridge gives `empty` on the empty container, and `unit(x)` on the one that has `x` once.
fn base(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[image] = args else { return None };
    let (bridge, container, one) = (Bridge::of(cx, image)?, cx.arg(image, 0), cx.int(1));
    let value = match (cx.seq_op(container), cx.collection_op(container), cx.args(container)) {
        (Some(Seq::Concat), _, []) | (_, Some(Set::Empty), _) => bridge.empty,
        (Some(Seq::Unit), _, &[x]) | (_, Some(Set::Single), &[x]) => {
            cx.body_at(bridge.unit, &[x])?
        }
        (_, Some(Set::Single), &[x, count]) if count == one => cx.body_at(bridge.unit, &[x])?,
        _ => return None,
    };
    Some(vec![cx.eq(image, value)])
}

/// For `f(p ⊕ q)` and variables `a`, `b` and `c`: `¬(∀a b c. laws) ∨ f(p ⊕ q) = combine(f(p), f(q))`.
///
/// `⊕` is concatenation, the sum of multisets or the union of sets. The laws are that, on `f(a)`, `f(b)` and `f(c)`,
/// `combine` has `empty` as its unit and is associative, commutative for a collection, and idempotent for a set.
fn join(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[image, a, b, c] = args else { return None };
    let (bridge, container) = (Bridge::of(cx, image)?, cx.arg(image, 0));
    let (&[p, q], sort) = (cx.args(container), cx.sort(container)) else { return None };
    let law_count = match (cx.seq_op(container), cx.collection_op(container)) {
        (Some(Seq::Concat), _) => 3,
        (_, Some(Set::Sum)) => 4,
        (_, Some(Set::Union)) if !cx.is_bag(sort) => 5,
        _ => return None,
    };
    let is_variable = |it: TermId| matches!(cx.op(it), Op::Variable(_)) && cx.sort(it) == sort;
    let are_apart = a != b && b != c && a != c && !cx.has_variable(image);
    (are_apart && [a, b, c].into_iter().all(is_variable)).then_some(())?;
    // Substitution would capture a variable that `combine` binds too.
    let inside = cx.subterms(&[bridge.combine], |_| true);
    [a, b, c].iter().all(|variable| !inside.contains(variable)).then_some(())?;
    let [x, y, z, left, right] = [a, b, c, p, q].map(|it| bridge.apply(cx, it));
    let (operands, body) = cx.binder(bridge.combine).map(|(bound, body)| (bound.to_vec(), body))?;
    let mut combine = |m, n| (cx.vocabulary.substitute)(cx.terms, body, &operands, &[m, n]);
    let (front, back, joined) = (combine(x, y)?, combine(y, z)?, combine(left, right)?);
    let sides = [
        (combine(bridge.empty, x)?, x),
        (combine(x, bridge.empty)?, x),
        (combine(front, z)?, combine(x, back)?),
        (combine(y, x)?, front),
        (combine(x, x)?, x),
    ];
    let laws: Vec<TermId> = sides[..law_count].iter().map(|&(m, n)| cx.eq(m, n)).collect();
    let laws = cx.and(&laws);
    let always = cx.mk(Op::Forall(3), SortId::BOOL, &[a, b, c, laws]);
    Some(vec![cx.not(always), cx.eq(image, joined)])
}

/// For `f(c)`, a variable and a formula `I` over it, chooses an element `x` and a value `y`: `I[f(c)] ∨ ¬I[empty] ∨
/// ¬I[unit(x)] ∨ (I[y] ∧ ¬I[combine(unit(x), y)])`. They come from a smallest container whose image fails `I`.
fn range(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let (&[image, variable, formula], &[x, y]) = (args, cx.fresh) else { return None };
    let bridge = Bridge::of(cx, image)?;
    let is_variable = matches!(cx.op(variable), Op::Variable(_));
    (is_variable && cx.sort(formula) == SortId::BOOL && cx.chooses_constants()).then_some(())?;
    let unit = cx.body_at(bridge.unit, &[x])?;
    let next = cx.body_at(bridge.combine, &[unit, y])?;
    let [of_image, of_empty, of_unit, of_rest, of_next] =
        [image, bridge.empty, unit, y, next].map(|value| cx.at(formula, &[variable], &[value]));
    let breaks = [of_rest?, cx.not(of_next?)];
    Some(vec![of_image?, cx.not(of_empty?), cx.not(of_unit?), cx.and(&breaks)])
}

/// Writes containers of one sort.
struct Containers {
    sort: SortId,
    is_sequence: bool,
    is_set: bool,
}

impl Containers {
    /// For the sort of `whole`, if the terms are of the sort of its elements.
    fn of(cx: &Builder<'_>, whole: TermId, elements: &[TermId]) -> Option<Self> {
        let sort = cx.sort(whole);
        let is_sequence = cx.seq_kind(sort) == Some(Kind::Seq);
        let fits = elements.iter().all(|&it| cx.sort_params(sort) == [cx.sort(it)]);
        (fits && (is_sequence || cx.collection_kind(sort).is_some())).then(|| Self {
            sort,
            is_sequence,
            is_set: !is_sequence && !cx.is_bag(sort),
        })
    }

    fn unit(&self, cx: &mut Builder<'_>, element: TermId) -> TermId {
        if self.is_sequence {
            return cx.unit(self.sort, element);
        }
        let args = [element, cx.int(1)];
        cx.mk_collection(Set::Single, self.sort, &args[..2 - usize::from(self.is_set)])
    }

    /// The join of at most two containers.
    fn join(&self, cx: &mut Builder<'_>, parts: &[TermId]) -> TermId {
        match parts {
            _ if self.is_sequence => cx.concat(self.sort, parts),
            [] => cx.mk_collection(Set::Empty, self.sort, parts),
            [only] => *only,
            _ => {
                cx.mk_collection(if self.is_set { Set::Union } else { Set::Sum }, self.sort, parts)
            }
        }
    }
}

impl Builder<'_> {
    fn chooses_constants(&self) -> bool {
        self.fresh.iter().all(|&chosen| self.args(chosen).is_empty())
    }
}

/// For a container `c`, chooses an element `x` and a rest `r`: `c` is empty, or it is `x ⊕ r`, where a set `r`
/// lacks `x`.
fn first_and_rest(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let (&[whole], &[first, rest]) = (args, cx.fresh) else { return None };
    let containers = Containers::of(cx, whole, &[first])?;
    (cx.sort(rest) == cx.sort(whole) && cx.chooses_constants()).then_some(())?;
    let unit = containers.unit(cx, first);
    let (empty, joined) = (containers.join(cx, &[]), containers.join(cx, &[unit, rest]));
    let mut facts = vec![cx.eq(whole, joined)];
    if containers.is_set {
        let repeats = cx.amount(first, rest);
        facts.push(cx.not(repeats));
    }
    Some(vec![cx.eq(whole, empty), cx.and(&facts)])
}

/// For a container `c`, chooses `n > 0` elements: `|c| ≠ n`, or `c` is those elements, joined in pairs, in pairs of
/// pairs and so on. The numbers of a collection are in ascending order.
fn listing(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let (&[whole], elements) = (args, cx.fresh) else { return None };
    let containers = Containers::of(cx, whole, elements).filter(|_| cx.chooses_constants())?;
    let mut parts: Vec<TermId> = elements.iter().map(|&it| containers.unit(cx, it)).collect();
    while parts.len() > 1 {
        parts = parts.chunks(2).map(|pair| containers.join(cx, pair)).collect();
    }
    let mut facts = vec![cx.eq(whole, *parts.first()?)];
    if !containers.is_sequence && cx.sort(elements[0]).is_numeric() {
        let order = if containers.is_set { Terms::lt } else { Terms::le };
        facts.extend(elements.windows(2).map(|pair| order(cx, pair[0], pair[1])));
    }
    let size = if containers.is_sequence { cx.length_of(whole) } else { cx.card(whole) };
    let count = cx.int(elements.len());
    Some(vec![cx.neq(size, count), cx.and(&facts)])
}
