//! Accepts a `define-bridge` only if its laws are proved.

use bough_combine::{Settings, Solver};
use bough_term::{Bridge, Mark};

use super::{Failure, Session};

impl Session {
    /// If the bridge is refused, the terms go back to `mark`.
    pub(super) fn accept_bridge(&mut self, bridge: Bridge, mark: Mark) -> Result<(), Failure> {
        let verdict = self.limited(|problem| {
            // The laws must hold whatever is asserted, so they get a solver of their own.
            let (terms, settings) = (&mut problem.terms, Settings::default().for_side_question());
            let defined = terms.mark();
            let mut solver = Solver::new(terms, &problem.theories.setup.plugins, &settings);
            let verdict = bough_bridges::check_laws(terms, &mut solver, bridge);
            terms.truncate(if verdict.is_ok() { defined } else { mark });
            verdict
        });
        verdict?.map_err(Failure::Cause)
    }
}
