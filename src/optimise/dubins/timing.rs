//! Cuts a drivable route short, so that it still gets to its finish in time.

use crate::geometry::Point;
use crate::progress::Budget;
use crate::route::Track;
use crate::route::steering::{Goal, Pose, Steering};
use std::f64::consts::TAU;

/// In turning radii: the least by which the turning back is brought forward after a try, and the
/// least of a chord that is kept.
pub const LEAST_CUT: f64 = 0.25;
const FREE_HEADINGS: u8 = 24;

/// As much of `course` as leaves time to get to the finish within `seconds`, and the way there.
pub fn cut_short(
    steering: Steering,
    course: &Track,
    seconds: f64,
    budget: &Budget,
) -> Option<Track> {
    let (site, motion) = (steering.site, &steering.site.motion);
    let least_cut = LEAST_CUT * steering.radius / motion.top_speed();
    let mut time = course.duration(motion).min(seconds);
    loop {
        budget.check().ok()?;
        let part = until(course, time, steering);
        let at_least = part.clone().on_to_finish(site).duration(motion);
        let whole = (at_least <= seconds).then(|| on_to_finish(steering, part, budget)).flatten();
        let taken = whole.as_ref().map_or(at_least, |whole| whole.duration(motion));
        if whole.is_some() && taken <= seconds || time == 0.0 {
            return whole.filter(|_| taken <= seconds);
        }
        // Turning back sooner saves the way back as well.
        time = (time - ((taken - seconds) / 3.0).max(least_cut)).max(0.0);
    }
}

/// `course` up to `time`, but with only whole chords of its arcs, which keeps them gentle.
fn until(course: &Track, time: f64, steering: Steering) -> Track {
    let mut part = course.between(0.0, time, &steering.site.motion);
    if let [.., before, last] = part.points[..]
        && (last - before).norm() < LEAST_CUT * steering.radius
        && last != course.last()
    {
        part.points.pop();
        part.paces.pop();
    }
    part
}

/// `track`, and a drivable way from its end to the site's finish, if it has one.
pub fn on_to_finish(steering: Steering, mut track: Track, budget: &Budget) -> Option<Track> {
    let site = steering.site;
    let Some(point) = site.finish else { return Some(track) };
    let goal = Goal { point, angle: site.finish_heading };
    let starts = poses_after(&track.points, site.heading);
    let way = steering.manoeuvre(&starts, goal, budget).ok()?;
    track.extend(super::drawn(steering, &starts, way)?);
    Some(track)
}

/// The poses that a vehicle may have at the end of `line`, which it began on `first_heading`.
pub fn poses_after(line: &[Point], first_heading: Option<f64>) -> Vec<Pose> {
    match (line, first_heading) {
        (&[.., before, last], _) => vec![Pose::along(last, last - before)],
        (_, Some(angle)) => vec![Pose { point: line[0], angle }],
        (_, None) => {
            let angle = |n| TAU * f64::from(n) / f64::from(FREE_HEADINGS);
            (0..FREE_HEADINGS).map(|n| Pose { point: line[0], angle: angle(n) }).collect()
        }
    }
}
