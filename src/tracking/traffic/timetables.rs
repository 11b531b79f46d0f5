//! Makes the gates, from a plan's own times or from new ones for what is left of each course.

use super::{Gate, Traffic, Until};
use crate::fleet::separation::{Conflicts, Scheduler, Way, step_length};
use crate::geometry::Point;
use crate::progress::{Budget, Progress};
use crate::route::Timeline;
use crate::tracking::course::Course;
use crate::tracking::pace::Pace;

/// In steps. Gates keep this much more than the separation, for stopping short of them or late.
const MARGIN: f64 = 2.0;
/// The vehicles drive on meanwhile, and none gets a new leg.
const SEARCH_SECONDS: f64 = 0.2;

pub struct Driver<'a> {
    pub vehicle: usize,
    pub course: &'a Course,
    pub pace: &'a Pace,
    /// The pose that it has got to.
    pub passed: usize,
    /// Whether it can be held where it is: it can stop, or has not set out.
    pub may_wait: bool,
    /// The retired vehicles that its course was planned to keep clear of.
    pub goes_round: &'a [usize],
}

pub struct Rules<'a> {
    /// What routes keep from each other, or 0.
    pub separation: f64,
    pub can_stop: bool,
    /// Vehicles at rest within so many metres of one of these are out of the water.
    pub slipways: &'a [Point],
    pub tolerance: f64,
    pub seed: u64,
}

impl Rules<'_> {
    /// `place`, if others must keep clear of a vehicle that lies there.
    pub fn afloat(&self, place: Point) -> Option<Point> {
        self.slipways
            .iter()
            .all(|slipway| (slipway - place).norm() > self.tolerance)
            .then_some(place)
    }

    /// How far from a vehicle that lies still the others are stopped, so that it can be timed again.
    pub fn stand_off(&self) -> f64 {
        self.separation + 2.0 * MARGIN * step_length(self.separation, 1, 0.0) + self.tolerance
    }

    fn step_length(&self, drivers: &[Driver]) -> f64 {
        let metres = drivers.iter().map(|driver| driver.course.length()).sum();
        step_length(self.separation, drivers.len(), metres)
    }
}

impl Driver<'_> {
    /// What is left of its course, between two rests.
    fn way(&self, rules: &Rules, step_length: f64, rests: [Option<Point>; 2]) -> Way {
        let times = self.course.travelled[self.passed..]
            .iter()
            .map(|&metres| self.pace.seconds_for(metres));
        let line =
            Timeline { places: self.course.poses[self.passed..].to_vec(), times: times.collect() };
        let mut way = Way::default();
        way.rest(rests[0], 0.0);
        way.steps[0].longest = if self.may_wait { f64::INFINITY } else { 0.0 };
        let least_speed = if rules.can_stop { 0.0 } else { f64::INFINITY };
        way.drive(&line, [step_length, f64::INFINITY], |_| least_speed);
        way.rest(rests[1], 0.0);
        way
    }

    /// The pose at which each step of `way` begins.
    fn poses(&self, way: &Way) -> Vec<usize> {
        let mut reached = self.passed;
        let first = |step: &crate::fleet::separation::Step| {
            let first = reached;
            reached = step.span.map_or(reached, |[_, to]| self.passed + to as usize);
            first
        };
        way.steps.iter().map(first).collect()
    }
}

impl Traffic {
    /// For routes that are about to begin, and whose times count from `epoch`.
    pub fn as_planned(drivers: &[Driver], rules: &Rules, epoch: f64) -> Self {
        let mut traffic = Self::default();
        for Driver { vehicle, course, pace, .. } in drivers {
            for wait in pace.waits() {
                // Poses keep every corner, give or take rounding.
                let pose = course.index_at(wait.metres * (1.0 - 1e-9));
                traffic.add(*vehicle, Gate { pose, until: Until::Time(epoch + wait.until) });
            }
        }
        if rules.separation > 0.0 && drivers.len() > 1 {
            let length = rules.step_length(drivers);
            let ways: Vec<_> =
                drivers.iter().map(|driver| vec![driver.way(rules, length, [None; 2])]).collect();
            let marks = |(driver, ways): (&Driver, &Vec<Way>)| {
                let time = |pose: usize| driver.pace.time_at(driver.course.travelled[pose]);
                driver.poses(&ways[0]).into_iter().map(time).collect()
            };
            let marks: Vec<_> = drivers.iter().zip(&ways).map(marks).collect();
            let conflicts = Conflicts::among(&ways, rules.separation + MARGIN * length);
            traffic.give_way(drivers, &ways, &conflicts, &marks, epoch);
        }
        traffic
    }

    /// For vehicles that are anywhere on their courses at the time `now`. Fails with a place where
    /// they cannot pass.
    pub fn from_here(drivers: &[Driver], rules: &Rules, now: f64) -> Result<Self, Point> {
        if rules.separation == 0.0 || drivers.len() < 2 {
            return Ok(Self::default());
        }
        Self::timed(drivers, rules, now, true).or_else(|_| Self::timed(drivers, rules, now, false))
    }

    fn timed(
        drivers: &[Driver],
        rules: &Rules,
        now: f64,
        avoids_ends: bool,
    ) -> Result<Self, Point> {
        let length = rules.step_length(drivers);
        let distance = rules.separation + MARGIN * length;
        let here = |driver: &Driver| rules.afloat(driver.course.poses[driver.passed]);
        let way = |driver: &Driver| {
            let end = rules.afloat(driver.course.poses[driver.course.poses.len() - 1]);
            let mut way = driver.way(rules, length, [here(driver), end.filter(|_| avoids_ends)]);
            let others =
                drivers.iter().filter(|other| other.vehicle != driver.vehicle).filter_map(here);
            let nearest = others.filter_map(|other| Some((other - here(driver)?).norm()));
            make_room(&mut way, nearest.fold(f64::INFINITY, f64::min), distance);
            vec![way]
        };
        let ways: Vec<_> = drivers.iter().map(way).collect();
        let conflicts = &Conflicts::among(&ways, distance);
        let budget = &Budget::start(&Progress::new(), SEARCH_SECONDS);
        let scheduler =
            Scheduler { ways: &ways, conflicts, may_hold: true, seed: rules.seed, budget };
        // A vehicle that can stop waits at each crossing, so it needs no margin of time.
        let timetable = scheduler.best(rules.can_stop.then_some(0.0))?;

        let mut traffic = Self::default();
        let marks: Vec<_> = timetable.timings.into_iter().map(|timing| timing.marks).collect();
        for (driver, marks) in drivers.iter().zip(&marks).filter(|_| !rules.can_stop) {
            traffic.hold_until(driver, now + marks[1]);
        }
        traffic.give_way(drivers, &ways, conflicts, &marks, now);
        Ok(traffic)
    }

    /// `marks` are the seconds after `epoch` at which each step of `ways` begins.
    fn give_way(
        &mut self,
        drivers: &[Driver],
        ways: &[Vec<Way>],
        conflicts: &Conflicts,
        marks: &[Vec<f64>],
        epoch: f64,
    ) {
        let poses: Vec<_> =
            drivers.iter().zip(ways).map(|(driver, ways)| driver.poses(&ways[0])).collect();
        for (own, driver) in drivers.iter().enumerate() {
            // A vehicle that has been waited for need not be again, up to there.
            let mut awaited = vec![0; drivers.len()];
            for (step, conflicts) in conflicts.on(own, 0).iter().enumerate() {
                for conflict in conflicts {
                    let other = conflict.vehicle;
                    let exits = marks[other][conflict.first + 1..]
                        .iter()
                        .take(conflict.last + 1 - conflict.first);
                    let left =
                        exits.take_while(|&&exit| exit <= marks[own][step] * (1.0 + 1e-9)).count();
                    let next = conflict.first + left;
                    if left > 0 && next > awaited[other] {
                        awaited[other] = next;
                        let (vehicle, pose) = (drivers[other].vehicle, poses[other][next]);
                        let until =
                            Until::Passed { vehicle, pose, time: epoch + marks[other][next] };
                        self.add(driver.vehicle, Gate { pose: poses[own][step], until });
                    }
                }
            }
        }
    }
}

/// Lets a vehicle that is only `nearest` from another get going, though steps must keep `distance`:
/// its first ones count as that much smaller.
fn make_room(way: &mut Way, nearest: f64, distance: f64) {
    let widest = way.steps.iter().take(4).map(|step| step.radius).fold(0.0, f64::max);
    let lacking = (distance + 4.0 * widest - nearest).max(0.0);
    let mut metres = 0.0;
    for step in way.steps.iter_mut().take_while(|_| lacking > 0.0) {
        metres += 2.0 * step.radius;
        step.radius -= lacking / 2.0;
        if metres > distance {
            break;
        }
    }
}
