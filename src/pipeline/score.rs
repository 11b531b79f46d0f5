//! Measures routes that came from elsewhere.

use super::report;
use crate::geometry::Point;
use crate::measure::{Collision, Gauge, Straying, audit};
use crate::outcome::Source;
use crate::progress::Budget;
use crate::world::Site;
use crate::{Ending, Plan, PlanError, Pose, Progress, Request, World};

const MOST_STARTS_TRIED: usize = 20;

/// `routes` are in the map's frame. There is at least one, and none is empty. If they were driven
/// from `planned`, they have used up the tracking error, and need keep only the clearance.
pub fn score(
    world: &World,
    request: &Request,
    routes: &[Vec<Point>],
    planned: Option<&[Vec<Point>]>,
) -> Result<(Plan, Vec<Collision>), PlanError> {
    request.validate()?;
    let request = &mut request.clone();
    if planned.is_some() {
        request.settings.tracking_error = 0.0;
        request.settings.overlap = 0.0;
    }
    let straying = planned.map(|planned| Straying::of(routes, planned));
    let budget = Budget::start(&Progress::new(), f64::INFINITY);
    let site = site_along(&routes[0], world, request, &budget)?;
    let audited = routes.iter().enumerate().map(|(vehicle, route)| {
        audit(&site, vehicle, route.iter().map(|&at| site.frame.localise(at)).collect())
    });
    let (routes, collisions): (Vec<_>, Vec<_>) = audited.unzip();
    let collisions = collisions.concat();
    let plan = report::of_external(Gauge::new(&site)?, &routes, &request.settings, &budget)?;
    let places = collisions.iter().map(|collision| collision.place.metres.into()).collect();
    Ok((Plan { source: Source::External { collisions: places, straying }, ..plan }, collisions))
}

/// What is coverable depends on the start, so a route that begins in a wall borrows a later place.
fn site_along(
    route: &[Point],
    world: &World,
    request: &Request,
    budget: &Budget,
) -> Result<Site, PlanError> {
    let site_from = |start| {
        Site::new(world, &Request { start, ending: Ending::Open, ..request.clone() }, budget)
    };
    for place in route.iter().step_by(route.len().div_ceil(MOST_STARTS_TRIED)) {
        match site_from(Some(Pose::new(place.x, place.y))) {
            Err(PlanError::StartBlocked { .. } | PlanError::StartOffMap(_)) => {}
            outcome => return outcome,
        }
    }
    site_from(None)
}
