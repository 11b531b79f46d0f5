//! A world as one request sees it: what to cover, and where the vehicle can go from its start.

use super::exit::{index_of_nearest, piece_nearest, shortest_exit, stays_off_walls};
use super::reach::{Reach, shrink};
use super::{Backdrop, Frame, Grid, Motion, Place, Walls, World, shapes};
use crate::geometry::{Point, Segment, edges, extent, segments, vertices};
use crate::progress::Budget;
use crate::{Ending, PlanError, Request, Sensor, Settings};
use geo::{Area, BooleanOps, MultiPolygon};
use std::slice::from_ref;
use std::sync::Arc;

/// Limits that bound memory, and keep rounding small beside the sensor radius.
const MOST_VISITS: f64 = 2e6;
const MOST_RADII_ACROSS: f64 = 4e4;

/// Everything is in the local frame.
pub struct Site {
    pub frame: Frame,
    pub radius: f64,
    pub clearance: f64,
    /// What lies within this distance of the reach is coverable: the sensor radius, less the map's
    /// resolution. The last cell could be seen only by tracing every notch of the clearance margin.
    pub sight: f64,
    /// Backends stay up to this much beyond the clearance, so that rounding never breaks it.
    pub slack: f64,
    /// All free space, less the keep-outs.
    pub free: MultiPolygon,
    /// All that was asked for, within free space.
    pub area: MultiPolygon,
    /// The part of `area` in the start's piece of free space.
    pub target: MultiPolygon,
    /// The boundary of the start's piece of free space.
    pub walls: Walls,
    pub reach: Reach,
    pub motion: Motion,
    /// Where polygons crossed themselves.
    pub repairs: Vec<Place>,
    pub backdrop: Option<Arc<Backdrop>>,
    /// With its own frame.
    pub prior: Option<(Grid, Frame)>,
    /// From the start to `home`. A single point unless the start is in the clearance margin.
    pub exit: Vec<Point>,
    /// Where a backend's route begins.
    pub home: Point,
    /// Where a backend's route ends, or `None` if it may end anywhere.
    pub finish: Option<Point>,
    /// Whether the route goes on from `finish` back along `exit`.
    pub returns: bool,
}

impl Site {
    pub fn new(world: &World, request: &Request, budget: &Budget) -> Result<Self, PlanError> {
        let (frame, settings) = (world.frame, &request.settings);
        let (radius, clearance) = (settings.sensor_radius, settings.clearance);
        let mut repairs = world.repairs.clone();
        let (free, area) = free_space_and_area(world, request, &mut repairs)?;
        check_size(&area, extent(&free.0), radius)?;
        let slack = slack(world, radius);
        budget.check()?;

        let start = request.start.map(|start| frame.localise(Point::new(start.x, start.y)));
        let piece = match start {
            Some(start) => piece_holding(world, &free, start, slack)?,
            None => piece_with_most_of(&free, &area),
        };
        let target = match request.areas.is_empty() {
            true => MultiPolygon(vec![piece.clone()]),
            false => area.intersection(piece),
        };
        let walls = Walls::new(edges(from_ref(piece)));
        let fits = 2.0 * clearance < extent(from_ref(piece));
        let safe = if fits { shrink(piece, clearance, slack) } else { MultiPolygon::empty() };
        budget.check()?;

        let no_room = || {
            PlanError::NothingReachable(format!(
                "no place in the start's free space is {clearance} m from everything blocked; \
                 lower the clearance or move the start"
            ))
        };
        let start = start.or_else(|| lowest_corner_of_largest(&safe)).ok_or_else(no_room)?;
        let mut exit = shortest_exit(piece, &walls, &safe, start, slack)?.ok_or_else(no_room)?;
        let door = exit.pop().ok_or_else(no_room)?;
        let reach = Reach::new(piece_nearest(safe, door).ok_or_else(no_room)?, slack)?;
        let home = reach.nearest_to(door);
        exit.push(home);

        let sight = radius - world.cell_size().unwrap_or(radius / 50.0).min(radius / 2.0);
        let (finish, returns) = (None, false);
        let motion = Motion { speed: settings.speed };
        let prior = request.prior.as_ref().map(|grid| (grid.clone(), grid.frame()));
        let backdrop = world.backdrop.clone();
        #[rustfmt::skip]
        let mut site = Self {
            frame, radius, clearance, sight, slack, free, area, target, walls, reach, exit, home, motion, prior, repairs, backdrop,
            finish, returns,
        };
        if site.is_clear(start, home) {
            (site.exit, site.home) = (vec![start], start);
        }
        site.set_ending(request.ending)?;
        Ok(site)
    }

    fn set_ending(&mut self, ending: Ending) -> Result<(), PlanError> {
        let end = match ending {
            Ending::Open => return Ok(()),
            Ending::Closed => self.exit[0],
            Ending::At(end) => self.frame.localise(end.into()),
        };
        self.returns = end == self.exit[0];
        self.finish = Some(if self.returns { self.home } else { end });
        let safe = self.reach.nearest_to(end);
        if self.returns || self.is_clear(safe, end) {
            return Ok(());
        }
        Err(PlanError::EndUnreachable {
            end: self.frame.place(end),
            nearest: self.frame.place(safe),
        })
    }

    /// Whether the chance of detection differs from the share of the area seen.
    pub fn is_weighted(&self, settings: &Settings) -> bool {
        self.prior.is_some() || settings.sensor != Sensor::Disc
    }

    /// How likely the target is to be at `place`, from 0 to 1.
    pub fn prior_at(&self, place: Point) -> f64 {
        self.prior.as_ref().map_or(1.0, |(grid, frame)| {
            f64::from(
                grid.cell_at(frame.localise(self.frame.globalise(place)))
                    .unwrap_or(0)
                    .clamp(0, 100),
            ) / 100.0
        })
    }

    /// The size of the job: squares of one swath to cover, plus an allowance for clutter.
    pub fn work(&self) -> f64 {
        let corners = vertices(from_ref(&self.reach.outline)).count();
        self.target.unsigned_area() / (2.0 * self.radius).powi(2) + corners as f64 / 6.0
    }

    /// Whether a vehicle at the safe place `from` can drive straight to `to`.
    pub fn is_clear(&self, from: Point, to: Point) -> bool {
        self.walls.are_beyond(Segment::new(from, to), self.clearance + self.slack / 2.0)
    }

    /// The shortest safe path between two safe places, if there is one of at most `limit` metres.
    pub fn path_within(&self, from: Point, to: Point, limit: f64) -> Option<Vec<Point>> {
        if (to - from).norm() > limit {
            return None;
        }
        if self.is_clear(from, to) {
            return Some(vec![from, to]);
        }
        // A safe place can lie just outside the reach, whose chords keep a little extra distance.
        let (first, last) = (self.reach.nearest_to(from), self.reach.nearest_to(to));
        let joins = |outer, inner| outer == inner || self.is_clear(outer, inner);
        if !joins(from, first) || !joins(to, last) {
            return None;
        }
        let mut path = vec![from];
        path.extend(self.reach.shortest_path(first, last, limit)?);
        path.push(to);
        path.dedup();
        Some(path)
    }

    /// Joins safe places by shortest safe paths.
    pub fn path_through(&self, stops: &[Point], budget: &Budget) -> Result<Vec<Point>, PlanError> {
        let mut path = stops[..1].to_vec();
        for leg in segments(stops) {
            budget.check()?;
            let link = self.path_within(leg.from, leg.to, f64::INFINITY);
            let link = link.ok_or_else(|| PlanError::Internal("two visits have no path".into()))?;
            path.extend(&link[1..]);
        }
        Ok(crate::geometry::corners_only(&path, self.slack * 1e-6))
    }

    /// Whether the way out of the margin stays in free space.
    pub fn exit_is_free(&self) -> bool {
        let mut steps = segments(&self.exit).filter(|step| step.from != step.to);
        steps.all(|step| stays_off_walls(&self.walls, step, self.slack))
    }
}

fn free_space_and_area(
    world: &World,
    request: &Request,
    repairs: &mut Vec<Place>,
) -> Result<(MultiPolygon, MultiPolygon), PlanError> {
    let masked = request.keep_out_masks.iter().flat_map(|mask| mask.polygons(|cell| cell >= 100));
    let keep_outs: Vec<_> = request.keep_outs.iter().cloned().chain(masked).collect();
    let keep_outs = shapes::union_within(&keep_outs, world, "keep-out", repairs)?;
    let areas = shapes::union_within(&request.areas, world, "area", repairs)?;
    let mut free = world.free_space(&request.settings);
    if !keep_outs.0.is_empty() {
        free = free.difference(&keep_outs);
    }
    if free.0.is_empty() {
        let advice = "the map has no free space; check its thresholds, the keep-outs, \
                      occupied_threshold and allow_unknown";
        return Err(PlanError::NothingReachable(advice.into()));
    }
    let area = if request.areas.is_empty() { free.clone() } else { areas.intersection(&free) };
    if area.0.is_empty() {
        let advice = "the areas hold no free space; give them in metres in the map's frame";
        return Err(PlanError::NothingReachable(advice.into()));
    }
    Ok((free, area))
}

fn check_size(area: &MultiPolygon, across: f64, radius: f64) -> Result<(), PlanError> {
    let least = ((area.unsigned_area() / MOST_VISITS).sqrt() / 2.0).max(across / MOST_RADII_ACROSS);
    if radius >= least {
        return Ok(());
    }
    Err(PlanError::TooLarge(format!(
        "a sensor radius of {radius} m needs over {MOST_VISITS} visits, or makes the map over \
         {MOST_RADII_ACROSS} radii across; give a radius of at least {:.2e} m, or a smaller map",
        least * 1.01
    )))
}

fn slack(world: &World, radius: f64) -> f64 {
    let across = world.bounds.1.max();
    let finest = radius.min(across / 100.0).min(world.cell_size().unwrap_or(f64::INFINITY));
    // Polygon operations round to 2^-30 of the map's size, and the map's frame to 2^-53 of a place.
    let rounding = across * 2e-9 + world.frame.origin.amax() * 1e-15;
    (finest * 1e-3).max(64.0 * rounding)
}

fn piece_holding<'a>(
    world: &World,
    free: &'a MultiPolygon,
    start: Point,
    slack: f64,
) -> Result<&'a geo::Polygon, PlanError> {
    if let Some((index, distance)) = index_of_nearest(free, start)
        && distance <= slack / 64.0
    {
        return Ok(&free.0[index]);
    }
    let place = world.frame.place(start);
    if !(start >= world.bounds.0 && start <= world.bounds.1) {
        return Err(PlanError::StartOffMap(place));
    }
    let nearest = Walls::new(edges(&free.0)).nearest_to(start).unwrap_or(start);
    Err(PlanError::StartBlocked { start: place, nearest: world.frame.place(nearest) })
}

fn largest(pieces: &MultiPolygon) -> Option<&geo::Polygon> {
    let sized = pieces.iter().map(|piece| (piece.unsigned_area(), piece));
    sized.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, piece)| piece)
}

/// The piece of `free`, which is not empty, that holds the largest part of `area`.
fn piece_with_most_of<'a>(free: &'a MultiPolygon, area: &MultiPolygon) -> &'a geo::Polygon {
    let inner = largest(area).and_then(geo::InteriorPoint::interior_point);
    let found = inner.and_then(|inner| index_of_nearest(free, Point::new(inner.x(), inner.y())));
    &free.0[found.map_or(0, |(index, _)| index)]
}

fn lowest_corner_of_largest(pieces: &MultiPolygon) -> Option<Point> {
    vertices(from_ref(largest(pieces)?)).min_by(|a, b| a.sum().total_cmp(&b.sum()))
}
