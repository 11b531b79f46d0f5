//! Plans are flown through the formula that their forecast was made from.

use crate::support::command::Folder;
use crate::support::sea::{
    Current, DEPARTURE, assert_true_to, delay_of, earth, fly, forecast, line_of, tide,
};
use crate::support::{rectangle, request};
use coverage_planner::{
    Backend, Plan, PlanError, Polygon, Progress, Request, Sensor, Time, Warning, World, formats,
    plan,
};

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
