//! Measures routes that came from elsewhere.

use super::report;
use crate::geometry::Point;
use crate::measure::limits::{overtime, strong_current, tight_turns};
use crate::measure::{Gauge, Straying, audit};
use crate::outcome::{Audit, Source};
use crate::progress::Budget;
use crate::world::Site;
use crate::{Plan, PlanError, Pose, Progress, Request, Warning, World};

const MOST_STARTS_TRIED: usize = 20;

/// `routes` are in the map's frame. There is at least one, and none is empty. If they were driven
/// from `planned`, they have used up the tracking error, and need keep only the clearance.
/// Their turns and their currents were evidently possible, and are not checked.
pub fn score(
    world: &World,
    request: &Request,
    routes: &[Vec<Point>],
    planned: Option<&[Vec<Point>]>,
) -> Result<Plan, PlanError> {
    request.validate()?;
    let request = &mut request.clone();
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
    for route in &mut routes {
        route.track = site.sensor.without_jitter(std::mem::take(&mut route.track.points)).into();
        route.stretches.truncate(route.track.paces.len());
    }
    let mut plan = report::of_external(Gauge::new(&site)?, &routes, &request.settings, &budget)?;
    let needs = "planning: routes that are scored have no times";
    let has_separation = request.settings.separation > 0.0;
    plan.warnings.extend(has_separation.then_some(Warning::Unused { name: "separation", needs }));
    let audit = Audit { collisions, breaches, driven_from, straying };
    Ok(Plan { source: Source::External(Box::new(audit)), ..plan })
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
