//! Decides what to do when a vehicle gets nowhere, and when its route has ended.

use super::follower::Follower;
use super::leftover::{Leftover, Reason};
use crate::geometry::{Point, direction};
use crate::{Polygon, Settings};
use std::collections::BTreeMap;
use std::f64::consts::TAU;

/// After this many setbacks with no headway between them, the vehicle is stuck.
const MOST_IN_A_ROW: u16 = 5;
/// In sensor radii: the way that counts as headway, and the radius of a spot after one setback
/// there and after more.
const HEADWAY: f64 = 4.0;
const FIRST_SPOT: f64 = 0.25;
const LATER_SPOT: f64 = 0.5;
const SPOT_CORNERS: u8 = 12;
/// A round leaves this share of the gaps that the target allows, since it too will stray.
const AIM: f64 = 0.5;
/// Percent. A round planned for more would chase rounding errors.
const HIGHEST_AIM: f64 = 99.99;

/// A place where the vehicle could not get on.
struct Spot {
    centre: Point,
    radius: f64,
    state: SpotState,
}

#[derive(Clone, Copy, PartialEq)]
enum SpotState {
    /// Kept away from until the route ends. Whatever was in the way may have gone by then.
    Avoided,
    Retried,
    GivenUp,
}

#[derive(Debug, PartialEq)]
pub enum Verdict {
    /// Plan what is left, for this coverage.
    GoBack {
        coverage: f64,
    },
    Covered,
    Incomplete,
}

pub struct Supervisor {
    /// Percent.
    pub target: f64,
    most_rounds: u16,
    pub rounds: u16,
    pub setbacks: u16,
    /// By vehicle.
    in_a_row: BTreeMap<usize, u16>,
    /// What was covered when the last round began, unless a setback has spoilt that round.
    covered_before: Option<f64>,
    spots: Vec<Spot>,
    radius: f64,
    clearance: f64,
}

/// A keep-out whose corners are `radius` from `centre`.
pub fn disc(centre: Point, radius: f64) -> Polygon {
    let corner = |n| centre + direction(TAU * f64::from(n) / f64::from(SPOT_CORNERS)) * radius;
    Polygon::new((0..SPOT_CORNERS).map(|n| corner(n).into()).collect())
}

impl Supervisor {
    pub fn new(target: f64, most_rounds: u16, settings: &Settings) -> Self {
        Self {
            target,
            most_rounds,
            rounds: 0,
            setbacks: 0,
            in_a_row: BTreeMap::new(),
            covered_before: None,
            spots: Vec::new(),
            radius: settings.sensor_radius,
            clearance: settings.route_clearance(),
        }
    }

    /// The spots to keep away from.
    pub fn avoided(&self) -> Vec<Polygon> {
        let outline = |spot: &Spot| disc(spot.centre, spot.radius);
        self.spots.iter().filter(|spot| spot.state != SpotState::Retried).map(outline).collect()
    }

    /// Notes a setback `travelled` metres into a route. Says whether another try is worthwhile.
    pub fn tries_again(&mut self, vehicle: usize, travelled: f64) -> bool {
        self.setbacks = self.setbacks.saturating_add(1);
        self.covered_before = None;
        let in_a_row = self.in_a_row.entry(vehicle).or_default();
        *in_a_row = if travelled > HEADWAY * self.radius { 1 } else { *in_a_row + 1 };
        *in_a_row < MOST_IN_A_ROW
    }

    /// Marks the place that a vehicle at `position` could not get to. A second setback near it gives it up.
    pub fn avoid_ahead(&mut self, position: Point, follower: &Follower) {
        // The vehicle stays just outside the spot's margin, so that a new route can start where it is.
        let margin = self.clearance.max(FIRST_SPOT * self.radius);
        let mut is_repeat = false;
        for spot in &mut self.spots {
            if (spot.centre - position).norm() < spot.radius + margin + self.radius {
                spot.state = SpotState::GivenUp;
                is_repeat = true;
            }
        }
        let (radii, state) = if is_repeat {
            (LATER_SPOT, SpotState::GivenUp)
        } else {
            (FIRST_SPOT, SpotState::Avoided)
        };
        let radius = radii * self.radius;
        let last = follower.course.poses[follower.course.poses.len() - 1];
        let ahead = follower.first_beyond(position, margin + radius).unwrap_or(last);
        let centre = position
            + (ahead - position).try_normalize(0.0).unwrap_or(Point::x()) * (margin + radius);
        self.spots.push(Spot { centre, radius, state });
    }

    /// Opens the spots that have had only one setback, if there is a round left. Says if there were any.
    pub fn retry_spots(&mut self) -> bool {
        let is_open =
            |spot: &&mut Spot| spot.state == SpotState::Avoided && self.rounds < self.most_rounds;
        self.spots.iter_mut().filter(is_open).map(|spot| spot.state = SpotState::Retried).count()
            > 0
    }

    /// At the end of a route. `is_home` says whether that was where the job should end.
    pub fn judge(&mut self, leftover: &Leftover, is_home: bool) -> Verdict {
        let covered = leftover.covered_percent();

        let has_gaps = covered < self.target && leftover.percent_left(Reason::NotReached) > 0.0;
        let was_in_vain = self.covered_before.is_some_and(|before| covered <= before);
        if (has_gaps || !is_home) && !was_in_vain && self.rounds < self.most_rounds {
            self.rounds += 1;
            self.covered_before = Some(covered);
            // The planner itself makes up for the slivers.
            let coverage = 100.0 - AIM * (100.0 - self.target);
            return Verdict::GoBack { coverage: coverage.min(HIGHEST_AIM) };
        }
        if leftover.meets_but_for_slivers(self.target) {
            Verdict::Covered
        } else {
            Verdict::Incomplete
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tracking::course::Course;
    use crate::tracking::leftover::Gap;

    fn leftover(reason: Reason, area: f64) -> Leftover {
        Leftover { whole_area: 100.0, gaps: vec![Gap { reason, place: Point::zeros(), area }] }
    }

    #[test]
    fn only_real_gaps_get_a_round_and_only_so_many() {
        let mut supervisor = Supervisor::new(99.0, 1, &Settings::default());
        assert_eq!(supervisor.judge(&leftover(Reason::Slivers, 3.0), true), Verdict::Covered);
        assert_eq!(supervisor.judge(&leftover(Reason::NotReached, 0.5), true), Verdict::Covered);
        assert_eq!(supervisor.judge(&leftover(Reason::Blocked, 3.0), true), Verdict::Incomplete);
        let verdicts = [(); 2].map(|()| supervisor.judge(&leftover(Reason::NotReached, 3.0), true));
        assert_eq!(verdicts, [Verdict::GoBack { coverage: 99.5 }, Verdict::Incomplete]);
    }

    #[test]
    fn a_round_that_gains_nothing_is_the_last() {
        let mut supervisor = Supervisor::new(99.0, 9, &Settings::default());
        let verdicts =
            [3.0, 2.0, 2.0].map(|area| supervisor.judge(&leftover(Reason::NotReached, area), true));
        assert_eq!((supervisor.rounds, &verdicts[2]), (2, &Verdict::Incomplete));
    }

    #[test]
    fn a_spot_is_tried_once_more_and_then_given_up() {
        let mut supervisor = Supervisor::new(99.0, 3, &Settings::default());
        let course = Course::new(vec![Point::zeros(), Point::new(9.0, 0.0)], Vec::new());
        let follower = Follower::new(course.into());
        supervisor.avoid_ahead(Point::new(1.0, 0.0), &follower);
        assert!(supervisor.avoided()[0].outline.iter().all(|corner| corner[0] > 1.1));
        assert!(supervisor.retry_spots() && supervisor.avoided().is_empty());
        supervisor.avoid_ahead(Point::new(1.0, 0.1), &follower);
        assert!(!supervisor.retry_spots() && supervisor.avoided().len() == 2);
    }
}
