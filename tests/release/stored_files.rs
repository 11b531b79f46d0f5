//! Files that a release wrote still open whole.

use super::{folder_with_stored_files, write_grid};
use coverage_planner::formats::read_map;
use coverage_planner::{Backend, Pose, Progress, Request, Sensor, Split, TreeMetric, plan};

#[test]
fn a_version_1_plan_opens_with_every_vehicle_and_waypoint() {
    let folder = folder_with_stored_files();
    let stored = folder.json("plan-1.json");
    assert_eq!(folder.routes("plan-1.json").len(), 2);
    let job = "--radius 1 --clearance 0.3 --current 0.2,0 --origin 15,60";
    for file in ["plan-1.json", "plan-1.csv"] {
        folder.succeed(&format!("score room.wkt {file} {job} -o read.json"));
        let read = folder.json("read.json");
        assert_eq!(folder.routes("read.json"), folder.routes("plan-1.json"), "{file}");
        for name in ["length", "duration", "turns", "covered_area"] {
            let [then, now] = [&stored, &read].map(|plan| plan["metrics"][name].as_f64().unwrap());
            assert!((now / then - 1.0).abs() < 1e-3, "{file}: {name} was {then}, and is {now}");
        }
    }
}

#[test]
fn every_setting_of_a_version_1_config_takes_effect() {
    let folder = folder_with_stored_files();
    write_grid(&folder, "hall", 60, 255);
    folder.succeed("plan hall.yaml --config config-1.yaml --start 1,1 -o plan.json");

    let mut request = Request::default();
    request.start = Some(Pose::new(1.0, 1.0));
    let settings = &mut request.settings;
    settings.backend = Backend::Ocp;
    settings.sensor_radius = 1.25;
    settings.clearance = 0.3;
    settings.coverage = 90.0;
    settings.angle = Some(30.0);
    settings.metric = TreeMetric::Euclidean;
    settings.speed = 2.0;
    settings.current_east = 0.2;
    settings.current_north = -0.1;
    settings.turn_radius = 0.4;
    settings.vehicles = 2;
    settings.split = Split::Path;
    settings.time_limit = Some(20.0);
    settings.sensor = Sensor::Poisson;
    settings.detection_rate = Some(6.0);
    settings.sensor_sharpness = 12.0;
    settings.turn_cost = 2.5;
    settings.planning_time = 1e5;
    settings.seed = 7;
    settings.occupied_threshold = 80;
    settings.allow_unknown = true;
    let world = read_map(folder.path("hall.yaml")).unwrap().content;
    let routes = plan(&world, &request, &Progress::new()).unwrap().routes;
    let expected: Vec<Vec<_>> = routes
        .iter()
        .map(|route| route.waypoints.iter().map(|at| [at.x, at.y]).collect())
        .collect();
    assert!(expected.iter().all(|route| route.len() > 2));
    assert_eq!(folder.routes("plan.json"), expected);
}

#[test]
fn version_1_missions_open_where_their_plan_was() {
    let folder = folder_with_stored_files();
    folder.write("bank.wkt", "POLYGON ((0 0, 3000 0, 3000 2000, 0 2000, 0 0))");
    let planned = folder.routes("bank-1.json").remove(0);
    for file in ["bank-1.bhv", "targets-1", "goto_l10.ma"] {
        folder.succeed(&format!("score bank.wkt {file} --radius 600 --origin 5.9,60 -o read.json"));
        let read = folder.routes("read.json").remove(0);
        let is_planned =
            |[x, y]: &[f64; 2]| planned.iter().any(|at| (at[0] - x).hypot(at[1] - y) < 0.3);
        assert!(read.len() == planned.len() && read.iter().all(is_planned), "{file}: {read:?}");
    }
}
