//! Currents, fleets and resuming.

use crate::support;
use crate::support::command::Folder;
use crate::support::{plan_on, rectangle};
use coverage_planner::{
    Backend, Driven, Ending, Plan, PlanError, Polygon, Pose, Request, Sensor, Split, Warning,
};

fn field() -> Polygon {
    rectangle(0.0, 0.0, 80.0, 40.0)
}

fn request(backend: Backend) -> Request {
    support::request(backend, [10.0, 10.0], 1.0, 0.5)
}

#[test]
fn a_straight_leg_in_a_current_takes_the_closed_form_time() {
    for (current, seconds, heading) in
        [([1.0, 0.0], 20.0, 0.0), ([-1.0, 0.0], 60.0, 0.0), ([0.0, 1.2], 37.5, -(0.6_f64.asin()))]
    {
        let mut request = request(Backend::Tsp);
        (request.settings.speed, request.settings.sensor_radius) = (2.0, 500.0);
        [request.settings.current_east, request.settings.current_north] = current;
        request.ending = Ending::At([70.0, 10.0]);
        let plan = plan_on(&field(), &request).unwrap();
        let first = plan.routes[0].waypoints[0];
        assert!(
            (plan.metrics.duration - seconds).abs() < 1e-9
                && (first.speed - 60.0 / seconds).abs() < 1e-9
        );
        assert!(first.yaw == 0.0 && (first.heading - heading).abs() < 1e-9);
    }
}

#[test]
fn lanes_turn_across_a_strong_current_and_a_stronger_one_is_refused() {
    for backend in [Backend::Mst, Backend::Tsp, Backend::Ocp] {
        let mut request = request(backend);
        request.settings.current_east = 0.8;
        let chosen = plan_on(&field(), &request).unwrap().metrics.duration;
        request.settings.angle = Some(0.0);
        assert!(
            chosen < 0.8 * plan_on(&field(), &request).unwrap().metrics.duration,
            "{backend:?}"
        );
        request.settings.current_north = 0.6;
        assert!(matches!(plan_on(&field(), &request), Err(PlanError::CurrentTooStrong { .. })));
    }
}

fn durations(plan: &Plan) -> Vec<f64> {
    plan.routes.iter().map(|route| route.metrics.duration).collect()
}

#[test]
fn every_split_shares_the_work_and_the_default_finishes_first() {
    let finishes = [Split::Auto, Split::Path, Split::Tree, Split::Area].map(|split| {
        let mut request = request(Backend::Mst);
        (request.settings.vehicles, request.settings.split) = (4, split);
        let plan = plan_on(&field(), &request).unwrap();
        let mean = durations(&plan).iter().sum::<f64>() / 4.0;
        assert!(
            plan.metrics.duration < 1.2 * mean && mean < 560.0,
            "{split:?} {:?}",
            durations(&plan)
        );
        assert!(
            plan.metrics.missed_percent < 2.0 && (plan.metrics.length - 4.0 * mean).abs() < 1e-6
        );
        plan.metrics.duration
    });
    assert_eq!(finishes[0], finishes[1].min(finishes[2]));
}

#[test]
fn each_vehicle_may_have_its_own_start() {
    let mut request = request(Backend::Tsp);
    request.other_starts = vec![Pose::new(70.0, 30.0), Pose::new(40.0, 0.1)];
    let plan = plan_on(&field(), &request).unwrap();
    let ends = |route: &coverage_planner::Route| {
        [route.waypoints[0], *route.waypoints.last().unwrap()].map(|at| [at.x, at.y])
    };
    assert_eq!(
        plan.routes.iter().map(ends).collect::<Vec<_>>(),
        [[[10.0, 10.0]; 2], [[70.0, 30.0]; 2], [[40.0, 0.1]; 2]]
    );

    for wall in [rectangle(50.0, -1.0, 51.0, 41.0), rectangle(50.0, 0.5, 51.0, 41.0)] {
        assert!(matches!(
            plan_on(&field().with_hole(wall.outline), &request),
            Err(PlanError::StartsApart(_))
        ));
    }
    request.settings.vehicles = 2;
    assert!(plan_on(&field(), &request).unwrap_err().to_string().contains("one each"));
}

#[test]
fn vehicles_with_no_work_stay_at_home_and_the_plan_says_so() {
    for &split in Split::ALL {
        let mut request = support::request(Backend::Tsp, [1.0, 1.0], 1.0, 0.0);
        (request.settings.vehicles, request.settings.split) = (30, split);
        let plan = plan_on(&rectangle(0.0, 0.0, 8.0, 6.0), &request).unwrap();
        let idle = durations(&plan).iter().filter(|&&seconds| seconds == 0.0).count();
        assert!(
            idle >= 20
                && plan.warnings.iter().any(
                    |warning| matches!(warning, Warning::Idle { vehicles, .. } if *vehicles == idle)
                )
        );
    }
}

#[test]
fn a_resumed_plan_covers_only_what_is_left() {
    for (backend, sensor) in [
        (Backend::Mst, Sensor::Disc),
        (Backend::Tsp, Sensor::Disc),
        (Backend::Ocp, Sensor::Disc),
        (Backend::Ocp, Sensor::Poisson),
    ] {
        let (mut request, pond) = (request(backend), rectangle(0.0, 0.0, 40.0, 20.0));
        (request.ending, request.settings.sensor) = (Ending::Open, sensor);
        request.settings.coverage = if sensor == Sensor::Disc { 99.5 } else { 95.0 };
        let full = plan_on(&pond, &request).unwrap();
        let poses = full.routes[0].poses(0.5).unwrap();
        let driven: Vec<_> = poses[..poses.len() / 2].iter().map(|at| [at.x, at.y]).collect();
        (request.start, request.driven) =
            (Some(poses[driven.len() - 1]), vec![Driven::new(driven, 1.0)]);
        let rest = plan_on(&pond, &request).unwrap().metrics;
        let most = if sensor == Sensor::Disc { 0.6 } else { 0.8 };
        assert!(
            rest.length < most * full.metrics.length,
            "{backend:?} {sensor:?} {rest:?} {:?}",
            full.metrics
        );
        assert!(rest.detection_probability > full.metrics.detection_probability - 0.015);
    }
}

#[test]
fn the_command_line_resumes_and_keeps_a_fleets_files_apart() {
    let folder = Folder::new();
    let job = "plan room.wkt --radius 0.5 --origin 6,52 --backend tsp";
    folder.succeed(&format!(
        "{job} --start 1,1 --start 9,7 --current 0.1,-0.2 -o p.gpx -o p.csv -o p.waypoints"
    ));
    assert_ne!(folder.text("p_0.waypoints"), folder.text("p_1.waypoints"));
    folder.refuse(&format!("{job} --resume p.gpx"), 1, "no driven track");
    folder.write("driven.gpx", folder.text("p.gpx").replace("rte", "trk"));
    for track in ["driven.gpx", "p.csv"] {
        folder.succeed(&format!("{job} --resume {track} -o rest.json"));
        assert_eq!(folder.json("rest.json")["metrics"]["length"], 0.0, "{track}");
    }
}
