//! Works out the fields, cardinality and simplest constructor of new sorts.
//!
//! Sorts are the nodes of a graph, with an edge from a datatype to its fields and from a theory's
//! sort to its parameters. Old sorts never point to new ones, so only the new ones need a fixpoint.

use crate::{Cardinality, ConstructorId, SortId, SortKind, Terms};

#[derive(Clone, Default)]
pub(crate) struct Layout {
    /// The field sorts of each constructor.
    pub(crate) fields: Vec<Box<[SortId]>>,
    /// A constructor whose fields got their own simplest values first.
    pub(crate) base: Option<ConstructorId>,
    /// The constructor and field to vary for infinitely many values. Following these leads to an
    /// infinite sort that is no datatype if there is a way to one, and otherwise into a cycle.
    pub(crate) growth: Option<(ConstructorId, usize)>,
    pub(crate) reaches_cycle: bool,
    inhabited: bool,
}

impl Terms {
    pub(crate) fn analyse_new_sorts(&mut self) {
        self.sorts.deferring = true;
        let mut fresh = Vec::new();
        while self.sorts.analysed < self.sorts.len() {
            let sort = SortId::at(self.sorts.analysed);
            self.sorts.analysed += 1;
            if !self.is_open_sort(sort) {
                self.lay_out(sort);
                fresh.push(sort);
            }
        }
        self.sorts.deferring = false;
        self.settle(&fresh, Self::find_base, |terms, sort, base| {
            let layout = terms.layout_mut(sort);
            (layout.base, layout.inhabited) = (base, true);
        });
        let cyclic = self.settle(&fresh, Self::count, |terms, sort, count| {
            let reaches_cycle = !count.is_finite()
                && terms.parts(sort).any(|part| terms.layout(part).reaches_cycle);
            terms.layout_mut(sort).reaches_cycle = reaches_cycle;
            terms.sorts.data[sort.index()].cardinality = Some(count);
        });
        // What is left reaches a cycle, by steps that each keep different values apart.
        for sort in cyclic {
            self.layout_mut(sort).reaches_cycle = true;
            self.sorts.data[sort.index()].cardinality = Some(Cardinality::Infinite);
        }
        fresh.retain(|&sort| self.is_datatype(sort) && !self.cardinality(sort).is_finite());
        let flat = |terms: &Self, sort| {
            terms.find_growth(sort, |field| {
                !terms.is_datatype(field) || terms.layout(field).growth.is_some()
            })
        };
        for sort in self.settle(&fresh, flat, |terms, sort, growth| {
            terms.layout_mut(sort).growth = Some(growth)
        }) {
            self.layout_mut(sort).growth = self.find_growth(sort, |_| true);
        }
    }

    /// Applies `find` to all waiting sorts in rounds, so that shallow answers come first. Returns
    /// the sorts that never got an answer.
    fn settle<T>(
        &mut self,
        sorts: &[SortId],
        find: impl Fn(&Self, SortId) -> Option<T>,
        record: impl Fn(&mut Self, SortId, T),
    ) -> Vec<SortId> {
        let mut waiting = sorts.to_vec();
        loop {
            let mut found = Vec::new();
            waiting.retain(|&sort| {
                find(self, sort).map(|answer| found.push((sort, answer))).is_none()
            });
            if found.is_empty() {
                return waiting;
            }
            found.into_iter().for_each(|(sort, answer)| record(self, sort, answer));
        }
    }

    fn lay_out(&mut self, sort: SortId) {
        let params = self.sort_params(sort).to_vec();
        for constructor in self.constructors_of(sort).to_vec() {
            let declared: Vec<SortId> =
                self.constructor(constructor).fields.iter().map(|field| field.sort).collect();
            let fields =
                declared.into_iter().map(|field| self.instantiate_sort(field, &params)).collect();
            self.layout_mut(sort).fields.push(fields);
        }
    }

    pub(crate) fn parts(&self, sort: SortId) -> impl Iterator<Item = SortId> + '_ {
        let params = if matches!(self.sort_kind(sort), SortKind::Theory(_)) {
            self.sort_params(sort)
        } else {
            &[]
        };
        self.layout(sort).fields.iter().flat_map(|fields| fields.iter()).chain(params).copied()
    }

    /// `Some` if the sort is known to have a value; for a datatype it holds the constructor.
    fn find_base(&self, sort: SortId) -> Option<Option<ConstructorId>> {
        let inhabited = |&part: &SortId| self.layout(part).inhabited;
        match self.sort_kind(sort) {
            SortKind::Datatype(_) => {
                let constructors = self.constructors_of(sort).iter();
                let usable =
                    constructors.filter(|&&c| self.field_sorts(sort, c).iter().all(inhabited));
                usable.min_by_key(|&&c| self.field_sorts(sort, c).len()).map(|&c| Some(c))
            }
            SortKind::Theory(symbol) => {
                let mut params = self.sort_params(sort).iter().enumerate();
                params
                    .all(|(at, param)| {
                        !self.owner(symbol).default_needs(symbol, at) || inhabited(param)
                    })
                    .then_some(None)
            }
            _ => Some(None),
        }
    }

    /// The size of a sort, once that of its parts is known.
    fn count(&self, sort: SortId) -> Option<Cardinality> {
        if self.parts(sort).any(|part| self.sorts.data[part.index()].cardinality.is_none()) {
            return self.count_singleton(sort);
        }
        Some(match self.sort_kind(sort) {
            SortKind::Bool => Cardinality::of(2),
            SortKind::Datatype(_) => {
                let constructors = self.constructors_of(sort).iter();
                constructors.fold(Cardinality::of(0), |sum, &c| {
                    sum.plus(&self.constructor_cardinality(sort, c))
                })
            }
            SortKind::Theory(symbol) => {
                let params: Vec<Cardinality> =
                    self.parts(sort).map(|param| self.cardinality(param).clone()).collect();
                self.owner(symbol).cardinality(symbol, &params)
            }
            _ => {
                let universe = self.sorts.universes.iter().find(|universe| universe.0 == sort);
                universe.map_or(Cardinality::Infinite, |universe| Cardinality::of(universe.1))
            }
        })
    }

    /// One, if a theory's sort has one value even with its uncounted parameters taken to be infinite. An
    /// array into a sort of one value is such a sort, and must not wait for its indices.
    fn count_singleton(&self, sort: SortId) -> Option<Cardinality> {
        let SortKind::Theory(symbol) = self.sort_kind(sort) else { return None };
        let params: Vec<Cardinality> =
            self.parts(sort).map(|param| self.cardinality(param).clone()).collect();
        Some(self.owner(symbol).cardinality(symbol, &params)).filter(|size| size.small() == Some(1))
    }

    /// Whether a sort, or one that its values are made of, holds the functions out of itself.
    pub(super) fn indexes_itself(&self, sort: SortId) -> bool {
        self.sorts_within([sort]).into_iter().any(|part| {
            let SortKind::Theory(symbol) = self.sort_kind(part) else { return false };
            let Some(domain) = self.owner(symbol).domain_parameter(symbol) else { return false };
            self.is_recursive_sort(part)
                && self.sorts_within([self.sort_params(part)[domain]]).contains(&part)
        })
    }

    fn find_growth(
        &self,
        sort: SortId,
        accept: impl Fn(SortId) -> bool,
    ) -> Option<(ConstructorId, usize)> {
        self.constructors_of(sort).iter().find_map(|&constructor| {
            let mut fields = self.field_sorts(sort, constructor).iter();
            let is_wanted = |&field: &SortId| !self.cardinality(field).is_finite() && accept(field);
            Some((constructor, fields.position(is_wanted)?))
        })
    }

    fn layout_mut(&mut self, sort: SortId) -> &mut Layout {
        &mut self.sorts.data[sort.index()].layout
    }
}
