//! An open route may end where it could not turn round.

use crate::geometry::{heading, length};
use crate::progress::Budget;
use crate::route::Track;
use crate::route::steering::{Goal, Pose, Steering};
use crate::world::{DeadEnd, Site};
use geo::Intersects;

/// A dead end is worth ending in if it is deeper than so many sensor radii and turning radii together.
const LEAST_RADII: f64 = 3.0;
const LEAST_TURNING_RADII: f64 = 1.0;
/// In sensor radii. The route stops this far short of the far end.
const SHORT: f64 = 0.5;
const MOST_TRIED: usize = 3;

/// `site` with its finish in the deepest dead end of its area that the vehicle can drive into.
pub fn ending_in_one(site: &Site, budget: &Budget) -> Option<Site> {
    if site.finish.is_some() || site.time_limit.is_some() || site.is_weighted() {
        return None;
    }
    let depth = |dead_end: &DeadEnd| (dead_end.far_end() - dead_end.mouth).norm();
    let least_depth = LEAST_RADII * site.scale + LEAST_TURNING_RADII * site.turn_radius;
    let is_worthwhile =
        |dead_end: &&DeadEnd| depth(dead_end) > least_depth && is_wanted(site, dead_end);
    let mut dead_ends: Vec<_> = site.dead_ends().iter().filter(is_worthwhile).collect();
    dead_ends.sort_by(|a, b| depth(b).total_cmp(&depth(a)));
    let end = dead_ends
        .into_iter()
        .take(MOST_TRIED)
        .find_map(|dead_end| last_pose(site, dead_end, budget))?;
    Some(site.ending_at(end.point, Some(end.angle)))
}

fn is_wanted(site: &Site, dead_end: &DeadEnd) -> bool {
    let far_end = dead_end.far_end();

    let is_seen = site
        .history
        .swept
        .iter()
        .any(|swept| swept.sensor.sees(swept.steps.iter().copied(), far_end));
    site.target.intersects(&geo::Point::new(far_end.x, far_end.y))
        && !dead_end.holds(site.home)
        && !is_seen
}

/// Near the far end and facing it, if a vehicle could drive out from there, and so could drive in.
fn last_pose(site: &Site, dead_end: &DeadEnd, budget: &Budget) -> Option<Pose> {
    let [mouth, far_end] =
        [dead_end.mouth, dead_end.far_end()].map(|at| site.reachable.nearest_to(at));
    let way_out = Track::from(site.path_within(far_end, mouth, f64::INFINITY)?);
    let metres_out = |metres: f64| {
        let seconds = way_out.duration(&site.motion) * metres / length(&way_out.points);
        way_out.between(0.0, seconds, &site.motion).last()
    };
    let point = metres_out(SHORT * site.scale);
    let angle = heading(metres_out(SHORT * site.scale + site.turn_radius) - point);
    let leaving = Pose { point, angle };
    let goal =
        Goal { point: site.home, angle: site.heading.map(|angle| angle + std::f64::consts::PI) };
    Steering::of(site).manoeuvre(&[leaving], goal, budget).ok().map(|_| leaving.reversed())
}
