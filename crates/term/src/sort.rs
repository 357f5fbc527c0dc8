//! Interned sorts, each with its cardinality.

use bough_num::Rational;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::datatype::Layout;
use crate::{DatatypeId, Terms, TheorySymbol, handle};

handle! {
    /// A sort. Equal handles mean equal sorts.
    SortId
}
handle! {
    /// An uninterpreted sort constructor.
    DeclaredSortId
}

impl SortId {
    /// `Bool`.
    pub const BOOL: Self = Self(0);
    /// `Int`.
    pub const INT: Self = Self(1);
    /// `Real`.
    pub const REAL: Self = Self(2);

    /// Whether this is `Int` or `Real`.
    #[inline]
    pub fn is_numeric(self) -> bool {
        self == Self::INT || self == Self::REAL
    }
}

/// The head of a sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SortKind {
    /// `Bool`.
    Bool,
    /// `Int`.
    Int,
    /// `Real`.
    Real,
    /// An uninterpreted sort.
    Declared(DeclaredSortId),
    /// A datatype.
    Datatype(DatatypeId),
    /// The sort of a lambda, whose parameters are the sorts of its arguments and then of its result.
    Function,
    /// The parameter at this position, inside a parametric declaration. No term has such a sort.
    Parameter(u32),
    /// A sort of a theory.
    Theory(TheorySymbol),
}

/// How many values a sort has. An uninterpreted sort counts as infinite, unless
/// [`Terms::with_universes`] says otherwise.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cardinality {
    /// Exactly this many.
    Finite(Rational),
    /// Finitely many, but 2^65536 or more.
    Vast,
    /// Infinitely many.
    Infinite,
}

impl Cardinality {
    const VAST_BITS: usize = 1 << 16;

    /// Exactly `count` values, or [`Cardinality::Vast`].
    pub fn of(count: impl Into<Rational>) -> Self {
        let count = count.into();
        if count.bit_length() > Self::VAST_BITS { Self::Vast } else { Self::Finite(count) }
    }

    /// A number of values that a finite sort is sure to have.
    pub fn lower_bound(&self) -> Option<Rational> {
        match self {
            Self::Finite(count) => Some(count.clone()),
            Self::Vast => Some(Rational::from(2).pow(Self::VAST_BITS as u32)),
            Self::Infinite => None,
        }
    }

    /// Whether there are finitely many.
    pub fn is_finite(&self) -> bool {
        *self != Self::Infinite
    }

    /// The count, if it fits a machine word.
    pub fn small(&self) -> Option<u64> {
        if let Self::Finite(count) = self { count.to_u64() } else { None }
    }

    /// The size of a disjoint union.
    pub fn plus(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Finite(a), Self::Finite(b)) => Self::of(a + b),
            _ => self.max(other).clone(),
        }
    }

    /// The size of a product of sets that are not empty.
    pub fn times(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Finite(a), Self::Finite(b)) => Self::of(a * b),
            _ => self.max(other).clone(),
        }
    }

    /// The number of functions into a set of this size from one of size `domain`.
    pub fn power(&self, domain: &Self) -> Self {
        match (self, domain.small()) {
            (Self::Finite(base), _) if base.is_one() => self.clone(),
            (Self::Finite(base), Some(n))
                if n.saturating_mul(base.bit_length() as u64 - 1) <= Self::VAST_BITS as u64 =>
            {
                Self::of(base.pow(n as u32))
            }
            _ => self.max(domain).max(&Self::Vast).clone(),
        }
    }
}

#[derive(Clone)]
pub(crate) struct SortData {
    pub(crate) kind: SortKind,
    pub(crate) params: Box<[SortId]>,
    /// Whether a [`SortKind::Parameter`] occurs in it.
    pub(crate) is_open: bool,
    /// Known once every datatype that the sort mentions is defined; never for an open sort.
    pub(crate) cardinality: Option<Cardinality>,
    pub(crate) layout: Layout,
}

#[derive(Clone, Default)]
pub(crate) struct Sorts {
    pub(crate) data: Vec<SortData>,
    ids: FxHashMap<(SortKind, Box<[SortId]>), SortId>,
    /// Sorts before this position have been analysed.
    pub(crate) analysed: usize,
    /// Set while datatypes are being declared or analysed: new sorts then wait their turn.
    pub(crate) deferring: bool,
    /// The uninterpreted sorts that are taken to be finite, each with its size.
    pub(crate) universes: Vec<(SortId, u32)>,
}

impl Sorts {
    pub(crate) fn len(&self) -> usize {
        self.data.len()
    }

    /// A mark is never taken inside a declaration, so going back to one abandons the declaration.
    pub(crate) fn truncate(&mut self, len: usize) {
        for sort in self.data.drain(len..) {
            self.ids.remove(&(sort.kind, sort.params));
        }
        self.universes.retain(|universe| universe.0.index() < len);
        self.analysed = self.analysed.min(len);
        self.deferring = false;
    }
}

impl Terms {
    pub(crate) fn add_basic_sorts(&mut self) {
        for kind in [SortKind::Bool, SortKind::Int, SortKind::Real] {
            self.mk_sort(kind, &[]);
        }
    }

    /// A new uninterpreted sort constructor, for [`SortKind::Declared`].
    pub fn declare_sort(&mut self, name: &str) -> DeclaredSortId {
        self.declared_sorts.push(name.into());
        DeclaredSortId::at(self.declared_sorts.len() - 1)
    }

    /// The uninterpreted sorts and then the datatypes that have this name, each kind oldest first.
    pub fn sorts_named(&self, name: &str) -> Vec<SortKind> {
        let declared =
            (0..self.declared_sorts.len()).filter(|&at| *self.declared_sorts[at] == *name);
        let datatypes = (0..self.datatypes.len()).filter(|&at| *self.datatypes[at].name == *name);
        let declared = declared.map(|at| SortKind::Declared(DeclaredSortId::at(at)));
        declared.chain(datatypes.map(|at| SortKind::Datatype(DatatypeId::at(at)))).collect()
    }

    /// The name of an uninterpreted sort constructor.
    pub fn declared_sort_name(&self, sort: DeclaredSortId) -> &str {
        &self.declared_sorts[sort.index()]
    }

    /// The sort with this head and these parameters.
    pub fn mk_sort(&mut self, kind: SortKind, params: &[SortId]) -> SortId {
        let key = (kind, Box::from(params));
        if let Some(&found) = self.sorts.ids.get(&key) {
            return found;
        }
        let id = SortId::at(self.sorts.len());
        let is_open = matches!(kind, SortKind::Parameter(_))
            || params.iter().any(|&param| self.is_open_sort(param));
        self.sorts.data.push(SortData {
            kind,
            params: params.into(),
            is_open,
            cardinality: None,
            layout: Layout::default(),
        });
        self.sorts.ids.insert(key, id);
        if !self.sorts.deferring {
            self.analyse_new_sorts();
        }
        id
    }

    /// The head of a sort.
    #[inline]
    pub fn sort_kind(&self, sort: SortId) -> SortKind {
        self.sorts.data[sort.index()].kind
    }

    /// The parameters of a sort.
    pub fn sort_params(&self, sort: SortId) -> &[SortId] {
        &self.sorts.data[sort.index()].params
    }

    /// The sorts of theories that have been made, such as arrays and sets.
    pub fn theory_sorts(&self) -> impl Iterator<Item = SortId> + '_ {
        (0..self.sorts.len()).map(SortId::at).filter(|&sort| {
            matches!(self.sort_kind(sort), SortKind::Theory(_)) && !self.is_open_sort(sort)
        })
    }

    /// Whether a [`SortKind::Parameter`] occurs in the sort.
    pub fn is_open_sort(&self, sort: SortId) -> bool {
        self.sorts.data[sort.index()].is_open
    }

    /// How many values a sort has.
    pub fn cardinality(&self, sort: SortId) -> &Cardinality {
        self.sorts.data[sort.index()].cardinality.as_ref().unwrap_or(&Cardinality::Infinite)
    }

    /// Runs `work` with these uninterpreted sorts taken to be finite, if any are given. The cardinalities and
    /// the canonical values of the sorts built on them follow, so a solver must run under one choice only.
    pub fn with_universes<T>(
        &mut self,
        universes: &[(SortId, u32)],
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        if universes.is_empty() {
            return work(self);
        }
        let outer = self.sorts.universes.clone();
        self.set_universes(universes);
        let result = work(self);
        self.set_universes(&outer);
        result
    }

    /// What [`Terms::with_universes`] does before and after its work, for work that needs more than the terms.
    pub fn set_universes(&mut self, universes: &[(SortId, u32)]) {
        if self.sorts.universes != universes {
            self.sorts.universes = universes.to_vec();
            for sort in &mut self.sorts.data {
                (sort.cardinality, sort.layout) = (None, Layout::default());
            }
            self.sorts.analysed = 0;
            self.analyse_new_sorts();
        }
    }

    /// These sorts, and those that their values are made of.
    pub fn sorts_within(&self, roots: impl IntoIterator<Item = SortId>) -> Vec<SortId> {
        let (mut seen, mut stack) = (FxHashSet::default(), Vec::from_iter(roots));
        let mut found = Vec::new();
        while let Some(sort) = stack.pop() {
            if seen.insert(sort) {
                found.push(sort);
                stack.extend(self.parts(sort));
            }
        }
        found
    }

    /// `sort` with each [`SortKind::Parameter`] replaced by the argument at its position.
    pub fn instantiate_sort(&mut self, sort: SortId, arguments: &[SortId]) -> SortId {
        let mut done: FxHashMap<SortId, SortId> = FxHashMap::default();
        let mut stack = vec![sort];
        while let Some(&top) = stack.last() {
            let result = match self.sort_kind(top) {
                SortKind::Parameter(position) => arguments[position as usize],
                _ if !self.is_open_sort(top) => top,
                kind => {
                    if let Some(&param) =
                        self.sort_params(top).iter().find(|param| !done.contains_key(param))
                    {
                        stack.push(param);
                        continue;
                    }
                    let params: Vec<SortId> =
                        self.sort_params(top).iter().map(|param| done[param]).collect();
                    self.mk_sort(kind, &params)
                }
            };
            done.insert(top, result);
            stack.pop();
        }
        done[&sort]
    }

    /// Extends `bindings`, one for each parameter, so that `pattern` instantiates to `sort`.
    pub fn match_sort(
        &self,
        pattern: SortId,
        sort: SortId,
        bindings: &mut [Option<SortId>],
    ) -> bool {
        let mut pairs = vec![(pattern, sort)];
        while let Some((pattern, sort)) = pairs.pop() {
            let fits = match self.sort_kind(pattern) {
                SortKind::Parameter(position) => {
                    *bindings[position as usize].get_or_insert(sort) == sort
                }
                _ if !self.is_open_sort(pattern) => pattern == sort,
                kind => {
                    let params = self.sort_params(pattern).iter().copied();
                    pairs.extend(params.zip(self.sort_params(sort).iter().copied()));
                    kind == self.sort_kind(sort)
                }
            };
            if !fits {
                return false;
            }
        }
        true
    }
}
