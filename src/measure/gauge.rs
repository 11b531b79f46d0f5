//! Measures the area that routes see, exactly along closely spaced rows.

use super::{Detection, Metrics, SCAN_ANGLE};
use crate::PlanError;
use crate::geometry::{self, Point, Region, Scan, Segment, edges, extent, segments, vertices};
use crate::route::{Itinerary, Track};
use crate::world::{Site, Swept};
use geo::Area;

const ROWS_PER_RADIUS: f64 = 12.0;
const FEWEST_ROWS: f64 = 200.0;

/// The part of the target that can be seen from the reach, and has not been seen before.
pub fn coverable(site: &Site, scan: &Scan) -> Region {
    coverable_part(site, scan, &scan.inside(edges(&site.target.0)))
}

fn coverable_part(site: &Site, scan: &Scan, target: &Region) -> Region {
    let in_view = site.sight.in_view_of(scan, &site.reach.outline);
    unseen_before(site, scan, in_view.intersection(target))
}

fn unseen_before(site: &Site, scan: &Scan, region: Region) -> Region {
    let swath = |Swept { steps, footprint }: &Swept| footprint.swath(scan, steps.iter().copied());
    site.history.swept.iter().map(swath).fold(region, |left, swath| left.difference(&swath))
}

/// Measures any number of routes against one site.
pub struct Gauge<'a> {
    pub site: &'a Site,
    pub scan: Scan,
    target: Region,
    pub coverable: Region,
    pub seen_before: Region,
}

/// What some routes see, together with what was seen before, and what they miss.
pub struct Survey {
    seen: Region,
    pub missed: Region,
}

impl<'a> Gauge<'a> {
    pub fn new(site: &'a Site) -> Result<Self, PlanError> {
        let across = extent(&site.target.0).max(site.slack);
        let pitch = (site.scale / ROWS_PER_RADIUS).min(across / FEWEST_ROWS);
        let scan = Scan::over(vertices(&site.target.0), SCAN_ANGLE, pitch);
        let target = scan.inside(edges(&site.target.0));
        let coverable = coverable_part(site, &scan, &target);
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
        let in_view = self.site.footprint.in_view_of(&self.scan, reach);
        self.coverable = self.coverable.intersection(&in_view);
    }

    /// The area that the coverage target is a share of.
    pub fn whole_area(&self) -> f64 {
        self.scan.area(&self.coverable) + self.scan.area(&self.seen_before)
    }

    pub fn survey(&self, steps: impl Iterator<Item = Segment>) -> Survey {
        let swath = self.site.footprint.swath(&self.scan, steps);
        Survey {
            seen: self.target.intersection(&swath).union(&self.seen_before),
            missed: self.coverable.difference(&swath),
        }
    }

    /// As it would be reported for a backend's `sweep`.
    pub fn missed_percent(&self, sweep: &[Point]) -> f64 {
        self.missed_by(segments(&self.site.exit).chain(segments(sweep)))
    }

    pub fn missed_by(&self, steps: impl Iterator<Item = Segment>) -> f64 {
        let Survey { seen, missed } = self.survey(steps);
        100.0 * ratio(self.scan.area(&missed), self.scan.area(&seen) + self.scan.area(&missed))
    }

    /// Points in the largest gaps: enough of them that the rest is under `allowed` percent.
    pub fn largest_gaps(&self, sweep: &[Point], allowed: f64) -> Vec<Point> {
        let missed = self.survey(segments(&self.site.exit).chain(segments(sweep))).missed;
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
    pub fn metrics(&self, routes: &[Itinerary], survey: &Survey) -> Metrics {
        let site = self.site;
        // Sampling errs a little, so areas are scaled to make the target's come out exact.
        let correction = ratio(site.target.unsigned_area(), self.scan.area(&self.target));
        let area = |region| self.scan.area(region) * correction;
        let covered = area(&survey.seen);
        let coverable = covered + area(&survey.missed);
        let whole = site.area.unsigned_area();

        let tracks = routes.iter().map(|route| &route.track);
        let length = tracks.clone().map(|track| geometry::length(&track.points)).sum();
        let turning: f64 = tracks.clone().map(|track| geometry::turning(&track.points)).sum();
        Metrics {
            length,
            duration: tracks.map(|track| track.duration(&site.motion)).fold(0.0, f64::max),
            turns: turning / std::f64::consts::PI,
            missed_percent: 100.0 * ratio(coverable - covered, coverable),
            uar_percent: 100.0 * ratio((whole - covered).max(0.0), whole),
            alop: ratio(length * site.footprint.half_width(), covered - area(&self.seen_before)),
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

    /// The share of the area seen at the start and at `steps` even times after it. `last` is the
    /// share that `metrics` gives.
    pub fn curve(&self, tracks: &[&Track], steps: usize, last: f64) -> Vec<Detection> {
        let mut unseen = self.target.difference(&self.seen_before);
        let target_area = self.scan.area(&self.target);
        let mut curve = Detection::curve(tracks, steps, &self.site.motion, |parts| {
            let driven = parts.iter().flat_map(|part| segments(&part.points));
            unseen = unseen.difference(&self.site.footprint.swath(&self.scan, driven));
            (target_area - self.scan.area(&unseen)).max(0.0)
        });
        let seen_area = curve[steps].probability;
        for point in &mut curve {
            point.probability = last * ratio(point.probability, seen_area);
        }
        curve
    }
}

fn ratio(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}
