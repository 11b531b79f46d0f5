//! Where a job's vehicle can go and what it can see, by plain offsets, in the scene's frame.

use super::job::Job;
use crate::support::oracle;
use crate::support::scenes::CELL;
use geo::{BooleanOps, Buffer, Contains, Distance, Euclidean, MultiPolygon, Point};

/// In turning radii. A passage twice as wide can be followed round any bend.
const HALF_A_PASSAGE: f64 = 0.6;

fn piece_at_start(job: &Job, pieces: MultiPolygon) -> MultiPolygon {
    pieces.into_iter().filter(|piece| piece.contains(&Point::from(job.start))).collect()
}

pub fn within_area(job: &Job, shape: MultiPolygon) -> MultiPolygon {
    job.area.as_ref().map_or(shape.clone(), |area| shape.intersection(&oracle::shape(area)))
}

fn water(job: &Job) -> MultiPolygon {
    piece_at_start(job, job.free().pieces())
}

pub fn target(job: &Job) -> MultiPolygon {
    within_area(job, water(job))
}

/// Where the vehicle's centre may be, with a little to spare.
pub fn reach(job: &Job) -> MultiPolygon {
    piece_at_start(job, water(job).buffer(-1.03 * job.clearance() - 0.003))
}

/// What no route could do more than see.
pub fn perhaps_coverable(job: &Job) -> MultiPolygon {
    let reach = piece_at_start(job, water(job).buffer(-job.clearance()));
    reach.buffer(job.units(job.settings().sensor_radius)).intersection(&target(job))
}

/// What some route surely sees. A gap that only just fits, or only with the right heading, is left out.
pub fn surely_coverable(job: &Job) -> MultiPolygon {
    let settings = job.settings();
    let turn_radius = job.units(settings.turn_radius);
    let manoeuvre = 1.1 * turn_radius + job.units(settings.run_in + settings.nadir_gap);
    let mut open = reach(job);
    if manoeuvre > 0.0 || settings.passes > 1 {
        let (passage, room) = (HALF_A_PASSAGE * turn_radius, manoeuvre + CELL);
        let is_joined = |piece: &geo::Polygon| {
            Euclidean.distance(piece, &Point::from(job.start)) <= 1.5 * passage
        };
        let passable: MultiPolygon = open.buffer(-passage).into_iter().filter(is_joined).collect();
        open = passable.buffer(passage - room).buffer(room);
    }
    if job.has_plain_disc() {
        let radius = job.units(settings.sensor_radius);
        let rounding = if job.scene.is_grid { CELL.min(radius / 2.0) } else { radius / 50.0 };
        let allowance = job.units(settings.tracking_error) + radius * settings.overlap / 100.0;
        open = open.buffer(radius - rounding - allowance);
    }
    open.intersection(&target(job))
}
