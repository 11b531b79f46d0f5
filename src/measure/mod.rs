//! Measures routes.

mod detection;
mod far_field;
mod report;
mod scan;
mod sensor;
mod tally;
mod tiles;

pub use detection::Detector;
pub use far_field::FarField;
pub use report::{Layers, report};
pub use scan::{Region, Scan, group_by_key};
pub use sensor::{NEAR_FIELD, Rate};
pub use tally::Tally;

use crate::geometry::{self, Point, Segment, edges, extent, segments, vertices};
use crate::route::SafeRoute;
use crate::world::Site;
use crate::{Metrics, PlanError};
use geo::Area;
use std::slice::from_ref;

/// Rows at this angle are parallel to neither the map's cells nor its diagonals.
const SCAN_ANGLE: f64 = 0.4137;
const ROWS_PER_RADIUS: f64 = 12.0;
const FEWEST_ROWS: f64 = 200.0;

/// The part of the target within the sensor radius of a place the vehicle can reach, less what has
/// been seen before.
pub fn coverable(site: &Site, scan: &Scan, target: &Region) -> Region {
    unseen_before(site, scan, around(scan, &site.reach.outline, site.sight).intersection(target))
}

fn around(scan: &Scan, shape: &geo::Polygon, distance: f64) -> Region {
    let outline = edges(from_ref(shape));
    scan.inside(outline.clone()).union(&scan.near(outline, distance))
}

fn unseen_before(site: &Site, scan: &Scan, region: Region) -> Region {
    let swaths =
        site.history.swept.iter().map(|(track, radius)| scan.near(track.iter().copied(), *radius));
    swaths.fold(region, |left, swath| left.difference(&swath))
}

/// Measures any number of routes against one site.
pub struct Gauge<'a> {
    pub site: &'a Site,
    scan: Scan,
    target: Region,
    coverable: Region,
    seen_before: Region,
}

impl<'a> Gauge<'a> {
    pub fn new(site: &'a Site) -> Result<Self, PlanError> {
        let across = extent(&site.target.0).max(site.slack);
        let pitch = (site.radius / ROWS_PER_RADIUS).min(across / FEWEST_ROWS);
        let scan = Scan::over(vertices(&site.target.0), SCAN_ANGLE, pitch);
        let target = scan.inside(edges(&site.target.0));
        let coverable = coverable(site, &scan, &target);
        let seen_before = target.difference(&unseen_before(site, &scan, target.clone()));
        if scan.area(&coverable) + scan.area(&seen_before) <= 0.0 {
            let advice = "no part of the area can be seen from where the vehicle can go; \
                          move the start or the area, or lower the clearance";
            return Err(PlanError::NothingReachable(advice.into()));
        }
        Ok(Self { site, scan, target, coverable, seen_before })
    }

    /// Holds against a route only what can be seen from `reach`.
    pub fn limit_to(&mut self, reach: &geo::Polygon) {
        self.coverable = self.coverable.intersection(&around(&self.scan, reach, self.site.radius));
    }

    /// About `count` points spread evenly over what is coverable or was seen before.
    #[cfg(feature = "ros")]
    fn samples(&self, count: u32) -> Vec<Point> {
        let (spacing, whole) = (
            self.whole_area() / self.scan.pitch / f64::from(count),
            self.coverable.union(&self.seen_before),
        );
        let (mut samples, mut next) = (Vec::new(), spacing / 2.0);
        for strip in self.scan.segments(&whole).filter(|_| spacing > 0.0) {
            while next < strip.length() {
                samples.push(strip.at(next / strip.length()));
                next += spacing;
            }
            next -= strip.length();
        }
        samples
    }

    /// The area that the coverage target is a share of.
    pub fn whole_area(&self) -> f64 {
        self.scan.area(&self.coverable) + self.scan.area(&self.seen_before)
    }

    /// What `steps` see, and what they miss.
    fn survey(&self, steps: impl Iterator<Item = Segment>) -> (Region, Region) {
        let swath = self.scan.near(steps, self.site.radius);
        (
            self.target.intersection(&swath).union(&self.seen_before),
            self.coverable.difference(&swath),
        )
    }

    /// As it would be reported for a backend's `sweep`.
    pub fn missed_percent(&self, sweep: &[Point]) -> f64 {
        self.missed_by(segments(&self.site.exit).chain(segments(sweep)))
    }

    pub fn missed_by(&self, steps: impl Iterator<Item = Segment>) -> f64 {
        let (seen, missed) = self.survey(steps);
        100.0 * ratio(self.scan.area(&missed), self.scan.area(&seen) + self.scan.area(&missed))
    }

    /// Points in the largest gaps: enough of them that the rest is under `allowed` percent.
    pub fn largest_gaps(&self, sweep: &[Point], allowed: f64) -> Vec<Point> {
        let (_, missed) = self.survey(segments(&self.site.exit).chain(segments(sweep)));
        let mut strips: Vec<_> = self.scan.segments(&missed).collect();
        strips.sort_by(|a, b| b.length().total_cmp(&a.length()));
        let mut excess = self.scan.area(&missed) - self.whole_area() * allowed / 100.0;
        let is_needed = |strip: &Segment| {
            let is_needed = excess > 0.0;
            excess -= strip.length() * self.scan.pitch;
            is_needed
        };
        strips.into_iter().take_while(is_needed).map(|strip| strip.at(0.5)).collect()
    }

    /// Everything but the planning time.
    fn metrics(&self, routes: &[SafeRoute], (seen, missed): &(Region, Region)) -> Metrics {
        let site = self.site;
        // Sampling errs a little, so areas are scaled to make the target's come out exact.
        let scale = ratio(site.target.unsigned_area(), self.scan.area(&self.target));
        let covered = self.scan.area(seen) * scale;
        let coverable = covered + self.scan.area(missed) * scale;
        let lengths = routes.iter().map(|route| geometry::length(&route.track.points));
        let (whole, length) = (site.area.unsigned_area(), lengths.sum());
        let turning: f64 = routes.iter().map(|route| geometry::turning(&route.track.points)).sum();
        Metrics {
            length,
            duration: routes
                .iter()
                .map(|route| route.track.duration(&site.motion))
                .fold(0.0, f64::max),
            turns: turning / std::f64::consts::PI,
            missed_percent: 100.0 * ratio(coverable - covered, coverable),
            uar_percent: 100.0 * ratio((whole - covered).max(0.0), whole),
            alop: ratio(length * site.radius, covered - self.scan.area(&self.seen_before) * scale),
            covered_area: covered,
            coverable_area: coverable,
            unreachable_area: (whole - coverable).max(0.0),
            least_clearance: routes
                .iter()
                .map(|route| route.least_clearance)
                .fold(f64::MAX, f64::min),
            detection_probability: ratio(covered, coverable),
            planning_time: 0.0,
        }
    }
}

fn ratio(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}
