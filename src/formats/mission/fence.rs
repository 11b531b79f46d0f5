//! The outline and the obstacles, as a fence that an autopilot has room for.

use super::{Waters, degrees};
use crate::Georeference;
use crate::geometry::{Point, Walls, ring_points, rings, segments, simplified};
use geo::{Distance, Euclidean};

/// A fence may leave the true shore by this share of the clearance, so the route stays well inside.
const TOLERANCE: f64 = 0.25;

pub struct Ring {
    /// Whether the vehicle must stay inside it, or outside.
    pub is_inclusion: bool,
    /// Longitude and latitude. The first is not repeated.
    pub corners: Vec<[f64; 2]>,
}

pub struct Fence {
    pub rings: Vec<Ring>,
    /// The least metres from the mission to it.
    pub room: f64,
}

impl Fence {
    /// Round the piece of free space that `mission`, in the map's frame, is in. Keep-outs are
    /// already cut out of that.
    pub(super) fn round(
        waters: &Waters,
        earth: Georeference,
        mission: &[Point],
    ) -> Result<Self, String> {
        let layers = &waters.plan.layers;
        let line: Vec<_> = mission.iter().map(|&place| waters.localise(place)).collect();
        let start = geo::Point::new(line[0].x, line[0].y);
        let away = |piece: &geo::Polygon| Euclidean.distance(&start, piece);
        let piece = layers.free.iter().min_by(|a, b| away(a).total_cmp(&away(b)));
        let tolerance = TOLERANCE * layers.settings.clearance.min(waters.walls.distance_to(&line));
        let outline = |ring: &geo::LineString| {
            let exact = ring_points(ring);
            Some(simplified(&exact, tolerance)).filter(|simpler| simpler.len() > 3).unwrap_or(exact)
        };
        let outlines: Vec<_> =
            rings(piece.map_or(&[], std::slice::from_ref)).map(outline).collect();
        let room = Walls::new(outlines.iter().flat_map(|ring| segments(ring))).distance_to(&line);
        if room == 0.0 {
            return Err("is not written: the route touches its own fence; move the start and the \
                        end off the shore, or write .waypoints, which has no fence"
                .into());
        }
        let ring = |(index, points): (usize, &Vec<Point>)| {
            let corners = points[1..].iter().map(|&at| degrees(earth, layers.frame.globalise(at)));
            Ring { is_inclusion: index == 0, corners: corners.collect() }
        };
        Ok(Self { rings: outlines.iter().enumerate().map(ring).collect(), room })
    }
}
