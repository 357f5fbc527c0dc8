//! Makes values of any sort: the simplest one, and as many different ones as the sort has.

use bough_num::Rational;
use rustc_hash::FxHashMap;

use crate::{Cardinality, ConstructorId, Op, SortId, SortKind, TermId, Terms};

/// How deep a value may be that is built from its rank.
const MAX_NESTING: u64 = 1 << 22;

impl Terms {
    /// The simplest value of a sort.
    pub fn default_value(&mut self, sort: SortId) -> TermId {
        match self.sort_kind(sort) {
            SortKind::Theory(symbol) => self.owner(symbol).default_value(self, sort),
            SortKind::Datatype(_) => self.default_datatype_value(sort),
            _ => self.nth_value(sort, &Rational::ZERO),
        }
    }

    fn default_datatype_value(&mut self, sort: SortId) -> TermId {
        let mut done: FxHashMap<SortId, TermId> = FxHashMap::default();
        let mut stack = vec![sort];
        while let Some(&top) = stack.last() {
            let value = if self.is_datatype(top) {
                let base = self.base_constructor(top);
                let fields = self.field_sorts(top, base);
                if let Some(&field) = fields.iter().find(|field| !done.contains_key(field)) {
                    stack.push(field);
                    continue;
                }
                let args: Vec<TermId> = fields.iter().map(|field| done[field]).collect();
                self.construct(top, base, &args)
            } else {
                self.default_value(top)
            };
            done.insert(top, value);
            stack.pop();
        }
        done[&sort]
    }

    /// The constructor applied to the simplest values, but for `value` in one field.
    pub fn value_around(
        &mut self,
        sort: SortId,
        constructor: ConstructorId,
        field: usize,
        value: TermId,
    ) -> TermId {
        let fields = self.field_sorts(sort, constructor).to_vec();
        let fill = |(at, sort)| if at == field { value } else { self.default_value(sort) };
        let args: Vec<TermId> = fields.into_iter().enumerate().map(fill).collect();
        self.construct(sort, constructor, &args)
    }

    /// A different value for each natural number `n` below the sort's cardinality. For a finite sort
    /// these are all its values. The value of a datatype that grows only by nesting has size `n`.
    pub fn nth_value(&mut self, sort: SortId, n: &Rational) -> TermId {
        match self.sort_kind(sort) {
            SortKind::Bool => TermId::from(!n.is_zero()),
            SortKind::Int | SortKind::Real => self.number(n.clone(), sort),
            SortKind::Theory(symbol) => self.owner(symbol).nth_value(self, sort, n),
            SortKind::Datatype(_) if self.cardinality(sort).is_finite() => {
                self.nth_of_finite(sort, n.clone())
            }
            SortKind::Datatype(_) => self.nth_of_infinite(sort, n),
            SortKind::Declared(_) | SortKind::Function | SortKind::Parameter(_) => {
                self.element(sort, n.clone())
            }
        }
    }

    /// Counts through the constructors, and through the fields of each as the digits of a numeral.
    fn nth_of_finite(&mut self, sort: SortId, mut n: Rational) -> TermId {
        for constructor in self.constructors_of(sort).to_vec() {
            if let Cardinality::Finite(count) = self.constructor_cardinality(sort, constructor)
                && n >= count
            {
                n -= count;
                continue;
            }
            let mut args = Vec::new();
            for field in self.field_sorts(sort, constructor).to_vec() {
                let (digit, rest) = match self.cardinality(field) {
                    Cardinality::Finite(base) => (n.rem_euclid(base), n.div_euclid(base)),
                    _ => (n, Rational::ZERO),
                };
                n = rest;
                args.push(self.nth_value(field, &digit));
            }
            return self.construct(sort, constructor, &args);
        }
        self.default_value(sort)
    }

    /// The constructors and fields that lead from an infinite datatype to the part that
    /// [`Terms::nth_value`] varies, and the sort of that part. If that sort is a datatype it is on the
    /// path already, and the path from there on is a cycle, taken `n` times around a simplest value.
    pub fn growth_path(&self, sort: SortId) -> (Vec<(SortId, ConstructorId, usize)>, SortId) {
        let mut path: Vec<(SortId, ConstructorId, usize)> = Vec::new();
        let mut at = sort;
        while let Some((constructor, field)) = self.layout(at).growth
            && path.iter().all(|step| step.0 != at)
        {
            path.push((at, constructor, field));
            at = self.field_sorts(at, constructor)[field];
        }
        (path, at)
    }

    fn nth_of_infinite(&mut self, sort: SortId, n: &Rational) -> TermId {
        let (path, end) = self.growth_path(sort);
        let wrap = |terms: &mut Self, steps: &[(SortId, ConstructorId, usize)], inner: TermId| {
            steps.iter().rev().fold(inner, |value, &(sort, constructor, field)| {
                terms.value_around(sort, constructor, field, value)
            })
        };
        let Some(entry) = path.iter().position(|step| step.0 == end) else {
            let inner = self.nth_value(end, n);
            return wrap(self, &path, inner);
        };
        let mut value = self.default_value(end);
        for _ in 0..n.to_u64().unwrap_or(u64::MAX) {
            if self.meter().spend(8 * (path.len() - entry) as u64).is_err() {
                break;
            }
            value = wrap(self, &path[entry..], value);
        }
        wrap(self, &path[..entry], value)
    }

    /// Whether [`Terms::rank`] undoes [`Terms::nth_value`] for this sort. If not, no value has a rank.
    pub fn is_ranked(&mut self, sort: SortId) -> bool {
        match self.sort_kind(sort) {
            SortKind::Theory(symbol) => {
                let first = self.nth_value(sort, &Rational::ZERO);
                self.owner(symbol).rank(self, first).is_some()
            }
            SortKind::Datatype(_) if self.cardinality(sort).is_finite() => {
                let fields: Vec<SortId> = self.layout(sort).fields.concat();
                *self.cardinality(sort) != Cardinality::Vast
                    && fields.into_iter().all(|field| self.is_ranked(field))
            }
            SortKind::Datatype(_) => {
                let (_, end) = self.growth_path(sort);
                self.is_datatype(end) || self.is_ranked(end)
            }
            _ => true,
        }
    }

    /// Whether the value with this rank is small enough to build. That of a datatype which grows only by
    /// nesting is as deep as its rank.
    pub fn is_buildable(&self, sort: SortId, rank: &Rational) -> bool {
        *rank <= MAX_NESTING.into()
            || !self.is_recursive_sort(sort)
            || !self.is_datatype(self.growth_path(sort).1)
    }

    /// The `n` from which [`Terms::nth_value`] may repeat itself or [`Terms::rank`] may fail, if there
    /// is one. A model must not use a rank from there on.
    pub fn rank_limit(&self, sort: SortId) -> Option<Rational> {
        let mut limit = self.cardinality(sort).lower_bound();
        if limit.is_none() {
            for part in self.sorts_within([sort]) {
                if let SortKind::Theory(symbol) = self.sort_kind(part) {
                    limit = limit.into_iter().chain(self.owner(symbol).rank_limit(symbol)).min();
                }
            }
        }
        limit
    }

    /// The `n` for which [`Terms::nth_value`] gives this value of a ranked sort. An integer is its own
    /// rank, even a negative one.
    pub fn rank(&mut self, value: TermId) -> Option<Rational> {
        match self.op(value) {
            Op::True | Op::False => Some(u32::from(value == TermId::TRUE).into()),
            Op::Element(_) => self.as_element(value).cloned(),
            Op::Number(_) => self.as_number(value).filter(|number| number.is_integer()).cloned(),
            Op::TheoryValue(symbol) => self.owner(symbol).rank(self, value),
            Op::Construct(constructor) if self.cardinality(self.sort(value)).is_finite() => {
                self.rank_in_finite(value, constructor)
            }
            _ => self.rank_in_infinite(value),
        }
    }

    fn rank_in_finite(&mut self, value: TermId, constructor: ConstructorId) -> Option<Rational> {
        let count = |cardinality: &Cardinality| {
            if let Cardinality::Finite(count) = cardinality { Some(count.clone()) } else { None }
        };
        let sort = self.sort(value);
        let mut rank = Rational::ZERO;
        for field in self.arg_list(value).into_iter().rev() {
            rank = rank * count(self.cardinality(self.sort(field)))? + self.rank(field)?;
        }
        let earlier = self.constructors_of(sort).iter().take_while(|&&other| other != constructor);
        earlier.into_iter().try_fold(rank, |rank, &other| {
            Some(rank + count(&self.constructor_cardinality(sort, other))?)
        })
    }

    fn rank_in_infinite(&mut self, value: TermId) -> Option<Rational> {
        let (path, end) = self.growth_path(self.sort(value));
        let unwrap = |terms: &mut Self, steps: &[(SortId, ConstructorId, usize)], outer: TermId| {
            steps.iter().try_fold(outer, |value, &(sort, constructor, field)| {
                let inner = *terms
                    .args(value)
                    .get(field)
                    .filter(|_| terms.op(value) == Op::Construct(constructor))?;
                (terms.value_around(sort, constructor, field, inner) == value).then_some(inner)
            })
        };
        let Some(entry) = path.iter().position(|step| step.0 == end) else {
            let inner = unwrap(self, &path, value)?;
            return self.rank(inner);
        };
        let (mut inner, simplest, mut laps) =
            (unwrap(self, &path[..entry], value)?, self.default_value(end), 0u64);
        while inner != simplest {
            inner = unwrap(self, &path[entry..], inner)?;
            laps += 1;
        }
        Some(laps.into())
    }
}
