//! Datatype declarations.
//!
//! A declaration is parametric; each sort that instantiates it has a layout of its own. A group is
//! declared in three steps, so that fields can mention any member: [`Terms::declare_datatype`] for
//! each member, [`Terms::add_constructor`] for each constructor, [`Terms::finish_datatypes`]. After
//! an error at any step, truncate the store to a mark taken before the first.

mod analyse;

pub(crate) use analyse::Layout;

use crate::{Cardinality, Op, SortId, SortKind, TermId, Terms, handle};

handle! {
    /// A datatype declaration.
    DatatypeId
}
handle! {
    /// A constructor of a declaration, shared by all its instances.
    ConstructorId
}

/// A datatype declaration.
#[derive(Clone, Debug)]
pub struct Datatype {
    /// The name, without bars.
    pub name: Box<str>,
    /// The number of sort parameters.
    pub arity: usize,
    /// The constructors, in order.
    pub constructors: Vec<ConstructorId>,
}

/// A constructor.
#[derive(Clone, Debug)]
pub struct Constructor {
    /// The name, without bars.
    pub name: Box<str>,
    /// The declaration that it belongs to.
    pub datatype: DatatypeId,
    /// Its position there.
    pub position: usize,
    /// The fields, in order.
    pub fields: Vec<Field>,
}

/// A field of a constructor.
#[derive(Clone, Debug)]
pub struct Field {
    /// The name of its selector.
    pub name: Box<str>,
    /// Its sort, which may mention the declaration's parameters.
    pub sort: SortId,
}

/// Why a group of datatypes is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DatatypeError {
    /// It has no finite value.
    NotWellFounded(DatatypeId),
    /// It recurses at a parameter that grows, so it has infinitely many instances.
    NotRegular(DatatypeId),
    /// It holds an array that is indexed by it, and so would have more values than itself.
    IndexesItself(DatatypeId),
    /// A constructor has more than 65,535 fields.
    TooManyFields(DatatypeId),
}

impl Terms {
    /// Starts a member of a group of datatypes.
    pub fn declare_datatype(&mut self, name: &str, arity: usize) -> DatatypeId {
        self.sorts.deferring = true;
        self.datatypes.push(Datatype { name: name.into(), arity, constructors: Vec::new() });
        DatatypeId::at(self.datatypes.len() - 1)
    }

    /// Adds a constructor to a member of the group that is being declared.
    pub fn add_constructor(
        &mut self,
        datatype: DatatypeId,
        name: &str,
        fields: Vec<Field>,
    ) -> ConstructorId {
        let id = ConstructorId::at(self.constructors.len());
        let siblings = &mut self.datatypes[datatype.index()].constructors;
        let position = siblings.len();
        self.constructors.push(Constructor { name: name.into(), datatype, position, fields });
        siblings.push(id);
        id
    }

    /// Checks the group and makes its sorts usable.
    pub fn finish_datatypes(&mut self, group: &[DatatypeId]) -> Result<(), DatatypeError> {
        group.iter().try_for_each(|&member| self.check_shape(member, group))?;
        // Every sort has a value, so any instance shows whether the declaration is well-founded.
        let sample = |&member: &DatatypeId| {
            let params = vec![SortId::BOOL; self.datatype(member).arity];
            self.mk_sort(SortKind::Datatype(member), &params)
        };
        let samples: Vec<SortId> = group.iter().map(sample).collect();
        self.analyse_new_sorts();
        for (&member, &sample) in group.iter().zip(&samples) {
            if self.layout(sample).base.is_none() {
                return Err(DatatypeError::NotWellFounded(member));
            }
        }
        match group.iter().zip(samples).find(|&(_, sample)| self.indexes_itself(sample)) {
            Some((&member, _)) => Err(DatatypeError::IndexesItself(member)),
            None => Ok(()),
        }
    }

    fn check_shape(&self, member: DatatypeId, group: &[DatatypeId]) -> Result<(), DatatypeError> {
        let mut stack = Vec::new();
        for &constructor in &self.datatype(member).constructors {
            let fields = &self.constructor(constructor).fields;
            if fields.len() > u16::MAX.into() {
                return Err(DatatypeError::TooManyFields(member));
            }
            stack.extend(fields.iter().map(|field| field.sort));
        }
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(sort) = stack.pop() {
            let grows = |&param: &SortId| {
                self.is_open_sort(param) && !matches!(self.sort_kind(param), SortKind::Parameter(_))
            };
            let recurses =
                matches!(self.sort_kind(sort), SortKind::Datatype(other) if group.contains(&other));
            if recurses && self.sort_params(sort).iter().any(grows) {
                return Err(DatatypeError::NotRegular(member));
            }
            stack.extend(self.sort_params(sort).iter().filter(|&&param| seen.insert(param)));
        }
        Ok(())
    }

    /// A datatype declaration.
    #[inline]
    pub fn datatype(&self, datatype: DatatypeId) -> &Datatype {
        &self.datatypes[datatype.index()]
    }

    /// A constructor's declaration.
    #[inline]
    pub fn constructor(&self, constructor: ConstructorId) -> &Constructor {
        &self.constructors[constructor.index()]
    }

    /// The constructors of a sort; none unless it is a datatype.
    pub fn constructors_of(&self, sort: SortId) -> &[ConstructorId] {
        match self.sort_kind(sort) {
            SortKind::Datatype(datatype) => &self.datatype(datatype).constructors,
            _ => &[],
        }
    }

    /// Whether the sort is a datatype.
    #[inline]
    pub fn is_datatype(&self, sort: SortId) -> bool {
        matches!(self.sort_kind(sort), SortKind::Datatype(_))
    }

    /// The sorts of a constructor's fields in the instance `sort`.
    pub fn field_sorts(&self, sort: SortId, constructor: ConstructorId) -> &[SortId] {
        &self.layout(sort).fields[self.constructor(constructor).position]
    }

    /// How many values of `sort` start with this constructor.
    pub fn constructor_cardinality(&self, sort: SortId, constructor: ConstructorId) -> Cardinality {
        let fields = self.field_sorts(sort, constructor).iter();
        fields.fold(Cardinality::of(1), |product, &field| product.times(self.cardinality(field)))
    }

    /// A constructor that gives a value of least height.
    pub fn base_constructor(&self, sort: SortId) -> ConstructorId {
        self.layout(sort).base.expect("a datatype in use is well-founded")
    }

    /// Whether values of the sort can be nested to any depth.
    pub fn is_recursive_sort(&self, sort: SortId) -> bool {
        self.layout(sort).reaches_cycle
    }

    /// A constructor applied to arguments, giving a value of `sort`.
    pub fn construct(
        &mut self,
        sort: SortId,
        constructor: ConstructorId,
        args: &[TermId],
    ) -> TermId {
        self.mk(Op::Construct(constructor), sort, args)
    }

    /// A selector applied to a term.
    pub fn select(&mut self, constructor: ConstructorId, field: usize, term: TermId) -> TermId {
        let sort = self.field_sorts(self.sort(term), constructor)[field];
        self.mk(Op::Select(constructor, field as u16), sort, &[term])
    }

    /// A tester applied to a term.
    pub fn test(&mut self, constructor: ConstructorId, term: TermId) -> TermId {
        self.mk(Op::Test(constructor), SortId::BOOL, &[term])
    }

    /// The constructor applied to its own selectors on `term`: what `term` is if it passes the test.
    pub fn expand(&mut self, constructor: ConstructorId, term: TermId) -> TermId {
        let arity = self.constructor(constructor).fields.len();
        let fields: Vec<TermId> =
            (0..arity).map(|field| self.select(constructor, field, term)).collect();
        self.construct(self.sort(term), constructor, &fields)
    }

    pub(crate) fn layout(&self, sort: SortId) -> &Layout {
        &self.sorts.data[sort.index()].layout
    }
}
