//! Measures routes that came from elsewhere.

use super::report;
use crate::geometry::Point;
use crate::measure::limits::{overtime, strong_current, tight_turns, too_near};
use crate::measure::{Gauge, Straying, audit};
use crate::outcome::{Audit, Source};
use crate::progress::Budget;
use crate::route::{Timeline, Trace};
use crate::world::Site;
use crate::{Plan, PlanError, Pose, Progress, Request, Warning, World};

const MOST_STARTS_TRIED: usize = 20;

/// There is at least one of `traces`, and none is empty. If they were driven
/// from `planned`, they have used up the tracking error, and need keep only the clearance.
/// Their turns and their currents were evidently possible, and are not checked.
pub fn score(
    world: &World,
    request: &Request,
    traces: &[Trace],
    planned: Option<&[Vec<Point>]>,
) -> Result<Plan, PlanError> {
    request.validate()?;
    let request = &mut request.clone().with_given_margins_only();
    if let Some(latest) = request.settings.latest_departure {
        return Err(PlanError::setting(
            "latest_departure",
            latest,
            "only the departure that the route is for",
        ));
    }
    if planned.is_some() {
        request.settings.tracking_error = 0.0;
        request.settings.overlap = 0.0;
    }
    let timelines = timelines(traces, request.settings.separation)?;
    let confined = |line: &Vec<Point>| world.confined(line, request.settings.sensor_radius);
    let routes: &Vec<_> = &traces.iter().map(|trace| confined(&trace.points)).collect();
    let mut places = traces.iter().flat_map(|trace| &trace.points);
    let wild = places.find(|&&place| confined(&vec![place]) != [place]);
    let straying = planned.map(|planned| Straying::of(routes, planned));
    let driven_from = planned.unwrap_or_default().to_vec();
    let budget = Budget::start(&Progress::new(), f64::INFINITY);
    let site = site_along(&routes[0], world, request, &budget)?;
    let audited = routes.iter().enumerate().map(|(vehicle, route)| {
        audit(&site, vehicle, route.iter().map(|&at| site.frame.localise(at)).collect())
    });
    let (mut routes, collisions): (Vec<_>, Vec<_>) = audited.unzip();
    let collisions = collisions.concat();
    let breaches = routes.iter().enumerate().flat_map(|(vehicle, route)| {
        let turns = tight_turns(&site, vehicle, &route.track).filter(|_| planned.is_none());
        turns.into_iter().chain(overtime(&site, &request.settings, vehicle, &route.track))
    });
    let mut breaches: Vec<_> = breaches.collect();
    for (vehicle, route) in routes.iter().enumerate() {
        breaches
            .extend(strong_current(&site, vehicle, &route.track)?.filter(|_| planned.is_none()));
    }
    breaches.extend(too_near(&site, request.settings.separation, &timelines));
    for route in &mut routes {
        route.track = site.sensor.without_jitter(std::mem::take(&mut route.track.points)).into();
        route.stretches.truncate(route.track.paces.len());
    }
    let mut plan = report::of_external(Gauge::new(&site)?, &routes, &request.settings, &budget)?;
    plan.warnings
        .extend(wild.map(|&at| Warning::FarOffTheMap(site.frame.place(site.frame.localise(at)))));
    let audit = Audit { collisions, breaches, driven_from, straying };
    let datum_error = world.datum_error.max(request.datum_error);
    Ok(Plan {
        source: Source::External(Box::new(audit)),
        datum_error,
        defaulted: request.defaulted,
        ..plan
    })
}

/// None, if there is no `separation` to check.
fn timelines(traces: &[Trace], separation: f64) -> Result<Vec<Timeline>, PlanError> {
    let timeline = |Trace { points, times }: &Trace| {
        let mut line = Timeline { places: points.clone(), times: times.clone()? };
        if !line.times.is_sorted() {
            line.places.reverse();
            line.times.reverse();
        }
        line.times.is_sorted().then_some(line)
    };
    let needed = traces.iter().filter(|_| separation > 0.0 && traces.len() > 1);
    needed.map(timeline).collect::<Option<_>>().ok_or_else(|| {
        let expected = "none, or routes that have times, such as the plan's JSON: these do not";
        PlanError::setting("separation", separation, expected)
    })
}

/// What is coverable depends on the start, so a route that begins in a wall borrows a later place.
fn site_along(
    route: &[Point],
    world: &World,
    request: &Request,
    budget: &Budget,
) -> Result<Site, PlanError> {
    let site_from = |start| Site::new(world, &Request { start, ..request.clone() }, budget);
    for place in route.iter().step_by(route.len().div_ceil(MOST_STARTS_TRIED)) {
        match site_from(Some(Pose::new(place.x, place.y))) {
            Err(
                PlanError::StartBlocked { .. }
                | PlanError::StartAground { .. }
                | PlanError::StartOffMap(_),
            ) => {}
            outcome => return outcome,
        }
    }
    site_from(None)
}
