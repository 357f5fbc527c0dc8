//! Everything that `reset` discards: the session, and what the command keeps beside it.

use std::ops::{Deref, DerefMut};

use bough_driver::Setup;
use bough_session::{Label, Session};
use bough_syntax::{Checker, Written};
use bough_term::{Meter, TermId};

use super::Failure;
use crate::cli::dialect::Dialect;
use crate::cli::options::{Key, Options};
use crate::watchdog::Cause;

pub(super) struct Problem {
    pub session: Session,
    pub dialect: Dialect,
    /// The limit that ended the latest check, if one did.
    pub cancelled_by: Option<Cause>,
    /// Each assumption of the latest check, and how it was written.
    pub assumptions: Vec<(TermId, String)>,
    pub interpolation: bough_interpolate::Counters,
    /// The depth of the stack at which the memory limit began to drop assertions.
    pub overflowing_depth: Option<u64>,
    /// The number of terms when the memory in use was last read.
    pub terms_at_reading: usize,
}

impl Deref for Problem {
    type Target = Session;

    fn deref(&self) -> &Session {
        &self.session
    }
}

impl DerefMut for Problem {
    fn deref_mut(&mut self) -> &mut Session {
        &mut self.session
    }
}

impl Problem {
    pub fn new(setup: &Setup, meter: Meter, dialect: Dialect, options: &Options) -> Problem {
        let checker = if dialect == Dialect::Z3 {
            Checker::with_sets_as_arrays()
        } else {
            Checker::default()
        };
        let mut problem = Problem {
            session: Session::new(setup, meter, checker),
            dialect,
            cancelled_by: None,
            assumptions: Vec::new(),
            interpolation: Default::default(),
            overflowing_depth: None,
            terms_at_reading: 0,
        };
        problem.follow(options);
        problem
    }

    /// Passes the options on to the session.
    pub fn follow(&mut self, options: &Options) {
        self.configure(options.solver_settings());
        self.keeps_declarations = options.is_on(Key::GlobalDeclarations);
    }

    /// Has assertions dropped until the innermost scope is popped.
    pub fn overflow(&mut self) {
        (self.overflowing_depth, self.last_answer) = (Some(self.depth()), None);
    }

    pub fn assert(&mut self, formula: Written<'_>, name: Option<&str>, options: &Options) {
        let label = Label {
            name: name.map(Box::from),
            is_tracked: name.is_some() && options.is_on(Key::ProduceUnsatCores),
            text: options.is_on(Key::ProduceAssertions).then(|| formula.expr.to_string().into()),
        };
        self.session.assert(formula.term, label);
    }

    pub fn pop(&mut self, levels: u64) -> Result<(), Failure> {
        if !self.session.pop(levels) {
            return Err(
                format!("cannot pop {levels}: the stack is only {} deep", self.depth()).into()
            );
        }
        self.overflowing_depth.take_if(|&mut depth| self.session.depth() < depth);
        Ok(())
    }

    pub fn reset_assertions(&mut self) {
        self.session.reset_assertions();
        self.overflowing_depth = None;
    }
}
