//! Plans are flown through the formula that their forecast was made from.

use super::sea::{Current, DEPARTURE, earth, fly, forecast, line_of, tide, worst_reckoning};
use crate::support::command::Folder;
use crate::support::{rectangle, request, seeded_cases};
use coverage_planner::{
    Backend, Driven, Ending, Plan, PlanError, Polygon, Progress, Request, Sensor, Time, Warning,
    World, formats, plan,
};
use geo::{Distance, Euclidean};
use proptest::prelude::*;

const SPEED: f64 = 0.5;

fn bank() -> Polygon {
    rectangle(-5000.0, -4000.0, 5000.0, 4000.0)
}

fn job(backend: Backend) -> Request {
    let mut request = request(backend, [-4500.0, -3500.0], 1000.0, 50.0);
    (request.settings.speed, request.settings.departure) = (SPEED, Time::parse(DEPARTURE));
    request
}

fn still(free: &Polygon) -> World {
    World::from_polygons(std::slice::from_ref(free)).unwrap().with_georeference(earth())
}

fn plan_in(current: Current, free: &Polygon, request: &Request) -> Result<Plan, PlanError> {
    let folder = Folder::new();
    let loaded =
        formats::read_currents(folder.write("sea.nc", forecast(current)), &still(free), request)
            .unwrap();
    assert_eq!(loaded.warnings, [""; 0]);
    plan(&loaded.content, request, &Progress::new())
}

fn delay_of(plan: &Plan) -> f64 {
    plan.departure.unwrap().unix_seconds() - Time::parse(DEPARTURE).unwrap().unix_seconds()
}

/// The planner's samples of the current may miss a peak by a little of the 10 % margin.
#[track_caller]
fn assert_true_to(current: Current, plan: &Plan, speed: f64) {
    for route in &plan.routes {
        let launch = route.waypoints[0].time;
        let flight = fly(&line_of(route), speed, current, delay_of(plan) + launch);
        assert!(flight.most_needed < 0.91 * speed, "{}", flight.most_needed);
        for (waypoint, time) in route.waypoints.iter().zip(flight.times) {
            assert!(
                (waypoint.time - launch - time).abs() <= 0.005 * route.metrics.duration,
                "{waypoint:?} is at {time}"
            );
        }
        assert!(worst_reckoning(route, speed, current, delay_of(plan)) < 0.01);
    }
}

#[test]
fn a_plan_rides_the_tide_and_beats_those_for_still_water_either_way_round() {
    let ridden = plan_in(tide, &bank(), &job(Backend::Auto)).unwrap();
    assert_true_to(tide, &ridden, SPEED);
    assert!(
        ridden.metrics.missed_percent <= 0.5 && ridden.warnings.is_empty(),
        "{:?}",
        ridden.warnings
    );
    for angle in [0.0, 45.0, 90.0, 135.0] {
        let mut request = job(Backend::Auto);
        request.settings.angle = Some(angle);
        let mut line =
            line_of(&plan(&still(&bank()), &request, &Progress::new()).unwrap().routes[0]);
        for _ in 0..2 {
            line.reverse();
            assert!(
                ridden.metrics.duration < 0.98 * fly(&line, SPEED, tide, 0.0).times.last().unwrap()
            );
        }
    }
}

#[test]
fn a_uniform_forecast_gives_the_durations_of_a_uniform_current() {
    for backend in [Backend::Mst, Backend::Tsp] {
        let mut request = job(backend);
        let in_forecast = plan_in(|_, _| [0.2, -0.1], &bank(), &request).unwrap();
        (request.settings.current_east, request.settings.current_north) = (0.2, -0.1);
        // The file's rounding may tip a choice between routes, so the same route is timed.
        let line = line_of(&in_forecast.routes[0]);
        let steps = crate::support::oracle::steps(&line).into_iter();
        let seconds: f64 =
            steps.map(|step| crate::support::oracle::seconds(step, SPEED, [0.2, -0.1])).sum();
        assert!((in_forecast.metrics.duration / seconds - 1.0).abs() < 1e-4);
        assert!(plan_in(tide, &bank(), &request).unwrap_err().to_string().contains("not both"));
    }
}

#[test]
fn a_tide_as_fast_as_the_vehicle_is_ridden_where_plain_lanes_cannot_be_flown() {
    let strong: Current = |place, seconds| tide(place, seconds).map(|speed| 1.9 * speed);
    let mut request = job(Backend::Auto);
    assert_true_to(strong, &plan_in(strong, &bank(), &request).unwrap(), SPEED);
    (request.settings.backend, request.settings.angle) = (Backend::Mst, Some(90.0));
    assert!(matches!(plan_in(strong, &bank(), &request), Err(PlanError::SweptAway(_))));
}

/// Slack but for a gale that sets west from the 3rd hour to the 21st.
fn gale(_: [f64; 2], seconds: f64) -> [f64; 2] {
    [-0.9 * (1.0 - ((seconds / 3600.0 - 12.0).abs() - 6.0).max(0.0) / 3.0).max(0.0), 0.0]
}

#[test]
fn too_strong_a_current_is_named_and_a_window_of_departures_waits_it_out() {
    let mut request = job(Backend::Tsp);
    let refusal = plan_in(gale, &bank(), &request).unwrap_err().to_string();
    for phrase in ["0.90 m/s at (", "longitude", ", at 2026-06-01T", "latest_departure"] {
        assert!(refusal.contains(phrase), "{refusal}");
    }
    request.settings.latest_departure = Time::parse("2026-06-02T06:00Z");
    let later = plan_in(gale, &bank(), &request).unwrap();
    assert!((17.0..=30.0).contains(&(delay_of(&later) / 3600.0)), "{:?}", later.departure);
    assert_eq!(later.warnings, [Warning::DepartLater(later.departure.unwrap())]);
    assert_true_to(gale, &later, SPEED);
}

#[test]
fn the_margin_is_kept_though_the_vehicle_could_just_hold_its_line() {
    let mut request = job(Backend::Mst);
    assert!(matches!(
        plan_in(|_, _| [0.47, 0.0], &bank(), &request),
        Err(PlanError::SweptAway(_) | PlanError::BeyondForecast(_))
    ));
    (request.settings.speed, request.settings.speed_margin) = (1.0, 55.0);
    assert!(matches!(plan_in(|_, _| [0.47, 0.0], &bank(), &request), Err(PlanError::SweptAway(_))));
    request.settings.speed_margin = 50.0;
    plan_in(|_, _| [0.47, 0.0], &bank(), &request).unwrap();
}

#[test]
fn a_survey_that_outlasts_the_forecast_is_refused_and_the_advice_works() {
    let mut request = job(Backend::Tsp);
    request.settings.departure = Time::parse("2026-06-04T14:00Z");
    let refusal = plan_in(tide, &bank(), &request).unwrap_err().to_string();
    assert!(
        refusal.contains("to 2026-06-05T00:00:00Z") && refusal.contains("at most 36000 s"),
        "{refusal}"
    );
    request.settings.time_limit = Some(36_000.0);
    let limited = plan_in(tide, &bank(), &request).unwrap();
    assert!((34_000.0..=36_000.0).contains(&limited.metrics.duration));
    assert_true_to(tide, &limited, SPEED);
    request.settings.departure = None;
    assert!(plan_in(tide, &bank(), &request).unwrap_err().to_string().contains("--departure"));
}

#[test]
fn a_search_that_slows_down_keeps_its_time_limit() {
    let mut request = job(Backend::Ocp);
    (request.settings.sensor, request.settings.detection_rate) = (Sensor::Poisson, Some(2e-4));
    request.settings.time_limit = Some(150_000.0);
    let search = plan_in(tide, &bank(), &request).unwrap();
    assert!(
        (140_000.0..=150_000.0).contains(&search.metrics.duration),
        "{}",
        search.metrics.duration
    );
    for pair in search.routes[0].waypoints.windows(2) {
        let [u, v] = tide([pair[0].x, pair[0].y], pair[0].time.midpoint(pair[1].time));
        let (north, east) = pair[0].yaw.sin_cos();
        assert!((pair[0].speed * east - u).hypot(pair[0].speed * north - v) < 1.05 * SPEED);
    }
}

#[test]
fn plans_repeat_on_any_number_of_threads() {
    let folder = Folder::new();
    folder.write("sea.nc", forecast(tide));
    let planned = |threads: &str| {
        folder.write("bank.wkt", "POLYGON ((0 0, 9000 0, 9000 7000, 0 6000, 0 0))");
        let arguments = "plan bank.wkt --origin 0,0 --start 500,500 --radius 1000 --backend tsp \
             --planning-time 1e5 --current-file sea.nc --departure 2026-06-01 -o plan.json";
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_coverage-planner"));
        command
            .args(arguments.split_whitespace())
            .env("RAYON_NUM_THREADS", threads)
            .current_dir(folder.path(""));
        assert!(command.output().unwrap().status.success());
        folder.routes("plan.json")
    };
    assert_eq!(planned("1"), planned("3"));
}

prop_compose! {
    fn any_job()(
        backend in prop::sample::select(&[Backend::Mst, Backend::Tsp, Backend::Tsp, Backend::Voronoi][..]),
        is_apart in prop::bool::ANY,
        has_trips in prop::bool::weighted(0.3),
        options in prop::array::uniform9(prop::bool::weighted(0.3)),
        turn_radius in 20.0..600.0,
        hour in 0..12,
    ) -> Request {
let [is_open, is_fleet, turns, is_hurried, has_laps, more @ ..] = options;
        let [resumes, may_wait, has_angle, has_sonar] = more;
        let mut request = job(backend);
        let settings = &mut request.settings;
        settings.speed = 0.6;
        settings.departure = Time::parse(&format!("2026-06-01T{hour:02}:00Z"));
        settings.latest_departure = Time::parse("2026-06-01T18:00Z").filter(|_| may_wait);
        settings.vehicles = if is_fleet { 3 } else { 1 };
        settings.turn_radius = if turns { turn_radius } else { 0.0 };
        settings.time_limit = is_hurried.then_some(30_000.0);
        settings.separation = if is_fleet && is_apart { 500.0 } else { 0.0 };
        settings.endurance = (has_trips && !is_open).then_some(70_000.0);
        settings.laps = has_laps.into();
        settings.angle = has_angle.then_some(30.0);
        if has_sonar && backend == Backend::Tsp && !has_laps {
            settings.sensor = Sensor::SideScan;
        }
        request.start = request.start.map(|start| if turns { start.facing(0.5) } else { start });
        request.ending = if is_open { Ending::Open } else { Ending::Closed };
let earlier = Driven::new(vec![[-4500.0, 3000.0], [4500.0, 3000.0]], 1000.0);
        request.driven.extend(resumes.then_some(earlier));
        request
    }
}

proptest! {
    #![proptest_config(seeded_cases(14))]

    #[test]
    fn every_kind_of_plan_is_safe_and_true_in_a_tide(request in any_job()) {
        let island = rectangle(500.0, -800.0, 1900.0, 300.0).outline;
        let plan = plan_in(tide, &bank().with_hole(island.clone()), &request).unwrap();
        let settings = &request.settings;
        assert_true_to(tide, &plan, settings.speed);
        crate::support::fleet::check(&plan, settings);
let latest = settings.latest_departure.or(settings.departure);
        prop_assert!((settings.departure..=latest).contains(&plan.departure));
        // Inside a lap, a wide turn can leave a plan short in still water too, and it then says so.
        let is_excused = settings.laps > 0 && settings.turn_radius > 0.0
            && plan.warnings.iter().any(|warning| matches!(warning, Warning::BelowTarget { .. }));
        if settings.time_limit.is_none() && settings.backend == Backend::Tsp && !is_excused {
            prop_assert!(plan.metrics.missed_percent <= 0.5, "{}", plan.metrics.missed_percent);
        }
        let island = geo::Polygon::new(island.into(), Vec::new());
        for route in &plan.routes {
let line = geo::LineString::from(line_of(route));
            prop_assert!(Euclidean.distance(&line, &island) >= settings.clearance);
            let first_turn = route.waypoints[0].yaw - 0.5;
let has_heading = settings.turn_radius > 0.0 && route.waypoints.len() > 1;
            prop_assert!(!has_heading || first_turn.abs() < 0.18, "{first_turn}");
        }
    }
}
