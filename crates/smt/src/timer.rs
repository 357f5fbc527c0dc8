//! Cancels a meter at a deadline.
//!
//! One thread, started at the first deadline, serves them all. It cancels only while it holds the
//! lock on the deadline, so once a deadline is cleared it cannot strike a later check.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{io, thread};

use bough_term::Meter;

/// The handle on the thread.
#[derive(Default)]
pub struct Timer(Option<Arc<Shared>>);

/// A deadline, which lasts until this is dropped.
pub struct Deadline(Arc<Shared>, Meter);

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    deadline: Option<(Instant, Meter)>,
    /// When the thread will look again unasked. A later deadline need not wake it.
    next_look: Option<Instant>,
}

impl Timer {
    /// Cancels `meter` after `limit`.
    pub fn start(&mut self, meter: &Meter, limit: Duration) -> io::Result<Deadline> {
        let shared = match &self.0 {
            Some(shared) => Arc::clone(shared),
            None => {
                let shared = Arc::new(Shared::default());
                let watched = Arc::clone(&shared);
                thread::Builder::new().spawn(move || watched.watch())?;
                Arc::clone(self.0.insert(shared))
            }
        };
        if let Some(time) = Instant::now().checked_add(limit) {
            let mut state = shared.lock();
            state.deadline = Some((time, meter.clone()));
            if state.next_look.is_none_or(|look| time < look) {
                shared.changed.notify_one();
            }
        }
        Ok(Deadline(shared, meter.clone()))
    }
}

impl Drop for Deadline {
    fn drop(&mut self) {
        self.0.lock().deadline = None;
        self.1.resume();
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn watch(&self) {
        let mut state = self.lock();
        loop {
            let now = Instant::now();
            if let Some((_, meter)) = state.deadline.take_if(|(time, _)| *time <= now) {
                meter.cancel();
            }
            state.next_look = state.deadline.as_ref().map(|&(time, _)| time);
            state = match state.next_look {
                Some(time) => {
                    self.changed
                        .wait_timeout(state, time - now)
                        .unwrap_or_else(PoisonError::into_inner)
                        .0
                }
                None => self.changed.wait(state).unwrap_or_else(PoisonError::into_inner),
            };
        }
    }
}
