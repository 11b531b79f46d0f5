//! The route that the vehicle was last given, and how far along it the vehicle is.

use super::goal::Job;
use super::messages;
use crate::geometry::Point;
use crate::tracking::course::Course;
use crate::tracking::covered::Yardstick;
use crate::tracking::follower::Follower;
use crate::tracking::legs::Leg;
use crate::{Ending, Plan, Pose, Settings};
use r2r::coverage_planner::msg::Route;
use r2r::nav_msgs::msg::Path;
use std::sync::Arc;

pub struct Active {
    pub job: Job,
    pub plan: Plan,
    /// The job's, with a multibeam's typical half-swath as the radius that tolerances go by.
    settings: Settings,
    pub yardstick: Arc<Yardstick>,
    /// The first vehicle's course, and the same as a message.
    pub follower: Follower,
    pub path: Path,
    /// The other vehicles are not tracked, so their courses count whole.
    pub others: Vec<Arc<Course>>,
}

impl Active {
    /// `routes` are those of `plan`, as they were sent.
    pub fn new(job: Job, plan: Plan, routes: &[Route]) -> Self {
        let course = |(route, sent): (&crate::Route, &Route)| {
            let legs = sent
                .legs
                .iter()
                .map(|leg| Leg { first: leg.first_pose as usize, last: leg.last_pose as usize });
            Arc::new(Course::along(route, messages::points(&sent.path), legs.collect()))
        };
        let mut others: Vec<_> = plan.routes.iter().zip(routes).map(course).collect();
        let follower = Follower::new(others.remove(0));
        Self {
            yardstick: Arc::new(Yardstick::of(&plan)),
            path: routes[0].path.clone(),
            settings: Settings { sensor_radius: plan.half_swath(), ..job.request.settings.clone() },
            job,
            plan,
            follower,
            others,
        }
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Where the job should end, unless anywhere will do.
    pub fn end(&self) -> Option<Point> {
        match self.job.request.ending {
            Ending::Closed => Some(self.follower.course.poses[0]),
            Ending::At(end) => Some(end.into()),
            Ending::Open => None,
        }
    }

    /// The seconds that `metres` of the route take, at its mean speed.
    pub fn time_for(&self, metres: f64) -> f64 {
        let planned = &self.plan.routes[0].metrics;
        planned.duration * metres / planned.length.max(f64::MIN_POSITIVE)
    }

    /// The seconds that the plan gives for its first `metres`.
    pub fn time_at(&self, mut metres: f64) -> f64 {
        for pair in self.plan.routes[0].waypoints.windows(2) {
            let length = (pair[1].x - pair[0].x).hypot(pair[1].y - pair[0].y);
            if metres < length {
                return pair[0].time + (pair[1].time - pair[0].time) * metres / length;
            }
            metres -= length;
        }
        self.plan.routes[0].metrics.duration + self.time_for(metres)
    }

    /// The job of covering what is left from `start`, to the same end and in the time that remains.
    pub fn remainder(&self, start: Pose) -> Job {
        let mut job = Job { resume: true, ..self.job.clone() };
        job.request.start = Some(start);
        job.request.ending = self.end().map_or(Ending::Open, |end| Ending::At(end.into()));
        if let Some(limit) = &mut job.request.settings.time_limit {
            *limit = (*limit - self.time_at(self.follower.travelled())).max(1e-3);
        }
        job
    }
}
