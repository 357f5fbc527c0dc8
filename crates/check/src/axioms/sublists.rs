//! Lists with suffixes. `a ⊑ b` says that `a` is a suffix of `b`, and `|a|` is the length of `a`.

use bough_lang_collections::{CollectionTerms, Operator as Set};
use bough_lang_sublists::Operator::{self, *};
use bough_lang_sublists::{ListTerms, Shape};
use bough_term::{SortId, TermId};

use super::{Builder, Clause, axioms};

axioms! {
    LIST_STEP = "list-step" by list_step;
    NATURAL_LENGTH = "natural-length" by natural_length;
    SUFFIX_ENDS = "suffix-ends" by suffix_ends;
    SUFFIX_SHORTER = "suffix-shorter" by suffix_shorter;
    SUFFIX_TRANSITIVE = "suffix-transitive" by suffix_transitive;
    SUFFIX_TOTAL = "suffix-total" by suffix_total;
    SUFFIX_NEXT = "suffix-next" by suffix_next;
    GCS = "gcs" by gcs;
    SUFFIXES = "suffixes" by suffixes;
    SUFFIXES_SIZE = "suffixes-size" by suffixes_size;
    AS_HEADS = "as-heads" by as_heads;
    HEAD = "head" by head;
    HEAD_WITNESS = "head-witness" by head_witness;
    HEADS_SIZE = "heads-size" by heads_size;
}

impl Builder<'_> {
    /// The arguments and their shape, if they are so many lists of one sort.
    fn lists<const N: usize>(&self, args: &[TermId]) -> Option<([TermId; N], Shape)> {
        let shape = Shape::of(self, self.sort(*args.first()?))?;
        let fits = args.iter().all(|&arg| self.sort(arg) == shape.sort);
        fits.then_some((args.try_into().ok()?, shape))
    }

    /// The arguments of a term, if it applies this operator.
    fn list_args<const N: usize>(&self, operator: Operator, term: TermId) -> Option<[TermId; N]> {
        (self.list_op(term)? == operator).then(|| self.args(term).try_into().ok())?
    }

    /// For `(heads S)`, the set `S` and the shape of its members.
    fn heads_argument(&self, heads: TermId) -> Option<(TermId, Shape)> {
        let [set] = self.list_args(Heads, heads)?;
        Some((set, Shape::of(self, *self.sort_params(self.sort(set)).first()?)?))
    }

    fn suffix(&mut self, part: TermId, whole: TermId) -> TermId {
        self.list(Suffix, &[part, whole])
    }

    fn not_suffix(&mut self, part: TermId, whole: TermId) -> TermId {
        let holds = self.suffix(part, whole);
        self.not(holds)
    }

    fn length_plus_one(&mut self, list: TermId) -> TermId {
        let parts = [self.list(Length, &[list]), self.int(1)];
        self.sum(SortId::INT, &parts)
    }
}

/// An operator on a list that is written with a constructor:
/// - `|nil| = 0` and `|h::t| = |t| + 1`;
/// - `content(nil) = ∅` and `content(h::t) = {h} ∪ content(t)`;
/// - `(a ⊑ nil) = (a = nil)` and `(a ⊑ h::t) = (a = h::t ∨ a ⊑ t)`.
fn list_step(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[term] = args else { return None };
    let (operator, first, list) =
        (cx.list_op(term)?, *cx.args(term).first()?, *cx.args(term).last()?);
    let (shape, sort) = (Shape::of(cx, cx.sort(list))?, cx.sort(term));
    let parts = if shape.is_nil(cx, list) { None } else { Some(shape.split(cx, list)?) };
    let meaning = match (operator, parts) {
        (Length, None) => cx.int(0),
        (Length, Some((_, tail))) => cx.length_plus_one(tail),
        (Content, None) => cx.mk_collection(Set::Empty, sort, &[]),
        (Content, Some((head, tail))) => {
            let sets = [cx.collection(Set::Single, &[head]), cx.list(Content, &[tail])];
            cx.collection(Set::Union, &sets)
        }
        (Suffix, None) => cx.eq(first, list),
        (Suffix, Some((_, tail))) => {
            let ways = [cx.eq(first, list), cx.suffix(first, tail)];
            cx.or(&ways)
        }
        _ => return None,
    };
    Some(vec![cx.eq(term, meaning)])
}

/// `0 ≤ |a|`.
fn natural_length(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let ([list], _) = cx.lists(args)?;
    let (zero, length) = (cx.int(0), cx.list(Length, &[list]));
    Some(vec![cx.le(zero, length)])
}

/// `nil ⊑ a ∧ a ⊑ a`.
fn suffix_ends(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let ([list], shape) = cx.lists(args)?;
    let nil = shape.nil(cx);
    let both = [cx.suffix(nil, list), cx.suffix(list, list)];
    Some(vec![cx.and(&both)])
}

/// `a ⋢ b ∨ |a| < |b| ∨ a = b`.
fn suffix_shorter(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let ([a, b], _) = cx.lists(args)?;
    let (shorter, longer) = (cx.list(Length, &[a]), cx.list(Length, &[b]));
    Some(vec![cx.not_suffix(a, b), cx.lt(shorter, longer), cx.eq(a, b)])
}

/// `a ⋢ b ∨ b ⋢ c ∨ a ⊑ c`.
fn suffix_transitive(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let ([a, b, c], _) = cx.lists(args)?;
    Some(vec![cx.not_suffix(a, b), cx.not_suffix(b, c), cx.suffix(a, c)])
}

/// `a ⋢ c ∨ b ⋢ c ∨ a ⊑ b ∨ b ⊑ a`.
fn suffix_total(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let ([a, b, c], _) = cx.lists(args)?;
    Some(vec![cx.not_suffix(a, c), cx.not_suffix(b, c), cx.suffix(a, b), cx.suffix(b, a)])
}

/// Chooses the element `w` that comes before `a` in `b`, if there is one: `a ⋢ b ∨ a = b ∨ w::a ⊑ b`.
fn suffix_next(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let ([a, b], shape) = cx.lists(args)?;
    let element = cx.chosen(shape.element)?;
    let longer = shape.cons(cx, element, a);
    Some(vec![cx.not_suffix(a, b), cx.eq(a, b), cx.suffix(longer, b)])
}

/// For `g = (gcs a b)` and `x`: `(x ⊑ g) = (x ⊑ a ∧ x ⊑ b)`.
fn gcs(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let ([greatest, list], _) = cx.lists(args)?;
    let sides = cx.list_args::<2>(Gcs, greatest)?.map(|side| cx.suffix(list, side));
    let (is_below, is_common) = (cx.suffix(list, greatest), cx.and(&sides));
    Some(vec![cx.eq(is_below, is_common)])
}

/// `(a ∈ suffixes(b)) = (a ⊑ b)`.
fn suffixes(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let ([a, b], _) = cx.lists(args)?;
    let set = cx.list(Suffixes, &[b]);
    let (is_member, is_suffix) = (cx.amount(a, set), cx.suffix(a, b));
    Some(vec![cx.eq(is_member, is_suffix)])
}

/// `card(suffixes(a)) = |a| + 1`.
fn suffixes_size(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let ([list], _) = cx.lists(args)?;
    let set = cx.list(Suffixes, &[list]);
    let (card, count) = (cx.card(set), cx.length_plus_one(list));
    Some(vec![cx.eq(card, count)])
}

/// `content(a) = heads(suffixes(a))`, `between(a, b) = heads(suffixes(b) \ suffixes(a))`, and
/// `cell-heads(S) = heads(S)`.
fn as_heads(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[term] = args else { return None };
    let set = match (cx.list_op(term)?, &cx.arg_list(term)[..]) {
        (Content, &[list]) => cx.list(Suffixes, &[list]),
        (Between, &[a, b]) => {
            let sets = [b, a].map(|list| cx.list(Suffixes, &[list]));
            cx.collection(Set::Minus, &sets)
        }
        (CellHeads, &[set]) => set,
        _ => return None,
    };
    let heads = cx.list(Heads, &[set]);
    Some(vec![cx.eq(term, heads)])
}

/// For `heads(S)` and a list written `h::t`: `h::t ∉ S ∨ h ∈ heads(S)`.
fn head(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[heads, list] = args else { return None };
    let (set, shape) = cx.heads_argument(heads)?;
    let (is_member, (first, _)) = (cx.amount_of(list, set)?, shape.split(cx, list)?);
    Some(vec![cx.not(is_member), cx.amount(first, heads)])
}

/// For `heads(S)` and `h`, chooses a tail `w` that follows `h` in `S`, if any does: `h ∉ heads(S) ∨ h::w ∈ S`.
fn head_witness(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[heads, first] = args else { return None };
    let (set, shape) = cx.heads_argument(heads)?;
    let (is_head, tail) = (cx.amount_of(first, heads)?, cx.chosen(shape.sort)?);
    let list = shape.cons(cx, first, tail);
    Some(vec![cx.not(is_head), cx.amount(list, set)])
}

/// For `heads(S)`: `card(heads(S)) ≤ card(S \ {nil})`.
fn heads_size(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[heads] = args else { return None };
    let (set, shape) = cx.heads_argument(heads)?;
    let nil = shape.nil(cx);
    let only_nil = cx.collection(Set::Single, &[nil]);
    let proper = cx.collection(Set::Minus, &[set, only_nil]);
    let (fewer, more) = (cx.card(heads), cx.card(proper));
    Some(vec![cx.le(fewer, more)])
}
