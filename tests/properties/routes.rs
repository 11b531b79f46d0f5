//! Every route is safe, can be driven, keeps its limits, and has the figures that it claims.

use super::job::Job;
use super::views::Fix;
use crate::support::{fleet, oracle, sea};
use coverage_planner::{Ending, Plan, Route, Settings};

/// Each route in the scene's frame.
pub fn checked(job: &Job, plan: &Plan) -> Vec<Vec<Fix>> {
    let settings = job.settings();
    if job.has_forecast {
        fleet::check(&sea::flown(sea::tide, plan, settings.speed), settings);
        sea::assert_true_to(sea::tide, plan, settings.speed);
        let latest = settings.latest_departure.or(settings.departure);
        assert!((settings.departure..=latest).contains(&plan.departure));
    } else {
        fleet::check(plan, settings);
    }
    plan.routes.iter().map(|route| checked_route(job, route)).collect()
}

fn checked_route(job: &Job, route: &Route) -> Vec<Fix> {
    let (on_map, start) = (sea::line_of(route), job.request.start.unwrap());
    match job.request.ending {
        Ending::At(end) if route.trip > 1 => assert_eq!(on_map[0], end),
        _ => assert_eq!(on_map[0], [start.x, start.y]),
    }
    match job.request.ending {
        Ending::At(end) => assert_eq!(on_map.last(), Some(&end)),
        Ending::Closed => assert_eq!(on_map.last(), Some(&on_map[0])),
        _ => {}
    }
    let mut fixes: Vec<_> =
        route.waypoints.iter().map(|at| (job.scene.to_scene([at.x, at.y]), at.time)).collect();
    fixes.dedup_by_key(|&mut (place, _)| place);
    let points: Vec<_> = fixes.iter().map(|&(place, _)| place).collect();
    let clearance = oracle::clearance(&job.free().free, &points);
    assert!(clearance >= job.clearance() && clearance > 0.0, "clearance {clearance}");

    let (metrics, turn_radius) = (&route.metrics, job.units(job.settings().turn_radius));
    assert!((job.units(metrics.least_clearance) - clearance).abs() < 1e-6);
    assert!((job.units(metrics.length) - oracle::length(&points)).abs() < 1e-5);
    assert!((metrics.turns - oracle::turns(&points)).abs() < 1e-3);
    if !job.has_forecast {
        check_speeds(job, route);
    }
    if turn_radius > 0.0 && points.len() > 1 {
        assert!(oracle::tightest_turn(&points) >= 0.98 * turn_radius);
        let yaw = start.yaw.filter(|_| on_map[0] == [start.x, start.y]);
        assert!(yaw.is_none_or(|yaw| (route.waypoints[0].yaw - yaw).cos() > 0.9999));
    }
    fixes
}

/// Through the water.
fn least_speed(settings: &Settings) -> f64 {
    let can_stop =
        settings.turn_radius == 0.0 && [settings.current_east, settings.current_north] == [0.0; 2];
    match settings.separation > 0.0 {
        true => settings.min_speed.unwrap_or(if can_stop { 0.0 } else { settings.speed }),
        false => settings.speed,
    }
}

/// Every step is at full speed, unless the vehicle gives way, and then no slower than it can go.
fn check_speeds(job: &Job, route: &Route) {
    let (settings, scale) = (job.settings(), job.scene.scale);
    let [east, north] = [settings.current_east, settings.current_north];
    for pair in route.waypoints.windows(2) {
        let step = geo::Line::new([pair[0].x, pair[0].y], [pair[1].x, pair[1].y]);
        let (seconds, quickest) =
            (pair[1].time - pair[0].time, oracle::seconds(step, settings.speed, [east, north]));
        let through_the_water = (step.dx() - east * seconds).hypot(step.dy() - north * seconds);
        assert!(seconds >= quickest - 1e-6 * scale, "{pair:?}");
        assert!(through_the_water >= least_speed(settings) * seconds - 1e-5 * scale, "{pair:?}");
    }
}
