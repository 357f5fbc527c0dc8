//! The theories that a solver has.

use std::fmt;

use bough_combine::Plugin;
use bough_driver::Setup;

use crate::{Error, plugin};

/// The theories of a solver or of a command line.
#[derive(Clone)]
pub struct Theories {
    pub(crate) setup: Setup,
}

impl Theories {
    /// Bough's own theories.
    pub fn new() -> Theories {
        Theories { setup: setup() }
    }

    /// These and a [plugin](crate::plugin). It is refused if one of its names is taken or unknown.
    pub fn with<T: plugin::Theory>(mut self) -> Result<Theories, Error> {
        self.setup.plugins.push(plugin::load::<T>(&self.setup.plugins)?);
        Ok(self)
    }
}

impl fmt::Debug for Theories {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list()
            .entries(self.setup.plugins.iter().filter_map(|plugin| Some(plugin.signature?.name())))
            .finish()
    }
}

impl Default for Theories {
    fn default() -> Theories {
        Theories::new()
    }
}

/// Bough's own theories and strategies.
pub fn setup() -> Setup {
    // A race comes first among the reviews, since it replaces an answer that was only cut short. The test of
    // the definitions comes last, since it must see every model.
    let strategies = vec![
        bough_definitions::strategy,
        bough_induction::counterexamples,
        bough_induction::induction,
        bough_finite_models::search,
        bough_portfolio::strategy,
        bough_finite_models::small_sorts,
        bough_consistency::strategy,
    ];
    Setup { plugins: plugins(), strategies }
}

/// Bough's own theories, in the order of their final checks.
///
/// Datatypes split first, since unfolding and instances depend on the constructors. Arithmetic follows the
/// theories that add terms to it, and precedes the containers, whose models read its values.
pub fn plugins() -> Vec<Plugin> {
    vec![
        bough_datatypes::plugin(),
        bough_recfun::plugin(),
        bough_bitvec::plugin(),
        bough_quant::plugin(),
        bough_arith::plugin(),
        bough_arrays::plugin(),
        bough_sublists::plugin(),
        bough_collections::plugin(),
        bough_sequences::plugin(),
        bough_bridges::plugin(),
    ]
}
