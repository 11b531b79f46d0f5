//! The way across the clearance margin, for a route that starts or ends inside it.

use super::configuration_space::{ConfigurationSpace, just_inside, shrink};
use crate::PlanError;
use crate::geometry::{Point, Segment, Walls, densified, edges, length};
use geo::{Area, BooleanOps, Distance, Euclidean, Intersects, MultiPolygon};
use std::slice::from_ref;

/// A way past a pocket may be this many times the way into it and the clearance together.
const LONGEST_WAY_PAST: f64 = 2.0;
/// A piece that holds this many times more of the work makes the nearest one a pocket.
const MORE_WORK: f64 = 2.0;
/// The share of the room that it has had, which a way across the margin must keep.
const ROOM_KEPT: f64 = 0.9;
const SAMPLES_ALONG_A_WAY: f64 = 16.0;

/// The clearance margin of one piece of free space.
pub struct Margin<'a> {
    pub free: &'a geo::Polygon,
    pub walls: &'a Walls,
    /// What lies inside the margin.
    pub safe: &'a MultiPolygon,
    pub clearance: f64,
    pub slack: f64,
}

impl Margin<'_> {
    /// The safe piece that a vehicle at `start` makes for: the nearest, unless that is a pocket
    /// and one with more of `area` is as safe to get to.
    pub fn piece_from(
        &self,
        start: Point,
        area: &MultiPolygon,
    ) -> Result<Option<geo::Polygon>, PlanError> {
        let Some(exit) = self.shortest_exit(start)? else { return Ok(None) };
        let Some((nearest, _)) = index_of_nearest(self.safe, exit[exit.len() - 1]) else {
            return Ok(None);
        };
        // Where no piece holds any of the area, the larger is nearer to some.
        let work = |piece: &geo::Polygon| {
            piece.intersection(area).unsigned_area() + 1e-9 * piece.unsigned_area()
        };
        let mut chosen = &self.safe.0[nearest];
        let others = self.safe.iter().enumerate().filter(|&(index, _)| index != nearest);
        for (_, piece) in others.filter(|_| exit.len() > 1) {
            if self.way_past(&exit, piece).is_some() && work(piece) > MORE_WORK * work(chosen) {
                chosen = piece;
            }
        }
        Ok(Some(chosen.clone()))
    }

    /// The way from `start` into `reach`, if that is where the margin leads.
    pub fn way_into(
        &self,
        reach: &ConfigurationSpace,
        start: Point,
    ) -> Result<Option<Vec<Point>>, PlanError> {
        let Some(mut exit) = self.shortest_exit(start)? else { return Ok(None) };
        let last = exit.len() - 1;
        let home = reach.nearest_to(exit[last]);
        if (home - exit[last]).norm() <= self.slack {
            exit[last] = home;
            return Ok(Some(exit));
        }
        let door = self.way_past(&exit, &reach.outline).filter(|_| last > 0);
        Ok(door.map(|door| vec![start, reach.nearest_to(door)]))
    }

    /// The end of a short, straight way into `piece`, for a vehicle whose nearest way is `exit`.
    fn way_past(&self, exit: &[Point], piece: &geo::Polygon) -> Option<Point> {
        let (start, longest) = (exit[0], LONGEST_WAY_PAST * (length(exit) + self.clearance));
        let distance = |door: &Point| (door - start).norm();
        let doors = edges(from_ref(piece)).map(|edge| just_inside(&edge, start, self.slack / 64.0));
        let mut doors: Vec<_> = doors.filter(|door| distance(door) <= longest).collect();
        doors.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        doors.into_iter().find(|&door| self.only_widens(&[start, door]))
    }

    /// Whether `way` squeezes through nothing tighter than where it has already been.
    pub fn only_widens(&self, way: &[Point]) -> bool {
        let mut most_room = 0.0_f64;
        let keeps_room = |step: &[Point]| {
            most_room = most_room.max(self.walls.distance_to(&step[..1])).min(self.clearance);
            stays_off_walls(self.walls, Segment::new(step[0], step[1]), self.slack)
                && self.walls.distance_to(step) >= ROOM_KEPT * most_room
        };
        densified(way, length(way) / SAMPLES_ALONG_A_WAY).windows(2).all(keeps_room)
    }

    fn shortest_exit(&self, start: Point) -> Result<Option<Vec<Point>>, PlanError> {
        shortest_exit(self.free, self.walls, self.safe, start, self.slack)
    }
}

/// The shortest path over `free` from `start` to any of `safe`, or `None` if there is none.
fn shortest_exit(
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
    let crawlspace = ConfigurationSpace::new(crawlspace, slack)?;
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
