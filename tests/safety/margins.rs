use super::{PLACED, PLAN, harbour};
use crate::support::{fleet, plan_on, rectangle};
use coverage_planner::{Backend, Ending, PlanError, Pose, Request};

fn default_job(start: [f64; 2], sensor_radius: f64) -> Request {
    let mut request = Request::default();
    request.start = Some(Pose::new(start[0], start[1]));
    let settings = &mut request.settings;
    (settings.backend, settings.sensor_radius, settings.planning_time) =
        (Backend::Tsp, sensor_radius, 1e5);
    request
}

#[test]
fn a_route_keeps_a_clearance_unless_it_is_told_to_keep_none() {
    let folder = harbour();
    let run = folder.succeed(&format!("{PLAN} --radius 20 --start 30,30 -o safe.json"));
    assert!(run.out.contains("clearance 5 m (default)"), "{}", run.out);
    assert!(folder.metric("safe.json", "least_clearance") >= 5.0);

    // The shortest way to this end grazes the pier.
    let run = folder.succeed(&format!(
        "{PLAN} --radius 20 --start 30,30 --end 150,10 --clearance 0 -o near.json"
    ));
    assert!(!run.out.contains("margins") && folder.metric("near.json", "least_clearance") < 0.1);
    folder.succeed(&format!("score {PLACED} near.json --radius 20"));
    folder.refuse(&format!("score {PLACED} near.json --radius 20 --clearance 5"), 1, "collision");
}

#[test]
fn a_fleet_keeps_apart_unasked() {
    let mut request = default_job([10.0, 10.0], 8.0);
    request.other_starts = vec![Pose::new(30.0, 10.0), Pose::new(50.0, 10.0)];
    let plan = plan_on(&rectangle(0.0, 0.0, 200.0, 90.0), &request).unwrap();
    assert!(fleet::least_separation(&plan, 0.0) >= 6.0);
}

#[test]
fn no_route_squeezes_past_a_vehicle_that_lies_at_its_start() {
    let mut request = default_job([10.0, 7.0], 5.0);
    request.other_starts = vec![Pose::new(200.0, 7.0)];
    (request.ending, request.settings.separation) = (Ending::At([390.0, 7.0]), 20.0);
    match plan_on(&rectangle(0.0, 0.0, 400.0, 14.0), &request) {
        Ok(plan) => {
            let moored = plan.routes[1].waypoints[0].time;
            let passing = plan.routes[0].waypoints.iter().filter(|at| at.time <= moored);
            assert!(passing.map(|at| at.x).all(|x| x <= 180.0));
        }
        Err(error) => assert!(matches!(error, PlanError::NoSeparation { .. }), "{error}"),
    }
}

#[test]
fn a_uniform_current_leaves_the_speed_margin_in_hand() {
    let folder = harbour();
    let job = format!("{PLAN} --radius 30 --start 30,30 --speed 1 --current 0,0.95");
    folder.refuse(&job, 1, "speed_margin");
    assert!(!folder.succeed(&format!("{job} --speed-margin 2")).err.contains("no effect"));
}

#[test]
fn a_depth_file_brings_a_least_depth() {
    let folder = harbour();
    let row = format!("{}{}\n", "-9 ".repeat(15), "-1.5 ".repeat(5));
    let header = "ncols 20\nnrows 10\nxllcorner 0\nyllcorner 0\ncellsize 10\n";
    folder.write("floor.asc", header.to_owned() + &row.repeat(10));
    let farthest_east = |flags: &str| {
        folder.succeed(&format!("plan floor.asc --radius 10 --start 20,20 {flags} -o plan.json"));
        folder.routes("plan.json")[0].iter().map(|at| at[0]).fold(0.0, f64::max)
    };
    assert!(farthest_east("") < 150.0 && farthest_east("--min-depth 0") > 180.0);
}
