//! What each theory adds to a script. A new theory is one module and one entry in [`THEORIES`].

mod arithmetic;
mod arrays;
mod bitvectors;
mod bridges;
mod collections;
mod containers;
mod core;
pub mod datatypes;
pub mod nonlinear;
pub mod quantifiers;
mod recursion;
mod sequences;
mod sublists;
pub mod uninterpreted;
pub mod vocabulary;

pub use self::containers::add_containers;
pub use self::core::CORE;
use crate::generator::{Generator, Sort};

/// The theories that can be chosen. Each may build on the sorts of those before it.
pub static THEORIES: [Theory; 16] = [
    uninterpreted::THEORY,
    arithmetic::INTEGERS,
    arithmetic::REALS,
    nonlinear::THEORY,
    bitvectors::THEORY,
    arrays::ARRAYS,
    arrays::MAPS,
    collections::SETS,
    collections::BAGS,
    sequences::SEQUENCES,
    sequences::STRINGS,
    datatypes::THEORY,
    sublists::THEORY,
    bridges::THEORY,
    recursion::THEORY,
    quantifiers::THEORY,
];

/// The hooks of one theory. An operator that takes any arguments of fixed sorts needs only
/// [`Generator::offer`]; `compound` is for the others.
pub struct Theory {
    /// Its name on the command line.
    pub name: &'static str,
    /// How many scripts in a hundred use it.
    pub percent: u32,
    /// Declares sorts and adds them to the generator's.
    pub declare_sorts: fn(&mut Generator),
    /// A sort of containers of the given sort, if this theory has such sorts.
    pub container: Option<fn(&mut Generator, &str) -> Sort>,
    /// Declares or offers functions. By now every sort has a constant.
    pub declare_functions: fn(&mut Generator),
    /// A literal of the sort, if the sort is this theory's.
    pub literal: fn(&mut Generator, &str) -> Option<String>,
    /// A term of the sort whose arguments have the given depth, if this theory has one.
    pub compound: fn(&mut Generator, &str, u32) -> Option<String>,
}

impl Theory {
    /// Hooks that do nothing.
    const EMPTY: Theory = Theory {
        name: "",
        percent: 50,
        declare_sorts: |_| {},
        container: None,
        declare_functions: |_| {},
        literal: |_, _| None,
        compound: |_, _, _| None,
    };
}
