//! Gives a vehicle that starts in the clearance margin a drivable way out: a turn and a straight.

use crate::PlanError;
use crate::geometry::{Point, length};
use crate::route::steering::{Bearing, Move, Steering};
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
    end: Bearing,
}

pub fn depart(site: &mut Site) -> Result<(), PlanError> {
    if site.exit.len() == 1 {
        return Ok(());
    }
    let headings: Vec<_> = match site.heading {
        Some(angle) => vec![angle],
        None => (0..2 * HEADINGS).map(|n| f64::from(n) * PI / f64::from(HEADINGS)).collect(),
    };
    let turns = (-TURNS..=TURNS).map(|turn| Move {
        side: f64::from(turn.signum()),
        length: f64::from(turn.abs()) * PI / f64::from(TURNS),
    });
    let steering = Steering::of(site);
    let ways = headings
        .into_iter()
        .flat_map(|angle| turns.clone().filter_map(move |turn| way_out(steering, angle, turn)));
    let shortest = ways.min_by(|a, b| length(&a.points).total_cmp(&length(&b.points)));
    let WayOut { points, end } =
        shortest.ok_or(PlanError::NoRoomToTurn { turn_radius: site.turn_radius })?;
    site.exit = points;
    site.home = end.point;
    site.heading = Some(end.angle);
    if site.returns {
        site.finish = Some(end.point);
    }
    Ok(())
}

/// Makes `turn`, then goes straight until there is room to circle, both leaving and returning.
fn way_out(steering: Steering, angle: f64, turn: Move) -> Option<WayOut> {
    let site = steering.site;
    let mut points = vec![site.exit[0]];
    let turned = steering.drive(Bearing { point: site.exit[0], angle }, turn, &mut points);
    points.dedup();
    let longest = LONGEST_STRAIGHT * (steering.radius + site.clearance);
    let mut ends =
        (1..=STRAIGHTS).map(|n| turned.ahead(longest * f64::from(n) / f64::from(STRAIGHTS)));
    let end = ends.find(|&end| {
        site.reach.contains(end.point)
            && steering.ways_to_circle(end) > 0
            && steering.ways_to_circle(end.reversed()) > 0
    })?;
    points.push(end.point);
    site.is_free(&points).then_some(WayOut { points, end })
}
