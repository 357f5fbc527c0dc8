//! Whether an index sort has indices that no store writes to.
//!
//! The rules about such an *unnamed* index are sound if it can be chosen after the indices of all stores.
//! An infinite sort always leaves one to choose, and a small one is listed instead. In three cases the
//! choice may fail, and the rules then rest on an [`Assumption`]. If a refutation uses that, the search goes
//! on without it.

use bough_term::{FunctionId, FunctionKind, Op, SortId, SortKind, TermId, Terms};
use bough_theory::{Context, ScopedCell, scoped};

/// The size up to which a sort is listed from the start, and that up to which it is once it has run out.
const SMALL: u64 = 8;
const LISTABLE: u64 = 4096;

/// What is known of the indices of a sort that no store writes to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SpareIndices {
    Certain,
    Assumed,
    /// The sort has this many values, and lemmas name each.
    Listed(u64),
    Unknown,
}

/// What the rules about the unnamed index take for granted.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Assumption {
    /// The stores do not cover a large finite sort.
    FiniteSortIsNotCovered,
    /// They do not cover a sort whose size the model chooses: `(store (const 0) x 1) = (const 1)` holds
    /// if `x` is all there is. If this fails, some sort has no more values than there are stores.
    OpenSortIsNotCovered,
    /// No store writes at the unnamed index although its own index depends on that one, as in
    /// `(store b (select a unnamed) 1)`, which does when `a` is the identity.
    DependentStoresMiss,
}

const ASSUMPTIONS: [Assumption; 3] = [
    Assumption::FiniteSortIsNotCovered,
    Assumption::OpenSortIsNotCovered,
    Assumption::DependentStoresMiss,
];

/// What a `pop` takes back.
#[derive(Clone, Copy, Default)]
struct Guards {
    /// The constant that stands for each assumption, once a lemma has needed it.
    guards: [Option<TermId>; ASSUMPTIONS.len()],
    /// The first symbol declared after a term read the unnamed index. A Skolem constant from there on
    /// may be a witness for a formula about that term.
    first_dependent: Option<FunctionId>,
}

#[derive(Default)]
pub(crate) struct Unnamed {
    current: ScopedCell<Guards>,
    is_refuted: [bool; ASSUMPTIONS.len()],
}

scoped!(Unnamed { follows: current; keeps: is_refuted });

/// The assumption that says that the index sort of an array is not covered by stores.
fn size_assumption(terms: &Terms, array: TermId) -> Assumption {
    if terms.cardinality(terms.sort_params(terms.sort(array))[0]).is_finite() {
        Assumption::FiniteSortIsNotCovered
    } else {
        Assumption::OpenSortIsNotCovered
    }
}

/// The uninterpreted sorts of unknown size that values of these sorts are made of.
fn open_sorts(terms: &Terms, sorts: impl IntoIterator<Item = SortId>) -> Vec<SortId> {
    let mut found = terms.sorts_within(sorts);
    found.retain(|&sort| {
        matches!(terms.sort_kind(sort), SortKind::Declared(_))
            && !terms.cardinality(sort).is_finite()
    });
    found
}

/// Whether a sort is infinite whatever the sizes of the uninterpreted sorts are. It may err towards no.
pub(crate) fn is_always_infinite(terms: &Terms, sort: SortId) -> bool {
    let grows = |constructor: &_| {
        let fields = terms.field_sorts(sort, *constructor);
        fields.iter().any(|&field| field == sort || field.is_numeric())
    };
    sort.is_numeric()
        || terms.constructors_of(sort).iter().any(grows)
        || !terms.cardinality(sort).is_finite() && open_sorts(terms, [sort]).is_empty()
}

impl Unnamed {
    pub(crate) fn spare_indices(&self, terms: &Terms, array: TermId) -> SpareIndices {
        let index = terms.sort_params(terms.sort(array))[0];
        let is_refuted = self.is_refuted[size_assumption(terms, array) as usize];
        match terms.cardinality(index).small() {
            Some(size) if size <= if is_refuted { LISTABLE } else { SMALL } => {
                SpareIndices::Listed(size)
            }
            _ if self.is_refuted[Assumption::DependentStoresMiss as usize] => SpareIndices::Unknown,
            _ if is_always_infinite(terms, index) => SpareIndices::Certain,
            _ if is_refuted => SpareIndices::Unknown,
            _ => SpareIndices::Assumed,
        }
    }

    /// Notes that a term is about to read the unnamed index.
    pub(crate) fn note_read(&mut self, terms: &Terms) {
        self.current.first_dependent.get_or_insert(terms.mark().first_function());
    }

    /// Whether the value of a term may depend on which index the unnamed one is.
    fn is_dependent(&self, terms: &Terms, term: TermId) -> bool {
        let Some(first) = self.current.first_dependent else { return false };
        let is_late_symbol = |&part: &TermId| match terms.op(part) {
            Op::Apply(symbol) => {
                symbol >= first && terms.function(symbol).kind == FunctionKind::Internal
            }
            _ => false,
        };
        terms.has_auxiliary(term) || terms.subterms(&[term], |_| true).iter().any(is_late_symbol)
    }

    /// The formulas that let off a lemma which says that a store misses the unnamed index.
    pub(crate) fn escapes(&mut self, cx: &mut Context, store: TermId) -> Vec<TermId> {
        let mut escapes = Vec::new();
        if self.spare_indices(cx.terms, store) != SpareIndices::Certain {
            escapes.push(self.denial(cx, size_assumption(cx.terms, store)));
        }
        if self.is_dependent(cx.terms, cx.terms.arg(store, 1)) {
            escapes.push(self.denial(cx, Assumption::DependentStoresMiss));
        }
        escapes
    }

    fn denial(&mut self, cx: &mut Context, assumption: Assumption) -> TermId {
        let guard = *self.current.guards[assumption as usize].get_or_insert_with(|| {
            cx.new_round();
            cx.terms.fresh_constant("roomy", SortId::BOOL)
        });
        cx.terms.not(guard)
    }

    pub(crate) fn assumptions(&self) -> impl Iterator<Item = TermId> {
        let standing =
            ASSUMPTIONS.into_iter().filter(|&assumption| !self.is_refuted[assumption as usize]);
        standing.filter_map(|assumption| self.current.guards[assumption as usize])
    }

    pub(crate) fn start_query(&mut self) {
        self.is_refuted = Default::default();
    }

    /// Drops one of the failed assumptions. `stores` are all that the search knows.
    pub(crate) fn refute(&mut self, cx: &mut Context, failed: &[TermId], stores: &[TermId]) {
        let has_failed = |assumption: &Assumption| {
            self.current.guards[*assumption as usize].is_some_and(|guard| failed.contains(&guard))
        };
        let Some(assumption) = ASSUMPTIONS.into_iter().find(has_failed) else { return };
        self.is_refuted[assumption as usize] = true;
        // A bound on the sort follows only if the refutation assumed nothing else.
        if assumption == Assumption::OpenSortIsNotCovered && failed.len() == 1 {
            let indices = stores.iter().map(|&array| cx.terms.sort_params(cx.terms.sort(array))[0]);
            let sorts = open_sorts(cx.terms, indices);
            cx.require_small(sorts, stores.len() as u32);
        }
    }
}
