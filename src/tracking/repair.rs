//! Moves just the stretches of a course that a new map blocks.

use super::course::Course;
use super::legs::{Leg, legs};
use super::obstruction::Obstacles;
use crate::geometry::{Point, densified, simplified};
use crate::progress::Budget;
use crate::route::steering::{self, Steering};
use crate::world::Site;
use crate::{PlanError, Pose, Progress, Request, Stretch, World};

/// In half-swaths: how far before and after a blocked stretch the new one leaves and rejoins, how
/// closely the old one is sampled, and how far the new one may be straightened.
const LEAD: f64 = 1.0;
const SAMPLING: f64 = 0.25;
const STRAIGHTENING: f64 = 0.1;
/// A blocked place is moved out of the way by at most the clearance and this many half-swaths.
/// One that is deeper in is left out.
const FARTHEST_MOVE: f64 = 0.5;
/// In turning radii: the leads that are tried for a vehicle that needs room to turn.
const TURNING_LEADS: [f64; 3] = [2.0, 4.0, 8.0];

/// How a course is laid out for the controller.
#[derive(Clone, Copy)]
pub struct Spacing {
    pub poses: f64,
    pub leg_separation: f64,
}

pub struct Repaired {
    pub course: Course,
    /// Up to this pose it is the same as before.
    pub unchanged: usize,
}

#[derive(Debug, thiserror::Error)]
pub enum Irreparable {
    #[error(transparent)]
    Site(#[from] PlanError),
    #[error("its end can no longer be reached")]
    EndCutOff,
    #[error("no safe way round was found")]
    NoWayRound,
}

/// New points in place of the poses from `first` to `last`, which they begin and end with.
struct Splice {
    first: usize,
    last: usize,
    points: Vec<Point>,
}

/// `course`, safe from pose `from` on. `obstacles` are those of `world` and `request`.
pub fn repair(
    world: &World,
    request: &Request,
    obstacles: &Obstacles,
    course: &Course,
    from: usize,
    spacing: Spacing,
) -> Result<Repaired, Irreparable> {
    let budget = Budget::start(&Progress::new(), f64::INFINITY);
    let start = Some(Pose::new(course.poses[from].x, course.poses[from].y));
    let request = Request { start, areas: Vec::new(), ..request.open() };
    let site = Site::new(world, &request, &budget)?;
    let poses: Vec<_> = course.poses.iter().map(|&pose| site.frame.localise(pose)).collect();
    let repairer = Repairer { site: &site, course, poses, budget };

    let mut splices = Vec::new();
    let mut done = from;
    while let Some(blocked) = obstacles.obstruction(course, done) {
        let splice = repairer.splice(done, blocked.step)?;
        done = splice.last;
        splices.push(splice);
        if done + 1 == course.poses.len() {
            break;
        }
    }
    let repaired = repairer.spliced(&splices, spacing);
    match obstacles.obstruction(&repaired.course, from) {
        Some(_) => Err(Irreparable::NoWayRound),
        None => Ok(repaired),
    }
}

struct Repairer<'a> {
    /// It starts where the vehicle is on the course.
    site: &'a Site,
    course: &'a Course,
    /// In the local frame.
    poses: Vec<Point>,
    budget: Budget,
}

impl Repairer<'_> {
    /// Whether `place` keeps the clearance, and the vehicle can get there.
    fn is_safe(&self, place: Point) -> bool {
        self.site.is_clear(place, place)
            && self.site.is_clear(place, self.site.reachable.nearest_to(place))
    }

    /// Safe poses `lead` metres either side of the stretch that begins with `step`. The first is not
    /// before `earliest`. Where there is no safe one, they are the very first and last.
    fn stretch(&self, earliest: usize, step: usize, lead: f64) -> [usize; 2] {
        let (course, end) = (self.course, self.poses.len() - 1);
        let safe_from =
            |from: usize| (from..end).find(|&pose| self.is_safe(self.poses[pose])).unwrap_or(end);
        let before = course.index_at(course.travelled[step] - lead).clamp(earliest, step);
        let first = (earliest..=before)
            .rev()
            .find(|&pose| self.is_safe(self.poses[pose]))
            .unwrap_or(earliest);
        let after = course.index_at(course.travelled[safe_from(step + 1)] + lead);
        [first, safe_from(after)]
    }

    fn splice(&self, earliest: usize, step: usize) -> Result<Splice, Irreparable> {
        if self.site.turn_radius > 0.0 {
            let leads = TURNING_LEADS.iter().map(|radii| radii * self.site.turn_radius);
            let mut splices =
                leads.filter_map(|lead| self.curved(self.stretch(earliest, step, lead)));
            return splices.next().ok_or(Irreparable::NoWayRound);
        }
        self.pushed_aside(self.stretch(earliest, step, LEAD * self.site.scale))
    }

    /// Keeps as near to the old stretch as is safe, so that it still sees what that saw.
    fn pushed_aside(&self, [first, last]: [usize; 2]) -> Result<Splice, Irreparable> {
        let site = self.site;
        let moved = |place: Point| {
            let safe = if self.is_safe(place) { place } else { site.reachable.nearest_to(place) };
            ((safe - place).norm() <= site.clearance + FARTHEST_MOVE * site.scale).then_some(safe)
        };
        let old = densified(&self.poses[first..=last], SAMPLING * site.scale);
        // Only the vehicle's own place can be a first pose that is not safe.
        let mut points = if self.is_safe(old[0]) { vec![old[0]] } else { site.exit.clone() };
        let mut guide = vec![points[points.len() - 1]];
        guide.extend(old[1..].iter().copied().filter_map(moved));
        guide.push(moved(self.poses[last]).ok_or(Irreparable::EndCutOff)?);
        let way =
            site.path_through(&simplified(&guide, STRAIGHTENING * site.scale), &self.budget)?;
        points.extend(&way[1..]);
        Ok(Splice { first, last, points })
    }

    fn curved(&self, [first, last]: [usize; 2]) -> Option<Splice> {
        let poses = &self.poses;
        if first == last || !self.is_safe(poses[first]) || !self.is_safe(poses[last]) {
            return None;
        }
        let leaving = steering::Pose::along(poses[first], poses[first + 1] - poses[first]);
        let arriving = steering::Pose::along(poses[last], poses[last] - poses[last - 1]);
        let curve = Steering::of(self.site).manoeuvre(&[leaving], arriving.into(), &self.budget);
        let mut points = curve.ok()?.points;
        points.dedup();
        Some(Splice { first, last, points })
    }

    fn spliced(&self, splices: &[Splice], spacing: Spacing) -> Repaired {
        let (old, site) = (self.course, self.site);
        let unchanged = splices.first().map_or(old.poses.len() - 1, |splice| splice.first);
        let mut poses = vec![old.poses[0]];
        let (mut stretches, mut done) = (Vec::new(), 0);
        for Splice { first, last, points } in splices {
            poses.extend(&old.poses[done + 1..=*first]);
            poses.extend(
                densified(points, spacing.poses)[1..].iter().map(|&at| site.frame.globalise(at)),
            );
            // The way round does whatever work the blocked steps did.
            let work = old.stretches[*first..*last].iter().find(|&&kind| kind != Stretch::Transit);
            stretches.extend(&old.stretches[done..*first]);
            stretches.resize(poses.len() - 1, work.copied().unwrap_or(Stretch::Transit));
            done = *last;
        }
        poses.extend(&old.poses[done + 1..]);

        stretches.extend(&old.stretches[done..]);
        let mut course = Course { stretches, ..Course::new(poses, Vec::new()) };
        course.legs = self.legs(&course.poses, unchanged, spacing.leg_separation);
        course.strict.start = match self.is_safe(self.poses[unchanged]) {
            true => old.strict.start.min(unchanged),
            false => unchanged + densified(&site.exit, spacing.poses).len() - 1,
        };
        if done + 1 < old.poses.len() {
            course.strict.end -= old.poses.len() - 1 - old.strict.end;
        }
        Repaired { course, unchanged }
    }

    /// The old legs that end by pose `unchanged`, and new ones after them.
    fn legs(&self, poses: &[Point], unchanged: usize, separation: f64) -> Vec<Leg> {
        let mut kept: Vec<_> =
            self.course.legs.iter().copied().take_while(|leg| leg.last <= unchanged).collect();
        let offset = kept.last().map_or(0, |leg| leg.last);
        let new = legs(&poses[offset..], separation).into_iter();
        kept.extend(new.map(|leg| Leg { first: leg.first + offset, last: leg.last + offset }));
        kept
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Walls, segments, turning};
    use crate::world::testing::rectangle;
    use crate::{Grid, Polygon, plan};

    const SPACING: Spacing = Spacing { poses: 0.1, leg_separation: 1.5 };

    fn request() -> Request {
        let mut request = Request { start: Some(Pose::new(1.0, 1.0)), ..Request::default() }
            .with_given_margins_only();
        request.settings.clearance = 0.3;
        request.settings.planning_time = 1e5;
        request
    }

    fn course(corners: &[Point]) -> Course {
        let poses = densified(corners, SPACING.poses);
        Course::new(poses.clone(), legs(&poses, SPACING.leg_separation))
    }

    fn repaired(
        world: &World,
        request: &Request,
        course: &Course,
    ) -> Result<Repaired, Irreparable> {
        repair(world, request, &Obstacles::new(world, request).unwrap(), course, 0, SPACING)
    }

    fn hall_with(obstacle: &Polygon) -> World {
        World::from_polygons(&[rectangle(0.0, 0.0, 30.0, 10.0).with_hole(obstacle.outline.clone())])
            .unwrap()
    }

    #[test]
    fn only_the_blocked_stretch_moves_and_it_keeps_the_turn_radius() {
        let lane = course(&[Point::new(1.0, 5.0), Point::new(29.0, 5.0)]);
        let crate_ = rectangle(14.0, 4.5, 15.0, 5.6);
        let corners: Vec<Point> =
            crate_.outline.iter().chain(&crate_.outline[..1]).map(|&at| at.into()).collect();
        for turn_radius in [0.0, 1.0] {
            let mut request = request();
            request.settings.turn_radius = turn_radius;
            let new = repaired(&hall_with(&crate_), &request, &lane).unwrap();
            let poses = &new.course.poses;
            assert!(Walls::new(segments(&corners)).distance_to(poses) >= 0.3);
            assert!(new.unchanged > 100 && poses[..=new.unchanged] == lane.poses[..=new.unchanged]);
            assert!(
                poses.ends_with(&lane.poses[190..]) && new.course.length() < lane.length() + 2.0
            );
            assert!(turn_radius == 0.0 || poses.windows(3).all(|corner| turning(corner) < 0.18));
        }
    }

    #[test]
    fn a_wall_across_the_only_way_to_the_end_cannot_be_repaired() {
        let lane = course(&[Point::new(1.0, 5.0), Point::new(29.0, 5.0)]);
        let outcome = repaired(&hall_with(&rectangle(14.0, -1.0, 15.0, 11.0)), &request(), &lane);
        assert!(matches!(outcome, Err(Irreparable::EndCutOff)));
    }

    #[test]
    fn flickering_walls_are_repaired_every_time_and_the_course_hardly_grows() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut redrawn = || {
            let cell = |index: usize| {
                let (column, row) = (index % 200, index / 200);
                let from_pillar = (column.abs_diff(100)).max(row.abs_diff(80));
                let from_wall = column.min(199 - column).min(row).min(159 - row);
                let is_blocked = from_pillar < 20 || from_wall < 1;
                let flickers = from_pillar == 20 || from_wall == 1;
                if is_blocked || flickers && random.f64() < 0.2 { 100 } else { 0 }
            };
            World::from_grid(
                Grid::new(200, 160, 0.05, Pose::default(), (0..32_000).map(cell).collect())
                    .unwrap(),
            )
        };
        let mut request = request();
        request.settings.clearance = 0.45;
        let mut route =
            course(&plan(&redrawn(), &request, &Progress::new()).unwrap().routes[0].corners());
        let (length, mut changes) = (route.length(), 0);
        for _ in 0..10 {
            let new = repaired(&redrawn(), &request, &route).unwrap();
            changes += usize::from(new.course.poses != route.poses);
            route = new.course;
        }
        assert!(
            changes > 0 && route.length() < 1.02 * length,
            "{changes} {}",
            route.length() / length
        );
    }
}
