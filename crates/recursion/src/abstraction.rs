//! Call abstraction: hides recursive functions from an inner solver, so that it unfolds nothing.
//!
//! Each function gets an uninterpreted twin. Whatever is unsatisfiable with the twins is so with the
//! functions, which are one of the things that the twins could mean.

use std::convert::Infallible;

use bough_term::{Bridge, Function, FunctionId, FunctionKind, Substitution, TermId, Terms};
use rustc_hash::FxHashMap;

/// The twins so far. It must not outlive the scope in which it was first used.
#[derive(Default)]
pub struct CallAbstraction {
    twins: FxHashMap<FunctionId, FunctionId>,
    hidden: Substitution,
    constants: Substitution,
}

impl CallAbstraction {
    /// The term with the twin in place of each recursive function.
    pub fn hide(&mut self, terms: &mut Terms, root: TermId) -> TermId {
        let Ok(hidden) =
            terms.rebuild(root, &mut self.hidden, Terms::has_call, |terms, part, args| {
                let Some(function) = terms.callee(part) else {
                    return Ok::<_, Infallible>(terms.with_args(part, args));
                };
                let twin = *self.twins.entry(function).or_insert_with(|| {
                    let Function { name, domain, range, .. } = terms.function(function).clone();
                    terms.declare_function(&name, &domain, range, FunctionKind::Internal)
                });
                Ok(terms.apply(twin, args))
            });
        hidden
    }

    /// The term with a constant in place of each outermost call, and of each outermost application of a
    /// bridge. This forgets more than [`Self::hide`]: equal arguments no longer give equal results.
    pub fn hide_with_arguments(&mut self, terms: &mut Terms, root: TermId) -> TermId {
        let mut outermost = Vec::new();
        terms.subterms(&[root], |part| {
            let is_applied = Bridge::of(terms, part).is_some() || terms.callee(part).is_some();
            if is_applied && !terms.has_variable(part) {
                outermost.push(part);
                return false;
            }
            terms.has_call(part) && !terms.op(part).is_binder()
        });
        for part in outermost {
            let sort = terms.sort(part);
            self.constants.entry(part).or_insert_with(|| terms.fresh_constant("image", sort));
        }
        terms.replace(root, self.constants.clone())
    }
}
