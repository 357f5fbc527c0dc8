//! Follows positions through the windows, breadth first from all starts at once, so that two of them
//! meet on a short path.

use std::collections::hash_map::Entry;

use bough_num::Rational;
use bough_term::Meter;
use rustc_hash::FxHashMap;

use crate::layout::{Hop, Layout};

/// A position of a vertex that one of the starts has reached.
pub(crate) struct Point {
    pub(crate) vertex: usize,
    pub(crate) position: Rational,
    pub(crate) start: usize,
    /// The point that it was reached from, and how.
    from: Option<(u32, Hop)>,
}

/// A start has come, from a point by a hop or else by being there, to a point that another has taken.
#[derive(Clone, Copy)]
pub(crate) struct Meeting {
    pub(crate) starts: [usize; 2],
    from: Option<(u32, Hop)>,
    taken: u32,
}

#[derive(Default)]
pub(crate) struct Propagation {
    pub(crate) points: Vec<Point>,
    places: FxHashMap<(usize, Rational), u32>,
    pub(crate) meetings: Vec<Meeting>,
    pub(crate) is_finished: bool,
}

impl Propagation {
    /// Propagates over at most `limit` points, and keeps the meetings between starts that `matters` accepts.
    pub(crate) fn new(
        meter: &Meter,
        layout: &Layout,
        starts: impl Iterator<Item = (usize, Rational)>,
        limit: usize,
        mut matters: impl FnMut([usize; 2]) -> bool,
    ) -> Self {
        let mut propagation = Self::default();
        for (start, (vertex, position)) in starts.enumerate() {
            propagation.arrive(Point { vertex, position, start, from: None }, &mut matters);
        }
        let mut done = 0;
        while let Some(Point { vertex, position, start, from }) = propagation.points.get(done) {
            let (passages, position, start) =
                (&layout.vertices[*vertex].passages, position.clone(), *start);
            let way_back = from.map(|from| from.1.reversed());
            if propagation.points.len() > limit
                || meter.spend(2 + passages.len() as u64 / 4).is_err()
            {
                return propagation;
            }
            for passage in passages {
                if Some(passage.hop) != way_back && passage.admits(&position) {
                    let (vertex, position) = (passage.target, &position + &passage.shift);
                    let from = Some((done as u32, passage.hop));
                    propagation.arrive(Point { vertex, position, start, from }, &mut matters);
                }
            }
            done += 1;
        }
        Self { is_finished: true, ..propagation }
    }

    fn arrive(&mut self, point: Point, matters: &mut impl FnMut([usize; 2]) -> bool) {
        match self.places.entry((point.vertex, point.position.clone())) {
            Entry::Vacant(place) => {
                place.insert(self.points.len() as u32);
                self.points.push(point);
            }
            Entry::Occupied(place) => {
                let starts = [point.start, self.points[*place.get() as usize].start];
                if matters(starts) {
                    self.meetings.push(Meeting { starts, from: point.from, taken: *place.get() });
                }
            }
        }
    }

    pub(crate) fn point_at(&self, vertex: usize, position: Rational) -> Option<usize> {
        self.places.get(&(vertex, position)).map(|&point| point as usize)
    }

    /// The steps that led to `from`, the last one first.
    fn steps_back(&self, from: Option<(u32, Hop)>) -> Vec<Hop> {
        std::iter::successors(from, |&(point, _)| self.points[point as usize].from)
            .map(|step| step.1)
            .collect()
    }

    /// The hops from a point's start to the point.
    pub(crate) fn hops_to(&self, point: usize) -> Vec<Hop> {
        self.steps_back(self.points[point].from).into_iter().rev().collect()
    }

    /// The hops from the first start of a meeting to the second.
    pub(crate) fn hops_between(&self, meeting: &Meeting) -> Vec<Hop> {
        let onward = self.steps_back(self.points[meeting.taken as usize].from);
        let onward = onward.into_iter().map(Hop::reversed);
        self.steps_back(meeting.from).into_iter().rev().chain(onward).collect()
    }
}
