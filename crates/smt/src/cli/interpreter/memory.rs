//! The memory limit while assertions are read.
//!
//! Those past the limit are dropped, and every check answers `unknown` until their scope is popped.

use bough_syntax::Scope;
use bough_term::Mark;

use super::Interpreter;
use crate::watchdog::resident_bytes;

/// The memory in use is read whenever the store has this many more terms than it ever had.
const TERMS_BETWEEN_READINGS: usize = 1 << 14;

impl Interpreter {
    /// Looks at an assertion that has been read since `scope` and `mark`, and not yet asserted.
    pub(super) fn limit_assertions(&mut self, scope: Scope, mark: Mark) {
        let (Some(limit), None) = (self.limits().bytes, self.problem.overflowing_depth) else {
            return self.free_dropped_assertion(scope, mark);
        };
        let problem = &mut self.problem;
        let count = problem.terms.mark().first_term().index();
        if count >= problem.terms_at_reading + TERMS_BETWEEN_READINGS {
            problem.terms_at_reading = count;
            if resident_bytes().is_some_and(|used| used > limit) {
                problem.overflow();
            }
        }
        self.free_dropped_assertion(scope, mark);
    }

    /// One that has given a name stays, since later commands may use that.
    fn free_dropped_assertion(&mut self, scope: Scope, mark: Mark) {
        if self.problem.overflowing_depth.is_some() && self.problem.checker.scope() == scope {
            self.problem.terms.truncate(mark);
        }
    }
}
