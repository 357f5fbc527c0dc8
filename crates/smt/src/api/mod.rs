//! The library's interface. It shows no type of the internal crates, so that those are free to change.

mod declarations;
mod error;
mod handles;
mod limits;
mod number;
mod proofs;
mod queries;
mod terms;
mod text;
mod values;

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};

use bough_session::Session;
use bough_syntax::Checker;
use bough_term::{TermId, Terms};

pub use self::declarations::Datatype;
pub use self::error::Error;
pub(crate) use self::error::ill_formed;
use self::handles::Generations;
pub use self::handles::{Sort, Term};
use self::limits::Limiter;
pub use self::limits::{Canceller, Reason};
pub use self::number::Number;
pub use self::proofs::Proof;
pub use self::queries::Answer;
pub use self::values::Value;
use crate::Theories;

/// Declarations, terms, assertions, and the queries about them.
///
/// A method that fails changes nothing that was declared or asserted.
pub struct Solver {
    id: u64,
    session: Session,
    limiter: Limiter,
    /// The answer for the present assertions, if there is one.
    last_answer: Option<Answer>,
    produces_proofs: bool,
    /// How many recursive functions are waiting for their bodies.
    open_definitions: usize,
    term_generations: Generations,
    sort_generations: Generations,
}

impl Solver {
    /// A solver with Bough's own theories and no declaration.
    pub fn new() -> Solver {
        Solver::with_theories(&Theories::new())
    }

    /// A solver with these theories, as for a [plugin](crate::plugin).
    pub fn with_theories(theories: &Theories) -> Solver {
        static CREATED: AtomicU64 = AtomicU64::new(0);
        let limiter = Limiter::default();
        let mut session = Session::new(&theories.setup, limiter.meter(), Checker::default());
        // Made now, its terms are older than those of any step that may have to be taken back.
        session.solver();
        Solver {
            id: CREATED.fetch_add(1, Ordering::Relaxed),
            session,
            limiter,
            last_answer: None,
            produces_proofs: false,
            open_definitions: 0,
            term_generations: Generations::default(),
            sort_generations: Generations::default(),
        }
    }

    /// Takes back the names and terms of work that fails.
    fn atomically<T>(
        &mut self,
        work: impl FnOnce(&mut Solver) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (scope, mark) = (self.session.checker.scope(), self.session.terms.mark());
        work(self).inspect_err(|_| {
            self.session.checker.truncate(scope);
            self.free_since(mark);
        })
    }

    /// Lends the store to the test kit.
    pub(crate) fn inspect<T>(
        &mut self,
        terms: &[Term],
        work: impl FnOnce(&mut Terms, &[TermId]) -> T,
    ) -> Result<T, Error> {
        let ids = self.own_terms(terms)?;
        Ok(work(&mut self.session.terms, &ids))
    }

    /// The engine must not meet a recursive function that has no body yet.
    fn outside_definitions(&self) -> Result<(), Error> {
        if self.open_definitions == 0 { Ok(()) } else { Err(Error::InDefinition) }
    }
}

impl Default for Solver {
    fn default() -> Solver {
        Solver::new()
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").finish_non_exhaustive()
    }
}
