//! A safe route under edit. An edit stands only if it lowers the route's cost: its length, plus a
//! price for turning, plus a price for the area left unseen.

mod corners;
mod gaps;
mod lanes;
mod nudge;
mod prices;
mod target;

pub use prices::Prices;
pub use target::Finished;

use crate::geometry::{Point, corners_only, rough_angle_between, segments};
use crate::measure::Tally;
use crate::route::Track;
use crate::world::Site;

/// Identifies a corner for as long as it is on the route.
type Id = usize;
const FIRST: Id = 0;
/// On an open route this is only an end marker, and has no place.
const LAST: Id = 1;
const NONE: Id = usize::MAX;

/// An edit costs in proportion to the length it changes, so lanes of over this many sensor radii
/// change only near their ends.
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
pub struct Draft<'a> {
    site: &'a Site,
    tally: Tally,
    corners: Vec<Corner>,
    pub prices: Prices,
    /// Refuse edits that leave a removed corner unseen, so that no narrow dock is given up.
    pub keep_visits_seen: bool,
}

/// Replacements for the corners between two that stay, tried one at a time.
struct Edit<'d, 'a> {
    draft: &'d mut Draft<'a>,
    from: Id,
    to: Id,
    /// The present stretch, with both ends.
    present: Vec<Point>,

    best: Option<Vec<Point>>,
    best_cost: f64,
    trial: Vec<Point>,
}

impl<'a> Draft<'a> {
    /// `route` runs safely from the site's home to its finish, and `tally` has seen nothing.
    pub fn new(site: &'a Site, mut tally: Tally, route: &[Point], prices: Prices) -> Self {
        // The start is seen even by a route with no segments.
        site.margin_steps().for_each(|step| tally.add(&[step.from, step.to]));
        let last = route[route.len() - 1];
        let corners = vec![
            Corner { point: route[0], previous: NONE, next: LAST, step: 0.0 },
            Corner { point: last, previous: FIRST, next: NONE, step: 0.0 },
        ];
        let mut draft = Self { site, tally, corners, prices, keep_visits_seen: false };
        let inner_end = if site.finish.is_some() { route.len() - 1 } else { route.len() };
        draft.link(FIRST, LAST, &route[1..inner_end.max(1)]);
        draft.tally.add(&draft.stretch(FIRST, LAST));
        draft
    }

    pub fn points(&self) -> Vec<Point> {
        corners_only(&self.stretch(FIRST, LAST), self.site.slack * 1e-6)
    }

    /// The route, and the tally that counts it.
    pub fn into_parts(self) -> (Track, Tally) {
        (self.stretch(FIRST, LAST).into(), self.tally)
    }

    pub fn cost(&self) -> f64 {
        let route = self.stretch(FIRST, LAST);
        self.prices.travel(self.site, &route) + self.prices.unseen_area * self.tally.unseen_area()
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
        let old: Vec<_> = self.ids(from, to).skip(1).filter(|&id| id != to).collect();
        if old.len() == inner.len() {
            return old
                .into_iter()
                .zip(inner)
                .for_each(|(id, &point)| self.corners[id].point = point);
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
        let present = self.stretch(from, to);
        if segments(&present).any(|segment| segment.length() > LONGEST_EDITED * self.site.scale) {
            return false;
        }
        let present_worth = self.prices.unseen_area * self.tally.withdraw(&present);
        let least_saving = LEAST_SAVING * self.site.scale;
        let trial = present.clone();
        let mut edit = Edit { draft: self, from, to, present, best: None, best_cost: 0.0, trial };
        edit.best_cost = edit.travel_cost() - present_worth - least_saving;
        propose(&mut edit);

        let Edit { present, best, .. } = edit;
        let chosen = best.as_ref().unwrap_or(&present);
        self.tally.add(chosen);
        if let Some(best) = &best {
            self.link(from, to, &best[1..best.len() - usize::from(self.place(to).is_some())]);
        }
        best.is_some()
    }
}

impl Edit<'_, '_> {
    /// The length and turning of `trial`, with the turns onto and off it.
    fn travel_cost(&self) -> f64 {
        let (draft, trial) = (&*self.draft, &self.trial[..]);
        let [before, after] =
            [draft.previous(self.from), draft.next(self.to)].map(|id| draft.place(id));
        let mut heading = before.map_or(Point::zeros(), |before| trial[0] - before);
        let (mut length, mut angle) = (0.0, 0.0);
        for step in segments(trial) {
            length += draft.site.motion.water_distance(step);
            angle += rough_angle_between(heading, step.vector());
            heading = step.vector();
        }
        angle +=
            after.map_or(0.0, |after| rough_angle_between(heading, after - trial[trial.len() - 1]));
        length + draft.prices.radian * angle + draft.prices.corner * trial.len() as f64
    }

    /// Returns whether `inner` is the best so far.
    fn offer(&mut self, inner: &[Point]) -> bool {
        self.trial.clear();
        self.trial.push(self.present[0]);
        self.trial.extend(inner.iter().copied().chain(self.draft.place(self.to)));
        self.trial.dedup();
        if self.trial.len() == 1 && self.draft.place(self.to).is_some() {
            self.trial.push(self.present[0]);
        }
        let (travel, price) = (self.travel_cost(), self.draft.prices.unseen_area);
        let cost = travel - price * self.draft.tally.gain(&self.trial);
        let is_best = cost < self.best_cost
            && self.keeps_visits_seen()
            && segments(&self.trial).all(|step| self.draft.site.is_clear(step.from, step.to));
        if is_best {
            (self.best_cost, self.best) = (cost, Some(self.trial.clone()));
        }
        is_best
    }

    fn keeps_visits_seen(&self) -> bool {
        let Draft { site, tally, keep_visits_seen, .. } = &*self.draft;
        let near_trial = |point| site.footprint.sees(segments(&self.trial), point);
        !keep_visits_seen
            || self.present.iter().all(|&point| near_trial(point) || !tally.is_neglected(point))
    }
}
