//! Checks a plugin's declarations, and makes it one of the engine's theories.

use bough_combine::Plugin;
use rustc_hash::FxHashSet;

use super::Theory;
use super::adapter::Adapter;
use super::language::Language;
use crate::Error;
use crate::api::ill_formed;

/// The engine has a bit for each theory in one word, and a symbol's code is a byte whose last value is taken.
const MAX_THEORIES: usize = 31;
const MAX_SYMBOLS: usize = 255;

/// The plugin as the engine loads it, after the theories in `loaded`.
pub(crate) fn load<T: Theory>(loaded: &[Plugin]) -> Result<Plugin, Error> {
    let refuse = |cause: String| Err(ill_formed(format!("the plugin `{}` {cause}", T::NAME)));
    let signatures = || loaded.iter().filter_map(|plugin| plugin.signature);
    if signatures().any(|signature| signature.name() == T::NAME) {
        return refuse("has the name of a theory that is loaded".into());
    }
    if loaded.len() >= MAX_THEORIES || T::SORTS.len().max(T::OPERATORS.len()) > MAX_SYMBOLS {
        return refuse(format!(
            "is past the limit of {MAX_THEORIES} theories or {MAX_SYMBOLS} sorts or operators"
        ));
    }
    let signature: &dyn bough_term::Signature = Language::<T>::IT;
    let plugin = Plugin { signature: Some(signature), theory: |_| Box::<Adapter<T>>::default() };
    let core = "Bool Int Real true false not and or xor => = distinct ite is".split(' ');
    let mut taken: FxHashSet<&str> =
        signatures().flat_map(|other| other.symbols()).chain(core).collect();
    if let Some(name) = signature
        .symbols()
        .into_iter()
        .find(|name| !taken.insert(name) || name.contains(['|', '\\']))
    {
        return refuse(format!("cannot have the name `{name}`: it is taken, or is no symbol"));
    }
    if let Some(sort) = T::SORTS.iter().find(|sort| sort.size == Some(0)) {
        return refuse(format!("gives the sort {} no value", sort.name));
    }
    let is_known = |name: &str| {
        ["Bool", "Int", "Real"].contains(&name) || T::SORTS.iter().any(|sort| sort.name == name)
    };
    let mut used =
        T::OPERATORS.iter().flat_map(|operator| operator.domain.iter().chain([&operator.range]));
    used.find(|name| !is_known(name))
        .map_or(Ok(plugin), |name| refuse(format!("uses the unknown sort {name}")))
}
