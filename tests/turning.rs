//! Vehicles that need room to turn.

use crate::support;
use crate::support::command::Folder;
use crate::support::{oracle, plan_on, points, rectangle};
use coverage_planner::{Backend, Ending, Plan, PlanError, Polygon, Pose, Request, Warning};

fn request(
    backend: Backend,
    start: Pose,
    radius: f64,
    clearance: f64,
    turn_radius: f64,
) -> Request {
    let mut request = support::request(backend, [start.x, start.y], radius, clearance);
    (request.start, request.settings.turn_radius) = (Some(start), turn_radius);
    request
}

fn drivable_plan(free: &Polygon, request: &Request) -> Plan {
    let plan = plan_on(free, request).unwrap();
    let route = points(&plan);
    assert!(oracle::tightest_turn(&route) > 0.98 * request.settings.turn_radius);
    assert!(oracle::clearance(free, &route) >= request.settings.clearance);
    let first = plan.routes[0].waypoints[0];
    assert!(request.start.unwrap().yaw.is_none_or(|yaw| (first.yaw - yaw).abs() < 0.01));
    plan
}

#[test]
fn a_wide_turn_radius_skips_lanes_instead_of_looping() {
    let field = rectangle(0.0, 0.0, 120.0, 48.0);
    for (backend, turn_radius) in [(Backend::Mst, 2.5), (Backend::Tsp, 2.5), (Backend::Ocp, 5.0)] {
        let request = request(backend, Pose::new(12.0, 12.0).facing(2.0), 1.0, 0.5, turn_radius);
        let metrics = drivable_plan(&field, &request).metrics;
        // The 24 lanes need as many half turns. A loop at each end would more than double that.
        let allowed = if backend == Backend::Mst { 3.0 } else { 0.5 };
        assert!(
            metrics.turns < 38.0 && metrics.missed_percent <= allowed,
            "{backend:?} {metrics:?}"
        );
    }
}

#[test]
fn an_open_route_down_a_channel_needs_no_room_to_circle() {
    for backend in [Backend::Mst, Backend::Tsp, Backend::Ocp] {
        let mut request = request(backend, Pose::new(6.0, 5.0).facing(0.0), 5.0, 1.0, 9.0);
        request.ending = Ending::Open;
        let metrics = drivable_plan(&rectangle(0.0, 0.0, 350.0, 10.0), &request).metrics;
        assert!(metrics.length < 355.0 && metrics.uar_percent < 1.5, "{backend:?} {metrics:?}");
    }
}

#[test]
fn a_canal_little_wider_than_a_turn_is_covered_in_racetracks() {
    let request = request(Backend::Ocp, Pose::new(40.0, 1.6).facing(0.0), 1.5, 1.5, 8.0);
    let metrics = drivable_plan(&rectangle(0.0, 0.0, 420.0, 24.0), &request).metrics;
    // Eight lanes. The middle ones are too close to any other for a plain half turn.
    assert!(metrics.turns < 21.0 && metrics.length < 3700.0, "{metrics:?}");
    assert!(metrics.uar_percent < 3.0, "{metrics:?}");
}

#[test]
fn spots_smaller_than_the_swath_are_visited_without_loops() {
    let spots = [[150.0, 40.0], [260.0, 220.0], [30.0, 190.0]];
    let spots = spots.map(|[x, y]| rectangle(x - 2.0, y - 2.0, x + 2.0, y + 2.0));
    for backend in [Backend::Mst, Backend::Tsp, Backend::Ocp] {
        let mut request = request(backend, Pose::new(0.0, 0.0).facing(0.0), 7.0, 0.0, 12.0);
        request.areas = spots.to_vec();
        let plan = drivable_plan(&rectangle(-100.0, -100.0, 400.0, 400.0), &request);
        let steps = oracle::steps(&points(&plan));
        assert!(
            spots.iter().all(|spot| oracle::missed_percent(spot, &steps, 7.0) < 0.6),
            "{backend:?}"
        );
        // The straight way round is 792 m.
        assert!(
            plan.metrics.length < 830.0 && plan.metrics.turns < 2.5,
            "{backend:?} {:?}",
            plan.metrics
        );
    }
}

/// A basin, and from it a dock of 20 x 4 m.
fn basin_with_dock() -> Polygon {
    rectangle(0.0, 0.0, 50.0, 20.0)
        .with_hole(rectangle(30.0, 0.0, 50.0, 8.0).outline)
        .with_hole(rectangle(30.0, 12.0, 50.0, 20.0).outline)
}

#[test]
fn a_dead_end_is_unreachable_unless_an_open_route_ends_in_it() {
    let mut request = request(Backend::Tsp, Pose::new(10.0, 10.0), 1.0, 0.5, 2.0);
    let closed = drivable_plan(&basin_with_dock(), &request);
    assert!(points(&closed).iter().all(|point| point[0] < 33.0));
    assert!(
        closed.metrics.missed_percent <= 0.5
            && (70.0..85.0).contains(&closed.metrics.unreachable_area)
    );
    assert!(matches!(closed.warnings[..], [Warning::Unreachable { .. }]), "{:?}", closed.warnings);

    request.ending = Ending::Open;
    let open = drivable_plan(&basin_with_dock(), &request);
    assert!(points(&open).last().unwrap()[0] > 48.0);
    assert!(open.metrics.covered_area > closed.metrics.covered_area + 30.0);
}

#[test]
fn a_start_in_a_dead_end_must_face_the_way_out() {
    let mut request = request(Backend::Tsp, Pose::new(45.0, 10.0).facing(0.0), 1.0, 0.5, 2.0);
    assert!(matches!(plan_on(&basin_with_dock(), &request), Err(PlanError::NoRoomToTurn { .. })));
    (request.start, request.ending) = (Some(Pose::new(45.0, 10.0)), Ending::Open);
    assert!(drivable_plan(&basin_with_dock(), &request).routes[0].waypoints[0].yaw.cos() < -0.5);
}

#[test]
fn the_corners_of_a_turned_rectangle_are_all_unreachable_alike() {
    let unreachable = [0.0, 0.9, 2.3].map(|yaw: f64| {
        let turned =
            |[x, y]: [f64; 2]| [x * yaw.cos() - y * yaw.sin(), x * yaw.sin() + y * yaw.cos()];
        let field =
            Polygon::new(rectangle(0.0, 0.0, 57.0, 41.0).outline.into_iter().map(turned).collect());
        let [x, y] = turned([9.0, 9.0]);
        let metrics =
            drivable_plan(&field, &request(Backend::Tsp, Pose::new(x, y), 2.0, 2.5, 4.6)).metrics;
        assert!(metrics.missed_percent <= 0.5, "{yaw}: {metrics:?}");
        metrics.unreachable_area
    });
    assert!(
        unreachable.iter().all(|area| (area / unreachable[0] - 1.0).abs() < 0.05),
        "{unreachable:?}"
    );
}

#[test]
fn a_vehicle_that_turns_leaves_the_margin_on_a_curve() {
    let field = rectangle(0.0, 0.0, 80.0, 40.0);
    let plan =
        plan_on(&field, &request(Backend::Mst, Pose::new(20.0, 0.2).facing(0.0), 1.0, 0.5, 2.0))
            .unwrap();
    let route = points(&plan);
    assert!(oracle::tightest_turn(&route) > 1.97 && oracle::clearance(&field, &route) > 0.19);
    assert!(matches!(plan.warnings[0], Warning::StartInMargin { .. }));
    assert_eq!(route.last(), Some(&[20.0, 0.2]));
}

#[test]
fn score_checks_the_turn_radius_and_the_time_limit() {
    let folder = Folder::new();
    folder.write("corner.csv", "x,y\n1,1\n9,1\n9,7\n");
    let score = "score room.wkt corner.csv --radius 1";
    folder.succeed(&format!("{score} --time-limit 14.1"));
    folder.refuse(
        &format!("{score} --time-limit 13.9"),
        1,
        "takes 14.0 s, which is over the time limit",
    );
    folder.refuse(&format!("{score} --turn-radius 0.3"), 1, "(9.000, 1.000)");

    folder.succeed(
        "plan room.wkt --radius 1 --start 1,1 --turn-radius 0.8 --planning-time 1e5 -o p.csv",
    );
    folder.succeed("score room.wkt p.csv --radius 1 --turn-radius 0.8");
    folder.refuse("score room.wkt p.csv --radius 1 --turn-radius 0.9", 1, "turns more tightly");
}
