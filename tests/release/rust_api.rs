//! A program that uses the Rust API as `cargo doc` shows it. Types are spelt out, so that a change
//! to any of them stops it compiling.

use super::write_grid;
use crate::support::command::Folder;
use coverage_planner::formats::{FileError, Loaded, read_grid, read_map, write_plan};
use coverage_planner::{
    Backend, Detection, Driven, Ending, Georeference, Grid, Metrics, Place, Plan, PlanError,
    Polygon, Pose, Progress, Request, Route, Sensor, Settings, Split, Stage, TreeMetric, Warning,
    Waypoint, World, plan,
};
use serde::Serialize;
use std::error::Error;
use std::fmt::{Debug, Display};

/// Compiles only if each type has the traits, and those that all of them have.
macro_rules! implement {
    ($($type:ty),+: $($traits:tt)+) => {
        const _: () = {
            const fn has<T: Debug + Send + Sync + $($traits)+>() {}
            $(has::<$type>();)+
        };
    };
}
implement!(Backend, Sensor, Split, TreeMetric, Stage: Copy + Eq);
implement!(Detection, Ending, Georeference, Place, Pose, Waypoint: Copy + PartialEq);
implement!(Driven, Grid, Metrics, PlanError, Polygon, Route, Settings, Warning: Clone + PartialEq);
implement!(Plan, Progress, Request, World: Clone);
implement!(Ending, Metrics, Polygon, Pose, Progress, Request, Settings, Stage: Default);
implement!(Detection, Metrics: Serialize);
implement!(Place, Warning: Display);
implement!(FileError, PlanError: Error);
implement!(Loaded<World>: Sized);

fn square(left: f64, bottom: f64, side: f64) -> Vec<[f64; 2]> {
    vec![[left, bottom], [left + side, bottom], [left + side, bottom + side], [left, bottom + side]]
}

#[test]
fn settings_keep_their_types_and_defaults() {
    let settings = Settings::default();
    let choices = (settings.backend, settings.metric, settings.split, settings.sensor);
    assert_eq!(choices, (Backend::Auto, TreeMetric::Anisotropic, Split::Auto, Sensor::Disc));
    let lengths: [f64; 3] = [settings.sensor_radius, settings.clearance, settings.turn_radius];
    assert_eq!(lengths, [0.5, Settings::AUTO, Settings::AUTO]);
    let speeds: [f64; 3] = [settings.speed, settings.current_east, settings.current_north];
    assert_eq!(speeds, [1.0, 0.0, 0.0]);
    let others: [f64; 4] =
        [settings.coverage, settings.sensor_sharpness, settings.turn_cost, settings.planning_time];
    assert_eq!(others, [Settings::AUTO, 10.0, 4.0, 10.0]);
    let unset: [Option<f64>; 3] = [settings.angle, settings.time_limit, settings.detection_rate];
    assert_eq!(unset, [None; 3]);
    let whole: (u8, u8, u64) = (settings.vehicles, settings.occupied_threshold, settings.seed);
    assert_eq!(whole, (1, 50, 0));
    assert!(!settings.allow_unknown);
}

#[test]
fn choices_keep_their_names() {
    macro_rules! assert_names {
        ($type:ident: $($variant:ident = $name:literal),+) => {$(
            let (all, name): (&'static [$type], &'static str) = ($type::ALL, $type::$variant.name());
            assert!(all.contains(&$type::$variant) && name == $name);
        )+};
    }
    assert_names!(Backend: Mst = "mst", MstHex = "mst-hex", Tsp = "tsp", Ocp = "ocp", Auto = "auto");
    assert_names!(Sensor: Disc = "disc", Arctan = "arctan", Poisson = "poisson");
    assert_names!(Split: Auto = "auto", Path = "path", Area = "area", Tree = "tree");
    assert_names!(TreeMetric: Anisotropic = "anisotropic", Euclidean = "euclidean");
    let stages =
        [Stage::Preparing, Stage::Routing, Stage::Improving, Stage::Checking, Stage::Measuring];
    assert_eq!(
        stages.map(Stage::name),
        ["preparing", "routing", "improving", "checking", "measuring"]
    );
}

#[test]
fn a_request_with_every_field_gives_a_plan_with_every_field() -> Result<(), PlanError> {
    let earth: Georeference = Georeference::new([15.0, 60.0])?;
    let room: Polygon = Polygon::new(square(0.0, 0.0, 10.0)).with_hole(square(4.0, 4.0, 2.0));
    let world: World = World::from_polygons(&[room])?.with_georeference(earth);
    let mut request = Request::default();
    assert_eq!(request.ending, Ending::Closed);
    assert_ne!(request.ending, Ending::Open);
    request.start = Some(Pose::new(1.0, 1.0).facing(0.0));
    request.other_starts = vec![Pose::new(9.0, 1.0)];
    request.ending = Ending::At([1.0, 9.0]);
    request.areas = vec![Polygon::new(square(0.0, 0.0, 8.0))];
    request.keep_outs = vec![Polygon::new(square(7.0, 7.0, 1.0))];
    request.keep_out_masks = vec![Grid::new(1, 1, 1.0, Pose::new(9.0, 9.0), vec![100])?];
    request.driven = vec![Driven::new(vec![[1.0, 1.0], [1.0, 3.0]], 0.5)];
    request.prior = Some(Grid::new(1, 1, 10.0, Pose::default(), vec![50])?);
    request.settings = Settings::default();
    request.settings.separation = 0.0;

    let progress: Progress = Progress::new();
    let planned: Plan = plan(&world, &request, &progress)?;
    let (stage, fraction): (Stage, f64) = (progress.stage(), progress.fraction());
    assert!(stage == Stage::Measuring && fraction > 0.9);
    assert_eq!([planned.georeference(), world.georeference()], [Some(earth); 2]);
    let Plan { backend, routes, metrics, detection, warnings, .. } = planned;
    let _: (Vec<Route>, Vec<Detection>, Vec<Warning>) =
        (routes.clone(), detection.clone(), warnings);
    assert_eq!((backend, routes.len()), (Backend::Ocp, 2));

    let Route { waypoints, metrics: own, .. } = routes[0].clone();
    let waypoints: Vec<Waypoint> = waypoints;
    let Waypoint { x, y, yaw, heading, time, speed, .. } = waypoints[0];
    let first: [f64; 3] = [x, y, time];
    assert_eq!(first, [1.0, 1.0, 0.0]);
    assert!(f64::abs(yaw - heading) < 1e-9 && f64::abs(speed - 1.0) < 1e-9);
    let poses: Vec<Pose> = routes[0].poses(0.1)?;
    assert!(poses.len() as f64 > own.length / 0.1);
    let Detection { time, probability, .. } = detection[detection.len() - 1];
    assert!((time - metrics.duration).abs() < 1e-6 && probability == metrics.detection_probability);
    let figures: [f64; 10] = [
        metrics.length,
        metrics.turns,
        metrics.missed_percent,
        metrics.uar_percent,
        metrics.alop,
        metrics.covered_area,
        metrics.coverable_area,
        metrics.unreachable_area,
        metrics.least_clearance,
        metrics.planning_time,
    ];
    assert!(figures.iter().all(|figure| figure.is_finite() && *figure >= 0.0));

    progress.cancel();
    assert_eq!(plan(&world, &request, &progress).err(), Some(PlanError::Cancelled));
    Ok(())
}

#[test]
fn inputs_can_be_read_back() -> Result<(), PlanError> {
    let Pose { x, y, yaw, .. } = Pose::new(1.0, 2.0).facing(3.0);
    let pose: (f64, f64, Option<f64>) = (x, y, yaw);
    assert_eq!(pose, (1.0, 2.0, Some(3.0)));
    let Driven { points, sensor_radius, .. } = Driven::new(square(0.0, 0.0, 1.0), 2.0);
    let driven: (Vec<[f64; 2]>, f64) = (points, sensor_radius);
    assert_eq!(driven, (square(0.0, 0.0, 1.0), 2.0));

    let grid: Grid = Grid::new(2_usize, 1_usize, 0.5, Pose::default(), vec![0_i8, -1])?;
    let parts: (usize, usize, f64, Pose, &[i8]) =
        (grid.width(), grid.height(), grid.resolution(), grid.origin(), grid.cells());
    assert_eq!(parts, (2, 1, 0.5, Pose::default(), &[0, -1][..]));
    assert_eq!(World::from_grid(grid).georeference(), None);

    let earth = Georeference::new([15.0, 60.0])?;
    let [origin, back]: [[f64; 2]; 2] =
        [earth.origin(), earth.to_metres(earth.to_degrees([3.0, 4.0]))];
    assert!(origin == [15.0, 60.0] && (back[0] - 3.0).hypot(back[1] - 4.0) < 1e-6);
    let Polygon { outline, holes, .. } = earth.project(&Polygon::new(square(15.0, 60.0, 1e-4)))?;
    let (outline, holes): (Vec<[f64; 2]>, Vec<Vec<[f64; 2]>>) = (outline, holes);
    assert!(outline.len() == 4 && holes.is_empty());
    Ok(())
}

#[test]
fn files_are_read_and_written() -> Result<(), FileError> {
    let folder = Folder::new();
    write_grid(&folder, "hall", 0, 100);
    let grid: Loaded<Grid> = read_grid(folder.path("hall.yaml"))?;
    let Loaded { content, warnings, .. } = read_map(folder.path("room.wkt").to_str().unwrap())?;
    let (world, warnings): (World, Vec<String>) = (content, warnings);
    assert!(grid.content.width() == 10 && warnings.is_empty());
    write_plan(
        &plan(&world, &Request::default(), &Progress::new()).unwrap(),
        folder.path("p.json"),
    )?;
    assert!(folder.json("p.json")["routes"].is_array());
    Ok(())
}

/// The numbers and the text that an error carries.
fn contents(error: PlanError) -> (Vec<f64>, String) {
    let numbers = |numbers: &[f64]| (numbers.to_vec(), String::new());
    let places = |places: &[Place]| {
        let place = |&Place { metres, degrees, .. }: &Place| degrees.unwrap_or(metres);
        numbers(places.iter().map(place).collect::<Vec<[f64; 2]>>().as_flattened())
    };
    match error {
        PlanError::GridSize { width, height, cells, .. } => {
            numbers(&[width, height, cells].map(|count: usize| count as f64))
        }
        PlanError::InvalidResolution(value) | PlanError::InvalidRadius(value) => numbers(&[value]),
        PlanError::InvalidSetting { name, value, expected, .. } => {
            (Vec::new(), [name, value, expected].join("|"))
        }
        PlanError::InvalidGeometry { what, problem, .. } => (Vec::new(), [what, problem].join("|")),
        PlanError::UnknownBackend(text)
        | PlanError::NothingReachable(text)
        | PlanError::TooLarge(text)
        | PlanError::Internal(text) => (Vec::new(), text),
        PlanError::StartOffMap(place) | PlanError::StartsApart(place) => places(&[place]),
        PlanError::StartBlocked { start, nearest, .. } => places(&[start, nearest]),
        PlanError::EndUnreachable { end, nearest, .. } => places(&[end, nearest]),
        PlanError::TimeLimitTooShort { limit, needed, .. } => numbers(&[limit, needed]),
        PlanError::CurrentTooStrong { current, speed, .. } => numbers(&[current, speed]),
        PlanError::NoRoomToTurn { turn_radius, .. } => numbers(&[turn_radius]),
        PlanError::Unsafe { segment, place, distance, clearance, .. } => {
            numbers(&[usize::min(segment, 9) as f64, place.metres[0], distance, clearance])
        }
        PlanError::NoGeoreference | PlanError::Cancelled => numbers(&[]),
        other => panic!("{other:?} was not released"),
    }
}

fn number_in(warning: &Warning) -> Option<f64> {
    match *warning {
        Warning::StartInMargin { exit_length, .. } => Some(exit_length),
        Warning::Unreachable { percent, .. } | Warning::BelowTarget { percent, .. } => {
            Some(percent)
        }
        Warning::Repaired(Place { metres, .. }) => Some(metres[0]),
        Warning::Idle { vehicles, .. } => Some(usize::min(vehicles, 255) as f64),
        Warning::StartChosen | Warning::NotOptimised | Warning::CutShort => None,
        _ => None,
    }
}

#[test]
fn errors_and_warnings_carry_their_figures() {
    let world = World::from_polygons(&[Polygon::new(square(0.0, 0.0, 10.0))]).unwrap();
    let outcome = |change: fn(&mut Request)| {
        let mut request = Request::default();
        change(&mut request);
        plan(&world, &request, &Progress::new())
    };
    let error = |change| contents(outcome(change).unwrap_err());
    assert_eq!(error(|request| request.start = Some(Pose::new(-3.0, 1.0))).0, [-3.0, 1.0]);
    assert_eq!(error(|request| request.settings.current_east = 2.0).0, [2.0, 1.0]);
    assert!(error(|request| request.settings.clearance = -1.0).1.starts_with("clearance|-1.0|"));

    let in_margin = outcome(|request| {
        request.start = Some(Pose::new(0.1, 5.0));
        request.settings.clearance = 0.3;
    });
    let exit_length = in_margin.unwrap().warnings.iter().find_map(number_in).unwrap();
    assert!((exit_length - 0.2).abs() < 0.01);
}
