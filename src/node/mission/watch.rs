//! Checks each route ahead against each new map, and mends or withdraws it.

use super::Mission;
use super::vehicle::Replan;
use crate::geometry::corners_only;
use crate::node::goal::Job;
use crate::node::guidance::{Pause, State};
use crate::node::{Background, markers, messages};
use crate::tracking::mend::{Mended, Unmendable, mend};
use crate::tracking::obstruction::{Obstacles, Obstruction};
use crate::tracking::sensor::with_disc;
use crate::{Place, PlanError, Request, World};
use r2r::nav_msgs::msg::Path;
use r2r::visualization_msgs::msg::MarkerArray;
use std::sync::{Arc, Mutex, PoisonError};

#[derive(Default)]
pub struct Watch {
    pub work: Background<Finding>,
    /// The map has changed since the running check, or the last, began.
    is_due: bool,
    /// The pose that the last check began at.
    checked_from: usize,
    /// What the last check went by.
    pub obstacles: Option<Arc<Obstacles>>,
}

impl Watch {
    pub fn restart(&mut self) {
        *self = Self { is_due: true, ..Self::default() };
    }

    /// A vehicle that turns out to be farther back has more ahead of it than was checked.
    pub fn note_position(&mut self, passed: usize) {
        self.is_due |= passed < self.checked_from;
    }
}

pub enum Finding {
    Clear(Arc<Obstacles>),
    Unreadable(PlanError),
    Blocked(Obstruction, Box<Scene>),
    Mended(Repair),
    Unmendable(Place, Unmendable),
}

/// The map that a check was made against.
pub struct Scene {
    world: World,
    request: Request,
    obstacles: Arc<Obstacles>,
}

/// Those of the latest map, worked out once for all vehicles of a job.
#[derive(Default)]
pub struct KnownObstacles(Mutex<Option<(Arc<Job>, Arc<Obstacles>)>>);

impl KnownObstacles {
    fn of(
        &self,
        job: Arc<Job>,
        world: &World,
        request: &Request,
    ) -> Result<Arc<Obstacles>, PlanError> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, obstacles)) = known.as_ref().filter(|(own, _)| Arc::ptr_eq(own, &job)) {
            return Ok(obstacles.clone());
        }
        let obstacles = Arc::new(Obstacles::new(world, request)?);
        *known = Some((job, obstacles.clone()));
        Ok(obstacles)
    }
}

pub struct Repair {
    place: Place,
    mended: Mended,
    path: Path,
    markers: MarkerArray,
}

impl Mission {
    pub(super) fn take_map(&mut self) {
        self.coverage.map_changed();
        self.obstacles = Arc::default();
        for vehicle in &mut self.vehicles {
            vehicle.watch.is_due = true;
            // A map that has changed again may have opened the way.
            if vehicle.guidance.state() == State::Blocked {
                vehicle.want_replan(Replan::IfAsked);
            }
        }
    }

    pub(super) fn inspect(&mut self, vehicle: usize) {
        let (own, watch) = (&self.vehicles[vehicle].guidance, &self.vehicles[vehicle].watch);
        let is_due = watch.is_due && !watch.work.is_running() && own.is_underway();
        let Some(active) = own.active.as_ref().filter(|_| is_due) else { return };
        let (world, request) = match active.job.as_of_now(&self.inputs, &self.parameters.node) {
            Ok(now) => now,
            Err(refusal) => {
                return self.block(vehicle, format!("it cannot be checked: {}", refusal.message));
            }
        };
        let (course, from) = (active.follower.course.clone(), active.follower.passed);
        let (job, known) = (active.job.clone(), self.obstacles.clone());
        let watch = &mut self.vehicles[vehicle].watch;
        watch.is_due = false;
        watch.checked_from = from;
        watch.work = Background::start(move || {
            let obstacles = match known.of(job, &world, &request) {
                Ok(obstacles) => obstacles,
                Err(error) => return Finding::Unreadable(error),
            };
            match obstacles.obstruction(&course, from) {
                Some(obstruction) => {
                    Finding::Blocked(obstruction, Box::new(Scene { world, request, obstacles }))
                }
                None => Finding::Clear(obstacles),
            }
        });
    }

    pub(super) fn take_finding(&mut self, vehicle: usize, finding: Result<Finding, PlanError>) {
        if !self.vehicles[vehicle].guidance.is_underway() {
            return;
        }
        match finding {
            Ok(Finding::Clear(obstacles)) => {
                self.vehicles[vehicle].watch.obstacles = Some(obstacles);
                // The map may have opened or closed the way back of a vehicle that is off its leg.
                self.move_on(vehicle, |_| {});
                self.guidance(vehicle).pause(Pause::Mending, None);
            }
            Ok(Finding::Unreadable(error)) | Err(error) => {
                self.block(vehicle, format!("it cannot be checked: {error}"))
            }
            Ok(Finding::Blocked(obstruction, scene)) if self.may_change_route() => {
                self.start_mending(vehicle, obstruction, *scene)
            }
            Ok(Finding::Blocked(Obstruction { place, .. }, _)) => {
                self.block(vehicle, format!("the map now blocks it at {place}"))
            }
            Ok(Finding::Mended(repair)) => self.apply(vehicle, repair),
            Ok(Finding::Unmendable(place, why)) => self.block(
                vehicle,
                format!("the map now blocks it at {place}, and it cannot be mended: {why}"),
            ),
        }
    }

    fn start_mending(
        &mut self,
        vehicle: usize,
        Obstruction { step, place }: Obstruction,
        scene: Scene,
    ) {
        let Some(active) = self.active(vehicle) else { return };
        let (course, plan) = (active.follower.course.clone(), active.plan.clone());
        let (from, header) = (active.follower.passed, self.vehicles[vehicle].guidance.header());
        let spacing =
            self.parameters.node.spacing(active.settings().sensor_radius, scene.world.cell_size());
        let mut lines = active.lines(0).split_off(1);
        let others = self.vehicles_that(|own| !own.stretches.is_empty()).into_iter();
        let others =
            others.filter(|&other| other != vehicle).filter_map(|other| self.active(other));
        lines.extend(others.flat_map(|other| other.lines(0)));
        let sea = active.job.forecast_lag.zip(plan.layers.motion.sea()).map(|(lag, sea)| {
            sea.delayed(self.clock.seconds().max(active.job.not_before) - lag - sea.departure)
        });
        let distance = course.travelled[step] - active.follower.travelled();
        if distance <= self.parameters.node.stop_distance(active.settings()) {
            let reason = format!(
                "the vehicle is stopped: the map now blocks the route just ahead, at {place}"
            );
            self.guidance(vehicle).pause(Pause::Mending, Some(reason));
        }
        let watch = &mut self.vehicles[vehicle].watch;
        watch.checked_from = from;
        watch.obstacles = Some(scene.obstacles.clone());
        watch.work = Background::start(move || {
            let request = Request {
                settings: with_disc(&scene.request.settings, plan.half_swath()),
                ..scene.request
            };
            let mended = mend(&scene.world, &request, &scene.obstacles, &course, from, spacing);
            match mended.and_then(|mended| mended.flown_in(sea.as_ref(), &plan.layers.frame, from))
            {
                Ok(mended) => {
                    let poses = &mended.course.poses;
                    lines.insert(0, corners_only(poses, 1e-6 * spacing.poses));
                    let markers = markers::markers(&plan, &lines, &header);
                    let path = messages::path(poses, &header);
                    Finding::Mended(Repair { place, path, markers, mended })
                }
                Err(why) => Finding::Unmendable(place, why),
            }
        });
    }

    fn apply(&mut self, vehicle: usize, Repair { place, mended, path, markers }: Repair) {
        let Mended { course, unchanged } = mended;
        let spent = self.vehicles[vehicle].spent;
        let Some(active) = &mut self.guidance(vehicle).active else { return };
        let seconds = active.pace.seconds_for(course.length());
        let seconds_left = seconds - active.pace.seconds_for(active.follower.travelled());
        let settings = active.settings();
        if settings.time_limit.is_some_and(|limit| seconds > limit)
            || settings.endurance.is_some_and(|endurance| spent + seconds_left > endurance)
        {
            let why = format!("the map now blocks it at {place}, and the way round takes too long");
            return self.block(vehicle, why);
        }
        let leg = active.follower.current_leg();
        active.follower.switch_to(Arc::new(course), unchanged);
        active.path = path;
        let has_new_leg =
            leg != active.follower.current_leg() || leg.is_some_and(|leg| leg.last > unchanged);
        match self.active(vehicle).map(|active| self.timed_anew(active, Vec::new())) {
            Some(Ok(traffic)) => self.use_traffic(traffic),
            Some(Err(why)) => return self.block(vehicle, format!("once mended at {place}, {why}")),
            None => {}
        }
        let guidance = self.guidance(vehicle);
        if has_new_leg {
            guidance.renew_leg();
        }
        guidance.limit = None;
        self.direct_traffic();
        let guidance = self.guidance(vehicle);
        guidance.pause(Pause::Mending, None);
        guidance.publish_path();
        if guidance.state() == State::Following {
            let message = format!("following the route, mended where the map blocks it at {place}");
            guidance.set_state(State::Following, message);
        }
        self.show_routes();
        self.overview.draw(&markers);
    }

    fn block(&mut self, vehicle: usize, reason: String) {
        for vehicle in if self.is_tracked() { vec![vehicle] } else { self.in_service() } {
            self.withdraw(vehicle, State::Blocked, format!("the route is withdrawn: {reason}"));
            self.vehicles[vehicle].want_replan(Replan::IfAsked);
        }
    }
}
