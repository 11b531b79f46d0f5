//! Puts a plan together from routes and their measurements.

use crate::backends::Character;
use crate::geometry::{Point, direction, heading, segments};
use crate::measure::{Collision, Detector, Gauge, Survey};
use crate::outcome::{Layers, Source};
use crate::progress::Budget;
use crate::route::{Itinerary, SafeRoute, Track};
use crate::world::Site;
use crate::{
    Backend, Detection, Ending, Metrics, Plan, PlanError, Route, Settings, Warning, Waypoint,
};
use geo::Area;
use std::slice::from_ref;
use std::sync::Arc;

const CURVE_STEPS: usize = 50;
/// Percent of the area that may be unreachable without a warning.
const MOST_UNREACHABLE: f64 = 1.0;
/// Percent by which rounding may leave a route below its target.
const TARGET_ROUNDING: f64 = 2e-4;

pub fn of_planned(
    gauge: Gauge,
    routes: Vec<SafeRoute>,
    settings: &Settings,
    made_by: Character,
    budget: &Budget,
) -> Result<Plan, PlanError> {
    let site = gauge.site;
    let routes: Vec<_> = routes.into_iter().map(SafeRoute::into_itinerary).collect();
    let wants_curve = made_by.plans_for_detection;
    let mut plan = measured(gauge, &routes, made_by.backend, wants_curve, budget)?;

    let percent = 100.0 * plan.metrics.detection_probability;
    let is_short = settings.time_limit.is_none() && percent < settings.coverage - TARGET_ROUNDING;
    let idle = routes.iter().filter(|route| route.is_idle).count();
    let warnings = [
        (routes.len() > 1 && idle > 0).then_some(Warning::Idle { vehicles: idle }),
        is_short.then_some(Warning::BelowTarget { percent }),
        (site.is_weighted() && !made_by.plans_for_detection).then_some(Warning::NotOptimised),
        budget.was_cut_short().then_some(Warning::CutShort),
    ];
    plan.warnings.extend(warnings.into_iter().flatten());
    if site.given_start.is_none() {
        plan.warnings.insert(site.repairs.len(), Warning::StartChosen);
    }
    Ok(plan)
}

pub fn of_external(
    gauge: Gauge,
    routes: &[Itinerary],
    settings: &Settings,
    collisions: &[Collision],
    budget: &Budget,
) -> Result<Plan, PlanError> {
    let wants_curve = true;
    let plan = measured(gauge, routes, settings.backend, wants_curve, budget)?;
    let collisions = collisions.iter().map(|collision| collision.place.metres.into()).collect();
    Ok(Plan { source: Source::External { collisions }, ..plan })
}

/// A plan with the warnings that hold whoever made the routes. A search always has a curve.
fn measured(
    mut gauge: Gauge,
    routes: &[Itinerary],
    backend: Backend,
    wants_curve: bool,
    budget: &Budget,
) -> Result<Plan, PlanError> {
    let site = gauge.site;
    let roomy_reach = if site.turn_radius > 0.0 { site.roomy_reach() } else { None };
    if let Some(reach) = &roomy_reach {
        gauge.limit_to(reach);
    }
    let detector = site.is_weighted().then(|| Detector::new(site)).transpose()?;
    let instruments = Instruments { gauge, detector };

    let Reading { mut metrics, detection, survey } =
        instruments.read(routes, wants_curve, CURVE_STEPS);
    let route = |route: &Itinerary| Route {
        waypoints: waypoints(route, site),
        exit_length: route.margin_exit.unwrap_or(0.0),
        metrics: match routes.len() {
            1 => metrics.clone(),
            _ => instruments.read(from_ref(route), false, 1).metrics,
        },
    };
    let mut reported: Vec<_> = routes.iter().map(route).collect();
    let layers = Arc::new(layers(instruments.gauge, survey, roomy_reach));
    metrics.planning_time = budget.elapsed();
    reported.iter_mut().for_each(|route| route.metrics.planning_time = metrics.planning_time);
    let warnings = warnings(site, routes, &metrics);
    Ok(Plan {
        backend,
        routes: reported,
        metrics,
        detection,
        warnings,
        layers,
        source: Source::Planned,
    })
}

struct Instruments<'a> {
    gauge: Gauge<'a>,
    /// Only where the chance of detection is not simply the share of the area seen.
    detector: Option<Detector<'a>>,
}

struct Reading {
    metrics: Metrics,
    detection: Vec<Detection>,
    survey: Survey,
}

impl Instruments<'_> {
    fn read(&self, routes: &[Itinerary], wants_curve: bool, curve_steps: usize) -> Reading {
        let tracks: Vec<&Track> = routes.iter().map(|route| &route.track).collect();
        let survey = self.gauge.survey(tracks.iter().flat_map(|track| segments(&track.points)));
        let mut metrics = self.gauge.metrics(routes, &survey);
        let detection = match &self.detector {
            Some(detector) => detector.curve(&tracks, curve_steps),
            None if wants_curve => {
                self.gauge.curve(&tracks, curve_steps, metrics.detection_probability)
            }
            None => Vec::new(),
        };
        if let Some(last) = detection.last() {
            metrics.detection_probability = last.probability;
        }
        Reading { metrics, detection, survey }
    }
}

fn layers(gauge: Gauge, survey: Survey, roomy_reach: Option<geo::Polygon>) -> Layers {
    let site = gauge.site;
    Layers {
        frame: site.frame,
        footprint: site.footprint.clone(),
        sight: if roomy_reach.is_some() { site.footprint.clone() } else { site.sight.clone() },
        clearance: site.clearance,
        swept: site.history.swept.clone(),
        backdrop: site.backdrop.clone(),
        free: site.free.clone(),
        area: site.area.clone(),
        target: site.target.clone(),
        reach: roomy_reach.unwrap_or_else(|| site.reach.outline.clone()),
        scan: gauge.scan,
        coverable: gauge.coverable,
        seen_before: gauge.seen_before,
        missed: survey.missed,
    }
}

fn warnings(site: &Site, routes: &[Itinerary], metrics: &Metrics) -> Vec<Warning> {
    let mut warnings: Vec<_> = site.repairs.iter().copied().map(Warning::Repaired).collect();
    if let Some(exit_length) = routes.iter().find_map(|route| route.margin_exit) {
        warnings.push(Warning::StartInMargin { exit_length });
    }
    let percent = 100.0 * metrics.unreachable_area / site.area.unsigned_area();
    if percent > MOST_UNREACHABLE {
        warnings.push(Warning::Unreachable { percent });
    }
    warnings
}

/// In the map's frame.
fn waypoints(route: &Itinerary, site: &Site) -> Vec<Waypoint> {
    let yaw = route.given_start.and_then(|start| start.yaw).unwrap_or(0.0);
    // A waypoint with no step after it keeps the directions and the speed of the one before.
    let mut latest =
        Waypoint { x: 0.0, y: 0.0, yaw, heading: yaw, time: 0.0, speed: site.motion.speed };
    let mut steps = route.track.timed_steps(&site.motion);
    let waypoint = |place: Point| {
        (latest.x, latest.y) = (place.x, place.y);
        let Some(step) = steps.next().filter(|step| step.seconds > 0.0) else { return latest };
        let steer = site.motion.heading(step.segment, step.begins, step.seconds);
        latest.speed = step.segment.length() / step.seconds;
        latest.heading = heading(site.frame.globalise_direction(direction(steer)));
        latest.yaw = heading(site.frame.globalise_direction(step.segment.vector()));
        let waypoint = latest;
        latest.time += step.seconds;
        waypoint
    };
    places(route, site).into_iter().map(waypoint).collect()
}

/// The ends are the caller's own numbers, not those numbers transformed there and back.
fn places(route: &Itinerary, site: &Site) -> Vec<Point> {
    let mut places: Vec<_> =
        route.track.points.iter().map(|&at| site.frame.globalise(at)).collect();
    if let Some(start) = route.given_start {
        places[0] = start.position();
    }
    let last = places.len() - 1;
    match route.ending {
        Ending::Closed => places[last] = places[0],
        Ending::At(end) => places[last] = end.into(),
        Ending::Open => {}
    }
    places
}
