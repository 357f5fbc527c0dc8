//! Which side of a cut the symbols of a term belong to.
//!
//! The *inside* is what implies the interpolant, and the *outside* what contradicts it. A recursive
//! function means the same on both sides; [`Definitions`] says what follows for the symbols of its
//! definition.

use bough_term::{FunctionId, FunctionKind, Op, TermId, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::operators::is_supported;

/// The kinds of symbol in a term that are not shared.
pub(crate) type Colour = u8;
pub(crate) const SHARED: Colour = 0;
pub(crate) const INSIDE: Colour = 1;
pub(crate) const OUTSIDE: Colour = 2;
pub(crate) const MIXED: Colour = INSIDE | OUTSIDE;
/// A symbol that occurs on neither side, since the solver made it.
pub(crate) const FOREIGN: Colour = 4;

/// Whose the symbols in the definition of a recursive function are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Definitions {
    /// Definitions are background, so their symbols are shared.
    Shared,
    /// A side has the symbols of the definitions that it calls. A function is shared if all that it
    /// depends on is.
    OfTheCaller,
}

pub(crate) struct Sides {
    symbols: FxHashMap<FunctionId, Colour>,
    colours: FxHashMap<TermId, Colour>,
}

/// The function symbols and constants of some formulas.
pub(crate) fn symbols(terms: &Terms, formulas: &[TermId]) -> FxHashSet<FunctionId> {
    let applied =
        |term| if let Op::Apply(function) = terms.op(term) { Some(function) } else { None };
    terms.subterms(formulas, |_| true).into_iter().filter_map(applied).collect()
}

/// The symbols of a function's definition; none if it has no definition.
fn symbols_of_definition(terms: &Terms, function: FunctionId) -> FxHashSet<FunctionId> {
    symbols(terms, terms.definition(function).map(|definition| definition.body).as_slice())
}

/// These symbols, and all that their definitions lead to.
pub(crate) fn with_definitions(
    terms: &Terms,
    start: impl IntoIterator<Item = FunctionId>,
) -> FxHashSet<FunctionId> {
    let (mut pending, mut reached) = (Vec::from_iter(start), FxHashSet::default());
    while let Some(symbol) = pending.pop() {
        if reached.insert(symbol) && terms.definition(symbol).is_some() {
            pending.extend(symbols_of_definition(terms, symbol));
        }
    }
    reached
}

fn colour_by_side(
    inside: impl IntoIterator<Item = FunctionId>,
    outside: impl IntoIterator<Item = FunctionId>,
) -> FxHashMap<FunctionId, Colour> {
    let mut colours: FxHashMap<_, _> = inside.into_iter().map(|symbol| (symbol, INSIDE)).collect();
    for symbol in outside {
        *colours.entry(symbol).or_insert(OUTSIDE) &= OUTSIDE;
    }
    colours
}

impl Sides {
    pub(crate) fn new(
        terms: &Terms,
        inside: &[TermId],
        outside: &[TermId],
        definitions: Definitions,
    ) -> Self {
        Self::of_symbols(terms, symbols(terms, inside), symbols(terms, outside), definitions)
    }

    pub(crate) fn of_symbols(
        terms: &Terms,
        inside: impl IntoIterator<Item = FunctionId>,
        outside: impl IntoIterator<Item = FunctionId>,
        definitions: Definitions,
    ) -> Self {
        let mut colours = match definitions {
            Definitions::Shared => colour_by_side(inside, outside),
            Definitions::OfTheCaller => {
                colour_by_side(with_definitions(terms, inside), with_definitions(terms, outside))
            }
        };
        let mut called = terms.defined_functions().to_vec();
        called.retain(|function| colours.contains_key(function));
        if definitions == Definitions::OfTheCaller {
            let is_shared =
                |symbol| terms.definition(symbol).is_some() || colours[&symbol] == SHARED;
            called
                .retain(|&function| with_definitions(terms, [function]).into_iter().all(is_shared));
        }
        colours.extend(with_definitions(terms, called).into_iter().map(|symbol| (symbol, SHARED)));
        Self { symbols: colours, colours: FxHashMap::default() }
    }

    /// The colour of the term's head alone.
    pub(crate) fn of_head(&self, terms: &Terms, term: TermId) -> Colour {
        match terms.op(term) {
            Op::Apply(function) => self.symbols.get(&function).copied().unwrap_or(FOREIGN),
            Op::Element(_) => FOREIGN,
            Op::Theory(_) if !is_supported(terms, term) => FOREIGN,
            _ => SHARED,
        }
    }

    pub(crate) fn of(&mut self, terms: &Terms, term: TermId) -> Colour {
        if let Some(&colour) = self.colours.get(&term) {
            return colour;
        }
        for part in terms.subterms(&[term], |part| !self.colours.contains_key(&part)) {
            let of_args =
                terms.args(part).iter().fold(SHARED, |colour, arg| colour | self.colours[arg]);
            self.colours.insert(part, of_args | self.of_head(terms, part));
        }
        self.colours[&term]
    }

    pub(crate) fn is_shared(&mut self, terms: &Terms, term: TermId) -> bool {
        self.of(terms, term) == SHARED
    }

    /// Counts a constant that the solver made as shared.
    pub(crate) fn share(&mut self, terms: &Terms, application: TermId) {
        if let Op::Apply(function) = terms.op(application) {
            debug_assert_eq!(terms.function(function).kind, FunctionKind::Internal);
            self.symbols.insert(function, SHARED);
        }
    }
}
