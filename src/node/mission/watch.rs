//! Checks the route ahead against each new map, and mends or withdraws it.

use super::Mission;
use crate::geometry::corners_only;
use crate::node::guidance::{Pause, State};
use crate::node::{Background, markers, messages};
use crate::tracking::mend::{Mended, Unmendable, mend};
use crate::tracking::obstruction::{Obstacles, Obstruction};
use crate::tracking::sensor::with_disc;
use crate::{Place, PlanError, Request, World};
use r2r::nav_msgs::msg::Path;
use r2r::visualization_msgs::msg::MarkerArray;
use std::sync::Arc;

#[derive(Default)]
pub struct Watch {
    pub work: Background<Finding>,
    /// The map has changed since the running check, or the last, began.
    is_due: bool,
    /// The pose that the last check began at.
    checked_from: usize,
    /// A replan is wanted as soon as the planner is free.
    pub wants_replan: bool,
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
    Clear,
    Unreadable(PlanError),
    Blocked(Obstruction, Box<Scene>),
    Mended(Repair),
    Unmendable(Place, Unmendable),
}

/// The map that a check was made against.
pub struct Scene {
    world: World,
    request: Request,
    obstacles: Obstacles,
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
        self.watch.is_due = true;
        // A map that has changed again may have opened the way.
        self.watch.wants_replan |= self.guidance.state() == State::Blocked;
    }

    pub(super) fn inspect(&mut self) {
        let is_due =
            self.watch.is_due && !self.watch.work.is_running() && self.guidance.is_underway();
        let Some(active) = self.guidance.active.as_ref().filter(|_| is_due) else { return };
        let (world, request) = match active.job.as_of_now(&self.inputs, &self.parameters.node) {
            Ok(now) => now,
            Err(refusal) => {
                return self.block(format!("it cannot be checked: {}", refusal.message));
            }
        };
        let (course, from, others) =
            (active.follower.course.clone(), active.follower.passed, active.others.clone());
        self.watch.is_due = false;
        self.watch.checked_from = from;
        self.watch.work = Background::start(move || {
            let obstacles = match Obstacles::new(&world, &request) {
                Ok(obstacles) => obstacles,
                Err(error) => return Finding::Unreadable(error),
            };
            let on_others = || others.iter().find_map(|course| obstacles.obstruction(course, 0));
            match obstacles.obstruction(&course, from).or_else(on_others) {
                Some(obstruction) => {
                    Finding::Blocked(obstruction, Box::new(Scene { world, request, obstacles }))
                }
                None => Finding::Clear,
            }
        });
    }

    pub(super) fn take_finding(&mut self, finding: Result<Finding, PlanError>) {
        if !self.guidance.is_underway() {
            return;
        }
        match finding {
            Ok(Finding::Clear) => self.guidance.pause(Pause::Mending, None),
            Ok(Finding::Unreadable(error)) | Err(error) => {
                self.block(format!("it cannot be checked: {error}"))
            }
            Ok(Finding::Blocked(obstruction, scene)) if self.may_change_route() => {
                self.start_mending(obstruction, *scene)
            }
            Ok(Finding::Blocked(Obstruction { place, .. }, _)) => {
                self.block(format!("the map now blocks it at {place}"))
            }
            Ok(Finding::Mended(repair)) => self.apply(repair),
            Ok(Finding::Unmendable(place, why)) => self
                .block(format!("the map now blocks it at {place}, and it cannot be mended: {why}")),
        }
    }

    fn start_mending(&mut self, Obstruction { step, place }: Obstruction, scene: Scene) {
        let Some(active) = &self.guidance.active else { return };
        let (course, plan, header) =
            (active.follower.course.clone(), active.plan.clone(), self.guidance.header());
        let from = active.follower.passed;
        let spacing =
            self.parameters.node.spacing(active.settings().sensor_radius, scene.world.cell_size());
        let distance = course.travelled[step] - active.follower.travelled();
        if distance <= self.parameters.node.stop_distance(active.settings()) {
            let reason = format!(
                "the vehicle is stopped: the map now blocks the route just ahead, at {place}"
            );
            self.guidance.pause(Pause::Mending, Some(reason));
        }
        self.watch.checked_from = from;
        self.watch.work = Background::start(move || {
            let request = Request {
                settings: with_disc(&scene.request.settings, plan.half_swath()),
                ..scene.request
            };
            match mend(&scene.world, &request, &scene.obstacles, &course, from, spacing) {
                Ok(mended) => {
                    let poses = &mended.course.poses;
                    let markers = markers::markers(
                        &plan,
                        &[corners_only(poses, 1e-6 * spacing.poses)],
                        &header,
                    );
                    Finding::Mended(Repair {
                        place,
                        path: messages::path(poses, &header),
                        markers,
                        mended,
                    })
                }
                Err(why) => Finding::Unmendable(place, why),
            }
        });
    }

    fn apply(&mut self, Repair { place, mended, path, markers }: Repair) {
        let Some(active) = &mut self.guidance.active else { return };
        let Mended { course, unchanged } = mended;
        if active
            .settings()
            .time_limit
            .is_some_and(|limit| active.time_for(course.length()) > limit)
        {
            return self.block(format!(
                "the map now blocks it at {place}, and the way round takes too long"
            ));
        }
        let leg = active.follower.current_leg();
        active.follower.switch_to(Arc::new(course), unchanged);
        active.path = path;
        let has_new_leg =
            leg != active.follower.current_leg() || leg.is_some_and(|leg| leg.last > unchanged);
        if has_new_leg && self.guidance.is_driving() {
            self.guidance.publish_leg();
        }
        self.guidance.pause(Pause::Mending, None);
        self.guidance.publish_path();
        if self.guidance.state() == State::Following {
            self.guidance.set_state(
                State::Following,
                format!("following the route, mended where the map blocks it at {place}"),
            );
        }
        self.guidance.draw(&markers);
    }

    fn block(&mut self, reason: String) {
        self.guidance.withdraw(State::Blocked, format!("the route is withdrawn: {reason}"));
        self.watch.wants_replan = true;
    }
}
