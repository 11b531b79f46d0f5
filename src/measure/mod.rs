//! Measures routes.

mod scan;
mod tally;

pub use scan::{Region, Scan};
pub use tally::Tally;

use crate::geometry::{self, Point, Segment, edges, extent, segments, vertices};
use crate::progress::Budget;
use crate::route::SafeRoute;
use crate::world::{Frame, Site};
use crate::{Backend, Metrics, Plan, PlanError, Request, Warning};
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
    pub bounds: (Point, Point),
    pub radius: f64,
    pub free: MultiPolygon,
    pub area: MultiPolygon,
    pub target: MultiPolygon,
    pub reach: geo::Polygon,
    /// What was missed, as strips `gap_width` wide.
    pub gaps: Vec<Segment>,
    pub gap_width: f64,
}

/// The part of the target within the sensor radius of a place the vehicle can reach.
fn coverable(site: &Site, scan: &Scan) -> Region {
    let reach = edges(from_ref(&site.reach.outline));
    let fringe = scan.near(reach.clone().chain(segments(&site.exit)), site.radius);
    scan.inside(reach).union(&fringe).intersection(&scan.inside(edges(&site.target.0)))
}

/// Measures any number of routes against one site.
pub struct Gauge<'a> {
    site: &'a Site,
    scan: Scan,
    coverable: Region,
}

impl<'a> Gauge<'a> {
    pub fn new(site: &'a Site) -> Result<Self, PlanError> {
        let across = extent(&site.target.0).max(site.slack);
        let pitch = (site.radius / ROWS_PER_RADIUS).min(across / FEWEST_ROWS);
        let scan = Scan::over(vertices(&site.target.0), SCAN_ANGLE, pitch);
        let coverable = coverable(site, &scan);
        if scan.area(&coverable) <= 0.0 {
            let advice = "no part of the area can be seen from where the vehicle can go; \
                          move the start or the area, or lower the clearance";
            return Err(PlanError::NothingReachable(advice.into()));
        }
        Ok(Self { site, scan, coverable })
    }

    fn missed_by(&self, route: &[Point]) -> Region {
        self.coverable.difference(&self.scan.near(segments(route), self.site.radius))
    }

    /// Everything but the planning time.
    fn metrics(&self, route: &SafeRoute, missed: &Region, speed: f64) -> Metrics {
        let site = self.site;
        // Sampling errs a little, so areas are scaled to make the target's come out exact.
        let sampled = self.scan.area(&self.scan.inside(edges(&site.target.0)));
        let scale = ratio(site.target.unsigned_area(), sampled);
        let coverable = self.scan.area(&self.coverable) * scale;
        let covered = (coverable - self.scan.area(missed) * scale).max(0.0);
        let (whole, length) = (site.area.unsigned_area(), geometry::length(&route.points));
        Metrics {
            length,
            duration: length / speed,
            turns: geometry::turning(&route.points) / std::f64::consts::PI,
            missed_percent: 100.0 * ratio(coverable - covered, coverable),
            uar_percent: 100.0 * ratio((whole - covered).max(0.0), whole),
            alop: ratio(length * site.radius, covered),
            covered_area: covered,
            coverable_area: coverable,
            unreachable_area: (whole - coverable).max(0.0),
            least_clearance: route.least_clearance,
            planning_time: 0.0,
        }
    }

    pub fn report(
        &self,
        route: &SafeRoute,
        request: &Request,
        backend: Backend,
        budget: &Budget,
    ) -> Plan {
        let (site, speed) = (self.site, request.settings.speed);
        let missed = self.missed_by(&route.points);
        let mut metrics = self.metrics(route, &missed, speed);
        let unreachable = 100.0 * metrics.unreachable_area / site.area.unsigned_area();
        let warnings = [
            request.start.is_none().then_some(Warning::StartChosen),
            route.margin_exit.map(|exit_length| Warning::StartInMargin { exit_length }),
            (unreachable > 1.0).then_some(Warning::Unreachable { percent: unreachable }),
            budget.was_cut_short().then_some(Warning::CutShort),
        ];
        let layers = Arc::new(Layers {
            frame: site.frame,
            bounds: site.bounds,
            radius: site.radius,
            free: site.free.clone(),
            area: site.area.clone(),
            target: site.target.clone(),
            reach: site.reach.outline.clone(),
            gaps: self.scan.segments(&missed).collect(),
            gap_width: self.scan.pitch,
        });
        let routes = vec![route.in_map_frame(site, request)];
        metrics.planning_time = budget.elapsed();
        Plan {
            backend,
            routes,
            metrics,
            warnings: warnings.into_iter().flatten().collect(),
            layers,
        }
    }
}

fn ratio(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}
