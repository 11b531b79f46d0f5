//! Measures routes.

mod scan;
mod tally;
mod tiles;

pub use scan::{Region, Scan};
pub use tally::Tally;

use crate::geometry::{self, Point, Segment, edges, extent, segments, vertices};
use crate::progress::Budget;
use crate::route::SafeRoute;
use crate::world::{Frame, Site};
use crate::{Backend, Metrics, Plan, PlanError, Request, Route, Warning};
use geo::{Area, MultiPolygon};
use std::slice::from_ref;
use std::sync::Arc;

/// Rows at this angle are parallel to neither the map's cells nor its diagonals.
const SCAN_ANGLE: f64 = 0.4137;
const ROWS_PER_RADIUS: f64 = 12.0;
const FEWEST_ROWS: f64 = 200.0;

/// What a picture of a plan needs, in the local frame.
#[derive(Debug)]
pub struct Layers {
    pub frame: Frame,
    pub sight: f64,
    pub radius: f64,
    pub free: MultiPolygon,
    pub area: MultiPolygon,
    pub target: MultiPolygon,
    pub reach: geo::Polygon,
    /// What was missed, as strips `gap_width` wide.
    #[cfg(feature = "ros")]
    pub gaps: Vec<Segment>,
    #[cfg(feature = "ros")]
    pub gap_width: f64,
}

/// The part of the target within the sensor radius of a place the vehicle can reach.
fn coverable(site: &Site, scan: &Scan, target: &Region) -> Region {
    let reach = edges(from_ref(&site.reach.outline));
    let fringe = scan.near(reach.clone(), site.sight);
    scan.inside(reach).union(&fringe).intersection(target)
}

/// Measures any number of routes against one site.
pub struct Gauge<'a> {
    site: &'a Site,
    scan: Scan,
    target: Region,
    coverable: Region,
}

impl<'a> Gauge<'a> {
    pub fn new(site: &'a Site) -> Result<Self, PlanError> {
        let across = extent(&site.target.0).max(site.slack);
        let pitch = (site.radius / ROWS_PER_RADIUS).min(across / FEWEST_ROWS);
        let scan = Scan::over(vertices(&site.target.0), SCAN_ANGLE, pitch);
        let target = scan.inside(edges(&site.target.0));
        let coverable = coverable(site, &scan, &target);
        if scan.area(&coverable) <= 0.0 {
            let advice = "no part of the area can be seen from where the vehicle can go; \
                          move the start or the area, or lower the clearance";
            return Err(PlanError::NothingReachable(advice.into()));
        }
        Ok(Self { site, scan, target, coverable })
    }

    /// What `steps` see, and what they miss.
    fn survey(&self, steps: impl Iterator<Item = Segment>) -> (Region, Region) {
        let swath = self.scan.near(steps, self.site.radius);
        (self.target.intersection(&swath), self.coverable.difference(&swath))
    }

    /// As it would be reported for a backend's `sweep`.
    pub fn missed_percent(&self, sweep: &[Point]) -> f64 {
        let (seen, missed) = self.survey(segments(&self.site.exit).chain(segments(sweep)));
        100.0 * ratio(self.scan.area(&missed), self.scan.area(&seen) + self.scan.area(&missed))
    }

    /// Points in the largest gaps: enough of them that the rest is under `allowed` percent.
    pub fn largest_gaps(&self, sweep: &[Point], allowed: f64) -> Vec<Point> {
        let (_, missed) = self.survey(segments(&self.site.exit).chain(segments(sweep)));
        let mut strips: Vec<_> = self.scan.segments(&missed).collect();
        strips.sort_by(|a, b| b.length().total_cmp(&a.length()));
        let mut excess =
            self.scan.area(&missed) - self.scan.area(&self.coverable) * allowed / 100.0;
        let is_needed = |strip: &Segment| {
            let is_needed = excess > 0.0;
            excess -= strip.length() * self.scan.pitch;
            is_needed
        };
        strips.into_iter().take_while(is_needed).map(|strip| strip.at(0.5)).collect()
    }

    /// Everything but the planning time.
    fn metrics(
        &self,
        routes: &[SafeRoute],
        (seen, missed): &(Region, Region),
        speed: f64,
    ) -> Metrics {
        let site = self.site;
        // Sampling errs a little, so areas are scaled to make the target's come out exact.
        let scale = ratio(site.target.unsigned_area(), self.scan.area(&self.target));
        let covered = self.scan.area(seen) * scale;
        let coverable = covered + self.scan.area(missed) * scale;
        let lengths = routes.iter().map(|route| geometry::length(&route.points));
        let (whole, length) = (site.area.unsigned_area(), lengths.clone().sum());
        let turning: f64 = routes.iter().map(|route| geometry::turning(&route.points)).sum();
        Metrics {
            length,
            duration: lengths.fold(0.0, f64::max) / speed,
            turns: turning / std::f64::consts::PI,
            missed_percent: 100.0 * ratio(coverable - covered, coverable),
            uar_percent: 100.0 * ratio((whole - covered).max(0.0), whole),
            alop: ratio(length * site.radius, covered),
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

    pub fn report(
        &self,
        routes: &[SafeRoute],
        request: &Request,
        backend: Backend,
        budget: &Budget,
    ) -> Plan {
        let (site, speed) = (self.site, request.settings.speed);
        let survey = self.survey(routes.iter().flat_map(|route| segments(&route.points)));
        let mut metrics = self.metrics(routes, &survey, speed);
        let unreachable = 100.0 * metrics.unreachable_area / site.area.unsigned_area();
        let warnings = [
            request.start.is_none().then_some(Warning::StartChosen),
            routes
                .iter()
                .find_map(|route| route.margin_exit)
                .map(|exit_length| Warning::StartInMargin { exit_length }),
            (unreachable > 1.0).then_some(Warning::Unreachable { percent: unreachable }),
            (metrics.missed_percent > 100.0 - request.settings.coverage + 1e-9)
                .then_some(Warning::BelowTarget { percent: 100.0 - metrics.missed_percent }),
            budget.was_cut_short().then_some(Warning::CutShort),
        ];
        let layers = Arc::new(Layers {
            frame: site.frame,
            sight: site.sight,
            radius: site.radius,
            free: site.free.clone(),
            area: site.area.clone(),
            target: site.target.clone(),
            reach: site.reach.outline.clone(),
            #[cfg(feature = "ros")]
            gaps: self.scan.segments(&survey.1).collect(),
            #[cfg(feature = "ros")]
            gap_width: self.scan.pitch,
        });
        metrics.planning_time = budget.elapsed();
        let with_metrics = |route: &SafeRoute| {
            let alone = from_ref(route);
            let own = (routes.len() > 1)
                .then(|| self.metrics(alone, &self.survey(segments(&route.points)), speed));
            let metrics =
                Metrics { planning_time: metrics.planning_time, ..own.unwrap_or(metrics.clone()) };
            Route { waypoints: route.waypoints(site, request), metrics }
        };
        let routes = routes.iter().map(with_metrics).collect();
        Plan {
            backend,
            routes,
            metrics,
            warnings: warnings.into_iter().flatten().collect(),
            layers,
            scored: None,
        }
    }
}

fn ratio(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}
