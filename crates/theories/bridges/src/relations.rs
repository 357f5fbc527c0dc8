//! What the other operators of a source say of a bridge: each cuts a container into parts.

use bough_lang_collections::{CollectionTerms, Operator as Set};
use bough_lang_sequences::{Operator as Seq, SequenceTerms};
use bough_num::Rational;
use bough_term::{Bridge, Op, SortId, TermId, Terms};
use bough_theory::{Context, Model, Node, Premise, Rule};

use crate::evaluate::combine_all;
use crate::evidence;
use crate::lemma_cache::{Entry, LemmaCache, justify};
use crate::signature::on_copies;
use crate::source::{Form, Kind, Source};
use crate::theory::Application;
use crate::traits::Traits;

/// Under the conditions, the whole is the parts joined in order.
struct Cut {
    conditions: Vec<TermId>,
    whole: TermId,
    parts: Vec<TermId>,
}

/// The relevant terms in a class, and those that have an argument in it.
fn neighbours(cx: &Context, node: Node) -> Vec<TermId> {
    let egraph = cx.egraph();
    let nodes = egraph.members(node).chain(egraph.class_parents(node));
    let mut terms: Vec<TermId> =
        nodes.map(|node| egraph.term(node)).filter(|&term| cx.is_relevant(term)).collect();
    let _ = cx.terms.meter().spend(4 * terms.len() as u64);
    terms.sort_unstable();
    terms.dedup();
    terms
}

/// The elements that terms put into the set or multiset of a class.
pub(crate) fn present(cx: &Context, node: Node) -> Vec<TermId> {
    let mut elements = Vec::new();
    for term in neighbours(cx, node) {
        let value = cx.node(term).and_then(|node| cx.candidate_value(node));
        let is_positive = |value| {
            value == TermId::TRUE || cx.terms.as_number(value).is_some_and(Rational::is_positive)
        };
        if cx.terms.collection_op(term) == Some(Set::Amount)
            && value.is_some_and(is_positive)
            && cx
                .node(cx.terms.arg(term, 1))
                .is_some_and(|holder| cx.egraph().are_equal(holder, node))
        {
            elements.push(cx.terms.arg(term, 0));
        }
    }
    elements
}

/// Adds the lemmas around an application to a container on which some bridge is wrong. If one of them
/// counts repetitions, all are taken over the same parts, so that the facts between them apply there.
pub(crate) fn relate(
    cx: &mut Context,
    cache: &mut LemmaCache,
    model: &mut Model,
    application: Application,
    is_counted: bool,
) {
    let Application { bridge, container, node, .. } = application;
    let (source, traits) = (Source::of_argument(cx.terms, container), cache.traits(cx, bridge));
    for neighbour in neighbours(cx, node) {
        if cx.terms.sort(neighbour) == source.sort
            && let Some(Form::Copies(element, count)) = source.form(cx.terms, neighbour)
            && !cx.terms.is_value(count)
        {
            count_copies(cx, cache, model, (bridge, &traits), neighbour, [element, count]);
        }
        if cache.has(Entry::Introduced(neighbour)) || cx.truth(neighbour) == Some(false) {
            continue;
        }
        for Cut { conditions, whole, parts } in cuts(cx.terms, source, !is_counted, neighbour) {
            let terms = &mut *cx.terms;
            let images = parts.into_iter().map(|part| bridge.apply(terms, part)).collect();
            let (image, joined) = (bridge.apply(terms, whole), combine_all(terms, bridge, images));
            let (condition, equality) = (terms.and(&conditions), terms.eq(image, joined));
            let lemma = terms.implies(condition, equality);
            cache.state(cx, Rule::BridgesCut, lemma, neighbour, |terms| {
                // Multisets that absorb are not equal to their parts. The cuts that count repetitions are.
                let exact = cuts(terms, source, !is_counted && source.kind == Kind::Set, neighbour);
                let split = |cut: Cut| {
                    let condition = terms.and(&cut.conditions);
                    evidence::split(terms, bridge, (condition, cut.whole), cut.parts)
                };
                exact.into_iter().flat_map(split).collect()
            });
        }
    }
    if source.kind != Kind::Seq {
        if traits.is_absorbing {
            peel(cx, cache, application, source, true);
        }
        if is_counted {
            peel(cx, cache, application, source, false);
        }
    }
    if !cache.has(Entry::Introduced(container)) {
        trace(cx, cache, application, source, &traits);
    }
}

fn cuts(terms: &mut Terms, source: Source, absorbs: bool, term: TermId) -> Vec<Cut> {
    let (args, is_bag) = (terms.arg_list(term), source.kind == Kind::Bag);
    if args.first().is_none_or(|&first| terms.sort(first) != source.sort) {
        return Vec::new();
    }
    let always =
        |whole, parts: &[TermId]| Cut { conditions: Vec::new(), whole, parts: parts.to_vec() };
    let inside = |terms: &mut Terms, part, whole| {
        always(whole, &[part, if absorbs { whole } else { source.minus(terms, whole, part) }])
    };
    let across = |terms: &mut Terms, a, b| {
        always(a, &[source.inter(terms, a, b), source.minus(terms, a, b)])
    };
    match (terms.collection_op(term), terms.seq_op(term)) {
        (Some(Set::Subset), _) => {
            vec![Cut { conditions: vec![term], ..inside(terms, args[0], args[1]) }]
        }
        (Some(Set::Inter | Set::Minus), _) => {
            vec![across(terms, args[0], args[1]), across(terms, args[1], args[0])]
        }
        (Some(Set::Union), _) if is_bag && absorbs => vec![always(term, &args)],
        (Some(Set::Union), _) if is_bag => {
            let [a, b] = [args[0], args[1]];
            let union = always(term, &[a, source.minus(terms, b, a)]);
            vec![union, across(terms, a, b), across(terms, b, a)]
        }
        (Some(Set::SetOf), _) if absorbs => vec![always(args[0], &[term])],
        (Some(Set::SetOf | Set::Remove), _) => vec![inside(terms, term, args[0])],
        (_, Some(Seq::Extract)) => vec![window(terms, args[0], args[1], args[2], term)],
        (_, Some(Seq::Nth)) => {
            let (one, unit) = (terms.int(1), source.unit(terms, term));
            let (mut cut, len) =
                (window(terms, args[0], args[1], one, unit), source.size(terms, args[0]));
            cut.conditions.push(terms.lt(args[1], len));
            vec![cut]
        }
        (_, Some(Seq::IndexOf)) => {
            let len = source.size(terms, args[1]);
            vec![window(terms, args[0], term, len, args[1])]
        }
        (_, Some(Seq::Update)) => {
            let [len, room] = [args[2], args[0]].map(|part| source.size(terms, part));
            let old = terms.mk_seq(Seq::Extract, &[args[0], args[1], len]);
            let end = terms.sum(SortId::INT, &[args[1], len]);
            let mut new = Cut { whole: term, ..window(terms, args[0], args[1], len, args[2]) };
            new.conditions.push(terms.le(end, room));
            vec![new, window(terms, args[0], args[1], len, old)]
        }
        (_, Some(Seq::Replace)) => {
            let (zero, len) = (terms.int(0), source.size(terms, args[1]));
            let start = terms.mk_seq(Seq::IndexOf, &[args[0], args[1], zero]);
            let new = Cut { whole: term, ..window(terms, args[0], start, len, args[2]) };
            vec![new, window(terms, args[0], start, len, args[1])]
        }
        _ => Vec::new(),
    }
}

/// A sequence is what lies before a window, what the window holds, and what lies after it.
fn window(terms: &mut Terms, whole: TermId, start: TermId, len: TermId, inside: TermId) -> Cut {
    let (zero, end, all) =
        (terms.int(0), terms.sum(SortId::INT, &[start, len]), terms.mk_seq(Seq::Length, &[whole]));
    let before = terms.mk_seq(Seq::Extract, &[whole, zero, start]);
    let after = terms.mk_seq(Seq::Extract, &[whole, end, all]);
    let conditions = vec![terms.le(zero, start), terms.le(zero, len)];
    Cut { conditions, whole, parts: vec![before, inside, after] }
}

/// A multiset of one element whose count is not a numeral.
fn count_copies(
    cx: &mut Context,
    cache: &mut LemmaCache,
    model: &mut Model,
    (bridge, traits): (Bridge, &Traits),
    copies: TermId,
    [element, count]: [TermId; 2],
) {
    let unit = bridge.unit_at(cx.terms, element);
    let (unit, terms) = (cx.rewrite(unit), &mut *cx.terms);
    let (image, zero, one) = (bridge.apply(terms, copies), terms.int(0), terms.int(1));
    let (is_inhabited, is_one) = (terms.lt(zero, count), terms.eq(count, one));
    let is_empty = terms.not(is_inhabited);
    let is_unit = if traits.is_absorbing { is_inhabited } else { is_one };
    let mut cases = vec![(is_empty, bridge.empty), (is_unit, unit)];
    let (mut lemmas, mut numerals) = (Vec::new(), vec![one]);
    if traits.is_additive {
        let nought = terms.sum(terms.sort(unit), &[]);
        for ([low, high], [least, most]) in
            [([nought, unit], [unit, image]), ([unit, nought], [image, unit])]
        {
            let conditions = [is_inhabited, terms.le(low, high)];
            let (condition, grows) = (terms.and(&conditions), terms.le(least, most));
            lemmas.push(terms.implies(condition, grows));
        }
    } else if !traits.is_absorbing {
        // Powers that repeat at once, or at every second step.
        let (square, two) = (bridge.combined(terms, unit, unit), terms.int(2));
        let parity = terms.mk(Op::Mod, SortId::INT, &[count, two]);
        let is_odd = terms.eq(parity, one);
        for (square_is, power) in
            [(unit, unit), (bridge.empty, terms.ite(is_odd, unit, bridge.empty))]
        {
            let conditions = [is_inhabited, terms.eq(square, square_is)];
            cases.push((terms.and(&conditions), power));
        }
    }
    if traits.is_additive
        && let Ok(weight) = model.evaluate(terms, unit)
        && let Some(factor) = terms.as_number(weight).cloned()
    {
        let times = if terms.sort(unit) == SortId::REAL { terms.to_real(count) } else { count };
        let conditions = [is_inhabited, terms.eq(unit, weight)];
        cases.push((terms.and(&conditions), terms.scale(factor, times)));
    }
    if !(traits.is_absorbing || traits.is_additive && terms.is_value(unit))
        && let Ok(value) = model.evaluate(terms, count)
        && let Some(number) = terms.as_number(value).cloned()
        && let Some(power) = on_copies(terms, bridge, element, &number)
    {
        cases.push((terms.eq(count, value), power));
        numerals.push(value);
    }
    for (condition, value) in cases {
        let equality = terms.eq(image, value);
        lemmas.push(terms.implies(condition, equality));
    }
    if !traits.is_absorbing && !terms.is_value(unit) {
        let fewer = terms.minus(count, one);
        let rest = terms.collection(Set::Single, &[element, fewer]);
        let (rest_image, origin) = (bridge.apply(terms, rest), Entry::Peeled(image));
        let joined = bridge.combined(terms, unit, rest_image);
        let equality = terms.eq(image, joined);
        let lemma = terms.implies(is_inhabited, equality);
        if cache.take(origin) {
            let shorter = cx.rewrite(rest_image);
            cache.take(Entry::Peeled(shorter));
            lemmas.push(lemma);
        }
    }
    for lemma in lemmas {
        let premises =
            |terms: &mut Terms| evidence::copies(terms, lemma, [element, count], &numerals);
        cache.state(cx, Rule::BridgesCopies, lemma, copies, premises);
    }
}

/// Takes the named elements out of a set or multiset. Without absorption one at a time: the rest
/// inherits the others.
fn peel(
    cx: &mut Context,
    cache: &mut LemmaCache,
    application: Application,
    source: Source,
    absorbs: bool,
) {
    let Application { term, bridge, container, node } = application;
    if source.form(cx.terms, container).is_some() {
        return;
    }
    for element in present(cx, node) {
        let terms = &mut *cx.terms;
        let lemma = if absorbs {
            let (holds, unit) =
                (source.holds(terms, container, element), bridge.unit_at(terms, element));
            let joined = bridge.combined(terms, unit, term);
            let equality = terms.eq(term, joined);
            terms.implies(holds, equality)
        } else if !cache.has(Entry::Introduced(element)) && cache.take(Entry::Peeled(term)) {
            let parts = copies_and_rest(terms, source, container, element);
            let [copies, rest] = parts.map(|part| bridge.apply(terms, part));
            let joined = bridge.combined(terms, copies, rest);
            let equality = terms.eq(term, joined);
            name_member(cx, cache, source, parts[1]);
            equality
        } else {
            continue;
        };
        cache.state(cx, Rule::BridgesPeel, lemma, term, |terms| {
            let (holds, unit) =
                (source.holds(terms, container, element), source.unit(terms, element));
            let (condition, parts) = match source.kind {
                Kind::Set if absorbs => (holds, [unit, container]),
                _ if absorbs => (holds, [unit, source.minus(terms, container, unit)]),
                _ => (TermId::TRUE, copies_and_rest(terms, source, container, element)),
            };
            evidence::split(terms, bridge, (condition, container), parts.to_vec())
        });
    }
}

/// The copies of an element in a multiset, and all else that is in it.
fn copies_and_rest(
    terms: &mut Terms,
    source: Source,
    whole: TermId,
    element: TermId,
) -> [TermId; 2] {
    let (count, unit) = (terms.amount(element, whole), source.unit(terms, element));
    [
        terms.collection(Set::Single, &[element, count]),
        terms.collection(Set::Remove, &[whole, unit]),
    ]
}

/// Names an element of a rest unless it is empty, so that what its images exclude can make it empty.
fn name_member(cx: &mut Context, cache: &mut LemmaCache, source: Source, rest: TermId) {
    if cache.take(Entry::Traced(rest, rest)) {
        let terms = &mut *cx.terms;
        let member = terms.fresh_constant("member", source.element);
        let (size, zero) = (source.size(terms, rest), terms.int(0));
        let cases = [terms.le(size, zero), source.holds(terms, rest, member)];
        let lemma = terms.or(&cases);
        let whole = terms.arg(rest, 0);
        cache.state(cx, Rule::BridgesMember, lemma, whole, |terms| {
            let others = terms.fresh_constant("rest", source.sort);
            vec![Premise::Schema("first-and-rest", vec![rest], vec![member, others])]
        });
    }
}

/// Names the element that a maximum, a disjunct or a member of the value comes from. Any other value
/// but `empty` needs an element whose own value is not `empty`, and a sum one of its own sign.
fn trace(
    cx: &mut Context,
    cache: &mut LemmaCache,
    application: Application,
    source: Source,
    traits: &Traits,
) {
    let Application { term, bridge, container, .. } = application;
    let target = Source::of(cx.terms, cx.terms.sort(term)).filter(|_| traits.is_gathering);
    let mut members = target.and(cx.node(term)).map(|node| present(cx, node)).unwrap_or_default();
    members.retain(|&member| {
        let parts = cx.terms.subterms(&[member], |part| !cx.terms.op(part).is_binder());
        !parts.iter().any(|&part| {
            cx.terms.is_free_constant(part)
                && (cache.has(Entry::Introduced(part)) || cache.has(Entry::Traced(part, part)))
        })
    });
    let is_plain = traits.selected.is_empty() && !traits.is_gathering;
    let selected =
        traits.selected.iter().chain(is_plain.then_some(&traits.operand)).map(|&seen| (seen, None));
    for (subject, target) in selected.chain(members.into_iter().map(|member| (member, target))) {
        // An observation's own term differs from one analysis to the next; its instance does not.
        let observe = |terms: &mut Terms, value| {
            terms.replace(subject, [(traits.operand, value)].into_iter().collect())
        };
        let key = observe(cx.terms, term);
        if !cache.take(Entry::Traced(term, key)) {
            continue;
        }
        let witness = cx.terms.fresh_constant("origin", source.element);
        let says = |terms: &mut Terms, container: TermId, witness: TermId| {
            let term = bridge.apply(terms, container);
            let key = observe(terms, term);
            let (holds, unit) =
                (source.holds(terms, container, witness), bridge.unit_at(terms, witness));
            let (is_needless, is_origin) = if let Some(target) = target {
                let is_member = target.holds(terms, term, subject);
                (terms.not(is_member), target.holds(terms, unit, subject))
            } else {
                let [of_empty, of_unit] = [bridge.empty, unit].map(|value| observe(terms, value));
                let is_origin = if traits.is_additive {
                    let signs = [key, of_unit].map(|value| terms.lt(of_empty, value));
                    let both = [terms.eq(signs[0], signs[1]), terms.neq(of_unit, of_empty)];
                    terms.and(&both)
                } else if is_plain {
                    terms.neq(of_unit, of_empty)
                } else {
                    terms.eq(key, of_unit)
                };
                (terms.eq(key, of_empty), is_origin)
            };
            [is_needless, terms.and(&[holds, is_origin])]
        };
        let cases = says(cx.terms, container, witness);
        let lemma = cx.terms.or(&cases);
        let premises = |terms: &mut Terms| evidence::origin(terms, [container, witness], says);
        let why = justify(cx, Rule::BridgesOrigin, lemma, premises);
        // The witness is not the theory's own: it is peeled off like an element of the user's.
        cache.take(Entry::Traced(witness, witness));
        let lemma = cx.rewrite(lemma);
        cache.add(cx, why, lemma, term);
    }
}
