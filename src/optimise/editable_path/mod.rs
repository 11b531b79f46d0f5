//! A safe route under edit. An edit stands only if it lowers the route's cost: its length, plus a
//! penalty for turning, plus a penalty for the area left unseen.

mod corners;
mod gaps;
mod lanes;
mod nudge;
mod specks;
mod target;

use super::Penalties;
use crate::geometry::{Point, corners_only, rough_angle_between, segments, steps};
use crate::measure::CoverageGrid;
use crate::route::Track;
use crate::world::Site;

/// Identifies a corner for as long as it is on the route.
type Id = usize;
const FIRST: Id = 0;
/// On an open route this is only an end marker, and has no place.
const LAST: Id = 1;
const NONE: Id = usize::MAX;

/// An edit costs in proportion to the length it changes, so none changes a lane of over this many
/// sensor radii.
const LONGEST_EDITED: f64 = 150.0;
/// In sensor radii. An edit that saves less is not made.
const LEAST_SAVING: f64 = 1e-3;

#[derive(Clone, Copy)]
struct Corner {
    point: Point,
    previous: Id,
    next: Id,
    /// How far to try moving it next, in sensor radii.
    step: f64,
}

#[derive(Clone)]
pub struct EditablePath<'a> {
    site: &'a Site,
    grid: CoverageGrid,
    corners: Vec<Corner>,
    pub penalties: Penalties,
    /// Refuse edits that leave a removed corner unseen, so that no narrow dock is given up.
    pub keep_visits_seen: bool,
    /// Lent to each edit, which would otherwise spend much of its time allocating.
    buffers: [Vec<Point>; 3],
}

/// Replacements for the corners between two that stay, tried one at a time.
struct Edit<'d, 'a> {
    path: &'d mut EditablePath<'a>,
    from: Id,
    to: Id,
    /// The present stretch, with both ends.
    present: Vec<Point>,

    /// Empty until a trial is cheaper.
    best: Vec<Point>,
    best_cost: f64,
    trial: Vec<Point>,
}

impl<'a> EditablePath<'a> {
    /// `route` runs safely from the site's home to its finish, and `grid` has seen nothing.
    pub fn new(
        site: &'a Site,
        mut grid: CoverageGrid,
        route: &[Point],
        penalties: Penalties,
    ) -> Self {
        // The start is seen even by a route with no segments.
        site.margin_steps().for_each(|step| grid.add(&[step.from, step.to]));
        let last = route[route.len() - 1];
        let corners = vec![
            Corner { point: route[0], previous: NONE, next: LAST, step: 0.0 },
            Corner { point: last, previous: FIRST, next: NONE, step: 0.0 },
        ];
        let mut path = Self {
            site,
            grid,
            corners,
            penalties,
            keep_visits_seen: false,
            buffers: Default::default(),
        };
        let inner_end = if site.finish.is_some() { route.len() - 1 } else { route.len() };
        path.link(FIRST, LAST, &route[1..inner_end.max(1)]);
        path.grid.add(&path.stretch(FIRST, LAST));
        path
    }

    pub fn points(&self) -> Vec<Point> {
        corners_only(&self.stretch(FIRST, LAST), self.site.slack * 1e-6)
    }

    /// The route, and the coverage grid that counts it.
    pub fn into_parts(self) -> (Track, CoverageGrid) {
        (self.stretch(FIRST, LAST).into(), self.grid)
    }

    pub fn unseen_area(&self) -> f64 {
        self.grid.unseen_area()
    }

    pub fn cost(&self) -> f64 {
        let route = self.stretch(FIRST, LAST);
        self.penalties.travel(self.site, &route)
            + self.penalties.unseen_area * self.grid.unseen_area()
    }

    fn next(&self, id: Id) -> Id {
        self.corners[id].next
    }

    fn previous(&self, id: Id) -> Id {
        self.corners[id].previous
    }

    /// `None` beyond the route's ends.
    fn place(&self, id: Id) -> Option<Point> {
        let is_marker = id == LAST && self.site.finish.is_none();
        self.corners.get(id).filter(|_| !is_marker).map(|corner| corner.point)
    }

    fn ids(&self, from: Id, to: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(Some(from), move |&id| (id != to).then(|| self.next(id)))
    }

    fn stretch(&self, from: Id, to: Id) -> Vec<Point> {
        self.ids(from, to).filter_map(|id| self.place(id)).collect()
    }

    /// Puts `inner` between two corners, in place of whatever was there.
    fn link(&mut self, from: Id, to: Id, inner: &[Point]) {
        if self.ids(from, to).count() == inner.len() + 2 {
            let mut id = from;
            for &point in inner {
                id = self.next(id);
                self.corners[id].point = point;
            }
            return;
        }
        let mut removed = self.next(from);
        while removed != to {
            removed = std::mem::replace(&mut self.corners[removed].next, NONE);
        }
        let mut previous = from;
        for &point in inner {
            let id = self.corners.len();
            self.corners.push(Corner { point, previous, next: to, step: nudge::FIRST_STEP });
            self.corners[previous].next = id;
            previous = id;
        }
        self.corners[previous].next = to;
        self.corners[to].previous = previous;
    }

    /// Lets `propose` offer replacements for the corners between `from` and `to`, and makes the best
    /// that is safe and cheaper.
    fn edit(&mut self, from: Id, to: Id, propose: impl FnOnce(&mut Edit)) -> bool {
        let [mut present, mut best, mut trial] = std::mem::take(&mut self.buffers);
        present.clear();
        present.extend(self.ids(from, to).filter_map(|id| self.place(id)));
        best.clear();
        let longest = (LONGEST_EDITED * self.site.scale).powi(2);
        if steps(&present).all(|step| step.vector().norm_squared() <= longest) {
            let present_worth = self.penalties.unseen_area * self.grid.withdraw(&present);
            let least_saving = LEAST_SAVING * self.site.scale;
            trial.clone_from(&present);
            let mut edit = Edit { path: self, from, to, present, best, best_cost: 0.0, trial };
            edit.best_cost = edit.travel_cost() - present_worth - least_saving;
            propose(&mut edit);
            Edit { present, best, trial, .. } = edit;
            self.grid.add(if best.is_empty() { &present } else { &best });
        }
        let is_made = !best.is_empty();
        if is_made {
            self.link(from, to, &best[1..best.len() - usize::from(self.place(to).is_some())]);
        }
        self.buffers = [present, best, trial];
        is_made
    }
}

impl Edit<'_, '_> {
    /// The length and turning of `trial`, with the turns onto and off it.
    fn travel_cost(&self) -> f64 {
        let (path, trial) = (&*self.path, &self.trial[..]);
        let [before, after] =
            [path.previous(self.from), path.next(self.to)].map(|id| path.place(id));
        let mut heading = before.map_or(Point::zeros(), |before| trial[0] - before);
        let mut cost = 0.0;
        for step in steps(trial) {
            cost += path.site.motion.water_distance(step);
            cost += path.penalties.turn(rough_angle_between(heading, step.vector()));
            heading = step.vector();
        }
        let onward = after.map_or(Point::zeros(), |after| after - trial[trial.len() - 1]);
        cost + path.penalties.turn(rough_angle_between(heading, onward))
    }

    /// Returns whether `inner` is the best so far.
    fn offer(&mut self, inner: &[Point]) -> bool {
        self.trial.clear();
        self.trial.push(self.present[0]);
        self.trial.extend(inner.iter().copied().chain(self.path.place(self.to)));
        self.trial.dedup();
        if self.trial.len() == 1 && self.path.place(self.to).is_some() {
            self.trial.push(self.present[0]);
        }
        let site = self.path.site;
        let cost =
            self.travel_cost() - self.path.penalties.unseen_area * self.path.grid.gain(&self.trial);
        let is_best = cost < self.best_cost
            && self.keeps_visits_seen()
            && segments(&self.trial).all(|step| site.is_clear(step.from, step.to));
        if is_best {
            self.best_cost = cost;
            self.best.clone_from(&self.trial);
        }
        is_best
    }

    fn keeps_visits_seen(&self) -> bool {
        let EditablePath { site, grid, keep_visits_seen, .. } = &*self.path;
        let near_trial = |point| site.sensor.sees(segments(&self.trial), point);
        !keep_visits_seen
            || self.present.iter().all(|&point| near_trial(point) || !grid.is_neglected(point))
    }
}
