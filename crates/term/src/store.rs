//! The table of hash-consed terms.
//!
//! A term is created after its arguments, so its handle is greater than theirs, and cutting every
//! table back to a [`Mark`] frees exactly what was made since.

use std::hash::{BuildHasher, Hash, Hasher};

use bough_num::Rational;
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::binder::OpenBinder;
use crate::sort::Sorts;
use crate::{
    Constructor, Datatype, Function, FunctionId, FunctionKind, Meter, NumberId, Op, Signature,
    SortId,
};

/// A term. Equal handles mean equal terms.
///
/// With debug assertions it also holds the generation in which it was made. A `pop` starts a new one, so the
/// store can tell a handle that has outlived its scope from the term that has taken its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TermId(pub(crate) u32, Generation);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Generation(#[cfg(debug_assertions)] u32);

impl Generation {
    #[cfg(debug_assertions)]
    const FIRST: Self = Self(0);
    #[cfg(not(debug_assertions))]
    const FIRST: Self = Self();

    fn advance(&mut self) {
        #[cfg(debug_assertions)]
        {
            self.0 = self.0.saturating_add(1);
        }
    }
}

/// The generation is left out, so that tables are in the same order in every build.
impl Hash for TermId {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl TermId {
    /// The value `true`.
    pub const TRUE: Self = Self(0, Generation::FIRST);
    /// The value `false`.
    pub const FALSE: Self = Self(1, Generation::FIRST);

    /// The position in the store. Handles are dense, in order of creation.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// A bound for comparisons: the terms from this position on are not below it.
    pub(crate) fn at(index: usize) -> Self {
        let index = u32::try_from(index).expect("a table holds fewer than 2^32 entries");
        Self(index, Generation::FIRST)
    }
}

impl From<bool> for TermId {
    fn from(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }
}

const IS_VALUE: u8 = 1;
const HAS_VARIABLE: u8 = 2;
const HAS_CALL: u8 = 4;
const HAS_QUANTIFIER: u8 = 8;
const HAS_LAMBDA: u8 = 16;
const HAS_AUXILIARY: u8 = 32;

#[derive(Clone, Copy)]
struct Node {
    op: Op,
    sort: SortId,
    first_arg: u32,
    arity: u32,
    flags: u8,
    /// How often the term was made an argument; saturates.
    uses: u8,
    generation: Generation,
}

/// The sizes of the store's tables at some moment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    terms: usize,
    numbers: usize,
    variables: usize,
    functions: usize,
    definitions: usize,
    sorts: usize,
    declared_sorts: usize,
    datatypes: usize,
    constructors: usize,
}

impl Mark {
    /// The handle of the first term made after the mark.
    pub fn first_term(&self) -> TermId {
        TermId::at(self.terms)
    }

    /// The handle of the first sort made after the mark.
    pub fn first_sort(&self) -> SortId {
        SortId::at(self.sorts)
    }

    /// The handle of the first function declared after the mark.
    pub fn first_function(&self) -> FunctionId {
        FunctionId::at(self.functions)
    }
}

/// The store of all sorts, functions and terms.
#[derive(Clone)]
pub struct Terms {
    nodes: Vec<Node>,
    arguments: Vec<TermId>,
    /// Each term with part of its hash, so that neither growing nor a miss reads the nodes.
    table: HashTable<(u32, TermId)>,
    numbers: Vec<Rational>,
    number_ids: FxHashMap<Rational, NumberId>,
    pub(crate) variable_names: Vec<Box<str>>,
    /// In order of their handles.
    pub(crate) open_binders: Vec<OpenBinder>,
    pub(crate) functions: Vec<Function>,
    /// The functions that have a definition, in the order in which they got it.
    pub(crate) defined: Vec<FunctionId>,
    pub(crate) sorts: Sorts,
    pub(crate) declared_sorts: Vec<Box<str>>,
    pub(crate) datatypes: Vec<Datatype>,
    pub(crate) constructors: Vec<Constructor>,
    pub(crate) signatures: Vec<Option<&'static dyn Signature>>,
    generation: Generation,
    meter: Meter,
}

impl Default for Terms {
    fn default() -> Self {
        Self::new()
    }
}

impl Terms {
    /// A store that holds `true` and `false`.
    pub fn new() -> Self {
        Self::with_meter(Meter::default())
    }

    /// A store whose users poll `meter`.
    pub fn with_meter(meter: Meter) -> Self {
        let mut terms = Self {
            nodes: Vec::new(),
            arguments: Vec::new(),
            table: HashTable::new(),
            numbers: Vec::new(),
            number_ids: FxHashMap::default(),
            variable_names: Vec::new(),
            open_binders: Vec::new(),
            functions: Vec::new(),
            defined: Vec::new(),
            sorts: Sorts::default(),
            declared_sorts: Vec::new(),
            datatypes: Vec::new(),
            constructors: Vec::new(),
            signatures: vec![None, None],
            generation: Generation::FIRST,
            meter,
        };
        terms.add_basic_sorts();
        terms.mk(Op::True, SortId::BOOL, &[]);
        terms.mk(Op::False, SortId::BOOL, &[]);
        terms
    }

    /// The meter that all work on these terms is charged to.
    #[inline]
    pub fn meter(&self) -> &Meter {
        &self.meter
    }

    /// Charges later work to another meter.
    pub fn set_meter(&mut self, meter: Meter) {
        self.meter = meter;
    }

    /// The term with this head, result sort and arguments. Checks no sorts and simplifies nothing.
    pub fn mk(&mut self, op: Op, sort: SortId, args: &[TermId]) -> TermId {
        let hash = short_hash(op, sort, args);
        if let Some(found) = self.find_hashed(hash, op, sort, args) {
            return found;
        }
        let (mut inherited, mut all_values) = (0, IS_VALUE);
        for arg in args {
            let node = &mut self.nodes[arg.index()];
            debug_assert_eq!(node.generation, arg.1, "a handle has outlived its scope");
            node.uses = node.uses.saturating_add(1);
            inherited |= node.flags & !IS_VALUE;
            all_values &= node.flags;
        }
        let own = match op {
            Op::True | Op::False | Op::Number(_) | Op::Element(_) | Op::TheoryValue(_) => IS_VALUE,
            Op::Construct(_) => all_values,
            Op::Variable(_) => HAS_VARIABLE,
            Op::Forall(_) | Op::Exists(_) => HAS_QUANTIFIER,
            Op::Lambda => HAS_LAMBDA,
            Op::Apply(function) if self.function(function).kind == FunctionKind::Recursive => {
                HAS_CALL
            }
            Op::Theory(symbol) if symbol.theory == crate::TheoryId::BRIDGES => HAS_CALL,
            Op::Theory(symbol) if self.owner(symbol).is_auxiliary(symbol) => HAS_AUXILIARY,
            _ => 0,
        };
        let id = TermId(TermId::at(self.nodes.len()).0, self.generation);
        if let Some(bound) = op.bound_count(args.len())
            && !self.note_binder(id, bound, args)
        {
            inherited &= !HAS_VARIABLE;
        }
        let first_arg = TermId::at(self.arguments.len()).0;
        self.arguments.extend_from_slice(args);
        self.nodes.push(Node {
            op,
            sort,
            first_arg,
            arity: args.len() as u32,
            flags: inherited | own,
            uses: 0,
            generation: self.generation,
        });
        self.table.insert_unique(widen(hash), (hash, id), |entry| widen(entry.0));
        id
    }

    /// The term with this head, result sort and arguments, if it has been made.
    pub fn find(&self, op: Op, sort: SortId, args: &[TermId]) -> Option<TermId> {
        self.find_hashed(short_hash(op, sort, args), op, sort, args)
    }

    fn find_hashed(&self, hash: u32, op: Op, sort: SortId, args: &[TermId]) -> Option<TermId> {
        let same = |&(other, id): &(u32, TermId)| {
            other == hash && self.op(id) == op && self.sort(id) == sort && self.args(id) == args
        };
        self.table.find(widen(hash), same).map(|entry| entry.1)
    }

    /// The term whose handle has this [`TermId::index`], which fits the index of a theory's symbol.
    pub fn term_at(&self, index: usize) -> TermId {
        TermId(TermId::at(index).0, self.nodes[index].generation)
    }

    #[inline]
    fn node(&self, term: TermId) -> &Node {
        let node = &self.nodes[term.index()];
        debug_assert_eq!(node.generation, term.1, "a handle has outlived its scope");
        node
    }

    /// The head of a term.
    #[inline]
    pub fn op(&self, term: TermId) -> Op {
        self.node(term).op
    }

    /// The sort of a term.
    #[inline]
    pub fn sort(&self, term: TermId) -> SortId {
        self.node(term).sort
    }

    /// The arguments of a term.
    #[inline]
    pub fn args(&self, term: TermId) -> &[TermId] {
        args_of(self.node(term), &self.arguments)
    }

    /// One argument of a term.
    #[inline]
    pub fn arg(&self, term: TermId, position: usize) -> TermId {
        self.args(term)[position]
    }

    /// Whether the term is a value. Different values denote different things.
    #[inline]
    pub fn is_value(&self, term: TermId) -> bool {
        self.node(term).flags & IS_VALUE != 0
    }

    /// Whether a variable is free in the term. It errs towards yes where a binder has hundreds.
    #[inline]
    pub fn has_variable(&self, term: TermId) -> bool {
        self.node(term).flags & HAS_VARIABLE != 0
    }

    /// Whether a recursive function or a bridge is called in the term.
    #[inline]
    pub fn has_call(&self, term: TermId) -> bool {
        self.node(term).flags & HAS_CALL != 0
    }

    /// Whether a quantifier occurs in the term.
    #[inline]
    pub fn has_quantifier(&self, term: TermId) -> bool {
        self.node(term).flags & HAS_QUANTIFIER != 0
    }

    /// Whether a quantifier or a lambda occurs in the term.
    #[inline]
    pub fn has_binder(&self, term: TermId) -> bool {
        self.node(term).flags & (HAS_QUANTIFIER | HAS_LAMBDA) != 0
    }

    /// Whether an operator occurs in the term that [`Signature::is_auxiliary`] accepts.
    #[inline]
    pub fn has_auxiliary(&self, term: TermId) -> bool {
        self.node(term).flags & HAS_AUXILIARY != 0
    }

    /// Whether the term has been an argument more than once. A hint: flattening a term that is not
    /// shared copies nothing.
    #[inline]
    pub fn is_shared(&self, term: TermId) -> bool {
        self.node(term).uses > 1
    }

    /// The handle of a number, which fits the index of a theory's symbol.
    pub fn intern_number(&mut self, value: Rational) -> NumberId {
        *self.number_ids.entry(value).or_insert_with_key(|value| {
            // Long numbers are paid for by their size, so that a limit on ticks also bounds memory.
            let _ = self.meter.spend(crate::meter::ticks_to_store(value));
            self.numbers.push(value.clone());
            NumberId::at(self.numbers.len() - 1)
        })
    }

    /// The number whose handle has this [`NumberId::index`].
    #[inline]
    pub fn number_at(&self, index: usize) -> &Rational {
        &self.numbers[index]
    }

    /// The present size of every table.
    pub fn mark(&self) -> Mark {
        Mark {
            terms: self.nodes.len(),
            numbers: self.numbers.len(),
            variables: self.variable_names.len(),
            functions: self.functions.len(),
            definitions: self.defined.len(),
            sorts: self.sorts.len(),
            declared_sorts: self.declared_sorts.len(),
            datatypes: self.datatypes.len(),
            constructors: self.constructors.len(),
        }
    }

    /// Frees everything made since `mark`, and takes back the definitions given since. Whoever holds
    /// a later handle must drop it first.
    pub fn truncate(&mut self, mark: Mark) {
        self.generation.advance();
        while self.nodes.len() > mark.terms {
            let id = self.term_at(self.nodes.len() - 1);
            let node = self.nodes[id.index()];
            if let Ok(entry) = self
                .table
                .find_entry(widen(short_hash(node.op, node.sort, self.args(id))), |entry| {
                    entry.1 == id
                })
            {
                entry.remove();
            }
            for arg in self.arguments.drain(node.first_arg as usize..) {
                let uses = &mut self.nodes[arg.index()].uses;
                *uses -= u8::from(*uses != u8::MAX);
            }
            self.nodes.pop();
        }
        for number in self.numbers.drain(mark.numbers..) {
            self.number_ids.remove(&number);
        }
        for function in self.defined.drain(mark.definitions..) {
            self.functions[function.index()].definition = None;
        }
        let kept = self.open_binders.partition_point(|open| open.binder < mark.first_term());
        self.open_binders.truncate(kept);
        self.variable_names.truncate(mark.variables);
        self.functions.truncate(mark.functions);
        self.sorts.truncate(mark.sorts);
        self.declared_sorts.truncate(mark.declared_sorts);
        self.datatypes.truncate(mark.datatypes);
        self.constructors.truncate(mark.constructors);
    }
}

#[inline]
fn args_of<'a>(node: &Node, arguments: &'a [TermId]) -> &'a [TermId] {
    &arguments[node.first_arg as usize..][..node.arity as usize]
}

#[inline]
fn short_hash(op: Op, sort: SortId, args: &[TermId]) -> u32 {
    FxBuildHasher.hash_one((op, sort, args)) as u32
}

/// The table reads both ends of a hash.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
