//! Measures the area that routes see, exactly along closely spaced rows.

use super::{Detection, Metrics, SCAN_ANGLE};
use crate::PlanError;
use crate::geometry::{self, Point, Region, Scan, Segment, edges, extent, segments, vertices};
use crate::route::{Itinerary, Track};
use crate::vehicle::Footprint;
use crate::world::{Site, Swept};
use geo::Area;

const ROWS_PER_RADIUS: f64 = 12.0;
const FEWEST_ROWS: f64 = 200.0;

/// The part of the target that can be seen from the reach, and has not been seen before.
pub fn coverable(site: &Site, scan: &Scan) -> Region {
    let target = scan.inside(edges(&site.target.0));
    let view = View::assured(site);
    view.unseen_before(scan, view.sight.in_view_of(scan, &site.reach.outline).intersection(&target))
}

/// What counts as seen.
#[derive(Clone, Copy)]
struct View<'a> {
    footprint: &'a Footprint,
    sight: &'a Footprint,
    swept: &'a [Swept],
    excused: Option<&'a Swept>,
}

impl<'a> View<'a> {
    fn assured(site: &'a Site) -> Self {
        let (swept, excused) = (&site.history.swept, site.excused.as_deref());
        Self { footprint: &site.footprint, sight: &site.sight, swept, excused }
    }

    fn nominal(site: &'a Site) -> Self {
        Self {
            footprint: &site.sensor,
            sight: &site.sensor_sight,
            swept: &site.history.swept,
            excused: None,
        }
    }

    fn unseen_before(&self, scan: &Scan, region: Region) -> Region {
        let swath =
            |Swept { steps, footprint }: &Swept| footprint.swath(scan, steps.iter().copied());
        self.swept
            .iter()
            .chain(self.excused)
            .map(swath)
            .fold(region, |left, swath| left.difference(&swath))
    }
}

/// Measures any number of routes against one site.
pub struct Gauge<'a> {
    pub site: &'a Site,
    pub footprint: &'a Footprint,
    pub scan: Scan,
    target: Region,
    pub coverable: Region,
    seen_before: Region,
    /// Of the slivers that count as seen before, though they were not.
    pub excused_area: f64,
}

/// What some routes see, together with what was seen before, and what they miss.
pub struct Survey {
    seen: Region,
    pub missed: Region,
}

impl<'a> Gauge<'a> {
    /// Counts what planning may count on.
    pub fn new(site: &'a Site) -> Result<Self, PlanError> {
        Self::with(site, View::assured(site))
    }

    /// Counts what the sensor sees from exactly the route, if that is anything else.
    pub fn nominal(site: &'a Site) -> Result<Option<Self>, PlanError> {
        let differs =
            site.excused.is_some() || site.sensor.half_width() != site.footprint.half_width();
        differs.then(|| Self::with(site, View::nominal(site))).transpose()
    }

    fn with(site: &'a Site, view: View<'a>) -> Result<Self, PlanError> {
        let across = extent(&site.target.0).max(site.slack);
        let pitch = (site.scale / ROWS_PER_RADIUS).min(across / FEWEST_ROWS);
        let scan = Scan::over(vertices(&site.target.0), SCAN_ANGLE, pitch);
        let target = scan.inside(edges(&site.target.0));
        let unseen = view.unseen_before(&scan, target.clone());
        let coverable = view.sight.in_view_of(&scan, &site.reach.outline).intersection(&unseen);
        let seen_before = target.difference(&unseen);
        if scan.area(&coverable) + scan.area(&seen_before) <= 0.0 {
            let advice = "no part of the area can be seen from where the vehicle can go; \
                          move the start or the area, or lower the clearance";
            return Err(PlanError::NothingReachable(advice.into()));
        }
        let excused_area = view.excused.map_or(0.0, |_| {
            scan.area(&View { excused: None, ..view }.unseen_before(&scan, seen_before.clone()))
        });
        Ok(Self {
            site,
            footprint: view.footprint,
            scan,
            target,
            coverable,
            seen_before,
            excused_area,
        })
    }

    /// Holds against a route only what can be seen from `reach`.
    pub fn limit_to(&mut self, reach: &geo::Polygon) {
        let in_view = self.footprint.in_view_of(&self.scan, reach);
        self.coverable = self.coverable.intersection(&in_view);
    }

    /// The area that could be seen from `reach` as well.
    pub fn gain_from(&self, reach: &geo::Polygon) -> f64 {
        let in_view = self.footprint.in_view_of(&self.scan, reach).intersection(&self.target);
        self.scan.area(&in_view.difference(&self.coverable).difference(&self.seen_before))
    }

    /// The area that the coverage target is a share of.
    pub fn whole_area(&self) -> f64 {
        self.scan.area(&self.coverable) + self.scan.area(&self.seen_before)
    }

    pub fn survey(&self, steps: impl Iterator<Item = Segment>) -> Survey {
        let swath = self.footprint.swath(&self.scan, steps);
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
        let missed_percent = 100.0 * ratio(coverable - covered, coverable);
        Metrics {
            length,
            duration: tracks.map(|track| track.duration(&site.motion)).fold(0.0, f64::max),
            turns: turning / std::f64::consts::PI,
            missed_percent,
            assured_missed_percent: missed_percent,
            uar_percent: 100.0 * ratio((whole - covered).max(0.0), whole),
            alop: ratio(length * self.footprint.half_width(), covered - area(&self.seen_before)),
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
            unseen = unseen.difference(&self.footprint.swath(&self.scan, driven));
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
