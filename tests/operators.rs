//! Routes that an operator would run: what turning costs, what the last percent is worth, and what
//! the vehicle can really do.

use crate::support::command::Folder;
use crate::support::{oracle, plan_on, points, rectangle, request};
use coverage_planner::{Backend, Plan, Polygon, Request, Route, Sensor, Warning};

fn field() -> Polygon {
    rectangle(0.0, 0.0, 120.0, 90.0)
}

fn in_the_field() -> Request {
    request(Backend::Tsp, [6.0, 6.0], 6.0, 1.0)
}

fn line_of(route: &Route) -> Vec<[f64; 2]> {
    route.waypoints.iter().map(|at| [at.x, at.y]).collect()
}

/// For a vehicle of 1 m/s that takes 30 s for a half turn.
fn seconds_with_turns(line: &[[f64; 2]]) -> f64 {
    oracle::length(line) + 30.0 * oracle::turns(line)
}

fn turning_slowly() -> Request {
    let mut request = in_the_field();
    request.settings.turn_rate = Some(6.0);
    request
}

#[test]
fn turning_on_the_spot_counts_in_the_duration_and_the_waypoints_times() {
    let plan = plan_on(&field(), &turning_slowly()).unwrap();
    let (line, waypoints) = (points(&plan), &plan.routes[0].waypoints);
    assert!((plan.metrics.duration - seconds_with_turns(&line)).abs() < 1e-3);
    assert!((waypoints.last().unwrap().time - plan.metrics.duration).abs() < 1e-6);
    assert!(waypoints.iter().all(|at| (at.speed - 1.0).abs() < 1e-9));
}

#[test]
fn turning_on_the_spot_counts_in_a_time_limit_and_an_endurance() {
    for start in [[6.0, 6.0], [0.5, 0.5]] {
        for (time_limit, endurance) in [(Some(700.0), None), (None, Some(700.0))] {
            let mut request = turning_slowly();
            request.start = Some(coverage_planner::Pose::new(start[0], start[1]));
            (request.settings.time_limit, request.settings.endurance) = (time_limit, endurance);
            let plan = plan_on(&field(), &request).unwrap();
            let longest = plan.routes.iter().map(|route| seconds_with_turns(&line_of(route)));
            let longest = longest.fold(0.0, f64::max);
            assert!((450.0..=700.001).contains(&longest), "{longest}");
        }
    }
}

/// Where the vehicle is if it pivots at each waypoint, and then drives on at its speed.
fn pivoting_place(route: &Route, time: f64) -> Option<[f64; 2]> {
    let step = route.waypoints.windows(2).find(|two| (two[0].time..two[1].time).contains(&time))?;
    let [from, to] = [&step[0], &step[1]];
    let metres = (to.x - from.x).hypot(to.y - from.y).max(1e-12);
    let left = ((to.time - time) * from.speed / metres).min(1.0);
    Some([to.x + (from.x - to.x) * left, to.y + (from.y - to.y) * left])
}

#[test]
fn a_fleet_that_turns_slowly_keeps_its_separation() {
    let mut request = turning_slowly();
    (request.settings.vehicles, request.settings.separation) = (3, 14.0);
    let plan = plan_on(&field(), &request).unwrap();
    let mut least = f64::INFINITY;
    for time in (0..4 * plan.metrics.duration as usize).map(|tick| tick as f64 / 4.0) {
        let places: Vec<_> =
            plan.routes.iter().filter_map(|route| pivoting_place(route, time)).collect();
        for (number, [x, y]) in places.iter().enumerate() {
            least = places[..number]
                .iter()
                .map(|other| (other[0] - x).hypot(other[1] - y))
                .fold(least, f64::min);
        }
    }
    let reported = plan.separation.unwrap().least;
    assert!(reported >= 14.0 && (least - reported).abs() < 0.5, "{least} {reported}");
}

#[test]
fn a_search_is_never_slower_than_the_vehicle_can_go() {
    for (current, turn_radius, time_limit) in
        [(0.0, 0.0, Some(4000.0)), (0.2, 4.0, Some(4000.0)), (0.2, 0.0, None)]
    {
        let mut request = request(Backend::Ocp, [6.0, 6.0], 10.0, 1.0);
        let settings = &mut request.settings;
        (settings.sensor, settings.detection_rate) = (Sensor::Poisson, Some(0.02));
        (settings.min_speed, settings.current_east) = (Some(0.7), current);
        (settings.turn_radius, settings.time_limit) = (turn_radius, time_limit);
        let plan = plan_on(&field(), &request).unwrap();
        let through_the_water = plan.routes[0]
            .waypoints
            .iter()
            .map(|at| (at.speed * at.yaw.cos() - current).hypot(at.speed * at.yaw.sin()));
        let slowest = through_the_water.fold(f64::INFINITY, f64::min);
        assert!((0.699..0.9).contains(&slowest), "{slowest}");
    }
}

/// A field with ten long, thin fingers that are 2 % of it.
fn with_fingers(request: &mut Request) -> Plan {
    let fingers = (0..10).flat_map(|finger| {
        let x = 390.0 - 40.0 * f64::from(finger);
        [[x, 200.0], [x, 400.0], [x - 0.8, 400.0], [x - 0.8, 200.0]]
    });
    let outline =
        [[0.0, 200.0], [0.0, 0.0], [400.0, 0.0], [400.0, 200.0]].into_iter().chain(fingers);
    request.areas = vec![Polygon::new(outline.collect())];
    plan_on(&rectangle(-100.0, -100.0, 500.0, 500.0), request).unwrap()
}

#[test]
fn a_dear_last_percent_is_left_and_named_unless_a_coverage_is_given() {
    for (sensor, turn_radius) in [(Sensor::Disc, 10.0), (Sensor::SideScan, 0.0)] {
        let mut request = request(Backend::Tsp, [10.0, 10.0], 10.0, 2.0);
        (request.settings.sensor, request.settings.turn_radius) = (sensor, turn_radius);
        let thrifty = with_fingers(&mut request);
        request.settings.coverage = 99.5;
        let whole = with_fingers(&mut request);
        assert!(whole.metrics.missed_percent <= 0.5 && whole.warnings.is_empty());
        assert!((0.5..3.0).contains(&thrifty.metrics.missed_percent), "{:?}", thrifty.metrics);
        assert!(thrifty.metrics.length < 0.8 * whole.metrics.length);
        let [Warning::RestLeft { percent, .. }] = thrifty.warnings[..] else {
            panic!("{:?}", thrifty.warnings)
        };
        assert_eq!(percent, thrifty.metrics.missed_percent);
        assert!(thrifty.warnings[0].to_string().contains("give a coverage of 99.5"));
    }
}

#[test]
fn a_time_limit_is_spent_on_places_that_get_all_their_passes() {
    let mut request = in_the_field();
    (request.settings.passes, request.settings.time_limit) = (2, Some(900.0));
    // With no turns and no overlap, 900 m would see half of it twice.
    assert!(plan_on(&field(), &request).unwrap().metrics.missed_percent < 60.0);
}

#[test]
fn a_fleet_that_cannot_stop_is_planned_for_any_time_limit() {
    for limit in [200.0, 250.0, 300.0] {
        let mut request = request(Backend::Tsp, [30.0, 30.0], 6.0, 1.0);
        let settings = &mut request.settings;
        (settings.vehicles, settings.turn_radius, settings.separation) = (4, 8.0, 10.0);
        settings.time_limit = Some(limit);
        let plan = plan_on(&field(), &request).unwrap();
        assert!(plan.metrics.duration <= limit);
        crate::support::fleet::check(&plan, &request.settings);
    }
}

#[test]
fn a_sonar_that_crabs_sees_a_narrower_swath_and_gets_closer_lanes() {
    let folder = Folder::new();
    folder.write("sea.wkt", "POLYGON((-300 -300,900 -300,900 700,-300 700,-300 -300))");
    folder.write("block.wkt", "POLYGON((0 0,600 0,600 400,0 400,0 0))");
    folder.write("line.csv", "x,y\n-100,200\n700,200\n");
    let job = "sea.wkt --area block.wkt --sensor side-scan --radius 25 --run-in 10 -o out.json";
    // A current of 0.6 of the speed leaves a cosine of 0.8.
    for (current, cosine) in [("0,0.6", 0.8), ("0.6,0", 1.0)] {
        folder.run(&format!("score {job} line.csv --current {current}"));
        let swath = folder.metric("out.json", "covered_area") / 600.0;
        assert!((swath - 50.0 * cosine).abs() < 0.3, "{swath}");
    }
    folder.succeed(&format!("plan {job} --current 0,0.6 --angle 0 --start 0,-50 --backend tsp"));
    assert!(folder.metric("out.json", "missed_percent") <= 0.5);
    assert!(folder.metric("out.json", "length") > 0.95 * 600.0 * 400.0 / 40.0);
}

#[test]
fn a_turn_radius_too_small_to_draw_is_refused_with_one_that_plans() {
    let mut request = in_the_field();
    request.settings.turn_radius = 1e-4;
    let refusal = plan_on(&field(), &request).unwrap_err().to_string();
    assert!(refusal.contains("at least 0.01 m"), "{refusal}");
    request.settings.turn_radius = 0.01;
    assert!(plan_on(&field(), &request).unwrap().metrics.missed_percent <= 0.5);
}

#[test]
fn a_sensor_that_sees_far_beyond_the_map_is_planned_for() {
    for (sensor, passes) in [(Sensor::SideScan, 1), (Sensor::Disc, 2)] {
        let mut request = request(Backend::Auto, [20.0, 20.0], 1e9, 1.0);
        (request.settings.sensor, request.settings.passes) = (sensor, passes);
        let metrics = plan_on(&field(), &request).unwrap().metrics;
        assert!(metrics.missed_percent <= 0.5 && metrics.length < 1000.0, "{metrics:?}");
    }
}
