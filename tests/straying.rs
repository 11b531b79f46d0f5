//! Planning for a vehicle that strays, and measuring one that did.

use crate::support;
use crate::support::command::Folder;
use crate::support::{oracle, plan_on, points, rectangle};
use coverage_planner::{Backend, Driven, Ending, Plan, PlanError, Polygon, Request, Warning};

const RADIUS: f64 = 2.0;

fn pond() -> Polygon {
    rectangle(0.0, 0.0, 60.0, 40.0).with_hole(rectangle(25.0, 15.0, 35.0, 25.0).outline)
}

fn request(backend: Backend) -> Request {
    support::request(backend, [3.0, 3.0], RADIUS, 0.5)
}

/// The route, moved by `offset` of each place and of the metres to it.
fn strayed(plan: &Plan, offset: impl Fn([f64; 2], f64) -> [f64; 2]) -> Vec<[f64; 2]> {
    let poses = plan.routes[0].poses(0.25).unwrap();
    let moved = poses.iter().enumerate().map(|(index, at)| {
        let [east, north] = offset([at.x, at.y], 0.25 * index as f64);
        [at.x + east, at.y + north]
    });
    moved.collect()
}

/// Swings `error` to either side, so that neighbouring lanes are out of step.
fn wobbling(plan: &Plan, error: f64) -> Vec<[f64; 2]> {
    strayed(plan, |_, metres| [error * (metres / 2.3).cos(), error * (metres / 2.3).sin()])
}

fn missed_percent(track: &[[f64; 2]]) -> f64 {
    let steps = oracle::steps(track);
    let places =
        (0..6000).map(|n| [f64::from(n) / 100.0, 40.0 * (f64::from(n) * 0.618_033_988_75).fract()]);
    let water: Vec<_> =
        places.filter(|&[x, y]| (x - 30.0).abs() > 5.0 || (y - 20.0).abs() > 5.0).collect();
    let missed = water.iter().filter(|&&place| oracle::distance_to_route(&steps, place) > RADIUS);
    100.0 * missed.count() as f64 / water.len() as f64
}

#[test]
fn any_track_within_the_error_is_safe_and_meets_the_target() {
    let error = 0.4;
    for backend in [Backend::Mst, Backend::MstHex, Backend::Tsp, Backend::Ocp] {
        let mut request = request(backend);
        let unprepared = missed_percent(&wobbling(&plan_on(&pond(), &request).unwrap(), error));
        request.settings.tracking_error = error;
        let plan = plan_on(&pond(), &request).unwrap();
        assert!(oracle::clearance(&pond(), &points(&plan)) >= 0.5 + error);
        let promised = plan.metrics.assured_missed_percent;
        assert!(
            promised > plan.metrics.missed_percent
                && (promised <= 0.5 || backend.name().starts_with("mst"))
        );
        for track in [wobbling(&plan, error), strayed(&plan, |_, _| [0.0, error])] {
            assert!(oracle::clearance(&pond(), &track) >= 0.5);
            let missed = missed_percent(&track);
            assert!(
                missed <= promised + 0.1 && missed < unprepared / 2.0,
                "{backend:?} {missed} {promised} {unprepared}"
            );
        }
    }
}

#[test]
fn overlap_narrows_the_lanes_and_leaves_the_clearance_alone() {
    let mut request = request(Backend::Tsp);
    request.settings.overlap = 25.0;
    request.settings.angle = Some(0.0);
    request.ending = Ending::Open;
    let plan = plan_on(&rectangle(0.0, 0.0, 200.0, 30.0), &request).unwrap();
    let crossings = oracle::steps(&points(&plan))
        .into_iter()
        .filter(|step| (step.start.x < 100.0) != (step.end.x < 100.0));
    assert_eq!(crossings.count(), 10, "lanes 3 m apart");

    request.settings.overlap = 80.0;
    request.settings.backend = Backend::Ocp;
    assert!(
        plan_on(&rectangle(0.0, 0.0, 12.0, 8.0), &request).unwrap().metrics.least_clearance < 0.6
    );
}

#[test]
fn an_error_too_large_for_the_sensor_is_refused() {
    let mut request = request(Backend::Auto);
    request.settings.tracking_error = RADIUS;
    let error = plan_on(&pond(), &request).unwrap_err();
    assert!(
        matches!(error, PlanError::InvalidSetting { .. })
            && error.to_string().contains("at most 1.800 m")
    );
    Folder::new().refuse("plan room.wkt --radius 1 --tracking-error 1", 2, "at most 0.900 m");
}

#[test]
fn a_passage_that_the_error_closes_is_named() {
    let wall = |bottom, top| rectangle(40.0, bottom, 41.0, top).outline;
    let docks =
        rectangle(0.0, 0.0, 60.0, 40.0).with_hole(wall(-1.0, 19.25)).with_hole(wall(20.75, 41.0));
    let closed = |error| {
        let mut request = request(Backend::Mst);
        request.settings.tracking_error = error;
        plan_on(&docks, &request).unwrap().warnings.into_iter().find_map(|warning| match warning {
            Warning::PassagesClosed { count, largest, area, .. } => {
                Some((count, largest.metres, area))
            }
            _ => None,
        })
    };
    assert_eq!(closed(0.2), None);
    let (count, [x, y], area) = closed(0.4).unwrap();
    assert!(
        count == 1 && (x - 40.5).hypot(y - 20.0) < 1.0 && (area - 760.0).abs() < 10.0,
        "{x} {y} {area}"
    );
}

#[test]
fn resuming_a_wobbly_track_goes_back_for_real_gaps_and_not_for_slivers() {
    let mut request = request(Backend::Auto);
    let full = plan_on(&pond(), &request).unwrap();
    let track = wobbling(&full, 0.15);
    let (before, after) = (&track[..track.len() / 2], &track[track.len() / 2 + 60..]);
    request.driven = [before, after].map(|part| Driven::new(part.to_vec(), RADIUS)).into();
    let rest = plan_on(&pond(), &request).unwrap();
    let skipped = track[track.len() / 2 + 30];
    assert!(oracle::distance_to_route(&oracle::steps(&points(&rest)), skipped) < RADIUS);
    assert!(
        rest.warnings.iter().any(|warning| matches!(warning, Warning::SliversLeft { .. })),
        "{:?}",
        rest.warnings
    );
    let whole_track: Vec<_> = [before, after].concat();
    assert!(
        rest.metrics.missed_percent > 0.5
            && rest.metrics.missed_percent < missed_percent(&whole_track) + 0.3
    );

    request.settings.sliver_width = Some(0.0);
    let thorough = plan_on(&pond(), &request).unwrap().metrics;
    assert!(
        thorough.missed_percent <= 0.5 && thorough.length > 1.5 * rest.metrics.length,
        "{thorough:?} {:?}",
        rest.metrics
    );
}

#[test]
fn a_gap_along_a_wall_is_no_sliver_for_lying_mostly_beyond_what_is_assured() {
    let mut request = support::request(Backend::Auto, [1.0, 1.0], 0.6, 0.2);
    request.settings.tracking_error = 0.25;
    request.settings.coverage = 99.75;
    let mut track = vec![[9.5, 7.22], [0.2, 7.22]];
    track.extend((0..8).flat_map(|lane| [0.2, 9.8, 0.2].map(|x| [x, 7.0 - f64::from(lane)])));
    // Only 4 m of the north wall are left, in a strip 0.18 m wide.
    let along_the_wall = vec![[0.0, 7.8], [2.5, 7.8]];
    let lines = [track, along_the_wall, vec![[7.5, 7.8], [10.0, 7.8]]];
    request.driven = lines.map(|line| Driven::new(line, 0.6)).into();
    let rest = plan_on(&support::rectangle(0.0, 0.0, 10.0, 8.0), &request).unwrap();
    assert!(oracle::distance_to_route(&oracle::steps(&points(&rest)), [5.0, 7.85]) < 0.6);
}

#[test]
fn score_measures_a_track_against_its_plan() {
    let folder = Folder::new();
    folder.write("plan.csv", "x,y\n1,1\n9,1\n9,7\n");
    folder.write("track.csv", "x,y\n1,1.1\n8.5,1.1\n8.9,1.5\n8.9,7\n");
    let run = folder.succeed("score room.wkt track.csv --plan plan.csv --radius 1 --clearance 0.9 --tracking-error 0.3 -o s.json");
    let straying = &folder.json("s.json")["straying"];
    let figure = |name: &str| straying[name].as_f64().unwrap();
    assert!(
        (figure("worst") - 0.3).abs() < 1e-3
            && (figure("worst_skipped") - 0.3 * 2.0_f64.sqrt()).abs() < 1e-3
    );
    assert!((figure("percentile_95") - 0.1).abs() < 1e-3 && (0.1..0.11).contains(&figure("rms")));
    assert!(
        run.out.contains("tracking error   0.424 m") && run.err.contains("raise --tracking-error")
    );
    // With no plan given, it is itself a plan, and must leave room to stray.
    folder.refuse(
        "score room.wkt track.csv --radius 1 --clearance 0.9 --tracking-error 0.3",
        1,
        "comes within",
    );
}

#[test]
fn a_mission_squares_off_hairpins_only_where_a_boat_has_no_room_to_swing() {
    let folder = Folder::new();
    folder.write("basin.wkt", "POLYGON ((0 0, 200 0, 200 100, 0 100, 0 0))");
    // A hairpin in open water, a right angle 5 m from the shore, and a hairpin as near.
    folder.write("route.csv", "x,y\n20,50\n150,50\n100,30\n50,5\n30,45\n60,95\n60,60\n");
    let waypoints = |flags: &str| {
        let job = "score basin.wkt route.csv --radius 5 --clearance 3 --origin 15,60";
        folder.succeed(&format!("{job} {flags} -o route.waypoints"));
        folder.text("route.waypoints").matches("\t3\t16\t").count()
    };
    assert_eq!(["--speed 2", "--speed 1", "--speed 2 --turn-radius 0"].map(waypoints), [8, 7, 7]);
}
