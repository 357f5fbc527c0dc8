//! Containers that follow `push` and `pop` by themselves.
//!
//! `pop` frees the terms, literals and nodes of a scope, and their handles are then used again. State that
//! kept one would name another term without any sign of it. So such state lives in these containers, and a
//! struct declares with [`scoped!`](crate::scoped) what becomes of each of its fields.

use std::hash::Hash;
use std::ops::{Deref, DerefMut};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

/// State that goes back to what it was when a scope closes.
pub trait Scoped {
    /// A scope opens.
    fn push_scope(&mut self);

    /// The innermost scope closes.
    fn pop_scope(&mut self);
}

/// Implements [`Scoped`] for a struct. Every field must be listed, so a new one cannot be forgotten.
///
/// A field that `follows` is itself [`Scoped`]. One that `resets` gets its default at each `pop`, as a
/// cache should. One that `keeps` holds no handle, or is written anew before it is next read.
///
/// ```
/// # use bough_theory::{ScopedVec, scoped};
/// #[derive(Default)]
/// struct Example {
///     atoms: ScopedVec<u32>,
///     cache: Vec<u32>,
///     conflicts: u64,
/// }
///
/// scoped!(Example { follows: atoms; resets: cache; keeps: conflicts });
/// ```
#[macro_export]
macro_rules! scoped {
    ($name:ident {
        $(follows: $($follows:ident),+ $(;)?)?
        $(resets: $($resets:ident),+ $(;)?)?
        $(keeps: $($keeps:ident),+ $(;)?)?
    }) => {
        impl $crate::Scoped for $name {
            fn push_scope(&mut self) {
                $($($crate::Scoped::push_scope(&mut self.$follows);)+)?
            }

            fn pop_scope(&mut self) {
                let Self { $($($follows,)+)? $($($resets,)+)? $($($keeps: _,)+)? } = self;
                $($($crate::Scoped::pop_scope($follows);)+)?
                $($(*$resets = Default::default();)+)?
            }
        }
    };
}

/// Declares a container that only grows within a scope, and can be read as the `$inner` that it wraps.
macro_rules! growing_container {
    ($(#[$doc:meta])* $name:ident<$($parameter:ident),+>($inner:ty)) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub struct $name<$($parameter),+> {
            items: $inner,
            /// The length at which each open scope began.
            lengths: Vec<usize>,
        }

        impl<$($parameter),+> Default for $name<$($parameter),+> {
            fn default() -> Self {
                Self { items: Default::default(), lengths: Vec::new() }
            }
        }

        impl<$($parameter),+> Deref for $name<$($parameter),+> {
            type Target = $inner;

            #[inline]
            fn deref(&self) -> &$inner {
                &self.items
            }
        }

        impl<$($parameter),+> Scoped for $name<$($parameter),+> {
            fn push_scope(&mut self) {
                self.lengths.push(self.items.len());
            }

            fn pop_scope(&mut self) {
                if let Some(length) = self.lengths.pop() {
                    self.items.truncate(length);
                }
            }
        }
    };
}

growing_container! {
    /// A list that loses what a scope has added.
    ScopedVec<T>(Vec<T>)
}
growing_container! {
    /// A set in order of insertion, which loses what a scope has added.
    ScopedSet<T>(IndexSet<T, FxBuildHasher>)
}
growing_container! {
    /// A map in order of insertion, which loses the keys that a scope has added. A key keeps its first value.
    ScopedMap<K, V>(IndexMap<K, V, FxBuildHasher>)
}

impl<T> ScopedVec<T> {
    /// Appends an item.
    #[inline]
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }
}

impl<T> Extend<T> for ScopedVec<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        self.items.extend(items);
    }
}

impl<'a, T> IntoIterator for &'a ScopedVec<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.items.iter()
    }
}

impl<T: Hash + Eq> ScopedSet<T> {
    /// Adds an item, and says whether it is new.
    #[inline]
    pub fn insert(&mut self, item: T) -> bool {
        self.items.insert(item)
    }
}

impl<K: Hash + Eq, V> ScopedMap<K, V> {
    /// The value of a key, which `make` gives if the key is new.
    #[inline]
    pub fn get_or_insert_with(&mut self, key: K, make: impl FnOnce() -> V) -> &V {
        self.items.entry(key).or_insert_with(make)
    }
}

/// A value that is copied at each `push` and put back at the `pop`. It suits what is small.
#[derive(Clone, Debug, Default)]
pub struct ScopedCell<T> {
    value: T,
    saved: Vec<T>,
}

impl<T> Deref for ScopedCell<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for ScopedCell<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

impl<T: Clone> Scoped for ScopedCell<T> {
    fn push_scope(&mut self) {
        self.saved.push(self.value.clone());
    }

    fn pop_scope(&mut self) {
        if let Some(saved) = self.saved.pop() {
            self.value = saved;
        }
    }
}

#[test]
fn a_pop_takes_back_what_its_scope_added_and_nothing_else() {
    #[derive(Default)]
    struct State {
        list: ScopedVec<u8>,
        set: ScopedSet<u8>,
        map: ScopedMap<u8, u8>,
        cell: ScopedCell<u8>,
        cache: u8,
        count: u8,
    }
    scoped!(State { follows: list, set, map, cell; resets: cache; keeps: count });

    let mut state = State::default();
    for round in 1..=3 {
        state.list.push(round);
        assert_eq!((state.set.insert(round), state.set.insert(1)), (true, false));
        assert_eq!(*state.map.get_or_insert_with(round / 2, || round), round.min(2));
        (*state.cell, state.cache, state.count) = (round, round, round);
        state.push_scope();
    }
    (0..3).for_each(|_| state.pop_scope());
    assert_eq!((&state.list[..], state.set.len(), state.map.len()), (&[1][..], 1, 1));
    assert_eq!((*state.cell, state.cache, state.count), (1, 0, 3));
}
