//! What does this stretch of route see? Whatever counts, records or draws coverage asks here.

use super::{NEAR_FIELD, Rate};
use crate::Settings;
use crate::geometry::{Point, Region, Scan, Segment, Stadium, edges};
use std::slice::from_ref;

/// The ground that a sensor sees from a route.
#[derive(Clone, Debug)]
pub struct Footprint {
    radius: f64,
    rate: Option<Rate>,
}

/// A convex piece of what a stretch sees: everything within `radius` of `axis`.
#[derive(Clone, Copy)]
pub struct Patch {
    pub axis: Segment,
    pub radius: f64,
}

impl Patch {
    /// Where the patch lies on the rows of `scan`.
    #[inline(always)]
    pub fn on(&self, scan: &Scan) -> Stadium {
        scan.stadium(self.axis, self.radius)
    }

    /// Of the box round it.
    pub fn lowest_corner(&self) -> Point {
        self.axis.from.inf(&self.axis.to).add_scalar(-self.radius)
    }

    pub fn contains(&self, point: Point) -> bool {
        self.axis.squared_distance_to(point) <= self.radius.powi(2)
    }
}

impl Footprint {
    pub fn of(settings: &Settings) -> Self {
        Self { radius: settings.sensor_radius, rate: Rate::of(settings) }
    }

    /// Certain within `radius`, and blind beyond.
    pub fn disc(radius: f64) -> Self {
        Self { radius, rate: None }
    }

    /// How far a straight lane sees to either side.
    pub fn half_width(&self) -> f64 {
        self.radius
    }

    /// The distance between parallel lanes whose swaths just touch.
    pub fn lane_spacing(&self) -> f64 {
        2.0 * self.radius
    }

    /// The same sensor, counted on to see `half_width` to either side.
    pub fn with_half_width(&self, half_width: f64) -> Self {
        Self {
            radius: half_width,
            rate: self.rate.map(|rate| rate.scaled(half_width / self.radius)),
        }
    }

    /// What is left once the tracking error or the overlap is allowed for, whichever takes more.
    pub fn assured(&self, settings: &Settings) -> Self {
        let overlap = self.radius * settings.overlap / 100.0;
        self.with_half_width(self.radius - settings.tracking_error.max(overlap))
    }

    /// How detection fades with distance, or `None` if what is seen is certain.
    pub fn rate(&self) -> Option<&Rate> {
        self.rate.as_ref()
    }

    /// What a vehicle sees as it drives `steps` in order. The patches may overlap.
    #[inline(always)]
    pub fn patches(&self, steps: impl Iterator<Item = Segment>) -> impl Iterator<Item = Patch> {
        let radius = self.radius;
        steps.map(move |axis| Patch { axis, radius })
    }

    pub fn swath(&self, scan: &Scan, steps: impl Iterator<Item = Segment>) -> Region {
        scan.union_of(self.patches(steps).map(|patch| patch.on(scan)))
    }

    pub fn sees(&self, steps: impl Iterator<Item = Segment>, point: Point) -> bool {
        self.patches(steps).any(|patch| patch.contains(point))
    }

    pub fn sees_from(&self, place: Point, point: Point) -> bool {
        self.sees([Segment::stay(place)].into_iter(), point)
    }

    /// All that can be seen from somewhere in `reach`.
    pub fn in_view_of(&self, scan: &Scan, reach: &[geo::Polygon]) -> Region {
        // In rows. A few edges that are this short together see no more than their neighbours.
        const NEGLIGIBLE: f64 = 0.01;
        let mut skipped = 0.0;
        let telling = edges(reach).filter(|edge| {
            skipped += edge.length();
            let is_telling = skipped > NEGLIGIBLE * scan.pitch;
            skipped = if is_telling { 0.0 } else { skipped };
            is_telling
        });
        let one_of_each = reach.iter().filter_map(|part| edges(from_ref(part)).next());
        scan.inside(edges(reach)).union(&self.swath(scan, telling.chain(one_of_each)))
    }

    /// Beyond this distance a step adds nothing to `exposure`.
    pub fn near_field(&self) -> f64 {
        NEAR_FIELD * self.radius
    }

    /// The near rate at `place`, summed along `step` at full speed. It is 0 without a rate.
    pub fn exposure(&self, step: &Segment, place: Point) -> f64 {
        const SAMPLES_PER_RADIUS: f64 = 3.0;
        let Some(rate) = &self.rate else { return 0.0 };
        let foot = step.nearest_to(place);
        let along = step.vector().try_normalize(0.0).unwrap_or_default();
        let [from, to] =
            [-NEAR_FIELD, NEAR_FIELD].map(|by| step.nearest_to(foot + along * by * self.radius));
        let near = Segment::new(from, to);
        let length = near.length() / self.radius;
        let count = (SAMPLES_PER_RADIUS * length).ceil();
        let rate_at = |sample: usize| {
            let offset = near.at((sample as f64 + 0.5) / count) - place;
            rate.near(offset.norm_squared() / self.radius.powi(2))
        };
        (0..count as usize).map(|sample| rate_at(sample) * length / count).sum()
    }
}
