use super::{HARBOUR, PLACED, PLAN, harbour};
use crate::support::command::Folder;
use coverage_planner::Georeference;
use geo::{Distance, Euclidean, Line, Point};

/// A waypoint of a mission, with the speed in force on the way to it.
struct Stop {
    place: Point,
    radius: f64,
    speed: f64,
}

fn rows(folder: &Folder, name: &str) -> Vec<Vec<f64>> {
    let cells = |row: &str| row.split('\t').map(|cell| cell.parse().unwrap()).collect();
    folder.text(name).lines().skip(2).map(cells).collect()
}

fn stops(folder: &Folder, name: &str) -> Vec<Stop> {
    let (earth, mut speed) = (Georeference::new([8.0, -53.0]).unwrap(), f64::NAN);
    let stop = |row: Vec<f64>| {
        speed = if row[3] == 178.0 { row[5] } else { speed };
        let place = earth.to_metres([row[9], row[8]]).into();
        (row[3] == 16.0).then_some(Stop { place, radius: row[5], speed })
    };
    rows(folder, name).into_iter().filter_map(stop).collect()
}

fn room(from: Point, to: Point) -> f64 {
    let water: geo::Polygon = wkt::TryFromWkt::try_from_wkt_str(HARBOUR).unwrap();
    let shores = water.interiors().iter().chain([water.exterior()]);
    shores.map(|shore| Euclidean.distance(&Line::new(from, to), shore)).fold(f64::MAX, f64::min)
}

/// The least, for a vehicle that makes for the next stop from the rim of each one's radius.
fn room_when_turning_early(stops: &[Stop]) -> f64 {
    let turn = |[before, at, after]: &[Stop; 3]| {
        let share = (at.radius / Euclidean.distance(before.place, at.place)).min(1.0);
        room(at.place + (before.place - at.place) * share, after.place)
    };
    stops.array_windows().map(turn).fold(f64::MAX, f64::min)
}

#[test]
fn a_boat_that_turns_at_its_acceptance_radius_keeps_nine_tenths_of_the_clearance() {
    let folder = harbour();
    for (flags, clearance) in [
        ("--radius 40 --clearance 2", 2.0),
        ("--radius 12", 3.0),
        ("--radius 30 --clearance 2 --turn-radius 8", 2.0),
        ("--radius 25 --clearance 1 --laps 1 --current 0.3,0", 1.0),
    ] {
        folder.succeed(&format!("{PLAN} --start 30,30 {flags} -o boat.waypoints"));
        let kept = room_when_turning_early(&stops(&folder, "boat.waypoints"));
        assert!(kept >= 0.9 * clearance - 1e-3, "{flags}: {kept}");
        folder.succeed(&format!("score {PLACED} boat.waypoints {flags}"));
    }
}

#[test]
fn a_glider_that_turns_at_its_target_s_radius_keeps_off_the_pier_and_has_finish_lines() {
    let folder = harbour();
    folder
        .succeed(&format!("{PLAN} --start 30,30 --radius 40 --clearance 4 --speed 0.3 -o targets"));
    folder.succeed(&format!("score {PLACED} targets --radius 40 --clearance 4 -o read.json"));
    let stop = |&at: &[f64; 2]| Stop { place: at.into(), radius: 10.0, speed: 0.3 };
    let stops: Vec<_> = folder.routes("read.json")[0].iter().map(stop).collect();
    assert!(room_when_turning_early(&stops) > 3.4);

    let text = folder.text("targets");
    assert_eq!(text.matches("radius=10 finish=").count(), text.matches("goto=").count() - 2);
    let bearing: f64 =
        text.split("finish=").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
    let first_leg = stops[1].place - stops[0].place;
    assert!(
        (bearing - first_leg.x().atan2(first_leg.y()).to_degrees().rem_euclid(360.0)).abs() < 1.0
    );
}

#[test]
fn a_boat_has_room_to_swing_at_each_hairpin_unless_it_pivots() {
    let folder = harbour();
    let cramped_hairpins = |flags: &str| {
        folder.succeed(&format!(
            "{PLAN} --start 30,30 --radius 4 --speed 3 {flags} -o boat.waypoints"
        ));
        let is_cramped = |[before, at, after]: &&[Stop; 3]| {
            let (ahead, onward) = (at.place - before.place, after.place - at.place);
            let cosine = ahead.dot(onward) / (ahead.dot(ahead) * onward.dot(onward)).sqrt();
            cosine < -0.5 && room(at.place, at.place) < 3.0 * at.speed
        };
        stops(&folder, "boat.waypoints").array_windows().filter(is_cramped).count()
    };
    assert_eq!(cramped_hairpins(""), 0);
    assert!(cramped_hairpins("--turn-radius 0") > 0);
}

#[test]
fn a_spur_into_a_notch_is_drawn_back_and_the_loss_is_told() {
    let folder = harbour();
    let notched = "POLYGON ((0 0, 40 0, 40 18, 58 18, 58 22, 40 22, 40 40, 0 40, 0 0))";
    folder.write("notched.wkt", notched);
    folder.write("spur.csv", "x,y\n5,5\n30,19\n45,19.9\n55,20\n45,20.1\n30,21\n5,35\n");
    let job = "--origin 8,-53 --radius 4 --clearance 1.5 --speed 2 -o m.waypoints";
    let run = folder.succeed(&format!("score notched.wkt spur.csv {job}"));
    assert!(run.err.contains("more than the plan"), "{}", run.err);
    assert!(stops(&folder, "m.waypoints").iter().all(|stop| stop.place.x() < 41.0));
}

#[test]
fn a_hairpin_that_cannot_be_mended_gives_no_mission_and_no_other_file() {
    let folder = harbour();
    folder.write("ditch.wkt", "POLYGON ((0 0, 80 0, 80 3, 0 3, 0 0))");
    let job =
        "plan ditch.wkt --origin 8,-53 --radius 2 --start 2,1.5 --speed 4 -o p.json -o m.plan";
    folder.refuse(job, 1, "--turn-radius");
    assert!(!folder.path("m.plan").exists() && !folder.path("p.json").exists());
    folder.succeed(&format!("{job} --turn-radius 0"));
}

#[test]
fn the_speed_follows_a_waypoint_directly_and_is_set_again_on_the_way() {
    let folder = harbour();
    let job = "--radius 10 --vehicles 3 --separation 15 --speed 1.4";
    let run = folder.succeed(&format!("{PLAN} --start 30,30 {job} -o boat.waypoints"));
    assert!(run.err.contains("WP_SPEED 1.4"), "{}", run.err);
    let mut delays = 0;
    for vehicle in 0..3 {
        let rows = rows(&folder, &format!("boat_{vehicle}.waypoints"));
        let commands: Vec<_> = rows.iter().map(|row| row[3] as u16).collect();
        assert!(commands.windows(2).all(|pair| pair[1] != 178 || pair[0] == 16));
        assert!(commands[1] == 178 && commands.iter().filter(|&&own| own == 178).count() > 5);
        delays += commands.iter().filter(|&&own| own == 93).count();
    }
    assert!(delays > 0);
    folder.succeed(&format!(
        "score {PLACED} boat_0.waypoints boat_1.waypoints boat_2.waypoints {job}"
    ));
}

#[test]
fn the_missions_of_boats_with_berths_of_their_own_keep_apart() {
    let folder = harbour();
    let job = "--radius 10 --speed 2 --separation 12";
    let starts = "--start 20,20 --start 50,20 --start 200,20";
    folder.succeed(&format!("{PLAN} {starts} {job} --turn-radius 4 -o b.waypoints -o b.bhv"));
    folder.succeed(&format!("score {PLACED} b_0.waypoints b_1.waypoints b_2.waypoints {job}"));
}

#[test]
fn the_fence_comes_with_the_parameters_that_let_the_mission_run_inside_it() {
    let run =
        harbour().succeed(&format!("{PLAN} --start 30,30 --radius 10 --clearance 1 -o m.plan"));
    let margin = run.err.split("FENCE_MARGIN ").nth(1).unwrap().split(',').next().unwrap();
    assert!(
        (0.3..0.6).contains(&margin.parse::<f64>().unwrap()) && run.err.contains("FENCE_TYPE 4")
    );
}

#[test]
fn a_moos_behaviour_is_on_the_axes_of_utm_in_short_lines() {
    let folder = harbour();
    folder.succeed(&format!("{PLAN} --start 300,100 --radius 10 -o m.bhv -o m.json"));
    let text = folder.text("m.bhv");
    assert!(text.contains("capture_line = true") && text.lines().all(|line| line.len() < 200));
    // One degree west of the meridian at 53 S, grid north is 0.7987 degrees east of true north.
    let first = text.split("points = ").nth(1).unwrap().split(':').next().unwrap();
    let [x, y] = [0, 1].map(|axis| first.split(',').nth(axis).unwrap().parse::<f64>().unwrap());
    assert!(
        (y.atan2(x).to_degrees() - (1.0_f64 / 3.0).atan().to_degrees() - 0.7987).abs() < 0.01,
        "{first}"
    );
    folder.succeed(&format!("score {PLACED} m.bhv --radius 10 --clearance 3"));

    let across_zones = "plan harbour.wkt --origin 11.998,-53 --radius 30 --start 30,30 -o m.bhv";
    folder.refuse(across_zones, 1, "UTM zone");
}

#[test]
fn a_mission_allows_for_a_datum_shift_that_may_be_off() {
    let folder = harbour();
    folder.write("old.wkt", "SRID=4230;POLYGON ((3 51, 3.004 51, 3.004 51.002, 3 51.002, 3 51))");
    let job = "plan old.wkt --radius 10 --backend mst";
    let run = folder.succeed(&format!("{job} -o m.waypoints -o m.json"));
    let error: f64 =
        run.err.split("may lie ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
    assert!(error >= 2.0 && folder.metric("m.json", "least_clearance") >= 3.0 + error);
    folder.refuse(&format!("{job} --clearance 1 -o m.waypoints"), 1, "datum");
    folder.succeed(&format!("{job} --clearance 1 -o m.json"));
}

#[test]
fn max_items_lets_a_slocum_s_list_be_longer_than_eight() {
    let folder = harbour();
    folder.succeed(&format!(
        "{PLAN} --start 30,30 --radius 30 --speed 0.3 --max-items 200 -o goto_l10.ma"
    ));
    assert!(
        folder.text("goto_l10.ma").lines().count() > 25 && !folder.path("goto_l11.ma").exists()
    );
}
