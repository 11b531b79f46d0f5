//! The route that a vehicle was last given, how far along it the vehicle is, and its trips to come.

use super::goal::Job;
use super::messages;
use crate::geometry::Point;
use crate::tracking::course::Course;
use crate::tracking::covered::JobScope;
use crate::tracking::follower::Follower;
use crate::tracking::legs::Leg;
use crate::tracking::pace::Pace;
use crate::tracking::traffic::timetables::Driver;
use crate::{Driven, Ending, Plan, Settings, Warning};
use r2r::coverage_planner::msg::Route;
use r2r::nav_msgs::msg::Path;
use std::collections::VecDeque;
use std::sync::Arc;

pub struct Active {
    pub vehicle: usize,
    pub job: Arc<Job>,
    pub plan: Arc<Plan>,
    /// The job's, with a multibeam's typical half-swath as the radius that tolerances go by.
    settings: Settings,
    pub scope: Arc<JobScope>,
    /// The present trip's course, the same as a message, and its times.
    pub follower: Follower,
    pub path: Path,
    pub pace: Pace,
    pub later_trips: VecDeque<Trip>,
    /// Where the vehicle's job should end, unless anywhere will do.
    pub end: Option<Point>,
}

pub struct Trip {
    course: Arc<Course>,
    path: Path,
    pace: Pace,
}

impl Active {
    /// Percent: the target, less any part that the plan left as too dear.
    pub fn coverage_target(&self) -> f64 {
        let left = self.plan.warnings.iter().find_map(|warning| match *warning {
            Warning::RestLeft { percent, .. } => Some(percent),
            _ => None,
        });
        self.settings().coverage_target() - left.unwrap_or(0.0)
    }

    /// One for each vehicle of the job. `routes` are those of `plan`, as they were sent.
    pub fn all(job: Job, plan: Plan, routes: &[Route]) -> Vec<Self> {
        let (job, scope, plan) = (Arc::new(job), Arc::new(JobScope::of(&plan)), Arc::new(plan));
        let trip = |(route, sent): (&crate::Route, &Route)| {
            let legs = sent
                .legs
                .iter()
                .map(|leg| Leg { first: leg.first_pose as usize, last: leg.last_pose as usize });
            let course = Course::along(route, messages::points(&sent.path), legs.collect());
            Trip { course: Arc::new(course), path: sent.path.clone(), pace: Pace::of(route) }
        };
        let active = |(index, &vehicle): (usize, &usize)| {
            let own = plan.routes.iter().zip(routes).filter(|(route, _)| route.vehicle == index);
            let mut later_trips: VecDeque<_> = own.map(trip).collect();
            let Trip { course, path, pace } = later_trips.pop_front()?;
            let end = match job.request.underway(index).ending {
                Ending::Closed => Some(course.poses[0]),
                Ending::At(end) => Some(end.into()),
                Ending::Open => None,
            };
            Some(Self {
                settings: Settings {
                    sensor_radius: plan.half_swath(),
                    ..job.request.settings.clone()
                },
                job: job.clone(),
                plan: plan.clone(),
                scope: scope.clone(),
                follower: Follower::new(course),
                vehicle,
                path,
                pace,
                later_trips,
                end,
            })
        };
        job.roster.iter().enumerate().filter_map(active).collect()
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Whether the vehicle can be held once it has set out.
    pub fn can_stop(&self) -> bool {
        self.settings.least_speed(self.plan.layers.currents.arrows.is_empty()) == 0.0
    }

    pub fn driver(&self) -> Driver<'_> {
        let Follower { course, passed, .. } = &self.follower;
        let may_wait = self.can_stop() || *passed == 0;
        let (vehicle, goes_round) = (self.vehicle, &self.job.goes_round.vehicles);
        Driver { vehicle, course, pace: &self.pace, passed: *passed, may_wait, goes_round }
    }

    /// The same for its next trip, if it has one.
    pub fn next_driver(&self) -> Option<Driver<'_>> {
        let Trip { course, pace, .. } = self.later_trips.front()?;
        Some(Driver { course, pace, passed: 0, may_wait: true, ..self.driver() })
    }

    pub fn begin_next_trip(&mut self) {
        if let Some(Trip { course, path, pace }) = self.later_trips.pop_front() {
            self.follower = Follower::new(course);
            self.path = path;
            self.pace = pace;
        }
    }

    /// The corners of the present trip from pose `first` on, and of the later ones.
    pub fn lines(&self, first: usize) -> Vec<Vec<Point>> {
        let later = self.later_trips.iter().map(|trip| &trip.course.poses[..]);
        let corners =
            |poses| crate::geometry::corners_only(poses, 1e-6 * self.settings.sensor_radius);
        [&self.follower.course.poses[first..]].into_iter().chain(later).map(corners).collect()
    }

    /// What the vehicle has still to drive, as if it had.
    pub fn promised(&self) -> impl Iterator<Item = Driven> + use<> {
        let radius = self.job.request.settings.sensor_radius;
        let driven =
            move |line: Vec<Point>| Driven::new(line.into_iter().map(Into::into).collect(), radius);
        self.lines(self.follower.passed).into_iter().map(driven)
    }

    /// What is left of the job's time limit.
    pub fn time_left(&self) -> Option<f64> {
        let taken = self.pace.time_at(self.follower.travelled());
        self.settings.time_limit.map(|limit| (limit - taken).max(1e-3))
    }
}
