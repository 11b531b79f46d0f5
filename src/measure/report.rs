//! Puts a plan together from checked routes and their measurements.

use super::{Detector, Gauge};
use crate::geometry::segments;
use crate::progress::Budget;
use crate::route::SafeRoute;
use crate::world::{Backdrop, Frame, Site};
use crate::{Backend, Detection, Metrics, Plan, PlanError, Request, Route, Warning};
use geo::{Area, MultiPolygon};
use std::slice::from_ref;
use std::sync::Arc;

const CURVE_STEPS: usize = 50;

/// What a picture of a plan needs, in the local frame.
#[derive(Debug)]
pub struct Layers {
    pub frame: Frame,
    pub sight: f64,
    /// What was driven before, with the sensor radius.
    pub swept: Vec<(Vec<crate::geometry::Segment>, f64)>,
    pub clearance: f64,
    pub backdrop: Option<Arc<Backdrop>>,
    pub radius: f64,
    pub free: MultiPolygon,
    pub area: MultiPolygon,
    pub target: Arc<MultiPolygon>,
    pub reach: geo::Polygon,
    /// What was missed, as strips `gap_width` wide.
    #[cfg(feature = "ros")]
    pub gaps: Vec<crate::geometry::Segment>,
    #[cfg(feature = "ros")]
    pub gap_width: f64,
    /// Points spread evenly over all that is coverable.
    #[cfg(feature = "ros")]
    pub samples: Vec<crate::geometry::Point>,
}

pub fn report(
    mut gauge: Gauge,
    routes: &[SafeRoute],
    request: &Request,
    backend: Backend,
    budget: &Budget,
) -> Result<Plan, PlanError> {
    let (site, settings) = (gauge.site, &request.settings);
    let roomy = (settings.turn_radius > 0.0).then(|| site.roomy_reach()).flatten();
    roomy.iter().for_each(|roomy| gauge.limit_to(roomy));
    let is_weighted = site.is_weighted(settings);
    let needs_curve = is_weighted || backend == Backend::Ocp;
    let detector = needs_curve.then(|| Detector::new(site, settings)).transpose()?;
    let measure = |routes: &[SafeRoute], steps| {
        let survey = gauge.survey(routes.iter().flat_map(|route| segments(&route.track.points)));
        let mut metrics = gauge.metrics(routes, &survey);
        let tracks: Vec<_> = routes.iter().map(|route| &route.track).collect();
        let mut curve =
            detector.as_ref().map_or(Vec::new(), |detector| detector.curve(&tracks, steps));
        match curve.last() {
            Some(&[_, found]) if is_weighted => metrics.detection_probability = found,
            // The gauge is the finer measure of plain coverage.
            Some(&[_, found]) => curve
                .iter_mut()
                .for_each(|at| at[1] = metrics.detection_probability * super::ratio(at[1], found)),
            None => {}
        }
        (metrics, curve, survey.1)
    };

    #[cfg_attr(not(feature = "ros"), expect(unused_variables))]
    let (mut metrics, curve, missed) = measure(routes, CURVE_STEPS);
    let route = |route: &SafeRoute| Route {
        waypoints: route.waypoints(site),
        exit_length: route.margin_exit.unwrap_or(0.0),
        metrics: if routes.len() > 1 { measure(from_ref(route), 1).0 } else { metrics.clone() },
    };
    let mut planned: Vec<_> = routes.iter().map(route).collect();
    let layers = Arc::new(Layers {
        frame: site.frame,
        sight: if roomy.is_some() { site.radius } else { site.sight },
        swept: site.history.swept.clone(),
        clearance: site.clearance,
        backdrop: site.backdrop.clone(),
        radius: site.radius,
        free: site.free.clone(),
        area: site.area.clone(),
        target: site.target.clone(),
        reach: roomy.unwrap_or_else(|| site.reach.outline.clone()),
        #[cfg(feature = "ros")]
        gaps: gauge.scan.segments(&missed).collect(),
        #[cfg(feature = "ros")]
        gap_width: gauge.scan.pitch,
        #[cfg(feature = "ros")]
        samples: gauge.samples(10_000),
    });
    metrics.planning_time = budget.elapsed();
    planned.iter_mut().for_each(|route| route.metrics.planning_time = metrics.planning_time);
    let mut warnings = warnings(site, routes, request, &metrics);
    warnings.extend((is_weighted && backend != Backend::Ocp).then_some(Warning::NotOptimised));
    warnings.extend(budget.was_cut_short().then_some(Warning::CutShort));
    let detection =
        curve.into_iter().map(|[time, probability]| Detection { time, probability }).collect();
    Ok(Plan { backend, routes: planned, metrics, detection, warnings, layers, scored: None })
}

fn warnings(
    site: &Site,
    routes: &[SafeRoute],
    request: &Request,
    metrics: &Metrics,
) -> Vec<Warning> {
    let unreachable = 100.0 * metrics.unreachable_area / site.area.unsigned_area();
    let (settings, percent) = (&request.settings, 100.0 * metrics.detection_probability);
    let is_short = settings.time_limit.is_none() && percent < settings.coverage - 2e-4;
    let idle = routes.iter().filter(|route| route.is_idle).count();
    let warnings = [
        request.start.is_none().then_some(Warning::StartChosen),
        routes
            .iter()
            .find_map(|route| route.margin_exit)
            .map(|exit_length| Warning::StartInMargin { exit_length }),
        (unreachable > 1.0).then_some(Warning::Unreachable { percent: unreachable }),
        (routes.len() > 1 && idle > 0).then_some(Warning::Idle { vehicles: idle }),
        is_short.then_some(Warning::BelowTarget { percent }),
    ];
    site.repairs
        .iter()
        .copied()
        .map(Warning::Repaired)
        .chain(warnings.into_iter().flatten())
        .collect()
}
