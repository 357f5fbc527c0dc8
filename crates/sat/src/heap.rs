//! A binary max-heap of variables, ordered by activity.

use crate::Var;

const ABSENT: u32 = u32::MAX;

#[derive(Default)]
pub(crate) struct Heap {
    /// Each entry repeats its variable's activity, so that sifting reads one array.
    entries: Vec<(f64, Var)>,
    positions: Vec<u32>,
    activities: Vec<f64>,
}

impl Heap {
    pub(crate) fn add(&mut self, var: Var, activity: f64) {
        self.positions.push(ABSENT);
        self.activities.push(activity);
        self.insert(var);
    }

    #[inline]
    pub(crate) fn activity(&self, var: Var) -> f64 {
        self.activities[var.index()]
    }

    #[inline]
    pub(crate) fn insert(&mut self, var: Var) {
        if self.positions[var.index()] == ABSENT {
            let entry = (self.activity(var), var);
            self.entries.push(entry);
            self.sift_up(self.entries.len() - 1, entry);
        }
    }

    #[inline]
    pub(crate) fn raise(&mut self, var: Var, activity: f64) {
        self.activities[var.index()] = activity;
        let position = self.positions[var.index()];
        if position != ABSENT {
            self.sift_up(position as usize, (activity, var));
        }
    }

    pub(crate) fn scale(&mut self, factor: f64) {
        self.activities.iter_mut().for_each(|activity| *activity *= factor);
        self.entries.iter_mut().for_each(|entry| entry.0 *= factor);
    }

    #[inline]
    pub(crate) fn top(&self) -> Option<Var> {
        self.entries.first().map(|entry| entry.1)
    }

    #[inline]
    pub(crate) fn remove(&mut self, var: Var) {
        let position = std::mem::replace(&mut self.positions[var.index()], ABSENT);
        if position != ABSENT
            && let Some(last) = self.entries.pop()
            && last.1 != var
        {
            let hole = self.sift_down(position as usize, last.0);
            self.sift_up(hole, last);
        }
    }

    pub(crate) fn truncate(&mut self, var_count: usize) {
        (var_count..self.positions.len()).for_each(|index| self.remove(Var::from_index(index)));
        self.positions.truncate(var_count);
        self.activities.truncate(var_count);
    }

    pub(crate) fn contains(&self, var: Var) -> bool {
        self.positions[var.index()] != ABSENT
    }

    pub(crate) fn check_invariants(&self, var_count: usize) {
        assert_eq!(self.positions.len(), var_count, "the heap has a place for each variable");
        let present = self.positions.iter().filter(|&&position| position != ABSENT).count();
        assert_eq!(present, self.entries.len(), "the heap has an entry for each position");
        for (at, &(activity, var)) in self.entries.iter().enumerate() {
            assert_eq!(self.positions[var.index()] as usize, at, "a variable knows its position");
            assert_eq!(activity, self.activity(var), "an entry repeats its variable's activity");
            assert!(activity <= self.entries[at.saturating_sub(1) / 2].0, "the heap is in order");
        }
    }

    #[inline]
    fn place(&mut self, position: usize, entry: (f64, Var)) {
        self.entries[position] = entry;
        self.positions[entry.1.index()] = position as u32;
    }

    #[inline]
    fn sift_up(&mut self, mut hole: usize, entry: (f64, Var)) {
        while hole > 0 && self.entries[(hole - 1) / 2].0 < entry.0 {
            self.place(hole, self.entries[(hole - 1) / 2]);
            hole = (hole - 1) / 2;
        }
        self.place(hole, entry);
    }

    /// Moves a hole down to where an entry with this activity may go.
    #[inline]
    fn sift_down(&mut self, mut hole: usize, activity: f64) -> usize {
        while let Some(&left) = self.entries.get(2 * hole + 1) {
            let right_wins = self.entries.get(2 * hole + 2).is_some_and(|right| right.0 > left.0);
            let child = 2 * hole + 1 + usize::from(right_wins);
            if self.entries[child].0 <= activity {
                break;
            }
            self.place(hole, self.entries[child]);
            hole = child;
        }
        hole
    }
}
