//! The way out of the clearance margin for a vehicle that starts inside it.

use super::reach::{Reach, just_inside, shrink};
use crate::PlanError;
use crate::geometry::{Point, Segment, Walls, edges, length};
use geo::{Distance, Euclidean, Intersects};

/// The shortest path over `free` from `start` to any of `safe`, or `None` if there is none.
pub fn shortest_exit(
    free: &geo::Polygon,
    walls: &Walls,
    safe: &geo::MultiPolygon,
    start: Point,
    slack: f64,
) -> Result<Option<Vec<Point>>, PlanError> {
    if safe.intersects(&geo::Point::new(start.x, start.y)) {
        return Ok(Some(vec![start]));
    }
    let boundary = Walls::new(edges(&safe.0));
    let mut doors = boundary.by_distance_from(start).map(|e| just_inside(e, start, slack / 64.0));
    let Some(nearest) = doors.next() else { return Ok(None) };
    if stays_off_walls(walls, Segment::new(start, nearest), slack) {
        return Ok(Some(vec![start, nearest]));
    }

    // The nearest safe place is round a corner, so search free space with no clearance.
    let Some(crawlspace) = piece_nearest(shrink(free, 0.0, slack / 4.0), start) else {
        return Ok(None);
    };
    let crawlspace = Reach::new(crawlspace, slack)?;
    let first = crawlspace.nearest_to(start);
    if first != start && !stays_off_walls(walls, Segment::new(start, first), slack) {
        return Ok(None);
    }
    let (mut best, mut limit) = (None, f64::INFINITY);
    for door in std::iter::once(nearest).chain(doors) {
        if (door - start).norm() > limit {
            break;
        }
        if let Some(path) = crawlspace.shortest_path(first, door, limit) {
            limit = length(&path);
            best = Some([&[start][..], &path].concat());
        }
    }
    Ok(best)
}

/// Whether `step` touches no wall. It may begin on one, as a start on the map's edge does.
pub fn stays_off_walls(walls: &Walls, step: Segment, slack: f64) -> bool {
    let skipped = (slack / 8.0 / step.length()).min(1.0);
    walls.are_beyond(Segment::new(step.at(skipped), step.to), 0.0)
}

pub fn piece_nearest(pieces: geo::MultiPolygon, point: Point) -> Option<geo::Polygon> {
    let (index, _) = index_of_nearest(&pieces, point)?;
    pieces.into_iter().nth(index)
}

/// The piece that is nearest to `point`, and its distance.
pub fn index_of_nearest(pieces: &geo::MultiPolygon, point: Point) -> Option<(usize, f64)> {
    let point = geo::Point::new(point.x, point.y);
    if let Some(index) = pieces.iter().position(|piece| piece.intersects(&point)) {
        return Some((index, 0.0));
    }
    let distances = pieces.iter().map(|piece| Euclidean.distance(&point, piece));
    distances.enumerate().min_by(|(_, a), (_, b)| a.total_cmp(b))
}
