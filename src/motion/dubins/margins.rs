//! Gives a vehicle that starts or ends in the clearance margin a drivable way across it: a turn and
//! a straight.

use crate::PlanError;
use crate::geometry::{Point, length, steps};
use crate::route::steering::{Move, Pose, Steering};
use crate::world::Site;
use std::f64::consts::PI;

/// How many of each are tried: free headings in a half turn, turns to either side, and straights.
const HEADINGS: u8 = 12;
const TURNS: i32 = 24;
const STRAIGHTS: u8 = 40;
/// In turning radii and clearances together.
const LONGEST_STRAIGHT: f64 = 4.0;

struct WayOut {
    points: Vec<Point>,
    end: Pose,
}

pub fn crossed(mut site: Site) -> Result<Site, PlanError> {
    let is_closed = site.is_closed();
    if site.exit.len() > 1 {
        let way = shortest_way_out(&site, site.exit[0], site.heading)?;
        site = site.leaving_by(way.points.clone(), way.end.angle);
        if is_closed {
            site = ending_by(&site, way);
        }
    }
    if let [_, .., end] = site.entry[..]
        && !is_closed
    {
        site = ending_by(&site, shortest_way_out(&site, end, None)?);
    }
    Ok(site)
}

/// `site`, with a route that ends by driving `way` backwards.
fn ending_by(site: &Site, way: WayOut) -> Site {
    site.entering_by(way.points.into_iter().rev().collect(), way.end.reversed().angle)
}

fn shortest_way_out(site: &Site, point: Point, heading: Option<f64>) -> Result<WayOut, PlanError> {
    let headings: Vec<_> = match heading {
        Some(angle) => vec![angle],
        None => (0..2 * HEADINGS).map(|n| f64::from(n) * PI / f64::from(HEADINGS)).collect(),
    };
    let turns = (-TURNS..=TURNS).map(|turn| Move {
        side: f64::from(turn.signum()),
        length: f64::from(turn.abs()) * PI / f64::from(TURNS),
    });
    let steering = Steering::of(site);
    let ways: Vec<_> = headings
        .into_iter()
        .flat_map(|angle| {
            turns.clone().filter_map(move |turn| way_out(steering, Pose { point, angle }, turn))
        })
        .collect();
    // Where there is room to circle, the way on is sure. A channel may have none, and yet lead on.
    let lacks_room = |way: &WayOut| !steering.can_circle(way.end);
    let best = ways.into_iter().min_by(|a, b| {
        lacks_room(a).cmp(&lacks_room(b)).then(length(&a.points).total_cmp(&length(&b.points)))
    });
    best.ok_or(PlanError::NoRoomToTurn { turn_radius: site.turn_radius })
}

/// Makes `turn`, then goes straight until there is room to circle, or else to drive on.
fn way_out(steering: Steering, start: Pose, turn: Move) -> Option<WayOut> {
    let site = steering.site;
    let mut points = vec![start.point];
    let turned = steering.drive_off(start, turn, &mut points);
    points.dedup();
    let longest = LONGEST_STRAIGHT * (steering.radius + site.clearance);
    let ends = (1..=STRAIGHTS).map(|n| turned.ahead(longest * f64::from(n) / f64::from(STRAIGHTS)));
    let mut safe_ends = ends.filter(|end| site.reachable.contains(end.point));
    let leads_on = |end: &Pose| site.is_clear(end.point, end.ahead(longest / 2.0).point);
    let end = (safe_ends.clone().find(|&end| steering.can_circle(end)))
        .or_else(|| safe_ends.find(leads_on))?;
    points.push(end.point);
    let mut once_out = steps(&points).skip_while(|step| !site.is_clear(step.from, step.from));
    let stays_out = once_out.all(|step| site.is_clear(step.from, step.to));
    drop(once_out);
    (stays_out && site.is_free(&points)).then_some(WayOut { points, end })
}
